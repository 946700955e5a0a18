//! Parses the bits of code in a template, each on its own. Only what is whole is copied into the translation, so a
//! stray bracket in one attribute cannot change the meaning of another.

use oxc_allocator::Allocator;
use oxc_ast::ast::{ChainElement, Expression, Program, Statement};
use oxc_span::{GetSpan, Span};

use crate::languages::{grammar_error, script};
use crate::syntax::{self, Dialect, SyntaxError};

pub struct Reader<'r> {
    pub source: &'r str,
    pub arena: &'r Allocator,
    pub dialect: Dialect,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// A function, or a path that may lead to one. Vue takes it for the listener itself.
    Listener,
    Other,
}

/// The parameters of slot content, or the variables of `v-for`.
pub struct Parameters {
    /// Without their annotations.
    pub patterns: Span,
    pub is_annotated: bool,
}

impl Reader<'_> {
    pub fn expression(&self, span: Span) -> Result<Shape, SyntaxError> {
        if span.source_text(self.source).trim().split('.').all(script::is_variable_name) {
            return Ok(Shape::Listener);
        }
        self.parse("(", span, "\n)", |program| {
            let Expression::ParenthesizedExpression(whole) = only_expression(program)? else { return None };
            let is_listener = match whole.expression.get_inner_expression() {
                Expression::ChainExpression(chain) => !matches!(chain.expression, ChainElement::CallExpression(_)),
                inner => inner.is_function() || inner.is_member_expression() || inner.is_identifier_reference(),
            };
            Some(if is_listener { Shape::Listener } else { Shape::Other })
        })
    }

    pub fn statements(&self, span: Span) -> Result<(), SyntaxError> {
        self.parse("{", span, "\n}", |program| matches!(program.body[..], [Statement::BlockStatement(_)]).then_some(()))
    }

    pub fn parameters(&self, span: Span) -> Result<Parameters, SyntaxError> {
        self.parse("(", span, "\n) => {}", |program| {
            let Expression::ArrowFunctionExpression(arrow) = only_expression(program)? else { return None };
            // Nothing in the text may close the list early.
            (arrow.params.span.size() == span.size() + "(\n)".len() as u32).then_some(())?;
            Some(match arrow.params.items.first().filter(|first| first.type_annotation.is_some()) {
                Some(first) => {
                    let pattern = first.pattern.span();
                    Parameters {
                        patterns: Span::sized(span.start + pattern.start - 1, pattern.size()),
                        is_annotated: true,
                    }
                }
                None => Parameters { patterns: span, is_annotated: false },
            })
        })
    }

    /// The variables of `v-for`, of which any may be left out.
    pub fn loop_variables(&self, span: Span) -> Result<(), SyntaxError> {
        self.parse("let [", span, "\n] = 0", |program| match &program.body[..] {
            [Statement::VariableDeclaration(it)] => (it.declarations.len() == 1).then_some(()),
            _ => None,
        })
    }

    pub fn type_arguments(&self, span: Span) -> Result<(), SyntaxError> {
        self.parse("f<", span, "\n>()", |program| {
            let Expression::CallExpression(call) = only_expression(program)? else { return None };
            (call.callee.is_identifier_reference() && call.arguments.is_empty()).then_some(())
        })
    }

    /// Parses `span` between `before` and `after`. `look` gives `None` if the tree is not what those two promise.
    fn parse<T>(
        &self,
        before: &str,
        span: Span,
        after: &str,
        look: impl FnOnce(&Program<'_>) -> Option<T>,
    ) -> Result<T, SyntaxError> {
        let code = [before, span.source_text(self.source), after].concat();
        let place = |offset: u32| (span.start + offset.saturating_sub(before.len() as u32)).min(span.end);
        syntax::inspect(self.arena, &code, self.dialect, look)
            .map_err(|error| SyntaxError { start: place(error.start), ..error })?
            .ok_or_else(|| grammar_error(span.start, "The brackets of this code do not match"))
    }
}

fn only_expression<'p>(program: &'p Program<'_>) -> Option<&'p Expression<'p>> {
    match &program.body[..] {
        [Statement::ExpressionStatement(statement)] => Some(&statement.expression),
        _ => None,
    }
}

/// The variables of `(item, index) in items` without their parentheses, and the source.
pub fn split_loop(source: &str, span: Span) -> Option<(Span, Span)> {
    let text = span.source_text(source);
    let is_keyword = |&at: &usize| {
        let rest = text[at..].strip_prefix("in").or_else(|| text[at..].strip_prefix("of"));
        text[..at].ends_with(char::is_whitespace) && rest.is_some_and(|rest| rest.starts_with(char::is_whitespace))
    };
    let at = text.match_indices(['i', 'o']).map(|(at, _)| at).find(is_keyword)?;
    let variables = text[..at].trim();
    let start = span.start + (text.len() - text.trim_start().len()) as u32;
    let whole = Span::sized(start, variables.len() as u32);
    let variables = if variables.starts_with('(') && variables.ends_with(')') { whole.shrink(1) } else { whole };
    Some((variables, Span::new(span.start + (at + "in".len()) as u32, span.end)))
}
