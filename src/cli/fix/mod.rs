//! `bivar fix`.

mod account;
mod outcome;

use std::path::Path;

pub use self::outcome::compiler_lines;
use super::Status;
use super::target::TargetArgs;
use super::terminal::{self, ProgressBar};
use crate::Error;
use crate::analysis::Tier;
use crate::fix::{self, Account, Change, Kind, Request, When};
use crate::text::{count, number, printable};

const AFTER_HELP: &str = "\
Examples:
  bivar fix > repairs.patch                          The repairs as a patch, with the account on standard error
  bivar fix --cause 3f2a --write                     Only what clears one cause
  bivar fix --rule method-bivariance --write         Widen the methods that can take more
  bivar fix --allow waive,suppress --switch --confirm --write --format-with 'prettier --write'
                                                     All the way to the flag, checked by your compiler

Exit status: 0 when no finding of the rule is left, 1 when some are, 2 when it could not do its job and changed no file.";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    #[command(flatten)]
    target: TargetArgs,
    /// Print a patch for `git apply` [default]
    #[arg(long, group = "action")]
    diff: bool,
    /// Change the files: all of them, or none
    #[arg(long, group = "action")]
    write: bool,
    /// Also make these kinds of edit, for what repairs leave
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    allow: Vec<Allowance>,
    /// Clear only the findings of this cause; the start of its id will do (repeatable)
    #[arg(long, value_name = "ID")]
    cause: Vec<String>,
    /// Leave out this edit or cause; the start of its id will do (repeatable)
    #[arg(long, value_name = "ID")]
    skip: Vec<String>,
    /// The findings to clear
    #[arg(long, value_name = "RULE", default_value = "function-bivariance")]
    rule: FixableRule,
    /// Turn strictFunctionTypes on in each tsconfig that is then ready
    #[arg(long, value_name = "WHEN", num_args = 0..=1, require_equals = true, default_missing_value = "ready")]
    switch: Option<SwitchWhen>,
    /// Have the repository's own compiler, which this runs, check the edits and the flag before any file changes
    #[arg(long)]
    confirm: bool,
    /// Format the changed files with this shell command, which gets their paths
    #[arg(long, value_name = "COMMAND", value_parser = command)]
    format_with: Option<String>,
    /// Print the account as JSON, in place of the patch
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Allowance {
    /// Keep one declaration bivariant, by giving it the type of a method
    Waive,
    /// Mark a line with @ts-expect-error, which compiles only with the flag on
    Suppress,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum SwitchWhen {
    /// Where it adds no error
    Ready,
    /// Also where something could not be judged
    Always,
}

/// The shell would run the first file in place of an empty command.
fn command(text: &str) -> Result<String, &'static str> {
    match text.trim() {
        line if line.is_empty() || line.ends_with([';', '&', '|']) => {
            Err("expected a command that takes files, such as `prettier --write`")
        }
        line => Ok(line.to_owned()),
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum FixableRule {
    /// What strictFunctionTypes rejects
    FunctionBivariance,
    /// Methods that take too little; only harmless widenings are made
    MethodBivariance,
}

pub fn run(args: Args) -> Result<Status, Error> {
    let kind = |allowance: &Allowance| match allowance {
        Allowance::Waive => Kind::Waive,
        Allowance::Suppress => Kind::Suppress,
    };
    let tier = match args.rule {
        FixableRule::FunctionBivariance => Tier::Function,
        FixableRule::MethodBivariance if args.allow.is_empty() && args.switch.is_none() => Tier::Method,
        FixableRule::MethodBivariance => {
            return Err(Error::new(
                "--allow and --switch are for function-bivariance; leave them out with this --rule",
            ));
        }
    };
    let allowed = args.allow.iter().map(kind).collect();
    let switch = args.switch.map(|when| match when {
        SwitchWhen::Ready => When::Ready,
        SwitchWhen::Always => When::Always,
    });
    let (causes, skipped, confirm, format_with) = (args.cause, args.skip, args.confirm, args.format_with);
    let request = Request { tier, allowed, causes, skipped, switch, confirm, format_with };
    let (mut target, progress) = (args.target.resolve()?, ProgressBar::on_terminal());
    target.settings.every_build = true;
    recover(&target.settings.path)?;
    let planned = target.with_program(&progress, |program| fix::plan(program, &target.settings, &request, &progress));
    progress.clear();
    let (account, changes) = planned?;

    if args.write {
        fix::write_all(&changes)?;
    } else if !args.json {
        terminal::print_bytes(&patch(&changes)?)?;
    }
    let mut lines = account::listing(&account);
    lines.extend(account.compiler.iter().flat_map(compiler_lines));
    lines.extend(totals(&account, &changes, args.write));
    lines.extend(outcome::switch_lines(&account.tsconfigs, &request));
    lines.extend(next_steps(&account, &request, (!args.write && !changes.is_empty()).then_some(&target.settings.path)));
    let text: String = lines.iter().map(|line| format!("{}\n", printable(line))).collect();
    let printed = if args.json {
        serde_json::to_string_pretty(&account)
            .map_err(|cause| Error::new(cause.to_string()))
            .and_then(|json| terminal::print(&(json + "\n")))
    } else if args.write {
        terminal::print(&text)
    } else {
        terminal::aside(&text);
        Ok(())
    };
    match printed {
        // Status 2 would say that no file changed.
        Err(error) if args.write && !changes.is_empty() => {
            terminal::warning(&format!("{error}; the files are written"))
        }
        printed => printed?,
    }
    if account.needs_flag > 0 {
        let suppressions = count(account.needs_flag, "suppression");
        terminal::warning(&format!(
            "{suppressions} will not compile until strictFunctionTypes is on; --switch turns it on with them"
        ));
    }
    let is_done = account.after == 0 && account.compiler.is_none_or(|compiler| compiler.missed.is_empty());
    Ok(if is_done { Status::Passed } else { Status::Failed })
}

/// Every command that edits calls this before it reads the repository around `path`.
pub fn recover(path: &Path) -> Result<(), Error> {
    fix::recover(path).map(|done| done.as_deref().into_iter().for_each(terminal::note))
}

fn patch(changes: &[Change]) -> Result<Vec<u8>, Error> {
    let part = |change: &Change| {
        change
            .patch()
            .ok_or_else(|| Error::new(format!("{} is in UTF-16, which a patch cannot hold; use --write", change.name)))
    };
    Ok(changes.iter().map(part).collect::<Result<Vec<_>, _>>()?.concat())
}

fn totals(account: &Account, changes: &[Change], is_written: bool) -> Vec<String> {
    let verb = if is_written { "Changed" } else { "The patch changes" };
    let total = match (changes.len(), account.before) {
        (0, 0) => account::nothing_to_fix(account),
        (0, before) => format!("No edit was found for {}.", count(before, "finding")),
        (files, before) => format!(
            "{verb} {}: {} before, {} after.",
            count(files, "file"),
            count(before, "finding"),
            number(account.after)
        ),
    };
    let doubt = (account.undecided > 0 && account.compiler.is_none() && account.tsconfigs.is_empty()).then(|| {
        format!("There may be more, behind {}; `bivar audit` says why.", count(account.undecided, "undecided site"))
    });
    [total].into_iter().chain(doubt).collect()
}

/// `unapplied` is PATH, if there is a patch to apply.
fn next_steps(account: &Account, request: &Request, unapplied: Option<&std::path::PathBuf>) -> Vec<String> {
    let mut lines = Vec::new();
    if let Some(path) = unapplied {
        let place = if path == Path::new(".") { "" } else { " in the folder of PATH" };
        lines.push(format!("Apply it with `git apply`{place}, or run this again with --write."));
    }
    let allows = |kind| request.allowed.contains(&kind);
    lines.extend(match account.after {
        _ if request.tier == Tier::Method || account.tsconfigs.iter().any(|switch| !switch.is_on) => None,
        0 => (request.switch.is_none() && account.before > 0).then_some("--switch also turns the flag on."),
        _ if !request.causes.is_empty() => None,
        _ if !allows(Kind::Waive) && !allows(Kind::Suppress) => Some("--allow waive keeps single declarations bivariant, and --allow waive,suppress marks the lines that remain."),
        _ if !allows(Kind::Suppress) => Some("--allow waive,suppress marks the lines that remain."),
        _ => None,
    }.map(str::to_owned));
    lines
}
