//! Whether the checker can vouch for a repair. Code that compiles after an edit proves nothing where an assertion or an
//! `any` stood in for the check, so there the old type may have been the true one.

use super::Proposer;
use crate::checker::origins::{Hop, Leaf, Traced, Via};
use crate::checker::{Flags, SignatureKind};
use crate::fix::{by_name, text};
use crate::program::{NodeRef, Resolution, SourceFile};
use crate::syntax::{Atom, Node};

/// Whether the function of `parameter` asserts something of its value, as in `` `on${name}` as Key ``.
pub(super) fn is_asserted_in_body(parameter: NodeRef<'_>) -> bool {
    let Some(name) = parameter.name().atom() else { return false };
    parameter.parent().subtree().any(|node| node.is_identifier(name) && is_asserted(node))
}

/// What an assertion or a guard claims is the author's word, which no check could tell from a false one.
pub(super) fn is_claim(written: NodeRef<'_>) -> bool {
    std::iter::once(written).chain(written.ancestors()).any(|node| match node.parent().kind() {
        Node::Assertion { ty, .. } => ty == node.id,
        Node::TypePredicate { .. } => true,
        _ => false,
    })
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
        let reads = self.reads_of(signature, signature, &[]);
        !reads.is_empty() && reads.into_iter().all(|read| self.is_checked_use(read, position))
    }

    /// Whether a callback of `fault`, whose type goes back to `written`, is somewhere used in a way that checks nothing.
    pub(super) fn has_unchecked_use(&self, fault: &Traced<'p>, written: NodeRef<'p>) -> bool {
        self.is_any_unchecked(fault, |leaf, signature| {
            let name = |hop: &Hop<'p>| if let Via::Property(name) = hop.via { Some(name) } else { None };
            self.reads_of(signature, written, &leaf.path.iter().filter_map(name).collect::<Vec<_>>())
        })
    }

    /// The same within one function, by whatever name.
    pub(super) fn has_unchecked_use_within(&self, fault: &Traced<'p>, function: NodeRef<'p>) -> bool {
        self.is_any_unchecked(fault, |_, signature| {
            function
                .subtree()
                .filter(|&node| read_name(node).is_some() && self.has_signature(node, signature))
                .collect()
        })
    }

    /// `reads` gives the expressions that have the signature of a leaf's wide side.
    fn is_any_unchecked(&self, fault: &Traced<'p>, reads: impl Fn(&Leaf<'p>, NodeRef<'p>) -> Vec<NodeRef<'p>>) -> bool {
        let is_unchecked = |leaf: &Leaf<'p>| {
            let parameter = leaf.wide.declaration()?;
            let position = parameter.position_in(parameter.parent().function()?.parameters)?;
            Some(reads(leaf, parameter.parent()).into_iter().any(|read| !self.is_checked_use(read, position)))
        };
        fault.leaves.iter().any(|leaf| is_unchecked(leaf) == Some(true))
    }

    fn has_signature(&self, read: NodeRef<'p>, signature: NodeRef<'p>) -> bool {
        let members = self.checker.type_of_expression(read).union_members();
        members
            .flat_map(|ty| self.checker.signatures(ty, SignatureKind::Call))
            .any(|it| it.declaration == Some(signature))
    }

    /// `home` and the files that import it, as far as they have `name` in their text.
    pub(super) fn files_near(&self, home: &SourceFile, name: Atom) -> impl Iterator<Item = &'p SourceFile> {
        let (program, id) = (self.checker.environment.program, home.id);
        let importers = self
            .catalog
            .files(program)
            .filter(move |file| file.id != id && file.resolutions.contains(&Resolution::File(id)));
        std::iter::once(program.file(id)).chain(importers).filter(move |file| text::has(&file.text, name.as_str()))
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

    /// The expressions that give a callback with this signature, by the name of the declaration around `written` or by
    /// one of `members`.
    fn reads_of(&self, signature: NodeRef<'p>, written: NodeRef<'p>, members: &[Atom]) -> Vec<NodeRef<'p>> {
        let is_holder = |node: &NodeRef<'p>| node.parent() != signature;
        let Some(name) =
            std::iter::once(written).chain(written.ancestors()).filter(is_holder).find_map(|it| it.name().atom())
        else {
            return Vec::new();
        };
        let in_file = |file: &'p SourceFile| {
            let mut names = [&holders_in(file, name), members].concat();
            names.sort_unstable_by_key(|name| name.as_str());
            names.dedup();
            names.into_iter().flat_map(move |name| by_name::uses(file, name)).filter(|&node| read_name(node).is_some())
        };
        self.files_near(written.file, name)
            .flat_map(in_file)
            .filter(|&read| self.has_signature(read, signature))
            .collect()
    }
}

/// `name`, and what `file` declares with a type that mentions it.
fn holders_in(file: &SourceFile, name: Atom) -> Vec<Atom> {
    let mentions = by_name::uses(file, name).into_iter().filter(|node| node.is_identifier(name));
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
