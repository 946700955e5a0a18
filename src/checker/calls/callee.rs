//! The signatures that a call can choose from.

use super::Call;
use crate::checker::prelude::*;

/// What can be invoked at a call: some signatures, or a type that has none.
#[derive(Clone, Copy)]
pub enum Callee<'p> {
    Signatures(&'p [Sig<'p>]),
    Untyped(Ty<'p>),
    NotCallable,
}

impl<'p> Call<'_, 'p> {
    pub fn callee(self) -> Callee<'p> {
        let Call { checker, node } = self;
        let (ty, kind) = match node.kind() {
            Node::Call { callee, .. } if matches!(node.to(callee).kind(), Node::Super { .. }) => {
                let class = node.this_container().parent();
                return match checker.class(class).base_constructor() {
                    Some(base) if !base.is(Flags::ANY) => {
                        Callee::Signatures(checker.store.slice(&checker.class(class).base_constructors()))
                    }
                    base => Callee::Untyped(base.unwrap_or(checker.known.any)),
                };
            }
            Node::Call { callee, chain, .. } => (checker.chain_receiver(node.to(callee), chain).0, SignatureKind::Call),
            Node::New { callee, .. } => {
                (checker.chain_receiver(node.to(callee), crate::syntax::Chain::Outside).0, SignatureKind::Construct)
            }
            Node::Tagged { tag: callee, .. } | Node::Decorator { expression: callee } => {
                (checker.type_of_expression(node.to(callee)), SignatureKind::Call)
            }
            _ => return checker.jsx(node).callee(),
        };
        let apparent = checker.reduced_apparent(ty);
        if apparent.is(Flags::ANY) || ty == checker.known.silent_never {
            return Callee::Untyped(if apparent.has(Traits::UNDECIDED) || ty == checker.known.silent_never {
                apparent
            } else {
                checker.known.any
            });
        }
        match checker.signatures(apparent, kind) {
            // Without `strictNullChecks`, `null` fits `Function`.
            [] if !checker.options.strict_null_checks && ty.is(Flags::NULLABLE) => Callee::Untyped(checker.known.any),
            [] => match self.signatures_of_array_union(apparent) {
                [] if checker.shape(apparent).is_invocable() || checker.is_function_object(apparent) => {
                    Callee::Untyped(checker.known.any)
                }
                [] => Callee::NotCallable,
                signatures => Callee::Signatures(signatures),
            },
            signatures => Callee::Signatures(signatures),
        }
    }

    pub fn is_of_abstract_class(self) -> bool {
        matches!(self.node.kind(), Node::New { .. })
            && self.checker.type_of_expression(self.node.first_child()).union_members().any(|class| {
                self.checker.signatures(class, SignatureKind::Construct).iter().any(|it| it.is(SigFlags::ABSTRACT))
            })
    }

    /// Where the methods of `A[] | B[]` do not combine, those of `(A | B)[]` are used.
    fn signatures_of_array_union(self, callee: Ty<'p>) -> &'p [Sig<'p>] {
        let Call { checker, node } = self;
        let (Node::Call { callee: method, .. }, true) =
            (node.kind(), checker.options.has(Feature::MethodsOfArrayUnions))
        else {
            return &[];
        };
        let Node::Member { object, name, chain, .. } = node.to(method).kind() else { return &[] };
        let lists = checker.apparent(checker.chain_receiver(node.to(object), chain).0);
        if !callee.is(Flags::UNION) || !lists.union_members().all(|list| checker.is_array_or_tuple(list)) {
            return &[];
        }
        let element = checker.indexes_of(lists).value(checker.known.number).unwrap_or(checker.known.never);
        let array =
            checker.array_type(element, !lists.union_members().all(|list| checker.is_mutable_array_or_tuple(list)));
        checker
            .type_of_property_named(array, name)
            .map_or(&[], |method| checker.signatures(method, SignatureKind::Call))
    }
}
