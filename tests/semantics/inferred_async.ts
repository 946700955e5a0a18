// @strict: true
// `await`, generators and iteration.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
type OnInvoice = (invoice: Invoice) => void;
declare const doc: Doc;
declare function onDoc(doc: Doc): void;
declare function onInvoice(invoice: Invoice): void;
declare function listen(listener: OnDoc): void;
// Shows a value's type: a listener for anything narrower is a finding.
declare function watch<T>(value: T): (listener: (value: T) => void) => void;

declare const pendingNarrow: Promise<OnInvoice>;
declare const pendingWide: Promise<OnDoc>;
declare const thenable: { then(next: (value: Promise<OnInvoice>) => void): void };

async function load() { return pendingNarrow; }
function* generate() {
  yield onInvoice;
  return onDoc;
}
async function* stream() { yield pendingNarrow; }

class Custom {
  [Symbol.iterator]() {
    return { next: () => ({ done: false as const, value: onInvoice }) };
  }
}

async function main() {
  listen(await pendingNarrow); // finding: function-bivariance TS2345
  listen(await pendingWide);
  listen(await onInvoice); // finding: function-bivariance TS2345
  listen(await thenable); // finding: function-bivariance TS2345
  listen(await load()); // finding: function-bivariance TS2345

  const [narrow, wide] = await Promise.all([pendingNarrow, pendingWide]);
  listen(narrow); // finding: function-bivariance TS2345
  listen(wide);

  for (const hook of generate()) listen(hook); // finding: function-bivariance TS2345
  for (const hook of new Custom()) listen(hook); // finding: function-bivariance TS2345
  for (const [name, hook] of new Map([["a", onInvoice]])) listen(hook); // finding: function-bivariance TS2345
  for (const hook of new Set([onDoc])) listen(hook);
  for (const letter of "ab") watch(letter)((letter: "a") => {}); // finding: function-bivariance TS2345
  for (const key in doc) watch(key)((key: "id") => {}); // finding: function-bivariance TS2345
  for await (const hook of stream()) listen(hook); // finding: function-bivariance TS2345
  for await (const hook of [pendingNarrow]) listen(hook); // finding: function-bivariance TS2345
}

function* delegate() {
  // `yield*` gives what the inner generator returns, not what it yields.
  const result = yield* generate();
  listen(result);
}
for (const hook of delegate()) listen(hook); // finding: function-bivariance TS2345

function* receive(): Generator<void, void, OnInvoice> {
  const sent = yield;
  listen(sent); // finding: function-bivariance TS2345
}
