//! Tries edits that a caller has written itself, such as annotations, and keeps those that do no harm.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::account::{Confirmation, Places, Refusal};
use super::builds::BuildGraph;
use super::confirm;
use super::edit::Edit;
use super::own_options;
use super::patch::{Obstacle, Patch};
use super::scope::{self, Scope};
use super::search::{Findings, Goal, Keep, Search};
use super::write::Change;
use crate::Error;
use crate::analysis::Tier;
use crate::audit::{self, Confirm, Progress};
use crate::discover::Settings;
use crate::program::{FileId, Program};

pub struct Trial {
    /// For each edit, in the order given, why it is not made. `None` for an edit that is.
    pub refusals: Vec<Option<Refusal>>,
    pub changes: Vec<Change>,
    /// With `--confirm`.
    pub compiler: Option<Confirmation>,
}

/// Keeps those of `edits` that add no error, and no finding of `tier`, anywhere in the repository. `asked` was loaded
/// with `settings`, and is left as it was. Call this inside `audit::thread_pool`.
pub fn try_edits(
    asked: &mut Program,
    settings: &Settings,
    mut edits: Vec<Edit>,
    tier: Tier,
    confirm: Confirm,
    progress: &dyn Progress,
) -> Result<Trial, Error> {
    let (root, audited) = (asked.repository().root.clone(), scope::audited_files(asked));
    let whole_settings = scope::whole_repository(asked, settings).filter(|_| !edits.is_empty());
    let mut whole = whole_settings.as_ref().map(|settings| audit::load(settings, progress)).transpose()?;
    if let Some(whole) = &whole {
        renumber(&mut edits, asked, whole)?;
    }
    let program = whole.as_mut().unwrap_or(asked);
    let mut scope = Scope::new(program, &root, &audited);
    let builds = (confirm == Confirm::WithCompiler).then(|| BuildGraph::of(program));
    if builds.is_some() {
        scope.leave_to_compiler();
    }
    let mut patch = Patch::new(program);
    let ids: Vec<_> = edits.into_iter().map(|edit| patch.draft.add(edit)).collect();
    let goal = Goal { tier, keep: Keep::IfHarmless };
    Search::new(&mut patch, goal, &scope, Findings::default(), progress).keep_harmless(&ids);
    own_options::refuse_harmful(&mut patch, whole_settings.as_ref().unwrap_or(settings), &scope, progress)?;
    let sign = |builds| confirm::sign(&mut patch, &builds, &confirm::Goal::default(), (&root, settings), progress);
    let (changes, compiler) = match builds.map(sign).transpose()? {
        Some(signed) => (signed.changes, Some(signed.confirmation)),
        None => (patch.changes(&root)?, None),
    };

    let kept: FxHashSet<_> = patch.edits().into_iter().collect();
    let obstacles: FxHashMap<_, &Obstacle> = patch.refused.iter().map(|it| (it.edit, &it.obstacle)).collect();
    let mut places = Places::new(&patch.draft, &root);
    let refusal = |id| obstacles.get(id).filter(|_| !kept.contains(id)).map(|obstacle| places.refusal(obstacle));
    let trial = Trial { refusals: ids.iter().map(refusal).collect(), changes, compiler };
    patch.draft.show(&[]);
    Ok(trial)
}

/// Gives `edits` the numbers that their files have in `whole`.
fn renumber(edits: &mut [Edit], part: &Program, whole: &Program) -> Result<(), Error> {
    let ids: FxHashMap<&Path, FileId> = whole.own_files().map(|file| (&*file.path, file.id)).collect();
    for splice in edits.iter_mut().flat_map(|edit| &mut edit.splices) {
        let file = part.file(splice.region.file);
        let id = ids.get(&*file.path).filter(|&&id| whole.file(id).text == file.text);
        splice.region.file = *id.ok_or_else(|| Error::new(format!("{} changed while bivar was running", file.name)))?;
    }
    Ok(())
}
