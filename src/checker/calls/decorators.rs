//! The arguments that a decorator is called with.

use crate::checker::prelude::*;

impl<'p> Checker<'p> {
    pub(super) fn decorator_arguments(&self, decorator: NodeRef<'p>) -> TyVec<'p> {
        let target = decorator.parent();
        let is_legacy = self.options.experimental_decorators;
        let Some(class) = std::iter::once(target)
            .chain(target.ancestors())
            .find(|node| node.is_class())
            .and_then(|node| self.symbol_of_declaration(node))
        else {
            return TyVec::new();
        };
        let constructor = self.type_of_symbol(class);
        if target.is_class() {
            return if is_legacy {
                smallvec![constructor]
            } else {
                smallvec![constructor, self.global_instance(Global::ClassDecoratorContext, &[constructor])]
            };
        }
        let is_parameter = matches!(target.kind(), Node::Parameter { .. });
        let member = if is_parameter { target.parent() } else { target };
        let is_constructor = member.function_kind() == Some(FunctionKind::Constructor);
        let owner =
            if is_constructor || member.has(Modifiers::STATIC) { constructor } else { self.declared_type(class) };
        let key = if is_constructor { self.known.undefined } else { self.key_of(member, member.name()) };
        if is_parameter {
            return smallvec![owner, key, self.known.number];
        }
        let value = self
            .member_name(member)
            .and_then(|name| self.type_of_property_named(owner, name))
            .unwrap_or(self.known.any);
        let (argument, context) = match member.function_kind() {
            None if is_legacy => return smallvec![owner, key],
            Some(_) if is_legacy => {
                return smallvec![owner, key, self.global_instance(Global::TypedPropertyDescriptor, &[value])];
            }
            None => (self.known.undefined, Global::ClassFieldDecoratorContext),
            Some(FunctionKind::Method) => (value, Global::ClassMethodDecoratorContext),
            Some(FunctionKind::Getter) => (self.type_of_function(member), Global::ClassGetterDecoratorContext),
            Some(_) => (self.type_of_function(member), Global::ClassSetterDecoratorContext),
        };
        smallvec![argument, self.global_instance(context, &[owner, value])]
    }
}
