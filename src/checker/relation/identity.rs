//! Whether two types, or two signatures, are the same in all but name.

use super::{MemberOf, Relater, RelationResult};
use crate::checker::prelude::*;

/// How much of two signatures has to agree.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SignatureMatch {
    Whole,
    Parameters,
    /// The first takes whatever the second takes.
    Accepting,
}

impl<'p> Relater<'_, 'p> {
    /// The two have the same flags.
    pub(super) fn relate_identically(&mut self, source: Ty<'p>, target: Ty<'p>) -> RelationResult {
        let checker = self.checker;
        match (source.kind, target.kind) {
            (Kind::Union(_) | Kind::Intersection(_), _) => {
                let (sources, targets) = (source.constituents(), target.constituents());
                let mut covers = |all: &[Ty<'p>], some: &[Ty<'p>]| {
                    RelationResult::all(all, |&member| {
                        RelationResult::from(some.contains(&member))
                            .or(|| RelationResult::any(some, |&other| self.relate(member, other)))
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
                RelationResult::all(from.parts.iter().zip(to.parts.items()), |(&from, &to)| self.relate(from, to))
            }
            (Kind::Conditional(from), Kind::Conditional(to))
                if from.root.is_distributive == to.root.is_distributive =>
            {
                self.relate(from.check, to.check)
                    .and(|| self.relate(from.extends, to.extends))
                    .and(|| self.relate(checker.branches(from).then_type(), checker.branches(to).then_type()))
                    .and(|| self.relate(checker.branches(from).otherwise_type(), checker.branches(to).otherwise_type()))
            }
            _ if !source.is(Flags::OBJECT) => RelationResult::Fails,
            _ => self.relate_aliases(source, target, MemberOf::Neither).unwrap_or_else(|| {
                match (checker.is_generic_mapped(source), checker.is_generic_mapped(target)) {
                    (true, true) => self.relate_generic_mapped(source, target),
                    (false, false) => self
                        .relate_references(source, target, MemberOf::Neither)
                        .unwrap_or_else(|| self.relate_members_identically(source, target)),
                    _ => RelationResult::Fails,
                }
            }),
        }
    }

    fn relate_members_identically(&mut self, source: Ty<'p>, target: Ty<'p>) -> RelationResult {
        let checker = self.checker;
        if source.tuple().is_some() || target.tuple().is_some() {
            let pairs = checker.arguments(source).items().iter().zip(checker.arguments(target).items());
            return RelationResult::from(source.shares_target(target))
                .and(|| RelationResult::all(pairs, |(&from, &to)| self.relate(from, to)));
        }
        let (properties, from, to) = (checker.properties(source), checker.shape(source), checker.shape(target));
        let sizes = |shape: &Shape<'p>| (shape.calls.len(), shape.constructs.len(), shape.indexes.len());
        if properties.len() != checker.properties(target).len() || sizes(from) != sizes(to) {
            return RelationResult::Fails;
        }
        let compared = PropFlags::OPTIONAL | PropFlags::READONLY | PropFlags::HIDDEN;
        let result = RelationResult::all(properties, |&property| match checker.own_property(target, property.name) {
            Some(other)
                if property.flags & compared == other.flags & compared
                    && (!property.is(PropFlags::HIDDEN) || property.declaration == other.declaration) =>
            {
                self.relate(checker.type_of_property(property), checker.type_of_property(other))
            }
            _ => RelationResult::Fails,
        });
        let signatures = from.calls.iter().zip(to.calls).chain(from.constructs.iter().zip(to.constructs));
        result
            .and(|| {
                RelationResult::all(signatures, |(&from, &to)| self.match_signatures(from, to, SignatureMatch::Whole))
            })
            .and(|| {
                RelationResult::all(to.indexes, |index| match checker.indexes_of(source).exact(index.key) {
                    Some(other) if other.readonly == index.readonly => self.relate(other.value, index.value),
                    _ => RelationResult::Fails,
                })
            })
    }

    fn match_signatures(&mut self, source: Sig<'p>, target: Sig<'p>, matching: SignatureMatch) -> RelationResult {
        let checker = self.checker;
        if source == target {
            return RelationResult::Holds;
        }
        let arity = |signature| {
            (
                checker.parameters_of(signature).min_arguments(),
                checker.parameters_of(signature).count(),
                checker.parameters_of(signature).has_rest(),
            )
        };
        let has_fitting_arity = arity(source) == arity(target)
            || matching == SignatureMatch::Accepting && arity(source).0 <= arity(target).0;
        let Some(source) = has_fitting_arity.then(|| checker.aligned_generics(source, target)).flatten() else {
            return RelationResult::Fails;
        };
        let at = |signature, position| checker.parameters_of(signature).type_at(position).unwrap_or(checker.known.any);
        RelationResult::all(0..checker.parameters_of(target).count(), |position| {
            self.relate(at(target, position), at(source, position))
        })
        .and(|| {
            if matching != SignatureMatch::Whole {
                return RelationResult::Holds;
            }
            let this = checker.parameters_of(source).this_type().zip(checker.parameters_of(target).this_type());
            this.map_or(RelationResult::Holds, |(from, to)| self.relate(from, to)).and(|| {
                match (checker.predicate(source), checker.predicate(target)) {
                    (None, None) => self.relate(checker.return_type(source), checker.return_type(target)),
                    (Some(from), Some(to)) if from.has_same_subject(to) => {
                        from.ty.zip(to.ty).map_or((from.ty == to.ty).into(), |(from, to)| self.relate(from, to))
                    }
                    _ => RelationResult::Fails,
                }
            })
        })
    }
}

impl<'p> Checker<'p> {
    pub(in crate::checker) fn signatures_match(
        &self,
        source: Sig<'p>,
        target: Sig<'p>,
        matching: SignatureMatch,
    ) -> bool {
        let relation = if matching == SignatureMatch::Accepting { Relation::Subtype } else { Relation::Identity };
        self.conclude_comparison(|| Relater::new(self, relation).match_signatures(source, target, matching).holds())
    }

    pub(in crate::checker) fn are_signatures_identical(&self, source: Sig<'p>, target: Sig<'p>) -> bool {
        self.signatures_match(source, target, SignatureMatch::Whole)
    }

    /// `source` in terms of the type parameters of `target`, if the two have the same ones.
    pub(in crate::checker) fn aligned_generics(&self, source: Sig<'p>, target: Sig<'p>) -> Option<Sig<'p>> {
        let (from, to) = (source.generics(), target.generics());
        if from.len() != to.len() || from.is_empty() {
            return (from.len() == to.len()).then_some(source);
        }
        let mapper = self.store.map_many(self.store.types(from), self.store.types(to));
        let bound = |parameter| self.type_parameter(parameter).declared_constraint().unwrap_or(self.known.unknown);
        let agree =
            from.iter().zip(to).all(|(&from, &to)| self.is_identical(self.instantiate(bound(from), mapper), bound(to)));
        agree.then(|| self.signature_instance(source, target.type_parameters.get()))
    }
}
