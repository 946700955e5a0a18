//! `bivar lsp`: serves an editor over the standard streams.

use std::io::{BufReader, stdin, stdout};
use std::path::Path;

use super::Status;
use super::check::jobs;
use super::config::Config;
use super::target::LoadArgs;
use crate::lsp::{self, Ending, Job};
use crate::{Error, audit};

const AFTER_HELP: &str = "\
An editor starts this command, and talks to it over standard input and output. See docs/editors.md.

Exit status: 0 when the editor has asked it to shut down, 1 when the editor has gone without asking.";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// Changes nothing: some editors pass it to every server
    #[arg(long)]
    stdio: bool,
    #[command(flatten)]
    load: LoadArgs,
}

pub fn run(args: &Args) -> Result<Status, Error> {
    let configure = |folder: &Path, here: &Path| {
        let planned = jobs::plan(&[folder.to_owned()], here, &args.load)?.pop();
        let target = planned.ok_or_else(|| Error::new(format!("{} is not a folder", folder.display())))?.target;
        let (baseline, by) = (target.config.baseline, target.config.by.unwrap_or_default());
        Ok(Job { settings: target.settings, config: Config::nearest(folder), baseline, by })
    };
    let ending =
        audit::thread_pool(args.load.threads)?.install(|| lsp::serve(BufReader::new(stdin()), stdout(), &configure))?;
    Ok(if ending == Ending::AfterShutdown { Status::Passed } else { Status::Failed })
}
