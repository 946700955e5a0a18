//! Two lanes that work through one list of files from its two ends, until they meet.
//!
//! A file's size says little of the time that it takes, so no cut that is made beforehand keeps both lanes busy. But a
//! checker's answers can depend on what it was asked before, so the clock must not choose the cut either. A file
//! therefore belongs to the lane that comes to it with less effort behind it. Neither lane waits to learn that: it goes on
//! until it knows that a file is the other's, and of two answers for one file the lesser claim counts.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Work;
use super::lane::Lane;
use crate::discover::lock;
use crate::program::{FileId, Workload};

/// Each lane has one in so many of the nodes for certain.
const CERTAIN_PART: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum End {
    Front,
    Back,
}

/// The effort with which a lane came to a file.
pub type Claim = (u64, End);

pub struct Meeting<'p> {
    workload: Workload<'p>,
    /// The indexes of the files that either lane may get.
    contested: Range<usize>,
    /// For each file, the least claim so far.
    claims: Mutex<Vec<Option<Claim>>>,
    is_back_taken: AtomicBool,
}

/// A lane, and the indexes of the files that it may still get.
struct Walker<'w, T> {
    end: End,
    lane: Lane<'w, T>,
    ahead: Range<usize>,
}

impl<'p> Meeting<'p> {
    pub fn new(workload: &Workload<'p>) -> Meeting<'p> {
        let (sizes, certain) = (workload.files.iter().map(|&(_, nodes)| nodes), workload.nodes() / CERTAIN_PART);
        let within = |sizes: &mut dyn Iterator<Item = usize>| {
            let sums = sizes.scan(0, |sum, nodes| Some(*sum + nodes).inspect(|new| *sum = *new));
            sums.take_while(|&sum| sum < certain).count()
        };
        let contested = within(&mut sizes.clone())..workload.files.len() - within(&mut sizes.rev());
        let claims = Mutex::new(vec![None; workload.files.len()]);
        Meeting { workload: workload.clone(), contested, claims, is_back_taken: AtomicBool::new(false) }
    }

    /// Call this once for each end. If no other thread has begun the back in time, the front's thread takes turns at both.
    pub fn run<T>(&self, end: End, on_file: &dyn Fn(), work: &Work<'_, T>) -> Vec<(Claim, FileId, Result<T, String>)> {
        let takes_back = || !self.is_back_taken.swap(true, Ordering::Relaxed);
        let walker = |end| {
            let ahead = match end {
                End::Front => 0..self.contested.end,
                End::Back => self.contested.start..self.workload.files.len(),
            };
            Walker { end, lane: Lane::new(self.workload.environment, self.workload.nodes() / 2, work), ahead }
        };
        let mut walkers = Vec::from_iter((end == End::Front || takes_back()).then(|| walker(end)));
        let mut done = Vec::new();
        while let Some(at) = (0..walkers.len()).min_by_key(|&at| walkers[at].claim()) {
            let Walker { end, ahead, .. } = &mut walkers[at];
            if *end == End::Front && ahead.start == self.contested.start && takes_back() {
                walkers.push(walker(End::Back));
                continue;
            }
            let next = if *end == End::Front { ahead.next() } else { ahead.next_back() };
            let claim = walkers[at].claim();
            match next.filter(|&index| self.stake(index, claim, on_file)).map(|index| self.workload.files[index]) {
                Some((file, nodes)) => done.push((claim, file, walkers[at].lane.take(file, nodes))),
                None => _ = walkers.remove(at),
            }
        }
        done
    }

    /// False if the other lane has the lesser claim to the file, and so to all that lie beyond it.
    fn stake(&self, index: usize, claim: Claim, on_first_claim: &dyn Fn()) -> bool {
        let least = &mut lock(&self.claims)[index];
        if least.is_none() {
            on_first_claim();
        }
        *least.insert(least.map_or(claim, |other| other.min(claim))) == claim
    }
}

impl<T> Walker<'_, T> {
    fn claim(&self) -> Claim {
        (self.lane.effort, self.end)
    }
}
