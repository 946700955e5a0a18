//! Finds the errors that depend on the mode.
//!
//! Every node is checked once, in `strict`. Its notes say whether another mode could answer otherwise, and only then is
//! that mode asked. A finding is thus a difference between two runs of one engine, and a node is clean only if no
//! decision behind it depended on the mode, or if both modes were asked and agree.

use std::cell::OnceCell;
use std::ops::Range;

use super::describe::describe;
use super::expectations::Expectations;
use super::places::span_of;
use super::verdicts::{
    is_same_error, may_hide_finding, notes_of_comparison, reason_against_clean, reason_against_finding,
    undecided_reason,
};
use super::{Checkers, FileOutcome, Rule, Span, Undecided, UndecidedReason};
use crate::checker::{ErrorKind, Mode, Notes, SiteError, Verdict, code};
use crate::program::{NodeRef, SourceFile};

/// Which nodes are put to the other modes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Skipping {
    /// Those whose notes ask for it.
    ByNotes,
    /// All. The findings are the same, unless a note has been lost.
    Off,
}

pub fn find_in<'p>(checkers: &Checkers<'p>, file: &'p SourceFile, skipping: Skipping, outcome: &mut FileOutcome) {
    let silenced = file.silenced_lines().map(|(_, line)| line).collect();
    let mut judge = Judge { checkers, skipping, silenced, outcome };
    let mut expectations = Expectations::of(file);
    for node in file.nodes() {
        let strict = checkers.get(Mode::Strict).check_site(node);
        judge.outcome.sites += usize::from(strict.is_site);
        if !strict.errors.is_empty() || !strict.notes.is_empty() || skipping == Skipping::Off {
            expectations.add(node);
            judge.site(&Site { node, strict, loose: OnceCell::new() });
        }
    }
    expectations.find_unused(checkers, outcome);
    outcome.undecided.extend(file.syntax.unread().iter().map(|part| Undecided {
        span: Span { file: file.id, start: part.start, end: part.end },
        rule: Rule::FunctionBivariance,
        doubt: UndecidedReason::Unread,
    }));
    // Like the compiler, report one error for a position.
    outcome.findings.sort_by_key(|finding| (finding.span.start, finding.rule));
    outcome.findings.dedup_by_key(|finding| finding.span.start);
    outcome.standing.sort();
    outcome.standing.dedup_by_key(|(span, _)| span.start);
    outcome.undecided.sort_by_key(|site| (site.span.start, site.rule));
    outcome.undecided.dedup_by_key(|site| site.span.start);
}

struct Site<'p> {
    node: NodeRef<'p>,
    strict: Verdict<'p>,
    loose: OnceCell<Verdict<'p>>,
}

struct Judge<'j, 'p> {
    checkers: &'j Checkers<'p>,
    skipping: Skipping,
    /// The lines under `@ts-ignore` or `@ts-expect-error`, in order.
    silenced: Vec<Range<u32>>,
    outcome: &'j mut FileOutcome,
}

