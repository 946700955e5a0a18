//! Variables, aliases, enums and namespaces.

use oxc_ast::ast::{
    self, Declaration, Statement, TSEnumMemberName, TSNamespaceDeclarationBody, VariableDeclarationKind,
};
use oxc_span::GetSpan;

use super::Lowerer;
use super::binder::{Export, Names, Table};
use super::expressions::template_text;
use super::modules::{Usage, lists_exports};
use crate::syntax::jsdoc::Reach;
use crate::syntax::{Atom, Modifiers, Node, NodeId, ScopeId, SymbolFlags, SymbolId, VariableKind};

impl<'t> Lowerer<'t> {
    pub(super) fn declaration(&mut self, declaration: &Declaration<'t>, export: Export) {
        match declaration {
            Declaration::VariableDeclaration(variables) => {
                self.declared(variables.declare, |this| this.variables(variables, export));
            }
            Declaration::FunctionDeclaration(function) => self.function_declaration(function, export),
            Declaration::ClassDeclaration(class) => {
                self.class(class, export);
            }
            Declaration::TSInterfaceDeclaration(interface) => self.interface(interface, export),
            Declaration::TSTypeAliasDeclaration(alias) => self.type_alias(alias, export),
            Declaration::TSEnumDeclaration(it) => self.declared(it.declare, |this| this.enumeration(it, export)),
            Declaration::TSNamespaceDeclaration(it) => self.declared(it.declare, |this| this.namespace(it, export)),
            Declaration::TSExternalModuleDeclaration(it) => self.declared(true, |this| this.ambient_module(it)),
            Declaration::TSGlobalDeclaration(global) => self.declared(true, |this| this.global_block(global)),
            Declaration::TSImportEqualsDeclaration(import) => self.import_equals(import, export),
        }
    }

    /// Returns the last `Variable`.
    pub(super) fn variables(&mut self, variables: &ast::VariableDeclaration<'t>, export: Export) -> Option<NodeId> {
        let (kind, table) = match variables.kind {
            VariableDeclarationKind::Var => (VariableKind::Var, self.names.hoisted),
            VariableDeclarationKind::Let => (VariableKind::Let, self.names.block),
            VariableDeclarationKind::Const => (VariableKind::Const, self.names.block),
            VariableDeclarationKind::Using => (VariableKind::Using, self.names.block),
            VariableDeclarationKind::AwaitUsing => (VariableKind::AwaitUsing, self.names.block),
        };
        let table = if export == Export::No { table } else { self.names.exported };
        let (mut last, mut of_statement) = (None, self.statement_comments());
        for variable in &variables.declarations {
            let comments =
                self.comments_before(variable.span.start, Reach::Inline).or(std::mem::take(&mut of_statement));
            if self.script.is_some() {
                self.documented_enum(&comments, &variable.id, export);
                if export == Export::No && self.require_declaration(variable, &comments, table).is_some() {
                    continue;
                }
            }
            last = Some(self.node(variable.span, |this| {
                let target = this.pattern(&variable.id, table);
                let ty = this.annotation(variable.type_annotation.as_deref()).or_else(|| this.stated_type(&comments));
                let init = variable.init.as_ref().map(|init| this.documented_value(&comments, init));
                if init.is_some() {
                    this.assign_flow(target);
                }
                let modifiers = this.ambient | Modifiers::DEFINITE.when(variable.definite);
                Node::Variable { target, ty, init, kind, modifiers }
            }));
        }
        last
    }

    fn type_alias(&mut self, alias: &ast::TSTypeAliasDeclaration<'t>, export: Export) {
        self.named_node(alias.span, alias.id.span, |this| {
            let symbol = this.declare(Some(Atom::new(&alias.id.name)), SymbolFlags::TYPE_ALIAS, export);
            this.scoped(|this| Node::TypeAlias {
                symbol,
                type_parameters: this.type_parameters(alias.type_parameters.as_deref()),
                ty: this.ty(&alias.type_annotation),
            })
        });
    }

