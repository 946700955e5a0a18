//! Expressions that run straight through.

use oxc_ast::ast::{self, Argument, ArrayExpressionElement, Expression, MemberExpression, PropertyKey};
use oxc_span::{GetSpan, Span};

use super::Lowerer;
use super::binder::{Expando, Export};
use super::conditions::Branches;
use super::functions::Invocation;
use super::modules::Usage;
use crate::syntax::jsdoc::Reach;
use crate::syntax::{
    AssignmentOperator, Atom, BinaryOperator, Chain, Flow, FunctionKind, List, Modifiers, Name, Node, NodeId,
    UnaryOperator,
};

impl<'t> Lowerer<'t> {
    /// The kinds that form long chains come first, and the rest have a frame of their own, to spare the stack.
    pub(super) fn expression(&mut self, expression: &Expression<'t>) -> NodeId {
        match expression {
            Expression::Identifier(identifier) => self.identifier(identifier.span, &identifier.name),
            Expression::StaticMemberExpression(_)
            | Expression::ComputedMemberExpression(_)
            | Expression::PrivateFieldExpression(_) => self.member(expression.to_member_expression()),
            Expression::CallExpression(call) => self.call(call),
            Expression::BinaryExpression(binary) => self.node(binary.span, |this| Node::Binary {
                operator: binary.operator,
                left: this.expression(&binary.left),
                right: this.expression(&binary.right),
            }),
            Expression::LogicalExpression(logical) => {
                self.branching(|this, end| this.logical(logical, Branches::truthy(end, end)))
            }
            Expression::ParenthesizedExpression(outer) => self.parenthesized(outer),
            Expression::ChainExpression(chain) => self.branching(|this, end| this.chain(chain, end)),
            Expression::ConditionalExpression(conditional) => self.conditional(conditional),
            Expression::AssignmentExpression(assignment) => self.assignment(assignment),
            Expression::ArrowFunctionExpression(arrow) => self.arrow(arrow, Invocation::Later),
            Expression::FunctionExpression(function) => self.function_expression(function, Invocation::Later),
            Expression::ClassExpression(class) => self.class(class, Export::No),
            Expression::ThisExpression(this) => self.this(this.span),
            Expression::TemplateLiteral(template) => self.template_or_string(template),
            Expression::JSXElement(element) => self.jsx_element(element),
            Expression::JSXFragment(fragment) => self.jsx_fragment(fragment),
            Expression::TSAsExpression(assertion) => self.as_expression(assertion),
            Expression::TSTypeAssertion(assertion) => self.angle_assertion(assertion),
            Expression::TSSatisfiesExpression(satisfies) => self.satisfies(satisfies),
            Expression::TSNonNullExpression(assertion) => self.non_null(assertion),
            _ => self.node(expression.span(), |this| this.plain_expression(expression)),
        }
    }

