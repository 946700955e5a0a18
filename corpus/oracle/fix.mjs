#!/usr/bin/env node
// Holds `bivar fix` to the TypeScript compiler. docs/fix.md has the method.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { compilerPath } from "./cache.mjs";
import { ts } from "./compiler.mjs";
import { prepare, readManifest } from "./corpus.mjs";

/** @typedef {{ file: string, place: string, code: number, isSuppression: boolean }} Diagnostic */
/** @typedef {{ off: Diagnostic[], added: Diagnostic[], untyped: number, emitted: Map<string, string> }} Judgement */
/** @typedef {{ before: number, after: number, edits: unknown[], tsconfigs: { switched: boolean }[] }} Account */

const USAGE = `usage: fix.mjs NAME|DIR... [--bin BIVAR] [--corpus MANIFEST] [--compiler typescript|ts7|tsrs|own] [--level LEVEL]... [--tsconfig FILE]
NAME is an entry of the manifest, \`real\` for all that are published packages, or \`marked\` for tests/fixes.
DIR is a folder with a tsconfig.json, which is copied and not changed. LEVEL is repair, waive, suppress or switch.`;

/** @type {Record<string, string[]>} */
const LEVELS = {
  repair: [],
  waive: ["--allow", "waive"],
  suppress: ["--allow", "waive,suppress"],
  switch: ["--allow", "waive,suppress", "--switch"],
};

const UNUSED_EXPECTATION = 2578;
/** @type {(code: number) => boolean} */
const isImplicitAny = (code) => code >= 7005 && code <= 7034;

/** @type {(relative: string) => string} */
const fromHere = (relative) => fileURLToPath(new URL(relative, import.meta.url));

const { values: flags, positionals: names } = parseArgs({
  allowPositionals: true,
  options: {
    bin: { type: "string", default: "target/release/bivar" },
    corpus: { type: "string", default: fromHere("corpus.json") },
    compiler: { type: "string", default: "typescript" },
    tsconfig: { type: "string", default: "tsconfig.json" },
    level: { type: "string", multiple: true, default: Object.keys(LEVELS) },
  },
});

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "bivar-fix-")));
process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));

/**
 * The files below `dir` by their relative names, without dependencies.
 * @param {string} dir
 * @param {string} [below]
 * @returns {string[]}
 */
function filesIn(dir, below = "") {
  const entries = fs.readdirSync(path.join(dir, below), { withFileTypes: true });
  return entries.flatMap((entry) => {
    const name = path.join(below, entry.name);
    if (["node_modules", ".git"].includes(entry.name)) return [];
    return entry.isDirectory() ? filesIn(dir, name) : [name];
  });
}

/**
 * Links each dependency into the copy. A workspace's own packages are links already, which then lead into the copy.
 * @param {string} from a node_modules, or a scope in one
 * @param {string} to
 */
function linkModules(from, to) {
  fs.mkdirSync(to, { recursive: true });
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [from, to].map((dir) => path.join(dir, entry.name));
    if (entry.isDirectory() && entry.name.startsWith("@")) linkModules(source, target);
    else fs.symlinkSync(entry.isSymbolicLink() ? fs.readlinkSync(source) : source, target);
  }
}

/**
 * A fresh copy of a project, always at one path, since emitted code can hold paths.
 * @param {string} dir
 * @returns {string}
 */
function copyOf(dir) {
  const copy = path.join(scratch, "project");
  fs.rmSync(copy, { recursive: true, force: true });
  const files = filesIn(dir);
  for (const name of files) fs.cpSync(path.join(dir, name), path.join(copy, name), { verbatimSymlinks: true });
  for (const folder of new Set([".", ...files.filter((name) => name.endsWith("package.json")).map(path.dirname)])) {
    const modules = path.join(dir, folder, "node_modules");
    if (fs.existsSync(modules)) linkModules(modules, path.join(copy, folder, "node_modules"));
  }
  return copy;
}

/**
 * A project of tests/fixes, as it is before its marked edits.
 * @param {string} dir
 * @returns {string}
 */
function unmarked(dir) {
  const plain = path.join(scratch, "marked", path.basename(dir));
  fs.cpSync(dir, plain, { recursive: true });
  for (const file of filesIn(plain).map((name) => path.join(plain, name))) {
    fs.writeFileSync(file, fs.readFileSync(file, "utf8").replace(/«[^»]*»|[‹›]/g, ""));
  }
  fs.mkdirSync(path.join(plain, "node_modules"), { recursive: true });
  fs.symlinkSync(compilerPath("typescript"), path.join(plain, "node_modules", "typescript"));
  return plain;
}

/**
 * @param {string} dir
 * @param {string[]} options
 * @returns {Diagnostic[]}
 */
