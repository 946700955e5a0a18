//! Why a declaration has its variance, led by what the compiler allows and should not.

use super::{plain, snippet};
use crate::analysis::lookup::Found;
use crate::analysis::reasons::{Chain, Oversight, Reasons, Stop, reasons};
use crate::analysis::{Reliability, UndecidedReason, Variance};
use crate::audit::convert;
use crate::cli::places::Places;
use crate::cli::terminal::{self, Style};
use crate::text::{count, some_of};

/// Of a chain that has to fit one line.
const MAX_WORDS: usize = 6;

/// A longer explanation is given in brief, unless the user asks for all of it.
const SCREEN_LINES: usize = 40;

/// How many members a brief list names.
const MAX_NAMES: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Length {
    Screen,
    Whole,
}

pub fn declaration(places: &Places<'_>, found: Found<'_>, length: Length) -> Vec<String> {
    let all = reasons(found);
    let Some(Reasons { row, .. }) = all.first() else { return Vec::new() };
    let title = format!("{} {}", convert::kind(row.kind), instance(&all, 0, &row.parameter));
    let mut lead = vec![format!("{}  {}", Style::Bold.paint(&title), Style::Dim.paint(&places.name(row.span)))];
    let unsound: Vec<String> = (0..all.len()).flat_map(|at| unsoundness(&all, at)).collect();
    lead.extend((!unsound.is_empty()).then(String::new).into_iter().chain(unsound));
    let with = |details: fn(&Places<'_>, &Reasons) -> Vec<String>| {
        let parameters =
            all.iter().flat_map(|reasons| [vec![String::new()], results(reasons), details(places, reasons)]);
        lead.iter().cloned().chain(parameters.flatten()).collect::<Vec<_>>()
    };
    let whole = with(in_full);
    if length == Length::Whole || whole.len() <= SCREEN_LINES {
        return whole;
    }
    let hint = Style::Dim.paint("`--all` lists every member, and each step with its code.");
    [with(in_brief), vec![String::new(), hint]].concat()
}

/// The declaration with `argument` in the place of one parameter: `Table<K, Sub>`.
fn instance(all: &[Reasons], at: usize, argument: &str) -> String {
    let mut arguments: Vec<&str> = all.iter().map(|reasons| &*reasons.row.parameter).collect();
    arguments[at] = argument;
    format!("{}<{}>", all[at].row.declaration, arguments.join(", "))
}

fn unsoundness(all: &[Reasons], at: usize) -> Vec<String> {
    let Reasons { row, input, output, unsound: Some(unsound), .. } = &all[at] else { return Vec::new() };
    let (sub, sup) = (instance(all, at, "Sub"), instance(all, at, "Super"));
    let mut sentences = Vec::new();
    for (oversight, from, to, chain) in [(unsound.widening, &sub, &sup, input), (unsound.narrowing, &sup, &sub, output)]
    {
        let Some(oversight) = oversight else { continue };
        let member = chain.as_ref().map(|chain| format!(" ({})", first_word(chain))).unwrap_or_default();
        let has = |test: fn(&Chain) -> bool| chain.as_ref().is_some_and(test);
        let why = match oversight {
            Oversight::Annotation => "it trusts the annotation",
            Oversight::Cycle => "its measurement stops short in a cycle of types",
            Oversight::FunctionParameter => "strictFunctionTypes is off",
            Oversight::MethodParameter => "the parameters of methods are bivariant",
            Oversight::Position if has(|chain| chain.has_write) => "it does not count writes",
            _ if has(|chain| chain.has_test) => "it lets the type that a conditional type tests go either way",
            Oversight::OtherBivariance => "the parameters of a library's methods are bivariant",
            Oversight::Position => "it does not count this use",
        };
        sentences.push(format!("Unsound: the compiler lets `{from}` be used as `{to}`, since {why}{member}."));
    }
    sentences.push(match unsound.cure {
        Some(cure) => {
            let annotated = instance(all, at, &format!("{} {}", convert::annotation(cure), row.parameter));
            format!("Cure: `{annotated}` makes the compiler reject that.")
        }
        None => "This declaration cannot take the annotation that would cure it.".to_owned(),
    });
    sentences.iter().flat_map(|sentence| terminal::wrap(sentence, 0)).collect()
}

