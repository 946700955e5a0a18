// @strict: true
// Inference from the type that a call's result is given to.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
type OnInvoice = (invoice: Invoice) => void;
declare const doc: Doc;
declare const invoice: Invoice;
declare function onInvoice(invoice: Invoice): void;
declare function listen(listener: OnDoc): void;
// Shows a value's type: a listener for anything narrower is a finding.
declare function watch<T>(value: T): (listener: (value: T) => void) => void;

declare function listener<T>(run: (value: T) => void): (value: T) => void;
const fromTarget: OnDoc = listener((value) => watch(value)(onInvoice)); // finding: function-bivariance TS2345
const fromNarrowTarget: OnInvoice = listener((value) => watch(value)(onInvoice));

// An argument outranks the target.
const fromArgument: OnDoc = listener(onInvoice); // finding: function-bivariance TS2322

declare function silent<T>(): (value: T) => void;
const adapted: OnDoc = silent();
listen(silent());
listen(silent<Invoice>()); // finding: function-bivariance TS2345

const promised: Promise<OnDoc> = new Promise((resolve) => resolve(onInvoice)); // finding: function-bivariance TS2345
const promisedNarrow: Promise<OnInvoice> = new Promise((resolve) => resolve(onInvoice));

// The target also gives literals their context.
declare function wrap<T>(value: T): { value: T };
const wrapped: { value: OnDoc } = wrap((value) => watch(value)(onInvoice)); // finding: function-bivariance TS2345
const wrappedNarrow: { value: OnInvoice } = wrap((value) => watch(value)(onInvoice));

function returns(): OnDoc {
  return listener((value) => watch(value)(onInvoice)); // finding: function-bivariance TS2345
}

interface Operator<In, Out> { (source: In[]): Out[] }
declare function mapEach<In, Out>(convert: (value: In) => Out): Operator<In, Out>;
declare function pipe<A, B, C>(source: A[], first: Operator<A, B>, second: Operator<B, C>): C[];
pipe([invoice], mapEach((value) => value), mapEach((value) => value.total)).forEach((total: number) => {});
pipe([doc], mapEach((value) => value), mapEach((value) => value)).forEach(onInvoice); // finding: function-bivariance TS2345
