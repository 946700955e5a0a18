//! Repairs that give a function a type parameter, and pass it through the aliases and interfaces of its parameters.
//!
//! They fit where each call is consistent in itself, and the calls differ:
//! `pick(items: Item[], take: (item: Item) => void)` becomes `pick<T extends Item>(items: T[], take: (item: T) => void)`.

use super::annotation::Wanted;
use super::evidence::is_claim;
use super::type_argument::further_arguments;
use super::{Proposal, Proposer, Rank, merged};
use crate::checker::origins::{OriginKind, Traced, is_type};
use crate::checker::{Binding, Flags, Traits, Ty};
use crate::fix::edit::Splice;
use crate::fix::{exposure, text};
use crate::program::NodeRef;
use crate::syntax::{Atom, ClassKind, FunctionKind, Node, SymbolFlags};
use crate::text::{code, some_of};

/// How many aliases and interfaces deep a parameter's type is searched, and how many declarations may change.
const MAX_DEPTH: usize = 6;
const MAX_CARRIERS: usize = 8;

/// A longer constraint deserves a name, which is for a person to choose.
const MAX_BOUND_CHARS: usize = 80;

/// The way from a function's parameters to the declaration that writes the wide type.
struct Passage<'p> {
    /// The written wide type, and the declaration that has it.
    written: NodeRef<'p>,
    home: NodeRef<'p>,
    /// The name of a type parameter that `home` has already, with `written` for its default.
    existing: Option<Atom>,
    /// The declarations that get the type parameter, the function last.
    carriers: Vec<NodeRef<'p>>,
    /// The references that pass it on.
    references: Vec<NodeRef<'p>>,
    /// The declarations that have been searched.
    seen: Vec<NodeRef<'p>>,
}

