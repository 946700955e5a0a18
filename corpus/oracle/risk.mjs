#!/usr/bin/env node
// Holds bivar's `risk` to the compiler: each narrow parameter is rewritten with the wide type, and its function checked again.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { readJson } from "./cache.mjs";
import { createProgram, isAudited, ts } from "./compiler.mjs";
import { prepare, readManifest } from "./corpus.mjs";

/** @import TS from "typescript" */
/** @typedef {{ file: string, line: number, column: number }} Place */
/** @typedef {{ type: string, generic: boolean, declared: Place | null }} Side */
/** @typedef {{ risk: string | null, narrow: Side | null, wide: Side | null, edits: unknown[], at_fault: unknown[] }} Row */
/** A parameter, by its file and its index among that file's parameters, which no widening changes. */
/** @typedef {{ file: string, index: number, type: string }} Widening */

const USAGE = "usage: risk.mjs NAME|DIR... [--bin BIVAR] [--most N] [--min-hazard PERCENT] [--min-judged N] [--details]";
const ARGUMENT_MISMATCH = 2345;
/** How many calls deep a value is followed. */
const ROUNDS = 8;
const SPELLING = ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseFullyQualifiedType | ts.TypeFormatFlags.InTypeAlias;

const { values: flags, positionals: names } = parseArgs({
  allowPositionals: true,
  options: {
    bin: { type: "string", default: "target/release/bivar" },
    most: { type: "string", default: "Infinity" },
    "min-hazard": { type: "string", default: "95" },
    "min-judged": { type: "string", default: "1" },
    details: { type: "boolean", default: false },
  },
});

/**
 * The parameters of a file, in order, without those inside the type of another.
 * @param {TS.SourceFile} file
 * @returns {TS.ParameterDeclaration[]}
 */
function parametersOf(file) {
  /** @type {TS.ParameterDeclaration[]} */
  const found = [];
  /** @type {(node: TS.Node) => void} */
  const visit = (node) => {
    if (ts.isParameter(node)) found.push(node);
    ts.forEachChild(node, (child) => (ts.isParameter(node) && child === node.type ? undefined : visit(child)));
  };
  visit(file);
  return found;
}

/**
 * @param {TS.Program} program
 * @param {string} dir
 * @param {Place | null | undefined} place
 * @returns {TS.ParameterDeclaration | undefined}
 */
function parameterAt(program, dir, place) {
  const file = place && program.getSourceFile(path.join(dir, place.file));
  if (!place || !file) return undefined;
  const offset = file.getPositionOfLineAndCharacter(place.line - 1, place.column - 1);
  return parametersOf(file).find((parameter) => parameter.getStart() <= offset && offset < parameter.end);
}

/** @type {(parameter: TS.ParameterDeclaration, type: string) => Widening} */
function widening(parameter, type) {
  const file = parameter.getSourceFile();
  return { file: file.fileName, index: parametersOf(file).indexOf(parameter), type: parameter.dotDotDotToken ? `(${type})[]` : type };
}

/**
 * `original` with these parameters rewritten.
 * @param {TS.Program} original
 * @param {Widening[]} widenings
 * @returns {TS.Program}
 */
function widened(original, widenings) {
  const options = original.getCompilerOptions();
  const host = ts.createCompilerHost(options, true);
  host.getSourceFile = (name, version) => {
    const file = original.getSourceFile(name);
    const own = widenings.filter((one) => one.file === name).sort((a, b) => b.index - a.index);
    if (!file || !own.length) return file;
    const parameters = parametersOf(file);
    /** @type {(text: string, one: Widening) => string} */
    const rewrite = (text, { index, type }) => {
      const old = /** @type {TS.TypeNode} */ (parameters[index].type);
      return text.slice(0, old.getStart()) + type + text.slice(old.end);
    };
    return ts.createSourceFile(name, own.reduce(rewrite, file.text), version, true);
  };
  return ts.createProgram({ rootNames: original.getRootFileNames(), options, host, oldProgram: original });
}

