//! `/// <reference />` directives.

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reference {
    Path(String),
    Types(String),
    Lib(String),
}

impl Reference {
    /// `content` is what follows the `//` of a comment before the first token.
    pub fn in_comment(content: &str) -> Option<Reference> {
        let attributes = content.strip_prefix('/')?.trim_start().strip_prefix("<reference")?;
        (attribute(attributes, "types").map(Reference::Types))
            .or_else(|| attribute(attributes, "lib").map(Reference::Lib))
            .or_else(|| attribute(attributes, "path").map(Reference::Path))
    }
}

fn attribute(attributes: &str, name: &str) -> Option<String> {
    attributes.match_indices(name).find_map(|(start, _)| {
        attributes[..start].strip_suffix(char::is_whitespace)?;
        let quoted = attributes[start + name.len()..].trim_start().strip_prefix('=')?.trim_start();
        let quote = quoted.chars().next().filter(|quote| matches!(quote, '"' | '\''))?;
        Some(quoted[1..].split_once(quote)?.0.to_owned())
    })
}
