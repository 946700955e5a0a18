//! From the candidates for a type parameter to the type that is inferred for it.

use super::Candidates;
use super::Inference;
use super::rank::Rank;
use crate::checker::prelude::*;

impl<'p> Inference<'_, 'p> {
    pub(super) fn type_argument(self, index: usize) -> Ty<'p> {
        let Inference { checker, context } = self;
        context.notes.get().leave();
        context.candidates[index].get().inferred.unwrap_or_else(|| {
            let describe = |&ty: &Ty<'p>| {
                let (found, list) = (context.candidates[index].get(), |types: &[Ty<'p>]| {
                    types.iter().map(|&ty| checker.display(ty)).collect::<Vec<_>>().join(", ")
                });
                let (name, ty) = (checker.display(context.parameters[index]), checker.display(ty));
                context.signature.map(|_| {
                    format!(
                        "infer {name} = {ty}  from covariant [{}], contravariant [{}]",
                        list(found.covariant),
                        list(found.contravariant)
                    )
                })
            };
            let inferred = Noted::record(|| checker.traced(|| self.choose(index), describe));
            context.notes.set(context.notes.get() | inferred.notes());
            inferred.read()
        })
    }

    fn choose(self, index: usize) -> Ty<'p> {
        let Inference { checker, context } = self;
        let (parameter, found) = (context.parameters[index], context.candidates[index].get());
        let (preferred, fallback) = match context.signature {
            Some(signature) if found.has_candidates() => self.weigh_candidates(index, signature),
            Some(_) if context.is_snapshot => (Some(checker.known.silent_never), None),
            Some(_) => {
                let later = checker
                    .store
                    .alloc(Mapping::All(checker.store.types(&context.parameters[index..]), checker.known.unknown));
                (
                    checker.type_parameter(parameter).default().map(|default| {
                        checker.instantiate(
                            default,
                            checker.store.merge(Some(later), checker.store.alloc(Mapping::Peeking(context))),
                        )
                    }),
                    None,
                )
            }
            None => (checker.plain_choice(found), None),
        };
        let mut inferred =
            preferred.unwrap_or(if context.defaults_to_any.get() { checker.known.any } else { checker.known.unknown });
        context.update(index, |found| found.inferred = Some(inferred));
        if let Some(constraint) = checker.constraint(parameter) {
            let peeking = checker.store.alloc(Mapping::Peeking(context));
            let bound = checker.instantiate(
                constraint,
                context.outer.get().map_or(peeking, |outer| checker.store.compose(Some(peeking), outer)),
            );
            let fits = |ty| checker.is_assignable(ty, checker.with_this(bound, ty));
            let within = preferred.and_then(|ty| match found.rank {
                _ if fits(ty) => Some(ty),
                Some(Rank::OF_RESULT) => Some(checker.filter_union(ty, fits)).filter(|kept| !kept.is(Flags::NEVER)),
                _ => None,
            });
            inferred = within.or_else(|| fallback.filter(|&ty| fits(ty))).unwrap_or(bound);
            context.update(index, |found| found.inferred = Some(inferred));
        }
        self.note_other_modes(index, inferred);
        inferred
    }

    /// The choice, and the one to fall back on. Covariant candidates win where they suit the others.
    fn weigh_candidates(self, index: usize, signature: Sig<'p>) -> (Option<Ty<'p>>, Option<Ty<'p>>) {
        let Inference { checker, context } = self;
        let (parameter, found) = (context.parameters[index], context.candidates[index].get());

        let upper = (!found.covariant.is_empty()).then(|| checker.covariant_choice(parameter, found, signature));
        let lower = match found.contravariant {
            [] => return (upper, None),
            inputs if found.combines() => Some(checker.intersection(inputs)),
            inputs => {
                inputs.iter().copied().reduce(|best, other| if checker.is_subtype(other, best) { other } else { best })
            }
        };

        let suits = |upper: Ty<'p>| {
            let mut dependents = context
                .parameters
                .iter()
                .zip(context.candidates)
                .filter(|&(&other, _)| other == parameter || checker.constraint(other) == Some(parameter));
            !upper.is(Flags::NEVER | Flags::ANY)
                && found.contravariant.iter().any(|&input| checker.is_assignable(upper, input))
                && dependents.all(|(_, other)| {
                    other.get().covariant.iter().all(|&candidate| checker.is_assignable(candidate, upper))
                })
        };
        if upper.is_some_and(suits) { (upper, lower) } else { (lower, upper) }
    }
}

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
                strictly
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
