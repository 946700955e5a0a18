//! Finds the sites whose errors depend on the mode.
//!
//! Each site is checked once, in `strict`. Only one that fails is put to `loose`, and only one that leaned on an own
//! method is put to `methods`. A finding is thus a difference between two runs of one engine.

use std::ops::Range;

use super::{Checkers, Doubt, FileOutcome, Finding, Level, Mismatch, ParameterSide, Rule, Span, Step, Undecided};
use crate::checker::{Checker, Hop, Mode, Notes, Party, Scrutiny, SiteError, SiteFilter, Verdict};
use crate::program::{NodeRef, SourceFile};
use crate::syntax::{DirectiveKind, FunctionKind, Node};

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

pub fn span_of(node: NodeRef<'_>) -> Span {
    let place = node.place();
    Span { file: node.file.id, start: place.start, end: place.end }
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

fn describe<'p>(checker: &Checker<'p>, site: NodeRef<'p>, error: &SiteError<'p>) -> Finding {
    let (rule, level) = if checker.mode == Mode::Methods {
        (Rule::MethodBivariance, Level::Warning)
    } else {
        (Rule::FunctionBivariance, Level::Error)
    };
    let explanation =
        error.types.map(|(source, target)| checker.budgeted(|| checker.explain(source, target))).unwrap_or_default();
    let (source, target) =
        error.types.map(|(source, target)| (checker.display(source), checker.display(target))).unwrap_or_default();
    let span = Span { file: site.file.id, start: error.start, end: error.end };
    Finding {
        rule,
        level,
        span,
        code: Some(error.code),
        owner: owner_of(site),
        source,
        target,
        path: explanation.path.iter().map(|&hop| step_of(hop)).collect(),
        mismatch: explanation
            .parties
            .map(|(narrow, wide)| Mismatch { narrow: side_of(checker, narrow), wide: side_of(checker, wide) }),
        message: error.types.is_none().then(|| knock_on_message(checker, site, error)),
    }
}

fn knock_on_message<'p>(checker: &Checker<'p>, site: NodeRef<'p>, error: &SiteError<'p>) -> String {
    let consequence = match (site.kind(), error.misused.map(|ty| checker.display(ty))) {
        (_, None) => "the callee has another inferred type, which does not take these arguments".to_owned(),
        (Node::Parameter { .. }, _) => "nothing gives this parameter a type any more".to_owned(),
        (Node::Member { name, .. }, Some(ty)) => {
            format!("the type inferred here is `{ty}`, which has no property `{name}`")
        }
        (_, Some(ty)) => format!("the type inferred here is `{ty}`, which cannot be used like this"),
    };
    format!("With contravariant parameters {consequence}.")
}

fn step_of(hop: Hop) -> Step {
    match hop {
        Hop::Property(name) => Step::Property(crate::checker::printable_name(name)),
        Hop::Parameter(name) => Step::Parameter(name.to_string()),
        Hop::Return => Step::Return,
        Hop::Index => Step::Index,
        Hop::Element(position) => Step::Element(position),
        Hop::TypeArgument { declaration, parameter } => {
            Step::TypeArgument { declaration: declaration.to_string(), parameter: parameter.to_string() }
        }
    }
}

fn side_of<'p>(checker: &Checker<'p>, party: Party<'p>) -> ParameterSide {
    let declaration = party.parameter.and_then(|parameter| parameter.declaration);
    let name = party.parameter.map(|parameter| parameter.name.as_str()).filter(|name| !name.is_empty());
    ParameterSide {
        name: name.unwrap_or("{…}").to_owned(),
        owner: declaration.map(|node| owner_of(node.parent())).unwrap_or_default(),
        type_text: checker.display(party.ty),
        declared: declaration.map(span_of),
        is_generic: declaration.is_some_and(|node| checker.mentions_type_parameter(node)),
    }
}

/// The names of `node` and of the declarations around it, outermost first.
pub fn owner_of(node: NodeRef<'_>) -> String {
    let name_of = |node: NodeRef<'_>| match node.function_kind() {
        Some(FunctionKind::Constructor) => Some("constructor"),
        _ if matches!(node.kind(), Node::Identifier { .. }) => None,
        _ => node.name().atom().map(|name| name.as_str()).filter(|name| !name.is_empty()),
    };
    let mut names: Vec<&str> = std::iter::once(node).chain(node.ancestors()).filter_map(name_of).collect();
    names.reverse();
    names.join(".")
}
