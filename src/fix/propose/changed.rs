//! Repairs for a type that the flag changes: widen the callback that changes it, or write out what is inferred today.

use super::type_argument::arguments_of;
use super::{Proposal, Proposer, Rank, named};
use crate::analysis::changes;
use crate::checker::origins::{Leaf, Traced};
use crate::checker::{Binding, Checker, Mode, Ty};
use crate::fix::edit::Splice;
use crate::fix::inspect::quietly;
use crate::fix::spell::Speller;
use crate::fix::text;
use crate::program::NodeRef;
use crate::syntax::{Modifiers, Node};

impl<'p> Proposer<'_, 'p> {
    /// Gives the callbacks of a call the parameters that it calls them with today. A narrow one can steer inference, so
    /// that the error lands on another argument, or the trace has types that the call never had.
    pub(super) fn as_called_today(&self, site: NodeRef<'p>, faults: &[Traced<'p>]) -> Vec<Proposal> {
        let is_knock_on = faults.iter().all(|fault| fault.leaves.is_empty());
        let changed = is_knock_on.then(|| changes::origin(self.checkers, self.checker.mode, site)).flatten();
        let today = Proposer { checker: self.lenient, ..*self };
        let for_call = |call: NodeRef<'p>| {
            let is_at_fault = |leaf: &Leaf<'p>| {
                let mut blamed = faults.iter().flat_map(|fault| &fault.leaves);
                is_knock_on || blamed.any(|other| other.narrow.declaration() == leaf.narrow.declaration())
            };
            let leaves = today.checker.narrow_callback_parameters(call);
            self.combined(
                leaves.iter().filter(|leaf| is_at_fault(leaf)).map(|leaf| today.widenings_of(leaf, &[])).collect(),
            )
        };
        quietly(self.lenient, || std::iter::once(site).chain(changed).flat_map(for_call).collect())
    }

    pub(super) fn restored_types(&self, site: NodeRef<'p>, faults: &[Traced<'p>]) -> Vec<Proposal> {
        let origins = faults.iter().flat_map(|fault| fault.narrow.origins.iter().chain(&fault.wide.origins));
        let first = changes::origin(self.checkers, Mode::Strict, site);
        let is_declaration = |node: &NodeRef<'p>| matches!(node.kind(), Node::Variable { .. } | Node::Property { .. });
        let holder = first
            .and_then(|first| first.ancestors().take_while(|above| above.function().is_none()).find(is_declaration));
        let callbacks = site.ancestors().filter(|above| above.is_inline_function());
        let parameters = callbacks.filter_map(|it| Some(it.list(it.function()?.parameters))).flatten();
        let mut nodes: Vec<NodeRef<'p>> =
            origins.map(|origin| origin.node).chain([site]).chain(first).chain(holder).chain(parameters).collect();
        nodes.sort_by_key(|node| node.key());
        nodes.dedup();
        nodes.into_iter().filter_map(|node| self.as_today(node)).collect()
    }

    fn as_today(&self, node: NodeRef<'p>) -> Option<Proposal> {
        let (loose, strict) = (self.checkers.get(Mode::Loose), self.checker);
        let digests = |checker: &Checker<'p>, types: Vec<Ty<'p>>| -> Vec<u64> {
            types.into_iter().map(|ty| checker.digest(ty)).collect()
        };
        let speller = || Speller::new(loose, self.catalog, node);
        let changed_type = || {
            let [today, then] = [loose, strict].map(|checker| checker.digest(checker.declaration(node).ty()));
            (today != then).then(|| loose.declaration(node).ty())
        };
        quietly(loose, || match node.kind() {
            Node::Call { .. } | Node::New { .. } | Node::JsxElement { .. } => {
                let [today, then] =
                    [loose, strict].map(|checker| Some(digests(checker, arguments_of(checker, node)?.1)));
                (today != then).then(|| self.with_arguments(Rank::WriteArguments, node, speller(), None))?
            }
            Node::Variable { ty: None, .. } | Node::Property { ty: None, .. } => {
                self.annotated(node, changed_type()?, speller())
            }
            Node::Parameter { ty: None, init: None, .. } => self.annotated_parameter(node, changed_type()?, speller()),
            _ => None,
        })
    }

    /// Writes `ty` on a callback's parameter, which has had it from its context.
    fn annotated_parameter(
        &self,
        parameter: NodeRef<'p>,
        ty: Ty<'p>,
        mut speller: Speller<'_, 'p>,
    ) -> Option<Proposal> {
        if parameter.has(Modifiers::OPTIONAL) || !parameter.parent().is_inline_function() {
            return None;
        }
        let text = speller.spell(ty, Binding::Function)?;
        let is_bare = text::after(&parameter.file.text, parameter.place().end as usize, "=>").is_some();
        let splice = match is_bare {
            true => Splice::replace(parameter, format!("({}: {text})", parameter.text())),
            false => Splice::insert(parameter.file.id, parameter.place().end as usize, format!(": {text}")),
        };
        let title = format!("Annotate {} as `{}`", named(parameter), text::condensed(&text));
        Some(self.proposal(Rank::Annotate, parameter, title, vec![splice])?.importing(speller))
    }
}
