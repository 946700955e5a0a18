// Pastes views beside the types of real projects, and has the compiler check them and the law, in `methods` mode.
import fs from "node:fs";
import path from "node:path";
import { createProgram, ts } from "../oracle/compiler.mjs";
import { copyOf, run, varianceRows } from "./workspace.mjs";

/** @import TS from "typescript" */
/** @import { PreparedEntry } from "../oracle/types.d.ts" */
/** @import { Row, Tools } from "./workspace.mjs" */

/** @typedef {{ row: Row, parameters: { name: string, text: string }[] }} Subject */

/** Ends the lines that assign without a view. The compiler is expected to reject many of them. */
const CONTROL = "// control";

/**
 * The row's declaration, if a law can be stated for it: it stands at the top level of a file that can hold code, and no
 * constraint mentions the parameter, so that a subtype can take its place.
 * @param {string} dir
 * @param {Row} row
 * @returns {Subject | undefined}
 */
function subjectOf(dir, row) {
  const source = ts.createSourceFile(row.file, fs.readFileSync(path.join(dir, row.file), "utf8"), ts.ScriptTarget.Latest, true);
  const types = source.statements.filter((node) => ts.isInterfaceDeclaration(node) || ts.isClassDeclaration(node) || ts.isTypeAliasDeclaration(node));
  const node = types.find(({ name }) => name?.text === row.declaration && source.getLineAndCharacterOfPosition(name.getStart()).line + 1 === row.line);
  /** @type {(inner: TS.Node) => boolean} */
  const mentions = (inner) => (ts.isIdentifier(inner) && inner.text === row.parameter) || !!ts.forEachChild(inner, mentions);
  if (source.isDeclarationFile || !node?.typeParameters || node.typeParameters.some(({ constraint }) => constraint && mentions(constraint))) return undefined;
  const parameters = node.typeParameters.map(({ name, constraint }) => ({ name: name.text, text: name.text + (constraint ? ` extends ${constraint.getText()}` : "") }));
  return { row, parameters };
}

/**
 * Up to `limit` declarations, evenly spread over those that are invariant in `sound` and so have something to leave out.
 * @param {Tools} tools
 * @param {string} dir
 * @param {number} limit
 * @returns {Subject[]}
 */
function choose(tools, dir, limit) {
  const rows = varianceRows(tools, dir).filter(({ kind, sound }) => ["class", "interface", "alias"].includes(kind) && sound === "invariant");
  const subjects = rows.flatMap((row) => subjectOf(dir, row) ?? []);
  const all = [...new Map(subjects.map((subject) => [`${subject.row.file}:${subject.row.line}`, subject])).values()];
  return all.filter((_, at) => Math.floor((at * limit) / all.length) !== Math.floor(((at - 1) * limit) / all.length));
}

/**
 * The three views and their laws, in a namespace that keeps them apart from those of the file's other types.
 * @param {Tools} tools
 * @param {string} dir
 * @param {Subject} subject
 * @returns {string}
 */
function lawsFor({ bin }, dir, { row, parameters }) {
  /** @type {(name: string, argument: string) => string} */
  const applied = (name, argument) => `${name}<${parameters.map((one) => (one.name === row.parameter ? argument : one.name)).join(", ")}>`;
  const [wide, narrow] = [row.parameter, "LawSub"];
  const query = [`out ${wide}`, `in ${narrow}`, `in out ${narrow}`].map((argument) => applied(row.declaration, argument)).join(" | ");
  const { stdout, stderr } = run([bin, "view", query, "--at", `${row.file}:${row.line}`], 0, dir);
  const [output, input, neither] = stderr.match(/^Use it as (.*)/m)?.[1].split(" | ") ?? [];
  const [sub, sup] = [narrow, wide].map((argument) => applied(row.declaration, argument));
  return `namespace Law${row.line} {
${stdout}
function law<${parameters.map(({ text }) => text).join(", ")}, ${narrow} extends ${wide}>(sub: ${sub}, sup: ${sup}) {
  const output: ${output} = sub;
  const input: ${input} = sup;
  const neither: ${neither} = sup;
  const rises: ${sup} = sub; ${CONTROL}
  const falls: ${sub} = sup; ${CONTROL}
}
}
`;
}

/**
 * @param {Tools} tools
 * @param {PreparedEntry[]} entries
 * @param {number} limit types for each project
 * @returns {boolean} whether every view compiles and keeps the law
 */
export function measureViews(tools, entries, limit) {
  /** @type {Record<string, Record<string, number>>} */
  const table = {};
  for (const entry of entries) {
    const dir = copyOf(entry);
    const blocks = choose(tools, dir, limit).map((subject) => ({ row: subject.row, text: lawsFor(tools, dir, subject) }));
    for (const { row, text } of blocks) fs.appendFileSync(path.join(dir, row.file), `\n${text}`);
    const program = createProgram(dir, "methods");
    const counts = (table[entry.name] = { types: blocks.length, declarations: 0, passed: 0, "rejected without a view": 0 });
    for (const { row, text } of blocks) {
      const source = program.getSourceFile(path.join(dir, row.file));
      if (!source) throw new Error(`the compiler did not load ${row.file}`);
      const start = source.text.indexOf(text);
      const errors = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)]
        .filter((error) => error.start !== undefined && error.start >= start && error.start < start + text.length)
        .map((error) => ({ error, line: source.text.split(/\r\n|[\n\r]/)[source.getLineAndCharacterOfPosition(error.start ?? 0).line] }));
      const faults = errors.filter(({ line }) => !line.endsWith(CONTROL));
      counts.declarations += text.match(/^\/\*\* `/gm)?.length ?? 0;
      counts.passed += Number(faults.length === 0);
      counts["rejected without a view"] += Number(errors.length > faults.length);
      for (const { error, line } of faults) {
        console.log(`${entry.name} ${row.file}:${row.line} ${row.declaration}<${row.parameter}>\n  ${line.trim()}\n  ${ts.flattenDiagnosticMessageText(error.messageText, "\n  ")}`);
      }
    }
  }
  console.table(table);
  return Object.values(table).every(({ types, passed }) => types === passed);
}
