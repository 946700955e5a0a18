//! `--by cause`: a method-tier finding is new only if a declaration that it follows from is.

use rustc_hash::FxHashSet;
use serde::Deserialize;

use super::Snapshot;
use crate::report::risk::AtFault;
use crate::report::{Document, Fault};

/// What a baseline tells new findings by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum By {
    /// Each site that the baseline lacks is new
    #[default]
    Site,
    /// A method finding is new only if the declaration at fault is
    Cause,
}

impl By {
    /// Call this after `apply`, which goes by site.
    pub fn recount(self, baseline: &Snapshot, report: &mut Document) {
        if self == By::Cause {
            count_by_cause(baseline, report);
        }
    }
}

/// A baseline from before declarations were recorded leaves each finding as it is.
fn count_by_cause(baseline: &Snapshot, report: &mut Document) {
    let known = &baseline.declarations;
    if known.is_empty() {
        return;
    }
    let unmoved: FxHashSet<&str> = baseline.findings.iter().map(|entry| &*entry.finding.fingerprint).collect();
    for finding in report.findings.iter_mut().filter(|finding| !finding.at_fault.is_empty()) {
        let mut added = finding.at_fault.iter().filter(|declaration| !known.contains(&*declaration.id));
        finding.new = Some(match finding.new {
            Some(true) => added.next().is_some(),
            // One finding stands for all of a class's static methods, so a known one may have gained another.
            _ => {
                let is_narrowed_here = |declaration: &AtFault| {
                    declaration.file == finding.file && matches!(declaration.fault, Fault::Union | Fault::Subtype)
                };
                unmoved.contains(&*finding.fingerprint) && added.any(is_narrowed_here)
            }
        });
    }
}
