// What `annotate --write` does to a project, and how `annotate --all` compares with the annotations of its authors.
import fs from "node:fs";
import path from "node:path";
import { ts } from "../oracle/compiler.mjs";
import { isSource } from "../oracle/corpus.mjs";
import { check, copyOf, run, varianceRows } from "./workspace.mjs";

/** @import TS from "typescript" */
/** @import { PreparedEntry } from "../oracle/types.d.ts" */
/** @import { Row, Tools } from "./workspace.mjs" */

/** @type {(dir: string) => string[]} */
const sourcesIn = (dir) =>
  fs.readdirSync(path.join(dir, "src"), { recursive: true, encoding: "utf8" }).filter(isSource).sort().map((file) => path.join(dir, "src", file));

/** @type {(dir: string) => string} */
const contents = (dir) => sourcesIn(dir).map((file) => fs.readFileSync(file, "utf8")).join("\0");

/** @type {(before: number, after: number) => string} */
const change = (before, after) => `${before} → ${after} (${((100 * (after - before)) / before).toFixed(2)}%)`;

/**
 * @param {Tools} tools
 * @param {PreparedEntry[]} entries
 * @param {boolean} flag the projects' own strictFunctionTypes
 * @returns {boolean} whether no error was added and no second run changed anything
 */
export function measureWrites(tools, entries, flag) {
  let isClean = true;
  for (const entry of entries) {
    const [original, dir] = [0, 1].map(() => copyOf(entry, { strictFunctionTypes: flag }));
    const write = () => run([tools.bin, "annotate", "--write", dir], 0).stdout;
    const written = Number(write().match(/^Wrote ([\d,]+)/)?.[1].replaceAll(",", "") ?? 0);
    const once = contents(dir);
    write();
    const isStable = contents(dir) === once;
    console.log(`${entry.name}: ${written} written; a second run changes ${isStable ? "nothing" : "SOMETHING"}`);
    isClean &&= isStable;
    for (const checkedWith of once === contents(original) ? [] : new Set([flag, true])) {
      const [before, after] = [original, dir].map((project) => check(tools, project, checkedWith));
      const added = [...after.errors].filter((error) => !before.errors.has(error));
      console.log(`  flag ${checkedWith ? "on" : "off"}: ${added.length} errors added; instantiations ${change(before.instantiations, after.instantiations)}`);
      for (const error of added) console.log(`    ${error}`);
      isClean &&= added.length === 0;
    }
  }
  return isClean;
}

/** @param {string} file */
function stripAnnotations(file) {
  let text = fs.readFileSync(file, "utf8");
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest);
  /** @type {TS.Node[]} */
  const tokens = [];
  /** @type {(node: TS.Node) => void} */
  const visit = (node) => {
    if (ts.isTypeParameterDeclaration(node)) tokens.push(...(node.modifiers ?? []).filter(({ kind }) => kind !== ts.SyntaxKind.ConstKeyword));
    ts.forEachChild(node, visit);
  };
  visit(source);
  for (const token of tokens.reverse()) text = text.slice(0, token.getStart(source)) + text.slice(token.end);
  fs.writeFileSync(file, text);
}

/**
 * @param {string} annotation what the authors wrote
 * @param {Row} row the parameter, with every annotation stripped
 * @returns {string}
 */
function whyDifferent(annotation, row) {
  const meant = { in: "contravariant", out: "covariant", "in out": "invariant" }[annotation];
  if (row.methods === meant) return "the authors wrote the methods variance";
  if (row.sound === meant) return "the authors wrote the sound variance";
  return row.sound === "invariant" ? "the authors wrote neither" : "the authors are stricter than any use";
}

/**
 * Prints each difference, then how many there are of each kind. The flag is on, as it is for such authors.
 * @param {Tools} tools
 * @param {PreparedEntry} entry
 */
export function compareWithAuthors(tools, entry) {
  const [original, dir] = [0, 1].map(() => copyOf(entry, { strictFunctionTypes: true }));
  const authored = varianceRows(tools, dir);
  sourcesIn(dir).forEach(stripAnnotations);
  const stripped = varianceRows(tools, dir);
  run([tools.bin, "annotate", "--write", "--all", dir], 0);
  const suggested = varianceRows(tools, dir);

  /** @type {Record<string, number>} */
  const tally = {};
  authored.forEach((row, at) => {
    const [theirs, ours] = [row.declared, suggested[at].declared];
    if (!theirs && !ours) return;
    const kind = theirs === ours ? "the same" : theirs ? whyDifferent(theirs, stripped[at]) : "only bivar annotates it";
    tally[kind] = (tally[kind] ?? 0) + 1;
    if (theirs && theirs !== ours) console.log(`${row.file}:${row.line} ${row.declaration}<${theirs} ${row.parameter}>, not ${ours ?? "annotated"}: ${kind}`);
  });
  console.table(tally);
  const [before, after] = [original, dir].map((project) => check(tools, project, true));
  const added = [...after.errors].filter((error) => !before.errors.has(error));
  console.log(`${added.length} errors added; instantiations ${change(before.instantiations, after.instantiations)}`, ...added);
}
