//! The part of a function that the type of one parameter can bear on, by its syntax alone.

use rustc_hash::FxHashSet;

use crate::checker::Access;
use crate::program::NodeRef;
use crate::syntax::{Atom, Node};

/// The function itself, and each of its statements that names the parameter, or a variable that such a statement
/// declares, assigns or may narrow. Names are not resolved, which can only take in too much.
pub fn nodes_reached_by(parameter: NodeRef<'_>) -> Vec<NodeRef<'_>> {
    let function = parameter.parent();
    let mut statements: Vec<(NodeRef<'_>, bool)> = function.children().map(|node| (node, node == parameter)).collect();
    let mut names: FxHashSet<Atom> = parameter.subtree().filter_map(declared_name).collect();
    names.extend(parameter.name().atom());
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (statement, is_reached) in statements.iter_mut().filter(|(_, is_reached)| !is_reached) {
            if statement.subtree().filter_map(used_name).any(|name| names.contains(&name)) {
                names.extend(statement.subtree().filter_map(|node| declared_name(node).or_else(|| changed_name(node))));
                (*is_reached, has_grown) = (true, true);
            }
        }
    }
    // A `switch` on the parameter may stop being exhaustive, which changes the flow of all that comes after it.
    let is_switch = |node: NodeRef<'_>| matches!(node.kind(), Node::Switch { .. });
    let is_all = statements.iter().any(|&(statement, is_reached)| is_reached && statement.subtree().any(is_switch));
    let reached = statements.into_iter().filter(|&(_, is_reached)| is_reached || is_all);
    std::iter::once(function).chain(reached.flat_map(|(statement, _)| statement.subtree())).collect()
}

fn used_name(node: NodeRef<'_>) -> Option<Atom> {
    match node.kind() {
        Node::Identifier { name, .. } => Some(name),
        Node::This { .. } => Some(Atom::THIS),
        _ => None,
    }
}

fn declared_name(node: NodeRef<'_>) -> Option<Atom> {
    let declares =
        matches!(node.kind(), Node::Binding { .. } | Node::Function(_) | Node::Class(_) | Node::TypeAlias { .. });
    node.name().atom().filter(|_| declares)
}

/// `list` in `list = …`, `list[0] = …` and `list.push(…)`; `kind` in `kind === …`, `isDog(kind)` and `case kind:`.
fn changed_name(node: NodeRef<'_>) -> Option<Atom> {
    let name = used_name(node)?;
    let is_link =
        |above: &NodeRef<'_>| matches!(above.kind(), Node::Member { .. } | Node::Element { .. } | Node::NonNull { .. });
    let reference = node.ancestors().take_while(is_link).last().unwrap_or(node);
    let may_change = match reference.parent().kind() {
        Node::Call { callee, .. } if callee == reference.id => reference != node && name != Atom::THIS,
        Node::Call { .. } | Node::Binary { .. } | Node::Switch { .. } | Node::Case { .. } => true,
        _ => reference.access() != Access::Read,
    };
    may_change.then_some(name)
}
