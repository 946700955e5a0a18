//! Functions, methods and signatures.

use oxc_ast::ast::{self, ArrowFunctionBody, Expression, Statement, TSAccessibility};
use oxc_span::GetSpan;

use super::Lowerer;
use super::binder::{Export, Names, Table};
use super::graph::Label;
use super::javascript::{Comments, Head};
use crate::syntax::{
    Atom, Body, Flow, FlowId, Function, FunctionKind, List, Modifiers, Name, Node, NodeId, SymbolFlags, SymbolId,
};

/// What is known of the innermost body while it is lowered.
#[derive(Default)]
pub(super) struct BodyState<'t> {
    pub on_break: Option<Label>,
    pub on_continue: Option<Label>,
    pub on_return: Option<Label>,
    pub on_throw: Option<Label>,
    /// Where the current optional chain goes when it is cut short.
    pub on_absent: Option<Label>,
    pub labeled: Vec<Labeled<'t>>,
    pub returns: Vec<NodeId>,
    pub yields: Vec<NodeId>,
    pub uses_this: bool,
    pub uses_arguments: bool,
}

pub(super) struct Labeled<'t> {
    pub name: &'t str,
    pub on_break: Label,
    pub on_continue: Option<Label>,
}

/// When a body runs, which decides what it knows of the flow around it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Invocation {
    /// At any time: a declaration.
    Anytime,
    /// After it was created: a closure.
    Later,
    /// Where it stands.
    Immediate,
}

/// The parts that all of oxc's kinds of signature have.
pub(super) struct Signature<'n, 't> {
    pub type_parameters: Option<&'n ast::TSTypeParameterDeclaration<'t>>,
    pub this: Option<&'n ast::TSThisParameter<'t>>,
    pub parameters: &'n ast::FormalParameters<'t>,
    pub return_type: Option<&'n ast::TSTypeAnnotation<'t>>,
}

impl Signature<'_, '_> {
    fn is_annotated(&self) -> bool {
        self.type_parameters.is_some()
            || self.return_type.is_some()
            || self.parameters.items.iter().any(|parameter| parameter.type_annotation.is_some())
            || self.parameters.rest.as_ref().is_some_and(|rest| rest.type_annotation.is_some())
    }
}

enum Code<'n, 't> {
    None,
    Block(&'n [Statement<'t>]),
    Expression(&'n Expression<'t>),
}

struct Header {
    kind: FunctionKind,
    name: Name,
    symbol: Option<SymbolId>,
    modifiers: Modifiers,
    invocation: Invocation,
    comments: Comments,
}

impl<'t> Lowerer<'t> {
    pub(super) fn function_declaration(&mut self, function: &ast::Function<'t>, export: Export) {
        let name = function.id.as_ref().map(|id| Atom::new(&id.name));
        let comments = self.statement_comments();
        let form = (FunctionKind::Declaration, name.map_or(Name::None, Name::Plain), Modifiers::empty());
        self.documented_overloads(&comments, form, |this| Some(this.declare(name, SymbolFlags::FUNCTION, export)));
        self.named_node(function.span, function.id.as_ref().map_or(function.span, |id| id.span), |this| {
            let header = Header {
                kind: FunctionKind::Declaration,
                name: name.map_or(Name::None, Name::Plain),
                symbol: Some(this.declare(name, SymbolFlags::FUNCTION, export)),
                modifiers: Modifiers::empty(),
                invocation: Invocation::Anytime,
                comments,
            };
            this.declared(function.declare, |this| this.keyword_function(function, header))
        });
    }

    pub(super) fn function_expression(&mut self, function: &ast::Function<'t>, invocation: Invocation) -> NodeId {
        let name = function.id.as_ref().map(|id| Atom::new(&id.name));
        self.named_node(function.span, function.id.as_ref().map_or(function.span, |id| id.span), |this| {
            this.scoped(|this| {
                let header = Header {
                    kind: FunctionKind::Expression,
                    name: name.map_or(Name::None, Name::Plain),
                    symbol: name.map(|name| this.declare_in(this.names.block, name, SymbolFlags::FUNCTION)),
                    modifiers: Modifiers::empty(),
                    invocation,
                    comments: this.expression_comments(function.span.start),
                };
                this.keyword_function(function, header)
            })
        })
    }

    pub(super) fn method(
        &mut self,
        function: &ast::Function<'t>,
        kind: FunctionKind,
        name: Name,
        modifiers: Modifiers,
        invocation: Invocation,
        comments: Comments,
    ) -> Node {
        self.keyword_function(function, Header { kind, name, symbol: None, modifiers, invocation, comments })
    }

