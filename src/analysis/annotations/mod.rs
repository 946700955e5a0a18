//! Which `in` and `out` annotations are worth adding, and what is amiss with those that exist.

mod review;

pub use review::{Remark, Review, Selection, Suggestion, review};

use super::measurements::{Measurements, annotation_of, own_mode, variance_of};
use super::{Annotation, Checkers, Variance, VarianceRow};
use crate::checker::positions::Position;
use crate::checker::{Checker, Kind, Measured, Mode, Notes};
use crate::program::{FileId, NodeRef, Origin, Program};
use crate::syntax::Node;

/// The first TypeScript with variance annotations.
const FIRST_RELEASE: (u32, u32) = (4, 7);

/// An annotation that states what was measured.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub annotation: Annotation,
    pub risk: Option<Risk>,
}

/// Why an annotation could break a build, gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Risk {
    /// It is too generous once `strictFunctionTypes` is on.
    FailsWithFlag,
    /// What was measured holds only for one way into a cycle of types.
    Unsettled,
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
    pub fn if_safe(self) -> Option<Annotation> {
        self.risk.is_none().then_some(self.annotation)
    }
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
    let risk = if !holds(annotation, measured.strict) {
        Some(Risk::FailsWithFlag)
    } else if !passes_check(checkers, parameter, annotation) {
        Some(Risk::Unsettled)
    } else {
        (own.notes | measured.strict.notes).intersects(Notes::VARIANCE).then_some(Risk::NoFallback)
    };
    Some(Candidate { annotation, risk })
}

/// Whether the compiler would accept the annotation with the flag on.
fn passes_check<'p>(checkers: &Checkers<'p>, parameter: NodeRef<'p>, annotation: Annotation) -> bool {
    let position = match annotation {
        Annotation::Out => Position::OUT,
        Annotation::In => Position::IN,
        Annotation::InOut => return true,
    };
    let checker = checkers.get(Mode::Strict);
    let symbol = checker.symbol_of_declaration(parameter.parent()).filter(|_| parameter.parent().function().is_none());
    symbol.is_some_and(|symbol| {
        checker.generic(symbol).allows_annotation(checker.type_of_parameter_node(parameter), position)
    })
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
    let installed =
        program.project_of(file).and_then(|project| program.repository().project(project).typescript.as_ref());
    installed.is_some_and(|typescript| typescript.release < FIRST_RELEASE)
}
