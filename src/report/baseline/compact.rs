//! The file that `bivar baseline` writes: what a comparison needs, and no more.
//!
//! After the header, each line is one entry, with tabs between its fields. The second field says what it is:
//!
//! ```text
//! FILE  function|method|supertype  FINGERPRINT  LIKENESS  [compiler]
//! FILE  cause   NAME  ID
//! FILE  export  NAME  POSITION  VARIANCE  PACKAGE
//! ```
//!
//! An entry depends on no other and holds no line number, so an edit changes only the entries that it is about. The
//! entries are written sorted and read in any order, so git can merge two branches' changes.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::exports::Export;
use super::snapshot::{Entry, Snapshot};
use crate::report::{Document, Recorded, Rule};

const HEADER: &str = "# bivar baseline, version ";
const VERSION: u32 = 1;

/// The rules' names are cut short, since they stand on nearly every line.
const RULES: [(Rule, &str); 3] = [
    (Rule::FunctionBivariance, "function"),
    (Rule::MethodBivariance, "method"),
    (Rule::NonCovariantSupertype, "supertype"),
];

const FROM_COMPILER: &str = "compiler";
const CONFLICT_MARKERS: [&str; 4] = ["<<<<<<<", "|||||||", "=======", ">>>>>>>"];

/// Whether `text` is such a file, of any version, and whether or not it is damaged.
pub fn is_compact(text: &str) -> bool {
    text.lines().any(|line| line.starts_with(HEADER))
}

pub fn render(report: &Document) -> String {
    let snapshot = Snapshot::of(report);
    let mut lines = Vec::new();
    for entry in &snapshot.findings {
        let Recorded { file, rule, fingerprint, .. } = &entry.finding;
        let word = RULES.iter().find(|(known, _)| known.as_str() == rule).map_or(&**rule, |(_, word)| word);
        let likeness = entry.likeness();
        let finder = entry.is_from_compiler().then_some(FROM_COMPILER);
        lines.push(line([&**file, word, fingerprint, &likeness].into_iter().chain(finder)));
    }
    for Export { file, declaration, position, variance, package, .. } in &snapshot.exports {
        lines.push(line([&**file, "export", declaration, &(position + 1).to_string(), variance.as_str(), package]));
    }
    let declarations = report.findings.iter().flat_map(|finding| &finding.at_fault);
    let declarations: BTreeSet<[&str; 4]> = declarations.map(|at| [&*at.file, "cause", &at.name, &at.id]).collect();
    lines.extend(declarations.into_iter().map(line));
    lines.sort();
    format!("{HEADER}{VERSION}\n{}", lines.concat())
}

fn line<'f>(fields: impl IntoIterator<Item = &'f str>) -> String {
    fields.into_iter().map(escape).collect::<Vec<_>>().join("\t") + "\n"
}

/// A field that could be taken for anything else is written as a JSON string.
fn escape(field: &str) -> Cow<'_, str> {
    let is_plain =
        !field.is_empty() && !field.starts_with(['"', '#', '<', '|', '=', '>']) && !field.contains(char::is_control);
    if is_plain { field.into() } else { serde_json::Value::from(field).to_string().into() }
}

/// The error completes a sentence that starts with the file's name.
pub fn parse(text: &str) -> Result<Snapshot, String> {
    let mut snapshot = Snapshot { files: Some(Vec::new()), is_compact: true, ..Snapshot::default() };
    for (line, number) in text.lines().zip(1..) {
        if let Some(version) = line.strip_prefix(HEADER) {
            check_version(version)?;
        } else if CONFLICT_MARKERS.iter().any(|marker| line.starts_with(marker)) {
            return Err(format!(
                "has a merge conflict at line {number}: keep both sides, or run `bivar baseline` again"
            ));
        } else if !line.trim().is_empty() && !line.starts_with('#') && add_entry(&mut snapshot, line).is_none() {
            return Err(format!("is damaged at line {number}: restore it, or run `bivar baseline` again"));
        }
    }
    // A merge that keeps both sides may repeat an entry, or put it out of order.
    snapshot.findings.sort_by(|one, other| one.finding.cmp(&other.finding));
    snapshot.findings.dedup_by(|one, other| one.finding == other.finding);
    Ok(snapshot)
}

fn check_version(written: &str) -> Result<(), String> {
    match written.trim().parse::<u32>() {
        Ok(1..=VERSION) => Ok(()),
        Ok(version @ 1..) => {
            Err(format!("has format version {version}, and this bivar reads up to {VERSION}: upgrade bivar"))
        }
        _ => Err("is damaged: its header has no version".to_owned()),
    }
}

fn add_entry(snapshot: &mut Snapshot, line: &str) -> Option<()> {
    let unescape =
        |field: &str| if field.starts_with('"') { serde_json::from_str(field).ok() } else { Some(field.to_owned()) };
    let fields: Vec<String> = line.split('\t').map(unescape).collect::<Option<_>>()?;
    match fields.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [_, "cause", _, id] => _ = snapshot.declarations.insert(is_hex(id, 16).then(|| id.to_owned())?),
        [file, "export", declaration, position, variance, package] => snapshot.exports.push(Export {
            file: file.to_owned(),
            place: None,
            package: package.to_owned(),
            declaration: declaration.to_owned(),
            position: position.parse::<usize>().ok()?.checked_sub(1)?,
            parameter: String::new(),
            variance: serde_json::from_value(variance.into()).ok()?,
        }),
        [file, word, fingerprint, likeness, ref finder @ ..] if matches!(finder, [] | [FROM_COMPILER]) => {
            let (rule, _) = RULES.iter().find(|(_, known)| *known == word)?;
            let finding = Recorded {
                file: file.to_owned(),
                line: 1,
                column: 1,
                package: None,
                project: None,
                rule: rule.to_string(),
                fingerprint: is_hex(fingerprint, 16).then(|| fingerprint.to_owned())?,
                message: format!("The baseline has no line or message for finding {fingerprint}."),
                found_by: finder.first().map(|&finder| finder.to_owned()),
            };
            let likeness = is_hex(likeness, Entry::LIKENESS_DIGITS).then(|| likeness.to_owned())?;
            snapshot.findings.push(Entry::without_place(finding, likeness));
        }
        _ => return None,
    }
    Some(())
}

fn is_hex(field: &str, digits: usize) -> bool {
    field.len() == digits && field.bytes().all(|digit| digit.is_ascii_hexdigit())
}
