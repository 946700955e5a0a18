//! Refuses a text that nests too deeply, before the recursive parser sees it.
//!
//! One pass over the bytes estimates how many constructs are open: brackets, JSX elements and type arguments, and
//! the chains that nest with no bracket (`!!x`, `a => b => c`, `a ? b : c ? d : e`, `else if`). Chains that the parser
//! reads in a loop, such as sums and calls, do not count. The estimate only has to be of the right order: real code
//! stays far below the limit, and the stack has room for many times the limit.

use memchr::memchr3;

use super::tokens::{block_comment_rest, is_plain_word, line_comment_rest};
use super::{Dialect, SyntaxError, SyntaxErrorKind};

pub const MAX_NESTING: u32 = 4_000;

/// In `a < (b = c < (d = …`, the parser reads each part as a type and then as an expression, so each level doubles its work.
const MAX_AMBIGUITIES: u32 = 10;

pub fn check(text: &str, dialect: Dialect) -> Result<(), SyntaxError> {
    let mut scanner = Scanner {
        bytes: text.as_bytes(),
        has_jsx: matches!(dialect, Dialect::Tsx | Dialect::Js),
        ..Scanner::default()
    };
    while scanner.at < text.len() {
        match scanner.level.kind {
            Kind::Template => scanner.template(),
            Kind::Tag => scanner.tag(),
            Kind::Children => scanner.children(),
            Kind::Brackets | Kind::Header => scanner.token(),
        }
        let message = match scanner.level {
            level if level.depth() > MAX_NESTING => format!("The code nests more than {MAX_NESTING} levels deep"),
            level if level.ambiguities > MAX_AMBIGUITIES => {
                format!("The code nests more than {MAX_AMBIGUITIES} assignments within `<`")
            }
            _ => continue,
        };
        let start = text.floor_char_boundary(scanner.at.saturating_sub(1)) as u32;
        return Err(SyntaxError { kind: SyntaxErrorKind::Limit, start, message });
    }
    Ok(())
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Kind {
    #[default]
    Brackets,
    /// The parentheses after `if`, `for`, `while` or `with`.
    Header,
    Template,
    Tag,
    Children,
}

/// What is open within one pair of brackets.
#[derive(Clone, Copy, Default)]
struct Level {
    kind: Kind,
    /// The depth at which the brackets opened.
    base: u32,
    /// Unary operators, which end with their operand.
    prefixes: u32,
    /// Operators that take all that follows, up to a comma.
    tails: u32,
    angles: u32,
    statements: u32,
    /// `statements` when the last one ended, which an `else` takes up again.
    ended: u32,
    /// The brackets follow a `<` that is still open, with no `=` since.
    may_be_type: bool,
    /// The `=` signs around this level that stood in such brackets.
    ambiguities: u32,
}

impl Level {
    fn depth(&self) -> u32 {
        self.base + self.prefixes + self.tails + self.angles + self.statements
    }

    fn end_statement(&mut self) {
        *self = Level { prefixes: 0, tails: 0, angles: 0, statements: 0, ended: self.statements, ..*self };
    }
}

/// The last token, as far as it decides what the next one means.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Last {
    #[default]
    Operator,
    Operand,
    Dot,
    Colon,
    /// A word after a colon, which is a label if another colon follows.
    Label,
    HeaderKeyword,
    /// `namespace` and its dotted name, each part of which nests.
    Namespace,
    ClosingBrace,
    ClosingAngle,
}

#[derive(Default)]
struct Scanner<'t> {
    bytes: &'t [u8],
    has_jsx: bool,
    at: usize,
    level: Level,
    outer: Vec<Level>,
    last: Last,
    on_new_line: bool,
}

fn is_word(byte: u8) -> bool {
    is_plain_word(byte) || matches!(byte, b'\\' | 0x80..)
}

