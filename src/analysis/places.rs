//! Where a node stands, by offset and by the declarations around it.

use super::Span;
use crate::program::NodeRef;
use crate::syntax::{FunctionKind, Node};

pub fn span_of(node: NodeRef<'_>) -> Span {
    let place = node.place();
    Span { file: node.file.id, start: place.start, end: place.end }
}

/// The names of `node` and of the declarations around it, outermost first.
pub fn owner_of(node: NodeRef<'_>) -> String {
    let name_of = |node: NodeRef<'_>| match node.function_kind() {
        Some(FunctionKind::Constructor) => Some("constructor"),
        _ if matches!(node.kind(), Node::Identifier { .. }) || !node.is_written() => None,
        _ => node.name().atom().map(|name| name.as_str()).filter(|name| !name.is_empty()),
    };
    let mut names: Vec<&str> = std::iter::once(node).chain(node.ancestors()).filter_map(name_of).collect();
    names.reverse();
    names.join(".")
}
