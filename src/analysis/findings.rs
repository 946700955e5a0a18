//! Turns the judge's rulings on a whole file into the plain data of a report.

use super::describe::describe;
use super::judge::{Question, Ruling, Tier, judge};
use super::{Checkers, FileOutcome, Finding, Undecided};
use crate::checker::Mode;
use crate::checker::code::{CLASS_DECORATOR, METHOD_DECORATOR};
use crate::program::SourceFile;

pub fn find_in<'p>(checkers: &Checkers<'p>, file: &'p SourceFile, up_to: Tier, outcome: &mut FileOutcome) {
    judge(checkers, file, Question { regions: None, up_to }, &mut |ruling| match ruling {
        Ruling::Finding { tier, node, error } => {
            outcome.findings.push(describe(checkers, tier.stricter_mode(), node, &error));
        }
        Ruling::Suppressed(span) => outcome.suppressed.push(span),
        Ruling::Standing(span, code) => outcome.standing.push((span, code)),
        Ruling::Undecided { tier, span, reason, .. } => {
            outcome.undecided.push(Undecided { span, rule: tier.rule(), doubt: reason });
        }
        Ruling::Checked(site) => outcome.sites += usize::from(site.verdict(Mode::Strict).1.is_site),
        Ruling::Expected(_) => {}
    });
    // Like the compiler, report one error for a position. Only a decorator starts where its own call does.
    outcome.findings.sort_by_key(|finding| (finding.span.start, finding.rule));
    let is_of_decorator =
        |finding: &Finding| finding.code.is_some_and(|it| (CLASS_DECORATOR..=METHOD_DECORATOR).contains(&it));
    outcome.findings.dedup_by(|later, first| {
        later.span.start == first.span.start
            && (later.rule != first.rule || is_of_decorator(later) == is_of_decorator(first))
    });
    outcome.standing.sort();
    outcome.standing.dedup_by_key(|(span, _)| span.start);
    outcome.undecided.sort_by_key(|site| (site.span.start, site.rule));
    outcome.undecided.dedup_by_key(|site| site.span.start);
}
