//! `require`, `exports` and `module.exports`, as the imports and exports that they stand for.
//!
//! An export that is made in another way is not found, so that whatever uses it is undecided.

use oxc_ast::ast::{self, AssignmentTarget, BindingPattern, Expression, ObjectPropertyKind};
use oxc_span::{GetSpan, Span};

use super::Comments;
use crate::syntax::lower::Lowerer;
use crate::syntax::lower::binder::{Export, Table};
use crate::syntax::lower::modules::{Usage, is_entity_name};
use crate::syntax::{
    AliasTarget, AssignmentOperator, Atom, List, Node, NodeId, RequestId, ScopeId, SymbolFlags, SymbolId,
};

/// The name under which `module.exports` is bound, which no declaration can shadow.
const MODULE_EXPORTS: &str = "module.exports";

#[derive(Default)]
pub(super) struct CommonJs {
    /// The `name` of `module.exports = name`.
    exported_name: Option<Atom>,
    /// The `api` of `const api = module.exports`.
    aliases: Vec<Atom>,
    /// How often the whole of `module.exports` is assigned.
    replacements: usize,
    /// One of those assignments is part of a larger expression.
    is_opaque: bool,
}

impl<'t> Lowerer<'t> {
    fn commonjs(&mut self) -> Option<&mut CommonJs> {
        self.script.as_mut()?.commonjs.as_mut()
    }

    fn required(&mut self, source: &ast::StringLiteral<'t>, usage: Usage) -> RequestId {
        self.out.is_commonjs |= self.commonjs().is_some();
        self.request(&source.value, source.span.start, usage)
    }

    /// `require("x")` has the type `typeof import("x")`.
    pub(in crate::syntax::lower) fn require_call(&mut self, call: &ast::CallExpression<'t>) -> Option<NodeId> {
        let request = self.required(specifier_of(call)?, Usage::Require);
        Some(
            self.leaf(
                call.span,
                Node::ImportType { request, path: List::EMPTY, arguments: List::EMPTY, is_typeof: true },
            ),
        )
    }

    /// Lowers `x = require("x")`, `{ a, b: c } = require("x")` or `a = require("x").a` as imports, if it is one.
    pub(in crate::syntax::lower) fn require_declaration(
        &mut self,
        variable: &ast::VariableDeclarator<'t>,
        comments: &Comments,
        table: Table,
    ) -> Option<()> {
        let (call, member) = match variable.init.as_ref().filter(|_| comments.ty().is_none())? {
            Expression::StaticMemberExpression(member) if is_module_exports(member) => {
                return self.exports_alias(variable, table);
            }
            init if init.is_specific_id("exports") => return self.exports_alias(variable, table),
            Expression::StaticMemberExpression(member) => (&member.object, Some(Atom::new(&member.property.name))),
            init => (init, None),
        };
        let Expression::CallExpression(call) = call else { return None };
        let source = specifier_of(call)?;
        let imports = match &variable.id {
            BindingPattern::BindingIdentifier(local) => vec![(&**local, member)],
            BindingPattern::ObjectPattern(pattern) if member.is_none() && pattern.rest.is_none() => {
                let imports = pattern.properties.iter().map(|property| match &property.value {
                    BindingPattern::BindingIdentifier(local) => {
                        Some((&**local, Some(Atom::new(&property.key.static_name()?))))
                    }
                    _ => None,
                });
                imports.collect::<Option<_>>()?
            }
            _ => return None,
        };
        let request = self.required(source, Usage::Require);
        for (local, name) in imports {
            let target = name.map_or(AliasTarget::Require(request), |name| AliasTarget::Export { request, name });
            self.alias(local.span, table, Atom::new(&local.name), |_| target);
        }
        Some(())
    }

    /// `const api = module.exports` at the top level makes `api.name = value` an export.
    fn exports_alias(&mut self, variable: &ast::VariableDeclarator<'t>, table: Table) -> Option<()> {
        let local = variable.id.get_binding_identifier().filter(|_| self.names.scope == ScopeId::FILE)?;
        let name = Atom::new(&local.name);
        self.commonjs()?.aliases.push(name);
        self.out.is_commonjs = true;
        self.alias(local.span, table, name, |_| AliasTarget::OwnModule);
        Some(())
    }

    /// `module.exports`, as a name for the module itself.
    pub(in crate::syntax::lower) fn module_exports(
        &mut self,
        member: &ast::StaticMemberExpression<'t>,
    ) -> Option<NodeId> {
        self.commonjs().filter(|_| is_module_exports(member))?;
        Some(self.identifier(member.span, MODULE_EXPORTS))
    }

