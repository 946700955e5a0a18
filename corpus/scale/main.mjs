#!/usr/bin/env node
// Measures how an audit's time and memory grow with the repository, and shrink with threads.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { compilerPath, readJson, writeJson } from "../oracle/cache.mjs";
import { HIGHEST_STATUS, measure, median } from "../oracle/race.mjs";
import { generate } from "./generate.mjs";
import { SHAPES } from "./shapes.mjs";

/** @import { Report, Usage } from "../oracle/types.d.ts" */
/** @import { Shape } from "./shapes.mjs" */

const USAGE = `usage: main.mjs COMMAND [--bin BIVAR] [--rounds N]
  generate DIR PACKAGES   write a synthetic monorepo
  growth [PACKAGES...]    time and peak memory at each size (default 30 300 3000)
  shapes [NAME...]        the same for inputs that are large in one way
  threads DIR...          one thread against two, on each folder
All but generate end with status 1 when a target is missed.`;

const DEFAULT_SIZES = ["30", "300", "3000"];
/** Ten times the packages may cost eleven times the time and the memory. */
const GROWTH_ALLOWANCE = 1.1;
/** The target is five million lines in 2 GB; smaller repositories are held to it too. */
const MEMORY_TARGET = { packages: 3000, megabytes: 2048 };
/** Ten times the input may cost twelve times the time and the memory. */
const SHAPE_ALLOWANCE = 12;
const SPEEDUP_TARGET = 1.6;
/** With fewer, the noise of a shared machine is larger than the margin to a target. */
const ROUNDS = { growth: 21, threads: 31, shapes: 5 };

const { values: flags, positionals: [command, ...operands] } = parseArgs({
  allowPositionals: true,
  options: { bin: { type: "string", default: "target/release/bivar" }, rounds: { type: "string" } },
});

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "bivar-scale-"));
process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));

/** @type {(audit: number) => string} */
const out = (audit) => path.join(scratch, `out-${audit}`);

/** @type {(text: string | undefined) => number} */
function positive(text) {
  if (!/^[1-9]\d*$/.test(text ?? "")) throw new Error(`expected a positive whole number, not ${text}\n${USAGE}`);
  return Number(text);
}

/** @type {(run: number) => string} */
const output = (run) => path.join(scratch, `output-${run}`);

/**
 * The median run of each command. They take turns, so that a slow minute of the machine hits all alike.
 * @param {{ args: string[], cwd?: string }[]} commands
 * @param {number} defaultRounds
 * @returns {Usage[]}
 */
function timeCommands(commands, defaultRounds) {
  const rounds = Array.from({ length: flags.rounds === undefined ? defaultRounds : positive(flags.rounds) }, () =>
    commands.map(({ args, cwd }, at) => measure([[path.resolve(flags.bin), ...args]], scratch, HIGHEST_STATUS.bivar, { cwd, output: output(at) })),
  );
  return commands.map((_, at) => median(rounds.map((round) => round[at])));
}

/** @type {(audits: string[][], defaultRounds: number) => Usage[]} */
const timeAudits = (audits, defaultRounds) =>
  timeCommands(audits.map((args, at) => ({ args: ["audit", ...args, "--out", out(at)] })), defaultRounds);

/**
 * @param {number[]} sizes in packages
 * @returns {(Usage & { packages: number, lines: number, findings: number })[]}
 */
function measureSizes(sizes) {
  const repositories = sizes.map((packages, at) => {
    const dir = path.join(scratch, `repository-${at}`);
    const contents = generate(dir, packages);
    // As in a real repository, the standard library comes from the installed TypeScript.
    fs.mkdirSync(path.join(dir, "node_modules"));
    fs.symlinkSync(compilerPath("typescript"), path.join(dir, "node_modules", "typescript"));
    return { dir, packages, ...contents };
  });
  const usages = timeAudits(repositories.map(({ dir }) => [dir]), ROUNDS.growth);
  return repositories.map(({ packages, lines, findings: planted }, at) => {
    // An audit that skipped the work would look fast.
    /** @type {Report} */
    const { findings } = readJson(path.join(out(at), "report.json"));
    for (const [rule, count] of Object.entries(planted)) {
      const found = findings.filter((finding) => finding.rule === rule).length;
      if (found !== count) throw new Error(`${packages} packages hold ${count} findings of ${rule}, but the audit reported ${found}`);
    }
    return { packages, lines, findings: findings.length, ...usages[at] };
  });
}

/** @returns {boolean} */
function growth() {
  const runs = measureSizes((operands.length ? operands : DEFAULT_SIZES).map(positive).sort((a, b) => a - b));
  console.table(runs.map((run) => ({ ...run, seconds: Number(run.seconds.toFixed(2)), megabytes: Math.round(run.megabytes) })));
  const steps = runs.slice(1).map((run, at) => {
    const [size, time, memory] = /** @type {const} */ (["packages", "seconds", "megabytes"]).map((figure) => run[figure] / runs[at][figure]);
    console.log(`${runs[at].packages} to ${run.packages} packages: ${time.toFixed(1)}x the time, ${memory.toFixed(1)}x the memory`);
    return Math.max(time, memory) <= size * GROWTH_ALLOWANCE;
  });
  const tooLarge = runs.filter((run) => run.packages <= MEMORY_TARGET.packages && run.megabytes > MEMORY_TARGET.megabytes);
  for (const run of tooLarge) console.log(`${run.packages} packages take more than ${MEMORY_TARGET.megabytes} MB`);
  return steps.every(Boolean) && tooLarge.length === 0;
}

