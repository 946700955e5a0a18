//! `report.html`: one page that works offline. The report travels in it as JSON, and a script lays it out.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use crate::report::history::Run;
use crate::report::risk::{Need, causes_to_read};
use crate::report::{Cause, Document, Edit, Finder, Finding, Parameter, VarianceRow};
use crate::text::printable;

const PAGE: &str = include_str!("html/page.html");
const STYLE: &str = include_str!("html/page.css");
const SCRIPT: &str = include_str!("html/page.js");
const WIDGETS: &str = include_str!("html/widgets.js");
const TABLE: &str = include_str!("html/table.js");
const MODEL: &str = include_str!("html/model.js");
const OVERVIEW: &str = include_str!("html/overview.js");

/// How many of a cause's places are shown with their code.
const EDITS_SHOWN: usize = 3;
const NEEDS_SHOWN: usize = 2;

pub fn render(report: &Document, trend: &[Run]) -> String {
    // With no `<` left, nothing in the data can end its element.
    let data = data(report, trend).to_string().replace('<', "\\u003c");
    // A checkout with CRLF must build a bivar that writes the same bytes.
    let page = PAGE
        .replacen("/*style*/", STYLE, 1)
        .replacen("/*widgets*/", WIDGETS, 1)
        .replacen("/*table*/", TABLE, 1)
        .replacen("/*model*/", MODEL, 1)
        .replacen("/*overview*/", OVERVIEW, 1)
        .replacen("/*script*/", SCRIPT, 1)
        .replace('\r', "");
    let name = report.checkout.name.as_deref().map(|name| format!("{} · ", escaped(name))).unwrap_or_default();
    let (head, rest) = page.split_once("/*name*/").unwrap_or_default();
    format!("{head}{name}{}", rest.replacen("/*data*/", &data, 1))
}

fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;")
}

/// The long lists repeat the same texts, so their rows are arrays of indexes into one table of strings.
#[derive(Default)]
struct Strings<'r>(IndexSet<&'r str, rustc_hash::FxBuildHasher>);

impl<'r> Strings<'r> {
    fn of(&mut self, text: &'r str) -> usize {
        self.0.insert_full(text).0
    }

    fn all(&mut self, texts: impl IntoIterator<Item = &'r str>) -> Vec<usize> {
        texts.into_iter().map(|text| self.of(text)).collect()
    }

    fn parameter(&mut self, parameter: Option<&'r Parameter>) -> Value {
        let Some(parameter) = parameter else { return Value::Null };
        let declared = parameter.declared.as_ref();
        let (file, line, excerpt) = declared.map_or(("", 0, ""), |at| (&at.file, at.line, &at.excerpt));
        json!([self.all([&*parameter.name, &parameter.type_text, file, excerpt]), line])
    }

    fn edit(&mut self, edit: &'r Edit) -> Value {
        json!([self.all([&*edit.problem, &edit.place.file, &edit.place.excerpt]), edit.place.line])
    }

    fn needs(&mut self, needs: &'r [Need]) -> Value {
        needs.iter().take(NEEDS_SHOWN).map(|need| json!([self.all([&*need.message, &need.file]), need.line])).collect()
    }

    fn cause(&mut self, cause: &'r Cause) -> Value {
        let risk = cause.risk.map_or("", |risk| risk.as_str());
        let texts = self.all([&*cause.id, cause.rule.as_str(), &cause.title, &cause.file, &cause.next_step, risk]);
        let edits: Vec<Value> = cause.edits.iter().take(EDITS_SHOWN).map(|edit| self.edit(edit)).collect();
        let edited_in = self.all(cause.edits.iter().filter_map(|edit| edit.place.package.as_deref()));
        let hunks = cause.edits.iter().filter_map(|edit| edit.trial.as_ref()).flat_map(|trial| &trial.diff);
        let diff: Vec<Value> = hunks
            .take(EDITS_SHOWN)
            .map(|hunk| json!([self.all([&*hunk.file, &hunk.old, &hunk.new]), hunk.line]))
            .collect();
        let owners = self.all(cause.owners.iter().map(String::as_str));
        json!([
            texts,
            cause.line,
            owners,
            edits,
            edited_in,
            self.needs(&cause.needs),
            cause.fixable,
            cause.repairs,
            diff
        ])
    }

