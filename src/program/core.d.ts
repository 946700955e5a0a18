// The ECMAScript library that bivar falls back on when no TypeScript is installed.
//
// It holds what decides findings and variances, and little else. Three things must stay as the
// compiler's library has them: whether a member is a method or a property, whether it is overloaded
// (which picks the error code), and where each type parameter occurs. Callback types are spelled out
// because any helper alias would become a global name that could clash with the user's own.

// ---- Type operators

type Partial<T> = { [Key in keyof T]?: T[Key] };
type Required<T> = { [Key in keyof T]-?: T[Key] };
type Readonly<T> = { readonly [Key in keyof T]: T[Key] };
type Pick<T, Keys extends keyof T> = { [Key in Keys]: T[Key] };
type Record<Keys extends keyof any, Value> = { [Key in Keys]: Value };
type Exclude<T, Dropped> = T extends Dropped ? never : T;
type Extract<T, Kept> = T extends Kept ? T : never;
type Omit<T, Keys extends keyof any> = Pick<T, Exclude<keyof T, Keys>>;
type NonNullable<T> = T & {};
type Parameters<F extends (...args: any) => any> = F extends (...args: infer Args) => any ? Args : never;
type ReturnType<F extends (...args: any) => any> = F extends (...args: any) => infer Result ? Result : any;
type ConstructorParameters<C extends abstract new (...args: any) => any> =
  C extends abstract new (...args: infer Args) => any ? Args : never;
type InstanceType<C extends abstract new (...args: any) => any> =
  C extends abstract new (...args: any) => infer Instance ? Instance : any;
type ThisParameterType<F> = F extends (this: infer Self, ...args: never) => any ? Self : unknown;
type OmitThisParameter<F> =
  unknown extends ThisParameterType<F> ? F : F extends (...args: infer Args) => infer Result ? (...args: Args) => Result : F;
type Awaited<T> =
  T extends null | undefined ? T
  : T extends object & { then(listener: infer Listener, ...rest: infer _): any }
    ? Listener extends (value: infer Value, ...rest: infer _) => any ? Awaited<Value> : never
    : T;
type Uppercase<Text extends string> = intrinsic;
type Lowercase<Text extends string> = intrinsic;
type Capitalize<Text extends string> = intrinsic;
type Uncapitalize<Text extends string> = intrinsic;
type NoInfer<T> = intrinsic;
interface ThisType<Self> {}
interface ImportMeta {}

// ---- Objects and functions

type PropertyKey = string | number | symbol;

interface PropertyDescriptor {
  value?: any; writable?: boolean; enumerable?: boolean; configurable?: boolean;
  get?(): any;
  set?(value: any): void;
}
interface PropertyDescriptorMap { [key: PropertyKey]: PropertyDescriptor }

interface Object {
  constructor: Function;
  hasOwnProperty(key: PropertyKey): boolean;
  propertyIsEnumerable(key: PropertyKey): boolean;
  isPrototypeOf(other: Object): boolean;
  toString(): string; toLocaleString(): string; valueOf(): Object;
}
interface ObjectConstructor {
  (): any; (value: any): any; new (value?: any): Object;
  readonly prototype: Object;
  assign<T extends {}, A>(target: T, a: A): T & A;
  assign<T extends {}, A, B>(target: T, a: A, b: B): T & A & B;
  assign<T extends {}, A, B, C>(target: T, a: A, b: B, c: C): T & A & B & C;
  assign(target: object, ...others: any[]): any;
  create(prototype: object | null, descriptors?: PropertyDescriptorMap & ThisType<any>): any;
  defineProperty<T>(target: T, key: PropertyKey, descriptor: PropertyDescriptor & ThisType<any>): T;
  defineProperties<T>(target: T, descriptors: PropertyDescriptorMap & ThisType<any>): T;
  keys(target: {}): string[];
  values<V>(target: { [key: string]: V } | ArrayLike<V>): V[];
  values(target: {}): any[];
  entries<V>(target: { [key: string]: V } | ArrayLike<V>): [string, V][];
  entries(target: {}): [string, any][];
  fromEntries<V = any>(pairs: Iterable<readonly [PropertyKey, V]>): { [key: string]: V };
  fromEntries(pairs: Iterable<readonly any[]>): any;
  groupBy<K extends PropertyKey, T>(items: Iterable<T>, keyOf: (item: T, at: number) => K): Partial<Record<K, T[]>>;
  freeze<F extends Function>(target: F): F;
  freeze<T extends { [key: string]: Leaf | null | undefined | object }, Leaf extends string | bigint | number | boolean | symbol>(target: T): Readonly<T>;
  freeze<T>(target: T): Readonly<T>;
  seal<T>(target: T): T; preventExtensions<T>(target: T): T;
  isFrozen(target: any): boolean; isSealed(target: any): boolean; isExtensible(target: any): boolean;
  is(left: any, right: any): boolean;
  hasOwn(target: object, key: PropertyKey): boolean;
  getOwnPropertyDescriptor(target: any, key: PropertyKey): PropertyDescriptor | undefined;
  getOwnPropertyNames(target: any): string[]; getOwnPropertySymbols(target: any): symbol[];
  getPrototypeOf(target: any): any; setPrototypeOf(target: any, prototype: object | null): any;
}
declare var Object: ObjectConstructor;

interface Function {
  readonly name: string; readonly length: number;
  prototype: any; arguments: any; caller: Function;
  call(this: Function, self: any, ...args: any[]): any;
  apply(this: Function, self: any, args?: any): any;
  bind(this: Function, self: any, ...args: any[]): any;
  toString(): string;
  [Symbol.hasInstance](value: any): boolean;
}
interface FunctionConstructor { (...source: string[]): Function; new (...source: string[]): Function; readonly prototype: Function }
declare var Function: FunctionConstructor;

