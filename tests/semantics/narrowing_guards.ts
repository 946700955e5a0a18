// @strict: true
export {};

type Narrow = (value: string) => void;
type Wide = (value: string | number) => void;
declare function take(listener: Wide): void;

function byTypeof(a: Narrow | string, b: Narrow | number | undefined) {
  if (typeof a === "function") take(a); // finding: function-bivariance TS2345
  if (typeof b !== "number" && typeof b !== "undefined") take(b); // finding: function-bivariance TS2345
}

function byTruthiness(a: Narrow | null, b?: Narrow, c: Narrow | false = false) {
  if (a) take(a); // finding: function-bivariance TS2345
  b && take(b); // finding: function-bivariance TS2345
  !c ? 0 : take(c); // finding: function-bivariance TS2345
}

function byEquality(a: Narrow | null | undefined, b: Narrow | "none") {
  if (a != null) take(a); // finding: function-bivariance TS2345
  if (b === "none") return;
  take(b); // finding: function-bivariance TS2345
}

class Words { listener: Narrow = () => {}; words = 1; }
class Mixed { listener: Wide = () => {}; mixed = 1; }

function byInstanceof(source: Words | Mixed, anything: unknown) {
  if (source instanceof Words) take(source.listener); // finding: function-bivariance TS2345
  else take(source.listener);
  if (anything instanceof Words) take(anything.listener); // finding: function-bivariance TS2345
}

function byIn(source: Words | Mixed) {
  if ("mixed" in source) take(source.listener);
  else take(source.listener); // finding: function-bivariance TS2345
}

function byConstructor(source: Words | Mixed) {
  if (source.constructor === Mixed) take(source.listener);
}

class Branded {
  #brand = 1;
  listener: Narrow = () => {};
  static check(value: object) {
    if (#brand in value) take(value.listener); // finding: function-bivariance TS2345
  }
}

function byChain(holder?: { inner?: { listener: Narrow; size: number } }) {
  if (holder?.inner) take(holder.inner.listener); // finding: function-bivariance TS2345
  if (holder?.inner?.size === 1) take(holder.inner.listener); // finding: function-bivariance TS2345
}

function byConstraint<T extends Narrow | undefined>(listener: T) {
  if (listener) take(listener); // finding: function-bivariance TS2345
}

function byKey(table: Record<string, Narrow | undefined>, key: string) {
  if (table[key]) take(table[key]); // finding: function-bivariance TS2345
  if (table["a"]) take(table.a); // finding: function-bivariance TS2345
}
