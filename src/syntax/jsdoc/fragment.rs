//! Writes what a comment says as a statement of TypeScript, and maps places in that statement back to the file.
//!
//! oxc's parser reads `?T` and `!T` itself. The rest of what only JSDoc has is rewritten here: `*`, `Array.<T>`,
//! `T=`, `...T` and `function(A): B`.

use oxc_span::Span;

use super::{AliasBody, Entry, Signature, Template, find_outside_brackets, is_word_char, opaque_length, trimmed};

/// Stands for a type that does not parse. Nothing declares it, so whatever rests on it is undecided.
const UNREADABLE: &str = "$unreadable";

/// How deep `function(function(…))` may nest.
const MAX_CLOSURE_DEPTH: u32 = 64;

const BRACKETS: [[u8; 2]; 4] = [*b"()", *b"[]", *b"{}", *b"<>"];

pub struct Fragment<'d> {
    source: &'d str,
    pub text: String,
    /// Each with the offset in `text` where it starts. One as long as its source is a copy, or maps as one does.
    pieces: Vec<(u32, Span)>,
    /// Where in the file the text that stands for nothing is taken to be.
    cursor: u32,
    depth: u32,
    /// Tells a type that parses from one that does not, once the statement as a whole has failed to.
    vet: Option<&'d dyn Fn(Span) -> bool>,
}

