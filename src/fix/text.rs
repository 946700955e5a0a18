//! The layout of source text, which an edit has to follow, and the tokens that the IR leaves out.

use crate::program::{NodeRef, Program, SourceFile};
use crate::syntax::Node;

pub fn is_word(char: char) -> bool {
    char.is_alphanumeric() || matches!(char, '_' | '$')
}

pub fn is_line_end(char: char) -> bool {
    matches!(char, '\n' | '\r' | '\u{2028}' | '\u{2029}')
}

/// `text.contains(part)`, many times faster on a whole file.
pub fn has(text: &str, part: &str) -> bool {
    memchr::memmem::find(text.as_bytes(), part.as_bytes()).is_some()
}

/// Whether `name` stands in `text` as a word of its own, and not after a dot.
pub fn mentions(text: &str, name: &str) -> bool {
    text.match_indices(name).any(|(at, _)| {
        let (before, after) = (&text[..at], &text[at + name.len()..]);
        !before.ends_with(is_word) && !after.starts_with(is_word) && (!before.ends_with('.') || before.ends_with("..."))
    })
}

pub fn line_start(text: &str, at: usize) -> usize {
    text[..at].trim_end_matches(|char| !is_line_end(char)).len()
}

/// Where the line's own text ends.
pub fn line_stop(text: &str, at: usize) -> usize {
    text[at..].find(is_line_end).map_or(text.len(), |length| at + length)
}

/// Where the next line starts, or else the end of the text.
pub fn next_line(text: &str, at: usize) -> usize {
    let stop = line_stop(text, at);
    let rest = &text[stop..];
    stop + if rest.starts_with("\r\n") { 2 } else { rest.chars().next().map_or(0, char::len_utf8) }
}

pub fn indentation(text: &str, at: usize) -> &str {
    let line = &text[line_start(text, at)..];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// One level of indentation, going by the first line of code that has any.
pub fn indentation_step(text: &str) -> &str {
    let lines = text.lines().map(|line| line.split_at(line.len() - line.trim_start_matches([' ', '\t']).len()));
    let mut indented = lines.filter(|(indent, code)| !indent.is_empty() && !code.is_empty() && !code.starts_with('*'));
    indented.next().map_or("  ", |(indent, _)| indent)
}

/// What ends a statement in this text.
pub fn semicolon(text: &str) -> &'static str {
    if text.contains(";\n") || text.contains(";\r") { ";" } else { "" }
}

/// Whether only indentation stands before `at` on its line.
pub fn starts_line(text: &str, at: usize) -> bool {
    text[line_start(text, at)..at].trim().is_empty()
}

/// The line end that is in use around `at`.
pub fn line_end(text: &str, at: usize) -> &'static str {
    let next = text[at..].find(['\n', '\r']).map(|length| at + length);
    match next.or_else(|| text.find(['\n', '\r'])).map(|end| &text[end..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}

/// Where the comment that starts at `at` ends, if one does.
pub fn comment_end(text: &str, at: usize) -> Option<usize> {
    match text.get(at..at + 2)? {
        "//" => Some(line_stop(text, at)),
        "/*" => Some(text[at + 2..].find("*/").map_or(text.len(), |length| at + length + "/**/".len())),
        _ => None,
    }
}

/// The start of the next token.
pub fn skip_trivia(text: &str, mut at: usize) -> usize {
    loop {
        at = text.len() - text[at..].trim_start().len();
        match comment_end(text, at) {
            Some(end) => at = end,
            None => return at,
        }
    }
}

/// Where `token` ends, if it is the next one.
pub fn after(text: &str, at: usize, token: &str) -> Option<usize> {
    let start = skip_trivia(text, at);
    let rest = text[start..].strip_prefix(token)?;
    (!token.ends_with(is_word) || !rest.starts_with(is_word)).then_some(start + token.len())
}

/// Where the string literal that starts at `at` ends.
pub fn string_end(text: &str, at: usize) -> Option<usize> {
    let quote = text[at..].chars().next().filter(|char| matches!(char, '"' | '\''))?;
    let mut chars = text[at + 1..].char_indices();
    while let Some((offset, char)) = chars.next() {
        if char == quote {
            return Some(at + offset + 2);
        } else if char == '\\' {
            chars.next();
        }
    }
    None
}

/// The quote of the file's imports, or else of its first string, or else that of most files around it.
pub fn quote_in(program: &Program, file: &SourceFile) -> char {
    const NEIGHBOURS: usize = 9;
    const MAX_READ: usize = 100;
    own_quote(file).unwrap_or_else(|| {
        let near = program.own_files().filter(|other| program.package_of(other.id) == program.package_of(file.id));
        let near = near.filter(|it| !it.name.ends_with(".json")).take(MAX_READ);
        let quotes: Vec<char> = near.filter_map(own_quote).take(NEIGHBOURS).collect();
        if quotes.iter().filter(|&&quote| quote == '\'').count() * 2 > quotes.len() { '\'' } else { '"' }
    })
}

fn own_quote(file: &SourceFile) -> Option<char> {
    memchr::memchr2(b'"', b'\'', file.text.as_bytes())?;
    let is_code = |node: &NodeRef<'_>| {
        matches!(node.kind(), Node::String(_)) && !matches!(node.parent().kind(), Node::JsxAttribute { .. })
    };
    let imports = file.syntax.requests.iter().map(|request| request.start);
    let starts = imports.chain(file.nodes().filter(is_code).map(|node| node.place().start));
    let mut quotes = starts.filter_map(|start| file.text.get(start as usize..)?.chars().next());
    quotes.find(|quote| matches!(quote, '"' | '\''))
}

/// `value` as a string literal.
pub fn quoted(value: &str, quote: char) -> String {
    let mut literal = String::from(quote);
    for char in value.chars() {
        match char {
            _ if char == quote || char == '\\' => literal.extend(['\\', char]),
            _ if char.is_control() || is_line_end(char) => literal.push_str(&format!("\\u{:04x}", char as u32)),
            _ => literal.push(char),
        }
    }
    literal.push(quote);
    literal
}

/// Code on one line, for a title.
pub fn condensed(code: &str) -> String {
    const MAX_CHARS: usize = 60;
    crate::text::clip(&code.split_whitespace().collect::<Vec<_>>().join(" "), MAX_CHARS).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tokens_are_found_past_comments_and_strings_stay_strings() {
        let text = "a /* : */ // :\r\n\t: 'it\\'s' rest";
        let colon = after(text, 1, ":").unwrap();
        assert_eq!((indentation(text, colon), line_end(text, colon)), ("\t", "\r\n"));
        assert_eq!(&text[string_end(text, colon + 1).unwrap()..], " rest");
        assert_eq!(after("typeof", 0, "type"), None);
        assert_eq!(quoted("a'b\\\n", '\''), r"'a\'b\\\u000a'");
        assert!(mentions("[...Row]", "Row") && !mentions("Rows | db.Row", "Row"));
    }
}
