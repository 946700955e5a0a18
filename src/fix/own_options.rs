//! `--with` adds a judge, and never replaces one: the edits have to hold under the repository's own options too.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::draft::EditId;
use super::edit::{Edit, Kind};
use super::patch::{Obstacle, Patch, Place};
use super::scope::Scope;
use super::search::{Findings, Goal, Keep, Search};
use super::unused_suppressions;
use crate::Error;
use crate::analysis::Tier;
use crate::audit::{self, Progress};
use crate::discover::Settings;
use crate::program::{FileId, Program, Resolution};

/// Refuses the edits of `patch` that do harm without the overrides of `settings`, if it has any.
pub fn refuse_harmful(
    patch: &mut Patch<'_>,
    settings: &Settings,
    scope: &Scope,
    progress: &dyn Progress,
) -> Result<(), Error> {
    if settings.with.is_empty() || patch.kept.is_empty() {
        return Ok(());
    }
    let mut program = audit::load(&Settings { with: Vec::new(), ..settings.clone() }, progress)?;
    let (there, back) = (numbering(patch.draft.program(), &program), numbering(&program, patch.draft.program()));
    let (mut own, mut origins) = (Patch::new(&mut program), FxHashMap::<EditId, EditId>::default());
    let (mut suppressions, mut others, mut refused) = (Vec::new(), Vec::new(), Vec::new());
    for id in patch.edits() {
        let edit = patch.draft.edit(id);
        let Some(copy) = renumbered(edit.clone(), &there).map(|copy| own.draft.add(copy)) else {
            refused.push((id, Obstacle::at(edit.spot(), "it needs a file that only --with brings into the build")));
            continue;
        };
        origins.insert(copy, id);
        if edit.kind == Kind::Suppress { &mut suppressions } else { &mut others }.push(copy);
    }
    let goal = Goal { tier: Tier::Function, keep: Keep::IfHarmless };
    Search::new(&mut own, goal, scope, Findings::default(), progress).keep_verified(&others);
    suppressions.into_iter().for_each(|edit| own.keep(edit, Vec::new()));
    unused_suppressions::refuse(&mut own);

    for it in own.refused {
        let id = origins[&it.edit];
        let place = match it.obstacle.place {
            Place::At(mut spot) if let Some(&file) = back.get(&spot.file) => {
                spot.file = file;
                Place::At(spot)
            }
            _ => Place::At(patch.draft.edit(id).spot()),
        };
        let message = format!("without --with, {}", it.obstacle.message);
        refused.push((id, Obstacle { place, message, code: it.obstacle.code }));
    }
    refused.into_iter().for_each(|(id, obstacle)| patch.refuse(id, obstacle));
    Ok(())
}

/// For each file of `from`, the number that it has in `to`.
fn numbering(from: &Program, to: &Program) -> FxHashMap<FileId, FileId> {
    fn files(program: &Program) -> impl Iterator<Item = (&Path, FileId)> {
        program.slots().iter().map(|slot| (slot.path(), slot.whole()))
    }
    let ids: FxHashMap<&Path, FileId> = files(to).collect();
    let is_same = |(one, other): &(FileId, FileId)| from.project_of(*one).is_some() == to.project_of(*other).is_some();
    files(from).filter_map(|(path, id)| Some((id, *ids.get(path)?))).filter(is_same).collect()
}

fn renumbered(mut edit: Edit, ids: &FxHashMap<FileId, FileId>) -> Option<Edit> {
    for splice in &mut edit.splices {
        splice.region.file = *ids.get(&splice.region.file)?;
    }
    for import in &mut edit.imports {
        import.file = *ids.get(&import.file)?;
        if let Resolution::File(target) = &mut import.resolution {
            *target = *ids.get(target)?;
        }
    }
    Some(edit)
}
