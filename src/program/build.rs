//! A build: one run of the compiler on one tsconfig. It has its own roots, and its own view of what they lead to.
//!
//! bivar leads an import of a sibling's build output to its source. The compiler reads the output, and of a referenced
//! project it reads the declarations, so neither puts those sources under the importer's options.

use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::detours::Classes;
use super::imports::{Imports, traverse};
use super::loader::Preamble;
use super::view::View;
use super::{FileId, FileSlot, Origin, Program};
use crate::discover::{CheckOptions, DiskFile, Layout, PackageId, ProjectId, paths};

/// How much of a file the compiler checks.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Depth {
    /// The declarations that are built from it, where `skipLibCheck` is off.
    Declarations,
    Whole,
}

/// It has no files for a project that was not loaded.
#[derive(Default)]
pub struct Build {
    /// A root that could not be loaded is given by its name.
    pub roots: Vec<(PackageId, Result<FileId, String>)>,
    /// What its `types` option brings in.
    pub types: Vec<FileId>,
    pub view: Arc<View>,
    /// Its options with `strictNullChecks` off.
    pub without_null_checks: CheckOptions,
}

pub struct Builds {
    /// Parallel to the projects.
    all: Vec<Build>,
    /// For each project, the direct references of its tsconfig.
    references: Vec<Vec<ProjectId>>,
    /// For each source, the referenced projects that include it.
    builders: FxHashMap<FileId, SmallVec<[ProjectId; 1]>>,
    /// Some dependency ships sources, which `skipLibCheck` does not skip.
    has_installed_sources: bool,
}

/// The projects that one build refers to, directly or not.
struct Referenced<'b> {
    builds: &'b Builds,
    projects: FxHashSet<ProjectId>,
}

impl Referenced<'_> {
    fn builds(&self, file: FileId) -> bool {
        let builders = || self.builds.builders.get(&file).into_iter().flatten();
        !self.projects.is_empty() && builders().any(|project| self.projects.contains(project))
    }
}

/// What the builds are made from.
pub struct Materials<'l> {
    pub layout: &'l Layout,
    pub files: &'l [FileSlot],
    pub ids: &'l FxHashMap<DiskFile, FileId>,
    pub imports: &'l Imports,
    pub classes: &'l Classes,
    pub preambles: &'l [Preamble],
}

impl Materials<'_> {
    fn ids(&self, files: &[DiskFile]) -> impl Iterator<Item = FileId> {
        files.iter().filter_map(|file| self.ids.get(file).copied())
    }
}

impl Builds {
    pub fn new(loaded: &Materials<'_>) -> Builds {
        let Materials { layout, files, imports, .. } = loaded;
        let projects = (0..layout.plans.len() as u32).map(ProjectId);
        let mut builders: FxHashMap<FileId, SmallVec<_>> = FxHashMap::default();
        for &project in layout.plans.iter().flat_map(|plan| &plan.references).collect::<FxHashSet<_>>() {
            for file in loaded.ids(&layout.plan(project).roots).filter(|&file| imports.family(file).is_some()) {
                builders.entry(file).or_default().push(project);
            }
        }
        let has_installed_sources = (files.iter().filter_map(FileSlot::eager))
            .any(|file| file.origin == Origin::Dependency && !file.is_declaration && paths::is_source(&file.name));
        let references = projects.map(|project| layout.plan(layout.family(project)).references.clone()).collect();
        let mut builds = Builds { all: Vec::new(), references, builders, has_installed_sources };
        builds.all =
            (0..layout.plans.len() as u32).into_par_iter().map(|id| builds.make(loaded, ProjectId(id))).collect();
        builds
    }

    pub fn of(&self, project: ProjectId) -> &Build {
        &self.all[project.0 as usize]
    }

