//! What `annotate` and `harden` share: the choice of a patch, a write or a check, and the lines about annotations.

use indexmap::IndexMap;

use super::places::Places;
use super::target::{Target, TargetArgs};
use super::terminal;
use crate::Error;
use crate::analysis::annotations::{Risk, Suggestion};
use crate::analysis::{Annotation, VarianceRow};
use crate::audit::{Confirm, convert};
use crate::fix::{self, Annotated, Change};
use crate::text::{count, printable};

#[derive(clap::Args)]
pub struct RewriteArgs {
    /// Print a patch for `git apply` [default]
    #[arg(long, group = "action")]
    diff: bool,
    /// Change the files: all of them, or none
    #[arg(long, group = "action")]
    write: bool,
    /// Change nothing, and fail if there is an edit to make
    #[arg(long, group = "action")]
    check: bool,
    /// Have the repository's own compiler check the edits first, and drop those that it refuses. This runs that compiler
    #[arg(long)]
    confirm: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Diff,
    Write,
    Check,
}

/// The target of a command that edits, with any write that was cut short there finished or undone.
pub fn resolve(target: TargetArgs) -> Result<Target, Error> {
    let mut target = target.resolve()?;
    target.settings.every_build = true;
    super::fix::recover(&target.settings.path)?;
    Ok(target)
}

impl RewriteArgs {
    pub fn confirm(&self) -> Confirm {
        if self.confirm { Confirm::WithCompiler } else { Confirm::No }
    }

    pub fn action(&self) -> Action {
        match (self.write, self.check) {
            (true, _) => Action::Write,
            (_, true) => Action::Check,
            _ => Action::Diff,
        }
    }
}

impl Action {
    /// Writes or prints `changes`, and prints the account, which has a blank line between its `sections`.
    pub fn deliver(self, changes: &[Change], sections: &[Vec<String>]) -> Result<(), Error> {
        let text = |lines: &Vec<String>| lines.iter().map(|line| format!("{}\n", printable(line))).collect::<String>();
        let account = sections.iter().filter(|lines| !lines.is_empty()).map(text).collect::<Vec<_>>().join("\n");
        match self {
            Action::Check => terminal::print(&account)?,
            Action::Diff => {
                terminal::print_bytes(&patch(changes)?)?;
                terminal::aside(&account);
            }
            Action::Write => {
                fix::write_all(changes)?;
                // Status 2 means that no file changed, so a failure to print is only a warning from here on.
                terminal::print(&account).unwrap_or_else(|error| terminal::warning(&error.to_string()));
            }
        }
        Ok(())
    }
}

fn patch(changes: &[Change]) -> Result<Vec<u8>, Error> {
    let refuse = |name| Error::new(format!("{name} is in UTF-16, which a patch cannot hold; use --write"));
    let parts = changes.iter().map(|change| change.patch().ok_or_else(|| refuse(&change.name)));
    Ok(parts.collect::<Result<Vec<_>, _>>()?.concat())
}

/// `Store<out T>`
pub fn annotated(row: &VarianceRow, annotation: Annotation) -> String {
    format!("{}<{} {}>", row.declaration, convert::annotation(annotation), row.parameter)
}

pub fn cure_mark(suggestion: &Suggestion) -> &'static str {
    if suggestion.candidate.cures.is_some() { "  (cure)" } else { "" }
}

/// The annotations that were tried and refused, each with what is in its way.
pub fn refusals(places: &Places<'_>, all: &[Annotated]) -> Vec<String> {
    let entry = |Annotated { suggestion, refusal }: &Annotated| {
        let name = annotated(&suggestion.row, suggestion.candidate.annotation);
        let entry = format!("{name}  {}{}", places.name(suggestion.row.span), cure_mark(suggestion));
        Some((entry, refusal.as_ref()?.to_string()))
    };
    let entries: Vec<_> = all.iter().filter_map(entry).collect();
    by_reason(format!("Left out {}, for the code in the way:", count(entries.len(), "annotation")), entries)
}

/// Lists what was left, and gives each reason once, below all the entries that have it. Empty if there are none.
pub fn by_reason(heading: String, entries: Vec<(String, String)>) -> Vec<String> {
    let mut groups: IndexMap<String, Vec<String>> = IndexMap::new();
    for (entry, reason) in entries {
        groups.entry(reason).or_default().push(format!("  {entry}"));
    }
    let heading = (!groups.is_empty()).then_some(heading);
    let lines = groups.into_iter().flat_map(|(reason, entries)| entries.into_iter().chain([format!("    {reason}")]));
    heading.into_iter().chain(lines).collect()
}

/// A line for each reason for which annotations were not tried. `hint` follows those that the user may overrule.
pub fn withheld(risks: &[Risk], hint: &str) -> Vec<String> {
    let mut risks = risks.to_vec();
    risks.sort();
    let line = |alike: &[Risk]| {
        let hint = if alike[0].is_optional() { hint } else { "" };
        format!("Left out {}: {}{hint}.", count(alike.len(), "annotation"), risk_words(alike[0]))
    };
    risks.chunk_by(Risk::eq).map(line).collect()
}

pub fn risk_words(risk: Risk) -> &'static str {
    match risk {
        Risk::OldImporter => "a project with a TypeScript before 4.7 imports the file, or lies outside PATH",
        Risk::FailsWithFlag => "would be an error once strictFunctionTypes is on",
        Risk::Unsettled => "in its cycle of types, the variance depends on the order of checking",
        Risk::UnknownForMethods => "a limit hides whether it holds for methods too",
        Risk::NoFallback => "the variance is unreliable or unmeasurable",
        Risk::LooseImporter => "a project with the flag off imports the type",
    }
}
