// @strict: true
// Guards and unions in short. `rules_guards.ts` and `rules_subtypes.ts` have the finer points.
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
class Animal { name = "" }
class Dog extends Animal { breed = "" }
declare const animal: Animal, dog: Dog, flag: boolean;

class Puppy extends Dog { weeks = 0 }
class Car { wheels = 4 }
class Twin { name = ""; breed = "" }
declare function isDog(value: unknown): value is Dog;
declare function isMutable(value: unknown): value is { a: 1 };

function members(value: Animal | Puppy | Car) {
  if (isDog(value)) { const kept: Dog = value; } else { const rest: Same<typeof value, Animal | Car> = true; }
}
function generic<T extends Animal>(value: T) {
  if (isDog(value)) { const both: T & Dog = value; }
}
function unrelated(value: Car) {
  if (isDog(value)) { const both: Same<typeof value, Car & Dog> = true; }
}
function stricter(value: { readonly a: 1 } | string) {
  if (isMutable(value)) { const chosen: Same<typeof value, { a: 1 }> = true; }
}
// `instanceof` goes by what a class extends, and a predicate by its members.
function byClass(value: Twin | Puppy) {
  if (!(value instanceof Dog)) { const twin: Same<typeof value, Twin> = true; }
  if (!isDog(value)) { const none: never = value; }
}
function lists(value: readonly number[] | number) {
  if (!(value instanceof Array)) { const alone: number = value; }
}

// A written union drops literals, and an inferred one subtypes too.
const literals: [Same<"a" | string, string>, Same<1 | number, number>, Same<"id-1" | `id-${string}`, `id-${string}`>] = [true, true, true];
const tops: [Same<Dog | unknown, unknown>, Same<unknown | any, any>, Same<Dog | never, Dog>] = [true, true, true];
const written: Same<Dog | Animal, Animal> = true; // standing
const inferred = flag ? dog : animal, twins = flag ? dog : new Twin();
const subtypes: [Same<typeof inferred, Animal>, Same<typeof twins, Dog | Twin>] = [true, true];
declare const nothing: void, empty: {};
const voided = flag ? nothing : undefined, absorbed = flag ? empty : 1;
const absorbing: [Same<typeof voided, void>, Same<typeof absorbed, {}>] = [true, true];
function covered<T extends Dog | Car>(value: T, car: Car) {
  const all = flag ? value : flag ? dog : car;
  const withoutParameter: Same<typeof all, Dog | Car> = true;
}
