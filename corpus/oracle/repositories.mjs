// Generates small repositories that tempt `fix` to do harm. A seed decides the options, the layout, the declarations
// that the flag breaks, and what else depends on their types.
import fs from "node:fs";
import path from "node:path";

/** @typedef {{ pick: <T>(items: T[]) => T, chance: (share: number) => boolean }} Dice */
/** @typedef {{ narrow: string, wide: string, sample: string, read: string }} Pair */
/** @typedef {Record<string, unknown>} Options */
/**
 * A declaration that `fix` will want to edit, the code that makes it a finding, and a type that the edit may change.
 * @typedef {{ names: string[], declaration: string, trigger: string, type: string }} Subject
 */

const TYPES = `export interface Animal { name: string }
export interface Dog extends Animal { bark(): void }
export type Shape = { kind: "round" } | { kind: "square"; side: number };
export type Square = Extract<Shape, { side: number }>;
`;

/** @type {Pair[]} `read` needs the narrow type of `v`. */
const PAIRS = [
  { narrow: "string", wide: "string | null", sample: '"a"', read: "v.length" },
  { narrow: "string", wide: "string | number", sample: '"a"', read: "v.trim()" },
  { narrow: "number", wide: "number | undefined", sample: "1", read: "v.toFixed()" },
  { narrow: '"a" | "b"', wide: "string", sample: '"a"', read: "({ a: 1, b: 2 })[v]" },
  { narrow: "Dog", wide: "Animal", sample: '{ name: "a", bark() {} }', read: "v.bark()" },
  { narrow: "Square", wide: "Shape", sample: '{ kind: "square", side: 1 }', read: "v.side" },
  { narrow: "string[]", wide: "readonly string[]", sample: '["a"]', read: "v.pop()" },
];

/** @type {((id: string, pair: Pair, body: string) => Subject)[]} */
const SUBJECTS = [
  (id, { narrow }, body) => ({
    names: [`take${id}`],
    declaration: `export function take${id}(v: ${narrow}) { return ${body}; }`,
    trigger: `wides${id}.map(take${id});`,
    type: `Parameters<typeof take${id}>[0]`,
  }),
  (id, { narrow }, body) => ({
    names: [`pass${id}`],
    declaration: `export const pass${id} = (v: ${narrow}) => ${body};`,
    trigger: `wides${id}.forEach(pass${id});`,
    type: `ReturnType<typeof pass${id}>`,
  }),
  (id, { narrow }, body) => ({
    names: [`mapped${id}`],
    declaration: `export const mapped${id} = wides${id}.map((v: ${narrow}) => ${body});`,
    trigger: `void mapped${id};`,
    type: `(typeof mapped${id})[number]`,
  }),
  (id, { narrow, wide }, body) => ({
    names: [`registry${id}`],
    declaration: `type Handler${id} = (v: ${wide}) => unknown;\nconst all${id}: Handler${id}[] = [];\nexport const registry${id} = { all: all${id}, fire: () => all${id}.map((one) => one(wides${id}[0]!)) };`,
    trigger: `registry${id}.all.push((v: ${narrow}) => ${body});`,
    type: `Parameters<(typeof registry${id}.all)[number]>[0]`,
  }),
  (id, { narrow, wide, sample }, body) => ({
    names: [`Props${id}`, `mount${id}`],
    declaration: `export interface Props${id} { onPick: (v: ${wide}) => unknown }\nexport function mount${id}(props: Props${id}) { return props.onPick(${sample}); }`,
    trigger: `export const props${id}: Props${id} = { onPick: (v: ${narrow}) => ${body} };\nmount${id}(props${id});`,
    type: `Parameters<Props${id}["onPick"]>[0]`,
  }),
  (id, { narrow, wide }, body) => ({
    names: [`Base${id}`],
    declaration: `export class Base${id} { handle: (v: ${wide}) => unknown = () => 0; }`,
    trigger: `export class Derived${id} extends Base${id} { override handle = (v: ${narrow}) => ${body}; }`,
    type: `Parameters<Base${id}["handle"]>[0]`,
  }),
  (id, { narrow, wide }) => ({
    names: [`Cell${id}`, `cell${id}`],
    declaration: `export interface Cell${id}<T> { get: () => T; set: (v: T) => void }\nexport declare const cell${id}: Cell${id}<${narrow}>;`,
    trigger: `export const widened${id}: Cell${id}<${wide}> = cell${id};`,
    type: `Parameters<typeof cell${id}.set>[0]`,
  }),
  (id, { narrow }, body) => ({
    names: [`service${id}`],
    declaration: `export const service${id} = new (class { run(v: ${narrow}) { return ${body}; } })();`,
    trigger: `wides${id}.map(service${id}.run);`,
    type: `Parameters<typeof service${id}.run>[0]`,
  }),
];

