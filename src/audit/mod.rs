//! Joins the stages: loads a program, checks it, and turns the outcome into a report.
//!
//! Whatever is worked out here depends on one file or one project alone, so that it is the same in every shard.

mod causes;
pub mod confirm;
pub mod convert;
mod identity;
mod ignores;
mod lint;
mod one_file;
mod owners;
mod programs;
mod rows;
mod shard;
mod wording;

use std::collections::BTreeMap;
use std::num::NonZeroUsize;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::Error;
use crate::analysis::{self, Detail, FileOutcome};
use crate::discover::{PackageId, Settings};
use crate::program::{AuditedProject, FileId, Program};
use crate::report::checkout::Checkout;
use crate::report::{self, Coverage, Document, NotAudited, ProjectPart, Scope, UnresolvedImport};
use crate::syntax::STACK_BYTES;
pub use lint::{Narrowing, lint, load_part};
pub use one_file::lint_file;
pub use rows::Context as Locator;
use rows::{Context, FileRows};

/// Whether the repository's own compiler gets a say, which means running the repository's code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Confirm {
    No,
    WithCompiler,
}

/// Hears how far a run has come.
pub trait Progress: Sync {
    /// A stage starts, with this many steps if that is known.
    fn start(&self, _stage: &'static str, _steps: Option<usize>) {}
    fn step(&self) {}
}

impl Progress for () {}

/// A pool whose threads have the stack that parsing and checking need. One thread a core by default.
///
/// Under a limit on address space not all may start. Half of those that did are then used, which leaves room for data.
pub fn thread_pool(threads: Option<NonZeroUsize>) -> Result<rayon::ThreadPool, Error> {
    let mut started = Vec::new();
    let spawn = |worker: rayon::ThreadBuilder| {
        started.push(std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| worker.run())?);
        Ok(())
    };
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, NonZeroUsize::get)).spawn_handler(spawn).build();
    pool.or_else(|cause| {
        let fewer = NonZeroUsize::new(started.len().div_ceil(2));
        // Their stacks are free only once they have ended.
        started.into_iter().for_each(|thread| _ = thread.join());
        match fewer {
            Some(_) => thread_pool(fewer),
            None => Err(Error::new(format!("cannot start a worker thread: {cause}"))),
        }
    })
}

/// Call this inside `thread_pool`.
pub fn load(settings: &Settings, progress: &dyn Progress) -> Result<Program, Error> {
    progress.start("Reading", None);
    Program::load(settings, &|| progress.step()).map_err(|cause| Error::new(cause.to_string()))
}

/// Gathers the report's facts, from which `report::complete` derives the rest. Call this inside `thread_pool`.
pub fn audit(program: &Program, settings: &Settings, confirm: Confirm, progress: &dyn Progress) -> Document {
    audit_in_detail(program, settings, confirm, Detail::Variance, progress)
}

