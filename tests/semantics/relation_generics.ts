// @strict: true
// The variance shortcut, its structural fallback, and types that are still generic.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
type OnInvoice = (invoice: Invoice) => void;
declare function onDoc(doc: Doc): void;
declare function onInvoice(invoice: Invoice): void;
declare function listen(listener: OnDoc): void;

interface Sink<T> { take: (value: T) => void }
interface Cell<T> { value: T; take: (value: T) => void }
interface Tagged<T> { size: number }
declare const invoiceSink: Sink<Invoice>;
declare const docSink: Sink<Doc>;
declare const invoiceCell: Cell<Invoice>;
declare const anyCell: Cell<any>;
declare const tagged: Tagged<OnInvoice>;
const up: Sink<Doc> = invoiceSink; // finding: function-bivariance TS2322
const down: Sink<Invoice> = docSink;
const invariant: Cell<Doc> = invoiceCell; // finding: function-bivariance TS2322
const throughAny: Cell<Doc> = anyCell;
const toAny: Cell<any> = invoiceCell;
const independent: Tagged<OnDoc> = tagged;

// An annotation decides, whatever the members say.
interface Declared<out T> { size: number }
declare const declared: Declared<OnInvoice>;
const byAnnotation: Declared<OnDoc> = declared; // finding: function-bivariance TS2322

// A failed shortcut is final, though the members would fit.
interface Keyed<T extends Doc> { take: (id: T["id"]) => void }
declare const keyed: Keyed<Invoice>;
const byVariance: Keyed<Doc> = keyed; // finding: function-bivariance TS2322
const byMembers: { take: (id: Doc["id"]) => void } = keyed;

// Where the variance cannot be measured, the members decide.
interface Strictly<T> { take: (value: { [K in keyof T]-?: T[K] }) => void }
declare const sparse: Strictly<Doc>;
declare const strictly: Strictly<Invoice>;
const sameMembers: Strictly<Partial<Doc>> = sparse;
const otherMembers: Strictly<Doc> = strictly; // finding: function-bivariance TS2322

function parameters<T extends Doc, U extends T>(onT: (value: T) => void, onU: (value: U) => void) {
  listen(onT); // finding: function-bivariance TS2345
  const fromConstraint: (value: T) => void = onDoc;
  const fromSubtype: (value: T) => void = onU; // finding: function-bivariance TS2322
  const fromSupertype: (value: U) => void = onT;
  const keysOfSubtype: (key: keyof U) => void = (key: keyof T) => {}; // finding: function-bivariance TS2322
  const keysOfSupertype: (key: keyof T) => void = (key: keyof U) => {};
  const anyKey: (key: PropertyKey) => void = (key: keyof T) => {}; // finding: function-bivariance TS2322
  const access: (id: T[keyof T]) => void = (id: T["id"]) => {}; // finding: function-bivariance TS2322
  const accessConstraint: (id: T["id"]) => void = (id: string) => {};
}

function constraints<Narrow extends OnInvoice, Wide extends OnDoc>(narrow: Narrow, wide: Wide) {
  listen(narrow); // finding: function-bivariance TS2345
  listen(wide);
}

function mapped<T, K extends keyof T>(narrow: { [P in keyof T]: OnInvoice }, wide: Record<K, OnDoc>, key: K) {
  const template: { [P in keyof T]: OnDoc } = narrow; // finding: function-bivariance TS2322
  const widerTemplate: Record<K, OnInvoice> = wide;
  listen(narrow[key]); // finding: function-bivariance TS2345
  listen(wide[key]);
  const partial: (value: Partial<T>) => void = (value: T) => {}; // finding: function-bivariance TS2322
  const whole: (value: T) => void = (value: Partial<T>) => {};
  const picked: (value: Pick<T, K>) => void = (value: T) => {}; // finding: function-bivariance TS2322
  const frozen: (value: Readonly<T>) => void = (value: T) => {};
  const present: (value: T) => void = (value: NonNullable<T>) => {}; // finding: function-bivariance TS2322
}

function conditional<T>(narrow: T extends string ? OnInvoice : OnDoc, wide: T extends string ? OnDoc : OnDoc) {
  listen(narrow); // finding: function-bivariance TS2345
  listen(wide);
  const branchwise: T extends string ? OnDoc : OnDoc = narrow; // finding: function-bivariance TS2322
  const widerBranches: T extends string ? OnInvoice : OnInvoice = narrow;
  const bothBranches: [T] extends [string] ? OnInvoice : OnDoc = onInvoice; // finding: function-bivariance TS2322
  const extracted: (value: T) => void = (value: Extract<T, Doc>) => {}; // finding: function-bivariance TS2322
}
