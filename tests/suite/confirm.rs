//! `--confirm`, against a shell script that stands in for `node` and prints what a compiler would.
#![cfg(unix)]

mod fix;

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
        .prints("TypeScript 5.9.3 confirmed 1 finding, refuted 0, and added 2 errors")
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
    for unresolved in ["a.ts(1,1): error TS2307: Cannot find module.\n", "a.ts(1,1): error TS6053: File not found.\n"] {
        let repo = with_compiler(FUNCTION_FINDING, unresolved, unresolved, "");
        confirm(&repo).exits(1).prints("install and build first").prints("could not tell for 1 other");
        assert_eq!(repo.report()["findings"][0]["confirmed"], json!(null));
    }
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

/// Gives any repository the stand-in. `listed` are the files that the compiler says it has read.
fn stand_in(repo: Repo, listed: &[&str], off: &str, on: &str) -> Repo {
    let listed: String = listed.iter().map(|name| format!("echo '{}'\n", repo.path(name).display())).collect();
    let script = format!(
        "#!/bin/sh\n{listed}case \"$*\" in *listFilesOnly*) out='';; *'Types true'*) out='{on}';; *) out='{off}';; esac\n\
         printf %s \"$out\"\n[ -z \"$out\" ]\n"
    );
    repo.write("node_modules/typescript/package.json", r#"{ "version": "6.0.2", "bin": { "tsc6": "./run/tsc6" } }"#);
    repo.write("node_modules/typescript/run/tsc6", "");
    repo.write("bin/node", script);
    std::fs::set_permissions(repo.path("bin/node"), PermissionsExt::from_mode(0o755)).unwrap();
    repo
}

#[test]
fn a_shared_tsconfig_blames_only_the_packages_that_reach_the_error() {
    let error = "packages/dirty/lib/index.ts(1,14): error TS2322: Not assignable.\n";
    let repo = stand_in(Repo::copy_of("tests/verdict/shared-test-tsconfig"), &[], "", error);
    confirm(&repo).exits(1);
    assert_eq!(column(&repo.report()["packages"], "/readiness"), ["ready", "blocked"]);
    Run::of(repo.command(&["audit", "--confirm", "--package", "clean"]).env("PATH", repo.path("bin"))).exits(0);
    assert_eq!(column(&repo.report()["packages"], "/readiness"), ["ready"]);
}

#[test]
fn an_error_outside_the_audited_files_blocks_and_fails() {
    let repo = with_compiler("", "", "view.html(4,1): error TS2322: Elsewhere.\n", "");
    confirm(&repo).exits(1).prints("view.html:4:1");
    assert_eq!(column(&repo.report()["projects"], "/readiness"), ["blocked"]);
}

#[test]
fn nothing_is_refuted_where_the_compiler_read_build_output() {
    let uses = "import { shout } from '@t/lib';\nexport const show: (value: string | number) => void = shout;";
    for (output, status) in [("index.d.ts", "complete"), ("index.js", "partial")] {
        let repo = Repo::new(&[("packages/app/alone.ts", FUNCTION_FINDING)]).package("app", LOOSE, uses);
        repo.write("packages/lib/package.json", r#"{ "name": "@t/lib", "main": "dist/index.js" }"#);
        repo.write("packages/lib/src/index.ts", "export const shout = (word: string) => word;");
        let output = format!("packages/lib/dist/{output}");
        repo.write(&output, "");
        repo.write(".gitignore", "dist/");
        let repo = stand_in(repo, &["packages/app/index.ts", "packages/app/alone.ts", &output], "", "");
        confirm(&repo).exits(1);
        let report = repo.report();
        assert_eq!(report["projects"][0]["confirmation"]["status"], status);
        assert_eq!(
            column(&report["findings"], "/confirmed"),
            [json!((status == "complete").then_some(false)), json!(null)]
        );

        let built = std::fs::File::options().write(true).open(repo.path(&output)).unwrap();
        built.set_modified(std::time::UNIX_EPOCH).unwrap();
        confirm(&repo).prints("build first");
    }
}

#[test]
fn fresh_declarations_of_a_referenced_project_refute_a_finding() {
    let lib = r#"{ "compilerOptions": { "composite": true, "outDir": "dist" } }"#;
    let app = r#"{ "compilerOptions": { "strictNullChecks": true }, "references": [{ "path": "../lib" }] }"#;
    let uses = "import { shout } from '../lib/index';\nexport const show: (value: string | number) => void = shout;";
    let repo =
        Repo::new(&[]).package("app", app, uses).package("lib", lib, "export const shout = (word: string) => word;");
    repo.write("packages/lib/dist/index.d.ts", "");
    let repo = stand_in(repo, &["packages/app/index.ts", "packages/lib/dist/index.d.ts"], "", "");
    confirm(&repo).exits(0);
    assert_eq!(column(&repo.report()["findings"], "/confirmed"), [false]);
}

#[test]
fn a_namespace_that_the_compiler_cannot_find_either_is_settled() {
    let error = "a.ts(1,1): error TS2503: Cannot find namespace.\n";
    let repo = with_compiler(UNDECIDED_SITE, error, error, "");
    confirm(&repo).exits(0);
    assert_eq!(repo.report()["packages"][0]["readiness"], "ready");
}

#[test]
fn svelte_check_and_ngc_stop_at_an_unknown_option() {
    let unknown = r#"1 {"type":"ERROR","filename":"tsconfig.json","start":{"line":0,"character":2},"message":"Unknown.","code":5023}"#;
    for printed in [format!("{unknown}\n1 COMPLETED 1 FILES 1 ERRORS\n"), "1 COMPLETED 0 FILES 0 ERRORS\n".to_owned()] {
        let repo = with_compiler(FUNCTION_FINDING, "", "", "");
        repo.write("A.svelte", "<script lang='ts'>let a = 1;</script>");
        repo.write("node_modules/svelte-check/package.json", r#"{ "bin": "check.js" }"#);
        repo.write("node_modules/svelte-check/check.js", "");
        repo.write("bin/node", format!("#!/bin/sh\nprintf %s '{printed}'\n"));
        confirm(&repo).refuses("svelte-check");
        assert_eq!(repo.report()["packages"][0]["readiness"], "blocked");
    }
    let unknown = "tsconfig.json:1:3 - error TS5023: Unknown compiler option.\n";
    let repo = stand_in(Repo::copy_of("tests/verdict/angular"), &[], unknown, unknown);
    repo.write("node_modules/@angular/compiler-cli/package.json", r#"{ "bin": { "ngc": "ngc.js" } }"#);
    repo.write("node_modules/@angular/compiler-cli/ngc.js", "");
    confirm(&repo).refuses("ngc refuses the project");
    assert_eq!(column(&repo.report()["packages"], "/readiness"), ["uncertain"]);
}

#[test]
fn an_error_in_a_linked_source_confirms_its_finding() {
    let repo = stand_in(Repo::loose(&[("real/b.ts", FUNCTION_FINDING)]), &["a.ts"], "", ERROR);
    std::os::unix::fs::symlink("real/b.ts", repo.path("a.ts")).unwrap();
    confirm(&repo).exits(1);
    assert_eq!(column(&repo.report()["findings"], "/confirmed"), [true]);
}

#[test]
fn names_that_the_compiler_cannot_find_refute_nothing() {
    for code in [2591, 2835, 7016] {
        let error = format!("a.ts(1,1): error TS{code}: Not found.\n");
        confirm(&with_compiler(FUNCTION_FINDING, &error, &error, "")).exits(1);
    }
}

#[test]
fn an_unknown_option_or_a_file_outside_the_root_is_no_refusal() {
    let unknown = "tsconfig.json(1,3): error TS5023: Unknown compiler option.\n";
    confirm(&with_compiler("", unknown, unknown, unknown)).exits(0);
    let repo = with_compiler("", "", "", "");
    repo.write(
        "bin/node",
        "#!/bin/sh\ncase \"$*\" in *--rootDir*) ;; *) echo 'error TS6059: Outside.'; exit 2;; esac\n",
    );
    confirm(&repo).exits(0);
}

#[test]
fn overrides_reach_the_compiler() {
    let repo = with_compiler("", "", "", "");
    repo.write("bin/node", "#!/bin/sh\necho \"$*\" >> ran\n");
    Run::of(repo.command(&["audit", "--confirm", "--with", "strict"]).env("PATH", repo.path("bin"))).exits(0);
    assert!(repo.read("ran").contains("--strict true --strictFunctionTypes false"));
}

#[test]
fn templates_are_settled_only_by_their_own_checker() {
    let repo = stand_in(Repo::copy_of("tests/verdict/angular"), &[], "", "");
    confirm(&repo).exits(0).prints("install @angular/compiler-cli");
    assert_eq!(column(&repo.report()["packages"], "/readiness"), ["uncertain"]);

    repo.write("node_modules/@angular/compiler-cli/package.json", r#"{ "bin": { "ngc": "ngc.js" } }"#);
    repo.write("node_modules/@angular/compiler-cli/ngc.js", "");
    confirm(&repo).exits(0);
    assert_eq!(repo.report()["projects"][0]["confirmation"]["checkers"], json!(["ngc"]));
    assert_eq!(column(&repo.report()["packages"], "/readiness"), ["ready"]);

    let error = r"\033[96mmain.ts\033[0m:8:83 - error TS2322: No.\n";
    let script = format!("read -r text < \"$3\"\ncase $text in *'Types\":true'*) printf '{error}' >&2; exit 1;; esac");
    repo.write("bin/node", format!("#!/bin/sh\n{script}\n"));
    let before = files_in(&repo.path("")).into_keys().collect::<Vec<_>>();
    confirm(&repo).exits(1);
    assert_eq!(column(&repo.report()["findings"], "/line"), [8]);
    assert_eq!(files_in(&repo.path("")).into_keys().collect::<Vec<_>>(), before);
}
