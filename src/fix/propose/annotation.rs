//! Repairs of a written type that a fault rests on, and annotations for declarations whose inferred type it rests on.

use super::evidence::{is_asserted_in_body, is_claim};
use super::{Proposal, Proposer, Rank, named};
use crate::checker::origins::{Origin, OriginKind, Party, Provenance, Traced};
use crate::checker::{Binding, Checker, Flags, PropFlags, Ty, printable_name};
use crate::fix::edit::Splice;
use crate::fix::spell::{Model, Speller, is_expansion, is_nullish};
use crate::fix::{exposure, text};
use crate::program::NodeRef;
use crate::syntax::{Body, FunctionKind, Keyword, Modifiers, Node};

/// With more keys than this, a `Pick` deserves a name, which is for a person to choose.
const MAX_PICKED: usize = 4;

/// A type to write, and the places where the source writes it already.
pub(super) struct Wanted<'p> {
    pub ty: Ty<'p>,
    pub models: Vec<Model<'p>>,
}

impl<'p> Wanted<'p> {
    /// The type of a parameter, which came through `origins`.
    pub fn of(party: Party<'p>, origins: &[Origin<'p>]) -> Self {
        let written = origins.iter().filter_map(|origin| Model::of_node(origin.node));
        Wanted { ty: party.ty, models: party.parameter.and_then(Model::of_member).into_iter().chain(written).collect() }
    }

    /// The part that differs on one side of a fault. `party` is that side's parameter.
    pub fn part(side: &Provenance<'p>, party: Option<Party<'p>>) -> Self {
        Wanted::of(Party { parameter: party.and_then(|party| party.parameter), ty: side.part }, &side.origins)
    }

    pub fn written_at(checker: &Checker<'p>, node: NodeRef<'p>) -> Self {
        Wanted { ty: checker.type_of_node(node), models: Model::of_node(node).into_iter().collect() }
    }
}

