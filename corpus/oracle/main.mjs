#!/usr/bin/env node
// Measures bivar against the TypeScript compiler. corpus/README.md has the method.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { readJson, writeJson } from "./cache.mjs";
import { prepare, readManifest } from "./corpus.mjs";
import { race } from "./race.mjs";
import { compare, disagreements, tally } from "./score.mjs";

/** @import { Comparison, Entry, PreparedEntry, Report, Totals, Truth, Usage } from "./types.d.ts" */

const USAGE = `usage: main.mjs COMMAND [NAME...] [--bin BIVAR] [--corpus MANIFEST]
  prepare [NAME...]   lay out corpus entries and compute their answers; prints their folders
  score [NAME...]     accuracy; --details lists each disagreement; --min FIGURE=PERCENT sets a floor
  floors [FILE]       score the parts of the corpus that corpus/floors.json names, against its floors
  race [NAME...]      time and memory beside tsc 7 and tsrs; --max RATIO caps the audit's mean ratio to tsrs
  marks [PATH...]     check the expectations written in tests/semantics against the compiler
  truth DIR           the compiler's answers for any folder with a tsconfig.json, as JSON
NAME is an entry of the manifest or a group: real (the default for score and race), narrowed, mutated, flipped, suites.
For score and race, a NAME with a slash is a checkout on the disk. --project TSCONFIG picks its projects (repeatable),
and --compiler own|tsc6|tsc7|tsrs its judge.`;

const GROUPS = ["real", "narrowed", "mutated", "flipped", "suites"];
const AUDIT_TIMEOUT_MS = 120_000;

/** @type {(relative: string) => string} */
const fromHere = (relative) => fileURLToPath(new URL(relative, import.meta.url));

const { values: flags, positionals: [command, ...names] } = parseArgs({
  allowPositionals: true,
  options: {
    bin: { type: "string", default: "target/release/bivar" },
    corpus: { type: "string", default: fromHere("corpus.json") },
    details: { type: "boolean", default: false },
    min: { type: "string", multiple: true, default: [] },
    max: { type: "string" },
    project: { type: "string", multiple: true, default: [] },
    compiler: { type: "string", default: "own" },
  },
});

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "bivar-oracle-"));
process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));

/** @type {(...defaults: string[]) => string[]} */
const namesOr = (...defaults) => (names.length ? names : defaults);

/**
 * @param {string[]} given names of entries or groups, and paths of checkouts
 * @returns {PreparedEntry[]}
 */
function entries(given) {
  const [paths, wanted] = [true, false].map((isPath) => given.filter((name) => name.includes("/") === isPath));
  /** @type {PreparedEntry[]} */
  const checkouts = paths.map((dir) => ({ name: path.basename(path.resolve(dir)), group: "checkout", dir: fs.realpathSync(dir) }));
  const all = readManifest(flags.corpus);
  /** @type {(entry: Entry, name: string) => boolean} */
  const answersTo = (entry, name) => entry.name === name || entry.group === name;
  const unknown = wanted.find((name) => !GROUPS.includes(name) && !all.some((entry) => answersTo(entry, name)));
  if (unknown) throw new Error(`no corpus entry or group is named ${unknown}`);
  const chosen = all.filter((entry) => wanted.some((name) => answersTo(entry, name)));
  return [...chosen.map((entry) => ({ ...entry, dir: prepare(entry, path.dirname(flags.corpus)) })), ...checkouts];
}

/**
 * @param {PreparedEntry} entry
 * @returns {Promise<Truth>}
 */
async function cachedTruth({ name, dir, suite, group }) {
  if (group === "checkout") return (await import("./checkout.mjs")).truthOfCheckout(dir, flags.compiler, flags.project);
  const file = path.join(dir, ".truth");
  if (!fs.existsSync(file)) {
    console.error(`asking the compiler about ${name}`);
    const { findingsOf, truthOf, truthOfSuite } = await import("./truth.mjs");
    writeJson(file, suite ? truthOfSuite(dir) : ["mutated", "flipped"].includes(group) ? { ...findingsOf(dir), variance: [] } : truthOf(dir));
  }
  return readJson(file);
}

/** @type {(dir: string) => string[]} */
const auditCommand = (dir) => [path.resolve(flags.bin), "audit", dir, "--out", path.join(scratch, "out")];

/**
 * A run that fails, or leaves no report, counts as one that found nothing.
 * @param {PreparedEntry} entry
 * @returns {Report | undefined}
 */
function audit({ name, dir }) {
  const report = path.join(scratch, "out", "report.json");
  fs.rmSync(report, { force: true });
  const [bin, ...args] = auditCommand(dir);
  const run = spawnSync(bin, args, { stdio: "ignore", timeout: AUDIT_TIMEOUT_MS });
  if ((run.status === 0 || run.status === 1) && fs.existsSync(report)) return readJson(report);
  console.error(`${name}: no report (${run.error?.message ?? run.signal ?? `status ${run.status}`})`);
  return undefined;
}

/** @type {(pair: [number, number]) => number} */
const percent = ([right, outOf]) => (outOf ? (100 * right) / outOf : NaN);
/** @type {(totals: Totals) => Record<string, string>} */
const cells = (totals) => Object.fromEntries(Object.entries(totals).map(([figure, pair]) => [figure, pair.join("/")]));

