// The report's sections. Each is built when it is first shown.

const { address, box, card, checkout, chip, count, element, lineChart, link, meter, number, place, prose, snippet, table } = globalThis.widgets;

const OVERVIEW_CAUSES = 5;
const OVERVIEW_METHOD_CAUSES = 3;
const OVERVIEW_PACKAGES = 6;
const CAUSE_SITES = 5;
const RULE_NAMES = { "function-bivariance": "function", "method-bivariance": "method", "non-covariant-supertype": "supertype" };
const TIERS = {
  "function-bivariance": "What blocks the flag",
  "method-bivariance": "Unsound methods: the flag does not reject these",
  "non-covariant-supertype": "Supertypes: the flag does not reject these",
};
const MODES = ["loose", "strict", "methods", "sound"];

const data = JSON.parse(document.getElementById("data").textContent);
const { summary, packages, trend } = data;
Object.assign(checkout, { folder: data.folder, sourceUrl: data.sourceUrl, lines: new Map(Object.entries(data.lines)) });

// The long lists arrive as indexes into a table of strings, in the order in which html.rs writes them.
/** @type {(indexes: number[]) => string[]} */
const strings = (indexes) => indexes.map((index) => data.strings[index]);
/** @param {[number[], number] | null} packed */
function parameter(packed) {
  if (!packed) return null;
  const [name, type, file, excerpt] = strings(packed[0]);
  return { name, type, file, excerpt, line: packed[1] };
}
const findings = data.findings.map(([texts, line, column, code, isNew, owners, path, narrow, wide]) => {
  const [rule, file, pack, cause, message, nextStep, excerpt, verdict] = strings(texts);
  return { rule, file, pack, cause, message, nextStep, excerpt, verdict, line, column, code, isNew, owners: strings(owners), path, narrow, wide };
});
const causes = data.causes.map(([texts, line, owners, edits, repairs]) => {
  const [id, rule, title, file, nextStep] = strings(texts);
  return { id, rule, title, file, nextStep, line, edits, repairs, owners: strings(owners), findings: [] };
});
const causesById = new Map(causes.map((cause) => [cause.id, cause]));
for (const finding of findings) causesById.get(finding.cause).findings.push(finding);

/** @typedef {(typeof findings)[number]} Finding */
/** @typedef {(typeof causes)[number]} Cause */

/** @type {(rule: string) => Element} */
const ruleChip = (rule) => chip(RULE_NAMES[rule], rule);
/** @type {(title: string, ...text: Child[]) => Element} */
const intro = (title, ...text) => box("div.intro", box("h1", title), box("p", text));
/** @type {(cause: Cause) => Element} */
const causeLink = (cause) => link(prose(cause.title), "causes", { q: cause.id });
const placeColumn = {
  title: "Where",
  width: "27%",
  key: (row) => `${row.file} ${String(row.line ?? 0).padStart(8, "0")}`,
  cell: (row) => place(row.file, row.line),
};

/** The two declarations behind a finding. @param {Finding} finding */
function declarations(finding) {
  const [narrow, wide] = [parameter(finding.narrow), parameter(finding.wide)];
  return narrow && wide && [
    snippet(["Accepts only ", box("code", narrow.type)], narrow, "narrow"),
    snippet(["May be given ", box("code", wide.type)], wide, "wide"),
  ];
}

/** The code to edit, or else the two declarations. @param {Cause} cause */
function placesToEdit(cause) {
  const places = cause.edits.map(([texts, line]) => {
    const [problem, file, excerpt] = strings(texts);
    return snippet(cause.edits.length > 1 ? prose(problem) : "Edit here", { file, line, excerpt }, "narrow");
  });
  return places.length ? places : declarations(cause.findings[0]);
}

/** @type {(subject: Finding | Cause) => Element} */
const advice = (subject) => box("p.advice", box("strong", "Next step. "), prose(subject.nextStep));
/** @type {(cause: Cause) => Child} */
const fixHint = (cause) => cause.repairs > 0 && box("p.soft", box("code", `bivar fix --cause ${cause.id}`), " prints its repairs as a patch.");

