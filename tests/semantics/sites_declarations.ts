// @strict: true
// Constraints, defaults, overloads, type predicates and `in`/`out` annotations.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
type OnInvoice = (invoice: Invoice) => void;
declare function onDoc(doc: Doc): void;
declare function onInvoice(invoice: Invoice): void;

type Listeners<L extends OnDoc> = L[];
interface Slot<L extends OnDoc> { listener: L }
class Inbox<L extends OnDoc> { listener?: L }
declare function register<L extends OnDoc>(): void;

type Narrow = Listeners<OnInvoice>; // finding: function-bivariance TS2344
type Wide = Listeners<(value: unknown) => void>;
declare const slot: Slot<OnInvoice>; // finding: function-bivariance TS2344
function nested(slots: Promise<Slot<OnInvoice>[]>) {} // finding: function-bivariance TS2344
interface BillingSlot extends Slot<OnInvoice> {} // finding: function-bivariance TS2344
class BillingInbox extends Inbox<OnInvoice> {} // finding: function-bivariance TS2344
register<OnInvoice>(); // finding: function-bivariance TS2344
register<OnDoc>();
new Inbox<OnInvoice>(); // finding: function-bivariance TS2344

type Forwarded<L extends OnInvoice> = Listeners<L>; // finding: function-bivariance TS2344
type Guarded<L extends OnInvoice> = L extends OnDoc ? Listeners<L> : never;
type Pair<T, L extends (value: T) => void> = [T, L];
type Mismatched = Pair<Doc, OnInvoice>; // finding: function-bivariance TS2344
type Matched = Pair<Invoice, OnDoc>;

type Defaulted<L extends OnDoc = OnInvoice> = L; // finding: function-bivariance TS2344
type WideDefault<L extends OnInvoice = OnDoc> = L;

// An overload's return type must be related to the implementation's in one direction or the other.
function oneWay(): OnDoc;
function oneWay(): OnInvoice { return onInvoice; }
function neitherWay(): { first: OnDoc; second: OnInvoice }; // finding: function-bivariance TS2394
function neitherWay(): { first: OnInvoice; second: OnDoc } { return { first: onDoc, second: onDoc }; }

// Parameters of overloaded functions follow the flag.
function narrowBody(doc: Doc): void; // finding: function-bivariance TS2394
function narrowBody(invoice: Invoice) {}
function wideBody(invoice: Invoice): void;
function wideBody(doc: Doc) {}

declare function isNarrow(listener: OnDoc): listener is OnInvoice; // finding: function-bivariance TS2677
declare function isWide(listener: OnInvoice): listener is OnDoc;
declare function assertNarrow(listener: OnDoc): asserts listener is OnInvoice; // finding: function-bivariance TS2677

interface Producer<out T> { take: (value: T) => void } // finding: function-bivariance TS2636
interface Consumer<in T> { take: (value: T) => void }
interface Both<in out T> { take: (value: T) => void }
type Stream<in T> = { run: (next: { take: (value: T) => void }) => void }; // finding: function-bivariance TS2636
interface Wrong<in T> { value: T } // standing
