//! Numbers the loaded files, and gives each active project its environment and its files to audit.
//!
//! Files are ordered by what they are, never by how they were reached. A shard thus has a subset of the whole run's
//! files, in the same order.

use std::sync::Arc;

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::compiled::{self, Compiled};
use super::deferred::{Content, FileSlot, Skimmed};
use super::environment::Globals;
use super::imports::Imports;
use super::load_problem::LoadProblem;
use super::loader::{Harvest, Loaded, Preamble};
use super::reach::{FileSet, Graph, Passage};
use super::resolve::{Target, entry_points};
use super::unresolved::{self, MissingImport};
use super::{FileId, Origin, Program, Resolution, SourceFile, library};
use crate::discover::{DiskFile, Duty, Layout, Problem, ProblemKind, ProjectId, paths};
use crate::languages;
use crate::syntax::{self, Dialect, ModuleDetection, Reference, Syntax};

/// The loaded files, with what is needed of them only until the environments are made.
#[derive(Default)]
struct Numbered {
    files: Vec<FileSlot>,
    ids: FxHashMap<DiskFile, FileId>,
    core: Option<FileId>,
    /// What translated components rely on, if there are any.
    prelude: Option<FileId>,
    /// For a file, the names of those that it leads to and that could not be loaded.
    lost: FxHashMap<FileId, Vec<String>>,
    /// The rest are parallel to `files`.
    edges: Vec<Vec<FileId>>,
    missing: Vec<Vec<MissingImport>>,
    owners: Vec<Option<ProjectId>>,
}

pub fn assemble(mut layout: Layout, harvest: Harvest) -> Program {
    let Harvest { files, problems_met, preambles, context, core } = harvest;
    context.iter().for_each(|project| layout.plans[project.0 as usize].is_active = true);
    let mut numbered = number(&layout, files, core);
    let mut contributes = vec![false; numbered.files.len()];
    for slot in &numbered.files {
        contributes[slot.whole().0 as usize] |= slot.global_names().next().is_some()
            || slot.eager().is_some_and(|file| !file.syntax.augmentations.is_empty())
            || lib_references(slot).next().is_some();
    }
    let graph = Graph::new(std::mem::take(&mut numbered.edges), contributes);
    let (lists, imported) = reach_all(&layout, &numbered, &graph, &preambles);
    let mut distinct: IndexSet<Vec<FileId>, FxBuildHasher> = IndexSet::default();
    let reaches = lists.into_iter().map(|list| distinct.insert_full(list).0).collect();

    let (mut homes, mut audited) = (vec![None; numbered.files.len()], vec![Vec::new(); layout.plans.len()]);
    let mut audited_in_any_shard = audited.clone();
    for (&file, &id) in &numbered.ids {
        let Some(mut project) = numbered.owners[id.0 as usize] else { continue };
        // The compiler checks whatever a project's files import, though no `include` names it.
        let is_imported = imported.contains(&id);
        if is_imported {
            project = layout.family(project);
        }
        homes[id.0 as usize] = Some((project, layout.package_of(layout.disk.folder_of(file))));
        let duty = layout.sources.get(&file).map_or(Duty::Skip, |source| source.duty);
        if compiled::is_audited(duty, is_imported) {
            audited[project.0 as usize].push(id);
        }
        if layout.plan(project).is_active && compiled::is_audited(layout.duty_in_any_shard(file), is_imported) {
            audited_in_any_shard[project.0 as usize].push(id);
        }
    }
    let mut problems = gather_problems(&mut layout, problems_met, &preambles);
    let mut repository = std::mem::take(&mut layout.repository);
    for (project, files) in repository.projects.iter_mut().zip(&mut audited) {
        files.sort_unstable();
        project.audited = files.iter().map(|file| numbered.files[file.0 as usize].file().path.clone()).collect();
    }
    repository.entry_points = entry_points(&layout);
    let mut program = Program {
        repository,
        globals: Globals::new(&numbered.files),
        files: numbered.files,
        homes,
        audited,
        file_sets: distinct.into_iter().map(FileSet::from_iter).collect(),
        reaches,
        compiled: Compiled::default(),
        problems: Vec::new(),
        unresolved: Vec::new(),
    };
    let is_wanted = |id: &ProjectId| {
        let has_files = !program.audited[id.0 as usize].is_empty() || layout.selection.includers.contains(id);
        let is_in_shard = layout.plan(*id).is_active && !context.contains(id);
        has_files && is_in_shard && !program.repository.project(*id).options.strict_function_types
    };
    let wanted: Vec<ProjectId> = (0..layout.plans.len() as u32).map(ProjectId).filter(is_wanted).collect();
    if !wanted.is_empty() && !layout.selection.is_findings_only {
        audited_in_any_shard.iter_mut().for_each(|files| files.sort_unstable());
        let imports = Imports::new(&layout, &program, &graph, &numbered.ids, &preambles, &numbered.lost);
        program.compiled = compiled::find(&program, &imports, &wanted, &audited_in_any_shard);
    }
    let (unresolved, more_problems) = unresolved::sum_up(&program, &layout, &numbered.missing);
    problems.extend(more_problems);
    problems.sort_unstable();
    problems.dedup();
    (program.problems, program.unresolved) = (problems, unresolved);
    // Freeing the cached tree would otherwise hold up the checkers.
    rayon::spawn(move || drop(layout));
    program
}

