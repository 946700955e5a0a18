//! What a run of `fix` did and what it left, field for field as `--json` prints it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::draft::{Draft, EditId};
use super::edit::{Exposure, Kind, Spot};
use super::patch::STAYS;
use super::patch::{Kept, Obstacle, Place, Refused};
use super::switch::Switch;
use super::{Run, findings_of};
use crate::discover::{LineIndex, paths};
use crate::program::FileId;
use crate::report::{Document, Finding, Rule};

/// How many of the edits that were tried for a cause the account has, for each kind of edit.
const MAX_TRIED: usize = 5;

#[derive(Serialize)]
pub struct Account {
    pub rule: Rule,
    /// The findings of `rule`.
    pub before: usize,
    pub after: usize,
    /// The sites that could not be judged before the edits, and may hide more.
    pub undecided: usize,
    /// The `method-bivariance` findings, if `rule` has none.
    #[serde(skip)]
    pub method_findings: usize,
    /// By kind, and then the one that clears most first.
    pub edits: Vec<Done>,
    /// The findings that are left, by cause, the largest first.
    pub left: Vec<Left>,
    /// With `--switch`, each tsconfig that had the flag off.
    pub tsconfigs: Vec<Switch>,
    /// The suppressions in files that are still checked with the flag off, where each is an error.
    pub needs_flag: usize,
    /// With `--confirm`.
    pub compiler: Option<Confirmation>,
}

/// What the repository's own checkers did.
#[derive(Default, Serialize)]
pub struct Confirmation {
    pub checkers: BTreeSet<String>,
    pub builds: usize,
    pub runs: usize,
    /// The edits that were dropped. Each is a gap in bivar's checker, or lies where only the compiler can judge.
    pub refused: Vec<Tried>,
    /// The errors that the flag brings, that are no finding, and that are left.
    pub missed: Vec<String>,
    /// For each build whose checker could not have the last word, why.
    pub doubts: Vec<String>,
}

#[derive(Serialize)]
pub struct Done {
    /// What `--skip` takes.
    pub id: String,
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
    /// For a waiver, how many uses of the declaration it reaches.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub uses: Option<usize>,
    /// For a waiver or a suppression, a place where the code really needs the narrow type, so that it may hide a bug.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hazard: Option<Hazard>,
}

#[derive(Serialize)]
pub struct Hazard {
    pub file: String,
    pub line: u32,
    /// What the code does there.
    pub message: String,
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
    /// By kind, and then the edit that was meant for most of the findings first.
    pub tried: Vec<Tried>,
}

/// An edit that was tried and is not made.
#[derive(Serialize)]
pub struct Tried {
    pub kind: Kind,
    pub title: String,
    pub file: String,
    pub line: u32,
    pub refused: Refusal,
}

/// Why an edit is not made, with the place in the files as they are.
#[derive(Clone, Serialize)]
pub struct Refusal {
    pub file: String,
    /// Absent where the whole file stands in the way.
    pub line: Option<u32>,
    pub column: Option<u32>,
    /// The compiler's code for the error that the edit would add.
    pub code: Option<u32>,
    pub message: String,
}

impl std::fmt::Display for Refusal {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let line = self.line.map(|line| format!(":{line}")).unwrap_or_default();
        let code = self.code.map(|code| format!(" (TS{code})")).unwrap_or_default();
        write!(out, "{}{line}: {}{code}", self.file, self.message)
    }
}

/// Names places in the files on disk.
pub struct Places<'d> {
    draft: &'d Draft<'d>,
    root: &'d Path,
    lines: FxHashMap<FileId, LineIndex<'d>>,
}

impl<'d> Places<'d> {
    pub fn new(draft: &'d Draft<'d>, root: &'d Path) -> Self {
        Places { draft, root, lines: FxHashMap::default() }
    }

    /// The file's name, the line and the column.
    fn of(&mut self, Spot { file, at }: Spot) -> (String, u32, u32) {
        let (line, column) =
            self.lines.entry(file).or_insert_with(|| LineIndex::new(self.draft.source(file))).position(at);
        (paths::relative(self.root, &self.draft.program().file(file).path), line, column)
    }

    pub fn tried(&mut self, refused: &Refused) -> Tried {
        let edit = self.draft.edit(refused.edit);
        let (file, line, _) = self.of(edit.spot());
        Tried { kind: edit.kind, title: edit.title.clone(), file, line, refused: self.refusal(&refused.obstacle) }
    }

    pub fn refusal(&mut self, Obstacle { place, code, message }: &Obstacle) -> Refusal {
        let (file, line, column) = match place {
            Place::File(path) => (paths::relative(self.root, path), None, None),
            Place::At(spot) => {
                let (file, line, column) = self.of(*spot);
                (file, Some(line), Some(column))
            }
        };
        Refusal { file, line, column, code: *code, message: message.clone() }
    }
}

