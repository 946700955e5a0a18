// @strict: true
// Callbacks and containers of the standard library.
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

declare const docs: Doc[];
declare const frozen: readonly Doc[];
declare const invoices: Invoice[];
declare function isPaid(invoice: Invoice): boolean;
declare function isInvoice(doc: Doc): doc is Invoice;

docs.forEach(onInvoice); // finding: function-bivariance TS2345
frozen.map(isPaid); // finding: function-bivariance TS2345
docs.filter(isPaid); // finding: function-bivariance TS2769
docs.find(isPaid); // finding: function-bivariance TS2769
docs.some(isPaid); // finding: function-bivariance TS2345
docs.every(isPaid); // finding: function-bivariance TS2769
docs.findIndex(isPaid); // finding: function-bivariance TS2345
docs.flatMap((invoice: Invoice) => [invoice]); // finding: function-bivariance TS2345
docs.sort((left: Invoice, right: Invoice) => 0); // finding: function-bivariance TS2345
docs.reduce((sum: number, invoice: Invoice) => sum + invoice.total, 0); // finding: function-bivariance TS2769
invoices.forEach(onDoc);
docs.filter(isInvoice).forEach(onInvoice);
[docs].flat().forEach(onInvoice); // finding: function-bivariance TS2345
[onDoc].push(onInvoice); // finding: function-bivariance TS2345
[onDoc].concat(onInvoice); // finding: function-bivariance TS2769
Array.from(docs).forEach(onInvoice); // finding: function-bivariance TS2345
Object.values({ doc }).forEach(onInvoice); // finding: function-bivariance TS2345
Object.entries({ doc }).forEach(([key, value]: [string, Invoice]) => {}); // finding: function-bivariance TS2345
Object.keys(doc).forEach((key: "id") => {}); // finding: function-bivariance TS2345
listen(Object.assign({}, { hook: onInvoice }).hook); // finding: function-bivariance TS2345
listen(Object.freeze({ hook: onInvoice }).hook); // finding: function-bivariance TS2345

new Set(docs).forEach(onInvoice); // finding: function-bivariance TS2345
new Map<string, Doc>().forEach(onInvoice); // finding: function-bivariance TS2345
new Map<string, OnDoc>().set("billed", onInvoice); // finding: function-bivariance TS2345
new WeakMap<Doc, OnDoc>().set(doc, onInvoice); // finding: function-bivariance TS2345
new Uint8Array(1).forEach((byte: 0) => {}); // finding: function-bivariance TS2345

Promise.resolve(doc).then(onInvoice); // finding: function-bivariance TS2345
Promise.resolve(invoice).then(onDoc);
Promise.resolve(doc).then(() => doc).then(onInvoice); // finding: function-bivariance TS2345

// These parameters are `any`.
Promise.resolve(doc).catch((error: Error) => {});
"text".replace(/t/, (match: string, offset: number) => match);
"text".replace(/t/, (match: "t") => match); // finding: function-bivariance TS2769

// Containers are covariant in every mode, though their methods take what they hold.
const list: Doc[] = invoices;
const set: Set<Doc> = new Set(invoices);
const map: Map<Doc, Doc> = new Map<Invoice, Invoice>();
const weak: WeakSet<Doc> = new WeakSet<Invoice>();
declare const narrowSet: Set<OnInvoice>;
const iterable: Iterable<OnDoc> = narrowSet; // finding: function-bivariance TS2322
const readable: ReadonlySet<OnDoc> = narrowSet; // finding: function-bivariance TS2322

interface InList<T> { value: T[] } // variance: T loose=covariant strict=covariant methods=covariant
interface InReadonlyList<T> { value: readonly T[] } // variance: T loose=covariant strict=covariant methods=covariant
interface InMap<K, V> { value: Map<K, V> } // variance: K loose=covariant strict=covariant methods=covariant; variance: V loose=covariant strict=covariant methods=covariant
interface InReadonlyMap<K, V> { value: ReadonlyMap<K, V> } // variance: K loose=covariant strict=covariant methods=covariant; variance: V loose=covariant strict=covariant methods=covariant
interface InSet<T> { value: Set<T> } // variance: T loose=covariant strict=covariant methods=covariant
interface InWeakMap<K extends object, V> { value: WeakMap<K, V> } // variance: K loose=bivariant strict=bivariant methods=bivariant; variance: V loose=covariant strict=covariant methods=covariant
interface InWeakSet<T extends object> { value: WeakSet<T> } // variance: T loose=bivariant strict=bivariant methods=bivariant
interface InPromise<T> { value: Promise<T> } // variance: T loose=covariant strict=covariant methods=covariant
interface InPromiseLike<T> { value: PromiseLike<T> } // variance: T loose=covariant strict=covariant methods=covariant
interface InIterable<T, R, N> { value: Iterable<T, R, N> } // variance: T loose=covariant strict=covariant methods=covariant; variance: R loose=covariant strict=covariant methods=covariant; variance: N loose=bivariant strict=bivariant methods=bivariant
interface InGenerator<T, R, N> { value: Generator<T, R, N> } // variance: T loose=covariant strict=covariant methods=covariant; variance: R loose=covariant strict=covariant methods=covariant; variance: N loose=bivariant strict=bivariant methods=bivariant
interface InAsyncGenerator<T, R, N> { value: AsyncGenerator<T, R, N> } // variance: T loose=covariant strict=covariant methods=covariant; variance: R loose=covariant strict=covariant methods=covariant; variance: N loose=bivariant strict=bivariant methods=bivariant
interface InDescriptor<T> { value: TypedPropertyDescriptor<T> } // variance: T loose=covariant strict=invariant methods=invariant
interface InProxyHandler<T extends object> { value: ProxyHandler<T> } // variance: T loose=bivariant strict=bivariant methods=bivariant
