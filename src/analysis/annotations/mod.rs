//! Which `in` and `out` annotations are worth adding, and what is amiss with those that exist.

mod review;

pub use review::{Remark, Review, Selection, Suggestion, review};

use super::measurements::{Measurements, annotation_of, own_mode, variance_of};
use super::{Annotation, Checkers, Variance, VarianceRow};
use crate::checker::positions::{Aim, Position, Positions};
use crate::checker::{Checker, Kind, Measured, Mode, Notes};
use crate::discover::Project;
use crate::program::{FileId, NodeRef, Program};
use crate::syntax::Node;

/// The first TypeScript with variance annotations.
const FIRST_RELEASE: (u32, u32) = (4, 7);

/// An annotation that states what was measured.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub annotation: Annotation,
    pub risk: Option<Risk>,
    /// It is stricter than the compiler's own measurement, which is unsound for this reason.
    pub cures: Option<Bivariance>,
}

/// What the compiler lets go either way, whatever its options.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bivariance {
    /// The parameters of the repository's own methods.
    Method,
    /// The type that a conditional type tests, or the parameters of a library's method.
    Other,
}

/// Why an annotation could break a build, gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Risk {
    /// A project whose TypeScript cannot parse annotations imports the file, or the declarations built from it.
    OldImporter,
    /// It is too generous once `strictFunctionTypes` is on.
    FailsWithFlag,
    /// What was measured holds only for one way into a cycle of types.
    Unsettled,
    /// It may be true only thanks to method bivariance: a limit hides the variance in `methods`.
    UnknownForMethods,
    /// The variance is unreliable or unmeasurable, and the compiler would no longer fall back on the structure.
    NoFallback,
    /// A project with the flag off imports the type, and may rely on its looser variance there.
    LooseImporter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// Not allowed on this kind of declaration.
    Misplaced,
    /// Too generous in this mode, and in no more lenient one that the project could use.
    FailsIn(Mode),
    NeedlesslyStrict,
}

impl Risk {
    /// Whether the compiler accepts the annotation itself, so that the user may choose to take the risk.
    pub fn is_optional(self) -> bool {
        matches!(self, Risk::NoFallback | Risk::LooseImporter)
    }
}

impl Candidate {
    /// The annotation, if it changes nothing for the code that uses the type.
    pub fn if_safe(self) -> Option<Annotation> {
        (self.risk.is_none() && self.cures.is_none()).then_some(self.annotation)
    }
}

/// The annotation for a parameter that has none yet and can take one. It is the cure where the compiler's measurement
/// is unsound, and else states the variance of the project's own mode. An independent parameter gets none.
pub fn candidate<'p>(checkers: &Checkers<'p>, parameter: NodeRef<'p>, measured: Measurements) -> Option<Candidate> {
    let (checker, Measurements { strict, methods, .. }) = (checkers.get(Mode::Strict), measured);
    if !can_be_annotated(checker, parameter)
        || is_annotated(checker, parameter)
        || matches!(variance_of(strict), Variance::Unknown(_))
    {
        return None;
    }
    let cure = without_bivariance(checkers, parameter, measured);
    let stated = cure.map_or(measured.in_mode(own_mode(checkers)), |(_, cured)| cured);
    let annotation = match variance_of(stated) {
        Variance::Covariant => Annotation::Out,
        Variance::Contravariant => Annotation::In,
        Variance::Invariant => Annotation::InOut,
        Variance::Bivariant | Variance::Independent | Variance::Unknown(_) => return None,
    };
    let risk = if !holds(annotation, strict) {
        Some(Risk::FailsWithFlag)
    } else if !passes_check(checkers, parameter, annotation, measured) {
        Some(Risk::Unsettled)
    } else if annotation != Annotation::InOut && matches!(variance_of(methods), Variance::Unknown(_)) {
        Some(Risk::UnknownForMethods)
    } else {
        (stated.notes | strict.notes).intersects(Notes::VARIANCE).then_some(Risk::NoFallback)
    };
    Some(Candidate { annotation, risk, cures: cure.map(|(bivariance, _)| bivariance) })
}

