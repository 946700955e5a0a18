// @strict: true
// The rules of src/checker/inference/trail.rs.
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

// A walk through a recursive type ends, and finds what lies on the way round.
interface Chain<T> { next: Chain<T>; value: T }
interface Texts { next: Texts; value: string }
declare function valueOf<T>(chain: Chain<T>): T;
declare const texts: Texts;
const text = valueOf(texts);
const round: Same<typeof text, string> = true;

// Where both sides grow, it ends at the second instance: the `value` there would give `number[]` for `T[]`.
interface Deep<T> { deeper: Deep<T[]>; value: T }
interface Nest<T> { deeper: Nest<T[]>; value: T }
declare function depth<T>(deep: Deep<T>): T;
declare const nest: Nest<number>;
const shallow = depth(nest);
const growing: Same<typeof shallow, number> = true;

// What stands only in the second instance is not found.
interface Swap<A, B> { swapped: Swap<B[], A>; first: A }
interface Trade<A, B> { swapped: Trade<B[], A>; first: A }
type Second<S> = S extends Swap<any, infer B> ? B : "no fit";
const hidden: Same<Second<Trade<1, 2>>, unknown> = true;

// One side alone may grow.
interface Grown<T> { deeper: Grown<T[]>; value: T }
declare function third<T>(deep: { deeper: { deeper: { value: T } } }): T;
declare const grown: Grown<number>;
const found = third(grown);
const oneSide: Same<typeof found, number[][]> = true;

// Nesting that is written out leads to older types, and is followed to its end.
interface Box<T> { inner: T }
interface Crate<T> { inner: T }
declare function unpack<T>(box: Box<Box<Box<T>>>): T;
declare const crates: Crate<Crate<Crate<string>>>;
const unpacked = unpack(crates);
const written: Same<typeof unpacked, string> = true;

// A pair that comes again counts as it did the first time: `Crate<string>` is taken, and only `number` is left for `U`.
declare function twice<T, U>(pair: { one: Box<T>; other: Box<T> | U }): [T, U];
declare const pair: { one: Crate<string>; other: Crate<string> | number };
const shared = twice(pair);
const again: Same<typeof shared, [string, number]> = true;

// A pair that is still being walked may or may not take a member, so the bare parameter is offered all of them.
interface Tree<T, U> { child: Tree<T, U> | U; leaf: T }
interface Bush { child: Bush | number; leaf: string }
declare function climb<T, U>(tree: Tree<T, U>): U;
declare const bush: Bush;
const rest = climb(bush);
const cyclic: Same<typeof rest, Bush | number> = true;
const control: Same<typeof rest, number> = true; // standing
