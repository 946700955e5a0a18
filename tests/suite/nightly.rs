//! What one run keeps for the next: fingerprints, baselines, `bivar-ignore`, `diff` and the history.

use serde_json::{Value, json};

use crate::support::*;

fn fingerprints(source: &str) -> Vec<Value> {
    column(&Repo::loose(&[("a.ts", source)]).audit(&[])["findings"], "/fingerprint")
}

fn with_baseline(files: &[(&str, &str)]) -> Repo {
    let repo = Repo::loose(files);
    repo.run(&["audit", "--out", "old"]);
    repo
}

#[test]
fn fingerprints_survive_layout_and_unrelated_edits() {
    const ON: &str = "declare function on(listener: (value: unknown) => void): void;\n";
    let before = fingerprints(&format!("{ON}on((word: string) => word);\non((word: string) => word);"));
    assert_eq!(before.len(), 2);
    assert_ne!(before[0], before[1]);
    let after = fingerprints(&format!(
        "// New.\n\n{ON}on((n: number) => n);\non(\r\n  (word /* why */ : string,) => {{\n    return word.length\n  }},\n)\non((word:string)=>1)"
    ));
    assert_eq!(after[1..], before);
}

#[test]
fn with_a_baseline_only_new_findings_count() {
    let repo = with_baseline(&[("a.ts", FUNCTION_FINDING), ("b.ts", FUNCTION_FINDING)]);
    repo.run(&["audit", "--baseline", "old/report.json"]).exits(0).prints("0 new, 0 fixed");
    repo.write("b.ts", "");
    repo.write("c.ts", FUNCTION_FINDING);
    repo.run(&["audit", "--baseline", "old"]).exits(1).prints("1 new, 1 fixed").prints("c.ts:2:14");
    let report = repo.report();
    assert_eq!(column(&report["findings"], "/new"), [false, true]);
    assert_eq!(column(&report["baseline"]["fixed"], "/file"), ["b.ts"]);
}

#[test]
fn a_finding_that_is_out_of_sight_is_not_fixed() {
    let repo = with_baseline(&["a.ts", "b.ts", "c.ts"].map(|name| (name, FUNCTION_FINDING)));
    repo.write("a.ts", "export const = ;");
    repo.write("b.ts", FUNCTION_FINDING.replace("export", "// bivar-ignore function-bivariance: later\nexport"));
    assert_eq!(repo.audit(&["--baseline", "old", "--exclude", "c.ts"])["baseline"]["fixed"], json!([]));
    repo.audit(&[]);
    repo.run(&["diff", "old", "bivar-reports"]).prints("? a.ts").prints("? b.ts").prints("0 new, 0 fixed");
}

