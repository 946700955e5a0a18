//! `--confirm`, against a shell script that stands in for `node` and prints what a compiler would.
#![cfg(unix)]

use std::os::unix::fs::PermissionsExt;

use serde_json::json;

use crate::support::*;

const ERROR: &str = "a.ts(2,14): error TS2322: Not assignable.\n  Types of parameters are incompatible.\n";

/// What the compiler prints with the flag off, with it on, and when it only parses.
fn with_compiler(source: &str, off: &str, on: &str, parsing: &str) -> Repo {
    let script = format!(
        "#!/bin/sh\ncase \"$*\" in *listFilesOnly*) out='{parsing}';; *'Types true'*) out='{on}';; *) out='{off}';; esac\n\
         printf %s \"$out\"\n[ -z \"$out\" ]\n"
    );
    let repo = Repo::loose(&[
        ("a.ts", source),
        ("node_modules/typescript/package.json", r#"{ "name": "typescript", "version": "5.9.3" }"#),
        ("node_modules/typescript/bin/tsc", ""),
        ("bin/node", &script),
    ]);
    std::fs::set_permissions(repo.path("bin/node"), PermissionsExt::from_mode(0o755)).unwrap();
    repo
}

fn confirm(repo: &Repo) -> Run {
    Run::of(repo.command(&["audit", "--confirm"]).env("PATH", repo.path("bin")))
}

#[test]
fn findings_are_confirmed_and_missed_errors_added() {
    let standing = "a.ts(1,1): error TS2304: Always there.\n";
    let on =
        format!("{standing}a.ts(1,7): error TS2339: A knock-on.\n{ERROR}lib/b.js(4,1): error TS2322: Elsewhere.\n");
    let repo = with_compiler(FUNCTION_FINDING, standing, &on, "");
    confirm(&repo)
        .exits(1)
        .prints("TypeScript 5.9.3 confirmed 1 finding, refuted 0, and added 1 error")
        .prints("lib/b.js:4");
    let findings = &repo.report()["findings"];
    assert_eq!(column(findings, "/found_by"), ["compiler", "bivar"]);
    assert_eq!(column(findings, "/confirmed"), [true, true]);
    assert_eq!(
        json!([findings[0]["column"], findings[0]["code"], findings[0]["message"]]),
        json!([7, 2339, "A knock-on."])
    );
    assert_eq!(repo.audit(&["--baseline", "bivar-reports"])["baseline"]["fixed"], json!([]));
}

#[test]
fn the_compiler_runs_only_when_asked() {
    let repo = with_compiler(FUNCTION_FINDING, "", "", "");
    repo.write("bin/node", "#!/bin/sh\n: > ran\n");
    Run::of(repo.command(&["audit"]).env("PATH", repo.path("bin"))).exits(1);
    assert!(!repo.path("ran").exists());
    confirm(&repo);
    assert!(repo.path("ran").exists());
}

#[test]
fn a_clean_compile_refutes_findings_and_settles_undecided_sites() {
    let repo = with_compiler(&format!("{FUNCTION_FINDING}{UNDECIDED_SITE}"), "", "", "");
    confirm(&repo).exits(0);
    let report = repo.report();
    assert_eq!(column(&report["findings"], "/confirmed"), [false]);
    assert_eq!(report["packages"][0]["readiness"], "ready");
}

#[test]
fn a_compiler_that_cannot_resolve_imports_refutes_nothing() {
    let unresolved = "a.ts(1,1): error TS2307: Cannot find module.\n";
    let repo = with_compiler(FUNCTION_FINDING, unresolved, unresolved, "");
    confirm(&repo).exits(1).prints("install and build first").prints("could not tell for 1 other");
    assert_eq!(repo.report()["findings"][0]["confirmed"], json!(null));
}

#[test]
fn only_errors_that_stop_the_compiler_are_a_refusal() {
    let option = "tsconfig.json(1,3): error TS5108: Option has been removed.\n";
    confirm(&with_compiler("", option, option, "")).refuses("refuses the project: tsconfig.json:1: TS5108");
    let early = "a.ts(1,1): error TS1005: Expected.\n";
    let repo = with_compiler(FUNCTION_FINDING, early, early, early);
    confirm(&repo).refuses("refuses the project: a.ts:1: TS1005");
    assert_eq!(repo.report()["packages"][0]["readiness"], "blocked");
    confirm(&with_compiler("", early, early, "")).exits(0);
}

#[test]
fn a_missing_or_crashing_compiler_is_said_clearly() {
    let repo = with_compiler("", "", "", "");
    repo.run(&["audit", "--confirm"]).refuses("cannot run `node`");
    repo.write("bin/node", "#!/bin/sh\necho 'FATAL ERROR: out of memory' >&2\nexit 1\n");
    confirm(&repo).refuses("FATAL ERROR: out of memory");
    Repo::loose(&[("a.ts", "")]).run(&["audit", "--confirm"]).refuses("no TypeScript is installed");
    Repo::new(&[("a.ts", "")]).run(&["audit", "--confirm"]).refuses("needs a tsconfig");
}
