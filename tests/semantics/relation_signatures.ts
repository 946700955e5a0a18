// @strict: true
// Relating one signature to another.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
type OnInvoice = (invoice: Invoice) => void;
declare const doc: Doc;
declare const invoice: Invoice;
declare function onDoc(doc: Doc): void;
declare function onInvoice(invoice: Invoice): void;
declare function listen(listener: OnDoc): void;

// Each parameter counts, and one that the source leaves out is no obstacle.
const second: (name: string, doc: Doc) => void = (name: string, invoice: Invoice) => {}; // finding: function-bivariance TS2322
const fewer: (name: string, doc: Doc) => void = (name: string) => {};
const tooMany: OnDoc = (invoice: Invoice, name: string) => {}; // standing

listen((value: any) => {});
listen((value: unknown) => {});
listen((value: never) => {}); // finding: function-bivariance TS2345
const fromAny: (value: any) => void = onInvoice;
const anyToNever: (value: any) => void = (value: never) => {}; // finding: function-bivariance TS2322
const fromUnknown: (value: unknown) => void = onDoc; // finding: function-bivariance TS2322
const fromNever: (value: never) => void = onInvoice;

const nullable: (doc: Doc | null) => void = onDoc; // finding: function-bivariance TS2322
const optionalTarget: (doc?: Doc) => void = onDoc; // finding: function-bivariance TS2322
const optionalSource: OnDoc = (doc?: Doc) => {};
const bothOptional: (doc?: Doc) => void = (invoice?: Invoice) => {}; // finding: function-bivariance TS2322
const withDefault: (doc: Doc | undefined) => void = (value: Doc = doc) => {};

const restTarget: (...docs: Doc[]) => void = onInvoice; // finding: function-bivariance TS2322
const restSource: OnDoc = (...invoices: Invoice[]) => {}; // finding: function-bivariance TS2322
const restWide: OnInvoice = (...docs: Doc[]) => {};
const restTuple: (...args: [string, Doc]) => void = (name: string, invoice: Invoice) => {}; // finding: function-bivariance TS2322
const restUnion: (...args: [Doc] | [Invoice]) => void = onInvoice; // finding: function-bivariance TS2322
const anyFunction: (...args: any[]) => any = onInvoice;
const neverFunction: (...args: never) => unknown = onInvoice;
const unknownFunction: (...args: unknown[]) => unknown = onInvoice; // finding: function-bivariance TS2322

// Results are covariant, and ignored when the target gives `void`.
declare function makeNarrow(): OnInvoice;
const result: () => OnDoc = makeNarrow; // finding: function-bivariance TS2322
const ignored: () => void = makeNarrow;

declare function isPaid(invoice: Invoice): invoice is Invoice & { paid: true };
const predicate: (doc: Doc) => doc is Invoice = isPaid; // finding: function-bivariance TS2322

// A callback parameter is related one way only, in every mode.
declare function listenNarrow(listener: OnInvoice): void;
const covariant: typeof listen = listenNarrow;
const backwards: typeof listenNarrow = listen; // standing

// Wrapped in an object, the callback is compared like any other parameter.
declare function install(hooks: { hook: OnDoc }): void;
const wrapped: (hooks: { hook: OnInvoice }) => void = install; // finding: function-bivariance TS2322

// A generic source is instantiated to suit the target.
declare function takeAny<T>(value: T): void;
declare function takeInvoice<T extends Invoice>(value: T): void;
listen(takeAny);
listen(takeInvoice); // finding: function-bivariance TS2345
const genericTarget: <T extends Doc>(value: T) => void = onDoc;
declare const tagNarrow: <T>(tag: T, invoice: Invoice) => T;
const tagWide: <T>(tag: T, doc: Doc) => T = tagNarrow; // finding: function-bivariance TS2322

// Each overload of the target needs some overload of the source.
declare const overloaded: { (invoice: Invoice): void; (name: string): void };
declare const overloadedWide: { (invoice: Invoice): void; (doc: Doc): void };
listen(overloaded); // finding: function-bivariance TS2345
listen(overloadedWide);
const bothOverloads: { (invoice: Invoice): void; (doc: Doc): void } = onInvoice; // finding: function-bivariance TS2322

// Call signatures, construct signatures and constructor types all follow the flag.
class Receipt { constructor(invoice: Invoice) {} }
const callSignature: { (doc: Doc): void } = onInvoice; // finding: function-bivariance TS2322
const constructSignature: { new (doc: Doc): object } = Receipt; // finding: function-bivariance TS2322
const constructorType: new (doc: Doc) => object = Receipt; // finding: function-bivariance TS2322
const abstractType: abstract new (invoice: Invoice) => object = Receipt;
