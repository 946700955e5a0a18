// The report's sections. Each is built when it is first shown.

const { box, chip, count, element, link, number, place, prose, snippet, table } = globalThis.widgets;
const { FUNCTION, METHOD, data, strings, findings, causes, causesById, otherErrors, tiers, overview } = globalThis.model;
const { advice, causeLink, declarations, fixHint, intro, needs, placesToEdit, riskChip, ruleChip, suggestion } = globalThis.model;
const { summary, packages } = data;

const CAUSE_SITES = 5;
const MODES = ["loose", "strict", "methods", "sound"];
const RISKS = ["hazard", "unknown", "harmless", ""];
const VARIANCES = {
  covariant: "A `Box<Dog>` may be used as a `Box<Animal>`.",
  contravariant: "A `Box<Animal>` may be used as a `Box<Dog>`.",
  invariant: "Neither may be used as the other.",
  bivariant: "Either may be used as the other.",
  independent: "The parameter is not used.",
  unknown: "An unresolved type or a limit hides the answer.",
};
const RELIABILITIES = {
  unreliable: "Where the type arguments do not fit, the compiler goes on to compare the members.",
  unmeasurable: "Unless the type arguments are the same, the compiler compares the members.",
};

/** Whether one of `places` is the one that a search names, by its whole path or its end. @type {(places: (Place | null)[], file: string, line: number) => boolean} */
const hasPlace = (places, file, line) => places.some((at) => at?.line === line && `/${at.file.toLowerCase()}`.endsWith(`/${file.replace(/^\.?\//, "")}`));
/** @type {(row: Place, file: string, line: number) => boolean} */
const isAt = (row, file, line) => hasPlace([row], file, line);
/** @type {(finding: Finding) => (Place | null)[]} */
const placesOf = (finding) => [finding, finding.narrow, finding.wide, ...finding.needs];
const placeColumn = {
  title: "Where",
  width: "27%",
  key: (row) => `${row.file} ${String(row.line ?? 0).padStart(8, "0")}`,
  cell: (row) => place(row.file, row.line),
};

function packageSection() {
  const tally = (rule) => ({
    title: rule === FUNCTION ? "Function" : "Method",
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
      isAt: (row, file, line) => findings.some((finding) => finding.pack === row.name && isAt(finding, file, line)),
      columns: [
        { title: "#", width: "52px", key: (row) => row.order ?? (summary.packages.strict === packages.length ? "" : Infinity), cell: (row) => row.order && number(row.order) },
        { title: "Package", width: "22%", key: (row) => row.name, cell: (row) => [box("strong", row.name), box("p.soft", row.owners.join(" "))] },
        { title: "Readiness", width: "104px", key: (row) => row.readiness, cell: (row) => chip(row.readiness) },
        tally(FUNCTION),
        tally(METHOD),
        { title: "Undecided", width: "108px", numeric: true, key: (row) => row.undecided },
        { title: "Next step", key: (row) => row.next_step, cell: (row) => prose(row.next_step) },
      ],
      detail: (row) => [
        box("p.soft", `${count(row.files, "file")} and ${count(row.lines, "line")} under `, box("span.place", row.projects.join(", "))),
        row.blocked_by.slice(0, CAUSE_SITES).map((id) => box("p", causeLink(causesById.get(id)))),
        row.blocked_by.length > CAUSE_SITES && link(`All ${number(row.blocked_by.length)} causes in the way`, "causes", { package: row.name, rule: FUNCTION }),
      ],
    }),
  ];
}

