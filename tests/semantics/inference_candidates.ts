// @strict: true
// How covariant and contravariant candidates decide a type argument.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
declare const doc: Doc;
declare const invoice: Invoice;
declare function onDoc(doc: Doc): void;
declare function onInvoice(invoice: Invoice): void;
// Shows a value's type: a listener for anything narrower is a finding.
declare function watch<T>(value: T): (listener: (value: T) => void) => void;

// The flag makes parameter positions infer their common subtype; without it they infer the supertype.
declare function both<T>(first: (value: T) => void, second: (value: T) => void): (value: T) => void;
both(onDoc, onInvoice)(doc); // finding: function-bivariance TS2345
both(onDoc, onInvoice)(invoice);
both(onDoc, onDoc)(doc);

// A covariant candidate wins when it suits every contravariant one.
declare function feed<T>(value: T, listener: (value: T) => void): T;
feed(invoice, onDoc);
feed(doc, onInvoice); // finding: function-bivariance TS2345
feed<Doc>(doc, onInvoice); // finding: function-bivariance TS2345
// Only the loose mode rejects this one, so it is no finding.
onInvoice(feed(invoice, onDoc)); // standing

// Covariant candidates give their common supertype.
declare function oneOf<T>(first: T, second: T): T;
watch(oneOf(invoice, doc))(onInvoice); // finding: function-bivariance TS2345
watch(oneOf(invoice, invoice))(onInvoice);
watch(oneOf(invoice, undefined))(onInvoice); // finding: function-bivariance TS2345

// With no candidate, the default is taken, then the constraint, then `unknown`.
declare function defaulted<T extends Doc = Invoice>(): T;
declare function constrained<T extends Doc>(): T;
declare function free<T>(): T;
const [byDefault, byConstraint, byNothing] = [defaulted(), constrained(), free()];
watch(byDefault)(onInvoice);
watch(byConstraint)(onInvoice); // finding: function-bivariance TS2345
watch(byNothing)(onDoc); // finding: function-bivariance TS2345

// A candidate that breaks the constraint is replaced by it.
declare function register<L extends OnDoc>(listener: L): L;
register(onInvoice); // finding: function-bivariance TS2345
register(onDoc);

// Members that a union has on both sides are set aside first.
declare function present<T>(value: T | undefined): T;
declare const maybeInvoice: Invoice | undefined;
watch(present(maybeInvoice))(onInvoice);
watch(maybeInvoice)(onInvoice); // finding: function-bivariance TS2345

// A match inside a wrapper outranks a naked type parameter.
declare function flatten<T>(value: T | T[]): T;
watch(flatten([invoice]))(onInvoice);
watch(flatten([doc]))(onInvoice); // finding: function-bivariance TS2345

declare function valuesOf<T>(table: { [key: string]: T }): T;
watch(valuesOf({ a: invoice, b: doc }))(onInvoice); // finding: function-bivariance TS2345
watch(valuesOf({ a: invoice }))(onInvoice);

// Inference goes through members when the two types are not the same generic.
declare function firstOf<T>(items: Iterable<T>): T;
watch(firstOf(new Set([doc])))(onInvoice); // finding: function-bivariance TS2345
watch(firstOf(new Set([invoice])))(onInvoice);

declare function guarded<T>(test: (value: unknown) => value is T): T;
declare function isDoc(value: unknown): value is Doc;
watch(guarded(isDoc))(onInvoice); // finding: function-bivariance TS2345
watch(guarded(isDoc))(onDoc);

declare function blocked<T>(value: T, listener: NoInfer<(value: T) => void>): void;
declare function fallback<T>(value: NoInfer<T>, other: T): T;
blocked(doc, onInvoice); // finding: function-bivariance TS2345
blocked(invoice, onDoc);
watch(fallback(invoice, doc))(onInvoice); // finding: function-bivariance TS2345

class Box<T> {
  constructor(readonly value: T) {}
  open(listener: (value: T) => void) {}
}
new Box(doc).open(onInvoice); // finding: function-bivariance TS2345
new Box(invoice).open(onInvoice);
