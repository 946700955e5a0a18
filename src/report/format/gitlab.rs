//! `gitlab.json`: a GitLab Code Quality report.

use serde_json::{Value, json};

use crate::report::checkout::Checkout;
use crate::report::{Document, Finding, Level};

pub fn render(report: &Document) -> String {
    let mut findings = Vec::from_iter(&report.findings);
    findings.sort_by_key(|finding| (finding.rule, finding.rank()));
    super::to_json(&findings.into_iter().map(|finding| issue(finding, &report.checkout)).collect::<Vec<_>>())
}

fn issue(finding: &Finding, checkout: &Checkout) -> Value {
    json!({
        "description": super::description(finding),
        "check_name": finding.rule,
        "fingerprint": finding.fingerprint,
        "severity": match super::level(finding) {
            Level::Error => "major",
            Level::Warning => "minor",
            Level::Note => "info",
        },
        "location": { "path": checkout.path(&finding.file), "lines": { "begin": finding.line } },
    })
}
