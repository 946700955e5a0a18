//! `findings.csv`, `causes.csv` and `variance.csv`, safe to open in a spreadsheet. New columns only ever go at the end.

use std::borrow::{Borrow, Cow};
use std::io::{self, Write};

use crate::report::risk::{Need, causes_to_read};
use crate::report::{Annotation, Cause, Document, Finder, Finding, Parameter, Risk, UndecidedReason, VarianceRow};
use crate::text::printable;

type Column<Row> = (&'static str, fn(&Row) -> Cow<'_, str>);

const FINDINGS: &[Column<Finding>] = &[
    ("rule", |finding| finding.rule.as_str().into()),
    ("level", |finding| finding.level.as_str().into()),
    ("package", |finding| (&finding.package).into()),
    ("file", |finding| (&finding.file).into()),
    ("line", |finding| finding.line.to_string().into()),
    ("column", |finding| finding.column.to_string().into()),
    ("code", |finding| finding.code.map(|code| code.to_string()).unwrap_or_default().into()),
    ("message", |finding| (&finding.message).into()),
    ("next_step", |finding| (&finding.next_step).into()),
    ("owners", |finding| finding.owners.join(" ").into()),
    ("cause", |finding| (&finding.cause).into()),
    ("fingerprint", |finding| (&finding.fingerprint).into()),
    ("source", |finding| finding.source.as_deref().unwrap_or_default().into()),
    ("target", |finding| finding.target.as_deref().unwrap_or_default().into()),
    ("path", |finding| finding.path.join(" > ").into()),
    ("parameter", |finding| side(&finding.narrow, |narrow| (&narrow.name).into())),
    ("narrow_type", |finding| side(&finding.narrow, |narrow| (&narrow.type_text).into())),
    ("narrow_declared", |finding| side(&finding.narrow, place)),
    ("wide_type", |finding| side(&finding.wide, |wide| (&wide.type_text).into())),
    ("wide_declared", |finding| side(&finding.wide, place)),
    ("found_by", |finding| if finding.found_by == Finder::Bivar { "bivar" } else { "compiler" }.into()),
    ("confirmed", |finding| flag(finding.confirmed)),
    ("new", |finding| flag(finding.new)),
    ("risk", |finding| finding.risk.map_or("", Risk::as_str).into()),
    ("needs", |finding| needs(&finding.needs)),
    ("at_fault", |finding| {
        let places: Vec<String> =
            finding.at_fault.iter().map(|at| format!("{}:{}:{}", at.file, at.line, at.column)).collect();
        places.join("; ").into()
    }),
];

const CAUSES: &[Column<Cause>] = &[
    ("rule", |cause| cause.rule.as_str().into()),
    ("risk", |cause| cause.risk.map_or("", Risk::as_str).into()),
    ("findings", |cause| cause.findings.to_string().into()),
    ("clears", |cause| cause.clears.to_string().into()),
    ("fixable", |cause| flag(cause.fixable)),
    ("packages", |cause| cause.packages.join(" ").into()),
    ("owners", |cause| cause.owners.join(" ").into()),
    ("file", |cause| (&cause.file).into()),
    ("line", |cause| cause.line.to_string().into()),
    ("title", |cause| (&cause.title).into()),
    ("next_step", |cause| (&cause.next_step).into()),
    ("needs", |cause| needs(&cause.needs)),
    ("cause", |cause| (&cause.id).into()),
];

const VARIANCE: &[Column<VarianceRow>] = &[
    ("package", |row| (&row.package).into()),
    ("file", |row| (&row.file).into()),
    ("line", |row| row.line.to_string().into()),
    ("kind", |row| row.kind.as_str().into()),
    ("declaration", |row| (&row.declaration).into()),
    ("parameter", |row| (&row.parameter).into()),
    ("exported", |row| flag(Some(row.exported))),
    ("declared", |row| row.declared.map_or("", Annotation::as_str).into()),
    ("loose", |row| row.loose.as_str().into()),
    ("strict", |row| row.strict.as_str().into()),
    ("methods", |row| row.methods.as_str().into()),
    ("sound", |row| row.sound.as_str().into()),
    ("reason", |row| row.reason.map_or("", UndecidedReason::as_str).into()),
    ("reliability", |row| row.reliability.as_str().into()),
    ("suggestion", |row| row.suggestion.map_or("", Annotation::as_str).into()),
    ("decided_by", |row| row.decided_by.as_deref().unwrap_or_default().into()),
];

pub fn findings(report: &Document, out: impl Write) -> io::Result<()> {
    table(FINDINGS, &report.findings, out)
}

pub fn causes(report: &Document, out: impl Write) -> io::Result<()> {
    table(CAUSES, &causes_to_read(&report.causes), out)
}

pub fn variance(report: &Document, out: impl Write) -> io::Result<()> {
    table(VARIANCE, &report.variance, out)
}

fn table<Row>(columns: &[Column<Row>], rows: &[impl Borrow<Row>], mut out: impl Write) -> io::Result<()> {
    // Excel reads a file as UTF-8 only when it starts with a byte order mark.
    if !rows.iter().all(|row| columns.iter().all(|(_, cell)| cell(row.borrow()).is_ascii())) {
        out.write_all("\u{feff}".as_bytes())?;
    }
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(columns.iter().map(|(name, _)| name))?;
    for row in rows {
        for (_, cell) in columns {
            writer.write_field(inert(&cell(row.borrow())).as_bytes())?;
        }
        writer.write_record(None::<&[u8]>)?;
    }
    writer.flush()
}

/// Spells out control characters, and puts an apostrophe before a cell that a spreadsheet would take for a formula.
fn inert(cell: &str) -> Cow<'_, str> {
    let cell = printable(cell);
    let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula { format!("'{cell}").into() } else { cell }
}

fn side<'r>(parameter: &'r Option<Parameter>, cell: fn(&'r Parameter) -> Cow<'r, str>) -> Cow<'r, str> {
    parameter.as_ref().map(cell).unwrap_or_default()
}

fn place(parameter: &Parameter) -> Cow<'_, str> {
    parameter.declared.as_ref().map(|at| format!("{}:{}:{}", at.file, at.line, at.column)).unwrap_or_default().into()
}

fn needs(needs: &[Need]) -> Cow<'static, str> {
    needs.iter().map(Need::located).collect::<Vec<_>>().join("; ").into()
}

fn flag(value: Option<bool>) -> Cow<'static, str> {
    value.map_or("", |value| if value { "true" } else { "false" }).into()
}
