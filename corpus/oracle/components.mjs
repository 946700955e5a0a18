// Scores and times bivar on a Vue or Svelte project against the project's own checker.
//
//   node corpus/oracle/components.mjs CHECKOUT [--narrow SEED] [--details] [--race] [--bin PATH]
//
// CHECKOUT has a tsconfig.json and its dependencies installed, with vue-tsc or svelte-check among them. It is never
// written to. The checker's answers are kept for as long as the sources stay the same.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { cacheRoot, readJson, writeJson } from "./cache.mjs";
import { narrowSources } from "./narrow.mjs";
import { HIGHEST_STATUS, measure, median } from "./race.mjs";

/**
 * @typedef {{ file: string, line: number, column: number, code: number }} Place
 * @typedef {Place & { message: string }} Diagnostic
 * @typedef {{ name: string, program: string, command: (tsconfig: string) => string[], pattern: RegExp }} Checker
 */

const FLOORS = { recall: 0.95, precision: 0.98 };
const MAX_SHARE_OF_TIME = 0.1;
const ROUNDS = 3;
/** The compiler overflows the default stack of Node.js on some component libraries. */
const STACK_KILOBYTES = 7000;
const SCRIPT = /(?<=^<script(?:[^>"']|"[^"]*"|'[^']*')*>)[^]*?(?=<\/script>)/gm;
const NAMED_FUNCTION = /^(\s*(?:async )?function (\w+)\(\w+)(?:: ([\w.[\] |]+))?(?=[,)])/gm;

/** @type {Checker[]} */
const CHECKERS = [
  {
    name: "vue-tsc",
    program: "bin/vue-tsc.js",
    command: (tsconfig) => ["-p", tsconfig, "--noEmit", "--incremental", "false", "--pretty", "false"],
    pattern: /^(?<file>\S.*?)\((?<line>\d+),(?<column>\d+)\): error TS(?<code>\d+): (?<message>.*)/gm,
  },
  {
    name: "svelte-check",
    program: "bin/svelte-check",
    command: (tsconfig) => ["--tsconfig", tsconfig, "--output", "machine", "--diagnostic-sources", "js"],
    pattern: /^\d+ ERROR "(?<file>.*?)" (?<line>\d+):(?<column>\d+) (?<message>.*)/gm,
  },
];

/**
 * Copies the sources, and links each node_modules.
 * @param {string} from
 * @param {string} to
 */
function copySources(from, to) {
  fs.mkdirSync(to, { recursive: true });
  for (const entry of fs.readdirSync(from, { withFileTypes: true }).filter(({ name }) => name !== ".git")) {
    const [source, target] = [path.join(from, entry.name), path.join(to, entry.name)];
    if (entry.name === "node_modules") fs.symlinkSync(source, target);
    else if (entry.isDirectory()) copySources(source, target);
    else if (entry.isFile()) fs.copyFileSync(source, target);
  }
}

/** @type {(dir: string) => string[]} */
const filesIn = (dir) =>
  fs.readdirSync(dir, { withFileTypes: true }).flatMap((entry) => {
    const file = path.join(dir, entry.name);
    return entry.isDirectory() ? filesIn(file) : entry.isFile() ? [file] : [];
  });

/**
 * Narrows what `narrowSources` would, in scripts too. Handlers are mostly function declarations, which that leaves
 * alone, so the first parameter of every second one that a template names is narrowed as well.
 * @param {string} dir
 * @param {number} seed
 */
function narrowComponents(dir, seed) {
  const components = filesIn(dir).filter((file) => /\.(vue|svelte)$/.test(file));
  /** @type {(file: string, text: string, index: number) => string} */
  const scriptFile = (file, text, index) => `${file}.script${index}.${/lang="tsx"/.test(text) ? "tsx" : "ts"}`;
  const typed = components.map((file) => [file, fs.readFileSync(file, "utf8")]).filter(([, text]) => /lang="tsx?"/.test(text));
  for (const [file, text] of typed) {
    text.match(SCRIPT)?.forEach((script, index) => fs.writeFileSync(scriptFile(file, text, index), script));
  }
  narrowSources(dir, seed);
  for (const [file, text] of typed) {
    const markup = text.replace(SCRIPT, "");
    /** @type {(whole: string, head: string, name: string, type: string | undefined) => string} */
    const narrowHandler = (whole, head, name, type) => {
      const isChosen = createHash("sha256").update(`${seed}:${path.relative(dir, file)}:${name}`).digest()[0] % 2 === 0;
      return isChosen && markup.includes(`"${name}"`) ? `${head}: ${type ? `(${type}) & { narrowed: true }` : "never"}` : whole;
    };
    let index = 0;
    const narrowed = text.replace(SCRIPT, () => {
      const extracted = scriptFile(file, text, index++);
      const script = fs.readFileSync(extracted, "utf8");
      fs.rmSync(extracted);
      return script.replace(NAMED_FUNCTION, narrowHandler);
    });
    fs.writeFileSync(file, narrowed);
  }
}

/** @type {(dir: string, checker: Checker) => string} */
const programOf = (dir, { name, program }) => path.join(dir, "node_modules", name, program);

/**
 * The commands that check `dir` with the flag off, and with it on.
 * @param {string} dir
 * @param {Checker} checker
 * @returns {string[][]}
 */
function commands(dir, checker) {
  return [false, true].map((strictFunctionTypes) => {
    const tsconfig = path.join(dir, `flag-${strictFunctionTypes ? "on" : "off"}.json`);
    writeJson(tsconfig, { extends: "./tsconfig.json", compilerOptions: { strictFunctionTypes } });
    return [process.execPath, `--stack-size=${STACK_KILOBYTES}`, programOf(dir, checker), ...checker.command(tsconfig)];
  });
}

/**
 * The errors that the flag adds.
 * @param {string} dir
 * @param {Checker} checker
 * @returns {Diagnostic[]}
 */
function addedErrors(dir, checker) {
  const runs = commands(dir, checker);
  const hash = createHash("sha256").update(fs.realpathSync(path.join(dir, "node_modules", ".bin", checker.name)));
  filesIn(dir).forEach((file) => hash.update(file).update(fs.readFileSync(file)));
  const kept = path.join(cacheRoot, "components", "answers", `${hash.digest("hex")}.json`);
  if (fs.existsSync(kept)) return readJson(kept);
  const [off, on] = runs.map(([program, ...flags]) => {
    const run = spawnSync(program, flags, { encoding: "utf8", maxBuffer: 1 << 30 });
    const found = [...run.stdout.matchAll(checker.pattern)].map(({ groups = {} }) => {
      const { file, line, column, code, message } = groups;
      return { file, line: Number(line), column: Number(column), code: Number(code ?? 0), message };
    });
    if (run.status === null || (run.status !== 0 && found.length === 0)) throw new Error(`${checker.name} failed: ${run.stdout}${run.stderr}`);
    return found.filter(({ file }) => !file.startsWith("..") && !file.includes("node_modules/"));
  });
  const standing = new Set(off.map(placeOf));
  const added = [...new Map(on.map((error) => [placeOf(error), error])).values()].filter((error) => !standing.has(placeOf(error)));
  writeJson(kept, added);
  return added;
}

/** @type {(place: Place) => string} */
const placeOf = ({ file, line, column }) => `${file}:${line}:${column}`;

/**
 * Whether an error lies in the markup of a Svelte component, which bivar does not read.
 * @param {Diagnostic} error
 * @returns {boolean}
 */
function isInSvelteMarkup({ file, line }) {
  if (!file.endsWith(".svelte")) return false;
  const text = fs.readFileSync(file, "utf8");
  /** @type {(offset: number) => number} */
  const lineAt = (offset) => text.slice(0, offset).split("\n").length;
  return ![...text.matchAll(SCRIPT)].some(({ index, 0: script }) => lineAt(index) <= line && line <= lineAt(index + script.length));
}

/**
 * Pairs findings with errors on the same line, one to one, and prints the score.
 * @param {Diagnostic[]} added
 * @param {any} report
 * @param {boolean} showsDetails
 * @returns {boolean} whether the floors are met
 */
function score(added, report, showsDetails) {
  const expected = added.filter((error) => !isInSvelteMarkup(error));
  /** @type {Diagnostic[]} */
  const found = report.findings.filter((/** @type {any} */ row) => row.rule === "function-bivariance" && row.project === "tsconfig.json");
  const spare = new Set(found);
  /** @type {(a: Place, b: Place) => boolean} */
  const sharesLine = (a, b) => a.file === b.file && a.line === b.line;
  const missed = expected.filter((error) => ![...spare].some((finding) => sharesLine(finding, error) && spare.delete(finding)));
  const matched = expected.length - missed.length;
  /** @type {(error: Place) => boolean} */
  const isUndecided = (error) => report.undecided.some((/** @type {Place} */ site) => sharesLine(site, error));
  const readiness = report.projects.find((/** @type {any} */ project) => project.name === "tsconfig.json")?.readiness;
  console.log(`recall ${matched}/${expected.length}, precision ${matched}/${found.length}, readiness ${readiness}`);
  console.log(`${missed.filter(isUndecided).length} of the missed are undecided; ${added.length - expected.length} more errors lie in Svelte markup`);
  if (showsDetails) {
    for (const error of missed) console.log(`${isUndecided(error) ? "undecided" : "missed"} ${placeOf(error)} TS${error.code} ${error.message.slice(0, 160)}`);
    for (const finding of spare) console.log(`spurious ${placeOf(finding)} TS${finding.code} ${finding.message.slice(0, 160)}`);
  }
  const isFalselyReady = readiness === "ready" && added.length > 0;
  return matched >= FLOORS.recall * expected.length && matched >= FLOORS.precision * found.length && !isFalselyReady;
}

/**
 * Times the audit and the checker's two runs in turns, and prints the medians.
 * @param {string[]} audit
 * @param {string[][]} checks
 * @param {string} scratch
 * @param {number} rounds
 * @returns {boolean} whether the audit is quick enough
 */
function race(audit, checks, scratch, rounds) {
  const samples = Array.from({ length: rounds }, () => [
    measure([audit], scratch, HIGHEST_STATUS.bivar),
    measure(checks, scratch, HIGHEST_STATUS.compiler),
  ]);
  const [own, theirs] = [0, 1].map((side) => median(samples.map((round) => round[side])));
  for (const [name, usage] of Object.entries({ bivar: own, "the checker, twice": theirs })) {
    console.log(`${name}: ${usage.seconds.toFixed(2)} s, ${usage.megabytes.toFixed(0)} MB`);
  }
  return own.seconds <= MAX_SHARE_OF_TIME * theirs.seconds;
}

function main() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      narrow: { type: "string" },
      details: { type: "boolean", default: false },
      race: { type: "boolean", default: false },
      rounds: { type: "string", default: String(ROUNDS) },
      bin: { type: "string", default: "target/release/bivar" },
    },
  });
  if (positionals.length !== 1) throw new Error("name one checkout");
  const [checkout, bin] = [path.resolve(positionals[0]), path.resolve(values.bin)];
  const checker = CHECKERS.find((candidate) => fs.existsSync(programOf(checkout, candidate)));
  if (!checker) throw new Error(`${checkout} has neither vue-tsc nor svelte-check installed`);

  const scratch = path.join(cacheRoot, "components", `${path.basename(checkout)}-${values.narrow ?? "real"}`);
  const [dir, out] = [path.join(scratch, "project"), path.join(scratch, "report")];
  fs.rmSync(scratch, { recursive: true, force: true });
  copySources(checkout, dir);
  if (values.narrow) narrowComponents(path.join(dir, "src"), Number(values.narrow));
  process.chdir(dir);

  const audit = [bin, "audit", dir, "--out", out];
  if (values.race) return race(audit, commands(dir, checker), scratch, Number(values.rounds));
  const added = addedErrors(dir, checker);
  measure([audit], scratch, HIGHEST_STATUS.bivar);
  return score(added, readJson(path.join(out, "report.json")), values.details);
}

try {
  process.exitCode = main() ? 0 : 1;
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 2;
}
