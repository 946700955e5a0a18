//! Loads every file that the projects reach, resolves imports, and gathers each project's globals.

mod affected;
mod assemble;
mod batches;
mod build;
mod compiled;
pub mod debt;
mod deferred;
mod detours;
mod directives;
mod edit;
mod environment;
mod file;
mod imports;
mod library;
mod lines;
mod linker;
mod load_problem;
mod loader;
mod numbering;
mod overlap;
mod reach;
mod resolve;
mod retext;
#[cfg(test)]
mod tests;
mod unresolved;
mod view;

pub use affected::{Changes, may_take_globals_away};
pub use batches::Workload;
pub use build::Depth;
pub use compiled::{Answer, Compiled, CompiledProject, ExtraCheck, Group, Part};
pub use deferred::FileSlot;
pub use environment::Environment;
pub use file::*;
pub use lines::Lines;
pub use retext::parses;
pub use unresolved::INSTALL_HINT;

use std::collections::BTreeMap;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::discover::{self, DiscoverError, PackageId, Problem, ProjectId, Repository, Settings};
use crate::syntax::{Modifiers, Node, NodeId};

/// Every loaded file of the repository, each lowered at most once.
///
/// A clone shares the files and the tables, and can be given other texts while the original is in use.
#[derive(Clone)]
pub struct Program {
    repository: Arc<Repository>,
    files: Vec<FileSlot>,
    /// Parallel to `files`.
    homes: Arc<[Option<(ProjectId, PackageId)>]>,
    /// Parallel to the repository's projects.
    audited: Arc<Vec<Vec<FileId>>>,
    globals: Arc<environment::Globals>,
    /// Each distinct list of files with globals or augmentations.
    file_sets: Arc<[reach::FileSet]>,
    /// For each project, an index into `file_sets`.
    reaches: Arc<[usize]>,
    imports: Arc<imports::Imports>,
    builds: Arc<build::Builds>,
    scope: Arc<compiled::Scope>,
    compiled: Arc<OnceLock<Compiled>>,
    other_builds: Arc<OnceLock<OtherBuilds>>,
    compilers: Arc<OnceLock<FxHashMap<FileId, Vec<ProjectId>>>>,
    entry_points: Arc<OnceLock<FxHashMap<Option<ProjectId>, Vec<FileId>>>>,
    uncompiled: Arc<FxHashSet<String>>,
    es_modules: Arc<FxHashSet<FileId>>,
    problems: Arc<Vec<Problem>>,
    unresolved: Arc<[UnresolvedImport]>,
    /// See `Overlay::interrupt`.
    pub interrupt: Option<Arc<AtomicBool>>,
}

