// @strict: true
// The rules of src/checker/relation: plan.rs, properties.rs and type_arguments.rs.
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
class Animal { name = "" }
class Dog extends Animal { breed = "" }
declare const animal: Animal, dog: Dog, flag: boolean;

// Flags decide.
const anything: unknown = dog;
const text: string = dog; // standing
const literal: "a" | "b" = "c"; // standing
function bounded<T extends Animal>(value: T): Animal { return value; }

// A value that is always there meets the rules for the one present member.
declare const sized: { size: number };
const weak: { name?: string } | undefined = sized; // standing
const excess: { name: string } | null = { name: "", size: 1 }; // standing
declare const maybe: Dog | undefined;
const absent: Animal = maybe; // standing
const kept: Animal | undefined = maybe;

// One member of an intersection is not asked about excess properties. The whole is.
const both: { a: number } & { b: number } = { a: 1, b: 2 };
const more: { a: number } & { b: number } = { a: 1, b: 2, c: 3 }; // standing

// A pair that comes back is assumed to fit, and so is one that expands without end.
interface Left { next: Left }
interface Right { next: Right }
declare const left: Left;
const right: Right = left;
interface DeepA<T> { next: DeepA<T[]> }
interface DeepB<T> { next: DeepB<T[]> }
declare const deep: DeepA<1>;
const deeper: DeepB<2> = deep;

// An optional discriminant is shared out among the members of a union.
declare const unsure: { size?: number };
const shared: { size?: undefined } | { size: number } = unsure;

// Properties: presence and visibility.
declare const optional: { name?: string };
const required: { name: string | undefined } = optional; // standing
class Vault { private key = 1 }
class Safe { private key = 1 }
const safe: Safe = new Vault(); // standing
class Base { protected id = 1 }
class Derived extends Base { protected override id = 2 }
const base: Base = new Derived();
const open: { id: number } = new Base(); // standing

// Type arguments, by each variance.
interface Tag<T> { id: string }
interface Box<T> { value: T }
interface Handler<T> { on(value: T): void }
interface Input<in T> { on: (value: T) => void }
interface Cell<in out T> { value: T }
declare const tag: Tag<1>, dogs: Box<Dog>, animals: Box<Animal>, handler: Handler<Dog>, input: Input<Dog>, cell: Cell<Dog>;
const retagged: Tag<2> = tag;
const up: Box<Animal> = dogs;
const down: Box<Dog> = animals; // standing
const either: Handler<Animal> = handler; // finding: method-bivariance TS2322
const neither: Handler<string> = handler; // standing
const wider: Input<Animal> = input; // standing
const loosened: Cell<Animal> = cell; // standing

// The members get the last word where the arguments cannot show the answer.
type Get<T> = () => T;
declare const getText: Get<string>;
const getNothing: Get<void> = getText;
type Filled<T> = { [K in keyof T]-?: T[K] };
declare const filled: Filled<{ a?: 1 }>, empty: Filled<{}>;
const stillFilled: Filled<{ a: 1 }> = filled;
const notFilled: Filled<{ a?: 1 }> = empty; // standing

// A key that is an enum's member overlaps no plain name, so the literal is not matched to that side of the union.
enum Visit { Field = "Field", Spread = "Spread" }
type Visitor<Key extends string> = { id: 1 } | { [K in Key]?: (node: string | number) => void };
const byEnumKey: Visitor<Visit> = { // finding: function-bivariance TS2322
  Field: (node: string) => {},
};
const byPlainKey: Visitor<"Field" | "Spread"> = {
  Field: (node: string) => {}, // finding: function-bivariance TS2322
};

// Of the overloads with the fewest errors, the last is reported.
declare function unlisten(keys: { down: (key: unknown) => void; up: (key: unknown) => void }): void;
declare function unlisten(keys: string): void;
declare function unlisten(keys: { type?: string }): void;
unlisten({
  down: (key: string) => {}, // finding: function-bivariance TS2769
  up: (key: string) => {},
});