    #[inline(never)]
    fn plain_expression(&mut self, expression: &Expression<'t>) -> Node {
        match expression {
            Expression::BooleanLiteral(literal) => Node::Boolean(literal.value),
            Expression::NullLiteral(_) => Node::Null,
            Expression::NumericLiteral(literal) => Node::Number(Atom::of_number(literal.value)),
            Expression::BigIntLiteral(literal) => Node::BigInt(Atom::new(&literal.value)),
            Expression::StringLiteral(literal) => Node::String(Atom::new(&literal.value)),
            Expression::RegExpLiteral(_) => Node::Regex,
            Expression::ImportMeta(_) => Node::ImportMeta,
            Expression::NewTarget(_) => Node::NewTarget,
            Expression::Super(_) => Node::Super { flow: self.flow },
            Expression::ArrayExpression(array) => Node::Array { elements: self.list(&array.elements, Self::element) },
            Expression::ObjectExpression(object) => {
                Node::Object { members: self.list(&object.properties, Self::object_member) }
            }
            Expression::NewExpression(new) => Node::New {
                callee: self.expression(&new.callee),
                type_arguments: self.type_arguments(new.type_arguments.as_deref()),
                arguments: self.arguments(&new.arguments),
            },
            Expression::TaggedTemplateExpression(tagged) => Node::Tagged {
                tag: self.expression(&tagged.tag),
                type_arguments: self.type_arguments(tagged.type_arguments.as_deref()),
                template: self.template(
                    tagged.quasi.span,
                    &tagged.quasi.quasis,
                    &tagged.quasi.expressions,
                    Self::expression,
                ),
            },
            Expression::TSInstantiationExpression(instantiation) => Node::Instantiation {
                expression: self.expression(&instantiation.expression),
                type_arguments: self.type_arguments(Some(&instantiation.type_arguments)),
            },
            Expression::ImportExpression(import) => self.import_call(import),
            Expression::UnaryExpression(unary) => {
                let operand = self.expression(&unary.argument);
                if unary.operator == UnaryOperator::Delete && matches!(self.kind(operand), Node::Member { .. }) {
                    self.assign_flow(operand);
                }
                Node::Unary { operator: unary.operator, operand }
            }
            Expression::UpdateExpression(update) => {
                let operand = self.simple_target(&update.argument);
                self.assign_flow(operand);
                Node::Update { operand }
            }
            Expression::PrivateInExpression(test) => Node::Binary {
                operator: BinaryOperator::In,
                left: self.leaf(test.left.span, Node::PrivateName(private_name(&test.left))),
                right: self.expression(&test.right),
            },
            Expression::SequenceExpression(sequence) => Node::Sequence {
                expressions: self.list(&sequence.expressions, |this, expression| {
                    let node = this.expression(expression);
                    this.call_flow(node);
                    node
                }),
            },
            Expression::AwaitExpression(wait) => Node::Await { operand: self.expression(&wait.argument) },
            Expression::YieldExpression(give) => {
                self.body.yields.push(self.parent);
                Node::Yield { operand: self.optional_expression(give.argument.as_ref()), delegate: give.delegate }
            }
            _ => Node::Unsupported,
        }
    }

    pub(super) fn optional_expression(&mut self, expression: Option<&Expression<'t>>) -> Option<NodeId> {
        expression.map(|expression| self.expression(expression))
    }

    pub(super) fn identifier(&mut self, span: Span, name: &str) -> NodeId {
        let name = Atom::new(name);
        self.body.uses_arguments |= name == Atom::ARGUMENTS;
        self.leaf(span, Node::Identifier { name, scope: self.names.scope, flow: self.flow })
    }

    pub(super) fn this(&mut self, span: Span) -> NodeId {
        self.body.uses_this = true;
        self.leaf(span, Node::This { flow: self.flow })
    }

    pub(super) fn string(&mut self, span: Span, text: &str) -> NodeId {
        self.leaf(span, Node::String(Atom::new(text)))
    }

    pub(super) fn spread(&mut self, span: Span, operand: &Expression<'t>) -> NodeId {
        self.node(span, |this| Node::Spread { operand: this.expression(operand) })
    }

    fn element(&mut self, element: &ArrayExpressionElement<'t>) -> NodeId {
        match element {
            ArrayExpressionElement::SpreadElement(spread) => self.spread(spread.span, &spread.argument),
            ArrayExpressionElement::Elision(hole) => self.leaf(hole.span, Node::Hole),
            _ => self.expression(element.to_expression()),
        }
    }

