// @strict: true
// Standard decorators are calls.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
type OnInvoice = (invoice: Invoice) => void;
declare const doc: Doc;
declare const invoice: Invoice;
declare function onDoc(doc: Doc): void;
declare function onInvoice(invoice: Invoice): void;

declare function wrapsDoc(method: OnDoc, context: ClassMethodDecoratorContext): void;
declare function wrapsInvoice(method: OnInvoice, context: ClassMethodDecoratorContext): void;
declare function keeps<Method>(method: Method, context: unknown): Method;
declare function reads(getter: () => OnDoc, context: ClassGetterDecoratorContext): void;
declare function builds(target: new (doc: Doc) => object, context: ClassDecoratorContext): void;
declare function initializes(target: undefined, context: ClassFieldDecoratorContext): (value: Invoice) => Invoice;
declare function listens(listener: OnDoc): (target: unknown, context: DecoratorContext) => void;

@builds // finding: function-bivariance TS1238
class Receipt { constructor(invoice: Invoice) {} }

@builds
class Summary { constructor(doc: Doc) {} }

class Inbox {
  @wrapsDoc // finding: function-bivariance TS1241
  first(invoice: Invoice) {}

  @wrapsInvoice
  second(doc: Doc) {}

  @keeps
  third(invoice: Invoice) {}

  @reads // finding: function-bivariance TS1241
  get hook() { return onInvoice; }

  @initializes // finding: function-bivariance TS1270
  current: Doc = doc;

  @initializes
  latest: Invoice = invoice;

  @listens(onInvoice) // finding: function-bivariance TS2345
  size = 0;

  @listens(onDoc)
  name = "";
}
