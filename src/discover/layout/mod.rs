//! Puts discovery together: gives each source file a project and a package, and says whether this run audits it.
//!
//! Projects and ownership depend on the repository alone, never on `--exclude`, `--package` or `--shard`.

mod scripts;
mod unread;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::configs::{self, Candidate, Standing};
use super::defaults::{self, LoadOptions};
use super::disk::{Disk, DiskFile, Folder};
use super::links::{self, Links};
use super::selection::{self, Filter};
use super::tsconfig::{Config, ConfigReader};
use super::typescript::{self, Toolchains};
use super::walk::{self, Walk};
use super::workspace::{self, Workspace};
use super::{DiscoverError, PackageId, Problem, Project, ProjectId, Repository, Settings, include, paths};
use super::{ProblemKind, StrictPlugin, Unread, packages};

/// All that loading needs to know.
pub struct Layout {
    pub disk: Disk,
    pub top: Folder,
    pub workspace: Workspace,
    pub repository: Repository,
    /// Parallel to the repository's projects.
    pub plans: Vec<Plan>,
    /// The source files that are neither ignored nor build output.
    pub sources: FxHashMap<DiskFile, Source>,
    /// Those among them that no tsconfig includes, and that are read only where they are imported.
    pub importable: FxHashSet<DiskFile>,
    /// The project that has the say in a folder and below it.
    pub leaders: FxHashMap<Folder, ProjectId>,
    /// The project with the most files, which has the say where none is above.
    pub largest: ProjectId,
    pub packages: FxHashMap<Folder, PackageId>,
    pub selection: Selection,
    pub filter: Filter,
    pub problems: Vec<Problem>,
}

/// What a run without shards would audit.
#[derive(Default)]
pub struct Selection {
    /// The packages with a file to audit.
    pub packages: FxHashSet<PackageId>,
    /// The projects to load.
    pub projects: FxHashSet<ProjectId>,
    /// Those among them whose flag is off, and that include a file to audit, whoever owns it.
    pub includers: FxHashSet<ProjectId>,
    /// The duties that fall to other shards.
    pub elsewhere: FxHashMap<DiskFile, Duty>,
    /// PATH is a tsconfig, so all that it reaches is wanted.
    is_by_config: bool,
}

/// How to load one project.
pub struct Plan {
    pub options: LoadOptions,
    pub library: Option<Folder>,
    pub roots: Vec<DiskFile>,
    /// For files that no tsconfig includes: the project whose options and globals they take.
    pub parent: Option<ProjectId>,
    pub references: Vec<ProjectId>,
    /// This run audits some of the files that it includes, or those of a project whose parent it is.
    pub is_active: bool,
}

