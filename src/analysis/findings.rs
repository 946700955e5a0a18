//! Finds the sites whose errors depend on the mode.
//!
//! Each site is checked once, in `strict`. Only one that fails is put to `loose`, and only one that leaned on an own
//! method is put to `methods`. A finding is thus a difference between two runs of one engine.

use std::ops::Range;

use super::describe::describe;
use super::places::span_of;
use super::{Checkers, Doubt, FileOutcome, Span, Undecided};
use crate::checker::{Mode, Notes, Scrutiny, SiteFilter, Verdict};
use crate::program::{NodeRef, SourceFile};
use crate::syntax::DirectiveKind;

pub fn find_in<'p>(checkers: &Checkers<'p>, file: &'p SourceFile, filter: &SiteFilter, outcome: &mut FileOutcome) {
    let strict = checkers.get(Mode::Strict);
    let mut judge = Judge { checkers, ignored: ignored_lines(file), outcome };
    let mut diverges = false;
    for node in file.nodes().filter(|&node| filter.admits(node)) {
        judge.outcome.sites += 1;
        judge.site(node);
        diverges = diverges
            || strict.may_fork(node) && strict.describe_call(node) != checkers.get(Mode::Loose).describe_call(node);
    }
    if diverges {
        file.nodes().for_each(|node| judge.knock_on(node));
    }
    // Like the compiler, report one error for a position.
    outcome.findings.sort_by_key(|finding| (finding.span.start, finding.rule));
    outcome.findings.dedup_by_key(|finding| finding.span.start);
}

struct Judge<'j, 'p> {
    checkers: &'j Checkers<'p>,
    ignored: Vec<Range<u32>>,
    outcome: &'j mut FileOutcome,
}

impl<'p> Judge<'_, 'p> {
    fn is_heard(&self, start: u32) -> bool {
        !self.ignored.iter().any(|line| line.contains(&start))
    }

    fn site(&mut self, node: NodeRef<'p>) {
        let check = |mode| self.checkers.get(mode).check_site(node, Scrutiny::Quick);
        let base = check(Mode::Strict);
        let stricter = base.notes.contains(Notes::METHOD).then(|| check(Mode::Methods));
        let added =
            stricter.iter().flat_map(|verdict| &verdict.errors).filter(|error| !has_error_at(&base, error.start));
        let errors =
            base.errors.iter().map(|error| (Mode::Strict, error)).chain(added.map(|error| (Mode::Methods, error)));

        let mut notes = base.notes | stricter.as_ref().map_or(Notes::empty(), |verdict| verdict.notes);
        let (mut loose, before) = (None, self.outcome.findings.len());
        for (mode, error) in errors {
            if !self.is_heard(error.start) {
                continue;
            }
            let loose = loose.get_or_insert_with(|| check(Mode::Loose));
            notes |= loose.notes;
            if has_error_at(loose, error.start) {
                // With a doubt, what is missing may be all that is wrong: the site is undecided, not rejected.
                if doubt_of(loose.notes).is_none() {
                    let span = Span { file: node.file.id, start: error.start, end: error.end };
                    self.outcome.standing.push((span, error.code));
                }
            } else if !loose.notes.contains(Notes::LIMIT) {
                self.outcome.findings.push(describe(self.checkers.get(mode), node, error));
            }
        }
        let is_open = self.outcome.findings.len() == before && self.is_heard(node.place().start);
        if let Some(doubt) = doubt_of(notes).filter(|_| is_open) {
            self.outcome.undecided.push(Undecided { span: span_of(node), doubt });
        }
    }

    /// Once the flag changes an inferred type, any use of a value can be what breaks.
    fn knock_on(&mut self, node: NodeRef<'p>) {
        let check = |mode| self.checkers.get(mode).check_site(node, Scrutiny::Thorough);
        let base = check(Mode::Strict);
        let Some(loose) =
            (!base.errors.is_empty()).then(|| check(Mode::Loose)).filter(|loose| doubt_of(loose.notes).is_none())
        else {
            return;
        };
        for error in base.errors.iter().filter(|error| !has_error_at(&loose, error.start)) {
            let is_known = self.outcome.findings.iter().any(|finding| finding.span.start == error.start);
            if self.is_heard(error.start) && !is_known {
                self.outcome.findings.push(describe(self.checkers.get(Mode::Strict), node, error));
            }
        }
    }
}

fn has_error_at(verdict: &Verdict<'_>, start: u32) -> bool {
    verdict.errors.iter().any(|error| error.start == start)
}

pub fn doubt_of(notes: Notes) -> Option<Doubt> {
    [(Notes::LIMIT, Doubt::Limit), (Notes::UNRESOLVED, Doubt::Unresolved)]
        .into_iter()
        .find(|&(note, _)| notes.contains(note))
        .map(|(_, doubt)| doubt)
}

/// The line that each `@ts-ignore` or `@ts-expect-error` covers: the next that is neither blank nor a comment.
pub fn ignored_lines(file: &SourceFile) -> Vec<Range<u32>> {
    let directives = file.syntax.directives.iter().filter(|directive| directive.kind == DirectiveKind::TsIgnore);
    let covered = |end: u32| {
        let mut start = end;
        let mut lines = file.text.get(end as usize..)?.split_inclusive(['\n', '\r']).map(|line| {
            start += line.len() as u32;
            (start - line.len() as u32..start, line.trim())
        });
        lines.next();
        lines.find(|(_, text)| !text.is_empty() && !text.starts_with("//")).map(|(range, _)| range)
    };
    directives.filter_map(|directive| covered(directive.end)).collect()
}
