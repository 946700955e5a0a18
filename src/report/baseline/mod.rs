//! Holds a report against an earlier one, to tell new findings from known ones.

mod by_cause;
mod compact;
mod comparison;
mod exports;
mod pairs;
mod shift;
mod snapshot;
mod upgrade;

use std::collections::BTreeSet;
use std::path::{Component, Path};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use rustc_hash::FxHashSet;

pub use self::by_cause::By;
pub use self::compact::render;
pub use self::comparison::{Status, compare};
pub use self::pairs::pairs;
pub use self::snapshot::{Entry, Row, Snapshot};
use super::checkout::Checkout;
use super::{Baseline, Document, Recorded, store};
use crate::Error;
use crate::text::digest;

/// Reads a report, or what `bivar baseline` wrote.
pub fn read(path: &Path) -> Result<Snapshot, Error> {
    read_as(path, "the baseline")
}

/// `role` names the file in messages, as in "the baseline".
pub fn read_as(path: &Path, role: &str) -> Result<Snapshot, Error> {
    let path = store::report_file(path);
    let text = store::read_text(&path, role)?;
    if compact::is_compact(&text) {
        return compact::parse(&text).map_err(|problem| Error::new(format!("{role} {} {problem}", path.display())));
    }
    store::parse(&text, &path, role).map(Snapshot::completed)
}

/// Whether `file` is a report, or comes from `bivar baseline`, in whatever state a merge has left it.
pub fn is_baseline(file: &Path) -> bool {
    let is_either = |text: String| compact::is_compact(&text) || store::parse::<Snapshot>(&text, file, "").is_ok();
    file.is_file() && store::read_text(file, "").is_ok_and(is_either)
}

/// Marks each finding as new or not, and lists the fixed ones and the directions that exported types have lost.
pub fn apply(baseline: &Snapshot, report: &mut Document) {
    let now = Snapshot::of(report);
    let present = Present::new(&now, &report.checkout);
    let mut comparison = compare(baseline, &now, &present);
    let fixed = fixed(comparison.missing, report, &present);
    for (finding, &status) in report.findings.iter_mut().zip(&comparison.statuses) {
        finding.new = Some(status == Status::New);
    }
    comparison.moved.sort();
    comparison.lost.sort();
    report.baseline = Some(Baseline {
        id: digest(baseline.findings.iter().map(|entry| &entry.finding.fingerprint)),
        new: 0,
        fixed,
        moved: comparison.moved,
        adopted: comparison.statuses.iter().filter(|&&status| status == Status::Adopted).count(),
        unread: comparison.unread,
        lost: comparison.lost,
    });
}

impl Baseline {
    /// Adds another shard's result. A file may have moved from one shard's projects to the other's.
    pub fn absorb(&mut self, other: Baseline) {
        self.adopted = self.adopted.saturating_add(other.adopted);
        self.moved.extend(other.moved);
        self.moved.sort();
        self.moved.dedup();
        self.lost.extend(other.lost);
        self.lost.sort();
        self.fixed.extend(other.fixed);
        self.fixed.retain(|finding| self.moved.binary_search(&finding.fingerprint).is_err());
    }

    /// Whether the file is of a kind that the baseline's bivar did not read.
    pub fn predates(&self, file: &str) -> bool {
        upgrade::has_kind(file, &self.unread)
    }
}

/// Which files there are now, by the later report and, where there is one, by the checkout.
pub struct Present<'r> {
    known: BTreeSet<&'r str>,
    checkout: &'r Checkout,
}

impl<'r> Present<'r> {
    pub fn new(report: &'r Snapshot, checkout: &'r Checkout) -> Self {
        Self { known: report.known_files().collect(), checkout }
    }

    /// `None` where there is no telling.
    fn has(&self, file: &str) -> Option<bool> {
        match &self.checkout.root {
            _ if self.known.contains(file) => Some(true),
            Some(root) => Some(root.join(file).exists()),
            None => (!file.starts_with("../")).then_some(false),
        }
    }

    /// The names of the folders that lead to the audited one, as far as they are known.
    fn way_here(&self) -> Vec<String> {
        let way = self.checkout.root.as_deref().unwrap_or(Path::new(&self.checkout.folder));
        let names = way.components().filter(|part| matches!(part, Component::Normal(_)));
        names.map(|name| name.as_os_str().to_string_lossy().into_owned()).collect()
    }
}

/// A finding that is gone is fixed only if this run audited its file, or would have if that were still there.
fn fixed(missing: Vec<Entry>, report: &Document, present: &Present<'_>) -> Vec<Recorded> {
    let files: FxHashSet<&String> = report.files.iter().collect();
    let projects: FxHashSet<&String> = report.projects.iter().map(|project| &project.name).collect();
    let planned: FxHashSet<&String> = report.scope.shard.iter().flat_map(|shard| &shard.projects).collect();
    let packages: FxHashSet<&String> =
        report.projects.iter().flat_map(|project| &project.packages).map(|part| &part.name).collect();
    let excluded = exclusions(&report.scope.exclude);
    let is_in_scope = |finding: &Recorded| {
        let in_shard = report.scope.shard.as_ref().is_none_or(|shard| match &finding.project {
            Some(project) if planned.contains(project) => projects.contains(project),
            // The first shard answers for projects that are no more.
            _ => shard.index == 1,
        });
        let in_packages =
            report.scope.packages.is_empty() || finding.package.as_ref().is_some_and(|name| packages.contains(name));
        let is_excluded = !Path::new(&finding.file).has_root()
            && excluded.matched_path_or_any_parents(&finding.file, false).is_ignore();
        in_shard && in_packages && !is_excluded
    };
    let is_left_out = |file: &str| report.checkout.root.is_some() && present.has(file) == Some(true);
    let findings = missing.into_iter().map(|entry| entry.finding);
    findings.filter(|one| files.contains(&one.file) || (is_in_scope(one) && !is_left_out(&one.file))).collect()
}

fn exclusions(patterns: &[String]) -> Gitignore {
    let mut builder = GitignoreBuilder::new(".");
    for pattern in patterns {
        // The audit has refused bad patterns already.
        let _ = builder.add_line(None, pattern);
    }
    builder.build().unwrap_or_else(|_| Gitignore::empty())
}
