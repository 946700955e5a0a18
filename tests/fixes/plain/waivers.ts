// Each callback needs its narrow type, and each is called with a wider one, so no repair is true.
import { type Circle, type Shape, shapes } from "./shapes";

const roll = (circle: Circle) => circle.radius;
const [shape] = shapes;

interface Options {
  «/* bivariant */ »draw?‹: ›(shape: Shape)‹ =>›«:» void;
  readonly erase: ‹(›«Bivariant<[»shape: Shape‹) =>›«],» void«>»;
}
const options: Options = { draw: roll, erase: roll };
options.draw?.(shape);
options.erase(shape);

type Visit = ‹((›«Bivariant<[»shape: Shape‹) =>›«],» void‹)›«>» | undefined;
const visit: Visit = roll;
export const run = (chosen: Visit = visit) => chosen?.(shape);

‹interface›«type» Tool «= »{« bivarianceHack(shape: Shape): void }["bivarianceHack"] & {»‹
  (shape: Shape): void;›
  label?: string;
}«;»
const tool: Tool = roll;
tool(shape);

class Shelf<T> {
  items: T[] = [];
  add«: Bivariant<[item: T], number>» = (item: T) => this.items.push(item);
}
export function stock(shelf: Shelf<Shape>) {
  shelf.add(shape);
}
export function sell(shelf: Shelf<Circle>) {
  stock(shelf);
  return shelf.items[0].radius;
}

// `Match` is invariant too, which shows only once `find` is waived. `count` is in nobody's way.
type Match<T> = ‹((›«Bivariant<[»item: T‹) =>›«],» boolean‹)›«>» | T[];
class Rack<T> {
  items: T[] = [];
  find«: Bivariant<[match: Match<T>], boolean>» = (match: Match<T>): boolean => this.items.some((item) => Array.isArray(match) && match.includes(item));
  drop«: Bivariant<[match: Match<T>], boolean>» = (match: Parameters<typeof this.find>[0]) => this.find(match);
  count = (least: number) => this.items.length > least;
}
export function sort(rack: Rack<Circle>) {
  const all: Rack<Shape> = rack;
  all.items.push(shape);
  all.find([shape]);
  return rack.items[0].radius;
}

// `forEach` is the library's, so the value takes the waiver.
const spin«: Bivariant<[circle: Shape], number>» = (circle: Circle) => circle.radius * 2;
shapes.forEach(spin);
// A property of the same name is something else, so this call loses nothing.
export const start = (top: { spin(): void }) => top.spin();

// A call by its name would no longer be checked.
const turn = (circle: Circle) => circle.radius * 3;
«// @ts-expect-error bivar: …
»shapes.forEach(turn);
export const turned = (circle: Circle) => turn(circle);
«
/** A function type that also takes functions with narrower parameters, as a method does. */
type Bivariant<Args extends unknown[], Result> = {
  bivarianceHack(...args: Args): Result;
}["bivarianceHack"];
»