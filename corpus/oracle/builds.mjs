// Has the compiler build every tsconfig of a folder, each after those whose declarations it reads.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { compilerPath, readJson } from "./cache.mjs";
import { ts } from "./compiler.mjs";

/** @import TS from "typescript" */
/** @typedef {{ build: string, file: string, place: string, code: number, isSuppression: boolean }} Diagnostic */
/** @typedef {{ errors: Diagnostic[], emitted: Map<string, string>, loose: string[] }} Built */

const UNUSED_EXPECTATION = 2578;

/** @type {Map<string, TS.SourceFile | undefined>} */
const libraryFiles = new Map();

/**
 * The files below `dir` by their relative names, without dependencies.
 * @param {string} dir
 * @param {string} [below]
 * @returns {string[]}
 */
export function filesIn(dir, below = "") {
  const entries = fs.readdirSync(path.join(dir, below), { withFileTypes: true });
  return entries.flatMap((entry) => {
    const name = path.join(below, entry.name);
    if (["node_modules", ".git"].includes(entry.name)) return [];
    return entry.isDirectory() ? filesIn(dir, name) : [name];
  });
}

/** @type {(file: string, overrides: TS.CompilerOptions) => TS.ParsedCommandLine | undefined} */
const parse = (file, overrides) => ts.getParsedCommandLineOfConfigFile(file, overrides, { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => {} });

/**
 * The tsconfigs that are built, by absolute path, each after its references and its package's dependencies.
 * @param {string} dir
 * @returns {string[]}
 */
export function tsconfigsIn(dir) {
  const files = filesIn(dir).filter((name) => /^[tj]sconfig.*\.json$/.test(path.basename(name)) && !name.endsWith(".base.json"));
  const configs = files.map((name) => {
    const [file, manifest] = [path.join(dir, name), path.join(dir, path.dirname(name), "package.json")];
    return { file, parsed: parse(file, {}), manifest: fs.existsSync(manifest) ? readJson(manifest) : {} };
  });
  /** @type {string[]} */
  const order = [];
  const met = new Set();
  /** @type {(config: (typeof configs)[number]) => void} */
  const visit = (config) => {
    if (met.has(config)) return;
    met.add(config);
    const references = (config.parsed?.projectReferences ?? []).map(ts.resolveProjectReferencePath);
    const dependencies = { ...config.manifest.dependencies, ...config.manifest.devDependencies };
    configs.filter((other) => references.includes(/** @type {TS.ResolvedConfigFileName} */ (other.file)) || other.manifest.name in dependencies).forEach(visit);
    if (config.parsed?.fileNames.length) order.push(config.file);
  };
  configs.forEach(visit);
  return order;
}

/** @type {(dir: string, tsconfig: string, file: string, line: number, column: number, code: number) => Diagnostic} */
function diagnostic(dir, tsconfig, file, line, column, code) {
  const [build, name] = [tsconfig, file].map((one) => path.relative(dir, path.resolve(dir, one)));
  const text = () => fs.readFileSync(path.resolve(dir, file), "utf8").split("\n")[line - 1];
  return { build, file: name, place: `${name}:${line}:${column}`, code, isSuppression: code === UNUSED_EXPECTATION && text().includes("@ts-expect-error bivar:") };
}

/**
 * The errors of another compiler than the one in this process.
 * @param {string} dir
 * @param {string} tsconfig
 * @param {TS.CompilerOptions} overrides
 * @param {string} compiler
 * @returns {Diagnostic[]}
 */
