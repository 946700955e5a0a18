//! Suppressions: gives each line that still has a finding one `@ts-expect-error`.

mod comment;
mod lifted;

pub use comment::propose;
pub use lifted::lift;
use rustc_hash::{FxHashMap, FxHashSet};

use super::edit::{Edit, Kind, Splice, Spot};
use super::patch::{Obstacle, Refused};
use super::{Run, located, own_options, text, unused_suppressions};
use crate::Error;
use crate::program::FileId;
use crate::report::{Finding, Rule};

impl Run<'_, '_> {
    /// A comment with no error under it is an error itself, so the findings are those of a new audit.
    pub(super) fn suppress(&mut self) -> Result<(), Error> {
        let cleared = self.patch.cleared();
        if !self.findings.keys().any(|spot| self.is_wanted(spot) && !cleared.contains(spot)) {
            return Ok(());
        }
        for (edit, findings) in self.suppressions() {
            let no_room = || Obstacle::at(findings[0], "no comment can go here without changing what the code does");
            let obstacle =
                edit.as_ref().map_or_else(|| Some(no_room()), |it| self.scope.obstacle(&self.patch.draft, it));
            let nothing = || vec![Splice::insert(findings[0].file, findings[0].at as usize, "")];
            let edit = edit.unwrap_or_else(|| Edit::new(Kind::Suppress, "Expect an error".to_owned(), nothing()));
            let edit = self.patch.draft.add(edit);
            match obstacle {
                Some(obstacle) => self.patch.refused.push(Refused { edit, findings, obstacle }),
                None => self.patch.keep(edit, findings),
            }
        }
        let clashes = self.show_kept();
        self.drop_suppressions(&|file| clashes.contains(&file), "the file does not parse with its suppressions");
        unused_suppressions::refuse(&mut self.patch);
        own_options::refuse_harmful(&mut self.patch, self.settings, &self.scope, self.progress)
    }

    /// The findings of each line, with their suppression if one can be written.
    fn suppressions(&mut self) -> Vec<(Option<Edit>, Vec<Spot>)> {
        let report = self.report().clone();
        let (draft, program) = (&self.patch.draft, self.patch.draft.program());
        let paths: FxHashMap<_, _> = program.own_files().map(|file| (&*file.name, &*file.path)).collect();
        let left = located(program, &report, Rule::FunctionBivariance, |name| paths.get(name).copied());
        // A comment covers one line, or in a template one tag.
        let covered = |(spot, finding): &(Spot, &Finding)| {
            (spot.file, program.file(spot.file).syntax.tag_at(spot.at).ok_or(finding.line))
        };
        let for_line = |line: &[(Spot, &Finding)]| {
            let mut spots: Vec<Spot> = line.iter().map(|(spot, _)| draft.on_disk(spot.file, spot.at)).collect();
            spots.retain(|spot| self.findings.contains_key(spot));
            let original = self.findings[spots.iter().find(|spot| self.is_wanted(spot))?];
            let (first, finding) = line[0];
            let edit =
                propose(program.file(first.file), first.at as usize, finding.code, &reason(finding, &original.cause));
            Some((edit.map(|edit| draft.rebased(edit)), spots))
        };
        left.chunk_by(|one, other| covered(one) == covered(other)).filter_map(for_line).collect()
    }

    /// Refuses the suppressions in some files. Returns whether there were any, and the other edits still apply.
    pub(super) fn drop_suppressions(&mut self, is_in: &dyn Fn(FileId) -> bool, why: &str) -> bool {
        let draft = &self.patch.draft;
        let is_dropped = |edit: &Edit| edit.kind == Kind::Suppress && edit.files().any(is_in);
        let edits: FxHashSet<_> = self.patch.edits().into_iter().filter(|&id| is_dropped(draft.edit(id))).collect();
        for kept in self.patch.remove(&edits) {
            let obstacle = Obstacle::at(self.patch.draft.edit(kept.edit).spot(), why);
            self.patch.refused.push(Refused { edit: kept.edit, findings: kept.cleared, obstacle });
        }
        !edits.is_empty() && self.show_kept().is_empty()
    }
}

/// What a suppression says: short enough for a comment, and with the id that `explain` takes.
pub fn reason(finding: &Finding, cause: &str) -> String {
    let what = match finding.narrow.as_ref().zip(finding.wide.as_ref()) {
        Some((narrow, wide)) => {
            let (takes, gets) = (text::condensed(&narrow.type_text), text::condensed(&wide.type_text));
            format!("{} takes only {takes}, and may get {gets}", narrow.name)
        }
        None => "strictFunctionTypes changes a type here".to_owned(),
    };
    format!("{what} (cause {cause})")
}
