//! A suppression is right only if each build that checks its line has an error there with the flag on.

use rustc_hash::{FxHashMap, FxHashSet};

use super::edit::{Kind, Region, Spot};
use super::inspect;
use super::patch::{Obstacle, Patch, Refused};
use crate::checker::code::UNUSED_EXPECTATION;

/// Refuses each suppression that some build would report as unused. One that also hides an error which its line has
/// with the flag off says so in its title.
pub fn refuse(patch: &mut Patch<'_>) {
    patch.show(&[]);
    let comments = patch.edits().into_iter().map(|id| (patch.draft.edit(id), id));
    let comments =
        comments.filter(|(edit, _)| edit.kind == Kind::Suppress && edit.splices[0].text.contains("expect-error"));
    let by_spot: FxHashMap<Spot, _> = comments.map(|(edit, id)| (edit.spot(), id)).collect();
    let regions: Vec<Region> = by_spot.keys().copied().map(Region::around).collect();
    let (mut unused, mut hiding) = (FxHashSet::default(), FxHashSet::default());
    for expected in inspect::expectations(&patch.draft, &regions) {
        let Some(&id) = by_spot.get(&expected.comment) else { continue };
        if !expected.is_met {
            unused.insert(id);
        } else if let Some(code) = expected.standing.filter(|_| hiding.insert(id)) {
            patch.draft.add_to_title(id, &format!(". It also hides TS{code}, an error that this line has already"));
        }
    }
    for kept in patch.remove(&unused) {
        let obstacle =
            Obstacle::at(patch.draft.edit(kept.edit).spot(), "one build of this file has no error on the line");
        let obstacle = Obstacle { code: Some(UNUSED_EXPECTATION.into()), ..obstacle };
        patch.refused.push(Refused { edit: kept.edit, findings: kept.cleared, obstacle });
    }
    patch.show(&[]);
}
