//! Puts a suppression on each line where the compiler has an error left, and takes out those that it finds unused.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::runs::{Outputs, Stage};
use super::texts::{Lines, Placed, Texts, overlap};
use super::{Known, Session};
use crate::Error;
use crate::audit::confirm::{Diagnostic, Output};
use crate::checker::code::UNUSED_EXPECTATION;
use crate::discover::{self, LineIndex, ProjectId, paths};
use crate::fix::edit::{Edit, Kind, Splice, Spot};
use crate::fix::patch::Refused;
use crate::fix::switch::{Hold, Off, Reason};
use crate::fix::write::Change;
use crate::fix::{suppress, text};
use crate::program::{FileId, Resolution, SourceFile};
use crate::text::count;

/// A comment can make the formatter break its line, and an error can hide another. Each takes a round.
const MAX_ROUNDS: usize = 4;

/// What follows the directive in every suppression that bivar writes.
const OWN_MARK: &str = "-expect-error bivar:";

pub(super) struct Suppression {
    lines: Lines,
    /// Stands for it in the account.
    pub record: Edit,
    pub cleared: Vec<Spot>,
}

pub(super) struct Suppressed {
    pub texts: Texts,
    pub suppressions: Vec<Suppression>,
    /// The errors that remain.
    pub left: Vec<Open>,
}

/// An error that the flag brings to a build.
pub(super) struct Open {
    pub build: ProjectId,
    pub placed: Placed,
    /// The build has the flag and this error today.
    is_standing: bool,
    /// Why it cannot be suppressed.
    obstacle: Option<Reason>,
}

impl Session<'_, '_> {
    /// `outputs` is the run of `texts` with the flag `on`. Stops as soon as it is clear that a build cannot switch.
    pub(super) fn suppress(
        &mut self,
        mut texts: Texts,
        mut outputs: Outputs,
        on: &BTreeSet<ProjectId>,
        off: &Off,
    ) -> Result<Suppressed, Error> {
        let mut suppressions = Vec::new();
        for round in 0.. {
            let mut left = self.open_errors(&texts, &outputs);
            let edits = match round < MAX_ROUNDS {
                true => self.propose(&texts, &outputs, (on, off), &mut left),
                false => Vec::new(),
            };
            let is_stuck =
                self.goal.switch.is_some() && left.iter().any(|open| open.obstacle.is_some() && !open.is_standing);
            if edits.is_empty() || is_stuck {
                left.retain(|open| edits.is_empty() || open.obstacle.is_some());
                return Ok(Suppressed { texts, suppressions, left });
            }
            texts = self.apply(texts, edits, &mut suppressions)?;
            outputs = self.run_all(Stage::Edited, &texts, on)?;
        }
        unreachable!("the last round proposes nothing")
    }

    pub(super) fn open_errors(&self, texts: &Texts, outputs: &Outputs) -> Vec<Open> {
        let mut open = Vec::new();
        for (&build, output) in outputs {
            let before = || self.base[&build].errors.iter();
            let added = texts.added(&output.errors, before());
            let is_finding = |error: &&Diagnostic| self.known_at(&Texts::default().place(error)).next().is_some();
            let is_strict = !self.builds.get(build).is_loose;
            let all = texts.added(&output.errors, before().filter(|error| !(is_strict && is_finding(error))));
            open.extend(all.into_iter().map(|placed| {
                let is_standing = !added.iter().any(|new| new.error == placed.error);
                Open { build, placed, is_standing, obstacle: None }
            }));
        }
        open
    }

