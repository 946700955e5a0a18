// Times a whole audit beside the native compilers, in turns, so that machine noise hits all alike.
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
 * @returns {Usage}
 */
export function measure(commands, scratch, highestStatus) {
  const usage = path.join(scratch, "usage");
  const start = performance.now();
  let megabytes = 0;
  for (const command of commands) {
    const run = spawnSync("/usr/bin/time", ["-q", "-f", "%M", "-o", usage, ...command], { stdio: "ignore" });
    if (run.error) throw new Error(`cannot run /usr/bin/time (GNU time): ${run.error.message}`);
    if (run.status === null || run.status > highestStatus) throw new Error(`${command.join(" ")} ended with status ${run.status}`);
    megabytes = Math.max(megabytes, Number(fs.readFileSync(usage, "utf8")) / 1024);
  }
  return { seconds: (performance.now() - start) / 1000, megabytes };
}

/**
 * Median runs of the audit and of each peer. A peer needs two runs: the flag off, then on.
 * @param {string[]} projects folders or tsconfigs
 * @param {string[]} audit
 * @param {string} scratch
 * @returns {Record<string, Usage>}
 */
export function race(projects, audit, scratch) {
  /** @type {(...compiler: string[]) => string[][]} */
  const offAndOn = (...compiler) =>
    projects.flatMap((project) => ["false", "true"].map((on) => [...compiler, "-p", project, ...CHECK_ONLY, "--strictFunctionTypes", on]));
  const runners = {
    bivar: [audit],
    tsc7: offAndOn(nativeCompilers().tsc7),
    tsrs: offAndOn(nativeCompilers().tsrs, "--fast"),
  };
  /** @type {Record<string, Usage[]>} */
  const samples = { bivar: [], tsc7: [], tsrs: [] };
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, commands] of Object.entries(runners)) {
      samples[name].push(measure(commands, scratch, name === "bivar" ? HIGHEST_STATUS.bivar : HIGHEST_STATUS.compiler));
    }
  }
  return Object.fromEntries(Object.entries(samples).map(([name, runs]) => [name, median(runs)]));
}
