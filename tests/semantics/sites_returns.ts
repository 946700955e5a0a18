// @strict: true
// `return` and `yield` against a declared type.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
type OnInvoice = (invoice: Invoice) => void;
declare function onDoc(doc: Doc): void;
declare function onInvoice(invoice: Invoice): void;

function returned(): OnDoc {
  return onInvoice; // finding: function-bivariance TS2322
}
function wider(): OnInvoice {
  return onDoc;
}
function each(flag: boolean): OnDoc | undefined {
  if (flag) return onDoc;
  if (Math.random()) return;
  return onInvoice; // finding: function-bivariance TS2322
}
// Each branch of a returned conditional is reported where it stands.
function branches(flag: boolean): OnDoc {
  return flag
    ? onDoc
    : onInvoice; // finding: function-bivariance TS2322
}
const concise = (): OnDoc => onInvoice; // finding: function-bivariance TS2322
const conciseBelow = (): OnDoc =>
  onInvoice; // finding: function-bivariance TS2322

class Inbox {
  get hook(): OnDoc {
    return onInvoice; // finding: function-bivariance TS2322
  }
  // A getter without a type takes its setter's.
  get paired() {
    return onInvoice; // finding: function-bivariance TS2322
  }
  set paired(value: OnDoc) {}
  make(): OnDoc {
    // An inner function answers to its own return type.
    const inner = () => {
      return onInvoice;
    };
    return onDoc;
  }
}

async function awaited(): Promise<OnDoc> {
  return onInvoice; // finding: function-bivariance TS2322
}
async function unwrapped(pending: Promise<OnInvoice>): Promise<OnDoc> {
  return pending; // finding: function-bivariance TS2322
}
async function widerAwaited(pending: Promise<OnDoc>): Promise<OnInvoice> {
  return pending;
}

function* yields(): Generator<OnDoc, OnInvoice> {
  yield onInvoice; // finding: function-bivariance TS2322
  yield onDoc;
  yield* [onInvoice]; // finding: function-bivariance TS2322
  return onInvoice;
}
function* finishes(): Generator<OnInvoice, OnDoc> {
  yield onInvoice;
  return onInvoice; // finding: function-bivariance TS2322
}
function* iterable(): Iterable<OnDoc> {
  yield onInvoice; // finding: function-bivariance TS2322
}
async function* streams(pending: Promise<OnInvoice>): AsyncGenerator<OnDoc> {
  yield pending; // finding: function-bivariance TS2322
  yield onDoc;
}
