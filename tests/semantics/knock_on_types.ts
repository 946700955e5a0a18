// @strict: true
type Handler<T> = (value: T) => void;
type Changed<Off, On> = Handler<"a"> extends Handler<string> ? Off : On;
declare function changed<Off, On>(): Changed<Off, On>;
interface Box { size: number }

type Size = Changed<Box, { width: 1 }>["size"];  // finding: function-bivariance TS2339
type Second = Changed<[1, 2], [1]>[1];  // finding: function-bivariance TS2493
type Any = Changed<Record<string, 1>, Box>[string];  // finding: function-bivariance TS2537
type Keyed<K extends keyof Box> = Changed<Box, { width: 1 }>[K];  // finding: function-bivariance TS2536
type Mapped = { [K in Changed<"a", Box>]: 1 };  // finding: function-bivariance TS2322
type Text = `${Changed<"a", Box>}`;  // finding: function-bivariance TS2322
type Spread = [1, ...Changed<1[], Box>];  // finding: function-bivariance TS2574
type Picked = Pick<Box, Changed<"size", "width">>;  // finding: function-bivariance TS2344
type Default<T extends string = Changed<"a", 1>> = T;  // finding: function-bivariance TS2344
declare function gather(...all: Changed<1[], Box>): void;  // finding: function-bivariance TS2370
interface Left { size: Changed<number, string> }
interface Both extends Left, Box {}  // finding: function-bivariance TS2320
interface Table { [key: string]: number; size: Changed<number, string> }  // finding: function-bivariance TS2411
export {};
