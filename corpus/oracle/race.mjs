// Times a whole audit, and the function tier alone, beside the native compilers, in turns, so that machine noise hits all alike.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { compilerPath } from "./cache.mjs";

/** @import { Usage } from "./types.d.ts" */

const ROUNDS = 3;

/** Keeps a compiler from writing anything, or reusing an earlier run. */
export const CHECK_ONLY = ["--noEmit", "--incremental", "false", "--composite", "false", "--tsBuildInfoFile", "null"];

/** bivar ends with 1 when it has findings, and a compiler with 1 or 2 when it has errors. */
export const HIGHEST_STATUS = { bivar: 1, compiler: 2 };

/** @type {(runs: Usage[]) => Usage} */
export const median = (runs) => [...runs].sort((a, b) => a.seconds - b.seconds)[runs.length >> 1];

/**
 * The binary inside a compiler's platform package: going through Node would add to its time.
 * @param {string} scope
 * @param {string} file
 * @returns {string}
 */
function nativeBinary(scope, file) {
  const candidates = fs.readdirSync(compilerPath(scope)).map((name) => compilerPath(scope, name, file));
  const binary = candidates.find((candidate) => fs.existsSync(candidate));
  if (!binary) throw new Error(`${scope} has no binary for this platform`);
  return binary;
}

/** @type {() => Record<string, string>} */
export const nativeCompilers = () => ({ tsc7: nativeBinary("@typescript", "lib/tsc"), tsrs: nativeBinary("@tsrs", "tsrs") });

/**
 * The total time and the peak memory of some commands, run one after another.
 * @param {string[][]} commands
 * @param {string} scratch
 * @param {number} highestStatus the highest exit status of a run that did its job
 * @param {{ cwd?: string, output?: string }} [where] the folder to run in, and a file for standard output
 * @returns {Usage}
 */
export function measure(commands, scratch, highestStatus, { cwd, output } = {}) {
  const usage = path.join(scratch, "usage");
  const start = performance.now();
  let megabytes = 0;
  for (const command of commands) {
    const stdout = output === undefined ? "ignore" : fs.openSync(output, "w");
    const run = spawnSync("/usr/bin/time", ["-q", "-f", "%M", "-o", usage, ...command], { cwd, stdio: ["ignore", stdout, "ignore"] });
    if (stdout !== "ignore") fs.closeSync(stdout);
    if (run.error) throw new Error(`cannot run /usr/bin/time (GNU time): ${run.error.message}`);
    if (run.status === null || run.status > highestStatus) throw new Error(`${command.join(" ")} ended with status ${run.status}`);
    megabytes = Math.max(megabytes, Number(fs.readFileSync(usage, "utf8")) / 1024);
  }
  return { seconds: (performance.now() - start) / 1000, megabytes };
}

/**
 * Median runs of bivar's commands and of each peer. A peer needs two runs: the flag off, then on.
 * @param {string[]} projects folders or tsconfigs
 * @param {Record<string, string[]>} own bivar's commands, by the name of their column
 * @param {string} scratch
 * @param {string} [cwd] where bivar runs
 * @returns {Record<string, Usage>}
 */
export function race(projects, own, scratch, cwd) {
  /** @type {(...compiler: string[]) => string[][]} */
  const offAndOn = (...compiler) =>
    projects.flatMap((project) => ["false", "true"].map((on) => [...compiler, "-p", project, ...CHECK_ONLY, "--strictFunctionTypes", on]));
  const runners = {
    ...Object.fromEntries(Object.entries(own).map(([name, command]) => [name, [command]])),
    tsc7: offAndOn(nativeCompilers().tsc7),
    tsrs: offAndOn(nativeCompilers().tsrs, "--fast"),
  };
  /** @type {Record<string, Usage[]>} */
  const samples = Object.fromEntries(Object.keys(runners).map((name) => [name, []]));
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, commands] of Object.entries(runners)) {
      samples[name].push(name in own ? measure(commands, scratch, HIGHEST_STATUS.bivar, { cwd }) : measure(commands, scratch, HIGHEST_STATUS.compiler));
    }
  }
  return Object.fromEntries(Object.entries(samples).map(([name, runs]) => [name, median(runs)]));
}
