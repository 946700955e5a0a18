//! Follows imports as one project's compiler does, to the files that it reports errors in.
//!
//! bivar leads an import of a sibling's build output to its source. The compiler reads the output, and of a referenced
//! project it reads the declarations, so neither puts those sources under the importer's flag.

use std::borrow::Cow;
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::loader::Preamble;
use super::reach::{FileSet, Graph};
use super::resolve::{Format, Resolver};
use super::{FileId, Origin, Program, Resolution};
use crate::discover::{DiskFile, Layout, ProjectId, paths};

/// How much of a file the compiler checks.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Depth {
    /// The declarations that are built from it, where `skipLibCheck` is off.
    Declarations,
    Whole,
}

pub struct Imports<'i> {
    pub layout: &'i Layout,
    program: &'i Program,
    graph: &'i Graph,
    ids: &'i FxHashMap<DiskFile, FileId>,
    preambles: &'i [Preamble],
    /// For a file, the names of those that it imports and that could not be loaded.
    lost: &'i FxHashMap<FileId, Vec<String>>,
    resolver: Resolver<'i>,
    disk_files: Vec<Option<DiskFile>>,
    /// For each project, the first that resolves imports as it does.
    peers: Vec<ProjectId>,
    /// For each source, the referenced projects that include it.
    builders: FxHashMap<FileId, SmallVec<[ProjectId; 1]>>,
    /// Some dependency ships sources, which `skipLibCheck` does not skip.
    has_installed_sources: bool,
    /// Each file's, under the options of its owner.
    detours: Vec<OnceLock<Detours>>,
}

/// Where a project's compiler does not go as the loader went.
#[derive(Clone, Default)]
struct Detours {
    /// Sources whose build output is imported.
    built: Vec<FileId>,
    is_diverted: bool,
}

pub struct Walker<'w> {
    imports: &'w Imports<'w>,
    project: ProjectId,
    /// Directly or not.
    referenced: FxHashSet<ProjectId>,
    skips_declarations: bool,
}

#[derive(Default)]
pub struct Walk {
    /// The files in which the compiler reports errors.
    pub files: FxHashMap<FileId, Depth>,
    /// The files with an import that leads to another file than under their owner.
    pub diverted: FxHashSet<FileId>,
    /// The sources that stand for build output.
    pub built: Vec<FileId>,
    pub lost: Vec<String>,
}

impl<'i> Imports<'i> {
    pub fn new(
        layout: &'i Layout,
        program: &'i Program,
        graph: &'i Graph,
        ids: &'i FxHashMap<DiskFile, FileId>,
        preambles: &'i [Preamble],
        lost: &'i FxHashMap<FileId, Vec<String>>,
    ) -> Imports<'i> {
        let mut disk_files = vec![None; program.files.len()];
        ids.iter().for_each(|(&file, id)| disk_files[id.0 as usize] = Some(file));
        let mut firsts = FxHashMap::default();
        let numbered = layout.plans.iter().zip((0..).map(ProjectId));
        let peers = numbered.map(|(plan, id)| *firsts.entry(plan.options.resolution_key()).or_insert(id)).collect();
        let mut builders: FxHashMap<FileId, SmallVec<_>> = FxHashMap::default();
        for project in layout.plans.iter().flat_map(|plan| &plan.references).collect::<FxHashSet<_>>() {
            let roots = layout.plan(*project).roots.iter().filter_map(|root| ids.get(root));
            for &file in roots.filter(|&&file| !paths::is_declaration(program.slot(file).name())) {
                builders.entry(file).or_default().push(*project);
            }
        }
        let has_installed_sources = (program.files.iter().filter_map(|slot| slot.eager()))
            .any(|file| file.origin == Origin::Dependency && !file.is_declaration && paths::is_source(&file.name));
        let (resolver, detours) = (Resolver::new(layout), program.files.iter().map(|_| OnceLock::new()).collect());
        Imports {
            layout,
            program,
            graph,
            ids,
            preambles,
            lost,
            resolver,
            disk_files,
            peers,
            builders,
            has_installed_sources,
            detours,
        }
    }

    pub fn disk_file(&self, file: FileId) -> Option<DiskFile> {
        self.disk_files[file.0 as usize]
    }

    /// The files with globals that `files` and the project's `types` lead to.
    pub fn globals_around(&self, project: ProjectId, files: &[FileId]) -> FileSet {
        self.types(project).chain(files.iter().copied()).flat_map(|file| self.graph.summary(file)).copied().collect()
    }

    fn types(&self, project: ProjectId) -> impl Iterator<Item = FileId> {
        self.preambles[project.0 as usize].types.iter().filter_map(|file| self.ids.get(file).copied())
    }

    pub fn walker(&self, project: ProjectId) -> Walker<'_> {
        let (mut referenced, mut pending) = (FxHashSet::default(), vec![self.layout.family(project)]);
        while let Some(next) = pending.pop() {
            pending.extend(self.layout.plan(next).references.iter().filter(|&&other| referenced.insert(other)));
        }
        referenced.remove(&project);
        let skips_declarations = self.program.repository.project(project).options.skip_lib_check;
        Walker { imports: self, project, referenced, skips_declarations }
    }

    fn find_detours(&self, project: ProjectId, id: FileId, is_foreign: bool) -> Detours {
        let (program, disk, mut detours) = (self.program, &self.layout.disk, Detours::default());
        let (file, Some(from)) = (program.slot(id), self.disk_file(id).map(|file| disk.folder_of(file))) else {
            return detours;
        };
        let mut direct = Vec::new();
        for (request, &resolution) in file.requests().iter().zip(file.resolutions()) {
            let Resolution::File(target) = resolution else { continue };
            let Some(loaded) = self.disk_file(target) else { continue };
            let formats = [Format::Import, Format::Require].into_iter();
            if is_foreign {
                // Other conditions pick other files of one dependency, which declare the same.
                let package = |file| paths::installed_package(&disk.file_path(file).to_string_lossy()).to_owned();
                let is_same = |file| file == loaded || !package(file).is_empty() && package(file) == package(loaded);
                let resolve = |format| self.resolver.module(project, from, request.specifier, format).file();
                let found: SmallVec<[DiskFile; 2]> = formats.clone().filter_map(resolve).collect();
                detours.is_diverted |= !found.is_empty() && !found.into_iter().any(is_same);
            }
            let is_sibling = program.package_of(target).is_some_and(|package| Some(package) != program.package_of(id));
            let is_built = is_sibling
                && !formats
                    .clone()
                    .any(|format| self.resolver.as_built(project, from, request.specifier, format) == Some(loaded));
            if is_built { &mut detours.built } else { &mut direct }.push(target);
        }
        detours.built.retain(|file| !direct.contains(file));
        detours
    }
}

