// Holds a bivar report against the compiler's answers.

/** @import { Comparison, Finding, FindingsMatch, Mode, Place, ProjectMatch, Report, Totals, TrueFinding, Truth, VarianceMatch, VarianceRow } from "./types.d.ts" */

export const RULES = ["function-bivariance", "method-bivariance"];
/** @type {Mode[]} */
export const MODES = ["loose", "strict", "methods"];

// Errors that say "this type does not fit that one". Any other error that a mode adds is a
// knock-on of changed inference: finding it is no false alarm, and it has its own recall figure.
const RELATION_ERRORS = new Set([
  1360, 2322, 2344, 2345, 2352, 2375, 2379, 2394, 2411, 2412, 2413, 2415, 2416, 2417, 2419,
  2420, 2430, 2636, 2677, 2684, 2719, 2720, 2739, 2740, 2741, 2769, 2786,
]);

// Errors that say a module, its declarations or one of its exports was not found.
const IMPORT_ERRORS = new Set([2305, 2307, 2614, 2724, 2792, 7016]);

/** @type {(finding: TrueFinding) => boolean} */
export const isKnockOn = (finding) => !RELATION_ERRORS.has(finding.code);

/**
 * Pairs findings one to one: on the compiler's own line first, then within its statement.
 * @param {TrueFinding[]} expected
 * @param {Report["findings"]} reported
 * @returns {FindingsMatch}
 */
function matchFindings(expected, reported) {
  const spare = new Set(reported);
  /** @type {(truth: TrueFinding, lines: [number, number]) => boolean} */
  const take = (truth, [first, last]) => {
    for (const finding of spare) {
      if (finding.file === truth.file && finding.line >= first && finding.line <= last) return spare.delete(finding);
    }
    return false;
  };
  const coded = new Set(reported.map(({ file, line, code }) => `${file}:${line}:${code}`));
  const withCode = expected.filter(({ file, line, code }) => coded.has(`${file}:${line}:${code}`)).length;
  const offLine = expected.filter((truth) => !take(truth, [truth.line, truth.line]));
  const missed = offLine.filter((truth) => !take(truth, truth.site));
  return { expected, missed, spurious: [...spare], onLine: expected.length - offLine.length, withCode };
}

/**
 * @param {VarianceRow[]} expected
 * @param {VarianceRow[]} reported
 * @param {Mode} mode
 * @returns {VarianceMatch}
 */
function matchVariance(expected, reported, mode) {
  /** @type {(row: VarianceRow) => string} */
  const key = (row) => [row.file, row.line, row.declaration, row.parameter].join(":");
  const rows = new Map(reported.map((row) => [key(row), row]));
  const judged = expected.filter((truth) => truth[mode]);
  const wrong = judged
    .map((truth) => ({ place: key(truth), expected: truth[mode], got: rows.get(key(truth))?.[mode] ?? "no row" }))
    .filter(({ expected, got }) => expected !== got);
  return { judged: judged.length, wrong };
}

/**
 * @param {Truth} truth
 * @param {Report} report
 * @returns {ProjectMatch[]}
 */
function matchProjects(truth, report) {
  const errors = truth.findings.filter(({ rule }) => rule === "function-bivariance");
  return (report.projects ?? []).flatMap(({ tsconfig, readiness }) => {
    if (!tsconfig || readiness === "strict" || truth.projects?.includes(tsconfig) === false) return [];
    const folder = tsconfig.slice(0, tsconfig.lastIndexOf("/") + 1);
    const breaks = errors.some(({ file, projects }) => projects?.includes(tsconfig) ?? file.startsWith(folder));
    const resolves = !truth.standing.some(({ file, code }) => IMPORT_ERRORS.has(code) && file.startsWith(folder));
    return [{ tsconfig, readiness, breaks, resolves }];
  });
}

/**
 * The errors in files that bivar does not audit, such as a dependency's sources, which it lists with their projects.
 * @param {Truth} truth
 * @param {Report} report
 * @returns {Report["findings"]}
 */
function errorsOutside(truth, report) {
  const judged = (report.projects ?? []).filter(({ tsconfig }) => truth.projects?.includes(tsconfig ?? ""));
  const errors = new Map(judged.flatMap(({ errors = [] }) => errors.map((error) => [JSON.stringify(error), error])));
  return [...errors.values()].map((error) => ({ ...error, rule: "function-bivariance" }));
}

/**
 * @param {Truth} truth
 * @param {Report} report
 * @returns {Comparison}
 */
