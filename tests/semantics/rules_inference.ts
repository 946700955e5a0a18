// @strict: true
// The rules of src/checker/inference: rank.rs, matching.rs and composites.rs.
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
class Animal { name = "" }
class Dog extends Animal { breed = "" }
declare const animal: Animal, dog: Dog, flag: boolean;

// An argument outranks the expected result, and that outranks a key.
declare function same<T>(value: T): T;
declare function pair<T>(value: T): [T, (value: T) => void];
const [fromArgument]: [Animal, unknown] = pair(dog);
declare function byKey<T>(key: keyof T, value?: T): T;
const onlyKey = byKey("name"), withValue = byKey("name", dog);
const keys: [Same<keyof typeof onlyKey, "name">, Same<typeof withValue, Dog>] = [true, true];
const expected: Dog = byKey("name");

// A direct candidate outranks one that was worked out, and one that was left over.
type Boxed<T> = { [K in keyof T]: { value: T[K] } };
declare function unbox<T>(boxed: Boxed<T>, plain?: T): T;
declare const exact: { a: number; b: string };
const reversed = unbox({ a: { value: 1 } }), direct = unbox({ a: { value: 1 }, b: { value: "" } }, exact);
const mapped: [Same<typeof reversed, { a: number }>, Same<typeof direct, typeof exact>] = [true, true];
declare function orPromise<T>(value: T | Promise<T>): T;
declare const promise: Promise<Dog>;
const unwrapped = orPromise(promise);
const leftover: Same<typeof unwrapped, Dog> = true;

// Members that both sides have are paired off, and the rest goes to the bare parameter.
declare function present<T>(value: T | undefined): T;
declare function orText<T>(value: T | string): T;
declare function split<T, U>(value: Promise<T> | U): [T, U];
declare function branded<T>(value: T & { brand: 1 }): T;
declare const maybe: Dog | undefined, text: string, mixed: Promise<Dog> | number, marked: Dog & { brand: 1 };
const a = present(maybe), b = orText(text), c = split(mixed), d = branded(marked);
const shared: [Same<typeof a, Dog>, Same<typeof b, string>, Same<typeof c, [Dog, number]>, Same<typeof d, Dog>] = [true, true, true, true];

// The same operator on both sides, and the members that a primitive has.
declare function ownerOf<T>(key: keyof T): T;
declare function valueOf<T, K extends keyof T>(value: T[K]): [T, K];
function generic<O, P extends keyof O>(key: keyof O, value: O[P]) {
  const owner: O = ownerOf(key);
  const parts: [O, P] = valueOf(value);
}
declare function lengthOf<T>(value: { length: T }): T;
const length = lengthOf("abc");
const apparent: Same<typeof length, number> = true;

// Keys and results are combined. Arguments are not.
declare function keysOf<K extends string>(one: Record<K, 1>): K;
const combined = keysOf({ a: 1, b: 1 });
const union: Same<typeof combined, "a" | "b"> = true;
declare function two<T>(one: T, other: T): T;
two(dog, "text"); // standing

// A literal that spreads `never` is an error, and its type is `any`.
declare const absent: never;
// @ts-expect-error
const spreadOfNever = { ...absent };
export const stillNever: never = spreadOfNever; // standing

// Among overloads, a generic one is tried twice. By the second try `text` is a `string`, which is a candidate.
declare function retouch<T>(first: T, change: (value: T) => T): T;
declare function retouch(): void;
retouch("", (text) => null); // finding: function-bivariance TS2322

// A `this` parameter with no annotation takes its type from the context.
export function relay<This>(run: (this: This) => void): (this: This | null) => void {
  return function (this) {
    const own: This = this; // standing
  };
}

// The rest parameter of a function that is called at once lists its arguments.
((...sizes) => sizes.map((size: 1) => size))(1, 2); // finding: function-bivariance TS2345
