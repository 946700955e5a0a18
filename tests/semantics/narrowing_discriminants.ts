// @strict: true
export {};

type Narrow = (value: string) => void;
type Wide = (value: string | number) => void;
declare function take(listener: Wide): void;

type Source = { kind: "words"; listener: Narrow } | { kind: "mixed"; listener: Wide };

function byProperty(source: Source, maybe?: Source) {
  if (source.kind === "mixed") take(source.listener);
  else take(source.listener); // finding: function-bivariance TS2345
  if (maybe?.kind === "mixed") take(maybe.listener);
  if (maybe?.kind === "words") take(maybe.listener); // finding: function-bivariance TS2345
}

function byAlias(source: Source) {
  const isMixed = source.kind === "mixed";
  const kind = source.kind;
  if (isMixed) take(source.listener);
  if (!isMixed) take(source.listener); // finding: function-bivariance TS2345
  if (kind === "mixed") take(source.listener);
}

function bySibling({ kind, listener }: Source) {
  if (kind === "mixed") take(listener);
  else take(listener); // finding: function-bivariance TS2345
}

declare function each(visit: (...pair: ["words", Narrow] | ["mixed", Wide]) => void): void;
each((kind, listener) => {
  if (kind === "mixed") take(listener);
  else take(listener); // finding: function-bivariance TS2345
});

function byDestructuring(holder: { listener?: Narrow }) {
  if (!holder.listener) return;
  const { listener } = holder;
  take(listener); // finding: function-bivariance TS2345
}

function bySwitch(source: Source, value: Narrow | string) {
  switch (source.kind) {
    case "mixed":
      take(source.listener);
      break;
    default:
      take(source.listener); // finding: function-bivariance TS2345
  }
  switch (typeof value) {
    case "string":
      break;
    default:
      take(value); // finding: function-bivariance TS2345
  }
}

function bySwitchTrue(source: Source) {
  switch (true) {
    case source.kind === "words":
      return take(source.listener); // finding: function-bivariance TS2345
    default:
      return take(source.listener);
  }
}

function byExhaustiveness(kind: "a" | "b", narrow: Narrow) {
  let listener: Narrow | undefined;
  switch (kind) {
    case "a":
      listener = narrow;
      break;
    case "b":
      listener = narrow;
      break;
  }
  take(listener); // finding: function-bivariance TS2345
}
