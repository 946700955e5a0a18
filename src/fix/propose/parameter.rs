//! Repairs of a parameter's own annotation: drop one that the context supplies, widen one that takes too little, or
//! narrow that of a callback type to what it is really called with.

use super::annotation::Wanted;
use super::evidence::is_asserted_in_body;
use super::{Proposal, Proposer, Rank, named};
use crate::checker::Flags;
use crate::checker::origins::{Leaf, Origin, OriginKind, Party, Traced};
use crate::fix::edit::{Exposure, Splice};
use crate::fix::{exposure, text};
use crate::program::NodeRef;
use crate::syntax::{Modifiers, Node};

/// How the title of a dropped annotation ends.
pub(super) const SUPPLIED: &str = ", which its context supplies";

impl<'p> Proposer<'_, 'p> {
    pub(super) fn parameter_edits(&self, fault: &Traced<'p>) -> Vec<Proposal> {
        let on_route = fault.narrow.origins.iter().filter(|origin| origin.kind == OriginKind::Parameter);
        let mut proposals: Vec<Proposal> =
            on_route.filter_map(|origin| self.without_annotation(origin.holder)).collect();
        for leaf in fault.leaves.iter().filter(|_| fault.crossing.is_none()) {
            proposals.extend(self.widenings_of(leaf, &fault.wide.origins));
            proposals.extend(self.made_required(leaf));
            if let Some(written) = self.annotation_of(leaf.wide) {
                proposals.extend(self.retyped(Rank::Narrow, written, &Wanted::of(leaf.narrow, &fault.narrow.origins)));
            }
        }
        proposals
    }

    /// The edits that let the narrow parameter of `leaf` take what it is given. `origins` are those of the wide type.
    pub(super) fn widenings_of(&self, leaf: &Leaf<'p>, origins: &[Origin<'p>]) -> Vec<Proposal> {
        let mut proposals = Vec::from_iter(leaf.narrow.declaration().and_then(|it| self.without_annotation(it)));
        if let Some(written) = self.annotation_of(leaf.narrow) {
            let is_omitted = leaf.wide.declaration().is_some_and(|wide| wide.has(Modifiers::OPTIONAL));
            let wanted = Wanted::of(leaf.wide, origins);
            if is_omitted && !leaf.narrow.ty.may_be(Flags::UNDEFINED) {
                proposals.extend(self.made_optional(written.parent()));
            }
            proposals.extend(self.retyped(Rank::WidenParameter, written, &wanted));
            proposals.extend(self.with_followers(written.parent(), &wanted));
        }
        proposals
    }

    /// Only an annotation that spells the type out: a generic one is edited through its type argument.
    fn annotation_of(&self, party: Party<'p>) -> Option<NodeRef<'p>> {
        let written = party.declaration()?.annotation()?;
        let present = |ty| self.checker.without_undefined(ty);
        (present(self.checker.type_of_node(written)) == present(party.ty)).then_some(written)
    }

    /// Drops the `?` of a callback type's parameter, where that is all that the callback cannot take.
    fn made_required(&self, leaf: &Leaf<'p>) -> Option<Proposal> {
        let parameter = leaf.wide.declaration().filter(|it| it.has(Modifiers::OPTIONAL) && it.is_own())?;
        let (Node::Parameter { target, .. }, function) = (parameter.kind(), parameter.parent()) else { return None };
        let first_optional = function.list(function.function()?.parameters).find(|it| it.has(Modifiers::OPTIONAL));
        let is_cause = first_optional == Some(parameter)
            && self.checker.is_assignable(self.checker.without_undefined(leaf.wide.ty), leaf.narrow.ty);
        if !is_cause || !self.is_provable(Rank::Narrow, parameter.annotation()?, Some(leaf.narrow.ty)) {
            return None;
        }
        let end = text::after(&parameter.file.text, parameter.to(target).place().end as usize, "?")?;
        let title = format!("Drop the `?` of {}, which is always passed", named(parameter));
        self.proposal(Rank::DropOptional, parameter, title, vec![Splice::new(parameter.file.id, end - 1..end, "")])
    }

    /// Where other files could see the parameter, its type stays written, since declarations are emitted from it.
    fn without_annotation(&self, parameter: NodeRef<'p>) -> Option<Proposal> {
        let function = parameter.parent();
        let is_plain =
            function.function()?.this_parameter != Some(parameter.id) && function.type_parameter_list().is_empty();
        if !function.is_inline_function()
            || !is_plain
            || is_asserted_in_body(parameter)
            || exposure::of(parameter) == Exposure::Exported
        {
            return None;
        }
        self.checker.function_expression(function).contextual_signature()?;
        let title = format!("Drop the annotation of {}{SUPPLIED}", named(parameter));
        self.proposal(Rank::DropAnnotation, parameter, title, vec![annotation_removed(parameter)?])
    }

    /// No required parameter may follow an optional one.
    fn made_optional(&self, parameter: NodeRef<'p>) -> Option<Proposal> {
        let Node::Parameter { target, init: None, .. } = parameter.kind() else { return None };
        let function = parameter.parent();
        let is_required =
            |other: &NodeRef<'p>| !other.has(Modifiers::OPTIONAL | Modifiers::REST) && other.initializer().is_none();
        let last_required = function.list(function.function()?.parameters).rfind(is_required);
        if last_required != Some(parameter)
            || parameter.pattern().is_some()
            || parameter.has(Modifiers::PARAMETER_PROPERTY)
        {
            return None;
        }
        let splice = Splice::insert(parameter.file.id, parameter.to(target).place().end as usize, "?");
        self.proposal(Rank::WidenParameter, parameter, format!("Make {} optional", named(parameter)), vec![splice])
    }
}

/// Takes out the colon and the type, unless a comment stands among them.
pub(super) fn annotation_removed(parameter: NodeRef<'_>) -> Option<Splice> {
    let Node::Parameter { target, ty: Some(ty), init, .. } = parameter.kind() else { return None };
    let (source, name_end) = (&**parameter.file.text, parameter.to(target).place().end as usize);
    let start = text::after(source, name_end, "?").unwrap_or(name_end);
    let end = if init.is_some() { parameter.to(ty).place().end } else { parameter.place().end } as usize;
    let is_whole = init.is_none() || text::after(source, end, "=").is_some();
    let has_comment = ["//", "/*"].iter().any(|opener| source[start..end].contains(opener));
    (is_whole && !has_comment).then(|| Splice::new(parameter.file.id, start..end, ""))
}
