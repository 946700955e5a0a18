#!/usr/bin/env node
// Holds each release of TypeScript to the marks in tests/releases.ts, which say from when a rule applies.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { cacheRoot, npmInstall } from "./cache.mjs";

const VERSIONS = ["4.8.4", "4.9.5", "5.0.4", "5.1.6", "5.2.2", "5.3.3", "5.4.5", "5.5.4", "5.6.3", "5.7.3", "5.8.3", "5.9.3", "6.0.3"];
const FILE = fileURLToPath(new URL("../../tests/releases.ts", import.meta.url));
const folder = path.join(cacheRoot, "releases");

/** @type {(version: string) => string} */
const aliasOf = (version) => `ts${version.split(".").slice(0, 2).join("")}`;

/**
 * @param {typeof import("typescript")} ts
 * @param {boolean} strictFunctionTypes
 * @returns {number[]} the lines with an error
 */
function errorLines(ts, strictFunctionTypes) {
  const options = { strict: true, strictFunctionTypes, target: ts.ScriptTarget.ES2020, lib: ["lib.es2020.d.ts"], types: [] };
  const program = ts.createProgram([FILE], options);
  const errors = program.getSemanticDiagnostics(program.getSourceFile(FILE));
  return errors.map(({ file, start = 0 }) => (file?.getLineAndCharacterOfPosition(start).line ?? 0) + 1);
}

/**
 * @param {string} version
 * @returns {number[]} the lines that the marks say the flag breaks
 */
function markedLines(version) {
  return fs.readFileSync(FILE, "utf8").split("\n").flatMap((line, at) => {
    const [, side, first] = line.match(/ {2}\/\/ (before|since) (\d\.\d)$/) ?? [];
    return side && version < first === (side === "before") ? [at + 1] : [];
  });
}

if (!VERSIONS.every((version) => fs.existsSync(path.join(folder, "node_modules", aliasOf(version))))) {
  npmInstall(folder, Object.fromEntries(VERSIONS.map((version) => [aliasOf(version), `npm:typescript@${version}`])));
}
const load = createRequire(path.join(folder, "package.json"));
for (const version of VERSIONS) {
  const [off, on] = [false, true].map((flag) => errorLines(load(aliasOf(version)), flag));
  const agrees = off.length === 0 && on.join() === markedLines(version).join();
  console.log(`${version}: ${agrees ? "agrees" : `flag off [${off}], flag on [${on}], marked [${markedLines(version)}]`}`);
  if (!agrees) process.exitCode = 1;
}
