//! Pairs the findings of two reports, across a change of the audited folder and across moved files.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::exports::losses;
use super::shift::Shift;
use super::upgrade::Upgrade;
use super::{Entry, Present, Snapshot};
use crate::report::VarianceLoss;
use crate::report::problem_kinds::STOPPING_KINDS;

/// How many vanished files are tried as the earlier name of a file, for each likeness of one of its findings.
const MAX_NAMESAKES: usize = 8;

/// What the earlier report says of a finding.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    New,
    Known,
    /// It rests on a kind of file that the earlier report's bivar did not read, so its age is not known.
    Adopted,
}

pub struct Comparison {
    pub shift: Shift,
    /// Parallel to the later report's findings.
    pub statuses: Vec<Status>,
    /// The earlier fingerprints of the findings whose files have moved.
    pub moved: Vec<String>,
    /// The earlier findings that have no partner and may be fixed, under the later report's names.
    pub missing: Vec<Entry>,
    /// Those that are now silenced, or that the later run could not judge.
    pub hidden: Vec<Entry>,
    /// The extensions that the earlier report's bivar met and did not read.
    pub unread: Vec<String>,
    pub lost: Vec<VarianceLoss>,
}

pub fn compare(old: &Snapshot, new: &Snapshot, present: &Present<'_>) -> Comparison {
    let old_files: BTreeSet<&str> = old.known_files().collect();
    let unpaired = old.findings.iter().map(|entry| (&*entry.finding.fingerprint, entry)).collect();
    let mut pairing = Pairing { unpaired, new: &new.findings, statuses: vec![Status::New; new.findings.len()] };
    let mut by_file: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (index, entry) in new.findings.iter().enumerate() {
        by_file.entry(&entry.finding.file).or_default().push(index);
    }
    let (old_packages, new_packages) = (old.packages(), new.packages());
    let matches = |shift: &Shift| {
        let is_in_place = |(name, folder): &&(&str, &str)| new_packages.contains(&(name, &shift.to_new(folder)));
        let findings: usize = by_file.iter().map(|(file, own)| pairing.count(own, &shift.to_old(file))).sum();
        old_packages.iter().filter(is_in_place).count() + findings
    };
    let shift = Shift::between(&old_files, present, matches);
    for (file, own) in &by_file {
        pairing.pair(own, &shift.to_old(file));
    }

    by_file.retain(|file, _| !old_files.contains(&*shift.to_old(file)));
    let is_vanished =
        |entry: &&Entry| pairing.is_unpaired(entry) && present.has(&shift.to_new(&entry.finding.file)) == Some(false);
    let vanished: Vec<&Entry> = old.findings.iter().filter(is_vanished).collect();
    let moved = pairing.follow_moves(&vanished, &by_file);

    let upgrade = Upgrade::since(old);
    for (status, entry) in pairing.statuses.iter_mut().zip(&new.findings) {
        if *status == Status::New && upgrade.explains(entry, &shift.to_old(&entry.finding.file)) {
            *status = Status::Adopted;
        }
    }
    let unjudged = UnjudgedPlaces::of(new, old);
    let unpaired = old.findings.iter().filter(|entry| pairing.is_unpaired(entry)).map(|entry| renamed(entry, &shift));
    let (hidden, missing) = unpaired
        .filter(|entry| !entry.finding.file.starts_with("../") || present.known.contains(&*entry.finding.file))
        .partition(|entry| unjudged.hide(entry, &shift));
    let lost = losses(&old.exports, &new.exports, &shift);
    Comparison { statuses: pairing.statuses, shift, moved, missing, hidden, unread: upgrade.unread, lost }
}

fn renamed(entry: &Entry, shift: &Shift) -> Entry {
    let mut entry = entry.clone();
    entry.finding.file = shift.to_new(&entry.finding.file);
    // A project is named by its tsconfig's path, or by a folder with a remark after it.
    entry.finding.project =
        entry.finding.project.map(|name| match name.rsplit_once(" (").filter(|_| name.ends_with(')')) {
            Some((folder, remark)) => format!("{} ({remark}", shift.to_new(folder)),
            None => shift.to_new(&name),
        });
    entry
}

struct Pairing<'r> {
    /// The earlier findings, by fingerprint.
    unpaired: FxHashMap<&'r str, &'r Entry>,
    new: &'r [Entry],
    statuses: Vec<Status>,
}

impl<'r> Pairing<'r> {
    fn is_unpaired(&self, old: &Entry) -> bool {
        self.unpaired.contains_key(&*old.finding.fingerprint)
    }

    /// The earlier fingerprint of a finding that is still taken for new, if its file was then called `old_name`.
    fn partner(&self, index: usize, old_name: &str) -> Option<String> {
        let fingerprint = (self.statuses[index] == Status::New).then(|| self.new[index].fingerprint_in(old_name))??;
        self.unpaired.contains_key(&*fingerprint).then_some(fingerprint)
    }

    fn count(&self, findings: &[usize], old_name: &str) -> usize {
        findings.iter().filter_map(|&index| self.partner(index, old_name)).count()
    }