    pub(super) fn script_expression_statement(
        &mut self,
        statement: &ast::ExpressionStatement<'t>,
        comments: &Comments,
    ) {
        match &statement.expression {
            Expression::CallExpression(call) if let Some(source) = specifier_of(call) => {
                self.required(source, Usage::SideEffects);
                return;
            }
            Expression::AssignmentExpression(assignment) if self.commonjs().is_some() => {
                if let Some(value) = replacement(assignment) {
                    return self.replace_exports(assignment.left.span(), value, comments);
                }
            }
            _ => {}
        }
        self.pass_on(comments, &statement.expression);
        let exports_a_name =
            matches!(&statement.expression, Expression::AssignmentExpression(it) if is_entity_name(&it.right));
        self.node(statement.span, |this| {
            let expression = this.expression(&statement.expression);
            this.call_flow(expression);
            // The type of `this.name = value` goes to the property that the class gets for it.
            if let Node::Assign { target, .. } = this.kind(expression)
                && let Node::Member { object, .. } | Node::Element { object, .. } = this.kind(target)
                && matches!(this.kind(object), Node::Identifier { .. })
                && !(exports_a_name && this.is_exports(object))
                && let Some(ty) = this.stated_type(comments)
            {
                this.out.assignment_types.insert(expression, ty);
            }
            Node::ExpressionStatement { expression }
        });
    }

    /// `module.exports = value`.
    fn replace_exports(&mut self, target: Span, value: &Expression<'t>, comments: &Comments) {
        self.out.is_commonjs = true;
        let Some(exports) = self.out.module.map(Table::Exports) else { return };
        // The compiler takes a `@type` here on trust, and passes over it where the value is a name or a class.
        let ty = comments.ty().filter(|_| !is_entity_name(value) && !matches!(value, Expression::ClassExpression(_)));
        self.pass_on(comments, value);
        if let Some(names) = shorthand_names(value).filter(|_| ty.is_none()) {
            for name in names {
                self.alias(name.span, exports, Atom::new(&name.name), |this| {
                    AliasTarget::Entity(this.identifier(name.span, &name.name))
                });
            }
            return;
        }
        let name = if let Expression::Identifier(it) = value { Some(Atom::new(&it.name)) } else { None };
        if let Some(state) = self.commonjs() {
            (state.exported_name, state.replacements) = (name, state.replacements + 1);
        }
        match value {
            Expression::Identifier(_) => {
                self.alias(target, exports, Atom::EXPORT_EQUALS, |this| AliasTarget::Entity(this.expression(value)));
            }
            Expression::CallExpression(call)
                if ty.is_none()
                    && let Some(source) = specifier_of(call) =>
            {
                let request = self.required(source, Usage::Require);
                self.alias(target, exports, Atom::EXPORT_EQUALS, |_| AliasTarget::Require(request));
            }
            Expression::ClassExpression(class) => {
                self.node(target.merge(class.span), |this| {
                    let class = this.class(class, Export::No);
                    this.export_class(Atom::EXPORT_EQUALS, class);
                    Node::Statement
                });
            }
            _ => {
                self.constant(
                    target.merge(value.span()),
                    target,
                    Atom::EXPORT_EQUALS,
                    Some(exports),
                    |this| match ty {
                        Some(ty) => (None, this.documented_assertion(value.span(), ty, value)),
                        None => (None, this.expression(value)),
                    },
                );
            }
        }
    }

    fn export_class(&mut self, name: Atom, class: NodeId) {
        if let (Node::Class(index), Some(module)) = (self.kind(class), self.out.module) {
            let symbol = self.out.classes[index as usize].symbol;
            self.exports(module).names.insert(name, symbol);
        }
    }

    /// Declares the export that the assignment being built makes, if it makes one.
    pub(in crate::syntax::lower) fn assigned_export(&mut self, target: NodeId, value: NodeId) {
        let (object, name) = match self.kind(target) {
            Node::Member { object, name, .. } => (object, name),
            Node::Element { object, index, .. } if let Node::String(name) = self.kind(index) => (object, name),
            Node::Identifier { name, .. } if name.as_str() == MODULE_EXPORTS => {
                self.out.is_commonjs = true;
                return self.commonjs().into_iter().for_each(|state| state.is_opaque = true);
            }
            _ => return,
        };
        if !self.is_exports(object) || self.commonjs().is_none() {
            return;
        }
        self.out.is_commonjs = true;
        let mut last = value;
        while let Node::Assign { value, .. } = self.kind(last) {
            last = value;
        }
        let Some(module) = self.out.module else { return };
        let exports = Table::Exports(module);
        match self.kind(last) {
            // Compilers write `exports.a = exports.b = void 0` above the real assignments.
            Node::Unary { operator: ast::UnaryOperator::Void, .. } => return,
            Node::Class(_) => return self.export_class(name, last),
            // The alias adds the meanings that a value lacks: a class is a type too.
            Node::Identifier { .. } => self.alias(self.span_of(last), exports, name, |_| AliasTarget::Entity(last)),
            Node::ImportType { request, .. } => {
                self.alias(self.span_of(last), exports, name, |_| AliasTarget::Require(request));
            }
            _ => {}
        }
        self.declare_in(exports, name, SymbolFlags::EXPANDO);
    }

