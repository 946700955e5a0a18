// @strict: true
// `keyof`, indexed access, `typeof`, mapped types and template literals.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
type OnInvoice = (invoice: Invoice) => void;
declare function onDoc(doc: Doc): void;
declare function onInvoice(invoice: Invoice): void;
declare function listen(listener: OnDoc): void;

interface Events { saved: Doc; billed: Invoice }
declare function value<T>(): T;

const oneKey: (key: keyof Events) => void = (key: "saved") => {}; // finding: function-bivariance TS2322
const allKeys: (key: keyof Events) => void = (key: "saved" | "billed") => {};
const sharedKeys: (key: keyof (Doc | Invoice)) => void = (key: "id") => {};
const joinedKeys: (key: keyof (Doc & Invoice)) => void = (key: "id") => {}; // finding: function-bivariance TS2322
const indexKeys: (key: keyof { [name: string]: Doc }) => void = (key: string) => {}; // finding: function-bivariance TS2322

const byKey: (event: Events["saved"]) => void = onInvoice; // finding: function-bivariance TS2322
const byOtherKey: (event: Events["billed"]) => void = onInvoice;
const byEveryKey: (event: Events[keyof Events]) => void = onInvoice; // finding: function-bivariance TS2322
const byNumber: (event: [Invoice, Doc][number]) => void = onInvoice; // finding: function-bivariance TS2322
const byPosition: (event: [Invoice, Doc][0]) => void = onInvoice;

const settings = { hooks: { wide: onDoc, narrow: onInvoice } };
const queried: typeof settings.hooks.wide = onInvoice; // finding: function-bivariance TS2322
const queriedNarrow: typeof settings.hooks.narrow = onInvoice;

type Listeners<T> = { [K in keyof T]: (event: T[K]) => void };
declare const listeners: Listeners<Events>;
listen(listeners.billed); // finding: function-bivariance TS2345
listen(listeners.saved);
listen(value<Listeners<[Doc, Invoice]>>()[1]); // finding: function-bivariance TS2345
listen(value<Listeners<[Doc, Invoice]>>()[0]);
value<Listeners<Invoice[]>>().forEach((hook) => listen(hook)); // finding: function-bivariance TS2345

type Renamed<T> = { [K in keyof T as `on${Capitalize<K & string>}`]: (event: T[K]) => void };
listen(value<Renamed<Events>>().onBilled); // finding: function-bivariance TS2345
listen(value<Renamed<Events>>().onSaved);

type OnlyInvoices<T> = { [K in keyof T as T[K] extends Invoice ? K : never]: T[K] };
const filtered: (key: keyof OnlyInvoices<Events>) => void = (key: "billed") => {};

const addsUndefined: (doc: Partial<Events>["saved"]) => void = onDoc; // finding: function-bivariance TS2322
const removesUndefined: (doc: Required<{ doc?: Doc }>["doc"]) => void = onDoc;
const keepsOptional: (doc: Pick<{ doc?: Doc }, "doc">["doc"]) => void = onDoc; // finding: function-bivariance TS2322
const omitted: (doc: Omit<Invoice, "total">) => void = onInvoice; // finding: function-bivariance TS2322
const omittedWide: (doc: Omit<Invoice, "total">) => void = onDoc;

const pattern: (id: string) => void = (id: `doc-${string}`) => {}; // finding: function-bivariance TS2322
const numberPattern: (id: `doc-${string}`) => void = (id: `doc-${number}`) => {}; // finding: function-bivariance TS2322
const matches: (id: "doc-1") => void = (id: `doc-${number}`) => {};
const product: (id: `${"a" | "b"}${1 | 2}`) => void = (id: "a1" | "a2" | "b1") => {}; // finding: function-bivariance TS2322
const wholeProduct: (id: `${"a" | "b"}${1}`) => void = (id: "a1" | "b1") => {};
const upper: (text: string) => void = (text: Uppercase<string>) => {}; // finding: function-bivariance TS2322
const upperLiteral: (text: Uppercase<"a">) => void = (text: "A") => {};

type Append<List extends unknown[], Item> = [...List, Item];
listen(value<Append<[OnDoc], OnInvoice>>()[1]); // finding: function-bivariance TS2345
listen(value<Append<[OnDoc], OnInvoice>>()[0]);
