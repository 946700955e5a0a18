// Looks for errors that bivar would pass as clean, and for false findings.
// Each way to use a value meets each kind of type, in a line where the
// value is `any` with the flag off and has that type with it on. The compiler says which lines the flag breaks.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { compilerPath, readJson, writeJson } from "../oracle/cache.mjs";
import { createProgram } from "../oracle/compiler.mjs";
import { FLIP } from "../oracle/mutate.mjs";
import { run } from "../variance/workspace.mjs";

/** @typedef {{ use: string, type: string }} Cell */
/** @typedef {{ line: number, rule: string }} Row */

const COMMON = { target: "es2022", module: "esnext", lib: ["esnext"], types: [], jsx: "preserve", strictFunctionTypes: false };

/** @type {Record<string, Record<string, boolean>>} */
const OPTIONS = {
  lax: { strict: false },
  legacy: { strict: false, noImplicitAny: true, noImplicitReturns: true, experimentalDecorators: true },
  strict: { strict: true },
  stricter: {
    strict: true,
    allowUnreachableCode: false,
    exactOptionalPropertyTypes: true,
    noImplicitOverride: true,
    noImplicitReturns: true,
    noPropertyAccessFromIndexSignature: true,
    noUncheckedIndexedAccess: true,
  },
};

const { values: flags } = parseArgs({
  options: {
    bin: { type: "string", default: "target/release/bivar" },
    "one-in": { type: "string", default: "1" },
    details: { type: "boolean", default: false },
  },
});

const dir = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "bivar-uses-")));
process.on("exit", () => fs.rmSync(dir, { recursive: true, force: true }));

/** @type {(name: string) => string} */
const read = (name) => fs.readFileSync(new URL(name, import.meta.url), "utf8");
/** @type {(name: string) => string[]} */
const linesOf = (name) => read(name).split("\n").filter(Boolean);

/**
 * In a use, `v` is the value and `$T` its type.
 * @param {Cell} cell
 * @param {number} index
 * @returns {string}
 */
function lineFor({ use, type }, index) {
  const flipped = `Flip$<any, ${type}>`;
  const head = `async function${/^yield/.test(use) ? "*" : ""} f${index}<T, U extends { a: number }, A extends number[]>`;
  return `${head}(v: ${flipped}) { ${use.split("$T").join(flipped)} }`;
}

/** @type {(cells: Cell[]) => void} */
const writeCells = (cells) => fs.writeFileSync(path.join(dir, "cells.tsx"), `${cells.map(lineFor).join("\n")}\nexport {};\n`);

/**
 * @param {"loose" | "strict"} mode
 * @returns {Map<number, number>} a code for each line with an error
 */
function compilerErrors(mode) {
  const program = createProgram(dir, mode);
  const file = program.getSourceFile(path.join(dir, "cells.tsx"));
  if (!file || program.getSyntacticDiagnostics(file).length) throw new Error("the uses do not parse");
  return new Map(program.getSemanticDiagnostics(file).map(({ start = 0, code }) => [file.getLineAndCharacterOfPosition(start).line + 1, code]));
}

/**
 * The compiler says only once in a program that a union is not iterable, so a line that it passes is tried alone.
 * @param {Cell} cell
 * @returns {boolean}
 */
function failsAlone(cell) {
  writeCells([cell]);
  return compilerErrors("strict").has(1);
}

/**
 * Lines that fail with the flag off too are left out.
 * @param {string} name of the options
 * @param {Cell[]} cells
 * @returns {Record<string, number>}
 */
function measure(name, cells) {
  writeJson(path.join(dir, "tsconfig.json"), { compilerOptions: { ...COMMON, ...OPTIONS[name] } });
  writeCells(cells);
  run([path.resolve(flags.bin), "audit", dir, "--out", path.join(dir, "out"), "--format", "json"], 1);
  /** @type {{ findings: Row[], undecided: Row[], problems: { message: string }[] }} */
  const report = readJson(path.join(dir, "out", "report.json"));
  if (report.problems.length) throw new Error(`bivar has a problem with the uses: ${report.problems[0].message}`);
  const [found, undecided] = [report.findings, report.undecided].map(
    (rows) => new Set(rows.filter(({ rule }) => rule === "function-bivariance").map(({ line }) => line)),
  );
  const [off, on] = [compilerErrors("loose"), compilerErrors("strict")];
  const counts = { found: 0, undecided: 0, unnoticed: 0, false: 0, clean: 0 };
  for (const [index, { use, type }] of cells.entries()) {
    const line = index + 1;
    if (off.has(line)) continue;
    const missed = undecided.has(line) ? "undecided" : "unnoticed";
    const fails = on.has(line) || (found.has(line) && failsAlone({ use, type }));
    const outcome = fails ? (found.has(line) ? "found" : missed) : found.has(line) ? "false" : "clean";
    counts[outcome] += 1;
    if (["unnoticed", "false"].includes(outcome) || (flags.details && outcome === "undecided")) {
      console.log(`${name}: ${outcome}${on.has(line) ? ` TS${on.get(line)}` : ""}: ${use} with ${type}`);
    }
  }
  return counts;
}

fs.mkdirSync(path.join(dir, "node_modules"));
fs.symlinkSync(compilerPath("typescript"), path.join(dir, "node_modules", "typescript"));
fs.writeFileSync(path.join(dir, "prelude.ts"), FLIP + read("prelude.txt"));
const types = linesOf("types.txt");
const all = linesOf("uses.txt").flatMap((use) => types.map((type) => ({ use, type })));
/** @type {(offset: number) => Cell[]} */
const sample = (offset) => all.filter((_, index) => (index + offset) % Number(flags["one-in"]) === 0);
const rows = Object.keys(OPTIONS).map((name, offset) => /** @type {const} */ ([name, measure(name, sample(offset))]));
console.table(Object.fromEntries(rows));
process.exitCode = rows.some(([, counts]) => counts.unnoticed > 0 || counts.false > 0 || counts.found === 0) ? 1 : 0;
