//! Whether the checker can vouch for a repair. Code that compiles after an edit proves nothing where an assertion or an
//! `any` stood in for the check, so there the old type may have been the true one.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::Proposer;
use crate::checker::origins::{Hop, Leaf, Traced, Via};
use crate::checker::{Flags, Mode, Sig, SignatureKind, Ty};
use crate::fix::{by_name, text};
use crate::program::{NodeRef, Resolution, SourceFile};
use crate::syntax::{Atom, FunctionKind, LogicalOperator, Node};

/// What a use of a callback shows of the values that it gets. Of several uses, the least decides.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    /// It may be given anything.
    Unchecked,
    /// The compiler holds what it is given to its type.
    Checked,
    /// It goes on under another name, with the same type.
    PassedOn,
    /// It is only tested, or listed.
    Idle,
}

/// A parameter of a callback type, and the type that it is to get, if that is known.
type Subject<'p> = (NodeRef<'p>, Option<Ty<'p>>);

/// The mode and the arguments of `Proposer::callers`.
type Question = (Mode, u64, Option<u32>, u64, Vec<Atom>);

/// What is known of the callback types so far. Many findings share one, and each look reads all of its uses.
#[derive(Default)]
pub(super) struct Evidence(RefCell<FxHashMap<Question, Use>>);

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

