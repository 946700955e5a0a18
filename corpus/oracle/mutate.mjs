// More ways to plant findings in real code. Narrowing a callback plants plain mismatches; these also change what is
// inferred, what a guard narrows to and which way a conditional type goes. The compiler decides which are findings.
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { compilerPath } from "./cache.mjs";

/** @import TS from "typescript" */
/** @typedef {[start: number, end: number, text: string]} Edit */
/** @typedef {{ oneIn: number, edits: (node: TS.Node) => Edit[] | false | undefined }} Mutation */

/**
 * @param {typeof TS} ts
 * @returns {Record<string, Mutation>}
 */
function mutations(ts) {
  /** @type {(node: TS.MethodSignature) => boolean} */
  const isOverloaded = (node) => node.parent.members.some((other) => other !== node && other.name?.getText() === node.name.getText());
  /** @type {(node: TS.Node) => boolean} */
  const isTested = (node) => !!ts.findAncestor(node, (above) => ts.isTypePredicateNode(above) || ts.isConditionalTypeNode(above));
  /** @type {(node: TS.Node) => boolean} */
  const isCallbackType = (node) => ts.isFunctionTypeNode(node) && (ts.isParameter(node.parent) || ts.isTypeAliasDeclaration(node.parent));
  return {
    // `put(item: T): void` becomes `put: (item: T) => void`.
    methodToProperty: {
      oneIn: 2,
      edits: (node) => {
        if (!ts.isMethodSignature(node) || !node.type || isOverloaded(node)) return undefined;
        const afterName = (node.questionToken ?? node.name).end;
        return [[afterName, afterName, ": "], [node.type.pos - 1, node.type.pos, " =>"]];
      },
    },
    // `x is (...args: any[]) => any` and `T extends (...args: any[]) => any` stop taking every function.
    anyToUnknown: {
      oneIn: 1,
      edits: (node) =>
        ts.isParameter(node) && !!node.dotDotDotToken && /^any(\[\])?$/.test(node.type?.getText() ?? "") && isTested(node) &&
        [[node.type?.getStart() ?? node.end, node.end, "unknown[]"]],
    },
    // A call's type arguments, or a variable's annotation, are left to inference.
    dropAnnotation: {
      oneIn: 3,
      edits: (node) => {
        if (ts.isCallExpression(node) && node.typeArguments && !node.questionDotToken) return [[node.expression.end, node.arguments.pos - 1, ""]];
        return ts.isVariableDeclaration(node) && !!node.type && !!node.initializer && ts.isCallExpression(node.initializer) && [[node.name.end, node.type.end, ""]];
      },
    },
    // A declared callback may be given more than before, so those that are passed for it become too narrow.
    widenCallback: {
      oneIn: 4,
      edits: (node) => {
        const first = isCallbackType(node) ? /** @type {TS.FunctionTypeNode} */ (node).parameters[0] : undefined;
        if (!first?.type || first.dotDotDotToken) return undefined;
        return [[first.type.getStart(), first.type.getStart(), "("], [first.type.end, first.type.end, ") | symbol"]];
      },
    },
  };
}

/** `Off` while parameters are bivariant, and `On` once they are not. */
export const FLIP = 'type Flip$<Off, On> = ((value: "a") => void) extends (value: string) => void ? Off : On;\n';

/** What a type becomes with the flag on. `$` stands for the type. */
const FLIPPED = ["unknown", "($) | undefined", "($) | null", "($) | string", "($)[]", "Partial<$>", "Readonly<$>", "Promise<$>", "() => $", "{}", "any", "never", "void", "number"];

/**
 * The flag changes one annotation in twelve. With it off the program is the same, so every added error is a knock-on.
 * @param {typeof TS} ts
 * @returns {Record<string, Mutation>}
 */
function flips(ts) {
  /** @type {(node: TS.Node) => TS.TypeNode | undefined} */
  const annotation = (node) => {
    const isHolder = ts.isParameter(node) || ts.isVariableDeclaration(node) || ts.isPropertySignature(node) || ts.isPropertyDeclaration(node);
    if (ts.isFunctionLike(node)) return ts.isIndexSignatureDeclaration(node) || node.type?.getText().startsWith("Promise<") ? undefined : node.type;
    return isHolder && !ts.isIndexSignatureDeclaration(node.parent) && !ts.isCatchClause(node.parent) ? node.type : undefined;
  };
  /** @type {Mutation["edits"]} */
  const edits = (node) => {
    const type = annotation(node);
    if (!type || ts.isTypePredicateNode(type) || /\n|\b(infer|unique)\b/.test(type.getText())) return undefined;
    return [[type.getStart(), type.end, `Flip$<${type.getText()}, ${FLIPPED[node.end % FLIPPED.length].split("$").join(type.getText())}>`]];
  };
  return { flip: { oneIn: 12, edits } };
}

/** @type {(dir: string, seed: number) => void} */
export const mutateSources = (dir, seed) => rewrite(dir, seed, mutations);

/** @type {(dir: string, seed: number) => void} */
export function flipSources(dir, seed) {
  rewrite(dir, seed, flips);
  fs.writeFileSync(path.join(dir, "flip.d.ts"), FLIP);
}

/**
 * Rewrites the sources under `dir` in place. The seed decides which places are changed.
 * @param {string} dir
 * @param {number} seed
 * @param {typeof mutations} kinds
 */
function rewrite(dir, seed, kinds) {
  /** @type {typeof TS} */
  const ts = createRequire(import.meta.url)(compilerPath("typescript"));
  const names = fs.readdirSync(dir, { recursive: true, encoding: "utf8" }).filter((name) => /\.tsx?$/.test(name));
  // One kind at a time, on a fresh parse, so that the edits of two kinds cannot overlap.
  for (const [kind, { oneIn, edits: editsOf }] of Object.entries(kinds(ts))) {
    for (const name of names) {
      const file = path.join(dir, name);
      const source = ts.createSourceFile(file, fs.readFileSync(file, "utf8"), ts.ScriptTarget.Latest, true);
      /** @type {Edit[]} */
      const edits = [];
      /** @type {(node: TS.Node) => void} */
      const visit = (node) => {
        const found = editsOf(node);
        if (found && createHash("sha256").update(`${seed}:${kind}:${name}:${node.pos}`).digest()[0] % oneIn === 0) edits.push(...found);
        else ts.forEachChild(node, visit);
      };
      visit(source);
      edits.sort(([a], [b]) => b - a);
      fs.writeFileSync(file, edits.reduce((text, [start, end, insert]) => text.slice(0, start) + insert + text.slice(end), source.text));
    }
  }
}
