// Type arguments that are left out, or inferred from too little.
import { type Circle, type Shape, circles } from "./shapes";

declare function load<T>(name: string): { then(done: (value: T) => void): void };
load«<Circle>»("circle").then((circle: Circle) => circle.radius);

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