#[derive(Clone, Copy)]
pub struct Source {
    pub project: ProjectId,
    pub duty: Duty,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Duty {
    Audit,
    /// The tsconfig that PATH names, or that has `allowJs`, does not include the file, but may import it.
    AuditIfImported,
    Skip,
}

/// What PATH names.
enum Target {
    Folder,
    Config(String),
    File(DiskFile),
}

pub fn discover(settings: &Settings) -> Result<Layout, DiscoverError> {
    let (disk, target) = open(settings)?;
    let given_library = settings.lib_dir.as_ref().map(|path| typescript::given_library(&disk, path)).transpose()?;
    let (root, top) = (disk.root(), workspace::find_top(&disk));
    let mut walk = walk::walk(&disk, top);
    walk.manifests.par_iter().for_each(|&folder| _ = disk.try_manifest(folder));
    let workspace = Workspace::new(&disk, top, &walk.manifests, &mut walk.problems);
    let (package_list, packages) = packages::find(&disk, top, &walk);
    let filter = Filter::new(settings, disk.path(root), &package_list)?;
    let named = if let Target::Config(name) = &target { Some((root, name.clone())) } else { None };
    let candidates = configs::read_all(&disk, &ConfigReader::new(&disk, &workspace, &settings.with), &walk, named);
    // Naming a file overrules the `.gitignore` that hides it.
    let mut unmet = selection::named_files(&disk, settings);
    unmet.extend(if let Target::File(file) = target { Some(file) } else { None });
    scripts::adopt_included(&disk, &candidates, unmet.iter().copied(), &mut walk);
    walk.sources.iter().for_each(|file| _ = unmet.swap_remove(file));
    walk.sources.extend(unmet);
    let repository = Repository {
        root: disk.path(root).to_owned(),
        projects: Vec::new(),
        packages: package_list,
        not_audited: BTreeMap::new(),
        library_methods: settings.library_methods,
        ..Repository::default()
    };
    let (plans, sources, importable, leaders, problems) = Default::default();
    let largest = ProjectId(0);
    let mut layout = Layout {
        disk,
        selection: Selection::default(),
        top,
        workspace,
        repository,
        plans,
        sources,
        importable,
        leaders,
        largest,
        packages,
        filter,
        problems,
    };
    let standings = layout.add_projects(settings, candidates, &walk, &target, given_library);
    scripts::adopt_importable(&mut layout, &mut walk);
    unread::assign(&mut layout, &walk);
    layout.select(settings, &target, &walk, standings)?;
    Ok(layout)
}

fn open(Settings { path, overlay, .. }: &Settings) -> Result<(Disk, Target), DiscoverError> {
    let path = if path.as_os_str().is_empty() { Path::new(".") } else { path };
    let unreadable = |cause: String| DiscoverError::Unreadable { path: path.to_owned(), cause };
    let not_typescript = || DiscoverError::NotTypeScript { path: path.to_owned() };
    let real = fs::canonicalize(path).map_err(|error| unreadable(error.to_string()))?;
    if real.is_dir() {
        let disk = Disk::new(real).under(overlay.clone());
        disk.list(disk.root()).map_err(|error| unreadable(error.to_string()))?;
        return Ok((disk, Target::Folder));
    }
    let (folder, name) = real.parent().zip(real.file_name()).ok_or_else(not_typescript)?;
    let disk = Disk::new(folder.to_owned()).under(overlay.clone());
    let file = disk.entry(disk.root(), name).and_then(|entry| entry.file()).ok_or_else(not_typescript)?;
    match name.to_string_lossy() {
        name if paths::is_source(&name) || paths::is_script(&name) => Ok((disk, Target::File(file))),
        name if name.ends_with(".json") && name != "package.json" => Ok((disk, Target::Config(name.into_owned()))),
        _ => Err(not_typescript()),
    }
}

/// What `select` needs to know of each tsconfig.
struct Standings {
    /// The projects that PATH names.
    named: FxHashSet<ProjectId>,
    problems: Vec<(Option<ProjectId>, Folder, Vec<Problem>)>,
}

impl Layout {
    /// The packages that any manifest of the repository depends on.
    pub fn declared_dependencies(&self) -> impl Iterator<Item = &str> {
        let manifests = self.packages.keys().filter_map(|&folder| self.disk.manifest(folder));
        manifests.flat_map(|manifest| manifest.dependencies()).map(|(name, _)| name)
    }

    pub fn plan(&self, project: ProjectId) -> &Plan {
        &self.plans[project.0 as usize]
    }

    /// The project whose tsconfig gives `project` its options.
    pub fn family(&self, project: ProjectId) -> ProjectId {
        self.plan(project).parent.unwrap_or(project)
    }

    pub fn package_of(&self, folder: Folder) -> PackageId {
        self.packages[&self.package_folder(folder)]
    }

    pub fn package_folder(&self, folder: Folder) -> Folder {
        self.disk.ancestors(folder).find(|folder| self.packages.contains_key(folder)).unwrap_or(self.top)
    }

    pub fn leader_above(&self, folder: Folder) -> Option<ProjectId> {
        self.disk.ancestors(folder).find_map(|folder| self.leaders.get(&folder).copied())
    }

