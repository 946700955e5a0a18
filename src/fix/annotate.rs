//! Turns suggested annotations into edits, and keeps those that add no error and no finding.

use super::account::{Confirmation, Refusal};
use super::edit::{Edit, Splice};
use super::ready_made::{Trial, try_edits};
use super::write::Change;
use crate::Error;
use crate::analysis::annotations::Suggestion;
use crate::analysis::{Detail, Tier};
use crate::audit::{Confirm, Progress, convert};
use crate::discover::Settings;
use crate::program::{INSTALL_HINT, Program};
use crate::report::trust;

pub struct Annotated {
    pub suggestion: Suggestion,
    /// `None` if the annotation is written.
    pub refusal: Option<Refusal>,
}

pub struct Annotating {
    /// The suggestions that are written, in their order, and then those that were refused.
    pub annotations: Vec<Annotated>,
    /// How many cures were not tried, because the dependencies that their uses need are not installed.
    pub unjudged: usize,
    pub changes: Vec<Change>,
    /// With `--confirm`.
    pub compiler: Option<Confirmation>,
}

/// Writes, in memory, the first `limit` of `suggestions` that do no harm. `asked` was loaded with `settings`. Call this
/// inside `audit::thread_pool`.
pub fn annotate(
    asked: &mut Program,
    settings: &Settings,
    mut suggestions: Vec<Suggestion>,
    limit: usize,
    confirm: Confirm,
    progress: &dyn Progress,
) -> Result<Annotating, Error> {
    let is_cure = |suggestion: &Suggestion| suggestion.candidate.cures.is_some();
    let doubt = suggestions.iter().any(is_cure).then(|| missing_install(asked, settings, progress)).flatten();
    let unjudged = suggestions.extract_if(.., |suggestion| doubt.is_some() && is_cure(suggestion)).count();
    let mut refused = Vec::new();
    loop {
        let edits = suggestions.iter().map(edit_for).collect();
        let Trial { refusals, changes, compiler } = try_edits(asked, settings, edits, Tier::Method, confirm, progress)?;
        let judged =
            suggestions.into_iter().zip(refusals).map(|(suggestion, refusal)| Annotated { suggestion, refusal });
        let (mut annotations, others): (Vec<_>, Vec<_>) = judged.partition(|it| it.refusal.is_none());
        refused.extend(others);
        if annotations.len() <= limit {
            annotations.extend(refused);
            return Ok(Annotating { annotations, unjudged, changes, compiler });
        }
        // In a cycle of types one annotation can need another, so a part of them is judged again.
        suggestions = annotations.into_iter().take(limit).map(|annotated| annotated.suggestion).collect();
    }
}

/// Why no stricter type is safe to write, where so much is not installed that its uses cannot be judged.
pub(super) fn missing_install(asked: &Program, settings: &Settings, progress: &dyn Progress) -> Option<Error> {
    asked.unresolved_imports().iter().find(|import| import.hint == INSTALL_HINT)?;
    let shortfall = trust::shortfall(&super::report_of(asked, settings, Detail::FunctionTier, progress))?;
    shortfall.is_fatal.then(|| Error::new(shortfall.message))
}

pub(super) fn edit_for(suggestion: &Suggestion) -> Edit {
    let (row, annotation) = (&suggestion.row, convert::annotation(suggestion.candidate.annotation));
    let splices =
        suggestion.places.iter().map(|&(file, at)| Splice::insert(file, at as usize, format!("{annotation} ")));
    Edit::ready_made(format!("Annotate `{}<{annotation} {}>`", row.declaration, row.parameter), splices.collect())
}
