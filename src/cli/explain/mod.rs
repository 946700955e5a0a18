//! `bivar explain`: works out what its subject is, and prints the sections for it.

mod findings;
mod variance;

use std::path::Path;

use self::findings::Audit;
use self::variance::Length;
use super::Status;
use super::places::{Places, split_line};
use super::target::TargetArgs;
use super::terminal::{self, ProgressBar, Style};
use crate::Error;
use crate::analysis::lookup::Wanted;
use crate::fix;
use crate::text::count;

const AFTER_HELP: &str = "\
Examples:
  bivar explain Store                 Why Store has its variance
  bivar explain src/store.ts:Store    The same, where several files declare a Store
  bivar explain Store.map             A generic method
  bivar explain src/inbox.ts:12       Why that line is a finding, or what an edit there would clear
  bivar explain src/inbox.ts          The findings and causes of a file
  bivar explain 838d600d0a283520      A cause, by its id, with every edit and finding

Exit status: 0, or 2 when the subject is unknown or ambiguous.";

/// An id may be cut down to this many digits.
const MIN_ID_DIGITS: usize = 6;

/// The lines of one thing that is explained.
type Section = Vec<String>;

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// A generic declaration, a file or one of its lines, or the id of a cause or a finding
    #[arg(value_name = "NAME|FILE[:LINE]|ID")]
    subject: String,
    #[command(flatten)]
    target: TargetArgs,
    /// For a type, list every member and step, even past one screen
    #[arg(long)]
    all: bool,
}

pub fn run(args: Args) -> Result<Status, Error> {
    let (target, subject) = (args.target.resolve()?, args.subject);
    target.with_program(&ProgressBar::on_terminal(), |program| {
        let topic = topic(&Places::new(program), &subject, if args.all { Length::Whole } else { Length::Screen })?;
        let sections = match topic {
            Topic::Declarations(sections) => sections,
            Topic::Line(file, line, declarations) => Audit::run(program, &target).line(&file, line, declarations),
            Topic::File(file) => Audit::run(program, &target).file(&file),
            Topic::Id(digits) => {
                let suppressed = fix::lift_suppressions(program, &digits);
                let audit = Audit::run(program, &target);
                if suppressed.is_empty() { audit.id(&digits)? } else { suppressed_cause(&audit, &digits, &suppressed) }
            }
        };
        terminal::print(&sections.iter().map(|lines| lines.join("\n") + "\n").collect::<Vec<_>>().join("\n"))?;
        Ok(Status::Passed)
    })
}

/// What the subject turns out to be. All but declarations take an audit.
enum Topic {
    Declarations(Vec<Section>),
    /// With the generic declarations on that line.
    Line(String, u32, Vec<Section>),
    File(String),
    Id(String),
}

fn topic(places: &Places<'_>, subject: &str, length: Length) -> Result<Topic, Error> {
    if let Some((file, line)) = split_line(subject) {
        let file = places.file(file)?;
        let declarations =
            places.declared_at(file, line).into_iter().map(|found| variance::declaration(places, found, length));
        return Ok(Topic::Line(places.program.file(file).name.clone(), line, declarations.collect()));
    }
    let name = subject.split('<').next().unwrap_or(subject).trim();
    let (file, name) = name.rsplit_once(':').map_or((None, name), |(file, name)| (Some(file), name));
    let within = file.map(|file| places.file(file)).transpose()?;
    let miss = match places.find(name, within, Wanted::Anything, "give one of these as FILE:LINE") {
        Ok(found) => {
            return Ok(Topic::Declarations(
                found.into_iter().map(|found| variance::declaration(places, found, length)).collect(),
            ));
        }
        Err(miss) => miss,
    };
    if subject.len() >= MIN_ID_DIGITS && subject.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return Ok(Topic::Id(subject.to_ascii_lowercase()));
    }
    match places.file(subject) {
        Ok(file) => Ok(Topic::File(places.program.file(file).name.clone())),
        Err(no_file) => Err(if within.is_none() && is_path(subject) { no_file } else { miss }),
    }
}

/// `audit` has the findings on the suppressed `lines`. Edits since then may have given their cause another id.
fn suppressed_cause(audit: &Audit, id: &str, lines: &[(String, u32)]) -> Vec<Section> {
    let by_line = |_| lines.iter().flat_map(|(file, line)| audit.line(file, *line, Vec::new())).collect();
    let heading = plain(format!("This cause is named by {}:", count(lines.len(), "suppression")));
    let places = lines.iter().map(|(file, line)| plain(format!("  {file}:{line}")));
    let suppressions: Section = std::iter::once(heading).chain(places).collect();
    audit.id(id).unwrap_or_else(by_line).into_iter().chain([suppressions]).collect()
}

/// `Store.map` has an extension too, but not that of a source file.
fn is_path(subject: &str) -> bool {
    let is_source = |extension: &str| {
        ["ts", "js", "vue", "svelte"].contains(&extension.trim_start_matches(['c', 'm']).trim_end_matches('x'))
    };
    subject.contains(['/', '\\']) || Path::new(subject).extension().and_then(|it| it.to_str()).is_some_and(is_source)
}

fn plain(text: String) -> String {
    Style::Plain.paint(&text)
}

fn snippet(code: &str) -> String {
    format!("      {} {}", Style::Dim.paint("|"), Style::Plain.paint(code))
}