// Under `strictBindCallApply` these two stand in for `Function`.
interface CallableFunction extends Function {
  call<Self, Args extends any[], R>(this: (this: Self, ...args: Args) => R, self: Self, ...args: Args): R;
  apply<Self, R>(this: (this: Self) => R, self: Self): R;
  apply<Self, Args extends any[], R>(this: (this: Self, ...args: Args) => R, self: Self, args: Args): R;
  bind<F>(this: F, self: ThisParameterType<F>): OmitThisParameter<F>;
  bind<Self, Now extends any[], Later extends any[], R>(this: (this: Self, ...args: [...Now, ...Later]) => R, self: Self, ...now: Now): (...later: Later) => R;
}
interface NewableFunction extends Function {
  call<Self, Args extends any[]>(this: new (...args: Args) => Self, self: Self, ...args: Args): void;
  apply<Self>(this: new () => Self, self: Self): void;
  apply<Self, Args extends any[]>(this: new (...args: Args) => Self, self: Self, args: Args): void;
  bind<C>(this: C, self: any): C;
  bind<Now extends any[], Later extends any[], R>(this: new (...args: [...Now, ...Later]) => R, self: any, ...now: Now): new (...later: Later) => R;
}
interface IArguments { [at: number]: any; length: number; callee: Function; [Symbol.iterator](): ArrayIterator<any> }

// ---- Primitives

interface Symbol { readonly description: string | undefined; toString(): string; valueOf(): symbol; readonly [Symbol.toStringTag]: string }
interface SymbolConstructor {
  (description?: string | number): symbol;
  readonly prototype: Symbol;
  for(key: string): symbol; keyFor(value: symbol): string | undefined;
  readonly iterator: unique symbol; readonly asyncIterator: unique symbol;
  readonly dispose: unique symbol; readonly asyncDispose: unique symbol;
  readonly hasInstance: unique symbol; readonly species: unique symbol;
  readonly toPrimitive: unique symbol; readonly toStringTag: unique symbol;
}
declare var Symbol: SymbolConstructor;

interface Boolean { valueOf(): boolean }
interface BooleanConstructor { <T>(value?: T): boolean; new (value?: any): Boolean; readonly prototype: Boolean }
declare var Boolean: BooleanConstructor;

interface Number {
  toFixed(digits?: number): string; toPrecision(digits?: number): string; toExponential(digits?: number): string;
  toString(base?: number): string; toLocaleString(locales?: string | string[], options?: object): string; valueOf(): number;
}
interface NumberConstructor {
  (value?: any): number; new (value?: any): Number;
  readonly prototype: Number;
  readonly EPSILON: number; readonly NaN: number; readonly MIN_VALUE: number; readonly MAX_VALUE: number;
  readonly MIN_SAFE_INTEGER: number; readonly MAX_SAFE_INTEGER: number;
  readonly NEGATIVE_INFINITY: number; readonly POSITIVE_INFINITY: number;
  isFinite(value: unknown): boolean; isNaN(value: unknown): boolean;
  isInteger(value: unknown): boolean; isSafeInteger(value: unknown): boolean;
  parseInt(text: string, base?: number): number; parseFloat(text: string): number;
}
declare var Number: NumberConstructor;

interface BigInt { toString(base?: number): string; valueOf(): bigint; readonly [Symbol.toStringTag]: "BigInt" }
interface BigIntConstructor { (value: string | number | bigint | boolean): bigint; readonly prototype: BigInt }
declare var BigInt: BigIntConstructor;

interface String {
  readonly length: number;
  readonly [at: number]: string;
  at(at: number): string | undefined; charAt(at: number): string;
  charCodeAt(at: number): number; codePointAt(at: number): number | undefined;
  indexOf(part: string, from?: number): number; lastIndexOf(part: string, from?: number): number;
  includes(part: string, from?: number): boolean;
  startsWith(part: string, from?: number): boolean; endsWith(part: string, to?: number): boolean;
  slice(from?: number, to?: number): string; substring(from: number, to?: number): string;
  substr(from: number, length?: number): string;
  concat(...parts: string[]): string; repeat(times: number): string; normalize(form?: string): string;
  padStart(length: number, filler?: string): string; padEnd(length: number, filler?: string): string;
  trim(): string; trimStart(): string; trimEnd(): string;
  toLowerCase(): string; toUpperCase(): string;
  toLocaleLowerCase(locales?: string | string[]): string; toLocaleUpperCase(locales?: string | string[]): string;
  localeCompare(other: string, locales?: string | string[], options?: object): number;
  split(separator: string | RegExp, limit?: number): string[];
  search(pattern: string | RegExp): number;
  match(pattern: string | RegExp): RegExpMatchArray | null;
  matchAll(pattern: RegExp): RegExpStringIterator<RegExpExecArray>;
  replace(pattern: string | RegExp, replacement: string): string;
  replace(pattern: string | RegExp, replace: (match: string, ...groups: any[]) => string): string;
  replaceAll(pattern: string | RegExp, replacement: string): string;
  replaceAll(pattern: string | RegExp, replace: (match: string, ...groups: any[]) => string): string;
  toString(): string; valueOf(): string;
  [Symbol.iterator](): StringIterator<string>;
}
interface StringConstructor {
  (value?: any): string; new (value?: any): String;
  readonly prototype: String;
  fromCharCode(...units: number[]): string; fromCodePoint(...points: number[]): string;
  raw(template: { raw: readonly string[] | ArrayLike<string> }, ...values: any[]): string;
}
declare var String: StringConstructor;
interface TemplateStringsArray extends ReadonlyArray<string> { readonly raw: readonly string[] }

declare var NaN: number;
declare var Infinity: number;
declare function isNaN(value: number): boolean;
declare function isFinite(value: number): boolean;
declare function parseInt(text: string, base?: number): number;
declare function parseFloat(text: string): number;
declare function encodeURI(text: string): string;
declare function decodeURI(text: string): string;
declare function encodeURIComponent(text: string | number | boolean): string;
declare function decodeURIComponent(text: string): string;

// ---- Patterns, dates, errors, Math and JSON

