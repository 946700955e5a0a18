//! `bivar annotate`.

use std::collections::BTreeMap;

use super::Status;
use super::places::Places;
use super::target::TargetArgs;
use super::terminal::{self, ProgressBar};
use crate::Error;
use crate::analysis::annotations::{self, Fault, Remark, Review, Risk, Selection, Suggestion};
use crate::analysis::{Annotation, Variance, VarianceRow};
use crate::audit::convert;
use crate::checker::Mode;
use crate::fix::{Change, write_all};
use crate::program::{FileId, Program, SourceFile};
use crate::syntax::{self, Dialect};
use crate::text::{count, number, printable};

const AFTER_HELP: &str = "\
Examples:
  bivar annotate > variance.patch    The patch, with the ranked list on standard error
  bivar annotate --write --top 20    Write the twenty that matter most
  bivar annotate --check             For CI

Exit status: 0; 1 when --check finds an annotation to add or one that is wrong; 2 when a file could not be written,
and then none was.";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    #[command(flatten)]
    target: TargetArgs,
    /// Print a patch for `git apply` [default]
    #[arg(long, group = "action")]
    diff: bool,
    /// Change the files
    #[arg(long, group = "action")]
    write: bool,
    /// Change nothing, and fail if an annotation is missing or wrong
    #[arg(long, group = "action")]
    check: bool,
    /// Also suggest annotations that are correct and could still break a build
    #[arg(long)]
    all: bool,
    /// Take only the N suggestions that rank highest
    #[arg(long, value_name = "N")]
    top: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Action {
    Diff,
    Write,
    Check,
}

/// Why a file is left alone.
#[derive(Debug, thiserror::Error)]
enum Skip {
    #[error("it has syntax errors")]
    Syntax,
    #[error("a patch cannot hold UTF-16; use --write")]
    Unpatchable,
}

pub fn run(args: Args) -> Result<Status, Error> {
    let action = match (args.write, args.check) {
        (true, _) => Action::Write,
        (_, true) => Action::Check,
        _ => Action::Diff,
    };
    args.target.resolve()?.with_program(&ProgressBar::on_terminal(), |program| {
        let review = annotations::review(program, if args.all { Selection::All } else { Selection::Safe });
        let places = Places::new(program);
        let mut chosen: Vec<&Suggestion> = review.suggestions.iter().take(args.top.unwrap_or(usize::MAX)).collect();
        let (patch, skipped) = apply(program, &chosen, action)?;
        chosen.retain(|suggestion| suggestion.places.iter().any(|(file, _)| !skipped.contains_key(file)));

        let sections = [suggestions(&places, &chosen, action), remarks(&places, &review.remarks), omissions(&review)];
        let sections = sections.iter().filter(|lines| !lines.is_empty());
        let text = |lines: &Vec<String>| lines.iter().map(|line| format!("{}\n", printable(line))).collect::<String>();
        let listing = sections.map(text).collect::<Vec<_>>().join("\n");
        if action == Action::Diff {
            terminal::print_bytes(&patch)?;
            terminal::aside(&listing);
        } else {
            terminal::print(&listing)?;
        }
        for (&file, skip) in &skipped {
            terminal::warning(&format!("skipped {}: {skip}", program.file(file).name));
        }
        let is_wrong = |remark: &Remark| remark.is_error || remark.fault == Fault::FailsIn(Mode::Strict);
        Ok(match action {
            Action::Check if !chosen.is_empty() || review.remarks.iter().any(is_wrong) => Status::Failed,
            _ => Status::Passed,
        })
    })
}

/// Returns the patch, and the files that were left alone.
fn apply(
    program: &Program,
    chosen: &[&Suggestion],
    action: Action,
) -> Result<(Vec<u8>, BTreeMap<FileId, Skip>), Error> {
    let mut insertions: BTreeMap<(&str, FileId), Vec<(u32, String)>> = BTreeMap::new();
    for suggestion in chosen {
        for &(file, at) in &suggestion.places {
            let text = format!("{} ", convert::annotation(suggestion.candidate.annotation));
            insertions.entry((&program.file(file).name, file)).or_default().push((at, text));
        }
    }
    let audited = program.projects().flat_map(|project| project.files);
    let unparsed = audited.filter(|&&file| !program.file(file).syntax.errors.is_empty());
    let (mut patch, mut skipped) = (Vec::new(), BTreeMap::from_iter(unparsed.map(|&file| (file, Skip::Syntax))));
    let mut changes = Vec::new();
    for ((_, id), mut insertions) in insertions {
        insertions.sort();
        // Two projects may each see a merged declaration, and one part can take only one annotation.
        insertions.dedup_by_key(|(at, _)| *at);
        let file = program.file(id);
        if has_syntax_errors(file) {
            skipped.insert(id, Skip::Syntax);
        } else if action != Action::Check {
            let splices: Vec<_> = insertions.iter().map(|(at, text)| (*at as usize..*at as usize, &**text)).collect();
            let change = Change::new(&file.name, &file.path, &file.text, &splices)?;
            match (action == Action::Diff).then(|| change.patch()) {
                Some(Some(part)) => patch.extend(part),
                Some(None) => _ = skipped.insert(id, Skip::Unpatchable),
                None => changes.push(change),
            }
        }
    }
    write_all(&changes)?;
    Ok((patch, skipped))
}

