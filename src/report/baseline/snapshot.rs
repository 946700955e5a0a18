//! As much of a report as a comparison needs, so that the reports of other bivar versions can be read.

use std::collections::BTreeSet;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::report::fingerprint::Ingredients;
use crate::report::{Document, Finder, Finding, Level, NotAudited, Parameter, Project, Recorded, Rule, store};

#[derive(Deserialize)]
pub struct Snapshot {
    pub findings: Vec<Entry>,
    #[serde(default)]
    pub variance: Vec<Row>,
    /// Absent in a report from before bivar read anything but TypeScript.
    pub files: Option<Vec<String>>,
    #[serde(default)]
    pub silenced: Vec<Muted>,
    #[serde(default)]
    pub problems: Vec<UnjudgedPlace>,
    #[serde(default)]
    pub undecided: Vec<UnjudgedPlace>,
    #[serde(default)]
    pub projects: Vec<Project>,
    #[serde(default)]
    pub not_audited: Vec<NotAudited>,
}

/// A finding.
#[derive(Clone, Deserialize, Serialize)]
pub struct Entry {
    #[serde(flatten)]
    pub finding: Recorded,
    level: Option<Level>,
    confirmed: Option<bool>,
    #[serde(skip_serializing)]
    pub within: Option<String>,
    #[serde(skip_serializing)]
    pub excerpt: Option<String>,
    #[serde(skip_serializing)]
    anchor: Option<String>,
    #[serde(skip_serializing)]
    narrow: Option<Side>,
    #[serde(skip_serializing)]
    wide: Option<Side>,
}

#[derive(Clone, Deserialize)]
struct Side {
    declared: Option<InFile>,
}

#[derive(Clone, Deserialize)]
struct InFile {
    file: String,
}

/// A silenced finding.
#[derive(Deserialize)]
pub struct Muted {
    pub fingerprint: String,
    #[serde(default)]
    pub file: String,
    #[serde(default)]
    pub rule: String,
}

/// A problem or an undecided site.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct UnjudgedPlace {
    pub file: String,
    pub line: Option<u32>,
    pub kind: String,
    pub message: String,
}

/// The variance of a type parameter.
#[derive(Deserialize)]
pub struct Row {
    pub file: String,
    pub line: u32,
    pub package: Option<String>,
    pub kind: String,
    pub declaration: String,
    pub parameter: String,
    pub exported: Option<bool>,
    declared: Option<String>,
    loose: String,
    strict: String,
    methods: String,
    sound: String,
}

impl Snapshot {
    /// `role` names the file in messages, as in "the baseline".
    pub fn read(path: &Path, role: &str) -> Result<Self, Error> {
        store::read(&store::report_file(path), role)
    }

    /// All but the variance.
    pub fn of(report: &Document) -> Self {
        let place = |file: &String, line| UnjudgedPlace { file: file.clone(), line, ..UnjudgedPlace::default() };
        Self {
            findings: report.findings.iter().map(Entry::of).collect(),
            variance: Vec::new(),
            files: Some(report.files.clone()),
            silenced: (report.silenced.iter())
                .map(|one| Muted {
                    fingerprint: one.fingerprint.clone(),
                    file: one.file.clone(),
                    rule: one.rule.to_string(),
                })
                .collect(),
            problems: (report.problems.iter())
                .map(|problem| UnjudgedPlace { kind: problem.kind.clone(), ..place(&problem.file, problem.line) })
                .collect(),
            undecided: report.undecided.iter().map(|site| place(&site.file, Some(site.line))).collect(),
            projects: report.projects.clone(),
            not_audited: report.not_audited.clone(),
        }
    }

    pub fn is_incomplete(&self) -> bool {
        !self.problems.is_empty() || !self.undecided.is_empty()
    }

    /// The name and the folder of each package that has a name.
    pub fn packages(&self) -> BTreeSet<(&str, &str)> {
        let parts = self.projects.iter().flat_map(|project| &project.packages);
        parts.filter(|part| part.name != part.folder).map(|part| (&*part.name, &*part.folder)).collect()
    }

    /// The sources and tsconfigs that the report shows to have been there. A name may repeat.
    pub fn known_files(&self) -> impl Iterator<Item = &str> {
        (self.files.iter().flatten())
            .chain(self.findings.iter().map(|entry| &entry.finding.file))
            .chain(self.variance.iter().map(|row| &row.file))
            .chain(self.undecided.iter().map(|site| &site.file))
            .chain(self.projects.iter().flat_map(|project| &project.tsconfig))
            .map(String::as_str)
    }
}

impl Entry {
    fn of(finding: &Finding) -> Self {
        let side = |parameter: &Parameter| Side {
            declared: parameter.declared.as_ref().map(|declared| InFile { file: declared.file.clone() }),
        };
        Self {
            finding: Recorded {
                file: finding.file.clone(),
                line: finding.line,
                column: finding.column,
                package: Some(finding.package.clone()),
                project: Some(finding.project.clone()),
                rule: finding.rule.to_string(),
                fingerprint: finding.fingerprint.clone(),
                message: finding.message.clone(),
                found_by: (finding.found_by == Finder::Compiler).then(|| "compiler".to_owned()),
            },
            level: Some(finding.level),
            confirmed: finding.confirmed,
            within: finding.within.clone(),
            excerpt: Some(finding.excerpt.clone()),
            anchor: finding.anchor.clone(),
            narrow: finding.narrow.as_ref().map(side),
            wide: finding.wide.as_ref().map(side),
        }
    }

    /// The level at which it fails a run, unless the compiler refuted it.
    pub fn failing_level(&self) -> Option<Level> {
        let by_rule = match &self.finding.rule {
            rule if rule == Rule::FunctionBivariance.as_str() => Level::Error,
            rule if rule == Rule::MethodBivariance.as_str() => Level::Warning,
            _ => Level::Note,
        };
        (self.confirmed != Some(false)).then(|| self.level.unwrap_or(by_rule))
    }

    pub fn is_from_compiler(&self) -> bool {
        self.finding.found_by.as_deref() == Some("compiler")
    }

    /// The fingerprint that it would have in a file of another name, if its report has what that takes.
    pub fn fingerprint_in(&self, file: &str) -> Option<String> {
        if file == self.finding.file {
            return Some(self.finding.fingerprint.clone());
        }
        let (rule, within) = (&self.finding.rule, self.within.as_deref().unwrap_or_default());
        let anchor = self.anchor.as_deref()?;
        Some(Ingredients { rule, is_from_compiler: self.is_from_compiler(), within, anchor }.fingerprint(file))
    }

    /// Its own file, and those that declare its two parameters.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        let sides = [&self.narrow, &self.wide].into_iter().flatten();
        sides.filter_map(|side| Some(&*side.declared.as_ref()?.file)).chain([&*self.finding.file])
    }
}

impl Row {
    pub fn columns(&self) -> [(&'static str, &str); 5] {
        let declared = self.declared.as_deref().unwrap_or("none");
        [
            ("declared", declared),
            ("loose", &self.loose),
            ("strict", &self.strict),
            ("methods", &self.methods),
            ("sound", &self.sound),
        ]
    }
}
