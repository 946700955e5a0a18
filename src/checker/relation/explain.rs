//! Why a source does not fit a target: a second walk, made only for findings, that lists every pair of parameters
//! which would have to be let through.
//!
//! The walk is a relation of its own. It asks whether the two types fit once those pairs are excused, so that a member
//! of a union that could never fit is not blamed. Like the real relation, it assumes a pair that it meets again.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::signatures::are_instances_of_one;
use crate::checker::Strictness;
use crate::checker::origins::{Crossing, Fault, Hop, Leaf, Party, Side, Via};
use crate::checker::prelude::*;

/// The failing pairs of types that one explanation may look at, and how deep it may go.
const MAX_PAIRS: usize = 600;
const MAX_PATH: usize = 32;

/// How many generic types deep the search for the members that take a type argument in may go.
const MAX_CROSSINGS: usize = 4;

/// The members of one generic type that are listed.
const MAX_LEAVES: usize = 24;

type Pair<'p> = (Ty<'p>, Ty<'p>);

/// Many findings have the same two types. No verdict rests on an explanation, so this cache keeps no notes.
pub(in crate::checker) type Explanations<'p> = RefCell<FxHashMap<(Pair<'p>, Relation), Vec<Fault<'p>>>>;

struct Walk<'c, 'p> {
    checker: &'c Checker<'p>,
    relation: Relation,
    /// The side of the outermost pair that the current source is part of. Each parameter turns it round.
    side: Side,
    path: Vec<Hop<'p>>,
    faults: Vec<Fault<'p>>,
    /// The pairs that are being walked, and the classes and interfaces whose faults are listed already.
    assumed: IndexSet<Pair<'p>, FxBuildHasher>,
    hopeless: FxHashSet<Pair<'p>>,
    pairs_left: usize,
    /// Whether this is one of several ways to fit, which is given up at its first inexcusable part.
    is_trial: bool,
    crossings_left: usize,
    faults_wanted: usize,
}

impl<'p> Checker<'p> {
    /// The faults between two types, shortest first.
    pub(in crate::checker) fn explain(&self, pair: Pair<'p>, relation: Relation) -> Vec<Fault<'p>> {
        if let Some(faults) = self.explanations.borrow().get(&(pair, relation)) {
            return faults.clone();
        }
        let mut walk = Walk {
            checker: self,
            relation,
            side: Side::Source,
            path: Vec::new(),
            faults: Vec::new(),
            assumed: IndexSet::default(),
            hopeless: FxHashSet::default(),
            pairs_left: MAX_PAIRS,
            is_trial: false,
            crossings_left: MAX_CROSSINGS,
            faults_wanted: usize::MAX,
        };
        match relation {
            Relation::Comparable => walk.either_way(pair.0, pair.1),
            _ => walk.types(pair.0, pair.1),
        };
        walk.faults.sort_by_key(|fault| fault.route.len());
        self.explanations.borrow_mut().insert((pair, relation), walk.faults.clone());
        walk.faults
    }

    /// `source` as an instance of the class or interface that `target` refers to, which it may inherit from.
    pub fn as_instance_of(&self, source: Ty<'p>, target: Ty<'p>) -> Option<Ty<'p>> {
        let wanted = target.reference().filter(|reference| reference.target.symbol.is_some())?.target;
        source.intersection_members().find_map(|part| {
            let own = part.reference()?.target;
            if part.refers_to(wanted) {
                return Some(part);
            }
            let base = self.bases(own).iter().find(|&&base| self.has_base(base, wanted))?;
            self.as_instance_of(self.instantiate(*base, self.store.alloc(Mapping::Within(part))), target)
        })
    }
}