/// The variance that the compiler would measure if it let nothing go either way, where that is stricter.
pub fn without_bivariance<'p>(
    checkers: &Checkers<'p>,
    parameter: NodeRef<'p>,
    Measurements { strict, methods, .. }: Measurements,
) -> Option<(Bivariance, Measured)> {
    if strict.covariant && !methods.covariant || strict.contravariant && !methods.contravariant {
        return Some((Bivariance::Method, strict.meet(methods)));
    }
    if variance_of(methods) != Variance::Bivariant {
        return None;
    }
    let (checker, mut positions) = (checkers.get(Mode::Strict), Positions::new(Aim::Reading));
    let symbol = checker.symbol_of_declaration(parameter.parent())?;
    let goal = positions.in_declaration(checker, symbol, checker.type_of_parameter_node(parameter));
    let position = Some(positions.position(goal)).filter(|it| !it.is_empty() && !it.intersects(Position::UNDECIDED))?;
    let cured = Measured { covariant: position == Position::OUT, contravariant: position == Position::IN, ..methods };
    Some((Bivariance::Other, cured))
}

/// Whether the user could write `in` or `out` on the parameter. JSDoc's `@template` mostly cannot take them (TS1274).
pub fn can_be_annotated<'p>(checker: &Checker<'p>, parameter: NodeRef<'p>) -> bool {
    takes_annotations(checker, parameter.parent())
        && !is_too_old(checker.environment.program, parameter.file.id)
        && parts_of(checker, parameter).all(|part| part.is_own() && !part.file.syntax.is_javascript)
}

/// Whether the compiler would accept the annotation with the flag on, and `bivar check` would too.
fn passes_check<'p>(
    checkers: &Checkers<'p>,
    parameter: NodeRef<'p>,
    annotation: Annotation,
    measured: Measurements,
) -> bool {
    let position = match annotation {
        Annotation::Out => Position::OUT,
        Annotation::In => Position::IN,
        Annotation::InOut => return true,
    };
    let passes_in = |mode| {
        let checker = checkers.get(mode);
        let symbol =
            checker.symbol_of_declaration(parameter.parent()).filter(|_| parameter.parent().function().is_none());
        symbol.is_some_and(|symbol| {
            checker.generic(symbol).allows_annotation(checker.type_of_parameter_node(parameter), position)
        })
    };
    // Outside a cycle, the measurement in `methods` has made this very comparison.
    let is_measured = !measured.methods.notes.contains(Notes::CYCLIC) || !measured.strict.notes.contains(Notes::METHOD);
    passes_in(Mode::Strict) && holds(annotation, measured.methods) && (is_measured || passes_in(Mode::Methods))
}

fn fault_of<'p>(
    checkers: &Checkers<'p>,
    parameter: NodeRef<'p>,
    row: &VarianceRow,
    measured: Measurements,
) -> Option<Fault> {
    let declared = row.declared?;
    // `@ts-ignore` over an annotation is how authors overrule the compiler's measurement.
    let ignored = parameter.file.silenced_lines().map(|(_, line)| line).collect::<Vec<_>>();
    if parameter.file.syntax.unchecked || ignored.iter().any(|line| line.contains(&parameter.place().start)) {
        return None;
    }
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
        Annotation::Out => measured.covariant,
        Annotation::In => measured.contravariant,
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
    annotation_of(checker.type_parameter(checker.type_of_parameter_node(parameter)).modifiers()).is_some()
}

fn parts_of<'p>(checker: &Checker<'p>, parameter: NodeRef<'p>) -> impl Iterator<Item = NodeRef<'p>> {
    checker.symbol_of_declaration(parameter).into_iter().flat_map(|symbol| checker.parameter_declarations(symbol))
}

fn is_too_old(program: &Program, file: FileId) -> bool {
    program.project_of(file).is_some_and(|project| has_old_typescript(program.repository().project(project)))
}

fn has_old_typescript(project: &Project) -> bool {
    project.typescript.as_ref().is_some_and(|typescript| typescript.release < FIRST_RELEASE)
}