interface RegExpMatchArray extends Array<string> { 0: string; index?: number; input?: string; groups?: { [name: string]: string } }
interface RegExpExecArray extends Array<string> { 0: string; index: number; input: string; groups?: { [name: string]: string } }
interface RegExp {
  readonly source: string; readonly flags: string; lastIndex: number;
  readonly global: boolean; readonly ignoreCase: boolean; readonly multiline: boolean;
  test(text: string): boolean; exec(text: string): RegExpExecArray | null;
}
interface RegExpConstructor {
  (pattern: string | RegExp, flags?: string): RegExp; new (pattern: string | RegExp, flags?: string): RegExp;
  readonly prototype: RegExp;
}
declare var RegExp: RegExpConstructor;

interface Date {
  getTime(): number; getTimezoneOffset(): number; valueOf(): number;
  getFullYear(): number; getMonth(): number; getDate(): number; getDay(): number;
  getHours(): number; getMinutes(): number; getSeconds(): number; getMilliseconds(): number;
  getUTCFullYear(): number; getUTCMonth(): number; getUTCDate(): number; getUTCDay(): number;
  getUTCHours(): number; getUTCMinutes(): number; getUTCSeconds(): number;
  setTime(time: number): number; setDate(day: number): number; setMonth(month: number, day?: number): number;
  setFullYear(year: number, month?: number, day?: number): number;
  setHours(hours: number, minutes?: number, seconds?: number, milliseconds?: number): number;
  toString(): string; toISOString(): string; toUTCString(): string; toDateString(): string; toJSON(key?: any): string;
  toLocaleString(locales?: string | string[], options?: object): string;
  toLocaleDateString(locales?: string | string[], options?: object): string;
  toLocaleTimeString(locales?: string | string[], options?: object): string;
}
interface DateConstructor {
  (): string; new (): Date; new (value: string | number | Date): Date;
  new (year: number, month: number, day?: number, hours?: number, minutes?: number, seconds?: number, milliseconds?: number): Date;
  readonly prototype: Date;
  now(): number; parse(text: string): number; UTC(year: number, ...rest: number[]): number;
}
declare var Date: DateConstructor;

interface ErrorOptions { cause?: unknown }
interface Error { name: string; message: string; stack?: string; cause?: unknown }
interface ErrorConstructor {
  (message?: string, options?: ErrorOptions): Error; new (message?: string, options?: ErrorOptions): Error;
  readonly prototype: Error;
}
declare var Error: ErrorConstructor;
interface EvalError extends Error {}
interface EvalErrorConstructor extends ErrorConstructor { new (message?: string, options?: ErrorOptions): EvalError; readonly prototype: EvalError }
declare var EvalError: EvalErrorConstructor;
interface RangeError extends Error {}
interface RangeErrorConstructor extends ErrorConstructor { new (message?: string, options?: ErrorOptions): RangeError; readonly prototype: RangeError }
declare var RangeError: RangeErrorConstructor;
interface ReferenceError extends Error {}
interface ReferenceErrorConstructor extends ErrorConstructor { new (message?: string, options?: ErrorOptions): ReferenceError; readonly prototype: ReferenceError }
declare var ReferenceError: ReferenceErrorConstructor;
interface SyntaxError extends Error {}
interface SyntaxErrorConstructor extends ErrorConstructor { new (message?: string, options?: ErrorOptions): SyntaxError; readonly prototype: SyntaxError }
declare var SyntaxError: SyntaxErrorConstructor;
interface TypeError extends Error {}
interface TypeErrorConstructor extends ErrorConstructor { new (message?: string, options?: ErrorOptions): TypeError; readonly prototype: TypeError }
declare var TypeError: TypeErrorConstructor;
interface URIError extends Error {}
interface URIErrorConstructor extends ErrorConstructor { new (message?: string, options?: ErrorOptions): URIError; readonly prototype: URIError }
declare var URIError: URIErrorConstructor;
interface AggregateError extends Error { errors: any[] }
interface AggregateErrorConstructor { new (errors: Iterable<any>, message?: string, options?: ErrorOptions): AggregateError; readonly prototype: AggregateError }
declare var AggregateError: AggregateErrorConstructor;

interface Math {
  readonly E: number; readonly PI: number; readonly LN2: number; readonly LN10: number; readonly SQRT2: number;
  abs(x: number): number; sign(x: number): number; sqrt(x: number): number; cbrt(x: number): number;
  floor(x: number): number; ceil(x: number): number; round(x: number): number; trunc(x: number): number;
  exp(x: number): number; log(x: number): number; log2(x: number): number; log10(x: number): number;
  sin(x: number): number; cos(x: number): number; tan(x: number): number;
  asin(x: number): number; acos(x: number): number; atan(x: number): number; atan2(y: number, x: number): number;
  min(...values: number[]): number; max(...values: number[]): number; hypot(...values: number[]): number;
  pow(base: number, exponent: number): number; imul(x: number, y: number): number; random(): number;
}
declare var Math: Math;

interface JSON {
  parse(text: string, revive?: (this: any, key: string, value: any) => any): any;
  stringify(value: any, replace?: (this: any, key: string, value: any) => any, indent?: string | number): string;
  stringify(value: any, keys?: (string | number)[] | null, indent?: string | number): string;
}
declare var JSON: JSON;

// ---- Iteration

interface IteratorYieldResult<Yielded> { done?: false; value: Yielded }
interface IteratorReturnResult<Returned> { done: true; value: Returned }
type IteratorResult<T, Returned = any> = IteratorYieldResult<T> | IteratorReturnResult<Returned>;
type BuiltinIteratorReturn = intrinsic;

