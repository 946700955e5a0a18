//! `--fail-on`: what makes a run end with status 1.

use std::str::FromStr;

use serde::Deserialize;

use crate::Error;
use crate::report::{Document, Level};
use crate::text::count;

/// A level, `variance`, or one of each with a comma between.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct FailOn {
    level: Threshold,
    /// An exported type has lost a direction since the baseline.
    pub variance: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Threshold {
    #[default]
    Function,
    Method,
    Incomplete,
    None,
}

impl FromStr for FailOn {
    type Err = String;

    fn from_str(text: &str) -> Result<FailOn, String> {
        let (mut level, mut variance) = (None, false);
        for word in text.split(',').map(str::trim) {
            let named = match word {
                "function" => Threshold::Function,
                "method" => Threshold::Method,
                "incomplete" => Threshold::Incomplete,
                "none" => Threshold::None,
                "variance" => {
                    variance = true;
                    continue;
                }
                _ => return Err(format!("`{word}` is not one of function, method, incomplete, none and variance")),
            };
            if level.replace(named).is_some() {
                return Err("give one level, with or without `variance`: each includes those before it".to_owned());
            }
        }
        Ok(FailOn { level: level.unwrap_or(Threshold::None), variance })
    }
}

impl TryFrom<String> for FailOn {
    type Error = String;

    fn try_from(text: String) -> Result<FailOn, String> {
        text.parse()
    }
}

impl FailOn {
    pub fn is_reached_by(self, level: Level) -> bool {
        match self.level {
            Threshold::Function => level >= Level::Error,
            Threshold::Method | Threshold::Incomplete => level >= Level::Warning,
            Threshold::None => false,
        }
    }

    /// Whether what could not be judged fails the run.
    pub fn counts_gaps(self) -> bool {
        self.level == Threshold::Incomplete
    }

    pub fn never_fails(self) -> bool {
        self.level == Threshold::None && !self.variance
    }

    /// With nothing to compare against, `variance` could never fail, and would pass for a working check.
    pub fn check_baseline(self, has_baseline: bool) -> Result<(), Error> {
        if self.variance && !has_baseline {
            return Err(Error::new("--fail-on variance needs --baseline; `bivar baseline --out FILE` writes one"));
        }
        Ok(())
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
        if self.counts_gaps() {
            let counts = |file: &str| !report.baseline.as_ref().is_some_and(|baseline| baseline.predates(file));
            failures.push((report.undecided.iter().filter(|site| counts(&site.file)).count(), "undecided site"));
            failures.push((report.problems.iter().filter(|problem| counts(&problem.file)).count(), "problem"));
        }
        if let Some(baseline) = report.baseline.as_ref().filter(|_| self.variance) {
            failures.push((baseline.lost.len(), "breaking variance change"));
        }
        failures.into_iter().filter(|&(size, _)| size > 0).map(|(size, noun)| count(size, noun)).collect()
    }
}
