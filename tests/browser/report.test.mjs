// Drives report.html in headless Chromium. Run `cargo build`, and then here `npm install && npm test`.
// BIVAR and CHROMIUM name the two programs where they are not target/debug/bivar and the `chromium` on PATH.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const FINDINGS = 50_000;
const MARKUP = '</script><img src=x onerror="document.title=1">';
const checkout = fileURLToPath(new URL("../..", import.meta.url));
const bivar = process.env.BIVAR ?? path.join(checkout, "target/debug/bivar");
const onPath = process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, "chromium"));
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "bivar-browser-"));
let browser;

/** Writes the stored report, edited, as a page. `merge` takes it as the only shard. */
function render(name, edit, ...more) {
  const fixture = path.join(checkout, "tests/fixtures/version-1");
  const report = JSON.parse(fs.readFileSync(path.join(fixture, "report.json"), "utf8"));
  report.scope.shard = { index: 1, count: 1, input: "0", projects: [] };
  edit(report);
  const folder = path.join(scratch, name);
  fs.cpSync(path.join(fixture, "history"), path.join(folder, "history"), { recursive: true });
  fs.writeFileSync(path.join(folder, "report.json"), JSON.stringify(report));
  const flags = ["--out", ".", "--format", "html", "--history", "history", "--fail-on", "none", "--quiet"];
  execFileSync(path.resolve(bivar), ["merge", "report.json", ...flags, ...more], { cwd: folder });
}

/** Opens a page, and fails the test if the page throws, logs or asks for anything. */
async function open(context, name, hash = "", options = {}) {
  const page = await browser.newPage({ offline: true, ...options });
  const url = pathToFileURL(path.join(scratch, name, "report.html")).href;
  const surprises = [];
  page.on("pageerror", (error) => surprises.push(error.message));
  page.on("console", (message) => surprises.push(message.text()));
  page.on("request", (request) => request.url().startsWith(url) || surprises.push(request.url()));
  context.after(async () => {
    await page.close();
    assert.deepEqual(surprises, []);
  });
  await page.goto(url + hash);
  return page;
}

const shown = (page, selector) => page.locator(`section:not([hidden]) ${selector}`);

async function visit(page, key, section) {
  await page.keyboard.press(key);
  await page.locator(`section[data-name=${section}]`).waitFor();
}

before(async () => {
  render("small", (report) => {
    Object.assign(report.findings[0], { file: MARKUP, message: MARKUP, excerpt: MARKUP, next_step: MARKUP });
    report.variance[0].declaration = MARKUP;
    report.problems.push({ file: MARKUP, kind: "syntax", message: MARKUP });
  });
  render("empty", (report) => Object.assign(report, { findings: [], variance: [] }));
  render("large", (report) => {
    report.findings = Array.from({ length: FINDINGS }, (_, index) => ({
      ...report.findings[index % 2],
      rule: index % 2 ? "method-bivariance" : "function-bivariance",
      file: `src/file${String(index).padStart(5, "0")}.ts`,
      fingerprint: String(index),
      cause: `cause${index % 5000}`,
    }));
  });
  render("linked", (report) => {
    const { file, line } = Object.assign(report.findings[0], { file: "a #1.ts", message: "Takes `` `on${T}` `` or `x`." });
    report.checkout = { name: MARKUP, folder: "web", lines: { [file]: { [line - 1]: "  before", [line]: "    here", [line + 1]: "  after" } } };
  }, "--source-url", "https://example.com/blob/{path}#L{line}");
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath.find(fs.existsSync) });
});

after(async () => {
  await browser?.close();
  fs.rmSync(scratch, { recursive: true });
});

for (const name of ["small", "empty"]) {
  test(`every section of the ${name} report shows, and text stays text`, async (context) => {
    const page = await open(context, name);
    assert.equal(await page.locator(".chart polyline").count(), 3);
    for (const [index, section] of ["overview", "packages", "causes", "findings", "variance", "coverage"].entries()) {
      await visit(page, String(index + 1), section);
      for (const toggle of await shown(page, ".toggle").all()) await toggle.click();
      if (name === "small" && index >= 2) assert.ok((await shown(page, "table").first().textContent()).includes(MARKUP), section);
    }
    assert.equal(await page.locator("img").count(), 0);
  });
}

