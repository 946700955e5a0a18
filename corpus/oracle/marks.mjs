// Checks the expectations written in the semantic tests against the compiler, so that those tests
// hold bivar to what tsc does. Each file is compiled with the real standard library and again with
// bivar's built-in core, which shows that the two agree.
import fs from "node:fs";
import path from "node:path";
import { readJson, writeJson } from "./cache.mjs";
import { createProgram, ts } from "./compiler.mjs";
import { isScript } from "./javascript.mjs";
import { isSource, layCase } from "./corpus.mjs";
import { MODES, RULES } from "./score.mjs";
import { findingsOf, varianceOf } from "./truth.mjs";

/** @import { Mode } from "./types.d.ts" */
/** @typedef {{ line: number, parameter: string, mode: Mode, variance: string }} VarianceMark */
/** @typedef {{ errors: string[], variances: VarianceMark[], malformed: string[] }} Marks */

const MARK_COMMENT = /\/\/ ((?:finding:|variance:|undecided:|standing\b).*)$/;

// No compiler has an opinion on these, so their marks are left to `cargo test`.
const UNJUDGED_RULE = "non-covariant-supertype";
const UNJUDGED_MODE = "sound";

/**
 * Prints each disagreement and says whether there was none.
 * @param {string[]} paths test files, or folders of them
 * @param {string} core the path of the built-in library
 * @param {string} scratch
 * @returns {boolean}
 */
export function checkMarks(paths, core, scratch) {
  const files = paths.flatMap((entry) =>
    fs.statSync(entry).isDirectory() ? fs.readdirSync(entry).filter((name) => isSource(name) || isScript(name)).sort().map((name) => path.join(entry, name)) : [entry],
  );
  if (files.length === 0) throw new Error(`no test files in ${paths.join(", ")}`);
  const results = [
    { file: core, problems: errorsInCore(core) },
    ...files.map((file, at) => ({ file, problems: checkFile(file, core, path.join(scratch, `marks-${at}`)) })),
  ];
  for (const { file, problems } of results) for (const problem of problems) console.log(`${path.relative(".", file)}:${problem}`);
  const failed = results.filter(({ problems }) => problems.length > 0).length;
  console.log(`marks: ${results.length - failed} passed, ${failed} failed`);
  return failed === 0;
}

/**
 * @param {readonly import("typescript").Diagnostic[]} diagnostics
 * @returns {string[]}
 */
function describe(diagnostics) {
  return diagnostics.map(({ file, start = 0, code, messageText }) => {
    const line = (file?.getLineAndCharacterOfPosition(start).line ?? 0) + 1;
    return `${line}: TS${code} ${ts.flattenDiagnosticMessageText(messageText, " ")}`;
  });
}

/** @type {(core: string) => string[]} */
const errorsInCore = (core) => describe(ts.getPreEmitDiagnostics(ts.createProgram([core], { noLib: true, strict: true, types: [] })));

/**
 * @param {string} file
 * @param {string} core
 * @param {string} dir where to lay the file out as a project
 * @returns {string[]} problems, each starting with its line
 */
function checkFile(file, core, dir) {
  const text = fs.readFileSync(file, "utf8");
  const marks = readMarks(text);
  layCase(dir, path.basename(file), text);
  const syntaxErrors = describe(createProgram(dir, "loose").getSyntacticDiagnostics());
  if (syntaxErrors.length > 0 || marks.malformed.length > 0) return [...syntaxErrors, ...marks.malformed];

  const withLibrary = disagreements(marks, dir);
  useCore(dir, core);
  const withCore = disagreements(marks, dir).filter((problem) => !withLibrary.includes(problem));
  return [...withLibrary, ...withCore.map((problem) => `${problem} (with the built-in core only)`)];
}

/**
 * Swaps the project's standard library for the core. Under node_modules, its methods stay bivariant.
 * @param {string} dir
 * @param {string} core
 */
function useCore(dir, core) {
  const copy = "node_modules/core.d.ts";
  fs.cpSync(core, path.join(dir, copy));
  const file = path.join(dir, "tsconfig.json");
  const config = readJson(file);
  writeJson(file, { ...config, compilerOptions: { ...config.compilerOptions, lib: undefined, noLib: true }, files: [copy] });
}

/**
 * @param {string} text
 * @returns {Marks}
 */
function readMarks(text) {
  /** @type {Marks} */
  const marks = { errors: [], variances: [], malformed: [] };
  text.split(/\r?\n/).forEach((source, at) => {
    const line = at + 1;
    for (const mark of source.match(MARK_COMMENT)?.[1].trim().split("; ") ?? []) {
      const [kind, subject, ...rest] = mark.split(" ");
      if (mark === "standing") {
        marks.errors.push(`${line}: standing`);
      } else if (kind === "finding:" && RULES.includes(subject) && /^TS\d+$/.test(rest.join(" "))) {
        marks.errors.push(`${line}: ${mark}`);
      } else if (kind === "undecided:" && [subject, ...rest].every((code) => /^TS\d+$/.test(code))) {
        marks.errors.push(...[subject, ...rest].map((code) => `${line}: finding: function-bivariance ${code}`));
      } else if (kind === "variance:" && rest.length > 0) {
        for (const [name, variance] of rest.map((cell) => cell.split("="))) {
          const mode = MODES.find((known) => known === name);
          if (mode) marks.variances.push({ line, parameter: subject, mode, variance });
          else if (name !== UNJUDGED_MODE) marks.malformed.push(`${line}: no mode is named ${name}`);
        }
      } else if (mark !== "undecided" && (kind !== "finding:" || subject !== UNJUDGED_RULE)) {
        marks.malformed.push(`${line}: cannot read the expectation "${mark}"`);
      }
    }
  });
  return marks;
}

/**
 * @param {Marks} marks
 * @param {string} dir
 * @returns {string[]}
 */
function disagreements(marks, dir) {
  const { findings, standing } = findingsOf(dir);
  const errors = [
    ...findings.map(({ line, rule, code, message }) => ({ mark: `${line}: finding: ${rule} TS${code}`, detail: message.split("\n")[0] })),
    // One mark covers all the standing errors of its line.
    ...new Map(standing.map(({ line, code }) => [line, { mark: `${line}: standing`, detail: `TS${code}` }])).values(),
  ];
  const unmet = [...marks.errors];
  const problems = [];
  for (const { mark, detail } of errors) {
    if (unmet.includes(mark)) unmet.splice(unmet.indexOf(mark), 1);
    else problems.push(`${mark} is not marked: ${detail}`);
  }
  problems.push(...unmet.map((mark) => `${mark} is marked, but the compiler does not report it`));

  const rows = marks.variances.length > 0 ? varianceOf(dir) : [];
  for (const { line, parameter, mode, variance } of marks.variances) {
    const measured = rows.find((row) => row.line === line && row.parameter === parameter)?.[mode];
    if (measured !== variance) problems.push(`${line}: ${parameter} ${mode}=${variance} is marked, but the compiler gives ${measured ?? "no firm answer"}`);
  }
  return problems;
}