function headline() {
  const remaining = packages.filter((one) => one.readiness !== "strict");
  const { ready, blocked } = summary.packages;
  const errors = summary.findings["function-bivariance"];
  if (remaining.length === 0) return `strictFunctionTypes is on${packages.length > 1 ? " in every package" : ""}${errors ? `, and gives ${count(errors, "error")}` : ""}`;
  const isAlone = remaining.length === 1;
  const all = `${number(remaining.length)} ${remaining.length < packages.length ? "remaining " : ""}packages`;
  const subject = isAlone && (/^[./]*$/.test(remaining[0].name) ? "This project" : remaining[0].name);
  if (ready === remaining.length) return `${subject || `All ${all}`} can turn on strictFunctionTypes now`;
  if (ready > 0) return `${number(ready)} of ${all} can turn on strictFunctionTypes now`;
  if (blocked === 0) return `${subject || `The ${all}`} may be ready for strictFunctionTypes, but not everything was judged`;
  return subject ? `${subject} cannot turn on strictFunctionTypes yet` : `None of the ${all} can turn on strictFunctionTypes yet`;
}

function overview() {
  const lead = causes.filter((cause) => cause.rule === "function-bivariance");
  const text = [
    `${count(summary.files, "file")} and ${count(summary.lines, "line")} audited${data.scope.shard ? ` in shard ${data.scope.shard.index}/${data.scope.shard.count}` : ""}. `,
    data.scope.with.length > 0 && ["With ", data.scope.with.map((option) => [box("code", option), " "]), "in every project. "],
    lead.length > 1 && `The largest cause is behind ${number(lead[0].findings.length)} of ${count(summary.findings[lead[0].rule], "error")}. `,
    data.baseline && ["Against the baseline: ", link(`${number(data.baseline.new)} new`, "findings", { status: "new" }), `, ${number(data.baseline.fixed)} fixed.`],
  ];
  return [intro(headline(), text), tiles(), box("div.columns", box("div.stack", blockers(), others()), box("div.stack", trendCard(), readiness()))];
}

function tiles() {
  const previous = trend.at(-2);
  const tile = (label, tone, href, valueOf, note) => {
    const change = previous ? valueOf(summary) - valueOf(previous.summary) : 0;
    const delta = change !== 0 && element(change < 0 ? "small.better" : "small.worse", { title: `Since ${previous.date}` }, `${change < 0 ? "−" : "+"}${number(Math.abs(change))}`);
    return element(`a.card.tile.${tone}`, { href }, box("span.key", label), box("strong", number(valueOf(summary)), delta), box("span.soft", note));
  };
  const ruleTile = (rule, label, note) => tile(label, rule, address("findings", { rule }), (totals) => totals.findings[rule], note);
  return box("div.tiles",
    ruleTile("function-bivariance", "Function findings", "Errors once the flag is on"),
    ruleTile("method-bivariance", "Method findings", "Unsound even with the flag on"),
    ruleTile("non-covariant-supertype", "Supertype findings", "Upcasts that can go wrong"),
    tile("Undecided sites", "neutral", "#coverage", (totals) => totals.undecided, `Of ${count(summary.sites, "site")}, with ${count(summary.problems, "problem")}`));
}

function blockers() {
  const rule = "function-bivariance";
  const all = causes.filter((cause) => cause.rule === rule);
  const items = all.length ? causeItems(all.slice(0, OVERVIEW_CAUSES), all[0]) : box("p.empty", "No error is known.");
  return card(TIERS[rule], all.length > 0 && link(`All ${count(all.length, "cause")}`, "causes", { rule }), items);
}

function others() {
  const rule = "method-bivariance";
  const all = causes.filter((cause) => cause.rule === rule);
  return all.length > 0 && card(TIERS[rule], link(`All ${count(all.length, "cause")}`, "causes", { rule }), causeItems(all.slice(0, OVERVIEW_METHOD_CAUSES)));
}

/** @type {(top: Cause[], opened?: Cause) => Element[]} */
function causeItems(top, opened) {
  const largest = Math.max(...top.map((cause) => cause.findings.length));
  return top.map((cause) => {
    const size = cause.findings.length;
    return box("div.item",
      box(`div.size.${cause.rule}`, number(size), meter([[cause.rule, size], ["blank", largest - size]])),
      box("div.lines",
        causeLink(cause),
        box("span.soft", place(cause.file, cause.line), " ", cause.owners.join(" ")),
        cause === opened && [placesToEdit(cause), advice(cause), fixHint(cause)]));
  });
}

