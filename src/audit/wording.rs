//! What a finding says, and what it tells the user to do. Code stands between backticks.

use std::collections::BTreeSet;

use crate::analysis::{
    Change, Escape, Finding, Mismatch, Place, Remedy, RemedyKind, Rule, Shortfall, Span, Step, Subject, Trace,
};
use crate::report::Finder;
use crate::text::{clip, code, count};

/// The most characters of one type in a sentence.
const TYPE_CHARS: usize = 60;
/// The same for a title, which names a place too.
const TITLE_TYPE_CHARS: usize = 36;
/// What a title of 120 characters leaves for a place and two types.
const TITLE_ROOM: usize = 86;
const CODE_CHARS: usize = 40;
const NAMES_IN_A_SENTENCE: usize = 3;

/// `locate` gives the file and line of a place.
pub fn message(finding: &Finding, locate: &dyn Fn(Span) -> String) -> String {
    let Trace { mismatches, remedies, change, .. } = &finding.trace;
    let statement = match (&finding.message, &mismatches[..], &remedies[..]) {
        (Some(message), ..) => message.clone(),
        (_, [], [remedy @ Remedy { kind: RemedyKind::Variance { .. }, .. }]) => {
            format!("{}.", problem(remedy, finding.rule))
        }
        _ => statement(finding),
    };
    let is_named = |remedy: &Remedy| {
        let span = remedy.place.span;
        let holds = |outer: Span| outer.file == span.file && outer.start <= span.start && span.end <= outer.end;
        mismatches.iter().filter_map(|mismatch| mismatch.narrow.declared).any(holds)
    };
    match (change, remedies.first()) {
        (Some(Change { place, before, after }), _) => {
            let (before, after) = quoted_pair(before, after);
            let how = if before == after { String::new() } else { format!(" from {before} to {after}") };
            format!("{statement} {} changes {} ({}){how}.", agent(finding.rule), subject(place), locate(place.span))
        }
        (_, Some(remedy)) if remedy.kind == RemedyKind::Widen && !is_named(remedy) => {
            format!("{statement} That type comes from {}.", subject(&remedy.place))
        }
        _ => statement,
    }
}

/// What changes a type, as the subject of a sentence. Whoever reads the method tier may have the flag on already.
fn agent(rule: Rule) -> &'static str {
    if rule == Rule::MethodBivariance { "Comparing methods strictly" } else { "`strictFunctionTypes`" }
}

/// The row has the two whole types, and the path between them.
fn statement(finding: &Finding) -> String {
    let Some(first) = finding.trace.mismatches.first() else {
        let (source, target) = quoted_pair(&finding.source, &finding.target);
        return format!("{source} no longer fits {target}.");
    };
    let lack = first.shortfall.as_ref().map(|shortfall| format!(", which {}", lack(shortfall))).unwrap_or_default();
    let complaints: BTreeSet<String> = finding.trace.mismatches.iter().map(complaint).collect();
    let others = match complaints.len() - 1 {
        0 => String::new(),
        more => format!(" (and {})", count(more, "more parameter")),
    };
    format!("{}{lack}{others}.", complaint(first))
}

fn complaint(mismatch: &Mismatch) -> String {
    let member = mismatch.path.iter().rev().find_map(|step| match step {
        Step::Property(name) => Some(format!(" of {}", code(name))),
        _ => None,
    });
    let (takes, gets) = quoted_pair(&mismatch.narrow.type_text, &mismatch.wide.type_text);
    let parameter = match &*mismatch.narrow.name {
        name if name.starts_with('{') => "The destructured parameter".to_owned(),
        name => format!("Parameter {}", code(name)),
    };
    format!("{parameter}{} accepts only {takes} but may be given {gets}", member.unwrap_or_default())
}

fn lack(shortfall: &Shortfall) -> String {
    match shortfall {
        Shortfall::Missing(names) => format!("may lack {}", listed(names, 2)),
        Shortfall::Property { name, wide, narrow } => {
            let (wide, narrow) = quoted_pair(wide, narrow);
            format!("has {wide} for {}, not {narrow}", code(name))
        }
    }
}

/// The next step for a `@ts-expect-error` that the flag leaves unused. To bring its error back would help nobody.
pub const REMOVE_EXPECTATION: &str =
    "Remove the `@ts-expect-error` as the flag goes on, as `bivar fix --allow suppress` does.";

/// The next step of a finding that has no edit to name.
pub fn general_advice(finding: &Finding, finder: Finder) -> &'static str {
    match (finding.rule, finder) {
        (_, Finder::Compiler) => "Fix the compiler's error. If an inferred type has changed, write that type out.",
        (Rule::NonCovariantSupertype, _) => {
            "Keep the type parameter out of parameter positions in the supertype, or mark it `in out`."
        }
        _ => "bivar could not trace this to a declaration. Write out the type that this value is meant to have.",
    }
}

