// Times how soon `bivar lsp` follows an edit, beside `bivar check` on the same file, and watches its memory. Linux only.
import { spawn, spawnSync } from "node:child_process";
import { EventEmitter, once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";

const USAGE = `usage: node corpus/editor/main.mjs [--bin BIVAR] [--edits N] PROJECT FILE...

Each FILE is a TypeScript module in PROJECT, whose flag is off. Nothing is written. It fails if, for the median file, an edit
takes more than a quarter of the time of check, or if memory grows by more than a fifth after the first 20 edits.`;

const CHECK_ROUNDS = 5;
const MAX_SHARE = 0.25;
const EARLY_EDITS = 20;
/** One edit in this many changes an import, and so loads the project again. */
const RELOAD_EVERY = 100;

/** @type {(values: number[]) => number} */
const median = (values) => [...values].sort((a, b) => a - b)[values.length >> 1];

/** @typedef {{wall: number, cpu: number}} Milliseconds */

/** @type {(bin: string, project: string, file: string) => Milliseconds} */
function timeCheck(bin, project, file) {
  const start = performance.now();
  const run = spawnSync("/usr/bin/time", ["-q", "-f", "%U %S", bin, "check", file], { cwd: project, encoding: "utf8" });
  if (run.status === null || run.status > 1) throw new Error(`bivar check ${file} failed: ${run.error ?? run.stderr}`);
  const [user, system] = run.stderr.trim().split(/\s/).slice(-2).map(Number);
  return { wall: performance.now() - start, cpu: (user + system) * 1000 };
}

class Server extends EventEmitter {
  #unread = Buffer.alloc(0);

  /** @param {string} bin */
  constructor(bin) {
    super();
    this.process = spawn(bin, ["lsp"], { stdio: ["pipe", "pipe", "inherit"] });
    this.process.on("exit", (status) => status === 0 || this.emit("error", new Error(`the server ended with ${status}`)));
    this.process.stdout.on("data", (chunk) => this.#read(chunk));
  }

  /** @param {Buffer} chunk */
  #read(chunk) {
    this.#unread = Buffer.concat([this.#unread, chunk]);
    for (let header; (header = /^Content-Length: (\d+)\r\n\r\n/.exec(this.#unread.toString("latin1", 0, 40))); ) {
      const end = header[0].length + Number(header[1]);
      if (this.#unread.length < end) return;
      const message = JSON.parse(this.#unread.toString("utf8", header[0].length, end));
      this.#unread = this.#unread.subarray(end);
      this.emit(message.method ?? "response", message.params);
    }
  }

  /** @param {{id?: number, method: string, params?: object}} message */
  send(message) {
    const body = JSON.stringify({ jsonrpc: "2.0", ...message });
    this.process.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  }

  /** The processor time of all its threads so far. */
  milliseconds() {
    const threads = `/proc/${this.process.pid}/task`;
    const nanoseconds = fs.readdirSync(threads).map((id) => parseInt(fs.readFileSync(`${threads}/${id}/schedstat`, "utf8")));
    return nanoseconds.reduce((sum, one) => sum + one) / 1e6;
  }

  megabytes() {
    return Number(/VmRSS:\s*(\d+)/.exec(fs.readFileSync(`/proc/${this.process.pid}/status`, "utf8"))?.[1]) / 1024;
  }
}

/**
 * Lines to append. They have new names each time, and a finding every other time.
 * @type {(edit: number, file: string) => string}
 */
function addition(edit, file) {
  const imported = Math.floor(edit / RELOAD_EVERY) % 2 ? `import "./${path.parse(file).name}";\n` : "";
  return `\n${imported}export const typed${edit}: (value: unknown) => void = (word${edit}: ${edit % 2 ? "string" : "unknown"}) => {};\n`;
}

/** @type {(bin: string, project: string, file: string, edits: number) => Promise<{times: Milliseconds[], early: number, late: number}>} */
async function type(bin, project, file, edits) {
  const server = new Server(bin);
  const [uri, text] = [pathToFileURL(path.join(project, file)).href, fs.readFileSync(path.join(project, file), "utf8")];
  const findings = async () => (await once(server, "textDocument/publishDiagnostics"))[0].diagnostics.length;
  server.send({ id: 1, method: "initialize", params: { rootUri: pathToFileURL(project).href, capabilities: {} } });
  server.send({ method: "textDocument/didOpen", params: { textDocument: { uri, version: 0, text } } });
  const standing = await findings();
  const times = [];
  let early = NaN;
  for (let version = 1; version <= edits; version++) {
    const [cpu, wall] = [server.milliseconds(), performance.now()];
    const contentChanges = [{ text: text + addition(version, file) }];
    server.send({ method: "textDocument/didChange", params: { textDocument: { uri, version }, contentChanges } });
    if ((await findings()) !== standing + (version % 2)) throw new Error(`the findings did not follow edit ${version} of ${file}`);
    times.push({ wall: performance.now() - wall, cpu: server.milliseconds() - cpu });
    if (version === EARLY_EDITS) early = server.megabytes();
  }
  const late = server.megabytes();
  server.send({ id: 2, method: "shutdown" });
  server.send({ method: "exit" });
  return { times, early, late };
}

const { values, positionals } = parseArgs({
  options: { bin: { type: "string", default: "target/release/bivar" }, edits: { type: "string", default: "2000" } },
  allowPositionals: true,
});
if (positionals.length < 2 || !(Number(values.edits) >= EARLY_EDITS)) {
  console.error(USAGE);
  process.exit(2);
}
const [bin, project] = [path.resolve(String(values.bin)), path.resolve(positionals[0])];
console.log(`| File | check | An edit | Share | Share of processor time | Memory after ${EARLY_EDITS} edits | After ${values.edits} |`);
console.log("| --- | --- | --- | --- | --- | --- | --- |");
/** @type {number[]} */
const wallShares = [];
for (const file of positionals.slice(1)) {
  const checks = Array.from({ length: CHECK_ROUNDS }, () => timeCheck(bin, project, file));
  const { times, early, late } = await type(bin, project, file, Number(values.edits));
  const [check, edit] = [checks, times].map((all) => ({ wall: median(all.map((one) => one.wall)), cpu: median(all.map((one) => one.cpu)) }));
  const shares = [edit.wall / check.wall, edit.cpu / check.cpu].map((share) => `${(share * 100).toFixed(0)}%`);
  const cells = [file, `${check.wall.toFixed(0)} ms`, `${edit.wall.toFixed(0)} ms`, ...shares, `${early.toFixed(0)} MB`, `${late.toFixed(0)} MB`];
  console.log(`| ${cells.join(" | ")} |`);
  wallShares.push(edit.wall / check.wall);
  if (late > early * 1.2) process.exitCode = 1;
}
const slow = wallShares.filter((share) => share > MAX_SHARE).length;
console.log(`\nThe median share is ${(median(wallShares) * 100).toFixed(0)}%. Of ${wallShares.length} files, ${slow} take more than a quarter.`);
if (median(wallShares) > MAX_SHARE) process.exitCode = 1;
