// @strict: false
// With the other strict options off, fewer differences between parameters count.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
declare function onInvoice(invoice: Invoice): void;
declare function listen(listener: OnDoc): void;
// Shows a value's type: a listener for anything narrower is a finding.
declare function watch<T>(value: T): (listener: (value: T) => void) => void;

listen(onInvoice); // finding: function-bivariance TS2345

// Without `strictNullChecks`, null and undefined belong to every type.
const nullable: (text: string | null) => void = (text: string) => {};
const optional: (text?: string) => void = (text: string) => {};
const union: (value: string | number) => void = (value: string) => {}; // finding: function-bivariance TS2322

// Without `strictBindCallApply`, these take and give `any`.
listen.call(undefined, onInvoice);
listen.apply(undefined, [onInvoice]);
listen(onInvoice.bind(undefined));

// Without `noImplicitAny`, a variable with no type stays `any`.
let late;
late = onInvoice;
listen(late);
const empty = null;
watch(empty)((text: string) => {});

// Without `noImplicitThis`, `this` in an object literal is `any`.
const literal = {
  hook: onInvoice,
  start() {
    listen(this.hook);
  },
};

// A value that can only be `undefined` is an error to use, even where every type holds it.
declare const nothing: ((value: "a") => void) extends (value: string) => void ? number : undefined;
nothing - 1; // finding: function-bivariance TS18048
nothing + 1; // finding: function-bivariance TS2365
