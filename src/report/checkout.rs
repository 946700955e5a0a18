//! What some formats need to know of the checkout: where the audited folder lies in it, and the code around findings.
//!
//! It is no part of `report.json`, except in a shard's, since `merge` has no checkout to look at.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Finding;
use crate::discover::{LineIndex, paths, read_text, repository_top};
use crate::text::clip;

/// How many lines are kept on each side of a place, and how much of each.
const CONTEXT_LINES: u32 = 2;
const LINE_CHARS: usize = 200;

/// The web, and the editors that open a file by its address. Any other scheme might run a script.
const URL_SCHEMES: [&str; 8] = ["https", "http", "file", "vscode", "cursor", "idea", "webstorm", "zed"];

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Checkout {
    /// From the outermost `package.json` that has one. The folder's name would depend on who cloned it.
    pub name: Option<String>,
    /// The way from the top of the repository to the audited folder; empty if they are the same.
    pub folder: String,
    /// Lines of code, by file and number.
    pub lines: BTreeMap<String, BTreeMap<u32, String>>,
    /// The audited folder, where it can be read.
    #[serde(skip)]
    pub root: Option<PathBuf>,
    #[serde(skip)]
    pub source_url: Option<SourceUrl>,
    #[serde(skip)]
    pub is_for_merge: bool,
}

impl Checkout {
    pub fn around(root: &Path) -> Self {
        let top = repository_top(root);
        let name_in = |folder: &Path| {
            let manifest: serde_json::Value =
                serde_json::from_str(&read_text(&folder.join("package.json")).ok()?.text).ok()?;
            Some(manifest.get("name")?.as_str()?.to_owned())
        };
        Self {
            name: root.ancestors().take_while(|folder| folder.starts_with(&top)).filter_map(name_in).last(),
            folder: if top == root { String::new() } else { paths::relative(&top, root) },
            root: Some(root.to_owned()),
            ..Self::default()
        }
    }

    pub fn stays_out_of_json(&self) -> bool {
        !self.is_for_merge
    }

    /// A report's file, as the repository's host names it.
    pub fn path(&self, file: &str) -> String {
        join(&self.folder, file)
    }

    /// Reads the code around the findings and around the repository's own declarations that they name.
    pub fn read_lines(&mut self, findings: &[Finding]) {
        let Some(root) = &self.root else { return };
        let mut places: BTreeMap<&str, Vec<u32>> = BTreeMap::new();
        for finding in findings {
            places.entry(&finding.file).or_default().push(finding.line);
            finding.needs.iter().for_each(|need| places.entry(&need.file).or_default().push(need.line));
            let sides =
                [&finding.narrow, &finding.wide].into_iter().flatten().filter_map(|side| side.own_declaration());
            for declared in sides.chain(finding.places_to_edit()) {
                places.entry(&declared.file).or_default().push(declared.line);
            }
        }
        let read = |(file, places): (&str, Vec<u32>)| {
            let text = read_text(&root.join(file)).ok()?.text;
            let index = LineIndex::new(&text);
            let around =
                |line: u32| line.saturating_sub(CONTEXT_LINES).max(1)..=(line + CONTEXT_LINES).min(index.count());
            let lines = places.into_iter().flat_map(around);
            Some((
                file.to_owned(),
                lines.map(|line| (line, clip(index.text(line).trim_end(), LINE_CHARS).into())).collect(),
            ))
        };
        self.lines = places.into_par_iter().filter_map(read).collect();
    }

    /// Adds another shard's lines.
    pub fn absorb(&mut self, other: Checkout) {
        for (file, lines) in other.lines {
            self.lines.entry(file).or_default().extend(lines);
        }
    }
}

/// The address of a line of source, with `{path}` and perhaps `{line}` in it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct SourceUrl(String);

impl FromStr for SourceUrl {
    type Err = String;

    fn from_str(template: &str) -> Result<Self, String> {
        const EXAMPLE: &str = "https://github.com/acme/shop/blob/main/{path}#L{line}";
        let template = template.replace("{file}", "{path}");
        if !template.split_once("://").is_some_and(|(scheme, _)| URL_SCHEMES.contains(&scheme)) {
            return Err(format!("a source URL must start with one of {}://", URL_SCHEMES.join("://, ")));
        }
        if !template.contains("{path}") || template.replace("{path}", "").replace("{line}", "").contains(['{', '}']) {
            return Err(format!("a source URL needs {{path}} and may have {{line}}, as in {EXAMPLE}"));
        }
        Ok(Self(template))
    }
}

impl TryFrom<String> for SourceUrl {
    type Error = String;

    fn try_from(template: String) -> Result<Self, String> {
        template.parse()
    }
}

fn parts(path: &str) -> impl Iterator<Item = &str> + Clone {
    path.split('/').filter(|part| !matches!(*part, "" | "."))
}

fn spelled(parts: Vec<&str>) -> String {
    if parts.is_empty() { ".".to_owned() } else { parts.join("/") }
}

/// `file`, which is relative to `folder`, from where `folder` is.
pub fn join(folder: &str, file: &str) -> String {
    let mut joined: Vec<&str> = Vec::new();
    for part in parts(folder).chain(parts(file)) {
        if part != ".." || joined.pop_if(|last| *last != "..").is_none() {
            joined.push(part);
        }
    }
    spelled(joined)
}

/// The way from `folder` to `file`, which are relative to the same place. `folder` lies below that.
pub fn relative(folder: &str, file: &str) -> String {
    let shared = parts(folder).zip(parts(file)).take_while(|(left, right)| left == right).count();
    spelled(parts(folder).skip(shared).map(|_| "..").chain(parts(file).skip(shared)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn join_undoes_relative() {
        for (file, seen) in [("a/b/c.ts", "c.ts"), ("a/c.ts", "../c.ts"), ("../c.ts", "../../../c.ts"), ("a/b", ".")] {
            assert_eq!((&*relative("a/b", file), &*join("a/b", seen)), (seen, file));
        }
    }
}
