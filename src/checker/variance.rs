//! Variance as the compiler measures it: instantiate with a marker subtype and a marker supertype, and relate the two.
//!
//! A declaration's references to itself are assumed to fit. Declarations that refer to each other are measured again
//! with each other's results until none changes, so that the answer does not depend on which was asked for first.

use super::prelude::*;

/// Each round can only rule out directions, so a cycle settles quickly. This bounds one that does not.
const MAX_ROUNDS: usize = 8;

/// The variance of one type parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Measured {
    /// A narrower argument gives a subtype.
    pub rises: bool,
    /// A wider argument gives a subtype.
    pub falls: bool,
    pub is_independent: bool,
    pub notes: Notes,
}

impl Measured {
    const COVARIANT: Measured = Measured { rises: true, falls: false, is_independent: false, notes: Notes::empty() };

    pub fn is_contravariant(self) -> bool {
        self.falls && !self.rises
    }

    /// What both results allow.
    fn meet(self, other: Measured) -> Measured {
        Measured {
            rises: self.rises && other.rises,
            falls: self.falls && other.falls,
            is_independent: self.is_independent && other.is_independent,
            notes: self.notes | other.notes,
        }
    }
}

/// A declaration of a cycle that has not settled.
struct Pending<'p> {
    symbol: Sym<'p>,
    result: Option<&'p [Measured]>,
    /// The pending declarations that its last measurement went by, and what they were then.
    inputs: Vec<(usize, Option<&'p [Measured]>)>,
}

#[derive(Default)]
pub struct VarianceState<'p> {
    settled: Memo<Sym<'p>, &'p [Measured]>,
    pending: RefCell<Vec<Pending<'p>>>,
    /// The indexes in `pending` of the measurements that are running, innermost last.
    running: RefCell<Vec<usize>>,
}

impl<'p> Checker<'p> {
    pub fn is_measuring(&self) -> bool {
        !self.variance.running.borrow().is_empty()
    }

