//! The one graph of imports and references, and its reverse.

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::FileId;
use super::reach::Graph;
use super::view::{Detour, View};
use crate::discover::ProjectId;

/// A file's detours in one class of projects.
pub struct Detours {
    pub as_source: Arc<Detour>,
    /// For a build that reads the file's built declarations, if that changes anything.
    pub as_built: Option<Arc<Detour>>,
}

pub struct Imports {
    /// As the files were loaded.
    pub graph: Graph,
    /// For a file, the edges that lead to build output.
    pub built: FxHashMap<FileId, Vec<FileId>>,
    /// For a file, the names of those that it leads to and that could not be loaded.
    pub lost: FxHashMap<FileId, Vec<String>>,
    /// By class, for the classes that have any.
    pub detours: FxHashMap<ProjectId, FxHashMap<FileId, Detours>>,
    /// For each of the repository's sources that is no declaration file, the tsconfig that gives it its options.
    pub families: Vec<Option<ProjectId>>,
    pub importers: OnceLock<Vec<Vec<FileId>>>,
}

impl Imports {
    pub fn edges<'a>(&'a self, view: &'a View, file: FileId) -> &'a [FileId] {
        view.detours.get(&file).map_or_else(|| self.graph.edges(file), |detour| &detour.edges)
    }

    pub fn built_edges<'a>(&'a self, view: &'a View, file: FileId) -> &'a [FileId] {
        view.detours.get(&file).map(|detour| &detour.built).or_else(|| self.built.get(&file)).map_or(&[], Vec::as_slice)
    }

    pub fn family(&self, file: FileId) -> Option<ProjectId> {
        self.families[file.0 as usize]
    }

    /// The files that import or refer to `file` in any build, sorted.
    pub fn importers_of(&self, file: FileId) -> &[FileId] {
        let all = self.importers.get_or_init(|| {
            let mut all = vec![Vec::new(); self.families.len()];
            let loaded = (0..all.len() as u32).map(FileId).map(|file| (file, self.graph.edges(file)));
            let detours = self.detours.values().flatten().map(|(&file, detours)| (file, &*detours.as_source.edges));
            for (importer, edges) in loaded.chain(detours) {
                edges.iter().for_each(|file| all[file.0 as usize].push(importer));
            }
            for importers in &mut all {
                importers.sort_unstable();
                importers.dedup();
            }
            all
        });
        &all[file.0 as usize]
    }

    /// `files`, and all that lead to them.
    pub fn leading_to(&self, files: impl IntoIterator<Item = FileId>) -> FxHashSet<FileId> {
        let mut found: FxHashSet<FileId> = files.into_iter().collect();
        let mut pending = Vec::from_iter(found.iter().copied());
        while let Some(file) = pending.pop() {
            pending.extend(self.importers_of(file).iter().filter(|&&importer| found.insert(importer)));
        }
        found
    }
}

/// Visits each file that `roots` lead to, once. `visit` adds the files to go on with.
pub fn traverse(roots: impl IntoIterator<Item = FileId>, mut visit: impl FnMut(FileId, &mut Vec<FileId>)) {
    let (mut met, mut pending) = (FxHashSet::default(), Vec::from_iter(roots));
    while let Some(file) = pending.pop() {
        if met.insert(file) {
            visit(file, &mut pending);
        }
    }
}
