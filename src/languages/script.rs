//! What a translation needs to know of a `<script>` block: its language, and what stands at its top level.

use oxc_allocator::Allocator;
use oxc_ast::ast::{self, Declaration, Expression, ImportDeclarationSpecifier, Statement};
use oxc_span::{GetSpan, Span};

use super::JavaScript;
use super::markup::Block;
use super::translation::Translation;
use crate::syntax::{self, Dialect, Syntax, SyntaxError};

/// Every span is one in the whole file.
#[derive(Default)]
pub struct Script {
    pub content: Span,
    /// The comments before the first token, where `@ts-nocheck` and references count.
    pub header: Span,
    pub bindings: Vec<Binding>,
    pub calls: Vec<Call>,
    pub default_export: Option<DefaultExport>,
    /// The statements that could not stand in a function as they are.
    pub module_items: Vec<ModuleItem>,
    /// Each `$: target = value` of Svelte's: the whole statement, the assignment and its target.
    pub reactions: Vec<(Span, Span, Span)>,
}

/// A value that the top level declares or imports.
pub struct Binding {
    pub name: String,
    pub span: Span,
    pub kind: BindingKind,
    pub is_exported: bool,
    pub is_annotated: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BindingKind {
    /// A function, a class, an enum or an imported component: plainly no ref.
    Fixed,
    Constant,
    Mutable,
}

/// A call of a plain name that is a whole statement or initializer, or the first argument of such a call.
pub struct Call {
    pub callee: String,
    pub span: Span,
    pub callee_end: u32,
    pub type_argument: Option<Span>,
    pub argument: Option<Span>,
    /// The first argument, if that is a string.
    pub text: Option<String>,
    /// The call that this one is the argument of.
    pub outer: Option<Span>,
    /// The pattern that the result initializes, and its annotation.
    pub target: Option<(Span, Option<Span>)>,
}

pub struct DefaultExport {
    pub statement: Span,
    pub value: Span,
    pub is_object: bool,
    /// The properties of the object, or of the object that is passed to a call.
    pub options: Vec<(String, Span)>,
}

pub enum ModuleItem {
    /// An import, or an export of types or from another module.
    Hoisted(Span),
    /// An exported value: the statement, and its declaration if it has one.
    Value(Span, Option<Span>),
}

/// The grammar that reads all of `blocks`, or `None` if one of them is JavaScript.
pub fn typescript_dialect<'b>(blocks: impl Iterator<Item = &'b Block<'b>>) -> Option<Dialect> {
    let languages: Vec<_> = blocks.map(|block| block.tag.text("lang").unwrap_or("js")).collect();
    match languages.iter().any(|&language| matches!(language, "ts" | "tsx" | "typescript")) || languages.is_empty() {
        true if languages.iter().any(|language| language.ends_with("sx")) => Some(Dialect::Tsx),
        true => Some(Dialect::Ts),
        false => None,
    }
}

/// Lowers a component whose scripts are JavaScript, in which nothing is checked. Where the compiler does check it, or its
/// JSDoc may give importers a type, it is left unread from `anchor` on.
pub fn lower_javascript(mut out: Translation<'_>, source: &str, anchor: Span, js: JavaScript) -> Syntax {
    let is_unread =
        js == JavaScript::Checked || ["@ts-check", "@type", "@param {"].iter().any(|tag| source.contains(tag));
    if !is_unread {
        return Syntax { unchecked: true, ..out.lower(Dialect::Tsx) };
    }
    out.embedding.unread.clear();
    out.leave_unread(anchor);
    let mut syntax = out.lower(Dialect::Tsx);
    syntax.directives.clear();
    if let Some(embedding) = &mut syntax.embedding {
        embedding.roles.iter_mut().for_each(|role| role.is_checked = false);
        embedding.scripts.clear();
    }
    syntax
}

