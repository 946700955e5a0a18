//! Tries annotations out before they are suggested.
//!
//! In a cycle of types the compiler assumes that a reference back fits, so what it measures can be too generous, and
//! annotating one member changes the others. So the candidates are put into the loaded program, everything is measured
//! again, and that repeats until none is wrong and no more turn up. Whether the code that uses the types still compiles
//! is for the search in `fix` to judge.

use std::cmp::Reverse;

use bumpalo::Bump;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Bivariance, Candidate, Fault, Risk, candidate, fault_of, has_old_typescript, is_annotated, is_too_old, parts_of,
    passes_check,
};
use crate::analysis::lookup::name_span;
use crate::analysis::measurements::{Measurements, own_mode, variance_of};
use crate::analysis::variances::{locate, parameters_in, row_of};
use crate::analysis::{Annotation, Checkers, Span, Variance, VarianceRow};
use crate::checker::positions::{Aim, Positions, Reach};
use crate::checker::{Checker, Mode, PropFlags};
use crate::discover::{Project, ProjectId};
use crate::program::{AuditedProject, FileId, NodeRef, Program};
use crate::syntax::{FunctionKind, Modifiers, NodeId};

/// Real cycles settle within a few rounds. Past this many, their members get no suggestion.
const MAX_ROUNDS: usize = 16;

/// What being part of a cycle multiplies a suggestion's work by.
const CYCLE_WEIGHT: usize = 4;

/// A `TypeParameter` node.
type Id = (FileId, NodeId);

#[derive(Clone, Copy)]
pub enum Selection<'s> {
    Safe,
    /// Also those that are correct and could still break a build.
    All,
    /// Only the cures for bivariant methods, on the types that keep a method: one that is not among these, by the places of their names.
    CuresBeside(&'s FxHashSet<Span>),
}

