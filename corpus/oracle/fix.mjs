#!/usr/bin/env node
// Holds `bivar fix` to the TypeScript compiler. docs/fix.md has the method.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { build, filesIn, tsconfigsIn } from "./builds.mjs";
import { compilerPath } from "./cache.mjs";
import { ts } from "./compiler.mjs";
import { prepare, readManifest } from "./corpus.mjs";
import { generate } from "./repositories.mjs";

/** @import { Built, Diagnostic } from "./builds.mjs" */
/** @typedef {Built & { added: Diagnostic[], untyped: number }} Judgement */
/** @typedef {{ before: number, after: number, edits: unknown[], compiler?: { refused: unknown[] } }} Account */
/** @typedef {{ name: string, dir: string, group?: string }} Project */

const USAGE = `usage: fix.mjs NAME|DIR... [--bin BIVAR] [--corpus MANIFEST] [--compiler typescript|ts7|tsrs|own] [--level LEVEL]...
               [--floor LEVEL=PERCENT]... [--tsconfig FILE] [--keep DIR]
NAME is an entry of the manifest, \`real\` for all that are published packages, \`marked\` for tests/fixes, or FIRST..LAST for
the generated repositories of those seeds. DIR is copied and not changed.
LEVEL is repair, waive, suppress, switch, checked (waive with --confirm) or confirm (switch with --confirm).
--floor is the least share of the errors that a level must clear. --keep saves each harmed project, as it was.`;

/** @type {Record<string, string[]>} */
const LEVELS = {
  repair: [],
  waive: ["--allow", "waive"],
  suppress: ["--allow", "waive,suppress"],
  switch: ["--allow", "waive,suppress", "--switch"],
  checked: ["--allow", "waive", "--confirm"],
  confirm: ["--allow", "waive,suppress", "--switch", "--confirm"],
};

const MAX_STUBS = 8;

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
    tsconfig: { type: "string" },
    level: { type: "string", multiple: true, default: Object.keys(LEVELS) },
    floor: { type: "string", multiple: true, default: [] },
    keep: { type: "string" },
  },
});

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "bivar-fix-")));
process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));

/**
 * Links each dependency into the copy. A workspace's own packages are links already, which then lead into the copy.
 * @param {string} from a node_modules, or a scope in one
 * @param {string} to
 */
