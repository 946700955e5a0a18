//! What a lowered file remembers of having been translated from another language, such as a Vue component.
//!
//! Its places are those of the file as written, so later stages need to know little: which nodes are the author's
//! own text, and which only exist to give other nodes their types.

use std::ops::Range;

use oxc_allocator::Allocator;
use oxc_ast::ast::Program;
use oxc_parser::{ParseOptions, Parser};
use oxc_span::SourceType;

use super::{Dialect, NodeId, Syntax, SyntaxError, SyntaxErrorKind, nesting};

#[derive(Debug, Default)]
pub struct Embedding {
    /// Parallel to `Syntax::nodes`.
    pub roles: Vec<Role>,
    /// What the project's own checker reads and the translation leaves out.
    pub unread: Vec<Range<u32>>,
    /// For each directive that is a comment in markup: its start, and the tag or interpolation that it covers.
    pub covers: Vec<(u32, Range<u32>)>,
    /// The start tags and interpolations of a template, in order. A comment can only stand before one, not in it.
    pub tags: Vec<Range<u32>>,
    /// The contents of the `<script>` blocks.
    pub scripts: Vec<Range<u32>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Role {
    /// The node's place holds its own text. Otherwise it holds the tag or attribute that the node was made for.
    pub is_written: bool,
    /// Errors in the node count. A node that only derives a type is not checked, nor is a second copy of written code.
    pub is_checked: bool,
}

impl Syntax {
    pub fn role(&self, node: NodeId) -> Role {
        let ordinary = Role { is_written: true, is_checked: true };
        self.embedding.as_ref().map_or(ordinary, |embedding| embedding.roles[node.index()])
    }

    pub fn unread(&self) -> &[Range<u32>] {
        self.embedding.as_ref().map_or(&[], |embedding| &embedding.unread)
    }

    /// Whether `range` is code, and not a component's markup.
    pub fn is_in_script(&self, range: Range<u32>) -> bool {
        let holds = |script: &Range<u32>| script.start <= range.start && range.end <= script.end;
        self.embedding.as_ref().is_none_or(|embedding| embedding.scripts.iter().any(holds))
    }

    /// The start tag or interpolation of a template that holds `offset`.
    pub fn tag_at(&self, offset: u32) -> Option<Range<u32>> {
        self.embedding.as_ref()?.tags.iter().find(|tag| tag.contains(&offset)).cloned()
    }

    /// What the directive at `start` covers, if that is not simply the next line.
    pub fn covered_by(&self, start: u32) -> Option<Range<u32>> {
        let covers = &self.embedding.as_ref()?.covers;
        covers.iter().find(|(comment, _)| *comment == start).map(|(_, covered)| covered.clone())
    }
}

/// Shows `look` the tree of a module's text, within the limits of `parse`.
pub fn inspect<T>(
    arena: &Allocator,
    text: &str,
    dialect: Dialect,
    look: impl FnOnce(&Program<'_>) -> T,
) -> Result<T, SyntaxError> {
    nesting::check(text, dialect)?;
    let language = if dialect == Dialect::Ts { SourceType::ts() } else { SourceType::tsx() };
    let options = ParseOptions { allow_return_outside_function: true, ..ParseOptions::default() };
    let parsed = Parser::new(arena, text, language.with_module(true)).with_options(options).parse();
    match parsed.diagnostics.errors().find(|found| parsed.panicked || !found.code.is_some()) {
        None => Ok(look(&parsed.program)),
        Some(found) => Err(SyntaxError {
            kind: SyntaxErrorKind::Grammar,
            start: found.labels.first().map_or(0, |label| label.offset()),
            message: found.message.to_string(),
        }),
    }
}