impl<'p> Proposer<'_, 'p> {
    pub(super) fn annotation_edits(&self, fault: &Traced<'p>) -> Vec<Proposal> {
        let mut proposals = Vec::new();
        for (written, proposal) in self.widenings_along(fault) {
            proposals.extend(self.with_suppliers(&proposal, written, fault));
            proposals.push(proposal);
        }
        let narrow = Wanted::part(&fault.narrow, fault.leaves.first().map(|leaf| leaf.narrow));
        for origin in self.written_origins(&fault.wide) {
            if may_narrow(fault, origin) && !self.has_unchecked_use(fault, origin.node) {
                proposals.extend(self.retyped(Rank::Narrow, origin.node, &narrow));
            }
        }
        let inferred = |side: &'_ Provenance<'p>| -> Vec<Origin<'p>> {
            let is_declaration =
                |it: &Origin<'p>| matches!(it.holder.kind(), Node::Variable { .. } | Node::Property { .. });
            side.origins.iter().copied().filter(|it| it.kind == OriginKind::Value && is_declaration(it)).collect()
        };
        let mut annotate = |origin: Origin<'p>, from: Ty<'p>, to: Ty<'p>| {
            let speller = self.speller(origin.holder).swapping(from, to);
            proposals.extend(self.annotated(origin.holder, self.checker.declaration(origin.holder).ty(), speller));
        };
        inferred(&fault.narrow).into_iter().for_each(|origin| annotate(origin, fault.narrow.part, fault.wide.part));
        for origin in inferred(&fault.wide).into_iter().filter(|origin| may_narrow(fault, origin)) {
            annotate(origin, fault.wide.part, fault.narrow.part);
        }
        proposals
    }

    /// The places that write out the part in which this side differs.
    fn written_origins<'o>(&self, side: &'o Provenance<'p>) -> Vec<&'o Origin<'p>> {
        use OriginKind::{Annotation, Parameter, This, WrittenArgument};
        let is_part = |&(index, origin): &(usize, &Origin<'p>)| {
            matches!(origin.kind, Parameter | Annotation | WrittenArgument | This)
                && (index == 0 && side.is_own || self.checker.type_of_node(origin.node) == side.part)
        };
        side.origins.iter().enumerate().filter(is_part).map(|(_, origin)| origin).collect()
    }

    /// An edit for each place that writes the narrow type, from where that started.
    pub(super) fn widenings_along(&self, fault: &Traced<'p>) -> Vec<(NodeRef<'p>, Proposal)> {
        let wide = Wanted::part(&fault.wide, fault.leaves.first().map(|leaf| leaf.wide));
        let widen = |origin: &Origin<'p>| {
            let rank = if origin.kind == OriginKind::Parameter { Rank::WidenParameter } else { Rank::Widen };
            Some((origin.node, self.retyped(rank, origin.node, &wide)?))
        };
        self.written_origins(&fault.narrow).into_iter().filter_map(widen).collect()
    }

    /// Makes the type node `written` say `wanted`, and keeps what it can of its text.
    pub(super) fn retyped(&self, rank: Rank, written: NodeRef<'p>, wanted: &Wanted<'p>) -> Option<Proposal> {
        let holder = written.parent();
        let has_comment = ["//", "/*"].iter().any(|opener| written.text().contains(opener));
        if has_comment || !written.is_own() || is_claim(written) || !self.is_provable(rank, written, Some(wanted.ty)) {
            return None;
        }
        let takes_away = match rank {
            Rank::Narrow => self.would_take_less(written),
            _ => self.would_tell_less(written, wanted.ty),
        };
        if takes_away {
            return None;
        }
        let mut speller = self.speller(written).following(&wanted.models);
        let text = self.new_text(rank, written, wanted.ty, &mut speller)?;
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

    fn new_text(
        &self,
        rank: Rank,
        written: NodeRef<'p>,
        mut wanted: Ty<'p>,
        speller: &mut Speller<'_, 'p>,
    ) -> Option<String> {
        let (checker, holder) = (self.checker, written.parent());
        let (current, least) = (checker.type_of_node(written), binding_needed(written));
        let may_be_omitted =
            holder.has(Modifiers::OPTIONAL) || matches!(holder.kind(), Node::Parameter { init: Some(_), .. });
        if may_be_omitted && !current.may_be(Flags::UNDEFINED) {
            wanted = checker.without_undefined(wanted);
        }
        let is_named = wanted.alias.is_some()
            || wanted.enum_symbol().is_some()
            || wanted.is(Flags::BOOLEAN)
            || speller.has_name_for(wanted);
        let added = checker.filter_union(wanted, |member| !checker.is_assignable(member, current));
        let keeps_members = current.union_members().all(|member| wanted.includes(member));
        let is_operand = !matches!(written.kind(), Node::Function(_) | Node::ConditionalType { .. });
        let enclosed = |text: String| if least > Binding::Union { format!("({text})") } else { text };
        let picked =
            |speller: &Speller<'_, 'p>| (rank != Rank::Narrow).then(|| self.picked(written, wanted, speller))?;
        if !is_named
            && added.union_members().any(is_expansion)
            && let Some(text) = picked(speller)
        {
            return Some(text);
        }
        if keeps_members
            && is_operand
            && !is_named
            && let Some(more) = speller.spell(added, Binding::Union)
        {
            return Some(enclosed(format!("{} | {more}", written.text())));
        }
        // Where `strictNullChecks` is off, the old type's `| null` is no part of either type, and is kept by its text.
        let old_members =
            if let Node::UnionType { members } = written.kind() { Some(written.list(members)) } else { None };
        let mut nullish: Vec<&str> =
            old_members.into_iter().flatten().filter(|it| is_nullish(*it)).map(NodeRef::text).collect();
        if checker.options.strict_null_checks || nullish.is_empty() {
            return speller.spell(wanted, least).or_else(|| picked(speller));
        }
        let text = speller.spell(wanted, Binding::Union)?;
        nullish.retain(|keyword| !text.split(" | ").any(|member| member == *keyword));
        Some(enclosed(std::iter::once(&*text).chain(nullish).collect::<Vec<_>>().join(" | ")))
    }

    /// `Pick<Cell, "column">`: the part of a parameter's named type that a wide type with no name has too.
    fn picked(&self, written: NodeRef<'p>, wide: Ty<'p>, speller: &Speller<'_, 'p>) -> Option<String> {
        let (checker, function) = (self.checker, parameter_around(written)?.parent());
        let narrow =
            Some(checker.type_of_node(written)).filter(|ty| ty.is(Flags::OBJECT) && checker.shape(*ty).is_empty())?;
        let is_object = |member: Ty<'p>| member.is(Flags::OBJECT | Flags::INTERSECTION);
        if !matches!(written.kind(), Node::TypeReference { .. })
            || !function.has_body()
            || !wide.union_members().all(is_object)
        {
            return None;
        }
        let is_shared = |property: &&crate::checker::Prop<'p>| {
            let fits = |member: Ty<'p>| {
                checker.property(member, property.name).is_some_and(|other| {
                    (property.is_optional() || !other.is_optional())
                        && checker.is_assignable(checker.type_of_property(other), checker.type_of_property(**property))
                })
            };
            !property.is(PropFlags::HIDDEN)
                && printable_name(property.name) == property.name.as_str()
                && wide.union_members().all(fits)
        };
        let mut shared: Vec<_> = checker.properties(narrow).iter().filter(is_shared).collect();
        shared.sort_by_key(|property| (property.declaration.map(NodeRef::key), property.name.as_str()));
        if shared.len() > MAX_PICKED {
            shared.retain(|property| {
                function.text().split(|it| !text::is_word(it)).any(|it| it == property.name.as_str())
            });
        }
        let quote = text::quote_in(self.checker.environment.program, written.file);
        let keys: Vec<String> = shared.iter().map(|property| text::quoted(property.name.as_str(), quote)).collect();
        let pick = speller.utility("Pick").filter(|_| (1..=MAX_PICKED).contains(&keys.len()))?;
        Some(format!("{pick}<{}, {}>", written.text(), keys.join(" | ")))
    }

    /// Whether code that compiles with another type at `written` would show that type to be true.
    pub(super) fn is_provable(&self, rank: Rank, written: NodeRef<'p>, other: Option<Ty<'p>>) -> bool {
        let parameter = parameter_around(written);
        let is_called = |it| self.has_checked_callers(it, other.filter(|_| written.parent() == it));
        let is_variable = |node: NodeRef<'p>| matches!(node.kind(), Node::Variable { .. });
        match rank {
            // An ambient declaration has no code that could show a narrower type to be false.
            Rank::Narrow if exposure::is_ambient(written) => false,
            Rank::Narrow => parameter.filter(|&it| is_of_signature(it)).is_none_or(is_called),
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

/// To narrow plain data, `(string | null)[]` to `string[]`, is to change what the program may hold.
fn may_narrow<'p>(fault: &Traced<'p>, origin: &Origin<'p>) -> bool {
    fault.crossing.is_some() || parameter_around(origin.node).is_some_and(is_of_signature)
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

pub(super) fn parameter_around(node: NodeRef<'_>) -> Option<NodeRef<'_>> {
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
