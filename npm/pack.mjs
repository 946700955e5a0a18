// Packs binaries that are already built, with the launcher that picks among them, as one npm tarball. It has no
// dependencies, so no package manager asks a registry for anything.
import { execSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { PLATFORMS, binaryName, bundledPath, packageName, platformName, platformsHere } from "./bivar/platforms.cjs";

/** @import { Platform } from "./bivar/platforms.cjs" */

const USAGE = `usage: node npm/pack.mjs [--out DIR] [--split] [TARGET=]BINARY...

TARGET is one of ${PLATFORMS.map(({ target }) => target).join(", ")}; by default, this machine's.
DIR is target/npm by default. Nothing is published.
--split gives each binary a package of its own, which the launcher depends on. Use it only to publish them all.`;

/** Yarn would otherwise leave a package in an archive, where its binary cannot be run. */
const UNPLUGGED = { preferUnplugged: true };

const checkout = fileURLToPath(new URL("..", import.meta.url));

/** @type {(argument: string) => {platform: Platform, binary: string}} */
function parseBinary(argument) {
  const named = PLATFORMS.find(({ target }) => argument.startsWith(`${target}=`));
  const [platform, binary] = named ? [named, argument.slice(named.target.length + 1)] : [platformsHere()[0], argument];
  if (!platform) throw new Error(`there is no package for this platform, so name a target\n${USAGE}`);
  if (!fs.statSync(binary, { throwIfNoEntry: false })?.isFile()) throw new Error(`${binary} is not a file\n${USAGE}`);
  return { platform, binary };
}

/** The crate's version, which every package shares. */
function crateVersion() {
  const version = /^version = "(.+)"/m.exec(fs.readFileSync(path.join(checkout, "Cargo.toml"), "utf8"))?.[1];
  if (!version) throw new Error("Cargo.toml has no version");
  return version;
}

/**
 * Has `fill` lay out a package beside its manifest and licence, and packs it into `out`.
 * @param {{name: string, version: string} & Record<string, unknown>} manifest
 * @param {string} out
 * @param {(folder: string) => void} fill
 */
function pack(manifest, out, fill) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "bivar-pack-"));
  try {
    fill(folder);
    fs.copyFileSync(path.join(checkout, "LICENSE"), path.join(folder, "LICENSE"));
    fs.writeFileSync(path.join(folder, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
    // On Windows npm needs a shell, so no path goes on its command line.
    execSync("npm pack --ignore-scripts --loglevel=error", { cwd: folder, stdio: ["ignore", "ignore", "inherit"] });
    const tarball = `${manifest.name}-${manifest.version}.tgz`;
    fs.copyFileSync(path.join(folder, tarball), path.join(out, tarball));
    console.log(path.join(out, tarball));
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

/** @type {(binary: string, destination: string) => void} */
function copyBinary(binary, destination) {
  fs.mkdirSync(path.dirname(destination), { recursive: true });
  fs.copyFileSync(binary, destination);
  fs.chmodSync(destination, 0o755);
}

function main() {
  const { values, positionals } = parseArgs({
    options: { out: { type: "string" }, split: { type: "boolean" } },
    allowPositionals: true,
  });
  if (positionals.length === 0) throw new Error(`no binary was given\n${USAGE}`);
  const binaries = positionals.map(parseBinary);
  const [bundled, separate] = values.split ? [[], binaries] : [binaries, []];
  const [out, version] = [values.out ?? path.join(checkout, "target/npm"), crateVersion()];
  const launcher = JSON.parse(fs.readFileSync(path.join(checkout, "npm/bivar/package.json"), "utf8"));
  fs.mkdirSync(out, { recursive: true });

  for (const { platform, binary } of separate) {
    const manifest = {
      name: packageName(platform),
      version,
      description: `bivar's binary for ${platformName(platform)}`,
      license: launcher.license,
      os: [platform.os],
      cpu: [platform.cpu],
      libc: platform.libc && [platform.libc],
      ...UNPLUGGED,
    };
    pack(manifest, out, (folder) => copyBinary(binary, path.join(folder, binaryName(platform))));
  }
  const optionalDependencies = Object.fromEntries(separate.map(({ platform }) => [packageName(platform), version]));
  pack({ ...launcher, version, ...UNPLUGGED, ...(values.split && { optionalDependencies }) }, out, (folder) => {
    fs.cpSync(path.join(checkout, "npm/bivar"), folder, { recursive: true });
    fs.copyFileSync(path.join(checkout, "README.md"), path.join(folder, "README.md"));
    for (const { platform, binary } of bundled) copyBinary(binary, path.join(folder, bundledPath(platform)));
  });
}

try {
  main();
} catch (error) {
  console.error(`error: ${error instanceof Error ? error.message : error}`);
  process.exitCode = 2;
}
