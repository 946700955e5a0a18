//! Small pieces of wording, and the digest behind every id.

use std::borrow::Cow;
use std::ops::Range;

use xxhash_rust::xxh3::Xxh3Default;

/// `12,345`.
pub fn number(value: usize) -> String {
    let digits = value.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 file`, `2 files`.
pub fn count(value: usize, noun: &str) -> String {
    format!("{} {noun}{}", number(value), if value == 1 { "" } else { "s" })
}

/// `a, b and 3 more`.
pub fn some_of(items: &[impl AsRef<str>], limit: usize) -> String {
    let shown: Vec<&str> = items.iter().take(limit).map(AsRef::as_ref).collect();
    match items.len() - shown.len() {
        0 => shown.join(", "),
        rest => format!("{} and {} more", shown.join(", "), number(rest)),
    }
}

/// At most `limit` characters and an ellipsis.
pub fn clip(text: &str, limit: usize) -> Cow<'_, str> {
    match text.char_indices().nth(limit) {
        Some((end, _)) => format!("{}…", text[..end].trim_end()).into(),
        None => text.into(),
    }
}

/// Spells out control characters, so that a file name or a type cannot drive a terminal or start a line.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return text.into();
    }
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// Quotes code within a sentence. As in Markdown, code that holds backticks gets a longer fence.
pub fn code(text: &str) -> String {
    let longest_run = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let (fence, pad) = ("`".repeat(longest_run + 1), if longest_run > 0 { " " } else { "" });
    format!("{fence}{pad}{text}{pad}{fence}")
}

/// A part of a sentence.
#[derive(Debug, PartialEq, Eq)]
pub enum Piece<'t> {
    Words(&'t str),
    Code(&'t str),
}

/// Splits a sentence at what `code` has quoted. A fence that nothing closes counts as words.
pub fn pieces(sentence: &str) -> Vec<Piece<'_>> {
    let mut fences: Vec<Range<usize>> = Vec::new();
    for (at, _) in sentence.match_indices('`') {
        match fences.last_mut() {
            Some(fence) if fence.end == at => fence.end += 1,
            _ => fences.push(at..at + 1),
        }
    }
    let (mut pieces, mut done) = (Vec::new(), 0);
    for (index, opening) in fences.iter().enumerate() {
        let closing = || fences[index + 1..].iter().find(|fence| fence.len() == opening.len());
        let Some(closing) = (opening.start >= done).then(closing).flatten() else { continue };
        let quoted = &sentence[opening.end..closing.start];
        let unpadded = quoted.strip_prefix(' ').and_then(|rest| rest.strip_suffix(' '));
        pieces.extend([Piece::Words(&sentence[done..opening.start]), Piece::Code(unpadded.unwrap_or(quoted))]);
        done = closing.end;
    }
    pieces.push(Piece::Words(&sentence[done..]));
    pieces
}

/// Sixteen hex digits. Baselines hold these, so the result for given parts must never change.
pub fn digest<P: AsRef<[u8]>>(parts: impl IntoIterator<Item = P>) -> String {
    let mut hasher = Xxh3Default::new();
    for part in parts {
        hasher.update(part.as_ref());
        hasher.update(&[0]);
    }
    format!("{:016x}", hasher.digest())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_lists_read_naturally() {
        assert_eq!(
            [count(0, "file"), count(1, "file"), count(1234567, "file")],
            ["0 files", "1 file", "1,234,567 files"]
        );
        assert_eq!(some_of(&["a", "b", "c"], 2), "a, b and 1 more");
        assert_eq!(clip("żółw", 2), "żó…");
    }

    #[test]
    fn control_characters_are_spelled_out() {
        assert_eq!(printable("a\u{1b}[2J\n"), "a\\u{1b}[2J\\n");
    }

    #[test]
    fn quoted_code_is_found_again_whatever_backticks_it_holds() {
        for text in ["a", "`on${T}`", "\"`\"", "a``b`"] {
            let sentence = format!("Widen {} now.", code(text));
            assert_eq!(pieces(&sentence), [Piece::Words("Widen "), Piece::Code(text), Piece::Words(" now.")]);
        }
        assert_eq!(pieces("a ` b"), [Piece::Words("a ` b")]);
    }

    #[test]
    fn digests_keep_parts_apart() {
        assert_ne!(digest(["ab", "c"]), digest(["a", "bc"]));
    }
}
