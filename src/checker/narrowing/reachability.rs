//! Calls that guard, assert or never return, and the code that they make unreachable.

use super::FlowAt;
use crate::checker::prelude::*;
use crate::program::SourceFile;
use crate::syntax::{Body, Flow, FlowId, Keyword, LogicalOperator};

impl<'p> FlowAt<'_, 'p> {
    /// Whether control can fall off the end of a function's body.
    pub fn has_implicit_return(self) -> bool {
        let FlowAt { checker, node: function } = self;
        function.function().is_some_and(|data| {
            data.body == Body::Block && !checker.is_dead(function.file, data.end_flow, FlowId::UNREACHABLE)
        })
    }

    pub fn never_returns(self) -> bool {
        let FlowAt { checker, node: call } = self;
        self.statement_signature().is_some_and(|signature| match checker.predicate(signature) {
            Some(predicate) => {
                predicate.asserts
                    && predicate.ty.is_none()
                    && call.predicate_subject(predicate).is_some_and(is_plainly_false)
            }
            None => checker.return_type(signature).is(Flags::NEVER),
        })
    }

    /// The signature of a call in a test, if it may have a type predicate.
    pub(super) fn guard_signature(self) -> Option<Sig<'p>> {
        let checker = self.checker;
        let callee = |callee| Some(checker.non_nullable(checker.type_of_expression(callee)));
        self.signature_with_effect(callee, |signature| checker.predicate(signature).is_some())
    }

    /// The signature of a call statement, if it may assert or never return. Both have to be written out, on a callee
    /// whose own type is written out, so that no inference is set off.
    pub(super) fn statement_signature(self) -> Option<Sig<'p>> {
        let checker = self.checker;
        let has_effect = |signature: Sig<'p>| {
            let written =
                signature.declaration.and_then(|declaration| declaration.opt(declaration.function()?.return_type));
            written.is_some_and(|written| match written.kind() {
                Node::TypePredicate { asserts, .. } => asserts,
                Node::Keyword(keyword) => keyword == Keyword::Never,
                Node::TypeReference { name, .. } => {
                    checker.resolve_entity(written.to(name), SymbolFlags::TYPE).is(SymbolFlags::TYPE_ALIAS)
                        && checker.type_of_node(written).is(Flags::NEVER)
                }
                Node::ConditionalType { .. }
                | Node::IndexedAccessType { .. }
                | Node::IntersectionType { .. }
                | Node::UnionType { .. }
                | Node::Keyof { .. }
                | Node::TypeQuery { .. }
                | Node::ImportType { .. } => checker.type_of_node(written).is(Flags::NEVER),
                _ => false,
            })
        };
        self.signature_with_effect(|callee| checker.written_type(callee), has_effect)
    }

    fn signature_with_effect(
        self,
        type_of_callee: impl FnOnce(NodeRef<'p>) -> Option<Ty<'p>>,
        has_effect: impl Fn(Sig<'p>) -> bool,
    ) -> Option<Sig<'p>> {
        let FlowAt { checker, node: call } = self;
        let find = || {
            let Node::Call { callee, .. } = call.kind() else { return None };
            match checker.signatures(checker.reduced_apparent(type_of_callee(call.to(callee))?), SignatureKind::Call) {
                signatures if !signatures.iter().any(|&signature| has_effect(signature)) => None,
                &[only] if !only.is_generic() => Some(only),
                _ => Some(checker.call(call).signature()).filter(|&signature| has_effect(signature)),
            }
        };
        checker.flow.effects.get(&call).unwrap_or_else(|| {
            checker.cycles.store_if_final(find, |signature| checker.flow.effects.settle(call, signature))
        })
    }
}

impl<'p> Checker<'p> {
    /// Whether every way from `origin`, which dominates it, to `id` is cut off.
    pub(super) fn is_dead(&self, file: &'p SourceFile, mut id: FlowId, origin: FlowId) -> bool {
        let syntax = &file.syntax;
        let all_dead = |edges, fork| syntax.edges(edges).iter().all(|&edge| self.is_dead(file, edge, fork));
        if id == FlowId::UNREACHABLE {
            return true;
        }
        while id > origin {
            let flow = syntax.flow(id);
            let is_cut = match flow {
                Flow::Call { call, .. } => self.flow_at(file.node(call)).never_returns(),
                Flow::Cases { switch, start, end, .. } => {
                    start == end && self.flow_at(file.node(switch)).is_exhaustive()
                }
                Flow::Join { edges, fork } => self.flow.dead_joins.get_or((file.id, id), || all_dead(edges, fork)),
                Flow::AfterFinally { join, edges, .. } => all_dead(edges, syntax.flow(join).dominator()),
                _ => false,
            };
            if is_cut {
                return true;
            }
            id = flow.dominator();
        }
        false
    }

    /// The type of `a.b.c`, if each part is a declaration or has an annotation.
    fn written_type(&self, name: NodeRef<'p>) -> Option<Ty<'p>> {
        match name.kind() {
            Node::Identifier { .. } => self.written_type_of_symbol(self.symbol_of_identifier(name)?),
            Node::This { .. } | Node::Super { .. } => {
                let container = name.this_container();
                let is_written = container.parent().is_class() || container.function()?.this_parameter.is_some();
                is_written.then(|| self.unnarrowed_this(name))
            }
            Node::Member { object, name: key, .. } => {
                let property = self.property(self.written_type(name.to(object))?, key)?;
                if let PropSource::Symbol(symbol) = property.source {
                    return self.written_type_of_symbol(symbol);
                }
                let is_written = property.is(PropFlags::METHOD) || property.declaration?.annotation().is_some();
                is_written.then(|| self.type_of_property(property))
            }
            _ => None,
        }
    }

    fn written_type_of_symbol(&self, symbol: Sym<'p>) -> Option<Ty<'p>> {
        let symbol = self.resolve_meaning(symbol, SymbolFlags::VALUE);
        let is_written = symbol.is(SymbolFlags::FUNCTION | SymbolFlags::CLASS | SymbolFlags::VALUE_MODULE)
            || symbol.variable()?.annotation().is_some();
        is_written.then(|| self.type_of_symbol(symbol))
    }
}

fn is_plainly_false(test: NodeRef<'_>) -> bool {
    match test.kind() {
        Node::Boolean(value) => !value,
        Node::Logical { operator: LogicalOperator::And, left, right } => {
            is_plainly_false(test.to(right)) || is_plainly_false(test.to(left))
        }
        Node::Logical { operator: LogicalOperator::Or, left, right } => {
            is_plainly_false(test.to(right)) && is_plainly_false(test.to(left))
        }
        _ => false,
    }
}
