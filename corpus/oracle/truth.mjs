// What the compiler itself says of a project: the errors each mode adds, and every variance.
import fs from "node:fs";
import path from "node:path";
import { createProgram, isAudited, modes, ts } from "./compiler.mjs";
import { isScript } from "./javascript.mjs";

/** @import TS from "typescript" */
/** @import { CompilerError, Mode, TrueFinding, Truth, VarianceRow } from "./types.d.ts" */
/** @typedef {TS.ClassDeclaration | TS.InterfaceDeclaration | TS.TypeAliasDeclaration} TypeDeclaration */
/** @typedef {{ name: TS.Identifier, typeParameters: readonly TS.TypeParameterDeclaration[] }} Generic */

const VARIANCES = ["invariant", "covariant", "contravariant", "bivariant", "independent"];
const VARIANCE_MASK = 7;
const UNMEASURABLE = 8;
const UNRELIABLE = 16;

/** @type {(program: TS.Program) => TS.SourceFile[]} */
const auditedFiles = (program) => program.getSourceFiles().filter((file) => isAudited(file.fileName));
/** @type {(file: TS.SourceFile, offset: number) => number} */
const lineOf = (file, offset) => file.getLineAndCharacterOfPosition(offset).line + 1;

/**
 * The first and last line of the innermost statement or class member around `offset`.
 * @param {TS.SourceFile} file
 * @param {number} offset
 * @returns {[number, number]}
 */
export function siteAround(file, offset) {
  /** @type {TS.Node} */
  let node = /** @type {any} */ (ts).getTokenAtPosition(file, offset);
  while (node.parent && !ts.isStatement(node) && !ts.isClassElement(node)) node = node.parent;
  return [lineOf(file, node.getStart(file)), lineOf(file, node.end)];
}

/**
 * @param {string} dir
 * @param {Mode} mode
 * @returns {Map<string, CompilerError>} by file and offset
 */
function errorsOf(dir, mode) {
  const program = createProgram(dir, mode);
  const errors = new Map();
  for (const file of auditedFiles(program)) {
    for (const { start = 0, code, messageText } of program.getSemanticDiagnostics(file)) {
      const name = path.relative(dir, file.fileName);
      const { line, character } = file.getLineAndCharacterOfPosition(start);
      errors.set(`${name}:${start}`, {
        file: name,
        line: line + 1,
        column: character + 1,
        site: siteAround(file, start),
        code,
        message: ts.flattenDiagnosticMessageText(messageText, "\n").slice(0, 1200),
      });
    }
  }
  return errors;
}

/**
 * Errors that each step of strictness adds, and those that stand whatever the mode.
 * @param {string} dir
 * @returns {Omit<Truth, "variance">}
 */
export function findingsOf(dir) {
  const [loose, strict, methods] = modes.map((mode) => errorsOf(dir, mode));
  /** @type {(rule: string, errors: Map<string, CompilerError>, ...earlier: Map<string, CompilerError>[]) => TrueFinding[]} */
  const added = (rule, errors, ...earlier) =>
    [...errors].filter(([key]) => !earlier.some((e) => e.has(key))).map(([, error]) => ({ rule, ...error }));
  return {
    findings: [...added("function-bivariance", strict, loose), ...added("method-bivariance", methods, loose, strict)],
    standing: [...loose.values()].map(({ file, line, code }) => ({ file, line, code })),
  };
}

/**
 * @param {TS.Program} program
 * @returns {Generic[]}
 */
function genericDeclarations(program) {
  /** @type {Generic[]} */
  const found = [];
  /** @type {(node: TS.Node) => void} */
  const visit = (node) => {
    const isType = ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);
    if ((isType || ts.isJSDocTypedefTag(node) || ts.isJSDocCallbackTag(node)) && node.name) {
      const typeParameters = ts.getEffectiveTypeParameterDeclarations(node);
      if (typeParameters.length) found.push({ name: node.name, typeParameters });
    }
    if (isScript(node.getSourceFile().fileName)) /** @type {{ jsDoc?: TS.JSDoc[] }} */ (node).jsDoc?.forEach(visit);
    ts.forEachChild(node, visit);
  };
  auditedFiles(program).forEach(visit);
  return found;
}

/**
 * The variance that a parameter's uses imply. An `in` or `out` on the parameter itself is set aside.
 * @param {any} checker a type checker with the hook's `internals`
 * @param {TS.Symbol} symbol
 * @param {TS.TypeParameterDeclaration} parameter
 * @returns {number | undefined} the compiler's variance flags
 */