/**
 * Prints the score of some entries and says whether every floor is reached.
 * @param {string[]} chosen
 * @param {Record<string, number>} floors percentages, by figure
 * @returns {Promise<boolean>}
 */
async function score(chosen, floors) {
  /** @type {Record<string, Comparison>} */
  const comparisons = {};
  for (const entry of entries(chosen).filter((entry) => !entry.raceOnly)) {
    comparisons[entry.name] = compare(await cachedTruth(entry), audit(entry) ?? { findings: [], variance: [] });
    if (flags.details) for (const line of disagreements(comparisons[entry.name])) console.log(`${entry.name}: ${line}`);
  }
  const totals = tally(Object.values(comparisons));
  const rows = Object.entries(comparisons).map(([name, comparison]) => [name, cells(tally([comparison]))]);
  console.table(Object.fromEntries([...rows, ["all", cells(totals)]]));

  const unknown = Object.keys(floors).find((figure) => !totals[figure]);
  if (unknown) throw new Error(`no figure is named ${unknown}`);
  console.log(Object.entries(totals).filter(([, pair]) => pair[1]).map(([figure, pair]) => `${figure} ${percent(pair).toFixed(1)}%`).join(", "));
  const wrong = (/** @type {string} */ tier) => totals[`${tier}-precision`][1] - totals[`${tier}-precision`][0];
  console.log(`false findings: ${wrong("function")} in the function tier, ${wrong("method")} in the method tier`);
  const below = Object.entries(floors).filter(([figure, floor]) => !(percent(totals[figure]) >= floor));
  for (const [figure, floor] of below) console.log(`${figure} is below its floor of ${floor}%`);
  return below.length === 0;
}

/** @returns {Promise<boolean>} */
function scoreAll() {
  const floors = flags.min.map((floor) => floor.split("=")).map(([figure, floor]) => [figure, Number(floor)]);
  return score(namesOr("real"), Object.fromEntries(floors));
}

/** @returns {Promise<boolean>} */
async function checkFloors() {
  /** @type {{ entries: string[], floors: Record<string, number> }[]} */
  const parts = readJson(names[0] ?? fromHere("../floors.json"));
  const results = [];
  for (const part of parts) results.push(await score(part.entries, part.floors));
  return results.every(Boolean);
}

/** @returns {Promise<boolean>} */
async function checkAllMarks() {
  const { checkMarks } = await import("./marks.mjs");
  return checkMarks(namesOr(fromHere("../../tests/semantics")), fromHere("../../src/program/core.d.ts"), scratch);
}

/** @returns {Promise<boolean>} */
async function raceAll() {
  const { tsconfigsOf } = await import("./checkout.mjs");
  /** @type {(entry: PreparedEntry) => string[]} */
  const projectsOf = ({ dir, group }) =>
    group === "checkout" ? (flags.project.length ? flags.project : tsconfigsOf(dir)).map((project) => path.join(dir, project)) : [dir];
  /** @type {[string, Record<string, Usage>][]} */
  const results = entries(namesOr("real")).map((entry) => {
    if (!audit(entry)) throw new Error(`${entry.name}: a failed audit cannot be timed`);
    const functionTier = [path.resolve(flags.bin), "check", "--rule", "function-bivariance", "--output-format", "concise"];
    return [entry.name, race(projectsOf(entry), { audit: auditCommand(entry.dir), "function tier": functionTier }, scratch, entry.dir)];
  });
  /** @type {(run: [string, Usage]) => [string, string]} */
  const cell = ([runner, { seconds, megabytes }]) => [runner, `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`];
  console.table(Object.fromEntries(results.map(([name, runs]) => [name, Object.fromEntries(Object.entries(runs).map(cell))])));

  /** @type {(own: string, peer: string, figure: keyof Usage) => number} */
  const meanRatio = (own, peer, figure) =>
    Math.exp(results.reduce((sum, [, runs]) => sum + Math.log(runs[own][figure] / runs[peer][figure]), 0) / results.length);
  /** @type {(own: string, peer: string) => string} */
  const against = (own, peer) =>
    `${meanRatio(own, peer, "seconds").toFixed(2)}x the time, ${meanRatio(own, peer, "megabytes").toFixed(2)}x the memory of ${peer}`;
  for (const own of ["audit", "function tier"]) console.log(`${own}, geometric mean: ${against(own, "tsrs")}; ${against(own, "tsc7")}`);
  return flags.max === undefined || meanRatio("audit", "tsrs", "seconds") <= Number(flags.max);
}

/** @returns {Promise<boolean>} */
async function prepareAll() {
  for (const entry of entries(namesOr(...GROUPS))) {
    if (!entry.raceOnly) await cachedTruth(entry);
    console.log(entry.dir);
  }
  return true;
}

/** @returns {Promise<boolean>} */
async function printTruth() {
  const { truthOf } = await import("./truth.mjs");
  console.log(JSON.stringify(truthOf(fs.realpathSync(names[0] ?? ".")), null, 2));
  return true;
}

try {
  const run = { prepare: prepareAll, score: scoreAll, floors: checkFloors, race: raceAll, marks: checkAllMarks, truth: printTruth }[command];
  if (!run) throw new Error(USAGE);
  process.exitCode = (await run()) ? 0 : 1;
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 2;
}
