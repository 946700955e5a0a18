//! For each narrow parameter of a finding: the declaration at fault, the methods that can waive it, and what to try.

use super::knock_ons;
use super::needs::Need;
use crate::analysis::Checkers;
use crate::analysis::places::owner_of;
use crate::checker::origins::{Leaf, OriginKind, Traced, Via};
use crate::checker::trial::{NodeAddress, Widening};
use crate::checker::{Checker, Flags, Mode, Notes, Ty};
use crate::program::NodeRef;
use crate::syntax::{Atom, FunctionKind, Keyword, Modifiers, Node};

/// One narrow parameter behind a finding.
#[derive(Clone, Debug)]
pub struct Suspect {
    pub fault: Fault,
    /// A parameter, or for an erasure the written `unknown`.
    pub declaration: NodeAddress,
    /// The parameter that it stands in for, if that is the repository's own.
    pub wide: Option<NodeAddress>,
    /// A `bivar-ignore` on any of these covers the parameter.
    pub waivable: Vec<NodeAddress>,
    /// The method that the narrow one overrides or stands in for, as in `Shape.draw`, if it is the repository's own.
    pub base: Option<String>,
    pub takes: String,
    /// Of a union, only the members that are left out.
    pub gets: String,
    pub(super) body: Body,
    /// A subclass may put another body in the place of the one that is tried, and have no finding of its own for that.
    pub(super) may_be_overridden: bool,
}

/// What is wrong with a declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The parameter leaves out some members of the union that it stands in for.
    Union,
    /// The parameter is written as a subtype of the one that it stands in for.
    Subtype,
    /// An array, a map or a set is widened to the declaration, which is then written to.
    Container,
    /// The parameter takes a type parameter of its class or interface, whose instances are then used covariantly.
    TypeParameter,
    /// The parameter takes `this`, which each subclass narrows.
    This,
    /// A type argument is written as `unknown`, for instances that take in something narrower.
    Erasure,
    /// The narrow parameter is a library's. The declaration is the wide parameter, or else the site.
    Library,
}

#[derive(Clone, Debug)]
pub(super) enum Body {
    /// There is none, or the wide type cannot be tried on it.
    Absent,
    /// It never mentions the parameter.
    Indifferent,
    ToTry(Widening),
    /// It is known to fail here, with no trial.
    Fails(Need),
}

pub fn suspects<'p>(checkers: &Checkers<'p>, mode: Mode, site: NodeRef<'p>, faults: &[Traced<'p>]) -> Vec<Suspect> {
    let checker = checkers.get(mode);
    let suspect = |traced, leaf: &Leaf<'p>| checker.limits.budgeted(|| suspect(checker, site, traced, leaf));
    let all = || {
        let leaves = faults.iter().flat_map(|fault| fault.leaves.iter().map(move |leaf| (fault, leaf)));
        let leaves = leaves.filter(|(_, leaf)| mode != Mode::Methods || rests_on_method(leaf));
        let direct: Vec<Suspect> = leaves.map(|(fault, leaf)| suspect(Some(fault), leaf)).collect();
        if !direct.is_empty() || mode != Mode::Methods {
            return direct;
        }
        knock_ons::leaves_behind(checkers, site, rests_on_method).iter().map(|leaf| suspect(None, leaf)).collect()
    };
    Notes::capture(all).0
}

/// Two function types are compared alike in `strict`. If they fail only in the method tier, one has changed: a knock-on.
fn rests_on_method(leaf: &Leaf<'_>) -> bool {
    let outer = leaf.path.split_last().map_or(&[][..], |(_, outer)| outer);
    let outer = outer.iter().filter(|hop| matches!(hop.via, Via::Parameter(..))).flat_map(|hop| hop.declarations);
    outer.chain([leaf.wide.declaration()]).flatten().any(|parameter| is_method(parameter.parent()))
}

/// `traced` is absent for a knock-on, which hands no value to the parameter and so has nothing to try.
fn suspect<'p>(checker: &Checker<'p>, site: NodeRef<'p>, traced: Option<&Traced<'p>>, leaf: &Leaf<'p>) -> Suspect {
    let (narrow, wide) = (leaf.narrow.declaration(), leaf.wide.declaration().filter(|node| node.is_own()));
    let (fault, declaration) = match narrow.filter(|node| node.is_own()) {
        _ if checker.mode == Mode::Methods
            && let Some(unknown) = traced.and_then(erasure) =>
        {
            (Fault::Erasure, unknown)
        }
        Some(_) if let Some(inherited) = narrow.zip(wide).and_then(|pair| inherited_fault(checker, pair)) => inherited,
        Some(narrow) if drops_union_members(checker, leaf) => (Fault::Union, narrow),
        Some(narrow) => (Fault::Subtype, narrow),
        None => (Fault::Library, wide.unwrap_or(site)),
    };
    let members = leaf.path.iter().filter(|hop| matches!(hop.via, Via::Property(_)));
    let is_exact = traced.is_some_and(|it| matches!(it.value.kind(), Node::New { .. })) && members.clone().count() == 1;
    let owners = narrow.into_iter().chain(wide).map(NodeRef::parent);
    let methods = owners.chain(members.flat_map(|hop| hop.declarations).flatten()).filter(|&node| is_method(node));
    let waivable = (methods.flat_map(|method| checker.override_chain(method)))
        .chain((fault == Fault::Erasure).then_some(declaration))
        .filter(|node| node.is_own() && !node.file.syntax.directives.is_empty());
    let base = wide.map(NodeRef::parent).filter(|&node| is_method(node));
    let base = base.and_then(|method| checker.override_chain(method).into_iter().rfind(|node| node.is_own()));
    let (takes, gets) = match traced {
        Some(traced) if fault == Fault::Erasure => checker.contrast(traced.narrow.part, traced.wide.part),
        _ if fault == Fault::Union => {
            let dropped = checker.filter_union(leaf.wide.ty, |member| !checker.is_assignable(member, leaf.narrow.ty));
            checker.contrast(leaf.narrow.ty, dropped)
        }
        _ => checker.contrast(leaf.narrow.ty, leaf.wide.ty),
    };
    Suspect {
        fault,
        declaration: NodeAddress::of(declaration),
        wide: wide.map(NodeAddress::of),
        waivable: waivable.map(NodeAddress::of).collect(),
        base: base.map(owner_of),
        takes,
        gets,
        body: match narrow.filter(|parameter| parameter.has_checked_body()) {
            _ if traced.is_none() => Body::Absent,
            Some(parameter) if is_unused(parameter) => Body::Indifferent,
            _ => checker.widening_for(leaf).map_or(Body::Absent, Body::ToTry),
        },
        may_be_overridden: !matches!(fault, Fault::Union | Fault::Subtype)
            && !is_exact
            && narrow.is_some_and(|parameter| parameter.parent().parent().is_class()),
    }
}

