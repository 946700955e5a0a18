//! Turns the judge's rulings on a whole file into the plain data of a report.

use super::describe::describe;
use super::judge::{Question, Ruling, Tier, judge};
use super::{Checkers, FileOutcome, Undecided};
use crate::checker::Mode;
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
    // Like the compiler, report one error for a position.
    outcome.findings.sort_by_key(|finding| (finding.span.start, finding.rule));
    outcome.findings.dedup_by_key(|finding| finding.span.start);
    outcome.standing.sort();
    outcome.standing.dedup_by_key(|(span, _)| span.start);
    outcome.undecided.sort_by_key(|site| (site.span.start, site.rule));
    outcome.undecided.dedup_by_key(|site| site.span.start);
}
