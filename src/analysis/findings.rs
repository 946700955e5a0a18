//! Finds the sites whose errors depend on the mode.
//!
//! Each site is checked once, in `strict`. Only one that fails is put to `loose`, and only one that leaned on an own
//! method is put to `methods`. A finding is thus a difference between two runs of one engine.

use std::ops::Range;

use super::{Checkers, Doubt, FileOutcome, Finding, Level, Mismatch, ParameterSide, Rule, Span, Step, Undecided};
use crate::checker::{Checker, Hop, Mode, Notes, Party, SiteError, SiteFilter, Verdict};
use crate::program::{NodeRef, SourceFile};
use crate::syntax::{DirectiveKind, FunctionKind, Node};

pub fn find_in<'p>(checkers: &Checkers<'p>, file: &'p SourceFile, filter: &SiteFilter, outcome: &mut FileOutcome) {
    let strict = checkers.get(Mode::Strict);
    let ignored = ignored_lines(file);
    let is_heard = |start: u32| !ignored.iter().any(|lines| lines.contains(&start));
    for node in file.root().subtree() {
        let lacks_property = matches!(node.kind(), Node::Member { .. }) && strict.lacking_receiver(node).is_some();
        if !lacks_property && !filter.admits(node) {
            continue;
        }
        outcome.sites += 1;
        let base = strict.check_site(node);
        let stricter = base.notes.contains(Notes::METHOD).then(|| checkers.get(Mode::Methods).check_site(node));
        let stricter_errors =
            stricter.iter().flat_map(|verdict| &verdict.errors).filter(|error| !has_error_at(&base, error.start));
        let errors = base
            .errors
            .iter()
            .map(|error| (Mode::Strict, error))
            .chain(stricter_errors.map(|error| (Mode::Methods, error)));

        let mut notes = base.notes | stricter.as_ref().map_or(Notes::empty(), |verdict| verdict.notes);
        let (mut loose, before) = (None, outcome.findings.len());
        for (mode, error) in errors.filter(|(_, error)| is_heard(error.start)) {
            let loose = loose.get_or_insert_with(|| checkers.get(Mode::Loose).check_site(node));
            notes |= loose.notes;
            if has_error_at(loose, error.start) {
                outcome.standing.push((Span { file: file.id, start: error.start, end: error.end }, error.code));
            } else if !loose.notes.contains(Notes::LIMIT) {
                outcome.findings.push(describe(checkers.get(mode), node, error));
            }
        }
        if let Some(doubt) =
            doubt_of(notes).filter(|_| outcome.findings.len() == before && is_heard(node.place().start))
        {
            outcome.undecided.push(Undecided { span: span_of(node), doubt });
        }
    }
    // Like the compiler, report one error for a position.
    outcome.findings.sort_by_key(|finding| (finding.span.start, finding.rule));
    outcome.findings.dedup_by_key(|finding| finding.span.start);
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
        message: error.types.is_none().then(|| knock_on_message(checker, site)),
    }
}

fn knock_on_message<'p>(checker: &Checker<'p>, site: NodeRef<'p>) -> String {
    match (site.kind(), checker.lacking_receiver(site)) {
        (Node::Member { name, .. }, Some(receiver)) => {
            format!("With contravariant parameters the type inferred here is '{}', which has no property '{name}'.", checker.display(receiver))
        }
        _ => "With contravariant parameters another type is inferred for the callee, and it does not take these arguments.".to_owned(),
    }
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