interface Iterator<T, Returned = any, Sent = any> {
  next(...[sent]: [] | [Sent]): IteratorResult<T, Returned>;
  return?(result?: Returned): IteratorResult<T, Returned>;
  throw?(error?: any): IteratorResult<T, Returned>;
}
interface Iterable<T, Returned = any, Sent = any> { [Symbol.iterator](): Iterator<T, Returned, Sent> }
interface IterableIterator<T, Returned = any, Sent = any> extends Iterator<T, Returned, Sent> {
  [Symbol.iterator](): IterableIterator<T, Returned, Sent>;
}
interface IteratorObject<T, Returned = unknown, Sent = unknown> extends Iterator<T, Returned, Sent> {
  [Symbol.iterator](): IteratorObject<T, Returned, Sent>;
}
interface Generator<T = unknown, Returned = any, Sent = any> extends IteratorObject<T, Returned, Sent> {
  next(...[sent]: [] | [Sent]): IteratorResult<T, Returned>;
  return(result: Returned): IteratorResult<T, Returned>;
  throw(error: any): IteratorResult<T, Returned>;
  [Symbol.iterator](): Generator<T, Returned, Sent>;
}

interface AsyncIterator<T, Returned = any, Sent = any> {
  next(...[sent]: [] | [Sent]): Promise<IteratorResult<T, Returned>>;
  return?(result?: Returned | PromiseLike<Returned>): Promise<IteratorResult<T, Returned>>;
  throw?(error?: any): Promise<IteratorResult<T, Returned>>;
}
interface AsyncIterable<T, Returned = any, Sent = any> { [Symbol.asyncIterator](): AsyncIterator<T, Returned, Sent> }
interface AsyncIterableIterator<T, Returned = any, Sent = any> extends AsyncIterator<T, Returned, Sent> {
  [Symbol.asyncIterator](): AsyncIterableIterator<T, Returned, Sent>;
}
interface AsyncIteratorObject<T, Returned = unknown, Sent = unknown> extends AsyncIterator<T, Returned, Sent> {
  [Symbol.asyncIterator](): AsyncIteratorObject<T, Returned, Sent>;
}
interface AsyncGenerator<T = unknown, Returned = any, Sent = any> extends AsyncIteratorObject<T, Returned, Sent> {
  next(...[sent]: [] | [Sent]): Promise<IteratorResult<T, Returned>>;
  return(result: Returned | PromiseLike<Returned>): Promise<IteratorResult<T, Returned>>;
  throw(error: any): Promise<IteratorResult<T, Returned>>;
  [Symbol.asyncIterator](): AsyncGenerator<T, Returned, Sent>;
}

interface ArrayIterator<T> extends IteratorObject<T, BuiltinIteratorReturn, unknown> { [Symbol.iterator](): ArrayIterator<T> }
interface MapIterator<T> extends IteratorObject<T, BuiltinIteratorReturn, unknown> { [Symbol.iterator](): MapIterator<T> }
interface SetIterator<T> extends IteratorObject<T, BuiltinIteratorReturn, unknown> { [Symbol.iterator](): SetIterator<T> }
interface StringIterator<T> extends IteratorObject<T, BuiltinIteratorReturn, unknown> { [Symbol.iterator](): StringIterator<T> }
interface RegExpStringIterator<T> extends IteratorObject<T, BuiltinIteratorReturn, unknown> { [Symbol.iterator](): RegExpStringIterator<T> }

interface Disposable { [Symbol.dispose](): void }
interface AsyncDisposable { [Symbol.asyncDispose](): PromiseLike<void> }

// ---- Arrays

interface ArrayLike<T> { readonly length: number; readonly [at: number]: T }
interface ConcatArray<T> {
  readonly length: number; readonly [at: number]: T;
  join(separator?: string): string; slice(from?: number, to?: number): T[];
}
// The tuple counts down; a depth past its end is taken as no limit.
type FlatArray<List, Depth extends number> = {
  stop: List;
  descend: List extends readonly (infer Item)[] ? FlatArray<Item, [-1, 0, 1, 2, 3, 4, 5, 6, 7, 8][Depth]> : List;
}[Depth extends -1 ? "stop" : "descend"];

interface ReadonlyArray<T> {
  readonly length: number;
  readonly [at: number]: T;
  at(at: number): T | undefined;
  join(separator?: string): string; toString(): string; toLocaleString(): string;
  slice(from?: number, to?: number): T[];
  concat(...lists: ConcatArray<T>[]): T[];
  concat(...parts: (T | ConcatArray<T>)[]): T[];
  includes(item: T, from?: number): boolean;
  indexOf(item: T, from?: number): number; lastIndexOf(item: T, from?: number): number;
  forEach(visit: (item: T, at: number, all: readonly T[]) => void, self?: any): void;
  map<U>(convert: (item: T, at: number, all: readonly T[]) => U, self?: any): U[];
  flatMap<U, Self = undefined>(convert: (this: Self, item: T, at: number, all: T[]) => U | readonly U[], self?: Self): U[];
  flat<List, Depth extends number = 1>(this: List, depth?: Depth): FlatArray<List, Depth>[];
  filter<Kept extends T>(test: (item: T, at: number, all: readonly T[]) => item is Kept, self?: any): Kept[];
  filter(test: (item: T, at: number, all: readonly T[]) => unknown, self?: any): T[];
  find<Found extends T>(test: (item: T, at: number, all: readonly T[]) => item is Found, self?: any): Found | undefined;
  find(test: (item: T, at: number, all: readonly T[]) => unknown, self?: any): T | undefined;
  findLast<Found extends T>(test: (item: T, at: number, all: readonly T[]) => item is Found, self?: any): Found | undefined;
  findLast(test: (item: T, at: number, all: readonly T[]) => unknown, self?: any): T | undefined;
  findIndex(test: (item: T, at: number, all: readonly T[]) => unknown, self?: any): number;
  findLastIndex(test: (item: T, at: number, all: readonly T[]) => unknown, self?: any): number;
  some(test: (item: T, at: number, all: readonly T[]) => unknown, self?: any): boolean;
  every<Each extends T>(test: (item: T, at: number, all: readonly T[]) => item is Each, self?: any): this is readonly Each[];
  every(test: (item: T, at: number, all: readonly T[]) => unknown, self?: any): boolean;
  reduce(step: (total: T, item: T, at: number, all: readonly T[]) => T): T;
  reduce(step: (total: T, item: T, at: number, all: readonly T[]) => T, start: T): T;
  reduce<Total>(step: (total: Total, item: T, at: number, all: readonly T[]) => Total, start: Total): Total;
  reduceRight(step: (total: T, item: T, at: number, all: readonly T[]) => T): T;
  reduceRight(step: (total: T, item: T, at: number, all: readonly T[]) => T, start: T): T;
  reduceRight<Total>(step: (total: Total, item: T, at: number, all: readonly T[]) => Total, start: Total): Total;
  toSorted(compare?: (left: T, right: T) => number): T[]; toReversed(): T[];
  toSpliced(from: number, count?: number, ...items: T[]): T[]; with(at: number, item: T): T[];
  keys(): ArrayIterator<number>; values(): ArrayIterator<T>; entries(): ArrayIterator<[number, T]>;
  [Symbol.iterator](): ArrayIterator<T>;
}

