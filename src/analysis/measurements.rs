//! The compiler's measurement of one type parameter's variance, in each mode.

use super::judge::undecided_reason;
use super::{Annotation, Checkers, Variance};
use crate::checker::{Checker, Measured, Mode, Notes};
use crate::program::NodeRef;
use crate::syntax::Modifiers;

/// What the compiler measures for one type parameter, with any annotation on it set aside.
#[derive(Clone, Copy)]
pub struct Measurements {
    pub loose: Measured,
    pub strict: Measured,
    pub methods: Measured,
}

impl Measurements {
    pub fn of<'p>(checkers: &Checkers<'p>, parameter: NodeRef<'p>) -> Option<Measurements> {
        let strict = measure(checkers.get(Mode::Strict), parameter)?;
        // The notes say whether another mode could come out differently.
        let in_mode = |mode, note| {
            let may_differ = strict.notes.intersects(note | Notes::LIMIT);
            if may_differ { measure(checkers.get(mode), parameter) } else { Some(strict) }
        };
        let (loose, methods) = (in_mode(Mode::Loose, Notes::FLAG)?, in_mode(Mode::Methods, Notes::METHOD)?);
        Some(Measurements { loose, strict, methods })
    }

    pub fn in_mode(self, mode: Mode) -> Measured {
        match mode {
            Mode::Loose => self.loose,
            Mode::Strict => self.strict,
            Mode::Methods => self.methods,
        }
    }
}

pub fn own_mode(checkers: &Checkers<'_>) -> Mode {
    if checkers.environment.options.strict_function_types { Mode::Strict } else { Mode::Loose }
}

/// The variance that the uses of a `TypeParameter` node imply.
pub fn measure<'p>(checker: &Checker<'p>, parameter: NodeRef<'p>) -> Option<Measured> {
    let (owner, ty) = (parameter.parent(), checker.type_of_parameter_node(parameter));
    Some(match owner.function() {
        Some(_) => checker.signature_variance(checker.signature_of(owner), ty),
        None => checker.generic(checker.symbol_of_declaration(owner)?).refined_variance(ty),
    })
}

/// What is hidden could only rule out more, so `invariant` stands whatever the doubt.
pub fn variance_of(measured: Measured) -> Variance {
    match (measured.covariant, measured.contravariant, undecided_reason(measured.notes)) {
        (false, false, _) => Variance::Invariant,
        (_, _, Some(doubt)) => Variance::Unknown(doubt),
        _ if measured.is_independent => Variance::Independent,
        (true, true, _) => Variance::Bivariant,
        (true, false, _) => Variance::Covariant,
        (false, true, _) => Variance::Contravariant,
    }
}

pub fn annotation_of(modifiers: Modifiers) -> Option<Annotation> {
    match (modifiers.contains(Modifiers::IN), modifiers.contains(Modifiers::OUT)) {
        (true, true) => Some(Annotation::InOut),
        (true, false) => Some(Annotation::In),
        (false, true) => Some(Annotation::Out),
        (false, false) => None,
    }
}
