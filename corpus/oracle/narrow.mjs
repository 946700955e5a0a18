// Real code holds few findings. Narrowing some of its callbacks' parameters plants hundreds more,
// each at a place where real code passes a function. The compiler still decides which are findings.
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { compilerPath } from "./cache.mjs";

/** @import TS from "typescript" */

const ONE_IN = 4;

/**
 * Edits, as [offset, text to insert], that make `parameter` accept less than it did.
 * @param {TS.ParameterDeclaration} parameter
 * @param {TS.SourceFile} source
 * @returns {[number, string][]}
 */
function narrowing(parameter, source) {
  const { type, name, questionToken } = parameter;
  if (type) return [[type.getStart(), "("], [type.end, ") & { narrowed: true }"]];
  const isBare = !source.text.slice(parameter.parent.getStart(), parameter.getStart()).includes("(");
  if (isBare) return [[name.getStart(), "("], [name.end, ": never)"]];
  return [[(questionToken ?? name).end, ": never"]];
}

/**
 * Rewrites the sources under `dir` in place. The seed decides which functions are narrowed.
 * @param {string} dir
 * @param {number} seed
 */
export function narrowSources(dir, seed) {
  /** @type {typeof TS} */
  const ts = createRequire(import.meta.url)(compilerPath("typescript"));
  /** @type {(node: TS.Node) => node is TS.ArrowFunction | TS.FunctionExpression | TS.MethodDeclaration} */
  const isInline = (node) =>
    ts.isArrowFunction(node) ||
    ts.isFunctionExpression(node) ||
    (ts.isMethodDeclaration(node) && ts.isObjectLiteralExpression(node.parent));

  for (const name of fs.readdirSync(dir, { recursive: true, encoding: "utf8" }).filter((name) => /\.tsx?$/.test(name))) {
    const file = path.join(dir, name);
    const source = ts.createSourceFile(file, fs.readFileSync(file, "utf8"), ts.ScriptTarget.Latest, true);
    /** @type {(node: TS.Node) => boolean} */
    const isChosen = (node) => createHash("sha256").update(`${seed}:${name}:${node.pos}`).digest()[0] % ONE_IN === 0;
    /** @type {[number, string][]} */
    const edits = [];
    /** @type {(node: TS.Node) => void} */
    const visit = (node) => {
      const first = isInline(node) && node.parameters[0];
      const isPlain = first && ts.isIdentifier(first.name) && !first.dotDotDotToken && !first.initializer;
      if (isPlain && isChosen(node)) edits.push(...narrowing(first, source));
      ts.forEachChild(node, visit);
    };
    visit(source);
    edits.sort(([a], [b]) => b - a);
    fs.writeFileSync(file, edits.reduce((text, [at, insert]) => text.slice(0, at) + insert + text.slice(at), source.text));
  }
}
