//! Gathers what the jobs found, and prints it in one of the output formats.
//!
//! In all but `pretty`, standard output is for a program, so remarks and totals go to standard error.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::items;
use crate::Error;
use crate::cli::fail_on::FailOn;
use crate::cli::terminal::{self, Style};
use crate::discover::paths;
use crate::report::{self, Document, Finding, Level, LibrarySource, Problem, Undecided, UnusedIgnore};
use crate::text::{count, number, printable};

/// How many problems are named where they do not fail the run.
const PROBLEMS_SHOWN: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum OutputFormat {
    /// With the code
    Pretty,
    /// One line a finding
    Concise,
    /// Workflow commands, which GitHub Actions shows in a pull request
    Github,
    /// The report's `findings`, `undecided` and `problems`
    Json,
}

impl OutputFormat {
    pub fn shows_advice_for(self, finding: &Finding) -> bool {
        match self {
            OutputFormat::Pretty | OutputFormat::Github => finding.new != Some(false),
            OutputFormat::Concise => false,
            OutputFormat::Json => true,
        }
    }
}

/// Its paths are relative to the current folder.
#[derive(Default)]
pub struct Outcome {
    files: BTreeSet<String>,
    findings: Vec<Finding>,
    undecided: BTreeSet<Undecided>,
    problems: BTreeSet<Problem>,
    unused_ignores: BTreeSet<UnusedIgnore>,
    /// Only under `--fail-on variance`.
    lost: BTreeSet<report::VarianceLoss>,
    silenced: usize,
    lacks_typescript: bool,
    /// What could not be judged fails the run, and so is listed in full.
    lists_gaps: bool,
}

/// One line of output.
struct Remark<'o> {
    file: &'o str,
    start: Option<(u32, u32)>,
    end: Option<(u32, u32)>,
    level: Level,
    kind: &'o str,
    message: Cow<'o, str>,
    help: Option<&'o str>,
}

impl Outcome {
    pub fn add(&mut self, mut report: Document, here: &Path, fail_on: FailOn) {
        report::relocate(&mut report, here);
        self.lists_gaps |= fail_on.counts_gaps();
        self.lost
            .extend(report.baseline.take().filter(|_| fail_on.variance).into_iter().flat_map(|baseline| baseline.lost));
        self.lacks_typescript |= report.projects.iter().any(|project| project.library.source == LibrarySource::BuiltIn);
        // A file and the tsconfig that includes it may both have been named.
        let is_first = |file: &String| !self.files.contains(file);
        self.silenced += report.silenced.iter().filter(|finding| is_first(&finding.file)).count();
        self.findings.extend(report.findings.into_iter().filter(|finding| is_first(&finding.file)));
        self.findings.sort_by(|a, b| a.file.cmp(&b.file));
        self.undecided.extend(report.undecided.into_iter().filter(|site| is_first(&site.file)));
        self.unused_ignores.extend(report.unused_ignores.into_iter().filter(|comment| is_first(&comment.file)));
        self.problems.extend(report.problems);
        self.files.extend(report.files);
    }

    pub fn print(&self, format: OutputFormat, here: &Path) -> Result<(), Error> {
        let shown = || self.findings.iter().filter(|finding| finding.new != Some(false));
        let (failing, notices) = self.unjudged();
        let remarks = || shown().map(Remark::of_finding).chain(failing);
        let text = match format {
            OutputFormat::Pretty => {
                let findings = items::render(shown()).into_iter().map(|item| item + "\n\n");
                let unjudged: String =
                    self.unjudged().0.iter().chain(&notices).map(|remark| remark.wrapped()).collect();
                let unjudged = if unjudged.is_empty() { unjudged } else { unjudged + "\n" };
                let totals = self.totals().into_iter().flat_map(|sentence| terminal::wrap(&sentence, 0));
                return terminal::print(
                    &findings.chain([unjudged]).chain(totals.map(|line| line + "\n")).collect::<String>(),
                );
            }
            OutputFormat::Json => {
                return terminal::print_bytes(
                    report::to_json(&json!({
                        "schema_version": report::SCHEMA_VERSION,
                        "findings": self.findings,
                        "undecided": self.undecided,
                        "problems": self.problems,
                        "unused_ignores": self.unused_ignores,
                        "lost": self.lost,
                        "files": self.files,
                    }))
                    .as_bytes(),
                );
            }
            OutputFormat::Concise => remarks().map(|remark| remark.concise(Style::paint)).collect::<String>(),
            OutputFormat::Github => {
                // Annotations name a file from the top of the checkout, whichever folder a step runs in.
                let top = std::env::var_os("GITHUB_WORKSPACE").and_then(|top| PathBuf::from(top).canonicalize().ok());
                let folder = top.filter(|top| here.starts_with(top)).map(|top| paths::relative(&top, here));
                remarks().map(|remark| remark.workflow_command(folder.as_deref().unwrap_or_default())).collect()
            }
        };
        terminal::print(&text)?;
        let notices = notices.iter().map(|remark| remark.concise(|_, text| printable(text).into_owned()));
        terminal::aside(&notices.chain(self.totals().into_iter().map(|line| line + "\n")).collect::<String>());
        Ok(())
    }

