// @strict: true
export {};

type Narrow = (value: string) => void;
type Wide = (value: string | number) => void;
declare function take(listener: Wide): void;

declare function isNarrow(value: unknown): value is Narrow;
declare function isPresent<T>(value: T | undefined): value is T;
declare function assertNarrow(value: unknown): asserts value is Narrow;
declare function assert(condition: unknown): asserts condition;
declare function fail(): never;

function byPredicate(a: unknown, b?: Narrow) {
  if (isNarrow(a)) take(a); // finding: function-bivariance TS2345
  if (isPresent(b)) take(b); // finding: function-bivariance TS2345
}

function byAssertion(a: unknown, b?: Narrow) {
  assertNarrow(a);
  take(a); // finding: function-bivariance TS2345
  assert(b !== undefined);
  take(b); // finding: function-bivariance TS2345
}

function byNever(a?: Narrow, b?: Narrow) {
  if (!a) fail();
  take(a); // finding: function-bivariance TS2345
  if (!b) assert(false);
  take(b); // finding: function-bivariance TS2345
}

class Slot {
  listener?: Narrow;
  isFilled(): this is { listener: Narrow } {
    return !!this.listener;
  }
  stop(): never {
    throw new Error();
  }
  use(other: Slot) {
    if (other.isFilled()) take(other.listener); // finding: function-bivariance TS2345
    if (!this.listener) this.stop();
    take(this.listener); // finding: function-bivariance TS2345
  }
}

function byInferredPredicate(listeners: (Narrow | undefined)[]) {
  take(listeners.filter((listener) => listener !== undefined)[0]); // finding: function-bivariance TS2345
}
