//! Turns suggested annotations into edits, and keeps those that add no error and no finding.

use super::account::Refusal;
use super::edit::{Edit, Splice};
use super::ready_made::try_edits;
use super::write::Change;
use crate::Error;
use crate::analysis::Tier;
use crate::analysis::annotations::Suggestion;
use crate::audit::{Confirm, Progress, convert};
use crate::discover::Settings;
use crate::program::Program;

pub struct Annotated {
    pub suggestion: Suggestion,
    /// `None` if the annotation is written.
    pub refusal: Option<Refusal>,
}

/// Writes, in memory, the first `limit` of `suggestions` that do no harm. Returns those, and each that was refused.
/// `asked` was loaded with `settings`. Call this inside `audit::thread_pool`.
pub fn annotate(
    asked: &mut Program,
    settings: &Settings,
    mut suggestions: Vec<Suggestion>,
    limit: usize,
    progress: &dyn Progress,
) -> Result<(Vec<Annotated>, Vec<Change>), Error> {
    let mut refused = Vec::new();
    loop {
        let trial = try_edits(
            asked,
            settings,
            suggestions.iter().map(edit_for).collect(),
            Tier::Method,
            Confirm::No,
            progress,
        )?;
        let judged = suggestions.into_iter().zip(trial.refusals);
        let (mut kept, others): (Vec<_>, Vec<_>) =
            judged.map(|(suggestion, refusal)| Annotated { suggestion, refusal }).partition(|it| it.refusal.is_none());
        refused.extend(others);
        if kept.len() <= limit {
            kept.extend(refused);
            return Ok((kept, trial.changes));
        }
        // In a cycle of types one annotation can need another, so a part of them is judged again.
        suggestions = kept.into_iter().take(limit).map(|annotated| annotated.suggestion).collect();
    }
}

pub(super) fn edit_for(suggestion: &Suggestion) -> Edit {
    let (row, annotation) = (&suggestion.row, convert::annotation(suggestion.candidate.annotation));
    let splices =
        suggestion.places.iter().map(|&(file, at)| Splice::insert(file, at as usize, format!("{annotation} ")));
    Edit::ready_made(format!("Annotate `{}<{annotation} {}>`", row.declaration, row.parameter), splices.collect())
}
