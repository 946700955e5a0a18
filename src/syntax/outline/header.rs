//! Outlines a module of the usual shape, whose imports all stand at its top and which declares no global.
//!
//! A check of a few files must know that much of every other file, and can leave the parsing until one is needed.

use memchr::memmem;

use super::{Outline, Piece, atom};
use crate::syntax::tokens::{Token, Tokens, is_plain_word};
use crate::syntax::{Dialect, ImportMode, Request};

/// `None` unless the outline is sure to be what lowering would give. A word in a comment is enough to cast doubt.
pub fn outline_module(text: &str, dialect: Dialect) -> Option<Outline> {
    let (mut tokens, mut out) = (Tokens { text, at: 0 }, Outline::default());
    tokens.leading_comments(&mut out.references)?;
    let mut end = tokens.at;
    while let Some(request) = import(&mut tokens) {
        end = tokens.at;
        if out.requests.iter().all(|earlier| earlier.specifier != request.specifier) {
            out.requests.push(request);
        }
    }
    let rest = &text.as_bytes()[end..];
    let could_name_module = |after: &[u8]| matches!(after.trim_ascii_start(), [b'"' | b'\'' | b'/' | 0x80.., ..]);
    let is_plain = !out.requests.is_empty()
        && after_word(rest, "import").chain(after_word(rest, "declare")).next().is_none()
        && !after_word(rest, "from").chain(after_word(rest, "module")).any(could_name_module)
        && memmem::find(rest, b"resolution-mode").is_none()
        && memmem::find(text.as_bytes(), b"@jsx").is_none();
    out.pieces.push(Piece { range: 0..text.len(), globals: Vec::new() });
    is_plain.then_some(Outline { module: Some(dialect), ..out })
}

/// Reads `import … from "x"` or `import "x"`, and the semicolon before it.
fn import(tokens: &mut Tokens<'_>) -> Option<Request> {
    let first = tokens.next()?;
    let mut previous = if first == Token::Mark(b';') { tokens.next()? } else { first };
    (previous == Token::Word(b"import")).then_some(())?;
    loop {
        previous = match (previous, tokens.next()?) {
            (Token::Word(b"import" | b"from"), Token::Text(specifier)) if !specifier.contains(&b'\\') => {
                let start = (tokens.at - specifier.len() - "''".len()) as u32;
                return Some(Request { specifier: atom(specifier), mode: ImportMode::OfFile, is_bare: false, start });
            }
            (_, token @ (Token::Word(_) | Token::Mark(b'{' | b'}' | b',' | b'*'))) => token,
            _ => return None,
        };
    }
}

/// What follows each use of `word`.
fn after_word<'t>(text: &'t [u8], word: &'static str) -> impl Iterator<Item = &'t [u8]> {
    let starts = memmem::find_iter(text, word).filter(|&at| at == 0 || !is_plain_word(text[at - 1]));
    starts.map(|at| &text[at + word.len()..]).filter(|after| !after.first().is_some_and(|&next| is_plain_word(next)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::{ModuleDetection, parse};

    const HEADER: &str = "/// <reference types='node' />\nimport a, { type B as C } from 'a'\nimport './b';\n\
                          // why\nimport * as from from \"c\"; import type { D } from 'a';\n";

    #[test]
    fn it_lists_what_lowering_would() {
        let text = format!("{HEADER}export const important = <p>it's {{Array.from(a)}}</p>;");
        let (outline, syntax) =
            (outline_module(&text, Dialect::Tsx).unwrap(), parse(&text, Dialect::Tsx, ModuleDetection::Always));
        let names =
            |requests: &[Request]| Vec::from_iter(requests.iter().map(|one| (one.specifier.as_str(), one.start)));
        assert_eq!(names(&outline.requests), names(&syntax.requests));
        assert_eq!((outline.requests.len(), outline.references.len()), (3, 1));
    }

    #[test]
    fn anything_else_is_left_to_the_parser() {
        for rest in [
            "const a = 1; import 'late';",
            "const lazy = import('d');",
            "import e = require('e');",
            "export * from\n'f';",
            "export * from /* why */ 'f';",
            "declare global { var g: 1 }",
            "/** @jsxImportSource preact */",
        ] {
            assert!(outline_module(&format!("{HEADER}{rest}"), Dialect::Ts).is_none(), "{rest}");
        }
        assert!(outline_module("const script = 1;", Dialect::Ts).is_none());
    }
}
