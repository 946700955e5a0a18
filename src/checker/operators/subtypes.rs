//! Which members of an inferred union give way to a supertype beside them: `flag ? dog : animal` is an `Animal`.
//!
//! Two types can cover each other, and covering is not transitive while parameters are bivariant. So seniority decides:
//! a member gives way to any senior that covers it, but to a junior only if that one stays.
//! `tests/semantics/rules_subtypes.ts` has the rules.

use crate::checker::Mode;
use crate::checker::members::Tags;
use crate::checker::prelude::*;

/// The members of one union, seniors first.
struct Ranking<'c, 'p> {
    checker: &'c Checker<'p>,
    members: Types<'p>,
    tags: Option<&'p Tags<'p>>,
}

/// What it takes to cover a member.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cover {
    /// Nothing can: a primitive is a subtype of no object type but `{}`.
    Nothing,
    OneMember,
    /// With `T extends A | B`, `A` and `B` together cover `T`.
    AllOthers,
}

impl<'p> Checker<'p> {
    /// Those of `members` that stay, in their order.
    pub(super) fn without_subtypes(&self, members: Types<'p>) -> Types<'p> {
        self.operators.subtype_reductions.get_or(members, || {
            let members = self.store.types(&by_seniority(&members));
            let mut kept = Ranking { checker: self, members, tags: self.tags_of(members) }.survivors();
            kept.sort_unstable_by_key(|ty| ty.id);
            self.store.types(&kept)
        })
    }
}

impl<'p> Ranking<'_, 'p> {
    fn survivors(&self) -> TyVec<'p> {
        let (checker, members) = (self.checker, self.members.items());
        let has_empty_object = members.iter().any(|&ty| ty.is(Flags::OBJECT) && checker.is_empty_object(ty));
        let cover = |member: Ty<'p>| match member {
            _ if member.is(Flags::PARAMETER) && checker.base_constraint_or_self(member).is(Flags::UNION) => {
                Cover::AllOthers
            }
            _ if has_empty_object || member.is(Flags::STRUCTURED_OR_INSTANTIABLE) => Cover::OneMember,
            _ => Cover::Nothing,
        };
        let yields_to_senior = |at| cover(members[at]) == Cover::OneMember && self.is_covered(at, |other| other < at);
        let mut stays: Vec<bool> = (0..members.len()).map(|at| !yields_to_senior(at)).collect();
        // The fate of every junior is known by the time that a member is judged against them.
        for at in (0..members.len()).rev() {
            let is_staying_junior = |other: usize| other > at && stays[other];
            stays[at] = stays[at]
                && match cover(members[at]) {
                    Cover::Nothing => true,
                    Cover::OneMember => !self.is_covered(at, is_staying_junior),
                    Cover::AllOthers => {
                        let others = (0..members.len()).filter(|&other| other < at || is_staying_junior(other));
                        !self.is_subtype(members[at], checker.union_of(others.map(|other| members[other])))
                    }
                };
        }
        members.iter().zip(stays).filter_map(|(&member, stays)| stays.then_some(member)).collect()
    }

    /// Whether the member at this position is covered by one at a position that `counts`.
    fn is_covered(&self, at: usize, counts: impl Fn(usize) -> bool) -> bool {
        let member = self.members[at];
        let covers = |other: usize| counts(other) && self.covers(self.members[other], member);
        match self.tags.and_then(|tags| tags.relatives_of(self.checker, member)) {
            Some(relatives) => relatives.iter().any(|&other| covers(other as usize)),
            None => (0..self.members.len()).any(covers),
        }
    }

    fn covers(&self, supertype: Ty<'p>, member: Ty<'p>) -> bool {
        // `class Cat {}` and `class Dog {}` stay apart, so that `instanceof` can tell them apart later.
        let is_nominal = is_class_instance(member) && is_class_instance(supertype);
        let covers =
            (!is_nominal || self.checker.is_derived_from(member, supertype)) && self.is_subtype(member, supertype);
        if covers && !is_seniority_known(member, supertype) {
            self.note_possible_tie(member, supertype);
        }
        covers
    }

    fn is_subtype(&self, source: Ty<'p>, target: Ty<'p>) -> bool {
        self.checker.is_related(source, target, Relation::StrictSubtype)
    }

    /// If `member` covers `supertype` too, the compiler may keep either. That matters where the flag ends the tie.
    fn note_possible_tie(&self, member: Ty<'p>, supertype: Ty<'p>) {
        let checker = self.checker;
        let is_tie = || self.is_subtype(supertype, member);
        match checker.mode {
            Mode::Loose => {
                let (is_tie, notes) = Notes::observe(|| is_tie() && self.is_subtype(member, supertype));
                if is_tie && notes.contains(Notes::METHOD) && !checker.is_identical(member, supertype) {
                    checker.note(Notes::ORDER)
                }
            }
            // Two functions that are no tie here may be one with the flag off.
            Mode::Strict if checker.shape(member).is_invocable() => {
                checker.note(Notes::capture(is_tie).1 & Notes::FLAG)
            }
            Mode::Strict | Mode::Methods => {}
        }
    }
}

/// The senior of two types is the one that the compiler made first. It makes those that are written out in one file in
/// source order, so these swap places among themselves. For the rest, the order in which bivar made them stands in.
fn by_seniority<'p>(members: &[Ty<'p>]) -> TyVec<'p> {
    let mut written: Vec<_> = (0..members.len()).filter_map(|at| Some((written_at(members[at])?, at))).collect();
    written.sort_unstable_by_key(|&(node, at)| (node.file.id, at));
    let places: Vec<usize> = written.iter().map(|&(_, at)| at).collect();
    written.sort_unstable_by_key(|&(node, at)| (node.file.id, node.id, at));
    let mut ranked = TyVec::from_slice(members);
    for (place, (_, at)) in places.into_iter().zip(written) {
        ranked[place] = members[at];
    }
    ranked
}

fn is_seniority_known<'p>(one: Ty<'p>, other: Ty<'p>) -> bool {
    written_at(one).zip(written_at(other)).is_some_and(|(one, other)| one.file.id == other.file.id)
}

fn written_at(ty: Ty<'_>) -> Option<NodeRef<'_>> {
    ty.object().filter(|object| object.instance_of.is_none())?.declaration
}

fn is_class_instance(ty: Ty<'_>) -> bool {
    ty.reference().is_some() && ty.symbol().is_some_and(|symbol| symbol.is(SymbolFlags::CLASS))
}
