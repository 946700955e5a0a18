//! Rules on one node, from its errors and notes in each mode.

use std::cell::OnceCell;
use std::ops::Range;

use super::verdicts::{
    is_same_error, may_hide_finding, notes_of_comparison, reason_against_clean, reason_against_finding,
    undecided_reason,
};
use super::{ASKS_EVERY_MODE, Ruling, Tier};
use crate::analysis::places::span_of;
use crate::analysis::{Checkers, Span, UndecidedReason};
use crate::checker::{ErrorKind, Mode, Notes, SiteError, Verdict, code};
use crate::program::NodeRef;

pub struct Site<'s, 'p> {
    pub node: NodeRef<'p>,
    checkers: &'s Checkers<'p>,
    /// The file's lines under `@ts-ignore` or `@ts-expect-error`, in order.
    silenced: &'s [Range<u32>],
    strict: Verdict<'p>,
    loose: OnceCell<Verdict<'p>>,
    methods: OnceCell<Verdict<'p>>,
}

/// What one tier makes of a site.
#[derive(Default)]
struct Outcome<'p> {
    findings: Vec<SiteError<'p>>,
    doubt: Option<UndecidedReason>,
}

impl<'s, 'p> Site<'s, 'p> {
    pub(super) fn check(checkers: &'s Checkers<'p>, node: NodeRef<'p>, silenced: &'s [Range<u32>]) -> Self {
        let strict = checkers.get(Mode::Strict).check_site(node);
        Site { node, checkers, silenced, strict, loose: OnceCell::new(), methods: OnceCell::new() }
    }

    /// The answer in `mode`, with the mode that gave it. That is `strict` unless the notes say that `mode` may differ.
    pub fn verdict(&self, mode: Mode) -> (Mode, &Verdict<'p>) {
        let (cell, note) = match mode {
            Mode::Strict => return (mode, &self.strict),
            Mode::Loose => (&self.loose, Notes::FLAG),
            Mode::Methods => (&self.methods, Notes::METHOD),
        };
        if self.may_differ(note) { (mode, self.ask(cell, mode)) } else { (Mode::Strict, &self.strict) }
    }

    /// Whether a `@ts-ignore` or `@ts-expect-error` covers this offset.
    pub fn is_silenced(&self, start: u32) -> bool {
        self.silenced
            .get(self.silenced.partition_point(|line| line.end <= start))
            .is_some_and(|line| line.start <= start)
    }

    pub(super) fn needs_ruling(&self) -> bool {
        !self.strict.errors.is_empty() || !self.strict.notes.is_empty() || *ASKS_EVERY_MODE
    }

    pub(super) fn rule(&self, up_to: Tier, hear: &mut dyn FnMut(Ruling<'_, 'p>)) {
        let function = self.function_tier(hear);
        let asks_methods = up_to == Tier::Method && self.may_differ(Notes::METHOD);
        let method = if asks_methods { self.method_tier() } else { Outcome::default() };
        // A finding settles its own tier, and the function tier settles both.
        let mut is_settled = false;
        for (tier, Outcome { findings, doubt }) in [(Tier::Function, function), (Tier::Method, method)] {
            is_settled |= !findings.is_empty();
            findings.into_iter().for_each(|error| hear(Ruling::Finding { tier, node: self.node, error }));
            if let Some(reason) = doubt.filter(|_| !is_settled) {
                hear(Ruling::Undecided { tier, node: Some(self.node), span: span_of(self.node), reason });
                is_settled = true;
            }
        }
    }

    fn may_differ(&self, mode: Notes) -> bool {
        self.strict.notes.contains(mode) || *ASKS_EVERY_MODE
    }

