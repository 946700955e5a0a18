//! The edit that `fix` would make for one finding, for an editor to offer.

use std::path::Path;

use super::edit::{Kind, Splice, Spot};
use super::patch::Patch;
use super::scope::{self, Scope};
use super::search::{Findings, Goal, Keep, Search};
use crate::analysis::Tier;
use crate::program::{FileId, Program};

pub struct QuickFix {
    pub title: String,
    /// In order and apart, with the changes to imports. Their offsets are those of the loaded texts.
    pub splices: Vec<Splice>,
}

/// The repair or waiver for the finding of `tier` that starts at the offset `at`, if one passes its trial and does no
/// harm in any file that can see it. `program` is left as it was. Call this inside `audit::thread_pool`.
pub fn edit_for(
    program: &mut Program,
    (file, at): (FileId, u32),
    tier: Tier,
    kind: Kind,
    is_excluded: &dyn Fn(&Path) -> bool,
) -> Option<QuickFix> {
    let mut writable = scope::audited_files(program);
    writable.retain(|path| !is_excluded(path));
    let scope = Scope::new(program, &program.repository().root, &writable);
    let (mut patch, spots) = (Patch::new(program), [Spot { file, at }]);
    let (goal, findings) = (Goal { tier, keep: Keep::IfItClears }, Findings { wanted: &spots, all: &spots });
    Search::new(&mut patch, goal, &scope, findings, &()).clear_findings(&[kind]);
    let splices = patch.draft.changes().flat_map(|(_, splices)| splices.cloned()).collect();
    let title = patch.kept.first().map(|kept| patch.draft.edit(kept.edit).title.clone());
    patch.draft.show(&[]);
    Some(QuickFix { title: title?, splices })
}
