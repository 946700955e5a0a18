// @strict: true
// The variance of type aliases and type operators.
export {};

type Same<T> = T; // variance: T loose=covariant strict=covariant methods=covariant
type Constant<T> = string; // variance: T loose=independent strict=independent methods=independent
type Maybe<T> = T | undefined; // variance: T loose=covariant strict=covariant methods=covariant
type Tagged<T> = T & { tag: string }; // variance: T loose=covariant strict=covariant methods=covariant
type Pair<A, B> = [A, (value: B) => void]; // variance: A loose=covariant strict=covariant methods=covariant; variance: B loose=bivariant strict=contravariant methods=contravariant
type Listener<T> = (value: T) => void; // variance: T loose=bivariant strict=contravariant methods=contravariant
type Factory<T> = new (value: T) => T; // variance: T loose=covariant strict=invariant methods=invariant
type Either<T> = T | Listener<T>; // variance: T loose=covariant strict=invariant methods=invariant
type FromMethod<T> = { handle(value: T): void }["handle"]; // variance: T loose=bivariant strict=bivariant methods=contravariant
type Spread<Args extends unknown[]> = (...args: Args) => void; // variance: Args loose=bivariant strict=contravariant methods=contravariant

type Keys<T> = keyof T; // variance: T loose=contravariant strict=contravariant methods=contravariant
type At<T, K extends keyof T> = T[K]; // variance: T loose=covariant strict=covariant methods=covariant; variance: K loose=covariant strict=covariant methods=covariant
type Id<T extends { id: unknown }> = T["id"]; // variance: T loose=covariant strict=covariant methods=covariant
type Prefixed<T extends string> = `on${T}`; // variance: T loose=covariant strict=covariant methods=covariant
type Shouted<T extends string> = Uppercase<T>; // variance: T loose=covariant strict=covariant methods=covariant

type Copy<T> = { [K in keyof T]: T[K] }; // variance: T loose=covariant strict=covariant methods=covariant
type Sparse<T> = { [K in keyof T]?: T[K] }; // variance: T loose=covariant strict=covariant methods=covariant
type Dense<T> = { [K in keyof T]-?: T[K] }; // variance: T loose=covariant strict=covariant methods=covariant
type Listeners<T> = { [K in keyof T]: (value: T[K]) => void }; // variance: T loose=covariant strict=invariant methods=invariant
type Table<K extends string, V> = { [P in K]: V }; // variance: K loose=contravariant strict=contravariant methods=contravariant; variance: V loose=covariant strict=covariant methods=covariant
type Picked<T, K extends keyof T> = Pick<T, K>; // variance: T loose=covariant strict=covariant methods=covariant; variance: K loose=contravariant strict=contravariant methods=contravariant
type Without<T, K extends string> = Omit<T, K>; // variance: T loose=covariant strict=covariant methods=covariant; variance: K loose=invariant strict=invariant methods=invariant

type Checked<T> = T extends string ? 1 : 2; // variance: T loose=bivariant strict=bivariant methods=bivariant
type Against<T, Bound> = T extends Bound ? 1 : 2; // variance: T loose=bivariant strict=bivariant methods=bivariant; variance: Bound loose=invariant strict=invariant methods=invariant
type Branches<T, Yes, No> = T extends string ? Yes : (value: No) => void; // variance: T loose=bivariant strict=bivariant methods=bivariant; variance: Yes loose=covariant strict=covariant methods=covariant; variance: No loose=bivariant strict=contravariant methods=contravariant
type Item<T> = T extends (infer Inner)[] ? Inner : never; // variance: T loose=bivariant strict=bivariant methods=bivariant
type Settled<T> = Awaited<T>; // variance: T loose=covariant strict=covariant methods=covariant