interface Array<T> {
  length: number;
  [at: number]: T;
  push(...items: T[]): number; unshift(...items: T[]): number;
  pop(): T | undefined; shift(): T | undefined;
  splice(from: number, count?: number): T[];
  splice(from: number, count: number, ...items: T[]): T[];
  sort(compare?: (left: T, right: T) => number): this; reverse(): T[];
  fill(item: T, from?: number, to?: number): this; copyWithin(at: number, from: number, to?: number): this;
  at(at: number): T | undefined;
  join(separator?: string): string; toString(): string; toLocaleString(): string;
  slice(from?: number, to?: number): T[];
  concat(...lists: ConcatArray<T>[]): T[];
  concat(...parts: (T | ConcatArray<T>)[]): T[];
  includes(item: T, from?: number): boolean;
  indexOf(item: T, from?: number): number; lastIndexOf(item: T, from?: number): number;
  forEach(visit: (item: T, at: number, all: T[]) => void, self?: any): void;
  map<U>(convert: (item: T, at: number, all: T[]) => U, self?: any): U[];
  flatMap<U, Self = undefined>(convert: (this: Self, item: T, at: number, all: T[]) => U | readonly U[], self?: Self): U[];
  flat<List, Depth extends number = 1>(this: List, depth?: Depth): FlatArray<List, Depth>[];
  filter<Kept extends T>(test: (item: T, at: number, all: T[]) => item is Kept, self?: any): Kept[];
  filter(test: (item: T, at: number, all: T[]) => unknown, self?: any): T[];
  find<Found extends T>(test: (item: T, at: number, all: T[]) => item is Found, self?: any): Found | undefined;
  find(test: (item: T, at: number, all: T[]) => unknown, self?: any): T | undefined;
  findLast<Found extends T>(test: (item: T, at: number, all: T[]) => item is Found, self?: any): Found | undefined;
  findLast(test: (item: T, at: number, all: T[]) => unknown, self?: any): T | undefined;
  findIndex(test: (item: T, at: number, all: T[]) => unknown, self?: any): number;
  findLastIndex(test: (item: T, at: number, all: T[]) => unknown, self?: any): number;
  some(test: (item: T, at: number, all: T[]) => unknown, self?: any): boolean;
  every<Each extends T>(test: (item: T, at: number, all: T[]) => item is Each, self?: any): this is Each[];
  every(test: (item: T, at: number, all: T[]) => unknown, self?: any): boolean;
  reduce(step: (total: T, item: T, at: number, all: T[]) => T): T;
  reduce(step: (total: T, item: T, at: number, all: T[]) => T, start: T): T;
  reduce<Total>(step: (total: Total, item: T, at: number, all: T[]) => Total, start: Total): Total;
  reduceRight(step: (total: T, item: T, at: number, all: T[]) => T): T;
  reduceRight(step: (total: T, item: T, at: number, all: T[]) => T, start: T): T;
  reduceRight<Total>(step: (total: Total, item: T, at: number, all: T[]) => Total, start: Total): Total;
  toSorted(compare?: (left: T, right: T) => number): T[]; toReversed(): T[];
  toSpliced(from: number, count?: number, ...items: T[]): T[]; with(at: number, item: T): T[];
  keys(): ArrayIterator<number>; values(): ArrayIterator<T>; entries(): ArrayIterator<[number, T]>;
  [Symbol.iterator](): ArrayIterator<T>;
}
interface ArrayConstructor {
  new (length?: number): any[]; new <T>(length: number): T[]; new <T>(...items: T[]): T[];
  (length?: number): any[]; <T>(length: number): T[]; <T>(...items: T[]): T[];
  readonly prototype: any[];
  isArray(value: any): value is any[];
  of<T>(...items: T[]): T[];
  from<T>(items: Iterable<T> | ArrayLike<T>): T[];
  from<T, U>(items: ArrayLike<T>, convert: (item: T, at: number) => U, self?: any): U[];
  from<T, U>(items: Iterable<T> | ArrayLike<T>, convert: (item: T, at: number) => U, self?: any): U[];
}
declare var Array: ArrayConstructor;

// ---- Promises

