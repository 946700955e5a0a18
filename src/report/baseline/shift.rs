//! Works out how the folder that an earlier report audited lies to the one audited now.
//!
//! Paths in a report are relative to its audited folder, and it does not say which that was. So each way in which the
//! two could lie is tried, and the one that puts the earlier report's files where files are now is taken.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::Present;
use crate::report::checkout::{join, relative};

/// How many of the earlier report's files are looked for, and how many guesses are tried.
const SAMPLE_FILES: usize = 256;
const MAX_GUESSES: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shift {
    Same,
    /// This run audits the given subfolder of what the earlier one did.
    Inwards(String),
    /// The earlier run audited the given subfolder of what this one does.
    Outwards(String),
}

impl Shift {
    /// `matches` counts the packages and findings that a shift would pair, which tells folders of one layout apart.
    pub fn between(old_files: &BTreeSet<&str>, present: &Present<'_>, matches: impl Fn(&Shift) -> usize) -> Shift {
        let sample: Vec<&str> = old_files.iter().copied().step_by(old_files.len() / SAMPLE_FILES + 1).collect();
        let tally = |shift: &Shift| {
            let found: Vec<bool> = sample.iter().filter_map(|file| present.has(&shift.to_new(file))).collect();
            let hits = found.iter().filter(|&&is_there| is_there).count();
            (hits > 0 || *shift == Shift::Same).then(|| 2 * hits as isize - found.len() as isize)
        };
        let shifts = [Shift::Same].into_iter().chain(guesses(old_files, present));
        let tallied: Vec<(isize, Shift)> = shifts.filter_map(|shift| Some((tally(&shift)?, shift))).collect();
        let best = tallied.iter().map(|(tally, _)| *tally).max();
        let mut leaders: Vec<Shift> =
            tallied.into_iter().filter(|(tally, _)| Some(*tally) == best).map(|(_, shift)| shift).collect();
        // `Same` is the least, and goes first among equals unless it pairs nothing.
        leaders.sort();
        if leaders.len() > 1 && (leaders[0] != Shift::Same || matches(&Shift::Same) == 0) {
            leaders.sort_by_cached_key(|shift| Reverse(matches(shift)));
        }
        leaders.into_iter().next().unwrap_or(Shift::Same)
    }

    /// What this run calls a file of the earlier report.
    pub fn to_new(&self, file: &str) -> String {
        match self {
            Shift::Same => file.to_owned(),
            Shift::Inwards(folder) => relative(folder, file),
            Shift::Outwards(folder) => join(folder, file),
        }
    }

    /// What the earlier report would call a file of this run.
    pub fn to_old(&self, file: &str) -> String {
        match self {
            Shift::Same => file.to_owned(),
            Shift::Inwards(folder) => join(folder, file),
            Shift::Outwards(folder) => relative(folder, file),
        }
    }
}

fn guesses(old_files: &BTreeSet<&str>, present: &Present<'_>) -> Vec<Shift> {
    let way_here = present.way_here();
    let inwards = match way_here.len() {
        0 => leading_folders(old_files, &present.known),
        length => (0..length).map(|start| way_here[start..].join("/")).collect(),
    };
    let outwards = leading_folders(&present.known, old_files);
    inwards.into_iter().map(Shift::Inwards).chain(outwards.into_iter().map(Shift::Outwards)).collect()
}

/// The folders that most often turn one of `short` into one of `long` when they are put before it.
fn leading_folders(long: &BTreeSet<&str>, short: &BTreeSet<&str>) -> Vec<String> {
    let mut votes: BTreeMap<&str, usize> = BTreeMap::new();
    for file in long.iter().filter(|file| !file.starts_with("../")) {
        for (slash, _) in file.match_indices('/').filter(|(slash, _)| short.contains(&file[slash + 1..])) {
            *votes.entry(&file[..slash]).or_default() += 1;
        }
    }
    let mut folders = Vec::from_iter(votes);
    folders.sort_by_key(|&(_, votes)| Reverse(votes));
    folders.into_iter().take(MAX_GUESSES).map(|(folder, _)| folder.to_owned()).collect()
}
