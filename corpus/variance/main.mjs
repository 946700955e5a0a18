#!/usr/bin/env node
// Measures `annotate` and `view` against the compiler, on copies of the corpus. docs/annotate.md and docs/view.md have the figures.
import path from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { prepare, readManifest } from "../oracle/corpus.mjs";
import { compareWithAuthors, measureWrites } from "./annotate.mjs";
import { measureViews } from "./views.mjs";

const USAGE = `usage: main.mjs COMMAND [NAME...] [--bin BIVAR] [--corpus MANIFEST]
  annotate [NAME...]  errors and instantiations before and after --write; --flag-on makes the projects strict first,
                      and --compiler ts7 is quicker than TypeScript 6
  authors NAME        strips a project's annotations, and compares annotate --all with them
  views [NAME...]     checks the views of up to --types N types of each project, and the law
NAME is a real entry of the manifest; the default is all of them.`;

const { values: flags, positionals: [command, ...names] } = parseArgs({
  allowPositionals: true,
  options: {
    bin: { type: "string", default: "target/release/bivar" },
    corpus: { type: "string", default: fileURLToPath(new URL("../oracle/corpus.json", import.meta.url)) },
    compiler: { type: "string", default: "typescript" },
    "flag-on": { type: "boolean", default: false },
    types: { type: "string", default: "25" },
  },
});

/** @returns {boolean} */
function measure() {
  const real = readManifest(flags.corpus).filter(({ group }) => group === "real");
  const unknown = names.find((name) => !real.some((entry) => entry.name === name));
  if (unknown) throw new Error(`no real entry is named ${unknown}`);
  const chosen = real.filter(({ name }) => names.length === 0 || names.includes(name));
  const entries = () => chosen.map((entry) => ({ ...entry, dir: prepare(entry, path.dirname(flags.corpus)) }));
  const tools = { bin: path.resolve(flags.bin), compiler: flags.compiler };
  if (command === "annotate") return measureWrites(tools, entries(), flags["flag-on"]);
  // The compiler does not finish in `methods` mode on an entry that is only raced.
  if (command === "views") return measureViews(tools, entries().filter(({ raceOnly }) => !raceOnly), Number(flags.types));
  if (command !== "authors" || names.length !== 1) throw new Error(USAGE);
  compareWithAuthors(tools, entries()[0]);
  return true;
}

try {
  process.exitCode = measure() ? 0 : 1;
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 2;
}
