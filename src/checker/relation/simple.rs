//! Relations that the kinds of two types decide, with no look at their structure.

use super::Relater;
use crate::checker::prelude::*;

/// Each primitive, and everything that belongs to it.
const PRIMITIVES: [(Flags, Flags); 5] = [
    (Flags::STRING, Flags::STRING_LIKE),
    (Flags::NUMBER, Flags::NUMBER_LIKE),
    (Flags::BIGINT, Flags::BIGINT_LIKE),
    (Flags::BOOLEAN, Flags::BOOLEAN_LIKE),
    (Flags::SYMBOL, Flags::SYMBOL_LIKE),
];

impl<'p> Relater<'_, 'p> {
    pub(super) fn is_related_by_flags(&self, source: Ty<'p>, target: Ty<'p>) -> bool {
        self.flags_relate(source, target)
            || self.relation == Relation::Comparable && !target.is(Flags::NEVER) && self.flags_relate(target, source)
    }

    fn flags_relate(&self, source: Ty<'p>, target: Ty<'p>) -> bool {
        let checker = self.checker;
        let is_strictest = self.relation == Relation::StrictSubtype;
        if target.is(Flags::ANY) || source.is(Flags::NEVER) || source == checker.known.wildcard {
            return true;
        }
        if target.is(Flags::UNKNOWN | Flags::NEVER) {
            return target.is(Flags::UNKNOWN) && !(is_strictest && source.is(Flags::ANY));
        }
        let is_lenient = matches!(self.relation, Relation::Assignable | Relation::Comparable);
        if is_lenient && (source.is(Flags::ANY) || self.is_everything(target)) {
            return true;
        }
        if source.is(Flags::OBJECT) {
            return target.is(Flags::NON_PRIMITIVE)
                && !(is_strictest && checker.is_empty_anonymous(source) && !source.has(Traits::FRESH));
        }
        if source.is(Flags::NULLABLE) {
            let takers = if source.is(Flags::NULL) { Flags::NULL } else { Flags::VOID_LIKE };
            return target.is(takers) || !checker.options.strict_null_checks && !target.is(Flags::COMPOSITE);
        }
        PRIMITIVES.iter().any(|&(primitive, members)| target.is(primitive) && source.is(members))
            || (source.flags | target.flags).intersects(Flags::ENUM_LIKE)
                && (are_enums_related(source, target, is_lenient)
                    || is_lenient
                        && !checker.options.has(Feature::CheckedEnumLiterals)
                        && is_number_for_enum(source, target))
    }

    /// `{} | null | undefined`
    fn is_everything(&self, ty: Ty<'p>) -> bool {
        let Some(union) = ty.union() else { return false };
        matches!(union.members[..], [first, second, _, ..] if first.is(Flags::UNDEFINED) && second.is(Flags::NULL))
            && union.members.iter().any(|&member| self.checker.is_empty_anonymous(member))
    }

    /// An undecided type makes the comparison undecided, unless the other side is a primitive, which has no parameters.
    pub(super) fn note_undecided_between(&self, source: Ty<'p>, target: Ty<'p>) {
        let safe = if self.assumed.is_empty() { Flags::TOP | Flags::PRIMITIVE | Flags::NEVER } else { Flags::ANY };
        let is_safe = |ty: Ty<'p>| !ty.has(Traits::UNDECIDED) && ty.union_members().all(|member| member.is(safe));
        if !is_safe(source) && !is_safe(target) {
            self.checker.note_undecided(source);
            self.checker.note_undecided(target);
        }
    }
}

fn are_enums_related<'p>(source: Ty<'p>, target: Ty<'p>, is_lenient: bool) -> bool {
    let value = |ty: Ty<'p>| ty.literal().map(|literal| (ty.flags & Flags::LITERAL, literal.value));
    let is_same_value = value(source).is_some() && value(source) == value(target);
    match (source.enum_symbol(), target.enum_symbol()) {
        // Two copies of one enum, as two versions of a package have, are interchangeable.
        (Some(from), Some(to)) => from != to && from.name == to.name && is_same_value,
        (Some(_), None) => is_same_value,
        (None, Some(_)) if is_lenient && target.is(Flags::NUMBER_LIKE) => {
            source.is(Flags::NUMBER) || source.is(Flags::NUMBER_LITERAL) && (target.is(Flags::ENUM) || is_same_value)
        }
        _ => false,
    }
}

fn is_number_for_enum(source: Ty<'_>, target: Ty<'_>) -> bool {
    source.is(Flags::NUMBER_LITERAL)
        && !source.is(Flags::ENUM_LIKE)
        && target.is(Flags::ENUM_LIKE)
        && target.is(Flags::NUMBER_LIKE)
}
