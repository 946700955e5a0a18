// Where the oracle keeps its compilers and corpus projects, and how it installs them.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export const cacheRoot = process.env.BIVAR_ORACLE_CACHE ?? path.join(os.homedir(), ".cache", "bivar-oracle");

const COMPILERS = { typescript: "6.0.3", ts7: "npm:typescript@7.1.2", tsrs: "7.1.0-rc.1" };

/** @type {(file: string) => any} */
export const readJson = (file) => JSON.parse(fs.readFileSync(file, "utf8"));

/**
 * @param {string} file
 * @param {unknown} value
 */
export function writeJson(file, value) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, JSON.stringify(value, null, 2) + "\n");
}

/**
 * Installs `dependencies` into `dir`. No package's install script is run.
 * @param {string} dir
 * @param {Record<string, string | undefined>} dependencies
 */
export function npmInstall(dir, dependencies) {
  writeJson(path.join(dir, "package.json"), { name: path.basename(dir), private: true, dependencies });
  const flags = ["--ignore-scripts", "--legacy-peer-deps", "--no-audit", "--no-fund", "--loglevel=error"];
  execFileSync("npm", ["install", ...flags], { cwd: dir, stdio: ["ignore", "ignore", "inherit"] });
}

/**
 * A path inside the node_modules that holds the reference compiler and the speed peers.
 * @param {string[]} parts
 * @returns {string}
 */
export function compilerPath(...parts) {
  const modules = path.join(cacheRoot, "compilers", "node_modules");
  if (!Object.keys(COMPILERS).every((name) => fs.existsSync(path.join(modules, name)))) {
    npmInstall(path.dirname(modules), COMPILERS);
  }
  return path.join(modules, ...parts);
}
