//! `bivar fix`.

mod account;

use std::path::Path;

use super::Status;
use super::target::TargetArgs;
use super::terminal::{self, ProgressBar};
use crate::Error;
use crate::analysis::Tier;
use crate::fix::{self, Account, Change, Kind, Request, Switch};
use crate::report::Readiness;
use crate::text::{count, number, printable};

const AFTER_HELP: &str = "\
Examples:
  bivar fix > repairs.patch                          The repairs as a patch, with the account on standard error
  bivar fix --cause 3f2a --write                     Only what clears one cause
  bivar fix --rule method-bivariance --write         Widen the methods that can take more
  bivar fix --allow waive,suppress --switch --write  All the way to the flag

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
    #[arg(long)]
    switch: bool,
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
        FixableRule::MethodBivariance if args.allow.is_empty() && !args.switch => Tier::Method,
        FixableRule::MethodBivariance => {
            return Err(Error::new(
                "--allow and --switch are for function-bivariance; leave them out with this --rule",
            ));
        }
    };
    let allowed = args.allow.iter().map(kind).collect();
    let request = Request { tier, allowed, causes: args.cause, skipped: args.skip, switch: args.switch };
    let (target, progress) = (args.target.resolve()?, ProgressBar::on_terminal());
    let planned = target.with_program(&progress, |program| fix::plan(program, &target.settings, &request, &progress));
    progress.clear();
    let (account, changes) = planned?;

    if args.write {
        fix::write_all(&changes)?;
    } else if !args.json {
        terminal::print_bytes(&patch(&changes)?)?;
    }
    let mut lines = account::listing(&account);
    lines.extend(totals(&account, &changes, args.write));
    lines.extend(next_steps(&account, &request, (!args.write && !changes.is_empty()).then_some(&target.settings.path)));
    let text: String = lines.iter().map(|line| format!("{}\n", printable(line))).collect();
    if args.json {
        let json = serde_json::to_string_pretty(&account).map_err(|cause| Error::new(cause.to_string()))?;
        terminal::print(&(json + "\n"))?;
    } else if args.write {
        terminal::print(&text)?;
    } else {
        terminal::aside(&text);
    }
    if account.needs_flag > 0 {
        let suppressions = count(account.needs_flag, "suppression");
        terminal::warning(&format!(
            "{suppressions} will not compile until strictFunctionTypes is on; --switch turns it on with them"
        ));
    }
    Ok(if account.after == 0 { Status::Passed } else { Status::Failed })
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
    let switch = |Switch { tsconfig, readiness, is_on }: &Switch| match readiness {
        _ if *is_on => format!("{tsconfig}: strictFunctionTypes goes on."),
        Readiness::Ready => format!("{tsconfig}: ready, but outside PATH, so the flag stays off."),
        Readiness::Uncertain => {
            format!("{tsconfig}: the flag stays off, since not all of it could be judged; `bivar audit` says why.")
        }
        Readiness::Blocked | Readiness::Strict => format!("{tsconfig}: the flag stays off, since findings are left."),
    };
    let doubt = (account.undecided > 0).then(|| {
        format!("There may be more, behind {}; `bivar audit` says why.", count(account.undecided, "undecided site"))
    });
    account.tsconfigs.iter().map(switch).chain([total]).chain(doubt).collect()
}

/// `unapplied` is PATH, if there is a patch to apply.
fn next_steps(account: &Account, request: &Request, unapplied: Option<&std::path::PathBuf>) -> Vec<String> {
    let mut lines = Vec::new();
    if let Some(path) = unapplied {
        let place = if path == Path::new(".") { "" } else { " in the folder of PATH" };
        lines.push(format!("Apply it with `git apply`{place}, or run this again with --write."));
    }
    let allows = |kind| request.allowed.contains(&kind);
    let is_uncertain = account.tsconfigs.iter().any(|switch| switch.readiness == Readiness::Uncertain);
    lines.extend(match account.after {
        _ if request.tier == Tier::Method => None,
        0 => (!request.switch && account.before > 0).then_some("--switch also turns the flag on."),
        _ if !request.causes.is_empty() => None,
        _ if !allows(Kind::Waive) && !allows(Kind::Suppress) => Some("--allow waive keeps single declarations bivariant, and --allow waive,suppress marks the lines that remain."),
        _ if !allows(Kind::Suppress) => Some("--allow waive,suppress marks the lines that remain."),
        _ if is_uncertain => Some("Suppressions compile only with the flag on, so they were left out. To get them, leave out --switch and set the flag yourself."),
        _ => None,
    }.map(str::to_owned));
    lines
}
