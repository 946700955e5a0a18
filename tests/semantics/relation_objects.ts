// @strict: true
// Relating object types, arrays and tuples.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
type OnInvoice = (invoice: Invoice) => void;

declare const narrow: { hook: OnInvoice; size: number };
const property: { hook: OnDoc } = narrow; // finding: function-bivariance TS2322
const optional: { hook?: OnDoc } = narrow; // finding: function-bivariance TS2322
const frozen: { readonly hook: OnDoc } = narrow; // finding: function-bivariance TS2322
const unread: { size: number } = narrow;
const missing: { hook: OnDoc; name: string } = narrow; // standing

// A parameter is too narrow when the target's is a proper supertype of it.
type Takes<T> = { run: (value: T) => void };
declare function takes<T>(): { run: (value: T) => void };
const extraOptional: Takes<Doc> = takes<Doc & { note?: string }>();
const requiredNow: Takes<{ id?: string }> = takes<Doc>(); // finding: function-bivariance TS2322
const readonlyProperty: Takes<Readonly<Doc>> = takes<Doc>();
const readonlyList: Takes<readonly Doc[]> = takes<Doc[]>(); // finding: function-bivariance TS2322
const listToTuple: Takes<Doc[]> = takes<[Doc]>(); // finding: function-bivariance TS2322
const optionalElement: Takes<[Doc, Doc?]> = takes<[Doc, Doc]>(); // finding: function-bivariance TS2322
const restElement: Takes<[Doc, ...Doc[]]> = takes<Doc[]>();
const anyObject: Takes<object> = takes<Doc>(); // finding: function-bivariance TS2322
const emptyObject: Takes<{}> = takes<string>(); // finding: function-bivariance TS2322
const apparent: Takes<string> = takes<{ length: number }>();
const anyFunction: Takes<Function> = takes<OnDoc>(); // finding: function-bivariance TS2322

// Private and protected members make a class nominal.
class Account { private secret = 1; id = "" }
class Guarded { protected secret = 1; id = "" }
class Hashed { #secret = 1; id = "" }
class Open { id = "" }
class Savings extends Account {}
class Lookalike { private secret = 1; id = "" }
const toPrivate: Takes<Doc> = takes<Account>(); // finding: function-bivariance TS2322
const toProtected: Takes<Doc> = takes<Guarded>(); // finding: function-bivariance TS2322
const toHashed: Takes<Doc> = takes<Hashed>(); // finding: function-bivariance TS2322
const toOpen: Takes<Doc> = takes<Open>();
const toSubclass: Takes<Account> = takes<Savings>();
const toLookalike: Takes<Account> = takes<Lookalike>(); // standing

// A type with only optional properties refuses one that shares none of them.
const weakShared: Takes<{ id: string; note?: string }> = takes<{ note?: string }>();
const weakDisjoint: Takes<Doc> = takes<{ note?: string }>(); // standing
const weakReverse: Takes<{ note?: string }> = takes<{ size?: number; id: string; note: string }>(); // finding: function-bivariance TS2322

// An object literal type has an implicit index signature; an interface has none.
declare const byName: { [name: string]: OnInvoice };
declare const byPosition: { [position: number]: OnInvoice };
declare const literal: { hook: OnInvoice };
const index: { [name: string]: OnDoc } = byName; // finding: function-bivariance TS2322
const numberIndex: { [position: number]: OnDoc } = byName; // finding: function-bivariance TS2322
const implicit: { [name: string]: OnDoc } = literal; // finding: function-bivariance TS2322
const otherKeys: { [position: number]: OnDoc } = literal;
const patternKeys: { [name: `ho${string}`]: OnDoc } = literal; // finding: function-bivariance TS2322
const otherPattern: { [name: `on${string}`]: OnDoc } = literal;

declare const pair: [OnDoc, OnInvoice];
const asList: OnDoc[] = pair; // finding: function-bivariance TS2322
const asPair: [OnInvoice, OnInvoice] = pair;
const withRest: [OnDoc, ...OnDoc[]] = pair; // finding: function-bivariance TS2322

// Recursive types are assumed to fit while they are being compared.
interface DocChain { next?: DocChain; hook: OnDoc }
interface InvoiceChain { next?: InvoiceChain; hook: OnInvoice }
declare const docChain: DocChain;
declare const invoiceChain: InvoiceChain;
const chainDown: InvoiceChain = docChain;
const chainUp: DocChain = invoiceChain; // finding: function-bivariance TS2322

// So are types that grow without end, once they are nested deeply enough.
interface Growing<T> { deeper: Growing<T[]>; hook: OnDoc; value: T }
interface AlsoGrowing<T> { deeper: AlsoGrowing<T[]>; hook: OnInvoice; value: T }
declare const growing: Growing<Doc>;
declare const alsoGrowing: AlsoGrowing<Doc>;
const growsDown: AlsoGrowing<Doc> = growing;
const growsUp: Growing<Doc> = alsoGrowing; // finding: function-bivariance TS2322
