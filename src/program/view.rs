//! How one build sees the loaded files: where its imports lead, and which sources it reads only as declarations.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{FileId, Resolution};
use crate::discover::ProjectId;
use crate::syntax::RequestKey;

/// Equal views give equal answers. The default is the program as it was loaded, with every source read as written.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct View {
    pub detours: BTreeMap<FileId, Arc<Detour>>,
    /// The tsconfigs whose files the build compiles, sorted. It reads the sources of others as their declarations.
    /// `None` if it meets no others.
    pub sources: Option<Vec<ProjectId>>,
}

/// Where a file leads in a build that resolves its imports otherwise than they were loaded.
#[derive(PartialEq, Eq, Hash)]
pub struct Detour {
    /// Only those that differ. They go by specifier, so they outlast an edit of the file.
    pub resolutions: Vec<(RequestKey, Resolution)>,
    pub jsx_runtime: Option<FileId>,
    pub edges: Vec<FileId>,
    /// The edges that lead to build output, for which its source stands in.
    pub built: Vec<FileId>,
}

impl View {
    pub fn is_plain(&self) -> bool {
        self.detours.is_empty() && self.sources.is_none()
    }

    /// Whether the build reads the sources of this tsconfig as their declarations.
    pub fn takes_declarations_of(&self, family: ProjectId) -> bool {
        self.sources.as_ref().is_some_and(|sources| sources.binary_search(&family).is_err())
    }
}
