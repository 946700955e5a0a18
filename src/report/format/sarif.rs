//! `report.sarif`: SARIF 2.1.0, for code scanning services and editors.

use serde_json::{Value, json};

use crate::report::{Document, Finding, Level, Problem, Rule};

pub fn render(report: &Document) -> String {
    let mut notifications: Vec<Value> = report.problems.iter().map(notification).collect();
    if !report.undecided.is_empty() {
        let sites = crate::report::text::count(report.undecided.len(), "site");
        notifications
            .push(json!({ "level": "warning", "message": message(&format!("{sites} could not be decided.")) }));
    }
    let mut run = json!({
        "tool": { "driver": { "name": "bivar", "version": report.bivar_version, "rules": Rule::ALL.map(descriptor) } },
        "columnKind": "utf16CodeUnits",
        "invocations": [{ "executionSuccessful": true, "toolExecutionNotifications": notifications }],
    });
    run["results"] = report.findings.iter().map(result).collect();
    let mut log = json!({ "$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0" });
    log["runs"] = Value::Array(vec![run]);
    super::to_json(&log)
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

fn result(finding: &Finding) -> Value {
    let mut place = location(&finding.file, Some(finding.line));
    let region = &mut place["physicalLocation"]["region"];
    region["startColumn"] = finding.column.into();
    region["endLine"] = finding.end_line.into();
    region["endColumn"] = finding.end_column.into();

    let sides = [(&finding.narrow, "accepts only"), (&finding.wide, "allows")];
    let related = sides.into_iter().zip(1..).filter_map(|((parameter, verb), id)| {
        let parameter = parameter.as_ref()?;
        // A viewer could not open a file outside the repository.
        let declared = parameter.own_declaration()?;
        let mut related = location(&declared.file, Some(declared.line));
        related["physicalLocation"]["region"]["startColumn"] = declared.column.into();
        related["id"] = json!(id);
        related["message"] = message(&format!("`{}` {verb} `{}`.", parameter.name, parameter.type_text));
        Some(related)
    });
    let mut result = json!({
        "ruleId": finding.rule,
        "ruleIndex": Rule::ALL.iter().position(|&rule| rule == finding.rule),
        "level": finding.level,
        "message": message(&format!("{} {}", finding.message, finding.next_step)),
        "locations": [place],
        "relatedLocations": related.collect::<Vec<_>>(),
        "partialFingerprints": { "bivar/v1": finding.fingerprint },
        "properties": { "package": finding.package, "cause": finding.cause, "code": finding.code, "confirmed": finding.confirmed },
    });
    if let Some(new) = finding.new {
        result["baselineState"] = if new { "new" } else { "unchanged" }.into();
    }
    result
}

fn notification(problem: &Problem) -> Value {
    json!({ "level": "warning", "message": message(&problem.message), "locations": [location(&problem.file, problem.line)] })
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