function trendCard() {
  if (trend.length < 2) return null;
  const series = ["function-bivariance", "method-bivariance"]
    .map((rule) => ({ label: RULE_NAMES[rule], tone: rule, values: trend.map((run) => run.summary.findings[rule]) }))
    .concat({ label: "undecided", tone: "neutral", values: trend.map((run) => run.summary.undecided) });
  const legend = box("div.legend", series.map(({ label, tone }) => box(`span.key.${tone}`, label)));
  return card("Trend", legend, lineChart(trend.map((run) => run.date), series.toReversed()));
}

function readiness() {
  const shares = Object.entries(summary.packages);
  const legend = box("div.legend", shares.map(([state, size]) => box(`span.key.${state}`, `${number(size)} ${state}`)));
  const items = packages.slice(0, OVERVIEW_PACKAGES).map(({ readiness, name, next_step }) =>
    box("div.item", chip(readiness), box("div", link(box("strong", name), "packages", { q: name }), box("p.soft", prose(next_step)))));
  return card("Readiness", link(`All ${number(packages.length)}`, "packages"), box("div.shares", meter(shares), legend), items);
}

function packageSection() {
  const tally = (rule) => ({
    title: rule === "function-bivariance" ? "Function" : "Method",
    width: "96px",
    numeric: true,
    key: (row) => row.findings[rule],
    cell: (row) => (row.findings[rule] ? link(number(row.findings[rule]), "findings", { package: row.name, rule }) : "0"),
  });
  return [
    intro("Packages", "In the order to migrate them: the least work first, and each after those in which its causes are fixed."),
    table({
      noun: "package",
      rows: packages,
      filters: { readiness: (row) => row.readiness, owner: (row) => row.owners },
      text: (row) => [row.name, row.folder, row.owners],
      columns: [
        { title: "#", width: "52px", key: (row) => row.order ?? Infinity, cell: (row) => row.order && number(row.order) },
        { title: "Package", width: "22%", key: (row) => row.name, cell: (row) => [box("strong", row.name), box("p.soft", row.owners.join(" "))] },
        { title: "Readiness", width: "104px", key: (row) => row.readiness, cell: (row) => chip(row.readiness) },
        tally("function-bivariance"),
        tally("method-bivariance"),
        { title: "Undecided", width: "108px", numeric: true, key: (row) => row.undecided },
        { title: "Next step", key: (row) => row.next_step, cell: (row) => prose(row.next_step) },
      ],
      detail: (row) => [
        box("p.soft", `${count(row.files, "file")} and ${count(row.lines, "line")} under `, box("span.place", row.projects.join(", "))),
        row.blocked_by.slice(0, CAUSE_SITES).map((id) => box("p", causeLink(causesById.get(id)))),
        row.blocked_by.length > CAUSE_SITES && link(`All ${number(row.blocked_by.length)} causes in the way`, "causes", { package: row.name, rule: "function-bivariance" }),
      ],
    }),
  ];
}

function causeSection() {
  return [
    intro("Causes", "Findings that the same edits clear, largest first."),
    table({
      noun: "cause",
      rows: causes,
      group: (row) => TIERS[row.rule],
      filters: { rule: (row) => row.rule, package: (row) => row.findings.map((finding) => finding.pack), owner: (row) => row.owners },
      text: (row) => [row.id, row.title, row.file, row.owners],
      columns: [
        { title: "Findings", width: "92px", numeric: true, key: (row) => row.findings.length, cell: (row) => link(box("strong", number(row.findings.length)), "findings", { q: row.id }) },
        { title: "Rule", width: "104px", key: (row) => row.rule, cell: (row) => ruleChip(row.rule) },
        { title: "Cause", key: (row) => row.title, cell: (row) => prose(row.title) },
        placeColumn,
        { title: "Owners", width: "13%", key: (row) => row.owners.join(" ") },
      ],
      detail: (row) => [
        advice(row),
        placesToEdit(row),
        fixHint(row),
        row.findings.slice(0, CAUSE_SITES).map((finding) => snippet("Finding", finding, "neutral")),
        row.findings.length > CAUSE_SITES && link(`All ${number(row.findings.length)} findings`, "findings", { q: row.id }),
      ],
    }),
  ];
}

