// @strict: true
// Rules that only show in combination, each cut down from a published package.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
declare function onDoc(doc: Doc): void;
declare function onInvoice(invoice: Invoice): void;

// `infer` inside a function type, whose only type parameter it is.
type First<F> = F extends (first: infer P) => void ? P : never;
declare const takesFirst: (listener: First<(listener: OnDoc) => void>) => void;
takesFirst(onInvoice); // finding: function-bivariance TS2345

// A key that is an enum member stays that member in `keyof`.
enum Topic { Saved = 1, Billed }
type Listeners = { [Topic.Saved]: OnDoc; [Topic.Billed]: typeof onInvoice };
declare function listen<K extends keyof Listeners>(topic: K, listener: Listeners[K]): void;
listen(Topic.Billed, onInvoice);
listen(Topic.Saved, onInvoice); // finding: function-bivariance TS2345

// A key that is some symbol, and no particular one, makes an index signature.
declare const interop: symbol;
interface Interop<T> { [interop]: (value: T) => void } // variance: T loose=bivariant strict=contravariant

// The annotation of a function's variable types the properties that are assigned to it.
const component: { (): void; onSave: OnDoc } = () => {};
component.onSave = onInvoice; // finding: function-bivariance TS2322

// A call that a callback returns infers from the callback's contextual return type.
declare function wrap<T>(listener: (value: T) => void): (value: T) => void;
declare function lazily(make: () => OnDoc): void;
lazily(() => wrap((doc) => [doc].forEach(onInvoice))); // finding: function-bivariance TS2345

// A destructuring pattern makes the returned array a tuple.
declare function compute<T>(make: (size: number) => T): T;
const [wide, narrow] = compute((size) => [onDoc, onInvoice]);
const fromWide: OnDoc = wide;
const fromNarrow: OnDoc = narrow; // finding: function-bivariance TS2322

// Mapping over the keys of a list visits its positions only.
type Checked<L extends OnDoc> = L;
type AllChecked<T extends OnDoc[]> = { [K in keyof T]: Checked<T[K]> };
type NotChecked<T extends (typeof onInvoice)[]> = { [K in keyof T]: Checked<T[K]> }; // finding: function-bivariance TS2344

// An interface that merges with a class is checked against the class's base too.
class Shape { attach(doc: Doc) {} }
interface Label { text: string } // finding: method-bivariance TS2430
class Label extends Shape {
  attach(invoice: Invoice) {} // finding: method-bivariance TS2416
}

// A subclass's `#name` is its own, and does not override that of its base.
class Hub { #listener: OnDoc = onDoc }
class BillingHub extends Hub { #listener = onInvoice }
const hub: Hub = new BillingHub();

// `object` has no index signature, so the first overload does not apply.
declare function listenerFor(table: { [key: string]: unknown }): OnDoc;
declare function listenerFor(other: {}): typeof onInvoice;
declare const anything: object;
const chosen: OnDoc = listenerFor(anything); // finding: function-bivariance TS2322

// A decorator factory infers from what it decorates.
declare function guarded<This extends Doc>(): (method: (this: This) => void, context: unknown) => void;
class Bill implements Invoice {
  id = "";
  total = 0;
  @guarded() pay(this: Invoice) {}
}

// Where the flag changes what is inferred, the error can come later, and be about something else.
declare function parse(listener: OnDoc): { size: number };
declare function parse(listener: unknown): string;
const parsed = parse(onInvoice);
parsed.size; // finding: function-bivariance TS2339
const sized: { size: number } = parsed; // finding: function-bivariance TS2322

// A property that a later spread may overwrite is not an excess property, and so hides nothing.
declare function openWith(options: { listener: OnDoc }): void;
declare const overrides: { counter?: number; listener: OnDoc };
openWith({ counter: 1, ...overrides });
declare const narrowOverrides: { counter?: number; listener: typeof onInvoice };
openWith({ counter: 1, ...narrowOverrides }); // finding: function-bivariance TS2345