fn lib_references(slot: &FileSlot) -> impl Iterator<Item = &str> {
    slot.references()
        .iter()
        .filter_map(|reference| if let Reference::Lib(name) = reference { Some(&**name) } else { None })
}

/// What lies outside the repository is named from its `node_modules` on, wherever that is.
fn name_of(layout: &Layout, file: DiskFile) -> String {
    let (disk, folder) = (&layout.disk, layout.disk.folder_of(file));
    let store = disk.ancestors(folder).take_while(|&folder| disk.is_installed(folder)).last();
    match store.filter(|_| !disk.contains(layout.top, folder)).and_then(|store| disk.path(store).parent()) {
        Some(outside) => paths::relative(outside, disk.file_path(file)),
        None => disk.name(disk.file_path(file)),
    }
}

fn number(layout: &Layout, files: Vec<Loaded>, core: Option<Syntax>) -> Numbered {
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

    fn add(&mut self, layout: &Layout, loaded: Loaded, name: String) {
        let Loaded { file, origin, text, content, targets, references, jsx_runtime } = loaded;
        // An import of a file that could not be loaded is not missing: that file has a problem of its own.
        let id_of = |target: &Target| self.ids.get(&target.file()?).copied();
        let resolve = |target: &Target| match target {
            Target::Untyped => Resolution::Untyped,
            _ => id_of(target).map_or(Resolution::Missing, Resolution::File),
        };
        let resolutions = targets.iter().map(resolve).collect();
        let jsx_file = jsx_runtime.and_then(|(_, target)| id_of(&target));
        let implied = jsx_file.into_iter().chain(self.prelude.filter(|_| is_translated(&content)));
        let edges =
            self.loaded(&references).into_iter().chain(implied).chain(targets.iter().filter_map(id_of)).collect();
        let written = content.requests().iter().zip(&targets).filter(|(request, _)| !request.is_bare);
        let written = written.map(|(request, &target)| (request.specifier, Some(request.start), target));
        let implicit = jsx_runtime
            .filter(|_| content.lowered().is_some_and(|syntax| syntax.has_jsx))
            .map(|(specifier, target)| (specifier, None, target));
        // Where a script is not checked, what it lacks shows only if another file's site depends on that.
        let is_heard = !content.lowered().is_some_and(|syntax| syntax.is_javascript && syntax.unchecked);
        let missing = written.chain(implicit).filter(|&(.., target)| is_heard && target == Target::Missing);
        let missing = missing.map(|(specifier, start, _)| MissingImport { specifier, start });
        let lost = targets.iter().filter_map(|target| target.file()).chain(references.iter().copied());
        for target in lost.filter(|target| !self.ids.contains_key(target)) {
            self.lost.entry(self.ids[&file]).or_default().push(name_of(layout, target));
        }
        self.missing.push(missing.collect());
        self.edges.push(edges);
        self.owners.push((origin == Origin::Own).then(|| layout.governor(file)));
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

    fn loaded(&self, files: &[DiskFile]) -> Vec<FileId> {
        files.iter().filter_map(|file| self.ids.get(file).copied()).collect()
    }
}

/// For each project its contributing files, and the files outside any tsconfig that their parent project imports.
fn reach_all(
    layout: &Layout,
    numbered: &Numbered,
    graph: &Graph,
    preambles: &[Preamble],
) -> (Vec<Vec<FileId>>, FxHashSet<FileId>) {
    let owner = |file: FileId| numbered.owners[file.0 as usize];
    let importable: FxHashSet<FileId> =
        layout.importable.iter().filter_map(|file| numbered.ids.get(file).copied()).collect();
    let walks = (0..layout.plans.len() as u32).into_par_iter().map(ProjectId).map(|project| {
        let (plan, mut found) = (layout.plan(project), FileSet::default());
        if !plan.is_active {
            return (Vec::new(), Vec::new());
        }
        let passage = |file| match owner(file) {
            None => Passage::Shared,
            Some(owner) if owner == project || layout.family(owner) == project => Passage::Home,
            Some(_) => Passage::Foreign,
        };
        let met = graph.walk(&numbered.loaded(&plan.roots), passage, &mut found);
        let is_stray = |&file: &FileId| {
            owner(file).is_some_and(|owner| {
                layout.plan(owner).parent == Some(project) || owner == project && importable.contains(&file)
            })
        };
        (Vec::from_iter(found), met.into_iter().filter(is_stray).collect())
    });
    let (found, imported): (Vec<Vec<FileId>>, Vec<Vec<FileId>>) = walks.unzip();

    let distinct_types: FxHashSet<&[DiskFile]> = preambles.iter().map(|preamble| &*preamble.types).collect();
    let types = distinct_types.into_par_iter().map(|types| {
        let mut found = FileSet::default();
        graph.walk(&numbered.loaded(types), |_| Passage::Shared, &mut found);
        (types, found)
    });
    let types: FxHashMap<&[DiskFile], FileSet> = types.collect();

    let lists = layout.plans.par_iter().zip(preambles).zip(&found).map(|((plan, preamble), own)| {
        if !plan.is_active {
            return Vec::new();
        }
        let inherited = plan.parent.iter().flat_map(|parent| &found[parent.0 as usize]);
        let others: FileSet = inherited.chain(own).chain(&types[&*preamble.types]).copied().collect();
        let referenced = others.iter().flat_map(|file| lib_references(&numbered.files[file.0 as usize]));
        let referenced = referenced.filter_map(|name| library::find(&layout.disk, plan.library?, name));
        let entries = numbered.loaded(&preamble.libs.iter().copied().chain(referenced).collect::<Vec<_>>());
        let mut list: Vec<FileId> = entries.into_iter().flat_map(|file| graph.summary(file)).copied().collect();
        list.extend(numbered.core.filter(|_| plan.library.is_none() && !plan.options.libs.is_empty()));
        list.sort_unstable();
        list.dedup();
        list.extend(others);
        list
    });
    (lists.collect(), imported.into_iter().flatten().collect())
}

/// A source that this run does not audit is another shard's to report, or was left out on purpose.
fn is_reported(layout: &Layout, file: DiskFile, name: &str) -> bool {
    let source = layout.sources.get(&file);
    source.map_or_else(|| !layout.filter.excludes(|| name.to_owned()), |source| source.duty != Duty::Skip)
}

fn gather_problems(layout: &mut Layout, problems_met: Vec<LoadProblem>, preambles: &[Preamble]) -> Vec<Problem> {
    let mut problems = std::mem::take(&mut layout.problems);
    for LoadProblem { file, position, kind, message } in problems_met {
        let name = name_of(layout, file);
        problems.extend(is_reported(layout, file, &name).then_some(Problem { file: name, position, kind, message }));
    }
    for ((project, plan), preamble) in layout.repository.projects.iter().zip(&layout.plans).zip(preambles) {
        let problem =
            |message| Problem { file: project.name.clone(), position: None, kind: ProblemKind::Unresolved, message };
        problems.extend(preamble.complaints.iter().filter(|_| plan.parent.is_none()).cloned().map(problem));
    }
    problems
}
