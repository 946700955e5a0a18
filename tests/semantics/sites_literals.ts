// @strict: true
// The error moves into a literal, to the element that does not fit.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
type OnInvoice = (invoice: Invoice) => void;
declare function onDoc(doc: Doc): void;
declare function onInvoice(invoice: Invoice): void;

interface Hooks { saved?: OnDoc; deleted?: OnDoc; billed?: OnInvoice; nested?: Hooks; list?: OnDoc[] }
declare function install(hooks: Hooks): void;

const flat: Hooks = {
  saved: onInvoice, // finding: function-bivariance TS2322
  billed: onInvoice,
  deleted: (invoice: Invoice) => {}, // finding: function-bivariance TS2322
};
install({
  nested: {
    "saved": onInvoice, // finding: function-bivariance TS2322
    list: [
      onDoc,
      onInvoice, // finding: function-bivariance TS2322
    ],
  },
});

const saved = onInvoice;
install({
  saved, // finding: function-bivariance TS2322
});
install({
  saved(invoice: Invoice) {}, // finding: function-bivariance TS2322
});
install({
  get saved() { return onInvoice; }, // finding: function-bivariance TS2322
});
const key = "saved";
install({
  [key]: onInvoice, // finding: function-bivariance TS2418
});

// What a spread brings has no element to point at.
const narrow = { saved: onInvoice };
const spread: Hooks = { // finding: function-bivariance TS2322
  ...narrow,
};
const overridden: Hooks = { ...narrow, saved: onDoc };

const table: { [topic: string]: OnDoc } = {
  saved: onDoc,
  billed: onInvoice, // finding: function-bivariance TS2322
};
const tuple: [OnInvoice, OnDoc] = [
  onInvoice,
  onInvoice, // finding: function-bivariance TS2322
];
const parenthesized: Hooks = ({
  saved: onInvoice, // finding: function-bivariance TS2322
});

// An arrow without parameter types passes the error on to its expression; a block body does not.
const lazy: () => Hooks = () => ({
  saved: onInvoice, // finding: function-bivariance TS2322
});
const block: () => Hooks = () => { // finding: function-bivariance TS2322
  return { saved: onInvoice };
};
const annotated: (name: string) => Hooks = (name: string) => ({ // finding: function-bivariance TS2322
  saved: onInvoice,
});

type Route = { kind: "doc"; run: OnDoc } | { kind: "invoice"; run: OnInvoice };
const docRoute: Route = { // finding: function-bivariance TS2322
  kind: "doc",
  run: onInvoice,
};
const invoiceRoute: Route = { kind: "invoice", run: onInvoice };

const checked = {
  saved: onInvoice, // finding: function-bivariance TS2322
} satisfies Hooks;
onInvoice satisfies OnDoc; // finding: function-bivariance TS1360
onDoc satisfies OnInvoice;

// Beside a list and `undefined`, no member of the union is taken to be the one that was meant.
interface Sieve { test: (value: string | null) => boolean }
export const sifting: { by: Sieve | Sieve[] | undefined } = {
  by: { // finding: function-bivariance TS2322
    test: (value: string) => value === "",
  },
};
