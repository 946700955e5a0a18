//! The library's public surface.

use bivar::{Audit, Rule, Variance};

use crate::support::*;

#[test]
fn an_audit_gives_findings_and_variance_and_writes_nothing() {
    let repo = Repo::loose(&[("a.ts", METHOD_FINDING), ("b.ts", FUNCTION_FINDING), ("c.ts", UNDECIDED_SITE)]);
    let report = Audit::new(repo.path("")).exclude("c.ts").threads(2.try_into().unwrap()).run().unwrap();
    let findings: Vec<_> =
        report.findings().iter().map(|finding| (&*finding.file, finding.line, finding.rule)).collect();
    assert_eq!(findings, [("a.ts", 3, Rule::MethodBivariance), ("b.ts", 2, Rule::FunctionBivariance)]);
    let sink = &report.variance()[0];
    assert_eq!((&*sink.declaration, sink.strict, sink.methods), ("Sink", Variance::Bivariant, Variance::Contravariant));
    assert!(report.is_complete());
    assert_eq!(violation(&report_schema(), &serde_json::from_str(&report.to_json()).unwrap()), None);
    assert!(!Audit::new(repo.path("")).run().unwrap().is_complete());
    assert_eq!(files_in(&repo.path("")).len(), 4);
}

#[test]
fn a_bad_setting_is_an_error() {
    let repo = Repo::loose(&[("a.ts", "")]);
    let error = |audit: Audit| audit.run().unwrap_err().to_string();
    assert!(error(Audit::new(repo.path("")).package("absent")).contains("no package matches"));
    assert!(error(Audit::new(repo.path("")).lib_dir(repo.path(""))).contains("lib.es5.d.ts"));
}
