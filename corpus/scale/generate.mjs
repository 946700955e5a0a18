// Writes a synthetic npm-workspaces monorepo: unbuilt, uninstalled, a tsconfig per package.
// The same size always gives the same bytes.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { writeJson } from "../oracle/cache.mjs";
import { FOUNDATION, moduleSource } from "./templates.mjs";

/** @import { Flaw, Neighbour } from "./templates.mjs" */
/** @typedef {{ lines: number, findings: Record<string, number> }} Contents */

/** With this many, 3,000 packages hold five million lines. */
const MODULES_PER_PACKAGE = 16;
const SIBLINGS_PER_PACKAGE = 3;
/** Of this many modules, one has a finding of the function tier and one of the method tier. */
const FLAW_PERIOD = 20;

const OPTIONS = {
  target: "es2022",
  lib: ["es2022"],
  module: "preserve",
  moduleResolution: "bundler",
  types: [],
  declaration: true,
  strict: true,
  strictFunctionTypes: false,
};

/** @type {(key: string, below: number) => number} */
const pick = (key, below) => createHash("sha256").update(key).digest().readUInt32LE() % below;

/** @type {(index: number, module: number) => string} */
const entityName = (index, module) => `Order${index}x${module}`;

/**
 * Writes `count` packages into `dir`, which must be empty or absent.
 * @param {string} dir
 * @param {number} count
 * @returns {Contents} the lines written, and the findings planted in them by rule
 */
export function generate(dir, count) {
  if (fs.existsSync(dir) && fs.readdirSync(dir).length > 0) throw new Error(`${dir} is not empty`);
  writeJson(path.join(dir, "package.json"), { name: "scale", private: true, workspaces: ["packages/*"] });
  writeJson(path.join(dir, "tsconfig.base.json"), { compilerOptions: OPTIONS });

  /** @type {Contents} */
  const contents = { lines: writePackage(dir, "foundation", [], { index: FOUNDATION }), findings: {} };
  for (let index = 1; index < count; index++) {
    // Only earlier packages are imported, so that the graph has no cycle, as a build would need.
    const siblings = index > 1 ? Array.from({ length: SIBLINGS_PER_PACKAGE }, (_, at) => 1 + pick(`${index}:${at}`, index - 1)) : [];
    /** @type {Record<string, string>} */
    const sources = { index: "" };
    for (let module = 0; module < MODULES_PER_PACKAGE; module++) {
      const flaw = /** @type {Flaw[]} */ (["function-bivariance", "method-bivariance"])[pick(`flaw:${index}:${module}`, FLAW_PERIOD)];
      if (flaw) contents.findings[flaw] = (contents.findings[flaw] ?? 0) + 1;
      sources[`module${module}`] = moduleSource(entityName(index, module), neighbourOf(index, module, siblings), flaw);
      sources.index += `export * from "./module${module}";\n`;
    }
    contents.lines += writePackage(dir, `p${index}`, ["foundation", ...siblings.map((sibling) => `p${sibling}`)], sources);
  }
  return contents;
}

/**
 * Odd modules import the module before them, and even ones a sibling package.
 * @param {number} index
 * @param {number} module
 * @param {number[]} siblings
 * @returns {Neighbour | undefined}
 */
function neighbourOf(index, module, siblings) {
  if (module % 2 === 1) return { name: entityName(index, module - 1), from: `./module${module - 1}` };
  if (siblings.length === 0) return undefined;
  const sibling = siblings[module % siblings.length];
  return { name: entityName(sibling, pick(`import:${index}:${module}`, MODULES_PER_PACKAGE)), from: `@scale/p${sibling}` };
}

/**
 * @param {string} root
 * @param {string} name
 * @param {string[]} dependencies
 * @param {Record<string, string>} sources by module name
 * @returns {number} the lines of source written
 */
function writePackage(root, name, dependencies, sources) {
  const dir = path.join(root, "packages", name);
  writeJson(path.join(dir, "package.json"), {
    name: `@scale/${name}`,
    version: "1.0.0",
    main: "dist/index.js",
    types: "dist/index.d.ts",
    dependencies: Object.fromEntries(dependencies.map((dependency) => [`@scale/${dependency}`, "1.0.0"])),
  });
  writeJson(path.join(dir, "tsconfig.json"), {
    extends: "../../tsconfig.base.json",
    compilerOptions: { rootDir: "src", outDir: "dist" },
    include: ["src"],
  });
  fs.mkdirSync(path.join(dir, "src"));
  for (const [module, text] of Object.entries(sources)) fs.writeFileSync(path.join(dir, "src", `${module}.ts`), text);
  return Object.values(sources).reduce((lines, text) => lines + text.split("\n").length - 1, 0);
}
