// Loads TypeScript with three in-memory hooks; the installed package is not changed.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { compilerPath } from "./cache.mjs";

/** @import TS from "typescript" */
/** @import { Mode } from "./types.d.ts" */

const isMethod = "compilerOptions.isStrictMethod?.(target.declaration)";

// Each hook is [pattern, replacement]; the pattern must match exactly once.
/** @type {[RegExp, string][]} */
const HOOKS = [
  // Relating signatures: chosen methods lose their exemption from contravariance.
  [/(const strictVariance = .*? && strictFunctionTypes && )(.*);/g, `$1($2 || !!${isMethod});`],
  // Inferring from signatures: the same methods give contravariant candidates.
  [/(bivariant = bivariant \|\| )(kind === .*);/g, `$1(($2) && !${isMethod});`],
  // The compiler's own variance measurement, which its public API leaves out.
  [
    /const checker = \{\n/g,
    `$&internals: () => ({ getVariancesWorker, createMarkerType, getSymbolLinks, isTypeAssignableTo,
       markerSuperType, markerSubType, markerOtherType }),\n`,
  ],
];

/** @returns {typeof TS} */
function load() {
  const file = compilerPath("typescript", "lib", "typescript.js");
  let source = fs.readFileSync(file, "utf8");
  for (const [pattern, replacement] of HOOKS) {
    if (source.match(pattern)?.length !== 1) throw new Error(`hook does not fit this TypeScript: ${pattern}`);
    source = source.replace(pattern, replacement);
  }
  const module = { exports: /** @type {typeof TS} */ ({}) };
  const run = new Function("module", "require", "__filename", "__dirname", source);
  run(module, createRequire(file), file, path.dirname(file));
  return module.exports;
}

export const ts = load();

/** @type {(fileName: string) => boolean} */
export const isAudited = (fileName) => !fileName.includes("/node_modules/");

/** @type {Record<Mode, { strictFunctionTypes: boolean, isStrictMethod?: (declaration?: TS.Node) => boolean }>} */
const MODES = {
  loose: { strictFunctionTypes: false },
  strict: { strictFunctionTypes: true },
  methods: {
    strictFunctionTypes: true,
    isStrictMethod: (declaration) => !!declaration && isAudited(declaration.getSourceFile()?.fileName ?? ""),
  },
};

export const modes = /** @type {Mode[]} */ (Object.keys(MODES));

/** @type {Map<string, TS.SourceFile | undefined>} */
const libraryFiles = new Map();

/**
 * The project in `dir`, compiled under one of `modes`, with all its other options kept.
 * @param {string} dir
 * @param {Mode} mode
 * @returns {TS.Program}
 */
export function createProgram(dir, mode) {
  /** @type {(error: TS.Diagnostic) => never} */
  const fail = (error) => {
    throw new Error(ts.flattenDiagnosticMessageText(error.messageText, "\n"));
  };
  const config = ts.getParsedCommandLineOfConfigFile(path.join(dir, "tsconfig.json"), undefined, {
    ...ts.sys,
    onUnRecoverableConfigFileDiagnostic: fail,
  });
  if (!config) throw new Error(`cannot read the tsconfig.json of ${dir}`);
  const options = /** @type {TS.CompilerOptions} */ ({ ...config.options, ...MODES[mode], noEmit: true });
  const host = ts.createCompilerHost(options, true);
  const read = host.getSourceFile;
  const libraryFolder = path.dirname(ts.getDefaultLibFilePath(options));
  host.getSourceFile = (name, ...rest) => {
    if (!name.startsWith(libraryFolder)) return read(name, ...rest);
    if (!libraryFiles.has(name)) libraryFiles.set(name, read(name, ...rest));
    return libraryFiles.get(name);
  };
  return ts.createProgram({ rootNames: config.fileNames, options, host });
}
