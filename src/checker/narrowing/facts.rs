//! What simple tests can find of a type's values: truthiness, comparison with `null`, and `typeof`.

use bitflags::bitflags;

use super::is_large;
use crate::checker::prelude::*;

bitflags! {
    /// Each fact is an outcome that some value of the type may give.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Facts: u32 {
        const TYPEOF_STRING = 1;
        const TYPEOF_NUMBER = 1 << 1;
        const TYPEOF_BIGINT = 1 << 2;
        const TYPEOF_BOOLEAN = 1 << 3;
        const TYPEOF_SYMBOL = 1 << 4;
        const TYPEOF_OBJECT = 1 << 5;
        const TYPEOF_FUNCTION = 1 << 6;
        /// Any other string.
        const TYPEOF_HOST = 1 << 7;
        const TYPEOF = 0xff;
        /// The opposite of each of the above, in the same order.
        const NOT_TYPEOF = 0xff << 8;
        const EQ_UNDEFINED = 1 << 16;
        const EQ_NULL = 1 << 17;
        const EQ_UNDEFINED_OR_NULL = 1 << 18;
        const NE_UNDEFINED = 1 << 19;
        const NE_NULL = 1 << 20;
        const NE_UNDEFINED_OR_NULL = 1 << 21;
        const TRUTHY = 1 << 22;
        const FALSY = 1 << 23;
        /// The type names `undefined`, as opposed to allowing it.
        const IS_UNDEFINED = 1 << 24;
        const IS_NULL = 1 << 25;
    }
}

impl Facts {
    const NULLISH: Facts = Facts::EQ_UNDEFINED.union(Facts::EQ_NULL).union(Facts::EQ_UNDEFINED_OR_NULL);
    const PRESENT: Facts = Facts::NE_UNDEFINED.union(Facts::NE_NULL).union(Facts::NE_UNDEFINED_OR_NULL);
    const ANYTHING: Facts = Facts::all().difference(Facts::IS_UNDEFINED).difference(Facts::IS_NULL);

    /// For `typeof` facts, that the result is another string.
    fn negated(self) -> Facts {
        Facts::from_bits_retain(self.bits() << Facts::TYPEOF.bits().count_ones())
    }

    /// For `typeof` facts, that they are the only results.
    fn exactly(self) -> Facts {
        self | (Facts::TYPEOF - self).negated()
    }

    pub(super) fn typeof_is(name: &str) -> Facts {
        match name {
            "string" => Facts::TYPEOF_STRING,
            "number" => Facts::TYPEOF_NUMBER,
            "bigint" => Facts::TYPEOF_BIGINT,
            "boolean" => Facts::TYPEOF_BOOLEAN,
            "symbol" => Facts::TYPEOF_SYMBOL,
            "object" => Facts::TYPEOF_OBJECT,
            "function" => Facts::TYPEOF_FUNCTION,
            "undefined" => Facts::EQ_UNDEFINED,
            _ => Facts::TYPEOF_HOST,
        }
    }

    pub(super) fn typeof_is_not(name: &str) -> Facts {
        if name == "undefined" { Facts::NE_UNDEFINED } else { Facts::typeof_is(name).negated() }
    }
}

impl<'p> Checker<'p> {
    /// Whether `ty` has any of `facts`.
    pub(in crate::checker) fn has_facts(&self, ty: Ty<'p>, facts: Facts) -> bool {
        ty.union_members().any(|member| !self.facts(member, facts).is_empty())
    }

