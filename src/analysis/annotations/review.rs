//! Tries annotations out before they are suggested.
//!
//! In a cycle of types the compiler assumes that a reference back fits, so what it measures can be too generous, and
//! annotating one member changes the others. So the candidates are put into the loaded program, everything is measured
//! again, and that repeats until none is wrong and no more turn up. A second run then has nothing to add.

use std::cmp::Reverse;

use bumpalo::Bump;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Candidate, Fault, Risk, candidate, fault_of, is_annotated, is_too_old, parts_of, passes_check};
use crate::analysis::measurements::{Measurements, own_mode, variance_of};
use crate::analysis::variances::{locate, parameters_in, row_of};
use crate::analysis::{self, Annotation, Checkers, Rule, Span, Variance, VarianceRow};
use crate::checker::Mode;
use crate::checker::positions::{Aim, Positions, Reach};
use crate::program::{AuditedProject, FileId, NodeRef, Program, Resolution};
use crate::syntax::{Modifiers, NodeId};

/// Real cycles settle within a few rounds. Past this many, their members get no suggestion.
const MAX_ROUNDS: usize = 16;

/// What being part of a cycle, and being exported, multiply a suggestion's rank by.
const CYCLE_WEIGHT: usize = 4;
const EXPORT_WEIGHT: usize = 2;

