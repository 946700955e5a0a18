//! `bivar explain`.

use super::Status;
use super::places::{Places, split_line};
use super::target::{Target, TargetArgs};
use super::terminal::{self, ProgressBar, Style};
use crate::Error;
use crate::analysis::lookup::{Found, Wanted};
use crate::analysis::reasons::{Chain, Reasons, Stop, reasons};
use crate::analysis::{Doubt, Reliability, Variance};
use crate::audit::{self, Confirm, convert};
use crate::checker::Mode;
use crate::program::FileId;
use crate::report::text::{count, some_of};
use crate::report::{Document, Finding, Parameter};

const AFTER_HELP: &str = "\
Examples:
  bivar explain Store                 Why Store has its variance
  bivar explain src/store.ts:Store    The same, where several files declare a Store
  bivar explain Store.map             A generic method
  bivar explain src/inbox.ts:12       Why that line is a finding

Exit status: 0, or 2 when the name is unknown or ambiguous.";

const MAX_OTHER_LINES: usize = 10;

/// Of a chain that has to fit one line.
const MAX_WORDS: usize = 6;

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// A generic declaration, or the line of a finding
    #[arg(value_name = "NAME|FILE:LINE")]
    subject: String,
    #[command(flatten)]
    target: TargetArgs,
}

pub fn run(args: Args) -> Result<Status, Error> {
    let (target, subject) = (args.target.resolve()?, args.subject);
    target.with_program(&ProgressBar::on_terminal(), |program| {
        let places = Places::new(program);
        let sections = match split_line(&subject) {
            Some((file, line)) => explain_line(&places, &target, places.file(file)?, line),
            None => {
                let name = subject.split('<').next().unwrap_or(&subject).trim();
                let (file, name) = name.rsplit_once(':').map_or((None, name), |(file, name)| (Some(file), name));
                let file = file.map(|file| places.file(file)).transpose()?;
                let found = places.find(name, file, Wanted::Anything, "give one of these as FILE:LINE")?;
                found.into_iter().map(|found| declaration(&places, found)).collect()
            }
        };
        terminal::print(&sections.iter().map(|lines| lines.join("\n") + "\n").collect::<Vec<_>>().join("\n"))?;
        Ok(Status::Passed)
    })
}

fn plain(text: String) -> String {
    Style::Plain.paint(&text)
}

fn declaration(places: &Places<'_>, found: Found<'_>) -> Vec<String> {
    let all = reasons(found);
    let Some(Reasons { row, .. }) = all.first() else { return Vec::new() };
    let parameters: Vec<&str> = all.iter().map(|reasons| &*reasons.row.parameter).collect();
    let title = format!("{} {}<{}>", convert::kind(row.kind), row.declaration, parameters.join(", "));
    let mut lines = vec![format!("{}  {}", Style::Bold.paint(&title), Style::Dim.paint(&places.name(row.span)))];
    for reasons in &all {
        lines.push(String::new());
        parameter(places, reasons, &mut lines);
    }
    lines
}

fn parameter(places: &Places<'_>, reasons: &Reasons, lines: &mut Vec<String>) {
    let (row, name) = (&reasons.row, &reasons.row.parameter);
    let cells = [("loose", row.loose), ("strict", row.strict), ("methods", row.methods), ("sound", row.sound)];
    let cells = cells.map(|(mode, variance)| format!("{mode}: {}", convert::variance(variance)));
    lines.push(format!("{}  {}", Style::Cyan.paint(name), cells.join("  ")));
    let mut note = |text: String| lines.push(plain(format!("  {text}")));
    if let Some(declared) = row.declared {
        note(format!("It is declared `{}`, which these results set aside.", convert::annotation(declared)));
    }
    if row.reliability != Reliability::Reliable {
        let word = convert::reliability(row.reliability);
        note(format!("The compiler takes its result to be {word}, and falls back on comparing members."));
    }
    if let Some(suggestion) = row.suggestion {
        note(format!("It can be annotated `{}`.", convert::annotation(suggestion)));
    }
    if row.sound == Variance::Independent {
        note(format!("No member depends on {name}."));
    }
    for (chain, verb) in [(&reasons.output, "comes out"), (&reasons.input, "goes in")] {
        if let Some(chain) = chain {
            lines.extend([String::new(), plain(format!("  {name} {verb}, which counts {}:", modes(chain)))]);
            stops(places, chain, lines);
        }
    }
    if let Some(chain) = &reasons.doubt {
        let is_limit = [row.strict, row.methods, row.sound].contains(&Variance::Unknown(Doubt::Limit));
        let cause = if is_limit { "is too complex to follow" } else { "does not resolve" };
        lines.extend([String::new(), format!("  A type that {cause} hides the answer:")]);
        stops(places, chain, lines);
    }
    for group in reasons.obstacles.chunk_by(|a, b| a.since == b.since) {
        lines.extend([String::new(), plain(format!("  To make {name} covariant {}, change:", modes(&group[0])))]);
        for chain in group {
            let mut words: Vec<String> = chain.stops.iter().flat_map(|stop| &stop.words).cloned().collect();
            if words.len() > MAX_WORDS {
                words.splice(MAX_WORDS - 1.., ["…".to_owned()]);
            }
            lines.push(stop_line(places, &Stop { words, place: chain.stops.first().and_then(|stop| stop.place) }, ""));
        }
    }
}

