//! Reads the tags of one comment as the compiler does.
//!
//! `oxc_jsdoc` would not do: it sees a tag only at the start of a line, so that it loses the second tag of
//! `/** @template T @param {T} value */`, and it counts the braces inside a string type.

use std::iter::Peekable;
use std::vec::IntoIter;

use oxc_span::Span;

use super::{Alias, AliasBody, Doc, Entry, Signature, Template, find_outside_brackets, is_word_char, trimmed};
use crate::syntax::Modifiers;

/// The members of `@param {Object} a.b.c…` nest no deeper.
const MAX_MEMBER_DEPTH: usize = 32;

enum Tag {
    /// With the names before its last dot.
    Parameter(Vec<Span>, Entry),
    Property(Vec<Span>, Entry),
    Returns(Option<Span>),
    This(Span),
    Type(Span),
    Typedef(Span, Option<Span>),
    Callback(Span, Span),
    Overload(Span),
    /// Any other. It ends the tags that belong to the one before.
    Other,
}

type Tags = Peekable<IntoIter<Tag>>;

struct Reader<'t> {
    /// The file up to the end of the comment's content.
    text: &'t str,
    at: usize,
}

pub(super) fn read(text: &str, content: Span) -> Doc {
    let mut doc = Doc { start: content.start, ..Doc::default() };
    let mut reader = Reader { text: &text[..content.end as usize], at: content.start as usize };
    let mut tags = Vec::new();
    while let Some(name) = reader.next_tag() {
        tags.extend(reader.tag(name, &mut doc));
    }
    let tags = &mut tags.into_iter().peekable();
    while let Some(tag) = tags.next() {
        match tag {
            Tag::Parameter(path, entry) if path.is_empty() => {
                doc.signature.parameters.push(with_members(text, tags, entry, 1));
            }
            Tag::Returns(ty) => doc.signature.returns = doc.signature.returns.or(ty),
            Tag::This(ty) => doc.signature.this = Some(ty),
            Tag::Type(ty) => doc.ty = doc.ty.or(Some(ty)),
            Tag::Typedef(name, ty) => doc.aliases.push(Alias { name, body: typedef(text, tags, ty) }),
            Tag::Callback(tag, name) => {
                doc.aliases.push(Alias { name, body: AliasBody::Callback(signature(text, tags, tag)) });
            }
            Tag::Overload(tag) => doc.overloads.push(signature(text, tags, tag)),
            Tag::Parameter(..) | Tag::Property(..) | Tag::Other => {}
        }
    }
    doc
}

/// Whether the tags that follow may spell the type out.
fn takes_members(text: &str, ty: Span) -> bool {
    matches!(ty.source_text(text).trim_end_matches("[]"), "Object" | "object")
}

/// Adds the entries named `entry.member` that follow it. Their paths have the length `depth`.
fn with_members(text: &str, tags: &mut Tags, mut entry: Entry, depth: usize) -> Entry {
    let name = entry.name.source_text(text);
    let is_member = |tag: &Tag| match tag {
        Tag::Parameter(path, _) | Tag::Property(path, _) => {
            path.len() == depth && path[depth - 1].source_text(text) == name
        }
        _ => false,
    };
    if depth <= MAX_MEMBER_DEPTH && entry.ty.is_some_and(|ty| takes_members(text, ty)) {
        while let Some(Tag::Parameter(_, member) | Tag::Property(_, member)) = tags.next_if(is_member) {
            entry.members.push(with_members(text, tags, member, depth + 1));
        }
    }
    entry
}

fn typedef(text: &str, tags: &mut Tags, mut ty: Option<Span>) -> AliasBody {
    let mut members = Vec::new();
    if ty.is_none_or(|ty| takes_members(text, ty)) {
        while let Some(tag) = tags.next_if(|tag| matches!(tag, Tag::Property(..) | Tag::Type(_))) {
            match tag {
                Tag::Property(_, entry) => members.push(with_members(text, tags, entry, 1)),
                Tag::Type(stated) => ty = Some(stated),
                _ => {}
            }
        }
    }
    if ty.is_some_and(|ty| !takes_members(text, ty)) {
        members.clear();
    }
    AliasBody::Typedef { ty, members }
}

fn signature(text: &str, tags: &mut Tags, tag: Span) -> Signature {
    let mut signature = Signature { tag, ..Signature::default() };
    while let Some(tag) = tags.next_if(|tag| matches!(tag, Tag::Parameter(..) | Tag::This(_) | Tag::Returns(_))) {
        match tag {
            Tag::Parameter(_, entry) => signature.parameters.push(with_members(text, tags, entry, 1)),
            Tag::This(ty) => signature.this = Some(ty),
            Tag::Returns(returns) => return Signature { returns, ..signature },
            _ => {}
        }
    }
    signature
}

impl<'t> Reader<'t> {
    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    fn take(&mut self, length: usize) -> Span {
        self.at += length;
        Span::new((self.at - length) as u32, self.at as u32)
    }

    fn skip_space(&mut self) {
        self.at = self.text.len() - self.rest().trim_start().len();
    }

    fn eat(&mut self, mark: &str) -> bool {
        let is_there = self.rest().starts_with(mark);
        self.at += if is_there { mark.len() } else { 0 };
        is_there
    }

    fn word(&mut self) -> Span {
        self.take(self.rest().find(|char| !is_word_char(char) && char != '-').unwrap_or(self.rest().len()))
    }

