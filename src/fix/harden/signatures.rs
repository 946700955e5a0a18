//! The method signatures of interfaces and type literals.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::program::{NodeRef, SourceFile};
use crate::syntax::{FunctionKind, Name, Node};

/// One method of one interface or type literal.
pub struct Method<'p> {
    /// In source order, and at least one.
    pub overloads: Vec<NodeRef<'p>>,
    /// No other member stands between the overloads.
    pub is_contiguous: bool,
}

/// In source order of their owners.
pub fn methods_in(file: &SourceFile) -> Vec<Method<'_>> {
    let mut methods = Vec::new();
    for owner in file.nodes().filter(|node| !file.syntax.is_javascript && node.is_written()) {
        let mut by_name: IndexMap<&str, Vec<(usize, NodeRef<'_>)>, FxBuildHasher> = IndexMap::default();
        for (position, member) in members_of(owner).enumerate().filter(|&(_, member)| is_method(member)) {
            by_name.entry(name_of(member)).or_default().push((position, member));
        }
        methods.extend(by_name.into_values().map(|overloads| Method {
            is_contiguous: overloads.windows(2).all(|pair| pair[0].0 + 1 == pair[1].0),
            overloads: overloads.into_iter().map(|(_, overload)| overload).collect(),
        }));
    }
    methods
}

/// A member's name, or the code of a computed one.
pub fn name_of(member: NodeRef<'_>) -> &str {
    match member.name() {
        Name::Computed(key) => member.to(key).text(),
        name => name.atom().map_or("", |name| name.as_str()),
    }
}

/// Empty for anything but an interface or a type literal.
pub fn members_of(owner: NodeRef<'_>) -> impl Iterator<Item = NodeRef<'_>> {
    let members = match owner.kind() {
        Node::TypeLiteral { members } => Some(members),
        _ => owner.class().filter(|_| !owner.is_class()).map(|interface| interface.members),
    };
    owner.list(members.unwrap_or_default())
}

pub fn is_method(member: NodeRef<'_>) -> bool {
    member.function_kind() == Some(FunctionKind::Method)
}
