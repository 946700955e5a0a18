//! `bivar baseline`.

use std::io::Write;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use super::Status;
use super::target::TargetArgs;
use super::terminal::{self, ProgressBar};
use crate::Error;
use crate::audit::{self, Confirm};
use crate::report::{self, ConfirmationStatus, Document, baseline, store, trust};
use crate::text::{count, printable};

const AFTER_HELP: &str = "\
Examples:
  bivar baseline --out bivar.baseline                            Accept today's findings, and commit the file
  bivar check --baseline bivar.baseline --fail-on method         Fail on what is new since
  bivar audit --baseline bivar.baseline --fail-on variance       Fail when an exported type loses a direction

Exit status: 0, or 2 when the audit could not be done or the file could not be written, which is then left as it was.";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    #[command(flatten)]
    target: TargetArgs,
    /// Write the baseline to this file, or with `-` to standard output
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Add what only the repository's own TypeScript finds, for runs with --confirm. This runs that compiler
    #[arg(long)]
    confirm: bool,
}

pub fn run(args: Args) -> Result<Status, Error> {
    let file = Some(&*args.out).filter(|out| out.as_os_str() != "-");
    file.map(check_replaceable).transpose()?;
    let (target, progress) = (args.target.resolve()?, ProgressBar::on_terminal());
    let confirm = if args.confirm { Confirm::WithCompiler } else { Confirm::No };
    target.with_program(&progress, |program| {
        let mut report = ManuallyDrop::new(audit::audit(program, &target.settings, confirm, &progress));
        progress.clear();
        report::complete(&mut report);
        check_complete(&report)?;
        let text = baseline::render(&report);
        let Some(file) = file else { return terminal::print_bytes(text.as_bytes()).map(|()| Status::Passed) };
        write(file, &text)?;
        let exported = report.variance.iter().filter(|row| row.public.is_some()).count();
        terminal::print(&format!(
            "Wrote {}, with {} and the variance of {}.\n",
            printable(&file.to_string_lossy()),
            count(report.findings.len(), "finding"),
            count(exported, "exported type parameter")
        ))?;
        Ok(Status::Passed)
    })
}

/// A slip in `--out` must not cost the user a file.
fn check_replaceable(file: &Path) -> Result<(), Error> {
    let is_empty = file.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() == 0);
    if !file.exists() || is_empty || baseline::is_baseline(file) {
        return Ok(());
    }
    let problem = if file.is_dir() { "is a folder" } else { "is not a baseline" };
    Err(Error::new(format!("{} {problem}, so it is left as it is: give --out another file", file.display())))
}

/// What a baseline misses for want of types or options would count as new in the next run.
fn check_complete(report: &Document) -> Result<(), Error> {
    for project in &report.projects {
        if let Some(run) = project.confirmation.as_ref().filter(|run| run.status == ConfirmationStatus::Failed) {
            let message = run.message.as_deref().unwrap_or_default();
            return Err(Error::new(format!("cannot confirm {}: {message}", project.name)));
        }
    }
    trust::unknown_options(report).iter().for_each(|message| terminal::warning(message));
    match trust::shortfall(report) {
        Some(shortfall) if shortfall.is_fatal => return Err(Error::new(shortfall.message)),
        Some(shortfall) => terminal::warning(&shortfall.message),
        None => {}
    }
    Ok(())
}

fn write(file: &Path, text: &str) -> Result<(), Error> {
    // Through a link, the file that it leads to is replaced.
    let real = file.canonicalize().unwrap_or_else(|_| file.to_owned());
    let folder = real.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    store::create_folder(folder)?;
    let staged = store::stage(folder, |sink| sink.write_all(text.as_bytes()));
    let written = staged.and_then(|staged| staged.persist(&real).map(drop).map_err(|failure| failure.error));
    written.map_err(|cause| Error::io("write", file, cause))
}
