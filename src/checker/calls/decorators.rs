//! What a decorator is called with, and what it may return.

use crate::checker::prelude::*;

pub struct Decoration<'p> {
    pub arguments: TyVec<'p>,
    /// What the decorator may return besides nothing.
    pub replacement: Option<Ty<'p>>,
}

impl<'p> Checker<'p> {
    pub(in crate::checker) fn decoration(&self, decorator: NodeRef<'p>) -> Option<Decoration<'p>> {
        let (target, is_legacy) = (decorator.parent(), self.options.experimental_decorators);
        let class = self.symbol_of_declaration(decorator.ancestors().find(|node| node.is_class())?)?;
        let constructor = self.type_of_symbol(class);
        if target.is_class() {
            let context = (!is_legacy).then(|| self.global_instance(Global::ClassDecoratorContext, &[constructor]));
            return Some(Decoration {
                arguments: std::iter::once(constructor).chain(context).collect(),
                replacement: Some(constructor),
            });
        }
        let is_parameter = matches!(target.kind(), Node::Parameter { .. });
        let member = if is_parameter { target.parent() } else { target };
        let is_constructor = member.function_kind() == Some(FunctionKind::Constructor);
        let owner =
            if is_constructor || member.has(Modifiers::STATIC) { constructor } else { self.declared_type(class) };
        let key = if is_constructor { self.known.undefined } else { self.key_of(member, member.name()) };
        if is_parameter {
            return Some(Decoration { arguments: smallvec![owner, key, self.known.number], replacement: None });
        }
        let value = || {
            self.member_name(member).and_then(|name| self.type_of_property_named(owner, name)).unwrap_or(self.known.any)
        };
        if !is_legacy {
            return Some(self.standard_decoration(member, owner, value()));
        }
        let has_descriptor = member.function().is_some() || is_auto_accessor(member);
        let descriptor = has_descriptor.then(|| self.global_instance(Global::TypedPropertyDescriptor, &[value()]));
        Some(Decoration { arguments: [owner, key].into_iter().chain(descriptor).collect(), replacement: descriptor })
    }

    /// How many of its `offered` arguments a decorator with this many `parameters` is called with. A standard one may
    /// leave out its context, and a legacy one on a method its descriptor.
    pub(super) fn decorator_argument_count(&self, decorator: NodeRef<'p>, offered: usize, parameters: usize) -> usize {
        let needed = match self.options.experimental_decorators {
            true if decorator.parent().function().is_some() => 2,
            true => offered,
            false => 1,
        };
        parameters.max(needed).min(offered)
    }

    fn standard_decoration(&self, member: NodeRef<'p>, owner: Ty<'p>, value: Ty<'p>) -> Decoration<'p> {
        let of = |global| self.global_instance(global, &[owner, value]);
        let (argument, context, replacement) = match member.function_kind() {
            None if is_auto_accessor(member) => (
                of(Global::ClassAccessorDecoratorTarget),
                Global::ClassAccessorDecoratorContext,
                of(Global::ClassAccessorDecoratorResult),
            ),
            None => {
                let initializer = self.function_type(&[value], value);
                initializer.this.set(Noted::given(self.store.given_property(
                    Atom::THIS,
                    PropFlags::empty(),
                    None,
                    owner,
                )));
                (self.known.undefined, Global::ClassFieldDecoratorContext, self.type_of_signature(initializer))
            }
            Some(FunctionKind::Method) => (value, Global::ClassMethodDecoratorContext, value),
            Some(kind) => {
                let (accessor, context) = match kind {
                    FunctionKind::Getter => (self.function_type(&[], value), Global::ClassGetterDecoratorContext),
                    _ => (self.function_type(&[value], self.known.void), Global::ClassSetterDecoratorContext),
                };
                (self.type_of_signature(accessor), context, self.type_of_signature(accessor))
            }
        };
        let context = self.intersection(&[of(context), self.facts_of_decorated(member)]);
        Decoration { arguments: smallvec![argument, context], replacement: Some(replacement) }
    }

    /// `{ name: "size", private: false, static: false }`, which the context of a member's decorator has exactly.
    fn facts_of_decorated(&self, member: NodeRef<'p>) -> Ty<'p> {
        let is_private = member.name().atom().is_some_and(|name| name.as_str().starts_with('#'));
        let facts = [
            ("name", self.key_of(member, member.name())),
            ("private", self.boolean_literal(is_private)),
            ("static", self.boolean_literal(member.has(Modifiers::STATIC))),
        ];
        let properties =
            facts.map(|(name, ty)| self.store.given_property(Atom::new(name), PropFlags::empty(), None, ty));
        self.built_object(None, &properties, Shape::default())
    }

    fn function_type(&self, parameters: &[Ty<'p>], returns: Ty<'p>) -> Sig<'p> {
        let parameters = self
            .store
            .collect(parameters.iter().map(|&ty| self.store.given_property(Atom::VALUE, PropFlags::empty(), None, ty)));
        self.plain_signature(parameters, SigFlags::empty(), returns)
    }

    /// The contextual type of a decorator's expression, from which `@logged()` infers its type arguments.
    pub(in crate::checker) fn expected_decorator(&self, decorator: NodeRef<'p>) -> Option<Ty<'p>> {
        let decoration = self.decoration(decorator)?;
        let returns = self.union_of(decoration.replacement.into_iter().chain([self.known.void]));
        Some(self.type_of_signature(self.function_type(&decoration.arguments, returns)))
    }
}

fn is_auto_accessor(member: NodeRef<'_>) -> bool {
    matches!(member.kind(), Node::Property { is_accessor: true, .. })
}
