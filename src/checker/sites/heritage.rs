//! `extends` and `implements`, and the properties that an index signature covers.

use super::{Blame, Site, code};
use crate::checker::prelude::*;

impl<'p> Site<'_, 'p> {
    pub(super) fn check_heritage(&mut self, node: NodeRef<'p>) {
        let checker = self.checker;
        let Some((class, nominal)) = node.class().zip(checker.nominal_of(node)) else { return };
        let own = checker.reference_to(nominal, nominal.parameters);
        let with_this = |ty| checker.with_this(ty, nominal.this);
        if !node.is_class() {
            // A merged interface is checked once, at its first part, against all that the parts extend.
            if nominal
                .symbol
                .and_then(|symbol| symbol.declarations().find(|part| part.class().is_some() && !part.is_class()))
                == Some(node)
            {
                for &base in checker.bases(nominal) {
                    self.require(with_this(own), with_this(base), Blame::on(node, code::INTERFACE_EXTENDS));
                }
            }
            return self.check_index_signatures(own, node, class.members);
        }
        if let Some(constructor) = checker.base_constructor(node) {
            self.check_instantiation(constructor, node, class.base_arguments);
            let fits = checker
                .bases(nominal)
                .first()
                .is_some_and(|&base| self.check_members(node, with_this(own), with_this(base), code::CLASS_EXTENDS));
            if let Some(symbol) = nominal.symbol.filter(|_| fits && !constructor.is(Flags::ANY)) {
                let statics = checker.built_object(None, checker.properties(constructor), Shape::default());
                self.require(checker.type_of_symbol(symbol), statics, Blame::on(node, code::STATIC_SIDE));
            }
        }
        for clause in node.list(class.heritage) {
            let interface = checker.reduced(checker.type_of_node(clause));
            let is_class = interface.symbol().is_some_and(|symbol| symbol.is(SymbolFlags::CLASS));
            self.check_members(
                node,
                with_this(own),
                with_this(interface),
                if is_class { code::IMPLEMENTS_CLASS } else { code::IMPLEMENTS },
            );
        }
        self.check_index_signatures(own, node, class.members);
    }

    /// Whether `own` fits `base`. If not, each member at fault is blamed, or else the class with `code`.
    fn check_members(&mut self, class: NodeRef<'p>, own: Ty<'p>, base: Ty<'p>, code: u16) -> bool {
        let checker = self.checker;
        if checker.is_assignable(own, base) {
            return true;
        }
        let before = self.errors.len();
        for member in class
            .list(class.class().map_or(List::EMPTY, |class| class.members))
            .filter(|member| !member.has(Modifiers::STATIC))
        {
            let Some(name) = checker.member_name(member).filter(|_| {
                member.function_kind() != Some(FunctionKind::Constructor)
                    && !member.name().atom().is_some_and(|name| name.as_str().starts_with('#'))
            }) else {
                continue;
            };
            if let Some((offered, wanted)) =
                checker.type_of_property_named(own, name).zip(checker.type_of_property_named(base, name))
            {
                self.require(offered, wanted, Blame::on(member, code::MEMBER_OF_BASE));
            }
        }
        if self.errors.len() == before {
            self.report(Blame::on(class, code), Some((own, base)));
        }
        false
    }

    pub(super) fn check_index_signatures(&mut self, ty: Ty<'p>, owner: NodeRef<'p>, members: List) {
        let checker = self.checker;
        for index in checker.indexes(ty).iter().filter(|index| !index.value.is(Flags::TOP)) {
            for member in owner.list(members).filter(|member| !member.has(Modifiers::STATIC)) {
                if let Node::IndexSignature { key, value, .. } = member.kind() {
                    let key = checker.type_of_node(member.to(key));
                    if key != index.key && checker.key_applies(key, index.key) {
                        self.require(
                            checker.type_of_node(member.to(value)),
                            index.value,
                            Blame::on(member, code::INDEX_OF_INDEX),
                        );
                    }
                }
                let property = checker
                    .member_name(member)
                    .and_then(|name| checker.own_property(ty, name))
                    .filter(|property| property.declaration == Some(member));
                if let Some(property) =
                    property.filter(|&property| checker.key_applies(checker.key_of_property(property), index.key))
                {
                    self.require(checker.stated_type(property), index.value, Blame::on(member, code::INDEX_SIGNATURE));
                }
            }
        }
    }
}
