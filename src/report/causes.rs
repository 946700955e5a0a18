//! Gathers the findings that share a cause into the work list.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::tally::distinct;
use super::{Cause, Declared, Finding, Parameter, risk};
use crate::text::{clip, code, count};

const TITLE_TYPE_CHARS: usize = 60;
const TITLE_CHARS: usize = 200;

/// The edits that a next step spells out.
const EDITS_IN_A_STEP: usize = 3;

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
}

impl Edit {
    /// Narrowing a type is right only if nothing else is ever passed, which takes a person to know.
    pub fn is_conditional(&self) -> bool {
        self.kind == "narrow"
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
        cause.next_step += &format!(" That also clears {} of other causes.", count(more, "finding"));
    }
}

fn cause(group: &[&Finding]) -> Cause {
    let first = group[0];
    let edits = most_needed_first(group.iter().flat_map(|finding| &finding.edits));
    // Where every edit has the same alternative, that one place is the cause.
    let shared = shared_alternative(&edits).filter(|_| edits.len() > 1 && group.len() > 1);
    let declared = shared.or(edits.first().copied()).map(|edit| &edit.place).or(first.places_to_edit().next());
    let (file, line, column) = match declared {
        Some(declared) => (&declared.file, declared.line, declared.column),
        None => (&first.file, first.line, first.column),
    };
    let title = match (shared, &edits[..]) {
        (_, []) => title_without_edits(first),
        (_, [only]) => only.problem.clone(),
        (Some(shared), _) => format!("{} ({})", shared.problem, count(edits.len(), "place")),
        (_, [first, others @ ..]) => format!("{} (and {})", first.problem, count(others.len(), "more place")),
    };
    let places = || group.iter().flat_map(|finding| finding.places_to_edit()).chain(declared);
    Cause {
        id: first.cause.clone(),
        rule: first.rule,
        findings: group.len(),
        clears: group.len(),
        title,
        next_step: if edits.is_empty() { first.next_step.clone() } else { next_step(&edits, &first.cause) },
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
        fixable: None,
        risk: None,
        needs: Vec::new(),
    }
}

fn position(edit: &Edit) -> (&str, u32, u32) {
    (&edit.place.file, edit.place.line, edit.place.column)
}

/// Each place once.
fn most_needed_first<'e>(edits: impl Iterator<Item = &'e Edit>) -> Vec<&'e Edit> {
    let mut needs: IndexMap<_, (&Edit, usize)> = IndexMap::new();
    for edit in edits {
        needs.entry(position(edit)).or_insert((edit, 0)).1 += 1;
    }
    needs.sort_by(|_, one, _, other| other.1.cmp(&one.1));
    needs.into_values().map(|(edit, _)| edit).collect()
}

/// The one edit that would do in place of all of `edits`.
pub fn shared_alternative<'e>(edits: &[&'e Edit]) -> Option<&'e Edit> {
    let alternatives: Vec<&Edit> = edits.iter().map(|edit| edit.instead.as_deref()).collect::<Option<_>>()?;
    let steps: BTreeSet<&str> = alternatives.iter().map(|edit| &*edit.step).collect();
    alternatives.first().copied().filter(|_| steps.len() == 1)
}

/// What to do about a finding or a cause that takes all of `edits`.
pub fn next_step(edits: &[&Edit], cause: &str) -> String {
    let edits = if edits.iter().all(|edit| edit.kind == "upstream") { &edits[..edits.len().min(1)] } else { edits };
    let shown = if edits.len() > EDITS_IN_A_STEP { EDITS_IN_A_STEP - 1 } else { edits.len() };
    let mut steps: Vec<String> = edits.iter().take(shown).map(|edit| edit.step.clone()).collect();
    steps.extend((shown < edits.len()).then(|| format!("`bivar explain {cause}` lists the others.")));
    let (steps, edit_count) = (steps.join(" "), count(edits.len(), "edit"));
    match (shared_alternative(edits), edits.len()) {
        (None, 1) => steps,
        (None, _) => format!("It takes {edit_count}. {steps}"),
        (Some(other), 1) if other.is_conditional() => {
            format!("{steps} Or, if nothing else is ever passed, {}", lowered(&other.step))
        }
        (Some(other), 1) => format!("{steps} Or {}", lowered(&other.step)),
        (Some(other), _) if other.is_conditional() => {
            format!("If nothing else is ever passed, {} Otherwise it takes {edit_count}. {steps}", lowered(&other.step))
        }
        (Some(other), _) => format!("{} Otherwise it takes {edit_count}. {steps}", other.step),
    }
}

fn lowered(sentence: &str) -> String {
    let mut letters = sentence.chars();
    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}

fn title_without_edits(finding: &Finding) -> String {
    let (Some(narrow), Some(wide)) = (&finding.narrow, &finding.wide) else {
        return clip(&finding.message, TITLE_CHARS).into_owned();
    };
    let within = narrow.within.as_ref().map(|within| format!(" in {}", code(within))).unwrap_or_default();
    let (takes, gets) = (clip(&narrow.type_text, TITLE_TYPE_CHARS), clip(&wide.type_text, TITLE_TYPE_CHARS));
    format!("{}{within} may be given {}", code(&format!("{}: {takes}", narrow.name)), code(&gets))
}
