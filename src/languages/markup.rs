//! The tags, attributes and comments that Vue and Svelte files share. Names keep their case, and nothing is decoded.

use memchr::memmem;
use oxc_span::Span;

use super::grammar_error;
use crate::syntax::SyntaxError;

pub struct StartTag<'t> {
    /// From `<` to `>`.
    pub span: Span,
    pub name: &'t str,
    pub attributes: Vec<Attribute<'t>>,
    pub is_self_closing: bool,
}

#[derive(Clone, Copy)]
pub struct Attribute<'t> {
    /// The name and the value, with its quotes.
    pub span: Span,
    pub name: &'t str,
    /// Without its quotes.
    pub value: Option<(Span, &'t str)>,
}

/// An element whose content is not markup, such as `<script>`.
pub struct Block<'t> {
    pub tag: StartTag<'t>,
    pub content: Span,
}

impl<'t> StartTag<'t> {
    pub fn name_span(&self) -> Span {
        Span::sized(self.span.start + 1, self.name.len() as u32)
    }

    pub fn attribute(&self, name: &str) -> Option<Attribute<'t>> {
        self.attributes.iter().copied().find(|attribute| attribute.name == name)
    }

    /// The value of an attribute, unless that is blank.
    pub fn value(&self, name: &str) -> Option<(Span, &'t str)> {
        self.attribute(name)?.value.filter(|(_, text)| !text.trim().is_empty())
    }

    pub fn text(&self, name: &str) -> Option<&'t str> {
        self.value(name).map(|(_, text)| text)
    }

    pub fn never_closed(&self) -> SyntaxError {
        grammar_error(self.span.start, format!("`<{}>` is never closed", self.name))
    }
}

pub struct Scanner<'t> {
    pub text: &'t str,
    pub at: usize,
}

impl<'t> Scanner<'t> {
    pub fn rest(&self) -> &'t [u8] {
        &self.text.as_bytes()[self.at..]
    }

    pub fn since(&self, start: usize) -> Span {
        Span::new(start as u32, self.at as u32)
    }

    /// Moves to the next `needle` and says so, or else to the end.
    pub fn seek(&mut self, needle: &str) -> bool {
        let found = memmem::find(self.rest(), needle.as_bytes());
        self.at = found.map_or(self.text.len(), |length| self.at + length);
        found.is_some()
    }

    /// Reads from `open`, where the scanner stands, past the next `close`. Gives what lies between the two.
    pub fn enclosed(&mut self, open: &str, close: &str) -> Result<Span, SyntaxError> {
        let start = self.at;
        self.at += open.len();
        if !self.seek(close) {
            return Err(grammar_error(start as u32, format!("`{open}` has no `{close}`")));
        }
        let inside = self.since(start + open.len());
        self.at += close.len();
        Ok(inside)
    }

    pub fn is_at_start_tag(&self) -> bool {
        matches!(self.rest(), [b'<', first, ..] if first.is_ascii_alphabetic())
    }

    /// Whether `prefix` and then a whole tag name come next.
    pub fn is_at_tag(&self, prefix: &str, name: &str) -> bool {
        let split = self.rest().strip_prefix(prefix.as_bytes()).and_then(|rest| rest.split_at_checked(name.len()));
        split.is_some_and(|(found, after)| {
            found.eq_ignore_ascii_case(name.as_bytes()) && after.first().is_some_and(|&byte| ends_name(byte))
        })
    }

    pub fn start_tag(&mut self) -> Result<StartTag<'t>, SyntaxError> {
        let start = self.at;
        self.at += "<".len();
        let (name, mut attributes) = (self.take_until(ends_name), Vec::new());
        loop {
            self.skip_spaces();
            match self.rest() {
                [] => return Err(grammar_error(start as u32, format!("`<{name}` has no `>`"))),
                rest @ ([b'>', ..] | [b'/', b'>', ..]) => {
                    let is_self_closing = rest[0] == b'/';
                    self.at += 1 + usize::from(is_self_closing);
                    return Ok(StartTag { span: self.since(start), name, attributes, is_self_closing });
                }
                [b'/' | b'=', ..] => self.at += 1,
                _ => attributes.push(self.attribute()?),
            }
        }
    }

    fn attribute(&mut self) -> Result<Attribute<'t>, SyntaxError> {
        let start = self.at;
        // The argument of a directive may hold a slash: `#cell/name`.
        let is_directive = matches!(self.rest(), [b':' | b'@' | b'#', ..] | [b'v', b'-', ..]);
        self.take_until(|byte| byte == b'=' || ends_name(byte) && !(is_directive && byte == b'/'));
        if self.text[start..self.at].ends_with('/') && self.rest().starts_with(b">") {
            self.at -= 1;
        }
        let (name, bare) = (&self.text[start..self.at], self.since(start));
        self.skip_spaces();
        if !self.rest().starts_with(b"=") {
            return Ok(Attribute { span: bare, name, value: None });
        }
        self.at += "=".len();
        self.skip_spaces();
        let value = match self.rest() {
            [b'"', ..] => self.enclosed("\"", "\"")?,
            [b'\'', ..] => self.enclosed("'", "'")?,
            _ => {
                let start = self.at;
                self.take_until(|byte| byte.is_ascii_whitespace() || byte == b'>');
                self.since(start)
            }
        };
        Ok(Attribute { span: self.since(start), name, value: Some((value, value.source_text(self.text))) })
    }

    /// Gives the tag's name.
    pub fn end_tag(&mut self) -> Result<&'t str, SyntaxError> {
        Ok(self.enclosed("</", ">")?.source_text(self.text).trim())
    }

    /// Reads the rest of an element as text, up to the first end tag of its name.
    pub fn block(&mut self, tag: StartTag<'t>) -> Result<Block<'t>, SyntaxError> {
        let start = self.at;
        if tag.is_self_closing {
            return Ok(Block { tag, content: self.since(start) });
        }
        while self.seek("</") {
            if self.is_at_tag("</", tag.name) {
                let content = self.since(start);
                self.end_tag()?;
                return Ok(Block { tag, content });
            }
            self.at += "</".len();
        }
        Err(tag.never_closed())
    }

    fn skip_spaces(&mut self) {
        self.take_until(|byte| !byte.is_ascii_whitespace());
    }

    fn take_until(&mut self, stops: impl Fn(u8) -> bool) -> &'t str {
        let start = self.at;
        self.at += self.rest().iter().take_while(|&&byte| !stops(byte)).count();
        &self.text[start..self.at]
    }
}

fn ends_name(byte: u8) -> bool {
    byte.is_ascii_whitespace() || matches!(byte, b'/' | b'>')
}
