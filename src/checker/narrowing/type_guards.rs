//! What a test for one type makes of another: `value instanceof C`, `isC(value)` and `value.constructor === C`.

use super::walk::is_subset;
use crate::checker::prelude::*;

/// One way to tell that a type is more specific than another.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Test {
    Extends,
    Relation(Relation),
}

/// `instanceof` goes by what a class extends, whatever members it has.
const CLASS_TESTS: &[Test] = &[Test::Extends];

/// The stricter test comes first. `{ a: 1 }` and `{ readonly a: 1 }` are subtypes of each other, and only it tells
/// that the first is the more specific.
const PREDICATE_TESTS: &[Test] = &[Test::Relation(Relation::StrictSubtype), Test::Relation(Relation::Subtype)];

/// A test of whether a value is a `candidate`.
pub(super) struct TypeGuard<'c, 'p> {
    checker: &'c Checker<'p>,
    candidate: Ty<'p>,
    tests: &'static [Test],
}

impl<'c, 'p> TypeGuard<'c, 'p> {
    pub fn by_class(checker: &'c Checker<'p>, candidate: Ty<'p>) -> Self {
        TypeGuard { checker, candidate, tests: CLASS_TESTS }
    }

    pub fn by_predicate(checker: &'c Checker<'p>, candidate: Ty<'p>) -> Self {
        TypeGuard { checker, candidate, tests: PREDICATE_TESTS }
    }

