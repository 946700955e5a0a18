//! The kinds of problem that leave a file unchecked.

/// The problems that keep a file's sites from being checked. An unresolved import shows in undecided sites instead.
pub const STOPPING_KINDS: [&str; 4] = ["unreadable", "limit", "syntax", "crash"];
