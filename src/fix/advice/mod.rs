//! Gives each function-tier finding an edit that was tried, and words its next step from that edit.
//!
//! Each project is tried by itself, under its own options and with only its own files in view. So a shard gives the
//! advice of the whole audit, and `fix`, which checks every file that can see an edit, may still refuse one.

mod hunks;
mod shares;
mod trial;

use rayon::prelude::*;

use self::shares::{Share, Target};
use self::trial::{Class, Outcome, Tried};
use crate::analysis::Span;
use crate::audit::{Locator, Progress};
use crate::program::Program;
use crate::report::{self, Document, Edit, Finding, Hunk, Trial, TrialResult};
use crate::text::some_of;

const LINES_IN_A_SENTENCE: usize = 3;

const NOTHING_CLEARS: &str = "No change of a type clears this. Wrap the value in a function that checks its argument, \
                              or mark the line with `bivar fix --allow suppress`.";

const NO_SINGLE_EDIT: &str =
    "No edit that was tried clears this by itself. Run `bivar fix`, which also tries edits together.";

/// `report` is the audit of `program`. Call this inside `audit::thread_pool`, and before `report::complete`.
pub fn advise(program: &Program, report: &mut Document, progress: &dyn Progress) {
    advise_some(program, report, &|_| true, progress);
}

/// Like `advise`, for the findings whose advice is going to be shown.
pub fn advise_some(
    program: &Program,
    report: &mut Document,
    is_shown: &dyn Fn(&Finding) -> bool,
    progress: &dyn Progress,
) {
    let shares = shares::of(program, report, is_shown);
    if shares.is_empty() {
        return;
    }
    progress.start("Trying edits", Some(shares.len()));
    let try_share = |copy: &mut Program, share: &Share| {
        let outcomes = trial::run(program, copy, share).into_iter().zip(&share.targets);
        progress.step();
        let of_target = |(outcome, target): (Outcome, &Target)| {
            let advice = |&row: &usize| (row, outcome.clone());
            target.rows.iter().map(advice).collect::<Vec<_>>()
        };
        outcomes.flat_map(of_target).collect::<Vec<_>>()
    };
    let outcomes: Vec<_> = shares.iter().par_bridge().map_init(|| program.clone(), try_share).flatten_iter().collect();
    let locator = Locator::new(program);
    for (row, outcome) in outcomes {
        record(&mut report.findings[row], &outcome, program, &locator);
    }
}

fn record(finding: &mut Finding, outcome: &Outcome, program: &Program, locator: &Locator<'_>) {
    let is_open = outcome.may_propagate || outcome.is_withdrawn;
    finding.fixable = match &outcome.best {
        Some(tried) if tried.class == Class::Repair => Some(true),
        _ => (outcome.is_exhausted && !is_open).then_some(false),
    };
    let is_refuted = |edit: &Edit| {
        let places =
            outcome.refused.iter().map(|spot| locator.declared(Span { file: spot.file, start: spot.at, end: spot.at }));
        places.into_iter().any(|place| (&place.file, place.line) == (&edit.place.file, edit.place.line))
    };
    match &outcome.best {
        Some(tried) => finding.edits = rows(tried, finding, program, locator),
        None if outcome.is_withdrawn || finding.edits.iter().any(is_refuted) => {
            let step = if is_open { NO_SINGLE_EDIT } else { NOTHING_CLEARS };
            for edit in &mut finding.edits {
                (edit.step, edit.instead) = (step.to_owned(), None);
            }
        }
        None => return,
    }
    finding.next_step = report::next_step(&[finding], &finding.cause);
}

/// A row for the edit's own place, and one for each further traced place that it changes. They share out its diff.
fn rows(tried: &Tried, finding: &Finding, program: &Program, locator: &Locator<'_>) -> Vec<Edit> {
    // An annotation that is dropped starts at its colon, and its place is the type.
    let (region, source) = (tried.region, &program.file(tried.region.file).text);
    let start = region.end - source[region.range()].trim_start_matches([':', ' ']).len() as u32;
    let place = locator.declared(Span { file: region.file, start, end: region.end });
    let end = locator.declared(Span { file: region.file, start: region.end, end: region.end });
    let breaks: Vec<_> = tried
        .breaks
        .iter()
        .map(|spot| locator.declared(Span { file: spot.file, start: spot.at, end: spot.at }))
        .collect();
    let (title, at) = (&tried.title, format!("{}:{}", place.file, place.line));
    let (result, step) = match tried.class {
        Class::Repair => (TrialResult::Repair, format!("{title} ({at}).")),
        Class::Suggestion | Class::Guarded => (TrialResult::Suggestion, format!("{title} ({at}).")),
        Class::Assertion => (TrialResult::Suggestion, format!("{title} ({at}), if that is true: nothing checks it.")),
        Class::Waiver => (TrialResult::Waiver, format!("{title} ({at}), as `bivar fix --allow waive` does.")),
        Class::Breaking => {
            let mut lines: Vec<String> = breaks.iter().map(|place| place.line.to_string()).collect();
            lines.dedup();
            let (noun, lines) = (if lines.len() == 1 { "line" } else { "lines" }, some_of(&lines, LINES_IN_A_SENTENCE));
            (TrialResult::Breaks, format!("{title} ({at}), and check the value before {noun} {lines}."))
        }
    };
    let diff = hunks::of(program, &locator.lines, &tried.splices);
    let holds = |hunk: &Hunk, edit: &Edit| {
        let lines = hunk.line..hunk.line + hunk.old.lines().count().max(1) as u32;
        hunk.file == edit.place.file && lines.contains(&edit.place.line)
    };
    let problem = finding.edits.first().map_or(finding.message.trim_end_matches('.'), |edit| &edit.problem).to_owned();
    let own = Edit {
        kind: tried.kind.to_owned(),
        problem,
        step,
        place,
        end_line: end.line,
        end_column: end.column,
        instead: None,
        trial: Some(Trial { result, diff: Vec::new(), breaks }),
    };
    let traced = finding.edits.iter().filter(|edit| diff.iter().any(|hunk| holds(hunk, edit))).map(|edit| Edit {
        place: edit.place.clone(),
        problem: edit.problem.clone(),
        end_line: edit.end_line,
        end_column: edit.end_column,
        ..own.clone()
    });
    let mut rows: Vec<Edit> = traced.collect();
    match rows.iter().position(|row| diff.iter().any(|hunk| holds(hunk, row) && holds(hunk, &own))) {
        Some(first) => rows[..=first].rotate_right(1),
        None => rows.insert(0, own),
    }
    for hunk in diff {
        let row = rows.iter().position(|row| holds(&hunk, row)).unwrap_or(0);
        rows[row].trial.iter_mut().for_each(|trial| trial.diff.push(hunk.clone()));
    }
    rows
}
