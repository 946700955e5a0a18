//! Oddly saved files give the clean file's result. Broken ones are problems, and the rest is audited.

use serde_json::{Value, json};

use crate::support::{FUNCTION_FINDING, Repo, column};

const CONFIG: &str = "// café\n{\n  \"compilerOptions\": { \"strict\": true, \"strictFunctionTypes\": false }, // on\n  \"include\": [\"sörce\"],\n}\n";

/// Audits a repository of one good file and whatever `damage` adds, and returns its one problem.
#[track_caller]
fn only_problem(damage: impl FnOnce(&Repo)) -> Value {
    let repo = Repo::loose(&[("good.ts", "export {};")]);
    damage(&repo);
    let report = repo.audit(&["--fail-on", "none"]);
    assert!(report["summary"]["files"].as_u64().unwrap() >= 1, "{}", report["summary"]);
    assert!(!repo.read("bivar-reports/report.json").contains("bivar-test-"), "an absolute path is in the report");
    let [problem] = &report["problems"].as_array().unwrap()[..] else { panic!("{}", report["problems"]) };
    problem.clone()
}

#[track_caller]
fn assert_problem(problem: &Value, file: &str, kind: &str, cause: &str) {
    assert_eq!((&problem["file"], &problem["kind"]), (&json!(file), &json!(kind)), "{problem}");
    assert!(problem["message"].as_str().unwrap().contains(cause), "{problem}");
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let source = format!("#!/usr/bin/env node\n{FUNCTION_FINDING}/* café */ export * from 'gone';\n");
    let audit = |encode: fn(&str) -> Vec<u8>| {
        let repo = Repo::new(&[]);
        repo.write("tsconfig.json", encode(CONFIG));
        repo.write("package.json", encode("{\n  \"name\": \"café\"\n}\n"));
        repo.write("sörce/日本.ts", encode(&source));
        repo.audit(&[])
    };
    let clean = audit(|text| text.into());
    assert_eq!(column(&clean["projects"], "/name"), ["tsconfig.json"]);
    assert_eq!(column(&clean["problems"], "/line"), [4]);
    let variants: [fn(&str) -> Vec<u8>; 7] = [
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.chars().map(|letter| letter as u8).collect(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
    ];
    for (index, encode) in variants.into_iter().enumerate() {
        assert_eq!(audit(encode), clean, "variant {index}");
    }
}

#[test]
fn broken_sources() {
    let problem = only_problem(|repo| repo.write("bad.ts", "let a;\nclass {{ = ;"));
    assert_problem(&problem, "bad.ts", "syntax", "syntax error");
    assert_eq!(problem["line"], 2);
    let conflict = "let a;\n<<<<<<< HEAD\nlet b;\n=======\nlet c;\n>>>>>>> topic\n";
    assert_problem(&only_problem(|repo| repo.write("bad.ts", conflict)), "bad.ts", "syntax", "merge conflict");
    let video = [0x47, 0x40, 0x00, 0x10, 0x00, 0xFF, 0xFF, 0xB0].repeat(100);
    assert_problem(&only_problem(|repo| repo.write("clip.ts", video)), "clip.ts", "unreadable", "binary");
}

#[test]
fn an_import_of_a_broken_file_adds_no_problem() {
    let problem = only_problem(|repo| {
        repo.write("bad.ts", "class {{ = ;");
        repo.write("user.ts", "export * from './bad';");
    });
    assert_problem(&problem, "bad.ts", "syntax", "skipped");
}

#[test]
fn files_past_a_limit_are_refused() {
    let huge = |repo: &Repo| std::fs::File::create(repo.path("huge.ts")).unwrap().set_len(33 << 20).unwrap();
    assert_problem(&only_problem(huge), "huge.ts", "limit", "32 MiB");
    let parentheses = format!("let a = {}1{};", "(".repeat(500_000), ")".repeat(500_000));
    let arguments = format!("let a: {}1{};", "A<".repeat(200_000), ">".repeat(200_000));
    for text in [parentheses, arguments] {
        assert_problem(&only_problem(|repo| repo.write("deep.ts", text)), "deep.ts", "limit", "nests");
    }
}

#[test]
fn broken_configuration() {
    let problem =
        only_problem(|repo| repo.write("tsconfig.json", "{\n  /* a\n  b */\n  \"include\": [\"a\" \"b\"]\n}"));
    assert_problem(&problem, "tsconfig.json", "configuration", "not valid JSON");
    assert_eq!(problem["line"], 4);
    assert_problem(&only_problem(|repo| repo.write("tsconfig.json", "[]")), "tsconfig.json", "configuration", "object");
    let deep = |repo: &Repo| repo.write("tsconfig.json", "[".repeat(100_000));
    assert_problem(&only_problem(deep), "tsconfig.json", "configuration", "not valid JSON");
    assert_problem(&only_problem(|repo| repo.write("package.json", "{")), "package.json", "configuration", "JSON");
    let yaml = |repo: &Repo| repo.write("pnpm-workspace.yaml", "packages: [a");
    assert_problem(&only_problem(yaml), "pnpm-workspace.yaml", "configuration", "YAML");
    assert_problem(&only_problem(|repo| repo.write(".pnp.cjs", "")), ".pnp.cjs", "configuration", "yarn install");
    let cycle = only_problem(|repo| {
        repo.write("tsconfig.json", r#"{ "extends": "./base" }"#);
        repo.write("base.json", r#"{ "extends": "./tsconfig" }"#);
    });
    assert_problem(&cycle, "base.json", "configuration", "tsconfig.json -> base.json -> tsconfig.json");
}

#[cfg(unix)]
#[test]
fn links_and_special_files() {
    let link = |name, target| only_problem(|repo| std::os::unix::fs::symlink(target, repo.path(name)).unwrap());
    assert_problem(&link("again", "."), "again", "unreadable", "symlink loop");
    assert_problem(&link("self.ts", "self.ts"), "self.ts", "unreadable", "symlink loop");
    assert_problem(&link("gone.ts", "nothing"), "gone.ts", "unreadable", "symlink to nothing");
    let socket = |repo: &Repo| drop(std::os::unix::net::UnixListener::bind(repo.path("s.ts")).unwrap());
    assert_problem(&only_problem(socket), "s.ts", "unreadable", "not a regular file");
}

#[test]
fn a_site_that_fails_for_want_of_an_import_is_undecided_and_not_rejected() {
    let source = "import { Base } from 'gone';
        class Derived extends Base {}
        export const handler: { run: (value: string) => void } = new Derived();";
    let summary = &Repo::loose(&[("a.ts", source)]).audit(&[])["summary"];
    assert_eq!(summary["standing_errors"], 0);
    assert_ne!(summary["undecided"], 0);
}

#[test]
fn a_name_that_is_declared_twice_is_a_problem() {
    let twice = only_problem(|repo| repo.write("bad.ts", "export const a = 1;\nfunction a() {}"));
    assert_problem(&twice, "bad.ts", "syntax", "has already been declared");
    let merged = "export var a = 1; export var a = 1; export type a = 1; export class B {} export interface B {}";
    assert_eq!(Repo::loose(&[("a.ts", merged)]).audit(&[])["problems"], json!([]));
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_goes_on_with_the_threads_that_can_start() {
    let repo = Repo::loose(&[("a.ts", FUNCTION_FINDING)]);
    let mut shell = std::process::Command::new("/bin/sh");
    shell.args(["-c", "ulimit -v 4000000 && exec \"$0\" check --threads 16", env!("CARGO_BIN_EXE_bivar")]);
    crate::support::Run::of(shell.current_dir(repo.path("")).env("PATH", "")).exits(1).prints("function-bivariance");
}
