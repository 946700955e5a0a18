//! What the JSDoc comments of a JavaScript file say about types, and which token each one stands before.
//!
//! A comment is read into spans of the file. `fragment` then rewrites those as TypeScript for oxc to parse.

mod fragment;
mod tags;

use std::ops::Range;

use oxc_ast::ast::Program;
use oxc_span::Span;
use rustc_hash::FxHashMap;

pub use self::fragment::Fragment;
use super::Modifiers;

/// One comment. A type is the span between its braces.
#[derive(Debug, Default)]
pub struct Doc {
    pub start: u32,
    /// `@type`.
    pub ty: Option<Span>,
    /// Where the tag's name starts, and the type.
    pub satisfies: Option<(u32, Span)>,
    pub signature: Signature,
    /// They belong to the comment's aliases and overloads if it has any, and else to what it documents.
    pub templates: Vec<Template>,
    pub overloads: Vec<Signature>,
    pub aliases: Vec<Alias>,
    /// What follows each `@import`.
    pub imports: Vec<Span>,
    pub extends: Option<Span>,
    pub implements: Vec<Span>,
    /// The type of the values of an `@enum`.
    pub enumeration: Option<Span>,
    pub modifiers: Modifiers,
    /// `@constructor` or `@class`.
    pub constructs: bool,
}

#[derive(Debug, Default)]
pub struct Signature {
    /// The name of its `@callback` or `@overload` tag.
    pub tag: Span,
    pub this: Option<Span>,
    pub parameters: Vec<Entry>,
    pub returns: Option<Span>,
}

/// A `@param` or a `@property`.
#[derive(Debug)]
pub struct Entry {
    /// Of `options.size`, the last part.
    pub name: Span,
    /// Without the `...` before it or the `=` after it.
    pub ty: Option<Span>,
    pub is_optional: bool,
    pub is_variadic: bool,
    /// The entries that spell out its type, which is then `Object` or an array of that.
    pub members: Vec<Entry>,
}

#[derive(Debug)]
pub struct Template {
    /// `const`, `in` and `out`, and the name.
    pub head: Span,
    pub constraint: Option<Span>,
    pub default: Option<Span>,
}

#[derive(Debug)]
pub struct Alias {
    /// May be dotted.
    pub name: Span,
    pub body: AliasBody,
}

#[derive(Debug)]
pub enum AliasBody {
    Typedef { ty: Option<Span>, members: Vec<Entry> },
    Callback(Signature),
}

/// Which of the comments before a token can document it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// All of them, as for a parameter or an expression.
    Inline,
    /// Not those on the line of the token before, as for a statement or a member: `{ /** @type {A} */ a }` is untyped.
    OwnLine,
}

#[derive(Default)]
pub struct Docs {
    /// The file's text, with a space for the `*` that starts each line of a comment.
    pub text: String,
    /// In source order.
    pub all: Vec<Doc>,
    /// For the start of a token, the comments before it, and how many of them share the line of the token before.
    before: FxHashMap<u32, (Range<usize>, usize)>,
}

impl Docs {
    pub fn read(program: &Program<'_>) -> Docs {
        let source = program.source_text;
        let content = |span: Span| {
            let text = span.source_text(source);
            (text.len() > "/***/".len() && text.starts_with("/**")).then(|| Span::new(span.start + 3, span.end - 2))
        };
        let contents: Vec<Span> = program.comments.iter().filter_map(|comment| content(comment.span)).collect();
        if contents.is_empty() {
            return Docs::default();
        }
        let mut docs = Docs { text: without_margins(source, &contents), ..Docs::default() };
        let is_blank = |from: u32, to: u32| source[from as usize..to as usize].trim().is_empty();
        for run in program.comments.chunk_by(|one, next| is_blank(one.span.end, next.span.start)) {
            let (Some(first), Some(last)) = (run.first(), run.last()) else { continue };
            let (mut passed, start, mut inline) =
                (source[..first.span.start as usize].trim_end().len(), docs.all.len(), 0);
            let mut is_on_own_line = passed == 0;
            for comment in run {
                is_on_own_line |= source[passed..comment.span.start as usize].contains(['\n', '\r']);
                passed = comment.span.end as usize;
                if let Some(content) = content(comment.span) {
                    docs.all.push(tags::read(&docs.text, content));
                    inline += usize::from(!is_on_own_line);
                }
            }
            if docs.all.len() > start {
                let token = source.len() - source[last.span.end as usize..].trim_start().len();
                docs.before.insert(token as u32, (start..docs.all.len(), inline));
            }
        }
        docs
    }