/// `string` for `string | Snippet`, but not `Circle | undefined` for `Shape | undefined`.
fn drops_union_members<'p>(checker: &Checker<'p>, leaf: &Leaf<'p>) -> bool {
    let is_dropped = |wide| {
        let mut narrow = leaf.narrow.ty.union_members();
        !checker.is_assignable(wide, leaf.narrow.ty) && !narrow.any(|part| is_related_by_name(checker, part, wide))
    };
    leaf.wide.ty.is(Flags::UNION) && leaf.wide.ty.union_members().any(is_dropped)
}

/// Under contravariant methods a subclass may no longer be assignable to its base.
fn is_related_by_name<'p>(checker: &Checker<'p>, narrow: Ty<'p>, wide: Ty<'p>) -> bool {
    checker.as_instance_of(narrow, wide).is_some() || checker.is_assignable(narrow, wide)
}

fn is_method(node: NodeRef<'_>) -> bool {
    matches!(node.function_kind(), Some(FunctionKind::Method | FunctionKind::Constructor))
}

/// The `unknown` of `Codec<unknown>`, where a `Codec<string>` is used as that.
fn erasure<'p>(fault: &Traced<'p>) -> Option<NodeRef<'p>> {
    let origin = fault.wide.origins.first().filter(|_| fault.wide.is_own && fault.wide.part.is(Flags::UNKNOWN))?;
    let is_argument =
        origin.kind == OriginKind::WrittenArgument || matches!(origin.holder.kind(), Node::TypeParameter { .. });
    // In `extends Codec<unknown>` it is the override that is at fault.
    let is_in_heritage =
        origin.holder.class().is_some() || origin.holder.parent().class().is_some() && origin.parameter.is_some();
    (is_argument && !is_in_heritage && origin.node.kind() == Node::Keyword(Keyword::Unknown)).then_some(origin.node)
}

/// Where `narrow` only says what it inherits, the fault is with the first declaration to take `this` or a type parameter.
fn inherited_fault<'p>(
    checker: &Checker<'p>,
    (narrow, wide): (NodeRef<'p>, NodeRef<'p>),
) -> Option<(Fault, NodeRef<'p>)> {
    let chain = checker.override_chain(wide.parent());
    let is_faithful = narrow == wide
        || checker.override_chain(narrow.parent()).iter().any(|method| chain.contains(method))
            && checker.inherited_parameters(narrow).iter().all(|&(_, ty)| checker.accepts(narrow, ty));
    let fault = varying_part(checker, wide).filter(|_| is_faithful)?;
    let Some(position) = wide.position_in(wide.parent().function()?.parameters) else { return Some((fault, wide)) };
    let mut parameters =
        chain.into_iter().filter_map(|method| method.list(method.function()?.parameters).nth(position));
    let root = parameters.rfind(|&parameter| parameter.is_own() && varying_part(checker, parameter) == Some(fault));
    Some((fault, root.unwrap_or(wide)))
}

/// What makes the type of a parameter differ from one instance of its class or interface to another.
fn varying_part<'p>(checker: &Checker<'p>, parameter: NodeRef<'p>) -> Option<Fault> {
    let annotation = parameter.annotation()?;
    let mut outer = checker.outer_parameters(parameter.parent()).into_iter();
    let mentioned = outer.rfind(|&outer| checker.may_mention(annotation, outer))?;
    Some(if mentioned.is_this_type() { Fault::This } else { Fault::TypeParameter })
}

fn is_unused(parameter: NodeRef<'_>) -> bool {
    let function = parameter.parent();
    let is_plain =
        !parameter.has(Modifiers::PARAMETER_PROPERTY) && function.function_kind() != Some(FunctionKind::Setter);
    let is_mention = |node: NodeRef<'_>, name| node.is_identifier(name) || node.is_identifier(Atom::ARGUMENTS);
    let name = parameter.name().atom().filter(|&name| is_plain && name != Atom::THIS);
    name.is_some_and(|name| !function.subtree().any(|node| is_mention(node, name)))
}
