//! What is known of a generic type before it is instantiated: its constraint, and its apparent type.
//!
//! - Answers: `constraint`, `base_constraint` and `apparent`.
//! - Asks: declarations and operators.

use super::operators::Indexing;
use super::prelude::*;
use super::relation::{RecursionIdentity, recursion_identity};

/// Constraints are followed this far, and only `RECURRING_DEPTH` far once they lead to the same declaration again.
const MAX_CONSTRAINT_DEPTH: usize = 50;
const RECURRING_DEPTH: usize = 10;

#[derive(Default)]
pub struct ConstraintState<'p> {
    base: ShardedMemo<Ty<'p>, Base<'p>>,
    path: RefCell<Vec<RecursionIdentity>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Base<'p> {
    Is(Ty<'p>),
    Unconstrained,
    Circular,
}

impl<'p> Checker<'p> {
    /// One step up from a generic type.
    pub(super) fn constraint(&self, ty: Ty<'p>) -> Option<Ty<'p>> {
        if !ty.is(Flags::VARIABLE | Flags::CONDITIONAL) {
            return self.base_constraint(ty);
        }
        if self.resolve_base(ty) == Base::Circular {
            return None;
        }
        match ty.kind {
            Kind::Indexed(&Indexed { object, index }) => self.indexed_constraint(ty, object, index),
            Kind::Conditional(conditional) => {
                self.distributive_constraint(ty).or_else(|| Some(self.branches(conditional).either()))
            }
            _ => self.type_parameter(ty).declared_constraint(),
        }
    }

    fn indexed_constraint(&self, ty: Ty<'p>, object: Ty<'p>, index: Ty<'p>) -> Option<Ty<'p>> {
        if self.indexes_mapped_generically(ty) {
            return Some(self.mapped_type(object).value_at(index));
        }
        let by_index = self.simplified_or_constraint(index).filter(|&wider| wider != index);
        by_index.and_then(|index| self.try_indexed(object, index, Indexing::empty())).or_else(|| {
            let wider = self.simplified_or_constraint(object).filter(|&wider| wider != object)?;
            self.try_indexed(wider, index, Indexing::empty())
        })
    }

    /// `{ [P in Keys]: X }[K]`, where the keys are known and `K` is not.
    pub(super) fn indexes_mapped_generically(&self, ty: Ty<'p>) -> bool {
        let Kind::Indexed(&Indexed { object, index }) = ty.kind else { return false };
        object.mapped().is_some_and(|mapped| mapped.modifying().optional != crate::syntax::Toggle::Remove)
            && !self.is_generic_mapped(object)
            && self.is_generic_index(index)
            && self.mapped_type(object).rename().is_none()
    }

    pub(super) fn simplified_or_constraint(&self, ty: Ty<'p>) -> Option<Ty<'p>> {
        let simplified = self.simplified(ty, false);
        if simplified == ty { self.constraint(ty) } else { Some(simplified) }
    }

    /// All the way up, to a type with no type variable at its top.
    pub(super) fn base_constraint(&self, ty: Ty<'p>) -> Option<Ty<'p>> {
        if !ty.is(Flags::INSTANTIABLE | Flags::COMPOSITE) && !ty.is_generic_tuple() {
            return None;
        }
        match self.resolve_base(ty) {
            Base::Is(constraint) => Some(constraint),
            Base::Unconstrained | Base::Circular => None,
        }
    }

    pub(super) fn base_constraint_or_self(&self, ty: Ty<'p>) -> Ty<'p> {
        self.base_constraint(ty).unwrap_or(ty)
    }

    fn resolve_base(&self, ty: Ty<'p>) -> Base<'p> {
        if !ty.has(Traits::OPEN) || !ty.is(Flags::INSTANTIABLE | Flags::COMPOSITE) && !ty.is_generic_tuple() {
            return Base::Is(ty);
        }
        let state = &self.constraints;
        if let Some(base) = state.base.get(&ty) {
            return base;
        }
        let depth = state.path.borrow().len();
        if depth >= MAX_CONSTRAINT_DEPTH
            || depth >= RECURRING_DEPTH && state.path.borrow().contains(&recursion_identity(ty))
        {
            return state.base.settle(ty, Noted::given(Base::Unconstrained));
        }
        state.path.borrow_mut().push(recursion_identity(ty));
        let base = Noted::record(|| {
            self.cycles
                .acyclic(Question::BaseConstraint(ty.address()), || self.compute_base(self.simplified(ty, false)))
        });
        state.path.borrow_mut().pop();
        let base = base.map(|base| base.map_or(Base::Circular, |found| found.map_or(Base::Unconstrained, Base::Is)));
        state.base.settle(ty, base)
    }

    fn compute_base(&self, ty: Ty<'p>) -> Option<Ty<'p>> {
        let base = |ty| match self.resolve_base(ty) {
            Base::Is(constraint) => Some(constraint),
            Base::Unconstrained | Base::Circular => None,
        };
        match ty.kind {
            Kind::Parameter(_) => base(self.type_parameter(ty).declared_constraint()?),
            Kind::Union(union) => {
                let bases = union.members.iter().map(|&member| base(member)).collect::<Option<TyVec<'p>>>()?;
                Some(if bases[..] == union.members[..] { ty } else { self.union(&bases) })
            }
            Kind::Intersection(intersection) => {
                let bases: TyVec<'p> = intersection.members.iter().filter_map(|&member| base(member)).collect();
                (!bases.is_empty())
                    .then(|| if bases[..] == intersection.members[..] { ty } else { self.intersection(&bases) })
            }
            Kind::Keyof(operand) => match self.mapped_type(operand).rename() {
                Some(rename) if !operand.mapped()?.ranges_over_keyof() => base(rename),
                _ => Some(self.property_key_type()),
            },
            Kind::Template(template) => {
                let parts = template.parts.iter().map(|&part| base(part)).collect::<Option<TyVec<'p>>>();
                Some(parts.map_or(self.known.string, |parts| self.template_type(template.texts, &parts)))
            }
            Kind::Casing(casing, operand) => Some(
                base(operand)
                    .filter(|&wider| wider != operand)
                    .map_or(self.known.string, |wider| self.cased(casing, wider)),
            ),
            Kind::Indexed(&Indexed { object, index }) if self.indexes_mapped_generically(ty) => {
                base(self.mapped_type(object).value_at(index))
            }
            Kind::Indexed(&Indexed { object, index }) => {
                base(self.try_indexed(base(object)?, base(index)?, Indexing::empty())?)
            }
            Kind::Conditional(conditional) => {
                base(self.distributive_constraint(ty).unwrap_or_else(|| self.branches(conditional).either()))
            }
            Kind::Substitution(_) => base(self.substituted(ty)),
            _ => Some(ty.tuple().filter(|_| ty.is_generic_tuple()).map_or(ty, |tuple| {
                let is_concrete_list = |wider: &Ty<'p>| {
                    wider.union_members().all(|list| self.is_array_or_tuple(list) && !list.is_generic_tuple())
                };
                let elements = self.arguments(ty).items().iter().zip(tuple.slots).map(|(&element, &slot)| {
                    let spreads = slot == ElementKind::Variadic && element.is(Flags::PARAMETER);
                    spreads.then(|| base(element)).flatten().filter(is_concrete_list).unwrap_or(element)
                });
                self.tuple_type(&elements.collect::<TyVec<'p>>(), tuple.slots, tuple.readonly)
            })),
        }
    }

    /// The object type whose members a value of `ty` has.
    pub(super) fn apparent(&self, ty: Ty<'p>) -> Ty<'p> {
        self.apparent_for(ty, ty)
    }

    fn apparent_for(&self, ty: Ty<'p>, this: Ty<'p>) -> Ty<'p> {
        let base = if ty.is(Flags::INSTANTIABLE) { self.base_constraint(ty).unwrap_or(self.known.unknown) } else { ty };
        match base.kind {
            Kind::Reference(_) if base != ty => self.with_this(base, this),
            Kind::Reference(_) | Kind::Object(_) => base,
            Kind::Mapped(_) => self.apparent_mapped(base),
            Kind::Intersection(intersection) => {
                let compute = || {
                    let members: TyVec<'p> =
                        intersection.members.iter().map(|&member| self.apparent_member(member, this)).collect();
                    if members[..] == intersection.members[..] { base } else { self.intersection(&members) }
                };
                if base == this { lazily(&intersection.apparent, compute) } else { compute() }
            }
            _ if base.is(Flags::STRING_LIKE) => self.global_type(Global::String),
            _ if base.is(Flags::NUMBER_LIKE) => self.global_type(Global::Number),
            _ if base.is(Flags::BIGINT_LIKE) => self.global_type(Global::BigInt),
            _ if base.is(Flags::BOOLEAN_LIKE) => self.global_type(Global::Boolean),
            _ if base.is(Flags::SYMBOL_LIKE) => self.global_type(Global::Symbol),
            _ if base.is(Flags::NON_PRIMITIVE) || base.is(Flags::UNKNOWN) && !self.options.strict_null_checks => {
                self.known.bare_object
            }
            _ => base,
        }
    }

    fn apparent_member(&self, member: Ty<'p>, this: Ty<'p>) -> Ty<'p> {
        if member.reference().is_some() { self.with_this(member, this) } else { self.apparent_for(member, this) }
    }

    /// A homomorphic mapped type over `T extends unknown[]` is an array already.
    fn apparent_mapped(&self, ty: Ty<'p>) -> Ty<'p> {
        let Some((declared, mapper)) = ty
            .mapped()
            .filter(|_| ty.has(Traits::OPEN))
            .map(|mapped| (mapped.instance_of.map_or(ty, |of| of.0), mapped.mapper()))
        else {
            return ty;
        };
        let Some(variable) =
            self.mapped_type(declared).homomorphic_variable().filter(|_| self.mapped_type(declared).rename().is_none())
        else {
            return ty;
        };
        let source = self.mapped_type(ty).modifiers_source();
        let constraint = if self.is_generic_mapped(source) {
            Some(self.apparent_mapped(source))
        } else {
            self.base_constraint(source)
        };
        match constraint {
            Some(lists) if lists.union_members().all(|list| self.is_array_or_tuple(list)) => {
                let first = self.store.map_one(variable, lists);
                self.instantiate(declared, mapper.map_or(first, |mapper| self.store.merge(Some(first), mapper)))
            }
            _ => ty,
        }
    }

    #[inline]
    pub(super) fn reduced_apparent(&self, ty: Ty<'p>) -> Ty<'p> {
        if matches!(ty.kind, Kind::Reference(_) | Kind::Object(_)) {
            ty
        } else {
            self.reduced(self.apparent(self.reduced(ty)))
        }
    }
}
