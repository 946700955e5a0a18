// A type parameter has to be covariant within the type arguments of a supertype.
export {};

declare class Holder<T> { readonly held: T }
interface Marked<T> { readonly mark?: T }
interface Sink<T> { put(value: T): void }
type Callback<T> = (value: T) => void;
type HoldsCallback<T> = Marked<Callback<T>>;
type Flipped<T> = Marked<(value: T) => void>;

class Relay<X> extends Holder<(value: X) => void> {} // finding: non-covariant-supertype
class Both<X> extends Holder<(value: X) => X> {} // finding: non-covariant-supertype
class Implements<X> implements Marked<(value: X) => void> {} // finding: non-covariant-supertype
interface Extends<X> extends Marked<(value: X) => void> {} // finding: non-covariant-supertype
interface ByAlias<X> extends Marked<Callback<X>> {} // finding: non-covariant-supertype
interface AliasAsSupertype<X> extends HoldsCallback<X> {} // finding: non-covariant-supertype
interface ByMethod<X> extends Marked<Sink<X>> {} // finding: non-covariant-supertype
interface Nested<X> extends Marked<Promise<Sink<X>[]>> {} // finding: non-covariant-supertype
interface Second<A, X> extends Marked<[A, Callback<X>]> {} // finding: non-covariant-supertype

class Plain<X> extends Holder<X> {}
class Listed<X> extends Holder<X[]> {}
class Twice<X> extends Holder<(take: (value: X) => void) => void> {}
class Unrelated<X> extends Holder<(value: string) => void> {}
interface OfSink<X> extends Sink<X> {}
interface FlippedBack<X> extends Flipped<Callback<X>> {}
interface Library<X> extends Marked<Set<X>> {}
