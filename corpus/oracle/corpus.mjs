// Turns corpus entries into folders to audit. An entry is an npm package that ships its
// TypeScript sources, or a suite: a folder of one-file cases, each made a project of its own.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { cacheRoot, compilerPath, npmInstall, readJson, writeJson } from "./cache.mjs";
import { isScript, narrowScripts } from "./javascript.mjs";
import { flipSources, mutateSources } from "./mutate.mjs";
import { narrowSources } from "./narrow.mjs";

/** @import { Entry, ManifestEntry } from "./types.d.ts" */

const OPTIONS = {
  target: "es2022",
  module: "esnext",
  moduleResolution: "bundler",
  lib: ["esnext", "dom", "dom.iterable"],
  types: [],
  strict: true,
  strictFunctionTypes: false,
  skipLibCheck: true,
  noEmit: true,
};

// The `// @name: true` headers of a case that bear on checking. Without any, a case is not strict.
const CASE_OPTIONS = [
  "strict", "strictNullChecks", "strictBindCallApply", "noImplicitAny", "noImplicitReturns", "noImplicitThis",
  "exactOptionalPropertyTypes", "noUncheckedIndexedAccess", "experimentalDecorators", "useDefineForClassFields",
  "allowUnreachableCode", "noFallthroughCasesInSwitch", "noUnusedLocals",
];

/** @type {(file: string) => boolean} */
export const isSource = (file) => /\.([cm]?ts|tsx)$/.test(file);
/** @type {(file: string) => boolean} */
const isTest = (file) => /(^|\/)(__tests__|__mocks__|tests?|examples|demos|benchmarks)(\/|$)|\.(spec|test|stories)\./.test(file);

/**
 * @param {string} dir
 * @param {Record<string, unknown> | undefined} options
 * @param {string[]} include
 */
function writeConfig(dir, options, include) {
  writeJson(path.join(dir, "tsconfig.json"), { compilerOptions: { ...OPTIONS, ...options }, include });
}

/**
 * @param {Entry} entry
 * @param {string} name the npm package
 * @param {string} dir
 */
function layPackage(entry, name, dir) {
  npmInstall(dir, { [name]: entry.version, ...entry.dependencies });
  const installed = path.join(dir, "node_modules", name);
  const sources = path.join(installed, entry.javascript ?? "src");
  /** @type {(file: string) => boolean} */
  const isKept = (file) => isSource(file) || (entry.javascript !== undefined && isScript(file));
  fs.cpSync(sources, path.join(dir, "src"), {
    recursive: true,
    filter: (file) => !isTest(path.relative(sources, file)) && (isKept(file) || fs.statSync(file).isDirectory()),
  });
  fs.rmSync(installed, { recursive: true });
  if (entry.narrow) (entry.javascript ? narrowScripts : narrowSources)(path.join(dir, "src"), entry.narrow);
  if (entry.mutate) mutateSources(path.join(dir, "src"), entry.mutate);
  if (entry.flip) flipSources(path.join(dir, "src"), entry.flip);
  writeConfig(dir, entry.options, ["src"]);
}

/**
 * Makes a project of one file, with the options that its headers ask for.
 * @param {string} dir
 * @param {string} name
 * @param {string} text
 */
export function layCase(dir, name, text) {
  /** @type {Record<string, unknown>} */
  const options = { strict: false, lib: text.includes("Symbol.dispose") ? ["es2022", "esnext.disposable"] : ["es2022"] };
  if (isScript(name)) options.checkJs = true;
  if (name.endsWith(".tsx")) options.jsx = "preserve";
  for (const option of CASE_OPTIONS) {
    const header = text.match(new RegExp(`//\\s*@${option}\\s*:\\s*(true|false)`, "i"));
    if (header) options[option] = header[1].toLowerCase() === "true";
  }
  writeConfig(dir, options, [name]);
  fs.writeFileSync(path.join(dir, name), text);
}

/**
 * @param {string} folder
 * @returns {[name: string, text: string][]}
 */
function readCases(folder) {
  const names = fs.readdirSync(folder).filter(isSource).sort();
  return names.map((name) => [name, fs.readFileSync(path.join(folder, name), "utf8")]);
}

/**
 * A manifest's entries. One comes as published, and once more for each `narrow`, `mutate` and `flip` seed.
 * @param {string} file
 * @returns {Entry[]}
 */
export function readManifest(file) {
  /** @type {ManifestEntry[]} */
  const manifest = readJson(file);
  return manifest.flatMap(({ narrow, mutate, flip, ...entry }) => /** @type {Entry[]} */ ([
    { ...entry, group: entry.suite ? "suites" : "real" },
    ...(narrow ? [{ ...entry, narrow, name: `${entry.name}-narrowed`, group: "narrowed" }] : []),
    ...(mutate ? [{ ...entry, mutate, name: `${entry.name}-mutated`, group: "mutated" }] : []),
    ...(flip ? [{ ...entry, flip, name: `${entry.name}-flipped`, group: "flipped" }] : []),
  ]));
}

/**
 * Lays the entry out in the cache, unless it is there already, and returns its folder.
 * @param {Entry} entry
 * @param {string} manifestDir
 * @returns {string}
 */
export function prepare(entry, manifestDir) {
  const dir = path.join(cacheRoot, "projects", entry.name);
  const cases = entry.suite ? readCases(path.resolve(manifestDir, entry.suite)) : [];
  const digest = createHash("sha256").update(JSON.stringify([entry, cases])).digest("hex");
  const stamp = path.join(dir, ".prepared");
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, "utf8") === digest) return dir;

  fs.rmSync(dir, { recursive: true, force: true });
  if (entry.package) layPackage(entry, entry.package, dir);
  for (const [name, text] of cases) layCase(path.join(dir, path.parse(name).name), name, text);
  // As in a real repository, the standard library comes from the installed TypeScript.
  const typescript = path.join(dir, "node_modules", "typescript");
  fs.rmSync(typescript, { recursive: true, force: true });
  fs.mkdirSync(path.dirname(typescript), { recursive: true });
  fs.symlinkSync(compilerPath("typescript"), typescript);
  fs.writeFileSync(stamp, digest);
  return dir;
}