    fn keyword_function(&mut self, function: &ast::Function<'t>, mut header: Header) -> Node {
        header.modifiers |= Modifiers::ASYNC.when(function.r#async) | Modifiers::GENERATOR.when(function.generator);
        let signature = Signature {
            type_parameters: function.type_parameters.as_deref(),
            this: function.this_param.as_deref(),
            parameters: &function.params,
            return_type: function.return_type.as_deref(),
        };
        let code = function.body.as_ref().map_or(Code::None, |body| Code::Block(&body.statements));
        self.function(header, signature, code)
    }

    pub(super) fn arrow(&mut self, arrow: &ast::ArrowFunctionExpression<'t>, invocation: Invocation) -> NodeId {
        let modifiers = Modifiers::ASYNC.when(arrow.r#async);
        let comments = self.expression_comments(arrow.span.start);
        let header =
            Header { kind: FunctionKind::Arrow, name: Name::None, symbol: None, modifiers, invocation, comments };
        let signature = Signature {
            type_parameters: arrow.type_parameters.as_deref(),
            this: None,
            parameters: &arrow.params,
            return_type: arrow.return_type.as_deref(),
        };
        let code = match &arrow.body {
            ArrowFunctionBody::FunctionBody(body) => Code::Block(&body.statements),
            body => Code::Expression(body.to_expression()),
        };
        self.node(arrow.span, |this| this.function(header, signature, code))
    }

    /// A signature in a type.
    pub(super) fn signature(
        &mut self,
        kind: FunctionKind,
        name: Name,
        modifiers: Modifiers,
        signature: Signature<'_, 't>,
    ) -> Node {
        let header = Header {
            kind,
            name,
            symbol: None,
            modifiers,
            invocation: Invocation::Anytime,
            comments: Comments::default(),
        };
        self.function(header, signature, Code::None)
    }

    fn function(&mut self, header: Header, signature: Signature<'_, 't>, code: Code<'_, 't>) -> Node {
        let Header { kind, name, symbol, modifiers, invocation, comments } = header;
        let overloads = self.inline_overloads(&comments, kind);
        let is_inline =
            invocation == Invocation::Immediate && !modifiers.intersects(Modifiers::ASYNC | Modifiers::GENERATOR);
        let (outer_flow, outer_effects) = (self.flow, self.graph.effects);
        let outer_body = std::mem::take(&mut self.body);
        if matches!(code, Code::None) {
            self.flow = FlowId::UNREACHABLE;
        } else if !is_inline || outer_flow == FlowId::UNREACHABLE {
            let closure = (invocation != Invocation::Anytime).then_some((self.parent, outer_flow));
            self.flow = self.push_flow(Flow::Start { closure });
        }
        let exit = (is_inline || kind == FunctionKind::Constructor).then(|| self.label());
        self.body.on_return = exit;

        let is_documented = self.script.is_some() && !signature.is_annotated();
        let (head, body) = self.scoped(|this| {
            let mut head = if is_documented {
                this.documented_head(&comments, kind, signature.parameters)
            } else {
                this.head(signature)
            };
            let body = this.code(code);
            if is_documented && this.body.uses_arguments && kind != FunctionKind::Arrow {
                head.parameters = this.with_implied_rest(&comments, head.parameters);
            }
            (head, body)
        });
        let Head { ty, type_parameters, this_parameter, parameters, return_type, is_untyped } = head;

        let end_flow = self.flow;
        if let Some(exit) = exit {
            self.merge(exit);
        }
        let exit_flow = self.flow;
        if !is_inline || outer_flow == FlowId::UNREACHABLE {
            (self.flow, self.graph.effects) = (outer_flow, outer_effects);
        }
        let BodyState { returns, yields, uses_this, uses_arguments, .. } =
            std::mem::replace(&mut self.body, outer_body);
        self.body.uses_this |= uses_this && kind == FunctionKind::Arrow;
        self.body.uses_arguments |= uses_arguments && kind == FunctionKind::Arrow;
        let function = Function {
            kind,
            name,
            symbol,
            modifiers: modifiers | self.ambient,
            type_parameters,
            this_parameter,
            parameters,
            return_type,
            ty,
            overloads,
            body,
            returns: self.list(returns, |_, node| node),
            yields: self.list(yields, |_, node| node),
            end_flow,
            exit_flow,
            uses_this,
            is_untyped,
            constructs: comments.constructs() && matches!(kind, FunctionKind::Declaration | FunctionKind::Expression),
        };
        self.out.functions.push(function);
        Node::Function(self.out.functions.len() as u32 - 1)
    }

    fn head(&mut self, signature: Signature<'_, 't>) -> Head {
        Head {
            ty: None,
            type_parameters: self.type_parameters(signature.type_parameters),
            this_parameter: signature.this.map(|parameter| self.this_parameter(parameter)),
            parameters: self.parameters(signature.parameters),
            return_type: self.annotation(signature.return_type),
            is_untyped: false,
        }
    }

    fn code(&mut self, code: Code<'_, 't>) -> Body {
        match code {
            Code::None => Body::None,
            Code::Expression(expression) => {
                let own = self.names.block;
                self.names = Names { hoisted: own, exported: own, parameters: None, ..self.names };
                Body::Expression(self.expression(expression))
            }
            Code::Block(statements) => {
                self.body_block(statements);
                Body::Block
            }
        }
    }

    /// A body has a scope of its own, which the types and defaults of the parameters do not see.
    pub(super) fn body_block(&mut self, statements: &[Statement<'t>]) {
        let parameters = Some(self.names.scope);
        self.scoped(|this| {
            let own = Table::Locals(this.names.scope);
            this.names = Names { hoisted: own, exported: own, parameters, ..this.names };
            this.statements(statements);
        });
    }

    /// Lowers code that has a flow of its own but is no function: a property's initializer or a namespace's body.
    pub(super) fn detached<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let (outer_flow, outer_body) = (self.flow, std::mem::take(&mut self.body));
        self.flow =
            if self.ambient.is_empty() { self.push_flow(Flow::Start { closure: None }) } else { FlowId::UNREACHABLE };
        let result = lower(self);
        (self.flow, self.body) = (outer_flow, outer_body);
        result
    }

    fn this_parameter(&mut self, parameter: &ast::TSThisParameter<'t>) -> NodeId {
        self.node(parameter.span, |this| {
            let symbol = this.new_symbol(Atom::THIS, SymbolFlags::VARIABLE);
            let target = this.leaf(parameter.this_span, Node::Binding { name: Atom::THIS, symbol });
            let ty = this.annotation(parameter.type_annotation.as_deref());
            Node::Parameter { target, ty, init: None, modifiers: this.ambient }
        })
    }

    fn parameters(&mut self, parameters: &ast::FormalParameters<'t>) -> List {
        self.collect(|this| {
            for parameter in &parameters.items {
                let node = this.named_node(parameter.span, parameter.pattern.span(), |this| this.parameter(parameter));
                this.pending.push(node);
            }
            if let Some(rest) = &parameters.rest {
                let node = this.named_node(rest.span, rest.rest.argument.span(), |this| {
                    this.decorators(&rest.decorators);
                    let target = this.pattern(&rest.rest.argument, this.names.block);
                    let ty = this.annotation(rest.type_annotation.as_deref());
                    Node::Parameter { target, ty, init: None, modifiers: Modifiers::REST | this.ambient }
                });
                this.pending.push(node);
            }
        })
    }

    fn parameter(&mut self, parameter: &ast::FormalParameter<'t>) -> Node {
        if !parameter.decorators.is_empty() {
            // In `constructor(@inject(Store) Store: Store)` the decorator does not see the parameter.
            let outside = self.out.scopes[self.names.scope.0 as usize].parent.unwrap_or(self.names.scope);
            self.in_scope(outside, |this| this.decorators(&parameter.decorators));
        }
        let is_property = parameter.accessibility.is_some() || parameter.readonly || parameter.r#override;
        Node::Parameter {
            target: self.pattern(&parameter.pattern, self.names.block),
            ty: self.annotation(parameter.type_annotation.as_deref()),
            init: parameter.initializer.as_ref().map(|init| self.default_value(init)),
            modifiers: self.ambient
                | accessibility(parameter.accessibility)
                | Modifiers::OPTIONAL.when(parameter.optional)
                | Modifiers::READONLY.when(parameter.readonly)
                | Modifiers::PARAMETER_PROPERTY.when(is_property),
        }
    }
}

pub(super) fn accessibility(written: Option<TSAccessibility>) -> Modifiers {
    match written {
        None => Modifiers::empty(),
        Some(TSAccessibility::Public) => Modifiers::PUBLIC,
        Some(TSAccessibility::Protected) => Modifiers::PROTECTED,
        Some(TSAccessibility::Private) => Modifiers::PRIVATE,
    }
}