function errorsOf(dir, tsconfig, overrides, compiler) {
  const home = compiler === "own" ? path.join(dir, "node_modules", "typescript") : compilerPath(compiler);
  const [bin] = Object.values(readJson(path.join(home, "package.json")).bin);
  const options = Object.entries({ noEmit: true, incremental: false, composite: false, ...overrides }).flatMap(([name, value]) => [`--${name}`, String(value)]);
  const args = ["--max-old-space-size=8192", path.join(home, bin), "--project", tsconfig, "--pretty", "false", ...options];
  const run = spawnSync(process.execPath, args, { cwd: dir, encoding: "utf8", maxBuffer: 1 << 30 });
  // With an error in its options, the compiler checks nothing.
  const fatal = run.stdout.match(/^(tsconfig.*: )?error TS.*/m)?.[0] ?? (run.status === null || run.status > 2 ? run.stderr : undefined);
  if (fatal !== undefined) throw new Error(`the compiler could not check ${tsconfig}: ${fatal}`);
  const found = [...run.stdout.matchAll(/^(.+)\((\d+),(\d+)\): error TS(\d+)/gm)];
  return found.map(([, file, line, column, code]) => diagnostic(dir, tsconfig, file, Number(line), Number(column), Number(code)));
}

/** @type {(parsed: TS.ParsedCommandLine, options: TS.CompilerOptions) => TS.Program} */
function programOf({ fileNames, projectReferences }, options) {
  const host = ts.createCompilerHost(options);
  const read = host.getSourceFile;
  const libraryFolder = path.dirname(ts.getDefaultLibFilePath(options));
  host.getSourceFile = (name, ...rest) => {
    if (!name.startsWith(libraryFolder)) return read(name, ...rest);
    if (!libraryFiles.has(name)) libraryFiles.set(name, read(name, ...rest));
    return libraryFiles.get(name);
  };
  return ts.createProgram({ rootNames: fileNames, options, projectReferences, host });
}

/**
 * Declarations are written where their tsconfig has an output folder. JavaScript is only returned.
 * @param {string} dir
 * @param {string[]} tsconfigs
 * @param {TS.CompilerOptions} overrides
 * @param {string} compiler the name of an installed one, or `own`
 * @returns {Built}
 */
export function build(dir, tsconfigs, overrides, compiler) {
  /** @type {Built} */
  const built = { errors: [], emitted: new Map(), loose: [] };
  for (const tsconfig of tsconfigs) {
    const parsed = parse(tsconfig, { ...overrides });
    if (!parsed) throw new Error(`cannot read ${tsconfig}`);
    const { options: own } = parsed;
    const name = path.relative(dir, tsconfig);
    if (!(own.strictFunctionTypes ?? own.strict ?? true)) built.loose.push(name);
    const jsx = own.jsx === ts.JsxEmit.Preserve ? ts.JsxEmit.React : own.jsx;
    const forced = { noEmit: false, noEmitOnError: false, emitDeclarationOnly: false, incremental: false, sourceMap: false, declarationMap: false, inlineSourceMap: false };
    const program = programOf(parsed, { ...own, ...forced, jsx, suppressOutputPathCheck: true, noCheck: compiler !== "typescript" });
    const sources = program.getSourceFiles().filter((source) => !program.isSourceFileDefaultLibrary(source));
    const checked = compiler === "typescript" ? sources.flatMap((source) => [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)]) : [];
    const isWritten = !own.noEmit && (own.outDir ?? own.declarationDir ?? own.composite);
    const { diagnostics } = program.emit(undefined, (file, text) => {
      if (/\.[cm]?jsx?$/.test(file)) built.emitted.set(`${name}: ${path.relative(dir, file)}`, text);
      else if (isWritten && /\.d\.[cm]?ts$/.test(file) && file.startsWith(dir)) ts.sys.writeFile(file, text);
    });
    if (compiler !== "typescript") built.errors.push(...errorsOf(dir, tsconfig, overrides, compiler));
    for (const { file, start, code } of compiler === "typescript" ? [...checked, ...diagnostics] : []) {
      const at = file?.getLineAndCharacterOfPosition(start ?? 0);
      built.errors.push(diagnostic(dir, tsconfig, file?.fileName ?? tsconfig, (at?.line ?? 0) + 1, (at?.character ?? 0) + 1, code));
    }
  }
  return built;
}
