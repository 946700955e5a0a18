//! Repairs of a written type that a fault rests on, and annotations for declarations whose inferred type it rests on.

use super::evidence::is_asserted_in_body;
use super::{Proposal, Proposer, Rank, named};
use crate::checker::origins::{OriginKind, Traced};
use crate::checker::{Binding, Flags, Ty};
use crate::fix::edit::{Exposure, Splice};
use crate::fix::spell::Speller;
use crate::fix::{exposure, text};
use crate::program::NodeRef;
use crate::syntax::{Body, FunctionKind, Keyword, Modifiers, Node};

impl<'p> Proposer<'_, 'p> {
    pub(super) fn annotation_edits(&self, fault: &Traced<'p>) -> Vec<Proposal> {
        let mut proposals = Vec::new();
        for (side, other, rank) in
            [(&fault.narrow, &fault.wide, Rank::Widen), (&fault.wide, &fault.narrow, Rank::Narrow)]
        {
            for (index, origin) in side.origins.iter().enumerate() {
                // To narrow plain data, `(string | null)[]` to `string[]`, is to change what the program may hold.
                if rank == Rank::Narrow
                    && fault.crossing.is_none()
                    && !parameter_around(origin.node).is_some_and(is_of_signature)
                {
                    continue;
                }
                proposals.extend(match origin.kind {
                    OriginKind::Parameter | OriginKind::Annotation | OriginKind::WrittenArgument | OriginKind::This => {
                        let is_part = index == 0 && side.is_own || self.checker.type_of_node(origin.node) == side.part;
                        let rank = if origin.kind == OriginKind::Parameter && rank == Rank::Widen {
                            Rank::WidenParameter
                        } else {
                            rank
                        };
                        is_part.then(|| self.retyped(rank, origin.node, other.part)).flatten()
                    }
                    OriginKind::Value => {
                        let speller = self.speller(origin.holder).swapping(side.part, other.part);
                        let is_declaration =
                            matches!(origin.holder.kind(), Node::Variable { .. } | Node::Property { .. });
                        is_declaration
                            .then(|| {
                                self.annotated(origin.holder, self.checker.declaration(origin.holder).ty(), speller)
                            })
                            .flatten()
                    }
                    OriginKind::InferredArgument { .. } | OriginKind::MissingArgument { .. } => None,
                });
            }
        }
        proposals
    }

    /// Makes the type node `written` say `wanted`, and keeps what it can of its text.
    pub(super) fn retyped(&self, rank: Rank, written: NodeRef<'p>, mut wanted: Ty<'p>) -> Option<Proposal> {
        let (checker, holder) = (self.checker, written.parent());
        // What an assertion or a guard claims is the author's word, which no check could tell from a false one.
        let is_claim = |node: NodeRef<'p>| match node.parent().kind() {
            Node::Assertion { ty, .. } => ty == node.id,
            Node::TypePredicate { .. } => true,
            _ => false,
        };
        let has_comment = ["//", "/*"].iter().any(|opener| written.text().contains(opener));
        if has_comment
            || !self.is_provable(rank, written)
            || std::iter::once(written).chain(written.ancestors()).any(is_claim)
        {
            return None;
        }
        // In what an exported type offers, `unknown` would take away what its users know.
        if rank == Rank::Widen && wanted == checker.known.unknown && exposure::of(written) == Exposure::Exported {
            return None;
        }
        let current = checker.type_of_node(written);
        let may_be_omitted =
            holder.has(Modifiers::OPTIONAL) || matches!(holder.kind(), Node::Parameter { init: Some(_), .. });
        if may_be_omitted && !current.may_be(Flags::UNDEFINED) {
            wanted = checker.without_undefined(wanted);
        }
        let mut speller = self.speller(written);
        let least = binding_needed(written);
        let added = checker.filter_union(wanted, |member| !checker.is_assignable(member, current));
        let keeps_members = current.union_members().all(|member| wanted.includes(member));
        let is_operand = !matches!(written.kind(), Node::Function(_) | Node::ConditionalType { .. });
        let mut extended = || {
            let text = format!("{} | {}", written.text(), speller.spell(added, Binding::Union)?);
            Some(if least > Binding::Union { format!("({text})") } else { text })
        };
        let is_named = wanted.alias.is_some() || wanted.enum_symbol().is_some() || wanted.is(Flags::BOOLEAN);
        let text = (keeps_members && is_operand && !is_named)
            .then(&mut extended)
            .flatten()
            .or_else(|| speller.spell(wanted, least))?;
        if text == written.text() || written.kind() == Node::Keyword(Keyword::Any) {
            return None;
        }
        let subject = std::iter::once(written)
            .chain(written.ancestors())
            .find(|node| node.name().atom().is_some() || node.pattern().is_some());
        let (verb, old) = (if rank == Rank::Narrow { "Narrow" } else { "Widen" }, text::condensed(written.text()));
        let title = match subject {
            Some(subject) if subject == holder && holder.annotation() == Some(written) => {
                format!("{verb} {} from `{old}` to `{}`", named(holder), text::condensed(&text))
            }
            Some(subject) => format!("{verb} `{old}` to `{}` in {}", text::condensed(&text), named(subject)),
            None => format!("{verb} `{old}` to `{}`", text::condensed(&text)),
        };
        Some(self.proposal(rank, written, title, vec![Splice::replace(written, text)])?.importing(speller))
    }

    /// Whether code that compiles with another type at `written` would show that type to be true.
    pub(super) fn is_provable(&self, rank: Rank, written: NodeRef<'p>) -> bool {
        let parameter = parameter_around(written);
        let is_variable = |node: NodeRef<'p>| matches!(node.kind(), Node::Variable { .. });
        match rank {
            // An ambient declaration has no code that could show a narrower type to be false.
            Rank::Narrow if exposure::is_ambient(written) => false,
            Rank::Narrow => parameter.filter(|&it| is_of_signature(it)).is_none_or(|it| self.has_checked_callers(it)),
            // Nor has an ambient variable a value that could show it to take less.
            _ if exposure::is_ambient(written) && written.ancestors().any(is_variable) => false,
            _ => parameter.is_none_or(|it| !is_of_overload(it) && !is_asserted_in_body(it)),
        }
    }

    /// Writes `ty` on a variable or a property that has no annotation.
    pub(super) fn annotated(
        &self,
        declaration: NodeRef<'p>,
        ty: Ty<'p>,
        mut speller: Speller<'_, 'p>,
    ) -> Option<Proposal> {
        let place = declaration.place();
        let name = declaration
            .name()
            .atom()
            .filter(|_| declaration.annotation().is_none() && declaration.initializer().is_some())?;
        let end = text::after(&declaration.file.text, place.name_start as usize, name.as_str())?;
        text::after(&declaration.file.text, end, "=")?;
        let text = speller.spell(ty, Binding::Function).filter(|_| speller.has_swapped())?;
        let title = format!("Annotate {} as `{}`", named(declaration), text::condensed(&text));
        let splice = Splice::insert(declaration.file.id, end, format!(": {text}"));
        Some(self.proposal(Rank::Annotate, declaration, title, vec![splice])?.importing(speller))
    }
}

