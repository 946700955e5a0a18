// @strict: true
// Inferred types of variables, properties, accessors and returns.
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
// Shows a value's type: a listener for anything narrower is a finding.
declare function watch<T>(value: T): (listener: (value: T) => void) => void;

const narrow = onInvoice;
let wide = onDoc;
listen(narrow); // finding: function-bivariance TS2345
listen(wide);

declare const flag: boolean;
listen(flag ? onDoc : onInvoice); // finding: function-bivariance TS2345
listen((Math.random(), onInvoice)); // finding: function-bivariance TS2345
listen((Math.random(), onDoc));
watch([invoice, doc][0])(onInvoice); // finding: function-bivariance TS2345
watch([invoice, invoice][0])(onInvoice);
watch(flag && invoice)(onInvoice); // finding: function-bivariance TS2345

class Inbox {
  field = onInvoice;
  static shared = onInvoice;
  #hidden = onInvoice;
  assigned;
  constructor(readonly given = onInvoice) {
    this.assigned = onInvoice;
  }
  get computed() { return this.#hidden; }
  get safe() { return onDoc; }
  set written(value: OnInvoice) {}
  method() { return this.field; }
}
const inbox = new Inbox();
listen(inbox.field); // finding: function-bivariance TS2345
listen(Inbox.shared); // finding: function-bivariance TS2345
listen(inbox.assigned); // finding: function-bivariance TS2345
listen(inbox.given); // finding: function-bivariance TS2345
listen(inbox.computed); // finding: function-bivariance TS2345
listen(inbox.safe);
listen(inbox.written); // finding: function-bivariance TS2345
listen(inbox.method()); // finding: function-bivariance TS2345

function several() {
  if (flag) return invoice;
  return doc;
}
function sometimes() {
  if (flag) return invoice;
}
function orThrow() {
  if (flag) return invoice;
  throw new Error();
}
function recursive(depth: number) {
  if (depth > 0) return recursive(depth - 1);
  return onInvoice;
}
watch(several())(onInvoice); // finding: function-bivariance TS2345
watch(sometimes())(onInvoice); // finding: function-bivariance TS2345
watch(orThrow())(onInvoice);
listen(recursive(3)); // finding: function-bivariance TS2345

// One returned literal is widened, but a union of them is kept.
const one = () => "open";
const two = () => (flag ? "open" : "closed");
watch(one())((state: "open") => {}); // finding: function-bivariance TS2345
const states: (state: ReturnType<typeof two>) => void = (state: "open" | "closed") => {};

function withDefault(hook = onDoc) {}
withDefault(onInvoice); // finding: function-bivariance TS2345

// Assignments declare properties on a function.
function widget() {}
widget.narrow = onInvoice;
widget.wide = onDoc;
listen(widget.narrow); // finding: function-bivariance TS2345
listen(widget.wide);
const arrow = () => {};
arrow.hook = onInvoice;
const described: { (): void; hook: OnDoc } = arrow; // finding: function-bivariance TS2322

declare const deep: { box?: { invoice: Invoice; make(): Invoice } };
watch(deep.box?.invoice)(onInvoice); // finding: function-bivariance TS2345
watch(deep.box?.make())(onInvoice); // finding: function-bivariance TS2345
watch(deep.box?.invoice!)(onInvoice);
watch(deep.box?.invoice ?? invoice)(onInvoice);
