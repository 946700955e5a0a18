// Copies of corpus projects that may be edited, and the runs of bivar and of a compiler on them.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { compilerPath, readJson } from "../oracle/cache.mjs";

/** @import { PreparedEntry } from "../oracle/types.d.ts" */

/** @typedef {{ bin: string, compiler: string }} Tools */
/** @typedef {{ errors: Set<string>, instantiations: number }} Check */
/** @typedef {{ file: string, line: number, kind: string, declaration: string, parameter: string,
 *   declared: string | null, strict: string, methods: string, sound: string, reliability: string }} Row */

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "bivar-variance-"));
process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));

/**
 * @param {string[]} command
 * @param {number} highestStatus the highest exit status of a run that did its job
 * @param {string} [cwd]
 * @returns {{ stdout: string, stderr: string }}
 */
export function run([program, ...args], highestStatus, cwd) {
  const result = spawnSync(program, args, { cwd, encoding: "utf8", maxBuffer: 1 << 28 });
  if (result.error) throw result.error;
  if (result.status === null || result.status > highestStatus) {
    throw new Error(`${[program, ...args].join(" ")} ended with status ${result.status}\n${result.stderr}`);
  }
  return result;
}

/**
 * @param {PreparedEntry} entry
 * @param {Record<string, unknown>} [options] compiler options to change
 * @returns {string} the copy's folder
 */
export function copyOf(entry, options = {}) {
  const dir = fs.mkdtempSync(path.join(scratch, `${entry.name}-`));
  fs.cpSync(path.join(entry.dir, "src"), path.join(dir, "src"), { recursive: true });
  fs.copyFileSync(path.join(entry.dir, "package.json"), path.join(dir, "package.json"));
  fs.symlinkSync(path.join(entry.dir, "node_modules"), path.join(dir, "node_modules"));
  const config = readJson(path.join(entry.dir, "tsconfig.json"));
  Object.assign(config.compilerOptions, options);
  fs.writeFileSync(path.join(dir, "tsconfig.json"), JSON.stringify(config));
  return dir;
}

/**
 * @param {Tools} tools
 * @param {string} dir
 * @returns {Row[]}
 */
export function varianceRows({ bin }, dir) {
  const out = fs.mkdtempSync(path.join(scratch, "report-"));
  run([bin, "audit", dir, "--out", out, "--format", "json", "--fail-on", "none"], 0);
  return readJson(path.join(out, "report.json")).variance;
}

/**
 * An error goes by its file, line and code: an annotation moves columns, and no line.
 * @param {Tools} tools
 * @param {string} dir
 * @param {boolean} flag strictFunctionTypes
 * @returns {Check}
 */
export function check({ compiler }, dir, flag) {
  const options = ["-p", ".", "--strictFunctionTypes", String(flag), "--extendedDiagnostics", "--pretty", "false"];
  const { stdout } = run([process.execPath, "--max-old-space-size=4096", compilerPath(compiler, "bin", "tsc"), ...options], 2, dir);
  const instantiations = stdout.match(/^Instantiations:\s+(\d+)/m);
  if (!instantiations) throw new Error(`the compiler did not finish:\n${stdout}`);
  const errors = [...stdout.matchAll(/^(.+?)\((\d+),\d+\): error (TS\d+)/gm)].map(([, file, line, code]) => `${file}:${line} ${code}`);
  return { errors: new Set(errors), instantiations: Number(instantiations[1]) };
}
