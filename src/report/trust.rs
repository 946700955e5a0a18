//! Tells when a run could judge so little that its findings are no answer, and what would help.

use rustc_hash::FxHashSet;

use super::{Document, LibrarySource, UndecidedReason};
use crate::program::INSTALL_HINT;
use crate::text::{count, number};

/// A run has judged little when at least one file in this many is affected.
const SHARE_OF_FILES: usize = 4;

/// With fewer sites than this undecided, a run has done its job, however small the repository.
const MIN_SITES_TO_FAIL: usize = 50;

pub struct Shortfall {
    pub message: String,
    /// The run must not pass for a clean one.
    pub is_fatal: bool,
}

/// Why the run must not pass for a clean one, where it audited files under options that it could not read.
pub fn unknown_options(report: &Document) -> Option<String> {
    let mut with_files = report.projects.iter().filter(|project| !project.packages.is_empty());
    let reason = with_files.find_map(|project| project.unknown_options.as_ref())?;
    Some(format!(
        "{reason}, so its options are not known. Mend it, run the install or the script that generates its base \
         (such as `svelte-kit sync` or `nuxt prepare`), or leave its files out with --exclude."
    ))
}

pub fn shortfall(report: &Document) -> Option<Shortfall> {
    let files = report.summary.coverage.files;
    if files == 0 && report.scope.shard.is_none() {
        let first = report.problems.first().map(|problem| format!(": {} {}", problem.file, problem.message));
        return Some(Shortfall {
            message: format!("No file could be audited{}.", first.unwrap_or_default()),
            is_fatal: true,
        });
    }
    let confirmed: FxHashSet<&str> =
        report.projects.iter().filter(|project| project.is_confirmed()).map(|project| &*project.name).collect();
    let open = report
        .undecided
        .iter()
        .filter(|site| site.reason == UndecidedReason::Unresolved && !confirmed.contains(&*site.project));
    let (sites, affected) = (open.clone().count(), open.map(|site| &site.file).collect::<FxHashSet<_>>().len());
    if affected == 0 || affected * SHARE_OF_FILES < files {
        return None;
    }
    let lacks_install = report.unresolved_imports.iter().any(|import| import.hint == INSTALL_HINT);
    let lacks_library = report.projects.iter().any(|project| project.library.source == LibrarySource::BuiltIn);
    let cure = match report.unresolved_imports.first() {
        _ if lacks_install => "Install the repository's dependencies, and run bivar again.".to_owned(),
        Some(import) if import.module == "." => format!("For relative imports, {}.", import.hint),
        Some(import) => format!("For `{}`: {}.", import.module, import.hint),
        None if lacks_library => "Install TypeScript, or give --lib-dir.".to_owned(),
        None => "See `problems` in report.json.".to_owned(),
    };
    let message = format!(
        "This run could judge little: types are missing at {}, in {} of {}. {cure}",
        count(sites, "site"),
        number(affected),
        count(files, "file")
    );
    Some(Shortfall { message, is_fatal: lacks_install && sites >= MIN_SITES_TO_FAIL && report.scope.shard.is_none() })
}