interface PromiseLike<T> {
  then<Next = T, Recovered = never>(
    onValue?: ((value: T) => Next | PromiseLike<Next>) | null | undefined,
    onError?: ((error: any) => Recovered | PromiseLike<Recovered>) | null | undefined,
  ): PromiseLike<Next | Recovered>;
}
interface Promise<T> {
  then<Next = T, Recovered = never>(
    onValue?: ((value: T) => Next | PromiseLike<Next>) | null | undefined,
    onError?: ((error: any) => Recovered | PromiseLike<Recovered>) | null | undefined,
  ): Promise<Next | Recovered>;
  catch<Recovered = never>(onError?: ((error: any) => Recovered | PromiseLike<Recovered>) | null | undefined): Promise<T | Recovered>;
  finally(onEnd?: (() => void) | null | undefined): Promise<T>;
  readonly [Symbol.toStringTag]: string;
}
interface PromiseFulfilledResult<T> { status: "fulfilled"; value: T }
interface PromiseRejectedResult { status: "rejected"; reason: any }
type PromiseSettledResult<T> = PromiseFulfilledResult<T> | PromiseRejectedResult;
interface PromiseWithResolvers<T> { promise: Promise<T>; resolve: (value: T | PromiseLike<T>) => void; reject: (error?: any) => void }
type PromiseConstructorLike = new <T>(start: (resolve: (value: T | PromiseLike<T>) => void, reject: (error?: any) => void) => void) => PromiseLike<T>;
interface PromiseConstructor {
  new <T>(start: (resolve: (value: T | PromiseLike<T>) => void, reject: (error?: any) => void) => void): Promise<T>;
  readonly prototype: Promise<any>;
  resolve(): Promise<void>;
  resolve<T>(value: T): Promise<Awaited<T>>;
  resolve<T>(value: T | PromiseLike<T>): Promise<Awaited<T>>;
  reject<T = never>(error?: any): Promise<T>;
  withResolvers<T>(): PromiseWithResolvers<T>;
  // `| []` makes an array literal infer as a tuple.
  all<List extends readonly unknown[] | []>(list: List): Promise<{ -readonly [At in keyof List]: Awaited<List[At]> }>;
  all<T>(list: Iterable<T | PromiseLike<T>>): Promise<Awaited<T>[]>;
  allSettled<List extends readonly unknown[] | []>(list: List): Promise<{ -readonly [At in keyof List]: PromiseSettledResult<Awaited<List[At]>> }>;
  allSettled<T>(list: Iterable<T | PromiseLike<T>>): Promise<PromiseSettledResult<Awaited<T>>[]>;
  race<List extends readonly unknown[] | []>(list: List): Promise<Awaited<List[number]>>;
  race<T>(list: Iterable<T | PromiseLike<T>>): Promise<Awaited<T>>;
  any<List extends readonly unknown[] | []>(list: List): Promise<Awaited<List[number]>>;
  any<T>(list: Iterable<T | PromiseLike<T>>): Promise<Awaited<T>>;
}
declare var Promise: PromiseConstructor;

// ---- Collections

interface ReadonlyMap<K, V> {
  readonly size: number;
  has(key: K): boolean; get(key: K): V | undefined;
  forEach(visit: (value: V, key: K, all: ReadonlyMap<K, V>) => void, self?: any): void;
  keys(): MapIterator<K>; values(): MapIterator<V>; entries(): MapIterator<[K, V]>;
  [Symbol.iterator](): MapIterator<[K, V]>;
}
interface Map<K, V> {
  readonly size: number;
  has(key: K): boolean; get(key: K): V | undefined;
  set(key: K, value: V): this; delete(key: K): boolean; clear(): void;
  readonly [Symbol.toStringTag]: string;
  forEach(visit: (value: V, key: K, all: Map<K, V>) => void, self?: any): void;
  keys(): MapIterator<K>; values(): MapIterator<V>; entries(): MapIterator<[K, V]>;
  [Symbol.iterator](): MapIterator<[K, V]>;
}
interface MapConstructor {
  new (): Map<any, any>;
  new <K, V>(pairs?: readonly (readonly [K, V])[] | null): Map<K, V>;
  new <K, V>(pairs?: Iterable<readonly [K, V]> | null): Map<K, V>;
  readonly prototype: Map<any, any>;
  groupBy<K, T>(items: Iterable<T>, keyOf: (item: T, at: number) => K): Map<K, T[]>;
}
declare var Map: MapConstructor;

interface ReadonlySet<T> {
  readonly size: number;
  has(item: T): boolean;
  forEach(visit: (item: T, again: T, all: ReadonlySet<T>) => void, self?: any): void;
  keys(): SetIterator<T>; values(): SetIterator<T>; entries(): SetIterator<[T, T]>;
  [Symbol.iterator](): SetIterator<T>;
}
interface Set<T> {
  readonly size: number;
  has(item: T): boolean;
  add(item: T): this; delete(item: T): boolean; clear(): void;
  readonly [Symbol.toStringTag]: string;
  forEach(visit: (item: T, again: T, all: Set<T>) => void, self?: any): void;
  keys(): SetIterator<T>; values(): SetIterator<T>; entries(): SetIterator<[T, T]>;
  [Symbol.iterator](): SetIterator<T>;
}
interface SetConstructor {
  new <T = any>(items?: readonly T[] | null): Set<T>;
  new <T>(items?: Iterable<T> | null): Set<T>;
  readonly prototype: Set<any>;
}
declare var Set: SetConstructor;

type WeakKey = object | symbol;
interface WeakMap<K extends WeakKey, V> {
  has(key: K): boolean; get(key: K): V | undefined; set(key: K, value: V): this; delete(key: K): boolean;
  readonly [Symbol.toStringTag]: string;
}
interface WeakMapConstructor {
  new <K extends WeakKey = WeakKey, V = any>(pairs?: readonly (readonly [K, V])[] | null): WeakMap<K, V>;
  new <K extends WeakKey, V>(pairs: Iterable<readonly [K, V]>): WeakMap<K, V>;
  readonly prototype: WeakMap<WeakKey, any>;
}
declare var WeakMap: WeakMapConstructor;
interface WeakSet<T extends WeakKey> {
  has(item: T): boolean; add(item: T): this; delete(item: T): boolean;
  readonly [Symbol.toStringTag]: string;
}
interface WeakSetConstructor {
  new <T extends WeakKey = WeakKey>(items?: readonly T[] | null): WeakSet<T>;
  new <T extends WeakKey = WeakKey>(items: Iterable<T>): WeakSet<T>;
  readonly prototype: WeakSet<WeakKey>;
}
declare var WeakSet: WeakSetConstructor;
interface WeakRef<T extends WeakKey> { deref(): T | undefined; readonly [Symbol.toStringTag]: "WeakRef" }
interface WeakRefConstructor { new <T extends WeakKey>(target: T): WeakRef<T>; readonly prototype: WeakRef<any> }
declare var WeakRef: WeakRefConstructor;