function measure(checker, symbol, parameter) {
  const inner = checker.internals();
  const declared = checker.getDeclaredTypeOfSymbol(symbol);
  const all = symbol.flags & ts.SymbolFlags.TypeAlias ? inner.getSymbolLinks(symbol).typeParameters : declared.typeParameters;
  const type = checker.getDeclaredTypeOfSymbol(checker.getSymbolAtLocation(parameter.name));
  const index = all?.indexOf(type) ?? -1;
  if (index < 0) return undefined;
  const flags = inner.getVariancesWorker(symbol, all)[index];
  /** @type {TS.TypeParameterDeclaration[]} */
  const declarations = type.symbol.declarations;
  if (!declarations.some((d) => d.modifiers?.some((m) => m.kind !== ts.SyntaxKind.ConstKeyword))) return flags;
  const [sub, sup, other] = [inner.markerSubType, inner.markerSuperType, inner.markerOtherType].map((marker) =>
    inner.createMarkerType(symbol, type, marker),
  );
  const variance = (inner.isTypeAssignableTo(sub, sup) ? 1 : 0) | (inner.isTypeAssignableTo(sup, sub) ? 2 : 0);
  return variance === 3 && inner.isTypeAssignableTo(other, sup) ? 4 : variance;
}

/**
 * One row per type parameter, measured in source order or its reverse.
 * @param {string} dir
 * @param {Mode} mode
 * @param {"forward" | "backward"} order
 * @returns {Map<string, number>} variance flags, by the row's place as JSON
 */
function measureAll(dir, mode, order) {
  const program = createProgram(dir, mode);
  const checker = program.getTypeChecker();
  const declarations = genericDeclarations(program);
  const rows = new Map();
  for (const node of order === "backward" ? declarations.reverse() : declarations) {
    const symbol = checker.getSymbolAtLocation(node.name);
    // A merged declaration gets one row; which of its parts carries it is left open.
    if (!symbol || (symbol.declarations ?? []).filter((d) => /** @type {TypeDeclaration} */ (d).typeParameters).length > 1) continue;
    const file = node.name.getSourceFile();
    for (const parameter of node.typeParameters) {
      const flags = measure(checker, symbol, parameter);
      if (flags === undefined) continue;
      const place = {
        file: path.relative(dir, file.fileName),
        line: lineOf(file, node.name.getStart()),
        declaration: node.name.text,
        parameter: parameter.name.text,
      };
      rows.set(JSON.stringify(place), flags);
    }
  }
  return rows;
}

/**
 * In a cycle of types the compiler's answer can depend on where it enters; such a cell is null.
 * @param {string} dir
 * @returns {VarianceRow[]}
 */
export function varianceOf(dir) {
  const rows = new Map();
  for (const mode of modes) {
    const backward = measureAll(dir, mode, "backward");
    for (const [key, flags] of measureAll(dir, mode, "forward")) {
      if (!rows.has(key)) rows.set(key, JSON.parse(key));
      const row = rows.get(key);
      const variance = flags & VARIANCE_MASK;
      row[mode] = variance === ((backward.get(key) ?? 0) & VARIANCE_MASK) ? VARIANCES[variance] : null;
      if (mode === "strict") row.reliability = flags & UNMEASURABLE ? "unmeasurable" : flags & UNRELIABLE ? "unreliable" : "reliable";
    }
  }
  return [...rows.values()];
}

/** @type {(dir: string) => Truth} */
export const truthOf = (dir) => ({ ...findingsOf(dir), variance: varianceOf(dir) });

/**
 * The answers for a folder of projects, with paths relative to that folder.
 * @param {string} dir
 * @returns {Truth}
 */
export function truthOfSuite(dir) {
  /** @type {Truth} */
  const merged = { findings: [], standing: [], variance: [] };
  for (const name of fs.readdirSync(dir).filter((name) => fs.existsSync(path.join(dir, name, "tsconfig.json")))) {
    /** @type {<Row extends { file: string }>(row: Row) => Row} */
    const moved = (row) => ({ ...row, file: `${name}/${row.file}` });
    const { findings, standing, variance } = truthOf(path.join(dir, name));
    merged.findings.push(...findings.map(moved));
    merged.standing.push(...standing.map(moved));
    merged.variance.push(...variance.map(moved));
  }
  return merged;
}