    /// One edit for each line, and the obstacle for each error that can have none.
    fn propose(
        &mut self,
        texts: &Texts,
        outputs: &Outputs,
        flags: (&BTreeSet<ProjectId>, &Off),
        open: &mut [Open],
    ) -> Vec<(Placed, Edit)> {
        let program = self.patch.draft.program();
        let mut lowered: BTreeMap<FileId, SourceFile> = BTreeMap::new();
        let (mut edits, mut withheld): (Vec<(Placed, Edit)>, Vec<_>) = Default::default();
        for Open { placed, obstacle, .. } in open {
            let error = &placed.error;
            let stuck = |why: &str| Reason::new(Hold::Errors, format!("{}{why}", self.describe(placed)));
            let (Some(scope), Some(&id)) = (self.goal.suppress_in, self.files.get(&error.file)) else {
                *obstacle = Some(stuck(if self.goal.suppress_in.is_some() { ", where no comment can go" } else { "" }));
                continue;
            };
            let file = lowered.entry(id).or_insert_with(|| {
                let text = texts.get(&error.file).map_or_else(|| self.patch.draft.source(id).to_string(), Change::text);
                program.with_text(id, text, |_| Resolution::Missing)
            });
            let known = self.known_at(placed).find(|known| known.is_wanted);
            let reason = known.map_or_else(|| reason_for(error), |known| known.reason.clone());
            let edit = offset_of(&file.text, error).and_then(|at| suppress::propose(file, at, error.code, &reason));
            *obstacle = match edit {
                _ if known.is_none() && !self.goal.wants_missed && !is_own_unused(&file.text, error) => Some(stuck("")),
                None => Some(stuck(", where no comment can go")),
                Some(edit)
                    if let Some(obstacle) =
                        scope.obstacle(&self.patch.draft, &self.record(id, placed, &edit).record) =>
                {
                    let reason = stuck(&format!(", where {}", obstacle.message));
                    withheld.push((self.record(id, placed, &edit), obstacle));
                    Some(reason)
                }
                Some(edit) => {
                    let dissent =
                        self.dissent(id, placed, outputs, flags).filter(|_| !is_own_unused(&file.text, error));
                    // A comment covers a whole line, or in a template one tag.
                    let is_covered = |(other, theirs): &(Placed, Edit)| {
                        let is_same_line = other.error.file == error.file && other.error.line == error.line;
                        let in_template =
                            || offset_of(&file.text, error).is_some_and(|at| file.syntax.tag_at(at as u32).is_some());
                        theirs.touches(&edit) || is_same_line && !in_template()
                    };
                    if dissent.is_none() && !edits.iter().any(is_covered) {
                        edits.push((placed.clone(), edit));
                    }
                    dissent
                }
            };
        }
        for (Suppression { record, cleared, .. }, obstacle) in withheld {
            let edit = self.patch.draft.add(record);
            self.patch.refused.push(Refused { edit, findings: cleared, obstacle });
        }
        edits
    }

    /// A suppression is an error in each build that checks its file and has no error on its line.
    fn dissent(
        &self,
        file: FileId,
        placed: &Placed,
        outputs: &Outputs,
        (on, off): (&BTreeSet<ProjectId>, &Off),
    ) -> Option<Reason> {
        let (error, name) = (&placed.error, &placed.error.file);
        // A build may read these without checking them. The next run tells.
        let is_always_checked = !paths::is_declaration(name) && !paths::is_script(name);
        self.builds.iter().find_map(|build| {
            let output = outputs.get(&build.id);
            let listed = output.filter(|output| !output.files.is_empty());
            listed.map_or(build.compiled.contains(&file), |output| output.files.contains(name)).then_some(())?;
            let has_error = |output: &Arc<Output>| has_error_at(output, error);
            match off.get(&build.id).filter(|_| !on.contains(&build.id)) {
                _ if output.is_some_and(has_error) || listed.is_some() && !is_always_checked => None,
                Some(reason) => Some(reason.through(name, &build.name)),
                None if output.is_some() && listed.is_none() => None,
                None => {
                    let text =
                        format!("{}, where a suppression would be unused under {}", self.describe(placed), build.name);
                    Some(Reason::new(Hold::Errors, text))
                }
            }
        })
    }

    fn apply(
        &mut self,
        mut texts: Texts,
        edits: Vec<(Placed, Edit)>,
        suppressions: &mut Vec<Suppression>,
    ) -> Result<Texts, Error> {
        let mut by_file: BTreeMap<FileId, Vec<(Placed, Edit)>> = BTreeMap::new();
        edits.into_iter().for_each(|entry| by_file.entry(entry.1.splices[0].region.file).or_default().push(entry));
        let mut changes = Vec::new();
        for (file, edits) in by_file {
            let name = self.patch.draft.program().file(file).name.clone();
            let mut change = texts.get(&name).cloned().map_or_else(|| self.change(file, &[]), Ok)?;
            let source = change.text();
            let mut splices: Vec<_> = edits.iter().flat_map(|(_, edit)| &edit.splices).collect();
            splices.sort();
            let splices: Vec<_> = splices.iter().map(|splice| (splice.region.range(), &*splice.text)).collect();
            change.after = discover::splice(&change.after, &splices);
            let (unused, new): (Vec<_>, Vec<_>) =
                edits.iter().partition(|(placed, _)| is_own_unused(&source, &placed.error));
            for (placed, edit) in unused.into_iter().chain(new) {
                let earlier = suppressions
                    .iter()
                    .position(|one| one.record.spot().file == file && overlap(&one.lines, &placed.lines));
                match earlier.filter(|_| is_own_unused(&source, &placed.error)) {
                    Some(index) => _ = suppressions.remove(index),
                    None => suppressions.push(self.record(file, placed, edit)),
                }
            }
            changes.push((name, change));
        }
        for (name, change) in self.formatted(changes)? {
            texts.insert(name, change);
        }
        Ok(texts)
    }