/// The expression whose value may be that of `read`: `read!`, `read ?? other` or `test ? read : other`.
fn carrier_of(read: NodeRef<'_>) -> NodeRef<'_> {
    let passes_on = match read.parent().kind() {
        Node::NonNull { .. } => true,
        Node::Logical { operator, left, .. } => operator != LogicalOperator::And || left != read.id,
        Node::Conditional { test, .. } => test != read.id,
        _ => false,
    };
    if passes_on { carrier_of(read.parent()) } else { read }
}

impl<'p> Proposer<'_, 'p> {
    /// Whether the callback type that has `parameter` is called, and used only in ways that check what it is given.
    pub(super) fn has_checked_callers(&self, parameter: NodeRef<'p>, narrowed: Option<Ty<'p>>) -> bool {
        self.callers((parameter, narrowed), parameter.parent(), Vec::new()) == Use::Checked
    }

    /// Whether a callback of `fault`, whose type goes back to `written`, is somewhere used in a way that checks nothing.
    pub(super) fn has_unchecked_use(&self, fault: &Traced<'p>, written: NodeRef<'p>) -> bool {
        let name = |hop: &Hop<'p>| if let Via::Property(name) = hop.via { Some(name) } else { None };
        let callers = |leaf: &Leaf<'p>| {
            let subject = (leaf.wide.declaration()?, Some(leaf.narrow.ty));
            Some(self.callers(subject, written, leaf.path.iter().filter_map(name).collect()))
        };
        fault.leaves.iter().any(|leaf| callers(leaf) == Some(Use::Unchecked))
    }

    /// The same within one function, by whatever name.
    pub(super) fn has_unchecked_use_within(&self, fault: &Traced<'p>, function: NodeRef<'p>) -> bool {
        let is_unchecked = |parameter: NodeRef<'p>| {
            let is_read =
                |&node: &NodeRef<'p>| read_name(node).is_some() && self.has_signature(node, parameter.parent());
            function.subtree().filter(is_read).any(|read| self.use_of(read, (parameter, None)) == Use::Unchecked)
        };
        fault.leaves.iter().filter_map(|leaf| leaf.wide.declaration()).any(is_unchecked)
    }

    fn callers(&self, subject: Subject<'p>, written: NodeRef<'p>, members: Vec<Atom>) -> Use {
        let ((parameter, narrowed), signature) = (subject, subject.0.parent());
        let key = (self.checker.mode, parameter.key(), narrowed.map(|ty| ty.id), written.key(), members);
        if let Some(&known) = self.evidence.0.borrow().get(&key) {
            return known;
        }
        let in_file = |reads: &[NodeRef<'p>]| {
            let mut uses: Vec<Use> = reads.iter().map(|&read| self.use_of(read, subject)).collect();
            if uses.contains(&Use::PassedOn) {
                let callees = callees_in(reads[0].file).filter(|&callee| self.has_signature(callee, signature));
                uses.extend(callees.map(|callee| self.use_of(callee, subject)));
            }
            uses
        };
        let reads = self.reads_of(signature, written, &key.4);
        let least = reads.chunk_by(|one, next| one.file.id == next.file.id).flat_map(in_file).min();
        *self.evidence.0.borrow_mut().entry(key).or_insert(least.unwrap_or(Use::Idle))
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

    fn use_of(&self, read: NodeRef<'p>, subject: Subject<'p>) -> Use {
        let (checker, callback, parameter) = (self.checker, carrier_of(read), subject.0);
        let position = parameter.parent().function().and_then(|data| parameter.position_in(data.parameters));
        let (Some(position), user) = (position, callback.parent()) else { return Use::Idle };
        let checked_if = |is_checked: bool| if is_checked { Use::Checked } else { Use::Unchecked };
        match user.kind() {
            _ if is_asserted(callback) => Use::Unchecked,
            Node::Call { callee, arguments, .. } if callee == callback.id => {
                checked_if(!user.list(arguments).enumerate().any(|(at, argument)| match argument.kind() {
                    Node::Spread { operand } => at <= position && self.is_any(argument.to(operand)),
                    _ => at == position && checker.type_of_expression(argument).is(Flags::ANY),
                }))
            }
            Node::Member { name, .. } if ["call", "apply", "bind"].contains(&name.as_str()) => {
                checked_if(checker.options.strict_bind_call_apply)
            }
            Node::Call { .. } if checker.predicate(checker.attempted_signature(user, None)).is_some() => Use::Idle,
            _ => match checker.expected_type(callback).map(|wanted| self.use_as(wanted, position, subject)) {
                // A list of dependencies, as React's hooks take, is never called.
                Some(Use::Unchecked) if matches!(user.kind(), Node::Array { .. }) => Use::Idle,
                Some(found) => found,
                None if user.initializer() == Some(callback) => Use::PassedOn,
                None => Use::Idle,
            },
        }
    }

    /// Whether `list` is `any`, or may have that for an element.
    fn is_any(&self, list: NodeRef<'p>) -> bool {
        let ty = self.checker.type_of_expression(list);
        ty.is(Flags::ANY)
            || self.checker.is_array_or_tuple(ty) && self.checker.arguments(ty).iter().any(|it| it.is(Flags::ANY))
    }

    /// What becomes of a callback that has to fit `wanted`.
    fn use_as(&self, wanted: Ty<'p>, position: usize, (parameter, narrowed): Subject<'p>) -> Use {
        let checker = self.checker;
        let use_as = |signature: &Sig<'p>| {
            // The parameters of a method are bivariant, so the compiler would not object to the narrower type.
            let is_method = signature.declaration.is_some_and(|it| it.function_kind() == Some(FunctionKind::Method));
            match checker.parameters_of(*signature).type_at(position) {
                _ if signature.declaration == Some(parameter.parent()) => Use::PassedOn,
                Some(given) if given.is(Flags::ANY) => Use::Unchecked,
                Some(given) if is_method && !narrowed.is_some_and(|it| checker.is_assignable(given, it)) => {
                    Use::Unchecked
                }
                _ => Use::Checked,
            }
        };
        let signatures = wanted.union_members().flat_map(|ty| checker.signatures(ty, SignatureKind::Call));
        // `Function` and `any` take a callback, and let it be called with anything. `unknown` does not.
        signatures.map(use_as).min().unwrap_or(if wanted.is(Flags::UNKNOWN) { Use::Idle } else { Use::Unchecked })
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

/// What `file` calls by a name or a key.
fn callees_in(file: &SourceFile) -> impl Iterator<Item = NodeRef<'_>> {
    let is_callee = |node: NodeRef<'_>| {
        let callback = carrier_of(node);
        matches!(callback.parent().kind(), Node::Call { callee, .. } if callee == callback.id)
    };
    let is_named = |node: NodeRef<'_>| read_name(node).is_some() || matches!(node.kind(), Node::Element { .. });
    file.nodes().filter(move |&node| is_named(node) && is_callee(node))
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
