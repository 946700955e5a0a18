//! What only JavaScript has: types in JSDoc, CommonJS modules, and members that an assignment declares.
//!
//! Each becomes the nodes that TypeScript's own syntax would give. A type from a comment is a child of what it
//! documents, though its place lies before that.

mod commonjs;
mod documented;
mod fragments;
mod members;

use std::collections::BTreeSet;
use std::ops::Range;
use std::rc::Rc;

use oxc_allocator::Allocator;
use oxc_ast::ast::{self, Expression, Statement};
use oxc_span::{GetSpan, Span};
use rustc_hash::FxHashMap;

use self::commonjs::CommonJs;
pub(super) use self::documented::Head;
use super::{Lowerer, comments, modules};
use crate::syntax::jsdoc::{Doc, Docs, Reach};
use crate::syntax::{Flow, ModuleDetection, ScopeId, Syntax};

/// The state of lowering a JavaScript file.
pub(super) struct Script<'t> {
    arena: &'t Allocator,
    docs: Rc<Docs>,
    /// The comments with aliases or imports that have not been declared yet.
    undeclared: BTreeSet<usize>,
    /// The comments before the statement that is being lowered, until its declaration takes them.
    statement: Comments,
    /// The start of a function or class expression, and the comments of the declaration whose value it is.
    inherited: Option<(u32, Comments)>,
    /// By its start, the scope of each expression statement that has a `@type`.
    typed_statements: FxHashMap<u32, ScopeId>,
    /// Absent in a file with `import` or `export`, where `exports` and `module` are names like any other.
    commonjs: Option<CommonJs>,
}

/// The comments before one token. There are none in TypeScript.
#[derive(Clone, Default)]
pub(super) struct Comments(Option<(Rc<Docs>, Range<usize>)>);

impl Comments {
    fn all(&self) -> &[Doc] {
        self.0.as_ref().map_or(&[], |(docs, range)| &docs.all[range.clone()])
    }

    /// Only the last comment documents what follows. Those before it can add overloads.
    fn doc(&self) -> Option<&Doc> {
        self.all().last()
    }

    fn ty(&self) -> Option<Span> {
        self.doc()?.ty
    }

    pub fn or(self, other: Comments) -> Comments {
        if self.0.is_some() { self } else { other }
    }
}

pub fn program<'t>(program: &ast::Program<'t>, arena: &'t Allocator, detection: ModuleDetection) -> Syntax {
    let (docs, text) = (Rc::new(Docs::read(program)), program.source_text);
    let is_esm = program.body.iter().any(modules::makes_module);
    let lower = |is_module: bool| {
        let mut lowerer = Lowerer::new(text);
        let declares = |&index: &usize| !docs.all[index].aliases.is_empty() || !docs.all[index].imports.is_empty();
        lowerer.script = Some(Box::new(Script {
            arena,
            docs: Rc::clone(&docs),
            undeclared: (0..docs.all.len()).filter(declares).collect(),
            statement: Comments::default(),
            inherited: None,
            typed_statements: FxHashMap::default(),
            commonjs: (!is_esm).then(CommonJs::default),
        }));
        lowerer.out.is_javascript = true;
        lowerer.flow = lowerer.push_flow(Flow::Start { closure: None });
        if is_module {
            lowerer.enter_module(&program.body);
        }
        lowerer.statements(&program.body);
        lowerer.declare_documented(0..docs.all.len());
        lowerer.declare_constructor_functions();
        lowerer.finish_commonjs();
        comments::read(program, &mut lowerer.out);
        lowerer.finish()
    };
    // A `require` or an export anywhere makes a module, which has to be known before the first name is declared.
    let is_module = is_esm || detection == ModuleDetection::Always;
    let guess = is_module || text.contains("require(") || text.contains("exports");
    let syntax = lower(guess);
    if guess == (is_module || syntax.is_commonjs) { syntax } else { lower(!guess) }
}

impl<'t> Lowerer<'t> {
    pub(super) fn comments_before(&self, start: u32, reach: Reach) -> Comments {
        let found = self.script.as_ref().map(|script| (&script.docs, script.docs.before(start, reach)));
        Comments(found.filter(|(_, range)| !range.is_empty()).map(|(docs, range)| (Rc::clone(docs), range)))
    }

    /// The comments of the statement that is being lowered. Only the first to ask gets them.
    pub(super) fn statement_comments(&mut self) -> Comments {
        self.script.as_mut().map(|script| std::mem::take(&mut script.statement)).unwrap_or_default()
    }

    /// The scope of the statement with a `@type` at `start`, or else the current scope.
    fn scope_of_statement(&self, start: u32) -> ScopeId {
        let recorded = self.script.as_ref().and_then(|script| script.typed_statements.get(&start));
        recorded.copied().unwrap_or(self.names.scope)
    }

    /// Lets `comments` document `value` as well, if that is a function or a class, or assigns one.
    pub(super) fn pass_on(&mut self, comments: &Comments, mut value: &Expression<'t>) {
        let Some(script) = self.script.as_mut().filter(|_| comments.0.is_some()) else { return };
        while let Expression::AssignmentExpression(assignment) = value {
            value = &assignment.right;
        }
        script.inherited = Some((value.span().start, comments.clone()));
    }

    /// The comments of the function or class expression at `start`.
    pub(super) fn expression_comments(&mut self, start: u32) -> Comments {
        let inherited = self.script.as_mut().and_then(|script| script.inherited.take_if(|(at, _)| *at == start));
        self.comments_before(start, Reach::Inline).or(inherited.map(|(_, comments)| comments).unwrap_or_default())
    }

    /// Lowers a statement of a JavaScript file, with the types that the comments before and within it declare.
    pub(super) fn script_statement(&mut self, statement: &Statement<'t>) {
        let span = statement.span();
        let Some(docs) = self.script.as_ref().map(|script| Rc::clone(&script.docs)) else { return };
        self.declare_documented(docs.before(span.start, Reach::Inline));
        let comments = self.comments_before(span.start, Reach::OwnLine);
        match statement {
            Statement::ExpressionStatement(statement) => {
                if let Some(script) = self.script.as_mut().filter(|_| comments.ty().is_some()) {
                    script.typed_statements.insert(span.start, self.names.scope);
                }
                self.script_expression_statement(statement, &comments)
            }
            _ => {
                if let Statement::ReturnStatement(statement) = statement
                    && let Some(value) = &statement.argument
                {
                    self.pass_on(&comments, value);
                }
                let declares = statement.is_declaration() || statement.is_module_declaration();
                if let Some(script) = &mut self.script {
                    script.statement = if declares { comments } else { Comments::default() };
                }
                self.lower_statement(statement);
                self.statement_comments();
            }
        }
        let index_at = |offset| docs.all.partition_point(|doc| doc.start < offset);
        self.declare_documented(index_at(span.start)..index_at(span.end));
    }
}
