//! Finds the files that the compiler checks for each project whose flag is off, whoever owns them.
//!
//! A file is audited once, under its owner. That answer serves another project unless its options or globals differ
//! in a way that the file can see. The file then gets an extra check, which all projects that agree share.
//!
//! Nothing here depends on which projects are in the run, so shards find what one run would.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock};

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::imports::{Depth, Imports};
use super::overlap::Overlap;
use super::reach::FileSet;
use super::{Environment, FileId, Origin, Program};
use crate::discover::{CheckOptions, Duty, PackageId, ProjectId, Unread, lock, paths};

/// An extra check takes an owner's files in chunks of about this much text, so that importers of different files
/// can share it.
const CHUNK_BYTES: usize = 400 << 10;

#[derive(Default)]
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
    /// None: their imports lead elsewhere under this project than under their owner.
    OtherImports,
}

/// Files to check for the verdict alone.
pub struct ExtraCheck {
    pub files: Vec<FileId>,
    pub options: CheckOptions,
    /// The files are audited too, under their owner.
    pub is_repeat: bool,
    globals: Arc<FileSet>,
}

impl ExtraCheck {
    pub fn environment<'p>(&'p self, program: &'p Program) -> Environment<'p> {
        Environment { program, options: &self.options, files: &self.globals }
    }
}

type Interned<T> = Mutex<IndexSet<T, FxBuildHasher>>;

/// An extra check's options, globals and files, the last two as indices into `Finder::lists`.
type CheckKey = (CheckOptions, usize, usize, bool);

struct Finder<'f> {
    program: &'f Program,
    imports: &'f Imports<'f>,
    overlap: Overlap<'f>,
    /// For each file that some shard audits, its chunk as an index into `lists`.
    chunks: FxHashMap<FileId, usize>,
    has_template: Vec<OnceLock<bool>>,
    lists: Interned<Vec<FileId>>,
    checks: Interned<CheckKey>,
    groups: Interned<Group>,
}

