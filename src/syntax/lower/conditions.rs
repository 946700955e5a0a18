//! Expressions that branch: tests, logical operators and optional chains.

use oxc_ast::ast::{self, ChainElement, Expression};

use super::Lowerer;
use super::graph::Label;
use crate::syntax::{
    AssignmentOperator, BinaryOperator, Chain, Flow, LogicalOperator, Node, NodeId, Outcome, UnaryOperator,
};

/// Where each outcome of a test leads.
#[derive(Clone, Copy)]
pub(super) struct Branches {
    yes: Label,
    no: Label,
    outcomes: [Outcome; 2],
}

impl Branches {
    pub fn truthy(yes: Label, no: Label) -> Branches {
        Branches { yes, no, outcomes: [Outcome::Truthy, Outcome::Falsy] }
    }

    fn present(yes: Label, no: Label) -> Branches {
        Branches { yes, no, outcomes: [Outcome::Present, Outcome::Absent] }
    }

    /// The branches of an operator's left operand, where `right` is the way to its right one.
    fn of_left(self, operator: LogicalOperator, right: Label) -> Branches {
        match operator {
            LogicalOperator::And => Branches::truthy(right, self.no),
            LogicalOperator::Or => Branches::truthy(self.yes, right),
            LogicalOperator::Coalesce => Branches::present(self.yes, right),
        }
    }
}

impl<'t> Lowerer<'t> {
    /// Lowers a test, and continues where it holds. Where it does not, the flow goes to `otherwise`.
    pub(super) fn guard(&mut self, test: &Expression<'t>, otherwise: Label) -> NodeId {
        let holds = self.label();
        let node = self.condition(test, Branches::truthy(holds, otherwise));
        self.resume(holds);
        node
    }

    /// Lowers a test, and leaves the current flow for its branches.
    pub(super) fn condition(&mut self, test: &Expression<'t>, branches: Branches) -> NodeId {
        let test = self.unwrapped(test);
        let node = match test {
            Expression::LogicalExpression(logical) => return self.logical(logical, branches),
            Expression::AssignmentExpression(assignment) if assignment.operator.is_logical() => {
                return self.logical_assignment(assignment, branches);
            }
            Expression::UnaryExpression(unary) if unary.operator == UnaryOperator::LogicalNot => {
                return self.node(unary.span, |this| {
                    let operand = this.condition(&unary.argument, Branches::truthy(branches.no, branches.yes));
                    Node::Unary { operator: unary.operator, operand }
                });
            }
            Expression::ChainExpression(chain) => self.chain(chain, branches.no),
            _ => self.expression(test),
        };
        self.branch(node, self.kind(node), branches);
        node
    }

    fn branch(&mut self, test: NodeId, kind: Node, branches: Branches) {
        for (label, outcome) in [branches.yes, branches.no].into_iter().zip(branches.outcomes) {
            let flow = match (kind, outcome) {
                (Node::Boolean(true), Outcome::Falsy) | (Node::Boolean(false), Outcome::Truthy) => continue,
                _ if can_narrow(kind) => self.successor(|previous| Flow::Condition { test, outcome, previous }),
                _ => self.flow,
            };
            self.link(flow, label);
        }
        self.jump(None);
    }

    pub(super) fn logical(&mut self, logical: &ast::LogicalExpression<'t>, branches: Branches) -> NodeId {
        self.node(logical.span, |this| {
            let before_right = this.label();
            let left = this.condition(&logical.left, branches.of_left(logical.operator, before_right));
            this.resume(before_right);
            let right = this.condition(&logical.right, Branches::truthy(branches.yes, branches.no));
            Node::Logical { operator: logical.operator, left, right }
        })
    }

    pub(super) fn logical_assignment(&mut self, assign: &ast::AssignmentExpression<'t>, branches: Branches) -> NodeId {
        let operator = match assign.operator {
            AssignmentOperator::LogicalAnd => LogicalOperator::And,
            AssignmentOperator::LogicalOr => LogicalOperator::Or,
            _ => LogicalOperator::Coalesce,
        };
        let node = self.node(assign.span, |this| {
            let before_right = this.label();
            let target = this.target(&assign.left);
            this.branch(target, this.kind(target), branches.of_left(operator, before_right));
            this.resume(before_right);
            let value = this.expression(&assign.right);
            this.assign_flow(target);
            Node::Assign { operator: assign.operator, target, value }
        });
        self.branch(node, self.kind(node), branches);
        node
    }

    pub(super) fn conditional(&mut self, conditional: &ast::ConditionalExpression<'t>) -> NodeId {
        self.node(conditional.span, |this| {
            this.branching(|this, end| {
                let fails = this.label();
                let test = this.guard(&conditional.test, fails);
                let then = this.expression(&conditional.consequent);
                this.jump(Some(end));
                this.resume(fails);
                Node::Conditional { test, then, otherwise: this.expression(&conditional.alternate) }
            })
        })
    }

    /// Lowers an optional chain, and continues where it ran to its end.
    pub(super) fn chain(&mut self, chain: &ast::ChainExpression<'t>, cut_short: Label) -> NodeId {
        let outer = self.body.on_absent.replace(cut_short);
        let node = match &chain.expression {
            ChainElement::CallExpression(call) => self.call(call),
            // In `a?.b!` the assertion is about the whole chain.
            ChainElement::TSNonNullExpression(assertion) => self.node(assertion.span, |this| Node::NonNull {
                expression: this.expression(&assertion.expression),
                chain: Chain::Outside,
            }),
            member => self.member(member.to_member_expression()),
        };
        self.body.on_absent = outer;
        node
    }

    /// Lowers what stands before `.`, `?.`, `[`, `(` or `!`, and says what that makes of the node around it.
    pub(super) fn chain_object(&mut self, object: &Expression<'t>, optional: bool) -> (NodeId, Chain) {
        let node = self.expression(object);
        if optional {
            if let Some(absent) = self.body.on_absent {
                let present = self.label();
                self.branch(node, self.kind(node), Branches::present(present, absent));
                self.resume(present);
            }
            return (node, Chain::Root);
        }
        let is_closed = matches!(object, Expression::ParenthesizedExpression(_) | Expression::ChainExpression(_));
        match self.kind(node) {
            Node::Member { chain, .. }
            | Node::Element { chain, .. }
            | Node::Call { chain, .. }
            | Node::NonNull { chain, .. }
                if chain != Chain::Outside && !is_closed =>
            {
                (node, Chain::Link)
            }
            _ => (node, Chain::Outside),
        }
    }
}

fn can_narrow(test: Node) -> bool {
    match test {
        Node::Binary { operator, .. } => {
            operator.is_equality() || matches!(operator, BinaryOperator::In | BinaryOperator::Instanceof)
        }
        Node::Identifier { .. }
        | Node::This { .. }
        | Node::Member { .. }
        | Node::Element { .. }
        | Node::Call { .. }
        | Node::NonNull { .. }
        | Node::Satisfies { .. }
        | Node::Assign { .. }
        | Node::Sequence { .. } => true,
        _ => false,
    }
}