// ---- Reflection

interface ProxyHandler<T extends object> {
  get?(target: T, key: string | symbol, receiver: any): any;
  set?(target: T, key: string | symbol, value: any, receiver: any): boolean;
  has?(target: T, key: string | symbol): boolean;
  deleteProperty?(target: T, key: string | symbol): boolean;
  defineProperty?(target: T, key: string | symbol, descriptor: PropertyDescriptor): boolean;
  getOwnPropertyDescriptor?(target: T, key: string | symbol): PropertyDescriptor | undefined;
  getPrototypeOf?(target: T): object | null;
  setPrototypeOf?(target: T, prototype: object | null): boolean;
  isExtensible?(target: T): boolean;
  preventExtensions?(target: T): boolean;
  ownKeys?(target: T): ArrayLike<string | symbol>;
  apply?(target: T, self: any, args: any[]): any;
  construct?(target: T, args: any[], newTarget: Function): object;
}
interface ProxyConstructor { new <T extends object>(target: T, traps: ProxyHandler<T>): T }
declare var Proxy: ProxyConstructor;

declare namespace Reflect {
  function get<T extends object, Key extends PropertyKey>(target: T, key: Key, receiver?: unknown): Key extends keyof T ? T[Key] : any;
  function set(target: object, key: PropertyKey, value: any, receiver?: any): boolean;
  function has(target: object, key: PropertyKey): boolean;
  function deleteProperty(target: object, key: PropertyKey): boolean;
  function ownKeys(target: object): (string | symbol)[];
  function getPrototypeOf(target: object): object | null;
  function apply<Self, Args extends readonly any[], R>(target: (this: Self, ...args: Args) => R, self: Self, args: Readonly<Args>): R;
  function apply(target: Function, self: any, args: ArrayLike<any>): any;
  function construct<Args extends readonly any[], R>(target: new (...args: Args) => R, args: Readonly<Args>, newTarget?: new (...args: any) => any): R;
  function construct(target: Function, args: ArrayLike<any>, newTarget?: Function): any;
}

// ---- Binary data

interface ArrayBuffer { readonly byteLength: number; slice(from?: number, to?: number): ArrayBuffer; readonly [Symbol.toStringTag]: "ArrayBuffer" }
interface SharedArrayBuffer { readonly byteLength: number; readonly [Symbol.toStringTag]: "SharedArrayBuffer" }
type ArrayBufferLike = ArrayBuffer | SharedArrayBuffer;
interface ArrayBufferView<Store extends ArrayBufferLike = ArrayBufferLike> { readonly buffer: Store; readonly byteLength: number; readonly byteOffset: number }
interface ArrayBufferConstructor { new (bytes: number): ArrayBuffer; readonly prototype: ArrayBuffer; isView(value: any): value is ArrayBufferView }
declare var ArrayBuffer: ArrayBufferConstructor;

// The typed arrays differ only in their tag. The namespace keeps what they share out of the user's way.
declare namespace BivarCore {
  interface Numbers<Store extends ArrayBufferLike, Copy> extends ArrayBufferView<Store> {
    readonly length: number;
    [at: number]: number;
    set(values: ArrayLike<number>, at?: number): void; fill(value: number, from?: number, to?: number): this;
    slice(from?: number, to?: number): Copy; subarray(from?: number, to?: number): this;
    indexOf(value: number, from?: number): number; join(separator?: string): string;
    sort(compare?: (left: number, right: number) => number): this;
    forEach(visit: (value: number, at: number, all: this) => void, self?: any): void;
    map(convert: (value: number, at: number, all: this) => number, self?: any): Copy;
    filter(test: (value: number, at: number, all: this) => any, self?: any): Copy;
    some(test: (value: number, at: number, all: this) => unknown, self?: any): boolean;
    every(test: (value: number, at: number, all: this) => unknown, self?: any): boolean;
    reduce(step: (total: number, value: number, at: number, all: this) => number, start?: number): number;
    reduce<Total>(step: (total: Total, value: number, at: number, all: this) => Total, start: Total): Total;
    [Symbol.iterator](): ArrayIterator<number>;
  }
  interface NumbersConstructor<Made, Any> {
    new (source?: number | ArrayLike<number> | Iterable<number> | ArrayBufferLike, offset?: number, length?: number): Made;
    readonly prototype: Any;
    readonly BYTES_PER_ELEMENT: number;
    of(...values: number[]): Made;
    from(values: Iterable<number> | ArrayLike<number>): Made;
    from<T>(items: Iterable<T> | ArrayLike<T>, convert: (item: T, at: number) => number, self?: any): Made;
  }
}
interface Int8Array<Store extends ArrayBufferLike = ArrayBufferLike> extends BivarCore.Numbers<Store, Int8Array<ArrayBuffer>> {
  readonly [Symbol.toStringTag]: "Int8Array";
}
declare var Int8Array: BivarCore.NumbersConstructor<Int8Array<ArrayBuffer>, Int8Array>;
interface Uint8Array<Store extends ArrayBufferLike = ArrayBufferLike> extends BivarCore.Numbers<Store, Uint8Array<ArrayBuffer>> {
  readonly [Symbol.toStringTag]: "Uint8Array";
}
declare var Uint8Array: BivarCore.NumbersConstructor<Uint8Array<ArrayBuffer>, Uint8Array>;
interface Uint8ClampedArray<Store extends ArrayBufferLike = ArrayBufferLike> extends BivarCore.Numbers<Store, Uint8ClampedArray<ArrayBuffer>> {
  readonly [Symbol.toStringTag]: "Uint8ClampedArray";
}
declare var Uint8ClampedArray: BivarCore.NumbersConstructor<Uint8ClampedArray<ArrayBuffer>, Uint8ClampedArray>;
interface Int16Array<Store extends ArrayBufferLike = ArrayBufferLike> extends BivarCore.Numbers<Store, Int16Array<ArrayBuffer>> {
  readonly [Symbol.toStringTag]: "Int16Array";
}
declare var Int16Array: BivarCore.NumbersConstructor<Int16Array<ArrayBuffer>, Int16Array>;
interface Uint16Array<Store extends ArrayBufferLike = ArrayBufferLike> extends BivarCore.Numbers<Store, Uint16Array<ArrayBuffer>> {
  readonly [Symbol.toStringTag]: "Uint16Array";
}
declare var Uint16Array: BivarCore.NumbersConstructor<Uint16Array<ArrayBuffer>, Uint16Array>;
interface Int32Array<Store extends ArrayBufferLike = ArrayBufferLike> extends BivarCore.Numbers<Store, Int32Array<ArrayBuffer>> {
  readonly [Symbol.toStringTag]: "Int32Array";
}
declare var Int32Array: BivarCore.NumbersConstructor<Int32Array<ArrayBuffer>, Int32Array>;
interface Uint32Array<Store extends ArrayBufferLike = ArrayBufferLike> extends BivarCore.Numbers<Store, Uint32Array<ArrayBuffer>> {
  readonly [Symbol.toStringTag]: "Uint32Array";
}
declare var Uint32Array: BivarCore.NumbersConstructor<Uint32Array<ArrayBuffer>, Uint32Array>;
interface Float32Array<Store extends ArrayBufferLike = ArrayBufferLike> extends BivarCore.Numbers<Store, Float32Array<ArrayBuffer>> {
  readonly [Symbol.toStringTag]: "Float32Array";
}
declare var Float32Array: BivarCore.NumbersConstructor<Float32Array<ArrayBuffer>, Float32Array>;
interface Float64Array<Store extends ArrayBufferLike = ArrayBufferLike> extends BivarCore.Numbers<Store, Float64Array<ArrayBuffer>> {
  readonly [Symbol.toStringTag]: "Float64Array";
}
declare var Float64Array: BivarCore.NumbersConstructor<Float64Array<ArrayBuffer>, Float64Array>;

