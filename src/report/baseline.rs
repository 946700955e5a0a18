//! Holds a report against an earlier one, to tell new findings from known ones.

use std::path::Path;

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use rustc_hash::FxHashSet;
use serde::Deserialize;

use super::gaps::Gaps;
use super::text::digest;
use super::{Baseline, Document, Recorded, store};
use crate::Error;

/// The findings of an earlier report.
#[derive(Deserialize)]
pub struct Known {
    findings: Vec<Recorded>,
}

impl Known {
    pub fn read(path: &Path) -> Result<Self, Error> {
        store::read(&store::report_file(path), "the baseline")
    }

    /// Marks each finding as new or not, and lists the fixed ones.
    pub fn apply(self, report: &mut Document) {
        let known: FxHashSet<&str> = self.findings.iter().map(|finding| &*finding.fingerprint).collect();
        for finding in &mut report.findings {
            finding.new = Some(!known.contains(&*finding.fingerprint));
        }
        let id = digest(self.findings.iter().map(|finding| &finding.fingerprint));
        let fixed = fixed(self.findings, report);
        report.baseline = Some(Baseline { id, new: 0, fixed });
    }
}

/// A finding that is gone is fixed only if this run would have seen it.
fn fixed(mut known: Vec<Recorded>, report: &Document) -> Vec<Recorded> {
    let present: FxHashSet<&String> = report.findings.iter().map(|finding| &finding.fingerprint).collect();
    let gaps = Gaps {
        silenced: report.silenced.iter().map(|finding| &*finding.fingerprint).collect(),
        problems: report.problems.iter().map(|problem| (&*problem.file, &*problem.kind)).collect(),
        undecided: report.undecided.iter().map(|site| (&*site.file, site.line)).collect(),
        compiled: (report.projects.iter().filter(|project| project.is_confirmed()))
            .map(|project| &*project.name)
            .collect(),
    };
    let audited: FxHashSet<&String> = report.projects.iter().map(|project| &project.name).collect();
    let planned: FxHashSet<&String> = report.scope.shard.iter().flat_map(|shard| &shard.projects).collect();
    let packages = &report.scope.packages;
    let excluded = exclusions(&report.scope.exclude);
    known.retain(|finding| {
        let in_shard = report.scope.shard.as_ref().is_none_or(|shard| match &finding.project {
            Some(project) if planned.contains(project) => audited.contains(project),
            // The first shard answers for projects that are no more.
            _ => shard.index == 1,
        });
        let in_packages = packages.is_empty()
            || report
                .projects
                .iter()
                .flat_map(|project| &project.packages)
                .any(|part| Some(&part.name) == finding.package.as_ref());
        let is_excluded = !Path::new(&finding.file).has_root()
            && excluded.matched_path_or_any_parents(&finding.file, false).is_ignore();
        in_shard && in_packages && !is_excluded && !present.contains(&finding.fingerprint) && !gaps.hide(finding)
    });
    known
}

fn exclusions(patterns: &[String]) -> Gitignore {
    let mut builder = GitignoreBuilder::new(".");
    for pattern in patterns {
        // The audit has refused bad patterns already.
        let _ = builder.add_line(None, pattern);
    }
    builder.build().unwrap_or_else(|_| Gitignore::empty())
}
