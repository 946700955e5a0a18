//! As much of a report as a comparison needs, so that the reports of other bivar versions can be read.

use std::collections::BTreeSet;

use serde::{Deserialize, Deserializer, Serialize};

use super::exports::{self, Export};
use crate::report::fingerprint::Ingredients;
use crate::report::{Document, Finder, Finding, Level, NotAudited, Parameter, Project, Recorded, Rule, Variance};
use crate::text::digest;

#[derive(Default, Deserialize)]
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
    /// The ids of the declarations at fault in its findings.
    #[serde(skip)]
    pub declarations: BTreeSet<String>,
    #[serde(skip)]
    pub exports: Vec<Export>,
    /// It comes from `bivar baseline`, so its findings have no line, package or project.
    #[serde(skip)]
    pub is_compact: bool,
}

/// A finding.
#[derive(Clone, Deserialize, Serialize)]
pub struct Entry {
    #[serde(flatten)]
    pub finding: Recorded,
    level: Option<Level>,
    confirmed: Option<bool>,
    #[serde(skip_serializing)]
    within: Option<String>,
    #[serde(skip_serializing)]
    excerpt: Option<String>,
    /// What a compact baseline keeps of `within` and `excerpt`.
    #[serde(skip)]
    likeness: Option<String>,
    #[serde(skip_serializing)]
    anchor: Option<String>,
    #[serde(skip_serializing)]
    narrow: Option<Side>,
    #[serde(skip_serializing)]
    wide: Option<Side>,
    #[serde(default, skip_serializing)]
    at_fault: Vec<Identified>,
}

#[derive(Clone, Deserialize)]
struct Identified {
    id: String,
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
    column: Option<u32>,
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
    /// Absent in a report from before bivar read entry points, and null for a type that none exports.
    #[serde(default, deserialize_with = "even_if_null")]
    public: Option<Option<String>>,
}

fn even_if_null<'de, D: Deserializer<'de>>(field: D) -> Result<Option<Option<String>>, D::Error> {
    Option::deserialize(field).map(Some)
}

impl Snapshot {
    /// Fills in what follows from the fields of a `report.json`.
    pub fn completed(self) -> Self {
        let declarations = self.findings.iter().flat_map(|entry| &entry.at_fault).map(|at| at.id.clone()).collect();
        Self { declarations, exports: exports::numbered(self.variance.iter().filter_map(Row::export)), ..self }
    }

    /// Of the variance, it takes only the exports.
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
            declarations: BTreeSet::new(),
            exports: exports::numbered(report.variance.iter().filter_map(|row| {
                Some(Export {
                    variance: row.public?,
                    file: row.file.clone(),
                    place: Some((row.line, row.column)),
                    package: row.package.clone(),
                    declaration: row.declaration.clone(),
                    position: 0,
                    parameter: row.parameter.clone(),
                })
            })),
            is_compact: false,
        }
    }

    /// Whether it is a report from before bivar read entry points.
    pub fn predates_exports(&self) -> bool {
        self.variance.iter().any(|row| row.public.is_none())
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
            .chain(self.exports.iter().map(|export| &export.file))
            .chain(self.undecided.iter().map(|site| &site.file))
            .chain(self.projects.iter().flat_map(|project| &project.tsconfig))
            .map(String::as_str)
    }
}

impl Entry {
    pub const LIKENESS_DIGITS: usize = 6;

    /// How many of a likeness's digits stand for the declarations around the site. The rest stand for its line of code.
    pub const WITHIN_DIGITS: usize = 2;

    /// An entry of a compact baseline.
    pub fn without_place(finding: Recorded, likeness: String) -> Self {
        let (level, confirmed, within, excerpt, anchor, narrow, wide, at_fault) = Default::default();
        Self { finding, level, confirmed, within, excerpt, likeness: Some(likeness), anchor, narrow, wide, at_fault }
    }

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
            likeness: None,
            anchor: finding.anchor.clone(),
            narrow: finding.narrow.as_ref().map(side),
            wide: finding.wide.as_ref().map(side),
            at_fault: Vec::new(),
        }
    }

    /// A short digest of what stays the same when the finding's file moves. It only suggests which files to try.
    pub fn likeness(&self) -> String {
        self.likeness.clone().unwrap_or_else(|| {
            let code: String =
                self.excerpt.iter().flat_map(|code| code.chars()).filter(|c| c.is_alphanumeric()).collect();
            let (within, code) = (digest(&self.within), digest([code]));
            [&within[..Self::WITHIN_DIGITS], &code[Self::WITHIN_DIGITS..Self::LIKENESS_DIGITS]].concat()
        })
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
    /// An older report does not say what entry points export, so each exported type counts, with its private members.
    fn export(&self) -> Option<Export> {
        let is_type = ["class", "interface", "alias"].contains(&&*self.kind);
        let word = match (&self.public, self.declared.as_deref()) {
            (Some(public), _) => public.as_deref()?,
            (None, _) if !is_type || self.exported == Some(false) => return None,
            (None, Some("out")) => Variance::Covariant.as_str(),
            (None, Some("in")) => Variance::Contravariant.as_str(),
            (None, Some(_)) => Variance::Invariant.as_str(),
            (None, None) => &self.strict,
        };
        Some(Export {
            file: self.file.clone(),
            place: Some((self.line, self.column.unwrap_or(1))),
            package: self.package.clone().unwrap_or_default(),
            declaration: self.declaration.clone(),
            position: 0,
            parameter: self.parameter.clone(),
            variance: serde_json::from_value(word.into()).unwrap_or(Variance::Unknown),
        })
    }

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