function findingSection() {
  return [
    intro("Findings", "Each stands where the compiler would put its error."),
    table({
      noun: "finding",
      rows: Object.keys(TIERS).flatMap((rule) => findings.filter((finding) => finding.rule === rule)),
      group: (row) => TIERS[row.rule],
      filters: { rule: (row) => row.rule, package: (row) => row.pack, owner: (row) => row.owners, status: (row) => [row.isNew ? "new" : "", row.verdict] },
      text: (row) => [`${row.file}:${row.line}`, row.message, row.pack, row.cause, row.excerpt, row.code && `TS${row.code}`],
      columns: [
        { title: "Rule", width: "124px", key: (row) => row.rule, cell: (row) => box("div.lines", ruleChip(row.rule), row.isNew && chip("new"), row.verdict && chip(row.verdict, "neutral")) },
        placeColumn,
        { title: "Message", key: (row) => row.message, cell: (row) => prose(row.message) },
        { title: "Package", width: "14%", key: (row) => row.pack, cell: (row) => [row.pack, box("p.soft", row.owners.join(" "))] },
      ],
      detail: (row) => [
        advice(row),
        snippet(`${row.code ? `TS${row.code}` : "Finding"} at column ${row.column}`, row, "neutral"),
        row.path.length > 0 && box("p.soft", `Path: ${strings(row.path).join(" › ")}`),
        declarations(row),
        link(`Its cause has ${count(causesById.get(row.cause).findings.length, "finding")}`, "causes", { q: row.cause }),
      ],
    }),
  ];
}

function varianceSection() {
  const rows = data.variance.map(([texts, line, exported]) => {
    const [file, pack, kind, declaration, name, loose, strict, methods, sound, declared, suggestion, reliability, reason] = strings(texts);
    const notes = [declared && `declared \`${declared}\``, suggestion && `could be \`${suggestion}\``, reliability !== "reliable" && reliability, reason && `unknown: ${reason}`];
    return { file, line, pack, kind, declaration, name, loose, strict, methods, sound, exported, notes: notes.filter(Boolean).join(", ") };
  });
  return [
    intro("Variance", prose("Each type parameter with the flag off (`loose`), with it on (`strict`), with own methods strict too (`methods`), and with writes counted (`sound`).")),
    table({
      noun: "type parameter",
      rows,
      filters: {
        package: (row) => row.pack,
        kind: (row) => row.kind,
        variance: (row) => MODES.map((mode) => `${mode}: ${row[mode]}`),
        trait: (row) => [row.exported ? "exported" : "", row.loose === row.strict ? "" : "changes with the flag"],
      },
      text: (row) => [row.declaration, row.name, row.file, row.notes],
      columns: [
        { title: "Declaration", key: (row) => row.declaration, cell: (row) => [box("span.soft", row.kind, " "), box("strong", row.declaration), box("p", place(row.file, row.line))] },
        { title: "Parameter", width: "11%", key: (row) => row.name, cell: (row) => box("code", row.name) },
        ...MODES.map((mode) => ({ title: mode, width: "124px", key: (row) => row[mode], cell: (row) => chip(row[mode]) })),
        { title: "Notes", width: "14%", key: (row) => row.notes, cell: (row) => prose(row.notes) },
      ],
    }),
  ];
}