function causeSection() {
  // Under a package filter a cause counts that package's findings. It is listed too if it is only edited there.
  const within = (cause, chosen) => (chosen.package ? cause.findings.filter((finding) => finding.pack === chosen.package) : cause.findings);
  const findingsLink = (text, cause, chosen) =>
    link(text, "findings", { q: cause.id, ...(chosen.package && within(cause, chosen).length > 0 && { package: chosen.package }) });
  const size = (cause, chosen) => [
    findingsLink(box("strong", number(within(cause, chosen).length)), cause, chosen),
    within(cause, chosen).length < cause.findings.length && box("p.soft", `of ${number(cause.findings.length)}`),
  ];
  const rules = Object.keys(tiers);
  const arrange = (rows, chosen) => (!chosen.package ? rows : rows.toSorted((a, b) =>
    rules.indexOf(a.rule) - rules.indexOf(b.rule) || RISKS.indexOf(a.risk) - RISKS.indexOf(b.risk) || within(b, chosen).length - within(a, chosen).length));
  return [
    intro("Causes", "Findings that the same edits clear. Hazards come first: there, some code relies on the narrow type."),
    table({
      noun: "cause",
      rows: causes,
      arrange,
      group: (row) => tiers[row.rule],
      filters: {
        rule: (row) => row.rule,
        risk: (row) => row.risk,
        package: (row) => [...row.findings.map((finding) => finding.pack), ...row.editedIn],
        owner: (row) => row.owners,
        repair: (row) => (row.isFixable === null ? "" : row.isFixable ? "by bivar fix" : "by hand"),
      },
      text: (row) => [row.id, row.title, row.file, row.owners],
      isAt: (row, file, line) => hasPlace([row, ...row.edits, ...row.findings.flatMap(placesOf)], file, line),
      columns: [
        { title: "Findings", width: "92px", numeric: true, key: (row, chosen) => within(row, chosen).length, cell: size },
        { title: "Kind", width: "120px", key: (row) => `${row.rule} ${RISKS.indexOf(row.risk)}`, cell: (row) => box("div.lines", ruleChip(row.rule), riskChip(row), row.isFixable && chip("fixable", "ready")) },
        { title: "Cause", key: (row) => row.title, cell: (row) => prose(row.title) },
        placeColumn,
        { title: "Owners", width: "13%", key: (row) => row.owners.join(" ") },
      ],
      detail: (row, chosen) => {
        const sites = within(row, chosen).length ? within(row, chosen) : row.findings;
        return [
          advice(row),
          placesToEdit(row),
          suggestion(row),
          needs(row),
          fixHint(row),
          sites.slice(0, CAUSE_SITES).map((finding) => snippet("Finding", finding, "neutral")),
          sites.length > CAUSE_SITES && findingsLink(`All ${number(sites.length)} findings`, row, chosen),
        ];
      },
    }),
  ];
}

function findingSection() {
  const byRisk = (rule) => findings.filter((finding) => finding.rule === rule).sort((a, b) => RISKS.indexOf(a.risk) - RISKS.indexOf(b.risk));
  return [
    intro("Findings", "Each stands where the compiler would put its error."),
    table({
      noun: "finding",
      rows: Object.keys(tiers).flatMap(byRisk),
      group: (row) => tiers[row.rule],
      filters: { rule: (row) => row.rule, risk: (row) => row.risk, package: (row) => row.pack, owner: (row) => row.owners, status: (row) => [row.isNew ? "new" : "", row.verdict] },
      text: (row) => [row.file, row.message, row.pack, row.cause, row.fingerprint, row.excerpt, row.code && `TS${row.code}`],
      isAt: (row, file, line) => hasPlace(placesOf(row), file, line),
      columns: [
        { title: "Kind", width: "124px", key: (row) => `${row.rule} ${RISKS.indexOf(row.risk)}`, cell: (row) => box("div.lines", ruleChip(row.rule), riskChip(row), row.isNew && chip("new"), row.verdict && chip(row.verdict, "neutral")) },
        placeColumn,
        { title: "Message", key: (row) => row.message, cell: (row) => prose(row.message) },
        { title: "Package", width: "14%", key: (row) => row.pack, cell: (row) => [row.pack, box("p.soft", row.owners.join(" "))] },
      ],
      detail: (row) => [
        advice(row),
        snippet(`${row.code ? `TS${row.code}` : "Finding"} at column ${row.column}`, row, "neutral"),
        row.path.length > 0 && box("p.soft", `Path: ${strings(row.path).join(" › ")}`),
        declarations(row),
        needs(row),
        box("p", link(`Its cause has ${count(causesById.get(row.cause).findings.length, "finding")}`, "causes", { q: row.cause }), " · ", link("Link to this finding", "findings", { q: row.fingerprint })),
      ],
    }),
    otherErrors.length > 0 && otherErrorTable(),
  ];
}

function otherErrorTable() {
  return [
    box("div.intro", box("h2", "Other errors"), box("p", "The flag brings these too: under another tsconfig than the file's own, or in files that were not audited.")),
    table({
      noun: "other error",
      prefix: "other-",
      rows: otherErrors,
      filters: { project: (row) => row.projects },
      text: (row) => [row.file, row.message, row.projects],
      isAt,
      columns: [
        placeColumn,
        { title: "Message", key: (row) => row.message, cell: (row) => [row.code && `TS${row.code}: `, prose(row.message)] },
        { title: "Under", width: "24%", key: (row) => row.projects.join(" "), cell: (row) => row.projects.map((name) => box("p.place", name)) },
      ],
    }),
  ];
}