impl<'p> Judge<'_, 'p> {
    fn site(&mut self, site: &Site<'p>) {
        let findings = self.outcome.findings.len();
        let mut doubt = self.function_tier(site).map(|doubt| (Rule::FunctionBivariance, doubt));
        if self.may_differ(site, Notes::METHOD) {
            doubt = doubt.or(self.method_tier(site).map(|doubt| (Rule::MethodBivariance, doubt)));
        }
        // A finding settles its own tier, and the function tier settles both.
        let is_open = |&(rule, _): &(Rule, UndecidedReason)| {
            self.outcome.findings[findings..].iter().all(|found| found.rule > rule)
        };
        if let Some((rule, doubt)) = doubt.filter(is_open) {
            self.outcome.undecided.push(Undecided { span: span_of(site.node), rule, doubt });
        }
    }

    fn may_differ(&self, site: &Site<'p>, mode: Notes) -> bool {
        site.strict.notes.contains(mode) || self.skipping == Skipping::Off
    }

    fn loose<'s>(&self, site: &'s Site<'p>) -> &'s Verdict<'p> {
        site.loose.get_or_init(|| self.checkers.get(Mode::Loose).check_site(site.node))
    }

    fn is_silenced(&self, start: u32) -> bool {
        self.silenced
            .get(self.silenced.partition_point(|line| line.end <= start))
            .is_some_and(|line| line.start <= start)
    }

    /// Records what the flag adds at a site, and returns what is in doubt.
    fn function_tier(&mut self, site: &Site<'p>) -> Option<UndecidedReason> {
        let (node, strict) = (site.node, &site.strict);
        let mut doubt = reason_against_clean(strict).filter(|_| !self.is_silenced(node.place().start));
        for error in &strict.errors {
            let span = Span { file: node.file.id, start: error.start, end: error.end };
            let is_added = self.may_differ(site, Notes::FLAG)
                && !self.has_same(self.loose(site), Mode::Loose, error, Mode::Strict);

            match error.kind {
                _ if self.is_silenced(error.start) => {
                    self.outcome.suppressed.extend((is_added && error.kind != ErrorKind::Unjudged).then_some(span))
                }
                ErrorKind::Unjudged => {
                    // A type that is unresolved only with the flag off follows from an error that the flag removes.
                    let before = self.doubt_in_loose(site).filter(|&reason| reason != UndecidedReason::Unresolved);
                    doubt = doubt.or(is_added.then_some(UndecidedReason::Unjudged)).or(before)
                }
                _ if is_added => {
                    match reason_against_finding(self.notes_of_finding(error, (strict, Mode::Strict), self.loose(site)))
                    {
                        Some(reason) => doubt = Some(reason),
                        None => self.outcome.findings.push(describe(self.checkers, Mode::Strict, node, error)),
                    }
                }
                // It fails in both modes. If that is a mistake of the checker, it may hide what the flag does here.
                kind => {
                    let own = may_hide_finding(self.checkers, node, strict).then_some(UndecidedReason::Hidden);
                    let before = self.doubt_in_loose(site);
                    let reason = reason_against_finding(strict.notes).or(undecided_reason(strict.notes)).or(before);
                    // A template may give a component attributes that are not among its props.
                    let is_attribute =
                        error.code == code::EXCESS_PROPERTY && node.file.syntax.tag_at(error.start).is_some();
                    if kind == ErrorKind::Mismatch && reason.is_none() && !is_attribute {
                        self.outcome.standing.push((span, error.code));
                    }
                    let when_related = reason.filter(|_| strict.relates_objects);
                    doubt = doubt.or(own.map(|own| reason.unwrap_or(own))).or(when_related).or(before);
                }
            }
        }
        doubt
    }

    /// Why an error that `loose` has too may be the flag's after all: with the flag off, its types are not certain.
    fn doubt_in_loose(&self, site: &Site<'p>) -> Option<UndecidedReason> {
        site.strict.notes.contains(Notes::FLAG).then(|| reason_against_finding(self.loose(site).notes))?
    }

    fn method_tier(&mut self, site: &Site<'p>) -> Option<UndecidedReason> {
        let methods = self.checkers.get(Mode::Methods).check_site(site.node);
        let is_asked = site.strict.notes.contains(Notes::METHOD) && !self.is_silenced(site.node.place().start);
        let mut doubt = reason_against_clean(&methods).filter(|_| is_asked);
        for error in &methods.errors {
            let is_old = self.is_silenced(error.start)
                || self.has_same(&site.strict, Mode::Strict, error, Mode::Methods)
                || self.has_same(self.loose(site), Mode::Loose, error, Mode::Methods);
            match reason_against_finding(self.notes_of_finding(error, (&methods, Mode::Methods), &site.strict)) {
                _ if is_old => {}
                _ if error.kind == ErrorKind::Unjudged => doubt = doubt.or(Some(UndecidedReason::Unjudged)),
                Some(reason) => doubt = Some(reason),
                None => self.outcome.findings.push(describe(self.checkers, Mode::Methods, site.node, error)),
            }
        }
        doubt
    }

    /// A parameter that is too narrow is an error whatever the rest of the site comes to. A knock-on rests on all of it.
    fn notes_of_finding(
        &self,
        error: &SiteError<'p>,
        (after, mode): (&Verdict<'p>, Mode),
        before: &Verdict<'p>,
    ) -> Notes {
        if error.types.is_some_and(|types| notes_of_comparison(self.checkers.get(mode), types).contains(Notes::FLAG)) {
            (after.error_notes - Notes::LIMIT) | (before.notes & Notes::LIMIT)
        } else {
            after.notes | before.notes
        }
    }

    fn has_same(&self, verdict: &Verdict<'p>, verdict_mode: Mode, error: &SiteError<'p>, mode: Mode) -> bool {
        verdict.errors.iter().any(|other| is_same_error(self.checkers, (other, verdict_mode), (error, mode)))
    }
}