impl Script {
    pub fn read(arena: &Allocator, source: &str, content: Span, dialect: Dialect) -> Result<Script, SyntaxError> {
        let outline = |program: &ast::Program<'_>| {
            let first = program.body.first().map_or(content.size(), |statement| statement.span().start);
            let first = program.directives.first().map_or(first, |directive| directive.span.start);
            let mut script = Script { content, header: Span::sized(content.start, first), ..Script::default() };
            program.body.iter().for_each(|statement| script.add_statement(statement));
            script
        };
        syntax::inspect(arena, content.source_text(source), dialect, outline)
            .map_err(|error| SyntaxError { start: error.start + content.start, ..error })
    }

    /// Copies the script, with each of `edits` in place of its span. They must not overlap.
    pub fn copy_with(&self, out: &mut Translation<'_>, mut edits: Vec<(Span, String)>) {
        out.embedding.scripts.push(self.content.start..self.content.end);
        edits.sort_by_key(|(span, _)| (span.start, span.end));
        let mut at = self.content.start;
        for (span, code) in edits {
            out.copy(Span::new(at, span.start.max(at))).scaffold(code);
            at = span.end.max(at);
        }
        out.copy(Span::new(at, self.content.end)).scaffold("\n;");
    }

    /// Copies what must stay outside a function, and gives the edits that fit the rest into one.
    pub fn hoist(&self, out: &mut Translation<'_>) -> Vec<(Span, String)> {
        let edit = |item: &ModuleItem| match *item {
            ModuleItem::Hoisted(statement) => {
                out.copy(statement).scaffold(";\n");
                (statement, ";".to_owned())
            }
            ModuleItem::Value(statement, declaration) => {
                (Span::new(statement.start, declaration.map_or(statement.end, |span| span.start)), ";".to_owned())
            }
        };
        self.module_items.iter().map(edit).collect()
    }

    fn place(&self, span: Span) -> Span {
        Span::new(span.start + self.content.start, span.end + self.content.start)
    }

    fn add_statement(&mut self, statement: &Statement<'_>) {
        let span = self.place(statement.span());
        match statement {
            Statement::ImportDeclaration(import) => {
                self.module_items.push(ModuleItem::Hoisted(span));
                self.add_imports(import);
            }
            Statement::ExportDeclaration(export) => {
                let is_type = matches!(
                    export.declaration,
                    Declaration::TSTypeAliasDeclaration(_) | Declaration::TSInterfaceDeclaration(_)
                );
                let value = ModuleItem::Value(span, Some(self.place(export.declaration.span())));
                self.module_items.push(if is_type { ModuleItem::Hoisted(span) } else { value });
                let known = self.bindings.len();
                self.add_declaration(&export.declaration);
                self.bindings[known..].iter_mut().for_each(|binding| binding.is_exported = true);
            }
            Statement::ExportNamedDeclaration(_) => self.module_items.push(ModuleItem::Value(span, None)),
            Statement::ExportFromDeclaration(_) | Statement::ExportAllDeclaration(_) => {
                self.module_items.push(ModuleItem::Hoisted(span));
            }
            Statement::ExportDefaultDeclaration(export) => self.add_default_export(span, &export.declaration),
            Statement::ExpressionStatement(it) => self.add_call(&it.expression, None, None),
            Statement::LabeledStatement(labeled) if labeled.label.name == "$" => {
                if let Statement::ExpressionStatement(body) = &labeled.body
                    && let Expression::AssignmentExpression(assignment) = body.expression.without_parentheses()
                    && assignment.operator.is_assign()
                    && !assignment.left.is_member_expression()
                {
                    self.reactions.push((span, self.place(assignment.span), self.place(assignment.left.span())));
                }
            }
            _ => statement.as_declaration().into_iter().for_each(|declaration| self.add_declaration(declaration)),
        }
    }

    fn add_imports(&mut self, import: &ast::ImportDeclaration<'_>) {
        for specifier in import.specifiers.iter().flatten().filter(|_| !import.import_kind.is_type()) {
            let kind = match specifier {
                ImportDeclarationSpecifier::ImportSpecifier(named) if named.import_kind.is_type() => continue,
                ImportDeclarationSpecifier::ImportNamespaceSpecifier(_) => BindingKind::Fixed,
                ImportDeclarationSpecifier::ImportDefaultSpecifier(_) if import.source.value.ends_with(".vue") => {
                    BindingKind::Fixed
                }
                _ => BindingKind::Constant,
            };
            self.bind(specifier.local(), kind, false);
        }
    }

    fn add_declaration(&mut self, declaration: &Declaration<'_>) {
        match declaration {
            Declaration::VariableDeclaration(variables) => {
                for variable in &variables.declarations {
                    let is_function = variable.id.is_binding_identifier()
                        && variable.init.as_ref().is_some_and(Expression::is_function);
                    let kind = match variables.kind.is_const() {
                        true if is_function => BindingKind::Fixed,
                        true => BindingKind::Constant,
                        false => BindingKind::Mutable,
                    };
                    let annotation = variable.type_annotation.as_ref().map(|it| self.place(it.type_annotation.span()));
                    for name in variable.id.get_binding_identifiers() {
                        self.bind(name, kind, annotation.is_some());
                    }
                    if let Some(init) = &variable.init {
                        self.add_call(init, Some((self.place(variable.id.span()), annotation)), None);
                    }
                }
            }
            Declaration::TSTypeAliasDeclaration(_) | Declaration::TSInterfaceDeclaration(_) => {}
            _ => declaration.id().into_iter().for_each(|name| self.bind(name, BindingKind::Fixed, false)),
        }
    }

    fn bind(&mut self, name: &ast::BindingIdentifier<'_>, kind: BindingKind, is_annotated: bool) {
        let span = self.place(name.span);
        self.bindings.push(Binding { name: name.name.to_string(), span, kind, is_exported: false, is_annotated });
    }

    fn add_call(&mut self, value: &Expression<'_>, target: Option<(Span, Option<Span>)>, outer: Option<Span>) {
        let Expression::CallExpression(call) = value.get_inner_expression() else { return };
        let Expression::Identifier(callee) = &call.callee else { return };
        let (span, argument) = (self.place(call.span), call.arguments.first().and_then(|it| it.as_expression()));
        self.calls.push(Call {
            callee: callee.name.to_string(),
            span,
            callee_end: self.place(callee.span).end,
            type_argument: call.type_arguments.as_ref().and_then(|it| Some(self.place(it.params.first()?.span()))),
            argument: argument.map(|argument| self.place(argument.span())),
            text: match argument {
                Some(Expression::StringLiteral(text)) => Some(text.value.to_string()),
                Some(Expression::TemplateLiteral(text)) => text.single_quasi().map(|text| text.to_string()),
                _ => None,
            },
            outer,
            target,
        });
        if let Some(argument) = argument.filter(|_| outer.is_none()) {
            self.add_call(argument, None, Some(span));
        }
    }

    fn add_default_export(&mut self, statement: Span, exported: &ast::ExportDefaultDeclarationKind<'_>) {
        let value = exported.as_expression().map(Expression::get_inner_expression);
        let object = match value {
            Some(Expression::CallExpression(call)) => call.arguments.first().and_then(|it| it.as_expression()),
            _ => value,
        };
        let mut options = Vec::new();
        if let Some(Expression::ObjectExpression(object)) = object {
            for property in object.properties.iter().filter_map(|property| property.as_property()) {
                let name = property.key.static_name().filter(|_| !property.method && !property.kind.is_accessor());
                options.extend(name.map(|name| (name.into_owned(), self.place(property.value.span()))));
            }
        }
        let is_object = matches!(value, Some(Expression::ObjectExpression(_)));
        self.default_export = Some(DefaultExport { statement, value: self.place(exported.span()), is_object, options });
    }
}

