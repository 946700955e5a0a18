//! Gathers the findings that share a cause into the work list.

use std::cmp::Reverse;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::tally::distinct;
use super::{Cause, Declared, Finding, Parameter, risk};
use crate::text::{clip, code, count};

const TITLE_TYPE_CHARS: usize = 36;
const TITLE_CHARS: usize = 119;

/// The most characters of one line of a diff that are shown.
const DIFF_CHARS: usize = 160;

/// A place to change, and what to do there.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Edit {
    pub kind: String,
    #[serde(flatten)]
    pub place: Declared,
    pub end_line: u32,
    pub end_column: u32,
    pub problem: String,
    pub step: String,
    /// Another edit that would do as well.
    pub instead: Option<Box<Edit>>,
    /// Absent for an edit that was only traced.
    #[serde(default)]
    pub trial: Option<Trial>,
}

/// An edit as it was tried, and what came of that.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trial {
    pub result: TrialResult,
    pub diff: Vec<Hunk>,
    /// The places that fail once it is made, where they stand before it.
    pub breaks: Vec<Declared>,
}

/// Each of these clears the finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum TrialResult {
    /// `fix` makes it.
    Repair,
    /// It changes the JavaScript or asserts a type, so it is for a person to make.
    Suggestion,
    /// Some lines then fail.
    Breaks,
    /// `fix --allow waive` makes it.
    Waiver,
}

/// Whole lines, from `line` on, without the last line end.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Hunk {
    pub file: String,
    pub line: u32,
    pub old: String,
    pub new: String,
}

impl Edit {
    /// The lines of its diff, each with its `-` or `+`, and without the indentation that they share.
    pub fn diff_lines(&self) -> Vec<String> {
        let mut shown = Vec::new();
        for hunk in self.trial.iter().flat_map(|trial| &trial.diff) {
            let (old, new): (Vec<&str>, Vec<&str>) = (hunk.old.lines().collect(), hunk.new.lines().collect());
            let lines = old.iter().chain(&new).filter(|line| !line.trim().is_empty());
            let indent = lines.map(|line| line.len() - line.trim_start_matches([' ', '\t']).len()).min().unwrap_or(0);
            let marked =
                |mark: char, line: &str| format!("{mark} {}", clip(line.get(indent..).unwrap_or_default(), DIFF_CHARS));
            shown.extend(old.iter().map(|line| marked(if new.contains(line) { ' ' } else { '-' }, line)));
            shown.extend(new.iter().filter(|line| !old.contains(line)).map(|line| marked('+', line)));
        }
        shown
    }
}

impl Finding {
    /// Where its edits are. A report from before edits were traced has only the narrow parameter.
    pub(crate) fn places_to_edit(&self) -> impl Iterator<Item = &Declared> {
        let narrow = self.narrow.as_ref().and_then(Parameter::place_to_edit).filter(|_| self.edits.is_empty());
        self.edits.iter().map(|edit| &edit.place).chain(narrow)
    }
}

/// The function tier first, since only it holds up the flag; then the largest first.
pub fn causes(findings: &[Finding]) -> Vec<Cause> {
    let mut groups: IndexMap<&str, Vec<&Finding>> = IndexMap::new();
    for finding in findings {
        groups.entry(&finding.cause).or_default().push(finding);
    }
    let mut causes: Vec<Cause> = groups.values().map(|group| risk::assess(cause(group), group)).collect();
    add_included(&mut causes);
    causes.sort_by_key(|cause| (cause.rule, Reverse(cause.findings)));
    causes
}

/// A cause of several edits also clears each other cause whose edits are all among those.
fn add_included(causes: &mut [Cause]) {
    let mut by_first: FxHashMap<_, Vec<&Cause>> = FxHashMap::default();
    for cause in causes.iter() {
        by_first.entry((cause.rule, cause.edits.first().map(position))).or_default().push(cause);
    }
    let included = |cause: &Cause| {
        let own: FxHashSet<_> = cause.edits.iter().map(position).collect();
        let others = own.iter().filter_map(|&place| by_first.get(&(cause.rule, Some(place)))).flatten();
        let is_included =
            |other: &&&Cause| other.id != cause.id && other.edits.iter().all(|edit| own.contains(&position(edit)));
        others.filter(is_included).map(|other| other.findings).sum()
    };
    let counts: Vec<usize> = causes.iter().map(included).collect();
    for (cause, more) in causes.iter_mut().zip(counts).filter(|&(_, more)| more > 0) {
        cause.clears += more;
    }
}

