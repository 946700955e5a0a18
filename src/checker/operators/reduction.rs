//! Which members of a union stay. A member goes when another one already holds all of its values.

use crate::checker::Mode;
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
            let all = checker.store.types(&self.members);
            let kept =
                checker.operators.subtype_reductions.get_or(all, || checker.store.types(&self.maximal_members()));
            self.members = TyVec::from_slice(&kept);
        }
    }

    /// The members that are no subtype of another. The newest is tried first, so of two equal ones the older stays.
    fn maximal_members(&self) -> TyVec<'p> {
        // The only object type that a primitive can be a subtype of is `{}`.
        let holds_primitives = self.members.iter().any(|&ty| ty.is(Flags::OBJECT) && self.checker.is_empty_object(ty));
        let mut kept = self.members.clone();
        for (at, &member) in self.members.iter().enumerate().rev() {
            let others = kept.iter().copied().filter(|&other| other != member);
            if (holds_primitives || member.is(Flags::STRUCTURED_OR_INSTANTIABLE)) && self.is_covered(member, others) {
                kept.remove(at);
            }
        }
        kept
    }

    fn is_covered(&self, member: Ty<'p>, mut others: impl Iterator<Item = Ty<'p>>) -> bool {
        let checker = self.checker;
        // With `T extends A | B`, it takes both `A` and `B` to cover `T`.
        if member.is(Flags::PARAMETER) && checker.base_constraint_or_self(member).is(Flags::UNION) {
            return checker.is_related(member, checker.union_of(others), Relation::StrictSubtype);
        }
        others.any(|other| {
            !self.are_unrelated_classes(member, other)
                && checker.is_related(member, other, Relation::StrictSubtype)
                && !self.wins_tie(member, other)
        })
    }

    /// `class Cat {}` and `class Dog {}` stay apart, so that `instanceof` can tell them apart later.
    fn are_unrelated_classes(&self, member: Ty<'p>, other: Ty<'p>) -> bool {
        let is_instance =
            |ty: Ty<'p>| ty.reference().is_some() && ty.symbol().is_some_and(|symbol| symbol.is(SymbolFlags::CLASS));
        is_instance(member) && is_instance(other) && !self.checker.is_derived_from(member, other)
    }

    /// Of two types that are subtypes of each other, the compiler keeps the one that it made first. Within a file, it
    /// makes those that are written out in source order. For others the order is unknown.
    fn wins_tie(&self, member: Ty<'p>, supertype: Ty<'p>) -> bool {
        let checker = self.checker;
        let written = |ty: Ty<'p>| ty.object().filter(|object| object.instance_of.is_none())?.declaration;
        let is_tie = || checker.is_related(supertype, member, Relation::StrictSubtype);
        match written(member).zip(written(supertype)) {
            Some((own, other)) if own.file.id == other.file.id => own.id < other.id && is_tie(),
            _ => {
                match checker.mode {
                    // A tie that the flag leaves alone is broken the same way in both modes.
                    Mode::Loose => {
                        let both_ways = || is_tie() && checker.is_related(member, supertype, Relation::StrictSubtype);
                        let (is_tie, notes) = Notes::observe(both_ways);
                        if is_tie && notes.contains(Notes::METHOD) && !checker.is_identical(member, supertype) {
                            checker.note(Notes::ORDER)
                        }
                    }
                    // Two functions that are no tie here may be one with the flag off.
                    Mode::Strict if checker.shape(member).is_invocable() => {
                        checker.note(Notes::capture(is_tie).1 & Notes::FLAG)
                    }
                    _ => {}
                }
                false
            }
        }
    }
}

fn first_byte(text: Atom) -> Option<u8> {
    text.as_str().bytes().next()
}
