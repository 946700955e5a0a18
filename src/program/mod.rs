//! Loads every file that the projects reach, resolves imports, and gathers each project's globals.

mod file;

pub use file::*;

use crate::discover::{CheckOptions, DiscoverError, PackageId, Problem, ProjectId, Repository, Settings};
use crate::syntax::{Atom, RequestId};

/// Every loaded file of the repository, each lowered once.
pub struct Program {
    repository: Repository,
    files: Vec<SourceFile>,
    /// Parallel to `files`.
    homes: Vec<Option<(ProjectId, PackageId)>>,
    /// Parallel to the repository's projects.
    audited: Vec<Vec<FileId>>,
    problems: Vec<Problem>,
    unresolved: Vec<UnresolvedImport>,
}

/// The imports of one package that lead nowhere, over the audited files. Shards add up by `package`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnresolvedImport {
    /// `react` or `@scope/name`; `.` stands for all relative imports.
    pub package: String,
    /// The number of such imports. A file counts once for each specifier.
    pub imports: usize,
    /// The first importing file by name.
    pub example: String,
    /// Depends on the package and the repository alone, so it is the same in every shard.
    pub hint: String,
}

/// A project with something to audit in this run.
#[derive(Clone, Copy)]
pub struct AuditedProject<'p> {
    pub id: ProjectId,
    pub environment: Environment<'p>,
    /// Sorted. No file is in two projects, and one that could not be read is in none.
    pub files: &'p [FileId],
}

impl Program {
    /// Discovers and loads on the current thread pool, whose threads need `syntax::STACK_BYTES` of stack.
    /// Calls `on_file` as each file is lowered.
    pub fn load(settings: &Settings, on_file: &(dyn Fn() + Sync)) -> Result<Program, DiscoverError> {
        let _ = on_file;
        Err(DiscoverError::NothingToAudit { path: settings.path.clone(), reason: "no loader yet".to_owned() })
    }

    pub fn repository(&self) -> &Repository {
        &self.repository
    }

    /// In the order of `Repository::projects`.
    pub fn projects(&self) -> impl Iterator<Item = AuditedProject<'_>> {
        (0..).map(ProjectId).zip(&self.audited).filter(|(_, files)| !files.is_empty()).map(|(id, files)| {
            let environment = Environment { program: self, options: &self.repository.project(id).options };
            AuditedProject { id, environment, files }
        })
    }

    /// The project that owns one of the repository's own files.
    pub fn project_of(&self, file: FileId) -> Option<ProjectId> {
        self.homes[file.0 as usize].map(|(project, _)| project)
    }

    /// The package that holds one of the repository's own files.
    pub fn package_of(&self, file: FileId) -> Option<PackageId> {
        self.homes[file.0 as usize].map(|(_, package)| package)
    }

    /// Sorted. Shards may repeat a problem; their union is what one run gives.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// Sorted by package.
    pub fn unresolved_imports(&self) -> &[UnresolvedImport] {
        &self.unresolved
    }

    /// Indexed by `FileId`.
    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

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
