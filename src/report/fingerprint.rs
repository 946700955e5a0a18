//! The recipe of a fingerprint. Users keep fingerprints in baselines, so it must not change.

use crate::text::digest;

/// What a fingerprint is made from, apart from its file. With another file's name it gives the fingerprint that the
/// finding had, or would have, there.
pub struct Ingredients<'a> {
    pub rule: &'a str,
    pub is_from_compiler: bool,
    /// The named declarations around the site.
    pub within: &'a str,
    /// The site's first words and its place among identical sites, from 1, with spaces between: `event Click 1`.
    pub anchor: &'a str,
}

impl Ingredients<'_> {
    pub fn fingerprint(&self, file: &str) -> String {
        let (words, occurrence) = self.anchor.rsplit_once(' ').unwrap_or(("", self.anchor));
        let finder = if self.is_from_compiler { "compiler" } else { "" };
        let words = words.split(' ').filter(|word| !word.is_empty());
        let likeness = digest([self.rule, finder, file, self.within].into_iter().chain(words));
        digest([&*likeness, occurrence])
    }
}
