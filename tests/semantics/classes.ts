// @strict: true
// Members that classes inherit, through type arguments and mixins.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
declare function onDoc(doc: Doc): void;
declare function onInvoice(invoice: Invoice): void;
declare function listen(listener: OnDoc): void;

class Emitter<T> {
  static fallback = onInvoice;
  constructor(first?: (value: T) => void) {}
  on(listener: (value: T) => void) {}
}
class Middle<U> extends Emitter<U[]> {}
class Docs extends Emitter<Doc> {}
class Invoices extends Emitter<Invoice> {}
new Docs().on(onInvoice); // finding: function-bivariance TS2345
new Docs(onInvoice); // finding: function-bivariance TS2345
new Invoices().on(onInvoice);
new Middle<Doc>().on((invoices: Invoice[]) => {}); // finding: function-bivariance TS2345
listen(Docs.fallback); // finding: function-bivariance TS2345

class Overriding extends Docs {
  static fallback = onDoc;
  static check() {
    listen(this.fallback);
    listen(super.fallback); // finding: function-bivariance TS2345
  }
}

function withHook<Base extends new (...args: any[]) => object>(base: Base) {
  return class extends base {
    hook = onInvoice;
  };
}
class Mixed extends withHook(Docs) {}
listen(new Mixed().hook); // finding: function-bivariance TS2345
new Mixed().on(onInvoice); // finding: function-bivariance TS2345
new Mixed().on(onDoc);

// A class declared in a generic function captures its type parameters.
function sinkOf<T>() {
  return class { take = (value: T) => {} };
}
listen(new (sinkOf<Invoice>())().take); // finding: function-bivariance TS2345
listen(new (sinkOf<Doc>())().take);

class DocList extends Array<Doc> {}
new DocList().forEach(onInvoice); // finding: function-bivariance TS2345
