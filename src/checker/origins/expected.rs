//! Where the type that is expected of an expression was written.

use super::Via;
use super::terms::{Scope, Term, Tracer};
use crate::checker::prelude::*;
use crate::syntax::Body;

impl<'p> Tracer<'_, 'p> {
    /// The term that `value` has to fit, and its type. `value` may also be a member of a literal.
    pub(super) fn expected(&self, value: Term<'p>) -> Option<(Term<'p>, Ty<'p>)> {
        let (node, parent) = (value.node, value.node.parent());
        let above = value.to(parent);
        self.guarded(|| match parent.kind() {
            Node::Variable { .. } | Node::Parameter { .. } | Node::Property { .. } => {
                parent.annotation().map(|_| (above, self.declaration(parent).ty()))
            }
            Node::Assign { target, .. } if target != node.id => {
                Some((value.to(node.to(target)), self.type_of_expression(node.to(target))))
            }
            Node::Satisfies { ty, .. } => Some((value.to(node.to(ty)), self.type_of_node(node.to(ty)))),
            Node::Assertion { ty, .. } => Some((above, self.type_of_node(node.to(ty)))),
            Node::Call { arguments, .. } | Node::New { arguments, .. } => {
                self.expected_by_call(above, node.position_in(arguments)?)
            }
            Node::JsxElement { attributes, .. } if attributes == node.id => self.expected_by_call(above, 0),
            Node::Return { .. } => self.expected_result(value.to(node.enclosing_function()?)),
            Node::Function(_) if parent.function()?.body == Body::Expression(node.id) => self.expected_result(above),
            Node::Object { .. } | Node::JsxAttributes { .. } => {
                let (owner, ty) = self.expected(above)?;
                let name = match parent.kind() {
                    _ if matches!(node.kind(), Node::Spread { .. }) => return Some((owner, ty)),
                    Node::JsxAttributes { children, .. } if node.position_in(children).is_some() => {
                        self.jsx(parent.parent()).children_name()?
                    }
                    _ => self.key_of(node, node.name()).property_name()?,
                };
                let wanted = ty.union_members().find_map(|member| self.type_of_member(member, name))?;
                Some((self.member(owner, ty, name).unwrap_or(owner), wanted))
            }
            Node::Array { elements } => {
                let ((list, ty), position) = (self.expected(above)?, node.position_in(elements));
                let wanted = self.expected_at(ty, position, None)?;
                Some((self.element(list, position, wanted).unwrap_or(list), wanted))
            }
            Node::PropertyAssignment { .. }
            | Node::JsxAttribute { .. }
            | Node::Conditional { .. }
            | Node::Logical { .. }
            | Node::Sequence { .. }
            | Node::AsConst { .. }
            | Node::NonNull { .. } => self.expected(above),
            _ => None,
        })
    }

    pub(super) fn expected_by_call(&self, call: Term<'p>, position: usize) -> Option<(Term<'p>, Ty<'p>)> {
        let signature = self.signature_at(call.node);
        let ty = match call.node.kind() {
            Node::JsxElement { .. } => self.jsx(call.node).props(signature),
            _ => self.parameters_of(signature).type_at(position)?,
        };
        let declaration = self.parameters_of(signature).at(position).and_then(|parameter| parameter.declaration)?;
        let term = self.scoped(declaration, Scope::Call(call, signature));
        Some((if declaration.has(Modifiers::REST) { self.element(term, None, ty).unwrap_or(term) } else { term }, ty))
    }

    fn expected_result(&self, function: Term<'p>) -> Option<(Term<'p>, Ty<'p>)> {
        let (declared, ty) = match self.annotated_return_type(function.node) {
            Some(ty) => (function, ty),
            None => {
                let (term, signature) = self.expected_signature(function)?;
                (self.scoped(signature.declaration?, Scope::Within(term)), self.return_type(signature))
            }
        };
        let term = *self.results(declared).first()?;
        Some(if function.node.has(Modifiers::ASYNC) { (term, self.awaited_unwrapped(ty)) } else { (term, ty) })
    }

    fn expected_signature(&self, function: Term<'p>) -> Option<(Term<'p>, Sig<'p>)> {
        let (term, ty) = self.expected(function)?;
        Some((
            term,
            ty.union_members().find_map(|member| self.signatures(member, SignatureKind::Call).first().copied())?,
        ))
    }

    /// The parameter from which one with no annotation takes its type.
    pub(super) fn contextual_parameter(&self, parameter: Term<'p>) -> Option<Term<'p>> {
        let function = Some(parameter.node.parent()).filter(|function| function.is_inline_function())?;
        let position = parameter.node.position_in(function.function()?.parameters)?;
        let (term, signature) = self.expected_signature(parameter.to(function))?;
        let given = self.parameters_of(signature).at(position)?;
        self.step(
            term,
            Via::Parameter(given.name, position),
            given.declaration,
            self.parameters_of(signature).type_at(position)?,
        )
    }
}
