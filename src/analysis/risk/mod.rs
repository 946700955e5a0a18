//! Whether a parameter that is too narrow matters: it gets the wide type on trial, and the code is checked again.
//!
//! `suspects` notes the narrow parameters of a finding, as plain data, while the finding is described. `Trials` later
//! tries each widening once, however many findings share it, and follows the value into the functions that it is passed to.

pub(super) mod containers;
mod knock_ons;
mod needs;
mod reach;
mod suspects;
mod trial;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, MutexGuard, PoisonError};

use bumpalo::Bump;
use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub use self::needs::{Need, NeedKind};
use self::suspects::Body;
pub(super) use self::suspects::suspects;
pub use self::suspects::{Fault, Suspect};
use self::trial::{Bench, Outcome};
use crate::checker::trial::Widening;
use crate::program::Environment;

/// How many parameters one value is followed into, and how many once it is known to be a hazard.
const MAX_WIDENINGS: usize = 24;
const MAX_WIDENINGS_OF_HAZARD: usize = 4;

/// At most this many trials share checkers, and so a thread.
const WIDENINGS_IN_A_SHARE: usize = 200;

/// The worst comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Risk {
    Hazard,
    Unknown,
    Harmless,
}

#[derive(Clone)]
pub struct Assessment {
    pub risk: Risk,
    /// The likeliest to crash first. Empty unless it is a hazard.
    pub needs: Vec<Need>,
}

/// What the trials under one environment have shown.
#[derive(Default)]
pub struct Trials(Mutex<FxHashMap<Widening, Assessment>>);

impl Trials {
    /// Tries, in their order, the suspects that have not been tried. A checker's answers can depend on what it was asked
    /// before, so a project's suspects are given in one call.
    pub fn run<'s>(&self, environment: Environment<'_>, suspects: impl Iterator<Item = &'s Suspect>) {
        let widenings = suspects
            .filter_map(|suspect| if let Body::ToTry(widening) = &suspect.body { Some(widening) } else { None });
        let pending: IndexSet<&Widening> = widenings.filter(|widening| !self.known().contains_key(widening)).collect();
        let pending = Vec::from_iter(pending);
        let shares = pending.len().div_ceil(WIDENINGS_IN_A_SHARE).next_multiple_of(2).max(1);
        pending.par_chunks(pending.len().div_ceil(shares).max(1)).for_each(|share| self.run_share(environment, share));
    }

    fn run_share(&self, environment: Environment<'_>, share: &[&Widening]) {
        let (mut pending, mut outcomes) = (share.iter().copied().peekable(), FxHashMap::default());
        while pending.peek().is_some() {
            let arena = Bump::new();
            let mut bench = Bench::new(environment, &arena);
            while let Some(widening) = pending.next_if(|_| !bench.is_spent()) {
                // A panic leaves the risk unknown, and the checkers that it may have left half-way are replaced.
                let tried = catch_unwind(AssertUnwindSafe(|| follow(&mut bench, &mut outcomes, widening)));
                let Ok(assessment) = tried else { break };
                self.known().insert(widening.clone(), assessment);
            }
        }
    }

    /// Call this after `run`.
    pub fn assess(&self, suspect: &Suspect) -> Assessment {
        let bare = |risk| Assessment { risk, needs: Vec::new() };
        let assessment = match &suspect.body {
            Body::Absent => bare(Risk::Unknown),
            Body::Indifferent => bare(Risk::Harmless),
            Body::Fails(need) => Assessment { risk: Risk::Hazard, needs: vec![need.clone()] },
            Body::ToTry(widening) => self.known().get(widening).cloned().unwrap_or_else(|| bare(Risk::Unknown)),
        };
        if assessment.risk == Risk::Harmless && suspect.may_be_overridden { bare(Risk::Unknown) } else { assessment }
    }

    fn known(&self) -> MutexGuard<'_, FxHashMap<Widening, Assessment>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Widens `first`, and then each parameter that its value is passed to, nearest first, until some code fails.
fn follow(bench: &mut Bench<'_>, outcomes: &mut FxHashMap<Widening, Outcome>, first: &Widening) -> Assessment {
    let (mut needs, mut is_complete): (Vec<Need>, _) = (Vec::new(), true);
    let (mut widenings, mut tried) = (IndexSet::from([first.clone()]), 0);
    while let Some(widening) = widenings.get_index(tried).cloned() {
        let limit = if needs.is_empty() { MAX_WIDENINGS } else { MAX_WIDENINGS_OF_HAZARD };
        // A member that is missing is the worst that there is to find.
        if tried >= limit || needs.iter().any(|need| need.kind == NeedKind::Member) {
            is_complete = false;
            break;
        }
        let outcome = outcomes.entry(widening).or_insert_with_key(|widening| bench.run(widening));
        is_complete &= outcome.is_complete;
        for failure in &outcome.failures {
            needs
                .extend((failure.passed_on.is_empty() && !needs.contains(&failure.need)).then(|| failure.need.clone()));
            widenings.extend(failure.passed_on.iter().cloned());
        }
        tried += 1;
    }
    needs.sort_by_key(|need| need.kind);
    let risk = match needs.is_empty() {
        false => Risk::Hazard,
        true if is_complete => Risk::Harmless,
        true => Risk::Unknown,
    };
    Assessment { risk, needs }
}
