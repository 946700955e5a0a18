//! Splits a single-file component into its blocks, and reads its template into a tree.

use oxc_span::Span;

use super::tags;
use crate::languages::grammar_error;
use crate::languages::markup::{Block, Scanner, StartTag};
use crate::syntax::{SyntaxError, SyntaxErrorKind};

/// Each element opens a few blocks in the translation, which must stay within the limit on code.
const MAX_ELEMENT_DEPTH: usize = 500;

#[derive(Default)]
pub struct File<'t> {
    pub script: Option<Block<'t>>,
    pub setup: Option<Block<'t>>,
    pub template: Option<Template<'t>>,
    pub styles: Vec<Span>,
    /// The text of the comments between blocks.
    pub comments: Vec<&'t str>,
}

pub struct Template<'t> {
    pub tag: StartTag<'t>,
    pub content: Content<'t>,
}

pub enum Content<'t> {
    Markup(Vec<Child<'t>>),
    /// In another language, or in another file.
    Foreign,
    Broken(SyntaxError),
}

/// Plain text is left out.
pub enum Child<'t> {
    Element(Element<'t>),
    /// The whole, and what lies between the braces.
    Interpolation(Span, Span),
    /// The whole, and its text.
    Comment(Span, &'t str),
}

pub struct Element<'t> {
    pub tag: StartTag<'t>,
    pub children: Vec<Child<'t>>,
}

impl File<'_> {
    /// Where a problem of the whole component is reported.
    pub fn anchor(&self) -> Span {
        let scripts = self.setup.iter().chain(&self.script).map(|block| &block.tag);
        let mut tags = scripts.chain(self.template.iter().map(|template| &template.tag));
        tags.next().map(StartTag::name_span).unwrap_or_default()
    }
}

pub fn parse(text: &str) -> Result<File<'_>, SyntaxError> {
    let (mut scanner, mut file) = (Scanner { text, at: 0 }, File::default());
    while scanner.seek("<") {
        if scanner.rest().starts_with(b"<!--") {
            file.comments.push(scanner.enclosed("<!--", "-->")?.source_text(text));
        } else if scanner.rest().starts_with(b"<<<<<<< ") {
            return Err(grammar_error(scanner.at as u32, "Unexpected merge conflict marker"));
        } else if scanner.is_at_start_tag() {
            let tag = scanner.start_tag()?;
            let (name, start) = (tag.name, tag.span.start);
            let is_repeated = match name {
                "template" => file.template.replace(template(&mut scanner, tag)?).is_some(),
                "script" if tag.attribute("setup").is_some() => file.setup.replace(scanner.block(tag)?).is_some(),
                "script" => file.script.replace(scanner.block(tag)?).is_some(),
                _ => {
                    let block = scanner.block(tag)?;
                    file.styles.extend((name == "style").then_some(block.content));
                    false
                }
            };
            if is_repeated {
                return Err(grammar_error(start, format!("A component can have only one such `<{name}>`")));
            }
        } else {
            scanner.at += "<".len();
        }
    }
    Ok(file)
}

fn template<'t>(scanner: &mut Scanner<'t>, tag: StartTag<'t>) -> Result<Template<'t>, SyntaxError> {
    if tag.text("lang").is_some_and(|language| language != "html") || tag.text("src").is_some() {
        return Ok(Template { tag: scanner.block(tag)?.tag, content: Content::Foreign });
    }
    let start = scanner.at;
    let content = match children(scanner, &tag, 0) {
        Ok(children) => Content::Markup(children),
        Err(error) => {
            // The scripts can still be read, if the template has an end at the start of a line.
            scanner.at = start;
            if !scanner.seek("\n</template>") {
                return Err(error);
            }
            Content::Broken(error)
        }
    };
    Ok(Template { tag, content })
}

/// Reads what follows `parent`, up to and including its end tag.
fn children<'t>(scanner: &mut Scanner<'t>, parent: &StartTag<'t>, depth: usize) -> Result<Vec<Child<'t>>, SyntaxError> {
    let mut found = Vec::new();
    if parent.is_self_closing || tags::is_void(parent.name) {
        return Ok(found);
    }
    if depth > MAX_ELEMENT_DEPTH {
        let message = format!("The template nests more than {MAX_ELEMENT_DEPTH} elements deep");
        return Err(SyntaxError { kind: SyntaxErrorKind::Limit, start: parent.span.start, message });
    }
    let holds_text = matches!(parent.name, "textarea" | "title" | "script" | "style");
    while let Some(length) = memchr::memchr2(b'<', b'{', scanner.rest()) {
        scanner.at += length;
        let start = scanner.at;
        match scanner.rest() {
            _ if scanner.is_at_tag("</", parent.name) => {
                scanner.end_tag()?;
                return Ok(found);
            }
            [b'{', b'{', ..] => {
                let code = scanner.enclosed("{{", "}}")?;
                found.push(Child::Interpolation(scanner.since(start), code));
            }
            _ if holds_text => scanner.at += 1,
            [b'<', b'!', b'-', b'-', ..] => {
                let text = scanner.enclosed("<!--", "-->")?.source_text(scanner.text);
                found.push(Child::Comment(scanner.since(start), text));
            }
            [b'<', b'/', ..] => break,
            rest if rest.starts_with(b"<<<<<<< ") => {
                return Err(grammar_error(start as u32, "Unexpected merge conflict marker"));
            }
            _ if scanner.is_at_start_tag() => {
                let tag = scanner.start_tag()?;
                if tag.attribute("v-pre").is_some() {
                    skip_verbatim(scanner, &tag)?;
                } else {
                    let children = children(scanner, &tag, depth + 1)?;
                    found.push(Child::Element(Element { tag, children }));
                }
            }
            _ => scanner.at += 1,
        }
    }
    Err(parent.never_closed())
}

/// Nothing under `v-pre` is code.
fn skip_verbatim(scanner: &mut Scanner<'_>, tag: &StartTag<'_>) -> Result<(), SyntaxError> {
    let mut open = usize::from(!tag.is_self_closing && !tags::is_void(tag.name));
    while open > 0 {
        if !scanner.seek("<") {
            return Err(tag.never_closed());
        } else if scanner.is_at_tag("</", tag.name) {
            scanner.end_tag()?;
            open -= 1;
        } else if scanner.is_at_tag("<", tag.name) {
            open += usize::from(!scanner.start_tag()?.is_self_closing);
        } else {
            scanner.at += "<".len();
        }
    }
    Ok(())
}
