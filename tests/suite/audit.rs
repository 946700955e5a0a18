//! `bivar audit` as a command: exit statuses, settings, output and files.

use std::process::Stdio;

use serde_json::json;

use crate::support::*;

#[test]
fn writes_the_default_reports_and_a_summary() {
    let repo = Repo::loose(&[("a.ts", FUNCTION_FINDING)]);
    let run = repo.run(&["audit"]).exits(1).prints("Audited 1 file, 2 lines").prints("Widen `word`");
    assert_eq!(run.stderr, "");
    assert_eq!(
        Vec::from_iter(files_in(&repo.path("bivar-reports")).keys()),
        ["causes.csv", "findings.csv", "report.json", "variance.csv"]
    );

    let report = repo.report();
    let finding = &report["findings"][0];
    let fields = ["rule", "file", "line", "column", "code"].map(|field| &finding[field]);
    assert_eq!(json!(fields), json!(["function-bivariance", "a.ts", 2, 14, 2322]));
    assert_eq!(json!([finding["narrow"]["type"], finding["narrow"]["declared"]["line"]]), json!(["string", 1]));
    assert_eq!(json!([finding["wide"]["type"], finding["wide"]["declared"]["line"]]), json!(["string | number", 2]));
    assert_eq!(report["projects"][0]["library"]["source"], "built-in");
}

#[test]
fn the_exit_status_follows_fail_on() {
    for (source, expected) in [
        (FUNCTION_FINDING, [1, 1, 1, 0]),
        (METHOD_FINDING, [0, 1, 1, 0]),
        (UNDECIDED_SITE, [0, 0, 1, 0]),
        ("export const = ;", [0, 0, 1, 0]),
        ("export const a = 1;", [0, 0, 0, 0]),
    ] {
        let repo = Repo::loose(&[("a.ts", source), ("b.ts", "")]);
        let statuses =
            ["function", "method", "incomplete", "none"].map(|level| repo.run(&["audit", "--fail-on", level]).status);
        assert_eq!(statuses, expected, "{source}");
    }
}

#[test]
fn what_cannot_be_done_is_exit_2() {
    Repo::new(&[("a.js", "")]).run(&["audit"]).refuses("nothing to audit");
    let repo = Repo::loose(&[("a.ts", FUNCTION_FINDING)]);
    repo.run(&["audit", "absent"]).refuses("absent");
    repo.run(&["audit", "--format", "pdf"]).refuses("possible values");
    repo.run(&["audit", "--threads", "0"]).refuses("--threads");
    repo.run(&["audit", "--shard", "3/2"]).refuses("I/N");
    repo.run(&["audit", "--package", "absent"]).refuses("no package matches");
    repo.run(&["audit", "--out", "a.ts"]).refuses("cannot create the folder a.ts");
    assert!(!repo.path("bivar-reports").exists());
}

#[test]
fn what_is_left_out_is_counted() {
    let standing = "declare const a: (x: string) => void;\nexport const b: (x: number) => void = a;";
    let repo =
        Repo::loose(&[("a.ts", UNDECIDED_SITE), ("b.ts", standing), ("c.astro", ""), ("d.ts", FUNCTION_FINDING)]);
    let report = repo.audit(&["--exclude", "d.ts"]);
    assert_eq!(report["findings"], json!([]));
    assert_eq!(column(&report["undecided"], "/reason"), ["unresolved"]);
    assert_eq!(column(&report["unresolved_imports"], "/module"), ["not-installed"]);
    assert_eq!(report["summary"]["standing_errors"], 1);
    assert_eq!(report["not_audited"], json!([{ "kind": "astro", "files": 1 }, { "kind": "excluded", "files": 1 }]));
}

