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

const SECTIONS = ["overview", "packages", "causes", "findings", "variance", "coverage"];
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
  const flags = ["--out", ".", "--format", "html,json", "--history", "history", "--fail-on", "none", "--quiet"];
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
  render("rich", (report) => {
    const [first] = report.findings.filter(({ rule }) => rule === "function-bivariance");
    const { project, package: pack } = first;
    const declared = { file: "lib/shared.ts", line: 7, column: 1, package: "editors", owners: [], excerpt: "type Shared = Narrow;" };
    const edit = { ...declared, kind: "parameter", end_line: 7, end_column: 5, problem: "Too narrow", step: "Widen it." };
    const need = { file: "lib/use.ts", line: 9, column: 1, end_line: 9, end_column: 2, kind: "member", message: "reads `trim`" };
    const common = { ...first, cause: "shared", edits: [edit], risk: "hazard", needs: [need] };
    report.findings = [
      { ...common, file: "src/a.ts", line: 45, column: 8, fingerprint: "f1", confirmed: true },
      { ...common, file: "src/a.ts", line: 450, fingerprint: "f2", confirmed: false },
      { ...common, file: "other/b.ts", package: "other", fingerprint: "f3", found_by: "compiler" },
    ];
    const site = { file: "src/c.ts", column: 1, package: pack, project, reason: "limit", rule: "function-bivariance" };
    report.undecided = ["the order decides", "no rule for this use"].map((message, index) => ({ ...site, line: index + 1, message }));
    const errors = [{ file: "gen/d.ts", line: 3, column: 1, package: pack, code: 2322, message: "Only here", found_by: "compiler" }];
    const parts = [{ package: pack, groups: [], lost: [], unread: [] }];
    report.scope.shard.programs = { projects: [{ name: project, package: pack, bases: [], heirs: [], parts, errors }], groups: [], checks: [], crossings: [] };
  });
  render("compared", (report) => {
    report.findings.forEach((finding, index) => (finding.new = index === 0));
    report.baseline = { id: "0", new: 1, fixed: [] };
  });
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
    for (const [index, section] of SECTIONS.entries()) {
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
  assert.match(await shown(page, "tbody .place").first().textContent(), /file12398/);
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

const reportOf = (name) => JSON.parse(fs.readFileSync(path.join(scratch, name, "report.json"), "utf8"));
const rowsOf = (page) => shown(page, "tr.opens").allTextContents();

for (const width of [390, 768, 1024]) {
  test(`at ${width} px nothing scrolls sideways, and readiness is on the first screen`, async (context) => {
    const page = await open(context, "linked", "", { viewport: { width, height: 800 } });
    assert.ok((await page.getByRole("heading", { name: "Readiness" }).boundingBox()).y < 800);
    for (const [index, section] of SECTIONS.entries()) {
      await visit(page, String(index + 1), section);
      const overflows = await page.evaluate(() =>
        [...document.querySelectorAll("html, nav, .scroller, td")].filter((node) => node.scrollWidth > node.clientWidth).length);
      assert.equal(overflows, 0, section);
    }
  });
}

test("the page's counts and reasons are those of report.json", async (context) => {
  const [page, report] = [await open(context, "rich"), reportOf("rich")];
  const totals = [...Object.values(report.summary.findings), report.summary.undecided];
  assert.deepEqual(await page.locator(".tile > strong").evaluateAll((all) => all.map((one) => Number(one.firstChild.data))), totals);
  const sizes = ["packages", "causes", "findings", "variance"].map((list) => String(report[list].length));
  assert.deepEqual(await page.locator("nav small").allTextContents(), sizes);
  await visit(page, "4", "findings");
  const errors = report.projects.flatMap((project) => project.errors);
  assert.equal(errors.length, 1);
  assert.match(await shown(page, ".listing").last().textContent(), /gen\/d.ts:3TS2322: Only here/);
  await page.goto(`${page.url().split("#")[0]}#coverage?kind=undecided`);
  await page.locator("section[data-name=coverage]").waitFor();
  assert.deepEqual(await shown(page, "td[data-title=Why]").allTextContents(), report.undecided.map((site) => site.message));
});

test("the overview says where to start, and shows the line to edit and the one that would fail", async (context) => {
  const page = await open(context, "rich");
  assert.match(await page.locator(".steps").textContent(), /largest cause.*3 errors.*1 hazard/);
  assert.match((await shown(page, "figure").allTextContents()).join("|"), /^Edit herelib\/shared.ts:7.*Shared = Narrow;\|This reads trimlib\/use.ts:9/);
});

test("under a package filter a cause counts that package's findings, and is listed where it is edited", async (context) => {
  for (const [name, size] of [["other", "1of 3"], ["editors", "0of 3"]]) {
    const page = await open(context, "rich", `#causes?package=${name}`);
    assert.deepEqual(await shown(page, "td[data-title=Findings]").allTextContents(), [size]);
  }
});

test("a place that is copied from the page finds its rows, and Esc shows them all again", async (context) => {
  const page = await open(context, "rich");
  const go = async (hash) => {
    await page.evaluate((to) => new Promise((done) => {
      addEventListener("hashchange", done, { once: true });
      location.hash = to;
    }).then(() => {}), hash);
    return page;
  };
  for (const [section, wanted, rows] of [["findings", "a.ts:45", 1], ["findings", "src/a.ts:45:8", 1], ["findings", "use.ts:9", 3], ["causes", "a.ts:45", 1], ["causes", "a.ts:46", 0]]) {
    assert.equal((await rowsOf(await go(`#${section}?q=${wanted}`))).length, rows, wanted);
  }
  await go("#findings?q=a.ts:45");
  await page.keyboard.press("/");
  await page.keyboard.press("Escape");
  assert.equal((await rowsOf(page)).length, 3);
  assert.match(page.url(), /#findings$/);
});

test("Reload and Back keep the page and the open row, and a finding has a link of its own", async (context) => {
  const page = await open(context, "large", "#findings");
  await page.getByRole("button", { name: "Next" }).click();
  await shown(page, ".toggle").nth(2).click();
  const details = await shown(page, ".detail").textContent();
  await page.reload();
  assert.equal(await shown(page, ".detail").textContent(), details);
  await page.getByRole("link", { name: /^Its cause/ }).click();
  await page.locator("section[data-name=causes]").waitFor();
  await page.goBack();
  await page.locator("section[data-name=findings]").waitFor();
  assert.equal(await shown(page, "output").textContent(), "51–100 of 50,000 findings");
  assert.equal(await shown(page, ".detail").textContent(), details);

  const linking = await open(context, "rich", "#findings?q=b.ts");
  const href = await linking.getByRole("link", { name: "Link to this finding" }).getAttribute("href");
  const linked = await open(context, "rich", href);
  assert.deepEqual(await shown(linked, ".opens .place").allTextContents(), ["other/b.ts:5"]);
});

test("the compiler's verdicts, the baseline and the trend show", async (context) => {
  for (const status of ["confirmed", "not confirmed", "found by tsc"]) {
    assert.equal((await rowsOf(await open(context, "rich", `#findings?status=${status}`))).length, 1, status);
  }
  const page = await open(context, "compared");
  const runs = fs.readdirSync(path.join(scratch, "compared/history")).length;
  assert.equal(await page.locator(".chart g").first().locator("circle").count(), runs);
  await page.getByRole("link", { name: "1 new" }).click();
  await page.locator("section[data-name=findings]").waitFor();
  assert.equal((await rowsOf(page)).length, 1);
});

test("variance has a legend, and a column with nothing in it is left out", async (context) => {
  const page = await open(context, "rich", "#variance");
  assert.match(await shown(page, ".terms").textContent(), /contravariant.*unreliable/);
  await visit(page, "3", "causes");
  const hasOwners = reportOf("rich").causes.some((cause) => cause.owners.length > 0);
  assert.equal(await shown(page, "th").filter({ hasText: "Owners" }).count(), Number(hasOwners));
});

for (const colorScheme of ["light", "dark"]) {
  test(`every chip has a contrast of 4.5 in the ${colorScheme} theme`, async (context) => {
    const page = await open(context, "small", "#variance", { colorScheme });
    const ratios = await shown(page, ".terms .chip").evaluateAll((chips) => chips.map((chip) => {
      const luminance = (...layers) => {
        const canvas = new OffscreenCanvas(1, 1).getContext("2d");
        for (const layer of layers) Object.assign(canvas, { fillStyle: layer }).fillRect(0, 0, 1, 1);
        const [r, g, b] = [...canvas.getImageData(0, 0, 1, 1).data].map((byte) => ((byte / 255 + 0.055) / 1.055) ** 2.4);
        return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
      };
      const { color, backgroundColor } = getComputedStyle(chip);
      const ratio = luminance(color) / luminance(getComputedStyle(document.body).backgroundColor, backgroundColor);
      return Math.max(ratio, 1 / ratio);
    }));
    assert.ok(ratios.length > 0 && Math.min(...ratios) >= 4.5, String(ratios));
  });
}