/// How tightly a type must bind to stand where `node` does.
fn binding_needed(node: NodeRef<'_>) -> Binding {
    let (source, place) = (&**node.file.text, node.place());
    let is_enclosed = source[..place.start as usize].trim_end().ends_with('(')
        && text::after(source, place.end as usize, ")").is_some();
    match node.parent().kind() {
        _ if is_enclosed => Binding::Function,
        Node::UnionType { .. } | Node::ConditionalType { .. } => Binding::Union,
        Node::IntersectionType { .. } => Binding::Intersection,
        Node::ArrayType { .. } | Node::Keyof { .. } | Node::TupleElement { .. }
            if !node.parent().modifiers().is_empty() || !matches!(node.parent().kind(), Node::TupleElement { .. }) =>
        {
            Binding::Atom
        }
        Node::IndexedAccessType { object, .. } if object == node.id => Binding::Atom,
        _ => Binding::Function,
    }
}

fn parameter_around(node: NodeRef<'_>) -> Option<NodeRef<'_>> {
    node.ancestors().find(|above| matches!(above.kind(), Node::Parameter { .. }))
}

fn is_of_signature(parameter: NodeRef<'_>) -> bool {
    parameter.parent().function().is_some_and(|it| it.body == Body::None)
}

/// An implementation is held to its overloads only bivariantly, so nothing would show that it cannot take a wider type.
fn is_of_overload(parameter: NodeRef<'_>) -> bool {
    let function = parameter.parent();
    !function.has_body()
        && (function.parent().is_class() || function.function_kind() == Some(FunctionKind::Declaration))
}
