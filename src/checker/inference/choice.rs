//! From the candidates for a type parameter to the type that is inferred for it.

use super::rank::Rank;
use super::{Context, Evidence};
use crate::checker::prelude::*;

impl<'p> Checker<'p> {
    pub(super) fn conclusion(&self, context: &'p Context<'p>, index: usize) -> Ty<'p> {
        context.notes.get().leave();
        context.evidence[index].get().inferred.unwrap_or_else(|| {
            let describe = |&ty: &Ty<'p>| {
                let (evidence, list) = (context.evidence[index].get(), |types: &[Ty<'p>]| {
                    types.iter().map(|&ty| self.display(ty)).collect::<Vec<_>>().join(", ")
                });
                let (name, ty) = (self.display(context.parameters[index]), self.display(ty));
                context.signature.map(|_| {
                    format!(
                        "infer {name} = {ty}  from covariant [{}], contravariant [{}]",
                        list(evidence.covariant),
                        list(evidence.contravariant)
                    )
                })
            };
            let inferred = Noted::record(|| self.traced(|| self.conclude(context, index), describe));
            context.notes.set(context.notes.get() | inferred.notes());
            inferred.read()
        })
    }

    fn conclude(&self, context: &'p Context<'p>, index: usize) -> Ty<'p> {
        let (parameter, evidence) = (context.parameters[index], context.evidence[index].get());
        let (preferred, fallback) = match context.signature {
            Some(signature) if evidence.has_candidates() => self.weigh_candidates(context, index, signature),
            Some(_) if context.is_snapshot => (Some(self.known.silent_never), None),
            Some(_) => {
                let later = self.alloc(Mapping::All(self.types(&context.parameters[index..]), self.known.unknown));
                (
                    self.default_of(parameter).map(|default| {
                        self.instantiate(default, self.merge(Some(later), self.alloc(Mapping::Peeking(context))))
                    }),
                    None,
                )
            }
            None => (self.plain_conclusion(evidence), None),
        };
        let mut inferred =
            preferred.unwrap_or(if context.defaults_to_any.get() { self.known.any } else { self.known.unknown });
        context.update(index, |evidence| evidence.inferred = Some(inferred));
        if let Some(constraint) = self.constraint(parameter) {
            let peeking = self.alloc(Mapping::Peeking(context));
            let bound = self.instantiate(
                constraint,
                context.outer.get().map_or(peeking, |outer| self.compose(Some(peeking), outer)),
            );
            let fits = |ty| self.is_assignable(ty, self.with_this(bound, ty));
            let within = preferred.and_then(|ty| match evidence.rank {
                _ if fits(ty) => Some(ty),
                Some(Rank::OF_RESULT) => Some(self.filter_union(ty, fits)).filter(|kept| !kept.is(Flags::NEVER)),
                _ => None,
            });
            inferred = within.or_else(|| fallback.filter(|&ty| fits(ty))).unwrap_or(bound);
            context.update(index, |evidence| evidence.inferred = Some(inferred));
        }
        self.note_other_conclusions(context, index, inferred);
        inferred
    }

    pub(super) fn plain_conclusion(&self, evidence: Evidence<'p>) -> Option<Ty<'p>> {
        match (evidence.covariant, evidence.contravariant) {
            ([], []) => None,
            ([], inputs) => Some(self.intersection(inputs)),
            (outputs, _) => Some(self.subtype_union(outputs)),
        }
    }

    /// The choice, and the one to fall back on. Covariant candidates win where they suit the others.
    fn weigh_candidates(
        &self,
        context: &'p Context<'p>,
        index: usize,
        signature: Sig<'p>,
    ) -> (Option<Ty<'p>>, Option<Ty<'p>>) {
        let (parameter, evidence) = (context.parameters[index], context.evidence[index].get());

        let upper = (!evidence.covariant.is_empty()).then(|| self.covariant_conclusion(parameter, evidence, signature));
        let lower = match evidence.contravariant {
            [] => return (upper, None),
            inputs if evidence.combines() => Some(self.intersection(inputs)),
            inputs => {
                inputs.iter().copied().reduce(|best, other| if self.is_subtype(other, best) { other } else { best })
            }
        };

        let suits = |upper: Ty<'p>| {
            let mut dependents = context
                .parameters
                .iter()
                .zip(context.evidence)
                .filter(|&(&other, _)| other == parameter || self.constraint(other) == Some(parameter));
            !upper.is(Flags::NEVER | Flags::ANY)
                && evidence.contravariant.iter().any(|&input| self.is_assignable(upper, input))
                && dependents.all(|(_, other)| {
                    other.get().covariant.iter().all(|&candidate| self.is_assignable(candidate, upper))
                })
        };
        if upper.is_some_and(suits) { (upper, lower) } else { (lower, upper) }
    }

    pub(super) fn covariant_conclusion(&self, parameter: Ty<'p>, evidence: Evidence<'p>, signature: Sig<'p>) -> Ty<'p> {
        let is_literal =
            |ty: &Ty<'p>| evidence.covariant.len() > 1 && ty.has(Traits::OBJECT_LITERAL | Traits::ARRAY_LITERAL);
        let (literals, mut candidates): (TyVec<'p>, TyVec<'p>) =
            evidence.covariant.iter().copied().partition(is_literal);
        candidates.extend((!literals.is_empty()).then(|| self.subtype_union(&literals)));
        let bound = self
            .constraint(parameter)
            .map(|bound| bound.conditional().map_or(bound, |conditional| self.either_branch(conditional)));
        let is_returned = || {
            let result =
                self.predicate(signature).map_or_else(|| Some(self.return_type(signature)), |predicate| predicate.ty);
            result.is_some_and(|result| self.stands_at_top(parameter, result, 0))
        };
        if bound.is_some_and(|bound| bound.may_be(Flags::PRIMITIVE | Flags::KEYOF)) || self.is_const_variable(parameter)
        {
            candidates.iter_mut().for_each(|ty| *ty = self.regular_literals(*ty));
        } else if !evidence.is_nested && (evidence.is_fixed || !is_returned()) {
            candidates.iter_mut().for_each(|ty| *ty = self.widen_literal(*ty));
        }
        self.widen(if evidence.combines() {
            self.subtype_union(&candidates)
        } else {
            self.common_supertype(&candidates)
        })
    }

    pub(super) fn stands_at_top(&self, parameter: Ty<'p>, ty: Ty<'p>, depth: u8) -> bool {
        const MAX_BRANCH_DEPTH: u8 = 3;
        ty == parameter
            || ty.constituents().iter().any(|&member| self.stands_at_top(parameter, member, depth))
            || ty.conditional().filter(|_| depth < MAX_BRANCH_DEPTH).is_some_and(|conditional| {
                self.stands_at_top(parameter, self.then_type(conditional), depth + 1)
                    || self.stands_at_top(parameter, self.otherwise_type(conditional), depth + 1)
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
                strictly
            } else {
                widest(Relation::Subtype)
            }
        };
        let nullables = candidates.iter().flat_map(|ty| ty.alternatives()).filter(|&ty| is_set_aside(ty));
        self.union_of(
            nullables.map(|ty| if ty.is(Flags::NULL) { self.known.null } else { self.known.undefined }).chain([chosen]),
        )
    }

    /// Whether `ty` stands for a `const` type parameter, whose arguments are read as if they were `as const`.
    pub fn is_const_variable(&self, ty: Ty<'p>) -> bool {
        ty.has(Traits::OPEN)
            && match ty.kind {
                Kind::Parameter(_) => self.parameter_modifiers(ty).contains(Modifiers::CONST),
                Kind::Union(_) | Kind::Intersection(_) => {
                    ty.constituents().iter().any(|&member| self.is_const_variable(member))
                }
                Kind::Indexed(&Indexed { object: inner, .. })
                | Kind::Substitution(&Substitution { base: inner, .. }) => self.is_const_variable(inner),
                Kind::Mapped(_) => {
                    self.homomorphic_variable(ty).is_some_and(|variable| self.is_const_variable(variable))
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
