//! Private and protected members, whose use depends on where it stands.

use crate::checker::prelude::*;
use crate::checker::sites::Site;

impl<'p> Site<'_, 'p> {
    /// Whether `access` may use `property` depends on the class that declares it. For a protected member it also
    /// depends on the class of the receiver, and on the `this` of the function around.
    pub(super) fn check_visibility(&mut self, access: NodeRef<'p>, receiver: Ty<'p>, property: Prop<'p>) {
        let checker = self.checker;
        let setter = || property.declaration.and_then(other_accessor);
        let has_hidden_setter = property.is(PropFlags::SETTER)
            && access.access() != Access::Read
            && setter().is_some_and(|setter| setter.has(Modifiers::PRIVATE | Modifiers::PROTECTED));
        if !property.is(PropFlags::HIDDEN) && !has_hidden_setter {
            return;
        }
        let class = property.declaration.and_then(|member| member.ancestors().find(|node| node.is_class()));
        let symbol = class.and_then(|class| checker.symbol_of_declaration(class));
        let mut decisive: TyVec<'p> =
            smallvec![symbol.map_or(checker.known.never, |class| checker.declared_type(class))];
        if !property.is(PropFlags::PRIVATE) && !receiver.is_this_type() {
            let function = access.this_container();
            let this = function.function().and_then(|data| function.opt(data.this_parameter)?.annotation());
            let involved =
                checker.apparent(receiver).union_members().chain(this.map(|this| checker.type_of_node(this)));
            decisive.extend(involved.map(|ty| self.nominal(ty)));
        }
        // A class that stood alone here would count with the types of its members, which have no say in this.
        self.leave_unjudged(checker.plain_tuple(&decisive), access);
    }

    /// Under `noUnusedLocals`, a private member has to be read. It no longer is where its receiver becomes `any`.
    pub(super) fn check_private_read(&mut self, access: NodeRef<'p>, name: Atom, receiver: impl FnOnce() -> Ty<'p>) {
        let checker = self.checker;
        let declares = |class: NodeRef<'p>| {
            let is_match = |node: NodeRef<'p>| node.has(Modifiers::PRIVATE) && node.name() == Name::Plain(name);
            class.class().is_some_and(|data| {
                class.list(data.members).any(|member| {
                    is_match(member)
                        || member.function().is_some_and(|it| {
                            it.kind == FunctionKind::Constructor && member.list(it.parameters).any(is_match)
                        })
                })
            })
        };
        if checker.options.no_unused_locals
            && !matches!(access.first_child().kind(), Node::This { .. })
            && access.ancestors().any(declares)
        {
            let property = checker.property(checker.non_nullable(receiver()), name);
            self.leave_unjudged_if(!property.is_some_and(|property| property.is(PropFlags::PRIVATE)), access);
        }
    }
}
