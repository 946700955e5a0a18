//! The callbacks of a call that succeeds, and what it calls them with.
//!
//! With the flag on, a narrow callback can steer inference or rule out an overload, and the error then lands elsewhere.
//! The signature that the call has today still shows which parameter is too narrow.

use super::{Leaf, Party};
use crate::checker::prelude::*;

/// How deep in an object literal a callback is looked for.
const MAX_DEPTH: usize = 3;

impl<'p> Checker<'p> {
    /// Each parameter of a callback of `call` that takes less than it is given.
    pub fn narrow_callback_parameters(&self, call: NodeRef<'p>) -> Vec<Leaf<'p>> {
        let mut leaves = Vec::new();
        match call.kind() {
            Node::Call { callee, arguments, .. } | Node::New { callee, arguments, .. } => {
                let parameters = self.parameters_of(self.attempted_signature(call, None));
                let arguments = call.list(arguments).take_while(|node| !matches!(node.kind(), Node::Spread { .. }));
                let pairs = arguments.enumerate().filter_map(|(at, node)| Some((node, parameters.type_at(at)?)));
                // In `notify.call(cell)`, the callback is the receiver.
                let receiver = match call.to(callee).kind() {
                    Node::Member { object, .. } => parameters.this_type().map(|this| (call.to(object), this)),
                    _ => None,
                };
                for (value, wanted) in receiver.into_iter().chain(pairs) {
                    self.add_narrow_parameters(value, wanted, MAX_DEPTH, &mut leaves);
                }
            }
            Node::JsxElement { tag: Some(_), attributes, .. } => {
                let props = self.jsx(call).props(self.attempted_signature(call, None));
                self.add_narrow_parameters(call.to(attributes), props, MAX_DEPTH, &mut leaves);
            }
            _ => {}
        }
        leaves
    }

    fn add_narrow_parameters(&self, value: NodeRef<'p>, wanted: Ty<'p>, depth: usize, leaves: &mut Vec<Leaf<'p>>) {
        if let Node::Object { members } | Node::JsxAttributes { members, .. } = value.kind() {
            for member in value.list(members).filter(|_| depth > 0) {
                let of_name = |name| wanted.union_members().find_map(|part| self.type_of_member(part, name));
                if let Some(wanted) = member.name().atom().and_then(of_name) {
                    self.add_narrow_parameters(super::roots::value_of(member), wanted, depth - 1, leaves);
                }
            }
            return;
        }
        let only = |ty: Ty<'p>| {
            let mut all = ty.union_members().flat_map(|member| self.signatures(member, SignatureKind::Call));
            all.next().copied().filter(|signature| all.next().is_none() && !signature.is_generic())
        };
        let Some(target) = only(wanted) else { return };
        let source = match value.function() {
            Some(_) => Some(self.signature_of(value)),
            None if matches!(value.kind(), Node::JsxAttribute { .. }) => None,
            None => only(self.type_of_expression(value)),
        };
        let Some(source) = source else { return };
        let at = |signature, position| {
            let parameters = self.parameters_of(signature);
            Some(Party { parameter: parameters.at(position), ty: parameters.type_at(position)? })
        };
        let this = |signature: Sig<'p>| {
            Some(Party { parameter: signature.this.get(), ty: self.parameters_of(signature).this_type()? })
        };
        let pairs = (0..source.fixed_count()).filter_map(|position| at(source, position).zip(at(target, position)));
        for (narrow, wide) in this(source).zip(this(target)).into_iter().chain(pairs) {
            if !self.is_assignable(wide.ty, narrow.ty) && self.is_assignable(narrow.ty, wide.ty) {
                leaves.push(Leaf { path: Vec::new(), narrow, wide });
            }
        }
    }
}