impl<'p> Proposer<'_, 'p> {
    pub(super) fn type_parameter_edits(&self, site: NodeRef<'p>, fault: &Traced<'p>) -> Option<Vec<Proposal>> {
        let callee =
            self.checker.attempted_callee(site, self.lenient.chosen_overload(site)).filter(|it| it.is_own())?;
        let written = self.wide_annotation(fault, callee)?;
        let home = match header(callee).any(|node| node == written) {
            true => callee,
            false => written.ancestors().find(|&above| is_named_type(above))?,
        };
        let existing = match is_in_type_parameter(written) {
            true => Some(last_with_default(home).filter(|&last| last == written.parent())?.name().atom()?),
            false => None,
        };
        let (carriers, references, seen) = Default::default();
        let mut passage = Passage { written, home, existing, carriers, references, seen };
        self.find_passage(callee, MAX_DEPTH, &mut passage).then_some(())?;
        let bound = self.checker.type_of_node(written);
        let mentions = self.mentions(passage.carriers.iter().flat_map(|&carrier| header(carrier)), written, fault);
        let is_in_reach = passage.carriers.len() <= MAX_CARRIERS && (home == callee || !bound.has(Traits::OPEN));
        (is_in_reach && self.is_parametric(callee, &passage, &mentions, fault)).then_some(())?;

        let signature: Vec<NodeRef<'p>> = header(callee).collect();
        let body = callee.subtree().filter(|&node| is_type(node) && !is_claim(node) && !signature.contains(&node));
        let in_body = if bound.is(Flags::UNKNOWN) { Vec::new() } else { self.mentions(body, written, fault) };
        let with_body = (!in_body.is_empty()).then(|| [mentions.clone(), in_body].concat());
        let name = free_name(&passage, bound)?;
        let variants = std::iter::once(mentions).chain(with_body);
        Some(variants.filter_map(|mentions| self.generalised(&passage, &mentions, &name)).collect())
    }

    /// The written type that the type parameter is to replace.
    fn wide_annotation(&self, fault: &Traced<'p>, callee: NodeRef<'p>) -> Option<NodeRef<'p>> {
        let invariant = fault.crossing.filter(|crossing| crossing.is_invariant).and_then(|crossing| {
            let mut arguments = fault.wide.origins.iter().filter(|origin| origin.kind == OriginKind::WrittenArgument);
            arguments.find(|origin| origin.parameter == Some(crossing.parameter) && callee.contains(origin.node))
        });
        let spelled = fault.wide.origins.first().filter(|origin| {
            fault.wide.is_own && is_type(origin.node) && self.checker.type_of_node(origin.node) == fault.wide.part
        });
        let written = invariant.or(spelled)?.node;
        let ty = self.checker.type_of_node(written);
        let is_plain = ty.parameter().is_none() && !ty.is(Flags::ANY);
        let is_short = written.text().len() <= MAX_BOUND_CHARS && !written.text().contains(['\n', '\r', '/']);
        (is_plain && is_short && !fault.leaves.is_empty()).then_some(written)
    }

    /// Whether `from` leads to the passage's home through the types that it names.
    fn find_passage(&self, from: NodeRef<'p>, depth: usize, passage: &mut Passage<'p>) -> bool {
        if passage.seen.contains(&from) || depth == 0 {
            return passage.carriers.contains(&from);
        }
        passage.seen.push(from);
        let is_home = from == passage.home;
        let mut leads_home = is_home;
        for reference in header(from).filter(|_| !is_home) {
            let (Some(next), Node::TypeReference { arguments, .. }) = (self.named_type(reference), reference.kind())
            else {
                continue;
            };
            let has_it = passage
                .existing
                .is_some_and(|name| last_with_default(next).is_some_and(|last| last.name().atom() == Some(name)));
            let leaves_it_out = || reference.list(arguments).len() < next.list(next.type_parameter_list()).len();
            if if has_it { leaves_it_out() } else { self.find_passage(next, depth - 1, passage) } {
                passage.references.push(reference);
                leads_home = true;
            }
        }
        passage.carriers.extend(leads_home.then_some(from));
        leads_home
    }

    /// The alias or interface that a reference names, if the repository declares it in one piece.
    fn named_type(&self, reference: NodeRef<'p>) -> Option<NodeRef<'p>> {
        let Node::TypeReference { name, .. } = reference.kind() else { return None };
        let symbol = self.checker.resolve_entity(reference.to(name), SymbolFlags::TYPE);
        let mut parts = symbol.declarations().filter(|part| part.class().is_some() || is_named_type(*part));
        parts.next().filter(|&only| parts.next().is_none() && is_named_type(only) && only.is_own())
    }

    /// Those of `nodes` that stand for the same values as `written`.
    fn mentions(
        &self,
        nodes: impl Iterator<Item = NodeRef<'p>>,
        written: NodeRef<'p>,
        fault: &Traced<'p>,
    ) -> Vec<NodeRef<'p>> {
        let bound = self.checker.type_of_node(written);
        let given = fault.leaves.first().and_then(|leaf| leaf.wide.declaration()?.name().atom());
        let is_related = |node: NodeRef<'p>| match written.kind() {
            _ if bound.is(Flags::UNKNOWN) => node.parent().parent() == written.parent().parent(),
            // Two `string`s need have nothing to do with each other, unless their holders have one name.
            Node::Keyword(_) => {
                let name = node.ancestors().find_map(|above| above.name().atom());
                name.zip(given).is_some_and(|(name, given)| {
                    name.as_str().strip_prefix(given.as_str()).is_some_and(|rest| ["", "s"].contains(&rest))
                })
            }
            _ => true,
        };
        let is_alike = |node: NodeRef<'p>| {
            is_type(node) && node.text() == written.text() && self.checker.type_of_node(node) == bound
        };
        // An interface cannot extend a type parameter.
        let is_replaceable = |node: NodeRef<'p>| node.parent().class().is_none() && !is_in_type_parameter(node);
        nodes.filter(|&node| is_alike(node) && is_replaceable(node) && (node == written || is_related(node))).collect()
    }

    /// Whether code that compiles with the type parameter shows that a callback gets only what its caller chose.
    fn is_parametric(
        &self,
        callee: NodeRef<'p>,
        passage: &Passage<'p>,
        mentions: &[NodeRef<'p>],
        fault: &Traced<'p>,
    ) -> bool {
        let is_supplied = |mention: &NodeRef<'p>| {
            let parameters = mention.ancestors().filter(|above| matches!(above.kind(), Node::Parameter { .. }));
            let (own, callbacks): (Vec<_>, Vec<_>) = parameters.partition(|parameter| parameter.parent() == callee);
            callbacks.is_empty() && (!own.is_empty() || !callee.contains(*mention))
        };
        // A function type has no body, but each function that is given for it is checked against it.
        let is_checked = callee.has_body()
            || matches!(callee.function_kind(), Some(FunctionKind::FunctionType | FunctionKind::CallSignature))
                && !exposure::is_ambient(callee);
        // In a shared callback type, `unknown` says that only its users know what it gets.
        let is_left_open = self.checker.type_of_node(passage.written).is(Flags::UNKNOWN) && passage.home != callee;
        let is_tied = passage.existing.is_some() && callee.has_body() || mentions.iter().any(is_supplied);
        (is_left_open || is_checked && is_tied) && !self.has_unchecked_use_within(fault, callee)
    }

    fn generalised(&self, passage: &Passage<'p>, mentions: &[NodeRef<'p>], name: &str) -> Option<Proposal> {
        let written = passage.written;
        let part = |node, splice| self.proposal(Rank::Generalise, node, String::new(), vec![splice]);
        let mut parts = Vec::new();
        for &carrier in &passage.carriers {
            parts.push(self.with_type_parameter(carrier, written, name)?);
        }
        for &mention in mentions {
            parts.push(part(mention, Splice::replace(mention, name))?);
        }
        for &reference in &passage.references {
            let mut speller = self.speller(reference);
            let has_it = self.named_type(reference).is_some_and(|named| !passage.carriers.contains(&named));
            let splice = further_arguments(reference, &mut speller, name, has_it)?;
            parts.push(self.unemitted(Rank::Generalise, reference, String::new(), vec![splice])?.importing(speller));
        }
        let named = |carrier: &NodeRef<'p>| {
            std::iter::once(*carrier).chain(carrier.ancestors()).find_map(|it| it.name().atom())
        };
        let names: Vec<String> = passage.carriers.iter().filter_map(named).map(|name| code(name.as_str())).collect();
        let (first, others) = names.split_first()?;
        let mut title = format!("Give {first} a type parameter in place of {}", code(&text::condensed(written.text())));
        if !others.is_empty() {
            title += &format!(", and pass it through {}", some_of(others, 2));
        }
        merged(parts, Rank::Generalise, title)
    }

    /// The default keeps each use that does not name the new type parameter as it is.
    fn with_type_parameter(&self, carrier: NodeRef<'p>, written: NodeRef<'p>, name: &str) -> Option<Proposal> {
        let (source, wanted) = (&**carrier.file.text, Wanted::written_at(self.checker, written));
        let mut speller = self.speller(carrier).following(&wanted.models);
        let bound = match carrier.contains(written) {
            true => written.text().to_owned(),
            false => speller.spell(wanted.ty, Binding::Function)?,
        };
        let last = carrier.list(carrier.type_parameter_list()).next_back();
        let mut declared =
            if wanted.ty.is(Flags::UNKNOWN) { name.to_owned() } else { format!("{name} extends {bound}") };
        if last.is_some() || carrier.function().is_none() {
            declared += &format!(" = {bound}");
        }
        let (at, text) = match (last, carrier.function()) {
            (Some(last), _) => (last.place().end as usize, format!(", {declared}")),
            (None, Some(data)) => {
                let first = carrier.opt(data.this_parameter).or(carrier.list(data.parameters).next())?;
                let open = source[..first.place().start as usize].trim_end().strip_suffix('(')?.len();
                // In these files, `<T>` before an arrow function would start an element.
                let may_be_element = [".tsx", ".mts", ".cts"].iter().any(|end| carrier.file.name.ends_with(end));
                let needs_comma = data.kind == FunctionKind::Arrow && declared == name && may_be_element;
                (open, format!("<{declared}{}>", if needs_comma { "," } else { "" }))
            }
            (None, None) => {
                let name = carrier.name().atom()?;
                (text::after(source, carrier.place().name_start as usize, name.as_str())?, format!("<{declared}>"))
            }
        };
        let splice = Splice::insert(carrier.file.id, at, text);
        let is_allowed = carrier.function_kind() != Some(FunctionKind::Constructor);
        Some(
            self.unemitted(Rank::Generalise, carrier, String::new(), vec![splice])
                .filter(|_| is_allowed)?
                .importing(speller),
        )
    }
}

