//! A type parameter's variance: in full on hover, and as a hint before its name.

use std::path::Path;

use serde_json::{Value, json};

use super::documents::{Locator, Place};
use super::text::{Extent, Position};
use super::workspace::{View, Workspace};
use crate::analysis::lookup::Found;
use crate::analysis::reasons::{Chain, Reasons, reasons};
use crate::analysis::{Variance, cursor};
use crate::audit::convert;
use crate::program::Lines;
use crate::text::{code, count, printable};

/// How many of the members that keep a type from being covariant a hover names.
const MAX_OBSTACLES: usize = 5;

pub fn hover(workspace: &mut Workspace<'_>, path: &Path, position: Position) -> Option<Value> {
    let view = workspace.view(path)?;
    let (file, offset) = (view.program.file(view.file), view.documents.judged_offset(path, position)?);
    let (name, parameter) = cursor::parameter_at(file, offset as u32)?;
    let found = Found { environment: view.program.auditor_of(view.file)?.environment, node: parameter.parent() };
    let wanted = parameter.name().atom()?;
    let reasons = reasons(found).into_iter().find(|reasons| reasons.row.parameter == wanted.as_str())?;
    let place = Place::new(file, name.start as usize..name.end as usize);
    Some(json!({
        "contents": { "kind": "markdown", "value": describe(&reasons, &view) },
        "range": Locator::new(view.documents).extent(&place),
    }))
}

fn describe(reasons: &Reasons, view: &View<'_>) -> String {
    let (row, lines) = (&reasons.row, Lines::new(view.program));
    let name = code(&row.parameter);
    let way = |chain: &Chain| {
        let words = chain.stops.iter().flat_map(|stop| &stop.words).map(|words| printable(words));
        let text = code(&words.collect::<Vec<_>>().join(" → "));
        let place = chain.stops.first().and_then(|stop| stop.place);
        match place.map(|span| (&view.program.file(span.file).path, span)).filter(|(path, _)| path.is_absolute()) {
            Some((path, span)) => {
                format!("[{text}]({}#L{})", view.documents.uri_of(path), lines.of(span.file).line(span.start))
            }
            None => text,
        }
    };
    let cells = [row.loose, row.strict, row.methods, row.sound].map(|variance| convert::variance(variance).to_string());
    let mut paragraphs = vec![
        format!("Variance of {name} in {}", code(&row.declaration)),
        format!("| loose | strict | methods | sound |\n| --- | --- | --- | --- |\n| {} |", cells.join(" | ")),
    ];
    paragraphs.extend(
        row.declared.map(|declared| {
            format!("It is declared `{}`, which these results set aside.", convert::annotation(declared))
        }),
    );
    paragraphs.extend((row.sound == Variance::Independent).then(|| format!("No member depends on {name}.")));
    for (chain, verb) in [(&reasons.output, "comes out"), (&reasons.input, "goes in")] {
        paragraphs
            .extend(chain.iter().map(|chain| format!("{name} {verb}, which counts {}: {}", chain.modes(), way(chain))));
    }
    paragraphs.extend(
        reasons.doubt.iter().map(|chain| format!("A type that bivar cannot follow hides the answer: {}", way(chain))),
    );
    if reasons.obstacles.len() > 1 {
        let items =
            reasons.obstacles.iter().take(MAX_OBSTACLES).map(|chain| format!("\n- {}, {}", way(chain), chain.modes()));
        let rest = reasons.obstacles.len().saturating_sub(MAX_OBSTACLES);
        let more = (rest > 0).then(|| format!("\n- and {}", count(rest, "other member")));
        paragraphs.push(format!("To make {name} covariant, change:{}", items.chain(more).collect::<String>()));
    }
    paragraphs.join("\n\n")
}

pub fn hints(workspace: &mut Workspace<'_>, path: &Path, extent: Extent) -> Option<Vec<Value>> {
    const TYPE_HINT: u8 = 1;
    let View { program, file, documents, .. } = workspace.view(path)?;
    let part = documents.judged_offset(path, extent.start)? as u32..documents.judged_offset(path, extent.end)? as u32;
    let inferred = cursor::inferred(program.auditor_of(file)?.environment, file, part);
    let places: Vec<Place> =
        inferred.iter().map(|&(at, _)| Place::new(program.file(file), at as usize..at as usize)).collect();
    let mut locator = Locator::new(documents);
    let hints = places.iter().zip(inferred).map(|(place, (_, annotation))| {
        let (position, label) = (locator.extent(place).start, convert::annotation(annotation).to_string());
        json!({ "position": position, "label": label, "kind": TYPE_HINT, "paddingRight": true })
    });
    Some(hints.collect())
}
