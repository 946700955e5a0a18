//! Repairs that widen several declarations as one edit, where widening one alone only moves the error.

use super::annotation::Wanted;
use super::{Proposal, Proposer, Rank, merged};
use crate::checker::origins::{Traced, is_type};
use crate::checker::{Flags, SignatureKind, Ty};
use crate::fix::by_name;
use crate::program::NodeRef;
use crate::syntax::{Atom, FunctionKind, Modifiers, Node};
use crate::text::count;

/// A longer chain is a change of design, which is for a person to make.
const MAX_DECLARATIONS: usize = 6;

/// How many declarations back a callback is followed.
const MAX_SUPPLIER_DEPTH: usize = 3;

impl<'p> Proposer<'_, 'p> {
    /// Widens `parameter` with what it is passed on to, or with the other uses of its type in the same signature.
    pub(super) fn with_followers(&self, parameter: NodeRef<'p>, wanted: &Wanted<'p>) -> Vec<Proposal> {
        let groups = [self.receivers(parameter, wanted.ty), self.twins_in_signature(parameter)];
        let widen_all = |written: Vec<NodeRef<'p>>| {
            let parts = written.into_iter().map(|written| self.retyped(Rank::WidenTogether, written, wanted));
            together(parts.collect::<Option<_>>()?)
        };
        groups.into_iter().flatten().filter(|written| written.len() > 1).filter_map(widen_all).collect()
    }

    /// The annotations that a value of `wide` would reach from `parameter` and not fit, its own first.
    fn receivers(&self, parameter: NodeRef<'p>, wide: Ty<'p>) -> Option<Vec<NodeRef<'p>>> {
        let (checker, mut found, mut done) = (self.checker, vec![parameter.annotation()?], 0);
        while let Some(&written) = found.get(done) {
            done += 1;
            for receiver in self.reads_in_function(written.parent()).into_iter().filter_map(|it| self.receiver(it)) {
                let takes = checker.type_of_node(receiver);
                let given =
                    if receiver.parent().has(Modifiers::OPTIONAL) { checker.without_undefined(wide) } else { wide };
                if !found.contains(&receiver) && !checker.is_assignable(given, takes) {
                    (checker.is_assignable(takes, wide) && found.len() < MAX_DECLARATIONS).then_some(())?;
                    found.push(receiver);
                }
            }
        }
        Some(found)
    }

    /// The reads of a parameter or a local variable that no guard narrows.
    pub(super) fn reads_in_function(&self, holder: NodeRef<'p>) -> Vec<NodeRef<'p>> {
        let checker = self.checker;
        let Some((function, written)) = holder.enclosing_function().zip(holder.annotation()) else { return Vec::new() };
        let is_this = function.function().is_some_and(|data| data.this_parameter == Some(holder.id));
        let is_read = |node: &NodeRef<'p>| match node.kind() {
            Node::This { .. } => is_this && node.this_container() == function,
            Node::Identifier { name, .. } if Some(name) == holder.name().atom() => {
                checker.symbol_of_identifier(*node).and_then(|symbol| symbol.variable()) == Some(holder)
            }
            _ => false,
        };
        let declared = checker.type_of_node(written);
        let is_whole = |node: &NodeRef<'p>| checker.is_assignable(declared, checker.type_of_expression(*node));
        function.subtree().filter(is_read).filter(is_whole).collect()
    }

    /// The annotation that `value` is held to, if there is code behind it that shows what it can take.
    fn receiver(&self, value: NodeRef<'p>) -> Option<NodeRef<'p>> {
        let (checker, user) = (self.checker, value.parent());
        let (callee, arguments) = match user.kind() {
            Node::Call { callee, arguments, .. } | Node::New { callee, arguments, .. } => (user.to(callee), arguments),
            Node::Variable { .. } => return user.annotation(),
            _ => return None,
        };
        let position = value.position_in(arguments)?;
        let forwarded = match callee.kind() {
            Node::Member { object, name, .. } if ["call", "apply", "bind"].contains(&name.as_str()) => {
                let signatures = checker.signatures(checker.type_of_expression(user.to(object)), SignatureKind::Call);
                signatures.last().filter(|_| position == 0 || name.as_str() != "apply")
            }
            _ => None,
        };
        let function = match forwarded {
            Some(signature) => signature.declaration?,
            None => checker.attempted_signature(user, None).declaration?,
        };
        let data = function.function()?;
        let parameter = match position.checked_sub(usize::from(forwarded.is_some())) {
            Some(position) => function.list(data.parameters).nth(position)?,
            None => function.opt(data.this_parameter)?,
        };
        // An override is held to its base only bivariantly, so nothing would show that it cannot take more.
        let may_be_overridden =
            data.kind == FunctionKind::Method && !function.has(Modifiers::PRIVATE | Modifiers::STATIC);
        let is_checked = function.has_body() && function.is_own() && !may_be_overridden;
        let written = parameter.annotation().filter(|_| is_checked && !parameter.has(Modifiers::REST));
        written.filter(|&written| self.may_change_with_others(written))
    }

    /// `(seen: Cell[], cell: Cell): Cell[]` has the type of `cell` three times.
    fn twins_in_signature(&self, parameter: NodeRef<'p>) -> Option<Vec<NodeRef<'p>>> {
        let (written, function) = (parameter.annotation()?, parameter.parent());
        let data = function.function().filter(|_| !self.checker.type_of_node(written).is(Flags::PRIMITIVE))?;
        let others = function.list(data.parameters).filter(|&other| other != parameter).filter_map(NodeRef::annotation);
        let nodes = others.chain(function.opt(data.return_type)).flat_map(NodeRef::subtree);
        let twins = nodes.filter(|&node| is_type(node) && node.text() == written.text());
        Some(std::iter::once(written).chain(twins).collect()).filter(|all: &Vec<_>| all.len() <= MAX_DECLARATIONS)
    }

    /// `first` widens `written`, which is part of a callback's type. This adds the declarations that supply the callback.
    pub(super) fn with_suppliers(
        &self,
        first: &Proposal,
        written: NodeRef<'p>,
        fault: &Traced<'p>,
    ) -> Option<Proposal> {
        let mut parts = vec![first.clone()];
        self.add_suppliers(written, fault, MAX_SUPPLIER_DEPTH, &mut parts);
        (2..=MAX_DECLARATIONS).contains(&parts.len()).then(|| together(parts))?
    }

    fn add_suppliers(&self, written: NodeRef<'p>, fault: &Traced<'p>, depth: usize, parts: &mut Vec<Proposal>) {
        let checker = self.checker;
        let (offered, wanted) = (checker.without_undefined(fault.types.0), fault.types.1);
        let is_whole = |node: &NodeRef<'p>| {
            is_type(*node)
                && !is_type(node.parent())
                && checker.without_undefined(checker.type_of_node(*node)) == offered
        };
        let Some(whole) = written.ancestors().find(is_whole).filter(|_| depth > 0) else { return };
        for value in self.values_given_to(whole, offered) {
            for fault in checker.trace_value(value, wanted).iter().filter(|fault| !fault.leaves.is_empty()) {
                let is_new = |(_, part): &(NodeRef<'p>, Proposal)| !parts.iter().any(|it| it.edit.touches(&part.edit));
                if parts.len() <= MAX_DECLARATIONS
                    && let Some((written, part)) = self.widenings_along(fault).into_iter().next().filter(is_new)
                {
                    parts.push(part);
                    self.add_suppliers(written, fault, depth - 1, parts);
                }
            }
        }
    }

    /// The expressions that have to fit the annotation `written`, whose type is `ty`.
    fn values_given_to(&self, written: NodeRef<'p>, ty: Ty<'p>) -> Vec<NodeRef<'p>> {
        let (checker, holder) = (self.checker, written.parent());
        let named = match holder.kind() {
            Node::Function(_) => return holder.returned_expressions().flatten().collect(),
            Node::Parameter { .. } => holder.ancestors().find_map(|above| above.name().atom()),
            _ => holder.name().atom(),
        };
        let Some(name) = named else { return Vec::new() };
        let position = holder.parent().function().and_then(|data| holder.position_in(data.parameters));
        let value = |node: NodeRef<'p>| match (node.kind(), position) {
            (Node::Call { callee, arguments, .. }, Some(position)) if ends_in(node.to(callee), name) => {
                node.list(arguments).nth(position)
            }
            (Node::PropertyAssignment { value, .. } | Node::JsxAttribute { value: Some(value), .. }, None) => {
                (node.name().atom() == Some(name)).then(|| node.to(value))
            }
            (Node::Assign { target, value, .. }, None) => ends_in(node.to(target), name).then(|| node.to(value)),
            _ => None,
        };
        let is_held_to_it =
            |value: &NodeRef<'p>| checker.expected_type(*value).is_some_and(|it| checker.without_undefined(it) == ty);
        let nodes = self.files_near(holder.file, name).flat_map(|file| by_name::givers(file, name));
        holder.initializer().into_iter().chain(nodes.filter_map(value).filter(is_held_to_it)).collect()
    }
}

fn ends_in(node: NodeRef<'_>, wanted: Atom) -> bool {
    matches!(node.kind(), Node::Identifier { name, .. } | Node::Member { name, .. } if name == wanted)
}

fn together(parts: Vec<Proposal>) -> Option<Proposal> {
    let title = format!("{}, and {} with it", parts.first()?.edit.title, count(parts.len() - 1, "other type"));
    merged(parts, Rank::WidenTogether, title)
}
