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
