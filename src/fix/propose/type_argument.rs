//! Repairs that write out the type arguments of a call or a reference which leaves them out.

use super::annotation::Wanted;
use super::{Proposal, Proposer, Rank};
use crate::checker::origins::{Origin, OriginKind, Traced};
use crate::checker::{Binding, Checker, Flags, Ty};
use crate::fix::edit::Splice;
use crate::fix::spell::Speller;
use crate::fix::text;
use crate::program::NodeRef;
use crate::syntax::{Chain, Node, SymbolFlags};

impl<'p> Proposer<'_, 'p> {
    pub(super) fn type_argument_edits(&self, fault: &Traced<'p>) -> Vec<Proposal> {
        let (mut proposals, leaf) = (Vec::new(), fault.leaves.first());
        let (narrow, wide) =
            (Wanted::part(&fault.narrow, leaf.map(|it| it.narrow)), Wanted::part(&fault.wide, leaf.map(|it| it.wide)));
        let widened = fault.narrow.origins.iter().map(|origin| (origin, fault.narrow.part, &wide));
        // The type that is expected of a call is a source of inference too, so `from<Button>(findAll())` is a cast as well.
        let narrowed = fault.wide.origins.iter().filter(|_| !fault.wide.origins.iter().any(is_cast));
        for (origin, old, new) in widened.chain(narrowed.map(|origin| (origin, fault.wide.part, &narrow))) {
            let (OriginKind::InferredArgument { index, .. } | OriginKind::MissingArgument { index, .. }) = origin.kind
            else {
                continue;
            };
            // Making a value for the type that is wanted is likelier to be right than the other way round.
            let rank = if fault.value.contains(origin.node) { Rank::WriteArguments } else { Rank::WriteOtherArguments };
            let write = |(from, to)| {
                let speller = self.speller(origin.node).following(&new.models);
                self.with_arguments(rank, origin.node, speller, Some((index, from, to)))
            };
            proposals.extend(write((old, new.ty)).or_else(|| write(self.in_place_of_default(origin, index, fault)?)));
        }
        proposals
    }

    /// The type arguments that would clear `fault`, and that are no repair because they are casts.
    pub(super) fn asserted_arguments(&self, fault: &Traced<'p>) -> Vec<Proposal> {
        let narrow = Wanted::part(&fault.narrow, fault.leaves.first().map(|leaf| leaf.narrow));
        let write = |origin: &Origin<'p>| {
            let (OriginKind::InferredArgument { index, .. } | OriginKind::MissingArgument { index, .. }) = origin.kind
            else {
                return None;
            };
            let speller = self.speller(origin.node).following(&narrow.models);
            self.with_arguments(Rank::Assert, origin.node, speller, Some((index, fault.wide.part, narrow.ty)))
        };
        fault.wide.origins.iter().filter(|origin| is_cast(origin)).filter_map(write).collect()
    }

    /// A default with the fault somewhere inside, as `AnyCall` in `Mock<T = AnyCall>`, and the type that stands against it.
    fn in_place_of_default(&self, origin: &Origin<'p>, index: usize, fault: &Traced<'p>) -> Option<(Ty<'p>, Ty<'p>)> {
        let checker = self.checker;
        matches!(origin.kind, OriginKind::MissingArgument { has_default: true, .. }).then_some(())?;
        let default = *arguments_of(checker, origin.node)?.1.get(index)?;
        let hops = fault.leaves.first()?.path.iter().map(|hop| (hop.types[0], hop.types[1]));
        let pairs = std::iter::once(fault.types).chain(hops).flat_map(|(one, other)| [(one, other), (other, one)]);
        let mut present = pairs.map(|(one, other)| (checker.without_undefined(one), checker.without_undefined(other)));
        let argument = |ty: Ty<'p>| checker.arguments(ty).get(index).copied();
        let other = present.find_map(|(own, other)| match own {
            _ if own == default => Some(other),
            _ if own.shares_target(other) && argument(own) == Some(default) => argument(other),
            _ => None,
        });
        Some((default, other?))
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
        // A default of `unknown` was never a choice that the export's author made.
        let takes_less = || {
            change
                .is_some_and(|(index, from, _)| !from.is(Flags::UNKNOWN) && self.argument_would_take_less(node, index))
        };
        if matches!(node.kind(), Node::TypeReference { .. })
            && (!self.is_provable(Rank::Narrow, node, None) || takes_less())
        {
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

/// Whether only a function's result uses the type parameter. To narrow it is then an assertion that nothing checks.
fn is_cast(origin: &Origin<'_>) -> bool {
    let declaration = origin.parameter.and_then(|ty| ty.parameter()?.symbol?.declarations().next());
    let Some((function, name)) = declaration.and_then(|node| Some((node.parent(), node.name().atom()?))) else {
        return false;
    };
    let is_left_out = matches!(origin.kind, OriginKind::InferredArgument { .. } | OriginKind::MissingArgument { .. });
    function.function().filter(|_| is_left_out && !matches!(origin.node.kind(), Node::New { .. })).is_some_and(|data| {
        let parameters = function.opt(data.this_parameter).into_iter().chain(function.list(data.parameters));
        let mut inputs = parameters.chain(function.list(data.type_parameters)).flat_map(NodeRef::subtree);
        !inputs.any(|node| node.is_identifier(name))
    })
}

/// Adds `last` to the type arguments of a reference, after any that it leaves to their defaults. `is_declared` says that
/// the type parameter for `last` exists already.
pub(super) fn further_arguments<'p>(
    reference: NodeRef<'p>,
    speller: &mut Speller<'_, 'p>,
    last: &str,
    is_declared: bool,
) -> Option<Splice> {
    let (_, written, at) = place_for_arguments(reference)?;
    let mut all = arguments_of(speller.checker, reference)?.1;
    all.truncate(all.len().saturating_sub(usize::from(is_declared)));
    let defaults = all.into_iter().skip(written);
    let mut texts: Vec<String> = defaults.map(|ty| speller.spell(ty, Binding::Function)).collect::<Option<_>>()?;
    texts.push(last.to_owned());
    let text = if written == 0 { format!("<{}>", texts.join(", ")) } else { format!(", {}", texts.join(", ")) };
    Some(Splice::insert(reference.file.id, at, text))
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