/** @type {((name: string, type: string, pair: Pair) => string)[]} Code that is sensitive to a change of `type`. */
const USES = [
  (name, type, { narrow }) => `export const ${name} = (v: ${type}): ${narrow} => v;`,
  (name, type, { read }) => `export function ${name}(v: ${type}) { return ${read}; }`,
  (name, type) => `export declare const ${name}_: ${type};\nexport const ${name} = { held: [${name}_] };`,
  (name, type, { narrow }) => `export type ${name} = Only<${narrow}, ${type}>;`,
  (name, type, { narrow }) => `export const ${name}: [${type}] extends [${narrow}] ? "yes" : "no" = "yes";`,
  (name, type) => `export type ${name} = Record<${type}, 1>;`,
  (name, type) => `export type ${name} = \`id-\${${type}}\`;`,
  (name, type) => `export const ${name} = (v: ${type}) => ({ ...v });`,
  (name, type) => `export const ${name} = (v: ${type}) => ({ [v]: 1 });`,
  (name, type) => `export const ${name} = (v: ${type}) => { for (const item of v) void item; };`,
  (name, type) => `export const ${name} = (v: ${type}) => v * 2;`,
  (name, type) => `export const ${name} = (v: ${type}) => "name" in v;`,
  (name, type) => `export const ${name} = (v: ${type}) => { const { length } = v; return length; };`,
  (name, type, { narrow }) => `export const ${name} = (v: ${type}) => v satisfies ${narrow};`,
  (name, type, { narrow }) => `export async function* ${name}(v: ${type}): AsyncGenerator<${narrow}> { yield await v; }`,
  (name, type) => `type ${name}_ = ${type};\nexport class ${name} { @mark field!: ${name}_; }`,
  (name, type) => `type ${name}_ = ${type};\nexport interface ${name} extends ${name}_ { more: 1 }`,
  (name, type, { narrow }) => `export class ${name}_ { item!: ${narrow}; }\nexport class ${name} extends ${name}_ { declare item: ${type}; }`,
  (name, type, { wide }) => `export function ${name}(v: ${wide}) {\n  // @ts-expect-error\n  const only: ${type} = v;\n  return only;\n}`,
  (name, type) => `export function ${name}(v: ${type}): number { switch (v) { case "a": return 1; case "b": return 2; } }`,
];

const HELPERS = `export type Only<Bound, T extends Bound> = T;
export declare const mark: (target: object, key: string) => void;
`;

/** @type {(seed: number) => Dice} */
function dice(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  const next = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
  return { pick: (items) => items[Math.floor(next() * items.length)], chance: (share) => next() < share };
}

/** @type {(dice: Dice) => Options} */
function optionsOf({ chance }) {
  const strictNullChecks = chance(0.75);
  return {
    target: "es2022",
    lib: ["es2018"],
    types: [],
    skipLibCheck: true,
    strict: chance(0.6),
    strictNullChecks,
    strictPropertyInitialization: false,
    strictFunctionTypes: false,
    noUncheckedIndexedAccess: strictNullChecks && chance(0.2),
    exactOptionalPropertyTypes: strictNullChecks && chance(0.2),
    noUnusedLocals: chance(0.3),
    declaration: chance(0.5),
    experimentalDecorators: true,
    emitDecoratorMetadata: chance(0.3),
    isolatedModules: chance(0.3),
  };
}

/**
 * Imports those of `names` that `code` mentions. Names with a capital are types, but for classes.
 * @type {(names: string[], from: string, code: string) => string}
 */
function importsOf(names, from, code) {
  const used = names.filter((name) => new RegExp(`\\b${name}\\b`).test(code));
  const listed = used.map((name) => (/^[A-Z]/.test(name) && !name.startsWith("Base") ? `type ${name}` : name));
  return used.length > 0 ? `import { ${listed.join(", ")} } from "${from}";\n` : "";
}

/**
 * The tsconfigs and manifests. Declarations go in `lib/src`, and their users in `app/src`, which reaches them by `from`.
 * @type {Record<string, (lib: Options, app: Options) => { from?: string, files: Record<string, unknown> }>}
 */
