//! Inferred types that the compiler writes to a declaration file. It is an error if it cannot name one.

use super::Site;
use crate::checker::Mode;
use crate::checker::prelude::*;
use crate::program::{Origin, Resolution};
use crate::syntax::Home;

impl<'p> Site<'_, 'p> {
    /// Leaves `node` undecided if the flag brings a type into it that may have no name in its file.
    pub(super) fn check_nameable(&mut self, node: NodeRef<'p>) {
        let checker = self.checker;
        if !checker.options.emits_declarations || checker.mode == Mode::Methods || !may_be_emitted(node) {
            return;
        }
        let (ty, notes) = Notes::capture(|| match node.kind() {
            Node::Function(_) => checker.return_type(checker.signature_of(node)),
            _ => checker.declaration(node).ty(),
        });
        if checker.mode == Mode::Strict && !notes.contains(Notes::FLAG) {
            return;
        }
        let symbols = checker
            .types_within(ty)
            .filter_map(|part| part.symbol().filter(|it| it.is(SymbolFlags::TYPE)).or(part.enum_symbol()));
        let mut hidden: TyVec<'p> =
            symbols.filter(|&symbol| may_lack_name(symbol, node)).map(|symbol| checker.declared_type(symbol)).collect();
        // A unique symbol, a `this` type or an anonymous class may be impossible to write wherever it is from.
        let is_anonymous_class =
            |part: Ty<'p>| part.symbol().is_some_and(|it| it.is(SymbolFlags::CLASS) && it.name == Atom::EMPTY);
        hidden.extend(
            checker
                .types_within(ty)
                .filter(|&part| part.is(Flags::UNIQUE_SYMBOL) || part.is_this_type() || is_anonymous_class(part)),
        );
        if !hidden.is_empty() {
            checker.note(notes & Notes::FLAG);
            self.leave_unjudged(checker.union(&hidden), node);
        }
    }
}

/// What a callback returns reaches a declaration only through the type of its call.
fn may_be_emitted(node: NodeRef<'_>) -> bool {
    let is_argument = || {
        let mut around = node.ancestors().take_while(|above| above.function().is_none());
        around.any(|above| matches!(above.kind(), Node::Call { .. } | Node::New { .. } | Node::JsxElement { .. }))
    };
    let syntax = &node.file.syntax;
    let exports = syntax.module.map(|module| syntax.symbol(module).exports());
    match node.function() {
        _ if exports.is_some_and(|exports| exports.is_none_or(|exports| exports.names.is_empty())) => false,
        Some(function) => function.return_type.is_none() && !is_argument(),
        None => {
            let root = node.root_declaration();
            root.annotation().is_none() && node.pattern().is_none() && node.enclosing_function().is_none()
        }
    }
}

/// A type that another module keeps to itself has no name. One from a dependency that the file does not import may
/// have none that is portable.
fn may_lack_name(symbol: Sym<'_>, user: NodeRef<'_>) -> bool {
    symbol.parts.get().first().is_some_and(|part| {
        let is_imported = || user.file.resolutions.contains(&Resolution::File(part.file.id));
        match part.get().home() {
            Home::Global => false,
            Home::Local => part.file.id != user.file.id,
            Home::Export(_) => part.file.origin == Origin::Dependency && !is_imported(),
        }
    })
}
