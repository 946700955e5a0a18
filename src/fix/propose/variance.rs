//! Repairs of an `in` or `out` that holds only while parameters are bivariant.

use super::{Proposal, Proposer, Rank, named};
use crate::fix::edit::Splice;
use crate::fix::text;
use crate::program::NodeRef;
use crate::syntax::{Modifiers, Node};

impl<'p> Proposer<'_, 'p> {
    /// The other direction, then both, then none, which leaves the variance to the compiler.
    pub(super) fn corrected_variance(&self, site: NodeRef<'p>) -> Vec<Proposal> {
        let Node::TypeParameter { modifiers, .. } = site.kind() else { return Vec::new() };
        let (written, other) = if modifiers.contains(Modifiers::IN) { ("in", "out") } else { ("out", "in") };
        let (source, start) = (&**site.file.text, site.place().start as usize);
        let start = text::skip_trivia(source, text::after(source, start, "const").unwrap_or(start));
        let Some(end) = text::after(source, start, written) else { return Vec::new() };
        let end = source.len() - source[end..].trim_start().len();
        let proposal = |annotation: &str| {
            let (title, text) = match annotation {
                "" => (format!("Drop `{written}` from {}", named(site)), String::new()),
                _ => (format!("Mark {} as `{annotation}`", named(site)), format!("{annotation} ")),
            };
            self.proposal(Rank::Annotate, site.parent(), title, vec![Splice::new(site.file.id, start..end, text)])
        };
        [other, "in out", ""].into_iter().filter_map(proposal).collect()
    }
}
