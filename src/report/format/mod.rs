//! Turns a report into files, one module per format.

mod csv;
mod gitlab;
mod html;
mod markdown;
mod sarif;

use std::io::{self, Write};
use std::path::Path;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::history::Run;
use super::{Document, Finding, Level, store};
use crate::Error;

pub use sarif::MAX_RESULTS as MAX_SARIF_RESULTS;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    Csv,
    Json,
    Html,
    Sarif,
    Gitlab,
    Markdown,
}

type Render = fn(&Document, &[Run], &mut store::Sink<'_>) -> io::Result<()>;

const FILES: [(Format, &str, Render); 8] = [
    (Format::Csv, "findings.csv", |report, _, out| csv::findings(report, out)),
    (Format::Csv, "causes.csv", |report, _, out| csv::causes(report, out)),
    (Format::Csv, "variance.csv", |report, _, out| csv::variance(report, out)),
    (Format::Json, "report.json", |report, _, out| {
        serde_json::to_writer_pretty(&mut *out, report)?;
        out.write_all(b"\n")
    }),
    (Format::Html, "report.html", |report, trend, out| out.write_all(html::render(report, trend).as_bytes())),
    (Format::Sarif, "report.sarif", |report, _, out| out.write_all(sarif::render(report).as_bytes())),
    (Format::Gitlab, "gitlab.json", |report, _, out| out.write_all(gitlab::render(report).as_bytes())),
    (Format::Markdown, "summary.md", |report, trend, out| out.write_all(markdown::render(report, trend).as_bytes())),
];

/// Writes the formats into `folder` and names the files. No earlier file is replaced until all new ones are whole.
pub fn write(report: &Document, trend: &[Run], formats: &[Format], folder: &Path) -> Result<Vec<&'static str>, Error> {
    store::create_folder(folder)?;
    let failure = |name: &str, cause| Error::io("write", &folder.join(name), cause);
    let staged: Vec<_> = (FILES.par_iter().filter(|(format, ..)| formats.contains(format)))
        .map(|&(_, name, render)| {
            Ok((name, store::stage(folder, |out| render(report, trend, out)).map_err(|e| failure(name, e))?))
        })
        .collect();
    let staged = staged.into_iter().collect::<Result<Vec<_>, Error>>()?;
    let mut names = Vec::new();
    for (name, file) in staged {
        file.persist(folder.join(name)).map_err(|refusal| failure(name, refusal.error))?;
        names.push(name);
    }
    Ok(names)
}

/// The level for a service that annotates code. A finding that the compiler refuted must not block a merge.
fn level(finding: &Finding) -> Level {
    if finding.is_refuted() { Level::Note } else { finding.level }
}

/// The whole of what such a service shows.
fn description(finding: &Finding) -> String {
    match finding.is_refuted() {
        true => format!("The compiler reports no error here, so this does not block the flag. {}", finding.message),
        false => format!("{}{} {}", finding.message, finding.risk_remark(), finding.next_step),
    }
}

pub fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).expect("reports have only strings as keys") + "\n"
}
