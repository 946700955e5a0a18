//! What stands left of `=`: binding patterns, which declare names, and assignment targets, which do not.

use oxc_ast::ast::{
    self, AssignmentTarget, AssignmentTargetMaybeDefault, AssignmentTargetProperty, BindingPattern, Expression,
    SimpleAssignmentTarget,
};
use oxc_span::{GetSpan, Span};

use super::Lowerer;
use super::binder::Table;
use crate::syntax::{AssignmentOperator, Atom, Name, Node, NodeId};

impl<'t> Lowerer<'t> {
    /// Lowers the target of the declaration that is being built.
    pub(super) fn pattern(&mut self, pattern: &BindingPattern<'t>, table: Table) -> NodeId {
        match pattern {
            BindingPattern::BindingIdentifier(identifier) => self.binding(identifier.span, &identifier.name, table),
            BindingPattern::AssignmentPattern(defaulted) => self.pattern(&defaulted.left, table),
            BindingPattern::ObjectPattern(object) => self.node(object.span, |this| Node::ObjectPattern {
                elements: this.collect(|this| {
                    for property in &object.properties {
                        let element = this.binding_element(property.span, Some(&property.key), &property.value, table);
                        this.pending.push(element);
                    }
                    this.push_rest_element(object.rest.as_deref(), table);
                }),
            }),
            BindingPattern::ArrayPattern(array) => self.node(array.span, |this| Node::ArrayPattern {
                elements: this.collect(|this| {
                    for element in &array.elements {
                        let element = match element {
                            Some(element) => this.binding_element(element.span(), None, element, table),
                            None => this.hole(),
                        };
                        this.pending.push(element);
                    }
                    this.push_rest_element(array.rest.as_deref(), table);
                }),
            }),
        }
    }

    pub(super) fn binding(&mut self, span: Span, name: &str, table: Table) -> NodeId {
        let name = Atom::new(name);
        let symbol = self.declare_variable(table, name);
        self.leaf(span, Node::Binding { name, symbol })
    }

    /// oxc keeps no place for a hole in a pattern, so it stands at the start of the pattern.
    fn hole(&mut self) -> NodeId {
        self.leaf(Span::empty(self.places[self.parent.index()].start), Node::Hole)
    }

    fn binding_element(
        &mut self,
        span: Span,
        key: Option<&ast::PropertyKey<'t>>,
        value: &BindingPattern<'t>,
        table: Table,
    ) -> NodeId {
        self.named_node(span, value.span(), |this| {
            let key = key.map_or(Name::None, |key| this.name(key));
            let target = this.pattern(value, table);
            let init = match value {
                BindingPattern::AssignmentPattern(defaulted) => Some(this.default_value(&defaulted.right)),
                _ => None,
            };
            Node::BindingElement { key: key.into(), target, init, rest: false }
        })
    }

    fn push_rest_element(&mut self, rest: Option<&ast::BindingRestElement<'t>>, table: Table) {
        let Some(rest) = rest else { return };
        let element = self.named_node(rest.span, rest.argument.span(), |this| {
            let target = this.pattern(&rest.argument, table);
            Node::BindingElement { key: Name::None.into(), target, init: None, rest: true }
        });
        self.pending.push(element);
    }

    /// A default may not be evaluated.
    pub(super) fn default_value(&mut self, value: &Expression<'t>) -> NodeId {
        self.branching(|this, end| {
            this.link(this.flow, end);
            this.expression(value)
        })
    }

    pub(super) fn target(&mut self, target: &AssignmentTarget<'t>) -> NodeId {
        match target {
            AssignmentTarget::ArrayAssignmentTarget(array) => self.node(array.span, |this| Node::Array {
                elements: this.collect(|this| {
                    for element in &array.elements {
                        let element = match element {
                            Some(element) => this.defaulted_target(element),
                            None => this.hole(),
                        };
                        this.pending.push(element);
                    }
                    this.push_rest_target(array.rest.as_deref());
                }),
            }),
            AssignmentTarget::ObjectAssignmentTarget(object) => self.node(object.span, |this| Node::Object {
                members: this.collect(|this| {
                    for property in &object.properties {
                        let member = this.node(property.span(), |this| this.property_target(property));
                        this.pending.push(member);
                    }
                    this.push_rest_target(object.rest.as_deref());
                }),
            }),
            _ => self.simple_target(target.to_simple_assignment_target()),
        }
    }

    pub(super) fn simple_target(&mut self, target: &SimpleAssignmentTarget<'t>) -> NodeId {
        match target {
            SimpleAssignmentTarget::AssignmentTargetIdentifier(it) => self.identifier(it.span, &it.name),
            SimpleAssignmentTarget::TSAsExpression(assertion) => self.as_expression(assertion),
            SimpleAssignmentTarget::TSSatisfiesExpression(satisfies) => self.satisfies(satisfies),
            SimpleAssignmentTarget::TSNonNullExpression(assertion) => self.non_null(assertion),
            SimpleAssignmentTarget::TSTypeAssertion(assertion) => self.angle_assertion(assertion),
            _ => self.member(target.to_member_expression()),
        }
    }

    fn property_target(&mut self, property: &AssignmentTargetProperty<'t>) -> Node {
        match property {
            AssignmentTargetProperty::AssignmentTargetPropertyProperty(property) => Node::PropertyAssignment {
                name: self.name(&property.name),
                value: self.defaulted_target(&property.binding),
            },
            AssignmentTargetProperty::AssignmentTargetPropertyIdentifier(shorthand) => {
                let target = |this: &mut Self| this.identifier(shorthand.binding.span, &shorthand.binding.name);
                let value = match &shorthand.init {
                    Some(init) => self.with_default(shorthand.span, target, init),
                    None => target(self),
                };
                Node::PropertyAssignment { name: Name::Plain(Atom::new(&shorthand.binding.name)), value }
            }
        }
    }

    fn defaulted_target(&mut self, target: &AssignmentTargetMaybeDefault<'t>) -> NodeId {
        match target {
            AssignmentTargetMaybeDefault::AssignmentTargetWithDefault(defaulted) => {
                self.with_default(defaulted.span, |this| this.target(&defaulted.binding), &defaulted.init)
            }
            _ => self.target(target.to_assignment_target()),
        }
    }

    fn with_default(&mut self, span: Span, target: impl FnOnce(&mut Self) -> NodeId, init: &Expression<'t>) -> NodeId {
        self.node(span, |this| Node::Assign {
            operator: AssignmentOperator::Assign,
            target: target(this),
            value: this.default_value(init),
        })
    }

    fn push_rest_target(&mut self, rest: Option<&ast::AssignmentTargetRest<'t>>) {
        let Some(rest) = rest else { return };
        let spread = self.node(rest.span, |this| Node::Spread { operand: this.target(&rest.target) });
        self.pending.push(spread);
    }
}