test("50,000 findings are searched, filtered, sorted and paged with one page of rows in the document", async (context) => {
  const page = await open(context, "large", "#findings");
  const status = () => shown(page, "output").textContent();
  assert.equal(await status(), "1–50 of 50,000 findings");
  assert.equal(await page.locator("tbody tr.opens").count(), 50);
  await page.getByRole("button", { name: "Next" }).click();
  assert.equal(await status(), "51–100 of 50,000 findings");
  await page.getByRole("searchbox").fill("FILE123");
  assert.equal(await status(), "1–50 of 100 findings");
  await page.getByRole("combobox", { name: "rule" }).selectOption("function-bivariance");
  assert.equal(await status(), "50 findings");
  await page.getByRole("button", { name: "Where" }).click({ clickCount: 2 });
  assert.match(await shown(page, "tbody .place").first().textContent(), /file12398/);
  await page.reload();
  assert.equal(await status(), "50 findings");
});

test("the keyboard alone reaches a finding's details and its cause", async (context) => {
  const page = await open(context, "large");
  await visit(page, "4", "findings");
  await page.keyboard.press("/");
  await page.keyboard.type("file0000");
  const isOnRow = () => page.evaluate(() => document.activeElement.matches(".toggle"));
  for (let tabs = 0; tabs < 20 && !(await isOnRow()); tabs++) await page.keyboard.press("Tab");
  for (const key of ["ArrowDown", "Enter"]) await page.keyboard.press(key);
  assert.match(await shown(page, ".detail").textContent(), /Next step.*file00002.*Accepts only/);
  await page.keyboard.press("Tab");
  await visit(page, "Enter", "causes");
  assert.match(await page.url(), /#causes\?q=cause2$/);
});

test("the theme follows the system until it is switched", async (context) => {
  const background = (page) => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const light = await open(context, "small", "", { colorScheme: "light" });
  const dark = await open(context, "small", "", { colorScheme: "dark" });
  assert.notEqual(await background(light), await background(dark));
  await light.keyboard.press("t");
  assert.equal(await background(light), await background(dark));
});

test("the page names the repository, links to the source and shows the code around a place", async (context) => {
  const page = await open(context, "linked", "#findings?q=Takes");
  assert.equal(await page.title(), `${MARKUP} · bivar report`);
  assert.equal(await page.locator("#repository").textContent(), `${MARKUP} › web`);
  assert.match(await shown(page, "a.place").first().getAttribute("href"), /^https:\/\/example.com\/blob\/web\/a%20%231.ts#L\d+$/);
  assert.deepEqual(await shown(page, ".opens code").allTextContents(), ["`on${T}`", "x"]);
  const lines = shown(page, "figure").first().locator("pre > :last-child");
  assert.deepEqual(await lines.allTextContents(), ["before", "  here", "after"]);
});

test("what blocks the flag stands apart from the other findings", async (context) => {
  const page = await open(context, "small");
  assert.match(await page.locator("h1").textContent(), /cannot turn on strictFunctionTypes yet$/);
  const blockers = page.locator(".card", { has: page.getByRole("heading", { name: "What blocks the flag" }) });
  assert.equal(await blockers.locator(".size").count(), await blockers.locator(".size.function-bivariance").count());
  assert.ok(await page.locator(".size.method-bivariance").count());
  await visit(page, "4", "findings");
  assert.match((await shown(page, "tr.group").allTextContents()).join("|"), /^What blocks the flag\|Unsound methods/);
});

test("on a phone's screen nothing scrolls sideways", async (context) => {
  const page = await open(context, "linked", "", { viewport: { width: 390, height: 800 } });
  for (const [index, section] of ["overview", "packages", "causes", "findings", "variance", "coverage"].entries()) {
    await visit(page, String(index + 1), section);
    const overflows = await page.evaluate(() =>
      [...document.querySelectorAll("html, nav, .scroller")].filter((node) => node.scrollWidth > node.clientWidth).length);
    assert.equal(overflows, 0, section);
  }
});
