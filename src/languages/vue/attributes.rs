//! Tells the directives of a start tag from its plain attributes, and takes each apart.

use oxc_span::Span;

use crate::languages::markup::{Attribute, StartTag};

#[derive(Clone, Copy)]
pub struct Directive<'t> {
    pub span: Span,
    /// `bind` for `v-bind:a` and `:a`.
    pub name: &'t str,
    pub argument: Argument<'t>,
    /// Each with its dot.
    modifiers: &'t str,
    /// Absent where it is blank.
    pub value: Option<Span>,
}

#[derive(Clone, Copy)]
pub enum Argument<'t> {
    None,
    Static(Span, &'t str),
    /// The code between the brackets of `:[name]`.
    Dynamic(Span),
}

pub fn directives<'t>(tag: &StartTag<'t>) -> impl Iterator<Item = Directive<'t>> {
    tag.attributes.iter().filter_map(Directive::of)
}

pub fn directive<'t>(tag: &StartTag<'t>, name: &str) -> Option<Directive<'t>> {
    directives(tag).find(|directive| directive.name == name)
}

impl<'t> Directive<'t> {
    pub fn of(attribute: &Attribute<'t>) -> Option<Self> {
        let written = attribute.name;
        let (name, rest) = match written.split_at_checked(1)? {
            (":" | ".", rest) => ("bind", rest),
            ("@", rest) => ("on", rest),
            ("#", rest) => ("slot", rest),
            _ => {
                let long = written.strip_prefix("v-")?;
                let (name, rest) = long.split_at(long.find([':', '.']).unwrap_or(long.len()));
                (name, rest.strip_prefix(':').unwrap_or(rest))
            }
        };
        let start = attribute.span.start + (written.len() - rest.len()) as u32;
        let (argument, modifiers) = match rest.strip_prefix('[').and_then(|inner| inner.rsplit_once(']')) {
            Some((code, modifiers)) => (Argument::Dynamic(Span::sized(start + 1, code.len() as u32)), modifiers),
            // A slot has no modifiers, so `#item.name` is one name.
            None => match rest.split_at(rest.find('.').filter(|_| name != "slot").unwrap_or(rest.len())) {
                ("", modifiers) => (Argument::None, modifiers),
                (text, modifiers) => (Argument::Static(Span::sized(start, text.len() as u32), text), modifiers),
            },
        };
        let value = attribute.value.filter(|(_, text)| !text.trim().is_empty()).map(|(span, _)| span);
        Some(Directive { span: attribute.span, name, argument, modifiers, value })
    }

    pub fn has_modifier(&self, name: &str) -> bool {
        self.modifiers.split('.').any(|modifier| modifier == name)
    }

    pub fn has_argument(&self, name: &str) -> bool {
        matches!(self.argument, Argument::Static(_, text) if text == name)
    }

    /// Where an error in what it passes is reported: from its argument, if it has one, to its end.
    pub fn anchor(&self) -> Span {
        match self.argument {
            Argument::Static(span, _) => Span::new(span.start, self.span.end),
            Argument::None | Argument::Dynamic(_) => self.span,
        }
    }
}