impl<'t> Scanner<'t> {
    fn rest(&self) -> &'t [u8] {
        self.bytes.get(self.at..).unwrap_or_default()
    }

    fn peek(&self) -> u8 {
        self.bytes.get(self.at).copied().unwrap_or(0)
    }

    fn next(&mut self) -> u8 {
        let byte = self.peek();
        self.at += 1;
        byte
    }

    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == byte;
        self.at += usize::from(found);
        found
    }

    /// Moves ahead by what a search of the rest found, or else to the end.
    fn skip(&mut self, found: Option<usize>) {
        self.at = found.map_or(self.bytes.len(), |offset| self.at + offset);
    }

    fn open(&mut self, kind: Kind) {
        self.outer.push(self.level);
        let Level { may_be_type, angles, ambiguities, .. } = self.level;
        let (base, may_be_type) = (self.level.depth() + 1, may_be_type || angles > 0);
        self.level = Level { kind, base, may_be_type, ambiguities, ..Level::default() };
        self.last = Last::Operator;
    }

    fn close(&mut self, last: Last) {
        self.last = if self.level.kind == Kind::Header { Last::Operator } else { last };
        self.level = self.outer.pop().unwrap_or_default();
    }

    fn after_operand(&self) -> bool {
        matches!(self.last, Last::Operand | Last::Label | Last::Namespace)
    }

    fn token(&mut self) {
        let mut byte = self.next();
        while byte.is_ascii_whitespace() {
            self.on_new_line |= matches!(byte, b'\n' | b'\r');
            byte = self.next();
        }
        match byte {
            b'/' if self.comment() => return,
            _ if is_word(byte) => self.word(),
            b'"' | b'\'' => {
                self.end_statement_without_semicolon();
                self.string(byte);
            }
            b'`' => self.open(Kind::Template),
            b'(' if self.last == Last::HeaderKeyword => self.open(Kind::Header),
            b'(' | b'[' | b'{' => self.open(Kind::Brackets),
            b')' | b']' => self.close(Last::Operand),
            b'}' => self.close(Last::ClosingBrace),
            b'/' if matches!(self.last, Last::Operator | Last::Colon) => self.regex(),
            b'<' => self.less_than(),
            _ => self.last = self.operator(byte),
        }
        self.on_new_line = false;
    }

    /// Skips a comment whose first slash has been read.
    fn comment(&mut self) -> bool {
        if self.eat(b'/') {
            self.at += line_comment_rest(self.rest());
        } else if self.eat(b'*') {
            self.skip(block_comment_rest(self.rest()));
        } else {
            return false;
        }
        true
    }

    fn end_statement_without_semicolon(&mut self) {
        let ends_type = self.last == Last::ClosingAngle && self.level.prefixes == 0;
        if self.last == Last::ClosingBrace || self.on_new_line && (self.after_operand() || ends_type) {
            self.level.end_statement();
        }
    }

    fn word(&mut self) {
        let start = self.at - 1;
        self.skip(self.rest().iter().position(|&byte| !is_word(byte)));
        let word = &self.bytes[start..self.at];
        if self.last == Last::Dot {
            self.last = Last::Operand;
            return;
        }
        if !matches!(word, b"extends" | b"as" | b"in" | b"instanceof" | b"catch" | b"finally") {
            self.end_statement_without_semicolon();
        }
        let level = &mut self.level;
        let before = std::mem::take(&mut self.last);
        match word {
            b"if" | b"for" | b"while" | b"with" => {
                level.statements += 1;
                self.last = Last::HeaderKeyword;
            }
            b"await" if before == Last::HeaderKeyword => self.last = before,
            b"do" => level.statements += 1,
            b"else" => level.statements = level.statements.max(level.ended),
            b"case" => level.end_statement(),
            b"typeof" | b"delete" | b"await" | b"new" | b"keyof" | b"readonly" | b"unique" => level.prefixes += 1,
            // As a type, `void` may end a member that has no semicolon.
            b"void" if before == Last::Colon => self.last = Last::Operand,
            b"void" => level.prefixes += 1,
            b"yield" | b"extends" | b"is" => level.tails += 1,
            b"return" | b"throw" | b"in" | b"of" | b"instanceof" | b"default" => {}
            b"namespace" | b"module" => self.last = Last::Namespace,
            _ if before == Last::Namespace && !self.on_new_line => self.last = before,
            _ if before == Last::Colon => self.last = Last::Label,
            _ => self.last = Last::Operand,
        }
    }

    fn operator(&mut self, byte: u8) -> Last {
        let after_operand = self.after_operand();
        match byte {
            b';' => self.level.end_statement(),
            b',' => (self.level.prefixes, self.level.tails) = (0, 0),
            b'.' if self.last == Last::Namespace => {
                self.level.tails += 1;
                return Last::Namespace;
            }
            b'.' if self.eat(b'.') => self.at += 1,
            b'.' => return Last::Dot,
            b':' => {
                self.level.tails += u32::from(self.last == Last::Label);
                return Last::Colon;
            }
            b'>' if self.level.angles > 0 => {
                self.level.angles -= 1;
                return Last::ClosingAngle;
            }
            b'=' | b'!' if self.eat(b'=') => {
                self.eat(b'=');
                self.level.prefixes = 0;
            }
            b'>' if self.eat(b'=') => self.level.prefixes = 0,
            b'!' if after_operand => return Last::Operand,
            b'+' | b'-' if after_operand && self.eat(byte) => return Last::Operand,
            b'!' | b'~' | b'+' | b'-' | b'@' if !after_operand => self.level.prefixes += 1,
            b'?' if self.eat(b'.') => return Last::Dot,
            b'&' | b'|' | b'?' if self.eat(byte) => (self.level.prefixes, self.level.angles) = (0, 0),
            b'*' if self.eat(b'*') => self.level.tails += 1,
            b'=' | b'?' => {
                self.level.tails += 1;
                self.level.prefixes = 0;
                if self.eat(b'>') {
                    return Last::Colon;
                }
                if byte == b'=' {
                    self.level.ambiguities += u32::from(std::mem::take(&mut self.level.may_be_type));
                }
            }
            _ => self.level.prefixes = 0,
        }
        Last::Operator
    }

    fn less_than(&mut self) {
        let after_operand = self.after_operand();
        if self.has_jsx && !after_operand && (is_word(self.peek()) || self.peek() == b'>') {
            return self.open(Kind::Tag);
        }
        self.last = Last::Operator;
        if !(self.eat(b'<') || self.eat(b'=')) {
            self.level.angles += 1;
            self.level.prefixes += u32::from(!after_operand);
        }
    }

    fn string(&mut self, quote: u8) {
        self.last = Last::Operand;
        loop {
            self.skip(memchr3(quote, b'\\', b'\n', self.rest()));
            if self.next() != b'\\' {
                return;
            }
            if self.next() == b'\r' {
                self.eat(b'\n');
            }
        }
    }

    fn regex(&mut self) {
        self.last = Last::Operand;
        let mut in_class = false;
        while self.at < self.bytes.len() {
            match self.next() {
                b'\\' => self.at += 1,
                b'[' => in_class = true,
                b']' => in_class = false,
                b'/' if !in_class => return,
                b'\n' | b'\r' => return,
                _ => {}
            }
        }
    }

    fn template(&mut self) {
        self.skip(memchr3(b'`', b'\\', b'$', self.rest()));
        match self.next() {
            b'`' => self.close(Last::Operand),
            b'\\' => self.at += 1,
            b'$' if self.eat(b'{') => self.open(Kind::Brackets),
            _ => {}
        }
    }

    fn tag(&mut self) {
        match self.next() {
            b'/' if self.comment() => {}
            b'/' if self.eat(b'>') => self.close(Last::Operand),
            quote @ (b'"' | b'\'') => self.skip(memchr::memchr(quote, self.rest()).map(|offset| offset + 1)),
            b'{' => self.open(Kind::Brackets),
            b'<' => self.level.angles += 1,
            b'>' if self.level.angles > 0 => self.level.angles -= 1,
            b'>' => self.level.kind = Kind::Children,
            // These were type parameters after all: `<T,>(x: T) => x`.
            b',' | b'(' | b'[' | b';' if self.level.angles == 0 => {
                self.at -= 1;
                self.close(Last::Operand);
                self.level.angles += 1;
            }
            _ => {}
        }
    }

    fn children(&mut self) {
        self.skip(self.rest().iter().position(|byte| matches!(byte, b'<' | b'>' | b'{' | b'}')));
        match self.next() {
            b'{' => self.open(Kind::Brackets),
            b'<' if self.eat(b'/') => {
                self.skip(memchr::memchr(b'>', self.rest()).map(|offset| offset + 1));
                self.close(Last::Operand);
            }
            b'<' => self.open(Kind::Tag),
            // Text cannot hold these, so the tag was the start of a generic signature: `<T>(x: T) => T`.
            b'>' => {
                self.close(Last::Operator);
                self.level.tails += 1;
            }
            b'}' => {
                self.at -= 1;
                self.close(Last::Operand);
            }
            _ => {}
        }
    }
}