/// An edit's `kind` in the report.
pub fn kind(kind: &RemedyKind) -> &'static str {
    match kind {
        RemedyKind::Widen => "widen",
        RemedyKind::Narrow => "narrow",
        RemedyKind::SupplyArguments(_) | RemedyKind::OverrideArguments(_) => "type-arguments",
        RemedyKind::Loosen { .. } => "loosen",
        RemedyKind::Member { .. } => "member",
        RemedyKind::This { .. } => "this",
        RemedyKind::Variance { .. } => "variance",
        RemedyKind::Wrap => "wrap",
        RemedyKind::Upstream { .. } | RemedyKind::UpstreamThis { .. } => "upstream",
        RemedyKind::Optional(_) => "optional",
        RemedyKind::Changed | RemedyKind::ChangedType => "changed-type",
    }
}

/// What is wrong at the place of an edit, with no full stop.
pub fn problem(remedy: &Remedy, rule: Rule) -> String {
    let [narrow, wide] = abridge([&remedy.narrow, &remedy.wide], TITLE_TYPE_CHARS).map(|text| code(&text));
    let subject = subject(&remedy.place);
    let through = |members: &[String]| {
        if members.is_empty() { String::new() } else { format!(" through {}", listed(members, 2)) }
    };
    match &remedy.kind {
        RemedyKind::Widen | RemedyKind::Wrap if subject.len() + narrow.len() + wide.len() > TITLE_ROOM => {
            format!("{subject} may get {wide}")
        }
        RemedyKind::Widen | RemedyKind::Wrap => format!("{subject} takes {narrow}, and may get {wide}"),
        RemedyKind::Narrow => format!("{subject} is {wide}, and a callback takes only {narrow}"),
        RemedyKind::SupplyArguments(_) => format!("{subject} is left out, and {narrow} is needed"),
        RemedyKind::OverrideArguments(_) => format!("{subject} is inferred as {narrow}, not {wide}"),
        RemedyKind::Loosen { generic, members, .. } => {
            format!("{} is invariant{}, so {narrow} will not do for {wide}", code(generic), through(members))
        }
        RemedyKind::Member { generic, parameter, .. } => {
            format!("{} makes {} invariant in {}", code(&remedy.place.owner), code(generic), code(parameter))
        }
        RemedyKind::Optional(names) => format!("{narrow} requires {}, which {wide} may lack", listed(names, 2)),
        RemedyKind::This { class } => format!("{subject} takes `this`, so no subclass fits {}", code(class)),
        RemedyKind::Variance { annotation, members } => {
            let verb = if *annotation == "out" { "goes in" } else { "comes out" };
            format!("{subject} is marked `{annotation}`, but {verb}{}", through(members))
        }
        RemedyKind::Upstream { member } => {
            format!("a dependency's {} takes {narrow}, and may get {wide}", code(member))
        }
        RemedyKind::UpstreamThis { member } => {
            format!("a dependency's {} has a `this` type that does not fit", code(member))
        }
        RemedyKind::Changed | RemedyKind::ChangedType => {
            let how = if narrow == wide { String::new() } else { format!(" from {wide} to {narrow}") };
            format!("{} changes {subject}{how}", agent(rule).replace("Comparing", "comparing"))
        }
    }
}

/// The edit, as a sentence. `at` is its file and line.
pub fn instruction(remedy: &Remedy, at: &str) -> String {
    let (narrow, wide) = quoted_pair(&remedy.narrow, &remedy.wide);
    let subject = format!("{} ({at})", subject(&remedy.place));
    match &remedy.kind {
        RemedyKind::Widen => format!("Widen {subject} to {wide}."),
        RemedyKind::Narrow => format!("Narrow {subject} to {narrow}, if nothing else is ever passed."),
        RemedyKind::SupplyArguments(arguments) | RemedyKind::OverrideArguments(arguments) => {
            let Subject::Argument { generic, .. } = &remedy.place.subject else { return format!("Write {subject}.") };
            format!("Write {} ({at}).", code(&format!("{generic}<{}>", clip(arguments, 2 * TYPE_CHARS))))
        }
        RemedyKind::Optional(names) => {
            format!(
                "Make {} optional in {narrow} ({at}), and add a guard where that is needed.",
                listed(names, NAMES_IN_A_SENTENCE)
            )
        }
        RemedyKind::Loosen { escape: Escape::View(view), .. } => {
            format!("Change {subject} to a type parameter, or use the type that {} prints.", view_command(view))
        }
        RemedyKind::Loosen { .. } => {
            let is_result = matches!(&remedy.place.subject, Subject::Argument { within: Some(place), .. } if matches!(place.subject, Subject::Result));
            format!("Change {subject} to {}.", if is_result { &narrow } else { "a type parameter" })
        }
        RemedyKind::Member { parameter, escape, .. } => {
            let (member, parameter) = (format!("{} ({at})", code(&remedy.place.owner)), code(parameter));
            match escape {
                Escape::View(view) => {
                    format!("Keep {parameter} out of {member}, or pass on the type that {} prints.", view_command(view))
                }
                Escape::Methods => format!("Declare {member} as a method."),
                Escape::None => format!("Keep {parameter} out of the parameters in {member}."),
            }
        }
        RemedyKind::This { class } => format!("Write {} in place of `this` for {subject}.", code(class)),
        RemedyKind::ChangedType => format!("Write {wide}, which it is today, in place of {subject}."),
        RemedyKind::Variance { annotation, .. } => format!("Change `{annotation}` to `in out` on {subject}."),
        RemedyKind::Wrap => format!("Wrap {subject} in a function that takes {wide}, and checks it."),
        RemedyKind::Upstream { member } => format!(
            "Only the dependency can mend {}. Until it does, mark each such line, as `bivar fix --allow suppress` does.",
            code(member)
        ),
        RemedyKind::UpstreamThis { member } => format!(
            "Only the dependency can mend the `this` type of {}. Until it does, assert the receiver's type, or mark the line with `bivar fix --allow suppress`.",
            code(member)
        ),
        // An expression has no place for an annotation.
        RemedyKind::Changed if matches!(remedy.place.subject, Subject::Code(_) | Subject::Function) => {
            format!("Write out the types that {subject} infers today, so that it stays {wide}.")
        }
        RemedyKind::Changed => format!("Annotate {subject} with the type that it has today, {wide}."),
    }
}

