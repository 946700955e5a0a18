//! The one judge of what each mode rejects in a file. Every command asks it, and keeps what it needs of the rulings.
//!
//! Every node is checked once, in `strict`. Its notes say whether another mode could answer otherwise, and only then is
//! that mode asked. A finding is thus a difference between two runs of one engine, and a node is clean only if no
//! decision behind it depended on the mode, or if both modes were asked and agree.

mod expectations;
mod regions;
mod site;
mod verdicts;

use std::ops::Range;
use std::sync::LazyLock;

pub use expectations::Expectation;
use expectations::Expectations;
pub use regions::{is_in_body, sites_in};
pub use site::Site;
pub(super) use verdicts::undecided_reason;

use super::{Checkers, Rule, Span, UndecidedReason};
use crate::checker::{Mode, SiteError};
use crate::program::{NodeRef, SourceFile};

/// Puts every node to every mode. The findings are the same, unless a note has been lost.
static ASKS_EVERY_MODE: LazyLock<bool> = LazyLock::new(|| std::env::var_os("BIVAR_NO_SKIPPING").is_some());

/// A pair of modes. Its findings are the errors that only the stricter one has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    Function,
    Method,
}

impl Tier {
    pub fn stricter_mode(self) -> Mode {
        if self == Tier::Function { Mode::Strict } else { Mode::Methods }
    }

    pub fn rule(self) -> Rule {
        if self == Tier::Function { Rule::FunctionBivariance } else { Rule::MethodBivariance }
    }
}

#[derive(Clone, Copy)]
pub struct Question<'q> {
    /// Byte ranges of the file, or `None` for all of it. Sites around the ranges may be ruled on too.
    pub regions: Option<&'q [Range<u32>]>,
    /// The method tier takes in the function tier.
    pub up_to: Tier,
}

pub enum Ruling<'r, 'p> {
    /// An error that the tier's stricter mode adds. `node` is its site.
    Finding { tier: Tier, node: NodeRef<'p>, error: SiteError<'p> },
    /// An error that the flag adds under `@ts-ignore` or `@ts-expect-error`.
    Suppressed(Span),
    /// A mismatch in every mode, with the compiler's code.
    Standing(Span, u16),
    /// `node` is the site, unless the doubt is about a comment or about unread text.
    Undecided { tier: Tier, node: Option<NodeRef<'p>>, span: Span, reason: UndecidedReason },
    /// Comes after the rulings on each node, for those who compare the answers before and after an edit.
    Checked(&'r Site<'r, 'p>),
    /// Likewise for each `@ts-expect-error`.
    Expected(&'r Expectation<'p>),
}

/// Gives `hear` the rulings on a file, as the build of `checkers` sees it. There are none where that build reports nothing.
pub fn judge<'p>(
    checkers: &Checkers<'p>,
    file: &'p SourceFile,
    question: Question<'_>,
    hear: &mut dyn FnMut(Ruling<'_, 'p>),
) {
    if !checkers.environment.reports_in(file) {
        return;
    }
    let mut hear = |ruling: Ruling<'_, 'p>| {
        if matches!(ruling, Ruling::Undecided { reason: UndecidedReason::Limit, .. }) {
            checkers.note_limit();
        }
        hear(ruling);
    };
    let is_asked = |start: u32| question.regions.is_none_or(|all| all.iter().any(|region| region.contains(&start)));
    let silenced: Vec<Range<u32>> = file.silenced_lines().map(|(_, line)| line).collect();
    let mut expectations = Expectations::of(file, is_asked);
    let regions = question.regions.map(|all| all.iter().cloned().chain(expectations.lines()).collect::<Vec<_>>());
    let visit = |node: NodeRef<'p>| {
        if checkers.must_start_over() {
            return;
        }
        let site = Site::check(checkers, node, &silenced);
        if site.needs_ruling() {
            expectations.add(node);
            site.rule(question.up_to, &mut hear);
        }
        hear(Ruling::Checked(&site));
    };
    match regions {
        Some(regions) => sites_in(file, &regions).into_iter().for_each(visit),
        None => file.nodes().for_each(visit),
    }
    expectations.rule(checkers, question.up_to, &mut hear);
    for part in file.syntax.unread() {
        let span = Span { file: file.id, start: part.start, end: part.end };
        hear(Ruling::Undecided { tier: Tier::Function, node: None, span, reason: UndecidedReason::Unread });
    }
}
