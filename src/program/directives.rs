//! The lines that `@ts-ignore` and `@ts-expect-error` cover.

use std::ops::Range;

use super::SourceFile;
use crate::syntax::{Directive, DirectiveKind};

impl SourceFile {
    /// Each such comment with the line that it covers: the next that is neither blank nor a comment. In source order.
    /// In a template, `@vue-ignore` and `@vue-expect-error` cover the next start tag or interpolation.
    pub fn silenced_lines(&self) -> impl Iterator<Item = (&Directive, Range<u32>)> {
        let directives = self.syntax.directives.iter().filter(|directive| directive.kind == DirectiveKind::TsIgnore);
        let covered = |end: u32| {
            let mut start = end;
            let mut lines = self.text.get(end as usize..)?.split_inclusive(['\n', '\r']).map(|line| {
                start += line.len() as u32;
                (start - line.len() as u32..start, line.trim())
            });
            lines.next();
            lines.find(|(_, text)| !text.is_empty() && !text.starts_with("//")).map(|(range, _)| range)
        };
        directives.filter_map(move |directive| {
            Some((directive, self.syntax.covered_by(directive.start).or_else(|| covered(directive.end))?))
        })
    }

    /// Whether the compiler reports the comment when its line has no error.
    pub fn expects_error(&self, directive: &Directive) -> bool {
        self.text
            .get(directive.start as usize..directive.end as usize)
            .is_some_and(|text| text.contains("@ts-expect-error") || text.contains("@vue-expect-error"))
    }
}
