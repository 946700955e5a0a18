//! Widens the declaration that a widened value no longer fits, to the same type.

use super::annotation::{Wanted, parameter_around};
use super::{Proposal, Proposer, Rank, merged};
use crate::checker::Flags;
use crate::checker::origins::{Leaf, Traced, is_type};
use crate::fix::edit::{Exposure, Spot};
use crate::fix::{exposure, text, type_tests};
use crate::program::NodeRef;
use crate::syntax::{FunctionKind, Modifiers, Node};
use crate::text::count;

/// The type that an edit writes in place of a narrower one. It goes by its name, which every checker agrees on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct WideType(String);

/// `seed` and the widenings that it needs, as one edit.
pub fn with_followers(seed: Proposal, followers: Vec<Proposal>) -> Option<Proposal> {
    let title = format!("{}, and widen {} to suit", seed.edit.title, count(followers.len(), "other type"));
    merged(std::iter::once(seed).chain(followers).collect(), Rank::WidenTogether, title)
}

impl<'p> Proposer<'_, 'p> {
    /// Marks those of `proposals` that widen one declaration for `fault`, and that others may follow.
    pub(super) fn note_wide_type(&self, proposals: &mut [Proposal], fault: &Traced<'p>) {
        let (checker, (narrow, wide)) = (self.checker, (fault.narrow.part, fault.wide.part));
        // To put `string` for a choice of strings, wherever it goes, would end the check that the choice is there for.
        let present = |ty| checker.without_undefined(ty);
        let is_choice = narrow.may_be(Flags::STRING_LITERAL | Flags::NUMBER_LITERAL | Flags::ENUM);
        if is_choice && present(narrow) != present(wide) {
            return;
        }
        for proposal in proposals.iter_mut().filter(|proposal| is_single_widening(proposal)) {
            let Spot { file, at } = proposal.edit.spot();
            let written = checker.environment.program.file(file).last_node_from(at);
            proposal.wide = self.may_change_with_others(written).then(|| self.wide_type(fault));
        }
    }

    /// An optional declaration on the way adds `undefined`, and is still the same edit.
    fn wide_type(&self, fault: &Traced<'p>) -> WideType {
        WideType(self.checker.display(self.checker.without_undefined(fault.wide.part)))
    }

    pub(super) fn follower(&self, fault: &Traced<'p>, wide: &WideType) -> Option<Proposal> {
        let (checker, narrow) = (self.checker, fault.narrow.part);
        if self.wide_type(fault) != *wide || !checker.is_assignable(checker.non_nullable(narrow), fault.wide.part) {
            return None;
        }
        let is_callback = |leaf: &&Leaf<'p>| {
            let written = leaf.narrow.declaration().and_then(NodeRef::annotation);
            fault.crossing.is_none() && written.is_some_and(|written| self.may_follow(written))
        };
        let of_callback = fault.leaves.first().filter(is_callback);
        let of_callback = of_callback.map(|leaf| self.widenings_of(leaf, &fault.wide.origins)).unwrap_or_default();
        let of_part = || {
            let edits = checker.is_assignable(narrow, fault.wide.part).then(|| self.widenings_along(fault))?;
            edits.into_iter().find(|(written, _)| self.may_follow(*written))
        };
        (of_callback.into_iter().find(is_single_widening))
            .or_else(|| Some(of_part()?.1))
            .or_else(|| self.whole_annotation_widened(fault))
    }

    /// For an annotation that leaves the narrow part to a default, has it behind a name, or also takes `null`.
    fn whole_annotation_widened(&self, fault: &Traced<'p>) -> Option<Proposal> {
        let (checker, (offered, wanted)) = (self.checker, fault.types);
        let is_whole = |&node: &NodeRef<'p>| {
            is_type(node) && checker.without_undefined(checker.type_of_node(node)) == checker.without_undefined(wanted)
        };
        let written = fault.narrow.origins.iter().map(|origin| origin.node).find(is_whole)?;
        let offered = checker.union(&[offered, checker.filter_union(wanted, |member| member.is(Flags::NULLABLE))]);
        let is_widening = fault.leaves.is_empty() && checker.is_assignable(wanted, offered) && self.may_follow(written);
        let wide = Wanted { ty: offered, ..Wanted::part(&fault.wide, None) };
        is_widening.then(|| self.retyped(Rank::Widen, written, &wide))?
    }

    /// Whether all the code that relies on `written` is in sight, and held to it in full.
    fn may_follow(&self, written: NodeRef<'p>) -> bool {
        let method = parameter_around(written).map(NodeRef::parent);
        let method = method.filter(|function| function.function_kind() == Some(FunctionKind::Method));
        // An override is held to a method only bivariantly, so nothing would show that it cannot take more.
        self.may_change_with_others(written) && method.is_none_or(|it| it.has_body() && !self.is_overridden(it))
    }

    /// Of what a file exports, only the parameters of its functions are widened along with other declarations. Anything
    /// else could stop code in other repositories from compiling. No other repository imports a test.
    pub(super) fn may_change_with_others(&self, written: NodeRef<'p>) -> bool {
        let is_in_sight = exposure::of(written) != Exposure::Exported || type_tests::is_test(written.file);
        (is_in_sight || self.would_only_take_more(written))
            && !exposure::is_ambient(written)
            && !written.ancestors().any(|above| matches!(above.kind(), Node::TypeParameter { .. }))
    }

    fn is_overridden(&self, method: NodeRef<'p>) -> bool {
        let checker = self.checker;
        let instance = |member: NodeRef<'p>| {
            member.parent().class()?;
            Some(checker.declared_type(checker.symbol_of_declaration(member.parent())?))
        };
        let (Some(name), Some(base)) = (method.name().atom(), instance(method)) else { return true };
        let overrides = |other: NodeRef<'p>| {
            other.name().atom() == Some(name)
                && other.parent().class().is_some()
                && other.parent() != method.parent()
                && instance(other).is_none_or(|derived| checker.as_instance_of(derived, base).is_some())
        };
        let files = self.catalog.files(checker.environment.program);
        !method.has(Modifiers::PRIVATE | Modifiers::STATIC)
            && files.filter(|file| text::has(&file.text, name.as_str())).any(|file| file.nodes().any(overrides))
    }
}

fn is_single_widening(proposal: &Proposal) -> bool {
    proposal.rank.is_widening() && proposal.rank != Rank::WidenTogether
}
