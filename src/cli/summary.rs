//! The short summary that `audit` and `merge` print. The reports have the rest.

use std::path::Path;

use super::terminal::{self, Style};
use crate::report::history::Run;
use crate::report::risk::{Culprit, Need, WorkList};
use crate::report::{Cause, ConfirmationStatus, Document, Finder, LibrarySource, Readiness, Risk, Rule};
use crate::text::{count, number, some_of};

const CAUSES_SHOWN: usize = 5;
const PACKAGES_SHOWN: usize = 8;
const NEW_FINDINGS_SHOWN: usize = 10;
const OWNERS_SHOWN: usize = 2;
const EXAMPLES_SHOWN: usize = 3;

/// What became of the report.
pub struct Ending<'a> {
    pub folder: &'a Path,
    pub files: &'a [&'static str],
    pub failures: &'a [String],
    /// Why the findings are no answer.
    pub shortfall: Option<&'a str>,
}

pub fn render(report: &Document, trend: &[Run], ending: &Ending<'_>) -> String {
    let work = WorkList::of(report);
    let sections = [
        (None, Vec::from_iter(ending.shortfall.map(|message| Style::Yellow.paint(message)))),
        (None, vec![heading(report)]),
        (None, totals(report, trend)),
        (Some("Largest causes, hazards first"), causes(&work.causes)),
        (Some("Methods at fault, hazards first"), culprits(&work.culprits)),
        (Some("Packages"), packages(report)),
        (Some("Other errors that the flag brings"), other_errors(report)),
        (Some("Against the baseline"), baseline(report)),
        (Some("The compiler's view"), confirmation(report)),
        (Some("Coverage"), coverage(report)),
        (Some("Unused bivar-ignore comments"), unused_ignores(report)),
        (None, verdict(ending)),
    ];
    let section = |(title, lines): &(Option<&str>, Vec<String>)| {
        title.map(|title| Style::Bold.paint(title) + "\n").unwrap_or_default() + &lines.join("\n") + "\n"
    };
    sections.iter().filter(|(_, lines)| !lines.is_empty()).map(section).collect::<Vec<_>>().join("\n")
}

fn plain(text: String) -> String {
    Style::Plain.paint(&text)
}

/// The lines of the first few items, and how many more there are.
fn first<T>(items: &[T], limit: usize, indent: usize, lines: impl Fn(&T) -> String) -> Vec<String> {
    let more = (items.len() > limit)
        .then(|| Style::Dim.paint(&format!("{:indent$}and {} more", "", number(items.len() - limit))));
    items.iter().take(limit).map(lines).chain(more).collect()
}

fn rule_style(rule: Rule) -> Style {
    match rule {
        Rule::FunctionBivariance => Style::Red,
        Rule::MethodBivariance => Style::Yellow,
        Rule::NonCovariantSupertype => Style::Cyan,
    }
}

fn heading(report: &Document) -> String {
    let summary = &report.summary;
    let shard = report.scope.shard.as_ref().map(|shard| format!(" (shard {}/{})", shard.index, shard.count));
    Style::Bold.paint(&format!(
        "Audited {}, {} and {} in {}{}",
        count(summary.coverage.files, "file"),
        count(summary.coverage.lines, "line"),
        count(summary.type_parameters, "type parameter"),
        count(report.packages.len(), "package"),
        shard.unwrap_or_default()
    ))
}

fn totals(report: &Document, trend: &[Run]) -> Vec<String> {
    let line = |rule: Rule| {
        let now = report.summary.findings.of(rule);
        let note = match trend.iter().rev().nth(1) {
            Some(run) => format!("{:+} since {}", now as i128 - run.summary.findings.of(rule) as i128, run.date),
            None => rule.description().to_owned(),
        };
        let style = if now == 0 { Style::Plain } else { rule_style(rule) };
        format!("{}  {rule:23}  {}", style.paint(&format!("{:>7}", number(now))), Style::Dim.paint(&note))
    };
    Rule::ALL.map(line).into()
}

/// Only the first cause says what to do, so that the summary gives one next step. `causes.csv` has the others'.
fn causes(causes: &[&Cause]) -> Vec<String> {
    first(causes, CAUSES_SHOWN, 9, |cause| {
        let place = format!("{}:{}:{}  {}", cause.file, cause.line, cause.column, cause.rule);
        let step = (cause.id == causes[0].id).then_some(&*cause.next_step);
        let risk = (cause.risk, cause.needs.first());
        entry((cause.findings, cause.rule), &cause.title, (&place, &cause.owners), risk, step)
    })
}