/// The names of the type parameters that a `generic` attribute declares, joined by commas.
pub fn parameter_names(arena: &Allocator, (span, text): (Span, &str)) -> Result<String, SyntaxError> {
    let names = |program: &ast::Program<'_>| {
        let [Statement::FunctionDeclaration(function)] = &program.body[..] else { return None };
        let parameters = function.type_parameters.as_ref().filter(|_| function.params.is_empty())?;
        Some(parameters.params.iter().map(|parameter| parameter.name.name.as_str()).collect::<Vec<_>>().join(", "))
    };
    let names = syntax::inspect(arena, &format!("function f<{text}\n>() {{}}"), Dialect::Ts, names);
    names.ok().flatten().ok_or_else(|| super::grammar_error(span.start, "Expected a list of type parameters"))
}

/// The words of `code` that could be variables. It errs on the side of too many, such as those in strings.
pub fn possible_variables(code: &str) -> impl Iterator<Item = &str> {
    let words = code.split_inclusive(|next| !oxc_syntax::identifier::is_identifier_part(next));
    let mut at = 0;
    words.filter_map(move |piece| {
        let before = &code[..at];
        at += piece.len();
        let word = piece.trim_end_matches(|last| !oxc_syntax::identifier::is_identifier_part(last));
        let is_property = before.ends_with('.') && !before.ends_with("...");
        (!is_property && is_variable_name(word)).then_some(word)
    })
}

pub fn is_variable_name(word: &str) -> bool {
    oxc_syntax::identifier::is_identifier_name(word)
        && !oxc_syntax::keyword::is_reserved_keyword(word)
        && !matches!(word, "undefined" | "arguments" | "eval")
}
