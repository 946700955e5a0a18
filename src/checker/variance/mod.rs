//! Variance as the compiler measures it: instantiate with a marker subtype and a marker supertype, and relate the two.
//!
//! - Answers: `generic(symbol)`, for a declaration; `signature_variance`, for a function.
//! - Asks: instantiation and the relation.
//!
//! While a declaration is being measured, references back to it are assumed to fit. In a cycle the results therefore
//! depend on where it is entered, for the compiler too. So a cycle is always entered at its first member by name.
//!
//! Inner members of a cycle come out too generous that way. Sites go by those results, as the compiler's do. What is
//! reported is measured again with the other members' results until nothing changes.

mod annotations;
mod entries;
mod published;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::known::Markers;
use super::prelude::*;

/// Measuring one type parameter takes work for each of the others, those of enclosing declarations included.
const MAX_PARAMETERS: usize = 100;

/// The variance of one type parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Measured {
    /// A narrower argument gives a subtype.
    pub covariant: bool,
    /// A wider argument gives a subtype.
    pub contravariant: bool,
    pub is_independent: bool,
    pub notes: Notes,
}

impl Measured {
    const COVARIANT: Measured =
        Measured { covariant: true, contravariant: false, is_independent: false, notes: Notes::empty() };
    const GIVEN_UP: Measured =
        Measured { covariant: true, contravariant: true, is_independent: false, notes: Notes::LIMIT };

    pub fn is_contravariant(self) -> bool {
        self.contravariant && !self.covariant
    }

    /// What both results allow.
    pub fn meet(self, other: Measured) -> Measured {
        Measured {
            covariant: self.covariant && other.covariant,
            contravariant: self.contravariant && other.contravariant,
            is_independent: self.is_independent && other.is_independent,
            notes: self.notes | other.notes,
        }
    }
}

/// A declaration that is being measured, or that is in a cycle with one.
struct Pending<'p> {
    symbol: Sym<'p>,
    result: Option<&'p [Measured]>,
    /// The earliest pending declaration that its measurement came across.
    reaches: usize,
}

/// A declaration's result so far, as it is measured again.
struct Refined<'p> {
    result: &'p [Measured],
    /// It has not been measured since what it rests on changed.
    is_stale: bool,
    /// The declarations whose measurement went by this result.
    readers: FxHashSet<Sym<'p>>,
}

