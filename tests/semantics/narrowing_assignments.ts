// @strict: true
export {};

type Narrow = (value: string) => void;
type Wide = (value: string | number) => void;
declare function take(listener: Wide): void;

declare const narrow: Narrow;
declare const wide: Wide;
declare function more(): boolean;

function byAssignment(holder: { listener?: Narrow }, optional?: Narrow) {
  let listener: Narrow | null = narrow;
  take(listener); // finding: function-bivariance TS2345
  holder.listener = narrow;
  take(holder.listener); // finding: function-bivariance TS2345
  optional ??= narrow;
  take(optional); // finding: function-bivariance TS2345
}

function byDefault(listener: Narrow | undefined = narrow) {
  take(listener); // finding: function-bivariance TS2345
}

function byPattern() {
  let listener: Narrow | undefined;
  [listener] = [narrow];
  take(listener); // finding: function-bivariance TS2345
}

function automatic() {
  let listener;
  listener = wide;
  take(listener);
  listener = narrow;
  take(listener); // finding: function-bivariance TS2345
}

function inLoop() {
  let listener;
  listener = wide;
  while (more()) {
    take(listener); // finding: function-bivariance TS2345
    listener = narrow;
  }
}

interface Link { next?: Link; listener: Narrow }
function alongChain(first: Link) {
  for (let link: Link | undefined = first; link; link = link.next) take(link.listener); // finding: function-bivariance TS2345
}

function evolving() {
  const listeners = [];
  listeners.push(wide);
  take(listeners[0]);
  listeners.push(narrow);
  take(listeners[0]); // finding: function-bivariance TS2345
}

function afterFinally() {
  let listener;
  listener = narrow;
  try {
    listener = wide;
  } finally {
    take(listener); // finding: function-bivariance TS2345
  }
  take(listener);
}

function inClosures(never?: Narrow, earlier?: Narrow) {
  if (never) [1].forEach(() => take(never)); // finding: function-bivariance TS2345
  earlier = earlier ?? narrow;
  [1].forEach(() => take(earlier)); // finding: function-bivariance TS2345
}

function invokedAtOnce() {
  let listener: Narrow | undefined;
  (() => {
    listener = narrow;
  })();
  take(listener); // finding: function-bivariance TS2345
}

class Inferred {
  listener;
  constructor() {
    this.listener = narrow;
  }
}
take(new Inferred().listener); // finding: function-bivariance TS2345
