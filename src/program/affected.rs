//! Which files' answers a change to some files can alter.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{FileId, Program, SourceFile, loader};
use crate::syntax::{self, ModuleDetection};

pub enum Changes {
    /// The real paths of files that were edited, added or deleted, or of folders of them.
    Files(Vec<PathBuf>),
    /// Settings or globals, which no import leads to.
    Everything,
}

impl Program {
    /// The changed files, all that import them by any way, and every file of a project that has globals from one of those.
    pub fn affected_by(&self, changed: &[PathBuf]) -> FxHashSet<FileId> {
        let paths: FxHashSet<&Path> = changed.iter().map(PathBuf::as_path).collect();
        let deleted: FxHashSet<String> =
            changed.iter().filter(|path| !path.exists()).flat_map(|path| names_for(path)).collect();
        let is_touched = |&id: &FileId| {
            let slot = self.slot(id);
            slot.path().ancestors().any(|path| paths.contains(path))
                || slot.requests().iter().any(|request| deleted.contains(last_name(request.specifier.as_str())))
        };
        let own_files = (0..self.files.len() as u32).map(FileId).filter(|&id| self.project_of(id).is_some());
        let mut affected = self.leading_to(own_files.filter(is_touched));
        let reached: Vec<_> = self
            .projects()
            .filter(|project| project.environment.sources().any(|file| affected.contains(&file)))
            .collect();
        affected.extend(reached.iter().flat_map(|project| project.files));
        affected
    }

    /// Audits no file but those that `keep` admits.
    pub fn narrow(&mut self, keep: impl Fn(&SourceFile) -> bool) {
        let mut dropped = FxHashSet::default();
        for files in Arc::make_mut(&mut self.audited) {
            let file = |id: FileId| self.files[id.0 as usize].file();
            dropped.extend(files.extract_if(.., |id| !keep(file(*id))).map(|id| &file(id).name));
        }
        Arc::make_mut(&mut self.problems).retain(|problem| !dropped.contains(&problem.file));
    }
}

/// Whether a file that had the text `before` declared globals, or imported some for their side effects and no longer
/// does. No import leads to a global, so such a loss cannot be followed from the files as they are now.
pub fn may_take_globals_away(name: &str, before: &str, now: impl FnOnce() -> String) -> bool {
    if name.ends_with(".vue") || name.ends_with(".svelte") {
        return before.contains("declare global") || before.contains("declare module");
    }
    let syntax = syntax::parse(before, loader::dialect(name), ModuleDetection::ByContent);
    let mut bare = syntax.requests.iter().filter(|request| request.is_bare).peekable();
    let now = bare.peek().map(|_| now()).unwrap_or_default();
    !syntax.globals.is_empty()
        || !syntax.augmentations.is_empty()
        || !syntax.references.is_empty()
        || bare.any(|request| !now.contains(request.specifier.as_str()))
}

/// How the specifiers that led to a file may end. The file is gone, so they no longer resolve to it.
fn names_for(file: &Path) -> Vec<String> {
    let name = |path: &Path| last_name(&path.file_name().unwrap_or_default().to_string_lossy()).to_owned();
    match name(file) {
        // `.` and `..` have an empty name. A package's entry point often lies one folder down.
        stem if stem == "index" => file.ancestors().take(3).map(name).chain([String::new()]).collect(),
        stem => vec![stem],
    }
}

/// `../model/user.js` gives `user`.
fn last_name(specifier: &str) -> &str {
    let last = specifier.trim_end_matches('/').rsplit('/').next().unwrap_or_default();
    last.split('.').next().unwrap_or_default()
}
