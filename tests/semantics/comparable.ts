// @strict: true
// Assertions and comparisons need the types to overlap in one direction.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
type OnInvoice = (invoice: Invoice) => void;
declare function onDoc(doc: Doc): void;
declare function onInvoice(invoice: Invoice): void;

// One direction is enough.
onInvoice as OnDoc;
onDoc as OnInvoice;
onDoc === onInvoice;

interface Left { first: OnDoc; second: OnInvoice }
interface Right { first: OnInvoice; second: OnDoc }
declare const left: Left;
declare const right: Right;
left as Right; // finding: function-bivariance TS2352
<Right>left; // finding: function-bivariance TS2352
left as unknown as Right;
left === right; // finding: function-bivariance TS2367
left != right; // finding: function-bivariance TS2367
switch (left) {
  case right: // finding: function-bivariance TS2678
}

declare const crossed: (first: Doc, second: Invoice) => void;
crossed as (first: Invoice, second: Doc) => void; // finding: function-bivariance TS2352
crossed as (first: Invoice, second: Invoice) => void;

// Any one member of a union may overlap.
declare const leftOrRight: Left | Right;
declare const leftOrText: Left | string;
leftOrRight as Right;
leftOrText as Right; // finding: function-bivariance TS2352
leftOrText as Right | string;

// That holds for parameters too, so a union and its member overlap either way.
declare const mixed: (first: string | number, second: string) => void;
mixed as (first: string, second: string | number) => void;

// An optional property overlaps with a required one.
declare const sparse: { hook?: OnDoc; size: 1 };
sparse as { hook: OnInvoice; size: number };
