//! Why a declaration has its variance.

use super::{plain, snippet};
use crate::analysis::lookup::Found;
use crate::analysis::reasons::{Chain, Reasons, Stop, reasons};
use crate::analysis::{Reliability, UndecidedReason, Variance};
use crate::audit::convert;
use crate::checker::Mode;
use crate::cli::places::Places;
use crate::cli::terminal::Style;

/// Of a chain that has to fit one line.
const MAX_WORDS: usize = 6;

pub fn declaration(places: &Places<'_>, found: Found<'_>) -> Vec<String> {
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
        let is_limit = [row.strict, row.methods, row.sound].contains(&Variance::Unknown(UndecidedReason::Limit));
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
