//! Turns the checker's error at a site into a finding: its types, and the path down to the narrow parameter.

use super::places::{owner_of, span_of};
use super::{Checkers, Finding, Level, Mismatch, ParameterSide, Rule, Span, Step};
use crate::checker::{Checker, Hop, Mode, Party, SiteError};
use crate::program::NodeRef;
use crate::syntax::Node;

pub fn describe<'p>(checkers: &Checkers<'p>, mode: Mode, site: NodeRef<'p>, error: &SiteError<'p>) -> Finding {
    let checker = checkers.get(mode);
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
        message: error
            .types
            .is_none()
            .then(|| knock_on_message(checker, site, error, super::changes::origin(checkers, mode, site))),
    }
}

fn knock_on_message<'p>(
    checker: &Checker<'p>,
    site: NodeRef<'p>,
    error: &SiteError<'p>,
    origin: Option<NodeRef<'p>>,
) -> String {
    let consequence = match (site.kind(), error.misused.map(|ty| checker.display(ty))) {
        _ if error.code == crate::checker::code::UNUSED_EXPECTATION => {
            "the next line has no error to expect".to_owned()
        }
        (_, None) => "the callee has another inferred type, which does not take these arguments".to_owned(),
        (Node::Parameter { .. }, _) => "nothing gives this parameter a type any more".to_owned(),
        (Node::Member { name, .. }, Some(ty)) => {
            format!("the type inferred here is `{ty}`, which has no property `{name}`")
        }
        (_, Some(ty)) => format!("the type inferred here is `{ty}`, which cannot be used like this"),
    };
    let line = |node: NodeRef<'p>| node.file.text[..node.place().start as usize].matches('\n').count() + 1;
    let place = origin.map(|node| format!(" The type changes at {}:{}.", node.file.name, line(node)));
    format!("With contravariant parameters {consequence}.{}", place.unwrap_or_default())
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
