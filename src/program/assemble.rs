//! Makes a program of the loaded files: gives each active project its build, its globals and its files to audit.

use std::mem::take;
use std::sync::{Arc, OnceLock};

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::build::{Builds, Materials};
use super::compiled::{self, Scope};
use super::environment::Globals;
use super::imports::Imports;
use super::load_problem::LoadProblem;
use super::loader::{Harvest, Preamble};
use super::numbering::{Numbered, is_reported, name_of, number};
use super::reach::{FileSet, Graph, Passage};
use super::resolve::entry_points;
use super::view::View;
use super::{FileId, FileSlot, Program, library, unresolved};
use crate::discover::{DiskFile, Duty, Layout, Problem, ProblemKind, ProjectId, paths};
use crate::syntax::Reference;

pub fn assemble(mut layout: Layout, harvest: Harvest) -> Program {
    let Harvest { files, problems_met, preambles, context, core, classes, detours } = harvest;
    context.iter().for_each(|project| layout.plans[project.0 as usize].is_active = true);
    let mut numbered = number(&layout, files, core, &detours);
    let mut contributes = vec![false; numbered.files.len()];
    for slot in &numbered.files {
        contributes[slot.whole().0 as usize] |= slot.global_names().next().is_some()
            || slot.eager().is_some_and(|file| !file.syntax.augmentations.is_empty())
            || lib_references(slot).next().is_some();
    }
    let family = |(slot, owner): (&FileSlot, &Option<ProjectId>)| {
        let is_emitted = || !paths::is_declaration(slot.name()) && !slot.name().ends_with(".json");
        owner.filter(|_| is_emitted()).map(|owner| layout.family(owner))
    };
    let imports = Imports {
        graph: Graph::new(take(&mut numbered.edges), contributes),
        built: take(&mut numbered.built),
        lost: take(&mut numbered.lost),
        detours: take(&mut numbered.detours),
        families: numbered.files.iter().zip(&numbered.owners).map(family).collect(),
        importers: OnceLock::new(),
    };
    let (files, ids) = (&*numbered.files, &numbered.ids);
    let builds = Builds::new(&Materials {
        layout: &layout,
        files,
        ids,
        imports: &imports,
        classes: &classes,
        preambles: &preambles,
    });
    let (lists, imported) = reach_all(&layout, &numbered, &imports.graph, &builds, &preambles);
    let mut distinct: IndexSet<Vec<FileId>, FxBuildHasher> = IndexSet::default();
    let reaches = lists.into_iter().map(|list| distinct.insert_full(list).0).collect();

    let (mut homes, mut audited) = (vec![None; numbered.files.len()], vec![Vec::new(); layout.plans.len()]);
    let (mut audited_in_any_shard, mut left_out) = (audited.clone(), FxHashSet::default());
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
        } else if layout.is_left_out(file) {
            left_out.insert(id);
        }
    }
    let uncompiled = uncompiled_files(&layout, &numbered, &imports, &imported);
    let mut problems = gather_problems(&mut layout, problems_met, &preambles);
    let mut repository = std::mem::take(&mut layout.repository);
    for (project, files) in repository.projects.iter_mut().zip(&mut audited) {
        files.sort_unstable();
        project.audited = files.iter().map(|file| numbered.files[file.0 as usize].file().path.clone()).collect();
    }
    repository.entry_points = entry_points(&layout);
    audited_in_any_shard.iter_mut().for_each(|files| files.sort_unstable());
    let is_in_run = |id: &ProjectId| {
        let has_files = !audited[id.0 as usize].is_empty() || layout.selection.includers.contains(id);
        has_files && layout.plan(*id).is_active && !context.contains(id)
    };
    let scope = Scope {
        projects: (0..layout.plans.len() as u32).map(ProjectId).filter(is_in_run).collect(),
        packages: take(&mut layout.selection.packages),
        audited: audited_in_any_shard,
        left_out,
    };
    let mut program = Program {
        repository: repository.into(),
        globals: Globals::new(&numbered.files).into(),
        files: numbered.files,
        homes: homes.into(),
        audited: audited.into(),
        file_sets: distinct.into_iter().map(FileSet::from_iter).collect(),
        reaches,
        imports: imports.into(),
        builds: builds.into(),
        scope: scope.into(),
        compiled: Arc::default(),
        other_builds: Arc::default(),
        compilers: Arc::default(),
        entry_points: Arc::default(),
        uncompiled: uncompiled.into(),
        es_modules: numbered.es_modules.into(),
        problems: Arc::default(),
        unresolved: Arc::default(),
        interrupt: None,
    };
    let (unresolved, more_problems) = unresolved::sum_up(&program, &layout, &numbered.missing);
    problems.extend(more_problems);
    problems.sort_unstable();
    problems.dedup();
    (program.problems, program.unresolved) = (problems.into(), unresolved.into());
    // Freeing the cached tree would otherwise hold up the checkers.
    rayon::spawn(move || drop(layout));
    program
}

