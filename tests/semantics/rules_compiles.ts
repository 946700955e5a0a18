// @strict: true
// @exactOptionalPropertyTypes: true
// Code that compiles by a rule that is easy to miss. None of it may be a standing error.
interface Plugin { kind: { name: "text" } }
const plugin: Plugin = class { static kind = { name: "text" }; };

type Marks<T> = { [K in Exclude<keyof T, "id">]?: boolean };
function marks<T>(all: Marks<any>): Marks<T> { return all; }

function copy<const T extends readonly string[]>(list: T) { return [...list] as T; }

function sized<P extends { size?: number }>(props: Readonly<P>): number {
  const { size = 1 } = props;
  return size;
}

function point([x, y = 0] = [0]) {}
point([1, 2]);

function tested<T>(value: string[] extends T ? string[] : never, take: number extends T ? (give: (size: number) => void) => void : never): T {
  take((size) => { const own: T = size; });
  return value;
}

type Named<T> = { [K in keyof T]: string extends K ? never : K } extends { [_ in keyof T]: infer U } ? U : never;
type OnlyNamed<T> = Pick<T, Named<T>>;

function repeated(value: string | number) {
  switch (typeof value) {
    case "string": return;
    case "number": return;
    case "string": const none: never = value;
  }
}

function grown() {
  let list;
  (list = [], list).push(1);
  (list.push("a"), list).push(true);
}

class Gauge {
  get level(): number { return 0; }
  set level(value: number | string) {}
}
new Gauge().level += "%";

declare function route<T extends [string, string, "view" | "edit"]>(parts: T): T;
route([...(["a", "b"] as const), "view"]);

declare function count(all: { [name: string]: number } | { [at: number]: number }): void;
count({ toString: 1 });

interface Options { name?: string }
const unset: { name?: Options["name"] } = { name: undefined };

class Model<Fields = any> { created = 0; }
class Table<T> extends Model<Omit<T, keyof Model>> {}
class Person extends Table<Person> {
  age = 0;
  key(): keyof this { return "created"; }
}

type Untyped = any;
interface State extends Untyped {}
declare const state: State;
const known: { user: string } = state;

type Step<I, O> = (flow: Flow<I>) => Flow<O>;
type Flow<T> = { value: T; pipe<A, B>(first: Step<T, A>, second: Step<A, B>): Flow<B> };
type Wrapped<V> = { data: V };
declare const numbers: Flow<number>;
declare function convert<T, R>(change: (value: T) => R): Step<T, R>;
declare function watch<T>(look: (value: T) => void): Step<T, T>;
declare function wrap<V>(data: V): Wrapped<V>;
declare function unwrap<V>(make: () => Flow<V | Wrapped<V>>): Flow<V>;
unwrap(() => numbers.pipe(convert((data) => wrap(data)), watch((seen) => {})));

declare function entry<const E extends { key: string | number }>(entry: E): E;
function keyed<K extends string | number>(key: K): K { return entry({ key }).key; }

// `for…in` leaves a bare `T` as it is.
export function fillEach<T, K extends Extract<keyof T, string>>(whole: T, part: T[K]) {
  for (const key in whole) whole[key] = part;
}

// A `T & {}` can equal whatever `T` can.
export function isAnswer<T extends {} | undefined>(value: T & ({} | null)) {
  return value === 42;
}

// Each list of a union gives an argument its own context.
export function mute<Events>(off: (...rest: [keyof Events, number] | [unknown, string]) => void, name: keyof Events) {
  off(name, 0);
}

// A destructuring assignment knows what the property would.
export function widthOf(box: { width?: number }) {
  let width = 0;
  if (box.width) ({ width } = box);
  return width;
}

type Flags<T> = { [Key in keyof T]: boolean };
export const flagsAsList = <T extends [number] | [string]>(flags: Flags<T>): boolean[] => flags;

type Folder = string & { brand: "folder" };
export const nested = (folder: Folder): `${Folder}/${Folder}` => `${folder}/${folder}`;
export const binary: `${number}` = "0b1";

export const unread: { size: undefined } = { ...{ set size(_: number) {} } };

declare function forward<Rest extends unknown[]>(run: (...rest: Rest) => void): void;
forward(({ isOpen } = {}) => {});

// Every nested call goes by what the outer one knew at the first, which is nothing.
enum Unit { Metre, Foot }
declare class Meter<T> { constructor(unit: T); convert: (to: (unit: T) => T) => void }
declare function calibrate<T>(gauge: Meter<T>, spare: () => Meter<T>): void;
calibrate(new Meter(Unit.Metre), () => new Meter(Unit.Metre));

export const unescaped = (mark: string): string => ({ _: "/", "-": "+" })[mark] ?? mark;

// After an error that a comment excuses, the compiler goes on with `any`.
abstract class Vessel { depth = 0 }
export function launch<Kind extends Vessel>(fleet: Kind[], harbour: { readonly ships: Vessel[] }) {
  // @ts-expect-error
  const made = new Vessel();
  fleet.push(made);
  // @ts-expect-error
  harbour.ships = [
    "raft",
  ];
}

// In a plain dictionary, a key in brackets never names a member of `Object`.
export function shadow(table: Record<string, number>, key: "toString" | "valueOf") {
  table[key] = 1;
  table["constructor"] = 2;
}

export const sizeOf = (box: { size?: number }): number => ("size" in box ? box.size : 0);
