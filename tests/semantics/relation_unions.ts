// @strict: true
// Relating unions, intersections, enums and literals.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
type OnInvoice = (invoice: Invoice) => void;
declare function onInvoice(invoice: Invoice): void;
declare function listen(listener: OnDoc): void;

declare const either: OnDoc | OnInvoice;
declare const both: OnDoc & OnInvoice;
declare const tagged: OnInvoice & { tag: string };
listen(either); // finding: function-bivariance TS2345
listen(both);
listen(tagged); // finding: function-bivariance TS2345
const someMember: OnDoc | OnInvoice = onInvoice;
const noMember: OnDoc | string | null = onInvoice; // finding: function-bivariance TS2322
const everyMember: OnDoc & OnInvoice = onInvoice; // finding: function-bivariance TS2322

declare const parts: { first: OnDoc } & { second: OnInvoice };
const combined: { first: OnDoc; second: OnInvoice } = parts;
const combinedWide: { first: OnDoc; second: OnDoc } = parts; // finding: function-bivariance TS2322

// A source whose discriminant is a union is tried once for each of its values.
declare const open: { kind: "a" | "b"; hook: OnInvoice };
const splits: { kind: "a"; hook: OnInvoice } | { kind: "b"; hook: OnInvoice } = open;
const splitsBadly: { kind: "a"; hook: OnInvoice } | { kind: "b"; hook: OnDoc } = open; // finding: function-bivariance TS2322

enum Level { Low, High }
enum Colour { Red = "red", Blue = "blue" }
const member: (level: Level) => void = (level: Level.Low) => {}; // finding: function-bivariance TS2322
const allMembers: (level: Level) => void = (level: Level.Low | Level.High) => {};
const numberToEnum: (level: number) => void = (level: Level) => {};
const textToEnum: (colour: string) => void = (colour: Colour) => {}; // finding: function-bivariance TS2322
const enumToText: (colour: Colour) => void = (colour: string) => {};
const oneBoolean: (flag: boolean) => void = (flag: true) => {}; // finding: function-bivariance TS2322
const bothBooleans: (flag: boolean) => void = (flag: true | false) => {};
const toUndefined: (value: void) => void = (value: undefined) => {}; // finding: function-bivariance TS2322
const toVoid: (value: undefined) => void = (value: void) => {};
const branded: (id: string) => void = (id: string & { brand: "id" }) => {}; // finding: function-bivariance TS2322

declare const token: unique symbol;
const oneSymbol: (key: symbol) => void = (key: typeof token) => {}; // finding: function-bivariance TS2322

// An intersection with clashing discriminants has no values, so it fits anything.
const impossible: (value: { kind: "a" } & { kind: "b" }) => void = onInvoice;
