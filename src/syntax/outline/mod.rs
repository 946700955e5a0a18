//! Skims a declaration file for what must be known before anything in it is used: its imports and its global names.
//!
//! Most of a program is the standard library and dependencies, of which little is ever used, and skimming is many
//! times faster than parsing. A declaration file has no comparisons, so `<` and `>` are brackets like the others.
//! Where they do not match, there is no outline, and the file is parsed at once.

mod header;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub use self::header::outline_module;
use super::tokens::{Token, Tokens};
use super::{Atom, Dialect, ImportMode, Reference, Request};

/// What a declaration file would yield if it were lowered.
#[derive(Debug, Default)]
pub struct Outline {
    /// As in `Syntax`, but none is marked as bare.
    pub requests: Vec<Request>,
    pub references: Vec<Reference>,
    /// In order, and together the whole text.
    pub pieces: Vec<Piece>,
    /// The dialect of a module that is no declaration file.
    pub module: Option<Dialect>,
}

/// A run of statements that can be lowered by itself.
#[derive(Debug, Default)]
pub struct Piece {
    pub range: Range<usize>,
    /// Every global that it declares, and perhaps a few more. A name may repeat.
    pub globals: Vec<Atom>,
}

/// `None` for a text that is malformed, or that augments a module: every checker starts by merging those.
/// A script is cut before interfaces, into pieces of at least `piece_bytes`.
pub fn outline(text: &str, piece_bytes: usize) -> Option<Outline> {
    let mut skimmer = Skimmer {
        tokens: Tokens { text, at: 0 },
        recent: [Token::Mark(b';'); 3],
        level: Level::default(),
        outer: Vec::new(),
        out: Outline::default(),
        globals: Vec::new(),
        cuts: vec![0],
        piece_bytes,
        is_module: false,
        declares_modules: false,
    };
    skimmer.tokens.leading_comments(&mut skimmer.out.references)?;
    loop {
        let before = skimmer.tokens.at;
        match skimmer.tokens.next()? {
            Token::End => return skimmer.finish(),
            token => {
                skimmer.take(token, before)?;
                skimmer.recent = [skimmer.recent[1], skimmer.recent[2], token];
            }
        }
    }
}

/// What lies within one pair of brackets.
#[derive(Clone, Copy, Default)]
struct Level {
    /// A backtick for a template's substitution, and 0 for the top level.
    closer: u8,
    is_global_block: bool,
    /// After a comma in `var a, b` comes another name.
    lists_variables: bool,
}

struct Skimmer<'t> {
    tokens: Tokens<'t>,
    /// The latest is last.
    recent: [Token<'t>; 3],
    level: Level,
    outer: Vec<Level>,
    out: Outline,
    globals: Vec<Global<'t>>,
    /// Where each piece starts.
    cuts: Vec<usize>,
    piece_bytes: usize,
    is_module: bool,
    declares_modules: bool,
}

struct Global<'t> {
    piece: usize,
    name: Token<'t>,
    /// It stands at the top level, so it is no global if the file turns out to be a module.
    needs_script: bool,
}

impl<'t> Skimmer<'t> {
    /// `before` is where the previous token ended.
    #[inline]
    fn take(&mut self, token: Token<'t>, before: usize) -> Option<()> {
        let is_top = self.outer.is_empty();
        if is_top {
            self.take_at_top(token, before);
        }
        if is_top || self.level.is_global_block {
            if self.is_unusual(token) {
                return None;
            }
            self.take_global(token, is_top);
        }
        match token {
            Token::Text(text) => self.take_specifier(text)?,
            // What the parser makes of `import(1)`, or of a misplaced `export as namespace`, is its own affair.
            _ if self.recent[1..] == [Token::Word(b"import"), Token::Mark(b'(')] => return None,
            Token::Word(b"as") if !is_top && self.recent[2] == Token::Word(b"export") => return None,
            Token::Mark(mark) => self.take_mark(mark)?,
            Token::Word(_) | Token::End => {}
        }
        Some(())
    }

    /// A declaration whose names do not follow its keyword, as in `declare const { a, b }: Pair`, is left to the parser.
    fn is_unusual(&self, token: Token<'t>) -> bool {
        use Token::{Mark, Word};
        let is_default = self.recent.contains(&Word(b"default"));
        match (self.recent[2], token) {
            (Word(b"var" | b"let" | b"const" | b"function" | b"class"), Mark(_)) => !is_default,
            (Word(b"class"), Word(b"extends" | b"implements")) => !is_default,
            (Mark(b','), Mark(b'{' | b'[')) | (Mark(b'='), Word(b"require")) => self.level.lists_variables,
            (Mark(b':' | b'|' | b'&' | b'=' | b'?' | b','), Word(b"export")) => true,
            (Mark(b'{' | b'}' | b';'), Mark(b'{')) => true,
            (Mark(b')'), Word(b"export")) => self.recent[1] == Mark(b'('),
            (Word(_), Mark(b'=')) => self.recent[..2] == [Word(b"import"), Word(b"type")],
            (Word(b"export"), Mark(_) | Word(b"default")) | (Word(b"type"), Mark(_)) => self.level.is_global_block,
            _ => false,
        }
    }

