//! Repairs that write out the type arguments of a call or a reference which leaves them out.

use super::{Proposal, Proposer, Rank};
use crate::checker::origins::{OriginKind, Traced};
use crate::checker::{Checker, Flags, Ty};
use crate::fix::edit::Splice;
use crate::fix::spell::Speller;
use crate::fix::text;
use crate::program::NodeRef;
use crate::syntax::{Chain, Node, SymbolFlags};

impl<'p> Proposer<'_, 'p> {
    pub(super) fn type_argument_edits(&self, fault: &Traced<'p>) -> Vec<Proposal> {
        let mut proposals = Vec::new();
        for (side, other) in [(&fault.narrow, &fault.wide), (&fault.wide, &fault.narrow)] {
            for origin in &side.origins {
                if let OriginKind::InferredArgument { index, .. } | OriginKind::MissingArgument { index, .. } =
                    origin.kind
                {
                    // Making a value for the type that is wanted is likelier to be right than the other way round.
                    let rank = if fault.value.contains(origin.node) {
                        Rank::WriteArguments
                    } else {
                        Rank::WriteOtherArguments
                    };
                    let speller = self.speller(origin.node);
                    proposals.extend(self.with_arguments(
                        rank,
                        origin.node,
                        speller,
                        Some((index, side.part, other.part)),
                    ));
                }
            }
        }
        proposals
    }

    /// Writes the type arguments that the speller's checker gives `node`. `change` puts one type for another in the
    /// argument at an index.
    pub(super) fn with_arguments(
        &self,
        rank: Rank,
        node: NodeRef<'p>,
        mut speller: Speller<'_, 'p>,
        change: Option<(usize, Ty<'p>, Ty<'p>)>,
    ) -> Option<Proposal> {
        let (generic, written, at) = place_for_arguments(node)?;
        if matches!(node.kind(), Node::TypeReference { .. }) && !self.is_provable(Rank::Narrow, node) {
            return None;
        }
        let (parameters, mut arguments) = arguments_of(speller.checker, node)?;
        match change {
            Some((index, from, to))
                if *arguments.get(index)? == from || arguments[index].is(Flags::TOP | Flags::NEVER) =>
            {
                arguments[index] = to
            }
            Some((_, from, to)) => speller = speller.swapping(from, to),
            None => {}
        }
        let text = match written {
            0 => speller.arguments(parameters, &arguments, 1),
            _ => change.and_then(|_| speller.further_arguments(parameters, &arguments, written)),
        };
        let text = text.filter(|_| speller.has_swapped())?;
        let shown = if written == 0 { text::condensed(&text) } else { format!("<…{}>", text::condensed(&text)) };
        let title = format!("Write `{}{shown}`", text::condensed(last_name(generic)));
        Some(self.proposal(rank, node, title, vec![Splice::insert(node.file.id, at, text)])?.importing(speller))
    }
}

/// What is given type arguments, how many it has already, and where further ones go.
fn place_for_arguments(node: NodeRef<'_>) -> Option<(NodeRef<'_>, usize, usize)> {
    let (generic, written) = match (node.kind(), node.class()) {
        (Node::Call { callee, type_arguments, .. } | Node::New { callee, type_arguments, .. }, _) => {
            (callee, type_arguments)
        }
        (Node::JsxElement { tag: Some(tag), type_arguments, .. }, _) => (tag, type_arguments),
        (Node::TypeReference { name, arguments }, _) => (name, arguments),
        (_, Some(class)) => (class.base?, class.base_arguments),
        _ => return None,
    };
    let (generic, source) = (node.to(generic), &**node.file.text);
    if let Some(last) = node.list(written).next_back().map(|last| last.place().end as usize) {
        // Parentheses around a type leave no node.
        return text::after(source, last, ")").is_none().then_some((generic, node.list(written).len(), last));
    }
    let end = generic.place().end as usize;
    let at = match node.kind() {
        _ if matches!(generic.kind(), Node::Super { .. }) => return None,
        Node::Call { chain: Chain::Root, .. } => text::after(source, end, "?.")?,
        _ => end,
    };
    // Parentheses around the callee leave no node.
    let is_call = matches!(node.kind(), Node::Call { .. } | Node::New { .. });
    (!is_call || text::after(source, at, "(").is_some()).then_some((generic, 0, at))
}

/// The type parameters behind a call or a reference, and what they stand for.
pub(super) fn arguments_of<'p>(checker: &Checker<'p>, node: NodeRef<'p>) -> Option<(&'p [Ty<'p>], Vec<Ty<'p>>)> {
    let (symbol, written) = match (node.kind(), node.class()) {
        (Node::TypeReference { name, arguments }, _) => {
            (checker.resolve_entity(node.to(name), SymbolFlags::TYPE), arguments)
        }
        (_, Some(class)) => (checker.class(node).base_constructor()?.symbol()?, class.base_arguments),
        _ => {
            let pairs = checker.type_arguments_in(checker.attempted_signature(node, None));
            let (parameters, arguments): (Vec<Ty<'p>>, Vec<Ty<'p>>) =
                pairs.iter().map(|argument| (argument.parameter, argument.ty)).unzip();
            return (!parameters.is_empty()).then(|| (checker.store.types(&parameters).items(), arguments));
        }
    };
    let parameters = checker.local_parameters(symbol).items();
    let written: Vec<Ty<'p>> = node.list(written).map(|argument| checker.type_of_node(argument)).collect();
    Some((parameters, checker.with_defaults(&written, parameters).to_vec()))
}

fn last_name(generic: NodeRef<'_>) -> &str {
    if let Node::Member { name, .. } = generic.kind() { name.as_str() } else { generic.text() }
}
