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

/// A cause takes the next step of its first finding, so this speaks of declarations and types, not of the site.
pub fn next_step(finding: &Finding, finder: Finder, sides: Option<(&Parameter, &Parameter)>) -> String {
    let Some((narrow, wide)) = sides else {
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
    if narrow.generic {
        return format!(
            "A type argument decides {narrow_name}. In the expected type `{}`, put a type parameter in place of \
             `{gets}`, or leave this call out. Failing that, create the value for `{gets}`.",
            short(&finding.target)
        );
    }
    let fix = match narrow.own_declaration() {
        Some(_) => format!("Widen {narrow_name} to `{gets}`, and add a guard where it needs `{takes}`."),
        None => format!("Wrap the function in one that takes `{gets}`, with a guard for `{takes}`."),
    };
    let alternative = match (wide.generic, wide.own_declaration()) {
        (true, Some(_)) => format!("narrow the type argument behind {wide_name}"),
        (true, None) => format!("narrow the type of the data that reaches it as {wide_name}"),
        (false, Some(_)) => format!("narrow {wide_name}, or make that generic"),
        (false, None) => return fix,
    };
    format!("{fix} Or, if nothing else is ever passed, {alternative}.")
}

fn named(parameter: &Parameter) -> String {
    let name = match &*parameter.name {
        pattern if pattern.starts_with(['{', '[']) => "the destructured parameter".to_owned(),
        name => format!("`{name}`"),
    };
    match &parameter.within {
        Some(within) => format!("{name} in `{within}`"),
        None => name,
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