impl<'p> Walk<'_, 'p> {
    /// Each question has a budget of its own, as a site has.
    fn ask(&self, source: Ty<'p>, target: Ty<'p>) -> (bool, Notes) {
        Notes::capture(|| self.checker.limits.budgeted(|| self.checker.is_related(source, target, self.relation)))
    }

    fn holds(&self, source: Ty<'p>, target: Ty<'p>) -> bool {
        self.ask(source, target).0
    }

    fn through(
        &mut self,
        via: Via<'p>,
        declarations: [Option<NodeRef<'p>>; 2],
        (source, target): Pair<'p>,
        next: impl FnOnce(&mut Self) -> bool,
    ) -> bool {
        self.path.push(Hop::new(via, self.side, declarations, [source, target]));
        let fits = self.path.len() > MAX_PATH || next(self);
        self.path.pop();
        fits
    }

    fn part(&mut self, via: Via<'p>, declarations: [Option<NodeRef<'p>>; 2], pair: Pair<'p>) -> bool {
        self.through(via, declarations, pair, |walk| walk.types(pair.0, pair.1))
    }

    fn turned<T>(&mut self, next: impl FnOnce(&mut Self) -> T) -> T {
        self.side = self.side.other();
        let result = next(self);
        self.side = self.side.other();
        result
    }

    /// Keeps the faults of `next` only if they are all that is wrong.
    fn trial(&mut self, next: impl FnOnce(&mut Self) -> bool) -> bool {
        let (faults, assumed) = (self.faults.len(), self.assumed.len());
        let was_trial = std::mem::replace(&mut self.is_trial, true);
        let fits = next(self);
        self.is_trial = was_trial;
        if !fits {
            self.faults.truncate(faults);
            self.assumed.truncate(assumed);
        }
        fits
    }

    /// Whether the two would fit with their faults excused, which are not listed.
    fn could_fit(&mut self, source: Ty<'p>, target: Ty<'p>) -> bool {
        let mut fits = false;
        self.trial(|walk| {
            fits = walk.types(source, target);
            false
        });
        fits
    }

    fn all<T>(&mut self, items: impl IntoIterator<Item = T>, mut test: impl FnMut(&mut Self, T) -> bool) -> bool {
        let mut fits = true;
        for item in items {
            if self.faults.len() >= self.faults_wanted || !fits && self.is_trial {
                break;
            }
            fits &= test(self, item);
        }
        fits
    }

    /// Where no way fits, the first that has a fault is still the best explanation.
    fn any<T: Copy>(&mut self, items: &[T], mut test: impl FnMut(&mut Self, T) -> bool) -> bool {
        if let [only] = *items {
            return test(self, only);
        }
        if items.iter().any(|&item| self.trial(|walk| test(walk, item))) {
            return true;
        }
        let before = self.faults.len();
        for &item in items {
            if self.is_trial || self.faults.len() > before {
                break;
            }
            test(self, item);
        }
        false
    }

    fn either_way(&mut self, source: Ty<'p>, target: Ty<'p>) -> bool {
        self.holds(target, source)
            || self.any(&[false, true], |walk, is_turned| match is_turned {
                false => walk.types(source, target),
                true => walk.turned(|walk| walk.types(target, source)),
            })
    }

    fn types(&mut self, source: Ty<'p>, target: Ty<'p>) -> bool {
        let checker = self.checker;
        let (holds, notes) = self.ask(source, target);
        // An error about one element of a list may have the types of them all, some of which could never fit.
        let is_mixed = self.path.is_empty() && source.is(Flags::UNION);
        if holds || !notes.contains(Notes::FLAG) && !is_mixed {
            return holds;
        }
        let pair =
            (checker.normalized(checker.regular_object_literal(source), false), checker.normalized(target, true));
        if self.is_trial && self.hopeless.contains(&pair) {
            return false;
        }
        if self.pairs_left == 0 || !self.assumed.insert(pair) {
            return true;
        }
        self.pairs_left -= 1;
        let fits = self.by_kind(pair.0, pair.1);
        if !fits {
            self.hopeless.insert(pair);
        }
        // Two other types that are met again were written somewhere else, and need an edit of their own.
        let is_named = |ty: Ty<'p>| ty.symbol().is_some() && !checker.is_array(ty);
        if !fits || !is_named(pair.0) || pair.0.shares_target(pair.1) {
            self.assumed.shift_remove(&pair);
        }
        fits
    }

    fn by_kind(&mut self, source: Ty<'p>, target: Ty<'p>) -> bool {
        let checker = self.checker;
        if source.is(Flags::UNION) {
            return match self.relation {
                Relation::Comparable => self.any(source.constituents(), |walk, member| walk.types(member, target)),
                _ => self.all(source.union_members(), |walk, member| walk.types(member, target)),
            };
        }
        if target.is(Flags::UNION) {
            let members: TyVec<'p> = target.union_members().filter(|member| !member.is(Flags::PRIMITIVE)).collect();
            let bound = source.is(Flags::INSTANTIABLE).then(|| checker.constraint(source)).flatten();
            return bound.is_some_and(|bound| self.trial(|walk| walk.types(bound, target)))
                || self.any(&members, |walk, member| walk.types(source, member));
        }
        if target.is(Flags::INTERSECTION) {
            return self.all(target.intersection_members(), |walk, member| {
                // A literal's other properties are not in excess for one member of an intersection.
                walk.types(checker.regular_object_literal(source), member) || checker.is_empty_object(member)
            });
        }
        if let Some((from, to)) = source.alias.zip(target.alias)
            && from.symbol == to.symbol
            && !from.arguments.is_empty()
            && !target.has(Traits::MARKER)
            && self.trial(|walk| walk.arguments(to.symbol, [from.arguments, to.arguments], (source, target)))
        {
            return true;
        }
        if source.is(Flags::INSTANTIABLE) {
            let ways = checker.constraint(source).map(|bound| [bound, checker.with_this(bound, source)]);
            // The constraint may fit by itself, and fail only with `source` for its `this`.
            let failing = ways.and_then(|ways| ways.into_iter().find(|&bound| !self.holds(bound, target)));
            return failing.is_some_and(|bound| self.types(bound, target));
        }
        source.is(Flags::OBJECT | Flags::INTERSECTION) && target.is(Flags::OBJECT) && self.objects(source, target)
    }

    fn objects(&mut self, source: Ty<'p>, target: Ty<'p>) -> bool {
        let checker = self.checker;
        if let Some(element) = checker.array_element(target).filter(|_| checker.is_array_or_tuple(source)) {
            let offered = checker.indexes_of(source).value(checker.known.number);
            return offered.is_some_and(|offered| self.part(Via::Index, [None; 2], (offered, element)));
        }
        if source.tuple().is_some() && target.tuple().is_some() {
            let pairs = checker.arguments(source).items().iter().zip(checker.arguments(target).items());
            return self
                .all(pairs.enumerate(), |walk, (at, (&from, &to))| walk.part(Via::Element(at), [None; 2], (from, to)));
        }
        let is_absent = |wanted: &Prop<'p>| !wanted.is_optional() && checker.property(source, wanted.name).is_none();
        if checker.properties(target).iter().any(is_absent) {
            return false;
        }
        let before = self.faults.len();
        if let Some((base, symbol)) = checker.as_instance_of(source, target).zip(target.symbol())
            && let arguments = [checker.arguments(base), checker.arguments(target)]
            && arguments[0] != arguments[1]
            && !target.has(Traits::MARKER)
            && self.trial(|walk| walk.arguments(symbol, arguments, (source, target)))
        {
            if base == source && (self.faults.len() > before || source.reference().is_none_or(|it| it.this.is_none())) {
                return true;
            }
            if self.faults.len() > before {
                return self.members(source, target, Members::Overridden);
            }
        }
        self.members(source, target, Members::All)
    }

    /// Two instances of `generic`, by its variance. False leaves it to their members.
    fn arguments(&mut self, generic: Sym<'p>, [sources, targets]: [Types<'p>; 2], instances: Pair<'p>) -> bool {
        let checker = self.checker;
        let Some(variances) = Notes::capture(|| checker.generic(generic).variances()).0 else { return false };
        let rows = checker.generic(generic).parameters().items().iter().zip(variances);
        let rows = rows.zip(sources.items().iter().zip(targets.items()));
        let mut crossings = Vec::new();
        let fits = self.all(rows, |walk, ((&parameter, variance), (&source, &target))| {
            if source == target || variance.is_independent {
                return true;
            }
            walk.through(Via::TypeArgument { generic, parameter }, [None; 2], (source, target), |walk| {
                if variance.covariant && variance.contravariant {
                    return walk.either_way(source, target);
                }
                let rises = match variance.contravariant {
                    true => None,
                    false => Some(walk.trial(|walk| walk.types(source, target))),
                };
                let falls = match variance.covariant {
                    true => None,
                    false => Some(walk.trial(|walk| walk.turned(|walk| walk.types(target, source)))),
                };
                let narrow = match (rises, falls) {
                    (Some(true) | None, Some(true) | None) => return true,
                    (Some(true), _) => walk.side,
                    (_, Some(true)) => walk.side.other(),
                    (None, _) if walk.could_fit(source, target) => walk.side,
                    (_, None) if walk.could_fit(target, source) => walk.side.other(),
                    _ => return false,
                };
                let is_invariant = !variance.covariant && !variance.contravariant;
                let crossing = Crossing { generic, parameter, is_invariant, is_upcast: narrow == walk.side };
                crossings.push(Fault {
                    route: walk.path.clone(),
                    narrow,
                    crossing: Some(crossing),
                    leaves: Vec::new(),
                });
                true
            })
        });
        if !fits || crossings.is_empty() {
            return fits;
        }
        let leaves = self.leaves(generic, instances);
        // With no member to blame, the arguments were not the reason, or a type further out lists them.
        let is_explained = !leaves.is_empty() || self.crossings_left < MAX_CROSSINGS;
        if !leaves.is_empty() {
            self.faults.extend(crossings.into_iter().map(|fault| Fault { leaves: leaves.clone(), ..fault }));
        }
        is_explained
    }

    /// The parameters through which two instances of `generic` take their type arguments in.
    fn leaves(&mut self, generic: Sym<'p>, (source, target): Pair<'p>) -> Vec<Leaf<'p>> {
        let Some(deeper) = self.crossings_left.checked_sub(1) else { return Vec::new() };
        // The user cannot change a library's members, so its nearest one is explanation enough.
        let is_own = generic.declarations().any(NodeRef::is_own);
        let (wanted, depths) = if is_own { (MAX_LEAVES, &[deeper][..]) } else { (1, &[0, deeper][..]) };
        let outer = (std::mem::take(&mut self.faults), self.is_trial, self.crossings_left, self.faults_wanted);
        let assumed = self.assumed.len();
        for &depth in depths {
            if self.faults.is_empty() {
                (self.is_trial, self.crossings_left, self.faults_wanted) = (false, depth, wanted);
                self.members(source, target, Members::Inherited);
                self.assumed.truncate(assumed);
            }
        }
        let inner = std::mem::take(&mut self.faults);
        (self.faults, self.is_trial, self.crossings_left, self.faults_wanted) = outer;
        let mut leaves: Vec<Leaf<'p>> = inner.into_iter().flat_map(|fault| fault.leaves).collect();
        leaves.sort_by_key(|leaf| leaf.path.len());
        let mut seen = FxHashSet::default();
        leaves.retain(|leaf| seen.insert(leaf.narrow.declaration()));
        leaves
    }

    fn members(&mut self, source: Ty<'p>, target: Ty<'p>, which: Members) -> bool {
        let checker = self.checker;
        let properties = self.all(checker.properties(target), |walk, &wanted| {
            let Some(offered) = checker.property(source, wanted.name) else { return true };
            let is_inherited = offered.declaration == wanted.declaration;
            if offered == wanted || which == if is_inherited { Members::Overridden } else { Members::Inherited } {
                return true;
            }
            let pair = (checker.stated_type(offered), checker.stated_type(wanted));
            walk.part(Via::Property(wanted.name), [offered.declaration, wanted.declaration], pair)
        });
        if which == Members::Overridden || !properties && self.is_trial {
            return properties;
        }
        let invocations = [SignatureKind::Call, SignatureKind::Construct];
        let signatures = self.all(invocations, |walk, kind| walk.signature_lists(source, target, kind));
        let indexes = self.all(checker.indexes_of(target).all(), |walk, index| {
            match checker.indexes_of(source).applicable(index.key) {
                Some(offered) => walk.part(Via::Index, [None; 2], (offered.value, index.value)),
                None => walk.all(checker.properties(source), |walk, &offered| {
                    let pair = (checker.stated_type(offered), index.value);
                    walk.part(Via::Property(offered.name), [offered.declaration, None], pair)
                }),
            }
        });
        properties && signatures && indexes
    }

    fn signature_lists(&mut self, source: Ty<'p>, target: Ty<'p>, kind: SignatureKind) -> bool {
        let checker = self.checker;
        let (sources, targets) = (checker.signatures(source, kind), checker.signatures(target, kind));
        let erased =
            |walk: &mut Self, source, target| walk.signatures(checker.erased(source), checker.erased(target), None);
        match (sources, targets) {
            _ if are_instances_of_one(source, target) && sources.len() == targets.len() => {
                self.all(sources.iter().zip(targets), |walk, (&source, &target)| erased(walk, source, target))
            }
            (&[source], &[target]) if self.relation != Relation::Comparable => self.signatures(source, target, None),
            _ => self.all(targets, |walk, &target| {
                let as_type = |signature| checker.type_of_signature(checker.erased(signature));
                sources.iter().any(|&source| walk.holds(as_type(source), as_type(target)))
                    || walk.any(sources, |walk, source| erased(walk, source, target))
            }),
        }
    }

    /// For two callbacks, `owners` has the parameters that they are the types of, and how those are compared.
    fn signatures(&mut self, source: Sig<'p>, target: Sig<'p>, owners: Option<([Party<'p>; 2], Strictness)>) -> bool {
        let checker = self.checker;
        if !checker.parameters_of(target).has_rest()
            && checker.parameters_of(source).needs_more_than(checker.parameters_of(target).count())
        {
            return false;
        }
        let (source, target) = checker.unify_generics(source, target);
        let strictness = checker.strictness_between(source, target);
        let party = |parameter, ty| Party { parameter, ty };
        let this = checker
            .parameters_of(source)
            .this_type()
            .filter(|this| !this.is(Flags::VOID))
            .zip(checker.parameters_of(target).this_type());
        let this = this.map(|(from, to)| (None, [party(source.this.get(), from), party(target.this.get(), to)]));
        let pairs = checker.parameter_pairs(source, target).filter(|pair| pair.source != pair.target).map(|pair| {
            let [from, to] = [source, target].map(|signature| checker.parameters_of(signature).at(pair.position));
            let parties = [party(from, pair.source), party(to, pair.target)];
            (Some(pair), parties)
        });
        let pairs: Vec<_> = this.into_iter().chain(pairs).collect();
        let parameters = self.all(pairs, |walk, (pair, parties)| {
            let [from, to] = parties;
            let name = from.parameter.map_or(Atom::EMPTY, |parameter| parameter.name);
            let via = pair.as_ref().map_or(Via::Parameter(Atom::THIS, 0), |pair| Via::Parameter(name, pair.position));
            walk.through(via, parties.map(Party::declaration), (from.ty, to.ty), |walk| {
                if owners.is_some() {
                    return pair.is_none() || walk.turned(|walk| walk.types(to.ty, from.ty));
                }
                match pair.and_then(|pair| checker.callbacks(source, target, &pair)) {
                    Some((from, to)) => walk.turned(|walk| walk.signatures(to, from, Some((parties, strictness)))),
                    None => walk.parameters((from.ty, to.ty), parties, strictness),
                }
            })
        });
        let (offered, wanted) = (checker.return_type(source), checker.return_type(target));
        if wanted.is(Flags::VOID) || !parameters && self.is_trial {
            return parameters;
        }
        let declarations = [source.declaration, target.declaration];
        let results = self.through(Via::Return, declarations, (offered, wanted), |walk| match owners {
            // What a callback returns is an input of the function that takes it.
            Some((parties, strictness)) => walk.turned(|walk| walk.parameters((wanted, offered), parties, strictness)),
            None => walk.types(offered, wanted),
        });
        parameters && results
    }

    /// `narrow` is the source's and `wide` the target's, which has to fit it.
    fn parameters(&mut self, (narrow, wide): Pair<'p>, parties: [Party<'p>; 2], strictness: Strictness) -> bool {
        if strictness != Strictness::Contravariant {
            return self.either_way(narrow, wide);
        }
        if self.trial(|walk| walk.turned(|walk| walk.types(wide, narrow))) {
            return true;
        }
        let fits = self.could_fit(narrow, wide);
        if fits || !self.is_trial && self.ask(narrow, wide).1.contains(Notes::FLAG) {
            let leaf = Leaf { path: self.path.clone(), narrow: parties[0], wide: parties[1] };
            self.faults.push(Fault { route: self.path.clone(), narrow: self.side, crossing: None, leaves: vec![leaf] });
        }
        fits
    }
}

/// Which of the target's members are walked.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Members {
    All,
    /// Those that the source has from the same declaration.
    Inherited,
    Overridden,
}
