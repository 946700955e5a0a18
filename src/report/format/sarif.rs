//! `report.sarif`: SARIF 2.1.0, for code scanning services and editors.

use std::cmp::Reverse;

use serde_json::{Value, json};

use crate::report::checkout::Checkout;
use crate::report::{Document, Finding, Level, Problem, Rule};
use crate::text::{code, count, number};

/// GitHub rejects a run with more results.
pub const MAX_RESULTS: usize = 25_000;

pub fn render(report: &Document) -> String {
    let checkout = &report.checkout;
    let mut findings: Vec<&Finding> = report.findings.iter().collect();
    // GitHub also shows only the first few thousand.
    findings.sort_by_key(|finding| (Reverse(super::level(finding)), finding.new != Some(true), finding.rank()));
    let left_out = findings.split_off(findings.len().min(MAX_RESULTS));

    let warning = |text: String| json!({ "level": "warning", "message": message(&text) });
    let mut notifications = Vec::from_iter((!left_out.is_empty()).then(|| warning(omission(&left_out))));
    notifications.extend(report.problems.iter().map(|problem| notification(problem, checkout)));
    if !report.undecided.is_empty() {
        notifications.push(warning(format!("{} could not be decided.", count(report.undecided.len(), "site"))));
    }
    let mut run = json!({
        "tool": { "driver": { "name": "bivar", "version": report.bivar_version, "rules": Rule::ALL.map(descriptor) } },
        "columnKind": "utf16CodeUnits",
        "invocations": [{ "executionSuccessful": true, "toolExecutionNotifications": notifications }],
    });
    run["results"] = findings.into_iter().map(|finding| result(finding, checkout)).collect();
    let mut log = json!({ "$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0" });
    log["runs"] = Value::Array(vec![run]);
    super::to_json(&log)
}

fn omission(left_out: &[&Finding]) -> String {
    let of_level =
        |level: Level| count(left_out.iter().filter(|one| super::level(one) == level).count(), level.as_str());
    let [errors, warnings, notes] = [Level::Error, Level::Warning, Level::Note].map(of_level);
    format!(
        "Left out {} to stay within GitHub's limit of {}: {errors}, {warnings} and {notes}. report.json has them all.",
        count(left_out.len(), "result"),
        number(MAX_RESULTS)
    )
}

fn descriptor(rule: Rule) -> Value {
    let (level, help) = match rule {
        Rule::FunctionBivariance => (Level::Error, "Widen the narrow parameter, and test its type before using it."),
        Rule::MethodBivariance => {
            (Level::Warning, "Widen the method's parameter, or make the type that declares it generic.")
        }
        Rule::NonCovariantSupertype => {
            (Level::Note, "Make the type parameter invariant, or keep it out of the supertype's parameters.")
        }
    };
    json!({
        "id": rule,
        "shortDescription": message(rule.description()),
        "fullDescription": message(rule.description()),
        "help": message(help),
        "defaultConfiguration": { "level": level },
    })
}

fn result(finding: &Finding, checkout: &Checkout) -> Value {
    let mut place = location(&checkout.path(&finding.file), Some(finding.line));
    let region = &mut place["physicalLocation"]["region"];
    region["startColumn"] = finding.column.into();
    region["endLine"] = finding.end_line.into();
    region["endColumn"] = finding.end_column.into();

    let sides = [(&finding.narrow, "accepts only"), (&finding.wide, "allows")];
    let related = sides.into_iter().zip(1..).filter_map(|((parameter, verb), id)| {
        let parameter = parameter.as_ref()?;
        // A viewer could not open a file outside the repository.
        let declared = parameter.own_declaration()?;
        let mut related = location(&checkout.path(&declared.file), Some(declared.line));
        related["physicalLocation"]["region"]["startColumn"] = declared.column.into();
        related["id"] = json!(id);
        related["message"] = message(&format!("{} {verb} {}.", code(&parameter.name), code(&parameter.type_text)));
        Some(related)
    });
    let needs = finding.needs.iter().zip(3..).map(|(need, id)| {
        let mut related = location(&checkout.path(&need.file), Some(need.line));
        related["physicalLocation"]["region"]["startColumn"] = need.column.into();
        related["id"] = json!(id);
        related["message"] = message(&format!("This {}.", need.message));
        related
    });
    let mut result = json!({
        "ruleId": finding.rule,
        "ruleIndex": Rule::ALL.iter().position(|&rule| rule == finding.rule),
        "level": super::level(finding),
        "message": message(&super::description(finding)),
        "locations": [place],
        "relatedLocations": related.chain(needs).collect::<Vec<_>>(),
        "partialFingerprints": { "bivar/v1": finding.fingerprint },
        "properties": { "package": finding.package, "cause": finding.cause, "code": finding.code, "confirmed": finding.confirmed, "risk": finding.risk },
    });
    if let Some(new) = finding.new {
        result["baselineState"] = if new { "new" } else { "unchanged" }.into();
    }
    result
}

fn notification(problem: &Problem, checkout: &Checkout) -> Value {
    let place = location(&checkout.path(&problem.file), problem.line);
    json!({ "level": "warning", "message": message(&problem.message), "locations": [place] })
}

fn location(file: &str, line: Option<u32>) -> Value {
    let mut physical = json!({ "artifactLocation": { "uri": uri(file), "uriBaseId": "%SRCROOT%" } });
    if let Some(line) = line {
        physical["region"] = json!({ "startLine": line });
    }
    json!({ "physicalLocation": physical })
}

/// In SARIF's plain text, `[text](target)` is a link and `{0}` is a placeholder.
fn message(text: &str) -> Value {
    let mut plain = text.replace("](", "] (");
    if plain.as_bytes().windows(2).any(|pair| pair[0] == b'{' && pair[1].is_ascii_digit()) {
        plain = plain.replace('{', "{{").replace('}', "}}");
    }
    json!({ "text": plain })
}

fn uri(file: &str) -> String {
    let mut uri = String::with_capacity(file.len());
    for byte in file.bytes() {
        if byte.is_ascii_alphanumeric() || b"-._~/@".contains(&byte) {
            uri.push(char::from(byte));
        } else {
            uri.push_str(&format!("%{byte:02X}"));
        }
    }
    uri
}