    /// What a run without shards does with a file.
    pub fn duty_in_any_shard(&self, file: DiskFile) -> Duty {
        let own = || self.sources.get(&file).map_or(Duty::Skip, |source| source.duty);
        self.selection.elsewhere.get(&file).copied().unwrap_or_else(own)
    }

    /// Whether the user has asked to pass over a file: by a pattern, or by naming another part of its package.
    pub fn is_left_out(&self, file: DiskFile) -> bool {
        let is_passed_over = !self.selection.is_by_config
            && self.sources.contains_key(&file)
            && self.duty_in_any_shard(file) == Duty::Skip
            && self.selection.packages.contains(&self.package_of(self.disk.folder_of(file)));
        let is_own = !self.disk.is_installed(self.disk.folder_of(file));
        is_passed_over || is_own && self.filter.excludes(|| self.disk.name(self.disk.file_path(file)))
    }

    /// The project under whose options a file's imports are resolved. It depends on the file's place alone.
    pub fn governor(&self, file: DiskFile) -> ProjectId {
        let owner = self.sources.get(&file).map(|source| source.project);
        owner.or_else(|| self.leader_above(self.disk.folder_of(file))).unwrap_or(self.largest)
    }

    fn add_projects(
        &mut self,
        settings: &Settings,
        candidates: Vec<Candidate>,
        walk: &Walk,
        target: &Target,
        library: Option<Folder>,
    ) -> Standings {
        let disk = &self.disk;
        let toolchains = Toolchains::new(disk, &self.workspace, library);
        let owners = configs::claim_files(disk, &candidates);
        let leaders = configs::leaders(&candidates);
        // A tsconfig that owns no file is still a build, or else it leads to some.
        let is_build =
            |candidate: &Candidate| !candidate.roots.is_empty() || candidate.standing == Standing::Referenced;
        let builds = (0..candidates.len()).filter(|&index| is_build(&candidates[index]));
        let kept: FxHashSet<usize> = builds.chain(leaders.values().copied()).collect();
        let links: Vec<Links> = candidates.iter().map(|candidate| Links::of(disk, candidate)).collect();
        let make = |config: &Config, roots: Vec<DiskFile>, problems: &mut Vec<Problem>| {
            let toolchain = toolchains.at(config.folder);
            let (options, load) = defaults::apply(disk, config, toolchain.release, problems);
            let name = disk.name(&config.path);
            let (tsconfig, package) = (Some(name.clone()), self.package_of(config.folder));
            let (typescript, library) = (toolchain.typescript, toolchain.library);
            let bases: Vec<String> = config.bases.iter().map(|&base| disk.name(disk.file_path(base))).collect();
            let is_faulty = |base: &&String| problems.iter().any(|problem| problem.file == **base);
            let project = Project {
                unread: Unread::named_by(config).map(|kind| (kind, name.clone())).collect(),
                name,
                tsconfig,
                package,
                options,
                load: load.clone(),
                typescript,
                library,
                faulty_bases: bases.iter().filter(is_faulty).cloned().collect(),
                bases,
                unknown_options: config.unknown_options.clone(),
                strict_plugin: StrictPlugin::of(disk, config, toolchain.release),
                references: config.references().map(str::to_owned).collect(),
                heirs: Vec::new(),
                mapped: config.mapped_extensions(),
                audited: Vec::new(),
            };
            (
                project,
                Plan {
                    options: load,
                    library: toolchain.library_folder,
                    roots,
                    parent: None,
                    references: Vec::new(),
                    is_active: false,
                },
            )
        };
        let made =
            candidates.into_par_iter().enumerate().map(|(index, Candidate { mut config, standing, roots, .. })| {
                let mut problems = std::mem::take(&mut config.problems);
                (kept.contains(&index).then(|| make(&config, roots, &mut problems)), standing, config.folder, problems)
            });
        let mut standings = Standings { named: FxHashSet::default(), problems: Vec::new() };
        let (mut projects, mut plans, mut ids) = (Vec::new(), Vec::new(), Vec::new());
        for (made, standing, folder, problems) in made.collect::<Vec<_>>() {
            let id = ProjectId(projects.len() as u32);
            ids.push(id);
            standings.problems.push((made.is_some().then_some(id), folder, problems));
            let Some((project, plan)) = made else { continue };
            standings.named.extend((standing == Standing::Named).then_some(id));
            projects.push(project);
            plans.push(plan);
        }
        let links: Vec<&Links> =
            (0..links.len()).filter(|index| kept.contains(index)).map(|index| &links[index]).collect();
        for (plan, references) in plans.iter_mut().zip(links::connect(&links, &mut projects)) {
            plan.references = references;
        }
        let mut leaders: FxHashMap<Folder, ProjectId> =
            leaders.into_iter().map(|(folder, index)| (folder, ids[index])).collect();

        // A tsconfig that PATH names may include files that the walk has not met, in other folders.
        let outside = standings.named.iter().flat_map(|id| &plans[id.0 as usize].roots);
        let outside =
            outside.filter(|&&file| owners.contains_key(&file) && !disk.contains(self.top, disk.folder_of(file)));
        let mut sources: FxHashMap<DiskFile, ProjectId> = outside.map(|file| (*file, ids[owners[file]])).collect();
        let outputs = plans.iter().flat_map(|plan| plan.options.outputs.iter().map(|path| (plan.options.folder, path)));
        let outputs: FxHashSet<Folder> = outputs
            .filter_map(|(from, path)| disk.subfolder(from, path).filter(|&output| !disk.contains(output, from)))
            .collect();
        let is_output = |file: DiskFile| {
            let is_placed = || disk.ancestors(disk.folder_of(file)).any(|folder| outputs.contains(&folder));
            let is_named = matches!(target, Target::File(named) if *named == file);
            !is_named
                && paths::is_declaration(&disk.file_name(file))
                && (is_placed() || include::compiled_from(disk, file).next().is_some())
        };
        // A wildcard takes `a.ts` in place of `a.tsx`, and an import of `./a` leads there too.
        let is_shadowed = |file: DiskFile| {
            !matches!(target, Target::File(named) if *named == file)
                && include::preferred_to(disk, file).any(|other| owners.contains_key(&other))
        };
        let mut strays: BTreeMap<&Path, (Folder, Vec<DiskFile>)> = BTreeMap::new();
        for &file in &walk.sources {
            if let Some(&index) = owners.get(&file) {
                sources.insert(file, ids[index]);
            } else if !is_output(file) && !is_shadowed(file) {
                let is_home = |folder: &Folder| leaders.contains_key(folder) || self.packages.contains_key(folder);
                let home = disk.ancestors(disk.folder_of(file)).find(is_home).unwrap_or(self.top);
                strays.entry(disk.path(home)).or_insert((home, Vec::new())).1.push(file);
            }
        }
        let mut headless = Vec::new();
        for (path, (home, files)) in strays {
            let id = ProjectId(projects.len() as u32);
            sources.extend(files.iter().map(|&file| (file, id)));
            let (name, package) = (format!("{} (no tsconfig)", disk.name(path)), self.package_of(home));
            let parent = disk.ancestors(home).find_map(|folder| leaders.get(&folder).copied());
            let (project, plan) = match parent.map(|parent| parent.0 as usize) {
                Some(index) => {
                    let Plan { options, library, .. } = &plans[index];
                    let plan = Plan {
                        options: options.clone(),
                        library: *library,
                        roots: files,
                        parent,
                        references: Vec::new(),
                        is_active: false,
                    };
                    (projects[index].clone(), plan)
                }
                None => {
                    headless.push((home, id));
                    let reader = ConfigReader::new(disk, &self.workspace, &settings.with);
                    make(&reader.of_options(home, defaults::without_tsconfig()), files, &mut Vec::new())
                }
            };
            projects.push(Project { name, tsconfig: None, package, heirs: Vec::new(), unread: Vec::new(), ..project });
            plans.push(plan);
        }
        leaders.extend(headless);
        let mut sizes = vec![0_usize; plans.len()];
        sources.values().for_each(|project| sizes[project.0 as usize] += 1);
        self.largest = ProjectId((0..sizes.len()).rev().max_by_key(|&index| sizes[index]).unwrap_or(0) as u32);
        self.sources =
            sources.into_iter().map(|(file, project)| (file, Source { project, duty: Duty::Skip })).collect();
        (self.repository.projects, self.plans, self.leaders) = (projects, plans, leaders);
        standings
    }