    /// `has_flag` says whether the finding's tsconfig has the flag on already.
    fn finding(&mut self, finding: &'r Finding, has_flag: bool) -> Value {
        let status = match (finding.found_by, finding.confirmed) {
            (Finder::Compiler, _) => "found by tsc",
            (_, Some(true)) => "confirmed",
            (_, Some(false)) => "not confirmed",
            (_, None) => "",
        };
        let texts = [
            finding.rule.as_str(),
            &finding.file,
            &finding.package,
            &finding.cause,
            &finding.message,
            &finding.next_step,
            &finding.excerpt,
            status,
            &finding.fingerprint,
            finding.risk.map_or("", |risk| risk.as_str()),
        ];
        json!([
            self.all(texts),
            finding.line,
            finding.column,
            finding.code,
            finding.new,
            self.all(finding.owners.iter().map(String::as_str)),
            self.all(finding.path.iter().map(String::as_str)),
            self.parameter(finding.narrow.as_ref()),
            self.parameter(finding.wide.as_ref()),
            self.needs(&finding.needs),
            has_flag,
        ])
    }

    fn variance(&mut self, row: &'r VarianceRow) -> Value {
        let names = [&*row.file, &row.package, row.kind.as_str(), &row.declaration, &row.parameter];
        let modes = [row.loose, row.strict, row.methods, row.sound].map(|variance| variance.as_str());
        let annotations = [row.declared, row.suggestion].map(|annotation| annotation.map_or("", |one| one.as_str()));
        let notes = [
            row.reliability.as_str(),
            row.reason.map_or("", |doubt| doubt.as_str()),
            row.decided_by.as_deref().unwrap_or_default(),
        ];
        json!([self.all(names.into_iter().chain(modes).chain(annotations).chain(notes)), row.line, row.exported])
    }
}

fn data(report: &Document, trend: &[Run]) -> Value {
    let mut strings = Strings::default();
    let mut data = json!({
        "version": report.bivar_version,
        "name": report.checkout.name,
        "folder": report.checkout.folder,
        "sourceUrl": report.checkout.source_url,
        "lines": report.checkout.lines,
        "scope": report.scope,
        "summary": report.summary,
        "baseline": report.baseline.as_ref().map(|baseline| json!({ "new": baseline.new, "fixed": baseline.fixed.len() })),
        "trend": trend.iter().map(|run| json!({ "date": run.date, "summary": run.summary })).collect::<Vec<_>>(),
        "packages": report.packages,
        "projects": report.projects,
        "problems": report.problems,
        "problemsOutsideBuilds": report.problems_outside_builds,
        "standing": report.standing,
        "silenced": report.silenced,
        "unusedIgnores": report.unused_ignores,
        "unresolvedImports": report.unresolved_imports,
        "notAudited": report.not_audited,
    });
    data["causes"] = causes_to_read(&report.causes).into_iter().map(|cause| strings.cause(cause)).collect();
    let with_flag = report.projects.iter().filter(|project| project.strict_function_types);
    let with_flag: FxHashSet<&String> = with_flag.map(|project| &project.name).collect();
    data["findings"] =
        report.findings.iter().map(|one| strings.finding(one, with_flag.contains(&one.project))).collect();
    data["variance"] = report.variance.iter().map(|row| strings.variance(row)).collect();
    data["undecided"] = (report.undecided.iter())
        .map(|site| json!([strings.all([&*site.file, &site.package, site.reason.as_str(), &site.message]), site.line]))
        .collect();
    data["strings"] = strings.0.into_iter().collect();
    data
}