fn is_named_type(node: NodeRef<'_>) -> bool {
    matches!(node.kind(), Node::TypeAlias { .. }) || node.class().is_some_and(|it| it.kind == ClassKind::Interface)
}

/// A declaration's last type parameter, if that has a default.
fn last_with_default(declaration: NodeRef<'_>) -> Option<NodeRef<'_>> {
    let last = declaration.list(declaration.type_parameter_list()).next_back();
    last.filter(|last| matches!(last.kind(), Node::TypeParameter { default: Some(_), .. }))
}

fn is_in_type_parameter(node: NodeRef<'_>) -> bool {
    node.ancestors().any(|above| matches!(above.kind(), Node::TypeParameter { .. }))
}

/// The nodes of a function's signature, or all those of an alias or an interface.
fn header(declaration: NodeRef<'_>) -> impl Iterator<Item = NodeRef<'_>> {
    let roots: Vec<NodeRef<'_>> = match declaration.function() {
        Some(data) => {
            let parameters = declaration.opt(data.this_parameter).into_iter().chain(declaration.list(data.parameters));
            parameters.filter_map(NodeRef::annotation).chain(declaration.opt(data.return_type)).collect()
        }
        None => vec![declaration],
    };
    roots.into_iter().flat_map(NodeRef::subtree).filter(|&node| !is_in_type_parameter(node))
}

/// `T`, or for `(owner: unknown)` the name `Owner`, unless that would hide a name that is in use.
fn free_name<'p>(passage: &Passage<'p>, bound: Ty<'p>) -> Option<String> {
    let carriers = &passage.carriers;
    let holder = passage.written.parent().name().atom().map(|name| name.as_str()).filter(|name| name.len() > 1);
    let capitalised = holder.filter(|_| bound.is(Flags::UNKNOWN)).and_then(|name| {
        let (first, rest) = name.trim_start_matches(['_', '$']).split_at_checked(1)?;
        Some(first.to_uppercase() + rest).filter(|name| name.starts_with(char::is_alphabetic) && name != "This")
    });
    // A signature within a generic declaration must not hide that one's type parameters either.
    let is_taken = |name: &str| {
        carriers.iter().any(|&carrier| {
            let mut outer = carrier.ancestors().flat_map(|above| above.list(above.type_parameter_list()));
            text::mentions(carrier.text(), name)
                || outer.any(|it| it.name().atom().is_some_and(|it| it.as_str() == name))
        })
    };
    if let Some(name) = passage.existing {
        return Some(name.to_string()).filter(|name| !is_taken(name));
    }
    capitalised.into_iter().chain(["T", "U", "V", "W"].map(str::to_owned)).find(|name| !is_taken(name))
}