function varianceSection() {
  const rows = data.variance.map(([texts, line, exported]) => {
    const [file, pack, kind, declaration, name, loose, strict, methods, sound, declared, suggestion, reliability, reason, member] = strings(texts);
    const notes = [declared && `declared \`${declared}\``, suggestion && `could be \`${suggestion}\``, reliability !== "reliable" && reliability, reason && `unknown: ${reason}`];
    return { file, line, pack, kind, declaration, name, loose, strict, methods, sound, exported, member, notes: notes.filter(Boolean).join(", ") };
  });
  const term = (name, meaning) => box("div", box("dt", name), box("dd", prose(meaning)));
  const legend = box("dl.card.terms",
    Object.entries(VARIANCES).map(([name, meaning]) => term(chip(name), meaning)),
    Object.entries(RELIABILITIES).map(([name, meaning]) => term(box("strong", name), meaning)));
  return [
    intro("Variance", prose("Each type parameter with the flag off (`loose`), with it on (`strict`), with own methods strict too (`methods`), and with writes counted (`sound`).")),
    legend,
    table({
      noun: "type parameter",
      rows,
      filters: {
        package: (row) => row.pack,
        kind: (row) => row.kind,
        variance: (row) => MODES.map((mode) => `${mode}: ${row[mode]}`),
        trait: (row) => [row.exported ? "exported" : "", row.loose === row.strict ? "" : "changes with the flag"],
      },
      text: (row) => [row.declaration, row.name, row.file, row.member, row.notes],
      isAt,
      columns: [
        { title: "Declaration", key: (row) => row.declaration, cell: (row) => [box("span.soft", row.kind, " "), box("strong", row.declaration), box("p", place(row.file, row.line))] },
        { title: "Parameter", width: "10%", key: (row) => row.name, cell: (row) => box("code", row.name) },
        ...MODES.map((mode) => ({ title: mode, width: "116px", key: (row) => row[mode], cell: (row) => chip(row[mode]) })),
        { title: "Decided by", width: "12%", key: (row) => row.member, cell: (row) => row.member && box("code", row.member) },
        { title: "Notes", width: "12%", key: (row) => row.notes, cell: (row) => row.notes && prose(row.notes) },
      ],
    }),
  ];
}

function coverageSection() {
  // Reports of the first format have a reason and no message.
  const reasons = { unresolved: "a type here comes from an import or a name that does not resolve", limit: "bivar could not judge the types here" };
  const gap = (kind, { file, line, package: pack }, message) => ({ kind, file, line, pack: pack ?? "", message });
  const gaps = [
    data.problems.map((problem) => gap("problem", problem, problem.message)),
    data.unresolvedImports.map((one) => gap("unresolved import", { file: one.example }, `${count(one.imports, "import")} of ${one.module === "." ? "relative paths" : `\`${one.module}\``}: ${one.hint}`)),
    data.projects.flatMap((project) => (project.doubts ?? []).map((doubt) => gap("not judged", { file: project.tsconfig ?? project.name }, doubt))),
    data.standing.map((site) => gap("standing error", site, `TS${site.code}, with the flag off too.`)),
    data.unusedIgnores.map((ignore) => gap("unused ignore", ignore, ignore.message)),
    data.silenced.map((finding) => gap("silenced", finding, `${finding.rule}: ${finding.reason}`)),
    data.undecided.map(([texts, line]) => {
      const [file, pack, reason, message] = strings(texts);
      return gap("undecided", { file, line, package: pack }, message || reasons[reason]);
    }),
    data.problemsOutsideBuilds.map((problem) => gap("in no build", problem, problem.message)),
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
      isAt,
      columns: [
        { title: "Kind", width: "170px", key: (row) => row.kind, cell: (row) => chip(row.kind, row.kind === "problem" ? "uncertain" : "neutral") },
        { ...placeColumn, width: "36%" },
        { title: "Why", key: (row) => row.message, cell: (row) => prose(row.message) },
      ],
    }),
    table({
      noun: "project",
      prefix: "project-",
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
  current.node.querySelectorAll(".listing").forEach((listing) => listing.applyQuery(new URLSearchParams(query)));
  scrollTo(0, 0);
  current.node.querySelector("tr.opens:has(+ tr.detail)")?.scrollIntoView({ block: "nearest" });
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