    /// The members of `ty` that have any of `facts`.
    pub(super) fn with_facts(&self, ty: Ty<'p>, facts: Facts) -> Ty<'p> {
        self.filter_union(ty, |member| self.has_facts(member, facts))
    }

    pub fn non_nullable(&self, ty: Ty<'p>) -> Ty<'p> {
        if self.options.strict_null_checks { self.assuming(ty, Facts::NE_UNDEFINED_OR_NULL) } else { ty }
    }

    /// What `a && b` may be when it is `a`.
    pub(in crate::checker) fn falsy_part(&self, ty: Ty<'p>) -> Ty<'p> {
        self.map_union(ty, |member| match member.flags {
            flags if flags.intersects(Flags::STRING) => self.string_literal(Atom::EMPTY),
            flags if flags.intersects(Flags::NUMBER) => self.number_literal(Atom::ZERO),
            flags if flags.intersects(Flags::BIGINT) => self.literal_type(Flags::BIGINT_LITERAL, Atom::ZERO),
            flags if flags.intersects(Flags::VOID | Flags::NULLABLE | Flags::TOP) || self.is_falsy_literal(member) => {
                member
            }
            _ => self.known.never,
        })
    }

    /// What `a || b` may be when it is `a`.
    pub(in crate::checker) fn truthy_part(&self, ty: Ty<'p>) -> Ty<'p> {
        self.non_nullable(self.with_facts(ty, Facts::TRUTHY))
    }

    /// `with_facts`, which also takes `null` and `undefined` out of `unknown` and of type parameters.
    pub(super) fn assuming(&self, ty: Ty<'p>, fact: Facts) -> Ty<'p> {
        let assume = || self.assume(ty, fact);
        if is_large(ty) && !ty.has(Traits::OPEN) { self.flow.assumed.get_or((ty, fact), assume) } else { assume() }
    }

    fn assume(&self, ty: Ty<'p>, fact: Facts) -> Ty<'p> {
        if !self.options.strict_null_checks || ty.is(Flags::ANY) {
            return self.with_facts(ty, fact);
        }
        let kept = self.on_parts_of_unknown(ty, |parts| self.with_facts(parts, fact));
        let (excluded, other, other_is_named) = match fact {
            Facts::NE_UNDEFINED => (Facts::EQ_UNDEFINED, Some((Facts::EQ_NULL, self.known.null)), Facts::IS_NULL),
            Facts::NE_NULL => (Facts::EQ_NULL, Some((Facts::EQ_UNDEFINED, self.known.undefined)), Facts::IS_UNDEFINED),
            Facts::NE_UNDEFINED_OR_NULL | Facts::TRUTHY => (Facts::EQ_UNDEFINED_OR_NULL, None, Facts::empty()),
            _ => return kept,
        };
        self.map_union(kept, |member| {
            if !self.has_facts(member, excluded) {
                return member;
            }
            let still_allowed =
                other.filter(|&(fact, _)| self.has_facts(member, fact) && !self.has_facts(kept, other_is_named));
            let present = self.known.empty_object;
            self.intersection(&[member, still_allowed.map_or(present, |(_, nullish)| self.union(&[present, nullish]))])
        })
    }

    /// `unknown` as the union `{} | null | undefined`.
    pub(super) fn parts_of_unknown(&self) -> Ty<'p> {
        self.union(&[self.known.undefined, self.known.null, self.known.empty_object])
    }

    pub(super) fn on_parts_of_unknown(&self, ty: Ty<'p>, narrow: impl FnOnce(Ty<'p>) -> Ty<'p>) -> Ty<'p> {
        if !ty.is(Flags::UNKNOWN) || !self.options.strict_null_checks {
            return narrow(ty);
        }
        let parts = self.parts_of_unknown();
        Some(narrow(parts)).filter(|&narrowed| narrowed != parts).unwrap_or(ty)
    }

    fn is_falsy_literal(&self, ty: Ty<'p>) -> bool {
        match ty.literal() {
            Some(literal) if ty.is(Flags::STRING_LITERAL) => literal.value == Atom::EMPTY,
            Some(literal) if ty.is(Flags::NUMBER_LITERAL | Flags::BIGINT_LITERAL) => literal.value == Atom::ZERO,
            _ => ty.regular() == self.known.false_,
        }
    }

    /// Those of `wanted` that `ty` has. Asking for few spares an object type the resolution of its members.
    pub(super) fn facts(&self, ty: Ty<'p>, wanted: Facts) -> Facts {
        let ty = if ty.is(Flags::INSTANTIABLE | Flags::INTERSECTION) {
            self.base_constraint(ty).unwrap_or(self.known.unknown)
        } else {
            ty
        };
        let maybe_nullish =
            if self.options.strict_null_checks { Facts::empty() } else { Facts::NULLISH | Facts::FALSY };
        let present = |kind: Facts, truthiness: Facts| kind.exactly() | truthiness | Facts::PRESENT | maybe_nullish;
        let primitive = |kind| match ty.flags {
            flags if flags.intersects(Flags::TEMPLATE) => present(kind, Facts::TRUTHY),
            flags if !flags.intersects(Flags::LITERAL) => present(kind, Facts::TRUTHY | Facts::FALSY),
            _ => present(kind, if self.is_falsy_literal(ty) { Facts::FALSY } else { Facts::TRUTHY }),
        };
        let absent = Facts::EQ_UNDEFINED_OR_NULL | Facts::FALSY;
        let void = absent | Facts::NOT_TYPEOF | Facts::EQ_UNDEFINED | Facts::NE_NULL;
        let facts = match ty.flags {
            flags if flags.intersects(Flags::UNION) => {
                ty.union_members().fold(Facts::empty(), |all, member| all | self.facts(member, wanted))
            }
            flags if flags.intersects(Flags::INTERSECTION) => self.intersection_facts(ty, wanted),
            flags if flags.intersects(Flags::STRING_LIKE) => primitive(Facts::TYPEOF_STRING),
            flags if flags.intersects(Flags::NUMBER_LIKE) => primitive(Facts::TYPEOF_NUMBER),
            flags if flags.intersects(Flags::BIGINT_LIKE) => primitive(Facts::TYPEOF_BIGINT),
            flags if flags.intersects(Flags::BOOLEAN_LIKE) => primitive(Facts::TYPEOF_BOOLEAN),
            flags if flags.intersects(Flags::SYMBOL_LIKE) => present(Facts::TYPEOF_SYMBOL, Facts::TRUTHY),
            flags if flags.intersects(Flags::OBJECT | Flags::NON_PRIMITIVE) => {
                let asks_kind = wanted.intersects(Facts::TYPEOF | Facts::NOT_TYPEOF);
                if (asks_kind || wanted.contains(Facts::FALSY)) && ty.object().is_some() && self.is_empty_object(ty) {
                    (Facts::ANYTHING - Facts::NULLISH) | maybe_nullish
                } else {
                    let kind = if asks_kind && self.is_function_object(ty) {
                        Facts::TYPEOF_FUNCTION
                    } else {
                        Facts::TYPEOF_OBJECT
                    };
                    present(kind | Facts::TYPEOF_HOST, Facts::TRUTHY)
                }
            }
            flags if flags.intersects(Flags::VOID) => void,
            flags if flags.intersects(Flags::UNDEFINED) => void | Facts::IS_UNDEFINED,
            flags if flags.intersects(Flags::NULL) => {
                absent | Facts::TYPEOF_OBJECT.exactly() | Facts::EQ_NULL | Facts::NE_UNDEFINED | Facts::IS_NULL
            }
            flags if flags.intersects(Flags::NEVER) => Facts::empty(),
            _ => Facts::ANYTHING,
        };
        facts & wanted
    }

    /// One function among the members makes it a function. Beside a primitive, an object type is only a brand.
    fn intersection_facts(&self, ty: Ty<'p>, wanted: Facts) -> Facts {
        let is_branded = ty.may_be(Flags::PRIMITIVE);
        let members = ty.intersection_members().filter(|member| !is_branded || !member.is(Flags::OBJECT));
        let (some, every) = members
            .map(|member| self.facts(member, wanted))
            .fold((Facts::empty(), wanted), |(some, every), facts| (some | facts, every & facts));
        every | (some & (Facts::TYPEOF_FUNCTION | Facts::TYPEOF_OBJECT.negated()))
    }
}
