//! `bivar diff`.

use std::path::PathBuf;

use super::Status;
use super::fail_on::FailOn;
use super::terminal::{self, Style};
use crate::Error;
use crate::report::VarianceLoss;
use crate::report::baseline::{self, Entry};
use crate::report::diff::{self, Diff, VarianceChange};
use crate::text::{count, number};

const AFTER_HELP: &str = "\
Examples:
  bivar diff last-night.json bivar-reports/report.json
  bivar diff old-reports bivar-reports --fail-on method --json
  bivar diff bivar.baseline bivar-reports --fail-on variance

Exit status: 0 when nothing new reaches --fail-on, 1 when something does, 2 when a report cannot be read.";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// The earlier report.json, its folder, or a file from `bivar baseline`
    old: PathBuf,
    /// The later report.json, or its folder
    new: PathBuf,
    /// Exit with 1 for a new finding from this level on: function, method, incomplete or none. Add `variance` to fail
    /// when an exported type loses a direction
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
    let (old, new) = (baseline::read_as(&args.old, "the report")?, baseline::read_as(&args.new, "the report")?);
    if new.is_compact {
        let name = args.new.display();
        return Err(Error::new(format!("{name} is a baseline, which can only come first: NEW must be a report.json")));
    }
    if args.fail_on.variance && new.predates_exports() {
        let name = args.new.display();
        return Err(Error::new(format!("{name} does not say what packages export: run `bivar audit` again")));
    }
    let has_lines = !old.is_compact;
    let diff = diff::diff(old, &new);
    if !args.quiet {
        terminal::print(&if args.json { crate::report::to_json(&diff) } else { render(&diff, has_lines) })?;
    }
    let fails = diff.new.iter().filter_map(Entry::failing_level).any(|level| args.fail_on.is_reached_by(level))
        || (args.fail_on.counts_gaps() && new.is_incomplete())
        || (args.fail_on.variance && !diff.lost.is_empty());
    Ok(if fails { Status::Failed } else { Status::Passed })
}

/// `has_lines` says whether the earlier findings have lines and messages.
fn render(diff: &Diff, has_lines: bool) -> String {
    let earlier = if has_lines { findings } else { fingerprints };
    let sections = [
        ("New findings", findings(&diff.new, Style::Red, '+')),
        ("Fixed findings", earlier(&diff.fixed, Style::Green, '-')),
        ("Silenced, or no longer judged", earlier(&diff.hidden, Style::Yellow, '?')),
        ("From files that the earlier bivar did not read", findings(&diff.adopted, Style::Yellow, '*')),
        ("Exported declarations whose variance changed", diff.variance.iter().map(variance).collect()),
        ("Changes that can break a package's users", diff.lost.iter().map(loss).collect()),
    ];
    let mut text = String::new();
    for (title, lines) in sections.iter().filter(|(_, lines)| !lines.is_empty()) {
        text += &format!("{}\n{lines}\n", Style::Bold.paint(title));
    }
    let (new, fixed) = (number(diff.new.len()), number(diff.fixed.len()));
    // A compact baseline has the variance of nothing but what entry points export.
    let changes = match has_lines {
        true => count(diff.variance.len(), "variance change"),
        false => count(diff.lost.len(), "breaking variance change"),
    };
    text + &format!("{new} new, {fixed} fixed, {changes}.\n")
}

fn findings(entries: &[Entry], style: Style, sign: char) -> String {
    let lines = entries.iter().map(|Entry { finding, .. }| {
        let place = style.paint(&format!("{sign} {}:{}:{}", finding.file, finding.line, finding.column));
        format!("{place} {}\n    {}\n", Style::Dim.paint(&finding.rule), Style::Plain.paint(&finding.message))
    });
    lines.collect()
}

fn fingerprints(entries: &[Entry], style: Style, sign: char) -> String {
    let lines = entries.iter().map(|Entry { finding, .. }| {
        let place = style.paint(&format!("{sign} {}", finding.file));
        format!("{place} {}\n", Style::Dim.paint(&format!("{} {}", finding.rule, finding.fingerprint)))
    });
    lines.collect()
}

fn loss(loss: &VarianceLoss) -> String {
    let place = Style::Red.paint(&format!("! {}:{}", loss.file, loss.line));
    format!("{place}\n    {}\n", Style::Plain.paint(&loss.message))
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
