//! Finds the files that each build checks, whoever owns them.
//!
//! A file is audited once, under its owner. That answer serves another build unless its options, its globals or its
//! view differ in a way that the file can see. The file then gets an extra check, which all builds that agree share.
//!
//! Nothing here depends on which projects are in the run, so shards find what one run would.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, OnceLock};

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::build::{Depth, Walker};
use super::imports::traverse;
use super::overlap::Overlap;
use super::reach::{FileSet, Passage};
use super::view::View;
use super::{Environment, FileId, Origin, Program};
use crate::discover::{CheckOptions, Duty, PackageId, ProjectId, Unread, lock, paths};

/// An extra check takes an owner's files in chunks of about this much text, so that importers of different files
/// can share it.
const CHUNK_BYTES: usize = 400 << 10;

/// What the run was asked to look at.
pub struct Scope {
    /// Those that this run reports on.
    pub projects: Vec<ProjectId>,
    /// Those with a file that a run without shards audits.
    pub packages: FxHashSet<PackageId>,
    /// For each project that was loaded, the files that a run without shards audits under it.
    pub audited: Vec<Vec<FileId>>,
    /// The files that the user asked to pass over.
    pub left_out: FxHashSet<FileId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// The builds whose flag is off, as far as the run reports on them.
    Readiness,
    /// Every build, with all of its files.
    Edits,
}

pub struct Compiled {
    pub projects: Vec<CompiledProject>,
    /// Indices into these two depend on thread timing: never order by them.
    pub groups: Vec<Group>,
    pub checks: Vec<ExtraCheck>,
}

pub struct CompiledProject {
    pub id: ProjectId,
    pub parts: Vec<Part>,
    /// Sources of which the compiler is given the build output instead.
    pub built: Vec<FileId>,
}

/// A project's root files in one package, and all that they lead to.
pub struct Part {
    pub package: PackageId,
    pub groups: Vec<usize>,
    /// The names of the files that could not be read or parsed.
    pub lost: Vec<String>,
    /// Each with an example.
    pub unread: Vec<(Unread, String)>,
}

/// Files whose answer comes from one place.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Group {
    pub source: Answer,
    pub depth: Depth,
    pub files: Vec<FileId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Answer {
    /// The audit of this project, in whichever shard.
    Audit(ProjectId),
    /// An index into `Compiled::checks`.
    Extra(usize),
    /// None: the user left the files out.
    LeftOut,
}

/// Files to check for the verdict alone.
pub struct ExtraCheck {
    pub files: Vec<FileId>,
    pub options: CheckOptions,
    /// The files are audited too, under their owner.
    pub is_repeat: bool,
    globals: Arc<FileSet>,
    view: Arc<View>,
    number: u32,
}

impl ExtraCheck {
    pub fn environment<'p>(&'p self, program: &'p Program) -> Environment<'p> {
        Environment { program, options: &self.options, files: &self.globals, view: &self.view, number: self.number }
    }

    /// Names that tell its view from another, in any shard.
    pub fn view_names<'p>(&'p self, program: &'p Program) -> impl Iterator<Item = &'p str> {
        let files = self.view.detours.iter().flat_map(|(file, detour)| [file].into_iter().chain(&detour.edges));
        let sources =
            self.view.sources.iter().map(|sources| sources.iter().map(|&id| &*program.repository.project(id).name));
        files.map(|&file| program.slot(file).name()).chain(sources.flat_map(|names| names.chain([""])))
    }
}

type Interned<T> = Mutex<IndexSet<T, FxBuildHasher>>;

/// An extra check, with indices into `Finder::lists` and `Finder::views`.
#[derive(PartialEq, Eq, Hash)]
struct CheckKey {
    options: CheckOptions,
    globals: usize,
    view: usize,
    files: usize,
    is_repeat: bool,
}

struct Finder<'f> {
    program: &'f Program,
    purpose: Purpose,
    /// The files that lead to a detour of some build.
    near_detours: FxHashSet<FileId>,
    overlap: Overlap<'f>,
    /// For each file that some shard audits, its chunk as an index into `lists`.
    chunks: FxHashMap<FileId, usize>,
    has_template: Vec<OnceLock<bool>>,
    lists: Interned<Vec<FileId>>,
    views: Interned<Arc<View>>,
    checks: Interned<CheckKey>,
    groups: Interned<Group>,
}