    fn take_at_top(&mut self, token: Token<'t>, before: usize) {
        use Token::{Mark, Word};
        match (self.recent[1], self.recent[2], token) {
            (Mark(b'.'), ..) | (_, Word(b"import"), Mark(b'(')) => {}
            (_, Word(b"export"), _) => self.is_module = true,
            // Of all imports, only `import a = b.c` can stand in a script.
            (_, Word(b"import"), next) if !matches!(next, Word(_)) => self.is_module = true,
            (Word(b"import"), Word(_), next) if next != Mark(b'=') => self.is_module = true,
            (Mark(b'='), Word(b"require"), Mark(b'(')) => self.is_module = true,
            _ => {}
        }
        let starts_interface = token == Word(b"interface") && matches!(self.recent[2], Mark(b'}' | b';'));
        if starts_interface && self.cuts.last().is_some_and(|&cut| before - cut >= self.piece_bytes) {
            self.cuts.push(before);
        }
    }

    fn take_global(&mut self, name: Token<'t>, is_top: bool) {
        let is_declared = match (self.recent[2], name) {
            (Token::Word(b"var" | b"let" | b"const"), Token::Word(_)) => {
                self.level.lists_variables = true;
                true
            }
            (Token::Mark(b','), Token::Word(_)) => self.level.lists_variables,
            (Token::Word(b"module"), Token::Text(_)) => true,
            (Token::Word(keyword), Token::Word(_)) => matches!(
                keyword,
                b"interface" | b"type" | b"function" | b"class" | b"enum" | b"namespace" | b"module" | b"import"
            ),
            _ => false,
        };
        if is_declared {
            let is_exported_as_global = self.recent[..2] == [Token::Word(b"export"), Token::Word(b"as")];
            let needs_script = is_top && !is_exported_as_global;
            self.globals.push(Global { piece: self.cuts.len() - 1, name, needs_script });
        }
    }

    fn take_specifier(&mut self, specifier: &'t [u8]) -> Option<()> {
        use Token::{Mark, Word};
        let mode = match self.recent {
            [.., Word(b"module")] => {
                self.declares_modules = true;
                return (self.outer.is_empty() && !specifier.contains(&b'\\')).then_some(());
            }
            [.., Word(b"from" | b"import")] | [_, Word(b"import"), Mark(b'(')] => ImportMode::OfFile,
            [Mark(b'='), Word(b"require"), Mark(b'(')] => ImportMode::Require,
            // An outline does not read the attributes of imports.
            _ => return (specifier != b"resolution-mode").then_some(()),
        };
        let start = (self.tokens.at - specifier.len() - "''".len()) as u32;
        let specifier = (!specifier.contains(&b'\\')).then(|| atom(specifier))?;
        self.out.requests.push(Request { specifier, mode, is_bare: false, start });
        Some(())
    }

    fn take_mark(&mut self, mark: u8) -> Option<()> {
        match mark {
            b'(' => self.open(b')'),
            b'[' => self.open(b']'),
            b'<' => self.open(b'>'),
            b'{' => {
                self.open(b'}');
                self.level.is_global_block = self.recent[2] == Token::Word(b"global");
            }
            b'`' => self.continue_template()?,
            b'}' if self.level.closer == b'`' => {
                self.level = self.outer.pop()?;
                self.continue_template()?;
            }
            b')' | b']' | b'>' | b'}' => self.level = self.outer.pop().filter(|_| self.level.closer == mark)?,
            b';' => self.level.lists_variables = false,
            _ => {}
        }
        Some(())
    }

    fn open(&mut self, closer: u8) {
        self.outer.push(std::mem::replace(&mut self.level, Level { closer, ..Level::default() }));
    }

    fn continue_template(&mut self) -> Option<()> {
        if self.tokens.skip_template_text()? {
            self.open(b'`');
        }
        Some(())
    }

    fn finish(self) -> Option<Outline> {
        let Skimmer { tokens, mut out, mut cuts, globals, is_module, .. } = self;
        if !self.outer.is_empty() || is_module && self.declares_modules {
            return None;
        }
        cuts.truncate(if is_module { 1 } else { usize::MAX });
        let ends = cuts.iter().skip(1).copied().chain([tokens.text.len()]);
        out.pieces =
            cuts.iter().zip(ends).map(|(&start, end)| Piece { range: start..end, globals: Vec::new() }).collect();
        for Global { piece, name, .. } in globals.into_iter().filter(|global| !(is_module && global.needs_script)) {
            out.pieces[piece.min(cuts.len() - 1)].globals.extend(match name {
                Token::Word(name) => Some(atom(name)),
                Token::Text(name) => Some(atom(name).quoted()),
                Token::Mark(_) | Token::End => None,
            });
        }
        let mut seen = rustc_hash::FxHashSet::default();
        out.requests.retain(|request| seen.insert(request.key()));

        Some(out)
    }
}

/// Tokens start and end at ASCII characters, so their bytes are valid text.
fn atom(bytes: &[u8]) -> Atom {
    Atom::new(&String::from_utf8_lossy(bytes))
}
