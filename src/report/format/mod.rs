//! Turns a report into files, one module per format.

mod csv;
mod gitlab;
mod html;
mod markdown;
mod sarif;

use std::path::Path;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::history::Run;
use super::{Document, store};
use crate::Error;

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

type Render = fn(&Document, &[Run]) -> Vec<u8>;

const FILES: [(Format, &str, Render); 7] = [
    (Format::Csv, "findings.csv", |report, _| csv::findings(report)),
    (Format::Csv, "variance.csv", |report, _| csv::variance(report)),
    (Format::Json, "report.json", |report, _| to_json(report).into()),
    (Format::Html, "report.html", |report, trend| html::render(report, trend).into()),
    (Format::Sarif, "report.sarif", |report, _| sarif::render(report).into()),
    (Format::Gitlab, "gitlab.json", |report, _| gitlab::render(report).into()),
    (Format::Markdown, "summary.md", |report, trend| markdown::render(report, trend).into()),
];

/// Writes the formats into `folder` and names the files. No earlier file is replaced until all new ones are whole.
pub fn write(report: &Document, trend: &[Run], formats: &[Format], folder: &Path) -> Result<Vec<&'static str>, Error> {
    store::create_folder(folder)?;
    let failure = |name: &str, cause| Error::io("write", &folder.join(name), cause);
    let staged: Vec<_> = (FILES.par_iter().filter(|(format, ..)| formats.contains(format)))
        .map(|&(_, name, render)| {
            Ok((name, store::stage(folder, &render(report, trend)).map_err(|e| failure(name, e))?))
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

pub fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).expect("reports have only strings as keys") + "\n"
}
