//! Reads, lowers and resolves every file that the active projects reach, each once, on the current thread pool.
//!
//! Workers share one queue and never wait for each other. Reading comes before lowering, and the largest text is
//! lowered first, so that no worker starts a big file when the others are about to finish.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Mutex;

use rayon::Scope;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::deferred::Content;
use super::detours::{Classes, Finder, Walk};
use super::linker::{Linker, Links, Loaded};
use super::load_problem::{LoadProblem, syntax_problem};
use super::resolve::{Format, Resolver};
use super::{Origin, library};
use crate::discover::{
    Detection, DiskFile, Duty, Folder, Layout, LoadOptions, ProblemKind, ProjectId, ReadError, lock, paths,
};
use crate::error::panic_message;
use crate::languages;
use crate::syntax::{self, Dialect, ModuleDetection, Outline, Reference, Syntax};

/// The size of the standard library's pieces. Smaller ones spare more parsing, and each has a fixed cost.
const PIECE_BYTES: usize = 2 << 10;

/// The files that a project's options bring in.
#[derive(Default)]
pub struct Preamble {
    pub libs: Vec<DiskFile>,
    pub types: Vec<DiskFile>,
    /// Files of the standard library, each with the `@typescript/lib-*` file that takes its place.
    pub replacements: Vec<(DiskFile, DiskFile)>,
    pub complaints: Vec<String>,
}

pub struct Harvest {
    /// In no particular order. A file that cannot be read or parsed is not among them.
    pub files: Vec<Loaded>,
    pub problems_met: Vec<LoadProblem>,
    /// Parallel to the projects.
    pub preambles: Vec<Preamble>,
    /// The projects of other shards that were loaded too, to tell whether their answers hold for this shard's.
    pub context: FxHashSet<ProjectId>,
    /// The built-in library, if a project needs it.
    pub core: Option<Syntax>,
    pub classes: Classes,
    /// By class.
    pub detours: FxHashMap<ProjectId, Vec<(DiskFile, Links)>>,
}

struct Task {
    file: DiskFile,
    origin: Origin,
    /// Absent until the file is read.
    text: Option<String>,
}

#[derive(Default)]
struct Queue {
    seen: FxHashSet<DiskFile>,
    tasks: BinaryHeap<Task>,
}

struct Loader<'l> {
    layout: &'l Layout,
    linker: Linker<'l>,
    on_file: &'l (dyn Fn() + Sync),
    libraries: FxHashSet<Folder>,
    active_libraries: FxHashSet<Folder>,
    /// The files that some project with `checkJs` includes, whichever owns them.
    checked_scripts: FxHashSet<DiskFile>,
    queue: Mutex<Queue>,
    files: Mutex<Vec<Loaded>>,
    problems_met: Mutex<Vec<LoadProblem>>,
}

pub fn load(layout: &Layout, on_file: &(dyn Fn() + Sync)) -> Harvest {
    let active = || layout.selection.projects.iter().map(|&project| layout.plan(project));
    let (queue, files, problems_met) = Default::default();
    let libraries = layout.plans.iter().filter_map(|plan| plan.library).collect();
    let active_libraries = active().filter_map(|plan| plan.library).collect();
    let loader = Loader {
        layout,
        linker: Linker { layout, resolver: Resolver::new(layout) },
        on_file,
        libraries,
        active_libraries,
        checked_scripts: layout
            .plans
            .iter()
            .filter(|plan| plan.options.checks_js)
            .flat_map(|plan| &plan.roots)
            .copied()
            .collect(),
        queue,
        files,
        problems_met,
    };
    let mut core = None;
    let mut preambles: Vec<Preamble> = rayon::scope(|scope| {
        if active().any(|plan| plan.library.is_none()) {
            scope
                .spawn(|_| core = Some(syntax::parse(library::CORE, Dialect::Declaration, ModuleDetection::ByContent)));
        }
        let start =
            |project| if layout.plan(project).is_active { loader.start(scope, project) } else { Preamble::default() };
        (0..layout.plans.len() as u32).into_par_iter().map(ProjectId).map(start).collect()
    });
    let (classes, mut walks) = (Classes::new(&loader.linker), FxHashMap::default());
    let started = (0..layout.plans.len() as u32).map(ProjectId).filter(|&project| layout.plan(project).is_active);
    loader.follow_detours(&classes, &mut walks, started, &preambles);
    let context = loader.owners_in_other_shards();
    rayon::scope(|scope| {
        context.iter().for_each(|&project| preambles[project.0 as usize] = loader.start(scope, project))
    });
    loader.follow_detours(&classes, &mut walks, context.iter().copied(), &preambles);
    let detours = walks.into_iter().map(|(class, walk)| (class, walk.detours)).collect();
    let (files, problems_met) =
        (std::mem::take(&mut *lock(&loader.files)), std::mem::take(&mut *lock(&loader.problems_met)));
    Harvest { files, problems_met, preambles, context, core, classes, detours }
}

