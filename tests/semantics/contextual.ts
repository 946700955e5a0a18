// @strict: true
// The types that parameters and literals take from where they stand.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
type OnInvoice = (invoice: Invoice) => void;
declare const doc: Doc;
declare function onDoc(doc: Doc): void;
declare function onInvoice(invoice: Invoice): void;
declare function listen(listener: OnDoc): void;
// Shows a value's type: a listener for anything narrower is a finding.
declare function watch<T>(value: T): (listener: (value: T) => void) => void;

const declared: OnDoc = (value) => watch(value)(onInvoice); // finding: function-bivariance TS2345
const declaredNarrow: OnInvoice = (value) => watch(value)(onInvoice);
listen(function (value) { watch(value)(onInvoice); }); // finding: function-bivariance TS2345
listen(((value) => watch(value)(onInvoice))); // finding: function-bivariance TS2345

declare const flag: boolean;
declare const maybe: OnDoc | undefined;
listen(flag ? onDoc : (value) => watch(value)(onInvoice)); // finding: function-bivariance TS2345
listen(maybe ?? ((value) => watch(value)(onInvoice))); // finding: function-bivariance TS2345
const fromLeft = maybe || ((value) => watch(value)(onInvoice)); // finding: function-bivariance TS2345
const asserted = ((value) => watch(value)(onInvoice)) as OnDoc; // finding: function-bivariance TS2345
const checked = ((value) => watch(value)(onInvoice)) satisfies OnDoc; // finding: function-bivariance TS2345

let slot: OnDoc;
slot = (value) => watch(value)(onInvoice); // finding: function-bivariance TS2345
function withDefault(hook: OnDoc = (value) => watch(value)(onInvoice)) {} // finding: function-bivariance TS2345
const curried: () => OnDoc = () => (value) => watch(value)(onInvoice); // finding: function-bivariance TS2345
async function promised(): Promise<OnDoc> {
  return (value) => watch(value)(onInvoice); // finding: function-bivariance TS2345
}
function* yielded(): Generator<OnDoc> {
  yield (value) => watch(value)(onInvoice); // finding: function-bivariance TS2345
}

const members: { saved: OnDoc; billed: OnInvoice; rest: Record<string, OnDoc>; pair: [OnInvoice, OnDoc] } = {
  saved(value) { watch(value)(onInvoice); }, // finding: function-bivariance TS2345
  billed: (value) => watch(value)(onInvoice),
  rest: { any: (value) => watch(value)(onInvoice) }, // finding: function-bivariance TS2345
  pair: [
    (value) => watch(value)(onInvoice),
    (value) => watch(value)(onInvoice), // finding: function-bivariance TS2345
  ],
};

// A discriminant picks the member of a union that gives the context.
type Route = { kind: "doc"; run: OnDoc } | { kind: "invoice"; run: OnInvoice };
const docRoute: Route = { kind: "doc", run: (value) => watch(value)(onInvoice) }; // finding: function-bivariance TS2345
const invoiceRoute: Route = { kind: "invoice", run: (value) => watch(value)(onInvoice) };
const orText: string | OnDoc = (value) => watch(value)(onInvoice); // finding: function-bivariance TS2345

type Triple = (first: Invoice, second: Doc, box: { doc: Doc; invoice: Invoice }) => void;
const rest: Triple = (...args) => watch(args[1])(onInvoice); // finding: function-bivariance TS2345
const restNarrow: Triple = (...args) => watch(args[0])(onInvoice);
const pattern: Triple = (first, second, { doc }) => watch(doc)(onInvoice); // finding: function-bivariance TS2345
const generic: <T extends Doc>(value: T) => void = (value) => watch(value.id)((id: "a") => {}); // finding: function-bivariance TS2345

// A function that is called at once takes its arguments' types.
((hook) => listen(hook))(onInvoice); // finding: function-bivariance TS2345
((hook) => listen(hook))(onDoc);

// Context keeps literals and tuples from widening.
const tuple: () => [OnInvoice, OnDoc, "open"] = () => [onInvoice, onDoc, "open"];
const tupleNarrow: () => [OnDoc, "open"] = () => [onInvoice, "open"]; // finding: function-bivariance TS2322

const withThis: (this: { hook: OnInvoice }) => void = function () {
  listen(this.hook); // finding: function-bivariance TS2345
};
