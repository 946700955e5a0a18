//! Turns the checker's error at a site into a finding: its types, the parameters that disagree, and their remedies.

use super::places::{owner_of, span_of};
use super::remedies::Adviser;
use super::risk::suspects;
use super::{Checkers, Finding, Level, Mismatch, ParameterSide, RemedyKind, Rule, Shortfall, Span, Step, Trace};
use crate::checker::origins::{self, Party, Traced, Via};
use crate::checker::{Checker, Mode, SiteError, code, printable_name};
use crate::program::NodeRef;
use crate::syntax::Node;
use crate::text::clip;

const TYPE_CHARS: usize = 60;

pub fn describe<'p>(checkers: &Checkers<'p>, mode: Mode, site: NodeRef<'p>, error: &SiteError<'p>) -> Finding {
    let checker = checkers.get(mode);
    let (rule, level) = if mode == Mode::Methods {
        (Rule::MethodBivariance, Level::Warning)
    } else {
        (Rule::FunctionBivariance, Level::Error)
    };
    let adviser = Adviser::new(checkers, mode, site);
    let faults = checker.trace(site, error, adviser.lenient.chosen_overload(site));
    let (remedies, change) = adviser.advise(error, &faults);
    // An `in` or `out` is tested on made-up types, which would mean nothing to the reader.
    let is_shown = !remedies.iter().any(|remedy| matches!(remedy.kind, RemedyKind::Variance { .. }));
    let types = faults.first().map(|fault| fault.types).or(error.types).filter(|_| is_shown);
    let (source, target) = types.map(|(source, target)| checker.contrast(source, target)).unwrap_or_default();
    let mut mismatches: Vec<Mismatch> = faults.iter().filter_map(|fault| mismatch_of(checker, fault)).collect();
    let path = mismatches.first().map(|first| first.path.clone()).unwrap_or_default();
    mismatches.retain(|_| is_shown);
    Finding {
        rule,
        level,
        span: Span { file: site.file.id, start: error.start, end: error.end },
        anchor: error.former_place,
        code: Some(error.code),
        owner: owner_of(site),
        source,
        target,
        path,
        trace: Trace { mismatches, remedies, change, suspects: suspects(checkers, mode, site, &faults) },
        message: error.types.is_none().then(|| knock_on_message(checker, site, error)),
    }
}

fn knock_on_message<'p>(checker: &Checker<'p>, site: NodeRef<'p>, error: &SiteError<'p>) -> String {
    let consequence = match (site.kind(), error.misused.map(|ty| clip(&checker.display(ty), TYPE_CHARS).into_owned())) {
        _ if error.code == code::UNUSED_EXPECTATION => "the next line no longer has an error to expect".to_owned(),
        (_, None) => "the callee gets another inferred type, which does not take these arguments".to_owned(),
        (Node::Parameter { .. }, _) => "nothing gives this parameter a type any more".to_owned(),
        (Node::Member { name, .. }, Some(ty)) => {
            format!("the type inferred here becomes `{ty}`, which has no property `{name}`")
        }
        (_, Some(ty)) => format!("the type inferred here becomes `{ty}`, which cannot be used like this"),
    };
    let mut letters = consequence.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}

fn mismatch_of<'p>(checker: &Checker<'p>, fault: &Traced<'p>) -> Option<Mismatch> {
    let leaf = fault.leaves.first()?;
    let (takes, gets) = checker.contrast(leaf.narrow.ty, leaf.wide.ty);
    let shortfall = fault.shortfall.as_ref().map(|shortfall| match *shortfall {
        origins::Shortfall::Missing { ref properties, .. } => {
            Shortfall::Missing(properties.iter().map(|property| printable_name(property.name)).collect())
        }
        origins::Shortfall::Property { name, wide, narrow } => {
            let (wide, narrow) = checker.contrast(wide, narrow);
            Shortfall::Property { name: printable_name(name), wide, narrow }
        }
    });
    Some(Mismatch {
        path: leaf.path.iter().map(|hop| step_of(hop.via)).collect(),
        narrow: side_of(checker, leaf.narrow, takes),
        wide: side_of(checker, leaf.wide, gets),
        shortfall,
    })
}

fn step_of(via: Via<'_>) -> Step {
    match via {
        Via::Property(name) => Step::Property(printable_name(name)),
        Via::Parameter(name, _) => Step::Parameter(name.to_string()),
        Via::Return => Step::Return,
        Via::Index => Step::Index,
        Via::Element(position) => Step::Element(position),
        Via::TypeArgument { generic, parameter } => Step::TypeArgument {
            declaration: generic.name.to_string(),
            parameter: parameter.parameter().map(|data| data.name.to_string()).unwrap_or_default(),
        },
    }
}

fn side_of<'p>(checker: &Checker<'p>, party: Party<'p>, type_text: String) -> ParameterSide {
    let declaration = party.declaration();
    let name = party.parameter.map(|parameter| parameter.name.as_str()).filter(|name| !name.is_empty());
    ParameterSide {
        name: name.unwrap_or("{…}").to_owned(),
        owner: declaration.map(|node| owner_of(node.parent())).unwrap_or_default(),
        type_text,
        declared: declaration.map(span_of),
        is_generic: declaration.is_some_and(|node| checker.mentions_type_parameter(node)),
    }
}
