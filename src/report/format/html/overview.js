// The first section: the verdict, where to start, and the largest causes.

const { address, box, card, chip, count, element, lineChart, link, meter, number, place, prose } = globalThis.widgets;
const { FUNCTION, METHOD, SUPERTYPE, RULE_NAMES, data, causes, otherErrors, errorsToday, tiers } = globalThis.model;
const { advice, causeLink, fixHint, intro, needs, placesToEdit, riskChip } = globalThis.model;
const { summary, packages, trend } = data;

/** What `fix` leaves in place of a repair, each with its tone. Runs of older releases have no count of them. */
const DEBTS = { waivers: "strict", suppressions: "ready" };

const CAUSES_SHOWN = { [FUNCTION]: 5, [METHOD]: 3 };
const PACKAGES_SHOWN = { blocked: 4, uncertain: 1, ready: 2, strict: 1 };

/** @type {(rule: string) => Cause[]} */
const causesOf = (rule) => causes.filter((cause) => cause.rule === rule);
/** @type {(some: Cause[]) => Cause[]} */
const largestFirst = (some) => some.toSorted((a, b) => b.findings.length - a.findings.length);

function overview() {
  const text = [
    `${count(summary.files, "file")} and ${count(summary.lines, "line")} audited${data.scope.shard ? ` in shard ${data.scope.shard.index}/${data.scope.shard.count}` : ""}. `,
    data.scope.with.length > 0 && ["With ", data.scope.with.map((option) => [box("code", option), " "]), "in every project. "],
    data.baseline && ["Against the baseline: ", link(`${number(data.baseline.new)} new`, "findings", { status: "new" }), `, ${number(data.baseline.fixed)} fixed.`],
  ];
  const [left, right] = [box("div.stack", start(), causeCard(FUNCTION), causeCard(METHOD)), box("div.stack", readiness(), trendCard())];
  return [intro(headline(), text), tiles(), box("div.columns", left, right)];
}

function headline() {
  const remaining = packages.filter((one) => one.readiness !== "strict");
  const { ready, blocked } = summary.packages;
  const errors = summary.findings[FUNCTION];
  if (remaining.length === 0) return `strictFunctionTypes is on${packages.length > 1 ? " in every package" : ""}${errors ? `, and gives ${count(errors, "error")}` : ""}`;
  const isAlone = remaining.length === 1;
  const all = `${number(remaining.length)} ${remaining.length < packages.length ? "remaining " : ""}packages`;
  const subject = isAlone && (/^[./]*$/.test(remaining[0].name) ? "This project" : remaining[0].name);
  if (ready === remaining.length) return `${subject || `All ${all}`} can turn on strictFunctionTypes now`;
  if (ready > 0) return `${number(ready)} of ${all} can turn on strictFunctionTypes now`;
  if (blocked === 0) return `${subject || `The ${all}`} may be ready for strictFunctionTypes, but not everything was judged`;
  return subject ? `${subject} cannot turn on strictFunctionTypes yet` : `None of the ${all} can turn on strictFunctionTypes yet`;
}

function start() {
  const { ready, uncertain } = summary.packages;
  const fixable = causesOf(FUNCTION).reduce((sum, cause) => sum + cause.repairs, 0);
  const [largest] = largestFirst(causesOf(FUNCTION).filter((cause) => !cause.isFixable));
  const hazards = causes.filter((cause) => cause.risk === "hazard").length;
  const steps = [
    ready > 0 && ["Turn the flag on in ", link(count(ready, "ready package"), "packages", { readiness: "ready" }), "."],
    fixable > 0 && [box("code", "bivar fix --write"), ` repairs ${count(fixable, "error")}.`],
    largest && ["Clear ", link(`the largest cause${fixable ? " that is left" : ""}`, "causes", { q: largest.id }), `, which is behind ${count(largest.findings.length, "error")}.`],
    hazards > 0 && ["Read ", link(count(hazards, "hazard"), "causes", { risk: "hazard" }), ", where code relies on a type that it may not get."],
    uncertain > 0 && [box("code", "bivar audit --confirm"), " asks the compiler about ", link(count(uncertain, "uncertain package"), "packages", { readiness: "uncertain" }), "."],
  ].filter(Boolean);
  return steps.length > 0 && box("div.first", card("Where to start", null, box("ol.steps", steps.map((step) => box("li", step)))));
}