function compile(dir, options) {
  const home = flags.compiler === "own" ? path.join(dir, "node_modules", "typescript") : compilerPath(flags.compiler);
  const [bin] = Object.values(JSON.parse(fs.readFileSync(path.join(home, "package.json"), "utf8")).bin);
  const args = [path.join(home, bin), "--project", flags.tsconfig, "--pretty", "false", "--incremental", "false", "--composite", "false", ...options];
  if (flags.compiler === "typescript") args.push("--ignoreDeprecations", "6.0");
  const run = spawnSync(process.execPath, ["--max-old-space-size=8192", ...args], { cwd: dir, encoding: "utf8", maxBuffer: 1 << 30 });
  // With an error in its options, the compiler checks nothing.
  const fatal = run.stdout.match(/^(tsconfig.*: )?error TS.*/m)?.[0] ?? (run.status === null || run.status > 2 ? run.stderr : undefined);
  if (fatal !== undefined) throw new Error(`the compiler could not check ${dir}: ${fatal}`);
  return [...run.stdout.matchAll(/^(.+)\((\d+),(\d+)\): error TS(\d+)/gm)].map(([, file, line, column, code]) => {
    const text = () => fs.readFileSync(path.resolve(dir, file), "utf8").split("\n")[Number(line) - 1];
    const isSuppression = Number(code) === UNUSED_EXPECTATION && text().includes("@ts-expect-error bivar:");
    return { file, place: `${file}:${line}:${column}`, code: Number(code), isSuppression };
  });
}

/**
 * The tokens of emitted code, which leaves out its comments and layout.
 * @param {string} file
 * @param {string} text
 * @returns {string}
 */
function tokensOf(file, text) {
  /** @type {string[]} */
  const tokens = [];
  /** @type {(node: import("typescript").Node) => void} */
  const visit = (node) => {
    tokens.push(`${node.kind}${"text" in node && !ts.isSourceFile(node) ? JSON.stringify(node.text) : ""}`);
    if ("operator" in node) tokens.push(String(node.operator));
    ts.forEachChild(node, visit);
    tokens.push(")");
  };
  visit(ts.createSourceFile(file, text, ts.ScriptTarget.Latest));
  return tokens.join(" ");
}

/**
 * @param {string} dir
 * @returns {Judgement}
 */
function judge(dir) {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => {} };
  const options = ts.getParsedCommandLineOfConfigFile(path.join(dir, flags.tsconfig), undefined, host)?.options ?? {};
  const out = path.join(scratch, "emitted");
  fs.rmSync(out, { recursive: true, force: true });
  const emit = ["--noEmit", "false", "--noEmitOnError", "false", "--outDir", out, "--rootDir", dir, "--removeComments"];
  const plain = ["declaration", "declarationMap", "sourceMap", "inlineSources", "inlineSourceMap", "allowImportingTsExtensions"].flatMap((name) => [`--${name}`, "false"]);
  const metadata = options.experimentalDecorators ? ["--emitDecoratorMetadata"] : [];
  const jsx = options.jsx === ts.JsxEmit.Preserve ? ["--jsx", "react"] : [];
  compile(dir, ["--noCheck", ...emit, ...plain, ...metadata, ...jsx]);

  const off = compile(dir, ["--noEmit", "--strictFunctionTypes", "false"]);
  const standing = new Set(off.filter((error) => !error.isSuppression).map((error) => error.place));
  const added = compile(dir, ["--noEmit", "--strictFunctionTypes"]).filter((error) => !standing.has(error.place));
  const isChecked = options.noImplicitAny ?? options.strict;
  const implicit = isChecked ? off : compile(dir, ["--noEmit", "--strictFunctionTypes", "false", "--noImplicitAny"]);
  const emitted = new Map(filesIn(out).map((name) => [name, fs.readFileSync(path.join(out, name), "utf8")]));
  return { off, added, untyped: implicit.filter((error) => isImplicitAny(error.code)).length, emitted };
}

/**
 * How often a file writes `any`, `never` or an assertion.
 * @param {string} file
 * @returns {number}
 */
function escapesIn(file) {
  let count = 0;
  /** @type {(node: import("typescript").Node) => void} */
  const visit = (node) => {
    const isKeyword = [ts.SyntaxKind.AnyKeyword, ts.SyntaxKind.NeverKeyword].includes(node.kind);
    count += Number(isKeyword || ts.isAssertionExpression(node) || ts.isNonNullExpression(node));
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(file, fs.readFileSync(file, "utf8"), ts.ScriptTarget.Latest));
  return count;
}

/**
 * The errors of `after` that `before` cannot account for. Edits move lines, so errors are counted by file and code.
 * @param {Diagnostic[]} before
 * @param {Diagnostic[]} after
 * @returns {string[]}
 */
