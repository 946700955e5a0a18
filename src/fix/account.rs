//! What a run of `fix` did and what it left, field for field as `--json` prints it.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::edit::{Exposure, Kind, Spot};
use super::search::Kept;
use super::{Run, function_findings, text};
use crate::discover::{LineIndex, paths};
use crate::report::{Document, Finding, Readiness};

#[derive(Serialize)]
pub struct Account {
    /// The function-tier findings.
    pub before: usize,
    pub after: usize,
    /// The sites that could not be judged before the edits, and may hide more.
    pub undecided: usize,
    /// By kind, and then the one that clears most first.
    pub edits: Vec<Done>,
    /// The findings that are left, by cause, the largest first.
    pub left: Vec<Left>,
    /// With `--switch`, each tsconfig that had the flag off.
    pub tsconfigs: Vec<Switch>,
    /// The suppressions in files that are still checked with the flag off, where each is an error.
    pub needs_flag: usize,
}

#[derive(Serialize)]
pub struct Done {
    pub kind: Kind,
    /// That of most of the findings which it clears.
    pub cause: String,
    pub file: String,
    /// In the file as it was.
    pub line: u32,
    pub clears: usize,
    pub title: String,
    /// It changes a type that its file exports.
    pub exported: bool,
}

#[derive(Serialize)]
pub struct Left {
    pub cause: String,
    pub findings: usize,
    /// Of the first of them.
    pub file: String,
    pub line: u32,
    pub message: String,
    pub next_step: String,
}

#[derive(Serialize)]
pub struct Switch {
    pub tsconfig: String,
    /// With the edits, and before the switch.
    pub readiness: Readiness,
    #[serde(rename = "switched")]
    pub is_on: bool,
}

pub(super) fn of(run: &Run<'_, '_>, root: &Path, before: &Document, tsconfigs: Vec<Switch>) -> Account {
    let program = run.draft.program();
    let done = |kept: &Kept| {
        let edit = run.draft.edit(kept.edit);
        let place = edit.splices[0].region;
        let line = LineIndex::new(run.draft.source(place.file)).line(place.start);
        let findings = kept.cleared.iter().map(|spot| run.findings[spot]);
        Done {
            kind: edit.kind,
            cause: by_cause(findings).first().map(|group| group[0].cause.clone()).unwrap_or_default(),
            file: paths::relative(root, &program.file(place.file).path),
            line,
            clears: kept.cleared.len(),
            title: edit.title.clone(),
            exported: edit.exposure == Exposure::Exported,
        }
    };
    let mut edits: Vec<Done> = run.kept.iter().map(done).collect();
    edits.sort_by(|one, other| {
        (one.kind, Reverse(one.clears), &one.file, one.line).cmp(&(
            other.kind,
            Reverse(other.clears),
            &other.file,
            other.line,
        ))
    });

    let cleared = run.kept.iter().flat_map(|kept| &kept.cleared);
    let cleared: FxHashSet<&str> = cleared.map(|spot: &Spot| &*run.findings[spot].fingerprint).collect();
    let left = function_findings(before).filter(|finding| !cleared.contains(&*finding.fingerprint));
    let left = by_cause(left).into_iter().map(|group| {
        let Finding { cause, file, line, message, next_step, .. } = group[0].clone();
        Left { cause, findings: group.len(), file, line, message, next_step }
    });
    let is_loose = |file| {
        program
            .project_of(file)
            .is_some_and(|project| !program.repository().project(project).options.strict_function_types)
    };
    let suppressions = run.kept.iter().map(|kept| run.draft.edit(kept.edit)).filter(|edit| edit.kind == Kind::Suppress);
    let needs_flag = suppressions.filter(|edit| !run.request.switch && edit.files().any(is_loose)).count();
    let undecided = before.undecided.iter().filter(|site| site.holds_up_the_flag()).count();
    let before = function_findings(before).count();
    Account { before, after: before - cleared.len(), undecided, edits, left: left.collect(), tsconfigs, needs_flag }
}

/// The largest group first.
fn by_cause<'r>(findings: impl Iterator<Item = &'r Finding>) -> Vec<Vec<&'r Finding>> {
    let mut groups: BTreeMap<&str, Vec<&Finding>> = BTreeMap::new();
    findings.for_each(|finding| groups.entry(&finding.cause).or_default().push(finding));
    let mut groups: Vec<Vec<&Finding>> = groups.into_values().collect();
    groups.sort_by_key(|group| (Reverse(group.len()), &group[0].file, group[0].line));
    groups
}

/// What a suppression says: short enough for a comment, and with the id that finds its fellows.
pub(super) fn reason(finding: &Finding, cause: &str) -> String {
    let what = match finding.narrow.as_ref().zip(finding.wide.as_ref()) {
        Some((narrow, wide)) => {
            format!(
                "{} takes only {}, and may get {}",
                narrow.name,
                text::condensed(&narrow.type_text),
                text::condensed(&wide.type_text)
            )
        }
        None => "strictFunctionTypes changes a type here".to_owned(),
    };
    format!("{what} (cause {cause})")
}
