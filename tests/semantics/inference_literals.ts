// @strict: true
// When a literal type is kept, and when it is widened.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
declare function onInvoice(invoice: Invoice): void;

declare function onOpen(state: "open"): void;

// A literal is widened unless the constraint is primitive or the parameter is the whole result.
declare function boxed<T>(value: T): { each(visit: (value: T) => void): void };
declare function boxedText<T extends string>(value: T): { each(visit: (value: T) => void): void };
declare function same<T>(value: T): T;
declare const open: "open";
boxed("open").each(onOpen); // finding: function-bivariance TS2345
boxedText("open").each(onOpen);
boxed(open).each(onOpen);
boxed("open" as const).each(onOpen);
const kept = same("open");
boxedText(kept).each(onOpen);

const constant = "open";
let mutable = "open";
let copied = constant;
let copiedDeclared = open;
boxedText(constant).each(onOpen);
boxedText(mutable).each(onOpen); // finding: function-bivariance TS2345
boxedText(copied).each(onOpen); // finding: function-bivariance TS2345
boxedText(copiedDeclared).each(onOpen);
boxedText({ state: "open" }.state).each(onOpen); // finding: function-bivariance TS2345

// Literals of one primitive form a union.
declare function oneOf<T extends string>(...values: T[]): { each(visit: (value: T) => void): void };
oneOf("open", "closed").each(onOpen); // finding: function-bivariance TS2345
oneOf("open", "closed").each((state: "open" | "closed") => {});

declare function frozen<const T>(value: T): { each(visit: (value: T) => void): void };
frozen({ state: "open" }).each((value: { readonly state: "open" }) => {});
boxed({ state: "open" }).each((value: { readonly state: "open" }) => {}); // finding: function-bivariance TS2345
frozen([1, 2]).each((value: readonly [1, 2]) => {});
boxed([1, 2]).each((value: [1, 2]) => {}); // finding: function-bivariance TS2345

enum Level { Low, High }
boxed(Level.Low).each((level: Level.Low) => {}); // finding: function-bivariance TS2345
boxed(Level.Low).each((level: Level) => {});
boxed(true).each((flag: true) => {}); // finding: function-bivariance TS2345

interface Events { saved: Doc; billed: Invoice }
declare function on<Name extends keyof Events>(name: Name, listener: (event: Events[Name]) => void): void;
on("saved", onInvoice); // finding: function-bivariance TS2345
on("billed", onInvoice);

declare function onChange<Name extends keyof Events>(name: `${Name}Changed`, listener: (event: Events[Name]) => void): void;
onChange("savedChanged", onInvoice); // finding: function-bivariance TS2345
onChange("billedChanged", onInvoice);
