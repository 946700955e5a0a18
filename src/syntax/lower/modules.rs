//! Imports and exports.

use oxc_ast::ast::{
    self, ExportDefaultDeclarationKind, Expression, ImportDeclarationSpecifier, ModuleDeclaration, Statement,
    TSModuleReference,
};
use oxc_span::{GetSpan, Span};

use super::Lowerer;
use super::binder::{Export, Table};
use crate::syntax::{AliasTarget, Atom, ImportMode, Node, Request, RequestId, ScopeId, SymbolFlags};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Usage {
    Import,
    Require,
    SideEffects,
    /// An import of types with a `resolution-mode`, or a call of `import()`.
    InMode(ImportMode),
}

impl Usage {
    /// That of an import whose attributes stand in `text`.
    pub(super) fn with_attributes(text: &str) -> Usage {
        let value = text.split_once("resolution-mode").and_then(|(_, rest)| rest.split(['"', '\'']).nth(2));
        match value {
            Some("import") => Usage::InMode(ImportMode::Import),
            Some("require") => Usage::InMode(ImportMode::Require),
            _ => Usage::Import,
        }
    }
}

pub(super) fn makes_module(statement: &Statement<'_>) -> bool {
    match statement {
        Statement::TSImportEqualsDeclaration(import) => import.module_reference.is_external(),
        Statement::TSNamespaceExportDeclaration(_) => false,
        _ => statement.is_module_declaration(),
    }
}

/// Whether this is an export that declares nothing itself.
pub(super) fn lists_exports(statement: &Statement<'_>) -> bool {
    match statement {
        Statement::ExportDefaultDeclaration(export) => export.declaration.is_expression(),
        Statement::ExportNamedDeclaration(_)
        | Statement::ExportFromDeclaration(_)
        | Statement::ExportAllDeclaration(_)
        | Statement::TSExportAssignment(_) => true,
        _ => false,
    }
}

/// `a` or `a.b.c`.
pub(super) fn is_entity_name(mut value: &Expression<'_>) -> bool {
    while let Expression::StaticMemberExpression(member) = value {
        value = &member.object;
    }
    matches!(value, Expression::Identifier(_))
}