function linkModules(from, to) {
  fs.mkdirSync(to, { recursive: true });
  // A few stubs are copied, since a declaration cannot name a type through a link.
  const isLarge = fs.existsSync(path.join(from, ".package-lock.json")) || fs.readdirSync(from).length > MAX_STUBS || path.basename(from).startsWith("@");
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [from, to].map((dir) => path.join(dir, entry.name));
    if (entry.isDirectory() && entry.name.startsWith("@")) linkModules(source, target);
    else if (entry.isSymbolicLink() || isLarge) fs.symlinkSync(entry.isSymbolicLink() ? fs.readlinkSync(source) : source, target);
    else fs.cpSync(source, target, { recursive: true, verbatimSymlinks: true });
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
 * Gives a project the reference compiler, unless it has a TypeScript.
 * @param {string} dir
 * @returns {string}
 */
function withCompiler(dir) {
  const typescript = path.join(dir, "node_modules", "typescript");
  fs.mkdirSync(path.dirname(typescript), { recursive: true });
  if (!fs.existsSync(typescript)) fs.symlinkSync(compilerPath("typescript"), typescript);
  return dir;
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
  return plain;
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

/** @type {(dir: string, overrides: import("typescript").CompilerOptions) => Built} */
const buildAll = (dir, overrides) => build(dir, flags.tsconfig ? [path.join(dir, flags.tsconfig)] : tsconfigsIn(dir), overrides, flags.compiler);

/**
 * The builds as their tsconfigs have them, and what the flag adds. They are left built in that first way.
 * @param {string} dir
 * @returns {Judgement}
 */
function judge(dir) {
  const on = buildAll(dir, { strictFunctionTypes: true });
  const untyped = buildAll(dir, { noImplicitAny: true }).errors.filter((error) => isImplicitAny(error.code)).length;
  const own = buildAll(dir, {});
  const standing = new Set(own.errors.filter((error) => !error.isSuppression).map((error) => `${error.build} ${error.place}`));
  return { ...own, added: on.errors.filter((error) => !standing.has(`${error.build} ${error.place}`)), untyped };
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
 * The errors of `after` that `before` cannot account for. Edits move lines, so errors are counted by build, file and code.
 * @param {Diagnostic[]} before
 * @param {Diagnostic[]} after
 * @returns {string[]}
 */
function newErrors(before, after) {
  /** @type {(errors: Diagnostic[], like: Diagnostic) => number} */
  const count = (errors, like) => errors.filter((error) => error.build === like.build && error.file === like.file && error.code === like.code).length;
  return after.filter((error) => count(after, error) > count(before, error)).map((error) => `${error.place} TS${error.code} under ${error.build}`);
}

/** @type {(errors: Diagnostic[]) => number} */
const places = (errors) => new Set(errors.map((error) => error.place)).size;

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
 * @returns {{ left: number, refused: number, harms: string[] }}
 */
function tryLevel(dir, level, before) {
  const copy = withCompiler(copyOf(dir));
  const account = fix(copy, level);
  const switches = LEVELS[level].includes("--switch");
  const harms = !LEVELS[level].includes("--confirm") && fix(copy, level).edits.length > 0 ? ["a second run made more edits"] : [];
  const after = judge(copy);
  // Without the switch, a suppression waits for the flag.
  const standing = after.errors.filter((error) => switches || !error.isSuppression || !after.loose.includes(error.build));
  harms.push(...newErrors(before.errors, standing).map((error) => `a new error in the build: ${error}`));
  harms.push(...newErrors([...before.errors, ...before.added], after.added).map((error) => `a new error with the flag on: ${error}`));
  const promised = Math.max(0, places(before.added) - (account.before - account.after));
  if (!switches && places(after.added) > promised) harms.push(`${places(after.added)} errors are left, and ${promised} were promised`);
  if (after.untyped > before.untyped) harms.push("a new implicit any");
  for (const name of filesIn(dir).filter((name) => /\.[cm]?tsx?$/.test(name))) {
    const [old, edited] = [dir, copy].map((folder) => path.join(folder, name));
    const isEdited = !fs.readFileSync(old).equals(fs.readFileSync(edited));
    if (isEdited && escapesIn(edited) > escapesIn(old)) harms.push(`a new any, never or assertion in ${name}`);
  }
  for (const name of new Set([...before.emitted.keys(), ...after.emitted.keys()])) {
    const [old, emitted] = [before, after].map((judgement) => judgement.emitted.get(name) ?? "");
    if (old !== emitted && tokensOf(name, old) !== tokensOf(name, emitted)) harms.push(`other JavaScript in ${name}`);
  }
  // With the switch, an error is cleared only where the flag has gone on.
  const left = switches ? before.added.filter((error) => after.loose.includes(error.build)) : after.added;
  return { left: places(left), refused: account.compiler?.refused.length ?? 0, harms };
}

/**
 * @param {string} name
 * @returns {Project[]}
 */
function projectsNamed(name) {
  if (name === "marked") {
    const marked = fromHere("../../tests/fixes");
    return fs.readdirSync(marked).map((one) => ({ name: one, dir: unmarked(path.join(marked, one)) }));
  }
  const [first, last] = name.match(/^(\d+)\.\.(\d+)$/)?.slice(1).map(Number) ?? [];
  if (first !== undefined) {
    return Array.from({ length: last - first + 1 }, (_, index) => {
      const dir = path.join(scratch, "generated", String(first + index));
      return { name: `seed-${first + index}`, dir, group: generate(dir, first + index) };
    });
  }
  const entries = readManifest(flags.corpus).filter((entry) => !entry.raceOnly && [entry.name, entry.group].includes(name));
  if (entries.length > 0) return entries.map((entry) => ({ name: entry.name, dir: prepare(entry, path.dirname(flags.corpus)) }));
  if (!fs.existsSync(name)) throw new Error(`${name} is no corpus entry, and no folder`);
  return [{ name: path.basename(name), dir: fs.realpathSync(name) }];
}

/** @returns {boolean} whether no project was harmed, and every floor was reached */
function main() {
  const floors = flags.floor.map((floor) => floor.split("="));
  const isSound = flags.level.every((level) => level in LEVELS) && floors.every(([level, share]) => flags.level.includes(level) && Number(share) >= 0);
  if (names.length === 0 || !isSound) throw new Error(USAGE);
  const columns = ["projects", "errors", ...flags.level, "refused", "harmed"];
  /** @type {Record<string, Record<string, number>>} */
  const rows = {};
  for (const { name, dir, group } of names.flatMap(projectsNamed)) {
    const before = judge(withCompiler(copyOf(dir)));
    const row = (rows[group ?? name] ??= Object.fromEntries(columns.map((column) => [column, 0])));
    let isHarmed = false;
    for (const level of flags.level) {
      const { left, refused, harms } = tryLevel(dir, level, before);
      row[level] += places(before.added) - left;
      row.refused += refused;
      for (const harm of harms) console.log(`${name}, ${level}: ${harm}`);
      isHarmed ||= harms.length > 0;
    }
    Object.assign(row, { projects: row.projects + 1, errors: row.errors + places(before.added), harmed: row.harmed + Number(isHarmed) });
    if (isHarmed && flags.keep) fs.cpSync(withCompiler(copyOf(dir)), path.join(flags.keep, name), { recursive: true, verbatimSymlinks: true });
    if (!group) console.error(name, row);
  }
  const all = Object.fromEntries(columns.map((column) => [column, Object.values(rows).reduce((sum, row) => sum + row[column], 0)]));
  console.table({ ...rows, all });
  /** @type {(level: string) => number} */
  const share = (level) => (100 * all[level]) / (all.errors || 1);
  console.log(`cleared: ${flags.level.map((level) => `${level} ${share(level).toFixed(1)}%`).join(", ")}`);
  const missed = floors.filter(([level, least]) => share(level) < Number(least));
  for (const [level, least] of missed) console.log(`${level} is below its floor of ${least}%`);
  return all.harmed === 0 && missed.length === 0;
}

try {
  process.exitCode = main() ? 0 : 1;
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 2;
}
