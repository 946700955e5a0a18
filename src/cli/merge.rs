//! `bivar merge`.

use std::path::{Path, PathBuf};

use super::config::Config;
use super::publish::PublishArgs;
use super::{Status, terminal};
use crate::{Error, report};

const AFTER_HELP: &str = "\
Examples:
  bivar merge shard-1/report.json shard-2/report.json --out bivar-reports
  bivar merge shard-* --format html,sarif --baseline old.json --history history

Exit status: as for `audit`. Missing, repeated or mismatched shards give 2.";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// The report.json of every shard, or their folders
    #[arg(required = true, value_name = "REPORT")]
    reports: Vec<PathBuf>,
    #[command(flatten)]
    publish: PublishArgs,
    /// Read settings from this file [default: the nearest bivar.toml in or above the current folder]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

pub fn run(args: Args) -> Result<Status, Error> {
    let config = Config::find(args.config.as_deref(), Path::new("."))?;
    config.note.as_deref().into_iter().filter(|_| !args.publish.quiet).for_each(terminal::note);
    let publisher = args.publish.resolve(&config)?;
    publisher.publish(report::merge::merge(&args.reports)?)
}