impl<'t> Lowerer<'t> {
    pub(super) fn enter_module(&mut self, statements: &[Statement<'t>]) {
        let symbol = self.new_symbol(Atom::EMPTY, SymbolFlags::VALUE_MODULE);
        self.out.module = Some(symbol);
        self.out.scopes[ScopeId::FILE.0 as usize].container = Some(symbol);
        self.enter_container(ScopeId::FILE, symbol, statements);
    }

    pub(super) fn request(&mut self, specifier: &str, start: u32, usage: Usage) -> RequestId {
        let specifier = Atom::new(specifier);
        let mode = match usage {
            Usage::Import | Usage::SideEffects => ImportMode::OfFile,
            Usage::Require => ImportMode::Require,
            Usage::InMode(mode) => mode,
        };
        let requests = &mut self.out.requests;
        let id = *self.requests.entry((specifier, mode)).or_insert_with(|| {
            requests.push(Request { specifier, mode, is_bare: true, start });
            RequestId(requests.len() as u32 - 1)
        });
        requests[id.0 as usize].is_bare &= usage == Usage::SideEffects;
        id
    }

    fn import_request(
        &mut self,
        source: &ast::StringLiteral<'t>,
        attributes: Option<&ast::WithClause<'t>>,
    ) -> RequestId {
        self.request(&source.value, source.span.start, self.usage_with(attributes))
    }

    fn usage_with(&self, attributes: Option<&ast::WithClause<'t>>) -> Usage {
        attributes.map_or(Usage::Import, |attributes| Usage::with_attributes(attributes.span.source_text(self.text)))
    }

    pub(super) fn module_declaration(&mut self, declaration: &ModuleDeclaration<'t>) {
        let exported = self.names.exported;
        match declaration {
            ModuleDeclaration::ImportDeclaration(import) => self.import(import),
            ModuleDeclaration::ExportDeclaration(export) => self.declaration(&export.declaration, Export::Named),
            ModuleDeclaration::ExportNamedDeclaration(export) => {
                for specifier in &export.specifiers {
                    self.alias(specifier.span, exported, Atom::new(&specifier.exported.name()), |this| {
                        AliasTarget::Entity(this.identifier(specifier.local.span(), &specifier.local.name()))
                    });
                }
            }
            ModuleDeclaration::ExportFromDeclaration(export) => {
                let request = self.import_request(&export.source, export.with_clause.as_deref());
                for specifier in &export.specifiers {
                    let target = AliasTarget::Export { request, name: Atom::new(&specifier.local.name()) };
                    self.alias(specifier.span, exported, Atom::new(&specifier.exported.name()), |_| target);
                }
            }
            ModuleDeclaration::ExportAllDeclaration(export) => {
                let request = self.import_request(&export.source, export.with_clause.as_deref());
                if let Some(name) = &export.exported {
                    self.alias(export.span, exported, Atom::new(&name.name()), |_| AliasTarget::Namespace(request));
                } else if let Table::Exports(owner) = exported {
                    self.exports(owner).stars.push(request);
                }
            }
            ModuleDeclaration::ExportDefaultDeclaration(export) => match &export.declaration {
                ExportDefaultDeclarationKind::FunctionDeclaration(it) => self.function_declaration(it, Export::Default),
                ExportDefaultDeclarationKind::TSInterfaceDeclaration(it) => self.interface(it, Export::Default),
                ExportDefaultDeclarationKind::ClassDeclaration(class) => {
                    self.class(class, Export::Default);
                }
                value => self.export_default_value(export.span, value.to_expression()),
            },
            ModuleDeclaration::TSExportAssignment(export) => {
                self.export_value(Atom::EXPORT_EQUALS, export.span, &export.expression);
            }
            ModuleDeclaration::TSNamespaceExportDeclaration(export) => {
                self.alias(export.span, Table::Globals, Atom::new(&export.id.name), |_| AliasTarget::OwnModule);
            }
        }
    }

    pub(super) fn alias(
        &mut self,
        span: Span,
        table: Table,
        name: Atom,
        target: impl FnOnce(&mut Self) -> AliasTarget,
    ) {
        self.node(span, |this| {
            this.declare_in(table, name, SymbolFlags::ALIAS);
            Node::Alias(target(this))
        });
    }

    fn import(&mut self, import: &ast::ImportDeclaration<'t>) {
        let specifiers = import.specifiers.as_ref().map_or(&[][..], |specifiers| specifiers);
        let usage =
            if specifiers.is_empty() { Usage::SideEffects } else { self.usage_with(import.with_clause.as_deref()) };
        let request = self.request(&import.source.value, import.source.span.start, usage);
        for specifier in specifiers {
            let target = match specifier {
                ImportDeclarationSpecifier::ImportSpecifier(named) => {
                    AliasTarget::Export { request, name: Atom::new(&named.imported.name()) }
                }
                ImportDeclarationSpecifier::ImportDefaultSpecifier(_) => {
                    AliasTarget::Export { request, name: Atom::DEFAULT }
                }
                ImportDeclarationSpecifier::ImportNamespaceSpecifier(_) => AliasTarget::Namespace(request),
            };
            let name = Atom::new(&specifier.local().name);
            self.alias(specifier.span(), Table::Locals(self.names.scope), name, |_| target);
        }
    }

    pub(super) fn import_equals(&mut self, import: &ast::TSImportEqualsDeclaration<'t>, export: Export) {
        let (name, scope) = (Atom::new(&import.id.name), self.names.scope);
        let table = match export {
            Export::No if self.names.block == Table::Globals => Table::Globals,
            Export::No => Table::Locals(scope),
            _ => self.names.exported,
        };
        self.named_node(import.span, import.id.span, |this| {
            let symbol = this.declare_in(table, name, SymbolFlags::ALIAS);
            // Unlike the other aliases among the exports, `export import` also names something in its own scope.
            if let Table::Exports(_) = table {
                this.out.locals.entry((scope, name)).or_insert(symbol);
            }
            Node::Alias(match &import.module_reference {
                TSModuleReference::ExternalModuleReference(external) => {
                    let source = &external.expression;
                    AliasTarget::Require(this.request(&source.value, source.span.start, Usage::Require))
                }
                TSModuleReference::IdentifierReference(it) => AliasTarget::Entity(this.identifier(it.span, &it.name)),
                TSModuleReference::QualifiedName(name) => AliasTarget::Entity(this.qualified_name(name)),
            })
        });
    }

    pub(super) fn export_value(&mut self, name: Atom, span: Span, value: &Expression<'t>) {
        if is_entity_name(value) {
            return self.alias(span, self.names.exported, name, |this| AliasTarget::Entity(this.expression(value)));
        }
        self.node(span, |this| {
            this.declare_in(this.names.exported, name, SymbolFlags::VARIABLE);
            Node::ExportValue { expression: this.expression(value) }
        });
    }
}
