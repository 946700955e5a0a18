// Inputs that are large in one way. Each is a function from a size to the text, and the findings it must give.

/**
 * @typedef {object} Shape
 * @property {number} size the larger of the two sizes that are measured
 * @property {(size: number) => string} text
 * @property {(size: number) => number} [findings]
 * @property {"fix" | "waive" | "changed"} [command] what is timed, if not an audit. For `changed`, `text` is that of one of `size` files
 */

/** @type {(size: number, line: (at: number) => string, between?: string) => string} */
const repeat = (size, line, between = "\n") => Array.from({ length: size }, (_, at) => line(at)).join(between) + "\n";

const NARROW = "declare const narrow: (value: string) => void;\ntype Wide = (value: string | number) => void;\n";

/** @type {(size: number) => number} */
const each = (size) => size;

/** @type {Record<string, Shape>} */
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
  switch: {
    size: 20_000,
    text: (size) =>
      `type Name =\n${repeat(size, (at) => `| "n${at}"`)};\n` +
      `export function run(name: Name): string {\nswitch (name) {\n${repeat(size, (at) => `case "n${at}": return name;`)}}\n}`,
  },
  "switch on a property": {
    size: 20_000,
    text: (size) =>
      `type Action =\n${repeat(size, (at) => `| { kind: "k${at}"; value${at}: number }`)};\n` +
      `export function run(action: Action): number {\nswitch (action.kind) {\n${repeat(size, (at) => `case "k${at}": return action.value${at};`)}default: return action;\n}\n}`,
  },
  "calls with a key": {
    size: 20_000,
    text: (size) =>
      `type Key =\n${repeat(size, (at) => `| "k${at}"`)};\ndeclare function translate<K extends Key>(key: K): string;\n${repeat(size, (at) => `translate("k${at}");`)}`,
  },
  "logical chain": { size: 2_500, text: (size) => `declare const flag: boolean;\nexport const all = flag\n${repeat(size, () => "&& flag")};` },
  "fix of a chain": {
    size: 500,
    command: "fix",
    findings: each,
    text: (size) =>
      NARROW +
      repeat(size, (at) => `function step${at}(value: string): void { step${at + 1}(value); }\nexport const wide${at}: Wide = step${at};`) +
      `function step${size}(value: unknown) {}`,
  },
  "fix of waivers": {
    size: 1_000,
    command: "waive",
    findings: each,
    text: (size) =>
      repeat(size, (at) => `interface Sink${at} { put: (value: string | number) => void }\nexport const sink${at}: Sink${at} = { put: (value: string) => value.length };`),
  },
  "fix of nested callbacks": {
    size: 200,
    command: "fix",
    findings: each,
    text: (size) => `${NARROW}declare function on(listener: Wide): void;\n${repeat(size, (at) => `on((value${at}: string) => {`)}${repeat(size, () => "});")}`,
  },
  "all files changed": { size: 5_000, command: "changed", findings: each, text: () => `${NARROW}export const wide: Wide = narrow;\n` },
};
