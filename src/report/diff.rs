//! What changed between two reports: findings by fingerprint, and the variance of exported declarations.

use serde::Serialize;

use super::baseline::{Entry, Present, Row, Snapshot, Status, compare, pairs};
use super::checkout::Checkout;
use super::{SCHEMA_VERSION, VarianceLoss};

#[derive(Serialize)]
pub struct Diff {
    schema_version: u32,
    pub new: Vec<Entry>,
    pub fixed: Vec<Entry>,
    /// Gone from `findings`, but not known to be fixed.
    pub hidden: Vec<Entry>,
    /// Absent from the earlier report, whose bivar did not read such files.
    pub adopted: Vec<Entry>,
    pub variance: Vec<VarianceChange>,
    /// The directions that types have lost, of those that packages export from their entry points.
    pub lost: Vec<VarianceLoss>,
}

#[derive(Serialize)]
pub struct VarianceChange {
    pub file: String,
    pub line: u32,
    pub package: Option<String>,
    pub kind: String,
    pub declaration: String,
    pub parameter: String,
    pub changes: Vec<Change>,
}

#[derive(Serialize)]
pub struct Change {
    pub mode: &'static str,
    pub old: String,
    pub new: String,
}

pub fn diff(mut old: Snapshot, new: &Snapshot) -> Diff {
    let comparison = compare(&old, new, &Present::new(new, &Checkout::default()));
    let with_status = |wanted: Status| {
        let findings = new.findings.iter().zip(&comparison.statuses);
        findings.filter(|(_, status)| **status == wanted).map(|(entry, _)| entry.clone()).collect()
    };
    for row in &mut old.variance {
        row.file = comparison.shift.to_new(&row.file);
    }
    let paired = pairs(
        &old.variance,
        &new.variance,
        |row| ([Some(&*row.file), row.package.as_deref()], (&row.declaration, &row.parameter, row.exported)),
        |old, new| old.columns() == new.columns(),
    );
    let variance = paired.into_iter().filter_map(|(old, new)| change(old, new)).collect();
    Diff {
        schema_version: SCHEMA_VERSION,
        new: with_status(Status::New),
        adopted: with_status(Status::Adopted),
        fixed: comparison.missing,
        hidden: comparison.hidden,
        variance,
        lost: comparison.lost,
    }
}

fn change(old: &Row, new: &Row) -> Option<VarianceChange> {
    let changes: Vec<Change> = (old.columns().into_iter().zip(new.columns()))
        .filter(|(old, new)| old != new)
        .map(|((mode, old), (_, new))| Change { mode, old: old.into(), new: new.into() })
        .collect();
    (new.exported != Some(false) && !changes.is_empty()).then(|| VarianceChange {
        file: new.file.clone(),
        line: new.line,
        package: new.package.clone(),
        kind: new.kind.clone(),
        declaration: new.declaration.clone(),
        parameter: new.parameter.clone(),
        changes,
    })
}
