//! The tokens of a declaration file, which has no regular expressions or JSX and so needs no grammar to tell them.

use std::sync::LazyLock;

use memchr::{memchr3, memchr3_iter, memmem};

use super::Reference;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Token<'t> {
    Word(&'t [u8]),
    /// Without its quotes.
    Text(&'t [u8]),
    /// `=>` is one mark, `=`.
    Mark(u8),
    End,
}

/// Each method gives `None` for text that is malformed, or that would have to be decoded.
pub struct Tokens<'t> {
    pub text: &'t str,
    pub at: usize,
}

impl<'t> Tokens<'t> {
    fn rest(&self) -> &'t [u8] {
        self.text.as_bytes().get(self.at..).unwrap_or_default()
    }

    /// Skips the comments before the first token, and adds the references among them.
    pub fn leading_comments(&mut self, references: &mut Vec<Reference>) -> Option<()> {
        loop {
            self.at += self.rest().iter().take_while(|byte| byte.is_ascii_whitespace()).count();
            let start = self.at;
            match self.rest() {
                [b'/', b'/', ..] => {
                    self.skip_comment()?;
                    references.extend(Reference::in_comment(&self.text[start + "//".len()..self.at]));
                }
                [b'/', b'*', ..] => self.skip_comment()?,
                _ => return Some(()),
            }
        }
    }

    fn skip_comment(&mut self) -> Option<()> {
        self.at += match self.rest() {
            [b'/', b'*', body @ ..] => "/*".len() + block_comment_rest(body)?,
            rest @ [b'/', b'/', ..] => line_comment_rest(rest),
            _ => return None,
        };
        Some(())
    }

    #[inline]
    pub fn next(&mut self) -> Option<Token<'t>> {
        loop {
            let rest = self.rest();
            let Some(&first) = rest.first() else { return Some(Token::End) };
            let (length, token) = match first {
                b' ' | b'\t'..=b'\r' => {
                    self.at += rest.iter().take_while(|&&byte| byte == b' ').count().max(1);
                    continue;
                }
                b'/' => {
                    self.skip_comment()?;
                    continue;
                }
                b'\\' | 0x80.. => return None,
                _ if is_plain_word(first) => {
                    let length = rest.iter().take_while(|&&byte| is_plain_word(byte)).count();
                    (length, Token::Word(&rest[..length]))
                }
                b'"' | b'\'' => {
                    let length = quoted_length(rest)?;
                    (length, Token::Text(&rest[1..length - 1]))
                }
                b'=' if rest.get(1) == Some(&b'>') => (2, Token::Mark(first)),
                _ => (1, Token::Mark(first)),
            };
            self.at += length;
            return Some(token);
        }
    }

    /// Skips the text of a template, and says whether a substitution follows.
    pub fn skip_template_text(&mut self) -> Option<bool> {
        loop {
            self.at += memchr3(b'`', b'$', b'\\', self.rest())?;
            let (length, ending) = match self.rest() {
                [b'`', ..] => (1, Some(false)),
                [b'$', b'{', ..] => (2, Some(true)),
                [b'\\', ..] => (2, None),
                _ => (1, None),
            };
            self.at += length;
            if ending.is_some() {
                return ending;
            }
        }
    }
}

/// Whether a name or a number can hold this ASCII character.
#[inline]
pub fn is_plain_word(byte: u8) -> bool {
    static TABLE: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0_u8);
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | b'#');
            byte += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}

/// The length of a line comment. U+2028 and U+2029 end it too.
pub fn line_comment_rest(rest: &[u8]) -> usize {
    let is_line_end = |&at: &usize| matches!(rest[at..], [b'\n' | b'\r', ..] | [0xE2, 0x80, 0xA8 | 0xA9, ..]);
    memchr3_iter(b'\n', b'\r', 0xE2, rest).find(is_line_end).unwrap_or(rest.len())
}

/// The length of a block comment from after its `/*`.
pub fn block_comment_rest(rest: &[u8]) -> Option<usize> {
    static END: LazyLock<memmem::Finder<'static>> = LazyLock::new(|| memmem::Finder::new("*/"));
    Some(END.find(rest)? + "*/".len())
}

/// The length of the string that `rest` starts with.
fn quoted_length(rest: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        match *rest.get(at)? {
            byte if byte == rest[0] => return Some(at + 1),
            b'\n' | b'\r' => return None,
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}
