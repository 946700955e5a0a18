// The wider type would make `shape.radius` an `any`, which is checking lost.
import type { Circle } from "./shapes";

declare const records: { [key: string]: any }[];
«// @ts-expect-error bivar: …
»records.forEach((shape: Circle) => shape.radius);
