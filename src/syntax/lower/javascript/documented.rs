//! Gives declarations and expressions the types that their comments state.

use oxc_ast::ast::{self, BindingPattern, Expression};
use oxc_span::{GetSpan, Span};

use super::Comments;
use crate::syntax::jsdoc::{Entry, Reach};
use crate::syntax::lower::Lowerer;
use crate::syntax::lower::binder::{Export, Table};
use crate::syntax::lower::functions::Signature;
use crate::syntax::lower::modules::is_entity_name;
use crate::syntax::{
    Atom, FunctionKind, Keyword, List, Modifiers, Name, Node, NodeId, SymbolFlags, SymbolId, VariableKind,
};

/// What stands before a function's body.
pub struct Head {
    /// The `@type` of the function as a whole.
    pub ty: Option<NodeId>,
    pub type_parameters: List,
    pub this_parameter: Option<NodeId>,
    pub parameters: List,
    pub return_type: Option<NodeId>,
    pub is_untyped: bool,
}

impl Comments {
    pub fn modifiers(&self) -> Modifiers {
        self.doc().map(|doc| doc.modifiers).unwrap_or_default()
    }

    pub fn constructs(&self) -> bool {
        self.doc().is_some_and(|doc| doc.constructs)
    }

    /// Whether they change the type of the parenthesized expression after them, or check it.
    fn is_cast(&self) -> bool {
        self.doc().is_some_and(|doc| doc.ty.is_some() || doc.satisfies.is_some())
    }

    /// A name finds its tag by that name, and a pattern by its position.
    fn parameter(&self, pattern: &BindingPattern<'_>, position: usize) -> Option<&Entry> {
        let (docs, entries) = (&self.0.as_ref()?.0, &self.doc()?.signature.parameters);
        match pattern {
            BindingPattern::BindingIdentifier(it) => entries.iter().find(|entry| it.name == docs.text_of(entry.name)),
            _ => entries.get(position),
        }
    }
}

impl<'t> Lowerer<'t> {
    /// The `@type` of a variable or a property. A `@template` beside it declares a type that stays unknown.
    pub(in crate::syntax::lower) fn stated_type(&mut self, comments: &Comments) -> Option<NodeId> {
        let ty = comments.ty()?;
        Some(self.scoped(|this| {
            this.own_templates(comments);
            this.documented_type(ty)
        }))
    }

    /// The initializer of a declaration that has `comments`.
    pub(in crate::syntax::lower) fn documented_value(&mut self, comments: &Comments, value: &Expression<'t>) -> NodeId {
        self.pass_on(comments, value);
        match comments.doc().and_then(|doc| doc.satisfies) {
            Some((tag, ty)) => self.documented_satisfies(tag, ty, value),
            None => self.expression(value),
        }
    }

    fn documented_satisfies(&mut self, tag: u32, ty: Span, value: &Expression<'t>) -> NodeId {
        self.node(Span::new(tag, value.span().end), |this| {
            let ty = this.documented_type(ty);
            Node::Satisfies { expression: this.expression(value), ty }
        })
    }

    pub(super) fn documented_assertion(&mut self, span: Span, ty: Span, value: &Expression<'t>) -> NodeId {
        self.node(span, |this| {
            let ty = this.documented_type(ty);
            Node::Assertion { expression: this.expression(value), ty }
        })
    }

    /// `/** @type {T} */ (value)` is an assertion.
    pub(in crate::syntax::lower) fn parenthesized(&mut self, outer: &ast::ParenthesizedExpression<'t>) -> NodeId {
        let (comments, value) = (self.comments_before(outer.span.start, Reach::Inline), &outer.expression);
        match (comments.doc().and_then(|doc| doc.satisfies), comments.ty()) {
            (Some((tag, ty)), _) => self.documented_satisfies(tag, ty, value),
            (None, Some(ty)) if ty.source_text(self.text) == "const" => {
                self.node(outer.span, |this| Node::AsConst { expression: this.expression(value) })
            }
            (None, Some(ty)) => self.documented_assertion(outer.span, ty, value),
            (None, None) => self.expression(value),
        }
    }

