// @strict: true
// Each row of the table of positions.
export {};

// Covariant positions.
interface Returns<T> { get(): T } // variance: T sound=covariant
interface Calls<T> { (): T } // variance: T sound=covariant
interface Constructs<T> { new (): T } // variance: T sound=covariant
interface Holds<T> { readonly value: T } // variance: T sound=covariant
interface Gets<T> { get value(): T } // variance: T sound=covariant
interface Looks<T> { readonly [key: string]: T } // variance: T sound=covariant
interface Guards<T> { has(value: unknown): value is T } // variance: T sound=covariant

// Contravariant positions.
interface Takes<T> { put(value: T): void } // variance: T strict=bivariant sound=contravariant
interface TakesMany<T> { put(...values: T[]): void } // variance: T sound=contravariant
interface CalledWith<T> { (value: T): void } // variance: T sound=contravariant
interface BuiltFrom<T> { new (value: T): object } // variance: T sound=contravariant
interface Sets<T> { set value(value: T) } // variance: T strict=covariant sound=contravariant
interface WriteOnly<T> { get value(): unknown; set value(value: T) } // variance: T sound=contravariant
type Keyed<K extends string> = { readonly [P in K]: number }; // variance: K sound=contravariant
interface Bounds<T> { pick<U extends T>(value: U): void } // variance: T sound=contravariant
interface Keys<T> { readonly key: keyof T } // variance: T sound=contravariant

// Invariant positions.
interface Cell<T> { value: T } // variance: T methods=covariant sound=invariant
interface Accessed<T> { get value(): T; set value(value: T) } // variance: T sound=invariant
interface Table<T> { [key: string]: T } // variance: T methods=covariant sound=invariant
interface Lists<T> { readonly items: T[] } // variance: T methods=covariant sound=invariant
interface Pairs<T> { readonly pair: [T, number] } // variance: T sound=invariant
interface Maps<K, V> { readonly map: Map<K, V> } // variance: K sound=invariant; variance: V sound=invariant
interface HasSet<T> { readonly set: Set<T> } // variance: T sound=invariant
type Tested<T> = { readonly kind: T extends string ? 1 : 2 }; // variance: T sound=invariant
type Dictionary<V> = Record<string, V>; // variance: V sound=invariant

// Library types that can only be read.
interface Reads<T> { readonly a: readonly T[]; readonly b: ReadonlySet<T>; readonly c: readonly [T] } // variance: T sound=covariant
interface ReadsMap<K, V> { readonly map: ReadonlyMap<K, V> } // variance: K sound=covariant; variance: V sound=covariant
interface Awaits<T> { load(): Promise<T>; all(): Iterable<T>; later(): AsyncIterable<T> } // variance: T sound=covariant
interface Resumes<T> { run(): Generator<number, void, T> } // variance: T sound=contravariant
interface Listing<T> extends ReadonlyArray<T> { readonly title: string } // variance: T sound=covariant
interface Growing<T> extends Array<T> {} // variance: T sound=invariant

// Positions compose.
interface Streams<T> { subscribe(next: (value: T) => void): void } // variance: T sound=covariant
interface Feeds<T> { feed(sink: Takes<T>): void } // variance: T sound=covariant
interface Drains<T> { drain(source: Returns<T>): void } // variance: T sound=contravariant
interface Nests<T> { cell(): Cell<T> } // variance: T sound=invariant
interface Frozen<T> { cell(): Readonly<Cell<T>> } // variance: T sound=covariant
type Either<T> = Returns<T> | null; // variance: T sound=covariant
type Both<T> = Returns<T> & Takes<T>; // variance: T sound=invariant
interface Inherits<T> extends Takes<Returns<T>> {} // variance: T sound=contravariant
interface Unused<T> { size: number; other: Unused<T> } // variance: T sound=independent
interface Compares<T> { get(): T; equals(other: this): boolean } // variance: T sound=invariant
class Hides<T> { private value?: T } // variance: T sound=invariant
class Infers<T> { constructor(private readonly value: T) {} get() { return [this.value]; } } // variance: T sound=invariant

// An annotation is set aside on its own parameter. Elsewhere it adds a position and excuses none.
interface Claimed<out T> { value: T } // variance: T sound=invariant
interface UsesClaimed<T> { readonly inner: Claimed<T> } // variance: T sound=invariant
interface Pinned<in out T> { get(): T } // variance: T sound=covariant
interface UsesPinned<T> { readonly inner: Pinned<T> } // variance: T sound=invariant

// Cycles, in either order, and a type that expands without end.
interface Ping<T> { pong(): Pong<T> } // variance: T sound=contravariant
interface Pong<T> { ping(): Ping<T>; put(value: T): void } // variance: T sound=contravariant
interface Flips<T> { get(): T; take(other: Flips<T>): void } // variance: T sound=invariant
type Nest<T> = { readonly value: T; readonly next: Nest<readonly T[]> }; // variance: T sound=covariant

declare function first<T>(items: readonly T[]): void; // variance: T sound=contravariant
declare function fill<T>(items: T[]): void; // variance: T sound=invariant
declare function make<T>(): T; // variance: T sound=covariant