    /// Passes over prose, up to an `@` that starts a word outside backticks. Returns the name after it.
    fn next_tag(&mut self) -> Option<Span> {
        let (mut is_quoted, mut starts_word) = (false, true);
        for (offset, char) in self.rest().char_indices() {
            match char {
                '@' if starts_word && !is_quoted => {
                    self.at += offset + 1;
                    return Some(self.word());
                }
                '`' => is_quoted = !is_quoted,
                '\n' | '\r' => is_quoted = false,
                _ => {}
            }
            starts_word = char.is_whitespace();
        }
        None
    }

    /// Puts a tag that stands by itself into `doc`. A `@template` does not part its neighbours, and gives nothing.
    fn tag(&mut self, name: Span, doc: &mut Doc) -> Option<Tag> {
        match name.source_text(self.text) {
            "param" | "arg" | "argument" => return self.entry().map(|(path, entry)| Tag::Parameter(path, entry)),
            "property" | "prop" => return self.entry().map(|(path, entry)| Tag::Property(path, entry)),
            "returns" | "return" => return Some(Tag::Returns(self.braced())),
            "this" => return Some(Tag::This(self.braced_or_bare())),
            "type" => return Some(Tag::Type(self.braced_or_bare())),
            "typedef" => {
                let ty = self.braced();
                return Some(Tag::Typedef(self.dotted_name(), ty));
            }
            "callback" => return Some(Tag::Callback(name, self.dotted_name())),
            "overload" => return Some(Tag::Overload(name)),
            "template" => {
                self.templates(&mut doc.templates);
                return None;
            }
            "satisfies" => doc.satisfies = self.braced().map(|ty| (name.start, ty)),
            "import" => doc.imports.extend(self.import()),
            "extends" | "augments" => doc.extends = Some(self.braced_or_bare()),
            "implements" => doc.implements.push(self.braced_or_bare()),
            "enum" => doc.enumeration = Some(self.braced_or_bare()),
            "constructor" | "class" => doc.constructs = true,
            "private" => doc.modifiers |= Modifiers::PRIVATE,
            "protected" => doc.modifiers |= Modifiers::PROTECTED,
            "readonly" => doc.modifiers |= Modifiers::READONLY,
            _ => {}
        }
        Some(Tag::Other)
    }

    /// A type whose brace is never closed keeps that brace, and so does not parse.
    fn braced(&mut self) -> Option<Span> {
        self.skip_space();
        let inside = self.rest().strip_prefix('{').filter(|inside| !inside.starts_with('@'))?;
        let Some(length) = find_outside_brackets(inside, b"}", &[*b"{}"]) else {
            return Some(self.take(self.rest().len()));
        };
        Some(trimmed(self.text, self.take(length + 2).shrink(1)))
    }

    fn braced_or_bare(&mut self) -> Span {
        self.braced().unwrap_or_else(|| {
            let line = self.rest().split(['\n', '\r', '@']).next().unwrap_or_default();
            trimmed(self.text, self.take(line.len()))
        })
    }

    fn dotted_name(&mut self) -> Span {
        self.skip_space();
        let name = self.rest().split(|char| !is_word_char(char) && char != '.').next().unwrap_or_default();
        self.take(name.trim_end_matches('.').len())
    }

    fn entry(&mut self) -> Option<(Vec<Span>, Entry)> {
        let ty = self.braced();
        self.skip_space();
        let is_bracketed = self.eat("[");
        self.skip_space();
        let is_quoted = self.eat("`");
        let mut path = vec![self.word()];
        while self.eat("[].") || self.eat(".") {
            path.push(self.word());
        }
        self.eat(if is_quoted { "`" } else { "[]" });
        if is_bracketed {
            self.bracketed_rest();
        }
        let mut ty = ty.or_else(|| self.braced());
        let written = ty.map_or("", |ty| ty.source_text(self.text));
        let (is_variadic, is_marked) = (written.starts_with("..."), written.ends_with('='));
        ty = ty.map(|ty| trimmed(self.text, ty.shrink_left(3 * u32::from(is_variadic)).shrink_right(is_marked.into())));
        path.retain(|name| !name.is_empty());
        let name = path.pop()?;
        Some((path, Entry { name, ty, is_optional: is_bracketed || is_marked, is_variadic, members: Vec::new() }))
    }

    /// What remains within `[…]`.
    fn bracketed_rest(&mut self) -> Span {
        let length = find_outside_brackets(self.rest(), b"]@", &[*b"[]"]).unwrap_or(0);
        let inside = self.take(length);
        self.eat("]");
        trimmed(self.text, inside)
    }

    /// In `@template {A} T, U` only `T` is constrained.
    fn templates(&mut self, templates: &mut Vec<Template>) {
        let mut constraint = self.braced();
        loop {
            self.skip_space();
            let is_bracketed = self.eat("[");
            self.skip_space();
            let mut head = self.word();
            let mut last = head;
            while matches!(last.source_text(self.text), "const" | "in" | "out") && self.eat(" ") {
                self.skip_space();
                last = self.word();
                head = head.merge(last);
            }
            self.skip_space();
            let default = is_bracketed.then(|| (self.eat("="), self.bracketed_rest()));
            let default = default.and_then(|(is_given, ty)| is_given.then_some(ty));
            templates.extend((!head.is_empty()).then(|| Template { head, constraint: constraint.take(), default }));
            self.skip_space();
            if !self.eat(",") {
                return;
            }
        }
    }

    /// Up to the end of the specifier.
    fn import(&mut self) -> Option<Span> {
        let quote = find_outside_brackets(self.rest(), b"\"'@", &[*b"{}"])?;
        let length = quote + super::opaque_length(&self.rest()[quote..])?;
        Some(trimmed(self.text, self.take(length)))
    }
}
