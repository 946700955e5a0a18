//! Comments that mean something: directives anywhere, and pragmas and references before the first token.

use oxc_ast::ast::Program;
use oxc_span::GetSpan;

use crate::syntax::{Directive, DirectiveKind, Reference, Syntax};

pub(super) fn read(program: &Program<'_>, out: &mut Syntax) {
    let first_directive = program.directives.first().map(|directive| directive.span);
    let first_token = first_directive.or(program.body.first().map(GetSpan::span)).map_or(u32::MAX, |span| span.start);
    for comment in &program.comments {
        let content = comment.content_span().source_text(program.source_text);
        if comment.span.start < first_token {
            if comment.is_line() {
                read_leading_line(content, out);
            } else {
                out.jsx_factory = out.jsx_factory.take().or_else(|| pragma(content, "@jsx"));
                out.jsx_import_source = pragma(content, "@jsxImportSource").or(out.jsx_import_source.take());
            }
        }
        // Of a block comment, the compiler reads the last line only.
        let line = memchr::memrchr2(b'\n', b'\r', content.as_bytes()).map_or(content, |end| &content[end + 1..]);
        if let Some(kind) = directive(line) {
            out.directives.push(Directive { kind, start: comment.span.start, end: comment.span.end });
        }
    }
}

fn directive(line: &str) -> Option<DirectiveKind> {
    let text = line.trim_start().trim_start_matches(['/', '*']).trim_start();
    if text.starts_with("@ts-ignore") || text.starts_with("@ts-expect-error") {
        return Some(DirectiveKind::TsIgnore);
    }
    DirectiveKind::for_bivar(text)
}

impl DirectiveKind {
    /// The directive that a comment with this text gives bivar, or is meant to.
    pub fn for_bivar(text: &str) -> Option<DirectiveKind> {
        asks_bivar_to_ignore(text.trim()).then(|| DirectiveKind::BivarIgnore(text.trim().to_owned()))
    }
}

/// `bivar-ignore`, and what other linters' habits make of it: `bivar-disable-next-line`, `@bivar-ignore`, `bivar: ignore`.
fn asks_bivar_to_ignore(text: &str) -> bool {
    const TOOL: &str = "bivar";
    const VERBS: [&str; 7] = ["ignore", "disable", "expect", "nocheck", "skip", "suppress", "allow"];
    let text = text.trim_start_matches('@');
    let Some((_, rest)) = text.split_at_checked(TOOL.len()).filter(|(start, _)| start.eq_ignore_ascii_case(TOOL))
    else {
        return false;
    };
    // In prose, as in "bivar ignores this", the verb has an ending.
    let is_prose = rest.starts_with(' ');
    let rest = rest.trim_start_matches(['-', '_', ':', ' ']).to_ascii_lowercase();
    VERBS
        .iter()
        .filter_map(|verb| rest.strip_prefix(verb))
        .any(|after| !(is_prose && after.starts_with(char::is_alphabetic)))
}

fn ends_word(rest: &str) -> bool {
    !rest.starts_with(|next: char| next.is_alphanumeric() || matches!(next, '-' | '_'))
}

fn read_leading_line(content: &str, out: &mut Syntax) {
    let text = content.strip_prefix('/').unwrap_or(content).trim_start();
    if text.strip_prefix("@ts-nocheck").is_some_and(ends_word) {
        out.unchecked = true;
    } else if text.strip_prefix("@ts-check").is_some_and(ends_word) {
        (out.unchecked, out.asks_for_check) = (false, true);
    } else {
        out.references.extend(Reference::in_comment(content));
    }
}

fn pragma(content: &str, name: &str) -> Option<String> {
    content.match_indices(name).find_map(|(start, _)| {
        let rest = content[start + name.len()..].strip_prefix([' ', '\t'])?;
        Some(rest.lines().next()?.split_whitespace().next()?.to_owned())
    })
}