#[test]
fn a_damaged_or_newer_file_is_refused_and_kept() {
    for (text, error) in [
        (r#"{ "schema_version": 1, "findings": [{ "#, "is damaged"),
        (r#"{ "schema_version": 1 }"#, "is damaged"),
        ("", "is damaged"),
        (r#"{ "schema_version": 2, "findings": 7 }"#, "upgrade bivar"),
    ] {
        let repo = Repo::loose(&[("a.ts", ""), ("bivar-reports/report.json", text), ("history/run-1.json", text)]);
        let before = files_in(&repo.path(""));
        repo.run(&["audit", "--baseline", "bivar-reports/report.json"]).refuses(error);
        repo.run(&["audit", "--history", "history"]).refuses(error);
        repo.run(&["diff", "bivar-reports", "bivar-reports"]).refuses(error);
        repo.run(&["merge", "bivar-reports"]).refuses(error);
        assert!(files_in(&repo.path("")) == before);
    }
    Repo::loose(&[("a.ts", "")]).run(&["audit", "--baseline", "absent.json"]).refuses("cannot read the baseline");
}

#[test]
fn bivar_ignore_silences_the_next_line_and_unused_ones_are_reported() {
    let source = "\
type Listener = (value: unknown) => void;
declare const narrow: (word: string) => void;
// bivar-ignore function-bivariance: only words are sent
// eslint-disable-next-line
export const a: Listener = narrow;
// bivar-ignore method-bivariance: the wrong rule
export const b: Listener = narrow;
// bivar-ignore function-bivariance
export const c: Listener = narrow;
";
    let report = Repo::loose(&[("a.ts", source)]).audit(&[]);
    assert_eq!(column(&report["findings"], "/line"), [7, 9]);
    assert_eq!(column(&report["silenced"], "/reason"), ["only words are sent"]);
    assert_eq!(column(&report["unused_ignores"], "/line"), [6, 8]);
}

#[test]
fn a_trailing_bivar_ignore_takes_its_own_line_first_and_look_alikes_are_reported() {
    let source = "\
type Listener = (value: unknown) => void;
declare const narrow: (word: string) => void;
export const a: Listener = narrow; // bivar-ignore function-bivariance: own line
export const b: Listener = narrow;
export const quiet = 1; // bivar-ignore function-bivariance: next line
export const c: Listener = narrow;
// bivar-ignore-next-line function-bivariance: a habit
export const d: Listener = narrow;
/* @bivar-disable */
// bivar: ignore
// bivar ignores this sentence.
";
    let report = Repo::loose(&[("a.ts", source)]).audit(&[]);
    assert_eq!(column(&report["findings"], "/line"), [4, 8]);
    assert_eq!(column(&report["silenced"], "/reason"), ["own line", "next line"]);
    assert_eq!(column(&report["unused_ignores"], "/line"), [7, 9, 10]);
}

#[test]
fn a_silenced_error_passes_the_run_but_still_blocks_the_flag() {
    let comment = "// bivar-ignore function-bivariance: later\nexport";
    let repo = Repo::loose(&[
        ("a.ts", &FUNCTION_FINDING.replace("export", comment)),
        ("b.ts", &UNDECIDED_SITE.replace("export", comment)),
    ]);
    repo.run(&["audit"]).exits(0).prints("The compiler would still reject 1 silenced finding");
    assert_eq!(repo.report()["packages"][0]["readiness"], "blocked");
    assert_eq!(repo.report()["unused_ignores"], json!([]));
}

#[test]
fn diff_lists_findings_and_exported_variance() {
    let types = "export interface Box<T> { get: () => T }\ninterface Hidden<T> { get: () => T }\n";
    let repo = with_baseline(&[("a.ts", FUNCTION_FINDING), ("box.ts", types)]);
    repo.run(&["diff", "old", "old"]).exits(0).prints("0 new, 0 fixed, 0 variance changes");
    repo.write("a.ts", METHOD_FINDING);
    repo.write("box.ts", "");
    repo.write("moved.ts", types.replace("get: () => T", "get: () => T; set: (value: T) => void"));
    repo.audit(&[]);
    let run = repo.run(&["diff", "old", "bivar-reports"]).exits(0).prints("1 new, 1 fixed, 1 variance change.");
    run.prints("T of interface Box").prints("strict: covariant -> invariant");
    let run = repo.run(&["diff", "old", "bivar-reports", "--json", "--fail-on", "method"]).exits(1);
    let diff: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(column(&diff["new"], "/rule"), ["method-bivariance"]);
    assert_eq!(column(&diff["variance"], "/file"), ["moved.ts"]);
}

#[test]
fn the_history_gains_an_entry_a_run_and_keeps_the_clock_out_of_the_report() {
    let repo = Repo::loose(&[("a.ts", FUNCTION_FINDING), ("history/notes.json", "not bivar's")]);
    let night = |seconds: &str| {
        Run::of(
            repo.command(&["audit", "--history", "history", "--format", ALL_FORMATS]).env("SOURCE_DATE_EPOCH", seconds),
        )
    };
    night("0");
    let first = repo.report();
    night("86400");
    assert_eq!(repo.report(), first);
    repo.write("a.ts", "");
    night("86400").prints("-1 since 1970-01-02T00:00:00Z");
    let names =
        ["notes.json", "run-1970-01-01T000000Z.json", "run-1970-01-02T000000Z-2.json", "run-1970-01-02T000000Z.json"];
    assert_eq!(Vec::from_iter(files_in(&repo.path("history")).keys()), names);
    assert!(repo.read("bivar-reports/summary.md").contains("| function-bivariance | 0 | -1 |"));
    assert!(repo.read("bivar-reports/report.html").contains("1970-01-01T00:00:00Z"));
    night("soon").refuses("SOURCE_DATE_EPOCH");
}

/// The fixture is what users have stored. It must never be regenerated.
#[test]
fn version_1_files_are_still_read_and_their_fingerprints_still_match() {
    let repo = Repo::copy_of("tests/fixtures/version-1");
    assert_eq!(violation(&report_schema(), &repo.json("report.json")), None);
    let run = repo.run(&["audit", "--baseline", "report.json", "--history", "history", "--fail-on", "method"]);
    run.exits(0).prints("0 new, 0 fixed").prints("+0 since 2026-");
    assert_eq!(column(&repo.report()["findings"], "/new"), [false; 3]);
    repo.run(&["diff", "report.json", "bivar-reports"]).exits(0).prints("0 new, 0 fixed");
}

/// The stored report of 0.1.0, as that version would have written it with one `.vue` file beside the source.
#[test]
fn reading_more_languages_does_not_fail_a_job_with_an_old_baseline() {
    let repo = Repo::copy_of("tests/fixtures/version-1");
    let mut stored = repo.json("report.json");
    stored["not_audited"] = json!([{ "kind": "vue", "files": 1 }]);
    repo.write("stored.json", stored.to_string());
    let component = |code: &str| format!("<script lang=\"ts\">\n{code}</script>\n");
    repo.write("Old.vue", component(&format!("{FUNCTION_FINDING}{}", UNDECIDED_SITE)));
    let against = |baseline: &str| repo.run(&["audit", "--baseline", baseline]);
    against("stored.json")
        .exits(0)
        .prints("0 new, 0 fixed")
        .prints("before bivar read .vue files, so it excuses 1 finding");
    assert_eq!(repo.report()["findings"][0]["file"], "Old.vue");
    repo.write("tonight.json", repo.read("bivar-reports/report.json"));
    repo.run(&["diff", "stored.json", "tonight.json"]).exits(0).prints("* Old.vue").prints("0 new");
    repo.run(&["check", "Old.vue", "--baseline", "stored.json", "--fail-on", "incomplete"]).exits(0);

    // With no such file at the time of the baseline, it is new code.
    against("report.json").exits(1).prints("1 new");
    repo.write("added.ts", FUNCTION_FINDING);
    against("stored.json").exits(1).prints("1 new").prints("added.ts");
    repo.write("added.ts", "");
    repo.write("New.vue", component(FUNCTION_FINDING));
    against("tonight.json").exits(1).prints("1 new").prints("New.vue");
}

#[test]
fn a_fingerprint_stays_where_typescript_7_moves_the_error() {
    let code = "\
declare function on(name: string, listener: (value: unknown) => void): void;
declare function on(name: number, listener: (value: unknown) => void): void;
on(1,
  (value: string) => {});
";
    let [six, seven] = ["6.0.3", "7.0.2"].map(|version| {
        let manifest = format!(r#"{{ "devDependencies": {{ "typescript": "{version}" }} }}"#);
        Repo::loose(&[("a.ts", code), ("package.json", &manifest)]).audit(&[])["findings"][0].clone()
    });
    assert_eq!([&six["line"], &seven["line"]], [3, 4]);
    assert_eq!(six["fingerprint"], seven["fingerprint"]);
}
