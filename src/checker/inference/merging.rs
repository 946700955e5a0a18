//! One type for several candidates of one direction.

use super::Candidates;
use crate::checker::prelude::*;

impl<'p> Checker<'p> {
    pub(super) fn plain_choice(&self, found: Candidates<'p>) -> Option<Ty<'p>> {
        match (found.covariant, found.contravariant) {
            ([], []) => None,
            ([], inputs) => Some(self.intersection(inputs)),
            (outputs, _) => Some(self.subtype_union(outputs)),
        }
    }

    pub(super) fn covariant_choice(&self, parameter: Ty<'p>, found: Candidates<'p>, signature: Sig<'p>) -> Ty<'p> {
        let is_literal =
            |ty: &Ty<'p>| found.covariant.len() > 1 && ty.has(Traits::OBJECT_LITERAL | Traits::ARRAY_LITERAL);
        let (literals, mut candidates): (TyVec<'p>, TyVec<'p>) = found.covariant.iter().copied().partition(is_literal);
        candidates.extend((!literals.is_empty()).then(|| self.subtype_union(&literals)));
        let bound = self
            .constraint(parameter)
            .map(|bound| bound.conditional().map_or(bound, |conditional| self.branches(conditional).either()));
        let is_returned = || {
            let result =
                self.predicate(signature).map_or_else(|| Some(self.return_type(signature)), |predicate| predicate.ty);
            result.is_some_and(|result| self.occurs_at_top_level(parameter, result, 0))
        };
        if bound.is_some_and(|bound| bound.may_be(Flags::PRIMITIVE | Flags::KEYOF)) || self.is_const_variable(parameter)
        {
            candidates.iter_mut().for_each(|ty| *ty = self.regular_literals(*ty));
        } else if !found.is_nested && (found.is_fixed || !is_returned()) {
            candidates.iter_mut().for_each(|ty| *ty = self.widen_literal(*ty));
        }
        self.widen(if found.combines() { self.subtype_union(&candidates) } else { self.common_supertype(&candidates) })
    }

    pub(super) fn occurs_at_top_level(&self, parameter: Ty<'p>, ty: Ty<'p>, depth: u8) -> bool {
        const MAX_BRANCH_DEPTH: u8 = 3;
        ty == parameter
            || ty.constituents().iter().any(|&member| self.occurs_at_top_level(parameter, member, depth))
            || ty.conditional().filter(|_| depth < MAX_BRANCH_DEPTH).is_some_and(|conditional| {
                self.occurs_at_top_level(parameter, self.branches(conditional).then_type(), depth + 1)
                    || self.occurs_at_top_level(parameter, self.branches(conditional).otherwise_type(), depth + 1)
            })
    }

    /// The leftmost candidate that covers the others; never a union, unless they are literals of one primitive.
    fn common_supertype(&self, candidates: &[Ty<'p>]) -> Ty<'p> {
        if let [only] = *candidates {
            return only;
        }
        let is_set_aside = |ty: Ty<'p>| self.options.strict_null_checks && ty.is(Flags::NULLABLE);
        let present: TyVec<'p> =
            candidates.iter().map(|&ty| self.filter_union(ty, |member| !is_set_aside(member))).collect();
        let mut bases = present
            .iter()
            .filter(|ty| !ty.is(Flags::NEVER))
            .map(|&ty| Some(self.base_of_literal(ty)).filter(|&base| base != ty));
        let are_siblings = bases.next().is_none_or(|first| first.is_some() && bases.all(|base| base == first));
        let widest = |relation| {
            present[1..]
                .iter()
                .fold(present[0], |best, &other| if self.is_related(best, other, relation) { other } else { best })
        };
        let chosen = if are_siblings {
            self.union(&present)
        } else {
            let strictly = widest(Relation::StrictSubtype);
            if present.iter().all(|&ty| self.is_related(ty, strictly, Relation::StrictSubtype)) {
                if self.options.has(Feature::StrictSupertypes) { strictly } else { widest(Relation::Subtype) }
            } else {
                self.note(Notes::TIE);
                widest(Relation::Subtype)
            }
        };
        let nullables = candidates.iter().flat_map(|ty| ty.union_members()).filter(|&ty| is_set_aside(ty));
        self.union_of(
            nullables.map(|ty| if ty.is(Flags::NULL) { self.known.null } else { self.known.undefined }).chain([chosen]),
        )
    }

    /// Whether `ty` stands for a `const` type parameter, whose arguments are read as if they were `as const`.
    pub(in crate::checker) fn is_const_variable(&self, ty: Ty<'p>) -> bool {
        ty.has(Traits::OPEN)
            && match ty.kind {
                Kind::Parameter(_) => self.type_parameter(ty).modifiers().contains(Modifiers::CONST),
                Kind::Union(_) | Kind::Intersection(_) => {
                    ty.constituents().iter().any(|&member| self.is_const_variable(member))
                }
                Kind::Indexed(&Indexed { object: inner, .. })
                | Kind::Substitution(&Substitution { base: inner, .. }) => self.is_const_variable(inner),
                Kind::Mapped(_) => {
                    self.mapped_type(ty).homomorphic_variable().is_some_and(|variable| self.is_const_variable(variable))
                }
                _ => {
                    ty.is_generic_tuple()
                        && self
                            .arguments(ty)
                            .iter()
                            .any(|&element| element.is(Flags::PARAMETER) && self.is_const_variable(element))
                }
            }
    }
}
