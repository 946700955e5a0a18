// The platforms that have a binary, and where each binary is found.
"use strict";

/**
 * @typedef {object} Platform
 * @property {string} os As in `process.platform`.
 * @property {string} cpu As in `process.arch`.
 * @property {"glibc" | "musl"} [libc]
 * @property {string} target Rust's name for it.
 */

/** @type {Platform[]} */
const PLATFORMS = [
  { os: "linux", cpu: "x64", libc: "glibc", target: "x86_64-unknown-linux-gnu" },
  { os: "linux", cpu: "arm64", libc: "glibc", target: "aarch64-unknown-linux-gnu" },
  { os: "linux", cpu: "x64", libc: "musl", target: "x86_64-unknown-linux-musl" },
  { os: "linux", cpu: "arm64", libc: "musl", target: "aarch64-unknown-linux-musl" },
  { os: "darwin", cpu: "x64", target: "x86_64-apple-darwin" },
  { os: "darwin", cpu: "arm64", target: "aarch64-apple-darwin" },
  { os: "win32", cpu: "x64", target: "x86_64-pc-windows-msvc" },
  { os: "win32", cpu: "arm64", target: "aarch64-pc-windows-msvc" },
];

/** @type {(platform: Platform) => string} */
const platformName = ({ os, cpu, libc }) => [os, cpu, libc === "glibc" ? "gnu" : libc].filter(Boolean).join("-");

/** @type {(platform: Platform) => string} */
const packageName = (platform) => `bivar-${platformName(platform)}`;

/** @type {(platform: Platform) => string} */
const binaryName = ({ os }) => (os === "win32" ? "bivar.exe" : "bivar");

/**
 * Where the launcher's own package holds a platform's binary, unless it was packed with `--split`.
 * @type {(platform: Platform) => string}
 */
const bundledPath = (platform) => `binaries/${platformName(platform)}/${binaryName(platform)}`;

/**
 * The platforms whose binaries run on this machine, best first. A musl binary is static, so any Linux runs it.
 * @returns {Platform[]}
 */
function platformsHere() {
  const matching = PLATFORMS.filter(({ os, cpu }) => os === process.platform && cpu === process.arch);
  return process.platform === "linux" && !hasGlibc() ? matching.filter(({ libc }) => libc === "musl") : matching;
}

function hasGlibc() {
  // Otherwise the report looks up the host name of every open socket.
  Object.assign(process.report, { excludeNetwork: true });
  const report = /** @type {{header?: {glibcVersionRuntime?: string}}} */ (process.report.getReport());
  return report.header?.glibcVersionRuntime !== undefined;
}

module.exports = { PLATFORMS, binaryName, bundledPath, packageName, platformName, platformsHere };