/// Like `audit`, and leaves out of the report what `detail` does not ask for.
pub fn audit_in_detail(
    program: &Program,
    settings: &Settings,
    confirm: Confirm,
    detail: Detail,
    progress: &dyn Progress,
) -> Document {
    let projects: Vec<AuditedProject<'_>> = program.projects().collect();
    progress.start("Checking", Some(projects.iter().map(|project| project.files.len()).sum()));
    let (outcomes, context) =
        rayon::join(|| analysis::check(&projects, detail, &|| progress.step()), || Context::new(program));
    let mut outcomes: FxHashMap<FileId, FileOutcome> = outcomes.into_iter().collect();
    // No compiler has the errors of a file that none reads.
    let outside = outcomes.iter_mut().filter(|(file, _)| program.is_outside_builds(program.slot(**file).name()));
    outside.for_each(|(_, outcome)| outcome.standing.clear());

    // A tsconfig that owns none of the files it includes has a verdict too.
    let onlookers = program.compiled().projects.iter().map(|compiled| program.project(compiled.id));
    let projects: Vec<_> = projects.into_iter().chain(onlookers.filter(|project| project.files.is_empty())).collect();
    if confirm == Confirm::WithCompiler {
        progress.start("Confirming", Some(projects.len()));
    }
    let audit_project = |project: &AuditedProject<'_>| {
        let verdict = (confirm == Confirm::WithCompiler).then(|| confirm::run(program, project, settings)).flatten();
        if confirm == Confirm::WithCompiler {
            progress.step();
        }
        context.try_widenings(project.id, project.files.iter().filter_map(|file| outcomes.get(file)));
        let unchecked = FileOutcome::default();
        let file_rows =
            |&file| context.rows(project.id, file, outcomes.get(&file).unwrap_or(&unchecked), verdict.as_ref());
        let files: Vec<FileRows> = project.files.par_iter().map(file_rows).collect();
        let packages = parts(&context, &files);
        (convert::project(program.repository().project(project.id), packages, verdict.as_ref()), files, verdict)
    };
    let audited: Vec<(report::Project, Vec<FileRows>, _)> = projects.par_iter().map(audit_project).collect();

    let crossings = programs::crossings(&context, outcomes.values());
    drop(outcomes);
    let mut report = repository_facts(&context, settings);
    let verdicts: FxHashMap<_, _> =
        projects.iter().zip(&audited).map(|(project, (.., verdict))| (project.id, verdict)).collect();
    report.programs =
        programs::describe(&context, crossings, |id| verdicts[&id].as_ref().map_or(&[], |verdict| &verdict.elsewhere));
    if let Some(shard) = &mut report.scope.shard {
        shard.programs = report.programs.clone();
    }
    report.variance.reserve_exact(audited.iter().flat_map(|(_, files, _)| files).map(|file| file.variance.len()).sum());
    for (project, files, _) in audited {
        report.projects.push(project);
        for file in files {
            report.findings.extend(file.findings);
            report.variance.extend(file.variance);
            report.undecided.extend(file.undecided);
            report.standing.extend(file.standing);
            report.silenced.extend(file.silenced);
            report.unused_ignores.extend(file.unused_ignores);
            report.problems.extend(file.problems);
        }
    }
    report.standing.sort();
    // Someone who names a file wants to hear of it, whatever the tsconfigs include.
    let is_named =
        |file: &String| settings.path.ends_with(file) || settings.only.iter().flatten().any(|name| name == file);
    let is_outside =
        |problem: &mut report::Problem| program.is_outside_builds(&problem.file) && !is_named(&problem.file);
    report.problems_outside_builds = report.problems.extract_if(.., is_outside).collect();
    report
}

fn parts(context: &Context<'_>, files: &[FileRows]) -> Vec<ProjectPart> {
    let mut parts: BTreeMap<PackageId, (Coverage, Vec<&String>)> = BTreeMap::new();
    for file in files {
        let (coverage, owners) = parts.entry(file.package).or_default();
        *coverage += file.coverage;
        owners.extend(&file.owners);
    }
    let part = |(package, (coverage, mut owners)): (PackageId, (Coverage, Vec<&String>))| {
        owners.sort();
        owners.dedup();
        ProjectPart {
            name: context.package_name(package).to_owned(),
            folder: context.program.repository().package(package).folder.clone(),
            owners: owners.into_iter().cloned().collect(),
            coverage,
        }
    };
    parts.into_iter().map(part).collect()
}

fn repository_facts(context: &Context<'_>, settings: &Settings) -> Document {
    let (program, repository) = (context.program, context.program.repository());
    let not_audited = repository.not_audited.iter().map(|(&kind, &files)| (kind, files));
    let mut problems: Vec<_> = program.problems().iter().map(|problem| context.problem(problem)).collect();
    problems.extend(context.owners.problems.iter().cloned());
    let audited = program.projects().flat_map(|project| project.files);
    let mut files: Vec<String> = audited.map(|&file| program.file(file).name.clone()).collect();
    files.sort();
    Document {
        files,
        checkout: Checkout::around(&repository.root),
        scope: Scope {
            packages: settings.packages.clone(),
            exclude: settings.exclude.clone(),
            with: settings.with.iter().map(ToString::to_string).collect(),
            library_methods: settings.library_methods,
            shard: settings.shard.map(|shard| shard::describe(repository, shard)),
        },
        problems,
        unresolved_imports: (program.unresolved_imports().iter().cloned())
            .map(|one| UnresolvedImport {
                module: one.package,
                imports: one.imports,
                example: one.example,
                hint: one.hint,
            })
            .collect(),
        not_audited: (not_audited.chain([("excluded", repository.excluded)]))
            .filter(|&(_, files)| files > 0)
            .map(|(kind, files)| NotAudited { kind: kind.to_owned(), files })
            .collect(),
        ..Document::new()
    }
}
