// A function type that declares its `this` has a helper of its own.
import { type Circle, type Shape, shapes } from "./shapes";

type Visit = ‹(this: Shape, ›«BivariantOn<Shape, [»next: Shape‹) =>›«],» void«>»;
type Leave = ‹(this: Shape) =>›«BivariantOn<Shape, [],» void«>»;
const visit: Visit = function (this: Circle, next: Circle) { return this.radius + next.radius; };
const leave: Leave = function (this: Circle) { return this.radius; };
visit.call(shapes[0], shapes[1]);
leave.call(shapes[0]);

type Measure = ‹(›«Bivariant<[»shape: Shape‹) =>›«],» number«>»;
const measure: Measure = (circle: Circle) => circle.radius;
measure(shapes[0]);
«
/** A function type that also takes functions with narrower parameters, as a method does. */
type Bivariant<Args extends unknown[], Result> = {
  bivarianceHack(...args: Args): Result;
}["bivarianceHack"];

/** A function type that also takes functions with narrower parameters, as a method does. */
type BivariantOn<This, Args extends unknown[], Result> = {
  bivarianceHack(this: This, ...args: Args): Result;
}["bivarianceHack"];
»