fn view_command(view: &str) -> String {
    code(&format!("bivar view '{view}'"))
}

fn subject(place: &Place) -> String {
    let owner = code(&place.owner);
    let within = if place.owner.is_empty() { String::new() } else { format!(" in {owner}") };
    match &place.subject {
        Subject::Parameter { name, given_to } => {
            let name = if name.starts_with('{') { "the destructured parameter".to_owned() } else { code(name) };
            match given_to {
                Some(receiver) => format!("{name} in the callback of {}", code(receiver)),
                None => format!("{name}{within}"),
            }
        }
        Subject::Declaration => format!("the type of {owner}"),
        Subject::Result if place.owner.is_empty() => "the return type".to_owned(),
        Subject::Result => format!("what {owner} returns"),
        Subject::Argument { generic, parameter, within: holder } => {
            let within = holder.as_ref().map(|holder| format!(" in {}", subject(holder))).unwrap_or_default();
            format!("the {} of {}{within}", code(parameter), code(generic))
        }
        Subject::Function => format!("the function{within}"),
        Subject::TypeParameter(name) => format!("{} of {owner}", code(name)),
        Subject::Code(text) => code(&clip(text, CODE_CHARS)),
    }
}

fn listed(names: &[String], most: usize) -> String {
    let mut shown: Vec<String> = names.iter().take(most).map(|name| code(name)).collect();
    let last = match names.len() - shown.len() {
        0 => shown.pop().unwrap_or_default(),
        rest => format!("{rest} more"),
    };
    if shown.is_empty() { last } else { format!("{} and {last}", shown.join(", ")) }
}

fn quoted_pair(one: &str, other: &str) -> (String, String) {
    let [one, other] = abridge([one, other], TYPE_CHARS);
    (code(&one), code(&other))
}

/// Two types in about `limit` characters each. What they start with in common gives way before what differs.
pub fn abridge(texts: [&str; 2], limit: usize) -> [String; 2] {
    let shared = texts[0].chars().zip(texts[1].chars()).take_while(|(one, other)| one == other).count();
    let (head, lead) = (limit / 4, limit / 4);
    texts.map(|text| {
        let letters: Vec<char> = text.chars().collect();
        if letters.len() <= limit || shared <= head + lead || texts[0] == texts[1] {
            return clip(text, limit).into_owned();
        }
        let starts_word = |&at: &usize| !letters[at - 1].is_alphanumeric() && letters[at] != ' ';
        let resume = (shared - lead..shared).find(starts_word).unwrap_or(shared - lead);
        let (start, rest): (String, String) = (letters[..head].iter().collect(), letters[resume..].iter().collect());
        format!("{}… {}", start.trim_end(), clip(&rest, limit - head))
    })
}

pub fn step(step: &Step) -> String {
    match step {
        Step::Property(name) => format!("property {name}"),
        Step::Parameter(name) if name.is_empty() => "parameter {…}".to_owned(),
        Step::Parameter(name) => format!("parameter {name}"),
        Step::Return => "return type".to_owned(),
        Step::Index => "index signature".to_owned(),
        Step::Element(index) => format!("element {index}"),
        Step::TypeArgument { declaration, parameter } => format!("type argument {parameter} of {declaration}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_part_that_differs_survives() {
        let fields: String = (0..40).map(|index| format!("field{index}: string; ")).collect();
        let [one, other] = ["żółw", "number"].map(|last| format!("{{ {fields}last: {last}; {fields}}}"));
        let [one, other] = abridge([&one, &other], 80);
        assert!(one.starts_with("{ field0") && one.contains("last: żółw") && other.contains("last: number"), "{one}");
        assert!(one.chars().count() < 90);
    }
}
