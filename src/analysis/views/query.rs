//! Reads a type with use-site modifiers, such as `List<out List<in Item>>`.

use super::Modifier;

const MAX_NESTING: usize = 32;

/// A type as the user wrote it. Only the references that carry modifiers are taken apart.
pub type Query = Vec<Piece>;

pub enum Piece {
    Text(String),
    View { name: String, arguments: Vec<(Modifier, Query)> },
}

pub fn parse(text: &str) -> Result<Query, String> {
    let mut parser = Parser { rest: text };
    let query = parser.ty(0)?;
    match parser.rest.chars().next() {
        Some(stray) => Err(format!("there is a stray `{stray}`")),
        None if first_view(&query).is_none() => Err("no type argument has `in` or `out`".to_owned()),
        None => Ok(query),
    }
}

/// The name of the outermost view.
pub fn first_view(query: &Query) -> Option<&str> {
    query.iter().find_map(|piece| if let Piece::View { name, .. } = piece { Some(&**name) } else { None })
}

struct Parser<'t> {
    rest: &'t str,
}

impl<'t> Parser<'t> {
    fn take(&mut self, length: usize) -> &'t str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    /// Reads up to the `,` or `>` that ends a type argument.
    fn ty(&mut self, depth: usize) -> Result<Query, String> {
        let is_name = |c: char| c.is_alphanumeric() || matches!(c, '_' | '$' | '.');
        let (mut query, mut brackets) = (Query::new(), 0usize);
        self.rest = self.rest.trim_start();
        while let Some(first) = self.rest.chars().next() {
            let length = match first {
                '=' if self.rest.starts_with("=>") => "=>".len(),
                ',' | '>' if brackets == 0 => break,
                '"' | '\'' | '`' => self.rest[1..].find(first).ok_or("a quote is not closed")? + 2,
                _ if is_name(first) => self.rest.find(|c| !is_name(c)).unwrap_or(self.rest.len()),
                _ => first.len_utf8(),
            };
            brackets = match first {
                '(' | '[' | '{' | '<' => brackets + 1,
                ')' | ']' | '}' | '>' => brackets.saturating_sub(1),
                _ => brackets,
            };
            let token = self.take(length);
            match self.rest.trim_start().strip_prefix('<').filter(|_| is_name(first)) {
                Some(rest) => {
                    self.rest = rest;
                    self.reference(token, depth + 1, &mut query)?;
                }
                None => query.push(Piece::Text(token.to_owned())),
            }
        }
        Ok(query)
    }

    fn reference(&mut self, name: &str, depth: usize, query: &mut Query) -> Result<(), String> {
        if depth > MAX_NESTING {
            return Err(format!("it nests more than {MAX_NESTING} deep"));
        }
        let mut arguments = Vec::new();
        loop {
            let modifier = match (self.word("in"), self.word("out")) {
                (true, true) => Modifier::InOut,
                (true, false) => Modifier::In,
                (false, true) if self.word("in") => return Err("`in` goes before `out`".to_owned()),
                (false, true) => Modifier::Out,
                (false, false) => Modifier::Exact,
            };
            let argument = self.ty(depth)?;
            if self.rest.is_empty() {
                return Err(format!("`{name}<` is not closed"));
            }
            if argument.is_empty() {
                return Err(format!("`{name}` lacks a type argument"));
            }
            arguments.push((modifier, argument));
            if self.take(1) == ">" {
                break;
            }
        }
        if arguments.iter().any(|(modifier, _)| *modifier != Modifier::Exact) {
            query.push(Piece::View { name: name.to_owned(), arguments });
            return Ok(());
        }
        for (at, (_, argument)) in arguments.into_iter().enumerate() {
            query.push(Piece::Text(if at == 0 { format!("{name}<") } else { ", ".to_owned() }));
            query.extend(argument);
        }
        query.push(Piece::Text(">".to_owned()));
        Ok(())
    }

    fn word(&mut self, word: &str) -> bool {
        let rest = self.rest.trim_start().strip_prefix(word).filter(|rest| rest.starts_with(char::is_whitespace));
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fuzz_view_requests() {
        let seeds = ["List<out List<in Item>>", "a.B<in out '>', (c: D<out E>) => F[]> | { g: H<`${I}`, out J> }"];
        crate::fuzz::run(300, &seeds, |text| {
            assert!(parse(text).map_or(true, |query| first_view(&query).is_some_and(|name| text.contains(name))));
        });
    }
}
