//! The variance of each type parameter that a file declares, in each mode.

use super::findings::doubt_of;
use super::{Annotation, Checkers, DeclarationKind, Doubt, Reliability, Span, Variance, VarianceRow};
use crate::checker::{Checker, Measured, Mode, Notes};
use crate::program::{NodeRef, SourceFile};
use crate::syntax::{FunctionKind, Home, Modifiers, Node};

pub fn rows_of<'p>(checkers: &Checkers<'p>, file: &'p SourceFile) -> Vec<VarianceRow> {
    let generic = file.root().subtree().filter(|node| !node.type_parameter_list().is_empty());
    let parameters = generic.flat_map(|node| node.list(node.type_parameter_list()));
    parameters.filter_map(|parameter| row_of(checkers, parameter)).collect()
}

fn row_of<'p>(checkers: &Checkers<'p>, parameter: NodeRef<'p>) -> Option<VarianceRow> {
    let (owner, checker) = (parameter.parent(), checkers.get(Mode::Strict));
    let (kind, name) = (kind_of(owner)?, owner.name().atom().filter(|name| !name.as_str().is_empty())?);
    // A merged declaration has its rows at the first part in the repository.
    let mut parts = checker.parameter_declarations(checker.symbol_of_declaration(parameter)?);
    if parts.find(|part| part.file.origin == parameter.file.origin).is_some_and(|first| first != parameter) {
        return None;
    }
    let strict = measure(checker, parameter)?;
    // The notes say whether another mode could come out differently.
    let in_mode = |mode, note| {
        if strict.notes.intersects(note | Notes::LIMIT) { measure(checkers.get(mode), parameter) } else { Some(strict) }
    };
    let start = owner.place().name_start;
    Some(VarianceRow {
        span: Span { file: owner.file.id, start, end: start + name.as_str().len() as u32 },
        kind,
        declaration: name.to_string(),
        parameter: parameter.name().atom()?.to_string(),
        exported: is_exported(checker, owner),
        declared: annotation_of(checker.parameter_modifiers(checker.type_of_parameter_node(parameter))),
        loose: variance_of(in_mode(Mode::Loose, Notes::CONTRAVARIANT)?),
        strict: variance_of(strict),
        methods: variance_of(in_mode(Mode::Methods, Notes::METHOD)?),
        sound: Variance::Unknown(Doubt::Limit),
        reliability: reliability_of(strict),
        suggestion: None,
    })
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

/// The variance that the uses of a `TypeParameter` node imply.
pub fn measure<'p>(checker: &Checker<'p>, parameter: NodeRef<'p>) -> Option<Measured> {
    let (owner, ty) = (parameter.parent(), checker.type_of_parameter_node(parameter));
    Some(match owner.function() {
        Some(_) => checker.signature_variance(checker.signature_of(owner), ty),
        None => checker.implied_variance(checker.symbol_of_declaration(owner)?, ty),
    })
}

/// What is hidden could only rule out more, so `invariant` stands whatever the doubt.
pub fn variance_of(measured: Measured) -> Variance {
    match (measured.rises, measured.falls, doubt_of(measured.notes)) {
        (false, false, _) => Variance::Invariant,
        (_, _, Some(doubt)) => Variance::Unknown(doubt),
        _ if measured.is_independent => Variance::Independent,
        (true, true, _) => Variance::Bivariant,
        (true, false, _) => Variance::Covariant,
        (false, true, _) => Variance::Contravariant,
    }
}

pub fn reliability_of(measured: Measured) -> Reliability {
    match measured.notes {
        notes if notes.contains(Notes::UNMEASURABLE) => Reliability::Unmeasurable,
        notes if notes.contains(Notes::UNRELIABLE) => Reliability::Unreliable,
        _ => Reliability::Reliable,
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
            .filter_map(|name| checker.own_export(module, name))
            .any(|export| checker.resolve_meaning(export, symbol.flags.get()) == symbol)
    };
    symbol.parts.get().iter().any(|part| part.get().home != Home::Local) || is_listed()
}
