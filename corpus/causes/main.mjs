// Holds the advice for a project's largest causes to the compiler: makes each cause's edits, and compares the errors.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { compilerPath, readJson } from "../oracle/cache.mjs";
import { run } from "../variance/workspace.mjs";

/** @typedef {{ file: string, line: number }} Place */
/** @typedef {Place & { old: string, new: string }} Hunk */
/** @typedef {{ diff: Hunk[], breaks: Place[] }} Trial */
/** @typedef {Place & { rule: string, cause: string, edits: { trial: Trial | null }[] }} Finding */
/** @typedef {{ id: string, rule: string, title: string }} Cause */

/** The least share of causes whose advice must hold. */
const FLOOR = 0.95;

/** @type {(place: Place) => string} */
const key = ({ file, line }) => `${file}:${line}`;
/** @type {(text: string) => number} */
const height = (text) => text.split("\n").length;

/**
 * The command that runs the chosen compiler.
 * @param {string} dir
 * @returns {string[]}
 */
function compilerFor(dir) {
  if (values.compiler === "tsrs") return [compilerPath(".bin", "tsrs")];
  const node = [process.execPath, "--max-old-space-size=8192"];
  if (values.compiler === "own") return [...node, path.join(dir, "node_modules", "typescript", "bin", "tsc")];
  return [...node, compilerPath("typescript", "bin", "tsc"), "--ignoreDeprecations", "6.0"];
}

/**
 * The compiler's errors with the flag on.
 * @param {string} dir
 * @returns {Place[]}
 */
function errorsIn(dir) {
  const options = ["-p", values.tsconfig, "--noEmit", "--emitDeclarationOnly", "false", "--composite", "false", "--incremental", "false", "--strictFunctionTypes", "--pretty", "false"];
  const { stdout } = run([...compilerFor(dir), ...options], 2, dir);
  // With an error in its options, the compiler checks nothing.
  const refusal = stdout.match(/^(tsconfig.*: )?error TS.*/m);
  if (refusal) throw new Error(`the compiler could not check ${dir}: ${refusal[0]}`);
  return [...stdout.matchAll(/^(.+?)\((\d+),\d+\): error TS\d+/gm)].map(([, file, line]) => ({ file, line: Number(line) }));
}

/**
 * The edits of some findings, without those that would rewrite a line that an earlier edit rewrites differently.
 * @param {Finding[]} findings
 * @returns {{ hunks: Hunk[], claimed: Place[], breaks: Place[] }}
 */
function plan(findings) {
  /** @type {Hunk[]} */
  const hunks = [];
  /** @type {(one: Hunk, other: Hunk) => boolean} */
  const overlap = (one, other) => one.file === other.file && one.line < other.line + height(other.old) && other.line < one.line + height(one.old);
  const claimed = findings.filter(({ edits }) => {
    const diff = edits.flatMap(({ trial }) => trial?.diff ?? []);
    if (diff.some((hunk) => hunks.some((other) => overlap(hunk, other) && hunk.new !== other.new))) return false;
    hunks.push(...diff.filter((hunk) => !hunks.some((other) => overlap(hunk, other))));
    return true;
  });
  return { hunks, claimed, breaks: claimed.flatMap(({ edits }) => edits[0].trial?.breaks ?? []) };
}

/**
 * The errors with `hunks` in place, on the lines as they were. It replaces files and never writes into them, since the
 * copy shares its files with the original.
 * @param {string} dir
 * @param {Hunk[]} hunks
 * @returns {Place[]}
 */
function errorsWith(dir, hunks) {
  /** @type {(name: string, text: string) => void} */
  const replace = (name, text) => {
    fs.rmSync(path.join(dir, name));
    fs.writeFileSync(path.join(dir, name), text);
  };
  const files = new Map([...new Set(hunks.map(({ file }) => file))].map((name) => {
    const original = fs.readFileSync(path.join(dir, name), "utf8");
    const lines = original.split("\n").map((text, index) => ({ text, line: index + 1 }));
    for (const hunk of hunks.filter(({ file }) => file === name).sort((a, b) => b.line - a.line)) {
      const last = hunk.line + height(hunk.old) - 1;
      lines.splice(hunk.line - 1, height(hunk.old), ...hunk.new.split("\n").map((text, index) => ({ text, line: Math.min(hunk.line + index, last) })));
    }
    replace(name, lines.map(({ text }) => text).join("\n"));
    return [name, { original, lines }];
  }));
  const errors = errorsIn(dir).map(({ file, line }) => ({ file, line: files.get(file)?.lines[line - 1]?.line ?? line }));
  files.forEach(({ original }, name) => replace(name, original));
  return errors;
}

/**
 * Whether each cause that has a tried edit clears the errors that it claims, and adds only those that it lists.
 * @param {string} project
 * @returns {boolean[]}
 */
function measure(project) {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "bivar-causes-"));
  try {
    const [dir, out] = [path.join(scratch, "project"), path.join(scratch, "report")];
    run([path.resolve(values.bin), "audit", project, "--out", out, "--format", "json", "--fail-on", "none"], 0);
    /** @type {{ findings: Finding[], causes: Cause[] }} */
    const report = readJson(path.join(out, "report.json"));
    const findings = report.findings.filter(({ rule }) => rule === "function-bivariance");
    const tried = findings.filter(({ edits }) => edits[0]?.trial);
    console.log(`${path.basename(project)}: ${findings.length} findings, ${tried.length} with an edit that was tried`);
    if (!tried.length) return [];
    // Links keep a workspace's relative symbolic links inside the copy, at no cost for node_modules.
    run(["cp", "-al", project, dir], 0);
    const before = errorsIn(dir).map(key);
    const causes = report.causes.filter(({ id }) => tried.some(({ cause }) => cause === id)).slice(0, Number(values.causes));
    return causes.map(({ id, title }) => {
      const { hunks, claimed, breaks } = plan(tried.filter(({ cause }) => cause === id));
      const [after, listed] = [errorsWith(dir, hunks).map(key), new Set(breaks.map(key))];
      // A line may also hold a finding of another cause.
      const excused = new Set([...listed, ...findings.filter((it) => !claimed.includes(it)).map(key)]);
      const left = claimed.map(key).filter((place) => after.includes(place) && !excused.has(place));
      const added = after.filter((place) => !before.includes(place) && !listed.has(place));
      const faults = [...left.map((place) => `leaves ${place}`), ...added.map((place) => `adds ${place}`)];
      console.log(`  ${faults.length ? `WRONG (${faults.slice(0, 3).join(", ")})` : "holds"}, for ${claimed.length}: ${title}`);
      return !faults.length;
    });
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    bin: { type: "string", default: "target/release/bivar" },
    tsconfig: { type: "string", default: "tsconfig.json" },
    causes: { type: "string", default: "10" },
    compiler: { type: "string", default: "typescript" },
  },
});
if (!positionals.length || !["typescript", "tsrs", "own"].includes(values.compiler)) {
  console.error("usage: node corpus/causes/main.mjs [--bin BIVAR] [--tsconfig FILE] [--causes N] [--compiler typescript|tsrs|own] PROJECT...");
  process.exit(2);
}
const results = positionals.flatMap((project) => measure(path.resolve(project)));
const held = results.filter(Boolean).length;
console.log(`The advice holds for ${held} of ${results.length} causes`);
process.exitCode = results.length && held >= FLOOR * results.length ? 0 : 1;
