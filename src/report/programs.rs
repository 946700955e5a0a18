//! The facts from which readiness follows: which files each project's compiler checks, and who has their answer.
//!
//! A shard's report carries them, since the answer may be another shard's. A whole report has only what follows.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::Finder;

/// How many extra checks one chunk of files gets. It keeps a monorepo whose projects all differ from going quadratic.
pub const MAX_EXTRA_CHECKS: usize = 8;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Programs {
    /// Only those whose flag is off.
    pub projects: Vec<ProjectProgram>,
    pub groups: Vec<Group>,
    pub checks: Vec<Check>,
    pub crossings: Vec<Crossing>,
}

/// A knock-on in another package than the type that changed. Built declarations would carry that change to it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Crossing {
    /// The file in which the type changed.
    pub changed: String,
    /// The project of the knock-on, and its `FILE:LINE`.
    pub project: String,
    pub place: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ProjectProgram {
    pub name: String,
    /// The package whose tsconfig this is, unless other packages share it.
    pub package: Option<String>,
    /// The files that its tsconfig extends, where a problem in them carries over.
    pub bases: Vec<String>,
    /// The projects that would inherit the flag from it.
    pub heirs: Vec<String>,
    pub parts: Vec<Part>,
    /// What `--confirm` found in files that are not audited under this project.
    pub errors: Vec<OtherError>,
}

/// A project's root files in one package, and all that they lead to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Part {
    pub package: String,
    pub groups: Vec<usize>,
    /// The files that could not be read or parsed.
    pub lost: Vec<String>,
    /// What bivar does not read, in words, with an example.
    pub unread: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Group {
    pub files: Vec<String>,
    /// The compiler checks only the declarations that are built from the files.
    pub declarations_only: bool,
    pub answer: Answer,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Answer {
    /// In the rows of this project.
    Audit(String),
    /// An index into `Programs::checks`.
    Extra(usize),
    LeftOut,
    /// Only in older shards: the imports led elsewhere than under the owner, and were not followed.
    OtherImports,
}

/// Files that were checked for the verdict alone, under one set of options and globals.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Check {
    /// The first of the files.
    pub chunk: String,
    /// Orders the checks of one chunk alike in every shard: the number of files with globals, and a digest.
    pub rank: (usize, String),
    /// The files are audited too, under their owner.
    pub is_repeat: bool,
    pub errors: Vec<OtherError>,
    pub undecided_files: Vec<String>,
}

/// An error that the flag brings to a project, outside the files that are audited under it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct OtherError {
    pub file: String,
    pub line: u32,
    pub column: u32,
    /// Absent in a dependency.
    pub package: Option<String>,
    pub code: Option<u32>,
    pub message: String,
    pub found_by: Finder,
}

impl Programs {
    /// For each check, whether it is among the first few of its chunk. One that is so in a whole run is so in its shard.
    pub fn affordable(checks: &[Check]) -> Vec<bool> {
        let mut ranks: BTreeMap<&str, BTreeSet<&(usize, String)>> = BTreeMap::new();
        for check in checks {
            ranks.entry(&check.chunk).or_default().insert(&check.rank);
        }
        let is_early =
            |check: &Check| ranks[&*check.chunk].iter().take(MAX_EXTRA_CHECKS).any(|rank| **rank == check.rank);
        checks.iter().map(is_early).collect()
    }

    /// Whether every index leads somewhere, as in a report that nobody has edited.
    pub fn is_whole(&self) -> bool {
        let mut groups = self.projects.iter().flat_map(|project| &project.parts).flat_map(|part| &part.groups);
        groups.all(|&group| group < self.groups.len())
            && self
                .groups
                .iter()
                .all(|group| !matches!(group.answer, Answer::Extra(check) if check >= self.checks.len()))
    }

    pub fn absorb(&mut self, mut other: Programs) {
        let (groups, checks) = (self.groups.len(), self.checks.len());
        other.renumber(|group| group + groups, |check| check + checks);
        self.projects.extend(other.projects);
        self.groups.extend(other.groups);
        self.checks.extend(other.checks);
        self.crossings.extend(other.crossings);
    }

    /// Puts the groups and checks in an order that does not depend on the threads.
    pub fn sort(&mut self) {
        self.crossings.sort();
        let checks = sort_and_trace(&mut self.checks);
        self.renumber(|group| group, |check| checks[check]);
        let groups = sort_and_trace(&mut self.groups);
        self.renumber(|group| groups[group], |check| check);
    }

    fn renumber(&mut self, new_group: impl Fn(usize) -> usize, new_check: impl Fn(usize) -> usize) {
        for part in self.projects.iter_mut().flat_map(|project| &mut project.parts) {
            part.groups.iter_mut().for_each(|group| *group = new_group(*group));
            part.groups.sort_unstable();
        }
        for group in &mut self.groups {
            if let Answer::Extra(check) = &mut group.answer {
                *check = new_check(*check);
            }
        }
    }
}

/// Sorts `items` and drops repeats. Returns the new index of each old one.
fn sort_and_trace<T: Ord>(items: &mut Vec<T>) -> Vec<usize> {
    let mut places = vec![0; items.len()];
    let mut numbered: Vec<(T, usize)> = items.drain(..).zip(0..).collect();
    numbered.sort();
    for (item, old) in numbered {
        if items.last() != Some(&item) {
            items.push(item);
        }
        places[old] = items.len() - 1;
    }
    places
}
