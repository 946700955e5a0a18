#!/usr/bin/env node
// Runs this platform's binary as if it had been called itself: the same streams, signals and exit status.
"use strict";

const { spawn } = require("node:child_process");
const fs = require("node:fs");
const { constants } = require("node:os");
const path = require("node:path");
const { PLATFORMS, binaryName, bundledPath, packageName, platformName, platformsHere } = require("../platforms.cjs");

/** bivar's exit status for a command that could not do its job. */
const BROKEN = 2;

/** @type {NodeJS.Signals[]} */
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"];

/** @type {(message: string) => never} */
function fail(message) {
  console.error(`error: ${message}`);
  process.exit(BROKEN);
}

/**
 * A tarball that was packed on Windows marks no file as executable.
 * @param {string} file
 */
function runnable(file) {
  try {
    if (process.platform !== "win32" && (fs.statSync(file).mode & 0o111) === 0) fs.chmodSync(file, 0o755);
  } catch {
    // Starting the binary then fails, and says why.
  }
  return file;
}

function findBinary() {
  const platforms = platformsHere();
  if (platforms.length === 0) {
    fail(`bivar has no binary for ${process.platform}-${process.arch}. There are binaries for ${PLATFORMS.map(platformName).join(", ")}.
Build it with Rust (cargo install), and set BIVAR_BINARY to its path.`);
  }
  const bundled = (/** @type {typeof platforms[0]} */ platform) => path.join(__dirname, "..", bundledPath(platform));
  const packed = PLATFORMS.filter((platform) => fs.existsSync(bundled(platform)));
  // A package with binaries of its own never looks for another package, which could be a stranger's.
  if (packed.length > 0) {
    const best = platforms.find((platform) => packed.includes(platform));
    if (best) return runnable(bundled(best));
    fail(`this bivar was packed for ${packed.map(platformName).join(", ")}, and not for ${platformName(platforms[0])}.
Pack it again with a binary for this platform, or set BIVAR_BINARY to the path of one.`);
  }
  for (const platform of platforms) {
    try {
      return require.resolve(`${packageName(platform)}/${binaryName(platform)}`);
    } catch {
      // It is not installed, and the next may be.
    }
  }
  return fail(`${packageName(platforms[0])}, which holds bivar's binary for this platform, is not installed.
It is an optional dependency: install again without --omit=optional, and do not copy node_modules between platforms.`);
}

const binary = process.env.BIVAR_BINARY || findBinary();
// Listening starts first, or an early signal would end this process and leave the child running.
for (const signal of SIGNALS) process.on(signal, () => child.kill(signal));
const child = spawn(binary, process.argv.slice(2), { stdio: "inherit" });
child.on("error", (error) => fail(`cannot run ${binary}: ${error.message}`));
child.on("exit", (status, signal) => {
  // Node.js ignores some signals, such as SIGPIPE. For those, the status is what a shell would give.
  process.exitCode = signal ? 128 + constants.signals[signal] : (status ?? BROKEN);
  if (signal) {
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  }
});