    fn select(
        &mut self,
        settings: &Settings,
        target: &Target,
        walk: &Walk,
        standings: Standings,
    ) -> Result<(), DiscoverError> {
        let (disk, root) = (&self.disk, self.disk.root());
        // What lies outside the top was reached through a link, which is in the audited folder if that is the top.
        let is_inside =
            |folder| !matches!(target, Target::File(_)) && (root == self.top || disk.contains(root, folder));
        let is_wanted =
            |folder, name: &dyn Fn() -> String| is_inside(folder) && self.filter.admits(self.package_of(folder), name);
        let (mut duties, mut excluded) = (Vec::new(), 0);
        let (mut weights, mut is_audited) = (vec![0; self.plans.len()], vec![false; self.plans.len()]);
        for (&file, &Source { project, .. }) in &self.sources {
            let (folder, family) = (disk.folder_of(file), self.family(project));
            let duty = match target {
                Target::Folder if is_inside(folder) => Duty::Audit,
                Target::File(named) if *named == file => Duty::Audit,
                Target::Config(_) if standings.named.contains(&project) => Duty::Audit,
                Target::Config(_) if standings.named.contains(&family) => Duty::AuditIfImported,
                _ => continue,
            };
            let duty = if self.importable.contains(&file) { Duty::AuditIfImported } else { duty };
            if !self.filter.admits(self.package_of(folder), || disk.name(disk.file_path(file))) {
                excluded += usize::from(duty == Duty::Audit);
                continue;
            }
            weights[family.0 as usize] += 1;
            is_audited[family.0 as usize] = true;
            duties.push((file, project, family, duty));
        }

        let audited: FxHashSet<DiskFile> =
            duties.iter().filter(|duty| duty.3 == Duty::Audit).map(|duty| duty.0).collect();
        let includers = self.includers(settings, target, &audited, &standings);
        for project in &includers {
            weights[project.0 as usize] = weights[project.0 as usize].max(1);
            is_audited[project.0 as usize] = true;
        }

        let mut not_audited = BTreeMap::new();
        for (_, _, extension) in walk.others.iter().filter(|(folder, path, _)| is_wanted(*folder, &|| disk.name(path)))
        {
            *not_audited.entry(*extension).or_default() += 1;
        }
        let is_relevant = |folder, problem: &Problem| is_wanted(folder, &|| problem.file.clone());
        let walked = walk.problems.iter().filter(|(folder, problem)| is_relevant(*folder, problem));
        let mut problems: Vec<Problem> = walked.map(|(_, problem)| problem.clone()).collect();
        for (project, folder, found) in standings.problems {
            let is_used =
                project.is_some_and(|project| is_audited[project.0 as usize] || standings.named.contains(&project));
            let is_kept =
                |problem: &Problem| is_used || matches!(target, Target::Folder) && is_relevant(folder, problem);
            problems.extend(found.into_iter().filter(is_kept));
        }
        problems.extend(self.deno_problems(&audited));
        if duties.is_empty() {
            let reason = why_empty(target, excluded, &not_audited, &problems);
            return Err(DiscoverError::NothingToAudit { path: settings.path.clone(), reason });
        }

        let taken = settings.shard.map(|shard| selection::share(&weights, shard));
        let mut selection = Selection {
            packages: audited.iter().map(|&file| self.package_of(disk.folder_of(file))).collect(),
            projects: duties.iter().map(|duty| duty.2).chain(includers.iter().copied()).collect(),
            includers,
            elsewhere: FxHashMap::default(),
            is_by_config: matches!(target, Target::Config(_)),
        };
        for project in &selection.includers {
            self.plans[project.0 as usize].is_active = taken.as_ref().is_none_or(|taken| taken[project.0 as usize]);
        }
        for (file, project, family, duty) in duties {
            selection.projects.extend((duty == Duty::Audit).then_some(project));
            if taken.as_ref().is_none_or(|taken| taken[family.0 as usize]) {
                self.sources.insert(file, Source { project, duty });
                self.plans[family.0 as usize].is_active = true;
                self.plans[project.0 as usize].is_active |= duty == Duty::Audit;
            } else {
                selection.elsewhere.insert(file, duty);
            }
        }
        self.selection = selection;
        (self.repository.not_audited, self.repository.excluded, self.problems) = (not_audited, excluded, problems);
        Ok(())
    }

