//! What a repair would take from the users of an export. Those outside the repository are never checked, so an edit
//! that suits every caller in sight can still break them.

use super::Proposer;
use crate::checker::{Traits, Ty};
use crate::fix::edit::Exposure;
use crate::fix::exposure;
use crate::program::NodeRef;
use crate::syntax::{Modifiers, Node, SymbolFlags};

/// Which way a type changes. For a type argument, which way its generic type does when the argument narrows.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Narrows,
    Widens,
    /// Neither type fits the other.
    Parts,
}

impl Direction {
    fn then(self, outer: Direction) -> Direction {
        match (self, outer) {
            (Direction::Parts, _) | (_, Direction::Parts) => Direction::Parts,
            _ if self == outer => Direction::Narrows,
            _ => Direction::Widens,
        }
    }
}

impl<'p> Proposer<'_, 'p> {
    /// Whether, with `written` narrowed, an export would refuse values that it takes today.
    pub(super) fn would_take_less(&self, written: NodeRef<'p>) -> bool {
        self.refuses_more(written, Direction::Narrows)
    }

    /// The same for the type argument at `index` of `reference`, which need not be written.
    pub(super) fn argument_would_take_less(&self, reference: NodeRef<'p>, index: usize) -> bool {
        self.refuses_more(reference, self.direction_of_argument(reference, index))
    }

    /// Whether, with `wide` at `written`, an export would tell its users less of what it gives them: nothing at all, or
    /// no longer what their type argument decides.
    pub(super) fn would_tell_less(&self, written: NodeRef<'p>, wide: Ty<'p>) -> bool {
        let was_generic = self.checker.type_of_node(written).has(Traits::OPEN) && !wide.has(Traits::OPEN);
        (wide == self.checker.known.unknown || was_generic)
            && exposure::of(written) == Exposure::Exported
            && !self.would_only_take_more(written)
    }

    /// Whether to widen `written` is to widen the parameter of a function, which no caller can mind.
    pub(super) fn would_only_take_more(&self, written: NodeRef<'p>) -> bool {
        let (holder, direction) = self.change_of_holder(written, Direction::Widens);
        let is_read_outside = holder.has(Modifiers::PARAMETER_PROPERTY) && !holder.has(Modifiers::PRIVATE);
        matches!(holder.kind(), Node::Parameter { .. }) && direction == Direction::Widens && !is_read_outside
    }

    fn refuses_more(&self, part: NodeRef<'p>, direction: Direction) -> bool {
        let (holder, direction) = self.change_of_holder(part, direction);
        let is_exported = || exposure::of(holder) == Exposure::Exported;
        match holder.kind() {
            Node::Parameter { .. } => direction != Direction::Widens && exposure::is_offered(holder.parent()),
            // A default changes only the uses that leave the choice to it.
            Node::TypeParameter { constraint, .. } => {
                holder.opt(constraint).is_some_and(|bound| bound.contains(part)) && is_exported()
            }
            Node::TypeAlias { .. } | Node::Class(_) if !holder.is_class() => {
                direction == Direction::Parts && is_exported()
            }
            // A value in the repository vouches for the type of a variable, a field or a result.
            _ => false,
        }
    }

    /// The declaration whose type has `part`, and how that type changes if `part` does in `direction`. The parameter of
    /// a callback type is no such declaration, but turns the direction round.
    fn change_of_holder(&self, mut part: NodeRef<'p>, mut direction: Direction) -> (NodeRef<'p>, Direction) {
        for above in part.ancestors() {
            match above.kind() {
                Node::TypeReference { arguments, .. } if let Some(index) = part.position_in(arguments) => {
                    direction = direction.then(self.direction_of_argument(above, index));
                }
                Node::Parameter { .. } if !above.parent().has_body() => direction = direction.then(Direction::Widens),
                Node::Parameter { .. } | Node::TypeParameter { .. } | Node::Variable { .. } => {
                    return (above, direction);
                }
                Node::TypeAlias { .. } | Node::Class(_) => return (above, direction),
                _ if above.has_body() => return (above, direction),
                _ => {}
            }
            part = above;
        }
        (part, direction)
    }

    fn direction_of_argument(&self, reference: NodeRef<'p>, index: usize) -> Direction {
        let Node::TypeReference { name, .. } = reference.kind() else { return Direction::Parts };
        let generic = self.checker.generic(self.checker.resolve_entity(reference.to(name), SymbolFlags::TYPE));
        match generic.variances().and_then(|all| all.get(index)).map(|it| (it.covariant, it.contravariant)) {
            Some((_, true)) => Direction::Widens,
            Some((true, false)) => Direction::Narrows,
            _ => Direction::Parts,
        }
    }
}