    /// The indexes of the comments before the token at `start`.
    pub fn before(&self, start: u32, reach: Reach) -> Range<usize> {
        let Some((all, inline)) = self.before.get(&start) else { return 0..0 };
        all.start + if reach == Reach::OwnLine { *inline } else { 0 }..all.end
    }

    pub fn text_of(&self, span: Span) -> &str {
        span.source_text(&self.text)
    }
}

impl Doc {
    /// The type parameters of what the comment documents.
    pub fn own_templates(&self) -> &[Template] {
        if self.aliases.is_empty() && self.overloads.is_empty() { &self.templates } else { &[] }
    }
}

fn without_margins(source: &str, contents: &[Span]) -> String {
    let (mut text, mut copied) = (String::with_capacity(source.len()), 0);
    for content in contents {
        let inside = content.source_text(source);
        for newline in memchr::memchr2_iter(b'\n', b'\r', inside.as_bytes()) {
            let line = inside[newline + 1..].trim_start_matches([' ', '\t']);
            if line.starts_with('*') {
                let star = content.end as usize - line.len();
                text.push_str(&source[copied..star]);
                text.push(' ');
                copied = star + 1;
            }
        }
    }
    text + &source[copied..]
}

fn is_word_char(char: char) -> bool {
    char.is_alphanumeric() || matches!(char, '_' | '$')
}

/// The length of the string, template or line comment that `text` starts with, within which no bracket counts.
fn opaque_length(text: &str) -> Option<usize> {
    let line = || text.find(['\n', '\r']).unwrap_or(text.len());
    let (quote, limit) = match text.as_bytes() {
        [b'/', b'/', ..] => return Some(line()),
        &[quote @ (b'"' | b'\''), ..] => (quote, line()),
        [b'`', ..] => (b'`', text.len()),
        _ => return None,
    };
    let mut at = 1;
    while at < limit && text.as_bytes()[at] != quote {
        at += 1 + usize::from(text.as_bytes()[at] == b'\\');
    }
    (at < limit).then_some(at + 1)
}

/// The offset of the first of the `wanted` marks in `text` that no bracket encloses.
fn find_outside_brackets(text: &str, wanted: &[u8], brackets: &[[u8; 2]]) -> Option<usize> {
    let (bytes, mut at, mut depth) = (text.as_bytes(), 0, 0_usize);
    while let Some(&byte) = bytes.get(at) {
        if depth == 0 && wanted.contains(&byte) {
            return Some(at);
        }
        depth += usize::from(brackets.iter().any(|pair| pair[0] == byte));
        depth = depth.saturating_sub(usize::from(brackets.iter().any(|pair| pair[1] == byte)));
        at += match byte {
            b'=' if bytes.get(at + 1) == Some(&b'>') => 2,
            b'"' | b'\'' | b'`' | b'/' => opaque_length(&text[at..]).unwrap_or(1),
            _ => 1,
        };
    }
    None
}

/// `span` without the white space at its ends.
fn trimmed(text: &str, span: Span) -> Span {
    let inside = span.source_text(text).trim_start();
    let start = span.end - inside.len() as u32;
    Span::sized(start, inside.trim_end().len() as u32)
}