pub(super) fn of(run: &Run<'_, '_>, root: &Path, before: &Document, tsconfigs: Vec<Switch>) -> Account {
    let (draft, rule) = (&run.patch.draft, run.request.rule());
    let (program, mut places) = (draft.program(), Places::new(draft, root));
    // A decorator and its call can each have a finding at one spot.
    let place = |finding: &Finding| (finding.file.clone(), finding.line, finding.column);
    let mut by_place: FxHashMap<_, Vec<&str>> = FxHashMap::default();
    findings_of(before, rule).for_each(|it| by_place.entry(place(it)).or_default().push(&it.fingerprint));
    let fingerprints_at = |spot: &Spot| by_place.get(&place(run.findings[spot])).into_iter().flatten().copied();

    let clears = |kept: &Kept| kept.cleared.iter().flat_map(fingerprints_at).count();
    let mut edits: Vec<Done> = run.patch.kept.iter().map(|kept| done(run, kept, clears(kept), &mut places)).collect();
    edits.sort_by_cached_key(|edit| (edit.kind, Reverse(edit.clears), edit.file.clone(), edit.line));

    let cleared = &run.patch.cleared() | &run.refuted;
    let mut refused = refused_by_cause(run, &cleared);
    let cleared: FxHashSet<&str> = cleared.iter().flat_map(fingerprints_at).collect();
    let left = findings_of(before, rule).filter(|finding| !cleared.contains(&*finding.fingerprint));
    let left = by_cause(left).into_iter().map(|group| {
        let Finding { cause, file, line, message, next_step, .. } = group[0].clone();
        let tried = tried(draft, refused.remove(&*cause).unwrap_or_default(), &mut places);
        // The finding's own next step may be the very edit that was refused.
        let next_step = match tried.iter().any(|it| it.kind == Kind::Repair && it.refused.code.is_some()) {
            true => format!("`bivar explain {cause}` says what to change by hand."),
            false => next_step,
        };
        Left { cause, findings: group.len(), file, line, message, next_step, tried }
    });
    let is_loose = |file| {
        program
            .project_of(file)
            .is_some_and(|project| !program.repository().project(project).options.strict_function_types)
    };
    let suppressions =
        run.patch.kept.iter().map(|kept| draft.edit(kept.edit)).filter(|edit| edit.kind == Kind::Suppress);
    let findings = findings_of(before, rule).count();
    Account {
        rule,
        before: findings,
        after: findings - cleared.len(),
        undecided: before.undecided.iter().filter(|site| site.holds_up_the_flag()).count(),
        method_findings: findings_of(before, Rule::MethodBivariance).count(),
        edits,
        left: left.collect(),
        tsconfigs,
        needs_flag: suppressions.filter(|edit| run.request.switch.is_none() && edit.files().any(is_loose)).count(),
        compiler: None,
    }
}

fn done(run: &Run<'_, '_>, kept: &Kept, clears: usize, places: &mut Places<'_>) -> Done {
    let edit = run.patch.draft.edit(kept.edit);
    let (file, line, _) = places.of(edit.spot());
    let findings = kept.cleared.iter().map(|spot| run.findings[spot]);
    let need = findings
        .clone()
        .flat_map(|it| &it.needs)
        .min_by_key(|it| it.kind)
        .filter(|_| !edit.kind.policy().changes_values);
    Done {
        hazard: need.map(|it| Hazard { file: it.file.clone(), line: it.line, message: it.message.clone() }),
        id: run.scope.id_of(&run.patch.draft, edit),
        kind: edit.kind,
        cause: by_cause(findings).first().map(|group| group[0].cause.clone()).unwrap_or_default(),
        file,
        line,
        clears,
        title: edit.title.clone(),
        exported: edit.exposure == Exposure::Exported,
        uses: edit.reach.map(|reach| reach.uses),
    }
}

/// For each cause, the refusals of edits for its findings that are left, each with the number of those findings.
fn refused_by_cause<'r>(
    run: &'r Run<'_, '_>,
    cleared: &FxHashSet<Spot>,
) -> FxHashMap<&'r str, Vec<(&'r Refused, usize)>> {
    let mut by_id: FxHashMap<&str, Vec<_>> = FxHashMap::default();
    for refused in &run.patch.refused {
        let left = refused.findings.iter().filter(|spot| !cleared.contains(spot));
        for group in by_cause(left.filter_map(|spot| run.findings.get(spot).copied())) {
            by_id.entry(&group[0].cause).or_default().push((refused, group.len()));
        }
    }
    by_id
}

/// An edit that was tried in several rounds is given once, with its last refusal.
fn tried(draft: &Draft<'_>, mut refused: Vec<(&Refused, usize)>, places: &mut Places<'_>) -> Vec<Tried> {
    let mut first_tries: FxHashMap<_, EditId> = FxHashMap::default();
    refused.iter().for_each(|(it, _)| _ = first_tries.entry(&draft.edit(it.edit).splices).or_insert(it.edit));
    let mut seen = FxHashSet::default();
    refused.reverse();
    refused.retain(|(it, _)| seen.insert(&draft.edit(it.edit).splices));
    // An edit that is refused for what it does elsewhere says more than one that leaves the finding as it is.
    refused.sort_by_key(|(it, findings)| {
        let edit = draft.edit(it.edit);
        (
            edit.kind,
            it.obstacle.message == STAYS,
            Reverse(*findings),
            it.obstacle.code.is_none(),
            first_tries[&edit.splices],
        )
    });
    let kinds = refused.chunk_by(|one, other| draft.edit(one.0.edit).kind == draft.edit(other.0.edit).kind);
    kinds.flat_map(|same| same.iter().take(MAX_TRIED)).map(|(refused, _)| places.tried(refused)).collect()
}

/// The largest group first.
fn by_cause<'r>(findings: impl Iterator<Item = &'r Finding>) -> Vec<Vec<&'r Finding>> {
    let mut groups: BTreeMap<&str, Vec<&Finding>> = BTreeMap::new();
    findings.for_each(|finding| groups.entry(&finding.cause).or_default().push(finding));
    let mut groups: Vec<Vec<&Finding>> = groups.into_values().collect();
    groups.sort_by_key(|group| (Reverse(group.len()), &group[0].file, group[0].line));
    groups
}