    /// The target of `/** @type {T} */ (target) = value` is an assertion, though oxc leaves its parentheses out.
    pub(in crate::syntax::lower) fn documented_target(&mut self, assignment: &ast::AssignmentExpression<'t>) -> NodeId {
        self.cast_target(assignment.span.start, &assignment.left)
    }

    /// `target` within the casts whose parentheses open from `start` on.
    fn cast_target(&mut self, start: u32, target: &ast::AssignmentTarget<'t>) -> NodeId {
        let before = Span::new(start, target.span().start.max(start)).source_text(self.text);
        let mut opens = before.match_indices('(').map(|(at, _)| start + at as u32);
        let Some((open, ty)) = opens.find_map(|open| Some((open, self.comments_before(open, Reach::Inline).ty()?)))
        else {
            return self.target(target);
        };
        self.node(Span::new(open, target.span().end), |this| {
            let ty = this.documented_type(ty);
            Node::Assertion { expression: this.cast_target(open + 1, target), ty }
        })
    }

    /// `expression` without the parentheses that are no cast.
    pub(in crate::syntax::lower) fn unwrapped<'n>(&self, mut expression: &'n Expression<'t>) -> &'n Expression<'t> {
        while let Expression::ParenthesizedExpression(outer) = expression
            && !self.comments_before(outer.span.start, Reach::Inline).is_cast()
        {
            expression = &outer.expression;
        }
        expression
    }

    /// The value of a property of an object literal. With a `@type` it is a constant of that type, in no scope.
    pub(in crate::syntax::lower) fn property_value(
        &mut self,
        comments: &Comments,
        key: Span,
        name: Name,
        value: &Expression<'t>,
    ) -> NodeId {
        self.pass_on(comments, value);
        let Some(ty) = comments.ty() else { return self.expression(value) };
        self.constant(key.merge(value.span()), key, name.atom().unwrap_or(Atom::EMPTY), None, |this| {
            (Some(this.documented_type(ty)), this.expression(value))
        })
    }

    /// A constant that the code does not declare as one. `lower` gives its type and its value.
    pub(super) fn constant(
        &mut self,
        span: Span,
        key: Span,
        name: Atom,
        table: Option<Table>,
        lower: impl FnOnce(&mut Self) -> (Option<NodeId>, NodeId),
    ) -> NodeId {
        self.node(span, |this| {
            let symbol = match table {
                Some(table) => this.declare_in(table, name, SymbolFlags::VARIABLE),
                None => this.new_symbol(name, SymbolFlags::VARIABLE),
            };
            let target = this.leaf(key, Node::Binding { name, symbol });
            let (ty, init) = lower(this);
            Node::Variable { target, ty, init: Some(init), kind: VariableKind::Const, modifiers: Modifiers::empty() }
        })
    }

    /// A name is checked against its `@type`, and then exported as what it is.
    pub(in crate::syntax::lower) fn export_default_value(&mut self, span: Span, value: &Expression<'t>) {
        let comments = self.statement_comments();
        self.pass_on(&comments, value);
        if let Some(ty) = comments.ty() {
            let table = Some(self.names.exported).filter(|_| !is_entity_name(value));
            self.constant(span, Span::empty(span.start), Atom::DEFAULT, table, |this| {
                (Some(this.documented_type(ty)), this.expression(value))
            });
        }
        if comments.ty().is_none() || is_entity_name(value) {
            self.export_value(Atom::DEFAULT, span, value);
        }
    }

    /// `@enum {T}` makes the variable's name an alias of `T` as well.
    pub(in crate::syntax::lower) fn documented_enum(
        &mut self,
        comments: &Comments,
        target: &BindingPattern<'t>,
        export: Export,
    ) {
        if let (Some(ty), BindingPattern::BindingIdentifier(name)) =
            (comments.doc().and_then(|doc| doc.enumeration), target)
        {
            self.node(name.span, |this| Node::TypeAlias {
                symbol: this.declare(Some(Atom::new(&name.name)), SymbolFlags::TYPE_ALIAS, export),
                type_parameters: List::EMPTY,
                ty: this.documented_type(ty),
            });
        }
    }

    pub(in crate::syntax::lower) fn documented_head(
        &mut self,
        comments: &Comments,
        kind: FunctionKind,
        list: &ast::FormalParameters<'t>,
    ) -> Head {
        let (doc, is_accessor) = (comments.doc(), matches!(kind, FunctionKind::Getter | FunctionKind::Setter));
        let returns = doc.and_then(|doc| doc.signature.returns.or(doc.ty.filter(|_| kind == FunctionKind::Getter)));
        let templates = doc.filter(|_| kind != FunctionKind::Constructor).map_or(&[][..], |doc| doc.own_templates());
        let this = doc.and_then(|doc| doc.signature.this).filter(|_| kind != FunctionKind::Arrow);
        Head {
            type_parameters: self.templates(templates),
            ty: comments.ty().filter(|_| !is_accessor).map(|ty| self.documented_type(ty)),
            this_parameter: this.map(|ty| {
                self.bare_parameter(ty, Atom::THIS, Modifiers::empty(), |this| Some(this.documented_type(ty)))
            }),
            parameters: self.documented_parameters(comments, list),
            return_type: returns.map(|ty| self.documented_type(ty)),
            is_untyped: doc.is_none_or(|doc| doc.ty.is_none() && doc.signature.parameters.is_empty())
                && list.items.iter().all(|it| self.comments_before(it.span.start, Reach::Inline).ty().is_none()),
        }
    }

    /// A parameter that the code does not list.
    fn bare_parameter(
        &mut self,
        span: Span,
        name: Atom,
        modifiers: Modifiers,
        ty: impl FnOnce(&mut Self) -> Option<NodeId>,
    ) -> NodeId {
        self.node(span, |this| {
            let symbol = this.new_symbol(name, SymbolFlags::VARIABLE);
            let target = this.leaf(Span::empty(span.start), Node::Binding { name, symbol });
            Node::Parameter { target, ty: ty(this), init: None, modifiers }
        })
    }

    fn documented_parameters(&mut self, comments: &Comments, list: &ast::FormalParameters<'t>) -> List {
        let fixed = list.items.iter().map(|it| (it.span, &it.pattern, it.initializer.as_deref(), false));
        let rest = list.rest.iter().map(|it| (it.span, &it.rest.argument, None, true));
        self.list(fixed.chain(rest).enumerate(), |this, (position, (span, pattern, init, is_rest))| {
            // In `/** @type {F} */ x => x` the comment is the function's.
            let is_enclosed = span.start != this.places[this.parent.index()].start;
            let inline = this.comments_before(span.start, Reach::Inline).ty().filter(|_| is_enclosed);
            let entry = comments.parameter(pattern, position);
            let is_optional = entry.is_some_and(|entry| entry.is_optional)
                || inline.is_some_and(|ty| ty.source_text(this.text).ends_with('='));
            this.named_node(span, pattern.span(), |this| Node::Parameter {
                target: this.pattern(pattern, this.names.block),
                ty: match inline {
                    Some(ty) => Some(this.documented_type(ty)),
                    None => entry.and_then(|entry| this.entry_type(entry, is_rest)),
                },
                init: init.map(|init| this.default_value(init)),
                modifiers: Modifiers::REST.when(is_rest) | Modifiers::OPTIONAL.when(is_optional && !is_rest),
            })
        })
    }

    /// A function that reads `arguments` takes any number of them, of the type that a last `@param {...T}` gives.
    pub(in crate::syntax::lower) fn with_implied_rest(&mut self, comments: &Comments, parameters: List) -> List {
        let mut all = self.out.list(parameters).to_vec();
        let is_rest = |node| matches!(node, Node::Parameter { modifiers, .. } if modifiers.contains(Modifiers::REST));
        if all.last().is_some_and(|&last| is_rest(self.kind(last))) {
            return parameters;
        }
        let entries = comments.doc().map_or(&[][..], |doc| &doc.signature.parameters);
        let variadic = entries.last().filter(|entry| entry.is_variadic);
        if variadic.is_some() {
            all.truncate(entries.len() - 1);
        }
        let span = Span::empty(self.places[self.parent.index()].start);
        all.push(self.bare_parameter(span, Atom::new("args"), Modifiers::REST, |this| match variadic {
            Some(entry) => this.entry_type(entry, true),
            None => Some(this.node(span, |this| Node::ArrayType {
                element: this.leaf(span, Node::Keyword(Keyword::Any)),
                readonly: false,
            })),
        }));
        self.list(all, |_, node| node)
    }

    /// Lowers each `@overload` as a signature with no body. `symbol` declares it, if it is no member.
    pub(in crate::syntax::lower) fn documented_overloads(
        &mut self,
        comments: &Comments,
        (kind, name, modifiers): (FunctionKind, Name, Modifiers),
        symbol: impl Fn(&mut Self) -> Option<SymbolId>,
    ) -> Vec<NodeId> {
        let lower = |this: &mut Self, function: &ast::TSFunctionType<'t>| {
            let is_constructor = kind == FunctionKind::Constructor;
            let signature = Signature {
                type_parameters: function.type_parameters.as_deref().filter(|_| !is_constructor),
                this: function.this_param.as_deref(),
                parameters: &function.params,
                return_type: Some(&*function.return_type).filter(|_| !is_constructor),
            };
            let symbol = symbol(this);
            let node = this.signature(kind, name, modifiers, signature);
            this.out.functions.last_mut().into_iter().for_each(|function| function.symbol = symbol);
            node
        };
        comments.all().iter().flat_map(|doc| self.overloads(doc, lower)).collect()
    }

    /// The `@overload`s of a function expression, which its type has in place of its own signature.
    pub(in crate::syntax::lower) fn inline_overloads(&mut self, comments: &Comments, kind: FunctionKind) -> List {
        if !matches!(kind, FunctionKind::Arrow | FunctionKind::Expression) {
            return List::EMPTY;
        }
        let overloads =
            self.documented_overloads(comments, (FunctionKind::FunctionType, Name::None, Modifiers::empty()), |_| None);
        self.list(overloads, |_, node| node)
    }

    /// The overloads of a method are no methods to the compiler, which compares their parameters strictly.
    pub(in crate::syntax::lower) fn push_member_overloads(
        &mut self,
        comments: &Comments,
        method: &ast::MethodDefinition<'t>,
        modifiers: Modifiers,
    ) {
        if comments.all().iter().all(|doc| doc.overloads.is_empty()) {
            return;
        }
        let (kind, name) = match (method.kind, method.key.name()) {
            (ast::MethodDefinitionKind::Constructor, _) => (FunctionKind::Constructor, Name::None),
            (ast::MethodDefinitionKind::Method, Some(name)) => {
                let prefix = if method.key.is_private_identifier() { "#" } else { "" };
                (FunctionKind::Declaration, Name::Plain(Atom::new(&format!("{prefix}{name}"))))
            }
            _ => return,
        };
        let overloads = self.documented_overloads(comments, (kind, name, modifiers), |_| None);
        self.pending.extend(overloads);
    }

    pub(in crate::syntax::lower) fn own_templates(&mut self, comments: &Comments) -> List {
        self.templates(comments.doc().map_or(&[], |doc| doc.own_templates()))
    }

    /// The type arguments of `@extends`.
    pub(in crate::syntax::lower) fn base_arguments(&mut self, comments: &Comments) -> List {
        comments.doc().and_then(|doc| doc.extends).map_or(List::EMPTY, |base| self.documented_arguments(base))
    }

    /// The types of `@implements`.
    pub(in crate::syntax::lower) fn implemented(&mut self, comments: &Comments) -> List {
        comments.doc().map_or(List::EMPTY, |doc| self.list(&doc.implements, |this, &ty| this.documented_type(ty)))
    }
}
