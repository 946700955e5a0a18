//! Reading the checker's verdicts: whether two errors are the same, and what leaves one undecided.

use crate::analysis::{Checkers, UndecidedReason};
use crate::checker::{Checker, ErrorKind, Mode, Notes, SiteError, Ty, Verdict};
use crate::program::NodeRef;

/// Errors are the same if they stand at one place. Unjudged uses also need the same type.
pub fn is_same_error<'p>(checkers: &Checkers<'p>, one: (&SiteError<'p>, Mode), other: (&SiteError<'p>, Mode)) -> bool {
    let digest = |(error, mode): (&SiteError<'p>, Mode)| error.misused.map(|ty| checkers.get(mode).digest(ty));
    one.0.start == other.0.start
        && match (one.0.kind, other.0.kind) {
            (ErrorKind::Unjudged, ErrorKind::Unjudged) => digest(one) == digest(other),
            (ErrorKind::Unjudged, _) | (_, ErrorKind::Unjudged) => false,
            _ => true,
        }
}

/// Whether the flag bears on a site that fails in both modes. A call is checked no further than its first bad argument,
/// so there each argument is looked at by itself.
pub fn may_hide_finding<'p>(checkers: &Checkers<'p>, site: NodeRef<'p>, strict: &Verdict<'p>) -> bool {
    let pairs = |mode| {
        let checker = checkers.get(mode);
        Notes::capture(|| checker.limits.budgeted(|| checker.rejected_pairs(site)))
    };
    let (Some(rejected), notes) = pairs(Mode::Strict) else { return strict.notes.contains(Notes::FLAG) };
    let digests = |mode, pairs: &[(Ty<'p>, Ty<'p>)]| -> Vec<[u64; 2]> {
        pairs.iter().map(|&(source, target)| [source, target].map(|ty| checkers.get(mode).digest(ty))).collect()
    };
    let is_changed =
        || pairs(Mode::Loose).0.is_none_or(|before| digests(Mode::Loose, &before) != digests(Mode::Strict, &rejected));
    rejected.iter().any(|&pair| notes_of_comparison(checkers.get(Mode::Strict), pair).contains(Notes::FLAG))
        || (notes | strict.notes).contains(Notes::FLAG) && is_changed()
}

pub fn notes_of_comparison<'p>(checker: &Checker<'p>, (source, target): (Ty<'p>, Ty<'p>)) -> Notes {
    Notes::capture(|| checker.limits.budgeted(|| checker.is_assignable(source, target))).1
}

/// What keeps a site from being clean. A guessed type can do so only where there are parameters to compare.
pub fn reason_against_clean(verdict: &Verdict<'_>) -> Option<UndecidedReason> {
    let doubt = undecided_reason(if verdict.relates_objects { verdict.notes } else { verdict.notes - Notes::GUESSED });
    doubt.or(verdict.notes.contains(Notes::ORDER).then_some(UndecidedReason::Order))
}

/// What keeps an error from being a finding. An unresolved type that only passed as `any` beside it does not.
pub fn reason_against_finding(notes: Notes) -> Option<UndecidedReason> {
    undecided_reason(notes - Notes::UNRESOLVED).or(notes.contains(Notes::ORDER).then_some(UndecidedReason::Order))
}

pub fn undecided_reason(notes: Notes) -> Option<UndecidedReason> {
    [
        (Notes::LIMIT, UndecidedReason::Limit),
        (Notes::EMITTED, UndecidedReason::Emitted),
        (Notes::UNRESOLVED | Notes::GUESSED, UndecidedReason::Unresolved),
    ]
    .into_iter()
    .find(|&(note, _)| notes.intersects(note))
    .map(|(_, doubt)| doubt)
}
