// @strict: true
// Namespaces, scopes and merged declarations.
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

namespace Hooks {
  export const narrow = onInvoice;
  export type Wide = OnDoc;
  export namespace Deep.Deeper {
    export const wide = onDoc;
    listen(narrow); // finding: function-bivariance TS2345
  }
}
listen(Hooks.narrow); // finding: function-bivariance TS2345
listen(Hooks.Deep.Deeper.wide);
const qualified: Hooks.Wide = onInvoice; // finding: function-bivariance TS2322
const asValue: { narrow: OnDoc } = Hooks; // finding: function-bivariance TS2322

import Deeper = Hooks.Deep.Deeper;
import aliased = Hooks.narrow;
listen(Deeper.wide);
listen(aliased); // finding: function-bivariance TS2345

// A second block sees what the first exports, and only that.
const shared = onDoc;
const local = onDoc;
namespace Split {
  export const shared = onInvoice;
  const local = onInvoice;
}
namespace Split {
  listen(shared); // finding: function-bivariance TS2345
  listen(local);
}

// In an ambient namespace everything is exported.
declare namespace Ambient {
  const hook: OnInvoice;
}
listen(Ambient.hook); // finding: function-bivariance TS2345

interface Options { first: OnDoc }
interface Options { second: OnDoc }
const merged: Options = {
  first: onDoc,
  second: onInvoice, // finding: function-bivariance TS2322
};

interface Box<T> { value: T }
interface Box<T> { take: (value: T) => void }
declare const invoiceBox: Box<Invoice>;
const docBox: Box<Doc> = invoiceBox; // finding: function-bivariance TS2322

class Inbox {}
interface Inbox { hook: OnInvoice }
namespace Inbox { export const fallback = onInvoice; }
listen(new Inbox().hook); // finding: function-bivariance TS2345
listen(Inbox.fallback); // finding: function-bivariance TS2345

function widget() {}
namespace widget { export const hook = onInvoice; }
listen(widget.hook); // finding: function-bivariance TS2345

enum Level { Low }
enum Level { High = 1 }
namespace Level { export const hook = onInvoice; }
listen(Level.hook); // finding: function-bivariance TS2345
const mergedEnum: (level: Level) => void = (level: Level.Low) => {}; // finding: function-bivariance TS2322

// A value and a type of one name are looked up apart.
const Twin = onDoc;
type Twin = OnInvoice;
listen(Twin);
listen(null! as Twin); // finding: function-bivariance TS2345

function shadowing(onInvoice: OnDoc) {
  listen(onInvoice);
  interface Doc { id: string; total: number }
  const inner: (doc: Doc) => void = (invoice: Invoice) => {};
}

declare global {
  interface Array<T> { eachOnce(visit: (item: T) => void): void }
  var globalHook: OnInvoice;
}
[doc].eachOnce(onInvoice); // finding: function-bivariance TS2345
[invoice].eachOnce(onInvoice);
listen(globalHook); // finding: function-bivariance TS2345
listen(globalThis.globalHook); // finding: function-bivariance TS2345