fn results(reasons: &Reasons) -> Vec<String> {
    let (row, name) = (&reasons.row, &reasons.row.parameter);
    let cells = [("loose", row.loose), ("strict", row.strict), ("methods", row.methods), ("sound", row.sound)];
    let cells = cells.map(|(mode, variance)| format!("{mode}: {}", convert::variance(variance)));
    let mut lines = vec![format!("{}  {}", Style::Cyan.paint(name), cells.join("  "))];
    let mut note = |text: String| lines.push(plain(format!("  {text}")));
    if let Some(declared) = row.declared {
        note(format!("It is declared `{}`, which these results set aside.", convert::annotation(declared)));
    }
    if row.reliability != Reliability::Reliable {
        let word = convert::reliability(row.reliability);
        note(format!("The compiler takes its result to be {word}, and falls back on comparing members."));
    }
    if let Some(suggestion) = row.suggestion.filter(|_| reasons.unsound.is_none()) {
        note(format!("It can be annotated `{}`.", convert::annotation(suggestion)));
    }
    if row.sound == Variance::Independent {
        note(format!("No member depends on {name}."));
    }
    lines
}

/// Each chain, with the heading that it stands under.
fn chains(reasons: &Reasons) -> impl Iterator<Item = (String, &Chain)> {
    let (row, name) = (&reasons.row, &reasons.row.parameter);
    let directions = [(&reasons.output, "comes out"), (&reasons.input, "goes in")].into_iter();
    let directions = directions.filter_map(move |(chain, verb)| {
        chain.as_ref().map(|chain| (plain(format!("  {name} {verb}, which counts {}:", chain.modes())), chain))
    });
    let is_limit = [row.strict, row.methods, row.sound].contains(&Variance::Unknown(UndecidedReason::Limit));
    let cause = if is_limit { "is too complex to follow" } else { "does not resolve" };
    directions.chain(reasons.doubt.as_ref().map(|chain| (format!("  A type that {cause} hides the answer:"), chain)))
}

fn in_full(places: &Places<'_>, reasons: &Reasons) -> Vec<String> {
    let mut lines = Vec::new();
    for (heading, chain) in chains(reasons) {
        lines.extend([String::new(), heading]);
        for (at, stop) in chain.stops.iter().enumerate() {
            lines.push(format!("    {}{}", if at == 0 { "" } else { "→ " }, stop_text(places, stop)));
            lines.extend(stop.place.map(|place| snippet(&places.snippet(place))));
        }
    }
    for group in reasons.obstacles.chunk_by(|a, b| a.since == b.since) {
        let heading = format!("  To make {} covariant {}, change:", reasons.row.parameter, group[0].modes());
        lines.extend([String::new(), plain(heading)]);
        lines.extend(group.iter().map(|chain| format!("    {}", on_one_line(places, chain))));
    }
    lines
}

fn in_brief(places: &Places<'_>, reasons: &Reasons) -> Vec<String> {
    let chains = chains(reasons).flat_map(|(heading, chain)| [heading, format!("    {}", on_one_line(places, chain))]);
    let obstacles = reasons.obstacles.chunk_by(|a, b| a.since == b.since).map(|group| {
        let names: Vec<&str> =
            group.iter().map(|chain| first_word(chain).rsplit('.').next().unwrap_or_default()).collect();
        let (members, names) = (count(group.len(), "member"), some_of(&names, MAX_NAMES));
        plain(format!("  To make {} covariant {}, change {members}: {names}", reasons.row.parameter, group[0].modes()))
    });
    chains.chain(obstacles).collect()
}

/// The member that a chain starts at.
fn first_word(chain: &Chain) -> &str {
    let word = chain.stops.iter().flat_map(|stop| &stop.words).next().map_or("", String::as_str);
    word.strip_prefix("writing ").filter(|member| member.contains('.')).unwrap_or(word)
}

fn on_one_line(places: &Places<'_>, chain: &Chain) -> String {
    let mut words: Vec<String> = chain.stops.iter().flat_map(|stop| &stop.words).cloned().collect();
    if words.len() > MAX_WORDS {
        words.splice(MAX_WORDS - 1.., ["…".to_owned()]);
    }
    stop_text(places, &Stop { words, place: chain.stops.first().and_then(|stop| stop.place) })
}

fn stop_text(places: &Places<'_>, stop: &Stop) -> String {
    let place = stop.place.map(|place| places.name(place)).unwrap_or_default();
    format!("{}  {}", plain(stop.words.join(" → ")), Style::Dim.paint(&place))
}
