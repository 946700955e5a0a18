//! `@ts-expect-error` comments that a stricter mode leaves with no error to expect.

use std::ops::Range;

use super::describe::describe;
use super::verdicts::{is_same_error, reason_against_finding};
use super::{Checkers, FileOutcome, Rule, Span, Undecided, UndecidedReason};
use crate::checker::{ErrorKind, Mode, Notes, SiteError, code};
use crate::program::{NodeRef, SourceFile};

struct Expectation<'p> {
    comment: Span,
    line: Range<u32>,
    /// The nodes that reach into the line, and have an error or a note.
    nodes: Vec<NodeRef<'p>>,
}

/// Those of one file, in order.
pub struct Expectations<'p>(Vec<Expectation<'p>>);

impl<'p> Expectations<'p> {
    pub fn of(file: &'p SourceFile) -> Self {
        let expected = file.silenced_lines().filter(|(directive, _)| file.expects_error(directive));
        let all = expected.map(|(directive, line)| Expectation {
            comment: Span { file: file.id, start: directive.start, end: directive.end },
            line,
            nodes: Vec::new(),
        });
        Expectations(all.collect())
    }

    pub fn add(&mut self, node: NodeRef<'p>) {
        let place = node.place();
        let first = self.0.partition_point(|expectation| expectation.line.end <= place.start);
        for expectation in self.0[first..].iter_mut().take_while(|expectation| expectation.line.start < place.end) {
            expectation.nodes.push(node);
        }
    }

    pub fn find_unused(&self, checkers: &Checkers<'p>, outcome: &mut FileOutcome) {
        for expectation in &self.0 {
            let strict = expectation.errors(checkers, Mode::Strict);
            if strict.notes.contains(Notes::FLAG) {
                expectation.compare(checkers, &expectation.errors(checkers, Mode::Loose), &strict, outcome);
            }
            if strict.notes.contains(Notes::METHOD) {
                expectation.compare(checkers, &strict, &expectation.errors(checkers, Mode::Methods), outcome);
            }
        }
    }
}

/// The errors on one line in one mode, each with its site.
struct LineErrors<'p> {
    mode: Mode,
    errors: Vec<(NodeRef<'p>, SiteError<'p>)>,
    notes: Notes,
}

impl<'p> LineErrors<'p> {
    fn certain(&self) -> Option<&(NodeRef<'p>, SiteError<'p>)> {
        self.errors.iter().find(|(_, error)| error.kind != ErrorKind::Unjudged)
    }
}

impl<'p> Expectation<'p> {
    fn errors(&self, checkers: &Checkers<'p>, mode: Mode) -> LineErrors<'p> {
        let mut found = LineErrors { mode, errors: Vec::new(), notes: Notes::empty() };
        for &node in &self.nodes {
            let verdict = checkers.get(mode).check_site(node);
            found.notes |= verdict.notes;
            let on_line = verdict.errors.into_iter().filter(|error| self.line.contains(&error.start));
            found.errors.extend(on_line.map(|error| (node, error)));
        }
        found
    }

    fn compare(
        &self,
        checkers: &Checkers<'p>,
        before: &LineErrors<'p>,
        after: &LineErrors<'p>,
        outcome: &mut FileOutcome,
    ) {
        if after.certain().is_some() {
            return;
        }
        let has_counterpart = |(_, error): &(NodeRef<'p>, SiteError<'p>)| {
            after.errors.iter().any(|(_, other)| is_same_error(checkers, (error, before.mode), (other, after.mode)))
        };
        let doubt = match (before.certain(), reason_against_finding(before.notes | after.notes)) {
            (Some(&(node, error)), None) => {
                let Span { start, end, .. } = self.comment;
                let unused = SiteError {
                    former_place: None,
                    kind: ErrorKind::Misuse,
                    start,
                    end,
                    code: code::UNUSED_EXPECTATION,
                    types: None,
                    ..error
                };
                return outcome.findings.push(describe(
                    checkers,
                    after.mode,
                    node,
                    &SiteError { misused: None, ..unused },
                ));
            }
            (_, Some(doubt)) => doubt,
            (None, None) if before.errors.iter().all(has_counterpart) => return,
            (None, None) => UndecidedReason::Unjudged,
        };
        let rule = if after.mode == Mode::Methods { Rule::MethodBivariance } else { Rule::FunctionBivariance };
        outcome.undecided.push(Undecided { span: self.comment, rule, doubt });
    }
}
