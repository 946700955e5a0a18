//! Whether the checker can vouch for a repair. Code that compiles after an edit proves nothing where an assertion or an
//! `any` stood in for the check, so there the old type may have been the true one.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::Proposer;
use crate::checker::origins::{Hop, Leaf, Traced, Via};
use crate::checker::{Flags, Mode, SignatureKind};
use crate::fix::{by_name, text};
use crate::program::{NodeRef, Resolution, SourceFile};
use crate::syntax::{Atom, Node};

/// How a callback type is used, where it is used at all.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Callers {
    Checked,
    /// Some use checks nothing of what it is given.
    Unchecked,
}

/// The mode and the arguments of `Proposer::callers`.
type Question = (Mode, u64, u64, Vec<Atom>);

/// What is known of the callback types so far. Many findings share one, and each look reads all of its uses.
#[derive(Default)]
pub(super) struct Evidence(RefCell<FxHashMap<Question, Option<Callers>>>);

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
        self.callers(parameter, parameter.parent(), Vec::new()) == Some(Callers::Checked)
    }

    /// Whether a callback of `fault`, whose type goes back to `written`, is somewhere used in a way that checks nothing.
    pub(super) fn has_unchecked_use(&self, fault: &Traced<'p>, written: NodeRef<'p>) -> bool {
        let name = |hop: &Hop<'p>| if let Via::Property(name) = hop.via { Some(name) } else { None };
        let callers = |leaf: &Leaf<'p>| {
            self.callers(leaf.wide.declaration()?, written, leaf.path.iter().filter_map(name).collect())
        };
        fault.leaves.iter().any(|leaf| callers(leaf) == Some(Callers::Unchecked))
    }

    /// The same within one function, by whatever name.
    pub(super) fn has_unchecked_use_within(&self, fault: &Traced<'p>, function: NodeRef<'p>) -> bool {
        let is_unchecked = |parameter: NodeRef<'p>| {
            let is_read =
                |&node: &NodeRef<'p>| read_name(node).is_some() && self.has_signature(node, parameter.parent());
            self.callers_among(parameter, || function.subtree().filter(is_read).collect()) == Some(Callers::Unchecked)
        };
        fault.leaves.iter().filter_map(|leaf| leaf.wide.declaration()).any(is_unchecked)
    }

    /// Of the callback type that has `parameter`. See `reads_of` for the rest.
    fn callers(&self, parameter: NodeRef<'p>, written: NodeRef<'p>, members: Vec<Atom>) -> Option<Callers> {
        let key = (self.checker.mode, parameter.key(), written.key(), members);
        if let Some(&known) = self.evidence.0.borrow().get(&key) {
            return known;
        }
        let callers = self.callers_among(parameter, || self.reads_of(parameter.parent(), written, &key.3));
        self.evidence.0.borrow_mut().insert(key, callers);
        callers
    }

    /// `reads` gives the expressions that have the signature of `parameter`.
    fn callers_among(&self, parameter: NodeRef<'p>, reads: impl FnOnce() -> Vec<NodeRef<'p>>) -> Option<Callers> {
        let position = parameter.position_in(parameter.parent().function()?.parameters)?;
        let are_checked = reads().into_iter().map(|read| self.is_checked_use(read, position)).min()?;
        Some(if are_checked { Callers::Checked } else { Callers::Unchecked })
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