    /// `ty` where the test came out as `holds`.
    pub fn narrow(&self, ty: Ty<'p>, holds: bool) -> Ty<'p> {
        self.checker.note_undecided(self.candidate);
        if holds { self.when_true(ty) } else { self.when_false(ty) }
    }

    fn when_true(&self, ty: Ty<'p>) -> Ty<'p> {
        if ty == self.candidate || ty.is(Flags::TOP) || self.candidate.has(Traits::UNDECIDED) {
            return self.candidate;
        }
        let matched = self.checker.map_union(self.candidate, |wanted| {
            possible(self.related_members(ty, wanted)).unwrap_or_else(|| self.generic_members(ty, wanted))
        });
        possible(matched).unwrap_or_else(|| self.reconciled(ty))
    }

    fn when_false(&self, ty: Ty<'p>) -> Ty<'p> {
        let checker = self.checker;
        match self.tests {
            _ if self.candidate.has(Traits::UNDECIDED) => ty,
            _ if ty == self.candidate => checker.known.never,
            [Test::Extends] => checker.filter_union(ty, |member| !checker.is_derived_from(member, self.candidate)),
            // Only a member that passes unchanged is ruled out: an `Animal` that is no `Dog` is still an `Animal`.
            _ => checker.on_parts_of_unknown(ty, |ty| {
                let passing = self.when_true(ty);
                checker.filter_union(ty, |member| !is_subset(member, passing))
            }),
        }
    }

    fn passes(&self, test: Test, specific: Ty<'p>, general: Ty<'p>) -> bool {
        match test {
            Test::Extends => self.checker.is_derived_from(specific, general),
            Test::Relation(relation) => self.checker.is_related(specific, general, relation),
        }
    }

    /// Of each member and `wanted`, the more specific. Testing `Animal | Puppy | Car` for `Dog` gives `Dog | Puppy`.
    fn related_members(&self, ty: Ty<'p>, wanted: Ty<'p>) -> Ty<'p> {
        self.checker.map_union(ty, |member| {
            let more_specific = |&test: &Test| {
                let orders = [(member, wanted), (wanted, member)];
                orders.into_iter().find(|&(specific, general)| self.passes(test, specific, general))
            };
            self.tests.iter().find_map(more_specific).map_or(self.checker.known.never, |(specific, _)| specific)
        })
    }

    /// Testing `T extends Animal` for `Dog` gives `T & Dog`.
    fn generic_members(&self, ty: Ty<'p>, wanted: Ty<'p>) -> Ty<'p> {
        let (checker, loosest) = (self.checker, self.tests[self.tests.len() - 1]);
        checker.map_union(ty, |member| {
            let bound = || checker.base_constraint(member).unwrap_or(checker.known.unknown);
            let could_be = member.may_be(Flags::INSTANTIABLE) && self.passes(loosest, wanted, bound());
            if could_be { checker.intersection(&[member, wanted]) } else { checker.known.never }
        })
    }

    /// No member is related to the candidate, and yet the test passed. The value is both, and one name may do for that.
    fn reconciled(&self, ty: Ty<'p>) -> Ty<'p> {
        let (checker, candidate) = (self.checker, self.candidate);
        let choices = [
            (candidate, ty, Relation::Subtype),
            (ty, candidate, Relation::Assignable),
            (candidate, ty, Relation::Assignable),
        ];
        let chosen = choices.into_iter().find(|&(name, other, relation)| checker.is_related(name, other, relation));
        chosen.map_or_else(|| checker.intersection(&[ty, candidate]), |(name, ..)| name)
    }
}

fn possible(ty: Ty<'_>) -> Option<Ty<'_>> {
    (!ty.is(Flags::NEVER)).then_some(ty)
}

impl<'p> Checker<'p> {
    /// `any` is not narrowed to `Object` or `Function`.
    pub(super) fn keeps_any(&self, ty: Ty<'p>, candidate: Ty<'p>) -> bool {
        ty.is(Flags::ANY) && (self.is_global(candidate, Global::Object) || self.is_global(candidate, Global::Function))
    }

    pub(super) fn by_instanceof(&self, ty: Ty<'p>, constructor: Ty<'p>, holds: bool) -> Ty<'p> {
        if constructor.has(Traits::UNDECIDED) {
            return TypeGuard::by_class(self, constructor).narrow(ty, holds);
        }
        let has_instance = self.type_of_property_named(constructor, Atom::HAS_INSTANCE);
        let guard = has_instance
            .and_then(|method| self.predicate(self.erased(*self.signatures(method, SignatureKind::Call).first()?)));
        if let Some(Predicate { parameter: Some(0), ty: Some(candidate), asserts: false }) = guard {
            return TypeGuard::by_class(self, candidate).narrow(ty, holds);
        }
        if !self.is_derived_from(constructor, self.global_type(Global::Function)) {
            return ty;
        }
        let instance = self.map_union(constructor, |constructor| {
            self.prototype_type(constructor).unwrap_or_else(|| {
                match self.signatures(self.reduced_apparent(constructor), SignatureKind::Construct) {
                    [] => self.known.empty_object,
                    signatures => {
                        self.union_of(signatures.iter().map(|&signature| self.return_type(self.erased(signature))))
                    }
                }
            })
        });
        let is_one_class = instance.is(Flags::OBJECT) && !self.is_empty_anonymous(instance);
        if self.keeps_any(ty, instance) || !holds && !is_one_class {
            ty
        } else {
            TypeGuard::by_class(self, instance).narrow(ty, holds)
        }
    }

    fn prototype_type(&self, constructor: Ty<'p>) -> Option<Ty<'p>> {
        self.type_of_property_named(constructor, Atom::PROTOTYPE).filter(|prototype| !prototype.is(Flags::ANY))
    }

    /// `value.constructor === C`
    pub(super) fn by_constructor(&self, ty: Ty<'p>, constructor: Ty<'p>) -> Ty<'p> {
        let Some(instance) =
            self.prototype_type(constructor).filter(|&instance| !self.keeps_any(self.known.any, instance))
        else {
            return ty;
        };
        if ty.is(Flags::ANY) {
            return instance;
        }
        let is_class = |ty: Ty<'p>| ty.symbol().is_some_and(|symbol| symbol.is(SymbolFlags::CLASS));
        self.filter_union(ty, |member| {
            if is_class(member) || is_class(instance) {
                member.symbol() == instance.symbol()
            } else {
                self.is_subtype(member, instance)
            }
        })
    }
}
