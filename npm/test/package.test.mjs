// Packs a binary, installs the tarball in an empty project with no network, and uses them. Needs a Unix shell.
// Run `BIVAR=target/release/bivar node --test npm/test/package.test.mjs`; BIVAR is target/debug/bivar by default.
import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath } from "node:url";
import { PLATFORMS, bundledPath, packageName, platformsHere } from "../bivar/platforms.cjs";

const checkout = fileURLToPath(new URL("../..", import.meta.url));
const binary = path.resolve(process.env.BIVAR ?? path.join(checkout, "target/debug/bivar"));
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "bivar npm "));
const project = path.join(scratch, "project");
const command = path.join(project, "node_modules/.bin/bivar");
const launcher = path.join(checkout, "npm/bivar/bin/bivar.cjs");
const OFFLINE = ["--offline", "--no-audit", "--no-fund", "--loglevel=error"];

const pack = (...args) => spawnSync("node", [path.join(checkout, "npm/pack.mjs"), ...args], { encoding: "utf8" });
const run = (args, options) => spawnSync(command, args, { cwd: project, encoding: "utf8", ...options });
const manifestIn = (tarball) => JSON.parse(execFileSync("tar", ["-xzOf", tarball, "package/package.json"], { encoding: "utf8" }));

/** The environment in which the launcher runs a shell script in place of the binary. */
function standIn(script) {
  const file = path.join(scratch, "stand-in");
  fs.writeFileSync(file, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return { env: { ...process.env, BIVAR_BINARY: file } };
}

before(() => {
  const packed = pack("--out", path.join(scratch, "tarballs"), binary);
  assert.equal(packed.status, 0, packed.stderr);
  fs.mkdirSync(project);
  fs.writeFileSync(path.join(project, "package.json"), '{ "name": "empty", "private": true }');
  execFileSync("npm", ["install", "--save-dev", ...OFFLINE, packed.stdout.trim()], { cwd: project });
});

after(() => fs.rmSync(scratch, { recursive: true }));

test("the installed package checks and audits", () => {
  fs.writeFileSync(path.join(project, "a.ts"), "export const show: (value: unknown) => void = (word: string) => word;\n");
  const checked = run(["check", "--output-format", "concise"]);
  assert.match(checked.stdout, /^a\.ts:1:14: error\[function-bivariance\]/);
  assert.equal(checked.status, 1);
  assert.equal(run(["audit", "--fail-on", "none"]).status, 0);
  const report = JSON.parse(fs.readFileSync(path.join(project, "bivar-reports/report.json"), "utf8"));
  assert.equal(report.findings.length, 1);
  const installed = JSON.parse(fs.readFileSync(path.join(project, "node_modules/bivar/package.json"), "utf8"));
  assert.equal(report.bivar_version, installed.version);
  assert.equal(run(["audit", "absent"]).status, 2);
});

test("arguments and standard input arrive as they were given", () => {
  const args = ["a b", "", "$HOME", "*", "--x='y'"];
  const { stdout } = run(args, { ...standIn('printf "[%s]" "$@"; cat'), input: "piped" });
  assert.equal(stdout, `${args.map((one) => `[${one}]`).join("")}piped`);
});

for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  test(`${signal} reaches the binary, and its exit status comes back`, async () => {
    const script = `trap 'kill $!; exit 7' ${signal.slice(3)}; sleep 60 & echo started; wait`;
    const child = spawn(command, [], standIn(script));
    await once(child.stdout, "data");
    child.kill(signal);
    assert.deepEqual(await once(child, "exit"), [7, null]);
  });
}

test("a binary that a signal ends takes the launcher with it", () => {
  assert.equal(run([], standIn("kill -TERM $$")).signal, "SIGTERM");
  assert.equal(run([], standIn("kill -KILL $$")).signal, "SIGKILL");
});

test("it says why there is no binary to run", () => {
  const elsewhere = path.join(scratch, "elsewhere.cjs");
  fs.writeFileSync(elsewhere, 'Object.defineProperty(process, "arch", { value: "mips" });');
  for (const [args, env, complaint] of [
    [["--require", elsewhere, launcher], {}, /no binary for \w+-mips.*darwin-arm64/],
    [[launcher], {}, new RegExp(`${packageName(platformsHere()[0])}.* is not installed`)],
    [[launcher], { BIVAR_BINARY: path.join(scratch, "absent") }, /cannot run .*absent/],
  ]) {
    const { status, stderr } = spawnSync("node", args, { encoding: "utf8", env: { ...process.env, ...env } });
    assert.match(stderr, complaint);
    assert.equal(status, 2);
  }
});

test("a tarball for other platforms names them, and runs no other package's binary", () => {
  const other = path.join(scratch, "other");
  const packed = pack("--out", other, `aarch64-pc-windows-msvc=${launcher}`);
  execFileSync("tar", ["-xzf", packed.stdout.trim(), "-C", other]);
  const stranger = path.join(other, "node_modules", packageName(platformsHere()[0]));
  fs.mkdirSync(stranger, { recursive: true });
  fs.writeFileSync(path.join(stranger, "bivar"), "#!/bin/sh\n", { mode: 0o755 });
  const { status, stderr } = spawnSync("node", [path.join(other, "package/bin/bivar.cjs")], { encoding: "utf8" });
  assert.match(stderr, /was packed for win32-arm64, and not for /);
  assert.equal(status, 2);
});

test("a binary that is not marked as executable runs", () => {
  fs.chmodSync(path.join(project, "node_modules/bivar", bundledPath(platformsHere()[0])), 0o644);
  assert.match(run(["--version"]).stdout, /^bivar /);
});

test("the split packages run together", () => {
  const split = path.join(scratch, "split");
  const tarballs = pack("--split", "--out", split, standIn("echo split").env.BIVAR_BINARY).stdout.trim().split("\n");
  execFileSync("npm", ["install", "--prefix", split, ...OFFLINE, ...tarballs]);
  assert.equal(execFileSync(path.join(split, "node_modules/.bin/bivar"), { encoding: "utf8" }), "split\n");
});

test("each split package names its platform, and none has a script", () => {
  const targets = ["aarch64-unknown-linux-musl", "x86_64-pc-windows-msvc"];
  const packed = pack("--split", "--out", path.join(scratch, "others"), ...targets.map((target) => `${target}=${launcher}`));
  const tarballs = packed.stdout.trim().split("\n");
  const [musl, windows, main] = tarballs.map(manifestIn);
  assert.deepEqual([musl.os, musl.cpu, musl.libc, windows.os], [["linux"], ["arm64"], ["musl"], ["win32"]]);
  assert.deepEqual(main.optionalDependencies, { [musl.name]: main.version, [windows.name]: main.version });
  assert.ok([musl, windows, main].every((manifest) => !manifest.scripts));
  assert.match(execFileSync("tar", ["-tzf", tarballs[1]], { encoding: "utf8" }), /package\/bivar\.exe/);
  assert.match(pack("z80=nothing").stderr, /is not a file\nusage/);
});

test("the extension has the crate's version", () => {
  const version = (file) => JSON.parse(fs.readFileSync(file, "utf8")).version;
  assert.equal(version(path.join(checkout, "editors/vscode/package.json")), version(path.join(project, "node_modules/bivar/package.json")));
});

test("the release workflow builds every platform", () => {
  const workflow = fs.readFileSync(path.join(checkout, ".github/workflows/release.yml"), "utf8");
  const built = [...workflow.matchAll(/\{ target: ([\w-]+),/g)].map((match) => match[1]);
  assert.deepEqual(built, PLATFORMS.map(({ target }) => target));
});
