// Widening `label` would break a file that imports this one, through another.
import { type Circle, shapes } from "./shapes";

export const label = (circle: Circle) => circle;
«// @ts-expect-error bivar: …
»shapes.map(label);
