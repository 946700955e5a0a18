//! Destructuring: the type that each name in a pattern gets, and the type that a pattern implies.

use super::Declaration;
use crate::checker::expressions::Asyncness;
use crate::checker::operators::Indexing;
use crate::checker::prelude::*;

impl<'p> Declaration<'_, 'p> {
    /// The type of the value that a declaration's pattern takes apart.
    pub fn pattern_source(self) -> Ty<'p> {
        let Declaration { checker, node: owner } = self;
        let is_given = matches!(owner.kind(), Node::Parameter { .. } | Node::BindingElement { .. });
        if is_given { self.ty() } else { self.inferred().unwrap_or(checker.known.any) }
    }

    /// The same, once a default has taken the place of `undefined`.
    pub fn destructured_type(self) -> Ty<'p> {
        let Declaration { checker, node: owner } = self;
        let whole = self.pattern_source();
        let has_default =
            || owner.initializer().is_some_and(|init| !checker.cached_type(init).may_be(Flags::VOID_LIKE));
        if !whole.is(Flags::ANY) && (has_default() || owner.has(Modifiers::OPTIONAL)) {
            checker.without_undefined(whole)
        } else {
            whole
        }
    }

    pub(super) fn type_of_binding_element(self) -> Option<Ty<'p>> {
        let Declaration { checker, node: element } = self;
        let owner = checker.declaration(element.parent().parent());
        let whole = self.generic_source_of_rest().unwrap_or_else(|| owner.destructured_type());
        if whole.is(Flags::ANY) {
            return Some(if whole.has(Traits::UNDECIDED) { whole } else { checker.known.any });
        }

        let ty = self.destructured_part(whole);
        let Some(default) = self.type_of_initializer() else { return Some(ty) };
        if element.root_declaration().annotation().is_some() {
            return Some(if default.may_be(Flags::UNDEFINED | Flags::TOP) { ty } else { checker.once_defined(ty) });
        }
        Some(self.widen_initializer(checker.subtype_union(&[checker.once_defined(ty), default])))
    }

    /// In `const { kind, ...rest } = value`, `kind` may be read from the constraint of a generic `value`. `rest` never is.
    fn generic_source_of_rest(self) -> Option<Ty<'p>> {
        let Declaration { checker, node: element } = self;
        let (pattern, owner) = (element.parent(), element.parent().parent());
        let (Node::BindingElement { rest: true, .. }, Node::ObjectPattern { .. }, Node::Variable { ty: None, .. }) =
            (element.kind(), pattern.kind(), owner.kind())
        else {
            return None;
        };
        let source = owner.initializer().filter(|source| source.is_entity_name())?;
        // Only a context that is not generic asks for the constraint.
        Some(checker.check_in_context(source, checker.known.markers.other, None, CheckMode::REST_SOURCE))
    }

    /// The part of `whole` that a binding element takes, before its default applies.
    pub fn destructured_part(self, whole: Ty<'p>) -> Ty<'p> {
        let Declaration { checker, node: element } = self;
        let (Node::BindingElement { key, rest, .. }, pattern) = (element.kind(), element.parent()) else {
            return checker.known.any;
        };
        let mut how = Indexing::EXPRESSION;
        how.set(Indexing::MAY_BE_ABSENT, checker.checks_indexed_access_at(element));
        match pattern.kind() {
            Node::ObjectPattern { elements } if rest => {
                let taken = pattern.list(elements).filter_map(|other| match other.kind() {
                    Node::BindingElement { key, rest: false, .. } => Some(checker.key_of(other, key.get())),
                    _ => None,
                });
                checker.object_rest(checker.reduced(whole), checker.union_of(taken), element)
            }
            Node::ArrayPattern { elements } => {
                let at = element.position_in(elements).unwrap_or(0);
                let bound = checker.map_union(whole, |member| checker.base_constraint_or_self(member));
                if rest && bound.union_members().all(|member| member.tuple().is_some()) {
                    checker.map_union(bound, |tuple| checker.elements_of(tuple).slice(at, 0))
                } else if rest {
                    checker.array_of(checker.iterable(whole).element(Asyncness::Sync))
                } else if checker.is_array_like(whole) {
                    checker.flow_at(element).narrow_destructured(
                        checker.try_indexed(whole, checker.position_literal(at), how).unwrap_or(checker.known.any),
                    )
                } else {
                    let element = checker.iterable(whole).element(Asyncness::Sync);
                    if checker.checks_indexed_access_at(self.node) { checker.or_missing(element) } else { element }
                }
            }
            _ => {
                // Taking apart what may be `null` is an error, after which each part is `any`.
                let is_error = checker.options.strict_null_checks && whole.may_be(Flags::NULLABLE);
                if is_error && !element.root_declaration().parent().has(Modifiers::AMBIENT) {
                    let after = checker.after_error(element);
                    if after == checker.known.any {
                        return after;
                    }
                }
                let object = if whole.is(Flags::VOID) { whole } else { checker.non_nullable(whole) };
                let absent = || {
                    if element.initializer().is_some() && object.has(Traits::OBJECT_LITERAL) {
                        checker.known.undefined
                    } else {
                        checker.after_error(element)
                    }
                };
                checker.flow_at(element).narrow_destructured(
                    checker.try_indexed(object, checker.key_of(element, key.get()), how).unwrap_or_else(absent),
                )
            }
        }
    }
}

