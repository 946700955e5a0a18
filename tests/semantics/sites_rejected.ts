// @strict: true
// Sites that are errors with the flag off too.
export {};

// The first bad argument hides the second, which the flag breaks.
declare function send(count: number, done: (result: string | null) => void): void;
send("one", (result: string) => {}); // standing; undecided
send("one", (result: string | null) => {}); // standing

// The flag is asked about while the argument's type is worked out, and changes nothing.
declare const narrow: { take: (text: string) => void; kind: 1 }, wide: { take: (text: string | null) => void; kind: 2 };
declare const flip: boolean;
declare function count(total: number): void;
count(flip ? narrow : wide); // standing

// With the flag on, the class is abstract, and its arguments are not looked at.
type Changed<Off, On> = ((value: "a") => void) extends (value: string) => void ? Off : On;
declare const Maker: Changed<new (size: number) => object, abstract new (size: string) => object>;
new Maker(1); // finding: function-bivariance TS2511

// What is declared as `never` cannot be called, and the compiler goes on with `any`.
function unreachable(gone: never, each: (visit: (item: string | null) => void) => void) {
  each(gone()); // standing
}
