//! Prints the edits that would clear the most errors: `cargo run --example largest_causes -- PATH`.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use bivar::{Audit, Finding, Rule};

fn main() -> Result<(), bivar::Error> {
    let path = std::env::args_os().nth(1).unwrap_or_else(|| ".".into());
    let report = Audit::new(path).run()?;

    let mut causes: BTreeMap<&str, Vec<&Finding>> = BTreeMap::new();
    for finding in report.findings().iter().filter(|finding| finding.rule == Rule::FunctionBivariance) {
        causes.entry(&finding.cause).or_default().push(finding);
    }
    let mut causes: Vec<Vec<&Finding>> = causes.into_values().collect();
    causes.sort_by_key(|findings| Reverse(findings.len()));
    for findings in &causes {
        let first = findings[0];
        println!("{:4}  {}:{}  {}", findings.len(), first.file, first.line, first.next_step);
    }
    if !report.is_complete() {
        println!("Some files or sites could not be judged, so there may be more.");
    }
    Ok(())
}
