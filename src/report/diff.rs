//! What changed between two reports: findings by fingerprint, and the variance of exported declarations.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::gaps::Gaps;
use super::{Level, Project, Recorded, Rule, SCHEMA_VERSION, store};
use crate::Error;

/// As much of a report as a comparison needs, so that reports of other bivar versions can be read.
#[derive(Deserialize)]
pub struct Snapshot {
    findings: Vec<Entry>,
    variance: Vec<Row>,
    #[serde(default)]
    silenced: Vec<Fingerprinted>,
    #[serde(default)]
    problems: Vec<Gap>,
    #[serde(default)]
    undecided: Vec<Gap>,
    #[serde(default)]
    projects: Vec<Project>,
}

#[derive(Clone, Deserialize, Serialize)]
pub struct Entry {
    #[serde(flatten)]
    pub finding: Recorded,
    level: Option<Level>,
    confirmed: Option<bool>,
}

impl Entry {
    /// The level at which it fails a run, unless the compiler refuted it.
    pub fn failing_level(&self) -> Option<Level> {
        let by_rule = match &self.finding.rule {
            rule if rule == Rule::FunctionBivariance.as_str() => Level::Error,
            rule if rule == Rule::MethodBivariance.as_str() => Level::Warning,
            _ => Level::Note,
        };
        (self.confirmed != Some(false)).then(|| self.level.unwrap_or(by_rule))
    }
}

#[derive(Deserialize)]
struct Fingerprinted {
    fingerprint: String,
}

#[derive(Deserialize)]
struct Gap {
    file: String,
    line: Option<u32>,
    #[serde(default)]
    kind: String,
}

#[derive(Deserialize)]
struct Row {
    file: String,
    line: u32,
    package: Option<String>,
    kind: String,
    declaration: String,
    parameter: String,
    exported: Option<bool>,
    declared: Option<String>,
    loose: String,
    strict: String,
    methods: String,
    sound: String,
}

impl Row {
    fn columns(&self) -> [(&'static str, &str); 5] {
        let declared = self.declared.as_deref().unwrap_or("none");
        [
            ("declared", declared),
            ("loose", &self.loose),
            ("strict", &self.strict),
            ("methods", &self.methods),
            ("sound", &self.sound),
        ]
    }
}

#[derive(Serialize)]
pub struct Diff {
    schema_version: u32,
    pub new: Vec<Entry>,
    pub fixed: Vec<Entry>,
    /// Gone from `findings`, but not known to be fixed.
    pub hidden: Vec<Entry>,
    pub variance: Vec<VarianceChange>,
}

#[derive(Serialize)]
pub struct VarianceChange {
    pub file: String,
    pub line: u32,
    pub package: Option<String>,
    pub kind: String,
    pub declaration: String,
    pub parameter: String,
    pub changes: Vec<Change>,
}

#[derive(Serialize)]
pub struct Change {
    pub mode: &'static str,
    pub old: String,
    pub new: String,
}

impl Snapshot {
    pub fn read(path: &Path) -> Result<Self, Error> {
        store::read(&store::report_file(path), "the report")
    }

    pub fn is_incomplete(&self) -> bool {
        !self.problems.is_empty() || !self.undecided.is_empty()
    }

    fn findings_absent_from(&self, other: &Snapshot) -> Vec<Entry> {
        let known: FxHashSet<&String> = other.findings.iter().map(|entry| &entry.finding.fingerprint).collect();
        self.findings.iter().filter(|entry| !known.contains(&entry.finding.fingerprint)).cloned().collect()
    }
}

pub fn diff(old: &Snapshot, new: &Snapshot) -> Diff {
    let gaps = Gaps {
        silenced: new.silenced.iter().map(|finding| &*finding.fingerprint).collect(),
        problems: new.problems.iter().map(|problem| (&*problem.file, &*problem.kind)).collect(),
        undecided: new.undecided.iter().map(|site| (&*site.file, site.line.unwrap_or(0))).collect(),
        compiled: (new.projects.iter().filter(|project| project.is_confirmed()))
            .map(|project| &*project.name)
            .collect(),
    };
    let (hidden, fixed) = old.findings_absent_from(new).into_iter().partition(|entry| gaps.hide(&entry.finding));
    let variance = pairs(&old.variance, &new.variance).into_iter().filter_map(|(old, new)| change(old, new)).collect();
    Diff { schema_version: SCHEMA_VERSION, new: new.findings_absent_from(old), fixed, hidden, variance }
}

/// Pairs rows by name within their file, and what is left by name within their package, to follow a moved type.
fn pairs<'r>(old: &'r [Row], new: &'r [Row]) -> Vec<(&'r Row, &'r Row)> {
    let homes: [fn(&Row) -> Option<&str>; 2] = [|row| Some(&row.file), |row| row.package.as_deref()];
    let mut partners: Vec<Option<&Row>> = vec![None; new.len()];
    let mut spare: Vec<&Row> = old.iter().collect();
    for (round, home) in homes.into_iter().enumerate() {
        let key = |row: &'r Row| (home(row), &row.declaration, &row.parameter, row.exported);
        let mut groups: FxHashMap<_, (Vec<&Row>, Vec<usize>)> = FxHashMap::default();
        for row in spare.drain(..) {
            groups.entry(key(row)).or_default().0.push(row);
        }
        for (index, row) in new.iter().enumerate().filter(|(index, _)| partners[*index].is_none()) {
            groups.entry(key(row)).or_default().1.push(index);
        }
        for (mut before, mut after) in groups.into_values() {
            if round > 0 && (before.len() != 1 || after.len() != 1) {
                continue;
            }
            // Among namesakes, such as overloads, those that are alike go first: one more of them changes no other.
            after.retain(|&index| {
                let alike = before.iter().position(|row| row.columns() == new[index].columns());
                partners[index] = alike.map(|position| before.remove(position));
                alike.is_none()
            });
            let mut before = before.into_iter();
            for index in after {
                partners[index] = before.next();
            }
            spare.extend(before);
        }
    }
    partners.into_iter().zip(new).filter_map(|(old, new)| Some((old?, new))).collect()
}

fn change(old: &Row, new: &Row) -> Option<VarianceChange> {
    let changes: Vec<Change> = (old.columns().into_iter().zip(new.columns()))
        .filter(|(old, new)| old != new)
        .map(|((mode, old), (_, new))| Change { mode, old: old.into(), new: new.into() })
        .collect();
    (new.exported != Some(false) && !changes.is_empty()).then(|| VarianceChange {
        file: new.file.clone(),
        line: new.line,
        package: new.package.clone(),
        kind: new.kind.clone(),
        declaration: new.declaration.clone(),
        parameter: new.parameter.clone(),
        changes,
    })
}