fn modes(chain: &Chain) -> &'static str {
    match chain.since {
        Some(Mode::Loose) => "in every mode",
        Some(Mode::Strict) => "in strict, methods and sound",
        Some(Mode::Methods) => "in methods and sound",
        None => "in sound",
    }
}

fn stops(places: &Places<'_>, chain: &Chain, lines: &mut Vec<String>) {
    for (at, stop) in chain.stops.iter().enumerate() {
        lines.push(stop_line(places, stop, if at == 0 { "" } else { "→ " }));
        lines.extend(stop.place.map(|place| snippet(&places.snippet(place))));
    }
}

fn stop_line(places: &Places<'_>, stop: &Stop, prefix: &str) -> String {
    let place = stop.place.map(|place| places.name(place)).unwrap_or_default();
    format!("    {prefix}{}  {}", plain(stop.words.join(" → ")), Style::Dim.paint(&place))
}

fn snippet(code: &str) -> String {
    format!("      {} {}", Style::Dim.paint("|"), Style::Plain.paint(code))
}

/// Runs the whole audit, so that the answer is the report's and knows what else shares the cause.
fn explain_line(places: &Places<'_>, target: &Target, file: FileId, line: u32) -> Vec<Vec<String>> {
    let report = audit::audit(places.program, &target.settings, Confirm::No, &());
    let name = &places.program.file(file).name;
    let in_file = || report.findings.iter().filter(|finding| finding.file == *name);
    let mut sections: Vec<_> =
        in_file().filter(|found| found.line == line).map(|found| finding(&report, found)).collect();
    for silenced in report.silenced.iter().filter(|silenced| silenced.file == *name && silenced.line == line) {
        sections
            .push(vec![plain(format!("{name}:{line} breaks {}, and is silenced: {}", silenced.rule, silenced.reason))]);
    }
    if let Some(site) = report.undecided.iter().find(|site| site.file == *name && site.line == line) {
        let cause = match site.reason {
            crate::report::Doubt::Unresolved => "a type there does not resolve",
            crate::report::Doubt::Limit => "a type there is too complex",
        };
        sections.push(vec![plain(format!("{name}:{line} is undecided: {cause}."))]);
    }
    sections.extend(places.declared_at(file, line).into_iter().map(|found| declaration(places, found)));
    if sections.is_empty() {
        let around = in_file().filter(|found| (found.line..=found.end_line).contains(&line));
        sections.extend(around.map(|found| finding(&report, found)));
    }
    if sections.is_empty() {
        let mut lines = vec![plain(format!("There is no finding at {name}:{line}."))];
        let others: Vec<String> = in_file().map(|found| found.line.to_string()).collect();
        lines.extend(
            (!others.is_empty()).then(|| format!("Lines with findings: {}.", some_of(&others, MAX_OTHER_LINES))),
        );
        let problems = report.problems.iter().filter(|problem| problem.file == *name);
        lines.extend(problems.map(|problem| plain(format!("The file has a problem: {}", problem.message))));
        sections.push(lines);
    }
    sections
}

fn finding(report: &Document, finding: &Finding) -> Vec<String> {
    let code = finding.code.map(|code| format!(" TS{code}")).unwrap_or_default();
    let title = format!("{} {}{code}", finding.level, finding.rule);
    let place = format!("{}:{}:{}", finding.file, finding.line, finding.column);
    let mut lines = vec![
        format!("{}  {}", Style::Bold.paint(&title), Style::Dim.paint(&place)),
        snippet(&finding.excerpt),
        String::new(),
        plain(format!("  {}", finding.message)),
        String::new(),
    ];
    let path = (!finding.path.is_empty()).then(|| finding.path.join(" → "));
    for (label, text) in [("source", &finding.source), ("target", &finding.target), ("path", &path)] {
        lines.extend(text.iter().map(|text| plain(format!("  {label:8}{text}"))));
    }
    for (label, side) in [("takes", &finding.narrow), ("gets", &finding.wide)] {
        let Some(Parameter { name, type_text, declared, .. }) = side else { continue };
        let place = declared.as_ref().map(|at| format!("  {}:{}", at.file, at.line)).unwrap_or_default();
        lines.push(plain(format!("  {label:8}{name}: {type_text}")) + &Style::Dim.paint(&place));
        lines.extend(declared.iter().map(|at| snippet(&at.excerpt)));
    }
    lines.extend([String::new(), plain(format!("  Next: {}", finding.next_step))]);
    let sharing = report.findings.iter().filter(|other| other.cause == finding.cause).count() - 1;
    lines.extend((sharing > 0).then(|| format!("  Its cause is shared with {}.", count(sharing, "other finding"))));
    lines
}
