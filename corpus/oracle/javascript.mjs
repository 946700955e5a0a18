// Lays out a package that is JavaScript typed with JSDoc, and narrows its callbacks as narrow.mjs does TypeScript's.
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { compilerPath } from "./cache.mjs";

/** @import TS from "typescript" */

const ONE_IN = 4;

/** @type {(file: string) => boolean} */
export const isScript = (file) => /\.([cm]?js|jsx)$/.test(file);

/**
 * Edits, as [offset, text to insert], that make `parameter` accept less than it did.
 * @param {typeof TS} ts
 * @param {TS.ParameterDeclaration} parameter
 * @returns {[number, string][]}
 */
function narrowing(ts, parameter) {
  const stated = ts.getJSDocType(parameter);
  const type = stated && ts.isJSDocOptionalType(stated) ? stated.type : stated;
  // A type that further tags spell out has no text of its own to wrap.
  if (type && (ts.isJSDocTypeLiteral(type) || ts.isJSDocVariadicType(type))) return [];
  if (type) return [[type.getStart(), "("], [type.end, ") & { narrowed: true }"]];
  const start = parameter.getStart();
  const isBare = !parameter.getSourceFile().text.slice(parameter.parent.getStart(), start).includes("(");
  return isBare ? [[start, "(/** @type {never} */ "], [parameter.end, ")"]] : [[start, "/** @type {never} */ "]];
}

/**
 * Rewrites the scripts under `dir` in place. The seed decides which functions are narrowed.
 * @param {string} dir
 * @param {number} seed
 */
export function narrowScripts(dir, seed) {
  /** @type {typeof TS} */
  const ts = createRequire(import.meta.url)(compilerPath("typescript"));
  /** @type {(node: TS.Node) => node is TS.ArrowFunction | TS.FunctionExpression | TS.MethodDeclaration} */
  const isInline = (node) =>
    ts.isArrowFunction(node) ||
    ts.isFunctionExpression(node) ||
    (ts.isMethodDeclaration(node) && ts.isObjectLiteralExpression(node.parent));

  for (const name of fs.readdirSync(dir, { recursive: true, encoding: "utf8" }).filter(isScript)) {
    const file = path.join(dir, name);
    if (!fs.statSync(file).isFile()) continue;
    const source = ts.createSourceFile(file, fs.readFileSync(file, "utf8"), ts.ScriptTarget.Latest, true);
    /** @type {(node: TS.Node) => boolean} */
    const isChosen = (node) => createHash("sha256").update(`${seed}:${name}:${node.pos}`).digest()[0] % ONE_IN === 0;
    /** @type {[number, string][]} */
    const edits = [];
    /** @type {(node: TS.Node) => void} */
    const visit = (node) => {
      const first = isInline(node) && node.parameters[0];
      const isPlain = first && ts.isIdentifier(first.name) && !first.dotDotDotToken && !first.initializer;
      if (isPlain && isChosen(node)) edits.push(...narrowing(ts, first));
      ts.forEachChild(node, visit);
    };
    visit(source);
    edits.sort(([a], [b]) => b - a);
    fs.writeFileSync(file, edits.reduce((text, [at, insert]) => text.slice(0, at) + insert + text.slice(at), source.text));
  }
}
