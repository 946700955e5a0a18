//! A loaded file, and the handles by which later stages point into one.

use std::hash::{Hash, Hasher};
use std::num::NonZeroU32;
use std::path::PathBuf;
use std::sync::Arc;

use crate::syntax::{Class, Function, List, Node, NodeId, Place, RequestId, Symbol, SymbolId, Syntax};

/// An index into the program's files. The numbering is the same on every run, wherever the checkout is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The repository's own: the user can change it.
    Own,
    Dependency,
    StandardLibrary,
}

/// Where a module specifier leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Resolution {
    File(FileId),
    /// JavaScript with no declarations, which the compiler types as `any`.
    Untyped,
    /// Nothing on disk. An ambient module may still declare it.
    Missing,
}

#[derive(Debug)]
pub struct SourceFile {
    pub id: FileId,
    pub path: PathBuf,
    /// The path as reports give it: relative to the audited folder, with `/`, and free of the checkout's location.
    pub name: String,
    pub origin: Origin,
    pub is_declaration: bool,
    /// The decoded text, which all offsets refer to.
    pub text: Arc<String>,
    pub syntax: Syntax,
    /// Parallel to `syntax.requests`, under the options of its owner. `Environment::resolution` has those of any build.
    pub resolutions: Vec<Resolution>,
    /// The implicit import of `jsx-runtime`, under the automatic JSX runtime.
    pub jsx_runtime: Option<FileId>,
}

impl SourceFile {
    pub fn node(&self, id: NodeId) -> NodeRef<'_> {
        NodeRef { file: self, id }
    }

    /// In source order, from the root. Of a translated component, only those that are to be checked.
    pub fn nodes(&self) -> impl Iterator<Item = NodeRef<'_>> {
        self.nodes_from(NodeId::ROOT).filter(|node| self.syntax.role(node.id).is_checked)
    }

    fn nodes_from(&self, first: NodeId) -> impl Iterator<Item = NodeRef<'_>> {
        (first.0.get()..self.syntax.nodes.len() as u32).filter_map(NonZeroU32::new).map(|id| self.node(NodeId(id)))
    }

    /// The last node that starts at or before `offset`. In a translated component it may be any node.
    pub fn last_node_from(&self, offset: u32) -> NodeRef<'_> {
        let (mut low, mut high) = (NodeId::ROOT.0, self.syntax.nodes.len() as u32);
        while low.get() + 1 < high {
            let middle = low.saturating_add((high - low.get()) / 2);
            if self.node(NodeId(middle)).place().start <= offset { low = middle } else { high = middle.get() }
        }
        self.node(NodeId(low))
    }

    pub fn symbol(&self, id: SymbolId) -> SymbolRef<'_> {
        SymbolRef { file: self, id }
    }

    pub fn resolution(&self, request: RequestId) -> Resolution {
        self.resolutions[request.0 as usize]
    }
}

/// A node together with its file.
#[derive(Clone, Copy)]
pub struct NodeRef<'p> {
    pub file: &'p SourceFile,
    pub id: NodeId,
}

impl<'p> NodeRef<'p> {
    pub fn kind(self) -> Node {
        self.file.syntax.nodes[self.id.index()]
    }

    pub fn place(self) -> Place {
        self.file.syntax.places.get(self.id)
    }

    /// The root is its own parent.
    pub fn parent(self) -> NodeRef<'p> {
        self.to(self.file.syntax.places.parent(self.id))
    }

    /// Only for a node that has children.
    pub fn first_child(self) -> NodeRef<'p> {
        self.to(NodeId(self.id.0.saturating_add(1)))
    }

    /// From the parent up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = NodeRef<'p>> {
        std::iter::successors(Some(self), |node| (node.id != NodeId::ROOT).then(|| node.parent())).skip(1)
    }

    /// This node and all below it, in source order.
    pub fn subtree(self) -> impl Iterator<Item = NodeRef<'p>> {
        self.file.nodes_from(self.id).take_while(move |node| node.id == self.id || node.parent().id >= self.id)
    }

    /// In source order. It steps over what lies below each, however large that is.
    pub fn children(self) -> impl Iterator<Item = NodeRef<'p>> {
        let count = self.file.syntax.nodes.len() as u32;
        let at = move |id: u32| NonZeroU32::new(id).filter(|_| id < count).map(|id| self.to(NodeId(id)));
        let next = move |child: &NodeRef<'p>| {
            let is_below = |id: u32| at(id).is_some_and(|node| child.contains(node));
            let (mut last, mut step) = (child.id.0.get(), 1);
            while step > 0 {
                (last, step) = if is_below(last + step) { (last + step, step * 2) } else { (last, step / 2) };
            }
            at(last + 1)
        };
        std::iter::successors(at(self.id.0.get() + 1), next).take_while(move |child| child.parent() == self)
    }

    /// Whether `other` is this node or lies below it.
    pub fn contains(self, other: NodeRef<'p>) -> bool {
        self == other || other.ancestors().take_while(|above| above.id >= self.id).any(|above| above == self)
    }

    /// Another node of the same file.
    pub fn to(self, id: NodeId) -> NodeRef<'p> {
        NodeRef { file: self.file, id }
    }

    pub fn opt(self, id: Option<NodeId>) -> Option<NodeRef<'p>> {
        id.map(|id| self.to(id))
    }

    pub fn list(self, list: List) -> impl DoubleEndedIterator<Item = NodeRef<'p>> + ExactSizeIterator + Clone {
        self.file.syntax.list(list).iter().map(move |&id| self.to(id))
    }

    pub fn function(self) -> Option<&'p Function> {
        match self.kind() {
            Node::Function(index) => Some(&self.file.syntax.functions[index as usize]),
            _ => None,
        }
    }

    pub fn class(self) -> Option<&'p Class> {
        match self.kind() {
            Node::Class(index) => Some(&self.file.syntax.classes[index as usize]),
            _ => None,
        }
    }

    /// False for a node that the translation of a component made up. Its place is then the markup that it stands for.
    pub fn is_written(self) -> bool {
        self.file.syntax.role(self.id).is_written
    }

    pub fn text(self) -> &'p str {
        let place = self.place();
        self.file.text.get(place.start as usize..place.end as usize).unwrap_or_default()
    }

    /// Identifies the node within the program, and orders nodes by file and position.
    pub fn key(self) -> u64 {
        u64::from(self.file.id.0) << 32 | u64::from(self.id.0.get())
    }
}

/// One file's part of a symbol, before any merging.
#[derive(Clone, Copy)]
pub struct SymbolRef<'p> {
    pub file: &'p SourceFile,
    pub id: SymbolId,
}

impl<'p> SymbolRef<'p> {
    pub fn get(self) -> &'p Symbol {
        self.file.syntax.symbol(self.id)
    }

    pub fn key(self) -> u64 {
        u64::from(self.file.id.0) << 32 | u64::from(self.id.0)
    }
}

macro_rules! identified_by_key {
    ($($handle:ident),*) => {$(
        impl PartialEq for $handle<'_> {
            fn eq(&self, other: &Self) -> bool {
                self.id == other.id && std::ptr::eq(self.file, other.file)
            }
        }

        impl Eq for $handle<'_> {}

        impl Hash for $handle<'_> {
            fn hash<H: Hasher>(&self, state: &mut H) {
                state.write_u64(self.key());
            }
        }
    )*};
}

identified_by_key!(NodeRef, SymbolRef);
