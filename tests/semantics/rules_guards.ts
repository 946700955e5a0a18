// @strict: true
// The rules of src/checker/narrowing/type_guards.rs.
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
class Animal { name = "" }
class Dog extends Animal { breed = "" }
class Puppy extends Dog { weeks = 0 }
class Car { wheels = 4 }
class Boat { sails = 1 }
class Twin { name = ""; breed = "" }
declare function is<T>(value: unknown): value is T;

// Of two related members, the narrower stands for both. Only a member that passes unchanged is ruled out by a failure.
function pairs(value: Animal | Car | string, other: Puppy | Car) {
  if (is<Dog | Car | number>(value)) { const yes: Same<typeof value, Dog | Car> = true; }
  else { const no: Same<typeof value, Animal | string> = true; }
  if (is<Dog>(other)) { const yes: Same<typeof other, Puppy> = true; }
  else { const no: Same<typeof other, Car> = true; }
}
// Where each is within the other, the value keeps its own type, unless the tested one can also be written to.
function ties(loose: { run(value: string): void } | 1, frozen: { readonly a: 1 } | 1, open: { a: 1 } | 1) {
  if (is<{ run(value: "a"): void }>(loose)) loose.run("b");
  if (is<{ a: 1 }>(frozen)) { const yes: Same<typeof frozen, { a: 1 }> = true; }
  if (is<{ readonly a: 1 }>(open)) { const yes: Same<typeof open, { a: 1 }> = true; }
}
// `any` and `unknown` become the tested type, but `any` does not become `Object` or `Function`.
function tops(anything: any, something: unknown) {
  if (is<Dog>(anything)) { const yes: Same<typeof anything, Dog> = true; }
  if (is<Function>(anything)) { const yes: Same<typeof anything, any> = true; }
  if (anything instanceof Object) { const yes: Same<typeof anything, any> = true; }
  if (is<Function>(something)) { const yes: Same<typeof something, Function> = true; }
  if (!is<null | undefined>(something)) { const no: {} = something; }
}
// A type parameter is refined by a tested member that no other member is related to.
function generic<T extends Animal>(alone: T | Car, beside: T | Puppy) {
  if (is<Dog>(alone)) { const yes: Same<typeof alone, T & Dog> = true; }
  if (is<Dog>(beside)) { const yes: Same<typeof beside, Puppy> = true; }
}
// With no related pair, the whole types are compared by assignability, and then intersected.
function apart(own: { a: any }, tested: { a: string }, car: Car, either: Car | Boat) {
  if (is<{ a: string; b?: 1 }>(own)) { const yes: Same<typeof own, { a: string; b?: 1 }> = true; }
  if (is<{ a: string; b?: 1 }>(tested)) { const yes: Same<typeof tested, { a: string; b?: 1 }> = true; }
  if (is<Dog>(car)) { const yes: Same<typeof car, Car & Dog> = true; }
  if (is<Dog>(either)) { const yes: Same<typeof either, (Car & Dog) | (Boat & Dog)> = true; }
}
function assignable(own: { a: any; c: 1 }, tested: { a: string }) {
  if (is<{ a: string }>(own)) { const yes: Same<typeof own, { a: any; c: 1 }> = true; }
  else { const no: never = own; }
  if (is<{ a: any; c: 1 }>(tested)) { const yes: Same<typeof tested, { a: any; c: 1 }> = true; }
}

// A large union gives the same answers, members with no tag or with several included.
type Tagged<K> = K extends string ? { kind: K } : never;
type Letter = Tagged<"a" | "b" | "c" | "d" | "e" | "f" | "g" | "h" | "i" | "j" | "k" | "l">;
function large(value: Letter | { kind: "y" | "z" } | Animal) {
  if (is<{ kind: "a" | "b" }>(value)) { const yes: Same<typeof value, Tagged<"a" | "b">> = true; }
  if (is<{ kind: "z" } | Dog>(value)) { const yes: Same<typeof value, { kind: "z" } | Dog> = true; }
  if (is<{ kind: "c"; extra: 1 }>(value)) { const yes: 1 = value.extra; }
  if (!is<{ kind: string }>(value)) { const no: Same<typeof value, Animal> = true; }
}

// `instanceof` goes by ancestry. A failure says something only of one class.
declare const someClass: typeof Dog | typeof Car, maker: new () => Boat, callback: Function;
declare const custom: { [Symbol.hasInstance](value: unknown): value is Car };
function classes(value: Twin | Puppy | Car | Boat) {
  if (value instanceof Dog) { const yes: Same<typeof value, Puppy> = true; }
  if (value instanceof someClass) { const yes: Same<typeof value, Puppy | Car> = true; }
  else { const no: Same<typeof value, Twin | Puppy | Car | Boat> = true; }
  if (value instanceof maker) { const yes: Same<typeof value, Boat> = true; }
  if (!(value instanceof callback)) { const no: Same<typeof value, Twin | Puppy | Car | Boat> = true; }
  if (value instanceof custom) { const yes: Same<typeof value, Car> = true; }
  else { const no: Same<typeof value, Twin | Puppy | Boat> = true; }
}
// `constructor` names one class, and not its subclasses or look-alikes.
function constructors(value: Dog | Puppy | Twin, list: number[] | string) {
  if (value.constructor === Dog) { const yes: Same<typeof value, Dog> = true; }
  if (list.constructor === Array) { const yes: Same<typeof list, number[]> = true; }
}

// The flag changes which side is the narrower.
function listeners(value: ((pet: Dog) => void) | string, animal: Animal) {
  if (!is<(pet: Animal) => void>(value)) { const text: string = value; } // finding: function-bivariance TS2322
}
const control: Same<Dog, Animal> = true; // standing
