// @strict: true
// @ts-nocheck
// A file that opts out of checking has no findings, but its variances are still measured.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
declare function onInvoice(invoice: Invoice): void;
declare function listen(listener: OnDoc): void;

listen(onInvoice);

interface Sink<T> { put(item: T): void } // variance: T loose=bivariant strict=bivariant methods=contravariant
declare const invoices: Sink<Invoice>;
const docs: Sink<Doc> = invoices;