impl<'p> Refined<'p> {
    fn new(result: &'p [Measured]) -> Refined<'p> {
        Refined { result, is_stale: true, readers: FxHashSet::default() }
    }
}

#[derive(Default)]
pub struct VarianceState<'p> {
    /// Each parameter's result has notes of its own, which are left only where that parameter counts.
    settled: Memo<Sym<'p>, &'p [Measured]>,
    pending: RefCell<Vec<Pending<'p>>>,
    /// The keys of `settled`, in order.
    measured: RefCell<Vec<Sym<'p>>>,
    /// For each member of a cycle, all of them.
    cycles: Memo<Sym<'p>, &'p [Sym<'p>]>,
    /// For the first member of a cycle, the ways into it.
    entries: RefCell<FxHashMap<Sym<'p>, entries::Entries<'p>>>,
    /// The stricter results that are reported for what is in a cycle, or rests on one.
    refined: RefCell<IndexMap<Sym<'p>, Refined<'p>, FxBuildHasher>>,
    /// The declaration that is being measured again.
    refining: Cell<Option<Sym<'p>>>,
    /// The marker instances of the pending declarations.
    marked: RefCell<Vec<Ty<'p>>>,
    /// The indexes in `pending` of the measurements that are running, innermost last.
    running: RefCell<Vec<usize>>,
    published: published::PublishedState<'p>,
}

/// A generic class, interface or alias, whose variance can be measured.
#[derive(Clone, Copy)]
pub struct Generic<'c, 'p> {
    checker: &'c Checker<'p>,
    symbol: Sym<'p>,
}

impl<'p> Generic<'_, 'p> {
    /// The variances of a class, interface or alias, annotations included. `None` while nothing is known yet.
    pub fn variances(self) -> Option<&'p [Measured]> {
        let Generic { checker, symbol } = self;
        let state = &checker.variance;
        if let Some(settled) = state.settled.get(&symbol) {
            return match state.refining.get().filter(|_| is_cyclic(settled) && !checker.is_measuring()) {
                Some(current) => (current != symbol).then(|| {
                    let mut refined = state.refined.borrow_mut();
                    let entry = refined.entry(symbol).or_insert_with(|| Refined::new(settled));
                    entry.readers.insert(current);
                    entry.result
                }),
                None => Some(settled),
            };
        }
        if [Global::Array, Global::ReadonlyArray].into_iter().any(|array| checker.global(array) == Some(symbol)) {
            // A faulty augmentation can give an array more parameters than one.
            let all = checker.store.collect(checker.generic(symbol).parameters().iter().map(|_| Measured::COVARIANT));
            return Some(state.settled.settle(symbol, Noted::given(all)));
        }
        let position = || state.pending.borrow().iter().position(|pending| pending.symbol == symbol);
        if position().is_none() {
            checker.untraced(|| checker.enter_cycle(symbol));
        }
        // Entering the cycle elsewhere may not have led here.
        let Some(index) = position() else { return checker.generic(symbol).variances() };
        checker.note(Notes::PROVISIONAL);
        let mut pending = state.pending.borrow_mut();
        let asker = *state.running.borrow().last()?;
        pending[asker].reaches = pending[asker].reaches.min(pending[index].reaches);
        pending[index].result
    }

    /// Whether two instances of `symbol` have to be compared by structure. That too makes a measurement part of its cycle.
    pub fn involves_marker(self, source: Ty<'p>, target: Ty<'p>) -> bool {
        let Generic { checker, symbol } = self;
        let is_marked = source.has(Traits::MARKER) || target.has(Traits::MARKER);
        if is_marked && checker.variance.pending.borrow().iter().any(|pending| pending.symbol == symbol) {
            self.variances();
        }
        is_marked
    }

    /// The parameters that `variances` has an entry for, which include those of enclosing functions.
    pub fn parameters(self) -> Types<'p> {
        let Generic { checker, symbol } = self;
        let declared_target = checker.declared_type(symbol).reference().filter(|_| !symbol.is(SymbolFlags::TYPE_ALIAS));
        declared_target.map_or_else(|| checker.local_parameters(symbol), |reference| reference.target.parameters)
    }

    /// The variance that the uses of `parameter` imply, with any annotation on it set aside.
    pub fn implied_variance(self, parameter: Ty<'p>) -> Measured {
        let checker = self.checker;
        let at = self.parameters().iter().position(|&other| other == parameter);
        let measured = at
            .filter(|_| checker.annotated_variance(parameter).is_none())
            .and_then(|at| Some(Notes::capture(|| self.variances()).0?[at]));
        measured.unwrap_or_else(|| self.measure(parameter, checker.new_markers()))
    }

    /// `implied_variance`, without what only the way into a cycle allows.
    pub fn refined_variance(self, parameter: Ty<'p>) -> Measured {
        let Generic { checker, symbol } = self;
        let (state, implied) = (&checker.variance, self.implied_variance(parameter));
        let at = self.parameters().iter().position(|&other| other == parameter);
        let Some(at) =
            at.filter(|_| implied.notes.contains(Notes::CYCLIC) && checker.annotated_variance(parameter).is_none())
        else {
            return implied;
        };
        let first = state.refined.borrow().len();
        let settled = state.settled.get(&symbol).unwrap_or_default();
        state.refined.borrow_mut().entry(symbol).or_insert_with(|| Refined::new(settled));
        let stale_from = |start| {
            let refined = state.refined.borrow();
            (start..refined.len()).chain(first..start).find(|&index| refined[index].is_stale)
        };
        // Each change rules out a direction, so this ends. Measuring adds what it comes across to the table.
        let mut next = first;
        while let Some(index) = stale_from(next) {
            checker.refine(index);
            next = index + 1;
        }
        state.refined.borrow()[&symbol].result[at]
    }

    fn measure(self, parameter: Ty<'p>, markers: Markers<'p>) -> Measured {
        let checker = self.checker;
        if self.parameters().len() > MAX_PARAMETERS {
            return Measured::GIVEN_UP;
        }
        checker.measure_instances(markers, &|marker| self.marker_instance(parameter, marker))
    }

    /// The declaration with `marker` for one parameter. It is related by structure, never by variance.
    pub fn marker_instance(self, parameter: Ty<'p>, marker: Ty<'p>) -> Ty<'p> {
        let Generic { checker, symbol } = self;
        let arguments = checker.instantiate_all(self.parameters(), checker.store.map_one(parameter, marker));
        let instance = match checker.declared_type(symbol).reference().filter(|_| !symbol.is(SymbolFlags::TYPE_ALIAS)) {
            Some(reference) => checker.reference_to(reference.target, arguments),
            None => checker.apply_arguments(symbol, &arguments, None),
        };
        if instance.has(Traits::OPEN) && !instance.has(Traits::MARKER) {
            checker
                .variance
                .marked
                .borrow_mut()
                .extend((checker.is_measuring() || checker.is_refining()).then_some(instance));
            instance.mark(Traits::MARKER);
        }
        instance
    }
}

