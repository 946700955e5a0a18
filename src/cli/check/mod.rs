//! `bivar check`: the audit as a linter. It prints the findings of some files, and writes nothing.

mod changed;
mod frames;
mod items;
pub(super) mod jobs;
mod output;

use std::collections::BTreeSet;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use self::jobs::Job;
use self::output::{Outcome, OutputFormat};
use super::Status;
use super::fail_on::FailOn;
use super::target::LoadArgs;
use super::terminal::{self, ProgressBar};
use crate::Error;
use crate::analysis::Detail;
use crate::audit::{self, Narrowing};
use crate::report::baseline::By;
use crate::report::{self, Document, Finding, Rule};

const AFTER_HELP: &str = "\
Examples:
  bivar check                                      Every finding in this folder, with its code
  bivar check src/inbox.ts src/store               Some files and folders
  bivar check --changed                            What the edits since the last commit can affect
  bivar check --with strict                        What the flag will cost once the rest of `strict` is on
  bivar check --changed=main --baseline old.json   What a branch adds

Exit status: 0 when nothing reaches --fail-on, 1 when something does, 2 when the check could not be done.";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// Files, folders and tsconfigs; a file that is not code is passed over
    #[arg(value_name = "PATH", default_value = ".", value_hint = clap::ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// How to print the findings
    #[arg(long, value_name = "FORMAT", default_value = "pretty")]
    output_format: OutputFormat,
    /// Take only the files that differ from this git commit, and those that they can affect [default: HEAD]
    #[arg(long, value_name = "REF", require_equals = true)]
    changed: Option<Option<String>>,
    /// Take only the findings of this rule (repeatable)
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = rule_parser())]
    rule: Vec<Rule>,
    /// Take only the files of this owner in CODEOWNERS (repeatable)
    #[arg(long, value_name = "OWNER")]
    owner: Vec<String>,
    /// Exit with 1 from this level on: function, method, incomplete (also what could not be judged) or none. Add
    /// `variance` to fail when an exported type loses a direction [default: function]
    #[arg(long, value_name = "LEVEL")]
    fail_on: Option<FailOn>,
    /// Show and count only the findings that this baseline or earlier report.json does not have
    #[arg(long, value_name = "REPORT")]
    baseline: Option<PathBuf>,
    /// What makes a method finding new against the baseline [default: site]
    #[arg(long, value_name = "UNIT")]
    by: Option<By>,
    #[command(flatten)]
    load: LoadArgs,
}

impl Args {
    fn takes(&self, finding: &Finding) -> bool {
        self.rule.is_empty() || self.rule.contains(&finding.rule)
    }
}

fn rule_parser() -> impl clap::builder::TypedValueParser<Value = Rule> {
    use clap::builder::{PossibleValuesParser, TypedValueParser};
    PossibleValuesParser::new(Rule::ALL.map(Rule::as_str))
        .try_map(|name| Rule::ALL.into_iter().find(|rule| rule.as_str() == name).ok_or("not a rule"))
}

pub fn run(args: &Args) -> Result<Status, Error> {
    let here = Path::new(".");
    let here = here.canonicalize().map_err(|cause| Error::io("read", here, cause))?;
    let mut outcome = Outcome::default();
    let (mut status, mut unknown_options) = (Status::Passed, None);
    let mut jobs = jobs::plan(&args.paths, &here, &args.load)?;
    let notes: BTreeSet<&str> = jobs.iter().filter_map(|job| job.target.config.note.as_deref()).collect();
    notes.into_iter().for_each(terminal::note);
    while let Some(job) = jobs.pop() {
        let fail_on = args.fail_on.or(job.target.config.fail_on).unwrap_or_default();
        fail_on.check_baseline(args.baseline.is_some() || job.target.config.baseline.is_some())?;
        let detail = match &*args.rule {
            _ if fail_on.variance => Detail::Variance,
            [Rule::FunctionBivariance] => Detail::FunctionTier,
            _ => Detail::EveryRule,
        };
        let report = check(&job, args, detail)?;
        if args.changed.is_none() && args.owner.is_empty() {
            jobs.extend(job.ignored_folders(report.as_ref(), &here, &args.load)?);
        }
        let Some(report) = report else { continue };
        if !fail_on.failures(&report).is_empty() {
            status = Status::Failed;
        }
        unknown_options =
            unknown_options.or(report::trust::unknown_options(&report).filter(|_| !fail_on.never_fails()));
        outcome.add(report, &here, fail_on);
    }
    outcome.print(args.output_format, &here)?;
    unknown_options.filter(|_| status == Status::Passed).map_or(Ok(status), |message| Err(Error::new(message)))
}

/// `None` where there is nothing to check.
fn check(job: &Job, args: &Args, detail: Detail) -> Result<Option<Document>, Error> {
    let target = &job.target;
    let baseline = args.baseline.as_ref().or(target.config.baseline.as_ref());
    let baseline = baseline.map(|path| report::baseline::read(path)).transpose()?;
    let changes = args.changed.as_ref().map(|reference| changed::since(reference.as_deref(), &job.root)).transpose()?;
    let narrowing = Narrowing { changes, owners: &args.owner, detail };
    let progress = ProgressBar::on_terminal();
    let report = target.in_pool(|| {
        // The process is about to end, which frees the program far faster than dropping would.
        let Some(mut program) = audit::load_part(&target.settings, &narrowing, &progress)?.map(ManuallyDrop::new)
        else {
            return Ok(None);
        };
        let mut report = audit::lint(&mut program, &target.settings, &narrowing, &progress)?;
        if let Some(baseline) = &baseline {
            report::baseline::apply(baseline, &mut report);
            args.by.or(target.config.by).unwrap_or_default().recount(baseline, &mut report);
        }
        let is_shown = |finding: &Finding| args.takes(finding) && args.output_format.shows_advice_for(finding);
        crate::fix::advise_some(&program, &mut report, &is_shown, &progress);
        Ok(Some(report))
    });
    progress.clear();
    Ok(report?.map(|mut report| {
        report::complete(&mut report);
        // A waiver on a method may be in use in a file that was not checked.
        let is_whole = job.is_whole() && args.changed.is_none() && args.owner.is_empty();
        report.unused_ignores.retain(|comment| is_whole || !comment.on_declaration);
        report.findings.retain(|finding| args.takes(finding));
        report
    }))
}
