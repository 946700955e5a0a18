//! What was wrong before the edits that are on trial. It is looked up only at the spots where an edited text has an issue.

use rustc_hash::FxHashSet;

use crate::analysis::Tier;
use crate::fix::draft::{Draft, EditId};
use crate::fix::edit::{Kind, Region, Spot};
use crate::fix::inspect::{Depth, Flaw, Issue, Key, inspect};

pub struct Baseline {
    tier: Tier,
    issues: FxHashSet<Key>,
    /// `issues` without their digests.
    flaws: FxHashSet<(Spot, Flaw)>,
    /// The spots that have been looked up, each with whether that was at `Depth::Everything`.
    seen: FxHashSet<(Spot, bool)>,
    /// Findings that an edit has cleared, and that no other edit may bring back.
    cleared: FxHashSet<Spot>,
    /// The edits that count as part of the text.
    settled: Vec<EditId>,
}

impl Baseline {
    pub fn new(tier: Tier, findings: &[Spot]) -> Baseline {
        let issues = findings.iter().map(|&spot| (spot, Flaw::Finding, 0)).collect();
        let (flaws, seen, cleared, settled) = Default::default();
        Baseline { tier, issues, flaws, seen, cleared, settled }
    }

    /// Judges later edits against the text with the `verified` edits in it, as a second run would. A waiver may change
    /// how an undecided site reads, and a repair near it is not to be blamed for that.
    pub fn settle(&mut self, verified: &[EditId]) {
        self.settled = verified.to_vec();
        self.seen.clear();
    }

    /// Those of `issues` that are new. It may leave the draft showing only the settled edits.
    pub fn added(&mut self, draft: &mut Draft<'_>, issues: &[Issue], depth: Depth) -> Vec<Issue> {
        let is_deep = depth == Depth::Everything;
        let unknown = issues
            .iter()
            .filter(|issue| !self.issues.contains(&issue.key()) && self.seen.insert((issue.spot, is_deep)));
        let regions: Vec<Region> = unknown.map(|issue| Region::around(issue.spot)).collect();
        if !regions.is_empty() {
            draft.show(&self.settled);
            for issue in inspect(draft, &regions, depth, self.tier, &|| {}) {
                self.flaws.insert((issue.spot, issue.flaw));
                self.issues.insert(issue.key());
            }
        }
        issues.iter().filter(|issue| self.is_new(issue)).cloned().collect()
    }

    pub fn is_new(&self, issue: &Issue) -> bool {
        !self.issues.contains(&issue.key()) || issue.flaw == Flaw::Finding && self.cleared.contains(&issue.spot)
    }

    /// Whether a new `issue` counts against an edit of `kind`. An edit that changes only how a type is written makes
    /// a site that could not be judged no worse.
    pub fn forbids(&self, kind: Kind, issue: &Issue) -> bool {
        let is_no_worse = matches!(issue.flaw, Flaw::Error(_) | Flaw::Undecided | Flaw::Unchecked)
            && self.flaws.contains(&(issue.spot, issue.flaw));
        kind.policy().changes_values || !is_no_worse
    }

    pub fn clear(&mut self, findings: &[Spot]) {
        self.cleared.extend(findings);
    }

    pub fn reopen(&mut self, finding: Spot) {
        self.cleared.remove(&finding);
    }
}