fn cause(group: &[&Finding]) -> Cause {
    let first = group[0];
    let edits = most_needed_first(group.iter().flat_map(|finding| &finding.edits));
    let declared = edits.first().map(|edit| &edit.place).or(first.places_to_edit().next());
    let (file, line, column) = match declared {
        Some(declared) => (&declared.file, declared.line, declared.column),
        None => (&first.file, first.line, first.column),
    };
    let title = match &edits[..] {
        [] => title_without_edits(first),
        [only] => only.problem.clone(),
        [first, ..] if first.problem.chars().count() + " (and 10 more)".len() > TITLE_CHARS => first.problem.clone(),
        [first, others @ ..] => format!("{} (and {} more)", first.problem, others.len()),
    };
    let places = || group.iter().flat_map(|finding| finding.places_to_edit()).chain(declared);
    Cause {
        id: first.cause.clone(),
        rule: first.rule,
        findings: group.len(),
        clears: group.len(),
        title,
        next_step: if edits.is_empty() { first.next_step.clone() } else { next_step(group, &first.cause) },
        file: file.clone(),
        line,
        column,
        narrow: first.narrow.clone(),
        wide: first.wide.clone(),
        packages: distinct(group.iter().map(|finding| &finding.package)),
        owners: match declared {
            Some(_) => distinct(places().flat_map(|place| &place.owners)),
            None => distinct(group.iter().flat_map(|finding| &finding.owners)),
        },
        edits: edits.into_iter().cloned().collect(),
        fixable: fixable(group),
        repairs: repairs(group),
        risk: None,
        needs: Vec::new(),
    }
}

fn position(edit: &Edit) -> (&str, u32, u32) {
    (&edit.place.file, edit.place.line, edit.place.column)
}

/// Each place once. Repairs come first, since `fix` makes those.
fn most_needed_first<'e>(edits: impl Iterator<Item = &'e Edit>) -> Vec<&'e Edit> {
    let mut needs: IndexMap<_, (&Edit, usize)> = IndexMap::new();
    for edit in edits {
        needs.entry(position(edit)).or_insert((edit, 0)).1 += 1;
    }
    let is_repair = |edit: &Edit| edit.trial.as_ref().is_some_and(|trial| trial.result == TrialResult::Repair);
    needs.sort_by_cached_key(|_, &(edit, count)| (!is_repair(edit), Reverse(count)));
    needs.into_values().map(|(edit, _)| edit).collect()
}

fn repairs(findings: &[&Finding]) -> usize {
    findings.iter().filter(|finding| finding.fixable == Some(true)).count()
}

/// One finding that `fix` cannot clear settles it, though others were not tried.
fn fixable(findings: &[&Finding]) -> Option<bool> {
    match findings.iter().any(|finding| finding.fixable == Some(false)) {
        true => Some(false),
        false => (repairs(findings) == findings.len()).then_some(true),
    }
}

/// The one thing to do about some findings of a cause. It points to `fix` only for what that can clear.
pub fn next_step(findings: &[&Finding], cause: &str) -> String {
    let edits = most_needed_first(findings.iter().flat_map(|finding| &finding.edits));
    let Some(first) = edits.first() else { return String::new() };
    let others = edits.iter().filter(|edit| edit.step != first.step).count();
    let rest = match (repairs(findings), others) {
        (0, 0) => return first.step.clone(),
        (0, _) => format!("`bivar explain {cause}` lists {}.", count(others, "more edit")),
        (all, 0) if all == findings.len() => "`bivar fix` does that.".to_owned(),
        (all, _) if all == findings.len() => format!("`bivar fix` does that, and {}.", count(others, "more edit")),
        (some, _) => format!("`bivar fix` clears {some} of the {}; see `bivar explain {cause}`.", findings.len()),
    };
    format!("{} {rest}", first.step)
}

fn title_without_edits(finding: &Finding) -> String {
    let (Some(narrow), Some(wide)) = (&finding.narrow, &finding.wide) else {
        return clip(&finding.message, TITLE_CHARS).into_owned();
    };
    let within = narrow.within.as_ref().map(|within| format!(" in {}", code(within))).unwrap_or_default();
    let (takes, gets) = (clip(&narrow.type_text, TITLE_TYPE_CHARS), clip(&wide.type_text, TITLE_TYPE_CHARS));
    format!("{}{within} may be given {}", code(&format!("{}: {takes}", narrow.name)), code(&gets))
}
