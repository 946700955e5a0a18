//! Promises and `await`.

use crate::checker::prelude::*;

impl<'p> Checker<'p> {
    pub(in crate::checker) fn promise_of(&self, ty: Ty<'p>) -> Ty<'p> {
        self.global_instance(Global::Promise, &[self.awaited_unwrapped(ty)])
    }

    /// The type of `await` on `ty`. A type variable that could be a promise gives `Awaited<T>`.
    pub(super) fn awaited(&self, ty: Ty<'p>) -> Ty<'p> {
        let plain = self.resolved_value(ty);
        if self.may_hide_promise(plain) {
            self.global_instance(Global::Awaited, &[self.without_awaited(plain)])
        } else {
            plain
        }
    }

    /// `awaited`, with `T` in place of `Awaited<T>`.
    pub(in crate::checker) fn awaited_unwrapped(&self, ty: Ty<'p>) -> Ty<'p> {
        self.without_awaited(self.resolved_value(ty))
    }

    fn awaited_operand(&self, ty: Ty<'p>) -> Option<Ty<'p>> {
        ty.alias
            .filter(|alias| ty.is(Flags::CONDITIONAL) && Some(alias.symbol) == self.global(Global::Awaited))?
            .arguments
            .first()
            .copied()
    }

    fn without_awaited(&self, ty: Ty<'p>) -> Ty<'p> {
        if ty.has(Traits::OPEN) {
            self.map_union(ty, |member| self.awaited_operand(member).unwrap_or(member))
        } else {
            ty
        }
    }

    fn may_hide_promise(&self, ty: Ty<'p>) -> bool {
        self.is_generic_object(ty)
            && self.awaited_operand(ty).is_none()
            && self.base_constraint(ty).map_or(ty.may_be(Flags::VARIABLE), |bound| {
                bound.is(Flags::TOP)
                    || self.is_empty_object(bound)
                    || bound.union_members().any(|member| self.promised_type(member).is_some())
            })
    }

    fn resolved_value(&self, ty: Ty<'p>) -> Ty<'p> {
        if !ty.is(Flags::STRUCTURED_OR_INSTANTIABLE) || self.awaited_operand(ty).is_some() {
            return ty;
        }
        let cache = &self.expressions.awaited;
        cache.get(&ty).unwrap_or_else(|| {
            // A promise of itself never settles.
            cache.set(ty, Noted::given(self.known.any));
            let unwrap = || {
                self.deeper(|| match ty.kind {
                    Kind::Union(_) => self.map_union(ty, |member| self.resolved_value(member)),
                    _ if self.may_hide_promise(ty) => ty,
                    _ => self.promised_type(ty).map_or(ty, |inner| self.resolved_value(inner)),
                })
            };
            cache.set(ty, Noted::record(unwrap))
        })
    }

    /// What a thenable passes to its first callback.
    pub(in crate::checker) fn promised_type(&self, ty: Ty<'p>) -> Option<Ty<'p>> {
        if self.is_global(ty, Global::Promise) {
            return self.arguments(ty).first().copied();
        }
        if self.base_constraint_or_self(ty).is(Flags::PRIMITIVE | Flags::ANY | Flags::NEVER) {
            return None;
        }
        let first_parameters = |callable: Ty<'p>, accepts: &dyn Fn(Sig<'p>) -> bool| {
            let signatures = self.signatures(self.non_nullable(callable), SignatureKind::Call);
            let types: TyVec<'p> = signatures
                .iter()
                .filter(|&&signature| accepts(signature))
                .map(|&signature| self.parameters_of(signature).type_at(0).unwrap_or(self.known.never))
                .collect();
            (!types.is_empty()).then(|| self.subtype_union(&types))
        };
        let takes_receiver = |then| self.this_of_then(then).is_none_or(|this| self.is_subtype(ty, this));
        first_parameters(first_parameters(self.type_of_property_named(ty, Atom::THEN)?, &takes_receiver)?, &|_| true)
    }

    /// What a `then` method asks of the value that is awaited.
    pub(in crate::checker) fn this_of_then(&self, then: Sig<'p>) -> Option<Ty<'p>> {
        self.parameters_of(then).this_type().filter(|this| !this.is(Flags::VOID))
    }
}
