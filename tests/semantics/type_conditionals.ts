// @strict: true
// Conditional types and `infer`.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
type OnInvoice = (invoice: Invoice) => void;
declare function onInvoice(invoice: Invoice): void;
declare function listen(listener: OnDoc): void;

declare function value<T>(): T;

type ListenerFor<T> = T extends string ? OnInvoice : OnDoc;
listen(value<ListenerFor<"a">>()); // finding: function-bivariance TS2345
listen(value<ListenerFor<1>>());
listen(value<ListenerFor<any>>()); // finding: function-bivariance TS2345
listen(value<ListenerFor<never>>());

// A naked parameter distributes over a union; a wrapped one does not.
type Each<T> = T extends unknown ? (value: T) => void : never;
type Whole<T> = [T] extends [unknown] ? (value: T) => void : never;
const distributed: Each<string | number> = (value: string) => {};
const undistributed: Whole<string | number> = (value: string) => {}; // finding: function-bivariance TS2322

type Item<T> = T extends (infer Inner)[] ? Inner : never;
listen(value<Item<OnInvoice[]>>()); // finding: function-bivariance TS2345
listen(value<Item<OnDoc[]>>());

// Several candidates give a union in covariant positions, and an intersection in parameters.
type Either<T> = T extends { a: infer U; b: infer U } ? U : never;
type Both<T> = T extends { a: (value: infer U) => void; b: (value: infer U) => void } ? U : never;
const union: (value: Either<{ a: Doc; b: Invoice }>) => void = onInvoice; // finding: function-bivariance TS2322
const intersection: (value: Both<{ a: OnDoc; b: OnInvoice }>) => void = onInvoice;

type Head<T> = T extends [infer First extends Doc, ...unknown[]] ? First : Doc;
const constraintMet: (value: Head<[Invoice]>) => void = onInvoice;
const constraintMissed: (value: Head<[string]>) => void = onInvoice; // finding: function-bivariance TS2322

type Last<T> = T extends [infer Only] ? Only : T extends [unknown, ...infer Rest] ? Last<Rest> : never;
listen(value<Last<[OnDoc, OnDoc, OnInvoice]>>()); // finding: function-bivariance TS2345
listen(value<Last<[OnInvoice, OnInvoice, OnDoc]>>());

type At<T, Path> = Path extends `${infer Key}.${infer Rest}` ? At<T[Key & keyof T], Rest> : T[Path & keyof T];
interface Tree { hooks: { narrow: OnInvoice; wide: OnDoc } }
listen(value<At<Tree, "hooks.narrow">>()); // finding: function-bivariance TS2345
listen(value<At<Tree, "hooks.wide">>());

class Inbox { constructor(readonly hook: OnDoc) {} }
const parameter: Parameters<typeof listen>[0] = onInvoice; // finding: function-bivariance TS2322
const result: ReturnType<() => OnDoc> = onInvoice; // finding: function-bivariance TS2322
const constructorParameter: ConstructorParameters<typeof Inbox>[0] = onInvoice; // finding: function-bivariance TS2322
const instance: InstanceType<typeof Inbox>["hook"] = onInvoice; // finding: function-bivariance TS2322
const awaited: Awaited<Promise<Promise<OnDoc>>> = onInvoice; // finding: function-bivariance TS2322
const excluded: (value: Exclude<Invoice | string, string>) => void = onInvoice;

// The flag changes which branch is taken.
type Fits = OnInvoice extends OnDoc ? "yes" : "no";
const fits: Fits = "yes"; // finding: function-bivariance TS2322
type AlwaysFits = OnDoc extends OnInvoice ? "yes" : "no";
const alwaysFits: AlwaysFits = "yes";