/// The builds that see a file otherwise than the one under which it is audited.
struct OtherBuilds {
    checks: Vec<ExtraCheck>,
    /// For each file, indices into `checks`.
    of_file: FxHashMap<FileId, Vec<usize>>,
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
        let interrupt = settings.overlay.as_ref().map(|overlay| Arc::clone(&overlay.interrupt));
        Ok(Program { interrupt, ..assemble::assemble(layout, harvest) })
    }

    pub fn repository(&self) -> &Repository {
        &self.repository
    }

    /// In the order of `Repository::projects`.
    pub fn projects(&self) -> impl Iterator<Item = AuditedProject<'_>> {
        (0..self.audited.len() as u32).map(|id| self.project(ProjectId(id))).filter(|project| !project.files.is_empty())
    }

    /// The project under which this run audits `file`, if it does.
    pub fn auditor_of(&self, file: FileId) -> Option<AuditedProject<'_>> {
        Some(self.project(self.project_of(file)?)).filter(|project| project.files.binary_search(&file).is_ok())
    }

    /// Also one that owns no file.
    pub fn project(&self, id: ProjectId) -> AuditedProject<'_> {
        let options = &self.repository.project(id).options;
        let environment = Environment {
            program: self,
            options,
            files: self.globals_of(id),
            view: &self.builds.of(id).view,
            number: id.0,
        };
        AuditedProject { id, environment, files: &self.audited[id.0 as usize] }
    }

    /// The builds that check any of `files`, each with those that it checks. Builds that see a file alike count once.
    pub fn builds_of(&self, files: &FxHashSet<FileId>, builds: Builds) -> Vec<(Environment<'_>, Vec<FileId>)> {
        let mut chosen: BTreeMap<u32, (Environment<'_>, Vec<FileId>)> = BTreeMap::new();
        for &file in files {
            let is_audited = |owner: &ProjectId| self.scope.audited[owner.0 as usize].binary_search(&file).is_ok();
            let owner = self.project_of(file).filter(is_audited).map(|owner| self.project(owner).environment);
            let others = (builds == Builds::Every).then(|| self.other_builds()).into_iter().flat_map(|others| {
                others.of_file.get(&file).into_iter().flatten().map(|&index| others.checks[index].environment(self))
            });
            for environment in owner.into_iter().chain(others).filter(|build| build.reports_in(self.file(file))) {
                chosen.entry(environment.number).or_insert((environment, Vec::new())).1.push(file);
            }
        }
        chosen.values_mut().for_each(|(_, files)| files.sort_unstable());
        chosen.into_values().collect()
    }

    fn other_builds(&self) -> &OtherBuilds {
        once(&self.other_builds, || {
            let Compiled { groups, checks, .. } = compiled::find(self, compiled::Purpose::Edits);
            let mut of_file: FxHashMap<FileId, Vec<usize>> = FxHashMap::default();
            for group in groups {
                let Answer::Extra(check) = group.source else { continue };
                for file in group.files {
                    let checks = of_file.entry(file).or_default();
                    checks.extend((!checks.contains(&check)).then_some(check));
                }
            }
            OtherBuilds { checks, of_file }
        })
    }

    /// The repository's files that a project's compiler reads, each as its source or as its built declarations.
    pub fn files_of_build(&self, project: ProjectId) -> FxHashMap<FileId, Depth> {
        build::Walker::new(self, project).own_files()
    }

    /// The tsconfigs whose compiler reads the source of one of the repository's files, in order.
    pub fn projects_compiling(&self, file: FileId) -> &[ProjectId] {
        let all = self.compilers.get_or_init(|| {
            let mut all: FxHashMap<FileId, Vec<ProjectId>> = FxHashMap::default();
            for &project in self.scope.projects.iter().filter(|&&id| self.repository.project(id).tsconfig.is_some()) {
                let sources = self.files_of_build(project).into_iter().filter(|&(_, depth)| depth == Depth::Whole);
                sources.for_each(|(file, _)| all.entry(file).or_default().push(project));
            }
            all
        });
        all.get(&file).map_or(&[], Vec::as_slice)
    }

    /// Whether the file of this name lies in a package whose tsconfigs neither include nor import it.
    pub fn is_outside_builds(&self, name: &str) -> bool {
        self.uncompiled.contains(name)
    }

    /// Whether the project's `files` or `include` names the file.
    pub fn is_root(&self, project: ProjectId, file: FileId) -> bool {
        self.builds.of(project).roots.iter().any(|(_, root)| *root == Ok(file))
    }

    /// The entry points of packages that are in the project of `file`.
    pub fn entry_points_beside(&self, file: FileId) -> &[FileId] {
        let all = self.entry_points.get_or_init(|| {
            let mut all: FxHashMap<_, Vec<FileId>> = FxHashMap::default();
            for entry in self.own_files().filter(|file| self.repository.entry_points.contains(&file.path)) {
                all.entry(self.project_of(entry.id)).or_default().push(entry.id);
            }
            all
        });
        all.get(&self.project_of(file)).map_or(&[], Vec::as_slice)
    }

    /// Whether Node.js takes the file for an ES module, by its extension or, under `node16`, by its `package.json`.
    pub fn is_esm(&self, file: FileId) -> bool {
        self.es_modules.contains(&file)
    }

    /// The files that import or refer to `file` in any build, as they are on disk. Sorted.
    pub fn importers_of(&self, file: FileId) -> &[FileId] {
        self.imports.importers_of(file)
    }

    /// `files`, and all that lead to them by imports or references in any build.
    pub fn leading_to(&self, files: impl IntoIterator<Item = FileId>) -> FxHashSet<FileId> {
        self.imports.leading_to(files)
    }

    fn globals_of(&self, project: ProjectId) -> &reach::FileSet {
        &self.file_sets[self.reaches[project.0 as usize]]
    }

    /// What the compiler checks for each project of this run whose flag is off.
    pub fn compiled(&self) -> &Compiled {
        once(&self.compiled, || compiled::find(self, compiled::Purpose::Readiness))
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

    /// Gives a type parameter `in`, `out`, both or neither, to try that out. The text stays as it is. No clone of the
    /// program may be alive.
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

/// `OnceLock::get_or_init` for work that uses the thread pool, and so could deadlock within it.
fn once<T>(cell: &OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let value = make();
        cell.get_or_init(|| value)
    })
}
