// Repairs of a parameter's own annotation.
import { shapes‹, type Circle› } from "./shapes";

shapes.forEach((shape‹: Circle›) => shape.area);

declare const words: (string | null)[];
function measure(word: string« | null») {
  return word?.length;
}
words.map(measure);

declare function later(done: (error?: Error) => void): void;
function report(error«?»: Error) {
  return error;
}
later(report);

// Both arguments fail, and the compiler reports the first alone.
declare function both(one: (value: string | number) => void, other: (value: string | null) => void): void;
both((value‹: string›) => `${value}`, (value‹: string›) => `${value}`);

// With the flag on, a union of arrays gives its callback `any`, which the guard then narrows to `object`.
declare function isObject(value: unknown): value is object;
export function namesIn(source: { name?: string }[] | object) {
  if (!Array.isArray(source)) return;
  source.forEach((entry«: { name?: string }») => isObject(entry) && entry.name);
  source.forEach(«(»entry«: { name?: string })» => isObject(entry) && entry.name);
}
