//! What checking one file yields, as plain data. Silencing, fingerprints, grouping and wording come later.

use super::{Step, Trace};
use crate::program::FileId;

/// Where something stands: byte offsets into a file's decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Rule {
    FunctionBivariance,
    MethodBivariance,
    NonCovariantSupertype,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Level {
    Note,
    Warning,
    Error,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub rule: Rule,
    pub level: Level,
    /// Starts where the compiler's error would.
    pub span: Span,
    /// The code that its fingerprint is made from, where that is not `span`.
    pub anchor: Option<(u32, u32)>,
    /// The compiler's error code; absent for a rule that no compiler has.
    pub code: Option<u16>,
    /// The named declarations around the site, such as `Inbox.refresh`; empty at the top level.
    pub owner: String,
    pub source: String,
    pub target: String,
    pub path: Vec<Step>,
    pub trace: Trace,
    /// Replaces the wording that is made from the fields above.
    pub message: Option<String>,
}

/// Why the checker has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum UndecidedReason {
    /// A type comes from an import or a name that does not resolve.
    Unresolved,
    /// A sibling's own options infer another type for a declaration that it emits.
    Emitted,
    /// The step budget or a depth limit ran out.
    Limit,
    /// The compiler's answer depends on the order in which it meets the types.
    Order,
    /// A type differs between the modes, and is used in a way that the checker has no rule for.
    Unjudged,
    /// The site fails in both modes, which may hide an error that the flag adds.
    Hidden,
    /// The project's own checker reads this part of a component, and bivar does not.
    Unread,
}

#[derive(Clone, Debug)]
pub struct Undecided {
    pub span: Span,
    /// The first rule that is in doubt there.
    pub rule: Rule,
    pub doubt: UndecidedReason,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variance {
    Covariant,
    Contravariant,
    Invariant,
    Bivariant,
    Independent,
    Unknown(UndecidedReason),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reliability {
    Reliable,
    Unreliable,
    Unmeasurable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeclarationKind {
    Class,
    Interface,
    Alias,
    Function,
    Method,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Annotation {
    In,
    Out,
    InOut,
}

#[derive(Clone, Debug)]
pub struct VarianceRow {
    /// The declaration's name.
    pub span: Span,
    pub kind: DeclarationKind,
    pub declaration: String,
    pub parameter: String,
    pub exported: bool,
    /// For other packages, with the flag on. Absent unless an entry point exports the type.
    pub public: Option<Variance>,
    pub declared: Option<Annotation>,
    pub loose: Variance,
    pub strict: Variance,
    pub methods: Variance,
    pub sound: Variance,
    /// The nearest member that keeps the parameter from being covariant in `sound`, or else that uses it.
    pub decided_by: Option<String>,
    pub reliability: Reliability,
    pub suggestion: Option<Annotation>,
}

#[derive(Clone, Debug, Default)]
pub struct FileOutcome {
    pub is_function_tier_only: bool,
    /// In source order, without those under a `@ts-` comment.
    pub findings: Vec<Finding>,
    pub undecided: Vec<Undecided>,
    pub variance: Vec<VarianceRow>,
    /// The nodes at which two types were related.
    pub sites: usize,
    /// Sites that fail whatever the mode, with the compiler's error code.
    pub standing: Vec<(Span, u16)>,
    /// The errors that the flag adds under a `@ts-ignore` or `@ts-expect-error`.
    pub suppressed: Vec<Span>,
    /// The first import of a name that its module lacks, and a message that names them all.
    pub missing_exports: Option<(Span, String)>,
    /// Checking the file panicked, with this message.
    pub crash: Option<String>,
}