function errorNote() {
  const later = summary.findings[FUNCTION] - errorsToday;
  if (errorsToday === 0) return summary.packages.strict === packages.length ? "Errors that the flag gives" : "Errors once the flag is on";
  return later === 0 ? "Errors today, where the flag is on" : `${number(later)} once the flag is on, ${number(errorsToday)} today`;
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
    ruleTile(FUNCTION, "Function findings", errorNote() + (otherErrors.length ? `, and ${count(otherErrors.length, "other error")}` : "")),
    ruleTile(METHOD, "Method findings", "Unsound even with the flag on"),
    ruleTile(SUPERTYPE, "Supertype findings", "Upcasts that can go wrong"),
    tile("Undecided sites", "neutral", "#coverage", (totals) => totals.undecided, `Of ${count(summary.sites, "site")}, with ${count(summary.problems, "problem")}`),
    summary.waivers + summary.suppressions > 0 &&
      tile("Waived or suppressed", "neutral", "#coverage", (totals) => (totals.waivers ?? 0) + (totals.suppressions ?? 0), `${count(summary.waivers, "waiver")} and ${count(summary.suppressions, "suppression")}`));
}

/** The flag's causes go by size, since all must be cleared. Of the others, hazards come first. @param {string} rule */
function causeCard(rule) {
  const all = rule === FUNCTION ? largestFirst(causesOf(rule)) : causesOf(rule);
  if (all.length === 0) return rule === FUNCTION && card(tiers[rule], null, box("p.empty", otherErrors.length ? link(count(otherErrors.length, "error"), "findings") : "No error is known."));
  const top = all.slice(0, CAUSES_SHOWN[rule]);
  const opened = (rule === FUNCTION || causesOf(FUNCTION).length === 0) && top[0];
  const largest = Math.max(...top.map((cause) => cause.findings.length));
  const item = (cause) => {
    const size = cause.findings.length;
    return box("div.item",
      box(`div.size.${rule}`, number(size), meter([[rule, size], ["blank", largest - size]])),
      box("div.lines",
        causeLink(cause),
        box("span.soft", riskChip(cause), " ", place(cause.file, cause.line), " ", cause.owners.join(" ")),
        cause === opened && [placesToEdit(cause)[0], needs(cause)[0], advice(cause), fixHint(cause)]));
  };
  return card(tiers[rule], link(`All ${count(all.length, "cause")}`, "causes", { rule }), top.map(item));
}

function trendCard() {
  if (trend.length < 2) return null;
  const series = [FUNCTION, METHOD]
    .map((rule) => ({ label: RULE_NAMES[rule], tone: rule, values: trend.map((run) => run.summary.findings[rule]) }))
    .concat({ label: "undecided", tone: "neutral", values: trend.map((run) => run.summary.undecided) })
    .concat(Object.entries(DEBTS)
      .map(([label, tone]) => ({ label, tone, values: trend.map((run) => run.summary[label] ?? 0) }))
      .filter(({ values }) => values.some(Boolean)));
  const legend = box("div.legend", series.map(({ label, tone }) => box(`span.key.${tone}`, label)));
  return card("Trend", legend, lineChart(trend.map((run) => run.date), series.toReversed()));
}

/** The most blocked packages, and the largest of each other kind. */
function readiness() {
  const shares = Object.entries(summary.packages);
  const legend = box("div.legend", shares.map(([state, size]) => box(`span.key.${state}`, `${number(size)} ${state}`)));
  const ranked = packages.toSorted((a, b) => b.findings[FUNCTION] - a.findings[FUNCTION] || b.lines - a.lines);
  const top = Object.entries(PACKAGES_SHOWN).flatMap(([state, most]) => ranked.filter((one) => one.readiness === state).slice(0, most));
  const items = top.map(({ readiness, name, next_step }) =>
    box("div.item", chip(readiness), box("div", link(box("strong", name), "packages", { q: name }), box("p.soft", prose(next_step)))));
  return box("div.second", card("Readiness", link(`All ${number(packages.length)}`, "packages"), box("div.shares", meter(shares), legend), items));
}

globalThis.model.overview = overview;