    fn ask<'c>(&self, cell: &'c OnceCell<Verdict<'p>>, mode: Mode) -> &'c Verdict<'p> {
        cell.get_or_init(|| self.checkers.get(mode).check_site(self.node))
    }

    fn loose(&self) -> &Verdict<'p> {
        self.ask(&self.loose, Mode::Loose)
    }

    /// What the flag adds. `hear` gets the errors that are no finding.
    fn function_tier(&self, hear: &mut dyn FnMut(Ruling<'_, 'p>)) -> Outcome<'p> {
        let (node, strict, mut findings) = (self.node, &self.strict, Vec::new());
        let mut doubt = reason_against_clean(strict).filter(|_| !self.is_silenced(node.place().start));
        for error in &strict.errors {
            let span = Span { file: node.file.id, start: error.start, end: error.end };
            let is_added =
                self.may_differ(Notes::FLAG) && !self.has_same(self.loose(), Mode::Loose, error, Mode::Strict);

            match error.kind {
                _ if self.is_silenced(error.start) => {
                    if is_added && error.kind != ErrorKind::Unjudged {
                        hear(Ruling::Suppressed(span));
                    }
                }
                ErrorKind::Unjudged => {
                    // A type that is unresolved only with the flag off follows from an error that the flag removes.
                    let before = self.doubt_in_loose().filter(|&reason| reason != UndecidedReason::Unresolved);
                    doubt = doubt.or(is_added.then_some(UndecidedReason::Unjudged)).or(before)
                }
                _ if is_added => {
                    match reason_against_finding(self.notes_of_finding(error, (strict, Mode::Strict), self.loose())) {
                        Some(reason) => doubt = Some(reason),
                        None => findings.push(*error),
                    }
                }
                // It fails in both modes. If that is a mistake of the checker, it may hide what the flag does here.
                kind => {
                    // Such errors are few, so `loose` is asked whatever the notes say. A lost note then hides nothing.
                    let is_standing = self.has_same(self.loose(), Mode::Loose, error, Mode::Strict);
                    let may_hide = !is_standing || may_hide_finding(self.checkers, node, strict);
                    let own = may_hide.then_some(UndecidedReason::Hidden);
                    let before = self.doubt_in_loose();
                    let reason = reason_against_finding(strict.notes).or(undecided_reason(strict.notes)).or(before);
                    // A template may give a component attributes that are not among its props.
                    let is_attribute =
                        error.code == code::EXCESS_PROPERTY && node.file.syntax.tag_at(error.start).is_some();
                    if kind == ErrorKind::Mismatch && reason.is_none() && !is_attribute {
                        hear(Ruling::Standing(span, error.code));
                    }
                    let when_related = reason.filter(|_| strict.relates_objects);
                    doubt = doubt.or(own.map(|own| reason.unwrap_or(own))).or(when_related).or(before);
                }
            }
        }
        Outcome { findings, doubt }
    }

    /// Why an error that `loose` has too may be the flag's after all: with the flag off, its types are not certain.
    fn doubt_in_loose(&self) -> Option<UndecidedReason> {
        self.strict.notes.contains(Notes::FLAG).then(|| reason_against_finding(self.loose().notes))?
    }

    fn method_tier(&self) -> Outcome<'p> {
        let (methods, mut findings) = (self.ask(&self.methods, Mode::Methods), Vec::new());
        let is_asked = self.strict.notes.contains(Notes::METHOD) && !self.is_silenced(self.node.place().start);
        let mut doubt = reason_against_clean(methods).filter(|_| is_asked);
        for error in &methods.errors {
            let is_old = self.is_silenced(error.start)
                || self.has_same(&self.strict, Mode::Strict, error, Mode::Methods)
                || self.has_same(self.loose(), Mode::Loose, error, Mode::Methods);
            match reason_against_finding(self.notes_of_finding(error, (methods, Mode::Methods), &self.strict)) {
                _ if is_old => {}
                _ if error.kind == ErrorKind::Unjudged => doubt = doubt.or(Some(UndecidedReason::Unjudged)),
                Some(reason) => doubt = Some(reason),
                None => findings.push(*error),
            }
        }
        Outcome { findings, doubt }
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
