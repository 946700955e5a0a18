//! What a search is for: the pair of modes that it compares, and its rule for keeping an edit.

use crate::analysis::Tier;

#[derive(Clone, Copy)]
pub struct Goal {
    /// No edit may add a finding of this tier, or an error in a more lenient mode.
    pub tier: Tier,
    pub keep: Keep,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    /// The edit clears a finding and adds nothing.
    IfItClears,
    /// The edit adds nothing.
    IfHarmless,
}
