//! What was wrong before the edits that are on trial. It is looked up only at the spots where an edited text has an issue.

use rustc_hash::FxHashSet;

use crate::fix::draft::{Draft, EditId};
use crate::fix::edit::{Kind, Region, Spot};
use crate::fix::inspect::{Depth, Flaw, Issue, inspect};

pub struct Baseline {
    issues: FxHashSet<Issue>,
    /// Of `issues`, without their digests.
    flaws: FxHashSet<(Spot, Flaw)>,
    seen: FxHashSet<(Spot, bool)>,
    /// Findings that an edit has cleared, and that no other may bring back.
    cleared: FxHashSet<Spot>,
    /// The edits that count as part of the text.
    settled: Vec<EditId>,
}

impl Baseline {
    pub fn new(findings: &[Spot]) -> Baseline {
        let issues = findings.iter().map(|&spot| Issue { spot, flaw: Flaw::Finding, digest: 0 }).collect();
        let (flaws, seen, cleared, settled) = Default::default();
        Baseline { issues, flaws, seen, cleared, settled }
    }

    /// Judges later edits against the text with `verified` in it, as a second run would. A waiver may change how an
    /// undecided site reads, and no repair near it is to be blamed for that.
    pub fn settle(&mut self, verified: &[EditId]) {
        self.settled = verified.to_vec();
        self.seen.clear();
    }

    /// Those of `issues` that are new. It may leave the draft showing only the settled edits.
    pub fn added(&mut self, draft: &mut Draft<'_>, issues: &[Issue], depth: Depth) -> Vec<Issue> {
        let is_deep = depth == Depth::Everything;
        let unknown =
            issues.iter().filter(|issue| !self.issues.contains(issue) && self.seen.insert((issue.spot, is_deep)));
        let regions: Vec<Region> = unknown.map(|issue| Region::around(issue.spot)).collect();
        if !regions.is_empty() {
            draft.show(&self.settled);
            inspect(draft, &regions, depth, &|| {}).into_iter().for_each(|issue| self.admit(issue));
        }
        issues.iter().filter(|issue| self.is_new(issue)).copied().collect()
    }

    pub fn is_new(&self, issue: &Issue) -> bool {
        !self.issues.contains(issue) || issue.flaw == Flaw::Finding && self.cleared.contains(&issue.spot)
    }

    /// Whether an edit of `kind` may not cause an issue that is new. A waiver changes how a type is written and not
    /// what it holds, so what could not be judged before is no worse for it.
    pub fn forbids(&self, kind: Kind, issue: &Issue) -> bool {
        kind != Kind::Waive || issue.flaw == Flaw::Finding || !self.flaws.contains(&(issue.spot, issue.flaw))
    }

    /// Takes `issue` for one that was always there.
    pub fn admit(&mut self, issue: Issue) {
        self.issues.insert(issue);
        self.flaws.insert((issue.spot, issue.flaw));
    }

    pub fn clear(&mut self, findings: &[Spot]) {
        self.cleared.extend(findings);
    }

    pub fn reopen(&mut self, finding: Spot) {
        self.cleared.remove(&finding);
    }
}
