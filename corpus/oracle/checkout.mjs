// What a compiler says of a checkout on the disk, under the checkout's own tsconfigs. Nothing in it is changed.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { cacheRoot, compilerPath, readJson, writeJson } from "./cache.mjs";
import { ts } from "./compiler.mjs";
import { CHECK_ONLY, nativeCompilers } from "./race.mjs";
import { siteAround } from "./truth.mjs";

/** @import { TrueFinding, Truth } from "./types.d.ts" */
/** @typedef {Omit<TrueFinding, "rule" | "site">} Diagnostic */

const MAX_OUTPUT_BYTES = 1 << 30;

/** @type {(file: string) => import("typescript").ParsedCommandLine | undefined} */
const readConfig = (file) => ts.getParsedCommandLineOfConfigFile(file, undefined, { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => {} });

/**
 * Each `tsconfig.json` that lists files, and each project that one refers to.
 * @param {string} dir
 * @returns {string[]} relative to `dir`
 */
export function tsconfigsOf(dir) {
  const found = new Set(ts.sys.readDirectory(dir, [".json"], ["**/node_modules"], ["**/tsconfig.json"]));
  const projects = [];
  for (const file of found) {
    const config = readConfig(file);
    for (const reference of config?.projectReferences ?? []) found.add(ts.resolveProjectReferencePath(reference));
    if (config?.fileNames.length) projects.push(path.relative(dir, file));
  }
  return projects;
}

/**
 * @param {string} dir
 * @param {string} compiler `own`, `tsc6`, `tsc7` or `tsrs`
 * @returns {string[]}
 */
function commandOf(dir, compiler) {
  if (compiler === "own" || compiler === "tsc6") {
    const folder = compiler === "own" ? path.join(dir, "node_modules", "typescript") : compilerPath("typescript");
    if (!fs.existsSync(folder)) throw new Error(`${dir} has no TypeScript installed; install it, or pass --compiler`);
    return [process.execPath, "--max-old-space-size=8192", path.join(folder, "bin", "tsc")];
  }
  const native = nativeCompilers()[compiler];
  if (!native) throw new Error(`--compiler takes own, tsc6, tsc7 or tsrs, not ${compiler}`);
  return [native];
}

/**
 * @param {string} dir
 * @param {string[]} command
 * @param {string} project
 * @param {boolean} flag
 * @returns {Map<string, Diagnostic>} by place
 */
function errorsOf(dir, [program, ...args], project, flag) {
  const options = ["-p", project, "--pretty", "false", ...CHECK_ONLY];
  const run = spawnSync(program, [...args, ...options, "--strictFunctionTypes", String(flag)], { cwd: dir, encoding: "utf8", maxBuffer: MAX_OUTPUT_BYTES });
  // After an error in its options the compiler checks nothing, and its silence would pass for a clean project.
  const refusal = run.stdout?.match(/^(?:error|\S+\.json\(\d+,\d+\): error) TS.*/m)?.[0];
  if (run.status === null || run.status > 2 || refusal) throw new Error(`${project}: the compiler stopped: ${refusal ?? run.error?.message ?? run.stderr}`);
  const errors = new Map();
  for (const [, file, line, column, code, message] of run.stdout.matchAll(/^(\S.*?)\((\d+),(\d+)\): error TS(\d+): (.*)$/gm)) {
    errors.set(`${file}:${line}:${column}`, { file, line: Number(line), column: Number(column), code: Number(code), message: message.slice(0, 400), projects: [project] });
  }
  return errors;
}

/**
 * @param {string} dir
 * @param {Diagnostic} error
 * @returns {TrueFinding}
 */
function asFinding(dir, error) {
  const source = ts.createSourceFile(error.file, ts.sys.readFile(path.join(dir, error.file)) ?? "", ts.ScriptTarget.Latest, true);
  return { rule: "function-bivariance", ...error, site: siteAround(source, source.getPositionOfLineAndCharacter(error.line - 1, 0) + error.column - 1) };
}

/**
 * The function tier only, since an unchanged compiler has no other. The answer is kept for a commit and its changes.
 * @param {string} dir
 * @param {string} compiler
 * @param {string[]} chosen tsconfigs; all if empty
 * @returns {Truth}
 */
export function truthOfCheckout(dir, compiler, chosen) {
  const projects = chosen.length ? chosen : tsconfigsOf(dir);
  const state = [["rev-parse", "HEAD"], ["diff", "HEAD"], ["status", "--short"]].map((args) => spawnSync("git", args, { cwd: dir, encoding: "utf8", maxBuffer: MAX_OUTPUT_BYTES }));
  const key = createHash("sha256").update(JSON.stringify([dir, compiler, projects, state.map((run) => run.stdout)])).digest("hex");
  const cache = path.join(cacheRoot, "checkouts", `${key}.json`);
  const files = projects.flatMap((project) => readConfig(path.join(dir, project))?.fileNames ?? []).map((file) => path.relative(dir, file));
  if (state[0].status === 0 && fs.existsSync(cache)) return { ...readJson(cache), files };

  /** @type {[Map<string, Diagnostic>, Map<string, Diagnostic>]} */
  const [added, standing] = [new Map(), new Map()];
  for (const project of projects) {
    console.error(`asking the compiler about ${path.join(dir, project)}`);
    const [off, on] = [false, true].map((flag) => errorsOf(dir, commandOf(dir, compiler), project, flag));
    for (const [place, error] of off) standing.set(place, error);
    for (const [place, error] of on) {
      if (!off.has(place)) added.set(place, { ...error, projects: [...(added.get(place)?.projects ?? []), project] });
    }
  }
  /** @type {Truth} */
  const truth = {
    rules: ["function-bivariance"],
    projects,
    findings: [...added.values()].map((error) => asFinding(dir, error)),
    standing: [...standing.values()].map(({ file, line, code }) => ({ file, line, code })),
    variance: [],
  };
  writeJson(cache, truth);
  return { ...truth, files };
}
