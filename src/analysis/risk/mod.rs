//! Whether a parameter that is too narrow matters: it gets the wide type on trial, and the code is checked again.
//!
//! `suspects` notes the narrow parameters of a finding, as plain data, while the finding is described. `Trials` later
//! tries each widening once, however many findings share it, and follows the value into the functions that it is passed to.

mod knock_ons;
mod needs;
mod suspects;
mod trial;

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::needs::{Need, NeedKind};
use self::suspects::Body;
pub(super) use self::suspects::suspects;
pub use self::suspects::{Fault, Suspect};
use self::trial::Outcome;
use crate::checker::trial::Widening;
use crate::program::Environment;

/// How many parameters one value is followed into.
const MAX_WIDENINGS: usize = 24;

/// The worst comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Risk {
    Hazard,
    Unknown,
    Harmless,
}

pub struct Assessment {
    pub risk: Risk,
    /// The likeliest to crash first. Empty unless it is a hazard.
    pub needs: Vec<Need>,
}

/// The trials that were run under one environment. Threads share it.
#[derive(Default)]
pub struct Trials(Mutex<FxHashMap<Widening, Arc<Outcome>>>);

impl Trials {
    pub fn assess(&self, environment: Environment<'_>, suspect: &Suspect) -> Assessment {
        let (mut needs, is_complete) = match &suspect.body {
            Body::Absent => (Vec::new(), false),
            Body::Indifferent => (Vec::new(), true),
            Body::Fails(need) => (vec![need.clone()], true),
            Body::ToTry(widening) => self.follow(environment, widening),
        };
        needs.sort_by_key(|need| need.kind);
        let risk = match needs.is_empty() {
            false => Risk::Hazard,
            true if is_complete && !suspect.may_be_overridden => Risk::Harmless,
            true => Risk::Unknown,
        };
        Assessment { risk, needs }
    }

    /// What fails, nearest first, once `first` and each parameter that it is passed to are wide, and whether all was judged.
    fn follow(&self, environment: Environment<'_>, first: &Widening) -> (Vec<Need>, bool) {
        let (mut needs, mut is_complete) = (Vec::new(), true);
        let mut seen = FxHashSet::from_iter([first.clone()]);
        let mut queue = VecDeque::from([first.clone()]);
        while let Some(widening) = queue.pop_front() {
            let outcome = self.outcome(environment, widening);
            is_complete &= outcome.is_complete;
            for failure in &outcome.failures {
                if failure.passed_on.is_empty() && !needs.contains(&failure.need) {
                    needs.push(failure.need.clone());
                }
                for next in &failure.passed_on {
                    if seen.len() >= MAX_WIDENINGS {
                        is_complete &= seen.contains(next);
                    } else if seen.insert(next.clone()) {
                        queue.push_back(next.clone());
                    }
                }
            }
            // A member that is missing here is the worst that there is to find.
            if needs.iter().any(|need| need.kind == NeedKind::Member) {
                break;
            }
        }
        (needs, is_complete)
    }

    /// Two threads may run the same trial at once, and get the same outcome. A panic leaves the risk unknown.
    fn outcome(&self, environment: Environment<'_>, widening: Widening) -> Arc<Outcome> {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(outcome) = known().get(&widening) {
            return Arc::clone(outcome);
        }
        let outcome = catch_unwind(AssertUnwindSafe(|| trial::run(environment, &widening))).unwrap_or_default();
        Arc::clone(known().entry(widening).or_insert_with(|| Arc::new(outcome)))
    }
}