impl<'d> Fragment<'d> {
    pub fn new(source: &'d str, start: u32, vet: Option<&'d dyn Fn(Span) -> bool>) -> Fragment<'d> {
        Fragment { source, text: String::new(), pieces: Vec::new(), cursor: start, depth: 0, vet }
    }

    /// The place in the file of what starts at `offset` in `text`.
    pub fn start_of(&self, offset: u32) -> u32 {
        let (start, _, source) = self.piece_at(offset);
        (source.start + (offset - start)).min(source.end)
    }

    /// The place in the file of what ends at `offset` in `text`.
    pub fn end_of(&self, offset: u32) -> u32 {
        let (start, end, source) = self.piece_at(offset.saturating_sub(1));
        if offset == end { source.end } else { (source.start + (offset - start)).min(source.end) }
    }

    fn piece_at(&self, offset: u32) -> (u32, u32, Span) {
        let next = self.pieces.partition_point(|&(start, _)| start <= offset);
        let (start, source) = self.pieces.get(next.saturating_sub(1)).copied().unwrap_or_default();
        (start, self.pieces.get(next).map_or(self.text.len() as u32, |&(end, _)| end), source)
    }

    pub fn put(&mut self, text: &str) {
        self.replace(Span::empty(self.cursor), text);
    }

    pub fn copy(&mut self, span: Span) {
        self.replace(span, span.source_text(self.source));
    }

    fn replace(&mut self, span: Span, text: &str) {
        if !text.is_empty() {
            self.pieces.push((self.text.len() as u32, span));
            self.text.push_str(text);
        }
        self.cursor = span.end;
    }

    /// A type, or `any` if there is none. It ends its line, since it may end in a comment.
    pub fn ty(&mut self, ty: Option<Span>) {
        let Some(ty) = ty else { return self.put("any") };
        self.cursor = ty.start;
        if self.vet.is_some_and(|parses| !parses(ty)) {
            self.replace(ty, UNREADABLE);
        } else if ty.source_text(self.source).ends_with('=') {
            self.put("(");
            self.rewrite(ty.shrink_right(1));
            self.put("\n)|");
            self.replace(Span::new(ty.end - 1, ty.end), "undefined");
        } else {
            self.rewrite(ty);
        }
        if ty.source_text(self.source).contains("//") {
            self.put("\n");
        }
    }

    fn rewrite(&mut self, ty: Span) {
        let (mut copied, mut at) = (ty.start, ty.start);
        while at < ty.end {
            let rest = Span::new(at, ty.end).source_text(self.source);
            let word = &rest[..rest.find(|char| !is_word_char(char)).unwrap_or(rest.len())];
            let (length, replacement) = match rest.as_bytes() {
                [b'*', ..] => (1, Some("any")),
                [b'?'] => (1, Some("any")),
                [b'.', b'<', ..] => (1, Some("")),
                _ if word == "function" => {
                    self.copy(Span::new(copied, at));
                    at = self.closure_type(Span::new(at, ty.end));
                    copied = at;
                    continue;
                }
                _ if !word.is_empty() => (word.len(), None),
                _ => (opaque_length(rest).unwrap_or(rest.ceil_char_boundary(1)), None),
            };
            let span = Span::sized(at, length as u32);
            if let Some(replacement) = replacement {
                self.copy(Span::new(copied, at));
                self.replace(span, replacement);
                copied = span.end;
            }
            at = span.end;
        }
        self.copy(Span::new(copied, ty.end));
    }

    /// Writes the `function(this: A, B=, ...C): D` that `rest` starts with. Returns where it ends.
    fn closure_type(&mut self, rest: Span) -> u32 {
        let (source, keyword) = (self.source, Span::sized(rest.start, "function".len() as u32));
        let after = |end: u32| trimmed(source, Span::new(end, rest.end));
        let list = after(keyword.end);
        let inside = list.source_text(source).strip_prefix('(');
        let Some(length) = inside.and_then(|inside| find_outside_brackets(inside, b")", &BRACKETS[..1])) else {
            let is_name = matches!(list.source_text(source).as_bytes(), [b':', ..] | [b'?', b':', ..]);
            self.replace(keyword, if is_name { "function" } else { "Function" });
            return keyword.end;
        };
        let inside = Span::sized(list.start + 1, length as u32);
        if self.depth >= MAX_CLOSURE_DEPTH {
            self.replace(rest, UNREADABLE);
            return rest.end;
        }
        let labelled = |part: Span, label: &str| {
            let ty = part.source_text(source).strip_prefix(label)?.trim_start().strip_prefix(':')?.trim_start();
            Some(Span::new(part.end - ty.len() as u32, part.end))
        };
        let mut parts = split_at_commas(source, inside);
        let instance = parts.first().and_then(|&first| labelled(first, "new"));
        parts.drain(..usize::from(instance.is_some()));
        let following = after(inside.end + 1);
        let result = following.source_text(source).strip_prefix(':').filter(|_| instance.is_none()).map(|result| {
            let length = find_outside_brackets(result, b",;)]}>\n", &BRACKETS).unwrap_or(result.len());
            Span::sized(following.start + 1, length as u32)
        });

        self.depth += 1;
        self.cursor = keyword.start;
        self.put("(");
        self.replace(keyword, if instance.is_some() { "new (" } else { "(" });
        for (index, part) in parts.into_iter().enumerate() {
            let written = part.source_text(source);
            let (head, ty, tail) = match labelled(part, "this") {
                Some(ty) => ("this:".to_owned(), ty, ","),
                None if written.starts_with("...") => ("...args:(".to_owned(), part.shrink_left(3), ")[]"),
                None if written.ends_with('=') => (format!("arg{index}?:"), part.shrink_right(1), ","),
                None => (format!("arg{index}:"), part, ","),
            };
            self.cursor = part.start;
            self.put(&head);
            self.rewrite(ty);
            self.put(tail);
        }
        self.replace(Span::sized(inside.end, 1), ")=>");
        match result.or(instance) {
            Some(ty) => self.rewrite(ty),
            None => self.put("any"),
        }
        self.put(")");
        self.depth -= 1;
        result.map_or(inside.end + 1, |result| result.end)
    }

    /// The type of a parameter or a property. That of a rest parameter is a list of what `...T` says.
    pub fn entry_type(&mut self, entry: &Entry, is_rest: bool) {
        let is_list = is_rest && entry.is_variadic;
        self.cursor = entry.ty.unwrap_or(entry.name).start;
        self.put(if is_list { "(" } else { "" });
        self.type_or_members(entry.ty, &entry.members);
        self.put(if is_list { ")[]" } else { "" });
    }

    fn type_or_members(&mut self, ty: Option<Span>, members: &[Entry]) {
        if members.is_empty() {
            return self.ty(ty);
        }
        self.cursor = ty.map_or(self.cursor, |ty| ty.start);
        self.put("{");
        for member in members {
            let quote = if member.name.source_text(self.source).chars().all(is_word_char) { "" } else { "\"" };
            self.cursor = member.name.start;
            self.put(quote);
            self.copy(member.name);
            self.put(quote);
            self.put(if member.is_optional { "?:" } else { ":" });
            self.entry_type(member, false);
            self.put(";");
        }
        self.put(if ty.is_some_and(|ty| ty.source_text(self.source).ends_with("[]")) { "}[]" } else { "}" });
    }

    pub fn type_parameters(&mut self, templates: &[Template]) {
        for (index, template) in templates.iter().enumerate() {
            self.put(if index == 0 { "<" } else { "," });
            self.copy(template.head);
            for (keyword, ty) in [(" extends ", template.constraint), ("=", template.default)] {
                if ty.is_some() {
                    self.put(keyword);
                    self.ty(ty);
                }
            }
        }
        self.put(if templates.is_empty() { "" } else { " > " });
    }

    pub fn function_type(&mut self, signature: &Signature) {
        self.cursor = signature.tag.start;
        self.put("(");
        if let Some(this) = signature.this {
            self.cursor = this.start;
            self.put("this:");
            self.ty(Some(this));
            self.put(",");
        }
        for (index, entry) in signature.parameters.iter().enumerate() {
            let is_rest = entry.is_variadic && index + 1 == signature.parameters.len();
            let name = entry.name.source_text(self.source);
            self.cursor = entry.name.start;
            self.put(if is_rest { "..." } else { "" });
            // A tag may name its parameter `default` or `on-end`, which a signature may not.
            let is_usable = name == "this" || oxc_syntax::identifier::is_identifier_name(name) && !is_reserved(name);
            self.replace(entry.name, &if is_usable { name.to_owned() } else { format!("arg{index}") });
            self.put(if entry.is_optional && !is_rest { "?:" } else { ":" });
            self.entry_type(entry, is_rest);
            self.put(if is_rest { "" } else { "," });
        }
        self.put(")=>");
        self.ty(signature.returns);
    }

    /// `type Name<T> = …`, within namespaces if the name is dotted.
    pub fn alias(&mut self, name: Span, templates: &[Template], body: &AliasBody) {
        let dot = name.source_text(self.source).rfind('.').map(|dot| name.start + dot as u32);
        self.cursor = name.start;
        if let Some(dot) = dot {
            self.put("namespace ");
            self.copy(Span::new(name.start, dot));
            self.put("{export ");
        }
        self.put("type ");
        self.copy(Span::new(dot.map_or(name.start, |dot| dot + 1), name.end));
        self.type_parameters(templates);
        self.put("=");
        match body {
            AliasBody::Typedef { ty, members } => self.type_or_members(*ty, members),
            AliasBody::Callback(signature) => self.function_type(signature),
        }
        self.put(if dot.is_some() { "}" } else { "" });
    }
}

fn is_reserved(name: &str) -> bool {
    oxc_syntax::keyword::is_reserved_keyword(name)
}

fn split_at_commas(source: &str, mut rest: Span) -> Vec<Span> {
    let mut parts = Vec::new();
    while let Some(comma) = find_outside_brackets(rest.source_text(source), b",", &BRACKETS) {
        parts.push(trimmed(source, Span::sized(rest.start, comma as u32)));
        rest = rest.shrink_left(comma as u32 + 1);
    }
    parts.extend(Some(trimmed(source, rest)).filter(|last| !last.is_empty()));
    parts
}
