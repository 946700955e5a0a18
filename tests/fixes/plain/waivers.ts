// Each callback needs its narrow type, and each is called with a wider one, so no repair is true.
import { type Circle, type Shape, shapes } from "./shapes";

const roll = (circle: Circle) => circle.radius;
const [shape] = shapes;

interface Options {
  draw?‹: ›(shape: Shape)‹ =>›«:» void;
  readonly erase: «{ bivarianceHack»(shape: Shape)‹ =>›«:» void« }["bivarianceHack"]»;
}
const options: Options = { draw: roll, erase: roll };
options.draw?.(shape);
options.erase(shape);

type Visit = ‹(›«{ bivarianceHack»(shape: Shape)‹ =>›«:» void‹)›« }["bivarianceHack"]» | undefined;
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
  add«: { bivarianceHack(item: T): number }["bivarianceHack"]» = (item: T) => this.items.push(item);
}
export function stock(shelf: Shelf<Shape>) {
  shelf.add(shape);
}
export function sell(shelf: Shelf<Circle>) {
  stock(shelf);
  return shelf.items[0].radius;
}

// `Match` is invariant too, which shows only once `find` is waived. `count` is in nobody's way.
type Match<T> = ‹(›«{ bivarianceHack»(item: T)‹ =>›«:» boolean‹)›« }["bivarianceHack"]» | T[];
class Rack<T> {
  items: T[] = [];
  find«: { bivarianceHack(match: Match<T>): boolean }["bivarianceHack"]» = (match: Match<T>): boolean => this.items.some((item) => Array.isArray(match) && match.includes(item));
  drop«: { bivarianceHack(match: Match<T>): boolean }["bivarianceHack"]» = (match: Parameters<typeof this.find>[0]) => this.find(match);
  count = (least: number) => this.items.length > least;
}
export function sort(rack: Rack<Circle>) {
  const all: Rack<Shape> = rack;
  all.items.push(shape);
  all.find([shape]);
  return rack.items[0].radius;
}

// `forEach` is the library's, so the value takes the waiver.
const spin«: { bivarianceHack(circle: Shape): number }["bivarianceHack"]» = (circle: Circle) => circle.radius * 2;
shapes.forEach(spin);

// A call by its name would no longer be checked.
const turn = (circle: Circle) => circle.radius * 3;
«// @ts-expect-error bivar: …
»shapes.forEach(turn);
export const turned = (circle: Circle) => turn(circle);
