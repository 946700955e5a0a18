//! `--fail-on`: what makes a run end with status 1.

use serde::Deserialize;

use crate::report::{Document, Level};
use crate::text::count;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum FailOn {
    #[default]
    Function,
    Method,
    Incomplete,
    None,
}

impl FailOn {
    pub fn is_reached_by(self, level: Level) -> bool {
        match self {
            FailOn::Function => level >= Level::Error,
            FailOn::Method | FailOn::Incomplete => level >= Level::Warning,
            FailOn::None => false,
        }
    }

    /// What reaches this level, in words.
    pub fn failures(self, report: &Document) -> Vec<String> {
        let counted = report.findings.iter().filter(|finding| finding.new != Some(false) && !finding.is_refuted());
        let noun = if report.baseline.is_some() { "new finding" } else { "finding" };
        let mut failures = vec![(counted.filter(|finding| self.is_reached_by(finding.level)).count(), noun)];
        // These have no fingerprint, so a baseline cannot tell which are new.
        if self.is_reached_by(Level::Error) && report.baseline.is_none() {
            failures.push((report.summary.other_errors, "other error"));
        }
        if self == FailOn::Incomplete {
            let counts = |file: &str| !report.baseline.as_ref().is_some_and(|baseline| baseline.predates(file));
            failures.push((report.undecided.iter().filter(|site| counts(&site.file)).count(), "undecided site"));
            failures.push((report.problems.iter().filter(|problem| counts(&problem.file)).count(), "problem"));
        }
        failures.into_iter().filter(|&(size, _)| size > 0).map(|(size, noun)| count(size, noun)).collect()
    }
}