#[test]
fn an_unresolved_constraint_does_not_use_up_the_budget() {
    let source = "import type { Missing } from 'not-installed';
export class Box<T extends Missing> {
  put<U>(item: T, use: (value: U) => void): void {}
  go(item: T) { this.put<unknown>(item, (word: string) => {}); this.put(item, (word: string) => {}); }
}";
    let report = Repo::loose(&[("a.ts", source)]).audit(&[]);
    assert_eq!(column(&report["findings"], "/rule"), ["function-bivariance"]);
    assert_eq!(report["undecided"], json!([]));
}

#[test]
fn bivar_toml_stands_for_flags_and_flags_win() {
    let config = "exclude = ['old/']\nformat = ['markdown']\nfail-on = 'method'\nout = 'audit'\n";
    let files = [("app/tsconfig.json", LOOSE), ("app/a.ts", METHOD_FINDING), ("app/old/b.ts", FUNCTION_FINDING)];
    let repo = Repo::new(&files);
    repo.write("app/bivar.toml", config);
    repo.run(&["audit", "app"]).exits(1);
    assert_eq!(Vec::from_iter(files_in(&repo.path("app/audit")).keys()), ["summary.md"]);
    repo.run(&["audit", "app", "--fail-on", "function", "--format", "json", "--out", "bivar-reports"]).exits(0);
    assert_eq!(column(&repo.report()["findings"], "/file"), ["a.ts"]);
}

#[test]
fn a_bad_bivar_toml_is_refused() {
    for (config, error) in [
        ("\nconfirm = true", "bivar.toml:2: unknown field `confirm`"),
        ("fail-on = 'all'", "`all` is not one of"),
        ("out = '../elsewhere'", "must lie within"),
        ("exclude = [", "bivar.toml:1"),
    ] {
        Repo::loose(&[("a.ts", ""), ("bivar.toml", config)]).run(&["audit"]).refuses(error);
    }
}

#[test]
fn quiet_prints_nothing_and_no_color_wins() {
    let repo = Repo::loose(&[("a.ts", FUNCTION_FINDING)]);
    assert_eq!(repo.run(&["audit", "--quiet"]).exits(1).stdout, "");
    let mut command = repo.command(&["audit"]);
    assert!(!Run::of(&mut command).stdout.contains('\x1b'));
    assert!(Run::of(command.env("CLICOLOR_FORCE", "1")).stdout.contains('\x1b'));
    assert!(!Run::of(command.env("NO_COLOR", "1")).stdout.contains('\x1b'));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let repo = Repo::loose(&[("a.ts", FUNCTION_FINDING)]);
    for (args, status) in [(&["audit"][..], 1), (&["completions", "bash"], 0)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(Run::of(repo.command(args).stdout(Stdio::from(writer))).exits(status).stderr, "");
    }
    assert_eq!(repo.report()["summary"]["causes"], 1);
}

#[test]
fn reports_are_replaced_and_never_written_in_place() {
    let repo = Repo::loose(&[("a.ts", FUNCTION_FINDING)]);
    let first = repo.audit(&[]);
    std::fs::hard_link(repo.path("bivar-reports/report.json"), repo.path("still-open.json")).unwrap();
    repo.write("a.ts", "");
    assert_ne!(repo.audit(&[]), first);
    assert_eq!(repo.json("still-open.json"), first);
}

#[test]
fn a_failed_write_leaves_no_litter() {
    let repo = Repo::loose(&[("a.ts", ""), ("bivar-reports/findings.csv/in-the-way", "")]);
    repo.run(&["audit"]).refuses("findings.csv");
    assert_eq!(files_in(&repo.path("bivar-reports")).len(), 1);
}

#[test]
fn help_version_and_completions() {
    let repo = Repo::new(&[]);
    for command in ["audit", "diff", "merge", "completions"] {
        repo.run(&[command, "--help"]).exits(0).prints("Examples:");
    }
    repo.run(&["--version"]).exits(0).prints(env!("CARGO_PKG_VERSION"));
    for shell in ["bash", "zsh", "fish", "powershell"] {
        repo.run(&["completions", shell]).exits(0).prints("fail-on");
    }
}
