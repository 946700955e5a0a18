// The report as the sections read it, and the parts that several of them show.

const { box, checkout, chip, link, place, prose, snippet } = globalThis.widgets;

const FUNCTION = "function-bivariance";
const METHOD = "method-bivariance";
const SUPERTYPE = "non-covariant-supertype";
const RULE_NAMES = { [FUNCTION]: "function", [METHOD]: "method", [SUPERTYPE]: "supertype" };

const data = JSON.parse(document.getElementById("data").textContent);
Object.assign(checkout, { folder: data.folder, sourceUrl: data.sourceUrl, lines: new Map(Object.entries(data.lines)) });

/** @typedef {{file: string, line: number, excerpt?: string}} Place */

// The long lists arrive as indexes into a table of strings, in the order in which html.rs writes them.
/** @type {(indexes: number[]) => string[]} */
const strings = (indexes) => indexes.map((index) => data.strings[index]);

/** @param {[number[], number] | null} packed */
function parameter(packed) {
  if (!packed) return null;
  const [name, type, file, excerpt] = strings(packed[0]);
  return { name, type, file, excerpt, line: packed[1] };
}

/** An edit, or a place that needs the narrow type. @param {[number[], number]} packed */
function remark([texts, line]) {
  const [message, file, excerpt] = strings(texts);
  return { message, file, line, excerpt };
}

const findings = data.findings.map(([texts, line, column, code, isNew, owners, path, narrow, wide, needs, hasFlag]) => {
  const [rule, file, pack, cause, message, nextStep, excerpt, verdict, fingerprint, risk] = strings(texts);
  const sides = { narrow: parameter(narrow), wide: parameter(wide), needs: needs.map(remark) };
  return { rule, file, pack, cause, message, nextStep, excerpt, verdict, fingerprint, risk, line, column, code, isNew, hasFlag, owners: strings(owners), path, ...sides };
});
const causes = data.causes.map(([texts, line, owners, edits, editedIn, needs, isFixable, repairs, diff]) => {
  const [id, rule, title, file, nextStep, risk] = strings(texts);
  const places = { edits: edits.map(remark), editedIn: strings(editedIn), needs: needs.map(remark) };
  return { id, rule, title, file, nextStep, risk, line, isFixable, repairs, diff, owners: strings(owners), findings: [], ...places };
});
const causesById = new Map(causes.map((cause) => [cause.id, cause]));
for (const finding of findings) causesById.get(finding.cause).findings.push(finding);

/** @typedef {(typeof findings)[number]} Finding */
/** @typedef {(typeof causes)[number]} Cause */

/** The errors that only some builds have, or that lie in files which were not audited. Each has the builds that give it. */
const otherErrors = [...Map.groupBy(
  data.projects.flatMap((project) => (project.errors ?? []).map((error) => ({ ...error, project: project.name }))),
  ({ file, line, column }) => `${file}:${line}:${column}`,
).values()].map((same) => ({ ...same[0], projects: same.map(({ project }) => project) }));

const errors = findings.filter((finding) => finding.rule === FUNCTION);
const errorsToday = errors.filter((finding) => finding.hasFlag).length;
const isAllStrict = data.packages.every(({ readiness }) => readiness === "strict");
const tiers = {
  [FUNCTION]: isAllStrict || (errorsToday > 0 && errorsToday === errors.length) ? "What the flag rejects today" : "What blocks the flag",
  [METHOD]: "Unsound methods: the flag does not reject these",
  [SUPERTYPE]: "Supertypes: the flag does not reject these",
};

/** @type {(rule: string) => Element} */
const ruleChip = (rule) => chip(RULE_NAMES[rule], rule);
/** @type {(subject: Finding | Cause) => Child} */
const riskChip = ({ risk }) => risk && chip(risk === "unknown" ? "risk unknown" : risk, risk);
/** @type {(title: string, ...text: Child[]) => Element} */
const intro = (title, ...text) => box("div.intro", box("h1", title), box("p", text));
/** @type {(cause: Cause) => Element} */
const causeLink = (cause) => link(prose(cause.title), "causes", { q: cause.id });
/** @type {(subject: Finding | Cause) => Element} */
const advice = (subject) => box("p.advice", box("strong", "Next step. "), prose(subject.nextStep));
/** @type {(subject: Finding | Cause) => Element[]} */
const needs = (subject) => subject.needs.map((need) => snippet(["This ", prose(need.message)], need, "hazard"));

/** @param {Cause} cause */
function fixHint({ id, rule, repairs }) {
  const command = `bivar fix ${rule === METHOD ? `--rule ${METHOD} ` : ""}--cause ${id}`;
  return repairs > 0 && box("p.soft", box("code", command), " prints its repairs as a patch.");
}

/** The edit that was tried, as a diff. @param {Cause} cause */
function suggestion({ diff }) {
  const lines = (text, sign, tone) => text.split("\n").map((line) => box(`pre.focus.${tone}`, box("span", sign), box("span", line)));
  return diff.map(([texts, line]) => {
    const [file, before, after] = strings(texts);
    const title = box("figcaption", box("span.key", "Suggested edit"), place(file, line));
    return box("figure.ready", title, box("div.code", lines(before, "−", "narrow"), lines(after, "+", "ready")));
  });
}

/** The two declarations behind a finding. @param {Finding} finding */
function declarations({ narrow, wide }) {
  return narrow && wide && [
    snippet(["Accepts only ", box("code", narrow.type)], narrow, "narrow"),
    snippet(["May be given ", box("code", wide.type)], wide, "wide"),
  ];
}

/** The code at the cause's own place, and then that of its other edits. @param {Cause} cause */
function placesToEdit(cause) {
  const isHere = (at) => at?.file === cause.file && at.line === cause.line;
  const [first] = cause.findings;
  const here = [...cause.edits, first.narrow, first.wide, first].find(isHere) ?? cause;
  const places = [here, ...cause.edits.filter((edit) => !isHere(edit))];
  const caption = (at) => (places.length > 1 && cause.edits.includes(at) ? prose(at.message) : cause.edits.length ? "Edit here" : "Start here");
  return places.map((at) => snippet(caption(at), at, "narrow"));
}

globalThis.model = {
  FUNCTION, METHOD, SUPERTYPE, RULE_NAMES, data, strings, findings, causes, causesById, otherErrors, errorsToday, tiers,
  advice, causeLink, declarations, fixHint, intro, needs, placesToEdit, riskChip, ruleChip, suggestion,
};