// ---- Decorators under `experimentalDecorators`

interface TypedPropertyDescriptor<T> {
  value?: T; writable?: boolean; enumerable?: boolean; configurable?: boolean;
  get?: () => T;
  set?: (value: T) => void;
}
type ClassDecorator = <Class extends Function>(target: Class) => Class | void;
type PropertyDecorator = (target: Object, key: string | symbol) => void;
type MethodDecorator = <T>(target: Object, key: string | symbol, descriptor: TypedPropertyDescriptor<T>) => TypedPropertyDescriptor<T> | void;
type ParameterDecorator = (target: Object, key: string | symbol | undefined, position: number) => void;

// ---- Standard decorators

type DecoratorMetadataObject = Record<PropertyKey, unknown> & object;
type DecoratorMetadata = DecoratorMetadataObject | undefined;
interface ClassDecoratorContext<Class extends abstract new (...args: any) => any = abstract new (...args: any) => any> {
  readonly kind: "class"; readonly name: string | undefined; readonly metadata: DecoratorMetadata;
  addInitializer(run: (this: Class) => void): void;
}
interface ClassMethodDecoratorContext<Self = unknown, Value extends (this: Self, ...args: any) => any = (this: Self, ...args: any) => any> {
  readonly kind: "method"; readonly name: string | symbol; readonly metadata: DecoratorMetadata;
  readonly static: boolean; readonly private: boolean;
  readonly access: { has(owner: Self): boolean; get(owner: Self): Value };
  addInitializer(run: (this: Self) => void): void;
}
interface ClassGetterDecoratorContext<Self = unknown, Value = unknown> {
  readonly kind: "getter"; readonly name: string | symbol; readonly metadata: DecoratorMetadata;
  readonly static: boolean; readonly private: boolean;
  readonly access: { has(owner: Self): boolean; get(owner: Self): Value };
  addInitializer(run: (this: Self) => void): void;
}
interface ClassSetterDecoratorContext<Self = unknown, Value = unknown> {
  readonly kind: "setter"; readonly name: string | symbol; readonly metadata: DecoratorMetadata;
  readonly static: boolean; readonly private: boolean;
  readonly access: { has(owner: Self): boolean; set(owner: Self, value: Value): void };
  addInitializer(run: (this: Self) => void): void;
}
interface ClassFieldDecoratorContext<Self = unknown, Value = unknown> {
  readonly kind: "field"; readonly name: string | symbol; readonly metadata: DecoratorMetadata;
  readonly static: boolean; readonly private: boolean;
  readonly access: { has(owner: Self): boolean; get(owner: Self): Value; set(owner: Self, value: Value): void };
  addInitializer(run: (this: Self) => void): void;
}
interface ClassAccessorDecoratorContext<Self = unknown, Value = unknown> {
  readonly kind: "accessor"; readonly name: string | symbol; readonly metadata: DecoratorMetadata;
  readonly static: boolean; readonly private: boolean;
  readonly access: { has(owner: Self): boolean; get(owner: Self): Value; set(owner: Self, value: Value): void };
  addInitializer(run: (this: Self) => void): void;
}
interface ClassAccessorDecoratorTarget<Self, Value> { get(this: Self): Value; set(this: Self, value: Value): void }
interface ClassAccessorDecoratorResult<Self, Value> {
  get?(this: Self): Value;
  set?(this: Self, value: Value): void;
  init?(this: Self, value: Value): Value;
}
type ClassMemberDecoratorContext =
  | ClassMethodDecoratorContext | ClassGetterDecoratorContext | ClassSetterDecoratorContext
  | ClassFieldDecoratorContext | ClassAccessorDecoratorContext;
type DecoratorContext = ClassDecoratorContext | ClassMemberDecoratorContext;