fn culprits(culprits: &[Culprit<'_>]) -> Vec<String> {
    first(culprits, CAUSES_SHOWN, 9, |Culprit { declaration: at, findings }| {
        let place = format!("{}:{}:{}", at.file, at.line, at.column);
        let step = std::ptr::eq(*at, culprits[0].declaration).then(|| at.advice());
        let size = (findings.len(), Rule::MethodBivariance);
        entry(size, &at.headline(), (&place, &at.owners), (Some(at.risk), at.need.as_ref()), step.as_deref())
    })
}

/// A headline, its place, and where there is one the line that would crash.
fn entry(
    (size, rule): (usize, Rule),
    headline: &str,
    (place, owners): (&str, &[String]),
    risk: (Option<Risk>, Option<&Need>),
    step: Option<&str>,
) -> String {
    let size = rule_style(rule).paint(&format!("{:>7}", number(size)));
    let place = format!("{place}  {}", some_of(owners, OWNERS_SHOWN));
    let mut lines = vec![format!("{size}  {}", Style::Plain.paint(headline)), Style::Dim.paint(place.trim_end())];
    lines.extend(match risk {
        (Some(Risk::Hazard), Some(need)) => Some(format!("{} {}", Style::Red.paint("hazard:"), plain(need.located()))),
        (Some(Risk::Harmless), _) => Some(format!("{} nothing needs the narrow type", Style::Green.paint("harmless:"))),
        _ => None,
    });
    lines.extend(step.into_iter().flat_map(|step| terminal::wrap(step, 9)));
    lines.join(&format!("\n{:9}", ""))
}

fn packages(report: &Document) -> Vec<String> {
    // A shard may hold only some of a package's projects.
    if report.scope.shard.is_some() {
        return Vec::new();
    }
    let all = report.summary.packages;
    if all.strict == report.packages.len() && all.strict > PACKAGES_SHOWN && report.summary.findings.function == 0 {
        return vec![format!("  All {} have the flag on.", number(all.strict))];
    }
    let width =
        report.packages.iter().take(PACKAGES_SHOWN).map(|package| package.name.chars().count()).max().unwrap_or(0);
    let mut lines = first(&report.packages, PACKAGES_SHOWN, 2, |package| {
        let style = match package.readiness {
            Readiness::Ready => Style::Green,
            Readiness::Uncertain => Style::Yellow,
            Readiness::Blocked => Style::Red,
            Readiness::Strict => Style::Cyan,
        };
        let rest = plain(format!("{:width$}  {}", package.name, package.next_step));
        format!("  {}  {rest}", style.paint(&format!("{:9}", package.readiness)))
    });
    if report.packages.len() > PACKAGES_SHOWN {
        lines.push(format!(
            "  In all: {} ready, {} uncertain, {} blocked, {} strict.",
            all.ready, all.uncertain, all.blocked, all.strict
        ));
    }
    lines
}

fn other_errors(report: &Document) -> Vec<String> {
    let mut errors: Vec<_> =
        report.projects.iter().flat_map(|one| one.errors.iter().map(move |error| (error, &one.name))).collect();
    errors.sort();
    errors.dedup_by_key(|(error, _)| (&error.file, error.line, error.column));
    first(&errors, EXAMPLES_SHOWN, 2, |(error, project)| {
        let place = Style::Red.paint(&format!("{}:{}:{}", error.file, error.line, error.column));
        format!("  {place}  {}", plain(format!("under {project}: {}", error.message)))
    })
}

fn baseline(report: &Document) -> Vec<String> {
    let Some(baseline) = &report.baseline else { return Vec::new() };
    let mut new: Vec<_> = report.findings.iter().filter(|finding| finding.new == Some(true)).collect();
    new.sort_by_key(|finding| (finding.rule, finding.rank()));
    let mut lines = vec![format!("  {} new, {} fixed.", number(baseline.new), number(baseline.fixed.len()))];
    if !baseline.moved.is_empty() {
        lines[0] += &format!(" Followed {} into moved files.", count(baseline.moved.len(), "finding"));
    }
    if baseline.adopted > 0 {
        let (kinds, findings) = (baseline.unread.join(", ."), count(baseline.adopted, "finding"));
        lines
            .push(plain(format!("  The baseline is from before bivar read .{kinds} files, so it excuses {findings}.")));
        lines.push("  Store this run's report.json in its place, or new ones in such files will pass too.".to_owned());
    }
    lines.extend(first(&new, NEW_FINDINGS_SHOWN, 2, |finding| {
        let place = rule_style(finding.rule).paint(&format!("{}:{}:{}", finding.file, finding.line, finding.column));
        format!("  {place}  {}", Style::Plain.paint(&finding.message))
    }));
    lines.extend(first(&baseline.lost, NEW_FINDINGS_SHOWN, 2, |loss| {
        let place = Style::Yellow.paint(&format!("{}:{}:{}", loss.file, loss.line, loss.column));
        format!("  {place}  {}", Style::Plain.paint(&loss.message))
    }));
    lines
}

fn confirmation(report: &Document) -> Vec<String> {
    let runs: Vec<_> =
        report.projects.iter().filter_map(|project| Some((project, project.confirmation.as_ref()?))).collect();
    let finished = runs.iter().filter(|(_, run)| run.status != ConfirmationStatus::Failed);
    let versions: std::collections::BTreeSet<&String> = finished.flat_map(|(_, run)| &run.typescript).collect();
    if versions.is_empty() {
        return Vec::new();
    }
    let tally = |finder, confirmed| {
        report
            .findings
            .iter()
            .filter(|finding| finding.found_by == finder && finding.confirmed == Some(confirmed))
            .count()
    };
    let elsewhere = runs.iter().flat_map(|(project, _)| &project.errors).filter(|one| one.found_by == Finder::Compiler);
    let elsewhere: std::collections::BTreeSet<_> = elsewhere.collect();
    let mut lines = vec![plain(format!(
        "  TypeScript {} confirmed {}, refuted {}, and added {} that bivar missed.",
        some_of(&Vec::from_iter(versions), EXAMPLES_SHOWN),
        count(tally(Finder::Bivar, true), "finding"),
        number(tally(Finder::Bivar, false)),
        count(tally(Finder::Compiler, true) + elsewhere.len(), "error"),
    ))];
    let open = report.findings.iter().filter(|one| one.rule == Rule::FunctionBivariance && one.confirmed.is_none());
    match open.count() {
        0 => {}
        open => lines.push(format!("  It could not tell for {}.", count(open, "other finding"))),
    }
    let partial: Vec<_> = runs.iter().filter(|(_, run)| run.status == ConfirmationStatus::Partial).collect();
    lines.extend(first(&partial, EXAMPLES_SHOWN, 2, |(project, run)| {
        plain(format!("  {}: {}", project.name, run.message.as_deref().unwrap_or_default()))
    }));
    lines
}

/// How far the findings can be trusted.
fn coverage(report: &Document) -> Vec<String> {
    let summary = &report.summary;
    let mut lines =
        vec![format!("  {} of {} undecided.", number(summary.undecided), count(summary.coverage.sites, "site"))];
    if summary.coverage.standing_errors > 0 {
        lines[0] += &format!(" {} rejected whatever the flag.", number(summary.coverage.standing_errors));
    }
    if !report.scope.with.is_empty() {
        lines.push(plain(format!("  Judged with {}.", report.scope.with.join(", "))));
    }
    if summary.silenced > 0 {
        lines[0] += &format!(" {} silenced.", count(summary.silenced, "finding"));
    }
    lines.extend(
        summary.coverage.debt().map(|debt| format!("  {debt} keep bivariance where the flag would reject it.")),
    );
    if !report.problems.is_empty() {
        lines.push(format!("  {}:", Style::Yellow.paint(&count(summary.problems, "problem"))));
        lines.extend(first(&report.problems, EXAMPLES_SHOWN, 4, |problem| {
            let line = problem.line.map(|line| format!(":{line}")).unwrap_or_default();
            plain(format!("    {}{line}: {}", problem.file, problem.message))
        }));
    }
    if !report.unresolved_imports.is_empty() {
        lines.push(format!("  {}:", Style::Yellow.paint("Unresolved imports")));
        lines.extend(first(&report.unresolved_imports, EXAMPLES_SHOWN, 4, |import| {
            let module = if import.module == "." { "relative paths" } else { &import.module };
            plain(format!("    {module} ({}): {}", number(import.imports), import.hint))
        }));
    }
    if !report.not_audited.is_empty() {
        let kinds: Vec<String> =
            report.not_audited.iter().map(|kind| format!("{} {}", number(kind.files), kind.kind)).collect();
        lines.push(plain(format!("  Files not audited: {}.", kinds.join(", "))));
    }
    let built_in = report.projects.iter().filter(|project| project.library.source == LibrarySource::BuiltIn).count();
    if built_in > 0 {
        lines.push(format!(
            "  No TypeScript was found for {}, so bivar used its core library, which has no DOM. Install one, or give --lib-dir.",
            count(built_in, "project")
        ));
    }
    lines
}

fn unused_ignores(report: &Document) -> Vec<String> {
    // Another shard may have the findings that a waiver on a method silences.
    let unused = report.unused_ignores.iter().filter(|ignore| !ignore.on_declaration || report.scope.shard.is_none());
    first(&Vec::from_iter(unused), EXAMPLES_SHOWN, 2, |ignore| {
        plain(format!("  {}:{}: {}", ignore.file, ignore.line, ignore.message))
    })
}

fn verdict(ending: &Ending<'_>) -> Vec<String> {
    let written = plain(format!("Wrote {} to {}", ending.files.join(", "), ending.folder.display()));
    let failed = format!("Failed: {} at or above --fail-on.", ending.failures.join(", "));
    let written = (!ending.files.is_empty()).then_some(written);
    written.into_iter().chain((!ending.failures.is_empty()).then(|| Style::Red.paint(&failed))).collect()
}