    fn enumeration(&mut self, declaration: &ast::TSEnumDeclaration<'t>, export: Export) {
        self.named_node(declaration.span, declaration.id.span, |this| {
            let symbol = this.declare(Some(Atom::new(&declaration.id.name)), SymbolFlags::ENUM, export);
            this.exports(symbol);
            let scope = this.new_scope(Some(symbol));
            let members = this.in_scope(scope, |this| {
                this.list(&declaration.body.members, |this, member| this.enum_member(member, symbol))
            });
            Node::Enum { symbol, members, modifiers: this.ambient | Modifiers::CONST.when(declaration.r#const) }
        });
    }

    fn enum_member(&mut self, member: &ast::TSEnumMember<'t>, owner: SymbolId) -> NodeId {
        let name = match &member.id {
            TSEnumMemberName::Identifier(identifier) => identifier.name.as_str(),
            TSEnumMemberName::String(literal) | TSEnumMemberName::ComputedString(literal) => literal.value.as_str(),
            TSEnumMemberName::ComputedTemplateString(template) => template.quasis.first().map_or("", template_text),
        };
        self.named_node(member.span, member.id.span(), |this| Node::EnumMember {
            symbol: this.declare_in(Table::Exports(owner), Atom::new(name), SymbolFlags::ENUM_MEMBER),
            init: this.optional_expression(member.initializer.as_ref()),
        })
    }

    fn namespace(&mut self, namespace: &ast::TSNamespaceDeclaration<'t>, export: Export) {
        self.named_node(namespace.span, namespace.id.span, |this| {
            let flags = if holds_value(namespace) { SymbolFlags::VALUE_MODULE } else { SymbolFlags::TYPE_MODULE };
            let symbol = this.declare(Some(Atom::new(&namespace.id.name)), flags, export);
            match &namespace.body {
                TSNamespaceDeclarationBody::TSModuleBlock(block) => this.container_body(symbol, &block.body),
                TSNamespaceDeclarationBody::TSNamespaceDeclaration(inner) => {
                    let scope = this.new_scope(Some(symbol));
                    this.in_scope(scope, |this| {
                        this.enter_container(scope, symbol, &[]);
                        this.namespace(inner, Export::Named);
                    });
                }
            }
            Node::Namespace { symbol: Some(symbol) }
        });
    }

    /// A module with no body, all of whose imports are `any`, has no table of exports.
    fn ambient_module(&mut self, module: &ast::TSExternalModuleDeclaration<'t>) {
        self.named_node(module.span, module.id.span, |this| {
            let name = Atom::new(&module.id.value).quoted();
            let symbol = if this.names.block == Table::Globals {
                this.declare_in(Table::Globals, name, SymbolFlags::VALUE_MODULE)
            } else {
                this.augmentation(&module.id, name)
            };
            if let Some(block) = &module.body {
                this.container_body(symbol, &block.body);
            }
            Node::Namespace { symbol: Some(symbol) }
        });
    }

    fn augmentation(&mut self, specifier: &ast::StringLiteral<'t>, name: Atom) -> SymbolId {
        let request = self.request(&specifier.value, specifier.span.start, Usage::Import);
        if let Some(&(_, symbol)) = self.out.augmentations.iter().find(|(known, _)| *known == request) {
            self.redeclare(symbol, SymbolFlags::VALUE_MODULE);
            return symbol;
        }
        let symbol = self.new_symbol(name, SymbolFlags::VALUE_MODULE);
        self.out.augmentations.push((request, symbol));
        symbol
    }

    fn global_block(&mut self, global: &ast::TSGlobalDeclaration<'t>) {
        self.named_node(global.span, global.global_span, |this| {
            this.scoped(|this| {
                this.names = Names { scope: this.names.scope, ..Names::SCRIPT };
                this.detached(|this| this.statements(&global.body.body));
            });
            Node::Namespace { symbol: None }
        });
    }

    fn container_body(&mut self, symbol: SymbolId, statements: &[Statement<'t>]) {
        let scope = self.new_scope(Some(symbol));
        self.in_scope(scope, |this| {
            this.enter_container(scope, symbol, statements);
            this.detached(|this| this.statements(statements));
        });
    }

    /// An ambient module or namespace exports all that it declares, unless it lists its exports.
    pub(super) fn enter_container(&mut self, scope: ScopeId, symbol: SymbolId, statements: &[Statement<'t>]) {
        self.exports(symbol);
        let exported = Table::Exports(symbol);
        let exports_all = !self.ambient.is_empty() && !statements.iter().any(lists_exports);
        let block = if exports_all { exported } else { Table::Locals(scope) };
        self.names = Names { scope, block, hoisted: block, exported, parameters: None, inferred: None };
    }
}

fn holds_value(namespace: &ast::TSNamespaceDeclaration<'_>) -> bool {
    let statements = match &namespace.body {
        TSNamespaceDeclarationBody::TSNamespaceDeclaration(inner) => return holds_value(inner),
        TSNamespaceDeclarationBody::TSModuleBlock(block) => &block.body,
    };
    let is_value = |declaration: &Declaration<'_>| match declaration {
        Declaration::TSInterfaceDeclaration(_) | Declaration::TSTypeAliasDeclaration(_) => false,
        Declaration::TSNamespaceDeclaration(inner) => holds_value(inner),
        _ => true,
    };
    statements.iter().any(|statement| match statement {
        Statement::ImportDeclaration(_) | Statement::TSImportEqualsDeclaration(_) => false,
        Statement::ExportDeclaration(export) => is_value(&export.declaration),
        // A value declared here counts by itself, so only a name from outside can make a difference.
        Statement::ExportNamedDeclaration(export) => {
            export.specifiers.iter().any(|specifier| !declares_type(statements, &specifier.local.name()))
        }
        _ => statement.as_declaration().is_none_or(is_value),
    })
}

fn declares_type(statements: &[Statement<'_>], name: &str) -> bool {
    statements.iter().any(|statement| match statement {
        Statement::TSInterfaceDeclaration(interface) => interface.id.name == name,
        Statement::TSTypeAliasDeclaration(alias) => alias.id.name == name,
        _ => false,
    })
}