/**
 * Writes a shape at one size. For `changed`, every file then differs from the last commit.
 * @param {Shape} shape
 * @param {number} size
 * @returns {string} its folder
 */
function layShape(shape, size) {
  const dir = fs.mkdtempSync(path.join(scratch, "shape-"));
  writeJson(path.join(dir, "tsconfig.json"), { compilerOptions: { strict: true, strictFunctionTypes: false } });
  const files = shape.command === "changed" ? Array.from({ length: size }, (_, at) => `file${at}.ts`) : ["main.ts"];
  for (const file of files) fs.writeFileSync(path.join(dir, file), shape.text(size));
  if (shape.command === "changed") {
    const identity = ["-c", "user.name=scale", "-c", "user.email=scale@example.invalid", "-c", "commit.gpgsign=false"];
    for (const args of [["init"], ["add", "."], ["commit", "-m", "Start"]]) execFileSync("git", [...identity, ...args], { cwd: dir, stdio: "ignore" });
    for (const file of files) fs.appendFileSync(path.join(dir, file), "export const added = 1;\n");
  }
  return dir;
}

/** @type {(report: Report) => { findings: number, left: number }} */
const countReport = ({ findings, undecided = [] }) => ({ findings: findings.length, left: undecided.length });

/** @type {(run: number) => { findings: number, left: number }} */
function countFixes(run) {
  const { before, after } = readJson(output(run));
  return { findings: before, left: after };
}

/**
 * How each command is run, and how to count what it found and what it left undecided or unfixed.
 * @type {Record<string, { args: (run: number) => string[], count: (run: number) => { findings: number, left: number } }>}
 */
const SHAPE_COMMANDS = {
  audit: { args: (run) => ["audit", "--out", out(run)], count: (run) => countReport(readJson(path.join(out(run), "report.json"))) },
  fix: { args: () => ["fix", "--json"], count: countFixes },
  waive: { args: () => ["fix", "--json", "--allow", "waive"], count: countFixes },
  changed: { args: () => ["check", "--changed", "--output-format", "json"], count: (run) => countReport(readJson(output(run))) },
};

/**
 * @param {string} name
 * @returns {boolean} whether it grows in step with its size
 */
function measureShape(name) {
  const shape = SHAPES[name];
  if (!shape) throw new Error(`no shape is named ${name}; there are ${Object.keys(SHAPES).join(", ")}`);
  const { args, count } = SHAPE_COMMANDS[shape.command ?? "audit"];
  const commands = [shape.size / 10, shape.size].map((size, at) => ({ args: args(at), cwd: layShape(shape, size) }));
  const [small, large] = timeCommands(commands, ROUNDS.shapes);
  const { findings, left } = count(1);
  const [time, memory] = [large.seconds / small.seconds, large.megabytes / small.megabytes];
  const usage = `${large.seconds.toFixed(2)} s, ${large.megabytes.toFixed(0)} MB`;
  console.log(`${name}, ${shape.size}: ${usage}; ${time.toFixed(1)}x the time and ${memory.toFixed(1)}x the memory of a tenth`);
  // A run that gave up would look fast.
  const isWhole = left === 0 && findings === (shape.findings?.(shape.size) ?? 0);
  if (!isWhole) console.log(`${name}: ${findings} findings, and ${left} left undecided or unfixed`);
  return isWhole && Math.max(time, memory) <= SHAPE_ALLOWANCE;
}

/** @returns {boolean} */
const shapes = () => (operands.length ? operands : Object.keys(SHAPES)).map(measureShape).every(Boolean);

/** @returns {boolean} */
function threads() {
  if (operands.length === 0) throw new Error(USAGE);
  const speedups = operands.map((dir) => {
    const [one, two] = timeAudits([[dir, "--threads", "1"], [dir, "--threads", "2"]], ROUNDS.threads);
    const speedup = one.seconds / two.seconds;
    console.log(`${dir}: ${one.seconds.toFixed(2)} s on one thread, ${two.seconds.toFixed(2)} s on two, ${speedup.toFixed(2)}x as fast`);
    return speedup;
  });
  return speedups.every((speedup) => speedup >= SPEEDUP_TARGET);
}

/** @returns {boolean} */
function generateOne() {
  console.log(JSON.stringify(generate(operands[0], positive(operands[1]))));
  return true;
}

try {
  const run = { generate: generateOne, growth, shapes, threads }[command];
  if (!run) throw new Error(USAGE);
  process.exitCode = run() ? 0 : 1;
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 2;
}
