// @strict: true
// The rules of src/checker/inference/choice.rs. `Sink` is contravariant in every mode.
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
class Animal { name = "" }
class Dog extends Animal { breed = "" }
class Cat extends Animal { lives = 9 }
interface Sink<in T> { put(value: T): void }
declare const animal: Animal, dog: Dog, cat: Cat, anything: any, nothing: never;
declare const animals: Sink<Animal>, dogs: Sink<Dog>, things: Sink<unknown>;

// The values come first, if a consumer takes them.
declare function feed<T>(value: T, sink: Sink<T>): T;
const fed = feed(dog, animals);
const byValue: Same<typeof fed, Dog> = true;

// `any` and `never` tell nothing, so the consumer decides.
const fromAny = feed(anything, dogs), fromNever = feed(nothing, dogs);
const uninformative: [Same<typeof fromAny, Dog>, Same<typeof fromNever, Dog>] = [true, true];

// So it does where the values have no supertype among them, or where `U extends T` has another value.
declare function feedTwo<T>(one: T, other: T, sink: Sink<T>): T;
declare function feedBelow<T, U extends T>(one: T, other: U, sink: Sink<T>): T;
const two = feedTwo(dog, cat, animals), below = feedBelow(dog, cat, animals), alike = feedBelow(dog, dog, animals);
const leftOut: [Same<typeof two, Animal>, Same<typeof below, Animal>, Same<typeof alike, Dog>] = [true, true, true];

// Where no consumer takes the value, the value is at fault.
feed(
  animal, // standing
  dogs,
);

// Of several consumers, the narrowest.
declare function join<T>(one: Sink<T>, other: Sink<T>): T;
const joined = join(animals, dogs);
const narrowest: Same<typeof joined, Dog> = true;

// A proposal that the constraint refuses gives way to the next, and the last to the constraint.
declare function feedPet<T extends Animal>(value: T, sink: Sink<T>): T;
declare function pets<T extends Animal>(sink: Sink<T>): T;
const disputed = feedPet(nothing, things), limited = pets(things);
const fallbacks: [Same<typeof disputed, never>, Same<typeof limited, Animal>] = [true, true];

// An expected result is cut down to what the constraint admits.
declare function make<T extends Animal>(use: (made: T) => void): T;
const expected: Dog | string = make((made) => { const part: Same<typeof made, Dog> = true; });

// A constraint sees the parameter itself, and the others.
interface Ordered<T> { next: T }
class Day { next!: Day; day = 0 }
declare function first<T extends Ordered<T>>(value: T): T;
declare function key<T, K extends keyof T>(owner: T): K;
const day = first(new Day()), name = key(animal);
const seen: [Same<typeof day, Day>, Same<typeof name, "name">] = [true, true];

// With no candidate: the default, which sees earlier parameters; then the constraint; then `unknown`.
declare function blank<A, B = A[], C extends Animal = Dog>(value: A): [B, C];
declare function bare<A, B extends Animal>(): [A, B];
const defaults = blank(cat), none = bare();
const absent: [Same<typeof defaults, [Cat[], Dog]>, Same<typeof none, [unknown, Animal]>] = [true, true];

// `infer` unites its values, intersects its consumers, and does not fall back from the first to the second.
type Values<T> = T extends [infer U, infer U] ? U : never;
type Consumers<T> = T extends [Sink<infer U>, Sink<infer U>] ? U : never;
type Both<T> = T extends [infer U, Sink<infer U>] ? U : "neither";
const patterns: [Same<Values<[Dog, Cat]>, Dog | Cat>, Same<Consumers<[Sink<Dog>, Sink<Cat>]>, Dog & Cat>] = [true, true];
const unweighed: [Same<Both<[Dog, Sink<Animal>]>, Dog>, Same<Both<[any, Sink<Dog>]>, any>] = [true, true];
