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
