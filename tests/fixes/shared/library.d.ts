export interface Typed<V> { kind: "typed"; target: { value: V } }
export interface Picked<V> { kind: "picked"; target: { value: V } }
export type PickEvent<V = string> = V extends string | number ? Typed<V> | Picked<V> : Picked<V>;
export declare function picker<V>(props: { value: V; onChange?: (event: PickEvent<V>) => void }): void;

export type AnyCall = (...args: unknown[]) => unknown;
export interface Mock<T extends (...args: any) => any = AnyCall> {
  (...args: Parameters<T>): ReturnType<T>;
  behave(fn: T): this;
}
export declare function fn<T extends (...args: any) => any = AnyCall>(body?: T): Mock<T>;
export type Hook<Route = { body?: unknown }> = (request: Route) => void;