    /// Returns the earlier fingerprints of those that it pairs.
    fn pair(&mut self, findings: &[usize], old_name: &str) -> Vec<String> {
        let mut paired = Vec::new();
        for &index in findings {
            let Some(fingerprint) = self.partner(index, old_name) else { continue };
            self.unpaired.remove(&*fingerprint);
            self.statuses[index] = Status::Known;
            paired.push(fingerprint);
        }
        paired
    }

    /// Takes a new file for a vanished one where they have a finding with the same line of code, or have the same name.
    /// The surest pairs go first, and a file that was split is followed into each of its parts.
    fn follow_moves(&mut self, vanished: &[&'r Entry], new_files: &BTreeMap<&str, Vec<usize>>) -> Vec<String> {
        let mut moved = Vec::new();
        let mut new_files = Vec::from_iter(new_files);
        new_files.sort_by_key(|(_, own)| Reverse(own.len()));
        for likeness in [Likeness::NameAndCode, Likeness::Code, Likeness::Name] {
            let mut alike: FxHashMap<_, Vec<&Entry>> = FxHashMap::default();
            for &entry in vanished.iter().rev() {
                alike.entry(likeness.of(entry)).or_default().push(entry);
            }
            for &(file, own) in &new_files {
                let mut names = BTreeSet::new();
                for &index in own.iter().filter(|&&index| self.statuses[index] == Status::New) {
                    let Some(entries) = alike.get_mut(&likeness.of(&self.new[index])) else { continue };
                    while entries.pop_if(|entry| !self.is_unpaired(entry)).is_some() {}
                    names.extend(entries.iter().rev().take(MAX_NAMESAKES).map(|entry| &*entry.finding.file));
                }
                let shared_ending =
                    |name: &str| name.rsplit('/').zip(file.rsplit('/')).take_while(|(a, b)| a == b).count();
                let mut names = Vec::from_iter(names);
                names.sort_by_cached_key(|name| Reverse((self.count(own, name), shared_ending(name))));
                moved.extend(names.into_iter().flat_map(|name| self.pair(own, name)));
            }
        }
        moved
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Likeness {
    NameAndCode,
    Code,
    Name,
}

impl Likeness {
    fn of(self, entry: &Entry) -> (&str, Option<&str>, String) {
        let name = entry.finding.file.rsplit('/').next().and_then(|name| name.split('.').next());
        let mut likeness = entry.likeness();
        likeness.truncate(if self == Likeness::Name { Entry::WITHIN_DIGITS } else { Entry::LIKENESS_DIGITS });
        (&entry.finding.rule, name.filter(|_| self != Likeness::Code), likeness)
    }
}

/// The ways in which a finding can leave a report without having been fixed.
struct UnjudgedPlaces<'r> {
    silenced: FxHashSet<&'r str>,
    /// Files, each with a rule that is silenced in it.
    silenced_rules: FxHashSet<(&'r str, &'r str)>,
    /// The files whose sites could not be checked. Where the earlier findings have no line, one undecided site is enough.
    stopped: FxHashSet<&'r str>,
    undecided: FxHashSet<(&'r str, Option<u32>)>,
    /// The projects that the compiler has checked. Elsewhere, what only it can find goes unseen.
    compiled: FxHashSet<&'r str>,
    is_all_compiled: bool,
}

impl<'r> UnjudgedPlaces<'r> {
    fn of(report: &'r Snapshot, earlier: &Snapshot) -> Self {
        let stopping = report.problems.iter().filter(|problem| STOPPING_KINDS.contains(&&*problem.kind));
        let undecided = report.undecided.iter().filter(|_| earlier.is_compact);
        let confirmed = report.projects.iter().filter(|project| project.is_confirmed());
        Self {
            silenced: report.silenced.iter().map(|finding| &*finding.fingerprint).collect(),
            silenced_rules: report.silenced.iter().map(|finding| (&*finding.file, &*finding.rule)).collect(),
            stopped: stopping.chain(undecided).map(|place| &*place.file).collect(),
            undecided: report.undecided.iter().map(|site| (&*site.file, site.line)).collect(),
            is_all_compiled: report.projects.iter().all(|project| project.is_confirmed()),
            compiled: confirmed.map(|project| &*project.name).collect(),
        }
    }

    fn hide(&self, earlier: &Entry, shift: &Shift) -> bool {
        let finding = &earlier.finding;
        let is_silenced = match shift {
            Shift::Same => self.silenced.contains(&*finding.fingerprint),
            // A silenced finding does not keep what its fingerprint under another name would be made from.
            _ => self.silenced_rules.contains(&(&*finding.file, &*finding.rule)),
        };
        let is_compiled =
            finding.project.as_deref().map_or(self.is_all_compiled, |project| self.compiled.contains(project));
        is_silenced
            || self.stopped.contains(&*finding.file)
            || self.undecided.contains(&(&*finding.file, Some(finding.line)))
            || (earlier.is_from_compiler() && !is_compiled)
    }
}
