//! Reading the checker's verdicts: whether two errors are the same, and what leaves one undecided.

use super::{Checkers, UndecidedReason};
use crate::checker::{ErrorKind, Mode, Notes, SiteError, Verdict};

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
    [(Notes::LIMIT, UndecidedReason::Limit), (Notes::UNRESOLVED | Notes::GUESSED, UndecidedReason::Unresolved)]
        .into_iter()
        .find(|&(note, _)| notes.intersects(note))
        .map(|(_, doubt)| doubt)
}
