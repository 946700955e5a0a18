//! `bivar diff`.

use std::path::PathBuf;

use super::Status;
use super::fail_on::FailOn;
use super::terminal::{self, Style};
use crate::Error;
use crate::report::baseline::{Entry, Snapshot};
use crate::report::diff::{self, Diff, VarianceChange};
use crate::text::{count, number};

const AFTER_HELP: &str = "\
Examples:
  bivar diff last-night.json bivar-reports/report.json
  bivar diff old-reports bivar-reports --fail-on method --json

Exit status: 0 when no new finding reaches --fail-on, 1 when one does, 2 when a report cannot be read.";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// The earlier report.json, or its folder
    old: PathBuf,
    /// The later report.json, or its folder
    new: PathBuf,
    /// Exit with 1 for a new finding from this level on
    #[arg(long, value_name = "LEVEL", default_value = "function")]
    fail_on: FailOn,
    /// Print the changes as JSON
    #[arg(long)]
    json: bool,
    /// Print nothing but errors
    #[arg(long, short, conflicts_with = "json")]
    quiet: bool,
}

pub fn run(args: &Args) -> Result<Status, Error> {
    let (old, new) = (Snapshot::read(&args.old, "the report")?, Snapshot::read(&args.new, "the report")?);
    let diff = diff::diff(old, &new);
    if !args.quiet {
        terminal::print(&if args.json { crate::report::to_json(&diff) } else { render(&diff) })?;
    }
    let fails = diff.new.iter().filter_map(Entry::failing_level).any(|level| args.fail_on.is_reached_by(level))
        || (args.fail_on == FailOn::Incomplete && new.is_incomplete());
    Ok(if fails { Status::Failed } else { Status::Passed })
}

fn render(diff: &Diff) -> String {
    let sections = [
        ("New findings", findings(&diff.new, Style::Red, '+')),
        ("Fixed findings", findings(&diff.fixed, Style::Green, '-')),
        ("Silenced, or no longer judged", findings(&diff.hidden, Style::Yellow, '?')),
        ("From files that the earlier bivar did not read", findings(&diff.adopted, Style::Yellow, '*')),
        ("Exported declarations whose variance changed", diff.variance.iter().map(variance).collect()),
    ];
    let mut text = String::new();
    for (title, lines) in sections.iter().filter(|(_, lines)| !lines.is_empty()) {
        text += &format!("{}\n{lines}\n", Style::Bold.paint(title));
    }
    let (new, fixed) = (number(diff.new.len()), number(diff.fixed.len()));
    text + &format!("{new} new, {fixed} fixed, {}.\n", count(diff.variance.len(), "variance change"))
}

fn findings(entries: &[Entry], style: Style, sign: char) -> String {
    let lines = entries.iter().map(|Entry { finding, .. }| {
        let place = style.paint(&format!("{sign} {}:{}:{}", finding.file, finding.line, finding.column));
        format!("{place} {}\n    {}\n", Style::Dim.paint(&finding.rule), Style::Plain.paint(&finding.message))
    });
    lines.collect()
}

fn variance(row: &VarianceChange) -> String {
    let place = Style::Yellow.paint(&format!("~ {}:{}", row.file, row.line));
    let mut text =
        format!("{place} {}\n", Style::Plain.paint(&format!("{} of {} {}", row.parameter, row.kind, row.declaration)));
    for change in &row.changes {
        text += &Style::Plain.paint(&format!("    {}: {} -> {}", change.mode, change.old, change.new));
        text.push('\n');
    }
    text
}
