// @strict: true
// A cycle of generic types gives the compiler an answer that may depend on where it is entered.
export {};

type Template<Props> = string | ((props: Props) => void);
interface Boxed<T> { boxed: T }

// Wherever this one is entered, the way back is assumed to fit.
interface Cell<Row, T> { column: Boxed<Column<Row, T>> }
interface Column<Row, T> { read: () => T; draw: Template<Cell<Row, T>> }
declare const name: Cell<1, string>;
const anything: Cell<1, unknown> = name;

// `Field` has a `T` of its own, which counts against `Rule` by one way in and not by the other.
interface Field<Row, T> { read: () => T; rule: () => Rule<Row, T> }
interface Rule<Row, T> { check: Template<Field<Row, T>> }
declare const title: Field<1, string>, isShort: Rule<1, string>;
const whatever: Field<1, unknown> = title;
const lenient: Rule<1, unknown> = isShort; // undecided