const LAYOUTS = {
  single: (options) => ({ files: { "tsconfig.json": { compilerOptions: { ...options, outDir: "dist", rootDir: "." } } } }),
  ignored: (options) => ({ files: { ".gitignore": "dist\nuses.ts\n", "tsconfig.json": { compilerOptions: { ...options, noEmit: true } } } }),
  variant: (lib, app) => ({
    files: {
      "tsconfig.json": { compilerOptions: { ...app, noEmit: true } },
      "tsconfig.build.json": { compilerOptions: { ...lib, outDir: "dist", rootDir: "lib/src" }, include: ["lib/src"] },
    },
  }),
  sources: (lib, app) => ({
    files: { "lib/tsconfig.json": { compilerOptions: { ...lib, noEmit: true } }, "app/tsconfig.json": { compilerOptions: { ...app, noEmit: true } } },
  }),
  base: (options) => ({
    files: {
      "tsconfig.base.json": { compilerOptions: { ...options, noEmit: true } },
      "lib/tsconfig.json": { extends: "../tsconfig.base.json" },
      "app/tsconfig.json": { extends: "../tsconfig.base.json" },
    },
  }),
  references: (lib, app) => ({
    files: {
      "tsconfig.json": { files: [], references: [{ path: "lib" }, { path: "app" }] },
      "lib/tsconfig.json": { compilerOptions: { ...lib, declaration: true, composite: true, outDir: "dist" }, include: ["src"] },
      "app/tsconfig.json": { compilerOptions: { ...app, noEmit: true }, include: ["src"], references: [{ path: "../lib" }] },
    },
  }),
  built: (lib, app) => ({
    from: "lib",
    files: {
      "lib/tsconfig.json": { compilerOptions: { ...lib, declaration: true, outDir: "dist", rootDir: "src" }, include: ["src"] },
      "app/tsconfig.json": { compilerOptions: { ...app, noEmit: true }, include: ["src"] },
    },
  }),
};

/**
 * Writes the repository of `seed` to `dir`, and returns its layout's name.
 * @param {string} dir
 * @param {number} seed
 * @returns {string}
 */
export function generate(dir, seed) {
  const roll = dice(seed);
  const { pick, chance } = roll;
  const format = pick([{ module: "esnext", moduleResolution: "bundler" }, { module: "nodenext" }, { module: "preserve", verbatimModuleSyntax: true }]);
  const [end, type] = format.module === "nodenext" && chance(0.7) ? [".js", "module"] : ["", undefined];
  const libOptions = { ...optionsOf(roll), ...format };
  const appOptions = chance(0.5) ? libOptions : { ...optionsOf(roll), ...format, strictFunctionTypes: chance(0.15) };
  const layout = pick(Object.keys(LAYOUTS));
  const { from = `../../lib/src/index${end}`, files } = LAYOUTS[layout](libOptions, appOptions);

  /** @type {Record<"core" | "near" | "main" | "uses", string[]>} */
  const code = { core: [], near: [], main: [], uses: [] };
  const [types, helpers] = [["Animal", "Dog", "Shape", "Square"], ["Only", "mark"]];
  /** @type {string[]} */
  const names = [];
  for (const id of ["A", "B", "C"].slice(0, pick([1, 2, 3]))) {
    const pair = pick(PAIRS);
    const subject = pick(SUBJECTS)(id, pair, pick(["v", "v", "[v]", "String(v)", pair.read]));
    names.push(`wides${id}`, ...subject.names);
    code.core.push(`export declare const wides${id}: (${pair.wide})[];`, subject.declaration);
    const place = pick([code.core, code.near, code.main]);
    place.push(subject.trigger);
    for (let use = pick([0, 1, 1, 2]); use > 0; use--) pick([code.core, code.near, code.uses, code.uses]).push(pick(USES)(`use${id}${use}`, subject.type, pair));
  }
  /** @type {(lines: string[], ...sources: [string[], string][]) => string} */
  const module = (lines, ...sources) => {
    const text = lines.join("\n");
    return `${sources.map(([offered, specifier]) => importsOf(offered, specifier, text)).join("")}${text}\nexport {};\n`;
  };
  const all = {
    ".gitignore": "dist\n",
    "package.json": { name: "root", private: true, type, workspaces: ["lib", "app"] },
    "lib/package.json": { name: "lib", version: "1.0.0", type, types: layout === "built" ? "dist/index.d.ts" : "src/index.ts" },
    "app/package.json": { name: "app", type, dependencies: { lib: "*" } },
    "lib/src/types.ts": TYPES + HELPERS,
    "lib/src/index.ts": `export * from "./core${end}";\nexport * from "./types${end}";\n`,
    "lib/src/core.ts": module(code.core, [[...types, ...helpers], `./types${end}`]),
    "lib/src/near.ts": module(code.near, [[...types, ...helpers], `./types${end}`], [names, `./core${end}`]),
    "app/src/main.ts": module(code.main, [[...types, ...helpers, ...names], from]),
    "app/src/uses.ts": module(code.uses, [[...types, ...helpers, ...names], from]),
    ...files,
  };
  for (const [name, content] of Object.entries(all)) {
    fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true });
    fs.writeFileSync(path.join(dir, name), typeof content === "string" ? content : JSON.stringify(content, null, 2) + "\n");
  }
  fs.mkdirSync(path.join(dir, "node_modules"));
  fs.symlinkSync("../lib", path.join(dir, "node_modules", "lib"));
  return layout;
}
