//! The audit of a part of a repository, for `bivar check`.

use super::owners::Owners;
use super::{Confirm, Progress};
use crate::Error;
use crate::analysis::Detail;
use crate::discover::{DiscoverError, Settings};
use crate::program::{Changes, Program};
use crate::report::Document;

/// What limits a check, besides the paths in its settings.
pub struct Narrowing<'a> {
    pub changes: Option<Changes>,
    /// Empty means all.
    pub owners: &'a [String],
    pub detail: Detail,
}

/// Like `load`, but finding nothing to check is no error. Call this inside `thread_pool`.
pub fn load_part(
    settings: &Settings,
    narrowing: &Narrowing<'_>,
    progress: &dyn Progress,
) -> Result<Option<Program>, Error> {
    if matches!(&narrowing.changes, Some(Changes::Files(files)) if files.is_empty()) {
        return Ok(None);
    }
    progress.start("Reading", None);
    match Program::load(settings, &|| progress.step()) {
        Err(DiscoverError::NothingToAudit { .. }) => Ok(None),
        loaded => loaded.map(Some).map_err(|cause| Error::new(cause.to_string())),
    }
}

/// Call this inside `thread_pool`.
pub fn lint(
    program: &mut Program,
    settings: &Settings,
    narrowing: &Narrowing<'_>,
    progress: &dyn Progress,
) -> Result<Document, Error> {
    if let Some(Changes::Files(files)) = &narrowing.changes {
        let affected = program.affected_by(files);
        program.narrow(|file| affected.contains(&file.id));
    }
    if !narrowing.owners.is_empty() {
        let owners = Owners::find(&program.repository().root);
        let wanted = narrowing.owners.iter().map(|owner| owners.spelling(owner));
        let wanted: Vec<&str> = wanted.collect::<Result<_, _>>()?;
        program.narrow(|file| {
            owners.of(&file.name).iter().any(|owner| wanted.iter().any(|one| one.eq_ignore_ascii_case(owner)))
        });
    }
    Ok(super::audit_in_detail(program, settings, Confirm::No, narrowing.detail, progress))
}
