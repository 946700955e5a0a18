//! Array, object and template literals.

use super::{Asyncness, ObjectBuilder};
use crate::checker::prelude::*;

impl<'p> Checker<'p> {
    /// The type that a value has once it is stored in a literal: widened, unless its place asks for a literal type.
    pub(in crate::checker) fn check_stored(&self, node: NodeRef<'p>, check_mode: CheckMode) -> Ty<'p> {
        let ty = self.check(node, check_mode);
        if let Some(context) = self.context_of(node).inference().filter(|_| {
            check_mode.contains(CheckMode::INFERENTIAL) && !check_mode.contains(CheckMode::SKIP_CONTEXT_SENSITIVE)
        }) && self.is_context_sensitive(node)
        {
            context
                .typed_members
                .set(self.store.collect(context.typed_members.get().iter().copied().chain([(node, ty)])));
        }
        if !ty.may_be(Flags::FRESHABLE | Flags::UNIQUE_SYMBOL)
            || matches!(node.kind(), Node::Assertion { .. } | Node::AsConst { .. })
        {
            return ty;
        }
        if self.context_of(node).is_const() {
            return self.regular_literals(ty);
        }
        self.widen_literal_in(
            ty,
            self.context_of(node)
                .contextual_type()
                .map(|contextual| self.instantiate_contextual(contextual, node, false)),
        )
    }

    pub(super) fn check_array(&self, node: NodeRef<'p>, elements: List, check_mode: CheckMode) -> Ty<'p> {
        self.context_of(node).within_literal(|contextual| {
            let (types, slots): (TyVec<'p>, Vec<ElementKind>) = node
                .list(elements)
                .map(|element| match element.kind() {
                    Node::Spread { operand } => match self.check(element.to(operand), check_mode) {
                        list if self.is_array_like(list) => (list, ElementKind::Variadic),
                        iterable => (self.iterable(iterable).element(Asyncness::Sync), ElementKind::Rest),
                    },
                    _ => (self.check_stored(element, check_mode - CheckMode::FORCE_TUPLE), ElementKind::Required),
                })
                .unzip();
            let any_contextual =
                |test: &dyn Fn(Ty<'p>) -> bool| contextual.is_some_and(|ty| ty.union_members().any(test));
            let wants_tuple = |ty: Ty<'p>| {
                let maps_homomorphically = |mapped: &Mapped<'p>| {
                    self.mapped_type(self.type_of_node(mapped.declaration)).homomorphic_variable().is_some()
                };
                !self.is_array(ty) && self.is_tuple_like(ty)
                    || self.is_generic_mapped(ty) && ty.mapped().is_some_and(maps_homomorphically)
            };
            let is_spread_argument = matches!(node.parent().kind(), Node::Spread { .. })
                && matches!(node.parent().parent().kind(), Node::Call { .. } | Node::New { .. });
            let is_const = self.context_of(node).is_const();
            if is_const
                || is_spread_argument
                || check_mode.contains(CheckMode::FORCE_TUPLE)
                || node.access() != Access::Read
                || any_contextual(&wants_tuple)
            {
                let readonly = is_const && !any_contextual(&|ty| self.is_mutable_array_or_tuple(ty));
                return self.array_literal(self.tuple_type(&types, &slots, readonly));
            }
            let values: TyVec<'p> = types.iter().zip(slots).map(|(&ty, slot)| self.slot_element(ty, slot)).collect();
            let nothing =
                if self.options.strict_null_checks { self.known.implicit_never } else { self.known.undefined_value };
            self.array_literal(self.array_of(if values.is_empty() { nothing } else { self.subtype_union(&values) }))
        })
    }

    fn array_literal(&self, ty: Ty<'p>) -> Ty<'p> {
        if ty.reference().is_none() {
            return ty;
        }
        let traits = (ty.traits.get() - Traits::MARKER) | Traits::ARRAY_LITERAL | Traits::HAS_LITERAL_OBJECT;
        self.expressions.array_literals.get_or(ty, || self.store.new_type(ty.flags, traits, ty.kind, None))
    }

    pub(super) fn check_object(&self, node: NodeRef<'p>, members: List, check_mode: CheckMode) -> Ty<'p> {
        self.context_of(node).within_literal(|contextual| {
            let mut builder = ObjectBuilder::new(self, node, Traits::empty());
            let mut base = PropFlags::empty();
            base.set(PropFlags::READONLY, self.context_of(node).is_const());
            let pattern = contextual.filter(|ty| ty.has(Traits::PATTERN));
            for member in node.list(members) {
                let (ty, mut flags) = match (member.kind(), member.function_kind()) {
                    (Node::Spread { operand }, _) => {
                        builder.spread(member, self.check(member.to(operand), check_mode & CheckMode::INFERENTIAL));
                        continue;
                    }
                    (Node::PropertyAssignment { value, .. }, _) => {
                        (self.check_stored(member.to(value), check_mode), base)
                    }
                    (_, Some(FunctionKind::Method)) => {
                        (self.check_stored(member, check_mode), base | PropFlags::METHOD)
                    }
                    _ => {
                        let accessors: Vec<NodeRef<'p>> =
                            std::iter::once(member).chain(other_accessor(member)).collect();
                        self.member_name(member)
                            .into_iter()
                            .for_each(|name| builder.add(self.declare_property(name, &accessors, None)));
                        continue;
                    }
                };
                let Some(name) = self.member_name(member) else {
                    builder.add_computed(self.key_of(member, member.name()), ty);
                    continue;
                };
                flags.set(
                    PropFlags::NUMERIC,
                    !matches!(member.name(), Name::Plain(_))
                        && self.key_of(member, member.name()).is(Flags::NUMBER_LITERAL),
                );
                flags.set(
                    PropFlags::OPTIONAL,
                    pattern.and_then(|pattern| self.own_property(pattern, name)).is_some_and(Prop::is_optional),
                );
                builder.add(self.store.given_property(name, flags, Some(member), ty));
            }
            builder.finish()
        })
    }

    pub(in crate::checker) fn check_template(&self, node: NodeRef<'p>, texts: List, parts: List) -> Ty<'p> {
        if let Some(ty) = self.constant_template(node) {
            return ty;
        }
        let wants_pattern = |ty: Ty<'p>| {
            ty.is(Flags::STRING_LITERAL | Flags::TEMPLATE)
                || ty.is(Flags::INSTANTIABLE_NON_PRIMITIVE)
                    && self.base_constraint_or_self(ty).may_be(Flags::STRING_LIKE)
        };
        let is_key = matches!(node.parent().kind(), Node::Element { index, .. } if index == node.id);
        if !is_key
            && !self.context_of(node).is_const()
            && !self.context_of(node).contextual_type().is_some_and(|ty| ty.union_members().any(wants_pattern))
        {
            return self.known.string;
        }
        let is_printable = |ty: Ty<'p>| {
            self.base_constraint_or_self(ty).union_members().all(|member| {
                member.may_be((Flags::PRIMITIVE | Flags::ANY | Flags::NEVER) - Flags::SYMBOL_LIKE - Flags::VOID)
            })
        };
        let parts = node.list(parts).map(|part| {
            Some(self.type_of_expression(part)).filter(|&ty| is_printable(ty)).unwrap_or(self.known.string)
        });
        self.template_type(&template_texts(node, texts), &parts.collect::<TyVec<'p>>())
    }
}
