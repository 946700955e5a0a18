// @strict: true
// Destructuring, spreads and `as const`.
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

declare const hooks: { narrow: OnInvoice; wide: OnDoc; inner: { list: [OnDoc, OnInvoice, ...OnDoc[]] }; absent?: Invoice };

const { narrow, wide: renamed, inner: { list: [first, second, ...others] }, absent = invoice } = hooks;
listen(narrow); // finding: function-bivariance TS2345
listen(renamed);
listen(first);
listen(second); // finding: function-bivariance TS2345
others.forEach(listen);
watch(absent)(onInvoice);
watch(hooks.absent)(onInvoice); // finding: function-bivariance TS2345

const { ["narrow"]: computed } = hooks;
listen(computed); // finding: function-bivariance TS2345

const { narrow: dropped, ...withoutNarrow } = hooks;
const { wide, ...withNarrow } = hooks;
const lacking: { wide?: OnDoc; narrow?: OnDoc } = withoutNarrow;
const having: { wide?: OnDoc; narrow?: OnDoc } = withNarrow; // finding: function-bivariance TS2322

// A pattern makes a tuple of an array literal.
const [head, tail] = [onDoc, onInvoice];
listen(head);
listen(tail); // finding: function-bivariance TS2345

function fromPattern({ hook = onDoc }) {}
fromPattern({ hook: onInvoice }); // finding: function-bivariance TS2322

// The later of two spread properties wins, unless it is optional.
declare const narrowBox: { hook: OnInvoice };
declare const wideBox: { hook: OnDoc };
declare const maybeWide: { hook?: OnDoc };
listen({ ...wideBox, ...narrowBox }.hook); // finding: function-bivariance TS2345
listen({ ...narrowBox, ...wideBox }.hook);
listen({ ...narrowBox, ...maybeWide }.hook); // finding: function-bivariance TS2345

// A spread leaves a class's methods behind.
class WithMethod { size = 1; hook(invoice: Invoice) {} }
const copy: { size: number; hook?: OnDoc } = { ...new WithMethod() };
const original: { size: number; hook?: OnDoc } = new WithMethod(); // finding: function-bivariance TS2322

function extend<T extends { hook: OnInvoice }>(base: T) {
  listen({ ...base, size: 1 }.hook); // finding: function-bivariance TS2345
}

[...[invoice], ...new Set([doc])].forEach(onInvoice); // finding: function-bivariance TS2345
[...[invoice], ...new Set([invoice])].forEach(onInvoice);

const frozen = { states: ["open"], pair: [onDoc, onInvoice] } as const;
frozen.states.forEach((state: "open") => {});
({ states: ["open"] }).states.forEach((state: "open") => {}); // finding: function-bivariance TS2345
listen(frozen.pair[0]);
listen(frozen.pair[1]); // finding: function-bivariance TS2345
