// @strict: true
// Arguments of calls, `new`, `super` and tagged templates.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
type OnInvoice = (invoice: Invoice) => void;
declare function onDoc(doc: Doc): void;
declare function onInvoice(invoice: Invoice): void;
declare function listen(listener: OnDoc): void;

listen(onInvoice); // finding: function-bivariance TS2345
listen(onDoc);
listen((invoice: Invoice) => {}); // finding: function-bivariance TS2345
listen(function (invoice: Invoice) {}); // finding: function-bivariance TS2345
listen(() => {});
listen(onInvoice as any);
listen(
  onInvoice, // finding: function-bivariance TS2345
);

// Only the first argument that does not fit is reported.
declare function listenTwice(first: OnDoc, second?: OnDoc): void;
listenTwice(
  onInvoice, // finding: function-bivariance TS2345
  onInvoice,
);
listenTwice(
  onDoc,
  onInvoice, // finding: function-bivariance TS2345
);

declare function listenAll(...listeners: OnDoc[]): void;
declare const narrowList: OnInvoice[];
declare const pair: [OnDoc, OnInvoice];
listenAll(onDoc, onDoc, onInvoice); // finding: function-bivariance TS2345
listenAll(...narrowList); // finding: function-bivariance TS2345
listenAll(...[onDoc]);
listenTwice(...pair); // finding: function-bivariance TS2345

declare function route(...args: [name: string, listener: OnDoc]): void;
route("saved", onInvoice); // finding: function-bivariance TS2345
route("saved", onDoc);

declare const maybeListen: typeof listen | undefined;
maybeListen?.(onInvoice); // finding: function-bivariance TS2345
maybeListen!(onInvoice); // finding: function-bivariance TS2345
((listener: OnDoc) => {})(onInvoice); // finding: function-bivariance TS2345

class Inbox {
  constructor(listener: OnDoc) {}
  add(listener: OnDoc) {}
}
class Plain extends Inbox {}
class Billing extends Inbox {
  constructor() {
    super(onInvoice); // finding: function-bivariance TS2345
    super.add(onInvoice); // finding: function-bivariance TS2345
    this.add(onDoc);
  }
}
new Inbox(onInvoice); // finding: function-bivariance TS2345
new Plain(onInvoice); // finding: function-bivariance TS2345
new Plain(onDoc);

declare function html(parts: TemplateStringsArray, ...listeners: OnDoc[]): string;
declare function bind<T>(parts: TemplateStringsArray, value: T): T;
html`a ${onDoc} b ${onInvoice}`; // finding: function-bivariance TS2345
html`a ${onDoc}`;
listen(bind`${onInvoice}`); // finding: function-bivariance TS2345

// Nothing is checked in a call of `any` or `Function`.
declare const untyped: any;
declare const opaque: Function;
untyped(onInvoice);
opaque(onInvoice);
untyped(() => listen(onInvoice)); // finding: function-bivariance TS2345
