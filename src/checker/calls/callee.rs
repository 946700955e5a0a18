//! The signatures that a call can choose from.

use crate::checker::prelude::*;

/// What can be invoked at a call: some signatures, or a type that has none.
#[derive(Clone, Copy)]
pub enum Callee<'p> {
    Signatures(&'p [Sig<'p>]),
    Untyped(Ty<'p>),
    NotCallable,
}

impl<'p> Checker<'p> {
    pub fn callee(&self, node: NodeRef<'p>) -> Callee<'p> {
        let (ty, invoke) = match node.kind() {
            Node::Call { callee, .. } if matches!(node.to(callee).kind(), Node::Super { .. }) => {
                let class = node.this_container().parent();
                return match self.base_constructor(class) {
                    Some(base) if !base.is(Flags::ANY) => {
                        Callee::Signatures(self.slice(&self.base_constructors(class)))
                    }
                    base => Callee::Untyped(base.unwrap_or(self.known.any)),
                };
            }
            Node::Call { callee, chain, .. } => (self.chain_receiver(node.to(callee), chain).0, Invoke::Call),
            Node::New { callee, .. } => {
                (self.chain_receiver(node.to(callee), crate::syntax::Chain::Outside).0, Invoke::Construct)
            }
            Node::Tagged { tag: callee, .. } | Node::Decorator { expression: callee } => {
                (self.type_of_expression(node.to(callee)), Invoke::Call)
            }
            _ => return self.jsx_callee(node),
        };
        let apparent = self.reduced_apparent(ty);
        if apparent.is(Flags::ANY) || ty == self.known.silent_never {
            return Callee::Untyped(if apparent.has(Traits::UNDECIDED) || ty == self.known.silent_never {
                apparent
            } else {
                self.known.any
            });
        }
        match self.signatures(apparent, invoke) {
            [] => match self.signatures_of_array_union(node, apparent) {
                [] if self.shape(apparent).is_invocable() || self.is_function_object(apparent) => {
                    Callee::Untyped(self.known.any)
                }
                [] => Callee::NotCallable,
                signatures => Callee::Signatures(signatures),
            },
            signatures => Callee::Signatures(signatures),
        }
    }

    /// Where the methods of `A[] | B[]` do not combine, those of `(A | B)[]` are used.
    fn signatures_of_array_union(&self, node: NodeRef<'p>, callee: Ty<'p>) -> &'p [Sig<'p>] {
        let Node::Call { callee: method, .. } = node.kind() else { return &[] };
        let Node::Member { object, name, chain, .. } = node.to(method).kind() else { return &[] };
        let lists = self.apparent(self.chain_receiver(node.to(object), chain).0);
        if !callee.is(Flags::UNION) || !lists.alternatives().all(|list| self.is_array_or_tuple(list)) {
            return &[];
        }
        let element = self.index_value(lists, self.known.number).unwrap_or(self.known.never);
        let array = self.array_type(element, !lists.alternatives().all(|list| self.is_mutable_array_or_tuple(list)));
        self.type_of_property_named(array, name).map_or(&[], |method| self.signatures(method, Invoke::Call))
    }
}
