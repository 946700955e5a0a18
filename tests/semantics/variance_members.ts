// @strict: true
// The variance that each kind of member gives.
export {};

interface Unused<T> { size: number } // variance: T loose=independent strict=independent methods=independent
interface Property<T> { value: T } // variance: T loose=covariant strict=covariant methods=covariant
interface Optional<T> { readonly value?: T } // variance: T loose=covariant strict=covariant methods=covariant
interface Returned<T> { read(): T } // variance: T loose=covariant strict=covariant methods=covariant
interface Method<T> { write(value: T): void } // variance: T loose=bivariant strict=bivariant methods=contravariant
interface Callback<T> { write: (value: T) => void } // variance: T loose=bivariant strict=contravariant methods=contravariant
interface ReadAndWrite<T> { read(): T; write(value: T): void } // variance: T loose=covariant strict=covariant methods=invariant
interface Transform<T> { apply: (value: T) => T } // variance: T loose=covariant strict=invariant methods=invariant
interface Callable<T> { (value: T): void } // variance: T loose=bivariant strict=contravariant methods=contravariant
interface Constructable<T> { new (value: T): object } // variance: T loose=bivariant strict=contravariant methods=contravariant
interface Indexed<T> { [key: string]: T } // variance: T loose=covariant strict=covariant methods=covariant
interface Rest<T> { write: (...values: T[]) => void } // variance: T loose=bivariant strict=contravariant methods=contravariant
interface Receiver<T> { run: (this: T) => void } // variance: T loose=bivariant strict=contravariant methods=contravariant
interface Predicate<T> { test: (value: unknown) => value is T } // variance: T loose=covariant strict=covariant methods=covariant
interface Setter<T> { set value(value: T) } // variance: T loose=covariant strict=covariant methods=covariant
interface Split<Read, Write> { get value(): Read; set value(value: Write) } // variance: Read loose=covariant strict=covariant methods=covariant; variance: Write loose=independent strict=independent methods=independent
interface Codec<Wire, Value> { decode: (wire: Wire) => Value } // variance: Wire loose=bivariant strict=contravariant methods=contravariant; variance: Value loose=covariant strict=covariant methods=covariant
interface GenericMethod<T> { map<U>(convert: (value: T) => U): U } // variance: T loose=covariant strict=covariant methods=covariant
interface Bounded<T> { pick<U extends T>(value: U): void } // variance: T loose=independent strict=independent methods=independent

// Positions compose.
interface Subscribe<T> { subscribe(next: (value: T) => void): void } // variance: T loose=covariant strict=covariant methods=covariant
interface Supply<T> { supply(make: () => T): void } // variance: T loose=bivariant strict=bivariant methods=contravariant
interface Twice<T> { run: (sink: Callback<T>) => void } // variance: T loose=bivariant strict=covariant methods=covariant
interface TwiceByMethod<T> { run(sink: Method<T>): void } // variance: T loose=bivariant strict=bivariant methods=covariant
interface Thrice<T> { run: (twice: Twice<T>) => void } // variance: T loose=bivariant strict=contravariant methods=contravariant
interface OfUnused<T> { run: (unused: Unused<T>) => void } // variance: T loose=independent strict=independent methods=independent
interface Inherits<T> extends Returned<T>, Callback<T> {} // variance: T loose=covariant strict=invariant methods=invariant

class PrivateField<T> { private write?: (value: T) => void } // variance: T loose=bivariant strict=contravariant methods=contravariant
class HashField<T> { #value?: T } // variance: T loose=covariant strict=covariant methods=covariant
class PrivateMethod<T> { private write(value: T) {} } // variance: T loose=bivariant strict=bivariant methods=contravariant
class ConstructorOnly<T> { constructor(value: T) {} } // variance: T loose=independent strict=independent methods=independent
class ParameterProperty<T> { constructor(readonly value: T) {} } // variance: T loose=covariant strict=covariant methods=covariant
class ArrowField<T> { write = (value: T) => {} } // variance: T loose=bivariant strict=contravariant methods=contravariant
class InferredResult<T> { // variance: T loose=covariant strict=covariant methods=covariant
  list(make: any) { return [make as T]; }
}
abstract class Abstract<T> { abstract write(value: T): void } // variance: T loose=bivariant strict=bivariant methods=contravariant

// A parameter's own annotation is set aside, but those of the types that it uses count.
interface Fixed<in out T> { read(): T } // variance: T loose=covariant strict=covariant methods=covariant
interface Phantom<in T> {} // variance: T loose=independent strict=independent methods=independent
interface Declared<in T> {}
interface UsesDeclared<T> { declared: Declared<T> }
declare const narrow: UsesDeclared<"a">;
const wide: UsesDeclared<string> = narrow; // standing

namespace Inner {
  export interface Nested<T> { write: (value: T) => void } // variance: T loose=bivariant strict=contravariant methods=contravariant
}
function scope<Outer>() {
  interface Local<T> { pair: [Outer, T] } // variance: T loose=covariant strict=covariant methods=covariant
}