impl Walker<'_> {
    /// The `roots`, and if `follows` all that they and the project's `types` lead to.
    pub fn walk(&self, roots: &[DiskFile], follows: bool) -> Walk {
        let Imports { layout, program, graph, ids, lost, .. } = self.imports;
        let (mut walk, mut met, mut pending) = (Walk::default(), FxHashMap::default(), Vec::new());
        for root in roots {
            match ids.get(root) {
                Some(&file) => pending.push((file, Depth::Whole)),
                None => walk.lost.push(layout.disk.name(layout.disk.file_path(*root))),
            }
        }
        pending.extend(self.imports.types(self.project).filter(|_| follows).map(|file| (file, Depth::Whole)));
        while let Some((file, mut depth)) = pending.pop() {
            let slot = program.slot(file);
            let is_declaration = slot.eager().is_none_or(|file| file.is_declaration);
            if depth == Depth::Whole && self.is_referenced(file) {
                walk.built.push(file);
                depth = Depth::Declarations;
            } else if is_declaration {
                depth = Depth::Whole;
            }
            let is_skipped = self.skips_declarations && (is_declaration || depth == Depth::Declarations);
            let is_dead_end = match slot.origin() {
                Origin::StandardLibrary => true,
                Origin::Dependency => is_skipped && !self.imports.has_installed_sources,
                Origin::Own => is_skipped && depth == Depth::Declarations,
            };
            if is_dead_end || met.get(&file).is_some_and(|&before| before >= depth) {
                continue;
            }
            met.insert(file, depth);
            let is_unchecked = slot.eager().is_some_and(|file| file.syntax.unchecked || file.name.ends_with(".json"));
            if !is_skipped && !is_unchecked {
                walk.files.insert(file, depth);
            }
            if !follows {
                continue;
            }
            walk.lost.extend(lost.get(&file).into_iter().flatten().cloned());
            let detours = self.detours(file);
            walk.diverted.extend(detours.is_diverted.then_some(file));
            walk.built.extend(&detours.built);
            let depth_of = |next: &FileId| if detours.built.contains(next) { Depth::Declarations } else { depth };
            pending.extend(graph.edges(file).iter().map(|next| (*next, depth_of(next))));
        }
        walk.lost.sort_unstable();
        walk.lost.dedup();
        walk
    }

    fn is_referenced(&self, file: FileId) -> bool {
        let builders = || self.imports.builders.get(&file).into_iter().flatten();
        !self.referenced.is_empty() && builders().any(|project| self.referenced.contains(project))
    }

    fn detours(&self, file: FileId) -> Cow<'_, Detours> {
        let imports = self.imports;
        let peer = |project: ProjectId| imports.peers[project.0 as usize];
        match imports.program.project_of(file).map(peer) {
            None => Cow::Owned(Detours::default()),
            Some(owner) if owner == peer(self.project) => {
                Cow::Borrowed(imports.detours[file.0 as usize].get_or_init(|| imports.find_detours(owner, file, false)))
            }
            Some(_) => Cow::Owned(imports.find_detours(peer(self.project), file, true)),
        }
    }
}
