//! What a test for a type makes of another: `isC(value)`, `value instanceof C`, `#brand in value` and
//! `value.constructor === C`.
//!
//! A value that passes belongs to a member of its own type and to a member of the tested type. Where one of such a pair
//! is the narrower, it stands for both. So the result is what is left of each side once the pairs have been judged.
//! `tests/semantics/rules_guards.ts` has the rules.

use rustc_hash::FxHashSet;

use super::walk::is_subset;
use crate::checker::prelude::*;

/// With more pairs than this, the result is worth caching.
const MANY_PAIRS: usize = 16;

/// What a test goes by.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Criterion {
    /// A predicate goes by members, so a look-alike passes.
    Structure,
    /// `instanceof` goes by what a class extends.
    Ancestry,
}

/// A test of whether a value is of type `tested`.
#[derive(Clone, Copy)]
pub(super) struct TypeGuard<'c, 'p> {
    checker: &'c Checker<'p>,
    tested: Ty<'p>,
    criterion: Criterion,
}

impl<'c, 'p> TypeGuard<'c, 'p> {
    pub fn by_class(checker: &'c Checker<'p>, tested: Ty<'p>) -> Self {
        TypeGuard { checker, tested, criterion: Criterion::Ancestry }
    }

    pub fn by_predicate(checker: &'c Checker<'p>, tested: Ty<'p>) -> Self {
        TypeGuard { checker, tested, criterion: Criterion::Structure }
    }

    /// `ty` where the test came out as `holds`.
    pub fn narrow(self, ty: Ty<'p>, holds: bool) -> Ty<'p> {
        let TypeGuard { checker, tested, .. } = self;
        checker.note_undecided(tested);
        match self.criterion {
            _ if holds => self.passing(ty),
            _ if tested.has(Traits::UNDECIDED) => ty,
            _ if ty == tested => checker.known.never,
            Criterion::Ancestry => checker.filter_union(ty, |member| !checker.is_derived_from(member, tested)),
            // Only a member that passes unchanged is ruled out: an `Animal` that is no `Dog` is still an `Animal`.
            Criterion::Structure => checker.on_parts_of_unknown(ty, |ty| {
                let passing = self.passing(ty);
                checker.filter_union(ty, |member| !is_subset(member, passing))
            }),
        }
    }

    fn passing(self, ty: Ty<'p>) -> Ty<'p> {
        if ty == self.tested || ty.is(Flags::TOP) || self.tested.has(Traits::UNDECIDED) {
            return self.tested;
        }
        let overlap = || Overlap::new(self, ty).into_type();
        let pairs = ty.constituents().len().max(1) * self.tested.constituents().len().max(1);
        if pairs > MANY_PAIRS {
            self.checker.flow.passing.get_or((ty, self.tested, self.criterion), overlap)
        } else {
            overlap()
        }
    }
}

/// What the two sides of one test have in common.
struct Overlap<'c, 'p> {
    checker: &'c Checker<'p>,
    tested: Ty<'p>,
    criterion: Criterion,
    own: Ty<'p>,
    /// The members, of either side, that are the narrower in some pair.
    narrower: FxHashSet<Ty<'p>>,
    /// The members of the tested type that are in no such pair.
    strangers: TyVec<'p>,
}

impl<'c, 'p> Overlap<'c, 'p> {
    fn new(TypeGuard { checker, tested, criterion }: TypeGuard<'c, 'p>, own: Ty<'p>) -> Self {
        let mut overlap =
            Overlap { checker, tested, criterion, own, narrower: FxHashSet::default(), strangers: TyVec::new() };
        for wanted in tested.union_members() {
            // Instances of one class have the same ancestry, whatever their tags.
            let relatives = (criterion == Criterion::Structure).then(|| checker.relatives_in(own, wanted)).flatten();
            let members = relatives.unwrap_or_else(|| own.union_members().collect());
            let found: TyVec<'p> =
                members.into_iter().filter_map(|member| overlap.narrower_of(member, wanted)).collect();
            overlap.strangers.extend(found.is_empty().then_some(wanted));
            overlap.narrower.extend(found);
        }
        overlap
    }

    /// Where each is within the other, the value keeps its own type. But `{ a: 1 }` is narrower than `{ readonly a: 1 }`,
    /// which only the strict relation tells.
    fn narrower_of(&self, member: Ty<'p>, wanted: Ty<'p>) -> Option<Ty<'p>> {
        let by = |relation| {
            let own = self.is_within(member, wanted, relation).then_some(member);
            own.or_else(|| self.is_within(wanted, member, relation).then_some(wanted))
        };
        let narrower = match self.criterion {
            Criterion::Structure => by(Relation::StrictSubtype).or_else(|| by(Relation::Subtype)),
            Criterion::Ancestry => by(Relation::Subtype),
        };
        narrower.filter(|ty| !ty.is(Flags::NEVER))
    }

    fn is_within(&self, narrow: Ty<'p>, wide: Ty<'p>, relation: Relation) -> bool {
        match self.criterion {
            Criterion::Structure => self.checker.is_related(narrow, wide, relation),
            Criterion::Ancestry => self.checker.is_derived_from(narrow, wide),
        }
    }

    /// Each side is filtered as a whole, so that a union which stays entire keeps its name.
    fn into_type(self) -> Ty<'p> {
        let (checker, tested) = (self.checker, self.tested);
        let of_tested = checker.filter_union(tested, |member| self.narrower.contains(&member));
        let of_own =
            checker.filter_union(self.own, |member| self.narrower.contains(&member) && !tested.includes(member));
        let generic = self.own.union_members().filter(|member| member.may_be(Flags::INSTANTIABLE));
        let refined = self.strangers.iter().flat_map(|&wanted| generic.clone().map(move |member| (member, wanted)));
        let parts =
            [of_tested, of_own].into_iter().chain(refined.filter_map(|(member, wanted)| self.refined(member, wanted)));
        let parts: TyVec<'p> = parts.filter(|part| !part.is(Flags::NEVER)).collect();
        if parts.is_empty() { self.without_pairs() } else { checker.union(&parts) }
    }