    /// The projects whose flag is off and that include an audited file. Where PATH is a tsconfig, only those that it
    /// names or that would inherit from them. A command that edits takes every build.
    fn includers(
        &self,
        settings: &Settings,
        target: &Target,
        audited: &FxHashSet<DiskFile>,
        standings: &Standings,
    ) -> FxHashSet<ProjectId> {
        let heirs = standings.named.iter().flat_map(|&named| &self.repository.project(named).heirs);
        let asked: FxHashSet<&ProjectId> = standings.named.iter().chain(heirs).collect();
        let includes = |id: &ProjectId| {
            let project = self.repository.project(*id);
            (!matches!(target, Target::Config(_)) || asked.contains(id))
                && project.tsconfig.is_some()
                && !project.options.strict_function_types
                && self.plan(*id).roots.iter().any(|root| audited.contains(root))
                || settings.every_build && project.tsconfig.is_some() && !self.plan(*id).roots.is_empty()
        };
        (0..self.plans.len() as u32).map(ProjectId).filter(includes).collect()
    }

    /// One for each Deno configuration that has the say over an audited file.
    fn deno_problems(&self, audited: &FxHashSet<DiskFile>) -> Vec<Problem> {
        let disk = &self.disk;
        let strays =
            audited.iter().filter(|file| self.repository.project(self.sources[file].project).tsconfig.is_none());
        let folders: FxHashSet<Folder> = strays.map(|&file| disk.folder_of(file)).collect();
        let config_in = |folder| disk.file(folder, "deno.json").or_else(|| disk.file(folder, "deno.jsonc"));
        let above =
            |folder| disk.ancestors(folder).take_while(|&above| disk.contains(self.top, above)).find_map(config_in);
        let problem = |file| Problem {
            file: disk.name(disk.file_path(file)),
            position: None,
            kind: ProblemKind::Configuration,
            message: "is Deno's, whose options and imports bivar does not read; add a tsconfig.json that matches it"
                .to_owned(),
        };
        folders.into_iter().filter_map(above).collect::<FxHashSet<_>>().into_iter().map(problem).collect()
    }
}

fn why_empty(target: &Target, excluded: usize, not_audited: &BTreeMap<&str, usize>, problems: &[Problem]) -> String {
    let mut reason = match target {
        _ if excluded > 0 => "--exclude and --package leave no TypeScript file".to_owned(),
        Target::Config(_) => "it includes no TypeScript file".to_owned(),
        Target::Folder | Target::File(_) => "it has no TypeScript file outside node_modules and .gitignore".to_owned(),
    };
    if !not_audited.is_empty() {
        let counts: Vec<String> =
            not_audited.iter().map(|(extension, count)| format!("{count} .{extension}")).collect();
        reason += &format!(" (not audited: {})", counts.join(", "));
    }
    if let Some(problem) = problems.iter().min() {
        reason += &format!("; {} {}", problem.file, problem.message);
    }
    reason
}
