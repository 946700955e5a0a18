//! Which `in` and `out` annotations are worth adding, and what is amiss with those that exist.

use std::cmp::Reverse;

use bumpalo::Bump;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::variances::{Measurements, locate, own_mode, parameters_in, row_of, variance_of};
use super::{Annotation, Checkers, Variance, VarianceRow};
use crate::checker::positions::{Aim, Positions};
use crate::checker::{Checker, Kind, Measured, Mode, Notes};
use crate::program::{AuditedProject, FileId, NodeRef, Origin, Program, Resolution};
use crate::syntax::Node;

/// The first TypeScript with variance annotations.
const FIRST_RELEASE: (u32, u32) = (4, 7);

/// What being part of a cycle, and being exported, multiply a suggestion's rank by.
const CYCLE_WEIGHT: usize = 4;
const EXPORT_WEIGHT: usize = 2;

/// An annotation that the compiler would accept today.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub annotation: Annotation,
    pub risk: Option<Risk>,
}

/// Why a correct annotation could break a build.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Risk {
    /// It is too generous once `strictFunctionTypes` is on.
    FailsWithFlag,
    /// The variance is unreliable or unmeasurable, and the compiler would no longer fall back on the structure.
    NoFallback,
    /// A project with the flag off imports the type, and may rely on its looser variance there.
    LooseImporter,
}

pub struct Suggestion {
    pub row: VarianceRow,
    pub candidate: Candidate,
    pub holds_in_methods: bool,
    /// The members and types that measuring the variance goes through.
    pub work: usize,
    pub is_cyclic: bool,
    /// Where the parameter's name stands, in each part of the declaration.
    pub places: Vec<(FileId, u32)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// Not allowed on this kind of declaration.
    Misplaced,
    /// Too generous in this mode, and in no more lenient one that the project could use.
    FailsIn(Mode),
    NeedlesslyStrict,
}

pub struct Remark {
    pub row: VarianceRow,
    pub fault: Fault,
    /// The compiler rejects it as the project stands.
    pub is_error: bool,
}

#[derive(Default)]
pub struct Review {
    /// Highest rank first.
    pub suggestions: Vec<Suggestion>,
    pub remarks: Vec<Remark>,
    /// Parameters of classes, interfaces and aliases whose variance is unknown.
    pub unknown: usize,
    /// Projects whose TypeScript has no annotations.
    pub too_old: Vec<String>,
}

impl Candidate {
    pub fn if_safe(self) -> Option<Annotation> {
        self.risk.is_none().then_some(self.annotation)
    }
}

impl Suggestion {
    fn rank(&self) -> usize {
        let weight = |applies, weight| if applies { weight } else { 1 };
        self.work * weight(self.is_cyclic, CYCLE_WEIGHT) * weight(self.row.exported, EXPORT_WEIGHT)
    }
}

/// Reviews every audited file, on the current thread pool.
pub fn review(program: &Program) -> Review {
    let projects: Vec<AuditedProject<'_>> = program.projects().collect();
    let seen_loosely = reached_with_flag_off(program, &projects);
    let parts: Vec<Review> = projects.par_iter().map(|project| review_project(project, &seen_loosely)).collect();
    let mut review = Review::default();
    for part in parts {
        review.suggestions.extend(part.suggestions);
        review.remarks.extend(part.remarks);
        review.unknown += part.unknown;
        review.too_old.extend(part.too_old);
    }
    review.suggestions.sort_by_key(|suggestion| (Reverse(suggestion.rank()), suggestion.row.span));
    review.remarks.sort_by_key(|remark| remark.row.span);
    review
}