/// `audited` has, for each project that was loaded, the files that a run without shards audits under it.
pub fn find(program: &Program, imports: &Imports<'_>, wanted: &[ProjectId], audited: &[Vec<FileId>]) -> Compiled {
    let (chunks, lists, checks, groups) = Default::default();
    let has_template = program.files.iter().map(|_| OnceLock::new()).collect();
    let mut finder =
        Finder { program, imports, overlap: Overlap::new(program), chunks, has_template, lists, checks, groups };
    audited.iter().for_each(|files| finder.cut_into_chunks(files));
    let projects = wanted.par_iter().map(|&project| finder.project(project)).collect();

    let lists = std::mem::take(&mut *lock(&finder.lists));
    let mut sets = FxHashMap::default();
    let check = |(options, globals, files, is_repeat): CheckKey| {
        let set = sets.entry(globals).or_insert_with(|| Arc::new(lists[globals].iter().copied().collect()));
        ExtraCheck { files: lists[files].clone(), options, is_repeat, globals: Arc::clone(set) }
    };
    let checks = std::mem::take(&mut *lock(&finder.checks)).into_iter().map(check).collect();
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
        let (layout, walker) = (self.imports.layout, self.imports.walker(id));
        let mut roots: BTreeMap<PackageId, Vec<_>> = BTreeMap::new();
        let audited = self.program.audited[id.0 as usize].iter().filter_map(|&file| self.imports.disk_file(file));
        for root in layout.plan(id).roots.iter().copied().chain(audited) {
            roots.entry(layout.package_of(layout.disk.folder_of(root))).or_default().push(root);
        }
        // Of a package that the run leaves out, it is enough to know that much.
        let walk = |(&package, roots): (&PackageId, &Vec<_>)| {
            (package, walker.walk(roots, layout.selection.packages.contains(&package)))
        };
        let walks: Vec<_> = roots.par_iter().map(walk).collect();
        let followed = walks.iter().filter(|(package, _)| layout.selection.packages.contains(package));
        let reached: FxHashSet<FileId> = followed.flat_map(|(_, walk)| walk.files.keys().copied()).collect();
        let answers = self.answers(id, reached);

        let mut built: Vec<FileId> = walks.iter().flat_map(|(_, walk)| walk.built.iter().copied()).collect();
        built.sort_unstable();
        built.dedup();
        let parts = walks.into_par_iter().map(|(package, walk)| {
            let mut groups: FxHashMap<(Answer, Depth, Option<usize>), Vec<FileId>> = FxHashMap::default();
            let mut template: Option<FileId> = None;
            for (&file, &depth) in &walk.files {
                let answer = answers.get(&file).copied().unwrap_or(Answer::LeftOut);
                let mut add =
                    |answer| groups.entry((answer, depth, self.chunks.get(&file).copied())).or_default().push(file);
                add(answer);
                if walk.diverted.contains(&file) {
                    add(Answer::OtherImports);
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
        // A package of which the project checks nothing, such as one that only lends it declarations, has no say.
        let owned: FxHashSet<_> =
            self.program.audited[id.0 as usize].iter().map(|&file| self.program.package_of(file)).collect();
        let has_say = |part: &Part| {
            !part.groups.is_empty() || !part.lost.is_empty() || owned.contains(&Some(part.package)) || roots.len() == 1
        };
        CompiledProject { id, parts: parts.filter(has_say).collect(), built }
    }

    fn has_template(&self, file: FileId) -> bool {
        let look = || self.program.slot(file).eager().is_some_and(|file| Unread::has_angular_template(&file.text));
        *self.has_template[file.0 as usize].get_or_init(look)
    }

    fn answers(&self, project: ProjectId, files: FxHashSet<FileId>) -> FxHashMap<FileId, Answer> {
        let (program, layout) = (self.program, self.imports.layout);
        let options = program.repository.project(project).options.for_judging();
        let extra = |globals, files, is_repeat| {
            Answer::Extra(intern(&self.checks, (options.clone(), globals, files, is_repeat)))
        };
        let mut answers = FxHashMap::default();
        let mut by_owner: FxHashMap<ProjectId, (usize, bool)> = FxHashMap::default();
        let mut by_chunk: FxHashMap<usize, Answer> = FxHashMap::default();
        let mut unaudited: FxHashMap<(Option<PackageId>, &str), Vec<FileId>> = FxHashMap::default();
        for file in files {
            let Some((&chunk, owner)) = self.chunks.get(&file).zip(program.project_of(file)) else {
                if self.imports.disk_file(file).is_some_and(|file| layout.is_left_out(file)) {
                    answers.insert(file, Answer::LeftOut);
                } else {
                    let key = (program.package_of(file), paths::installed_package(program.slot(file).name()));
                    unaudited.entry(key).or_default().push(file);
                }
                continue;
            };
            let theirs = &program.repository.project(owner).options;
            let &mut (globals, differs) = by_owner.entry(owner).or_insert_with(|| {
                if owner == project {
                    return (0, false);
                }
                let (globals, differs) = self.overlap.between(project, owner);
                (intern(&self.lists, globals), differs || !options.judges_like(theirs))
            });
            let is_skipped = theirs.skip_lib_check && !options.skip_lib_check && program.file(file).is_declaration;
            let repeat = || *by_chunk.entry(chunk).or_insert_with(|| extra(globals, chunk, true));
            answers.insert(file, (differs || is_skipped).then(repeat).unwrap_or(Answer::Audit(owner)));
        }
        for mut files in unaudited.into_values() {
            files.sort_unstable();
            let globals = match program.slot(files[0]).origin() {
                Origin::Own => program.globals_of(project).iter().copied().collect(),
                _ => self.overlap.for_dependency(project, self.imports.globals_around(project, &files)),
            };
            let answer = extra(intern(&self.lists, globals), intern(&self.lists, files.clone()), false);
            answers.extend(files.into_iter().map(|file| (file, answer)));
        }
        answers
    }
}

/// Whether a run without shards audits a source that has this duty.
pub fn is_audited(duty: Duty, is_imported: bool) -> bool {
    duty == Duty::Audit || duty == Duty::AuditIfImported && is_imported
}
