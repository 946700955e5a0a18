//! What type operators ask of their operands.

use crate::checker::operators::Indexing;
use crate::checker::prelude::*;
use crate::checker::sites::{Blame, Site, code};

impl<'p> Site<'_, 'p> {
    pub(in crate::checker::sites) fn check_indexed_type(
        &mut self,
        node: NodeRef<'p>,
        object: NodeRef<'p>,
        index: NodeRef<'p>,
    ) {
        let checker = self.checker;
        let (ty, key) = (checker.type_of_node(object), checker.type_of_node(index));
        // A generic type cannot be indexed by the name of a hidden member.
        let member = || checker.property(ty, key.property_name()?);
        self.leave_unjudged_if(ty.is(Flags::VARIABLE) && member().is_some_and(|it| it.is(PropFlags::HIDDEN)), node);
        let code = match checker.try_indexed(ty, key, Indexing::empty()) {
            Some(value) => return self.check_key(node, index, ty, key, value),
            None if key.union_members().all(|member| member.property_name().is_some()) => code::NO_PROPERTY,
            None if self.is_key(key) => code::NO_MATCHING_INDEX,
            None => code::BAD_INDEX_TYPE,
        };
        self.report_use(Blame::on(index, code), ty);
    }

    pub(in crate::checker::sites) fn check_mapped_keys(&mut self, parameter: NodeRef<'p>, rename: Option<NodeRef<'p>>) {
        let Node::TypeParameter { constraint, .. } = parameter.kind() else { return };
        if let Some(keys) = rename.or(parameter.opt(constraint)) {
            self.require_operand(keys, self.checker.property_key_type(), Blame::on(keys, code::NOT_ASSIGNABLE));
        }
    }

    pub(super) fn check_template_type(&mut self, node: NodeRef<'p>, parts: List) {
        let known = &self.checker.known;
        let printable =
            self.checker.union(&[known.string, known.number, known.bigint, known.boolean, known.null, known.undefined]);
        for part in node.list(parts) {
            self.require_operand(part, printable, Blame::on(part, code::NOT_ASSIGNABLE));
        }
        self.check_computed_type(node);
    }

    /// The compiler works out each type that is written, whether or not anything uses it.
    pub(in crate::checker::sites) fn check_computed_type(&mut self, node: NodeRef<'p>) {
        let checker = self.checker;
        let ty = self.require_computable(node, || checker.type_of_node(node));
        // A value of the type `typeof` a `const enum` may be used only to read a member.
        let is_const_enum = |node: NodeRef<'p>| matches!(node.kind(), Node::Enum { .. }) && node.has(Modifiers::CONST);
        if ty.object().and(ty.symbol()).is_some_and(|symbol| symbol.declarations().any(is_const_enum)) {
            self.leave_unjudged(checker.type_of_node(node), node);
        }
    }

    pub(in crate::checker::sites) fn check_tuple_element(
        &mut self,
        node: NodeRef<'p>,
        ty: NodeRef<'p>,
        modifiers: Modifiers,
    ) {
        if modifiers.contains(Modifiers::REST) {
            self.require_list(ty, Blame::on(node, code::REST_ELEMENT));
        }
    }

    pub(in crate::checker::sites) fn require_list(&mut self, ty: NodeRef<'p>, blame: Blame) {
        if !matches!(ty.kind(), Node::ArrayType { .. } | Node::TupleType { .. }) {
            let checker = self.checker;
            self.require_operand(ty, checker.or_undefined(checker.array_type(checker.known.any, true)), blame);
            self.leave_unjudged_if(checker.type_of_node(ty).may_be(Flags::NULLABLE), ty);
        }
    }

    fn require_operand(&mut self, operand: NodeRef<'p>, wanted: Ty<'p>, blame: Blame) {
        let ty = self.checker.type_of_node(operand);
        if !ty.is(Flags::ANY) && !self.checker.is_assignable(ty, wanted) {
            self.report_use(blame, ty);
        }
    }
}

impl NodeRef<'_> {
    /// Whether an operand is a type and not an expression. A literal can be either.
    pub(in crate::checker::sites) fn is_type(self) -> bool {
        let parent = self.parent();
        match parent.kind() {
            Node::Template { .. } => parent.is_type(),
            Node::Variable { ty, .. } | Node::Parameter { ty, .. } | Node::Property { ty, .. } => ty == Some(self.id),
            Node::Assertion { ty, .. } | Node::Satisfies { ty, .. } => ty == self.id,
            Node::Function(_) => parent.function().is_some_and(|function| function.return_type == Some(self.id)),
            Node::Class(_) => parent.class().is_some_and(|class| class.base != Some(self.id)),
            Node::Call { type_arguments, .. }
            | Node::New { type_arguments, .. }
            | Node::Tagged { type_arguments, .. }
            | Node::JsxElement { type_arguments, .. }
            | Node::Instantiation { type_arguments, .. } => self.position_in(type_arguments).is_some(),
            Node::TypeAlias { .. }
            | Node::TypeParameter { .. }
            | Node::IndexSignature { .. }
            | Node::TypeReference { .. }
            | Node::TypeQuery { .. }
            | Node::ImportType { .. }
            | Node::ArrayType { .. }
            | Node::TupleElement { .. }
            | Node::UnionType { .. }
            | Node::IntersectionType { .. }
            | Node::Keyof { .. }
            | Node::IndexedAccessType { .. }
            | Node::MappedType { .. }
            | Node::ConditionalType { .. }
            | Node::TypePredicate { .. } => true,
            _ => false,
        }
    }
}
