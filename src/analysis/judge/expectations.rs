//! `@ts-expect-error` comments that a stricter mode leaves with no error to expect.

use std::ops::Range;

use super::verdicts::{is_same_error, reason_against_finding};
use super::{Ruling, Tier};
use crate::analysis::{Checkers, Span, UndecidedReason};
use crate::checker::{ErrorKind, Mode, Notes, SiteError, code};
use crate::program::{NodeRef, SourceFile};

pub struct Expectation<'p> {
    pub comment: Span,
    line: Range<u32>,
    /// The nodes that reach into the line, and have an error or a note.
    nodes: Vec<NodeRef<'p>>,
}

/// Those of one file, in order.
pub struct Expectations<'p>(Vec<Expectation<'p>>);

impl<'p> Expectations<'p> {
    /// `is_asked` takes the offset of a comment.
    pub fn of(file: &'p SourceFile, is_asked: impl Fn(u32) -> bool) -> Self {
        let expected =
            file.silenced_lines().filter(|(directive, _)| file.expects_error(directive) && is_asked(directive.start));
        let all = expected.map(|(directive, line)| Expectation {
            comment: Span { file: file.id, start: directive.start, end: directive.end },
            line,
            nodes: Vec::new(),
        });
        Expectations(all.collect())
    }

    pub fn lines(&self) -> impl Iterator<Item = Range<u32>> {
        self.0.iter().map(|expectation| expectation.line.clone())
    }

    pub fn add(&mut self, node: NodeRef<'p>) {
        let place = node.place();
        let first = self.0.partition_point(|expectation| expectation.line.end <= place.start);
        for expectation in self.0[first..].iter_mut().take_while(|expectation| expectation.line.start < place.end) {
            expectation.nodes.push(node);
        }
    }

    pub fn rule(&self, checkers: &Checkers<'p>, up_to: Tier, hear: &mut dyn FnMut(Ruling<'_, 'p>)) {
        for expectation in &self.0 {
            let strict = expectation.errors(checkers, Mode::Strict);
            if strict.notes.contains(Notes::FLAG) {
                expectation.compare(checkers, &expectation.errors(checkers, Mode::Loose), &strict, hear);
            }
            if strict.notes.contains(Notes::METHOD) && up_to == Tier::Method {
                expectation.compare(checkers, &strict, &expectation.errors(checkers, Mode::Methods), hear);
            }
            hear(Ruling::Expected(expectation));
        }
    }
}

/// The errors on one line in one mode, each with its site.
pub struct LineErrors<'p> {
    pub mode: Mode,
    pub errors: Vec<(NodeRef<'p>, SiteError<'p>)>,
    pub notes: Notes,
}

impl<'p> LineErrors<'p> {
    pub fn certain(&self) -> Option<&(NodeRef<'p>, SiteError<'p>)> {
        self.errors.iter().find(|(_, error)| error.kind != ErrorKind::Unjudged)
    }
}

impl<'p> Expectation<'p> {
    pub fn errors(&self, checkers: &Checkers<'p>, mode: Mode) -> LineErrors<'p> {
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
        hear: &mut dyn FnMut(Ruling<'_, 'p>),
    ) {
        if after.certain().is_some() {
            return;
        }
        let tier = if after.mode == Mode::Methods { Tier::Method } else { Tier::Function };
        let has_counterpart = |(_, error): &(NodeRef<'p>, SiteError<'p>)| {
            after.errors.iter().any(|(_, other)| is_same_error(checkers, (error, before.mode), (other, after.mode)))
        };
        let reason = match (before.certain(), reason_against_finding(before.notes | after.notes)) {
            (Some(&(node, _)), None) => {
                let Span { start, end, .. } = self.comment;
                let unused = SiteError {
                    former_place: None,
                    kind: ErrorKind::Misuse,
                    start,
                    end,
                    code: code::UNUSED_EXPECTATION,
                    types: None,
                    misused: None,
                };
                return hear(Ruling::Finding { tier, node, error: unused });
            }
            (_, Some(reason)) => reason,
            (None, None) if before.errors.iter().all(has_counterpart) => return,
            (None, None) => UndecidedReason::Unjudged,
        };
        hear(Ruling::Undecided { tier, node: None, span: self.comment, reason });
    }
}