impl Selection<'_> {
    fn takes(self, candidate: Candidate, methods: &[Span]) -> bool {
        match self {
            Selection::Safe | Selection::All => true,
            Selection::CuresBeside(settled) => {
                candidate.cures == Some(Bivariance::Method) && methods.iter().any(|it| !settled.contains(it))
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Cycles {
    Annotate,
    LeaveAlone,
}

pub struct Suggestion {
    pub row: VarianceRow,
    pub candidate: Candidate,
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
    /// It has an annotation that is an error once the flag is on, or a finding.
    is_wrong: bool,
    /// Its `in` or `out` would rest on another parameter's variance that was measured too generously.
    is_shaky: bool,
    candidate: Option<Candidate>,
    /// Its nodes in every audited part of the declaration.
    parts: Vec<Id>,
    /// For a cure, the names of the type's own and inherited methods that may use a type parameter.
    methods: Vec<Span>,
}

/// The candidates that have stood the test, and the measurements with them in place.
struct Trial {
    accepted: Vec<(Entry, Candidate)>,
    entries: Vec<Entry>,
}

impl Suggestion {
    /// An exported type comes first whatever the work, since an annotation on it also protects other files.
    fn rank(&self) -> (bool, bool, usize) {
        let work = self.reach.steps * if self.reach.is_cyclic { CYCLE_WEIGHT } else { 1 };
        (self.row.exported, self.row.public.is_some(), work)
    }
}

/// Reviews every audited file, on the current thread pool. The program is left as it was found.
pub fn review(program: &mut Program, selection: Selection<'_>) -> Review {
    let (before, reaches) = (measure(program), reaches(program));
    let attempt = |program: &mut Program, cycles| {
        let is_wanted = |entry: &Entry, candidate: Candidate| {
            (cycles == Cycles::Annotate || reaches.get(&entry.id).is_some_and(|reach| !reach.is_cyclic))
                && selection.takes(candidate, &entry.methods)
                && candidate.risk.is_none_or(|risk| matches!(selection, Selection::All) && risk.is_optional())
        };
        settle(program, &before, &is_wanted)
    };
    let trial = attempt(program, Cycles::Annotate).or_else(|| attempt(program, Cycles::LeaveAlone));
    let Trial { accepted, entries } = trial.unwrap_or_else(|| Trial { accepted: Vec::new(), entries: before.clone() });

    let rows: FxHashMap<Id, &VarianceRow> = before.iter().map(|entry| (entry.id, &entry.row)).collect();
    let withheld = entries.iter().filter_map(|entry| {
        let candidate = entry.candidate.filter(|&candidate| selection.takes(candidate, &entry.methods))?;
        Some(candidate.risk.unwrap_or(Risk::Unsettled))
    });
    let suggestion = |(Entry { id, row, parts, .. }, candidate)| Suggestion {
        row: rows.get(&id).map_or(row, |&original| original.clone()),
        candidate,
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
        withheld: withheld.collect(),
        unknown: before.iter().filter(|entry| entry.is_unknown).count(),
        remarks: before.into_iter().filter_map(remark).collect(),
        too_old: too_old.map(|project| program.repository().project(project.id).name.clone()).collect(),
    }
}

/// `None` if it does not settle.
fn settle(program: &mut Program, before: &[Entry], is_wanted: &dyn Fn(&Entry, Candidate) -> bool) -> Option<Trial> {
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
            let fresh = candidates
                .filter(|&(entry, found)| is_wanted(entry, found) && !refuted.contains(&(entry.id, found.annotation)));
            trial.accepted.extend(fresh.map(|(entry, candidate)| (entry.clone(), candidate)));
            if trial.accepted.len() == accepted {
                return Some(trial);
            }
        }
        trial.entries = measure_with(program, &trial.accepted);
    }
    None
}

fn measure_with(program: &mut Program, accepted: &[(Entry, Candidate)]) -> Vec<Entry> {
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
    let result = measure(program);
    annotate(program, |_| Modifiers::empty());
    result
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
    let loose = Users::new(program, |project| !project.options.strict_function_types);
    let old = Users::new(program, has_old_typescript);
    // What a project outside PATH imports is not known.
    let has_unseen_old = old.projects.iter().any(|&project| program.project(project).files.is_empty());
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
            let is_used_by = |users: &Users<'_>| candidate.is_some() && users.use_file(parameter.file.id);
            let risks = [
                (has_unseen_old || is_used_by(&old)).then_some(Risk::OldImporter),
                is_shaky.then_some(Risk::Unsettled),
                (row.loose != row.strict && is_used_by(&loose)).then_some(Risk::LooseImporter),
            ];
            let weigh =
                |found: Candidate| Candidate { risk: risks.into_iter().chain([found.risk]).flatten().min(), ..found };
            let parts = parts_of(checker, parameter).filter(|part| audited.contains(&part.file.id));
            Some(Entry {
                id: id_of(parameter),
                own_mode,
                is_shaky,
                is_wrong: row.declared.is_some_and(|declared| !passes_check(checkers, parameter, declared, measured)),
                is_unknown: matches!(variance_of(measured.in_mode(own_mode)), Variance::Unknown(_)),
                fault: fault_of(checkers, parameter, &row, measured),
                methods: candidate
                    .filter(|it| it.cures.is_some())
                    .map(|_| methods_of(checker, parameter.parent()))
                    .unwrap_or_default(),
                candidate: candidate.map(weigh),
                parts: parts.map(id_of).collect(),
                row,
            })
        };
        parameters.iter().filter_map(entry).collect()
    })
}

fn methods_of<'p>(checker: &Checker<'p>, owner: NodeRef<'p>) -> Vec<Span> {
    let declared = checker.symbol_of_declaration(owner).map(|symbol| checker.declared_type(symbol));
    let properties = declared.into_iter().flat_map(|ty| checker.properties(ty));
    let members =
        properties.filter(|property| !property.is(PropFlags::CLOSED)).filter_map(|property| property.declaration);
    let takes_something = |member: &NodeRef<'p>| {
        member.function().is_some_and(|data| data.kind == FunctionKind::Method && !data.parameters.is_empty())
    };
    members.filter(|member| member.is_own() && takes_something(member)).map(name_span).collect()
}

fn id_of(parameter: NodeRef<'_>) -> Id {
    (parameter.file.id, parameter.id)
}

/// The projects of one kind, for asking whether any of them uses a file.
struct Users<'p> {
    program: &'p Program,
    projects: FxHashSet<ProjectId>,
}

impl<'p> Users<'p> {
    fn new(program: &'p Program, is_wanted: impl Fn(&Project) -> bool) -> Self {
        let all = program.repository().projects.iter().zip((0..).map(ProjectId));
        let wanted = all.filter(|(project, _)| project.tsconfig.is_some() && is_wanted(project));
        Users { program, projects: wanted.map(|(_, id)| id).collect() }
    }

    fn use_file(&self, file: FileId) -> bool {
        let is_theirs = |file| self.program.project_of(file).is_some_and(|owner| self.projects.contains(&owner));
        !self.projects.is_empty() && (is_theirs(file) || self.program.leading_to([file]).into_iter().any(is_theirs))
    }
}
