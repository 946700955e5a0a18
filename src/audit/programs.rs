//! Makes the extra checks that the verdict needs, and records which files each project's compiler checks.

use rayon::prelude::*;

use super::confirm::Diagnostic;
use super::rows::Context;
use super::wording;
use crate::analysis::{self, Detail, FileOutcome, runner};
use crate::discover::{LineIndex, PackageId, ProjectId, Repository, paths};
use crate::program::{self, CompiledProject, Depth, ExtraCheck, FileId, Program, Workload};
use crate::report::Finder;
use crate::report::programs::{Answer, Check, Crossing, Group, OtherError, Part, Programs, ProjectProgram};
use crate::text::digest;

/// `elsewhere` gives what `--confirm` found outside a project's audited files.
pub fn describe<'p, 'd>(
    context: &Context<'p>,
    crossings: Vec<Crossing>,
    elsewhere: impl Fn(ProjectId) -> &'d [Diagnostic],
) -> Programs {
    let (program, compiled) = (context.program, context.program.compiled());
    let mut checks: Vec<Check> = compiled.checks.par_iter().map(|check| blank(program, check)).collect();
    let affordable = Programs::affordable(&checks);
    let planned: Vec<usize> = (0..checks.len()).filter(|&index| affordable[index]).collect();
    let workload = |extra: &'p ExtraCheck| Workload::of_whole_files(extra.environment(program), &extra.files);
    let workloads: Vec<_> = planned.iter().map(|&index| workload(&compiled.checks[index])).collect();
    for done in
        runner::run(&workloads, &|| {}, |checkers, file| analysis::check_file(checkers, file, Detail::FunctionTier))
    {
        record(context, &mut checks[planned[done.workload]], done.file, &done.outcome());
    }
    let group = |group: &program::Group| Group {
        files: group.files.iter().map(|&file| program.slot(file).name().to_owned()).collect(),
        declarations_only: group.depth == Depth::Declarations,
        answer: match group.source {
            program::Answer::Audit(owner) => Answer::Audit(program.repository().project(owner).name.clone()),
            program::Answer::Extra(check) => Answer::Extra(check),
            program::Answer::LeftOut => Answer::LeftOut,
        },
    };
    let projects = compiled.projects.iter().map(|compiled| project(context, compiled, elsewhere(compiled.id)));
    let mut programs = Programs {
        projects: projects.collect(),
        groups: compiled.groups.iter().map(group).collect(),
        checks,
        crossings,
    };
    programs.sort();
    programs
}

/// The knock-ons of types that change in another package.
pub fn crossings<'o>(context: &Context<'_>, outcomes: impl Iterator<Item = &'o FileOutcome>) -> Vec<Crossing> {
    let program = context.program;
    let crossing = |found: &analysis::Finding| {
        let (changed, broken) = (found.trace.change.as_ref()?.place.span.file, found.span.file);
        let is_across = program.package_of(changed)? != program.package_of(broken)?;
        (is_across && found.rule == analysis::Rule::FunctionBivariance).then_some(())?;
        Some(Crossing {
            changed: program.slot(changed).name().to_owned(),
            project: program.repository().project(program.project_of(broken)?).name.clone(),
            place: context.locate(found.span),
        })
    };
    outcomes.flat_map(|outcome| &outcome.findings).filter_map(crossing).collect()
}

fn blank(program: &Program, extra: &ExtraCheck) -> Check {
    let name = |file: FileId| program.slot(file).name();
    let globals: Vec<&str> = extra.environment(program).sources().map(name).collect();
    let options = format!("{:?}", extra.options);
    let parts = globals
        .iter()
        .copied()
        .chain(extra.files.iter().copied().map(name))
        .chain([&*options])
        .chain(extra.view_names(program));
    Check {
        chunk: extra.files.first().copied().map(name).unwrap_or_default().to_owned(),
        rank: (globals.len(), digest(parts)),
        is_repeat: extra.is_repeat,
        errors: Vec::new(),
        undecided_files: Vec::new(),
    }
}

fn record(context: &Context<'_>, check: &mut Check, file: FileId, outcome: &FileOutcome) {
    let (name, package) = (context.program.slot(file).name(), context.program.package_of(file));
    for found in &outcome.findings {
        let (line, column) = LineIndex::new(&context.program.file(file).text).position(found.span.start);
        check.errors.push(OtherError {
            file: name.to_owned(),
            line,
            column,
            package: package.map(|package| context.package_name(package).to_owned()),
            code: found.code.map(u32::from),
            message: wording::message(found, &|span| context.locate(span)),
            found_by: Finder::Bivar,
        });
    }
    if !outcome.undecided.is_empty() || outcome.crash.is_some() {
        check.undecided_files.push(name.to_owned());
    }
}

fn project(context: &Context<'_>, compiled: &CompiledProject, elsewhere: &[Diagnostic]) -> ProjectProgram {
    let repository = context.program.repository();
    let project = repository.project(compiled.id);
    let part = |part: &program::Part| Part {
        package: context.package_name(part.package).to_owned(),
        groups: part.groups.clone(),
        lost: part.lost.clone(),
        unread: part.unread.iter().map(|(kind, example)| format!("{}, as in {example}", kind.noun())).collect(),
    };
    let error = |error: &Diagnostic| OtherError {
        file: error.file.clone(),
        line: error.line,
        column: error.column,
        package: context.package_holding(&error.file).map(str::to_owned),
        code: error.code,
        message: error.message.clone(),
        found_by: Finder::Compiler,
    };
    ProjectProgram {
        name: project.name.clone(),
        package: sole_user(repository, compiled).map(|package| context.package_name(package).to_owned()),
        bases: project.faulty_bases.clone(),
        heirs: project.heirs.iter().map(|&heir| repository.project(heir).name.clone()).collect(),
        parts: compiled.parts.iter().map(part).collect(),
        errors: elsewhere.iter().map(error).collect(),
    }
}

/// A tsconfig is shared if it includes the files of packages below it. One that reaches out to others is still its
/// own package's.
fn sole_user(repository: &Repository, compiled: &CompiledProject) -> Option<PackageId> {
    let home = repository.project(compiled.id).package;
    let folder = |package| paths::join(&repository.root, &repository.package(package).folder);
    let is_below = |part: &program::Part| part.package != home && folder(part.package).starts_with(folder(home));
    match &*compiled.parts {
        [only] => Some(only.package),
        parts => (!parts.iter().any(is_below)).then_some(home),
    }
}