/**
 * The errors that follow a parameter within its function.
 * @param {TS.Program} program
 * @param {Widening} widening
 * @returns {{ parameter: TS.ParameterDeclaration, errors: TS.Diagnostic[] }}
 */
function errorsAround(program, { file: name, index }) {
  const file = /** @type {TS.SourceFile} */ (program.getSourceFile(name));
  const parameter = parametersOf(file)[index];
  // A parameter property gives a member its type too.
  const owner = ts.isParameterPropertyDeclaration(parameter, parameter.parent) ? parameter.parent.parent : /** @type {TS.Node} */ (parameter).parent;
  const statement = ts.findAncestor(owner, (node) => ts.isStatement(node) || (ts.isClassElement(node) && ts.isClassLike(node.parent)));
  /** @type {TS.Diagnostic[]} */
  const all = /** @type {any} */ (program).getSemanticDiagnostics(file, undefined, [statement]);
  // An error at the function's own name or first token is the finding, and no use of the parameter.
  return { parameter, errors: all.filter(({ start = 0 }) => start > parameter.getStart() && start < owner.end) };
}

/**
 * The widening of a callee that would clear `error`, if that is an argument for one of the project's own functions.
 * @param {TS.Program} program
 * @param {TS.Diagnostic} error
 * @returns {Widening | undefined}
 */
function passedOn(program, { file, start = 0, length = 0, code }) {
  if (code !== ARGUMENT_MISMATCH) return undefined;
  const token = /** @type {any} */ (ts).getTokenAtPosition(file, start);
  const argument = ts.findAncestor(token, (node) => node.end >= start + length && ts.isCallOrNewExpression(node.parent));
  if (!argument || ts.isObjectLiteralExpression(argument) || ts.isFunctionLike(argument)) return undefined;
  const [call, checker] = [/** @type {TS.CallExpression} */ (argument.parent), program.getTypeChecker()];
  const callee = /** @type {TS.FunctionLikeDeclaration | undefined} */ (checker.getResolvedSignature(call)?.declaration);
  if (!callee?.body || !isAudited(callee.getSourceFile().fileName)) return undefined;
  const position = call.arguments.indexOf(/** @type {TS.Expression} */ (argument));
  const parameter = callee.parameters[Math.min(position, callee.parameters.length - 1)];
  if (!parameter?.type) return undefined;
  const kept = parameter.dotDotDotToken ? `(${parameter.type.getText()})[number]` : parameter.type.getText();
  return widening(parameter, `(${kept}) | (${checker.typeToString(checker.getTypeAtLocation(argument), callee, SPELLING)})`);
}

/**
 * What fails once `first`, and each parameter that its value is passed to, has the wide type.
 * @param {TS.Program} original
 * @param {Widening} first
 * @returns {string[] | undefined} the new errors; nothing where a wide type cannot be written at its place
 */
function failures(original, first) {
  let widenings = [first];
  /** @type {(one: Widening, other: Widening) => boolean} */
  const isSame = (one, other) => one.file === other.file && one.index === other.index;
  for (let round = 0; round < ROUNDS; round++) {
    const program = widened(original, widenings);
    /** @type {TS.Diagnostic[]} */
    const added = [];
    for (const one of widenings) {
      const { parameter, errors } = errorsAround(program, one);
      if (errors.some(({ start = 0 }) => start >= (parameter.type?.pos ?? 0) && start < (parameter.type?.end ?? 0))) return undefined;
      const earlier = errorsAround(original, one).errors.map(({ code }) => code);
      added.push(...errors.filter(({ code }) => !earlier.includes(code) || !earlier.splice(earlier.indexOf(code), 1)));
    }
    const next = added.map((error) => passedOn(program, error));
    const stuck = added.filter((_, at) => !next[at]);
    if (stuck.length || !added.length) return stuck.map(({ code, messageText }) => `TS${code} ${ts.flattenDiagnosticMessageText(messageText, " ").slice(0, 160)}`);
    for (const one of /** @type {Widening[]} */ (next)) widenings = [...widenings.filter((other) => !isSame(one, other)), one];
  }
  return undefined;
}

