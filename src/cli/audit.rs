//! `bivar audit`.

use super::Status;
use super::publish::PublishArgs;
use super::target::TargetArgs;
use super::terminal::ProgressBar;
use crate::Error;
use crate::audit::{self, Confirm};
use crate::discover::Shard;

const AFTER_HELP: &str = "\
Examples:
  bivar audit                                    Audit this folder, and write bivar-reports/
  bivar audit packages/app --format html         One folder, as a page to browse
  bivar audit --package @shop/cart --confirm     The last check before turning the flag on
  bivar audit --baseline old.json --history h    Fail only on new findings, and keep a trend
  bivar audit --shard 2/4 --out shard-2          One share of the work, for `bivar merge`

Exit status: 0 when nothing reaches --fail-on, 1 when something does, 2 when the audit could not be done.";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    publish: PublishArgs,
    /// Audit share I of N of the projects, for `bivar merge`
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Check the findings with the repository's own TypeScript, which this runs
    #[arg(long)]
    confirm: bool,
}

pub fn run(args: Args) -> Result<Status, Error> {
    let mut target = if args.publish.quiet { args.target.resolve_quietly() } else { args.target.resolve() }?;
    target.settings.shard = args.shard;
    let progress = if args.publish.quiet { ProgressBar::hidden() } else { ProgressBar::on_terminal() };
    let publisher = match args.shard {
        Some(_) => args.publish.resolve_for_shard(&target.config)?,
        None => args.publish.resolve(&target.config)?,
    };
    let confirm = if args.confirm { Confirm::WithCompiler } else { Confirm::No };
    target.with_program(&progress, |program| {
        let mut report = audit::audit(program, &target.settings, confirm, &progress);
        crate::fix::advise(program, &mut report, &progress);
        progress.clear();
        let has_no_tsconfig = program.repository().projects.iter().all(|project| project.tsconfig.is_none());
        let status = publisher.publish(report)?;
        if args.confirm && has_no_tsconfig {
            return Err(Error::new("--confirm needs a tsconfig to hand to the compiler, and there is none"));
        }
        Ok(status)
    })
}
