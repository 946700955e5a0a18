//! Keeps `reports/demo` current. `BIVAR_UPDATE_REPORTS=1 cargo test demo` writes it anew.

use crate::support::*;

#[test]
fn the_committed_reports_are_the_demos() {
    let repo = Repo::copy_of("corpus/demo");
    let report = repo.audit(&["--format", ALL_FORMATS]);
    for rule in ["function-bivariance", "method-bivariance"] {
        assert!(column(&report["findings"], "/rule").contains(&rule.into()), "the demo has no {rule}");
    }
    for (name, bytes) in files_in(&repo.path("bivar-reports")) {
        let committed = checkout("reports/demo").join(&name);
        if std::env::var_os("BIVAR_UPDATE_REPORTS").is_some() {
            std::fs::write(&committed, &bytes).unwrap();
        }
        let is_current = std::fs::read(&committed).is_ok_and(|old| old == bytes);
        assert!(is_current, "reports/demo/{name} is stale: run `BIVAR_UPDATE_REPORTS=1 cargo test demo`");
    }
}
