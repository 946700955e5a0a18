//! `bivar view`.

use std::path::PathBuf;

use super::Status;
use super::places::{Places, split_line};
use super::target::TargetArgs;
use super::terminal::{self, ProgressBar, Style};
use crate::Error;
use crate::analysis::lookup::{Found, Wanted};
use crate::analysis::views::usage::{self, Proposal};
use crate::analysis::views::{self, Modifier, Unreadable, query};
use crate::text::count;

const AFTER_HELP: &str = "\
Examples:
  bivar view 'Store<out T>'                   What can be read from a Store
  bivar view 'Table<in K, out V>' packages    Several parameters, and a PATH
  bivar view 'List<out List<in Item>>'        Views nest
  bivar view --suggest                        Parameters that could accept a view

Exit status: 0, or 2 when the type cannot be read or found.";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP, override_usage = "bivar view [OPTIONS] <TYPE> [PATH]\n       bivar view --suggest [OPTIONS] [PATH]")]
pub struct Args {
    /// A generic type with `in`, `out` or `in out` before some arguments
    #[arg(value_name = "TYPE", required_unless_present = "suggest")]
    subject: Option<String>,
    #[command(flatten)]
    target: TargetArgs,
    /// Leave out members whose result would be `unknown`
    #[arg(long)]
    drop: bool,
    /// Take the type that is declared here, where several have its name
    #[arg(long, value_name = "FILE[:LINE]")]
    at: Option<String>,
    /// List function parameters that only read, or only write, an invariant type
    #[arg(long, conflicts_with_all = ["drop", "at", "path"])]
    suggest: bool,
}

pub fn run(mut args: Args) -> Result<Status, Error> {
    if args.suggest {
        // With no type to name, the first argument is the path.
        args.target.path = args.subject.map_or(args.target.path, PathBuf::from);
        return args.target.resolve()?.with_program(&ProgressBar::on_terminal(), |program| {
            terminal::print(&listing(&Places::new(program), &usage::proposals(program))).map(|()| Status::Passed)
        });
    }
    let subject = args.subject.unwrap_or_default();
    let query = query::parse(&subject)
        .map_err(|cause| Error::new(format!("cannot read `{subject}`: {cause}; write it like 'Store<out T>'")))?;
    let unreadable = if args.drop { Unreadable::Dropped } else { Unreadable::Unknown };
    args.target.resolve()?.with_program(&ProgressBar::on_terminal(), |program| {
        let (places, first) = (Places::new(program), query::first_view(&query).unwrap_or_default());
        let home = find(&places, first, args.at.as_deref())?;
        let find_node = |name: &str| {
            let beside = || find(&places, name, Some(&home.node.file.name)).or_else(|_| find(&places, name, None));
            if name == first {
                Ok(home.node)
            } else {
                beside().map(|found| found.node).map_err(|error| error.to_string())
            }
        };
        let views = views::generate(home, &query, unreadable, &find_node).map_err(Error::new)?;
        terminal::print(&views.declarations.join("\n"))?;
        views.warnings.iter().for_each(|warning| terminal::warning(warning));
        if subject.matches('<').count() > 1 {
            terminal::aside(&format!("Use it as {}\n", crate::text::printable(&views.usage)));
        }
        Ok(Status::Passed)
    })
}

fn find<'p>(places: &Places<'p>, name: &str, at: Option<&str>) -> Result<Found<'p>, Error> {
    let found = match at.map(|at| (at, split_line(at))) {
        Some((_, Some((file, line)))) => places.declared_at(places.file(file)?, line),
        file => {
            let file = file.map(|(file, _)| places.file(file)).transpose()?;
            places.find(name, file, Wanted::Types, "choose one with --at FILE:LINE")?
        }
    };
    let is_named = |found: &Found<'_>| found.node.name().atom().map(|own| own.as_str()) == name.rsplit('.').next();
    let found = found.into_iter().find(|found| found.is_type() && is_named(found));
    found.ok_or_else(|| Error::new(format!("no generic type `{name}` is declared at {}", at.unwrap_or_default())))
}

fn listing(places: &Places<'_>, proposals: &[Proposal]) -> String {
    let mut text = String::new();
    for proposal in proposals {
        let Proposal { parameter, declaration, arguments, .. } = proposal;
        let has = |wanted| arguments.iter().any(|(modifier, ..)| *modifier == wanted);
        let verb = match (has(Modifier::Out), has(Modifier::In)) {
            (true, true) => "uses each argument one way",
            (true, false) => "only reads",
            _ => "only writes",
        };
        let list = |show: &dyn Fn(&(Modifier, String, String)) -> String| {
            arguments.iter().map(show).collect::<Vec<_>>().join(", ")
        };
        let view = format!("{declaration}<{}>", list(&|(modifier, name, _)| format!("{}{name}", modifier.prefix())));
        let suffixes: String = arguments.iter().map(|(modifier, ..)| modifier.suffix()).collect();
        let replacement = format!("{parameter}: {declaration}{suffixes}<{}>", list(&|(.., argument)| argument.clone()));
        let function = if proposal.function.is_empty() { "a function" } else { &proposal.function };
        text += &format!(
            "{}  {}\n  {}  {}\n",
            Style::Dim.paint(&places.name(proposal.span)),
            Style::Plain.paint(&format!("{function} {verb}, and could take `{replacement}`")),
            Style::Cyan.paint(&view),
            Style::Dim.paint(&format!("declared at {}", places.name(proposal.declared))),
        );
    }
    match proposals.len() {
        0 => "No parameter only reads, or only writes, an invariant type.\n".to_owned(),
        total => format!("{text}\n{} could accept a view. `bivar view` writes each one.\n", count(total, "parameter")),
    }
}
