//! The repository's builds: which files each can see, what checks it, and whose output it needs.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::audit::confirm::Tool;
use crate::discover::{Project, ProjectId, Unread, paths};
use crate::program::{Depth, FileId, Program};

/// One run of a project's checker on one tsconfig.
pub struct Build {
    pub id: ProjectId,
    /// That of its tsconfig in the program.
    pub name: String,
    /// Its flag is off.
    pub is_loose: bool,
    /// The repository's files that it checks.
    pub compiled: FxHashSet<FileId>,
    /// Those, and the files whose declarations it reads.
    pub seen: FxHashSet<FileId>,
    pub tools: BTreeSet<Tool>,
    /// The builds that emit declarations which it reads. They form no cycle.
    pub needs: Vec<ProjectId>,
    /// Another tsconfig lists it under `references`.
    pub is_referenced: bool,
}

#[derive(Default)]
pub struct BuildGraph(BTreeMap<ProjectId, Build>);

impl BuildGraph {
    pub fn of(program: &Program) -> BuildGraph {
        let repository = program.repository();
        let numbered = repository.projects.par_iter().enumerate();
        let builds = numbered.filter_map(|(index, project)| Build::of(program, ProjectId(index as u32), project));
        let mut graph = BuildGraph(builds.map(|build| (build.id, build)).collect());

        let path_of = |build: &Build| paths::join(&repository.root, &build.name);
        let by_path: FxHashMap<PathBuf, ProjectId> = graph.iter().map(|build| (path_of(build), build.id)).collect();
        let mut references = Vec::new();
        for build in graph.iter() {
            let targets = repository
                .project(build.id)
                .references
                .iter()
                .map(|text| paths::join(&path_of(build), &format!("../{text}")));
            let found = targets.filter_map(|path| by_path.get(&path).or(by_path.get(&path.join("tsconfig.json"))));
            references.extend(found.filter(|_| !build.seen.is_empty()).map(|&target| (build.id, target)));
        }
        let mut emitters: FxHashMap<FileId, Vec<ProjectId>> = FxHashMap::default();
        for (build, project) in graph.iter().map(|build| (build, repository.project(build.id))) {
            if project.options.emits_declarations && !project.load.outputs.is_empty() {
                let own = build.compiled.iter().filter(|&&file| program.package_of(file) == Some(project.package));
                own.for_each(|&file| emitters.entry(file).or_default().push(build.id));
            }
        }
        let mut imports = BTreeSet::new();
        for build in graph.iter() {
            let package = Some(repository.project(build.id).package);
            let siblings = build
                .seen
                .iter()
                .filter(|&&file| program.package_of(file) != package && !program.file(file).is_declaration);
            imports
                .extend(siblings.filter_map(|file| emitters.get(file)).flatten().map(|&emitter| (build.id, emitter)));
        }
        for &(_, target) in &references {
            graph.0.entry(target).and_modify(|build| build.is_referenced = true);
        }
        references.into_iter().chain(imports).for_each(|(build, needed)| graph.add_need(build, needed));
        graph
    }

    fn add_need(&mut self, build: ProjectId, needed: ProjectId) {
        if !self.0[&build].needs.contains(&needed) && !self.in_order(&BTreeSet::from([needed])).contains(&build) {
            self.0.entry(build).and_modify(|build| build.needs.push(needed));
        }
    }

    pub fn get(&self, id: ProjectId) -> &Build {
        &self.0[&id]
    }

    pub fn iter(&self) -> impl Iterator<Item = &Build> {
        self.0.values()
    }

    /// `wanted` and all that they need, each after its needs.
    pub fn in_order(&self, wanted: &BTreeSet<ProjectId>) -> Vec<ProjectId> {
        let (mut order, mut met) = (Vec::new(), FxHashSet::default());
        let mut pending: Vec<(ProjectId, bool)> = wanted.iter().rev().map(|&id| (id, false)).collect();
        while let Some((id, has_needs_placed)) = pending.pop() {
            if has_needs_placed {
                order.push(id);
            } else if met.insert(id) {
                pending.push((id, true));
                pending.extend(self.0[&id].needs.iter().map(|&need| (need, false)));
            }
        }
        order
    }
}

impl Build {
    fn of(program: &Program, id: ProjectId, project: &Project) -> Option<Build> {
        let name = project.tsconfig.clone()?;
        let files = program.files_of_build(id);
        let compiled: FxHashSet<FileId> =
            files.iter().filter(|(_, depth)| **depth == Depth::Whole).map(|(&file, _)| file).collect();
        let (seen, is_loose) = (files.into_keys().collect(), !project.options.strict_function_types);
        let names = compiled
            .iter()
            .map(|&file| program.slot(file).name())
            .chain(project.unread.iter().map(|(_, example)| &**example));
        let unmapped = names.filter(|name| !project.mapped.iter().any(|end| name.ends_with(end)));
        let mut tools: BTreeSet<Tool> = unmapped.filter_map(Tool::for_file).collect();
        tools.extend(
            compiled.iter().any(|&file| Unread::has_angular_template(&program.file(file).text)).then_some(Tool::Ngc),
        );
        tools.extend(project.unread.iter().any(|(kind, _)| *kind == Unread::VueExtensions).then_some(Tool::VueTsc));
        tools.extend(tools.is_empty().then_some(Tool::Tsc));
        Some(Build { id, name, is_loose, compiled, seen, tools, needs: Vec::new(), is_referenced: false })
    }
}
