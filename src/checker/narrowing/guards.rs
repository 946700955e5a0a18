//! What `===`, `typeof` and `in` make of a type, whatever reference they are about.

use super::Facts;
use crate::checker::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Equality {
    Strict,
    Loose,
}

impl Equality {
    /// Whether an optional chain must have run to its end, given how it compared with a value of type `other`.
    pub fn rules_out_absence(self, other: Ty<'_>, equal: bool) -> bool {
        let absent = if self == Equality::Loose { Flags::NULLABLE } else { Flags::UNDEFINED };
        other.union_members().all(|member| if equal { !member.is(absent | Flags::TOP) } else { member.is(absent) })
    }
}

impl<'p> Checker<'p> {
    /// Whether a value could be of both types.
    pub(super) fn overlap(&self, one: Ty<'p>, other: Ty<'p>) -> bool {
        let (one, other) = (one.regular(), other.regular());
        if one.includes(other) || other.includes(one) {
            return true;
        }
        let is_plain_literal = |ty: Ty<'p>| ty.is(Flags::LITERAL) && !ty.is(Flags::ENUM_LITERAL | Flags::UNION);
        !(is_plain_literal(one) && is_plain_literal(other))
            && (self.is_comparable(one, other) || self.is_comparable(other, one))
    }

    pub(super) fn by_equality(&self, ty: Ty<'p>, value: Ty<'p>, equality: Equality, equal: bool) -> Ty<'p> {
        self.note_undecided(value);
        if ty.is(Flags::ANY) || value.is(Flags::NULLABLE) && !self.options.strict_null_checks {
            return ty;
        }
        if value.is(Flags::NULLABLE) {
            let (when_equal, otherwise) = match equality {
                Equality::Loose => (Facts::EQ_UNDEFINED_OR_NULL, Facts::NE_UNDEFINED_OR_NULL),
                Equality::Strict if value.is(Flags::NULL) => (Facts::EQ_NULL, Facts::NE_NULL),
                Equality::Strict => (Facts::EQ_UNDEFINED, Facts::NE_UNDEFINED),
            };
            return self.assuming(ty, if equal { when_equal } else { otherwise });
        }
        if !equal {
            return if value.is(Flags::UNIT) {
                self.filter_union(ty, |member| !self.is_unit_like(member) || !self.overlap(member, value))
            } else {
                ty
            };
        }
        let is_vague = || ty.is(Flags::UNKNOWN) || ty.union_members().any(|member| self.is_empty_anonymous(member));
        if equality == Equality::Strict
            && is_vague()
            && let Some(known) = self.identical_to(value)
        {
            return known;
        }
        let coerces = |member: Ty<'p>| {
            equality == Equality::Loose
                && member.is(Flags::NUMBER | Flags::STRING | Flags::BOOLEAN_LITERAL)
                && value.is(Flags::NUMBER | Flags::STRING | Flags::BOOLEAN)
        };
        self.with_literals_of(self.filter_union(ty, |member| coerces(member) || self.overlap(member, value)), value)
    }

    /// What an `unknown` is, once it is found to be `===` a value of type `value`.
    pub(super) fn identical_to(&self, value: Ty<'p>) -> Option<Ty<'p>> {
        if value.is(Flags::PRIMITIVE | Flags::NON_PRIMITIVE) || self.is_empty_anonymous(value) {
            return Some(value);
        }
        value.is(Flags::OBJECT).then_some(self.known.object)
    }

    /// A unit type, branded or as the constraint of a type parameter.
    pub(super) fn is_unit_like(&self, ty: Ty<'p>) -> bool {
        ty.is(Flags::UNIT) || self.base_constraint_or_self(ty).intersection_members().any(|part| part.is(Flags::UNIT))
    }

    /// A `string` that equals `"a"` is `"a"`.
    pub(super) fn with_literals_of(&self, ty: Ty<'p>, value: Ty<'p>) -> Ty<'p> {
        if !value.may_be((Flags::STRING_LIKE - Flags::STRING) | Flags::NUMBER_LITERAL | Flags::BIGINT_LITERAL) {
            return ty;
        }
        self.map_union(ty, |member| {
            let kinds = match member.flags {
                Flags::STRING => Flags::STRING_LIKE,
                Flags::NUMBER => Flags::NUMBER | Flags::NUMBER_LITERAL,
                Flags::BIGINT => Flags::BIGINT_LIKE,
                _ if self.is_pattern_literal(member) && !value.may_be(Flags::STRING_LIKE - Flags::STRING_LITERAL) => {
                    Flags::STRING_LITERAL
                }
                _ => return member,
            };
            self.filter_union(value, |part| part.is(kinds))
        })
    }

    /// `ty` where `typeof` gave `name`.
    pub(super) fn with_typeof(&self, ty: Ty<'p>, name: Atom) -> Ty<'p> {
        let (known, fact) = (&self.known, Facts::typeof_is(name.as_str()));
        let implied = match fact {
            Facts::TYPEOF_STRING => known.string,
            Facts::TYPEOF_NUMBER => known.number,
            Facts::TYPEOF_BIGINT => known.bigint,
            Facts::TYPEOF_BOOLEAN => known.boolean,
            Facts::TYPEOF_SYMBOL => known.symbol,
            Facts::EQ_UNDEFINED => known.undefined,
            Facts::TYPEOF_OBJECT | Facts::TYPEOF_FUNCTION if ty.is(Flags::ANY) => return ty,
            Facts::TYPEOF_OBJECT => {
                return self.union(&[
                    self.with_implied(ty, known.object, fact),
                    self.with_implied(ty, known.null, Facts::EQ_NULL),
                ]);
            }
            Facts::TYPEOF_FUNCTION => self.global_type(Global::Function),
            _ => known.object,
        };
        self.with_implied(ty, implied, fact)
    }

    fn with_implied(&self, ty: Ty<'p>, implied: Ty<'p>, fact: Facts) -> Ty<'p> {
        self.map_union(ty, |member| {
            let when_possible = |ty| if self.has_facts(member, fact) { ty } else { self.known.never };
            if member.is(Flags::TOP) {
                implied
            } else if self.is_related(member, implied, Relation::StrictSubtype) {
                when_possible(member)
            } else if self.is_subtype(implied, member) {
                implied
            } else {
                self.intersection(&[when_possible(member), implied])
            }
        })
    }

    /// `key in value`
    pub(super) fn by_presence(&self, ty: Ty<'p>, key: Ty<'p>, is_present: bool) -> Ty<'p> {
        let Some(name) = key.property_name().filter(|_| !ty.is(Flags::ANY)) else { return ty };
        let may_be = |member, present: bool| match self.property(member, name) {
            Some(property) => present || property.is(PropFlags::OPTIONAL | PropFlags::PARTIAL),
            None => !present || self.indexes_of(member).for_name(name).is_some(),
        };
        if ty.union_members().any(|member| may_be(member, true)) {
            self.filter_union(ty, |member| may_be(member, is_present))
        } else if is_present && self.options.has(Feature::NarrowingToUnlistedProperties) {
            self.intersection(&[ty, self.global_instance(Global::Record, &[key.regular(), self.known.unknown])])
        } else {
            ty
        }
    }
}
