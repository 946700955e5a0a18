//! Loads every file that the projects reach, resolves imports, and gathers each project's globals.

mod affected;
mod assemble;
mod batches;
mod compiled;
mod deferred;
mod edit;
mod environment;
mod file;
mod imports;
mod library;
mod lines;
mod load_problem;
mod loader;
mod overlap;
mod reach;
mod resolve;
#[cfg(test)]
mod tests;
mod unresolved;

pub use affected::Changes;
pub use batches::Workload;
pub use compiled::{Answer, Compiled, CompiledProject, ExtraCheck, Group, Part};
pub use deferred::FileSlot;
pub use environment::Environment;
pub use file::*;
pub use imports::Depth;
pub use lines::Lines;
pub use unresolved::INSTALL_HINT;

use rustc_hash::FxHashSet;

use crate::discover::{self, DiscoverError, PackageId, Problem, ProjectId, Repository, Settings};
use crate::syntax::{Modifiers, Node, NodeId};

/// Every loaded file of the repository, each lowered at most once.
pub struct Program {
    repository: Repository,
    files: Vec<FileSlot>,
    /// Parallel to `files`.
    homes: Vec<Option<(ProjectId, PackageId)>>,
    /// Parallel to the repository's projects.
    audited: Vec<Vec<FileId>>,
    globals: environment::Globals,
    /// Each distinct list of files with globals or augmentations.
    file_sets: Vec<reach::FileSet>,
    /// For each project, an index into `file_sets`.
    reaches: Vec<usize>,
    compiled: Compiled,
    problems: Vec<Problem>,
    unresolved: Vec<UnresolvedImport>,
}

/// The imports of one package that lead nowhere, over the audited files. Shards add up by `package`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnresolvedImport {
    /// `react` or `@scope/name`; `.` stands for all relative imports, and `(Node.js)` for its built-in modules.
    pub package: String,
    /// The number of such imports. A file counts once for each specifier.
    pub imports: usize,
    /// The first importing file by name.
    pub example: String,
    /// Depends on the package and the repository alone, so it is the same in every shard.
    pub hint: String,
}

/// Which of the builds that compile a file are meant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Builds {
    /// The one under which it is audited.
    Owner,
    Every,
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
        let layout = discover::discover(settings)?;
        let harvest = loader::load(&layout, on_file);
        Ok(assemble::assemble(layout, harvest))
    }

    pub fn repository(&self) -> &Repository {
        &self.repository
    }

    /// In the order of `Repository::projects`.
    pub fn projects(&self) -> impl Iterator<Item = AuditedProject<'_>> {
        (0..self.audited.len() as u32).map(|id| self.project(ProjectId(id))).filter(|project| !project.files.is_empty())
    }

    /// Also one that owns no file.
    pub fn project(&self, id: ProjectId) -> AuditedProject<'_> {
        let options = &self.repository.project(id).options;
        let environment = Environment { program: self, options, files: self.globals_of(id) };
        AuditedProject { id, environment, files: &self.audited[id.0 as usize] }
    }

    /// The builds that check any of `files`, each with those that it checks. Builds that see a file alike count once.
    pub fn builds_of(&self, files: &FxHashSet<FileId>, builds: Builds) -> Vec<(Environment<'_>, Vec<FileId>)> {
        let owners = self.projects().map(|project| (project.environment, project.files));
        let extra = self.compiled.checks.iter().filter(|_| builds == Builds::Every);
        let all = owners.chain(extra.map(|check| (check.environment(self), &*check.files)));
        let chosen = all.map(|(environment, all)| {
            let is_checked = |id: &FileId| files.contains(id) && environment.reports_in(self.file(*id));
            (environment, all.iter().copied().filter(is_checked).collect::<Vec<_>>())
        });
        chosen.filter(|(_, files)| !files.is_empty()).collect()
    }

    fn globals_of(&self, project: ProjectId) -> &reach::FileSet {
        &self.file_sets[self.reaches[project.0 as usize]]
    }

    /// What the compiler checks for each project of this run whose flag is off.
    pub fn compiled(&self) -> &Compiled {
        &self.compiled
    }

    /// The project that owns one of the repository's own files.
    pub fn project_of(&self, file: FileId) -> Option<ProjectId> {
        self.homes[file.0 as usize].map(|(project, _)| project)
    }

    /// The package that holds one of the repository's own files.
    pub fn package_of(&self, file: FileId) -> Option<PackageId> {
        self.homes[file.0 as usize].map(|(_, package)| package)
    }

    /// Those of loading, and of the deferred files that have been needed so far. Shards may repeat a problem; their
    /// union is what one run gives.
    pub fn problems(&self) -> Vec<Problem> {
        self.problems.iter().cloned().chain(self.files.iter().filter_map(FileSlot::late_problem)).collect()
    }

    /// Sorted by package.
    pub fn unresolved_imports(&self) -> &[UnresolvedImport] {
        &self.unresolved
    }

    /// Indexed by `FileId`.
    pub fn slots(&self) -> &[FileSlot] {
        &self.files
    }

    pub fn slot(&self, id: FileId) -> &FileSlot {
        &self.files[id.0 as usize]
    }

    /// The repository's own files, in order.
    pub fn own_files(&self) -> impl Iterator<Item = &SourceFile> {
        self.files.iter().filter_map(FileSlot::eager).filter(|file| file.origin == Origin::Own)
    }

    /// Gives a type parameter `in`, `out`, both or neither, to try that out. The text stays as it is.
    pub fn set_variance(&mut self, file: FileId, parameter: NodeId, variance: Modifiers) {
        let node = self.files[file.0 as usize].file_mut().map(|file| &mut file.syntax.nodes[parameter.index()]);
        if let Some(Node::TypeParameter { modifiers, .. }) = node {
            *modifiers = modifiers.difference(Modifiers::IN | Modifiers::OUT) | variance;
        }
    }

    /// Lowers the file if it was deferred, which needs `syntax::STACK_BYTES` of stack.
    pub fn file(&self, id: FileId) -> &SourceFile {
        self.slot(id).file()
    }
}
