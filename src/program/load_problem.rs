//! What goes wrong with a file while it is loaded.

use crate::discover::{DiskFile, LineIndex, ProblemKind};
use crate::syntax::{Syntax, SyntaxErrorKind};

/// A problem whose file has no name yet.
pub struct LoadProblem {
    pub file: DiskFile,
    pub position: Option<(u32, u32)>,
    pub kind: ProblemKind,
    pub message: String,
}

/// The position, kind and message of a file's first syntax error.
pub fn syntax_problem(text: &str, syntax: &Syntax) -> Option<((u32, u32), ProblemKind, String)> {
    let error = syntax.errors.iter().min_by_key(|error| error.start)?;
    let lines = LineIndex::new(text);
    let conflict = text
        .contains("<<<<<<< ")
        .then(|| (1..=lines.count()).find(|&line| lines.text(line).starts_with("<<<<<<< ")))
        .flatten();
    let (position, cause) = match conflict {
        Some(line) => ((line, 1), "has unresolved merge conflict markers"),
        None => (lines.position(error.start), &*error.message),
    };
    let is_limit = error.kind == SyntaxErrorKind::Limit && conflict.is_none();
    let kind = if is_limit { ProblemKind::Limit } else { ProblemKind::Syntax };
    let prefix = if kind == ProblemKind::Syntax && conflict.is_none() { "syntax error: " } else { "" };
    let outcome = if syntax.abandoned { "; the file was skipped" } else { "" };
    Some((position, kind, format!("{prefix}{}{outcome}", cause.trim_end_matches('.'))))
}
