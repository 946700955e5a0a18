//! Rewrites deferred types into the forms that relations and inference compare.

use crate::checker::prelude::*;

impl<'p> Checker<'p> {
    /// The form in which `ty` enters a relation. A target is `writing`.
    pub(in crate::checker) fn normalized(&self, mut ty: Ty<'p>, writing: bool) -> Ty<'p> {
        loop {
            let next = match ty.kind {
                Kind::Literal(_) => ty.regular(),
                Kind::Reference(reference) if reference.deferred.is_some() => {
                    self.reference_to(reference.target, self.arguments(ty))
                }
                Kind::Reference(_) if ty.is_generic_tuple() => self.simplify_elements(ty, writing),
                Kind::Union(_) => self.reduced(ty),
                Kind::Intersection(_) => self.normalize_intersection(ty, writing),
                Kind::Substitution(&Substitution { base, .. }) if writing => base,
                Kind::Substitution(_) => self.substituted(ty),
                Kind::Indexed(_) | Kind::Conditional(_) => self.simplified(ty, writing),
                _ => return ty,
            };
            if next == ty || !self.limits.step() {
                return next;
            }
            ty = next;
        }
    }

    fn normalize_intersection(&self, ty: Ty<'p>, writing: bool) -> Ty<'p> {
        let members = ty.constituents();
        // `T[K] & {}` has to see through `T[K]`.
        let guards_variable = members.iter().any(|member| member.is(Flags::INSTANTIABLE))
            && members.iter().any(|&member| member.is(Flags::NULLABLE) || self.is_empty_anonymous(member));
        let reduced = self.reduced(ty);
        if reduced != ty || !guards_variable {
            return reduced;
        }
        let normalized: TyVec<'p> = members.iter().map(|&member| self.normalized(member, writing)).collect();
        if normalized[..] == *members { ty } else { self.intersection(&normalized) }
    }

    fn simplify_elements(&self, ty: Ty<'p>, writing: bool) -> Ty<'p> {
        let (Some(tuple), elements) = (ty.tuple(), self.arguments(ty)) else { return ty };
        let simplified: TyVec<'p> = elements.iter().map(|&element| self.simplified(element, writing)).collect();
        if simplified[..] == elements[..] { ty } else { self.tuple_type(&simplified, tuple.slots, tuple.readonly) }
    }

    pub(in crate::checker) fn simplified(&self, ty: Ty<'p>, writing: bool) -> Ty<'p> {
        if !ty.is(Flags::INDEXED | Flags::CONDITIONAL) {
            return ty;
        }
        let cache = &self.operators.simplified;
        cache.get(&(ty, writing)).unwrap_or_else(|| {
            cache.set((ty, writing), Noted::given(ty));
            let simplify = || {
                self.deeper(|| match ty.kind {
                    Kind::Indexed(&Indexed { object, index }) => {
                        self.simplify_indexed(object, index, writing).unwrap_or(ty)
                    }
                    Kind::Conditional(conditional) => self.simplify_conditional(conditional, writing).unwrap_or(ty),
                    _ => ty,
                })
            };
            cache.set((ty, writing), Noted::record(simplify))
        })
    }

    fn simplify_indexed(&self, object: Ty<'p>, index: Ty<'p>, writing: bool) -> Option<Ty<'p>> {
        let (object, index) = (self.simplified(object, writing), self.simplified(index, writing));
        if index.is(Flags::UNION) {
            let values = index.union_members().map(|key| self.simplified(self.indexed(object, key), writing));
            return Some(if writing { self.intersection_of(values) } else { self.union_of(values) });
        }
        if !index.is(Flags::INSTANTIABLE)
            && let Some(distributed) = self.distribute_index(object, index, writing)
        {
            return Some(distributed);
        }
        if object.is_generic_tuple() && index.is(Flags::NUMBER_LIKE) {
            return if index.is(Flags::NUMBER) {
                self.elements_of(object).between(0, 0)
            } else {
                self.elements_of(object).rest()
            };
        }
        (self.is_generic_mapped(object) && !self.mapped_type(object).remaps_keys()).then(|| {
            self.map_union(self.mapped_type(object).value_at(index), |member| self.simplified(member, writing))
        })
    }

    /// `(A | B)[K]` as `A[K] | B[K]`, and the like for intersections.
    pub(in crate::checker) fn distribute_index(&self, object: Ty<'p>, index: Ty<'p>, writing: bool) -> Option<Ty<'p>> {
        if !object.is(Flags::COMPOSITE) || self.defers_keyof(object) {
            return None;
        }
        let values = object.constituents().iter().map(|&member| self.simplified(self.indexed(member, index), writing));
        Some(if writing || object.is(Flags::INTERSECTION) {
            self.intersection_of(values)
        } else {
            self.union_of(values)
        })
    }

    /// `T extends U ? T : never` and its mirror, where the test always or never passes.
    fn simplify_conditional(&self, conditional: &'p Conditional<'p>, writing: bool) -> Option<Ty<'p>> {
        let (root, check, extends) = (conditional.root, conditional.check, conditional.extends);
        // Instantiating the branches is dear, so it is spared unless one is written as `never` or as a type parameter.
        let written = [root.then, root.otherwise].map(|branch| self.actual_variable(self.type_of_node(branch)));
        let may_be_never = |ty: Ty<'p>| ty.is(Flags::NEVER | Flags::PARAMETER);
        let may_be_check = |ty: Ty<'p>| ty.is(Flags::PARAMETER) || ty == self.actual_variable(root.check);
        if !(may_be_never(written[0]) && may_be_check(written[1])
            || may_be_never(written[1]) && may_be_check(written[0]))
        {
            return None;
        }
        let (then, otherwise) = (self.branches(conditional).then_type(), self.branches(conditional).otherwise_type());
        let is_check = |branch| self.actual_variable(branch) == self.actual_variable(check);
        let always = || self.is_assignable(self.restrictive(check), self.restrictive(extends));
        let never = || self.intersection(&[check, extends]).is(Flags::NEVER);
        if otherwise.is(Flags::NEVER) && is_check(then) {
            if check.is(Flags::ANY) || always() {
                return Some(self.simplified(then, writing));
            }
            return never().then_some(self.known.never);
        }
        if then.is(Flags::NEVER) && is_check(otherwise) {
            if !check.is(Flags::ANY) && always() {
                return Some(self.known.never);
            }
            return (check.is(Flags::ANY) || never()).then(|| self.simplified(otherwise, writing));
        }
        None
    }

    pub(in crate::checker) fn substitution(&self, base: Ty<'p>, constraint: Ty<'p>) -> Ty<'p> {
        if constraint.is(Flags::TOP) || constraint == base || base.is(Flags::ANY) {
            base
        } else {
            self.interned_substitution(base, constraint)
        }
    }