impl<'p> Checker<'p> {
    /// What is left of `ty` where a default takes the place of `undefined`. A `T["size"]` that may be `undefined`
    /// has to give way to its constraint for that.
    fn once_defined(&self, ty: Ty<'p>) -> Ty<'p> {
        let bound =
            |member: Ty<'p>| if member.is(Flags::INSTANTIABLE) { self.base_constraint_or_self(member) } else { member };
        let hides_undefined =
            ty.union_members().any(|member| member.is(Flags::INSTANTIABLE) && bound(member).may_be(Flags::UNDEFINED));
        self.without_undefined(if hides_undefined { self.map_union(ty, bound) } else { ty })
    }

    /// `([x, y = 0] = [0]) => …` takes an optional second element, though its default has none.
    fn pad_tuple(&self, ty: Ty<'p>, tuple: &Tuple<'p>, pattern: NodeRef<'p>, elements: List) -> Ty<'p> {
        let (mut types, mut slots) = (TyVec::from_slice(&self.arguments(ty)), tuple.slots.to_vec());
        for element in pattern.list(elements).skip(slots.len()) {
            if !matches!(element.kind(), Node::BindingElement { rest: true, .. }) {
                types.push(self.type_of_default(element).map_or(self.known.any, |default| self.widen_literal(default)));
                slots.push(ElementKind::Optional);
            }
        }
        if slots.len() == tuple.slots.len() { ty } else { self.tuple_type(&types, &slots, tuple.readonly) }
    }

    /// The type of a member's key.
    pub(in crate::checker) fn key_of(&self, member: NodeRef<'p>, name: Name) -> Ty<'p> {
        match name {
            Name::Plain(text) => self.string_literal(text),
            Name::Numeric(text) => self.number_literal(text),
            Name::Computed(expression) => self.regular_literals(self.cached_type(member.to(expression))),
            Name::None => self.known.never,
        }
    }

    pub(in crate::checker) fn object_rest(&self, source: Ty<'p>, taken: Ty<'p>, element: NodeRef<'p>) -> Ty<'p> {
        let source = self.filter_union(source, |member| !member.is(Flags::NULLABLE));
        if source.is(Flags::NEVER) {
            return self.known.empty_object;
        }
        if source.is(Flags::UNION) {
            return self.map_union(source, |member| self.object_rest(member, taken, element));
        }
        let is_taken = |property: Prop<'p>| taken.union_members().any(|key| key.property_name() == Some(property.name));
        let (kept, left): (Vec<Prop<'p>>, Vec<Prop<'p>>) =
            self.properties(source).iter().partition(|&&property| !is_taken(property) && property.is_spreadable());
        if self.is_generic_object(source) || self.is_generic_index(taken) {
            let behind = left
                .iter()
                .filter(|property| !property.is(PropFlags::HIDDEN))
                .map(|&property| self.key_of_property(property));
            let omitted = self.union_of(behind.chain([taken]));
            return if omitted.is(Flags::NEVER) {
                source
            } else {
                self.global_instance(Global::Omit, &[source, omitted])
            };
        }
        let copies = self.store.collect(kept.into_iter().map(|property| self.spread_copy(property, false)));
        self.built_object(Some(element), copies, Shape { indexes: self.indexes_of(source).all(), ..Shape::default() })
            .mark(Traits::REST_OBJECT)
    }

    /// What a pattern asks of a value. As a contextual type, its holes are `any`s that nothing is inferred from.
    pub(in crate::checker) fn type_of_pattern(&self, pattern: NodeRef<'p>, as_context: bool) -> Ty<'p> {
        let implied = |element: NodeRef<'p>| match (self.type_of_default(element), element.pattern()) {
            (Some(default), _) => self.or_undefined(self.widen_literal(default)),
            (None, Some(inner)) => self.type_of_pattern(inner, as_context),
            (None, None) if as_context => self.known.pattern_any,
            (None, None) => self.known.any,
        };
        let is_rest = |element: NodeRef<'p>| matches!(element.kind(), Node::BindingElement { rest: true, .. });
        match pattern.kind() {
            Node::ObjectPattern { elements } => {
                let mut properties: Vec<Prop<'p>> = Vec::new();
                for element in pattern.list(elements) {
                    let Node::BindingElement { key, init, rest: false, .. } = element.kind() else { continue };
                    let Some(name) = self
                        .key_of(element, key.get())
                        .property_name()
                        .filter(|&name| properties.iter().all(|other| other.name != name))
                    else {
                        continue;
                    };
                    let flags = if init.is_some() { PropFlags::OPTIONAL } else { PropFlags::empty() };
                    properties.push(self.store.given_property(name, flags, Some(element), implied(element)));
                }
                let open = pattern.list(elements).any(is_rest).then_some(IndexInfo {
                    key: self.known.string,
                    value: self.known.any,
                    readonly: false,
                });
                let ty = self.built_object(
                    Some(pattern),
                    &properties,
                    Shape { indexes: self.store.slice(open.as_slice()), ..Shape::default() },
                );
                ty.mark(
                    Traits::OBJECT_LITERAL
                        | Traits::HAS_LITERAL_OBJECT
                        | if as_context { Traits::PATTERN } else { Traits::empty() },
                )
            }
            Node::ArrayPattern { elements } if pattern.list(elements).next().is_some_and(|first| !is_rest(first)) => {
                let is_required = |element: NodeRef<'p>| {
                    matches!(element.kind(), Node::BindingElement { init: None, rest: false, .. })
                };
                let required = pattern.list(elements).rposition(is_required).map_or(0, |last| last + 1);
                let slot = |(at, element)| {
                    if is_rest(element) {
                        ElementKind::Rest
                    } else if at < required {
                        ElementKind::Required
                    } else {
                        ElementKind::Optional
                    }
                };
                let slots: Vec<ElementKind> = pattern.list(elements).enumerate().map(slot).collect();
                self.tuple_type(&pattern.list(elements).map(implied).collect::<TyVec<'p>>(), &slots, false)
            }
            _ => self.global_instance(Global::Iterable, &[self.known.any]),
        }
    }

    /// A default's type with no context, since its context is what is being worked out.
    fn type_of_default(&self, element: NodeRef<'p>) -> Option<Ty<'p>> {
        let default = element.initializer()?;
        // It may name an earlier element of the same pattern, whose type waits on this one.
        let names_sibling = |node: NodeRef<'p>| {
            self.symbol_of_identifier(node)
                .and_then(Sym::variable)
                .is_some_and(|variable| variable.root_declaration() == element.root_declaration())
        };
        Some(if default.subtree().any(names_sibling) {
            self.known.any
        } else {
            self.check_in_context(default, self.known.unknown, None, CheckMode::NORMAL)
        })
    }

    /// `({ size = 1 } = {}) => …` takes an optional `size`, though its default has none.
    pub(super) fn pad_for_pattern(&self, ty: Ty<'p>, pattern: NodeRef<'p>) -> Ty<'p> {
        if let (Some(tuple), Node::ArrayPattern { elements }) =
            (ty.tuple().filter(|tuple| !tuple.is_variable()), pattern.kind())
        {
            return self.pad_tuple(ty, tuple, pattern, elements);
        }
        if !ty.has(Traits::OBJECT_LITERAL) || !matches!(pattern.kind(), Node::ObjectPattern { .. }) {
            return ty;
        }
        let implied = self.properties(self.type_of_pattern(pattern, false)).iter();
        let absent =
            implied.filter(|property| property.is_optional() && self.own_property(ty, property.name).is_none());
        let properties = self.store.collect(self.properties(ty).iter().chain(absent).copied());
        self.built_object(Some(pattern), properties, *self.shape(ty))
            .mark(ty.traits.get() & (Traits::OBJECT_LITERAL | Traits::PROPAGATED))
    }
}
