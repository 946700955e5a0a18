//! Calls, `new`, tagged templates, decorators and JSX elements: which signature each one invokes.

mod arguments;
mod decorators;
mod generic_functions;
mod overloads;

pub use arguments::{Argument, MisfitKind};
pub use overloads::type_arguments_of;

use super::prelude::*;

/// How a call went.
#[derive(Clone, Copy)]
pub struct Resolved<'p> {
    /// The signature that fits, or else the best guess, which still gives the call a type.
    pub signature: Sig<'p>,
    pub failure: Option<Failure<'p>>,
    /// What the check of the arguments rests on. The signature may rest on less.
    pub notes: Notes,
}

#[derive(Clone, Copy)]
pub enum Failure<'p> {
    /// The overloads that had the right arity, and that the arguments did not fit.
    Arguments(&'p [Sig<'p>]),
    TypeArguments(Sig<'p>),
    /// The overloads, none of which takes this many arguments or type arguments.
    Arity(&'p [Sig<'p>]),
    NotCallable,
}

#[derive(Default)]
pub struct CallState<'p> {
    /// `None` while the call is being resolved.
    resolved: Memo<u64, Option<Resolved<'p>>>,
    pub untyped: Memo<Ty<'p>, Sig<'p>>,
    pub reversed: Memo<(Ty<'p>, Ty<'p>, Ty<'p>), Option<Ty<'p>>>,

    pub jsx: super::jsx::JsxState<'p>,
}

/// What can be invoked at a call: some signatures, or a type that has none.
#[derive(Clone, Copy)]
pub enum Callee<'p> {
    Signatures(&'p [Sig<'p>]),
    Untyped(Ty<'p>),
    NotCallable,
}

impl<'p> Checker<'p> {
    pub(super) fn check_call(&self, node: NodeRef<'p>, purpose: Purpose) -> Ty<'p> {
        match node.kind() {
            Node::Call { callee, .. } if matches!(node.to(callee).kind(), Node::Super { .. }) => self.known.void,
            Node::Call { callee, chain, .. } => {
                self.along_chain(node, node.to(callee), chain, |_| self.result_of_call(node, purpose))
            }
            _ => self.result_of_call(node, purpose),
        }
    }

    fn result_of_call(&self, node: NodeRef<'p>, purpose: Purpose) -> Ty<'p> {
        let signature = match self.calls.resolved.get(&node.key()) {
            Some(Some(_)) => self.resolved_signature(node),
            _ => match self.callee(node) {
                Callee::Untyped(any) => return any,
                // With one signature and nothing to infer, the arguments make no difference.
                Callee::Signatures(&[only]) if !only.is_generic() => only,
                Callee::Signatures(signatures)
                    if purpose.contains(Purpose::SKIP_GENERIC_FUNCTIONS)
                        && self.makes_generic_function(node, signatures) =>
                {
                    self.put_off_generic_function(node, purpose);
                    return self.known.silent_never;
                }
                _ => self.resolved_signature(node),
            },
        };
        let (ty, owner) = (self.return_type(signature), node.parent());
        let is_constant = owner.is_const_variable() || owner.has(Modifiers::STATIC) && owner.has(Modifiers::READONLY);
        if ty.is(Flags::SYMBOL) && is_constant && owner.initializer() == Some(node) && node.text().starts_with("Symbol")
        {
            self.unique_symbol(owner)
        } else {
            ty
        }
    }

    pub fn resolved_signature(&self, node: NodeRef<'p>) -> Sig<'p> {
        self.resolve_call(node).signature
    }

    pub fn is_resolving(&self, node: NodeRef<'p>) -> bool {
        matches!(node.kind(), Node::Call { .. } | Node::New { .. } | Node::Tagged { .. } | Node::JsxElement { .. })
            && matches!(self.calls.resolved.get(&node.key()), Some(None))
    }

    /// The signature that a call invokes, and why none fits if that is so.
    ///
    /// Typing an argument can lead back to the same call. The nested result is then kept, because it had more context.
    pub fn resolve_call(&self, node: NodeRef<'p>) -> Resolved<'p> {
        let (cache, key) = (&self.calls.resolved, node.key());
        let cached = || cache.get(&key).flatten();
        if let Some(resolved) = cached() {
            return resolved;
        }
        // The callee is typed first, so that a cycle through it is seen as one.
        let callee = Noted::record(|| self.callee(node));
        if let Some(resolved) = cached() {
            return resolved;
        }
        let is_nested = cache.contains(&key);
        cache.set(key, Noted::given(None));
        let describe = |resolved: &Noted<Resolved<'p>>| {
            let Resolved { signature, failure, .. } = resolved.read();
            let outcome = if failure.is_some() { "fails, and goes on as" } else { "resolves to" };
            self.is_traced(node).then(|| format!("call {outcome} {}", self.display(self.type_of_signature(signature))))
        };
        let resolve = || self.traced(|| self.resolve_with(node, callee), describe);
        let resolved = if is_nested { resolve() } else { self.afresh(resolve) };
        if !self.is_in_flow_loop() {
            return cached().or_else(|| cache.set(key, resolved.map(Some))).unwrap_or(resolved.read());
        }
        // Inside an unfinished loop the arguments' types may still grow, so nothing is kept.
        let resolved = cached().unwrap_or(resolved.read());
        if is_nested {
            cache.set(key, Noted::given(None));
        } else {
            cache.remove(&key);
        }
        resolved
    }

    fn resolve_with(&self, node: NodeRef<'p>, callee: Noted<Callee<'p>>) -> Noted<Resolved<'p>> {
        let ((signature, failure), notes) = self.aside(|| match callee.read() {
            Callee::Signatures(signatures) => self.choose_overload(node, signatures),
            Callee::Untyped(any) => (self.untyped_signature(any), None),
            Callee::NotCallable => (self.untyped_signature(self.after_error(node)), Some(Failure::NotCallable)),
        });
        let notes = notes - Notes::VARIANCE - Notes::PROVISIONAL;
        Noted::record(|| {
            self.note(match callee.read() {
                Callee::Signatures([only]) if !only.is_generic() => Notes::empty(),
                // What is inferred from an unresolved type is that type, where whoever reads it will meet it.
                Callee::Signatures([_]) => notes - Notes::UNRESOLVED,
                _ => notes,
            });
            Resolved { signature, failure, notes }
        })
    }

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

    /// The type of the parameter that the argument at `position` goes to.
    pub fn expected_argument(&self, call: NodeRef<'p>, position: usize) -> Option<Ty<'p>> {
        if self.is_resolving(call) {
            self.mark_tentative();
            return Some(self.known.any);
        }
        let signature = self.resolved_signature(call);
        if matches!(call.kind(), Node::JsxElement { .. }) {
            return Some(self.jsx_props(call, signature));
        }
        Some(self.type_at(signature, position).unwrap_or(self.known.any))
    }
}