fn has_syntax_errors(file: &SourceFile) -> bool {
    let plain = if file.name.ends_with(".tsx") { Dialect::Tsx } else { Dialect::Ts };
    !syntax::early_errors(&file.text, if file.is_declaration { Dialect::Declaration } else { plain }).is_empty()
}

fn annotated(row: &VarianceRow, annotation: Annotation) -> String {
    format!("{}<{} {}>", row.declaration, convert::annotation(annotation), row.parameter)
}

fn suggestions(places: &Places<'_>, chosen: &[&Suggestion], action: Action) -> Vec<String> {
    if chosen.is_empty() {
        return vec!["No annotations to add.".to_owned()];
    }
    let verb = if action == Action::Write { "Wrote" } else { "Suggesting" };
    let heading = format!("{verb} {}, most valuable first:", count(chosen.len(), "annotation"));
    let yes_or_no = |is_so| if is_so { "yes" } else { "no" }.to_owned();
    let header = ["annotation", "strict", "methods", "work", "cycle", "exported", "place"].map(str::to_owned);
    let rows = chosen.iter().map(|suggestion| {
        let Suggestion { row, candidate, .. } = suggestion;
        let risk = candidate.risk.map(|risk| format!("  (risky: {})", risk_words(risk))).unwrap_or_default();
        [
            annotated(row, candidate.annotation),
            // What would fail with the flag on is never suggested.
            "holds".to_owned(),
            if suggestion.holds_in_methods { "holds" } else { "fails" }.to_owned(),
            number(suggestion.reach.steps),
            yes_or_no(suggestion.reach.is_cyclic),
            yes_or_no(row.exported),
            places.name(row.span) + &risk,
        ]
    });
    let rows: Vec<[String; 7]> = std::iter::once(header).chain(rows).collect();
    let widths: [usize; 7] =
        std::array::from_fn(|at| rows.iter().map(|row| row[at].chars().count()).max().unwrap_or(0));
    let line = |row: &[String; 7]| {
        row.iter().zip(widths).map(|(cell, width)| format!("  {cell:width$}")).collect::<String>().trim_end().to_owned()
    };
    std::iter::once(heading).chain(rows.iter().map(line)).collect()
}

fn risk_words(risk: Risk) -> &'static str {
    match risk {
        Risk::FailsWithFlag => "would be an error once strictFunctionTypes is on",
        Risk::Unsettled => "in its cycle of types, the variance depends on the order of checking",
        Risk::NoFallback => "the variance is unreliable or unmeasurable",
        Risk::LooseImporter => "a project with the flag off imports the type",
    }
}

fn remarks(places: &Places<'_>, remarks: &[Remark]) -> Vec<String> {
    let line = |remark: &Remark| {
        let row = &remark.row;
        let is = |variance| format!("{} is {}", row.parameter, convert::variance(variance));
        let verdict = match remark.fault {
            Fault::Misplaced => {
                "is wrong: only classes, interfaces and aliases of object, function or mapped types take one".to_owned()
            }
            Fault::FailsIn(Mode::Loose) => format!("is wrong (TS2636): {}", is(row.loose)),
            Fault::FailsIn(Mode::Strict) if remark.is_error => format!("is wrong (TS2636): {}", is(row.strict)),
            Fault::FailsIn(Mode::Strict) => format!("is wrong once strictFunctionTypes is on: {}", is(row.strict)),
            Fault::FailsIn(Mode::Methods) => format!("holds only thanks to method bivariance: {}", is(row.methods)),
            Fault::NeedlesslyStrict if row.sound == Variance::Invariant => {
                format!("is needlessly strict for the compiler: {}, though invariant in sound", is(row.methods))
            }
            Fault::NeedlesslyStrict => format!("is needlessly strict: {}", is(row.methods)),
        };
        Some(format!("  {}  {} {verdict}", places.name(row.span), annotated(row, row.declared?)))
    };
    let heading = (!remarks.is_empty()).then(|| "Existing annotations:".to_owned());
    heading.into_iter().chain(remarks.iter().filter_map(line)).collect()
}

fn omissions(review: &Review) -> Vec<String> {
    let mut lines = Vec::new();
    for risk in [Risk::FailsWithFlag, Risk::Unsettled, Risk::NoFallback, Risk::LooseImporter] {
        let number = review.withheld.iter().filter(|&&other| other == risk).count();
        let hint = if risk.is_optional() { " (see --all)" } else { "" };
        lines.extend(
            (number > 0).then(|| format!("Left out {}: {}{hint}.", count(number, "annotation"), risk_words(risk))),
        );
    }
    let unknown = count(review.unknown, "type parameter");
    lines.extend((review.unknown > 0).then(|| format!("Could not judge {unknown}: the variance is unknown.")));
    lines.extend(review.too_old.iter().map(|project| format!("Left out {project}: annotations need TypeScript 4.7.")));
    lines
}
