// @strict: true
// Comments that silence the compiler silence findings too.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
declare function onInvoice(invoice: Invoice): void;
declare function listen(listener: OnDoc): void;

// @ts-ignore
listen(onInvoice);
listen(onInvoice); // finding: function-bivariance TS2345

// @ts-ignore: a reason may follow
listen(onInvoice);

/* @ts-ignore */
listen(onInvoice);

/** @ts-ignore */
listen(onInvoice);

// @ts-ignore
// Blank lines and line comments may stand between.

listen(onInvoice);

// The line below fails in every mode, as its directive expects.
// @ts-expect-error
listen(onInvoice), listen(0);

// A directive covers one line, not a statement.
// @ts-ignore
listen(
  onInvoice, // finding: function-bivariance TS2345
);
listen(
  // @ts-ignore
  onInvoice,
);

// A mention of @ts-ignore in the middle of a comment is no directive.
listen(onInvoice); // finding: function-bivariance TS2345

const text = "// @ts-ignore";
listen(onInvoice); // finding: function-bivariance TS2345

interface Sink<T> { put(item: T): void }
declare const invoices: Sink<Invoice>;
// @ts-ignore
const silenced: Sink<Doc> = invoices;
const reported: Sink<Doc> = invoices; // finding: method-bivariance TS2322

// This one counts only at the top of a file.
// @ts-nocheck
listen(onInvoice); // finding: function-bivariance TS2345