impl<'p> Checker<'p> {
    #[inline]
    pub fn generic(&self, symbol: Sym<'p>) -> Generic<'_, 'p> {
        Generic { checker: self, symbol }
    }

    pub(super) fn is_measuring(&self) -> bool {
        !self.variance.running.borrow().is_empty()
    }

    pub(super) fn is_refining(&self) -> bool {
        self.variance.refining.get().is_some()
    }

    /// Measures `entry`. If that shows it to be in a cycle with an earlier name, starts again from there.
    fn enter_cycle(&self, mut entry: Sym<'p>) {
        let rank = |symbol: &Sym<'p>| (symbol.name.as_str(), symbol.declarations().next().map(NodeRef::key));
        while let Some(cycle) = self.measure_from(entry) {
            match cycle.iter().map(|pending| pending.symbol).min_by_key(rank) {
                Some(first) if first != entry => entry = first,
                _ => return self.settle_cycle(&cycle),
            }
        }
    }

    /// The results for `entry` and all that is in a cycle with it. `None` if that cycle began further out.
    fn measure_from(&self, entry: Sym<'p>) -> Option<Vec<Pending<'p>>> {
        let state = &self.variance;
        let (index, first_marked) = (state.pending.borrow().len(), state.marked.borrow().len());
        state.pending.borrow_mut().push(Pending { symbol: entry, result: None, reaches: index });
        self.measure_pending(index, entry);
        let reaches = state.pending.borrow()[index].reaches;
        if reaches < index {
            if let Some(&asker) = state.running.borrow().last() {
                let asker = &mut state.pending.borrow_mut()[asker];
                asker.reaches = asker.reaches.min(reaches);
            }
            return None;
        }
        let cycle = state.pending.borrow_mut().split_off(index);
        self.unmark_from(first_marked);
        self.forget_provisional_relations();
        Some(cycle)
    }

    fn settle_cycle(&self, cycle: &[Pending<'p>]) {
        let state = &self.variance;
        let members = (cycle.len() > 1).then(|| self.store.collect(cycle.iter().map(|pending| pending.symbol)));
        let cyclic = if members.is_some() { Notes::CYCLIC } else { Notes::empty() };
        for pending in cycle {
            // An annotated parameter is not measured, so it is the same by every way in. Were it taken for part of the
            // cycle, each use of it would measure behind the annotation, with new markers and so without end.
            let results =
                pending.result.unwrap_or_default().iter().zip(self.generic(pending.symbol).parameters().items());
            let results = results.map(|(&measured, &parameter)| match self.annotated_variance(parameter) {
                Some(_) => measured,
                None => Measured { notes: measured.notes | cyclic, ..measured },
            });
            state.settled.set(pending.symbol, Noted::given(self.store.collect(results)));
            state.measured.borrow_mut().push(pending.symbol);
            if let Some(members) = members {
                state.cycles.set(pending.symbol, Noted::given(members));
            }
        }
    }

    /// Left marked, instances would be compared by structure or by variance according to what was measured first.
    fn unmark_from(&self, first: usize) {
        self.variance.marked.borrow_mut().drain(first..).for_each(|ty| ty.traits.set(ty.traits.get() - Traits::MARKER));
    }

    fn measure_pending(&self, index: usize, symbol: Sym<'p>) {
        let state = &self.variance;
        let is_outermost = !self.is_measuring();
        state.running.borrow_mut().push(index);
        // A cached answer would not say which pending declarations it went by.
        self.forget_provisional_relations();
        let measure = |&parameter: &Ty<'p>| {
            self.annotated_variance(parameter)
                .unwrap_or_else(|| self.generic(symbol).measure(parameter, self.known.markers))
        };
        let measure_all = || self.store.collect(self.generic(symbol).parameters().iter().map(measure));
        let result = if is_outermost { self.cycles.with_none_open(measure_all) } else { measure_all() };
        self.forget_provisional_relations();
        state.running.borrow_mut().pop();
        state.pending.borrow_mut()[index].result = Some(result);
    }

    /// For looking behind an annotation: no comparison that trusted it can have been cached under these.
    pub(super) fn new_markers(&self) -> Markers<'p> {
        Markers::new(&self.store)
    }