    /// Testing `T extends Animal` for `Dog` gives `T & Dog`.
    fn refined(&self, generic: Ty<'p>, wanted: Ty<'p>) -> Option<Ty<'p>> {
        let bound = self.checker.base_constraint(generic).unwrap_or(self.checker.known.unknown);
        self.is_within(wanted, bound, Relation::Subtype).then(|| self.checker.intersection(&[generic, wanted]))
    }

    /// No two members are related, and yet a value passed. It has the narrower of the whole types, by a looser measure,
    /// or else their intersection.
    fn without_pairs(&self) -> Ty<'p> {
        let (checker, own, tested) = (self.checker, self.own, self.tested);
        match (checker.is_assignable(own, tested), checker.is_assignable(tested, own)) {
            (true, true) if checker.is_subtype(tested, own) => tested,
            (true, _) => own,
            (false, true) => tested,
            (false, false) => checker.intersection(&[own, tested]),
        }
    }
}

/// What `instanceof` tests for, by its right operand.
enum Instances<'p> {
    /// The operand has said so itself, through `Symbol.hasInstance`.
    Stated(Ty<'p>),
    /// The instances of one class. A value that fails is none of them.
    OfClass(Ty<'p>),
    /// The operand is one of several classes, or does not say what it makes. A value that fails may be anything.
    Possible(Ty<'p>),
}

impl<'p> Checker<'p> {
    /// `any` is not narrowed to `Object` or `Function`.
    pub(super) fn keeps_any(&self, ty: Ty<'p>, tested: Ty<'p>) -> bool {
        ty.is(Flags::ANY) && self.says_too_little(tested)
    }

    fn says_too_little(&self, tested: Ty<'p>) -> bool {
        self.is_global(tested, Global::Object) || self.is_global(tested, Global::Function)
    }

    pub(super) fn by_instanceof(&self, ty: Ty<'p>, constructor: Ty<'p>, holds: bool) -> Ty<'p> {
        let tested = match self.instances(constructor) {
            Some(Instances::Stated(tested)) => Some(tested),
            Some(Instances::Possible(_)) if !holds => None,
            Some(Instances::OfClass(tested) | Instances::Possible(tested)) if !self.keeps_any(ty, tested) => {
                Some(tested)
            }
            _ => None,
        };
        tested.map_or(ty, |tested| TypeGuard::by_class(self, tested).narrow(ty, holds))
    }

    fn instances(&self, constructor: Ty<'p>) -> Option<Instances<'p>> {
        let stated =
            if constructor.has(Traits::UNDECIDED) { Some(constructor) } else { self.has_instance_guard(constructor) };
        stated.map(Instances::Stated).or_else(|| {
            let is_function = self.is_derived_from(constructor, self.global_type(Global::Function));
            let made = is_function.then(|| self.map_union(constructor, |one| self.made_by(one)))?;
            let is_one_class = made.is(Flags::OBJECT) && !self.is_empty_anonymous(made);
            Some(if is_one_class { Instances::OfClass(made) } else { Instances::Possible(made) })
        })
    }

    /// The `C` of `[Symbol.hasInstance](value: unknown): value is C`.
    fn has_instance_guard(&self, constructor: Ty<'p>) -> Option<Ty<'p>> {
        let method = self
            .type_of_property_named(constructor, Atom::HAS_INSTANCE)
            .filter(|_| self.options.has(Feature::HasInstance))?;
        let predicate = self.predicate(self.erased(*self.signatures(method, SignatureKind::Call).first()?))?;
        predicate.ty.filter(|_| predicate.parameter == Some(0) && !predicate.asserts)
    }

    fn made_by(&self, constructor: Ty<'p>) -> Ty<'p> {
        self.prototype_type(constructor).unwrap_or_else(|| {
            match self.signatures(constructor, SignatureKind::Construct) {
                [] => self.known.empty_object,
                signatures => {
                    self.union_of(signatures.iter().map(|&signature| self.return_type(self.erased(signature))))
                }
            }
        })
    }

    fn prototype_type(&self, constructor: Ty<'p>) -> Option<Ty<'p>> {
        self.type_of_property_named(constructor, Atom::PROTOTYPE).filter(|prototype| !prototype.is(Flags::ANY))
    }

    /// `value.constructor === C` holds for that very class, and for neither its subclasses nor its look-alikes.
    pub(super) fn by_constructor(&self, ty: Ty<'p>, constructor: Ty<'p>) -> Ty<'p> {
        let class_of = |ty: Ty<'p>| ty.symbol().filter(|symbol| symbol.is(SymbolFlags::CLASS));
        match self.prototype_type(constructor).filter(|&made| !self.says_too_little(made)) {
            None => ty,
            Some(made) if ty.is(Flags::ANY) => made,
            Some(made) => self.filter_union(ty, |member| {
                class_of(member) == class_of(made) && (class_of(made).is_some() || self.is_subtype(member, made))
            }),
        }
    }
}
