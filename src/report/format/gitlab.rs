//! `gitlab.json`: a GitLab Code Quality report.

use serde_json::{Value, json};

use crate::report::{Document, Finding, Level};

pub fn render(report: &Document) -> String {
    super::to_json(&report.findings.iter().map(issue).collect::<Vec<_>>())
}

fn issue(finding: &Finding) -> Value {
    json!({
        "description": format!("{} {}", finding.message, finding.next_step),
        "check_name": finding.rule,
        "fingerprint": finding.fingerprint,
        "severity": match finding.level {
            Level::Error => "major",
            Level::Warning => "minor",
            Level::Note => "info",
        },
        "location": { "path": finding.file, "lines": { "begin": finding.line } },
    })
}
