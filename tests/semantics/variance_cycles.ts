// @strict: true
// The variance of types that refer to themselves and to each other.
export {};

interface List<T> { head: T; tail?: List<T> } // variance: T loose=covariant strict=covariant methods=covariant
interface OnlyItself<T> { next: OnlyItself<T> } // variance: T loose=independent strict=independent methods=independent
interface SinkChain<T> { take: (value: T) => void; next: SinkChain<T> } // variance: T loose=bivariant strict=contravariant methods=contravariant
interface Growing<T> { value: T; deeper: Growing<T[]> } // variance: T loose=covariant strict=covariant methods=covariant
interface Flipping<T> { value: T; merge: (other: Flipping<T>) => void } // variance: T loose=covariant strict=invariant methods=invariant
interface FlippingMethod<T> { value: T; merge(other: FlippingMethod<T>): void } // variance: T loose=covariant strict=covariant methods=invariant
interface Swapping<A, B> { first: A; swapped: Swapping<B, A> } // variance: A loose=covariant strict=covariant methods=covariant; variance: B loose=covariant strict=covariant methods=covariant
interface Monad<T> { bind<U>(next: (value: T) => Monad<U>): Monad<U> } // variance: T loose=covariant strict=covariant methods=covariant

interface Ping<T> { pong: Pong<T> } // variance: T loose=bivariant strict=contravariant methods=contravariant
interface Pong<T> { ping: Ping<T>; take: (value: T) => void } // variance: T loose=bivariant strict=contravariant methods=contravariant

// Each link of this ring adds one direction, and all links get both.
interface Reads<T> { value: T; next: Passes<T> } // variance: T loose=covariant strict=covariant methods=invariant
interface Passes<T> { next: Writes<T> } // variance: T loose=covariant strict=covariant methods=invariant
interface Writes<T> { take(value: T): void; next: Reads<T> } // variance: T loose=covariant strict=covariant methods=invariant
interface OutsideRing<T> { ring: Passes<T> } // variance: T loose=covariant strict=covariant methods=invariant

type Json<T> = T | Json<T>[] | { [key: string]: Json<T> }; // variance: T loose=covariant strict=covariant methods=covariant
type Reducer<State> = (state: State) => Reducer<State>; // variance: State loose=bivariant strict=contravariant methods=contravariant

class Tree<T> { // variance: T loose=covariant strict=covariant methods=covariant
  children: Tree<T>[] = [];
  constructor(readonly value: T) {}
  visit(visitor: Visitor<T>) {}
}
interface Visitor<T> { enter(tree: Tree<T>): void } // variance: T loose=bivariant strict=bivariant methods=contravariant

declare const ping: Ping<"a">;
declare const passes: Passes<"a">;
declare const list: List<"a">;
const widePing: Ping<string> = ping; // finding: function-bivariance TS2322
const widePasses: Passes<string> = passes; // finding: method-bivariance TS2322
const wideList: List<string> = list;
