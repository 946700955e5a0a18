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
            Node::Assign { value, .. } => checker.type_of_expression(node.to(value)),
            _ => checker.declaration(node).ty(),
        });
        if checker.mode == Mode::Strict && !notes.contains(Notes::FLAG) {
            return;
        }
        let hidden: TyVec<'p> = checker.types_within(ty).filter_map(|part| self.unnameable(part, node)).collect();
        if !hidden.is_empty() {
            checker.note(notes & Notes::FLAG);
            self.leave_unjudged(checker.union(&hidden), node);
        }
    }

    /// What may be impossible to write of `part` where `user` stands.
    fn unnameable(&self, part: Ty<'p>, user: NodeRef<'p>) -> Option<Ty<'p>> {
        let checker = self.checker;
        let named = part.symbol().filter(|it| it.is(SymbolFlags::TYPE)).or(part.enum_symbol());
        // An alias with no name here is spelled out, which fails if it is recursive.
        let alias = part.alias.filter(|_| part.is(Flags::OBJECT)).map(|alias| alias.symbol);
        let is_recursive = |alias: &Sym<'p>| {
            alias.declarations().flat_map(NodeRef::subtree).any(|node| node.is_identifier(alias.name))
        };
        if let Some(symbol) = named.or(alias.filter(is_recursive)) {
            return (symbol.name == Atom::EMPTY || may_lack_name(symbol, user)).then(|| checker.declared_type(symbol));
        }
        let is_key =
            |property: &Prop<'p>| property.declaration.is_some_and(|node| matches!(node.name(), Name::Computed(_)));
        let has_symbol_key = part.object().is_some() && checker.properties(part).iter().any(is_key);
        (part.is(Flags::UNIQUE_SYMBOL) || part.is_this_type() || has_symbol_key).then_some(part)
    }
}

/// What a callback within a function returns reaches a declaration only through the type of its call.
fn may_be_emitted(node: NodeRef<'_>) -> bool {
    let is_argument = || {
        let mut around = node.ancestors().take_while(|above| above.function().is_none());
        around.any(|above| matches!(above.kind(), Node::Call { .. } | Node::New { .. } | Node::JsxElement { .. }))
    };
    let is_top_level_value = || {
        node.enclosing_function().is_none()
            && node.ancestors().any(|above| matches!(above.kind(), Node::Variable { .. } | Node::ExportValue { .. }))
    };
    let syntax = &node.file.syntax;
    let exports = syntax.module.map(|module| syntax.symbol(module).exports());
    match node.function() {
        _ if exports.is_some_and(|exports| exports.is_none_or(|exports| exports.names.is_empty())) => false,
        Some(function) => function.return_type.is_none() && (!is_argument() || is_top_level_value()),
        None => {
            let root = node.root_declaration();
            let has_default = matches!(root.kind(), Node::Parameter { init: Some(_), .. });
            let owner = if has_default { root.parent() } else { node };
            root.annotation().is_none() && node.pattern().is_none() && owner.enclosing_function().is_none()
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
            Home::Local => {
                part.file.id != user.file.id || symbol.declarations().any(|node| node.enclosing_function().is_some())
            }
            Home::Export(_) => part.file.origin == Origin::Dependency && !is_imported(),
        }
    })
}
