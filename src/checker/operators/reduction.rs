//! Which members of a union stay. A member goes when another one already holds all of its values.

use crate::checker::prelude::*;

/// A union of more members than this keeps its subtypes, since each is compared with each other.
const MAX_COMPARED_MEMBERS: usize = 1_000;

/// The kinds of literal, and the primitive that holds all of each kind.
const PRIMITIVES: [(Flags, Flags); 4] = [
    (Flags::STRING_LIKE.difference(Flags::STRING), Flags::STRING),
    (Flags::NUMBER_LITERAL, Flags::NUMBER),
    (Flags::BIGINT_LITERAL, Flags::BIGINT),
    (Flags::UNIQUE_SYMBOL, Flags::SYMBOL),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reduction {
    None,
    /// `"a" | string` is `string`. Written unions go this far.
    Literals,
    /// `flag ? dog : animal` is an `Animal`. Inferred unions go this far.
    Subtypes,
}

pub(super) struct UnionBuilder<'c, 'p> {
    checker: &'c Checker<'p>,
    /// Sorted, with no repeat, no union and no `never`.
    members: TyVec<'p>,
    /// The flags of all the members that it began with.
    kinds: Flags,
}

impl<'c, 'p> UnionBuilder<'c, 'p> {
    #[inline]
    pub fn new(checker: &'c Checker<'p>, types: &[Ty<'p>]) -> Self {
        let (mut members, mut kinds) = (TyVec::new(), Flags::empty());
        for member in types.iter().flat_map(|ty| ty.union_members()).filter(|ty| !ty.is(Flags::NEVER)) {
            members.push(member);
            kinds |= member.flags;
        }
        members.sort_unstable_by_key(|ty| ty.id);
        members.dedup();
        UnionBuilder { checker, members, kinds }
    }

    /// The members that stay, in order.
    #[inline]
    pub fn reduce(mut self, reduction: Reduction) -> TyVec<'p> {
        if reduction != Reduction::None && self.has(Flags::TOP) {
            return smallvec![self.checker.absorbing_any(&self.members).unwrap_or(self.checker.known.unknown)];
        }
        self.drop_unchecked_nullables();
        if reduction != Reduction::None {
            self.drop_covered_literals(reduction);
        }
        if reduction == Reduction::Subtypes {
            self.drop_subtypes();
        }
        self.members
    }

    fn has(&self, flags: Flags) -> bool {
        self.kinds.intersects(flags)
    }

    /// Without `strictNullChecks` every type holds `null` and `undefined`, and `null` holds `undefined`.
    fn drop_unchecked_nullables(&mut self) {
        if self.checker.options.strict_null_checks || !self.has(Flags::NULLABLE) {
            return;
        }
        let known = &self.checker.known;
        // `[null, undefined]` is an `any[]`, so a union of such values still has to widen.
        let only = match (self.has(Flags::NULL), self.members.iter().all(|ty| ty.has(Traits::HAS_WIDENING))) {
            (true, true) => known.null_value,
            (true, false) => known.null,
            (false, true) => known.undefined_value,
            (false, false) => known.undefined,
        };
        self.members.retain(|ty| !ty.is(Flags::NULLABLE));
        if self.members.is_empty() {
            self.members.push(only);
        }
    }

    fn drop_covered_literals(&mut self, reduction: Reduction) {
        if !self.has(Flags::UNIT | Flags::TEMPLATE | Flags::CASING) {
            return;
        }
        let held = PRIMITIVES.iter().filter(|&&(_, primitive)| self.has(primitive));
        let mut covered = held.fold(Flags::empty(), |all, &(literals, _)| all | literals);
        covered.set(Flags::UNDEFINED, reduction == Reduction::Subtypes && self.has(Flags::VOID));
        let patterns = self.patterns();
        let is_covered =
            |ty: Ty<'p>| ty.is(covered) || self.has_plain_form_of(ty) || self.matches_a_pattern(ty, &patterns);
        if self.members.iter().any(|&ty| is_covered(ty)) {
            self.members = self.members.iter().copied().filter(|&ty| !is_covered(ty)).collect();
        }
    }

    /// A fresh `"a"` beside a regular `"a"`, or the absence of a property beside `undefined`.
    fn has_plain_form_of(&self, ty: Ty<'p>) -> bool {
        let plain = if ty == self.checker.known.missing { self.checker.known.undefined } else { ty.regular() };
        plain != ty && self.members.binary_search_by_key(&plain.id, |member| member.id).is_ok()
    }

    /// The members such as `` `id-${string}` ``, each with the byte that it must start with.
    fn patterns(&self) -> Vec<(Option<u8>, Ty<'p>)> {
        let members = if self.has(Flags::TEMPLATE | Flags::CASING) { &self.members[..] } else { &[] };
        let patterns = members.iter().filter(|&&ty| self.checker.is_pattern_literal(ty));
        patterns.map(|&ty| (ty.template().and_then(|pattern| first_byte(pattern.texts[0])), ty)).collect()
    }

    fn matches_a_pattern(&self, ty: Ty<'p>, patterns: &[(Option<u8>, Ty<'p>)]) -> bool {
        !patterns.is_empty() && ty.is(Flags::STRING_LITERAL) && {
            let own = ty.property_name().and_then(first_byte);
            let mut candidates = patterns.iter().filter(|&&(start, _)| start.is_none() || start == own);
            candidates.any(|&(_, pattern)| self.checker.fits_pattern(ty, pattern))
        }
    }

    fn drop_subtypes(&mut self) {
        let checker = self.checker;
        if (2..=MAX_COMPARED_MEMBERS).contains(&self.members.len()) && self.has(Flags::STRUCTURED_OR_INSTANTIABLE) {
            self.members = TyVec::from_slice(&checker.without_subtypes(checker.store.types(&self.members)));
        }
    }
}

fn first_byte(text: Atom) -> Option<u8> {
    text.as_str().bytes().next()
}