impl Task {
    /// The library has the largest file of most programs, and dependencies lead to long chains of further files.
    fn urgency(&self) -> (u8, usize) {
        let class = match self.origin {
            Origin::StandardLibrary => 2,
            Origin::Dependency => 1,
            Origin::Own => 0,
        };
        (class, self.text.as_ref().map_or(usize::MAX, String::len))
    }
}

impl Ord for Task {
    fn cmp(&self, other: &Task) -> Ordering {
        self.urgency().cmp(&other.urgency())
    }
}

impl PartialOrd for Task {
    fn partial_cmp(&self, other: &Task) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Task {
    fn eq(&self, other: &Task) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Task {}

impl Loader<'_> {
    /// The owners of the loaded files that other shards audit. None are needed where the flag is already on.
    fn owners_in_other_shards(&self) -> FxHashSet<ProjectId> {
        let layout = self.layout;
        let mut projects = layout.plans.iter().zip(&layout.repository.projects);
        let is_needed = projects.any(|(plan, project)| plan.is_active && !project.options.strict_function_types);
        let files = lock(&self.files);
        let foreign = files.iter().filter(|loaded| is_needed && layout.selection.elsewhere.contains_key(&loaded.file));
        let owners = foreign.map(|loaded| layout.governor(loaded.file)).flat_map(|owner| [owner, layout.family(owner)]);
        owners.filter(|owner| layout.selection.projects.contains(owner)).collect()
    }

    /// Walks the imports of `projects` under their own options, and loads what only those lead to.
    fn follow_detours(
        &self,
        classes: &Classes,
        walks: &mut FxHashMap<ProjectId, Walk>,
        projects: impl Iterator<Item = ProjectId>,
        preambles: &[Preamble],
    ) {
        for project in projects.filter(|_| !classes.are_all_one()) {
            let entries = self.layout.plan(project).roots.iter().chain(&preambles[project.0 as usize].types);
            walks.entry(classes.of(project)).or_default().pending.extend(entries);
        }
        while walks.values().any(|walk| !walk.pending.is_empty()) {
            rayon::scope(|scope| self.request(scope, walks.values().flat_map(|walk| &walk.pending).copied()));
            let (files, queue) = (lock(&self.files), lock(&self.queue));
            let files = files.iter().map(|loaded| (loaded.file, loaded)).collect();
            Finder { linker: &self.linker, classes, files, tried: &queue.seen, shared: Mutex::default() }
                .advance(walks);
        }
    }

    fn start<'s>(&'s self, scope: &Scope<'s>, project: ProjectId) -> Preamble {
        let (plan, mut preamble) = (self.layout.plan(project), Preamble::default());
        if let Some(folder) = plan.library {
            for name in &plan.options.libs {
                match library::find(&self.layout.disk, folder, name) {
                    Some(file) => preamble.libs.push(file),
                    None => preamble
                        .complaints
                        .push(format!("`lib` names `{name}`, which the standard library in use does not have")),
                }
            }
        }
        preamble.replacements = self.linker.resolver.library_replacements(project);
        let replacements = preamble.replacements.iter().map(|(_, file)| file);
        self.request(scope, preamble.libs.iter().chain(replacements).chain(&plan.roots).copied());
        for name in &plan.options.types {
            if name == "*" {
                preamble.types.extend(self.linker.resolver.all_types(project));
            } else if let Some(file) = self.linker.resolver.types_reference(project, plan.options.folder, name) {
                preamble.types.push(file);
            } else {
                preamble.complaints.push(format!("`types` names `{name}`, which is not installed"));
            }
        }
        self.request(scope, preamble.types.iter().copied());
        preamble
    }