    fn arguments(&mut self, arguments: &[Argument<'t>]) -> List {
        self.list(arguments, |this, argument| match argument {
            Argument::SpreadElement(spread) => this.spread(spread.span, &spread.argument),
            _ => this.expression(argument.to_expression()),
        })
    }

    fn object_member(&mut self, member: &ast::ObjectPropertyKind<'t>) -> NodeId {
        let property = match member {
            ast::ObjectPropertyKind::SpreadProperty(spread) => return self.spread(spread.span, &spread.argument),
            ast::ObjectPropertyKind::ObjectProperty(property) => property,
        };
        let kind = match property.kind {
            ast::PropertyKind::Get => Some(FunctionKind::Getter),
            ast::PropertyKind::Set => Some(FunctionKind::Setter),
            ast::PropertyKind::Init => property.method.then_some(FunctionKind::Method),
        };
        let comments = self.comments_before(property.span.start, Reach::OwnLine);
        self.named_node(property.span, property.key.span(), |this| {
            let name = this.name(&property.key);
            match (kind, &property.value) {
                (Some(kind), Expression::FunctionExpression(function)) => {
                    this.method(function, kind, name, Modifiers::empty(), Invocation::Later, comments)
                }
                (_, value) => Node::PropertyAssignment {
                    name,
                    value: this.property_value(&comments, property.key.span(), name, value),
                },
            }
        })
    }

    pub(super) fn name(&mut self, key: &PropertyKey<'t>) -> Name {
        match key {
            PropertyKey::StaticIdentifier(identifier) => Name::Plain(Atom::new(&identifier.name)),
            PropertyKey::PrivateIdentifier(identifier) => Name::Plain(private_name(identifier)),
            PropertyKey::NumericLiteral(literal) => Name::Numeric(Atom::of_number(literal.value)),
            _ => match plain_string(key.to_expression()) {
                Some(text) => Name::Plain(Atom::new(text)),
                None => Name::Computed(self.expression(key.to_expression())),
            },
        }
    }

    pub(super) fn template_or_string(&mut self, template: &ast::TemplateLiteral<'t>) -> NodeId {
        match &template.quasis[..] {
            [only] => self.string(template.span, template_text(only)),
            texts => self.template(template.span, texts, &template.expressions, Self::expression),
        }
    }

    pub(super) fn template<T>(
        &mut self,
        span: Span,
        texts: &[ast::TemplateElement<'t>],
        parts: &[T],
        lower: fn(&mut Self, &T) -> NodeId,
    ) -> NodeId {
        self.node(span, |this| {
            let mut lowered = Vec::with_capacity(parts.len());
            let texts = this.list(texts.iter().enumerate(), |this, (index, text)| {
                let text = this.string(text.span, template_text(text));
                lowered.extend(parts.get(index).map(|part| lower(this, part)));
                text
            });
            Node::Template { texts, parts: this.list(lowered, |_, part| part) }
        })
    }

    pub(super) fn member(&mut self, member: &MemberExpression<'t>) -> NodeId {
        let flow = self.flow;
        let (name, name_span) = match member {
            MemberExpression::StaticMemberExpression(it) if let Some(module) = self.module_exports(it) => {
                return module;
            }
            MemberExpression::StaticMemberExpression(it) => (Atom::new(&it.property.name), it.property.span),
            MemberExpression::PrivateFieldExpression(it) => (private_name(&it.field), it.field.span),
            MemberExpression::ComputedMemberExpression(element) => {
                return self.node(element.span, |this| {
                    let (object, chain) = this.chain_object(&element.object, element.optional);
                    Node::Element { object, index: this.expression(&element.expression), chain, flow }
                });
            }
        };
        self.named_node(member.span(), name_span, |this| {
            let (object, chain) = this.chain_object(member.object(), member.optional());
            Node::Member { object, name, chain, flow }
        })
    }

    pub(super) fn call(&mut self, call: &ast::CallExpression<'t>) -> NodeId {
        if self.script.is_some()
            && let Some(module) = self.require_call(call)
        {
            return module;
        }
        self.node(call.span, |this| {
            let direct = if call.optional { &call.callee } else { this.unwrapped(&call.callee) };
            let (callee, chain) = match direct {
                Expression::ArrowFunctionExpression(arrow) if !call.optional => {
                    (this.arrow(arrow, Invocation::Immediate), Chain::Outside)
                }
                Expression::FunctionExpression(function) if !call.optional => {
                    (this.function_expression(function, Invocation::Immediate), Chain::Outside)
                }
                _ => this.chain_object(&call.callee, call.optional),
            };
            let type_arguments = this.type_arguments(call.type_arguments.as_deref());
            let arguments = this.arguments(&call.arguments);
            if let Node::Member { object, name: Atom::PUSH | Atom::UNSHIFT, .. } = this.kind(callee) {
                this.array_mutation(object);
            }
            Node::Call { callee, type_arguments, arguments, chain }
        })
    }

    /// Records that the node being built adds to `array`, whose type may still be evolving.
    fn array_mutation(&mut self, array: NodeId) {
        if matches!(self.kind(array), Node::Identifier { .. }) {
            let mutation = self.parent;
            self.mutation(|previous| Flow::ArrayMutation { array, mutation, previous });
        }
    }

    fn import_call(&mut self, import: &ast::ImportExpression<'t>) -> Node {
        let start = import.source.span().start;
        let request = plain_string(&import.source)
            .map(|text| self.request(text, start, Usage::InMode(crate::syntax::ImportMode::Call)));
        let argument = self.expression(&import.source);
        if let Some(options) = &import.options {
            self.expression(options);
        }
        Node::ImportCall { argument, request }
    }

    fn assignment(&mut self, assignment: &ast::AssignmentExpression<'t>) -> NodeId {
        let operator = assignment.operator;
        if operator.is_logical() {
            return self.branching(|this, end| this.logical_assignment(assignment, Branches::truthy(end, end)));
        }
        self.node(assignment.span, |this| {
            let target = this.documented_target(assignment);
            let value = this.expression(&assignment.right);
            this.assign_flow(target);
            if operator == AssignmentOperator::Assign {
                this.property_assignment(target);
                if this.script.is_some() {
                    this.assigned_export(target, value);
                }
            }
            Node::Assign { operator, target, value }
        })
    }

    /// Notes what `object.name = value` or `object[index] = value` may add to `object`.
    fn property_assignment(&mut self, target: NodeId) {
        let (object, name) = match self.kind(target) {
            Node::Member { object, name, .. } => (object, name),
            Node::Element { object, index, .. } => {
                self.array_mutation(object);
                let (Node::String(name) | Node::Number(name)) = self.kind(index) else { return };
                (object, name)
            }
            _ => return,
        };
        if let Node::Identifier { name: owner, .. } = self.kind(object)
            && name != Atom::PROTOTYPE
        {
            self.expandos.push(Expando { names: self.names, owner, name, assignment: self.parent });
        }
    }

    pub(super) fn as_expression(&mut self, assertion: &ast::TSAsExpression<'t>) -> NodeId {
        self.node(assertion.span, |this| {
            let expression = this.expression(&assertion.expression);
            if assertion.type_annotation.is_const_type_reference() {
                return Node::AsConst { expression };
            }
            Node::Assertion { expression, ty: this.ty(&assertion.type_annotation) }
        })
    }

    pub(super) fn angle_assertion(&mut self, assertion: &ast::TSTypeAssertion<'t>) -> NodeId {
        self.node(assertion.span, |this| {
            if assertion.type_annotation.is_const_type_reference() {
                return Node::AsConst { expression: this.expression(&assertion.expression) };
            }
            let ty = this.ty(&assertion.type_annotation);
            Node::Assertion { expression: this.expression(&assertion.expression), ty }
        })
    }

    pub(super) fn satisfies(&mut self, satisfies: &ast::TSSatisfiesExpression<'t>) -> NodeId {
        let between = satisfies.expression.span().end as usize..satisfies.type_annotation.span().start as usize;
        let offset = self.text.get(between.clone()).and_then(|text| text.find("satisfies")).unwrap_or(0);
        self.named_node(satisfies.span, Span::empty((between.start + offset) as u32), |this| Node::Satisfies {
            expression: this.expression(&satisfies.expression),
            ty: this.ty(&satisfies.type_annotation),
        })
    }

    pub(super) fn non_null(&mut self, assertion: &ast::TSNonNullExpression<'t>) -> NodeId {
        self.node(assertion.span, |this| {
            let (expression, chain) = this.chain_object(&assertion.expression, false);
            Node::NonNull { expression, chain }
        })
    }
}

fn private_name(identifier: &ast::PrivateIdentifier<'_>) -> Atom {
    Atom::new(&format!("#{}", identifier.name))
}

pub(super) fn template_text<'t>(element: &ast::TemplateElement<'t>) -> &'t str {
    element.value.cooked.unwrap_or(element.value.raw).as_str()
}

fn plain_string<'t>(expression: &Expression<'t>) -> Option<&'t str> {
    match expression {
        Expression::StringLiteral(literal) => Some(literal.value.as_str()),
        Expression::TemplateLiteral(template) if template.expressions.is_empty() => {
            template.quasis.first().map(template_text)
        }
        _ => None,
    }
}