    /// What is not a finding: first that which fails the run, and then the rest.
    fn unjudged(&self) -> (Vec<Remark<'_>>, Vec<Remark<'_>>) {
        let problems = self.problems.iter().map(|problem| {
            let start = problem.line.map(|line| (line, problem.column.unwrap_or(1)));
            Remark::warning(&problem.file, start, &problem.kind, &problem.message)
        });
        let undecided = (self.undecided.iter())
            .map(|site| Remark::warning(&site.file, Some((site.line, site.column)), "undecided", &site.message));
        let unused = (self.unused_ignores.iter())
            .map(|comment| Remark::warning(&comment.file, Some((comment.line, 1)), "unused-ignore", &comment.message));
        let lost = self.lost.iter().map(|loss| Remark {
            level: Level::Error,
            ..Remark::warning(&loss.file, Some((loss.line, loss.column)), "variance", &loss.message)
        });
        match self.lists_gaps {
            true => (lost.chain(problems).chain(undecided).collect(), unused.collect()),
            false => (lost.collect(), problems.take(PROBLEMS_SHOWN).chain(unused).collect()),
        }
    }

    /// What was found, what was not judged, and what to run next.
    fn totals(&self) -> Vec<String> {
        let (known, shown): (Vec<&Finding>, Vec<&Finding>) =
            self.findings.iter().partition(|one| one.new == Some(false));
        let of_level = |level: Level| (shown.iter().filter(|finding| finding.level == level).count(), level.as_str());
        let levels = [Level::Error, Level::Warning, Level::Note].map(of_level);
        let files = count(self.files.len(), "file");
        let mut found = match listed(&levels) {
            None if self.files.is_empty() => "No files to check.".to_owned(),
            None if known.is_empty() => format!("No findings in {files}."),
            None => format!("No new findings in {files}."),
            Some(levels) => format!("Found {levels} in {files}."),
        };
        for (size, why) in [(known.len(), "in the baseline"), (self.silenced, "silenced")] {
            if size > 0 {
                found += &format!(" {} {} {why}.", number(size), if size == 1 { "is" } else { "are" });
            }
        }
        let culprits = report::risk::by_declaration(shown.iter().copied());
        if culprits.iter().any(|culprit| culprit.findings.len() > 1) {
            let hazards = culprits.iter().filter(|culprit| culprit.declaration.risk == report::Risk::Hazard).count();
            let (declarations, hazards) = (count(culprits.len(), "declaration"), count(hazards, "hazard"));
            found += &format!(" The method findings follow from {declarations}, with {hazards} among them.");
        }
        match shown.iter().filter(|finding| finding.fixable == Some(true)).count() {
            0 => {}
            repairs => found += &format!(" `bivar fix` can clear {}.", count(repairs, "error")),
        }
        let doubts =
            listed(&[(self.undecided.len(), "undecided site"), (self.problems.len(), "problem")]).map(|unjudged| {
                let advice = match self.lacks_typescript {
                    true => " No TypeScript is installed here: install the dependencies first.",
                    false if self.lists_gaps => "",
                    false => " `--fail-on incomplete` lists them.",
                };
                format!("There may be more, behind {unjudged}.{advice}")
            });
        let lost = listed(&[(self.lost.len(), "breaking variance change")]).map(|lost| format!("Found {lost}."));
        doubts.into_iter().chain([found]).chain(lost).collect()
    }
}

/// `2 errors, 1 warning and 3 notes`, without those of which there are none.
fn listed(tallies: &[(usize, &str)]) -> Option<String> {
    let mut parts: Vec<String> =
        tallies.iter().filter(|tally| tally.0 > 0).map(|&(size, noun)| count(size, noun)).collect();
    let last = parts.pop()?;
    Some(if parts.is_empty() { last } else { format!("{} and {last}", parts.join(", ")) })
}

impl<'o> Remark<'o> {
    fn of_finding(finding: &'o Finding) -> Self {
        Remark {
            file: &finding.file,
            start: Some((finding.line, finding.column)),
            end: Some((finding.end_line, finding.end_column)),
            level: finding.level,
            kind: finding.rule.as_str(),
            message: (finding.message.clone() + &finding.risk_remark()).into(),
            help: Some(&finding.next_step),
        }
    }

    fn warning(file: &'o str, start: Option<(u32, u32)>, kind: &'o str, message: &'o str) -> Self {
        Remark { file, start, end: None, level: Level::Warning, kind, message: message.into(), help: None }
    }

    /// `src/a.ts:2:14: error[function-bivariance]:`
    fn heading(&self, paint: fn(Style, &str) -> String) -> String {
        let position = self.start.map(|(line, column)| format!(":{line}:{column}")).unwrap_or_default();
        let label = paint(Style::of(self.level), &format!("{}[{}]", self.level, self.kind));
        format!("{}{position}: {label}:", paint(Style::Bold, self.file))
    }

    fn concise(&self, paint: fn(Style, &str) -> String) -> String {
        format!("{} {}\n", self.heading(paint), printable(&self.message))
    }

    fn wrapped(&self) -> String {
        format!("{}\n  {}\n", self.heading(Style::paint), terminal::wrap(&self.message, 2).join("\n  "))
    }

    /// `folder` is the way to the current folder.
    fn workflow_command(&self, folder: &str) -> String {
        let data = |text: &str| printable(text).replace('%', "%25");
        let property = |text: &str| data(text).replace(':', "%3A").replace(',', "%2C");
        let mut properties = format!("file={}", property(&report::checkout::join(folder, self.file)));
        if let Some((line, column)) = self.start {
            properties += &format!(",line={line},col={column}");
            // GitHub takes an end column only within one line.
            if let Some((_, end)) = self.end.filter(|end| end.0 == line) {
                properties += &format!(",endLine={line},endColumn={end}");
            }
        }
        let command = if self.level == Level::Note { "notice" } else { self.level.as_str() };
        let help = self.help.map(|help| format!("%0A{}", data(help))).unwrap_or_default();
        format!("::{command} {properties},title=bivar ({})::{}{help}\n", property(self.kind), data(&self.message))
    }
}
