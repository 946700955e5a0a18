//! The command line: one module per command, and what they share.

mod annotate;
mod audit;
mod baseline;
mod check;
mod config;
mod diff;
mod explain;
mod fail_on;
mod fix;
mod harden;
mod lsp;
mod merge;
mod places;
mod publish;
mod rewrite;
mod summary;
mod target;
mod terminal;
mod view;

use std::panic;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use clap::{CommandFactory, Parser, Subcommand};

use crate::Error;
use crate::error::panic_message;

const AFTER_HELP: &str = "\
Examples:
  bivar check                                 Show what strictFunctionTypes would reject
  bivar audit                                 Audit this folder, and write bivar-reports/
  bivar audit --format html,json              Also get a page to browse
  bivar diff last-night.json bivar-reports    See what changed

Exit status: 0 when nothing reaches --fail-on, 1 when something does, 2 when the command could not do its job.";

/// Finds TypeScript code that type-checks only because parameters are compared bivariantly.
#[derive(Parser)]
#[command(name = "bivar", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Print the findings in some files, with their code, and write nothing
    Check(check::Args),
    /// Audit a repository: findings, their causes, each package's readiness, and every type's variance
    Audit(audit::Args),
    /// Edit types until the flag can go on, and keep only the edits that check
    Fix(fix::Args),
    /// Make method signatures function-typed properties, so that tsc checks their parameters too
    Harden(harden::Args),
    /// Say why a type has its variance, or why a line is a finding
    Explain(explain::Args),
    /// Suggest `in` and `out` annotations, and check those that exist
    Annotate(annotate::Args),
    /// Print the part of a type that is safe to use covariantly or contravariantly
    View(view::Args),
    /// Write a small baseline to commit, so that only new findings count
    Baseline(baseline::Args),
    /// Compare two reports: new and fixed findings, and exported types whose variance changed
    Diff(diff::Args),
    /// Join the shards of one audit into the report that a single run would write
    Merge(merge::Args),
    /// Serve findings, quick fixes and variance to an editor, as a language server
    Lsp(lsp::Args),
    /// Print a shell's completion script
    #[command(after_help = "Examples:\n  source <(bivar completions bash)\n  bivar completions fish | source")]
    Completions { shell: clap_complete::Shell },
}

/// How a command ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Passed = 0,
    /// Something reached `--fail-on`.
    Failed = 1,
    /// The command could not do its job.
    Broken = 2,
}

/// Runs the process's command line. It is the binary's entry point, and no part of the library's promise.
#[doc(hidden)]
pub fn run_command_line() -> ExitCode {
    let command = Cli::parse().command;
    // The stages catch a panic in one file and report it as a problem, so the raw message would only alarm.
    if std::env::var_os("BIVAR_BACKTRACE").is_none() {
        panic::set_hook(Box::new(|_| {}));
    }
    // When memory runs out, Rust says so and aborts. Scripts expect a run that could not do its job to end with 2.
    let always = Arc::new(AtomicBool::new(true));
    _ = signal_hook::flag::register_conditional_shutdown(signal_hook::consts::SIGABRT, Status::Broken as i32, always);
    let status = panic::catch_unwind(|| run(command)).unwrap_or_else(|payload| {
        let message = panic_message(&*payload);
        Err(Error::new(format!("a bug in bivar: {}; set BIVAR_BACKTRACE=1 to see where", message.unwrap_or("a panic"))))
    });
    ExitCode::from(status.unwrap_or_else(|error| {
        terminal::error(&error.to_string());
        Status::Broken
    }) as u8)
}

fn run(command: Command) -> Result<Status, Error> {
    match command {
        Command::Check(args) => check::run(&args),
        Command::Audit(args) => audit::run(args),
        Command::Fix(args) => fix::run(args),
        Command::Harden(args) => harden::run(args),
        Command::Explain(args) => explain::run(args),
        Command::Annotate(args) => annotate::run(args),
        Command::View(args) => view::run(args),
        Command::Baseline(args) => baseline::run(args),
        Command::Diff(args) => diff::run(&args),
        Command::Merge(args) => merge::run(args),
        Command::Lsp(args) => lsp::run(&args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "bivar", &mut script);
            terminal::print(&String::from_utf8_lossy(&script)).map(|()| Status::Passed)
        }
    }
}
