//! Gives each loaded file an id, and turns its links into resolutions and edges.
//!
//! Files are ordered by what they are, never by how they were reached. A shard thus has a subset of the whole run's
//! files, in the same order.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::deferred::{Content, FileSlot, Skimmed};
use super::imports::Detours;
use super::linker::{Links, Loaded};
use super::resolve::Target;
use super::unresolved::MissingImport;
use super::view::Detour;
use super::{FileId, Origin, Resolution, SourceFile, detours, library};
use crate::discover::{DiskFile, Duty, Layout, ProjectId, paths};
use crate::languages;
use crate::syntax::{self, Dialect, ModuleDetection, Syntax};

/// The loaded files, with what is needed of them only until the environments are made.
#[derive(Default)]
pub struct Numbered {
    pub files: Vec<FileSlot>,
    pub ids: FxHashMap<DiskFile, FileId>,
    pub core: Option<FileId>,
    /// What translated components rely on, if there are any.
    prelude: Option<FileId>,
    /// For a file, the names of those that it leads to and that could not be loaded.
    pub lost: FxHashMap<FileId, Vec<String>>,
    /// For a file, the edges that lead to build output.
    pub built: FxHashMap<FileId, Vec<FileId>>,
    pub detours: FxHashMap<ProjectId, FxHashMap<FileId, Detours>>,
    /// Of the repository's own files.
    pub es_modules: FxHashSet<FileId>,
    /// The rest are parallel to `files`.
    pub edges: Vec<Vec<FileId>>,
    pub missing: Vec<Vec<MissingImport>>,
    pub owners: Vec<Option<ProjectId>>,
}

/// What lies outside the repository is named from its `node_modules` on, wherever that is.
pub fn name_of(layout: &Layout, file: DiskFile) -> String {
    let (disk, folder) = (&layout.disk, layout.disk.folder_of(file));
    let store = disk.ancestors(folder).take_while(|&folder| disk.is_installed(folder)).last();
    match store.filter(|_| !disk.contains(layout.top, folder)).and_then(|store| disk.path(store).parent()) {
        Some(outside) => paths::relative(outside, disk.file_path(file)),
        None => disk.name(disk.file_path(file)),
    }
}

pub fn number(
    layout: &Layout,
    files: Vec<Loaded>,
    core: Option<Syntax>,
    detours: &FxHashMap<ProjectId, Vec<(DiskFile, Links)>>,
) -> Numbered {
    let disk = &layout.disk;
    let name = |loaded: &Loaded| match loaded.origin {
        Origin::StandardLibrary => format!("typescript/lib/{}", disk.file_name(loaded.file)),
        Origin::Own | Origin::Dependency => name_of(layout, loaded.file),
    };
    let names: Vec<String> = files.par_iter().map(name).collect();
    let mut order: Vec<usize> = (0..files.len()).collect();
    order.sort_by_cached_key(|&index| {
        let (Loaded { file, origin, .. }, name) = (&files[index], &names[index]);
        let in_library =
            (*origin == Origin::StandardLibrary).then(|| library::order(name.rsplit('/').next().unwrap_or(name)));
        (*origin == Origin::Own, *origin == Origin::Dependency, in_library, name, disk.file_path(*file))
    });

    let mut numbered = Numbered::default();
    numbered.core = core.map(|syntax| numbered.add_built_in(library::CORE_NAME, library::CORE, syntax));
    if files.iter().any(|loaded| is_translated(&loaded.content)) {
        let syntax = syntax::parse(languages::PRELUDE, Dialect::Declaration, ModuleDetection::ByContent);
        numbered.prelude = Some(numbered.add_built_in(languages::PRELUDE_NAME, languages::PRELUDE, syntax));
    }
    let mut next = numbered.files.len() as u32;
    let with_id = |&index: &usize| {
        let Loaded { file, content, .. } = &files[index];
        let id = FileId(next);
        next += content.piece_count() as u32;
        (*file, id)
    };
    numbered.ids = order.iter().map(with_id).collect();
    numbered.detours = numbered.number_detours(&files, detours);
    let mut unplaced: Vec<Option<(Loaded, String)>> = files.into_iter().zip(names).map(Some).collect();
    numbered.files.reserve(unplaced.len());
    for (loaded, name) in order.into_iter().filter_map(|index| unplaced[index].take()) {
        numbered.add(layout, loaded, name);
    }
    numbered
}

fn is_translated(content: &Content) -> bool {
    content.lowered().is_some_and(|syntax| syntax.embedding.is_some())
}

impl Numbered {
    fn add_built_in(&mut self, name: &str, text: &str, syntax: Syntax) -> FileId {
        let id = FileId(self.files.len() as u32);
        self.files.push(FileSlot::ready(SourceFile {
            id,
            path: name.into(),
            name: name.to_owned(),
            origin: Origin::StandardLibrary,
            is_declaration: true,
            text: Arc::new(text.to_owned()),
            resolutions: vec![Resolution::Missing; syntax.requests.len()],
            syntax,
            jsx_runtime: None,
        }));
        self.edges.push(Vec::new());
        self.missing.push(Vec::new());
        self.owners.push(None);
        id
    }

    /// An import of a file that could not be loaded is missing too, and that file has a problem of its own.
    fn resolution(&self, target: Target) -> Resolution {
        match target {
            Target::Untyped => Resolution::Untyped,
            _ => self.id_of(target).map_or(Resolution::Missing, Resolution::File),
        }
    }

