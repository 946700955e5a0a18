// @strict: true
type Handler<T> = (value: T) => void;
type Changed<Off, On> = Handler<"a"> extends Handler<string> ? Off : On;
declare function changed<Off, On>(): Changed<Off, On>;
interface Box { size: number }

declare const maybe: Changed<Box, Box | undefined>, empty: Changed<Box, Box | null>, either: Changed<Box, Box | null | undefined>;
declare const opaque: Changed<Box, unknown>, other: Changed<Box, { width: number }>, gone: Changed<Box, never>;
maybe.size;  // finding: function-bivariance TS18048
empty.size;  // finding: function-bivariance TS18047
either["size"];  // finding: function-bivariance TS18049
opaque.size;  // finding: function-bivariance TS18046
other.size;  // finding: function-bivariance TS2339
gone.size;  // finding: function-bivariance TS2339
maybe?.size;
changed<Box, Box | undefined>().size;  // finding: function-bivariance TS2532
changed<Box, unknown>().size;  // finding: function-bivariance TS2571
changed<{ colour: 1 }, { Colour: 1 }>().colour;  // finding: function-bivariance TS2551
changed<Box, Readonly<Box>>().size = 1;  // finding: function-bivariance TS2540
other["size"];  // finding: function-bivariance TS7053
changed<[1, 2], [1]>()[1];  // finding: function-bivariance TS2493
changed<Record<string, 1>, 1[]>()[String()];  // finding: function-bivariance TS7015
[1][changed<number, Box>()];  // finding: function-bivariance TS2538
delete changed<Partial<Box>, Box>().size;  // finding: function-bivariance TS2790

declare const count: Changed<number, string>, vague: Changed<number, number | undefined>;
count * 2;  // finding: function-bivariance TS2362
2 - count;  // finding: function-bivariance TS2363
vague + 1;  // finding: function-bivariance TS18048
vague < 1;  // finding: function-bivariance TS18048
count < 1;  // finding: function-bivariance TS2365
-vague;  // finding: function-bivariance TS18048
changed<number, Box>() + 1;  // finding: function-bivariance TS2365
changed<number, bigint>() * 2;  // finding: function-bivariance TS2365
changed<string, symbol>() + "";  // finding: function-bivariance TS2469
`${changed<string, symbol>()}`;  // finding: function-bivariance TS2731
let step = count;
step++;  // finding: function-bivariance TS2356
let total = 0;
total += count;  // finding: function-bivariance TS2322
count === 1;  // finding: function-bivariance TS2367
"size" in changed<Box, string>();  // finding: function-bivariance TS2322
changed<string, Box>() in {};  // finding: function-bivariance TS2322
changed<Box, string>() instanceof Error;  // finding: function-bivariance TS2358
({}) instanceof changed<typeof Error, Box>();  // finding: function-bivariance TS2359
if (changed<boolean, void>()) {}  // finding: function-bivariance TS1345
({ [changed<string, Box>()]: 1 });  // finding: function-bivariance TS2464

changed<() => void, Box>()();  // finding: function-bivariance TS2349
changed<() => void, (() => void) | undefined>()();  // finding: function-bivariance TS2722
changed<() => void, unknown>()();  // finding: function-bivariance TS2571
new (changed<new () => Box, Box>())();  // finding: function-bivariance TS2351
changed<() => void, (a: 1) => void>()();  // finding: function-bivariance TS2554
changed<() => void, (a: 1, ...b: 1[]) => void>()();  // finding: function-bivariance TS2555
changed<(a: 1, b: 2) => void, (a: 1) => void>()(
  1,
  2,  // finding: function-bivariance TS2554
);
changed<(...a: 1[]) => void, (a: 1) => void>()(...([] as 1[]));  // finding: function-bivariance TS2556
changed<<T>() => void, () => void>()<1>();  // finding: function-bivariance TS2558
changed<(box: Box) => void, (box: { width?: 1 }) => void>()({
  size: 1,  // finding: function-bivariance TS2353
});

for (const item of changed<1[], Box>()) item;  // finding: function-bivariance TS2488
for (const item of changed<1[], 1[] | undefined>()) item;  // finding: function-bivariance TS2532
for (const key in changed<Box, number>()) key;  // finding: function-bivariance TS2407
[...changed<1[], Box>()];  // finding: function-bivariance TS2488
({ ...changed<Box, number>() });  // finding: function-bivariance TS2698
({
  size: 1,  // finding: function-bivariance TS2783
  ...changed<Partial<Box>, Box>(),
});
const { size } = other;  // finding: function-bivariance TS2339
const [first] = changed<1[], Box>();  // finding: function-bivariance TS2488
const [, second] = changed<[1, 2], [1]>();  // finding: function-bivariance TS2493
const { ...rest } = changed<Box, unknown>();  // finding: function-bivariance TS2700
let ones: 1[];
[...ones] = changed<1[], 2[]>();  // finding: function-bivariance TS2322
async function each() {
  for await (const item of changed<1[], Box>()) item;  // finding: function-bivariance TS2504
}
function* all() {
  yield* changed<1[], Box>();  // finding: function-bivariance TS2488
}

const plain: Changed<(box: Box) => void, unknown> = (box) => {};  // finding: function-bivariance TS7006
const many: Changed<(box: Box) => void, unknown> = (...boxes) => {};  // finding: function-bivariance TS7019
const apart: Changed<(box: Box) => void, unknown> = ({ size }) => {};  // finding: function-bivariance TS7031
const bound: Changed<(this: Box) => void, unknown> = function () { this.size; };  // finding: function-bivariance TS2683

function pick(kind: Changed<"a", "a" | "b">): number {  // finding: function-bivariance TS2366
  switch (kind) {  // undecided
    case "a": return 1;
  }
}
switch (changed<"a" | "b", "a">()) {
  case "b":  // finding: function-bivariance TS2678
  default:
}
function leave(): Changed<void, number> {
  return;  // finding: function-bivariance TS2322
}

// @ts-expect-error  // finding: function-bivariance TS2578
changed<number, Box>().size;
// @ts-expect-error
changed<number, string>().size;
export {};
