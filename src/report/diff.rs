//! What changed between two reports: findings by fingerprint, and the variance of exported declarations.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::SCHEMA_VERSION;
use super::baseline::{Entry, Present, Row, Snapshot, Status, compare};
use super::checkout::Checkout;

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
    let variance = pairs(&old.variance, &new.variance).into_iter().filter_map(|(old, new)| change(old, new)).collect();
    Diff {
        schema_version: SCHEMA_VERSION,
        new: with_status(Status::New),
        adopted: with_status(Status::Adopted),
        fixed: comparison.missing,
        hidden: comparison.hidden,
        variance,
    }
}

/// Pairs rows by name within their file, and what is left by name within their package, to follow a moved type.
fn pairs<'r>(old: &'r [Row], new: &'r [Row]) -> Vec<(&'r Row, &'r Row)> {
    let homes: [fn(&Row) -> Option<&str>; 2] = [|row| Some(&row.file), |row| row.package.as_deref()];
    let mut partners: Vec<Option<&Row>> = vec![None; new.len()];
    let mut spare: Vec<&Row> = old.iter().collect();
    for (round, home) in homes.into_iter().enumerate() {
        let key = |row: &'r Row| (home(row), &row.declaration, &row.parameter, row.exported);
        let mut groups: FxHashMap<_, (Vec<&Row>, Vec<usize>)> = FxHashMap::default();
        for row in spare.drain(..) {
            groups.entry(key(row)).or_default().0.push(row);
        }
        for (index, row) in new.iter().enumerate().filter(|(index, _)| partners[*index].is_none()) {
            groups.entry(key(row)).or_default().1.push(index);
        }
        for (mut before, mut after) in groups.into_values() {
            if round > 0 && (before.len() != 1 || after.len() != 1) {
                continue;
            }
            // Among namesakes, such as overloads, those that are alike go first: one more of them changes no other.
            after.retain(|&index| {
                let alike = before.iter().position(|row| row.columns() == new[index].columns());
                partners[index] = alike.map(|position| before.remove(position));
                alike.is_none()
            });
            let mut before = before.into_iter();
            for index in after {
                partners[index] = before.next();
            }
            spare.extend(before);
        }
    }
    partners.into_iter().zip(new).filter_map(|(old, new)| Some((old?, new))).collect()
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