    fn record(&self, file: FileId, placed: &Placed, edit: &Edit) -> Suppression {
        let cleared: Vec<Spot> = self.known_at(placed).map(|known: &Known| known.spot).collect();
        let mut before = self.base.values().flat_map(|output| &output.errors);
        let is_hidden = |old: &&Diagnostic| {
            old.file == placed.error.file && placed.lines.contains(&old.line) && old.code != placed.error.code
        };
        let hidden = before.find(is_hidden).and_then(|old| old.code);
        let note = hidden.map(|code| format!("; it also hides TS{code}, which the line has today")).unwrap_or_default();
        let at = LineIndex::new(self.patch.draft.source(file)).start(*placed.lines.start()).unwrap_or(0);
        let record =
            Edit::new(Kind::Suppress, format!("{}{note}", edit.title), vec![Splice::insert(file, at as usize, "")]);
        Suppression { lines: placed.lines.clone(), record, cleared }
    }

    fn describe(&self, placed: &Placed) -> String {
        let Diagnostic { file, line, code, .. } = placed.on_disk();
        let code = code.map_or("an error".to_owned(), |code| format!("TS{code}"));
        format!("the compiler reports {code} at {}:{line}", self.shown_name(&file))
    }

    /// The builds that must stay off for the errors that are `left`.
    pub(super) fn held_by(&self, left: &[Open], on: &BTreeSet<ProjectId>) -> Off {
        let mut held = Off::new();
        for open in left.iter().filter(|open| !open.is_standing) {
            let reason =
                open.obstacle.clone().unwrap_or_else(|| Reason::new(Hold::Errors, self.describe(&open.placed)));
            let others = left.iter().filter(|other| other.build == open.build && !other.is_standing).count() - 1;
            let more = if others > 0 && !reason.is_inherited {
                format!(", and {}", count(others, "other error"))
            } else {
                String::new()
            };
            // A build that keeps its flag is reached by the declarations of others, or by their suppressions.
            let mut causes = vec![open.build];
            if !on.contains(&open.build) {
                let file = self.files.get(&open.placed.error.file);
                let compiles =
                    |build: &&ProjectId| file.is_some_and(|file| self.builds.get(**build).compiled.contains(file));
                causes = self.builds.in_order(&BTreeSet::from([open.build]));
                causes.extend(on.iter().filter(compiles));
            }
            for build in causes.into_iter().filter(|build| on.contains(build)) {
                held.entry(build)
                    .or_insert_with(|| Reason { text: format!("{}{more}", reason.text), ..reason.clone() });
            }
        }
        held
    }
}

impl Open {
    pub(super) fn is_new(&self) -> bool {
        !self.is_standing
    }
}

fn has_error_at(output: &Output, error: &Diagnostic) -> bool {
    output.errors.iter().any(|other| other.file == error.file && other.line == error.line)
}

fn is_own_unused(source: &str, error: &Diagnostic) -> bool {
    error.code == Some(UNUSED_EXPECTATION.into()) && LineIndex::new(source).text(error.line).contains(OWN_MARK)
}

/// What a suppression says of an error that bivar did not find.
fn reason_for(error: &Diagnostic) -> String {
    let code = error.code.map(|code| format!("TS{code} ")).unwrap_or_default();
    format!("{code}under strictFunctionTypes: {}", text::condensed(&error.message))
}

fn offset_of(source: &str, error: &Diagnostic) -> Option<usize> {
    LineIndex::new(source).offset(error.line, error.column).map(|offset| offset as usize)
}
