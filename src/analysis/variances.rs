//! The variance of each type parameter that a file declares, in each mode.

use super::measurements::{Measurements, annotation_of, variance_of};
use super::{Checkers, DeclarationKind, Reliability, Span, UndecidedReason, Variance, VarianceRow, annotations};
use crate::checker::positions::{GoalId, Part, Position, Positions, Subject};
use crate::checker::{Checker, Measured, Mode, Notes, printable_name};
use crate::program::{NodeRef, SourceFile};
use crate::syntax::{FunctionKind, Home, Node};

pub fn rows_of<'p>(checkers: &Checkers<'p>, file: &'p SourceFile) -> Vec<VarianceRow> {
    let row = |parameter| row_of(checkers, parameter, Measurements::of(checkers, parameter)?);
    parameters_in(checkers, file).filter_map(row).collect()
}

/// The `TypeParameter` nodes that get a row. A merged declaration has its rows at the first part in the repository.
pub fn parameters_in<'p>(checkers: &Checkers<'p>, file: &'p SourceFile) -> impl Iterator<Item = NodeRef<'p>> {
    let is_named = |owner: NodeRef<'p>| owner.name().atom().is_some_and(|name| !name.as_str().is_empty());
    let generic = file.nodes().filter(|node| !node.type_parameter_list().is_empty());
    let named = generic.filter(move |&owner| kind_of(owner).is_some() && is_named(owner));
    named.flat_map(|owner| owner.list(owner.type_parameter_list())).filter(|&parameter| {
        let checker = checkers.get(Mode::Strict);
        checker.symbol_of_declaration(parameter).is_some_and(|symbol| {
            let first = checker.parameter_declarations(symbol).find(|part| part.file.origin == parameter.file.origin);
            first.is_none_or(|first| first == parameter)
        })
    })
}

pub fn row_of<'p>(checkers: &Checkers<'p>, parameter: NodeRef<'p>, measured: Measurements) -> Option<VarianceRow> {
    let (owner, checker) = (parameter.parent(), checkers.get(Mode::Strict));
    let (name, start) = (owner.name().atom()?, owner.place().name_start);
    let (sound, member) = {
        let positions = &mut *checkers.positions.borrow_mut();
        let goal = locate(checker, positions, parameter)?;
        (positions.position(goal), positions.deciding_member(goal).filter(|_| owner.function().is_none()))
    };
    Some(VarianceRow {
        span: Span { file: owner.file.id, start, end: start + name.as_str().len() as u32 },
        kind: kind_of(owner)?,
        declaration: name.to_string(),
        parameter: parameter.name().atom()?.to_string(),
        exported: is_exported(checker, owner),
        public: checker.published_variance(parameter).map(variance_of),
        declared: annotation_of(checker.type_parameter(checker.type_of_parameter_node(parameter)).modifiers()),
        loose: variance_of(measured.loose),
        strict: variance_of(measured.strict),
        methods: variance_of(measured.methods),
        sound: sound_variance(sound),
        decided_by: member.map(printable_name),
        reliability: reliability_of(measured.strict),
        suggestion: annotations::candidate(checkers, parameter, measured).and_then(|found| found.if_safe()),
    })
}

/// Finds the positions of a `TypeParameter` node in what declares it.
pub fn locate<'p>(checker: &Checker<'p>, positions: &mut Positions<'p>, parameter: NodeRef<'p>) -> Option<GoalId> {
    let (owner, ty) = (parameter.parent(), checker.type_of_parameter_node(parameter));
    Some(match owner.function() {
        Some(_) => positions.in_parts(checker, &[Part::same(Subject::Signature(checker.signature_of(owner)))], ty),
        None => positions.in_declaration(checker, checker.symbol_of_declaration(owner)?, ty),
    })
}

fn sound_variance(position: Position) -> Variance {
    match position {
        _ if position.contains(Position::INVARIANT) => Variance::Invariant,
        _ if position.contains(Position::LIMIT) => Variance::Unknown(UndecidedReason::Limit),
        _ if position.contains(Position::UNRESOLVED) => Variance::Unknown(UndecidedReason::Unresolved),
        Position::OUT => Variance::Covariant,
        Position::IN => Variance::Contravariant,
        _ => Variance::Independent,
    }
}

pub fn kind_of(owner: NodeRef<'_>) -> Option<DeclarationKind> {
    match (owner.kind(), owner.function_kind()) {
        (Node::TypeAlias { .. }, _) => Some(DeclarationKind::Alias),
        (Node::Class(_), _) => Some(if owner.is_class() { DeclarationKind::Class } else { DeclarationKind::Interface }),
        (_, Some(FunctionKind::Declaration)) => Some(DeclarationKind::Function),
        (_, Some(FunctionKind::Method)) => Some(DeclarationKind::Method),
        _ => None,
    }
}

pub fn reliability_of(measured: Measured) -> Reliability {
    match measured.notes {
        notes if notes.contains(Notes::UNMEASURABLE) => Reliability::Unmeasurable,
        notes if notes.contains(Notes::UNRELIABLE) => Reliability::Unreliable,
        _ => Reliability::Reliable,
    }
}

/// Whether other files can name the declaration, or the class or interface that it is a method of.
pub fn is_exported<'p>(checker: &Checker<'p>, declaration: NodeRef<'p>) -> bool {
    let named =
        if declaration.function_kind() == Some(FunctionKind::Method) { declaration.parent() } else { declaration };
    let Some(symbol) = checker.symbol_of_declaration(named) else { return false };
    let is_listed = || {
        let Some(module) = named.file.syntax.module.map(|module| checker.symbol_in(named.file, module)) else {
            return false;
        };
        let names = [symbol.name, crate::syntax::Atom::DEFAULT, crate::syntax::Atom::EXPORT_EQUALS].into_iter();
        names
            .filter_map(|name| checker.exports_of(module).own(name))
            .any(|export| checker.resolve_meaning(export, symbol.flags.get()) == symbol)
    };
    symbol.parts.get().iter().any(|part| part.get().home() != Home::Local) || is_listed()
}
