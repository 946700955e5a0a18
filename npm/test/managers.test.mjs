// Installs the vendored tarball with the commands in docs/install.md, against a registry that records what it is asked.
// A script stands in for the binary, which would take most of the time to compress and unpack.
import assert from "node:assert/strict";
import { execFile, execFileSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import os from "node:os";
import path from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const checkout = fileURLToPath(new URL("../..", import.meta.url));
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "bivar managers "));
const manual = fs.readFileSync(path.join(checkout, "docs/install.md"), "utf8");
const tool = (file) => [process.execPath, fileURLToPath(new URL(`node_modules/${file}`, import.meta.url))];

const yarn4 = { command: tool("@yarnpkg/cli-dist/bin/yarn.js"), frozen: ["install", "--immutable"], exec: ["run"] };
const MANAGERS = [
  { name: "npm", command: ["npm"], frozen: ["ci"], exec: ["exec", "--no", "--"] },
  { name: "Yarn 1", command: tool("yarn/bin/yarn.js"), frozen: ["install", "--frozen-lockfile"], exec: ["--silent", "run"] },
  { name: "Yarn 4", linker: "pnp", ...yarn4 },
  { name: "Yarn 4", linker: "node-modules", ...yarn4 },
  { name: "pnpm", command: tool("pnpm/bin/pnpm.cjs"), frozen: ["install", "--frozen-lockfile"], exec: ["exec"] },
];

const asked = [];
const registry = http.createServer((request, response) => {
  asked.push(request.url);
  response.writeHead(404).end("{}");
});
let tarball;

before(async () => {
  await once(registry.listen(0, "127.0.0.1"), "listening");
  const binary = path.join(scratch, "stand-in");
  fs.writeFileSync(binary, '#!/bin/sh\necho "vendored: $*"\nexit 1\n');
  const binaries = [binary, `aarch64-pc-windows-msvc=${path.join(checkout, "LICENSE")}`];
  tarball = execFileSync("node", [path.join(checkout, "npm/pack.mjs"), "--out", scratch, ...binaries], { encoding: "utf8" }).trim();
});

after(() => {
  registry.close();
  fs.rmSync(scratch, { recursive: true });
});

/** A project with the tarball in `vendor/`, and a function that runs the manager there with empty caches. */
function machine({ command: [program, ...first], linker }) {
  const home = fs.mkdtempSync(path.join(scratch, "home-"));
  const project = path.join(home, "project");
  fs.cpSync(tarball, path.join(project, "vendor", path.basename(tarball)));
  fs.writeFileSync(path.join(project, "package.json"), '{ "name": "empty", "private": true }');
  const url = `http://127.0.0.1:${registry.address().port}/`;
  fs.writeFileSync(path.join(home, ".npmrc"), `registry=${url}\naudit=false\nfund=false\nupdate-notifier=false\n`);
  fs.writeFileSync(path.join(home, ".yarnrc"), `registry "${url}"\ndisable-self-update-check true\n`);
  const yarnSettings = [`npmRegistryServer: "${url}"`, "unsafeHttpWhitelist: [127.0.0.1]", "enableTelemetry: false"];
  fs.writeFileSync(path.join(home, ".yarnrc.yml"), [...yarnSettings, `nodeLinker: ${linker}`].join("\n"));
  // As root, Yarn 1 keeps its cache outside HOME.
  const options = { cwd: project, env: { PATH: process.env.PATH, HOME: home, YARN_CACHE_FOLDER: path.join(home, "yarn-cache") } };
  return { project, run: (args) => promisify(execFile)(program, [...first, ...args], options) };
}

for (const manager of MANAGERS) {
  const title = manager.linker ? `${manager.name} (${manager.linker})` : manager.name;

  test(`${title} installs it, and again from the lock file, and asks the registry nothing`, async () => {
    const [, ...add] = new RegExp(`^\\| ${manager.name} \\| \`(.+?)\``, "m").exec(manual)[1].split(" ");
    const [first, second] = [machine(manager), machine(manager)];
    asked.length = 0;
    await first.run(add);
    for (const name of fs.readdirSync(first.project).filter((name) => /^package\.json$|lock/.test(name))) {
      fs.copyFileSync(path.join(first.project, name), path.join(second.project, name));
    }
    await second.run(manager.frozen);
    const checked = await second.run([...manager.exec, "bivar", "check"]).catch((failure) => failure);
    assert.equal(checked.stdout, "vendored: check\n");
    assert.equal(checked.code, 1);
    assert.deepEqual(asked, []);

    // The registry is the one in use: a package that is not vendored is asked for.
    await assert.rejects(second.run([add[0], "absent-package"]));
    assert.ok(asked.includes("/absent-package"), asked.join());
  });
}
