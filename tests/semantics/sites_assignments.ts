// @strict: true
// Initializers, assignments and defaults.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
type OnInvoice = (invoice: Invoice) => void;
declare function onDoc(doc: Doc): void;
declare function onInvoice(invoice: Invoice): void;

const declared: OnDoc = onInvoice; // finding: function-bivariance TS2322
const wider: OnInvoice = onDoc;
const unrelated: OnDoc = (count: number) => {}; // standing
const onNextLine: OnDoc = // finding: function-bivariance TS2322
  onInvoice;

let slot: OnDoc | undefined;
slot = onInvoice; // finding: function-bivariance TS2322
slot = onDoc;

declare const hooks: { saved?: OnDoc; billed?: OnInvoice; all: OnDoc[]; byName: Record<string, OnDoc> };
hooks.saved = onInvoice; // finding: function-bivariance TS2322
hooks.billed = onInvoice;
hooks["saved"] = onInvoice; // finding: function-bivariance TS2322
hooks.all[0] = onInvoice; // finding: function-bivariance TS2322
hooks.byName.draft = onInvoice; // finding: function-bivariance TS2322
hooks.saved ??= onInvoice; // finding: function-bivariance TS2322
hooks.saved ||= onInvoice; // finding: function-bivariance TS2322
hooks.saved &&= onInvoice; // finding: function-bivariance TS2322
hooks.billed ??= onDoc;

// An assignment has the type of its right side.
hooks.saved = hooks.billed = onInvoice; // finding: function-bivariance TS2322
hooks.saved = hooks.billed = onDoc;

// A write is checked against the setter, not the getter.
declare const lenient: { get hook(): OnDoc; set hook(value: OnInvoice) };
declare const picky: { get hook(): OnInvoice; set hook(value: OnDoc) };
lenient.hook = onInvoice;
picky.hook = onInvoice; // finding: function-bivariance TS2322

// A write through a union of keys must suit each of them.
declare const either: "saved" | "billed";
hooks[either] = onInvoice; // finding: function-bivariance TS2322
hooks[either] = onDoc;

[slot] = [onInvoice]; // finding: function-bivariance TS2322
({ slot } = { slot: onInvoice }); // finding: function-bivariance TS2322
({ slot } = { slot: onDoc });
for (slot of [onInvoice]) {} // finding: function-bivariance TS2322

function withDefault(listener: OnDoc = onInvoice) {} // finding: function-bivariance TS2322
function withWiderDefault(listener: OnInvoice = onDoc) {}
const { saved = onInvoice }: { saved?: OnDoc } = {}; // finding: function-bivariance TS2322
function withPattern({ hook = onInvoice }: { hook?: OnDoc }) {} // finding: function-bivariance TS2322
function withTuple([hook = onInvoice]: [OnDoc?]) {} // finding: function-bivariance TS2322

class Inbox {
  field: OnDoc = onInvoice; // finding: function-bivariance TS2322
  static shared: OnDoc = onInvoice; // finding: function-bivariance TS2322
  accessor wrapped: OnDoc = onInvoice; // finding: function-bivariance TS2322
  #hidden: OnDoc = onDoc;
  constructor(private first: OnDoc = onInvoice) { // finding: function-bivariance TS2322
    this.#hidden = onInvoice; // finding: function-bivariance TS2322
  }
  static {
    this.shared = onInvoice; // finding: function-bivariance TS2322
  }
}
