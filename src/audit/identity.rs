//! Fingerprints. Users keep them in baselines, so their recipe must not change.

use rustc_hash::FxHashMap;

use super::convert;
use crate::analysis::Finding;
use crate::program::SourceFile;
use crate::report::Finder;
use crate::report::fingerprint::Ingredients;

/// Enough of a site to tell it from its neighbours, and too little to reach into a function's body.
const LEADING_WORDS: usize = 4;

/// Hands out one file's fingerprints, which must be asked for in source order.
pub struct Fingerprints<'p> {
    file: &'p SourceFile,
    seen: FxHashMap<(&'static str, bool, String, String), usize>,
}

impl<'p> Fingerprints<'p> {
    pub fn new(file: &'p SourceFile) -> Self {
        Self { file, seen: FxHashMap::default() }
    }

    /// Holds no position and no printed type: the first moves with added lines, the second with unrelated edits.
    /// Returns it with its anchor.
    pub fn next(&mut self, finding: &Finding, finder: Finder) -> (String, String) {
        let (start, end) = finding.anchor.unwrap_or((finding.span.start, finding.span.end));
        let site = self.file.text.get(start as usize..end as usize).unwrap_or_default();
        let (rule, is_from_compiler) = (convert::rule(finding.rule).as_str(), finder == Finder::Compiler);
        let words: String = leading_words(site).into_iter().flat_map(|word| [word, " "]).collect();
        let earlier = self.seen.entry((rule, is_from_compiler, finding.owner.clone(), words.clone())).or_default();
        *earlier += 1;
        let anchor = format!("{words}{earlier}");
        let ingredients = Ingredients { rule, is_from_compiler, within: &finding.owner, anchor: &anchor };
        (ingredients.fingerprint(&self.file.name), anchor)
    }
}

/// The first names and keywords of `code`, without what a formatter may change: spaces, punctuation and comments.
fn leading_words(mut code: &str) -> Vec<&str> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '$';
    let mut words = Vec::new();
    while let Some(first) = code.chars().next().filter(|_| words.len() < LEADING_WORDS) {
        let length = if code.starts_with("//") {
            code.find(['\n', '\r']).unwrap_or(code.len())
        } else if let Some(comment) = code.strip_prefix("/*") {
            comment.find("*/").map_or(code.len(), |end| end + "/**/".len())
        } else if code.starts_with("=>") || (first == '{' && !words.is_empty()) {
            break;
        } else if is_word(first) {
            let length = code.find(|c| !is_word(c)).unwrap_or(code.len());
            words.push(&code[..length]);
            length
        } else {
            first.len_utf8()
        };
        code = &code[length..];
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn layout_comments_and_bodies_do_not_count() {
        let words = ["event", "Click"];
        assert_eq!(leading_words("(event: Click) => save(event)"), words);
        assert_eq!(leading_words("(\n  event /* why */ : Click, // note\n) => { other() }"), words);
        assert_eq!(leading_words("function (a) { body }"), ["function", "a"]);
        assert_eq!(leading_words("{ on: 'a', b, c, d }"), ["on", "a", "b", "c"]);
    }
}
