// @strict: true
// Generic functions as arguments, rest tuples and instantiation expressions.
export {};

interface Doc { id: string }
interface Invoice extends Doc { total: number }
type OnDoc = (doc: Doc) => void;
type OnInvoice = (invoice: Invoice) => void;
declare const doc: Doc;
declare const invoice: Invoice;
declare function onDoc(doc: Doc): void;
declare function onInvoice(invoice: Invoice): void;
declare function listen(listener: OnDoc): void;

declare function same<T>(value: T): T;
declare function listOf<T>(value: T): T[];

// A generic argument is instantiated by the parameter that it is given to.
[doc].map(same).forEach(onInvoice); // finding: function-bivariance TS2345
[invoice].map(same).forEach(onInvoice);

// Its type parameters pass on to a function that the call returns.
declare function compose<A extends unknown[], B, C>(first: (...args: A) => B, second: (value: B) => C): (...args: A) => C;
const listed = compose(same, listOf);
listed(doc).forEach(onInvoice); // finding: function-bivariance TS2345
listed(invoice).forEach(onInvoice);

declare function debounce<Args extends unknown[]>(run: (...args: Args) => void): (...args: Args) => void;
listen(debounce(onInvoice)); // finding: function-bivariance TS2345
listen(debounce(onDoc));
debounce(listen)(onInvoice); // finding: function-bivariance TS2345

declare function later<Args extends unknown[]>(run: (...args: Args) => void, ...args: Args): void;
later(listen, onInvoice); // finding: function-bivariance TS2345
later(listen, onDoc);

declare function partial<Head, Rest extends unknown[]>(run: (head: Head, ...rest: Rest) => void, head: Head): (...rest: Rest) => void;
listen(partial((tag: string, invoice: Invoice) => {}, "tag")); // finding: function-bivariance TS2345
listen(partial((tag: string, doc: Doc) => {}, "tag"));

declare function last<Front extends unknown[], Last>(items: [...Front, Last]): Last;
listen(last([onDoc, onInvoice])); // finding: function-bivariance TS2345
listen(last([onInvoice, onDoc]));

declare function join<A extends unknown[], B extends unknown[]>(a: [...A], b: [...B]): [...A, ...B];
listen(join([onDoc], [onInvoice])[1]); // finding: function-bivariance TS2345
listen(join([onDoc], [onInvoice])[0]);

declare function create<T>(type: new () => T): T;
class Billing { hook = onInvoice }
listen(create(Billing).hook); // finding: function-bivariance TS2345

declare function drop<T>(value: T): void;
listen(drop<Invoice>); // finding: function-bivariance TS2345
listen(drop<Doc>);
listen(drop);
type DropInvoice = typeof drop<Invoice>;
listen(null! as DropInvoice); // finding: function-bivariance TS2345
const DocSet = Set<Doc>;
new DocSet().forEach(onInvoice); // finding: function-bivariance TS2345
declare function register<L extends OnDoc>(listener: L): void;
register<OnInvoice>; // finding: function-bivariance TS2344
