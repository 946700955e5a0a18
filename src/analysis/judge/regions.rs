//! Finds the sites that can have an error in some part of a file.

use std::ops::Range;

use crate::program::{NodeRef, SourceFile};
use crate::syntax::{Body, Node, NodeId};

/// The nodes that can have an error in `regions`, in source order.
pub fn sites_in<'p>(file: &'p SourceFile, regions: &[Range<u32>]) -> Vec<NodeRef<'p>> {
    // In a template, an error can lie outside the place of the node that has it.
    if file.syntax.embedding.is_some() {
        return file.nodes().collect();
    }
    let mut regions = regions.to_vec();
    regions.sort_unstable_by_key(|region| region.start);
    regions
        .dedup_by(|next, merged| (next.start <= merged.end).then(|| merged.end = merged.end.max(next.end)).is_some());
    let overlapping = |start: u32, end: u32| {
        regions.partition_point(|region| region.end <= start)..regions.partition_point(|region| region.start < end)
    };
    // An error among a function's statements comes from a node there, and from none around the function.
    let mut floors = vec![NodeId::ROOT; regions.len()];
    let mut found = Vec::new();
    for node in file.nodes() {
        let place = node.place();
        // An implementation is blamed at the overload that it does not fit.
        let start = node
            .function()
            .and_then(|_| node.overloads_above().last())
            .map_or(place.start, |first| first.place().start);
        let indexes = overlapping(start, place.end);
        if indexes.is_empty() {
            continue;
        }
        let parent = node.parent();
        if parent.function().is_some_and(|function| function.body == Body::Block) && is_in_body(node, parent) {
            let is_covered = |&index: &usize| place.start <= regions[index].start && regions[index].end <= place.end;
            indexes.clone().filter(is_covered).for_each(|index| floors[index] = node.id);
        }
        found.push((node, indexes));
    }
    found.retain(|(node, indexes)| floors[indexes.clone()].iter().any(|&floor| node.id >= floor));
    found.into_iter().map(|(node, _)| node).collect()
}

/// Whether a child of `function` is part of its body, and not of its header.
pub fn is_in_body<'p>(child: NodeRef<'p>, function: NodeRef<'p>) -> bool {
    function.function().is_some_and(|data| {
        let is_header =
            matches!(child.kind(), Node::Parameter { .. } | Node::TypeParameter { .. } | Node::Decorator { .. });
        data.body != Body::None && !is_header && data.return_type != Some(child.id)
    })
}
