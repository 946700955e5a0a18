// Type arguments that are left out, or inferred from too little.
import { type Circle, type Shape, circles } from "./shapes";

declare class Channel<T> {
  listen(done: (value: T) => void): void;
}
new Channel«<Circle>»().listen((circle: Circle) => circle.radius);

// Only the result uses `S`, so `findAll<Circle>` would be an assertion.
declare function findAll<S extends Shape = Shape>(query: string): S[];
«// @ts-expect-error bivar: …
»export const big = findAll("*").filter((shape: Circle) => shape.radius > 1);

declare class Feed<T> {
  constructor(items: T[]);
  latest: T;
  push: (item: T) => void;
}
declare function show(feeds: { main: Feed<Shape> }): void;
declare function wrap<T>(value: T): { main: T };
show(wrap(new Feed«<Shape>»(circles)));

// A list that is written can still leave an argument to its default.
declare function retry<Value, Reason = unknown>(first: Value, onFailure: (reason: Reason) => Value): Value;
export const retried = retry<string«, Error»>("", (reason: Error) => reason.message);