pub fn find(program: &Program, purpose: Purpose) -> Compiled {
    let is_wanted =
        |id: &&ProjectId| purpose == Purpose::Edits || !program.repository.project(**id).options.strict_function_types;
    let wanted: Vec<ProjectId> = program.scope.projects.iter().filter(is_wanted).copied().collect();
    if wanted.is_empty() {
        return Compiled { projects: Vec::new(), groups: Vec::new(), checks: Vec::new() };
    }
    let (chunks, lists, views, checks, groups) = Default::default();
    let has_template = program.files.iter().map(|_| OnceLock::new()).collect();
    let near_detours = program.leading_to(program.imports.detours.values().flat_map(|all| all.keys().copied()));
    let overlap = Overlap::new(program);
    let mut finder =
        Finder { program, purpose, near_detours, overlap, chunks, has_template, lists, views, checks, groups };
    program.scope.audited.iter().for_each(|files| finder.cut_into_chunks(files));
    let projects = wanted.par_iter().map(|&project| finder.project(project)).collect();

    let (lists, views) = (lock(&finder.lists), lock(&finder.views));
    let mut sets = FxHashMap::default();
    let check = |(CheckKey { options, globals, view, files, is_repeat }, number)| {
        let set = sets.entry(globals).or_insert_with(|| Arc::new(lists[globals].iter().copied().collect()));
        let (globals, view) = (Arc::clone(set), Arc::clone(&views[view]));
        ExtraCheck { files: lists[files].clone(), options, is_repeat, globals, view, number }
    };
    let numbers = program.repository.projects.len() as u32..;
    let checks = std::mem::take(&mut *lock(&finder.checks)).into_iter().zip(numbers).map(check).collect();
    let groups = std::mem::take(&mut *lock(&finder.groups)).into_iter().collect();
    Compiled { projects, groups, checks }
}

fn intern<T: std::hash::Hash + Eq>(set: &Interned<T>, value: T) -> usize {
    lock(set).insert_full(value).0
}

