// @strict: true
// Overload resolution, and signatures of unions and intersections.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
type OnInvoice = (invoice: Invoice) => void;
declare function onDoc(doc: Doc): void;
declare function onInvoice(invoice: Invoice): void;
declare function listen(listener: OnDoc): void;

// A later overload takes what an earlier one refuses.
declare function either(listener: OnDoc): void;
declare function either(listener: OnInvoice): void;
either(onInvoice);

declare function neither(listener: OnDoc): void;
declare function neither(name: string): void;
neither(onInvoice); // finding: function-bivariance TS2769
neither(onDoc);

// With one overload of the right length, the error is that of a plain call.
declare function byLength(listener: OnDoc): void;
declare function byLength(name: string, listener: OnDoc): void;
byLength("saved", onInvoice); // finding: function-bivariance TS2345

// The error stands at the argument when all overloads fail there, and otherwise at the call.
neither(
  onInvoice, // finding: function-bivariance TS2769
);
declare function on(name: "saved", listener: OnDoc): void;
declare function on(name: "billed", listener: OnInvoice): void;
on( // finding: function-bivariance TS2769
  "saved",
  onInvoice,
);
on("billed", onInvoice);

// With more than three, only the last one is described.
declare function many(name: "a", listener: OnDoc): void;
declare function many(name: "b", listener: OnDoc): void;
declare function many(name: "c", listener: OnDoc): void;
declare function many(name: "d", listener: OnDoc): void;
many(
  "a", // finding: function-bivariance TS2769
  onInvoice,
);

// The flag can pick another overload, and so another result.
declare function pick(listener: OnDoc): Invoice;
declare function pick(listener: OnInvoice): Doc;
onInvoice(pick(onInvoice)); // finding: function-bivariance TS2345
onInvoice(pick(onDoc));

// Overloads are tried by subtype first, which `any` does not pass.
declare function bySubtype(value: string): OnDoc;
declare function bySubtype(value: unknown): OnInvoice;
listen(bySubtype(null as any)); // finding: function-bivariance TS2345
listen(bySubtype("text"));

// A later declaration of an interface puts its overloads first, and literal parameters go before all.
interface Factory { make(kind: string): OnDoc; make(kind: "plain"): OnDoc }
interface Factory { make(kind: string): OnInvoice }
declare const factory: Factory;
listen(factory.make("other")); // finding: function-bivariance TS2345
listen(factory.make("plain"));

// The implementation is not among the overloads.
function hidden(listener: OnDoc): void;
function hidden(listener: any) {}
hidden(onInvoice); // finding: function-bivariance TS2345

class Inbox {
  constructor(listener: OnDoc);
  constructor(name: string);
  constructor(first: unknown) {}
}
new Inbox(onInvoice); // finding: function-bivariance TS2769

// Calling a union needs arguments that suit every member; calling an intersection, any member.
declare const union: ((listener: OnDoc) => void) | ((listener: OnInvoice) => void);
declare const intersection: ((listener: OnDoc) => void) & ((listener: OnInvoice) => void);
union(onInvoice); // finding: function-bivariance TS2345
union(onDoc);
intersection(onInvoice);

declare const makers: (() => OnDoc) | (() => OnInvoice);
listen(makers()); // finding: function-bivariance TS2345
declare const lists: Doc[] | Invoice[];
lists.forEach(onInvoice); // finding: function-bivariance TS2345
lists.forEach(onDoc);

// Inference reads the last overload of an argument.
declare function resultOf<R>(make: (...args: any[]) => R): R;
listen(resultOf(bySubtype)); // finding: function-bivariance TS2345
