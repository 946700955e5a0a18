//! Finds the uses of a name in a file.
//!
//! Proposers ask this for each finding. A large file is indexed once, or a thousand findings in it would each read all of it.

use std::cell::RefCell;
use std::sync::{Arc, Weak};

use rustc_hash::FxHashMap;

use crate::program::{FileId, NodeRef, SourceFile};
use crate::syntax::{Atom, Node, NodeId};

/// A file with fewer nodes is read anew each time.
const INDEXED_FROM: usize = 1_000;

struct Index {
    /// The version of the file that was indexed.
    text: Weak<String>,
    uses: FxHashMap<Atom, Vec<NodeId>>,
}

thread_local! {
    static INDEXES: RefCell<FxHashMap<FileId, Index>> = RefCell::default();
}

/// The identifiers `name` and the accesses `….name` in `file`, in source order.
pub fn uses(file: &SourceFile, name: Atom) -> Vec<NodeRef<'_>> {
    named(file, name).into_iter().filter(|&node| is_use(node)).collect()
}

/// The nodes that may give a value to `name` or call it: those around a use, and the properties and attributes so named.
pub fn givers(file: &SourceFile, name: Atom) -> Vec<NodeRef<'_>> {
    let mut nodes: Vec<_> =
        named(file, name).into_iter().map(|node| if is_use(node) { node.parent() } else { node }).collect();
    nodes.sort_by_key(|node| node.id);
    nodes.dedup();
    nodes
}

fn is_use(node: NodeRef<'_>) -> bool {
    matches!(node.kind(), Node::Identifier { .. } | Node::Member { .. })
}

fn named(file: &SourceFile, name: Atom) -> Vec<NodeRef<'_>> {
    if file.syntax.nodes.len() < INDEXED_FROM {
        return file.nodes().filter(|&node| name_of(node) == Some(name)).collect();
    }
    INDEXES.with_borrow_mut(|indexes| {
        if indexes.get(&file.id).is_none_or(|index| index.text.as_ptr() != Arc::as_ptr(&file.text)) {
            indexes.insert(file.id, Index::of(file));
        }
        indexes[&file.id].uses.get(&name).into_iter().flatten().map(|&id| file.node(id)).collect()
    })
}

impl Index {
    fn of(file: &SourceFile) -> Index {
        let mut uses: FxHashMap<Atom, Vec<NodeId>> = FxHashMap::default();
        for (name, id) in file.nodes().filter_map(|node| Some((name_of(node)?, node.id))) {
            uses.entry(name).or_default().push(id);
        }
        Index { text: Arc::downgrade(&file.text), uses }
    }
}

fn name_of(node: NodeRef<'_>) -> Option<Atom> {
    match node.kind() {
        Node::Identifier { name, .. } | Node::Member { name, .. } => Some(name),
        Node::PropertyAssignment { .. } | Node::JsxAttribute { .. } => node.name().atom(),
        _ => None,
    }
}
