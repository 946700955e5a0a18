import * as assert from "node:assert/strict";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { after, test } from "node:test";
import { type Surroundings, locate } from "../src/locate";

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "bivar-locate-"));
after(() => {
  fs.rmSync(scratch, { recursive: true });
});

function file(name: string): string {
  const made = path.join(scratch, name);
  fs.mkdirSync(path.dirname(made), { recursive: true });
  fs.writeFileSync(made, "");
  return made;
}

const installed = file("project/node_modules/bivar/bin/bivar.cjs");
const built = file("project/tools/bivar");
const onPath = file(process.platform === "win32" ? "bin/bivar.exe" : "bin/bivar");
const usual: Surroundings = {
  setting: "",
  folders: [path.join(scratch, "project")],
  isTrusted: true,
  searchPath: path.dirname(onPath),
};

void test("the setting comes first, then node_modules, then PATH", () => {
  assert.equal(locate({ ...usual, setting: "tools/bivar" }), built);
  assert.equal(locate(usual), installed);
  assert.equal(locate({ ...usual, folders: [path.join(scratch, "project/packages/app")] }), installed);
  assert.equal(locate({ ...usual, folders: [] }), onPath);
});

void test("it finds the package that Yarn has unplugged", () => {
  const unplugged = file("pnp/.yarn/unplugged/bivar-file-1a2b/node_modules/bivar/bin/bivar.cjs");
  assert.equal(locate({ ...usual, folders: [path.join(scratch, "pnp")] }), unplugged);
});

void test("nothing is taken from an untrusted workspace", () => {
  const untrusted = { ...usual, isTrusted: false };
  assert.equal(locate(untrusted), onPath);
  assert.match(String(locate({ ...untrusted, setting: "tools/bivar" })), /was not found/);
  assert.match(String(locate({ ...untrusted, searchPath: path.relative(".", path.dirname(built)) })), /Trust this workspace/);
});

void test("a setting that names nothing is not passed over", () => {
  assert.match(String(locate({ ...usual, setting: path.join(scratch, "absent") })), /bivar\.path names .*absent/);
});