    fn id_of(&self, target: Target) -> Option<FileId> {
        self.ids.get(&target.file()?).copied()
    }

    /// Every file that `links` lead to, and those among them that only stand in for build output.
    fn edges_of(&self, links: &Links, content: &Content) -> (Vec<FileId>, Vec<FileId>) {
        let prelude = self.prelude.filter(|_| is_translated(content));
        let is_built = |target: &Target| matches!(*target, Target::Built(file) if links.all().all(|other| other != Target::File(file)));
        let built = links.all().filter(is_built).filter_map(|target| self.id_of(target));
        (prelude.into_iter().chain(links.all().filter_map(|target| self.id_of(target))).collect(), built.collect())
    }

    fn number_detours(
        &self,
        files: &[Loaded],
        detours: &FxHashMap<ProjectId, Vec<(DiskFile, Links)>>,
    ) -> FxHashMap<ProjectId, FxHashMap<FileId, Detours>> {
        let files: FxHashMap<DiskFile, &Loaded> = files.iter().map(|loaded| (loaded.file, loaded)).collect();
        let is_own = |file| files.get(&file).is_some_and(|loaded| loaded.origin == Origin::Own);
        let numbered = |loaded: &Loaded, links: &Links| {
            let targets = loaded.content.requests().iter().zip(loaded.links.targets.iter().zip(&links.targets));
            let changed = targets.filter(|(_, (old, new))| old != new);
            let resolutions = changed.map(|(request, (_, &new))| (request.key(), self.resolution(new))).collect();
            let jsx_runtime = links.jsx_runtime.and_then(|(_, target)| self.id_of(target));
            let (edges, built) = self.edges_of(links, &loaded.content);
            Arc::new(Detour { resolutions, jsx_runtime, edges, built })
        };
        let of_file = |(file, links): &(DiskFile, Links)| {
            let loaded = files[file];
            let built = is_own(*file).then(|| detours::as_built(&loaded.links, links, is_own));
            let as_built = built.filter(|built| *built != loaded.links).map(|built| numbered(loaded, &built));
            (self.ids[file], Detours { as_source: numbered(loaded, links), as_built })
        };
        let classes = detours.par_iter().filter(|(_, detours)| !detours.is_empty());
        classes.map(|(&class, detours)| (class, detours.iter().map(of_file).collect())).collect()
    }

    fn add(&mut self, layout: &Layout, loaded: Loaded, name: String) {
        let Loaded { file, origin, text, content, governor, links, is_esm } = loaded;
        self.es_modules.extend((is_esm && origin == Origin::Own).then(|| self.ids[&file]));
        let resolutions = links.targets.iter().map(|&target| self.resolution(target)).collect();
        let jsx_file = links.jsx_runtime.and_then(|(_, target)| self.id_of(target));
        let (edges, built) = self.edges_of(&links, &content);
        if !built.is_empty() {
            self.built.insert(self.ids[&file], built);
        }
        let written = content.requests().iter().zip(&links.targets).filter(|(request, _)| !request.is_bare);
        let written = written.map(|(request, &target)| (request.specifier, Some(request.start), target));
        let implicit = links
            .jsx_runtime
            .filter(|_| content.lowered().is_some_and(|syntax| syntax.has_jsx))
            .map(|(specifier, target)| (specifier, None, target));
        // Where a script is not checked, what it lacks shows only if another file's site depends on that.
        let is_heard = !content.lowered().is_some_and(|syntax| syntax.is_javascript && syntax.unchecked);
        let missing = written.chain(implicit).filter(|&(.., target)| is_heard && target == Target::Missing);
        let missing = missing.map(|(specifier, start, _)| MissingImport { specifier, start });
        for target in links.files().filter(|target| !self.ids.contains_key(target)) {
            self.lost.entry(self.ids[&file]).or_default().push(name_of(layout, target));
        }
        let mut seen = FxHashSet::default();
        self.missing.push(missing.filter(|import| seen.insert(import.specifier)).collect());
        self.edges.push(edges);
        self.owners.push((origin == Origin::Own).then_some(governor));
        let (id, path, text) = (self.ids[&file], layout.disk.file_path(file).to_owned(), Arc::new(text));
        match content {
            Content::Lowered(syntax) => self.files.push(FileSlot::ready(SourceFile {
                id,
                path,
                name,
                origin,
                is_declaration: paths::is_declaration(&layout.disk.file_name(file)),
                text,
                syntax: *syntax,
                resolutions,
                jsx_runtime: jsx_file,
            })),
            Content::Outlined(outline) => {
                let is_reported = is_reported(layout, file, &name);
                let skimmed = Skimmed {
                    first: id,
                    path,
                    name,
                    origin,
                    is_reported,
                    text,
                    outline,
                    resolutions,
                    jsx_runtime: jsx_file,
                };
                self.files.extend(FileSlot::pieces(skimmed));
                self.missing.resize_with(self.files.len(), Vec::new);
                self.edges.resize_with(self.files.len(), Vec::new);
                self.owners.resize(self.files.len(), None);
            }
        }
    }

    pub fn loaded(&self, files: &[DiskFile]) -> Vec<FileId> {
        files.iter().filter_map(|file| self.ids.get(file).copied()).collect()
    }
}

/// A source that this run does not audit is another shard's to report, or was left out on purpose.
pub fn is_reported(layout: &Layout, file: DiskFile, name: &str) -> bool {
    let source = layout.sources.get(&file);
    source.map_or_else(|| !layout.filter.excludes(|| name.to_owned()), |source| source.duty != Duty::Skip)
}
