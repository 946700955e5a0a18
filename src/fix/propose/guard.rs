//! A widening with a guard or a conversion, for a function that needs its narrow type. This changes the JavaScript, so
//! it is only ever suggested.

use super::{Proposal, Proposer, Rank, joined};
use crate::checker::origins::{Leaf, Traced};
use crate::checker::{Binding, Flags, Ty};
use crate::fix::edit::Splice;
use crate::fix::text;
use crate::program::NodeRef;
use crate::syntax::{Body, FunctionKind, Modifiers, Node, SymbolFlags};
use crate::text::code;

/// A longer list of values is better ruled out some other way.
const MAX_COMPARISONS: usize = 3;

impl<'p> Proposer<'_, 'p> {
    /// One edit for all of `faults`, if at least one of their parameters can be guarded.
    pub(super) fn guarded(&self, faults: &[Traced<'p>]) -> Option<Proposal> {
        let (mut parts, mut has_guard) = (Vec::new(), false);
        for fault in faults.iter().filter(|fault| fault.crossing.is_none()) {
            let Some(leaf) = fault.leaves.first() else { continue };
            let Some(mut part) = self.widenings_of(leaf, &fault.wide.origins).into_iter().next() else { continue };
            if let Some((remark, splices)) = self.conversion(leaf).or_else(|| self.guard(leaf)) {
                part.edit.title =
                    format!("{}, and {remark}", part.edit.title.trim_end_matches(super::parameter::SUPPLIED));
                part.edit.splices.extend(splices);
                has_guard = true;
            }
            parts.push(part);
        }
        joined(parts.into_iter(), Rank::Guard).filter(|_| has_guard)
    }

    /// `on === true` for each read of a `boolean` that may now be something else.
    fn conversion(&self, leaf: &Leaf<'p>) -> Option<(String, Vec<Splice>)> {
        let parameter = leaf.narrow.declaration().filter(|_| leaf.narrow.ty.is(Flags::BOOLEAN))?;
        let converted = format!("{} === true", parameter.name().atom()?);
        let convert = |read: NodeRef<'p>| match read.parent().kind() {
            Node::PropertyAssignment { .. } if read.parent().text() == read.text() => {
                Splice::replace(read, format!("{}: {converted}", read.text()))
            }
            Node::Binary { .. } | Node::Unary { .. } | Node::Member { .. } => {
                Splice::replace(read, format!("({converted})"))
            }
            _ => Splice::replace(read, &converted),
        };
        let splices: Vec<Splice> = self.reads_in_function(parameter).into_iter().map(convert).collect();
        (!splices.is_empty()).then(|| (format!("convert it with {}", code(&converted)), splices))
    }

    /// A first statement that leaves the function for the values which it cannot take.
    fn guard(&self, leaf: &Leaf<'p>) -> Option<(String, Vec<Splice>)> {
        let parameter = leaf.narrow.declaration().filter(|it| !it.has(Modifiers::REST))?;
        let (function, name) = (parameter.parent(), parameter.name().atom()?.as_str());
        let data = function.function().filter(|data| data.kind != FunctionKind::Constructor)?;
        let (source, quote) = (&**function.file.text, text::quote_in(self.checker.environment.program, function.file));
        let condition = self.misfit(parameter, name, leaf.narrow.ty, leaf.wide.ty)?;
        let is_ignored = leaf.wide.declaration().and_then(|wide| wide.opt(wide.parent().function()?.return_type));
        let gives_nothing = self.checker.return_type(self.checker.signature_of(function)).is(Flags::VOID);
        let may_return = gives_nothing
            || data.return_type.is_none()
                && data.body != Body::Block
                && is_ignored.is_some_and(|it| it.text() == "void");
        let exit = match may_return {
            true => "return".to_owned(),
            false => format!("throw new TypeError({})", text::quoted(&format!("Unexpected {name}"), quote)),
        };
        let (statement, start) = (format!("if ({condition}) {exit}"), body_start(function)?);
        let insert = |at: usize, text: String| Splice::insert(function.file.id, at, text);
        let splices = match data.body {
            Body::Block if source[start + 1..text::line_stop(source, start)].trim().is_empty() => {
                let indentation = text::indentation(source, text::skip_trivia(source, start + 1));
                let (line_end, semicolon) = (text::line_end(source, start), text::semicolon(source));
                vec![insert(start + 1, format!("{line_end}{indentation}{statement}{semicolon}"))]
            }
            Body::Block => vec![insert(start + 1, format!(" {statement};"))],
            _ => vec![
                insert(start, format!("{{ {statement}; {}", if may_return { "" } else { "return " })),
                insert(function.place().end as usize, "; }".to_owned()),
            ],
        };
        Some((format!("leave the function if {}", code(&condition)), splices))
    }

    /// The test that `name`, of the type `wide`, is no `narrow`.
    fn misfit(&self, place: NodeRef<'p>, name: &str, narrow: Ty<'p>, wide: Ty<'p>) -> Option<String> {
        let (checker, mut speller, quote) =
            (self.checker, self.speller(place), text::quote_in(self.checker.environment.program, place.file));
        let rest = checker.filter_union(wide, |member| !checker.is_assignable(member, narrow));
        let mut values = |ty: Ty<'p>| {
            // An enum that is imported only as a type is no value here.
            let is_value = |it: Ty<'p>| it.enum_symbol().is_none_or(|owner| speller.value_name(owner).is_some());
            let is_few = ty.is_literal_like()
                && ty.union_members().count() <= MAX_COMPARISONS
                && ty.union_members().all(is_value);
            let mut texts: Vec<String> = ty
                .union_members()
                .map(|it| speller.spell(it, Binding::Atom))
                .collect::<Option<_>>()
                .filter(|_| is_few)?;
            texts.sort();
            Some(texts)
        };
        let compare = |subject: &str, operator: &str, values: Vec<String>, joint: &str| {
            values.iter().map(|value| format!("{subject} {operator} {value}")).collect::<Vec<_>>().join(joint)
        };
        if let Some(values) = values(rest) {
            return Some(compare(name, "===", values, " || "));
        }
        if let Some(values) = values(narrow) {
            return Some(compare(name, "!==", values, " && "));
        }
        if narrow.is(Flags::STRING | Flags::NUMBER | Flags::BIGINT) {
            return Some(format!("typeof {name} !== {}", text::quoted(&checker.display(narrow), quote)));
        }
        if checker.array_element(narrow).is_some() {
            return Some(format!("!Array.isArray({name})"));
        }
        let mut properties = checker.properties(narrow).to_vec();
        properties.retain(|property| !property.is_optional() && property.name.as_str().chars().all(text::is_word));
        properties.sort_by_key(|property| (property.declaration.map(NodeRef::key), property.name.as_str()));
        let is_tag = |property: &&crate::checker::Prop<'p>| {
            let own = checker.type_of_property(**property);
            let differs = |other| {
                checker.type_of_property_named(other, property.name).is_some_and(|it| !checker.is_assignable(own, it))
            };
            own.is_literal_like() && rest.union_members().all(differs)
        };
        let tag = properties.iter().find(is_tag);
        if let Some((tag, values)) = tag.and_then(|&tag| Some((tag, values(checker.type_of_property(tag))?))) {
            return Some(compare(&format!("{name}.{}", tag.name), "!==", values, " && "));
        }
        if let Some(class) = narrow.symbol().filter(|symbol| symbol.is(SymbolFlags::VALUE)) {
            return Some(format!("!({name} instanceof {})", self.speller(place).value_name(class)?));
        }
        let is_own = |property: &&crate::checker::Prop<'p>| {
            rest.union_members().all(|it| checker.property(it, property.name).is_none())
        };
        let own = properties.iter().find(is_own).filter(|_| wide.is(Flags::UNION) && !rest.may_be(Flags::PRIMITIVE))?;
        Some(format!("!({} in {name})", text::quoted(own.name.as_str(), quote)))
    }
}

/// Where a function's `{` stands, or the expression after its `=>` starts.
fn body_start(function: NodeRef<'_>) -> Option<usize> {
    let (data, source) = (function.function().filter(|_| function.has_body())?, &**function.file.text);
    let mut at = function.opt(data.return_type).or(function.list(data.parameters).next_back())?.place().end as usize;
    for token in [",", ")", "=>"] {
        at = text::after(source, at, token).unwrap_or(at);
    }
    Some(text::skip_trivia(source, at)).filter(|&at| (data.body == Body::Block) == source[at..].starts_with('{'))
}
