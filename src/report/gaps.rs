//! The ways in which a finding can leave a report without having been fixed.

use rustc_hash::FxHashSet;

use super::Recorded;

/// What a report does not vouch for.
pub struct Gaps<'r> {
    /// Fingerprints.
    pub silenced: FxHashSet<&'r str>,
    /// Files, each with the kind of its problem.
    pub problems: FxHashSet<(&'r str, &'r str)>,
    /// Files and lines.
    pub undecided: FxHashSet<(&'r str, u32)>,
    /// The projects that the compiler has checked. Elsewhere, what only it can find goes unseen.
    pub compiled: FxHashSet<&'r str>,
}

/// The problems that keep a file's sites from being checked. An unresolved import shows in undecided sites instead.
pub const STOPPING_KINDS: [&str; 4] = ["unreadable", "limit", "syntax", "crash"];

impl Gaps<'_> {
    pub fn hide(&self, earlier: &Recorded) -> bool {
        let needs_compiler = earlier.found_by.as_deref() == Some("compiler");
        self.silenced.contains(&*earlier.fingerprint)
            || STOPPING_KINDS.iter().any(|kind| self.problems.contains(&(&*earlier.file, *kind)))
            || self.undecided.contains(&(&*earlier.file, earlier.line))
            || (needs_compiler && !earlier.project.as_deref().is_some_and(|project| self.compiled.contains(project)))
    }
}