function coverageSection() {
  const doubts = { unresolved: "A type comes from an import or a name that does not resolve.", limit: "The comparison reached a limit." };
  const gap = (kind, { file, line, package: pack }, message) => ({ kind, file, line, pack: pack ?? "", message });
  const gaps = [
    data.problems.map((problem) => gap("problem", problem, problem.message)),
    data.unresolvedImports.map((one) => gap("unresolved import", { file: one.example }, `${count(one.imports, "import")} of ${one.module === "." ? "relative paths" : `\`${one.module}\``}: ${one.hint}`)),
    data.projects.flatMap((project) => (project.doubts ?? []).map((doubt) => gap("not judged", { file: project.tsconfig ?? project.name }, doubt))),
    data.standing.map((site) => gap("standing error", site, `TS${site.code}, with the flag off too.`)),
    data.unusedIgnores.map((ignore) => gap("unused ignore", ignore, ignore.message)),
    data.silenced.map((finding) => gap("silenced", finding, `${finding.rule}: ${finding.reason}`)),
    data.undecided.map(([texts, line]) => {
      const [file, pack, reason] = strings(texts);
      return gap("undecided", { file, line, package: pack }, doubts[reason] ?? "bivar does not judge this code.");
    }),
  ].flat();
  const skipped = data.notAudited.map(({ kind, files }) => `${number(files)} ${kind}`).join(", ");
  const library = ({ library }) => [library.source, library.version].filter(Boolean).join(" ");
  const confirmation = ({ confirmation }) => [confirmation?.status, confirmation?.message].filter(Boolean).join(": ");
  return [
    intro("Coverage", `How far the findings can be trusted: ${number(summary.undecided)} of ${count(summary.sites, "site")} undecided, and ${number(summary.standing_errors)} rejected whatever the flag.`, skipped && ` Files not audited: ${skipped}.`),
    table({
      noun: "gap",
      rows: gaps,
      filters: { kind: (row) => row.kind, package: (row) => row.pack },
      text: (row) => [row.file, row.message],
      columns: [
        { title: "Kind", width: "170px", key: (row) => row.kind, cell: (row) => chip(row.kind, row.kind === "problem" ? "uncertain" : "neutral") },
        { ...placeColumn, width: "36%" },
        { title: "Why", key: (row) => row.message, cell: (row) => prose(row.message) },
      ],
    }),
    table({
      noun: "project",
      rows: data.projects,
      text: (row) => [row.name],
      columns: [
        { title: "Project", key: (row) => row.name, cell: (row) => (row.tsconfig ? place(row.tsconfig) : box("span.place", row.name)) },
        { title: "strictFunctionTypes", width: "170px", key: (row) => (row.strict_function_types ? "on" : "off") },
        { title: "Readiness", width: "104px", key: (row) => row.readiness ?? "", cell: (row) => row.readiness && chip(row.readiness) },
        { title: "Standard library", width: "170px", key: library },
        { title: "Confirmation", key: confirmation },
      ],
    }),
  ];
}

const sections = new Map([
  ["overview", { title: "Overview", build: overview }],
  ["packages", { title: "Packages", build: packageSection, size: packages.length }],
  ["causes", { title: "Causes", build: causeSection, size: causes.length }],
  ["findings", { title: "Findings", build: findingSection, size: findings.length }],
  ["variance", { title: "Variance", build: varianceSection, size: data.variance.length }],
  ["coverage", { title: "Coverage", build: coverageSection }],
]);

function route() {
  const [wanted, query] = location.hash.slice(1).split("?");
  const name = sections.has(wanted) ? wanted : "overview";
  const current = sections.get(name);
  current.node ??= document.querySelector("main").appendChild(element("section", { "data-name": name, "aria-label": current.title }, current.build()));
  for (const section of sections.values()) {
    if (section.node) section.node.hidden = section !== current;
    section.tab.ariaCurrent = section === current ? "page" : null;
  }
  current.node.querySelectorAll(".listing").forEach((listing, index) => listing.applyQuery(new URLSearchParams(index ? "" : query)));
  scrollTo(0, 0);
}

function toggleTheme() {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = isDark ? "light" : "dark";
}

/** @param {KeyboardEvent} event */
function shortcut(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target.matches("input, select")) {
    if (event.key === "Escape") event.target.blur();
    return;
  }
  const name = [...sections.keys()][Number(event.key) - 1];
  if (name) location.hash = name;
  else if (event.key === "t") toggleTheme();
  else if (event.key === "/") document.querySelector("section:not([hidden]) input")?.focus();
  else return;
  event.preventDefault();
}

for (const [name, section] of sections) {
  section.tab = link([section.title, section.size !== undefined && box("small", number(section.size))], name);
  document.querySelector("nav").append(section.tab);
}
document.querySelector("footer").append(`bivar ${data.version} · `, prose("`1`–`6` sections · `/` search · `↑` `↓` rows · `Enter` details · `t` theme"));
document.getElementById("repository").append([data.name, data.folder].filter(Boolean).join(" › "));
document.getElementById("theme").addEventListener("click", toggleTheme);
addEventListener("hashchange", route);
addEventListener("keydown", shortcut);
route();
