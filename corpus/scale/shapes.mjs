// Single files that are large in one way. Each is a function from a size to the text, and the findings it must give.

/** @typedef {{ size: number, text: (size: number) => string, findings?: (size: number) => number }} Shape */

/** @type {(size: number, line: (at: number) => string, between?: string) => string} */
const repeat = (size, line, between = "\n") => Array.from({ length: size }, (_, at) => line(at)).join(between) + "\n";

const NARROW = "declare const narrow: (value: string) => void;\ntype Wide = (value: string | number) => void;\n";

/** @type {(size: number) => number} */
const each = (size) => size;

/** @type {Record<string, Shape>} `size` is the larger of the two that are measured */
export const SHAPES = {
  findings: { size: 50_000, findings: each, text: (size) => NARROW + repeat(size, (at) => `export const wide${at}: Wide = narrow;`) },
  "findings on one line": { size: 20_000, findings: each, text: (size) => NARROW + repeat(size, (at) => `export const wide${at}: Wide = narrow;`, " ") },
  "findings in one literal": { size: 20_000, findings: each, text: (size) => `${NARROW}export const all: Wide[] = [\n${repeat(size, () => "narrow,")}];` },
  causes: {
    size: 20_000,
    findings: each,
    text: (size) => `${NARROW}declare function on(listener: Wide): void;\n${repeat(size, (at) => `on((value${at}: string) => {});`)}`,
  },
  suppressions: { size: 20_000, text: (size) => NARROW + repeat(size, (at) => `// @ts-expect-error\nexport const wide${at}: Wide = narrow;`) },
  overloads: {
    size: 20_000,
    text: (size) =>
      ["A", "B"].map((name) => `interface ${name} {\n${repeat(size, (at) => `on(event: "e${at}", listener: (value: ${at}) => void): void;`)}}\n`).join("") +
      "declare const a: A;\nexport const b: B = a;",
  },
  calls: { size: 50_000, text: (size) => `declare function on(listener: () => void): void;\ndeclare const handler: () => void;\n${repeat(size, () => "on(handler);")}` },
  branches: { size: 20_000, text: (size) => `export function run(value: string | undefined) {\n${repeat(size, () => "if (value) value.length;")}}` },
  members: {
    size: 50_000,
    text: (size) => `interface Api {\n${repeat(size, (at) => `m${at}(value: string): void;`)}}\nexport class Client implements Api {\n${repeat(size, (at) => `m${at}(value: string) {}`)}}`,
  },
  generics: { size: 20_000, text: (size) => repeat(size, (at) => `export interface Box${at}<T> { put(value: T): void; get: () => T }`) },
  literals: { size: 400_000, text: (size) => `export const rows = [\n${repeat(size, (at) => `{ id: ${at}, name: "n${at}", tags: [1, 2, 3] },`)}];` },
};
