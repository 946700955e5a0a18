//! Where the two types of an error were written: the places that a person could edit.
//!
//! - Answers: `trace`, for an error; the type arguments of a call, for `fix`.
//! - Asks: the relation, calls and declarations. No other module asks it.
//!
//! `relation::explain` walks the types down to each pair that disagrees. This module then follows the same route through
//! the syntax, on both sides, to the annotation, type argument or call that gave each its type. It runs only for
//! findings, and no verdict rests on it.

mod callbacks;
mod difference;
mod expected;
mod forks;
mod inferred;
mod roots;
mod terms;

pub use difference::Shortfall;
pub use inferred::TypeArgument;
pub use terms::{Origin, OriginKind, is_type};

use self::terms::Tracer;
use super::SiteError;
use super::prelude::*;

/// The value's type, or the type that it has to fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Source,
    Target,
}

impl Side {
    pub fn other(self) -> Side {
        if self == Side::Source { Side::Target } else { Side::Source }
    }
}

#[derive(Clone, Copy)]
pub enum Via<'p> {
    Property(Atom),
    /// With its position.
    Parameter(Atom, usize),
    Return,
    Index,
    Element(usize),
    TypeArgument {
        generic: Sym<'p>,
        parameter: Ty<'p>,
    },
}

/// One step from a pair of types to a pair of their parts. Both arrays are indexed by `Side`.
#[derive(Clone, Copy)]
pub struct Hop<'p> {
    pub via: Via<'p>,
    /// Of the property, the parameter or the signature.
    pub declarations: [Option<NodeRef<'p>>; 2],
    pub types: [Ty<'p>; 2],
}

impl<'p> Hop<'p> {
    /// `first` is the side of the first item of each array.
    pub(super) fn new(
        via: Via<'p>,
        first: Side,
        mut declarations: [Option<NodeRef<'p>>; 2],
        mut types: [Ty<'p>; 2],
    ) -> Hop<'p> {
        if first == Side::Target {
            declarations.reverse();
            types.reverse();
        }
        Hop { via, declarations, types }
    }
}

/// A parameter, and the type that it has in this comparison.
#[derive(Clone, Copy)]
pub struct Party<'p> {
    pub parameter: Option<Prop<'p>>,
    pub ty: Ty<'p>,
}

impl<'p> Party<'p> {
    pub fn declaration(self) -> Option<NodeRef<'p>> {
        self.parameter?.declaration
    }
}

/// A parameter that is too narrow, and the one that it has to stand in for.
#[derive(Clone)]
pub struct Leaf<'p> {
    pub path: Vec<Hop<'p>>,
    pub narrow: Party<'p>,
    pub wide: Party<'p>,
}

/// A type argument that differs in a direction which its generic type allows only while parameters are bivariant.
#[derive(Clone, Copy)]
pub struct Crossing<'p> {
    pub generic: Sym<'p>,
    pub parameter: Ty<'p>,
    pub is_invariant: bool,
    /// The instance with the narrow argument is the one that is used as the other.
    pub is_upcast: bool,
}

/// Two types that disagree.
#[derive(Clone)]
pub(super) struct Fault<'p> {
    pub route: Vec<Hop<'p>>,
    pub narrow: Side,
    pub crossing: Option<Crossing<'p>>,
    pub leaves: Vec<Leaf<'p>>,
}

/// A fault, with the places behind it.
pub struct Traced<'p> {
    /// The expression or member that does not fit, its type, and the type that is wanted.
    pub value: NodeRef<'p>,
    pub types: (Ty<'p>, Ty<'p>),
    /// One pair of parameters, or for a crossing each pair that takes the type argument in. Empty where the two types
    /// would not fit in any mode, so that the mode must have changed one of them.
    pub leaves: Vec<Leaf<'p>>,
    pub crossing: Option<Crossing<'p>>,
    pub narrow: Provenance<'p>,
    pub wide: Provenance<'p>,
    pub shortfall: Option<Shortfall<'p>>,
}

pub struct Provenance<'p> {
    /// The part that differs: `string` of `Stream<string>`.
    pub part: Ty<'p>,
    /// The repository's own places that the type came through, from where it started to the site.
    pub origins: Vec<Origin<'p>>,
    /// Whether the first origin gives `part` itself, and not something of a library's that has it inside.
    pub is_own: bool,
}

impl<'p> Checker<'p> {
    /// Every fault behind `error`, and behind the later arguments of the same call. `overload` declares the signature
    /// that a call has while parameters are bivariant.
    pub fn trace(&self, site: NodeRef<'p>, error: &SiteError<'p>, overload: Option<NodeRef<'p>>) -> Vec<Traced<'p>> {
        let trace = || {
            let tracer = Tracer::new(self, site, overload);
            tracer.roots(site, error).iter().flat_map(|root| tracer.faults(root)).collect()
        };
        Notes::capture(|| self.limits.budgeted(trace)).0
    }

    /// The faults that `value` would have if `wanted` were expected of it. Only the value's side has origins.
    pub fn trace_value(&self, value: NodeRef<'p>, wanted: Ty<'p>) -> Vec<Traced<'p>> {
        let root = roots::Root::new(value, (self.type_of_expression(value), wanted), None);
        Tracer::new(self, value, None).faults(&root)
    }

    /// The type that `value` has to fit where it stands.
    pub fn expected_type(&self, value: NodeRef<'p>) -> Option<Ty<'p>> {
        Tracer::new(self, value, None).expected(terms::Term::at(value)).map(|(_, ty)| ty)
    }
}

impl<'p> Tracer<'_, 'p> {
    fn faults(&self, root: &roots::Root<'p>) -> Vec<Traced<'p>> {
        let mut faults = self.explain(root.types, root.relation);
        if faults.is_empty() {
            faults.push(Fault { route: Vec::new(), narrow: Side::Target, crossing: None, leaves: Vec::new() });
        }
        faults.into_iter().map(|fault| self.traced(root, fault)).collect()
    }

    fn traced(&self, root: &roots::Root<'p>, fault: Fault<'p>) -> Traced<'p> {
        let Fault { mut route, narrow, crossing, leaves } = fault;
        let ends = |route: &[Hop<'p>]| route.last().map_or([root.types.0, root.types.1], |hop| hop.types);
        route.extend(self.checker.differing_argument(ends(&route), narrow));
        let parts = ends(&route);
        let terms = [self.spread_over(root.value, &route).or(root.terms[0]), root.terms[1]];
        let provenance = |side: Side| {
            let (origins, is_own) = self.origins(terms[side as usize], &route, side, parts[side as usize]);
            Provenance { part: parts[side as usize], origins, is_own }
        };
        let (narrow, wide) = (provenance(narrow), provenance(narrow.other()));
        let shortfall = self.checker.shortfall(wide.part, narrow.part);
        Traced { value: root.value, types: root.types, leaves, crossing, narrow, wide, shortfall }
    }
}

impl NodeRef<'_> {
    /// Whether the user can edit it.
    pub fn is_own(self) -> bool {
        self.file.origin == crate::program::Origin::Own && self.is_written()
    }
}
