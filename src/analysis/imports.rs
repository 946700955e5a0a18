//! Finds the imports of names that their modules do not export. What depends on one is undecided.

use super::places::span_of;
use super::{Checkers, Span};
use crate::checker::Mode;
use crate::program::SourceFile;
use crate::syntax::{AliasTarget, Node};

/// The place of the first, and a message that names them all.
pub fn missing_in<'p>(checkers: &Checkers<'p>, file: &'p SourceFile) -> Option<(Span, String)> {
    let checker = checkers.get(Mode::Strict);
    let missing = file.nodes().filter_map(|node| {
        let Node::Alias(AliasTarget::Export { request, name }) = node.kind() else { return None };
        let specifier = file.syntax.requests[request.0 as usize].specifier;
        let is_heard = || !file.silenced_lines().any(|(_, line)| line.contains(&node.place().start));
        (checker.lacks_export(file, request, name) && is_heard())
            .then(|| (span_of(node), format!("`{specifier}` does not export `{name}`")))
    });
    let (spans, clauses): (Vec<Span>, Vec<String>) = missing.unzip();
    Some((*spans.first()?, clauses.join(", ")))
}
