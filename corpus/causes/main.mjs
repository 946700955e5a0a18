// Holds the counts of a project's largest causes to the compiler: makes each cause's edits, and counts the errors that go.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { compilerPath, readJson } from "../oracle/cache.mjs";
import { run } from "../variance/workspace.mjs";

/** @typedef {{ kind: string, file: string, line: number, column: number, end_line: number, end_column: number, step: string }} Edit */
/** @typedef {{ rule: string, clears: number, title: string, edits: Edit[] }} Cause */

const CAUSES = 3;
const TOLERANCE = 0.2;
const MAX_UNTRACED = 0.05;
/** The kinds of edit that name no declaration. */
const AT_THE_VALUE = ["wrap", "upstream"];

/**
 * The compiler's errors with the flag on, by file and line. No edit moves a line.
 * @param {string} dir
 * @param {string} tsconfig
 * @returns {string[]}
 */
function errorsIn(dir, tsconfig) {
  const options = ["-p", tsconfig, "--noEmit", "--incremental", "false", "--strictFunctionTypes", "--pretty", "false"];
  const compiler = values.native ? [compilerPath(".bin", "tsrs")] : [process.execPath, compilerPath("typescript", "bin", "tsc"), "--ignoreDeprecations", "6.0"];
  const { stdout } = run([...compiler, ...options], 2, dir);
  // With an error in its options, the compiler checks nothing.
  const refusal = stdout.match(/^(tsconfig.*: )?error TS.*/m);
  if (refusal) throw new Error(`the compiler could not check ${dir}: ${refusal[0]}`);
  return [...stdout.matchAll(/^(.+?)\((\d+),\d+\): error TS\d+/gm)].map(([, file, line]) => `${file}:${line}`);
}

/**
 * `any` stands for the type that the step names and the guards that go with it, which take a person to write. Type
 * arguments are written as the step has them, if the file already uses every name in them.
 * @param {Edit} edit
 * @param {string} code what stands at its place
 * @param {string} file the text around it
 * @returns {string}
 */
function edited({ kind, step }, code, file) {
  if (kind === "variance") return code.replace(/^(in|out)\b/, "in out");
  if ([...AT_THE_VALUE, "changed-type"].includes(kind)) return `((${code}) as any)`;
  if (kind !== "type-arguments") return "any" + "\n".repeat(code.split("\n").length - 1);
  const [, callee = "", list = ""] = step.match(/`([^`<]*)<(.*)>`/) ?? [];
  let flat = list.replaceAll("=>", "");
  while (/[<([{]/.test(flat)) flat = flat.replace(/[<([{][^<([{]*?([>)\]}]|$)/, "");
  const end = Math.max(code.lastIndexOf(`${callee}(`), code.lastIndexOf(`${callee}<`)) + callee.length;
  // Some type arguments may be written already.
  const rest = code[end] === "<" ? code.indexOf(">(", end) + 1 : end;
  const lines = "\n".repeat(code.slice(end, rest).split("\n").length - 1);
  const isInScope = !/[….]/.test(list) && (list.match(/\w+/g) ?? []).every((name) => new RegExp(`\\b${name}\\b`).test(file));
  return `${code.slice(0, end)}<${isInScope ? list : flat.split(",").map(() => "any").join(", ")}${lines}>${code.slice(rest)}`;
}

/**
 * Replaces files, and never writes into them: the copy shares its files with the original.
 * @param {string} dir
 * @param {Edit[]} edits
 * @returns {() => void} undoes them
 */
function apply(dir, edits) {
  /** @type {(file: string, text: string) => void} */
  const replace = (file, text) => {
    fs.rmSync(file);
    fs.writeFileSync(file, text);
  };
  const originals = [...new Set(edits.map((edit) => edit.file))].map((name) => {
    const file = path.join(dir, name);
    const original = fs.readFileSync(file, "utf8");
    const starts = [0, ...[...original.matchAll(/\n/g)].map((match) => match.index + 1)];
    let text = original;
    for (const edit of edits.filter((it) => it.file === name).sort((a, b) => b.line - a.line || b.column - a.column)) {
      const start = starts[edit.line - 1] + edit.column - 1;
      const end = starts[edit.end_line - 1] + edit.end_column - 1;
      text = text.slice(0, start) + edited(edit, text.slice(start, end), original) + text.slice(end);
    }
    replace(file, text);
    return { file, original };
  });
  return () => originals.forEach(({ file, original }) => replace(file, original));
}

/**
 * @param {string} bin
 * @param {string} project
 * @param {string} tsconfig
 * @returns {{ findings: number, untraced: number, misses: number }}
 */
function measure(bin, project, tsconfig) {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "bivar-causes-"));
  try {
    const [dir, out] = [path.join(scratch, "project"), path.join(scratch, "report")];
    run([bin, "audit", project, "--out", out, "--format", "json", "--fail-on", "none"], 0);
    /** @type {{ findings: { rule: string, edits: Edit[] }[], causes: Cause[] }} */
    const report = readJson(path.join(out, "report.json"));
    const findings = report.findings.filter(({ rule }) => rule === "function-bivariance");
    const untraced = findings.filter(({ edits }) => !edits.length || edits.some(({ kind }) => AT_THE_VALUE.includes(kind))).length;
    console.log(`${path.basename(project)}: ${findings.length} findings, ${untraced} with no declaration to edit`);
    if (!findings.length) return { findings: 0, untraced, misses: 0 };
    // Links keep a workspace's relative symbolic links inside the copy, at no cost for node_modules.
    run(["cp", "-al", project, dir], 0);
    const before = errorsIn(dir, tsconfig);
    const misses = report.causes.filter(({ rule }) => rule === "function-bivariance").slice(0, CAUSES).filter((cause) => {
      const undo = apply(dir, cause.edits);
      const left = errorsIn(dir, tsconfig);
      undo();
      const cleared = before.filter((error) => {
        const at = left.indexOf(error);
        return at < 0 || !left.splice(at, 1);
      }).length;
      const isOff = Math.abs(cause.clears - cleared) > TOLERANCE * cleared;
      console.log(`  claims ${cause.clears}, clears ${cleared}, adds ${left.length}${isOff ? " OFF" : ""}: ${cause.title}`);
      return isOff;
    });
    return { findings: findings.length, untraced, misses: misses.length };
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    bin: { type: "string", default: "target/release/bivar" },
    tsconfig: { type: "string", default: "tsconfig.json" },
    native: { type: "boolean", default: false },
  },
});
if (!positionals.length) {
  console.error("usage: node corpus/causes/main.mjs [--bin BIVAR] [--tsconfig FILE] [--native] PROJECT...");
  process.exit(2);
}
const results = positionals.map((project) => measure(path.resolve(values.bin), path.resolve(project), values.tsconfig));
const [findings, untraced, misses] = /** @type {const} */ (["findings", "untraced", "misses"]).map((key) =>
  results.reduce((sum, result) => sum + result[key], 0),
);
console.log(`${untraced} of ${findings} findings have no declaration to edit; ${misses} counts are off by more than a fifth`);
process.exitCode = misses > 0 || untraced > MAX_UNTRACED * findings ? 1 : 0;