/// A `TypeParameter` node.
type Id = (FileId, NodeId);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Selection {
    Safe,
    /// Also those that are correct and could still break a build.
    All,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Cycles {
    Annotate,
    LeaveAlone,
}

pub struct Suggestion {
    pub row: VarianceRow,
    pub candidate: Candidate,
    pub holds_in_methods: bool,
    pub reach: Reach,
    /// Where the parameter's name stands, in each part of the declaration.
    pub places: Vec<(FileId, u32)>,
}

pub struct Remark {
    pub row: VarianceRow,
    pub fault: Fault,
    /// The compiler rejects it as the project stands.
    pub is_error: bool,
}

pub struct Review {
    /// Highest rank first.
    pub suggestions: Vec<Suggestion>,
    /// Why each of the other candidates was left out.
    pub withheld: Vec<Risk>,
    pub remarks: Vec<Remark>,
    /// Parameters whose variance is unknown.
    pub unknown: usize,
    /// Projects whose TypeScript has no annotations.
    pub too_old: Vec<String>,
}

/// What one round finds for one type parameter.
#[derive(Clone)]
struct Entry {
    id: Id,
    row: VarianceRow,
    own_mode: Mode,
    is_unknown: bool,
    fault: Option<Fault>,
    /// It has an annotation that is an error once the flag is on, if not before.
    is_wrong: bool,
    /// Its `in` or `out` would rest on another parameter's variance that was measured too generously.
    is_shaky: bool,
    candidate: Option<Candidate>,
    /// Its nodes in every audited part of the declaration.
    parts: Vec<Id>,
}

/// The candidates that have stood the test, and the measurements with them in place.
struct Trial {
    accepted: Vec<(Entry, Candidate)>,
    entries: Vec<Entry>,
}

impl Suggestion {
    fn rank(&self) -> usize {
        let weight = |applies, weight| if applies { weight } else { 1 };
        self.reach.steps * weight(self.reach.is_cyclic, CYCLE_WEIGHT) * weight(self.row.exported, EXPORT_WEIGHT)
    }
}

/// Reviews every audited file, on the current thread pool. The program is left as it was found.
pub fn review(program: &mut Program, selection: Selection) -> Review {
    let (before, reaches) = (measure(program), reaches(program));
    let attempt = |program: &mut Program, cycles| {
        let is_wanted = |id: Id, candidate: Candidate| {
            (cycles == Cycles::Annotate || reaches.get(&id).is_some_and(|reach| !reach.is_cyclic))
                && candidate.risk.is_none_or(|risk| selection == Selection::All && risk.is_optional())
        };
        settle(program, &before, &is_wanted).filter(|trial| is_harmless(program, &before, trial, selection))
    };
    let trial = attempt(program, Cycles::Annotate).or_else(|| attempt(program, Cycles::LeaveAlone));
    let Trial { accepted, entries } = trial.unwrap_or_else(|| Trial { accepted: Vec::new(), entries: before.clone() });

    let faults: FxHashMap<Id, Fault> = entries.iter().filter_map(|entry| Some((entry.id, entry.fault?))).collect();
    let suggestion = |(Entry { id, row, parts, .. }, candidate)| Suggestion {
        row,
        candidate,
        holds_in_methods: faults.get(&id) != Some(&Fault::FailsIn(Mode::Methods)),
        reach: reaches.get(&id).copied().unwrap_or_default(),
        places: parts.iter().map(|&(file, node)| (file, program.file(file).node(node).place().name_start)).collect(),
    };
    let mut suggestions: Vec<Suggestion> = accepted.into_iter().map(suggestion).collect();
    suggestions.sort_by_key(|suggestion| (Reverse(suggestion.rank()), suggestion.row.span));
    let remark = |entry: Entry| {
        let fault = entry.fault?;
        Some(Remark {
            is_error: [Fault::Misplaced, Fault::FailsIn(entry.own_mode)].contains(&fault),
            fault,
            row: entry.row,
        })
    };
    let too_old = program.projects().filter(|project| project.files.iter().any(|&file| is_too_old(program, file)));
    Review {
        suggestions,
        withheld: entries.iter().filter_map(|entry| Some(entry.candidate?.risk.unwrap_or(Risk::Unsettled))).collect(),
        unknown: before.iter().filter(|entry| entry.is_unknown).count(),
        remarks: before.into_iter().filter_map(remark).collect(),
        too_old: too_old.map(|project| program.repository().project(project.id).name.clone()).collect(),
    }
}

/// `None` if it does not settle.
fn settle(program: &mut Program, before: &[Entry], is_wanted: &dyn Fn(Id, Candidate) -> bool) -> Option<Trial> {
    let mut trial = Trial { accepted: Vec::new(), entries: before.to_vec() };
    let mut refuted: Vec<(Id, Annotation)> = Vec::new();
    for _ in 0..MAX_ROUNDS {
        let wrong: FxHashSet<Id> =
            trial.entries.iter().filter(|entry| entry.is_wrong || entry.is_shaky).map(|entry| entry.id).collect();
        let (known, accepted) = (refuted.len(), trial.accepted.len());
        let withdrawn = trial.accepted.extract_if(.., |(entry, _)| wrong.contains(&entry.id));
        refuted.extend(withdrawn.map(|(entry, candidate)| (entry.id, candidate.annotation)));
        if refuted.len() == known {
            let candidates = trial.entries.iter().filter_map(|entry| Some((entry, entry.candidate?)));
            let fresh = candidates.filter(|&(entry, found)| {
                is_wanted(entry.id, found) && !refuted.contains(&(entry.id, found.annotation))
            });
            trial.accepted.extend(fresh.map(|(entry, candidate)| (entry.clone(), candidate)));
            if trial.accepted.len() == accepted {
                return Some(trial);
            }
        }
        trial.entries = with_annotations(program, &trial.accepted, measure);
    }
    None
}

fn with_annotations<T>(program: &mut Program, accepted: &[(Entry, Candidate)], run: fn(&Program) -> T) -> T {
    let annotate = |program: &mut Program, modifiers: fn(Annotation) -> Modifiers| {
        for (entry, candidate) in accepted {
            entry
                .parts
                .iter()
                .for_each(|&(file, node)| program.set_variance(file, node, modifiers(candidate.annotation)));
        }
    };
    annotate(program, |annotation| match annotation {
        Annotation::In => Modifiers::IN,
        Annotation::Out => Modifiers::OUT,
        Annotation::InOut => Modifiers::IN | Modifiers::OUT,
    });
    let result = run(program);
    annotate(program, |_| Modifiers::empty());
    result
}

/// Annotations that only restate what was measured change nothing. Others are held against every site.
fn is_harmless(program: &mut Program, before: &[Entry], trial: &Trial, selection: Selection) -> bool {
    let pairs = || before.iter().zip(&trial.entries);
    let has_shifted = pairs().any(|(old, new)| (old.row.loose, old.row.strict) != (new.row.loose, new.row.strict));
    let adds_no_error = |program: &mut Program| {
        let known = errors(program);
        with_annotations(program, &trial.accepted, errors).iter().all(|error| known.contains(error))
    };
    pairs().all(|(old, new)| old.is_wrong || !new.is_wrong)
        && (selection == Selection::All || !has_shifted || adds_no_error(program))
}

/// The sites that fail in their project's own mode, and those that do with the flag on.
fn errors(program: &Program) -> Vec<(Span, Mode)> {
    let projects: Vec<AuditedProject<'_>> = program.projects().collect();
    let mut errors = Vec::new();
    for (file, outcome) in analysis::check(&projects, &|| {}) {
        let options = program.project_of(file).map(|project| &program.repository().project(project).options);
        let own = if options.is_some_and(|options| options.strict_function_types) { Mode::Strict } else { Mode::Loose };
        let with_flag = outcome.findings.iter().filter(|finding| finding.rule == Rule::FunctionBivariance);
        errors.extend(with_flag.map(|finding| (finding.span, Mode::Strict)));
        errors.extend(outcome.standing.iter().flat_map(|&(span, _)| [(span, own), (span, Mode::Strict)]));
    }
    errors
}

/// Calls `visit` with fresh checkers for each project, and its type parameters that are or could be annotated.
fn for_projects<T: Send>(
    program: &Program,
    visit: impl for<'p> Fn(&Checkers<'p>, &[NodeRef<'p>]) -> Vec<T> + Sync,
) -> Vec<T> {
    let projects: Vec<AuditedProject<'_>> = program.projects().collect();
    let of_project = |project: &AuditedProject<'_>| {
        let arena = Bump::new();
        let checkers = Checkers::new(project.environment, &arena);
        let all = project.files.iter().flat_map(|&file| parameters_in(&checkers, program.file(file)));
        let parameters: Vec<NodeRef<'_>> = all
            .filter(|&node| node.parent().function().is_none() || is_annotated(checkers.get(Mode::Strict), node))
            .collect();
        visit(&checkers, &parameters)
    };
    projects.par_iter().flat_map_iter(of_project).collect()
}

fn reaches(program: &Program) -> FxHashMap<Id, Reach> {
    let all = for_projects(program, |checkers, parameters| {
        let (checker, mut survey) = (checkers.get(Mode::Strict), Positions::new(Aim::Survey));
        let reach = |&parameter| {
            locate(checker, &mut survey, parameter).map(|goal| (id_of(parameter), survey.reach(checker, goal)))
        };
        parameters.iter().filter_map(reach).collect()
    });
    all.into_iter().collect()
}

/// In the same order every time.
fn measure(program: &Program) -> Vec<Entry> {
    let audited: FxHashSet<FileId> = program.projects().flat_map(|project| project.files).copied().collect();
    let seen_loosely = reached_with_flag_off(program);
    for_projects(program, |checkers, parameters| {
        let (checker, mut survey) = (checkers.get(Mode::Strict), Positions::new(Aim::Survey));
        let mut verdicts = FxHashMap::default();
        let mut rests_on_a_guess = |parameter| {
            let Some(goal) = locate(checker, &mut survey, parameter) else { return false };
            survey.dependencies(checker, goal).any(|(symbol, ty, position)| {
                *verdicts
                    .entry((symbol.address(), ty.id))
                    .or_insert_with(|| checker.generic(symbol).is_measured_too_generously(ty, position))
            })
        };
        let entry = |&parameter| {
            let measured = Measurements::of(checkers, parameter)?;
            let (row, own_mode) = (row_of(checkers, parameter, measured)?, own_mode(checkers));
            let candidate = candidate(checkers, parameter, measured);
            let annotation = row.declared.or(candidate.map(|found| found.annotation));
            let is_shaky = matches!(annotation, Some(Annotation::In | Annotation::Out)) && rests_on_a_guess(parameter);
            let is_exposed = row.loose != row.strict && seen_loosely.contains(&parameter.file.id);
            let risks = [is_shaky.then_some(Risk::Unsettled), is_exposed.then_some(Risk::LooseImporter)];
            let weigh =
                |found: Candidate| Candidate { risk: risks.into_iter().chain([found.risk]).flatten().min(), ..found };
            let parts = parts_of(checker, parameter).filter(|part| audited.contains(&part.file.id));
            Some(Entry {
                id: id_of(parameter),
                own_mode,
                is_shaky,
                is_wrong: row.declared.is_some_and(|declared| !passes_check(checkers, parameter, declared)),
                is_unknown: matches!(variance_of(measured.in_mode(own_mode)), Variance::Unknown(_)),
                fault: fault_of(checkers, parameter, &row, measured),
                candidate: candidate.map(weigh),
                parts: parts.map(id_of).collect(),
                row,
            })
        };
        parameters.iter().filter_map(entry).collect()
    })
}

fn id_of(parameter: NodeRef<'_>) -> Id {
    (parameter.file.id, parameter.id)
}

/// The files that some tsconfig with the flag off includes or imports.
fn reached_with_flag_off(program: &Program) -> FxHashSet<FileId> {
    let loose = program.projects().filter(|project| {
        !project.environment.options.strict_function_types
            && program.repository().project(project.id).tsconfig.is_some()
    });
    let mut open: Vec<FileId> = loose.flat_map(|project| project.files).copied().collect();
    let mut reached: FxHashSet<FileId> = open.iter().copied().collect();
    while let Some(file) = open.pop() {
        open.extend(program.file(file).resolutions.iter().filter_map(|&resolution| match resolution {
            Resolution::File(imported) if reached.insert(imported) => Some(imported),
            _ => None,
        }));
    }
    reached
}
