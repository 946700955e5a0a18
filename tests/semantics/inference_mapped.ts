// @strict: true
// Inference backwards through mapped types.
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

interface Box<T> { value: T }
declare function unbox<T>(boxes: { [K in keyof T]: Box<T[K]> }): T;
const record = unbox({ narrow: { value: onInvoice }, wide: { value: onDoc } });
listen(record.narrow); // finding: function-bivariance TS2345
listen(record.wide);

declare function unboxAll<T extends unknown[]>(...boxes: { [K in keyof T]: Box<T[K]> }): T;
const [narrow, wide] = unboxAll({ value: onInvoice }, { value: onDoc });
listen(narrow); // finding: function-bivariance TS2345
listen(wide);

declare const boxes: Box<OnInvoice>[];
listen(unbox(boxes)[0]); // finding: function-bivariance TS2345

declare function complete<T>(partial: Partial<T>): T;
declare const sparse: { narrow?: OnInvoice; wide?: OnDoc };
listen(complete(sparse).narrow); // finding: function-bivariance TS2345
listen(complete(sparse).wide);

declare function valuesOf<K extends string, V>(table: Record<K, V>): { keys: K[]; values: V[] };
valuesOf({ a: doc, b: doc }).keys.forEach((key: "a") => {}); // finding: function-bivariance TS2345
valuesOf({ a: doc, b: doc }).keys.forEach((key: "a" | "b") => {});
valuesOf({ a: doc }).values.forEach(onInvoice); // finding: function-bivariance TS2345

// A direct candidate outranks one found through a mapped type.
declare function observe<T>(state: T, listeners: { [K in keyof T]?: (value: T[K]) => void }): void;
observe({ current: doc }, { current: onInvoice }); // finding: function-bivariance TS2322
observe({ current: invoice }, { current: onDoc });