function newErrors(before, after) {
  /** @type {(errors: Diagnostic[], like: Diagnostic) => number} */
  const count = (errors, like) => errors.filter((error) => error.file === like.file && error.code === like.code).length;
  return after.filter((error) => count(after, error) > count(before, error)).map((error) => `${error.place} TS${error.code}`);
}

/**
 * @param {string} dir
 * @param {string} level
 * @returns {Account}
 */
function fix(dir, level) {
  const run = spawnSync(path.resolve(flags.bin), ["fix", dir, "--write", "--json", ...LEVELS[level]], { encoding: "utf8", maxBuffer: 1 << 30 });
  if (run.status !== 0 && run.status !== 1) throw new Error(`bivar fix failed in ${dir}: ${run.error?.message ?? run.stderr}`);
  return JSON.parse(run.stdout);
}

/**
 * Fixes a copy of `dir`.
 * @param {string} dir
 * @param {string} level
 * @param {Judgement} before
 * @returns {{ left: number, harms: string[] }}
 */
function tryLevel(dir, level, before) {
  const copy = copyOf(dir);
  const account = fix(copy, level);
  const harms = fix(copy, level).edits.length > 0 ? ["a second run made more edits"] : [];
  if (level === "switch") {
    // What counts here is the build as its own tsconfig now has it.
    const isOn = account.tsconfigs.some((tsconfig) => tsconfig.switched);
    harms.push(...newErrors(before.off, compile(copy, ["--noEmit"])).map((error) => `a new error in the build: ${error}`));
    return { left: isOn ? 0 : before.added.length, harms };
  }
  const after = judge(copy);
  harms.push(...newErrors(before.off, after.off.filter((error) => !error.isSuppression)).map((error) => `a new error with the flag off: ${error}`));
  harms.push(...newErrors(before.added, after.added).map((error) => `a new error with the flag on: ${error}`));
  const promised = before.added.length - (account.before - account.after);
  if (after.added.length > promised) harms.push(`${after.added.length} errors are left, and ${promised} were promised`);
  if (after.untyped > before.untyped) harms.push("a new implicit any");
  for (const name of filesIn(copy).filter((name) => /\.[cm]?tsx?$/.test(name))) {
    const [old, edited] = [dir, copy].map((folder) => path.join(folder, name));
    const isEdited = !fs.readFileSync(old).equals(fs.readFileSync(edited));
    if (isEdited && escapesIn(edited) > escapesIn(old)) harms.push(`a new any, never or assertion in ${name}`);
  }
  for (const name of new Set([...before.emitted.keys(), ...after.emitted.keys()])) {
    const [old, emitted] = [before, after].map((judgement) => judgement.emitted.get(name) ?? "");
    if (old !== emitted && tokensOf(name, old) !== tokensOf(name, emitted)) harms.push(`other JavaScript in ${name}`);
  }
  return { left: after.added.length, harms };
}

/**
 * @param {string} name
 * @returns {[name: string, dir: string][]}
 */
function projectsNamed(name) {
  if (name === "marked") {
    const marked = fromHere("../../tests/fixes");
    return fs.readdirSync(marked).map((one) => [one, unmarked(path.join(marked, one))]);
  }
  const entries = readManifest(flags.corpus).filter((entry) => !entry.raceOnly && [entry.name, entry.group].includes(name));
  if (entries.length > 0) return entries.map((entry) => [entry.name, prepare(entry, path.dirname(flags.corpus))]);
  if (!fs.existsSync(path.join(name, "tsconfig.json"))) throw new Error(`${name} is no corpus entry, and no folder with a tsconfig.json`);
  return [[path.basename(name), fs.realpathSync(name)]];
}

/** @returns {boolean} whether no project was harmed */
function main() {
  if (names.length === 0 || !flags.level.every((level) => level in LEVELS)) throw new Error(USAGE);
  /** @type {Record<string, Record<string, number>>} */
  const rows = {};
  let isUnharmed = true;
  for (const [name, dir] of names.flatMap(projectsNamed)) {
    const before = judge(copyOf(dir));
    rows[name] = { errors: before.added.length };
    for (const level of flags.level) {
      const { left, harms } = tryLevel(dir, level, before);
      rows[name][level] = before.added.length - left;
      for (const harm of harms) console.log(`${name}, ${level}: ${harm}`);
      isUnharmed &&= harms.length === 0;
    }
    console.error(name, rows[name]);
  }
  const columns = ["errors", ...flags.level];
  const all = Object.fromEntries(columns.map((column) => [column, Object.values(rows).reduce((sum, row) => sum + row[column], 0)]));
  console.table({ ...rows, all });
  console.log(`cleared: ${flags.level.map((level) => `${level} ${((100 * all[level]) / (all.errors || 1)).toFixed(1)}%`).join(", ")}`);
  return isUnharmed;
}

try {
  process.exitCode = main() ? 0 : 1;
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 2;
}
