// @strict: true
// `this` parameters, and `call`, `apply` and `bind`.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
declare const doc: Doc;
declare function onDoc(doc: Doc): void;
declare function onInvoice(invoice: Invoice): void;
declare function listen(listener: OnDoc): void;

declare function run(action: (this: Doc) => void): void;
run(function (this: Invoice) {}); // finding: function-bivariance TS2345
run(function (this: unknown) {});
run(function () {});
run(() => {});

declare function fire(this: { hook: OnDoc }): void;
const billing = { hook: onInvoice, fire };
const general = { hook: onDoc, fire };
billing.fire(); // finding: function-bivariance TS2684
billing["fire"](); // finding: function-bivariance TS2684
general.fire();
fire.call(billing); // finding: function-bivariance TS2345
fire.call(general);

listen.call(undefined, onInvoice); // finding: function-bivariance TS2345
listen.call(undefined, onDoc);
listen.apply(undefined, [onInvoice]); // finding: function-bivariance TS2322
listen.apply(undefined, [onDoc]);
listen.bind(undefined)(onInvoice); // finding: function-bivariance TS2345
listen.bind(undefined, onDoc);

declare function tagged(this: Doc, tag: string, invoice: Invoice): void;
declare function taggedDoc(this: Doc, tag: string, doc: Doc): void;
listen(tagged.bind(doc, "tag")); // finding: function-bivariance TS2345
listen(taggedDoc.bind(doc, "tag"));

class Inbox {
  onInvoice(invoice: Invoice) {}
  onDoc(doc: Doc) {}
  start() {
    listen(this.onInvoice.bind(this)); // finding: function-bivariance TS2345
    listen(this.onDoc.bind(this));
  }
  hook?: (inbox: this) => void;
  use(hook: (inbox: Inbox) => void) {}
  forward(hook: (inbox: this) => void) {
    this.use(hook); // finding: function-bivariance TS2345
  }
}

// The `this` type follows the receiver.
class Builder {
  tap(visit: (builder: this) => void): this { return this; }
}
class Fancy extends Builder { fancy = true }
new Builder().tap((builder: Fancy) => {}); // finding: function-bivariance TS2345
new Fancy().tap(() => {}).tap((builder: Fancy) => {});

const literal = {
  hook: onInvoice,
  start() {
    listen(this.hook); // finding: function-bivariance TS2345
  },
};
declare function component<State>(options: { state: State; start(): void } & ThisType<State>): void;
component({
  state: { narrow: onInvoice, wide: onDoc },
  start() {
    listen(this.narrow); // finding: function-bivariance TS2345
    listen(this.wide);
  },
});