export function compare(truth, report) {
  /** @type {<T extends Finding>(findings: T[], rule: string) => T[]} */
  const ofRule = (findings, rule) => findings.filter((finding) => finding.rule === rule && truth.rules?.includes(rule) !== false);
  const standing = new Set(truth.standing.map(({ file, line }) => `${file}:${line}`));
  const files = truth.files && new Set([...truth.files, ...truth.findings.map(({ file }) => file)]);
  /** @type {(place: Place) => boolean} */
  const isJudged = ({ file, project }) => !files || files.has(file) || !!truth.projects?.includes(project ?? "");
  const reported = [...report.findings.filter(isJudged), ...errorsOutside(truth, report)];
  const findings = Object.fromEntries(RULES.map((rule) => [rule, matchFindings(ofRule(truth.findings, rule), ofRule(reported, rule))]));
  const warnings = [...(report.undecided ?? []), ...ofRule(reported, "function-bivariance")];
  /** @type {(missed: TrueFinding) => boolean} */
  const isNoticed = ({ file, site: [first, last] }) => warnings.some((one) => one.file === file && one.line >= first && one.line <= last);
  const listed = (report.standing ?? []).filter(isJudged);
  return {
    projects: matchProjects(truth, report),
    standing: { listed: listed.length, unconfirmed: listed.filter(({ file, line }) => !standing.has(`${file}:${line}`)) },
    unnoticed: findings["function-bivariance"].missed.filter((missed) => !isNoticed(missed)),
    sites: { all: report.summary?.sites ?? 0, undecided: report.undecided?.length ?? 0 },
    findings,
    variance: Object.fromEntries(MODES.map((mode) => [mode, matchVariance(truth.variance, report.variance, mode)])),
  };
}

/**
 * Sums comparisons into named [right, out of] pairs.
 * @param {Comparison[]} comparisons
 * @returns {Totals}
 */
export function tally(comparisons) {
  /** @type {Totals} */
  const totals = {};
  /** @type {(name: string, right: number, outOf: number) => void} */
  const add = (name, right, outOf) => {
    totals[name] ??= [0, 0];
    totals[name][0] += right;
    totals[name][1] += outOf;
  };
  for (const comparison of comparisons) {
    for (const rule of RULES) {
      const { expected, missed, spurious, onLine, withCode } = comparison.findings[rule];
      const tier = rule.split("-")[0];
      const found = expected.length - missed.length;
      /** @type {(name: string, keep: (truth: TrueFinding) => boolean) => void} */
      const recall = (name, keep) => {
        const total = expected.filter(keep).length;
        add(name, total - missed.filter(keep).length, total);
      };
      recall(`${tier}-recall`, (truth) => !isKnockOn(truth));
      add(`${tier}-precision`, found, found + spurious.length);
      recall(`${tier}-knock-on-recall`, isKnockOn);
      add("same-line", onLine, found);
      add("same-code", withCode, found);
    }
    const { projects, standing, sites } = comparison;
    const [broken, whole] = [projects.filter(({ breaks }) => breaks), projects.filter(({ breaks, resolves }) => !breaks && resolves)];
    const added = comparison.findings["function-bivariance"].expected.length;
    add("noticed", added - comparison.unnoticed.length, added);
    add("broken-not-ready", broken.filter(({ readiness }) => readiness !== "ready").length, broken.length);
    add("unbroken-ready", whole.filter(({ readiness }) => readiness === "ready").length, whole.length);
    add("standing-precision", standing.listed - standing.unconfirmed.length, standing.listed);
    add("decided", sites.all - sites.undecided, sites.all);
    for (const mode of MODES) {
      const { judged, wrong } = comparison.variance[mode];
      add(`variance-${mode}`, judged - wrong.length, judged);
    }
  }
  return totals;
}

/**
 * Every disagreement of one comparison, a line each.
 * @param {Comparison} comparison
 * @returns {Generator<string>}
 */
export function* disagreements(comparison) {
  for (const rule of RULES) {
    for (const missed of comparison.findings[rule].missed) {
      const { file, line, code, message } = missed;
      yield `${comparison.unnoticed.includes(missed) ? "unnoticed" : "missed"} ${rule} ${file}:${line} TS${code} ${message.split("\n")[0].slice(0, 160)}`;
    }
    for (const { file, line } of comparison.findings[rule].spurious) yield `spurious ${rule} ${file}:${line}`;
  }
  for (const { tsconfig, readiness, breaks, resolves } of comparison.projects) {
    if (breaks ? readiness === "ready" : resolves && readiness !== "ready") yield `readiness ${tsconfig} is ${readiness}, and the flag ${breaks ? "breaks" : "does not break"} it`;
  }
  for (const { file, line } of comparison.standing.unconfirmed) yield `standing ${file}:${line} is no error`;
  for (const mode of MODES) {
    for (const { place, expected, got } of comparison.variance[mode].wrong) yield `variance ${mode} ${place} is ${expected}, got ${got}`;
  }
}