    fn interned_substitution(&self, base: Ty<'p>, constraint: Ty<'p>) -> Ty<'p> {
        let create = || {
            self.store.new_type(
                Flags::SUBSTITUTION,
                Traits::OPEN,
                Kind::Substitution(self.store.alloc(Substitution { base, constraint })),
                None,
            )
        };
        self.operators.substitutions.get_or((base, constraint), create)
    }

    /// The wrapper is kept only while there is something to infer to.
    pub(in crate::checker) fn no_infer(&self, ty: Ty<'p>) -> Ty<'p> {
        if ty.has(Traits::OPEN) && !ty.is_no_infer() { self.interned_substitution(ty, self.known.unknown) } else { ty }
    }

    /// What a substitution is known to be when it is read.
    pub(in crate::checker) fn substituted(&self, ty: Ty<'p>) -> Ty<'p> {
        match ty.kind {
            Kind::Substitution(&Substitution { base, .. }) if ty.is_no_infer() => base,
            Kind::Substitution(&Substitution { base, constraint }) => self.intersection(&[constraint, base]),
            _ => ty,
        }
    }

    /// A type variable without the substitutions around it.
    pub(in crate::checker) fn actual_variable(&self, ty: Ty<'p>) -> Ty<'p> {
        match ty.kind {
            Kind::Substitution(&Substitution { base, .. }) if !ty.is_no_infer() => self.actual_variable(base),
            Kind::Indexed(&Indexed { object, index })
                if object.is(Flags::SUBSTITUTION) || index.is(Flags::SUBSTITUTION) =>
            {
                self.indexed(self.actual_variable(object), self.actual_variable(index))
            }
            _ => ty,
        }
    }
}
