//! Lays an edited text over one of the repository's own files, in memory.
//!
//! The edit may change types and imports, and must leave the file's globals as they are: the tables of globals, and
//! the lists of files that each project reaches, are not made again.

use std::sync::Arc;

use super::{FileId, Program, Resolution, SourceFile, loader};
use crate::languages;
use crate::syntax::{self, ModuleDetection, Request};

impl Program {
    /// The file `id` with another text. `resolve` says where each of its imports leads.
    pub fn with_text(&self, id: FileId, text: String, resolve: impl Fn(&Request) -> Resolution) -> SourceFile {
        let file = self.file(id);
        let detection = if file.syntax.module.is_some() { ModuleDetection::Always } else { ModuleDetection::ByContent };
        let options = self.project_of(id).map(|project| &self.repository().project(project).load);
        let component = options.and_then(|options| languages::read(&file.name, &text, options));
        let mut syntax = component.unwrap_or_else(|| syntax::parse(&text, loader::dialect(&file.name), detection));
        syntax.unchecked |= file.syntax.unchecked;
        SourceFile {
            path: file.path.clone(),
            name: file.name.clone(),
            text: Arc::new(text),
            resolutions: syntax.requests.iter().map(resolve).collect(),
            syntax,
            ..*file
        }
    }

    /// Puts `file` in the place of the loaded file of the same id, which it returns.
    pub fn replace(&mut self, file: impl Into<Arc<SourceFile>>) -> Arc<SourceFile> {
        let file = file.into();
        self.files[file.id.0 as usize].replace(file)
    }

    /// The file `id` with another text, whose imports lead where those of the loaded text do.
    pub fn with_same_imports(&self, id: FileId, text: String) -> SourceFile {
        let file = self.file(id);
        self.with_text(id, text, |request| {
            let is_same = |old: &Request| old.key() == request.key();
            file.syntax.requests.iter().position(is_same).map_or(Resolution::Missing, |at| file.resolutions[at])
        })
    }
}
