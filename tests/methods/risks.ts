// Each finding is marked with its risk, and each place that a hazard needs with `needs`.
type Take<T> = (value: T) => void;
interface Animal { name: string }
interface Dog extends Animal { bark(): void }
declare function library(text: string): void;

export const unused: Take<string | null> = (word: string) => {}; // harmless
export const guarded: Take<string | null> = (word: string) => { if (word) word.trim(); }; // harmless
export const shared: Take<Animal> = (dog: Dog) => dog.name; // harmless
export const reads: Take<Animal> = (dog: Dog) => dog.bark(); // hazard needs
export const destructures: Take<Animal> = ({ bark }: Dog) => {}; // hazard needs
export const crashes: Take<string | null> = (word: string) => word.length; // hazard needs
export const leaves: Take<string | null> = (word: string) => library(word); // hazard needs
export const rest: (...all: (string | null)[]) => void = (...words: string[]) => words[0].length; // hazard needs
export const defaulted: Take<string | undefined | 1> = (word: string = "") => { if (word !== 1) word.length; }; // harmless
export const aliased: Take<Animal> = (dog: Dog) => { // hazard
  const pet = dog;
  return () => pet.bark(); // needs
};
export const absent: Take<string | null> = library; // unknown

function forwards(dog: Dog): void { greets(dog); forwards(dog); }
function greets(dog: Dog): string { return dog.name; }
function relays(dog: Dog): void { commands(1, dog); }
function commands(times: number, dog: Dog): void { dog.bark(); } // needs
export const passed: Take<Animal> = (dog: Dog) => forwards(dog); // harmless
export const passedFar: Take<Animal> = (dog: Dog) => relays(dog); // hazard

// What a function returns by inference reaches its callers.
function same(dog: Dog) { return dog; }
export const returned: Take<Animal> = (dog: Dog) => same(dog).bark(); // unknown
export const mapped: (value: string | null) => string = (word: string) => word; // hazard needs

export const silenced: Take<Animal> = (dog: Dog) => { // unknown
  // @ts-ignore
  dog.bark();
};

export const worst: (first: Animal, second: Animal) => void = (first: Dog, second: Dog) => second.bark(); // hazard needs

export const exhaustive: (kind: "a" | "b") => number = (kind: "a"): number => { // hazard needs
  switch (kind) { case "a": return 1; }
};

// The body of a generic class is tried with its own type parameters.
interface Options<T> { fallback: T }
interface Eager<T> extends Options<T> { now: true }
class Loader<T> { load<K>(options: Options<T>, key: Options<K>): [T, K] { return [options.fallback, key.fallback]; } }
export class EagerLoader<T> extends Loader<T> {
  load<J>(options: Eager<T>, key: Eager<J>): [T, J] { return [options.fallback, key.fallback]; } // harmless
}
export const loader = (eager: EagerLoader<number>): Loader<number> => eager; // harmless

interface Fetcher { fetch<T>(options: Options<T>): T }
abstract class BaseFetcher implements Fetcher { abstract fetch<U>(options: Options<U>): U }
function fallbackOf<W>(options: Eager<W>): W { return options.fallback; }
class EagerFetcher extends BaseFetcher { fetch<V>(options: Eager<V>): V { return fallbackOf<V>(options); } } // harmless
export const fetcher: Fetcher = new EagerFetcher(); // harmless

// Two trials that share a checker do not see each other's wide types.
function first(dog: Dog) { return dog; }
function second(dog: Dog): void { first({ name: dog.name, bark() {} }).bark(); }
export const one: Take<Animal> = first; // unknown
export const two: Take<Animal> = second; // harmless

// The value is followed through variables that it is assigned to.
export const assigned: Take<Animal> = (dog: Dog) => { // hazard
  let pet;
  pet = dog;
  pet.bark(); // needs
};

// A subclass of `Box<Dog>` may read more than `Box` does.
class Box<T> { put(item: T): void {} }
export const anyBox = (box: Box<Dog>): Box<Animal> => box; // unknown
export const newBox: Box<Animal> = new Box<Dog>(); // harmless
