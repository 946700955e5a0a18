//! Whether the checker can vouch for a repair. Code that compiles after an edit proves nothing where an assertion or an
//! `any` stood in for the check, so there the old type may have been the true one.

use super::Proposer;
use crate::checker::{Flags, SignatureKind};
use crate::program::{NodeRef, Resolution, SourceFile};
use crate::syntax::{Atom, Node};

/// Whether the function of `parameter` asserts something of its value, as in `` `on${name}` as Key ``.
pub(super) fn is_asserted_in_body(parameter: NodeRef<'_>) -> bool {
    let Some(name) = parameter.name().atom() else { return false };
    parameter.parent().subtree().any(|node| node.is_identifier(name) && is_asserted(node))
}

fn is_asserted(value: NodeRef<'_>) -> bool {
    use Node::{Assertion, Binary, Conditional, Logical, NonNull, Template};
    let passes_on = |node: &NodeRef<'_>| {
        matches!(node.kind(), Binary { .. } | Conditional { .. } | Logical { .. } | NonNull { .. } | Template { .. })
    };
    value.ancestors().find(|above| !passes_on(above)).is_some_and(|user| matches!(user.kind(), Assertion { .. }))
}

impl<'p> Proposer<'_, 'p> {
    /// Whether the callback type that has `parameter` is used, and only in ways that check what it is given.
    pub(super) fn has_checked_callers(&self, parameter: NodeRef<'p>) -> bool {
        let signature = parameter.parent();
        let Some(position) = signature.function().and_then(|data| parameter.position_in(data.parameters)) else {
            return false;
        };
        let reads = self.reads_of(signature);
        !reads.is_empty() && reads.into_iter().all(|read| self.is_checked_use(read, position))
    }

    fn is_checked_use(&self, callback: NodeRef<'p>, position: usize) -> bool {
        let (checker, user) = (self.checker, callback.parent());
        match user.kind() {
            Node::Call { callee, arguments, .. } if callee == callback.id => {
                user.list(arguments).nth(position).is_none_or(|it| !checker.type_of_expression(it).is(Flags::ANY))
            }
            Node::Member { name, .. } if ["call", "apply", "bind"].contains(&name.as_str()) => {
                checker.options.strict_bind_call_apply
            }
            _ => !is_asserted(callback),
        }
    }

    /// The expressions that give a callback with this signature, in its file and in those that import that.
    fn reads_of(&self, signature: NodeRef<'p>) -> Vec<NodeRef<'p>> {
        let (checker, home) = (self.checker, signature.file.id);
        let Some(name) = std::iter::once(signature).chain(signature.ancestors()).find_map(|it| it.name().atom()) else {
            return Vec::new();
        };
        let is_near = |file: &&SourceFile| {
            (file.id == home || file.resolutions.contains(&Resolution::File(home))) && file.text.contains(name.as_str())
        };
        let has_signature = |&read: &NodeRef<'p>| {
            let signatures = |ty| checker.signatures(ty, SignatureKind::Call);
            checker
                .type_of_expression(read)
                .union_members()
                .flat_map(signatures)
                .any(|it| it.declaration == Some(signature))
        };
        let in_file = |file: &'p SourceFile| {
            let names = holders_in(file, name);
            file.nodes().filter(move |&node| read_name(node).is_some_and(|read| names.contains(&read)))
        };
        checker.environment.program.own_files().filter(is_near).flat_map(in_file).filter(has_signature).collect()
    }
}

/// `name`, and what `file` declares with a type that mentions it.
fn holders_in(file: &SourceFile, name: Atom) -> Vec<Atom> {
    let mentions = file.nodes().filter(|node| node.is_identifier(name));
    let holders = mentions.filter_map(|node| node.ancestors().find(|above| above.annotation().is_some()));
    holders.filter_map(|holder| holder.name().atom()).chain([name]).collect()
}

/// The last name of an expression that reads a variable or a property.
fn read_name(node: NodeRef<'_>) -> Option<Atom> {
    match node.kind() {
        Node::Identifier { name, .. } | Node::Member { name, .. } if !crate::fix::inspect::is_in_type(node) => {
            Some(name)
        }
        _ => None,
    }
}
