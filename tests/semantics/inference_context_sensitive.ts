// @strict: true
// Functions with untyped parameters wait for the other arguments.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
declare const doc: Doc;
declare const invoice: Invoice;
declare function onDoc(doc: Doc): void;
declare function onInvoice(invoice: Invoice): void;
declare function listen(listener: OnDoc): void;
// Shows a value's type: a listener for anything narrower is a finding.
declare function watch<T>(value: T): (listener: (value: T) => void) => void;

declare function apply<T, R>(use: (value: T) => R, value: T): R;
apply((value) => watch(value)(onInvoice), doc); // finding: function-bivariance TS2345
apply((value) => watch(value)(onInvoice), invoice);

// They are then taken from left to right.
declare function chain<A, B, C>(start: A, first: (value: A) => B, second: (value: B) => C): C;
listen(chain(onInvoice, (hook) => ({ hook }), (box) => box.hook)); // finding: function-bivariance TS2345
listen(chain(onDoc, (hook) => ({ hook }), (box) => box.hook));

// The same order holds among the members of one literal.
declare function query<Data>(options: { load: (key: string) => Data; use: (data: Data) => void }): void;
query({
  load: (key) => doc,
  use: (data) => watch(data)(onInvoice), // finding: function-bivariance TS2345
});
query({
  load(key) { return invoice; },
  use(data) { watch(data)(onInvoice); },
});
declare function steps<Data>(pair: [(key: string) => Data, (data: Data) => void]): void;
steps([(key) => doc, (data) => watch(data)(onInvoice)]); // finding: function-bivariance TS2345

// Typing a parameter fixes its type argument, and later candidates come too late.
declare function fold<T>(step: (total: T) => void, start: T, finish: (unused: number) => (value: T) => void): void;
fold((total) => {}, doc, (unused) => onInvoice); // finding: function-bivariance TS2322
fold((total) => {}, invoice, (unused) => onInvoice);

// The typed parameters of a partly typed function are candidates.
declare function indexed<T>(visit: (value: T, position: number) => void): (value: T) => void;
listen(indexed((value: Invoice, position) => {})); // finding: function-bivariance TS2345
listen(indexed((value: Doc, position) => {}));

// A parameter with no candidate is `unknown`.
indexed((value) => watch(value)(onDoc)); // finding: function-bivariance TS2345