    fn annotated_variance(&self, parameter: Ty<'p>) -> Option<Measured> {
        let modifiers = self.type_parameter(parameter).modifiers();
        let (is_input, is_output) = (modifiers.contains(Modifiers::IN), modifiers.contains(Modifiers::OUT));
        (is_input || is_output).then_some(Measured {
            covariant: !is_input,
            contravariant: !is_output,
            ..Measured::COVARIANT
        })
    }

    /// Measures one entry of the refined table again. If that changes it, those that went by it are stale.
    pub(super) fn refine(&self, index: usize) {
        let state = &self.variance;
        let entry = state.refined.borrow().get_index(index).map(|(&symbol, entry)| (symbol, entry.result));
        let Some((symbol, before)) = entry else { return };
        let (markers, first_marked) = (self.known.markers, state.marked.borrow().len());
        state.refining.set(Some(symbol));
        let after =
            self.store.collect(self.generic(symbol).parameters().iter().zip(before).map(|(&parameter, &old)| {
                let is_final = !old.covariant && !old.contravariant
                    || old.notes.contains(Notes::LIMIT)
                    || self.annotated_variance(parameter).is_some();
                if is_final { old } else { old.meet(self.generic(symbol).measure(parameter, markers)) }
            }));
        state.refining.set(None);
        self.unmark_from(first_marked);
        self.forget_refined_relations();
        let mut refined = state.refined.borrow_mut();
        (refined[index].result, refined[index].is_stale) = (after, false);
        if after != before {
            std::mem::take(&mut refined[index].readers).iter().for_each(|reader| refined[reader].is_stale = true);
        }
    }

    /// The variance of a generic function or method in one of its own type parameters.
    pub fn signature_variance(&self, signature: Sig<'p>, parameter: Ty<'p>) -> Measured {
        if signature.generics().len() > MAX_PARAMETERS {
            return Measured::GIVEN_UP;
        }
        self.measure_instances(self.known.markers, &|marker| {
            let arguments = self.store.collect_types(
                signature.generics().iter().map(|&other| if other == parameter { marker } else { other }),
            );
            self.type_of_signature(self.signature_instance(signature, arguments))
        })
    }

    /// The variance of any type in a type parameter that it mentions.
    pub(super) fn variance_in(&self, ty: Ty<'p>, parameter: Ty<'p>) -> Measured {
        self.measure_instances(self.known.probes, &|marker| self.instantiate(ty, self.store.map_one(parameter, marker)))
    }

    fn measure_instances(&self, markers: Markers<'p>, with: &dyn Fn(Ty<'p>) -> Ty<'p>) -> Measured {
        let (measured, notes) = Notes::capture(|| {
            let measure = || {
                let (sup, sub) = (with(markers.wide), with(markers.narrow));
                // Whatever is undecided here may or may not have depended on the parameter.
                self.note_undecided(sup);
                let (covariant, contravariant) = (self.is_assignable(sub, sup), self.is_assignable(sup, sub));
                let is_independent = covariant && contravariant && self.is_assignable(with(markers.other), sup);
                Measured { covariant, contravariant, is_independent, notes: Notes::empty() }
            };
            // One measurement can start another, and each has a budget of its own, so their depth is limited too.
            self.limits.descend(|| self.limits.budgeted(measure)).unwrap_or(Measured::GIVEN_UP)
        });
        Measured { notes: notes - Notes::PROVISIONAL, ..measured }
    }
}

fn is_cyclic(variances: &[Measured]) -> bool {
    variances.iter().any(|measured| measured.notes.contains(Notes::CYCLIC))
}
