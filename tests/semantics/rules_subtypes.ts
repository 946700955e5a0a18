// @strict: true
// The rules of src/checker/operators/subtypes.rs.
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
class Animal { name = "" }
class Dog extends Animal { breed = "" }
class Puppy extends Dog { weeks = 0 }
class Car { wheels = 4 }
class Twin { name = ""; breed = "" }
declare const animal: Animal, dog: Dog, puppy: Puppy, car: Car, twin: Twin, named: { name: string }, empty: {};

// A subtype gives way, wherever it stands. Between classes that takes `extends`.
const chain = [puppy, animal, car, dog], lookAlikes = [dog, twin], plain = [dog, twin, named];
const chains: [Same<typeof chain, (Animal | Car)[]>, Same<typeof lookAlikes, (Dog | Twin)[]>] = [true, true];
const structural: Same<typeof plain, { name: string }[]> = true;

// A primitive gives way to `{}`, and to no other object type.
declare const text: string, sized: { length: number };
const absorbed = [text, empty], beside = [text, sized];
const primitives: [Same<typeof absorbed, {}[]>, Same<typeof beside, (string | { length: number })[]>] = [true, true];

// Several members together can cover a type parameter.
function generic<T extends Dog | Car>(value: T) {
  const covered = [value, dog, car], partly = [value, dog];
  const both: [Same<typeof covered, (Dog | Car)[]>, Same<typeof partly, (T | Dog)[]>] = [true, true];
}

// What can be written to, and what has an optional property, is the subtype.
declare const writable: { a: 1 }, frozen: { readonly a: 1 }, optional: { a: 1; b?: 2 };
const byWriting = [writable, frozen], byOption = [optional, writable];
const stricter: [Same<typeof byWriting, { readonly a: 1 }[]>, Same<typeof byOption, { a: 1 }[]>] = [true, true];

// Of two that cover each other the senior stays, in whichever order they are listed.
declare const senior: { take(value: string): void };
declare const middle: { take(value: string | number): void };
declare const junior: { take(value: number): void };
const tie = [middle, senior];
tie[0].take(1); // standing
// A senior counts though it gives way itself: only `middle` covers `junior`.
const all = [junior, middle, senior];
all[0].take("text"); // finding: method-bivariance TS2345
// Without it, the other two stay apart.
const ends = [junior, senior];
ends[0].take("text"); // standing

// The flag ends a tie between functions.
declare const wide: (value: string | number) => void;
declare const narrow: (value: string) => void;
[narrow, wide][0](1); // finding: function-bivariance TS2345

// Many members give the same answers, those with no tag or with several included.
type Tagged<K> = K extends string ? { kind: K } : never;
type Rest = Tagged<"c" | "d" | "e" | "f" | "g" | "h" | "i" | "j" | "k" | "l">;
declare const a: { kind: "a" }, b: { kind: "b" }, rest: Rest, longer: { kind: "c"; size: 1 }, either: { kind: "a" | "b" };
declare const anyKind: { kind: string };
const many = [a, b, rest, longer, either, dog, animal], one = [a, b, rest, anyKind];
const large: [Same<typeof many, (Rest | typeof either | Animal)[]>, Same<typeof one, { kind: string }[]>] = [true, true];
