//! What `pretty` shows, and in which order: each function-tier finding, and each declaration at fault once.

use indexmap::IndexMap;

use super::frames::Frames;
use crate::report::risk::{AtFault, Culprit, by_declaration};
use crate::report::{Fault, Finding};

/// So many overrides of one method that each take a subtype are a convention, with one decision to make for all.
const CONVENTION: usize = 6;

/// By rule, and within a rule the hazards first.
pub fn render<'f>(findings: impl Iterator<Item = &'f Finding> + Clone) -> Vec<String> {
    let mut frames = Frames::default();
    let alone = findings.clone().filter(|finding| finding.at_fault.is_empty());
    let mut items: Vec<_> = alone.map(|finding| ((finding.rule, finding.rank()), frames.finding(finding))).collect();
    for group in conventions_together(by_declaration(findings)) {
        let Some((first, alike)) = group.split_first() else { continue };
        let text = match first.findings[..] {
            [only] if only.at_fault.len() == 1 && only.narrow.is_some() && alike.is_empty() => frames.finding(only),
            _ => frames.culprit(first, alike),
        };
        items.push(((first.findings[0].rule, first.declaration.rank()), text));
    }
    items.sort_by_key(|&((rule, (risk, need, fault)), _)| (rule, risk, need, fault.is_none(), fault));
    items.into_iter().map(|(_, text)| text).collect()
}

/// Keeps the order within a group, whose first is thus its worst.
fn conventions_together(culprits: Vec<Culprit<'_>>) -> Vec<Vec<Culprit<'_>>> {
    fn family(declaration: &AtFault) -> Option<&String> {
        declaration.base.as_ref().filter(|_| declaration.fault == Fault::Subtype)
    }
    let mut sizes: IndexMap<&String, usize> = IndexMap::new();
    culprits
        .iter()
        .filter_map(|culprit| family(culprit.declaration))
        .for_each(|base| *sizes.entry(base).or_default() += 1);
    let mut groups: IndexMap<_, Vec<Culprit<'_>>> = IndexMap::new();
    for (index, culprit) in culprits.into_iter().enumerate() {
        let convention = family(culprit.declaration).filter(|base| sizes[base] >= CONVENTION);
        groups.entry(convention.ok_or(index)).or_default().push(culprit);
    }
    groups.into_values().collect()
}
