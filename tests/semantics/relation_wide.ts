// @strict: true
// Types with many optional properties, whose members are listed only where an answer needs them.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type Takes<T> = { run: (value: T) => void };
declare function takes<T>(): { run: (value: T) => void };

interface Aria { a1?: string; a2?: string; a3?: string; a4?: string; a5?: string; a6?: string; a7?: string; a8?: string }
interface Layout { b1?: string; b2?: string; b3?: string; b4?: string; b5?: string; b6?: string; b7?: string; b8?: string }
interface Events { c1?: string; c2?: string; c3?: string; c4?: string; c5?: string; c6?: string; c7?: string; c8?: string; c9?: string }
interface Attributes<T> extends Aria, Layout, Events { onPick?: (value: T) => void }
interface Button<T> extends Attributes<T> { disabled?: boolean }
interface Link<T> extends Attributes<T> { href: string }

// A source with few properties is still compared in each of them.
declare const picksInvoice: { onPick: (invoice: Invoice) => void };
declare const misnamed: { onPick: (invoice: Invoice) => void; b3: number };
const sameArgument: Button<Invoice> = picksInvoice;
const widerArgument: Button<Doc> = picksInvoice; // finding: function-bivariance TS2322
const wrongInherited: Button<Doc> = misnamed; // standing; undecided
const lacksRequired: Link<Doc> = picksInvoice; // standing

// What `Object` lends to the source counts too.
interface Printable extends Button<Doc> { toString?: () => number }
const lentMember: Printable = picksInvoice; // standing

// A type is weak through its bases, and shares a name through them.
const sharesInherited: Takes<{ a1: string; id: string }> = takes<Button<Doc>>();
const sharesNothing: Takes<Doc> = takes<Button<Doc>>(); // standing
const inheritsShared: Takes<{ c9?: string; id?: never }> = takes<Link<Doc>>(); // finding: function-bivariance TS2322
const inheritsOthers: Takes<{ id?: string }> = takes<Link<Doc>>(); // standing

// An optional property of a base can contradict a required one, which leaves `never`.
interface Tagged { kind?: "tagged" }
interface TaggedButton extends Button<Doc>, Tagged {}
const contradiction: Takes<TaggedButton & { kind: "plain" }> = takes<number>();
const agreement: Takes<TaggedButton & { kind: "tagged" }> = takes<number>(); // standing