    fn is_exports(&self, node: NodeId) -> bool {
        let Node::Identifier { name, scope, .. } = self.kind(node) else { return false };
        let state = self.script.as_ref().and_then(|script| script.commonjs.as_ref());
        matches!(name.as_str(), "exports" | MODULE_EXPORTS)
            || state.is_some_and(|state| state.aliases.contains(&name)) && self.is_of_top_level(scope, name)
    }

    pub(super) fn span_of(&self, node: NodeId) -> Span {
        let place = self.places[node.index()];
        Span::new(place.start, place.end)
    }

    pub(super) fn finish_commonjs(&mut self) {
        let state = self.script.as_mut().and_then(|script| script.commonjs.take()).filter(|_| self.out.is_commonjs);
        let Some((state, module)) = state.zip(self.out.module) else { return };
        let (locals, exports) = (Table::Locals(ScopeId::FILE), Table::Exports(module));
        for name in ["exports", MODULE_EXPORTS].map(Atom::new) {
            if self.find(locals, name).is_none() {
                self.alias(Span::default(), locals, name, |_| AliasTarget::OwnModule);
            }
        }
        if state.is_opaque || state.replacements > 1 {
            self.exports(module).names.shift_remove(&Atom::EXPORT_EQUALS);
            self.node(Span::default(), |this| {
                this.declare_in(exports, Atom::EXPORT_EQUALS, SymbolFlags::VARIABLE);
                Node::ExportValue { expression: this.leaf(Span::default(), Node::Unsupported) }
            });
        }
        let named = state.exported_name.filter(|_| !state.is_opaque && state.replacements == 1);
        let value = named.and_then(|name| self.find(locals, name)).or_else(|| self.find(exports, Atom::EXPORT_EQUALS));
        if let Some(value) = value.filter(|&value| self.out.symbol(value).flags != SymbolFlags::ALIAS) {
            self.lend_exports(module, value);
        }
    }

    /// What replaces `module.exports` offers the module's other exports as well, its `@typedef`s among them.
    fn lend_exports(&mut self, module: SymbolId, value: SymbolId) {
        let others = self.exports(module).names.clone().into_iter().filter(|&(name, _)| name != Atom::EXPORT_EQUALS);
        for (name, symbol) in others {
            self.exports(value).names.entry(name).or_insert(symbol);
            self.out.symbols[value.0 as usize].flags |= SymbolFlags::TYPE_MODULE;
        }
    }
}

fn specifier_of<'n, 't>(call: &'n ast::CallExpression<'t>) -> Option<&'n ast::StringLiteral<'t>> {
    match (&call.callee, &call.arguments[..]) {
        (Expression::Identifier(callee), [ast::Argument::StringLiteral(source)]) if callee.name == "require" => {
            Some(source)
        }
        _ => None,
    }
}

fn is_module_exports(member: &ast::StaticMemberExpression<'_>) -> bool {
    member.property.name == "exports" && matches!(&member.object, Expression::Identifier(it) if it.name == "module")
}

/// The `value` of `module.exports = value`, with `exports =` before or after it or not at all.
fn replacement<'n, 't>(mut assignment: &'n ast::AssignmentExpression<'t>) -> Option<&'n Expression<'t>> {
    let mut replaces = false;
    loop {
        match &assignment.left {
            _ if assignment.operator != AssignmentOperator::Assign => return None,
            AssignmentTarget::StaticMemberExpression(member) if is_module_exports(member) => replaces = true,
            AssignmentTarget::AssignmentTargetIdentifier(name) if name.name == "exports" => {}
            _ => return None,
        }
        match &assignment.right {
            Expression::AssignmentExpression(inner) => assignment = inner,
            value => return replaces.then_some(value),
        }
    }
}

/// The names of `{ a, b }`, each of which is exported as what it is. There are none in `{}` or in `exports`.
fn shorthand_names<'n, 't>(value: &'n Expression<'t>) -> Option<Vec<&'n ast::IdentifierReference<'t>>> {
    let object = match value {
        Expression::ObjectExpression(object) => object,
        _ => return value.is_specific_id("exports").then(Vec::new),
    };
    let names = object.properties.iter().map(|property| match property {
        ObjectPropertyKind::ObjectProperty(property) if property.shorthand => property.value.get_identifier_reference(),
        _ => None,
    });
    names.collect()
}
