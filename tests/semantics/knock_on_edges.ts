// @strict: true
// @noImplicitReturns: true
// Uses that allow more, or less, than the types alone suggest.
export {};
type Changed<Off, On> = ((value: "a") => void) extends (value: string) => void ? Off : On;
declare const anything: any;

// `never` fits an array, and cannot be iterated.
export function gone(list: Changed<number[], never>, each: (...items: number[]) => void) {
  for (const item of list) each(item); // finding: function-bivariance TS2488
  const [first] = list; // finding: function-bivariance TS2488
  each(...list); // finding: function-bivariance TS2488
  const copy = [...list];
  return list instanceof Array; // finding: function-bivariance TS2358
}

declare const box: Changed<{ size: number }, void>, pair: Changed<[1, 2], [1]>;
const { size } = box; // finding: function-bivariance TS2339
const { 1: second } = pair; // finding: function-bivariance TS2493

declare const key: Changed<string, object>, mark: Changed<string, symbol>, table: Record<string, number>;
const { [key]: entry } = anything; // finding: function-bivariance TS2464
table[mark]; // finding: function-bivariance TS2538

declare const opaque: Changed<object, unknown>, big: Changed<number, bigint>, absent: Changed<1, undefined>;
for (const name in opaque) {} // finding: function-bivariance TS2407
big >>> big; // finding: function-bivariance TS2365
switch (absent) {
  case 1: // finding: function-bivariance TS2678
  default:
}
try {} catch (error: Changed<unknown, Error>) {} // finding: function-bivariance TS1196

declare const notify: () => Changed<void, number>;
export function maybe(isOn: boolean) { // finding: function-bivariance TS7030
  if (isOn) return notify();
}
export function always() {
  return notify();
}
export function guarded(isOn: boolean, done: Changed<boolean, void>) {
  if (isOn && done) notify();
}
export function fail(reason: Changed<Error, void>) {
  throw reason;
}

// With nothing but `never` in it, the array is an implicit `any[]`.
export function collect(item: Changed<number, never>) {
  const all = [];
  all.push(item); // undecided
}

// A spread may hold more than its type says, so a property that it lacks is not `undefined`.
declare const sized: Changed<{ size: number }, { size: number } | { width: number }>;
({ ...sized }).size; // finding: function-bivariance TS2339