fn lib_references(slot: &FileSlot) -> impl Iterator<Item = &str> {
    slot.references()
        .iter()
        .filter_map(|reference| if let Reference::Lib(name) = reference { Some(&**name) } else { None })
}

/// For each project its contributing files, and the files outside any tsconfig that their parent project imports.
fn reach_all(
    layout: &Layout,
    numbered: &Numbered,
    graph: &Graph,
    builds: &Builds,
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
        let build = builds.of(project);
        let met = graph.walk(&build.view, &numbered.loaded(&plan.roots), passage, &mut found);
        if !build.view.detours.is_empty() {
            graph.walk(&build.view, &build.types, passage, &mut found);
        }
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
        graph.walk(&View::default(), &numbered.loaded(types), |_| Passage::Shared, &mut found);
        (types, found)
    });
    let types: FxHashMap<&[DiskFile], FileSet> = types.collect();

    let lists =
        layout.plans.par_iter().zip(preambles).zip(&found).enumerate().map(|(index, ((plan, preamble), own))| {
            if !plan.is_active {
                return Vec::new();
            }
            let inherited = plan.parent.iter().flat_map(|parent| &found[parent.0 as usize]);
            // A build with detours has walked its `types` by itself.
            let of_types = builds.of(ProjectId(index as u32)).view.detours.is_empty().then(|| &types[&*preamble.types]);
            let others: FileSet = inherited.chain(own).chain(of_types.into_iter().flatten()).copied().collect();
            let referenced = others.iter().flat_map(|file| lib_references(&numbered.files[file.0 as usize]));
            let referenced = referenced.filter_map(|name| library::find(&layout.disk, plan.library?, name));
            let entries = numbered.loaded(&preamble.libs.iter().copied().chain(referenced).collect::<Vec<_>>());
            let mut list: Vec<FileId> = entries.into_iter().flat_map(|file| graph.summary(file)).copied().collect();
            list.extend(numbered.core.filter(|_| plan.library.is_none() && !plan.options.libs.is_empty()));
            list.sort_unstable();
            list.dedup();
            for (original, replacement) in &preamble.replacements {
                if let Some(at) = list.iter().position(|file| numbered.ids.get(original) == Some(file)) {
                    list.splice(
                        at..=at,
                        numbered.ids.get(replacement).into_iter().flat_map(|&file| graph.summary(file)).copied(),
                    );
                }
            }
            list.extend(others);
            list
        });
    (lists.collect(), imported.into_iter().flatten().collect())
}

/// The names of the sources that their package's tsconfigs neither include nor import, such as a parser's fixtures.
fn uncompiled_files(
    layout: &Layout,
    numbered: &Numbered,
    imports: &Imports,
    imported: &FxHashSet<FileId>,
) -> FxHashSet<String> {
    let has_tsconfig = |project: ProjectId| layout.repository.project(project).tsconfig.is_some();
    let package = |file: DiskFile| layout.package_of(layout.disk.folder_of(file));
    let (included, others): (Vec<_>, Vec<_>) =
        layout.sources.iter().partition(|(_, source)| has_tsconfig(source.project));
    if others.is_empty() {
        return FxHashSet::default();
    }
    let configured: FxHashSet<_> = included.into_iter().map(|(&file, _)| package(file)).collect();
    let is_compiled = |id: &FileId| imported.contains(id) || numbered.owners[id.0 as usize].is_some_and(has_tsconfig);
    let mut names: FxHashSet<String> = (others.into_iter().map(|(&file, _)| file))
        .filter(|&file| configured.contains(&package(file)) && !numbered.ids.get(&file).is_some_and(is_compiled))
        .map(|file| name_of(layout, file))
        .collect();
    // A file that could not be loaded has no id, so it is known to be imported only by its name.
    let lost = imports.lost.iter().filter(|(importer, _)| is_compiled(importer)).flat_map(|(_, names)| names);
    lost.for_each(|name| _ = names.remove(name));
    names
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
