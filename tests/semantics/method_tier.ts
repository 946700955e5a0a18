// @strict: true
// Parameters of the repository's own methods and constructors.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
declare const doc: Doc;
declare const invoice: Invoice;
declare function onInvoice(invoice: Invoice): void;

interface Sink<T> { put(item: T): void }
declare const invoices: Sink<Invoice>;
declare const docs: Sink<Doc>;
const up: Sink<Doc> = invoices; // finding: method-bivariance TS2322
const down: Sink<Invoice> = docs;

// The target's declaration decides the tier, not the source's.
const propertyToMethod: Sink<Doc> = { put: onInvoice }; // finding: method-bivariance TS2322
const methodToProperty: { put: OnDoc } = invoices; // finding: function-bivariance TS2322
const structural: { put(doc: Doc): void } = invoices; // finding: method-bivariance TS2322

// A site that fails both ways belongs to the function tier alone.
const bothTiers: { put(doc: Doc): void; hook: OnDoc } = Object.assign(invoices, { hook: onInvoice }); // finding: function-bivariance TS2322

// A method's type stays a method's wherever it goes.
const extracted: Sink<Doc>["put"] = onInvoice; // finding: method-bivariance TS2322
const mapped: Partial<Sink<Doc>> = invoices; // finding: method-bivariance TS2322
let literal = { put(doc: Doc) {} };
literal = invoices; // finding: method-bivariance TS2322

declare function drain(sinks: Sink<Doc>[]): void;
drain([docs, invoices]); // finding: method-bivariance TS2322
function make(): Promise<Sink<Doc>> {
  return Promise.resolve(invoices); // finding: method-bivariance TS2322
}
type Constrained<S extends Sink<Doc>> = S;
type Narrow = Constrained<Sink<Invoice>>; // finding: method-bivariance TS2344

// The same pair of types is a finding each time that it meets.
const again: Sink<Doc> = invoices; // finding: method-bivariance TS2322
const nested: { sink: Sink<Doc> } = { sink: invoices }; // finding: method-bivariance TS2322

class Archive {
  store(doc: Doc) {}
  label(text?: string) {}
  bill(invoice: Invoice) {}
  static open(doc: Doc) {}
}
class InvoiceArchive extends Archive {
  store(invoice: Invoice) {} // finding: method-bivariance TS2416
  label(text: string) {} // finding: method-bivariance TS2416
  bill(doc: Doc) {}
}
class StaticArchive extends Archive { // finding: method-bivariance TS2417
  static open(invoice: Invoice) {}
}
class Implementer implements Sink<Doc> {
  put(invoice: Invoice) {} // finding: method-bivariance TS2416
}
interface Narrowed extends Sink<Doc> { // finding: method-bivariance TS2430
  put(invoice: Invoice): void;
}

class Page { constructor(doc: Doc) {} }
class Receipt { constructor(invoice: Invoice) {} }
const narrowConstructor: typeof Page = Receipt; // finding: method-bivariance TS2322
const wideConstructor: typeof Receipt = Page;

class Overloaded {
  take(doc: Doc): void; // finding: method-bivariance TS2394
  take(invoice: Invoice) {}
}

interface Annotated<out T> { put(item: T): void } // finding: method-bivariance TS2636

// A union target holds if any member does.
const otherMember: Sink<Doc> | Sink<Invoice> = invoices;

// A callback that a method takes is already compared strictly.
interface Stream<T> { subscribe(next: (value: T) => void): void }
declare const invoiceStream: Stream<Invoice>;
const stream: Stream<Doc> = invoiceStream;

// Methods of the standard library stay bivariant, even as the target of the repository's own.
class InvoiceSet extends Set<Doc> {
  has(invoice: Invoice) { return true; }
}
const traps: ProxyHandler<Doc> = { has(target: Invoice) { return true; } };
const library: Set<Sink<Doc>> = new Set<Sink<Invoice>>(); // finding: method-bivariance TS2322

// Inference changes with the tier too.
declare function both<T>(first: Sink<T>, second: Sink<T>): Sink<T>;
both(docs, invoices).put(doc); // finding: method-bivariance TS2345
both(docs, invoices).put(invoice);
