//! Calls, `new`, tagged templates, decorators and JSX elements: which signature each one invokes.

mod arguments;
mod callee;
mod decorators;
mod generic_functions;
mod overloads;
mod resolution;

pub use arguments::{Argument, MisfitKind};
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
        let signature = match self.cached_resolution(node) {
            Some(resolved) => resolved.signature,
            None => match self.callee(node) {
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
