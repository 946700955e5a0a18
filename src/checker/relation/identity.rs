//! Whether two types, or two signatures, are the same in all but name.

use super::{Fit, Part, Relater};
use crate::checker::prelude::*;

/// How much of two signatures has to agree.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Likeness {
    Whole,
    Parameters,
    /// The first takes whatever the second takes.
    Accepting,
}

impl<'p> Relater<'_, 'p> {
    /// The two have the same flags.
    pub(super) fn relate_identically(&mut self, source: Ty<'p>, target: Ty<'p>) -> Fit {
        let checker = self.checker;
        match (source.kind, target.kind) {
            (Kind::Union(_) | Kind::Intersection(_), _) => {
                let (sources, targets) = (source.constituents(), target.constituents());
                let mut covers = |all: &[Ty<'p>], some: &[Ty<'p>]| {
                    Fit::all(all, |&member| {
                        Fit::from(some.contains(&member)).or(|| Fit::any(some, |&other| self.relate(member, other)))
                    })
                };
                covers(sources, targets).and(|| covers(targets, sources))
            }
            (Kind::Keyof(from), Kind::Keyof(to)) => self.relate(from, to),
            (Kind::Casing(casing, from), Kind::Casing(other, to)) if casing == other => self.relate(from, to),
            (
                Kind::Indexed(&Indexed { object, index }),
                Kind::Indexed(&Indexed { object: other_object, index: other_index }),
            ) => self.relate(object, other_object).and(|| self.relate(index, other_index)),
            (Kind::Template(from), Kind::Template(to)) if from.texts == to.texts => {
                Fit::all(from.parts.iter().zip(to.parts.items()), |(&from, &to)| self.relate(from, to))
            }
            (Kind::Conditional(from), Kind::Conditional(to))
                if from.root.is_distributive == to.root.is_distributive =>
            {
                self.relate(from.check, to.check)
                    .and(|| self.relate(from.extends, to.extends))
                    .and(|| self.relate(checker.then_type(from), checker.then_type(to)))
                    .and(|| self.relate(checker.otherwise_type(from), checker.otherwise_type(to)))
            }
            _ if !source.is(Flags::OBJECT) => Fit::Fails,
            _ => self.relate_aliases(source, target, Part::Whole).unwrap_or_else(|| {
                match (checker.is_generic_mapped(source), checker.is_generic_mapped(target)) {
                    (true, true) => self.relate_generic_mapped(source, target),
                    (false, false) => self
                        .relate_references(source, target, Part::Whole)
                        .unwrap_or_else(|| self.relate_members_identically(source, target)),
                    _ => Fit::Fails,
                }
            }),
        }
    }

    fn relate_members_identically(&mut self, source: Ty<'p>, target: Ty<'p>) -> Fit {
        let checker = self.checker;
        if source.tuple().is_some() || target.tuple().is_some() {
            let pairs = checker.arguments(source).items().iter().zip(checker.arguments(target).items());
            return Fit::from(source.shares_target(target))
                .and(|| Fit::all(pairs, |(&from, &to)| self.relate(from, to)));
        }
        let (properties, from, to) = (checker.properties(source), checker.shape(source), checker.shape(target));
        let sizes = |shape: &Shape<'p>| (shape.calls.len(), shape.constructs.len(), shape.indexes.len());
        if properties.len() != checker.properties(target).len() || sizes(from) != sizes(to) {
            return Fit::Fails;
        }
        let compared = PropFlags::OPTIONAL | PropFlags::READONLY | PropFlags::HIDDEN;
        let fit = Fit::all(properties, |&property| match checker.own_property(target, property.name) {
            Some(other)
                if property.flags & compared == other.flags & compared
                    && (!property.is(PropFlags::HIDDEN) || property.declaration == other.declaration) =>
            {
                self.relate(checker.type_of_property(property), checker.type_of_property(other))
            }
            _ => Fit::Fails,
        });
        let signatures = from.calls.iter().zip(to.calls).chain(from.constructs.iter().zip(to.constructs));
        fit.and(|| Fit::all(signatures, |(&from, &to)| self.relate_alike(from, to, Likeness::Whole))).and(|| {
            Fit::all(to.indexes, |index| match checker.index_info(source, index.key) {
                Some(other) if other.readonly == index.readonly => self.relate(other.value, index.value),
                _ => Fit::Fails,
            })
        })
    }

    fn relate_alike(&mut self, source: Sig<'p>, target: Sig<'p>, likeness: Likeness) -> Fit {
        let checker = self.checker;
        if source == target {
            return Fit::Holds;
        }
        let arity = |signature| {
            (checker.min_arguments(signature), checker.parameter_count(signature), checker.has_rest(signature))
        };
        let has_fitting_arity =
            arity(source) == arity(target) || likeness == Likeness::Accepting && arity(source).0 <= arity(target).0;
        let Some(source) = has_fitting_arity.then(|| checker.aligned_generics(source, target)).flatten() else {
            return Fit::Fails;
        };
        let at = |signature, position| checker.type_at(signature, position).unwrap_or(checker.known.any);
        Fit::all(0..checker.parameter_count(target), |position| self.relate(at(target, position), at(source, position)))
            .and(|| {
                if likeness != Likeness::Whole {
                    return Fit::Holds;
                }
                let this = checker.this_type(source).zip(checker.this_type(target));
                this.map_or(Fit::Holds, |(from, to)| self.relate(from, to)).and(|| {
                    match (checker.predicate(source), checker.predicate(target)) {
                        (None, None) => self.relate(checker.return_type(source), checker.return_type(target)),
                        (Some(from), Some(to)) if from.has_same_subject(to) => {
                            from.ty.zip(to.ty).map_or((from.ty == to.ty).into(), |(from, to)| self.relate(from, to))
                        }
                        _ => Fit::Fails,
                    }
                })
            })
    }
}

impl<'p> Checker<'p> {
    pub fn are_alike(&self, source: Sig<'p>, target: Sig<'p>, likeness: Likeness) -> bool {
        let relation = if likeness == Likeness::Accepting { Relation::Subtype } else { Relation::Identity };
        Relater::new(self, relation).relate_alike(source, target, likeness).ok()
    }

    pub fn are_signatures_identical(&self, source: Sig<'p>, target: Sig<'p>) -> bool {
        self.are_alike(source, target, Likeness::Whole)
    }

    /// `source` in terms of the type parameters of `target`, if the two have the same ones.
    pub fn aligned_generics(&self, source: Sig<'p>, target: Sig<'p>) -> Option<Sig<'p>> {
        let (from, to) = (source.generics(), target.generics());
        if from.len() != to.len() || from.is_empty() {
            return (from.len() == to.len()).then_some(source);
        }
        let mapper = self.map_many(self.types(from), self.types(to));
        let bound = |parameter| self.declared_constraint(parameter).unwrap_or(self.known.unknown);
        let agree =
            from.iter().zip(to).all(|(&from, &to)| self.is_identical(self.instantiate(bound(from), mapper), bound(to)));
        agree.then(|| self.signature_instance(source, target.type_parameters.get()))
    }
}