    /// Each new task spawns one job, which takes whichever task is then the most urgent.
    fn request<'s>(&'s self, scope: &Scope<'s>, files: impl Iterator<Item = DiskFile>) {
        let mut queue = lock(&self.queue);
        let before = queue.tasks.len();
        for file in files {
            if queue.seen.insert(file) {
                queue.tasks.push(Task { file, origin: self.origin(file), text: None });
            }
        }
        let added = queue.tasks.len() - before;
        drop(queue);
        (0..added).for_each(|_| scope.spawn(|scope| self.work(scope)));
    }

    fn origin(&self, file: DiskFile) -> Origin {
        let (disk, folder) = (&self.layout.disk, self.layout.disk.folder_of(file));
        match folder {
            _ if self.libraries.contains(&folder) && disk.file_name(file).starts_with("lib.") => {
                Origin::StandardLibrary
            }
            _ if disk.is_installed(folder) => Origin::Dependency,
            _ => Origin::Own,
        }
    }

    /// Takes tasks until it has finished one file.
    fn work<'s>(&'s self, scope: &Scope<'s>) {
        let mut next = lock(&self.queue).tasks.pop();
        while let Some(Task { file, origin, text }) = next {
            if let Some(text) = text {
                if let Err(cause) = panic::catch_unwind(AssertUnwindSafe(|| self.lower(scope, file, origin, text))) {
                    let cause = panic_message(&*cause);
                    self.complain(
                        file,
                        None,
                        ProblemKind::Crash,
                        format!("bivar crashed while reading it: {}", cause.unwrap_or("no message")),
                    );
                }
                return (self.on_file)();
            }
            match self.layout.disk.read(file) {
                Ok(text) => {
                    let mut queue = lock(&self.queue);
                    queue.tasks.push(Task { file, origin, text: Some(text) });
                    next = queue.tasks.pop();
                }
                Err(error) => {
                    let kind =
                        if matches!(error, ReadError::TooLarge) { ProblemKind::Limit } else { ProblemKind::Unreadable };
                    return self.complain(file, None, kind, error.to_string());
                }
            }
        }
    }

    fn lower<'s>(&'s self, scope: &Scope<'s>, file: DiskFile, origin: Origin, text: String) {
        let (disk, project) = (&self.layout.disk, self.layout.governor(file));
        let (name, folder, options) = (disk.file_name(file), disk.folder_of(file), &self.layout.plan(project).options);
        let dialect = dialect(&name);
        let declared = self.linker.declared_format(&name, folder, options);
        let content = match self.skim(file, origin, dialect, &text) {
            Some(outline) => Content::Outlined(outline),
            None => {
                let is_module = declared == Some(Format::Import) || name.ends_with(".cts") || name.ends_with(".cjs");
                let mut syntax =
                    languages::read(&name, &text, options).unwrap_or_else(|| parse(&text, dialect, options, is_module));
                let is_checked = syntax.asks_for_check || options.checks_js || self.checked_scripts.contains(&file);
                syntax.unchecked |= syntax.is_javascript && !is_checked;
                if origin == Origin::Own && syntax.embedding.is_none() && !syntax.unchecked {
                    syntax.errors.extend(syntax::redeclarations(&text, dialect, &syntax));
                }
                if let Some((position, kind, message)) = syntax_problem(&text, &syntax) {
                    self.complain(file, Some(position), kind, message);
                }
                if syntax.abandoned {
                    return;
                }
                Content::Lowered(Box::new(syntax))
            }
        };

        let mut links = self.linker.link(project, file, &text, &content);
        self.finish_references(scope, file, origin, content.references(), &mut links);
        self.request(scope, links.files());
        lock(&self.files).push(Loaded {
            file,
            origin,
            text,
            content,
            governor: project,
            links,
            is_esm: declared == Some(Format::Import),
        });
    }

    /// The outline of a file that is not audited, and may never be needed.
    fn skim(&self, file: DiskFile, origin: Origin, dialect: Dialect, text: &str) -> Option<Outline> {
        let is_bystander = || self.layout.sources.get(&file).is_some_and(|source| source.duty == Duty::Skip);
        let is_typescript = || self.layout.disk.file_name(file).trim_end_matches('x').ends_with("ts");
        match origin {
            Origin::Own if self.layout.filter.names_files() && dialect != Dialect::Declaration => {
                (is_typescript() && is_bystander()).then(|| syntax::outline_module(text, dialect))?
            }
            _ if dialect != Dialect::Declaration || self.layout.sources.contains_key(&file) => None,
            Origin::StandardLibrary => syntax::outline(text, PIECE_BYTES),
            // In other files a cut could fall between a function's overloads, which would change their order.
            Origin::Dependency => syntax::outline(text, usize::MAX),
            Origin::Own => None,
        }
    }

    /// Follows the references to libraries, and reports those that lead nowhere.
    fn finish_references<'s>(
        &'s self,
        scope: &Scope<'s>,
        file: DiskFile,
        origin: Origin,
        references: &[Reference],
        links: &mut Links,
    ) {
        let disk = &self.layout.disk;
        for (reference, found) in references.iter().zip(&mut links.references) {
            let (kind, name) = match reference {
                Reference::Path(path) => ("path", path),
                Reference::Types(name) => ("types", name),
                Reference::Lib(name) => {
                    if origin == Origin::StandardLibrary {
                        *found = library::find(disk, disk.folder_of(file), name);
                    } else {
                        // Which library is meant depends on the project that reaches the file.
                        let files =
                            self.active_libraries.iter().filter_map(|&folder| library::find(disk, folder, name));
                        self.request(scope, Vec::from_iter(files).into_iter());
                    }
                    continue;
                }
            };
            if found.is_none() && origin == Origin::Own {
                let message = format!("`/// <reference {kind}=\"{name}\" />` leads nowhere");
                self.complain(file, None, ProblemKind::Unresolved, message);
            }
        }
    }

    fn complain(&self, file: DiskFile, position: Option<(u32, u32)>, kind: ProblemKind, message: String) {
        lock(&self.problems_met).push(LoadProblem { file, position, kind, message });
    }
}

/// `is_module` is what the file's name and package say.
fn parse(text: &str, dialect: Dialect, options: &LoadOptions, is_module: bool) -> Syntax {
    let is_forced = dialect != Dialect::Declaration
        && match options.detection {
            Detection::Force => true,
            Detection::Auto => is_module,
            Detection::Legacy => false,
        };
    let syntax =
        syntax::parse(text, dialect, if is_forced { ModuleDetection::Always } else { ModuleDetection::ByContent });
    // Under the automatic runtime a JSX tag is an import.
    let imports_runtime = syntax.has_jsx && options.detection == Detection::Auto && options.jsx_import_source.is_some();
    if imports_runtime && syntax.module.is_none() {
        syntax::parse(text, dialect, ModuleDetection::Always)
    } else {
        syntax
    }
}

pub fn dialect(name: &str) -> Dialect {
    match name {
        _ if paths::is_declaration(name) => Dialect::Declaration,
        _ if name.ends_with(".tsx") => Dialect::Tsx,
        _ if name.ends_with(".json") => Dialect::Json,
        _ if paths::is_script(name) => Dialect::Js,
        _ => Dialect::Ts,
    }
}
