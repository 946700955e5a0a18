//! What a finding says, and what it tells the user to do. Code stands between backticks.

use std::borrow::Cow;

use crate::analysis::{Finding, Rule, Step};
use crate::report::text::clip;
use crate::report::{Finder, Parameter};

const TYPE_CHARS: usize = 80;

fn short(type_text: &str) -> Cow<'_, str> {
    clip(type_text, TYPE_CHARS)
}

pub fn message(finding: &Finding) -> String {
    if let Some(message) = &finding.message {
        return message.clone();
    }
    let (source, target) = (short(&finding.source), short(&finding.target));
    let Some(mismatch) = &finding.mismatch else {
        let when = match finding.rule {
            Rule::MethodBivariance => "the parameters of methods are compared strictly",
            _ => "strictFunctionTypes is on",
        };
        return format!("`{source}` no longer fits `{target}` once {when}.");
    };
    let member = finding.path.iter().rev().find_map(|step| match step {
        Step::Property(name) => Some(format!(" of `{name}`")),
        _ => None,
    });
    format!(
        "Parameter `{}`{} accepts only `{}` but may be given `{}`, because `{source}` is used as `{target}`.",
        mismatch.narrow.name,
        member.unwrap_or_default(),
        short(&mismatch.narrow.type_text),
        short(&mismatch.wide.type_text),
    )
}

/// Speaks of the declarations and not of the site, so that it serves for the finding's whole cause.
pub fn next_step(finding: &Finding, finder: Finder, sides: Option<(&Parameter, &Parameter)>) -> String {
    let (Some(mismatch), Some((narrow, wide))) = (&finding.mismatch, sides) else {
        return match (finding.rule, finder) {
            (_, Finder::Compiler) => {
                "Fix the compiler's error. If the flag changed an inferred type, write that type out."
            }
            (Rule::NonCovariantSupertype, _) => {
                "Keep the type parameter out of parameter positions in the supertype, or mark it `in out`."
            }
            _ => "Stricter parameters change a type that is inferred here. Write out the type or the type arguments.",
        }
        .to_owned();
    };
    let (takes, gets) = (short(&narrow.type_text), short(&wide.type_text));
    let (narrow_name, wide_name) = (named(narrow), named(wide));
    if mismatch.narrow.is_generic {
        return format!(
            "{narrow_name} is `{takes}` through a type argument. Make the code that receives it generic in that \
             argument, have it ask only for the members that it reads, or create the value for `{gets}`."
        );
    }
    let fix = match narrow.own_declaration() {
        Some(_) => format!("Widen {narrow_name} to `{gets}`, and add a guard where it needs `{takes}`."),
        None => format!("Wrap the function in one that takes `{gets}`, with a guard for `{takes}`."),
    };
    match (mismatch.wide.is_generic, wide.own_declaration()) {
        (true, _) => {
            format!("{fix} If it only ever gets `{takes}`, correct the type argument behind {wide_name} instead.")
        }
        (false, Some(_)) => {
            format!("{fix} If it only ever gets `{takes}`, narrow {wide_name} or make it generic instead.")
        }
        (false, None) => fix,
    }
}

fn named(parameter: &Parameter) -> String {
    match &parameter.within {
        Some(within) => format!("`{}` in `{within}`", parameter.name),
        None => format!("`{}`", parameter.name),
    }
}

pub fn step(step: &Step) -> String {
    match step {
        Step::Property(name) => format!("property {name}"),
        Step::Parameter(name) => format!("parameter {name}"),
        Step::Return => "return type".to_owned(),
        Step::Index => "index signature".to_owned(),
        Step::Element(index) => format!("element {index}"),
        Step::TypeArgument { declaration, parameter } => format!("type argument {parameter} of {declaration}"),
    }
}
