//! Turns a file's part of the report into diagnostics.
//!
//! A remark keeps its places in the judged text, so it can be shown again, in the right place, while the user types.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::client::Options;
use super::documents::{Documents, Locator, Place};
use super::workspace::{View, Workspace};
use crate::program::{Lines, Program};
use crate::report::{self, Document, Finding, Level, Rule};
use crate::text::code;
use crate::{audit, fix};

pub struct Remark {
    pub place: Place,
    /// Absent for what is not a finding.
    pub rule: Option<Rule>,
    code: String,
    severity: Severity,
    message: String,
    related: Vec<(Place, String)>,
    is_baselined: bool,
    /// The project's own compiler reports it too.
    is_compiler_error: bool,
}

#[derive(Clone, Copy)]
enum Severity {
    Error = 1,
    Warning = 2,
    Information = 3,
    Hint = 4,
}

const UNDECIDED: &str = "undecided";

/// The remarks on the open files, as of one revision of the workspace.
#[derive(Default)]
pub struct Remarks {
    revision: u64,
    by_file: FxHashMap<PathBuf, Rc<[Remark]>>,
}

impl Remarks {
    /// `None` if the work was interrupted.
    pub fn on(&mut self, workspace: &mut Workspace<'_>, path: &Path) -> Option<Rc<[Remark]>> {
        workspace.follow_disk_if_suspect();
        if std::mem::replace(&mut self.revision, workspace.revision) != workspace.revision {
            self.by_file.clear();
        }
        if !self.by_file.contains_key(path) {
            let remarks = workspace.view(path).and_then(check).unwrap_or_default();
            if workspace.is_interrupted() {
                return None;
            }
            self.by_file.insert(path.to_owned(), remarks.into());
        }
        self.by_file.get(path).cloned()
    }
}

fn check(View { program, file, baseline, .. }: View<'_>) -> Option<Vec<Remark>> {
    let mut report = audit::lint_file(program, file)?;
    fix::advise(program, &mut report, &());
    if let Some((baseline, by)) = baseline {
        report::baseline::apply(baseline, &mut report);
        by.recount(baseline, &mut report);
    }
    let places = Places { program, lines: Lines::new(program) };
    let findings = report.findings.iter().filter_map(|finding| Remark::of_finding(finding, &report, &places));
    let aside = |name: &str, start, code: &str, severity, message: &str| {
        Some(Remark::new(places.word_at(name, start)?, code, severity, message.to_owned()))
    };
    let undecided = (report.undecided.iter()).filter_map(|site| {
        aside(&site.file, (site.line, site.column), UNDECIDED, Severity::Information, &site.message)
    });
    let problems = report.problems.iter().filter_map(|problem| {
        let start = (problem.line.unwrap_or(1), problem.column.unwrap_or(1));
        let code = if problem.kind == "crash" { &problem.kind } else { UNDECIDED };
        aside(&problem.file, start, code, Severity::Warning, &problem.message)
    });
    let unused = report.unused_ignores.iter().filter_map(|comment| {
        let place = places.between(&comment.file, (comment.line, 1), (comment.line, u32::MAX))?;
        Some(Remark::new(place, "unused-ignore", Severity::Warning, comment.message.clone()))
    });
    Some(findings.chain(undecided).chain(problems).chain(unused).collect())
}

impl Remark {
    fn new(place: Place, code: &str, severity: Severity, message: String) -> Remark {
        let (code, related) = (code.to_owned(), Vec::new());
        Remark { place, rule: None, code, severity, message, related, is_baselined: false, is_compiler_error: false }
    }

    fn of_finding(finding: &Finding, report: &Document, places: &Places<'_>) -> Option<Remark> {
        let place =
            places.between(&finding.file, (finding.line, finding.column), (finding.end_line, finding.end_column))?;
        let severity = match finding.level {
            Level::Error => Severity::Error,
            Level::Warning => Severity::Warning,
            Level::Note => Severity::Information,
        };
        let narrow = finding.narrow.as_ref().and_then(|narrow| {
            let declared = narrow.declared.as_ref()?;
            Some((
                places.word_at(&declared.file, (declared.line, declared.column))?,
                format!("accepts only {}", code(&narrow.type_text)),
            ))
        });
        let needs = finding.needs.iter().filter_map(|need| {
            let place = places.between(&need.file, (need.line, need.column), (need.end_line, need.end_column))?;
            Some((place, need.message.clone()))
        });
        let message = format!("{}{}\nhelp: {}", finding.message, finding.risk_remark(), finding.next_step);
        let is_strict = report.projects.iter().any(|project| project.strict_function_types);
        Some(Remark {
            rule: Some(finding.rule),
            related: narrow.into_iter().chain(needs).collect(),
            is_baselined: finding.new == Some(false),
            is_compiler_error: is_strict && finding.rule == Rule::FunctionBivariance,
            ..Remark::new(place, finding.rule.as_str(), severity, message)
        })
    }

    pub fn is_shown(&self, options: Options) -> bool {
        (options.show_baselined || !self.is_baselined)
            && (options.show_compiler_errors || !self.is_compiler_error)
            && (options.show_undecided || self.code != UNDECIDED)
    }

    pub fn render<'r>(&'r self, locator: &mut Locator<'r>) -> Value {
        let related = self.related.iter().map(|(place, message)| {
            let location = json!({ "uri": locator.documents.uri_of(&place.path), "range": locator.extent(place) });
            json!({ "location": location, "message": message })
        });
        let related: Vec<Value> = related.collect();
        json!({
            "range": locator.extent(&self.place),
            "severity": (if self.is_baselined { Severity::Hint } else { self.severity }) as u8,
            "code": self.code,
            "source": "bivar",
            "message": self.message,
            "relatedInformation": related,
        })
    }
}

pub fn render(remarks: &[Remark], options: Options, documents: &Documents) -> Vec<Value> {
    let mut locator = Locator::new(documents);
    remarks.iter().filter(|remark| remark.is_shown(options)).map(|remark| remark.render(&mut locator)).collect()
}

/// Finds what a report gives by name, line and column.
struct Places<'p> {
    program: &'p Program,
    lines: Lines<'p>,
}

impl Places<'_> {
    /// `None` in a library that is built into bivar, which no editor could open.
    fn between(&self, name: &str, start: (u32, u32), end: (u32, u32)) -> Option<Place> {
        let slot =
            self.program.slots().iter().rfind(|slot| slot.name() == name).filter(|slot| slot.path().is_absolute())?;
        let lines = self.lines.of(slot.whole());
        let offset = |(line, column)| Some(lines.offset(line, column)? as usize);
        Some(Place::new(self.program.file(slot.whole()), offset(start)?..offset(end)?))
    }

    fn word_at(&self, name: &str, start: (u32, u32)) -> Option<Place> {
        let mut place = self.between(name, start, start)?;
        let rest = &place.text[place.range.start..];
        place.range.end +=
            rest.find(|next: char| !next.is_alphanumeric() && !"_$".contains(next)).unwrap_or(rest.len());
        Some(place)
    }
}
