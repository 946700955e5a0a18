// @strict: true
function makeTable<T>() {
  type Listener = (item: T) => void;
  return null! as { listen: (listener: Listener) => void };
}

const table = makeTable<number | null>();
table.listen((item: number | null) => {});
table.listen((item: number) => {}); // finding: function-bivariance TS2345
export {};
