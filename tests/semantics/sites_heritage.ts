// @strict: true
// `extends` and `implements`, on the instance side and the static side.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
type OnInvoice = (invoice: Invoice) => void;
declare const invoice: Invoice;
declare function onDoc(doc: Doc): void;
declare function onInvoice(invoice: Invoice): void;

interface Source { hook: OnDoc }
interface BillingSource { hook: OnInvoice }

interface Narrowed extends Source { // finding: function-bivariance TS2430
  hook: OnInvoice;
}
interface Widened extends BillingSource {
  hook: OnDoc;
}

// A class reports each member that does not fit.
class Base {
  first: OnDoc = onDoc;
  second: OnDoc = onDoc;
  protected guarded: OnDoc = onDoc;
  third: OnInvoice = onInvoice;
}
class Derived extends Base {
  first = onInvoice; // finding: function-bivariance TS2416
  second = (invoice: Invoice) => {}; // finding: function-bivariance TS2416
  protected guarded = onInvoice; // finding: function-bivariance TS2416
  third = onDoc;
}
class Implementer implements Source {
  hook = onInvoice; // finding: function-bivariance TS2416
}
class MethodForProperty implements Source {
  hook(invoice: Invoice) {} // finding: function-bivariance TS2416
}
class Accessor implements Source {
  get hook() { return onInvoice; } // finding: function-bivariance TS2416
}
const Expression = class implements Source {
  hook = onInvoice; // finding: function-bivariance TS2416
};

// With no member of its own to blame, the class's name is reported.
class BillingBase { hook = onInvoice }
class Inherited extends BillingBase implements Source {} // finding: function-bivariance TS2420
class FromParameter implements Source { // finding: function-bivariance TS2420
  constructor(public hook: OnInvoice) {}
}

abstract class Abstract<T> { abstract hook: (value: T) => void }
class ForDocs extends Abstract<Doc> {
  hook = onInvoice; // finding: function-bivariance TS2416
}
class ForInvoices extends Abstract<Invoice> {
  hook = onInvoice;
}

class Registry { static hook: OnDoc = onDoc }
class BillingRegistry extends Registry { // finding: function-bivariance TS2417
  static hook = onInvoice;
}

// Constructors are no part of the static side's check.
class Holder { constructor(doc: Doc) {} }
class InvoiceHolder extends Holder { constructor(invoice: Invoice) { super(invoice); } }

interface Table {
  [topic: string]: OnDoc;
  saved: OnDoc;
  billed: OnInvoice; // finding: function-bivariance TS2411
}
interface TwoIndexes {
  [topic: string]: OnDoc;
  [position: number]: OnInvoice; // finding: function-bivariance TS2413
}