/// The files that some tsconfig with the flag off includes or imports.
fn reached_with_flag_off(program: &Program, projects: &[AuditedProject<'_>]) -> FxHashSet<FileId> {
    let loose = projects.iter().filter(|project| {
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

fn review_project(project: &AuditedProject<'_>, seen_loosely: &FxHashSet<FileId>) -> Review {
    let (arena, program) = (Bump::new(), project.environment.program);
    let checkers = Checkers::new(project.environment, &arena);
    let (checker, mut survey, mut review) =
        (checkers.get(Mode::Strict), Positions::new(Aim::Survey), Review::default());
    if project.files.first().is_some_and(|&file| is_too_old(program, file)) {
        review.too_old.push(program.repository().project(project.id).name.clone());
    }
    for parameter in project.files.iter().flat_map(|&file| parameters_in(&checkers, program.file(file))) {
        if parameter.parent().function().is_some() && !is_annotated(checker, parameter) {
            continue;
        }
        let Some(measured) = Measurements::of(&checkers, parameter) else { continue };
        let Some(row) = row_of(&checkers, parameter, measured) else { continue };
        review.unknown +=
            usize::from(matches!(variance_of(measured.in_mode(own_mode(&checkers))), Variance::Unknown(_)));
        if let Some(fault) = fault_of(&checkers, parameter, &row, measured) {
            let is_error = [Fault::Misplaced, Fault::FailsIn(own_mode(&checkers))].contains(&fault);
            review.remarks.push(Remark { row, fault, is_error });
        } else if let Some(mut candidate) = candidate(&checkers, parameter, measured)
            && let Some(goal) = locate(checker, &mut survey, parameter)
        {
            if row.loose != row.strict && seen_loosely.contains(&parameter.file.id) {
                candidate.risk = candidate.risk.or(Some(Risk::LooseImporter));
            }
            let reach = survey.reach(checker, goal);
            let is_audited =
                |part: &NodeRef<'_>| program.projects().any(|project| project.files.contains(&part.file.id));
            let parts =
                parts_of(checker, parameter).filter(|part| part.file.id == parameter.file.id || is_audited(part));
            review.suggestions.push(Suggestion {
                row,
                candidate,
                holds_in_methods: holds(candidate.annotation, measured.methods),
                work: reach.steps,
                is_cyclic: reach.is_cyclic,
                places: parts.map(|part| (part.file.id, part.place().name_start)).collect(),
            });
        }
    }
    review
}

/// The annotation that states a parameter's variance in the project's own mode, if it has none yet and can take one.
/// A bivariant or independent parameter gets none: any would reject code that compiles today.
pub fn candidate<'p>(checkers: &Checkers<'p>, parameter: NodeRef<'p>, measured: Measurements) -> Option<Candidate> {
    let (checker, own) = (checkers.get(Mode::Strict), measured.in_mode(own_mode(checkers)));
    if !takes_annotations(checker, parameter.parent())
        || is_annotated(checker, parameter)
        || is_too_old(checkers.environment.program, parameter.file.id)
        || parts_of(checker, parameter).any(|part| part.file.origin != Origin::Own)
        || matches!(variance_of(measured.strict), Variance::Unknown(_))
    {
        return None;
    }
    let annotation = match variance_of(own) {
        Variance::Covariant => Annotation::Out,
        Variance::Contravariant => Annotation::In,
        Variance::Invariant => Annotation::InOut,
        Variance::Bivariant | Variance::Independent | Variance::Unknown(_) => return None,
    };
    let risk = if holds(annotation, measured.strict) {
        (own.notes | measured.strict.notes).intersects(Notes::VARIANCE).then_some(Risk::NoFallback)
    } else {
        Some(Risk::FailsWithFlag)
    };
    Some(Candidate { annotation, risk })
}

fn fault_of<'p>(
    checkers: &Checkers<'p>,
    parameter: NodeRef<'p>,
    row: &VarianceRow,
    measured: Measurements,
) -> Option<Fault> {
    let declared = row.declared?;
    if !takes_annotations(checkers.get(Mode::Strict), parameter.parent()) {
        // An alias of something unresolved may well be an object type.
        return (!matches!(row.strict, Variance::Unknown(_))).then_some(Fault::Misplaced);
    }
    let modes = [own_mode(checkers), Mode::Strict, Mode::Methods];
    if let Some(mode) = modes.into_iter().find(|&mode| !holds(declared, measured.in_mode(mode))) {
        return Some(Fault::FailsIn(mode));
    }
    // An unused parameter is annotated on purpose: that is how a phantom type gets a variance.
    let has_direction = matches!(row.methods, Variance::Covariant | Variance::Contravariant);
    (declared == Annotation::InOut && has_direction).then_some(Fault::NeedlesslyStrict)
}

fn holds(annotation: Annotation, measured: Measured) -> bool {
    match annotation {
        Annotation::Out => measured.rises,
        Annotation::In => measured.falls,
        Annotation::InOut => true,
    }
}

/// Classes and interfaces do, and aliases of object, function, constructor and mapped types.
fn takes_annotations<'p>(checker: &Checker<'p>, owner: NodeRef<'p>) -> bool {
    match owner.kind() {
        Node::TypeAlias { .. } => checker
            .symbol_of_declaration(owner)
            .is_some_and(|symbol| matches!(checker.declared_type(symbol).kind, Kind::Object(_) | Kind::Mapped(_))),
        _ => owner.class().is_some(),
    }
}

fn is_annotated<'p>(checker: &Checker<'p>, parameter: NodeRef<'p>) -> bool {
    super::variances::annotation_of(checker.parameter_modifiers(checker.type_of_parameter_node(parameter))).is_some()
}

fn parts_of<'p>(checker: &Checker<'p>, parameter: NodeRef<'p>) -> impl Iterator<Item = NodeRef<'p>> {
    checker.symbol_of_declaration(parameter).into_iter().flat_map(|symbol| checker.parameter_declarations(symbol))
}

fn is_too_old(program: &Program, file: FileId) -> bool {
    let installed =
        program.project_of(file).and_then(|project| program.repository().project(project).typescript.as_ref());
    installed.is_some_and(|typescript| typescript.release < FIRST_RELEASE)
}
