//! `bivar harden`.

use super::Status;
use super::fix::compiler_lines;
use super::places::Places;
use super::rewrite::{self, Action, RewriteArgs};
use super::target::TargetArgs;
use super::terminal::ProgressBar;
use crate::Error;
use crate::fix::harden::{self, Hardening, HindranceKind, Reason, Signature, Unwritable};
use crate::text::{count, number, some_of};

const AFTER_HELP: &str = "\
Examples:
  bivar harden > harden.patch       The patch, with the account on standard error
  bivar harden --write --confirm    Change the files, once the repository's own compiler agrees
  bivar harden --check              For CI: fail on a new method that could be a property

Exit status: 0; 1 when --check finds an edit to make; 2 when it could not do its job and changed no file.";

/// How many of the places in a method's way are named.
const LISTED_PLACES: usize = 3;

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    rewrite: RewriteArgs,
}

pub fn run(args: Args) -> Result<Status, Error> {
    let (action, target, progress) =
        (args.rewrite.action(), rewrite::resolve(args.target)?, ProgressBar::on_terminal());
    target.with_program(&progress, |program| {
        let hardening = harden::harden(program, &target.settings, args.rewrite.confirm(), &progress);
        progress.clear();
        let (hardening, places) = (hardening?, Places::new(program));
        let has_flag_off = program.projects().any(|project| !project.environment.options.strict_function_types);
        let sections = [
            left(&places, &hardening.methods),
            rewrite::refusals(&places, &hardening.annotations),
            rewrite::withheld(&hardening.withheld, ""),
            if action == Action::Check { to_change(&places, &hardening.methods) } else { Vec::new() },
            annotations(&places, &hardening, action),
            hardening.compiler.iter().flat_map(compiler_lines).collect(),
            totals(&hardening, action, has_flag_off),
        ];
        action.deliver(&hardening.changes, &sections)?;
        Ok(if action == Action::Check && !hardening.changes.is_empty() { Status::Failed } else { Status::Passed })
    })
}

fn left(places: &Places<'_>, methods: &[Signature]) -> Vec<String> {
    let entry = |method: &Signature| {
        let why = match method.left.as_ref()? {
            Reason::Unwritable(unwritable) => why_unwritable(*unwritable).to_owned(),
            Reason::Hindered(kind, at) => format!("{}: {}", why_hindered(*kind, at.len()), some_of(at, LISTED_PLACES)),
            Reason::Refused(refusal) => refusal.to_string(),
        };
        Some((format!("{}  {}", method.name, places.name(method.span)), why))
    };
    let entries: Vec<_> = methods.iter().filter_map(entry).collect();
    rewrite::by_reason(format!("Left {}:", count(entries.len(), "method")), entries)
}

fn why_unwritable(unwritable: Unwritable) -> &'static str {
    match unwritable {
        Unwritable::Deliberate => "it is bivariant on purpose",
        Unwritable::Tested => "a conditional type tests for it, and might come out otherwise",
        Unwritable::NoReturnType => "it has no return type, and a function type needs one",
        Unwritable::OverloadsApart => "other members stand between its overloads",
        Unwritable::OverloadsUseThis => "its overloads use `this`, which a type literal cannot (TS2526)",
        Unwritable::InComponent => "a component's compiler may make run-time code from it",
        Unwritable::Layout => "bivar cannot rewrite it and keep its layout",
    }
}

fn why_hindered(kind: HindranceKind, places: usize) -> String {
    match kind {
        HindranceKind::Finding => return format!("{} in its way", count(places, "finding")),
        HindranceKind::MergedClass => "a class merges with the interface",
        HindranceKind::MergedLibrary => "a library declares the interface too",
        HindranceKind::Redeclared => "another part of the interface overloads it",
        HindranceKind::Overridden => "a class inherits and overrides it (TS2425)",
        HindranceKind::CalledThroughSuper => "it is used through `super`",
    }
    .to_owned()
}

/// A check prints no patch, so it says where the edits are.
fn to_change(places: &Places<'_>, methods: &[Signature]) -> Vec<String> {
    let chosen = methods.iter().filter(|method| method.left.is_none());
    let lines: Vec<String> = chosen.map(|method| format!("  {}  {}", method.name, places.name(method.span))).collect();
    let heading = (!lines.is_empty()).then(|| "Could be function-typed properties:".to_owned());
    heading.into_iter().chain(lines).collect()
}

fn annotations(places: &Places<'_>, hardening: &Hardening, action: Action) -> Vec<String> {
    let kept = hardening.annotations.iter().filter(|it| it.refusal.is_none()).map(|it| &it.suggestion);
    let lines: Vec<String> = kept
        .map(|it| format!("  {}  {}", rewrite::annotated(&it.row, it.candidate.annotation), places.name(it.row.span)))
        .collect();
    let verb = if action == Action::Write { "Wrote" } else { "Suggesting" };
    let heading = format!("{verb} {}, for types that keep their methods:", count(lines.len(), "annotation"));
    (!lines.is_empty()).then_some(heading).into_iter().chain(lines).collect()
}

fn totals(hardening: &Hardening, action: Action, has_flag_off: bool) -> Vec<String> {
    let Hardening { methods, changes, .. } = hardening;
    if changes.is_empty() {
        return vec!["Nothing to harden.".to_owned()];
    }
    let hardened = number(methods.iter().filter(|method| method.left.is_none()).count());
    let (all, files) = (count(methods.len(), "method signature"), count(changes.len(), "file"));
    let total = match action {
        Action::Write => format!("Hardened {hardened} of {all}, and changed {files}."),
        Action::Diff => {
            format!("The patch hardens {hardened} of {all}, and changes {files}. Apply it, or use --write.")
        }
        Action::Check => format!("`bivar harden --write` would harden {hardened} of {all}, and change {files}."),
    };
    let caveat = "Where strictFunctionTypes is off, properties are bivariant too: `bivar fix --switch` turns it on.";
    [total].into_iter().chain(has_flag_off.then(|| caveat.to_owned())).collect()
}
