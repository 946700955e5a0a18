// @strict: true
// Values whose type is easily taken for `any`, which would let the flag's errors pass unseen.
export {};
type Wide = (text: string | null) => void;
type Narrow = (text: string) => void;
declare function isNarrow(value: unknown): value is Narrow;
declare function take(run: Wide): void;

// An element of `any` is narrowed.
function pick(all: any, key: string) {
  if (isNarrow(all[key])) take(all[key]); // finding: function-bivariance TS2345
}

// `null!` is `never`.
function fallback(run: Narrow | undefined) {
  take(run ?? null!); // finding: function-bivariance TS2345
}

// A default in a pattern has the annotation for its context, though the parameter has a default too.
function configure({ hand = (run) => take(run) }: { hand?: (run: Narrow) => void } = {}) {} // finding: function-bivariance TS2345

// A property with no annotation has the type that the constructor gives it.
class Holder {
  readonly pair;
  constructor(run: Narrow) {
    this.pair = [run] as const;
    take(this.pair[0]); // finding: function-bivariance TS2345
  }
}

// A variable with no annotation expects nothing of what is assigned to it.
declare function make<T extends Narrow>(): T;
function later() {
  let run;
  run = make();
  take(run); // finding: function-bivariance TS2345
}

// A call of the function itself adds nothing to its result, even through a wrapper.
declare function memo<T extends Function>(run: T): T;
const find = memo((depth: number, run: Narrow) => {
  if (depth) return find(depth - 1, run);
  return run;
});
take(find(1, () => {})); // finding: function-bivariance TS2345

// The value of an assignment is still a fresh literal, which fits an index signature.
function slot(all: Record<string, Record<string, Narrow> | undefined>, key: string) {
  const group = all[key] || (all[key] = {});
  take(group[key]); // finding: function-bivariance TS2345
}

// A named union comes back whole from a choice.
interface Plain { kind: 1 }
interface Active extends Plain { run: Narrow }
type Item = Plain | Active | string;
function either(one: Item, other: Item) {
  const item = one || other;
  if (typeof item !== "string" && "run" in item) take(item.run); // finding: function-bivariance TS2345
}

// The rest of a generic value stays generic.
function strip<T extends { kind: 1 } | { kind: 2 }>(value: T): Omit<T, "kind"> {
  const { kind, ...rest } = value;
  return rest;
}

// A literal with a spread in it gives its siblings no properties.
function merge(base: { run: Narrow } | { size: number }) {
  const merged = { ...base, id: 1 };
  if ("run" in merged) take(merged.run); // finding: function-bivariance TS2345
}

// An empty list that is put on a function takes anything.
function notify() {}
// @ts-expect-error
notify.listeners = [];
notify.listeners.push(take);
