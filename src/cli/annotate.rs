//! `bivar annotate`.

use std::collections::{BTreeMap, BTreeSet};

use super::Status;
use super::fix::compiler_lines;
use super::places::Places;
use super::rewrite::{self, Action, RewriteArgs, annotated};
use super::target::TargetArgs;
use super::terminal::{self, ProgressBar};
use crate::Error;
use crate::analysis::Variance;
use crate::analysis::annotations::{self, Fault, Remark, Review, Selection, Suggestion};
use crate::audit::{Progress, convert};
use crate::checker::Mode;
use crate::fix::{self, Change};
use crate::program::{FileId, Program, SourceFile};
use crate::syntax::{self, Dialect};
use crate::text::{count, number};

const AFTER_HELP: &str = "\
Examples:
  bivar annotate > variance.patch    The patch, with the ranked list on standard error
  bivar annotate --write --top 20    Write the twenty that matter most
  bivar annotate --check             For CI

Exit status: 0; 1 when --check finds an annotation to add or one that is wrong; 2 when it could not do its job and
changed no file.";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    rewrite: RewriteArgs,
    /// Also suggest annotations that are correct and could still break a build
    #[arg(long)]
    all: bool,
    /// Take only the N suggestions that rank highest
    #[arg(long, value_name = "N")]
    top: Option<usize>,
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
    let (action, target, progress) =
        (args.rewrite.action(), rewrite::resolve(args.target)?, ProgressBar::on_terminal());
    target.with_program(&progress, |program| {
        progress.start("Measuring", None);
        let mut review = annotations::review(program, if args.all { Selection::All } else { Selection::Safe });
        let skipped = skipped_files(program, &review.suggestions, action);
        let mut suggestions = std::mem::take(&mut review.suggestions);
        suggestions.retain(|suggestion| suggestion.places.iter().all(|(file, _)| !skipped.contains_key(file)));
        let limit = args.top.unwrap_or(usize::MAX);
        let judged = fix::annotate(program, &target.settings, suggestions, limit, args.rewrite.confirm(), &progress);
        progress.clear();
        let (judged, places) = (judged?, Places::new(program));

        let chosen: Vec<&Suggestion> =
            judged.annotations.iter().filter(|it| it.refusal.is_none()).map(|it| &it.suggestion).collect();
        let sections = [
            table(&places, &chosen, action),
            legend(&chosen),
            rewrite::refusals(&places, &judged.annotations),
            remarks(&places, &review.remarks),
            omissions(&review, judged.unjudged),
            judged.compiler.iter().flat_map(compiler_lines).collect(),
        ];
        action.deliver(&judged.changes, &sections)?;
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

fn skipped_files(program: &Program, suggestions: &[Suggestion], action: Action) -> BTreeMap<FileId, Skip> {
    let audited = program.projects().flat_map(|project| project.files);
    let unparsed =
        audited.filter(|&&file| !program.file(file).syntax.errors.is_empty()).map(|&file| (file, Skip::Syntax));
    let edited: BTreeSet<FileId> = suggestions.iter().flat_map(|it| &it.places).map(|&(file, _)| file).collect();
    let skip = |id: FileId| {
        let file = program.file(id);
        let is_utf16 = || Change::new(&file.name, &file.path, &file.text, &[]).is_ok_and(|it| it.patch().is_none());
        let syntax = has_syntax_errors(file).then_some(Skip::Syntax);
        Some((id, syntax.or_else(|| (action == Action::Diff && is_utf16()).then_some(Skip::Unpatchable))?))
    };
    unparsed.chain(edited.into_iter().filter_map(skip)).collect()
}

fn has_syntax_errors(file: &SourceFile) -> bool {
    let plain = if file.name.ends_with(".tsx") { Dialect::Tsx } else { Dialect::Ts };
    let dialect = if file.is_declaration { Dialect::Declaration } else { plain };
    file.syntax.embedding.is_none() && !syntax::early_errors(&file.text, dialect).is_empty()
}

fn table(places: &Places<'_>, chosen: &[&Suggestion], action: Action) -> Vec<String> {
    if chosen.is_empty() {
        return vec!["No annotations to add.".to_owned()];
    }
    let verb = if action == Action::Write { "Wrote" } else { "Suggesting" };
    let heading = format!("{verb} {}, most valuable first:", count(chosen.len(), "annotation"));
    let yes_or_no = |is_so| if is_so { "yes" } else { "no" }.to_owned();
    let header = ["annotation", "strict", "methods", "work", "cycle", "exported", "place"].map(str::to_owned);
    let rows = chosen.iter().map(|suggestion| {
        let Suggestion { row, candidate, .. } = suggestion;
        let risk = candidate.risk.map(|risk| format!("  (risky: {})", rewrite::risk_words(risk))).unwrap_or_default();
        [
            annotated(row, candidate.annotation),
            convert::variance(row.strict).to_string(),
            convert::variance(row.methods).to_string(),
            number(suggestion.reach.steps),
            yes_or_no(suggestion.reach.is_cyclic),
            yes_or_no(row.exported),
            places.name(row.span) + rewrite::cure_mark(suggestion) + &risk,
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

/// What holds for the whole table.
fn legend(chosen: &[&Suggestion]) -> Vec<String> {
    let has_cure = chosen.iter().any(|suggestion| suggestion.candidate.cures.is_some());
    let cure = "A cure is stricter than the compiler's own measurement, which is unsound: `bivar explain` says why.";
    let holds = (!chosen.is_empty()).then_some("Each holds in `strict` and in `methods`.");
    holds.into_iter().chain(has_cure.then_some(cure)).map(str::to_owned).collect()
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

fn omissions(review: &Review, unjudged: usize) -> Vec<String> {
    let mut lines = rewrite::withheld(&review.withheld, " (see --all)");
    let cures = count(unjudged, "cure");
    lines.extend(
        (unjudged > 0).then(|| format!("Left out {cures}: install the dependencies, so that uses can be judged.")),
    );
    let unknown = count(review.unknown, "type parameter");
    lines.extend((review.unknown > 0).then(|| format!("Could not judge {unknown}: the variance is unknown.")));
    lines.extend(review.too_old.iter().map(|project| format!("Left out {project}: annotations need TypeScript 4.7.")));
    lines
}
