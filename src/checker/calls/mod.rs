//! Calls, `new`, tagged templates, decorators and JSX elements: which signature each one invokes.
//!
//! - Answers: `call(node)`, for its signature, its type and what it expects of each argument.
//! - Asks: expressions, for the callee and the arguments; inference; the relation.
//!
//! `resolution` caches the result, and a `Selection` holds the state of one choice among overloads.

mod arguments;
mod callee;
mod decorators;
mod generic_functions;
mod overloads;
mod resolution;

pub use arguments::{Argument, ArgumentKind};
pub use callee::Callee;
pub use overloads::type_arguments_of;
pub use resolution::Failure;

use self::resolution::Status;
use super::prelude::*;

#[derive(Default)]
pub struct CallState<'p> {
    statuses: Memo<u64, Status<'p>>,
    pub untyped: Memo<Ty<'p>, Sig<'p>>,
    pub reversed: Memo<(Ty<'p>, Ty<'p>, Ty<'p>), Option<Ty<'p>>>,

    pub jsx: super::jsx::JsxState<'p>,
}

/// One call, `new`, tagged template, decorator or JSX element.
#[derive(Clone, Copy)]
pub struct Call<'c, 'p> {
    checker: &'c Checker<'p>,
    node: NodeRef<'p>,
}

impl<'p> Call<'_, 'p> {
    fn result_type(self, check_mode: CheckMode) -> Ty<'p> {
        let Call { checker, node } = self;
        let signature = match checker.call(node).cached_resolution() {
            Some(resolved) => resolved.signature,
            None => match checker.call(node).callee() {
                Callee::Untyped(any) => return any,
                // With one signature and nothing to infer, the arguments make no difference.
                Callee::Signatures(&[only]) if !only.is_generic() => only,
                Callee::Signatures(signatures)
                    if check_mode.contains(CheckMode::SKIP_GENERIC_FUNCTIONS)
                        && checker.call(node).makes_generic_function(signatures) =>
                {
                    checker.put_off_generic_function(node, check_mode);
                    return checker.known.silent_never;
                }
                _ => checker.call(node).signature(),
            },
        };
        if signature.is(SigFlags::ABSTRACT) && matches!(node.kind(), Node::New { .. }) && node.is_silenced() {
            return checker.known.any;
        }
        let (ty, owner) = (checker.return_type(signature), node.parent());
        let is_constant = owner.is_const_variable() || owner.has(Modifiers::STATIC) && owner.has(Modifiers::READONLY);
        if ty.is(Flags::SYMBOL) && is_constant && owner.initializer() == Some(node) && makes_symbol(node) {
            checker.unique_symbol(owner)
        } else {
            ty
        }
    }

    /// The type of the parameter that the argument at `position` goes to.
    pub fn expected_argument(self, position: usize) -> Option<Ty<'p>> {
        let Call { checker, node: call } = self;
        if self.is_resolving() {
            checker.cycles.mark_tentative();
            return Some(checker.known.any);
        }
        let signature = self.signature();
        if matches!(call.kind(), Node::JsxElement { .. }) {
            return Some(checker.jsx(call).props(signature));
        }
        Some(checker.parameters_of(signature).type_at(position).unwrap_or(checker.known.any))
    }
}

impl<'p> Checker<'p> {
    #[inline]
    pub fn call(&self, node: NodeRef<'p>) -> Call<'_, 'p> {
        Call { checker: self, node }
    }

    pub(super) fn check_call(&self, node: NodeRef<'p>, check_mode: CheckMode) -> Ty<'p> {
        match node.kind() {
            Node::Call { callee, .. } if matches!(node.to(callee).kind(), Node::Super { .. }) => self.known.void,
            Node::Call { callee, chain, .. } => {
                self.along_chain(node, node.to(callee), chain, |_| self.call(node).result_type(check_mode))
            }
            _ => self.call(node).result_type(check_mode),
        }
    }
}

/// `Symbol()` or `Symbol.for()`
fn makes_symbol(call: NodeRef<'_>) -> bool {
    let callee = call.first_child();
    match callee.kind() {
        Node::Member { object, name, .. } => name.as_str() == "for" && callee.to(object).is_identifier(Atom::SYMBOL),
        _ => callee.is_identifier(Atom::SYMBOL),
    }
}
