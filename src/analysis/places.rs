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

/// The nearest named declaration at or around `node`, as the source would name it: `shout`, or `Inbox.subscribe` for a
/// member. Unlike `owner_of`, it makes up no path through parameters, object literals or the bodies of functions.
pub fn source_name_of(node: NodeRef<'_>) -> String {
    let name_of = |node: NodeRef<'_>| match node.function_kind() {
        Some(FunctionKind::Constructor) => Some("constructor"),
        _ if matches!(node.kind(), Node::Identifier { .. }) || !node.is_written() => None,
        _ => node.name().atom().map(|name| name.as_str()).filter(|name| !name.is_empty()),
    };
    let Some((named, name)) = std::iter::once(node).chain(node.ancestors()).find_map(|it| Some((it, name_of(it)?)))
    else {
        return String::new();
    };
    let owner = match named.parent().kind() {
        _ if matches!(named.kind(), Node::TypeParameter { .. }) => None,
        Node::Class(_) => Some(named.parent()),
        Node::TypeLiteral { .. } => {
            Some(named.parent().parent()).filter(|it| matches!(it.kind(), Node::TypeAlias { .. }))
        }
        _ => None,
    };
    owner.and_then(name_of).map_or_else(|| name.to_owned(), |owner| format!("{owner}.{name}"))
}
