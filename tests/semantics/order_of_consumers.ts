// @strictNullChecks: true
// Consumers that come from a union are weighed in the order in which the compiler made their types.
interface Base { state: { user: string } }
interface Routed { state: any; route: string }
interface Named extends Base { name: string }
type Step<T> = (context: T) => void;
declare function chain<T>(steps: Step<T>[]): Step<T>;
declare const base: Step<Base>, routed: Step<Routed>, named: Step<Named>;

// Neither is a subtype of the other, and only `Routed` suits both.
chain([base, routed]); // undecided: TS2322

// A subtype wins in any order.
chain([base, named]);
export {};
