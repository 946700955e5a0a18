//! Lays an edited text over one of the repository's own files, in memory.
//!
//! The edit may change types and imports, and must leave the file's globals as they are: the tables of globals, and
//! the lists of files that each project reaches, are not made again.

use std::sync::Arc;

use super::{Program, Resolution, SourceFile, loader};
use crate::syntax::{self, ModuleDetection, Request};

impl SourceFile {
    /// This file with another text. `resolve` says where each of its imports leads.
    pub fn with_text(&self, text: String, resolve: impl Fn(&Request) -> Resolution) -> SourceFile {
        let detection = if self.syntax.module.is_some() { ModuleDetection::Always } else { ModuleDetection::ByContent };
        let syntax = syntax::parse(&text, loader::dialect(&self.name), detection);
        SourceFile {
            path: self.path.clone(),
            name: self.name.clone(),
            text: Arc::new(text),
            resolutions: syntax.requests.iter().map(resolve).collect(),
            syntax,
            ..*self
        }
    }
}

impl Program {
    /// Exchanges `file` with the loaded file of the same id.
    pub fn swap(&mut self, file: &mut SourceFile) {
        if let Some(loaded) = self.files[file.id.0 as usize].file_mut() {
            std::mem::swap(loaded, file);
        }
    }
}