/**
 * The wide type of a finding, as the compiler spells it. Only one that comes from type arguments is taken from the report.
 * @param {TS.Program} program
 * @param {string} dir
 * @param {Side} wide
 * @param {TS.ParameterDeclaration} narrow
 * @returns {string}
 */
function wideType(program, dir, wide, narrow) {
  const declared = wide.generic ? undefined : parameterAt(program, dir, wide.declared);
  if (!declared || declared.dotDotDotToken) return wide.type;
  const checker = program.getTypeChecker();
  const text = checker.typeToString(checker.getTypeAtLocation(declared), narrow.parent, SPELLING);
  return declared.initializer ? `(${text}) | undefined` : text;
}

/**
 * @param {string} dir
 * @returns {Row[]} one finding for each narrow parameter and wide type, of those whose risk rests on that pair alone
 */
function rowsOf(dir) {
  const out = fs.mkdtempSync(path.join(os.tmpdir(), "bivar-risk-"));
  try {
    spawnSync(path.resolve(flags.bin), ["audit", dir, "--out", out, "--format", "json"], { stdio: "ignore" });
    /** @type {Row[]} */
    const all = readJson(path.join(out, "report.json")).findings;
    const single = all.filter(({ risk, edits, at_fault }) => risk === "harmless" || (risk === "hazard" && edits.length === 1 && at_fault.length <= 1));
    return [...new Map(single.map((row) => [JSON.stringify([row.narrow?.declared, row.wide?.type]), row])).values()];
  } finally {
    fs.rmSync(out, { recursive: true, force: true });
  }
}

/**
 * @param {string} name
 * @param {string} dir
 * @returns {Record<string, number>}
 */
function score(name, dir) {
  const [program, rows] = [createProgram(dir, "strict"), rowsOf(dir)];
  const counts = { hazard: 0, "hazard fails": 0, harmless: 0, "harmless fails": 0, "not written": 0 };
  for (const risk of /** @type {const} */ (["hazard", "harmless"])) {
    const all = rows.filter((row) => row.risk === risk);
    const stride = Math.max(1, Math.ceil(all.length / Number(flags.most)));
    for (const { narrow, wide } of all.filter((_, at) => at % stride === 0)) {
      const parameter = parameterAt(program, dir, narrow?.declared);
      const failed = parameter?.type && wide && failures(program, widening(parameter, wideType(program, dir, wide, parameter)));
      counts[failed ? risk : "not written"]++;
      if (failed?.length) counts[`${risk} fails`]++;
      if (failed && (failed.length > 0) !== (risk === "hazard") && flags.details) {
        console.log(`${name}: ${narrow?.declared?.file}:${narrow?.declared?.line} is called ${risk}: ${failed[0] ?? "nothing fails"}`);
      }
    }
  }
  return counts;
}

if (!names.length) {
  console.error(USAGE);
  process.exit(2);
}
const manifest = fileURLToPath(new URL("corpus.json", import.meta.url));
const entries = readManifest(manifest);
/** @type {(name: string) => string} */
function folderOf(name) {
  const entry = entries.find((one) => one.name === name);
  return entry ? prepare(entry, path.dirname(manifest)) : fs.realpathSync(name);
}
const scores = names.map((name) => /** @type {const} */ ([name, score(name, folderOf(name))]));
/** @type {(figure: string) => number} */
const total = (figure) => scores.reduce((sum, [, counts]) => sum + counts[figure], 0);
console.table(Object.fromEntries([...scores, ["all", Object.fromEntries(Object.keys(scores[0][1]).map((figure) => [figure, total(figure)]))]]));

const floors = {
  "a harmless finding fails when it is widened": total("harmless fails") === 0,
  [`under ${flags["min-hazard"]}% of the hazards fail`]: 100 * total("hazard fails") >= Number(flags["min-hazard"]) * total("hazard"),
  [`under ${flags["min-judged"]} of a kind were judged`]: Math.min(total("hazard"), total("harmless")) >= Number(flags["min-judged"]),
};
const broken = Object.entries(floors).filter(([, holds]) => !holds);
for (const [complaint] of broken) console.log(complaint);
process.exitCode = broken.length ? 1 : 0;