impl Finder<'_> {
    fn cut_into_chunks(&mut self, files: &[FileId]) {
        let program = self.program;
        let mut by_package: BTreeMap<Option<PackageId>, Vec<(usize, Vec<FileId>)>> = BTreeMap::new();
        for &file in files {
            let (chunks, size) =
                (by_package.entry(program.package_of(file)).or_default(), program.file(file).text.len());
            match chunks.last_mut().filter(|(bytes, _)| *bytes < CHUNK_BYTES) {
                Some((bytes, chunk)) => {
                    *bytes += size;
                    chunk.push(file);
                }
                None => chunks.push((size, vec![file])),
            }
        }
        for (_, chunk) in by_package.into_values().flatten() {
            let index = intern(&self.lists, chunk.clone());
            self.chunks.extend(chunk.into_iter().map(|file| (file, index)));
        }
    }

    fn project(&self, id: ProjectId) -> CompiledProject {
        let (program, walker) = (self.program, Walker::new(self.program, id));
        let mut roots: BTreeMap<PackageId, Vec<_>> = BTreeMap::new();
        for (package, root) in &program.builds.of(id).roots {
            roots.entry(*package).or_default().push(root.as_ref().copied().map_err(String::as_str));
        }
        let owned =
            program.scope.audited[id.0 as usize].iter().filter_map(|&file| Some((program.package_of(file)?, file)));
        owned.clone().for_each(|(package, file)| roots.entry(package).or_default().push(Ok(file)));
        // Of a package that the run leaves out, it is enough to know that much.
        let follows = |package| self.purpose == Purpose::Edits || program.scope.packages.contains(&package);
        let walks: Vec<_> =
            roots.par_iter().map(|(&package, roots)| (package, walker.walk(roots, follows(package)))).collect();
        let followed = walks.iter().filter(|(package, _)| follows(*package));
        let reached: FxHashSet<FileId> = followed.flat_map(|(_, walk)| walk.files.keys().copied()).collect();
        let answers = self.answers(id, reached);

        let mut built: Vec<FileId> = walks.iter().flat_map(|(_, walk)| walk.built.iter().copied()).collect();
        built.sort_unstable();
        built.dedup();
        let parts = walks.into_par_iter().map(|(package, walk)| {
            let mut groups: FxHashMap<(Answer, Depth, Option<usize>), Vec<FileId>> = FxHashMap::default();
            let mut template: Option<FileId> = None;
            for (&file, &depth) in &walk.files {
                let own = answers.get(&file).map_or(&[Answer::LeftOut][..], SmallVec::as_slice);
                for &answer in own {
                    groups.entry((answer, depth, self.chunks.get(&file).copied())).or_default().push(file);
                }
                if depth == Depth::Whole && template.is_none_or(|first| file < first) && self.has_template(file) {
                    template = Some(file);
                }
            }
            let group = |((source, depth, _), mut files): (_, Vec<FileId>)| {
                files.sort_unstable();
                intern(&self.groups, Group { source, depth, files })
            };
            let mut unread = self.program.repository.project(id).unread.clone();
            unread.extend(template.map(|file| (Unread::AngularTemplates, self.program.file(file).name.clone())));
            Part { package, groups: groups.into_iter().map(group).collect(), lost: walk.lost, unread }
        });
        // A package of which the project checks nothing, such as one that only lends it declarations, is no part of it.
        let owned: FxHashSet<PackageId> = owned.map(|(package, _)| package).collect();
        let is_checked = |part: &Part| {
            !part.groups.is_empty() || !part.lost.is_empty() || owned.contains(&part.package) || roots.len() == 1
        };
        CompiledProject { id, parts: parts.filter(is_checked).collect(), built }
    }

    fn has_template(&self, file: FileId) -> bool {
        let look = || self.program.slot(file).eager().is_some_and(|file| Unread::has_angular_template(&file.text));
        *self.has_template[file.0 as usize].get_or_init(look)
    }

    /// Who answers for each of `files` in the build of `project`, and in that of typescript-strict-plugin beside it.
    fn answers(&self, project: ProjectId, files: FxHashSet<FileId>) -> FxHashMap<FileId, SmallVec<[Answer; 1]>> {
        let program = self.program;
        let settings = program.repository.project(project);
        let mut answers: FxHashMap<FileId, SmallVec<_>> = FxHashMap::default();
        let mut files = Vec::from_iter(files);
        files.sort_unstable();
        if let Some(plugin) = &settings.strict_plugin {
            let is_covered = |&id: &FileId| {
                program.slot(id).origin() == Origin::Own
                    && plugin.covers(program.slot(id).path(), &program.file(id).text)
            };
            let covered: Vec<FileId> = files.iter().copied().filter(is_covered).collect();
            let is_switched = self.purpose == Purpose::Edits || !plugin.options.strict_function_types;
            self.answer(project, &plugin.options, &covered, &mut |file, answer| {
                answers.entry(file).or_default().extend(is_switched.then_some(answer));
            });
        }
        self.answer(project, &settings.options, &files, &mut |file, answer| {
            answers.entry(file).or_default().push(answer)
        });
        answers
    }

    /// `files` are sorted.
    fn answer(
        &self,
        project: ProjectId,
        options: &CheckOptions,
        files: &[FileId],
        give: &mut dyn FnMut(FileId, Answer),
    ) {
        let (program, options) = (self.program, options.for_judging());
        let extra = |globals: usize, view: usize, files: usize, is_repeat| {
            Answer::Extra(intern(&self.checks, CheckKey { options: options.clone(), globals, view, files, is_repeat }))
        };
        let mut audited: FxHashMap<ProjectId, Vec<FileId>> = FxHashMap::default();
        let mut unaudited: FxHashMap<(Option<PackageId>, &str), Vec<FileId>> = FxHashMap::default();
        for &file in files {
            match program.project_of(file).filter(|_| self.chunks.contains_key(&file)) {
                Some(owner) => audited.entry(owner).or_default().push(file),
                None if self.purpose == Purpose::Readiness && program.scope.left_out.contains(&file) => {
                    give(file, Answer::LeftOut)
                }
                None => {
                    let key = (program.package_of(file), paths::installed_package(program.slot(file).name()));
                    unaudited.entry(key).or_default().push(file);
                }
            }
        }
        for (owner, files) in audited {
            let theirs = &program.repository.project(owner).options;
            let (globals, has_other_globals) = self.overlap.between(project, owner);
            let own_view = self.view_unlike_owners(project, owner, &files, &globals);
            let differs = has_other_globals || own_view.is_some() || !options.judges_like(theirs);
            let is_skipped =
                |file| theirs.skip_lib_check && !options.skip_lib_check && program.file(file).is_declaration;
            let (repeated, same): (Vec<FileId>, Vec<FileId>) =
                files.into_iter().partition(|&file| differs || is_skipped(file));
            same.into_iter().for_each(|file| give(file, Answer::Audit(owner)));
            if repeated.is_empty() {
                continue;
            }
            let is_owners_view = own_view.is_none();
            let view =
                intern(&self.views, own_view.map_or_else(|| Arc::clone(&program.builds.of(owner).view), Arc::new));
            let globals = intern(&self.lists, globals);
            for files in repeated.chunk_by(|one, next| self.chunks[one] == self.chunks[next]) {
                // A view of this build's own says nothing of the chunk's other files.
                let list = if is_owners_view { self.chunks[&files[0]] } else { intern(&self.lists, files.to_vec()) };
                let answer = extra(globals, view, list, true);
                files.iter().for_each(|&file| give(file, answer));
            }
        }
        for files in unaudited.into_values() {
            let globals: Vec<FileId> = match program.slot(files[0]).origin() {
                Origin::Own => program.globals_of(project).iter().copied().collect(),
                _ => self.overlap.for_dependency(project, self.globals_around(project, &files)),
            };
            let view = intern(&self.views, Arc::new(self.view_around(project, &files, &globals)));
            let answer = extra(intern(&self.lists, globals), view, intern(&self.lists, files.clone()), false);
            files.into_iter().for_each(|file| give(file, answer));
        }
    }

    /// The files with globals that `files` and the project's `types` lead to.
    fn globals_around(&self, project: ProjectId, files: &[FileId]) -> FileSet {
        let (graph, build) = (&self.program.imports.graph, self.program.builds.of(project));
        let (near, far): (Vec<FileId>, Vec<FileId>) =
            build.types.iter().chain(files).partition(|file| self.near_detours.contains(file));
        let mut found: FileSet = far.into_iter().flat_map(|file| graph.summary(file)).copied().collect();
        graph.walk(&build.view, &near, |_| Passage::Shared, &mut found);
        found
    }

    /// The part of the project's view that `files` can see, unless their owner's is the same there.
    fn view_unlike_owners(
        &self,
        project: ProjectId,
        owner: ProjectId,
        files: &[FileId],
        globals: &[FileId],
    ) -> Option<View> {
        let [ours, theirs] = [project, owner].map(|id| &self.program.builds.of(id).view);
        // Declarations are emitted under their owner's view.
        let is_emitted =
            |&file: &FileId| self.program.imports.family(file).is_some_and(|family| ours.takes_declarations_of(family));
        if ours == theirs || files.iter().all(is_emitted) {
            return None;
        }
        Some(self.view_around(project, files, globals)).filter(|view| *view != self.view_around(owner, files, globals))
    }

    /// The part of the project's view that `files` can see.
    fn view_around(&self, project: ProjectId, files: &[FileId], globals: &[FileId]) -> View {
        let (imports, whole) = (&self.program.imports, &*self.program.builds.of(project).view);
        let (mut part, mut sources, mut meets_declarations) = (View::default(), BTreeSet::new(), false);
        traverse(files.iter().chain(globals).copied().filter(|_| !whole.is_plain()), |file, next| {
            match imports.family(file) {
                Some(family) if whole.takes_declarations_of(family) => meets_declarations = true,
                family => sources.extend(family),
            }
            part.detours.extend(whole.detours.get(&file).map(|detour| (file, Arc::clone(detour))));
            if self.near_detours.contains(&file) || whole.sources.is_some() && self.program.project_of(file).is_some() {
                next.extend(imports.edges(whole, file));
            }
        });
        part.sources = meets_declarations.then(|| sources.into_iter().collect());
        part
    }
}

/// Whether a run without shards audits a source that has this duty.
pub fn is_audited(duty: Duty, is_imported: bool) -> bool {
    duty == Duty::Audit || duty == Duty::AuditIfImported && is_imported
}