    fn referenced(&self, project: ProjectId) -> Referenced<'_> {
        let (mut projects, mut pending) = (FxHashSet::default(), vec![project]);
        while let Some(next) = pending.pop() {
            pending.extend(self.references[next.0 as usize].iter().filter(|&&other| projects.insert(other)));
        }
        projects.remove(&project);
        Referenced { builds: self, projects }
    }

    fn make(&self, loaded: &Materials<'_>, project: ProjectId) -> Build {
        let (layout, plan) = (loaded.layout, loaded.layout.plan(project));
        let options = layout.repository.project(project).options.clone();
        let without_null_checks =
            CheckOptions { strict_null_checks: false, exact_optional_property_types: false, ..options };
        if !plan.is_active {
            return Build { without_null_checks, ..Build::default() };
        }
        let root = |file: &DiskFile| {
            let id = loaded.ids.get(file).copied().ok_or_else(|| layout.disk.name(layout.disk.file_path(*file)));
            (layout.package_of(layout.disk.folder_of(*file)), id)
        };
        let preamble = &loaded.preambles[project.0 as usize];
        let types: Vec<FileId> = loaded.ids(&preamble.types).collect();
        // Files that no tsconfig includes see the globals of their parent, and so what its roots lead to.
        let inherited = plan.parent.iter().flat_map(|&parent| loaded.ids(&layout.plan(parent).roots));
        let entries: Vec<FileId> = loaded.ids(&plan.roots).chain(inherited).chain(types.iter().copied()).collect();
        let view = Arc::new(self.view(loaded, project, &entries));
        Build { roots: plan.roots.iter().map(root).collect(), types, view, without_null_checks }
    }

    fn view(&self, loaded: &Materials<'_>, project: ProjectId, entries: &[FileId]) -> View {
        let (imports, referenced) = (loaded.imports, self.referenced(project));
        let detours = imports.detours.get(&loaded.classes.of(project));
        let mut view = View::default();
        if detours.is_none() && imports.built.is_empty() && referenced.projects.is_empty() {
            return view;
        }
        let (mut sources, mut meets_declarations) = (BTreeSet::from([loaded.layout.family(project)]), false);
        traverse(entries.iter().copied(), |file, next| {
            if referenced.builds(file) {
                meets_declarations = true;
            } else if loaded.files[file.0 as usize].origin() == Origin::Own {
                sources.extend(imports.family(file));
                let (edges, built) = match detours.and_then(|all| all.get(&file)) {
                    Some(detours) => (&*detours.as_source.edges, &*detours.as_source.built),
                    None => (imports.edges(&view, file), imports.built_edges(&view, file)),
                };
                meets_declarations |= !built.is_empty();
                next.extend(edges.iter().filter(|edge| !built.contains(edge)));
            }
        });
        view.sources = meets_declarations.then(|| sources.into_iter().collect());
        let Some(detours) = detours else { return view };
        traverse(entries.iter().copied(), |file, next| {
            // The imports of a referenced project resolve under that project's own options.
            let detour = detours.get(&file).filter(|_| !referenced.builds(file)).and_then(|detours| {
                let is_built = imports.family(file).is_some_and(|family| view.takes_declarations_of(family));
                if is_built { detours.as_built.as_ref() } else { Some(&detours.as_source) }
            });
            view.detours.extend(detour.map(|detour| (file, Arc::clone(detour))));
            next.extend(imports.edges(&view, file));
        });
        view
    }
}

/// Follows imports as one build does, to the files that it reports errors in.
pub struct Walker<'w> {
    program: &'w Program,
    build: &'w Build,
    referenced: Referenced<'w>,
    skips_declarations: bool,
}

#[derive(Default)]
pub struct Walk {
    /// The files in which the compiler reports errors.
    pub files: FxHashMap<FileId, Depth>,
    /// The sources that stand for build output.
    pub built: Vec<FileId>,
    pub lost: Vec<String>,
}

impl<'w> Walker<'w> {
    pub fn new(program: &'w Program, project: ProjectId) -> Walker<'w> {
        let skips_declarations = program.repository.project(project).options.skip_lib_check;
        let (build, referenced) = (program.builds.of(project), program.builds.referenced(project));
        Walker { program, build, referenced, skips_declarations }
    }

    /// The repository's files that the build reads, checked or not, and whether as sources or as built declarations.
    pub fn own_files(&self) -> FxHashMap<FileId, Depth> {
        let (program, view) = (self.program, &*self.build.view);
        let roots = self.build.roots.iter().filter_map(|(_, root)| root.as_ref().ok()).chain(&self.build.types);
        let (mut files, mut pending) = (FxHashMap::default(), Vec::from_iter(roots.map(|&file| (file, Depth::Whole))));
        while let Some((file, depth)) = pending.pop() {
            let depth = if self.referenced.builds(file) { Depth::Declarations } else { depth };
            if program.project_of(file).is_some() && files.get(&file).is_none_or(|&before| before < depth) {
                files.insert(file, depth);
                let built = program.imports.built_edges(view, file);
                let with_depth =
                    |next: &FileId| (*next, if built.contains(next) { Depth::Declarations } else { depth });
                pending.extend(program.imports.edges(view, file).iter().map(with_depth));
            }
        }
        files
    }

    /// The `roots`, and if `follows` all that they and the project's `types` lead to.
    pub fn walk(&self, roots: &[Result<FileId, &str>], follows: bool) -> Walk {
        let (program, imports, view) = (self.program, &self.program.imports, &*self.build.view);
        let (mut walk, mut met, mut pending) = (Walk::default(), FxHashMap::default(), Vec::new());
        for root in roots {
            match *root {
                Ok(file) => pending.push((file, Depth::Whole)),
                Err(name) => walk.lost.push(name.to_owned()),
            }
        }
        pending.extend(self.build.types.iter().filter(|_| follows).map(|&file| (file, Depth::Whole)));
        while let Some((file, mut depth)) = pending.pop() {
            let slot = program.slot(file);
            let is_declaration = paths::is_declaration(slot.name());
            if depth == Depth::Whole && self.referenced.builds(file) {
                walk.built.push(file);
                depth = Depth::Declarations;
            } else if is_declaration {
                depth = Depth::Whole;
            }
            let is_skipped = self.skips_declarations && (is_declaration || depth == Depth::Declarations);
            let is_dead_end = match slot.origin() {
                Origin::StandardLibrary => true,
                Origin::Dependency => is_skipped && !program.builds.has_installed_sources,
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
            walk.lost.extend(imports.lost.get(&file).into_iter().flatten().cloned());
            let built = imports.built_edges(view, file);
            walk.built.extend(built);
            let depth_of = |next: &FileId| if built.contains(next) { Depth::Declarations } else { depth };
            pending.extend(imports.edges(view, file).iter().map(|next| (*next, depth_of(next))));
        }
        walk.lost.sort_unstable();
        walk.lost.dedup();
        walk
    }
}