    /// The variances of a class, interface or alias, annotations included. `None` while nothing is known yet.
    pub fn variances(&self, symbol: Sym<'p>) -> Option<&'p [Measured]> {
        let state = &self.variance;
        if let Some(settled) = state.settled.get(&symbol) {
            return Some(settled);
        }
        if [Global::Array, Global::ReadonlyArray].into_iter().any(|array| self.global(array) == Some(symbol)) {
            return Some(state.settled.settle(symbol, &[Measured::COVARIANT]));
        }
        let known = state.pending.borrow().iter().position(|pending| pending.symbol == symbol);
        let index = known.unwrap_or_else(|| self.start_measuring(symbol));
        if let Some(settled) = state.settled.get(&symbol) {
            return Some(settled);
        }
        self.note(Notes::PROVISIONAL);
        let asker = state.running.borrow().last().copied().filter(|&asker| asker != index)?;
        let mut pending = state.pending.borrow_mut();
        let result = pending[index].result;
        if pending[asker].inputs.iter().all(|&(input, _)| input != index) {
            pending[asker].inputs.push((index, result));
        }
        result
    }

    fn start_measuring(&self, symbol: Sym<'p>) -> usize {
        let state = &self.variance;
        let index = state.pending.borrow().len();
        state.pending.borrow_mut().push(Pending { symbol, result: None, inputs: Vec::new() });
        self.measure_pending(index);
        let leans_outward = || {
            state.pending.borrow()[index..].iter().flat_map(|pending| &pending.inputs).any(|&(input, _)| input < index)
        };
        for _ in 0..MAX_ROUNDS {
            if leans_outward() {
                return index;
            }
            let count = state.pending.borrow().len();
            let remeasured = (index..count)
                .rev()
                .filter(|&member| self.is_stale(member))
                .map(|member| self.measure_pending(member))
                .count();
            if remeasured == 0 {
                break;
            }
        }
        if !leans_outward() {
            for pending in state.pending.borrow_mut().drain(index..) {
                state.settled.set(pending.symbol, pending.result.unwrap_or_default());
            }
        }
        index
    }

    fn is_stale(&self, member: usize) -> bool {
        let pending = self.variance.pending.borrow();
        pending[member].inputs.iter().any(|&(input, then)| match (pending[input].result, then) {
            (Some(now), None) => now.iter().any(|measured| !measured.is_independent),
            (now, then) => now != then,
        })
    }

    fn measure_pending(&self, index: usize) {
        let state = &self.variance;
        let (symbol, before) = {
            let pending = &mut state.pending.borrow_mut()[index];
            pending.inputs.clear();
            (pending.symbol, pending.result)
        };
        let is_outermost = !self.is_measuring();
        state.running.borrow_mut().push(index);
        self.forget_provisional_relations();
        let measure_all = || {
            self.collect(self.variance_parameters(symbol).iter().enumerate().map(|(at, &parameter)| {
                let measured = self.annotated_variance(parameter).unwrap_or_else(|| self.measure(symbol, parameter));
                before.map_or(measured, |before| before[at].meet(measured))
            }))
        };
        let result = if is_outermost { self.afresh(measure_all) } else { measure_all() };
        self.forget_provisional_relations();
        state.running.borrow_mut().pop();
        state.pending.borrow_mut()[index].result = Some(result);
    }

    /// The parameters that `variances` has an entry for, which include those of enclosing functions.
    pub fn variance_parameters(&self, symbol: Sym<'p>) -> Types<'p> {
        let nominal = self.declared_type(symbol).reference().filter(|_| !symbol.is(SymbolFlags::TYPE_ALIAS));
        nominal.map_or_else(|| self.local_parameters(symbol), |reference| reference.target.parameters)
    }

    fn annotated_variance(&self, parameter: Ty<'p>) -> Option<Measured> {
        let modifiers = self.parameter_modifiers(parameter);
        let (is_input, is_output) = (modifiers.contains(Modifiers::IN), modifiers.contains(Modifiers::OUT));
        (is_input || is_output).then_some(Measured { rises: !is_input, falls: !is_output, ..Measured::COVARIANT })
    }

    /// The variance that the uses of `parameter` imply, with any annotation on it set aside.
    pub fn implied_variance(&self, symbol: Sym<'p>, parameter: Ty<'p>) -> Measured {
        let at = self.variance_parameters(symbol).iter().position(|&other| other == parameter);
        let measured = self.aside(|| self.variances(symbol)).0.zip(at).map(|(all, at)| all[at]);
        measured
            .filter(|_| self.annotated_variance(parameter).is_none())
            .unwrap_or_else(|| self.measure(symbol, parameter))
    }

    fn measure(&self, symbol: Sym<'p>, parameter: Ty<'p>) -> Measured {
        self.measure_instances(&|marker| self.marker_instance(symbol, parameter, marker))
    }

    /// The variance of a generic function or method in one of its own type parameters.
    pub fn signature_variance(&self, signature: Sig<'p>, parameter: Ty<'p>) -> Measured {
        self.measure_instances(&|marker| {
            let arguments = self.collect_types(
                signature.generics().iter().map(|&other| if other == parameter { marker } else { other }),
            );
            self.type_of_signature(self.signature_instance(signature, arguments))
        })
    }

    fn measure_instances(&self, with: &dyn Fn(Ty<'p>) -> Ty<'p>) -> Measured {
        let known = &self.known;
        let (measured, notes) = self.aside(|| {
            self.budgeted(|| {
                let (sup, sub) = (with(known.marker_super), with(known.marker_sub));
                // Whatever is undecided here may or may not have depended on the parameter.
                self.note_doubt(sup);
                let (rises, falls) = (self.is_assignable(sub, sup), self.is_assignable(sup, sub));
                let is_independent = rises && falls && self.is_assignable(with(known.marker_other), sup);
                Measured { rises, falls, is_independent, notes: Notes::empty() }
            })
        });
        Measured { notes: notes - Notes::PROVISIONAL, ..measured }
    }

    /// The declaration with `marker` for one parameter. It is related by structure, never by variance.
    pub fn marker_instance(&self, symbol: Sym<'p>, parameter: Ty<'p>, marker: Ty<'p>) -> Ty<'p> {
        let arguments = self.instantiate_all(self.variance_parameters(symbol), self.map_one(parameter, marker));
        let instance = match self.declared_type(symbol).reference().filter(|_| !symbol.is(SymbolFlags::TYPE_ALIAS)) {
            Some(reference) => self.reference_to(reference.target, arguments),
            None => self.apply_arguments(symbol, &arguments, None),
        };
        if instance.has(Traits::OPEN) { instance.mark(Traits::MARKER) } else { instance }
    }
}
