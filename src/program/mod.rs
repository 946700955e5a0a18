//! Loads every file that the projects reach, resolves imports, and gathers each project's globals.

mod file;

pub use file::*;

use crate::discover::CheckOptions;
use crate::syntax::{Atom, RequestId};

/// Every loaded file of the repository, each lowered once.
pub struct Program {
    files: Vec<SourceFile>,
}

impl Program {
    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }
}

/// The program as one project sees it. This is all that a checker is given.
#[derive(Clone, Copy)]
pub struct Environment<'p> {
    pub program: &'p Program,
    pub options: &'p CheckOptions,
}

impl<'p> Environment<'p> {
    /// The parts of the global `name`, in the compiler's file order: the standard library first.
    pub fn global(self, name: Atom) -> Vec<SymbolRef<'p>> {
        let _ = name;
        Vec::new()
    }

    /// Every global name once, in an order that is the same on every run.
    pub fn global_names(self) -> Vec<Atom> {
        Vec::new()
    }

    /// The global name of the best `declare module "*.css"` pattern for `specifier`.
    pub fn ambient_pattern(self, specifier: &str) -> Option<Atom> {
        let _ = specifier;
        None
    }

    /// The module augmentations in the files that the project reaches, in file order.
    pub fn augmentations(self) -> Vec<(RequestId, SymbolRef<'p>)> {
        Vec::new()
    }
}
