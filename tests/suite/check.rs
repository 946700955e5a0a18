//! `bivar check`: which files it takes, what it prints, and that it agrees with `audit`.

use serde_json::{Value, json};

use crate::support::*;

const HANDLER: &str = "export const onWord = (word: string) => word;\n";
const USER: &str = "import { onWord } from '../lib/handler';\nexport const use: (value: unknown) => void = onWord;\n";

fn shop() -> Repo {
    Repo::loose(&[
        ("lib/handler.ts", HANDLER),
        ("lib/sink.ts", METHOD_FINDING),
        ("app/use.ts", USER),
        ("app/own.ts", FUNCTION_FINDING),
        ("app/clean.ts", "export const one = 1;\n"),
        ("docs/notes.md", ""),
    ])
}

fn json_of(run: Run) -> Value {
    serde_json::from_str(&run.stdout).unwrap_or_else(|cause| panic!("{cause}: {}{}", run.stdout, run.stderr))
}

fn checked(repo: &Repo, args: &[&str]) -> Value {
    json_of(repo.run(&[&["check", "--output-format", "json"], args].concat()))
}

fn files_with_findings(repo: &Repo, args: &[&str]) -> Vec<Value> {
    column(&checked(repo, args)["findings"], "/file")
}

#[test]
fn it_shows_the_site_and_the_narrow_parameter_and_writes_nothing() {
    let repo = shop();
    let before = files_in(&repo.path(""));
    let run =
        repo.run(&["check", "app/use.ts"]).exits(1).prints("error[function-bivariance]").prints("--> app/use.ts:2:14");
    let run = run.prints("^^^ may be given `unknown`").prints("::: lib/handler.ts:1:24");
    run.prints(" ------------ accepts only `string`").prints("= help: ").prints("Found 1 error in 1 file.");
    assert!(files_in(&repo.path("")) == before);
}

#[test]
fn each_file_gets_the_rows_that_the_audit_gives_it() {
    let repo = Repo::copy_of("corpus/demo");
    repo.write("packages/core/src/open.ts", UNDECIDED_SITE);
    repo.write("packages/core/src/broken.ts", "const = ;");
    let report = repo.audit(&[]);
    let files = column(&report["files"], "").into_iter().chain([json!("packages/core/src/broken.ts")]);
    for file in files {
        let output = checked(&repo, &[file.as_str().unwrap()]);
        for list in ["findings", "undecided", "problems"] {
            let rows: Vec<&Value> = report[list].as_array().unwrap().iter().filter(|row| row["file"] == file).collect();
            assert_eq!(output[list], json!(rows), "{list} of {file}");
        }
    }
    assert_eq!(checked(&repo, &[])["findings"], report["findings"]);
}

#[test]
fn globals_count_though_nothing_that_is_checked_imports_them() {
    let uses = "import type { Hooks } from 'kit';\n\
                declare const narrow: (word: string) => void;\n\
                export const a: FromScript = narrow;\n\
                export const b: FromModule = narrow;\n\
                export const c: FromPackage = narrow;\n\
                export const d: Hooks['added'] = narrow;\n";
    let repo = Repo::loose(&[
        ("uses.ts", uses),
        ("script.ts", "// import and export are only words here.\ntype FromScript = (value: unknown) => void;"),
        ("module.ts", "export {};\ndeclare\tglobal { type FromModule = (value: unknown) => void }"),
        ("elsewhere.tsx", "export const x = <p>it's</p>;\nexport type { Nothing } from \"ambient\";\nimport 'plugin';"),
        ("node_modules/kit/index.d.ts", "export interface Hooks {}"),
        (
            "node_modules/plugin/index.d.ts",
            "import 'kit';\ndeclare module 'kit' { interface Hooks { added: (value: unknown) => void } }",
        ),
        ("node_modules/ambient/index.d.ts", "export * from './deep';"),
        (
            "node_modules/ambient/deep.d.ts",
            "export type Nothing = 0;\ndeclare global { type FromPackage = (value: unknown) => void }",
        ),
    ]);
    assert_eq!(column(&checked(&repo, &["uses.ts"])["findings"], "/line"), [3, 4, 5, 6]);
}

#[test]
fn it_takes_several_paths_and_passes_over_what_is_not_code() {
    let repo = shop();
    assert_eq!(
        files_with_findings(&repo, &["lib", "app/own.ts", "docs/notes.md", "lib/sink.ts"]),
        ["app/own.ts", "lib/sink.ts"]
    );
    assert_eq!(files_with_findings(&repo, &["tsconfig.json", "lib"]), ["app/own.ts", "app/use.ts", "lib/sink.ts"]);
    repo.run(&["check", "docs", "docs/notes.md"]).exits(0).prints("No files to check.");
    repo.run(&["check", "app/clean.ts"]).exits(0).prints("No findings in 1 file.");
    repo.run(&["check", "app/absent.ts"]).refuses("cannot read app/absent.ts");
    Repo::new(&[]).run(&["check"]).exits(0);
}

#[test]
fn naming_an_ignored_path_checks_it() {
    let repo = shop();
    repo.write(".gitignore", "app/\n");
    assert_eq!(files_with_findings(&repo, &[]), ["lib/sink.ts"]);
    assert_eq!(files_with_findings(&repo, &["app/own.ts"]), ["app/own.ts"]);
    assert_eq!(files_with_findings(&repo, &["app"]), ["app/own.ts", "app/use.ts"]);
}

#[test]
fn paths_are_relative_to_the_current_folder() {
    let repo = shop();
    let output = json_of(repo.run_in("app", &["check", "use.ts", "../lib", "--output-format", "json"]));
    assert_eq!(column(&output["findings"], "/file"), ["../lib/sink.ts", "use.ts"]);
    assert_eq!(column(&output["findings"], "/narrow/declared/file"), ["../lib/sink.ts", "../lib/handler.ts"]);
    repo.run_in("lib", &["check", "../app/use.ts"]).prints("--> ../app/use.ts:2:14").prints("::: handler.ts:1:24");
}

#[test]
fn concise_and_github_print_a_line_a_finding() {
    let repo = Repo::loose(&[("src/a,%b.ts", FUNCTION_FINDING), ("src/sink.ts", METHOD_FINDING)]);
    let starts = |run: Run, expected: [&str; 2]| {
        let lines: Vec<&str> = run.stdout.lines().collect();
        assert!(
            lines.len() == 2 && lines.iter().zip(expected).all(|(line, start)| line.starts_with(start)),
            "{lines:?}"
        );
        assert!(run.stderr.contains("Found 1 error and 1 warning in 2 files."));
    };
    starts(
        repo.run(&["check", "--output-format", "concise"]).exits(1),
        ["src/a,%b.ts:2:14: error[function-bivariance]: ", "src/sink.ts:3:14: warning[method-bivariance]: "],
    );
    let mut in_a_step = repo.command(&["check", "--output-format", "github"]);
    starts(
        Run::of(in_a_step.current_dir(repo.path("src")).env("GITHUB_WORKSPACE", repo.path(""))).exits(1),
        ["::error file=src/a%2C%25b.ts,line=2,col=14,endLine=2,endColumn=", "::warning file=src/sink.ts,line=3,"],
    );
}

#[test]
fn it_fits_the_terminal_with_and_without_colour() {
    let wide = format!(
        "const shout = (word: string) => word;\n/* 😀 \u{1b}[2J {} */ export const show: (value: string | number) => void = shout;",
        "x".repeat(200)
    );
    let repo = Repo::loose(&[("a.ts", &wide), ("b.ts", UNDECIDED_SITE)]);
    let plain = Run::of(repo.command(&["check"]).env("COLUMNS", "80")).prints("const show").stdout;
    assert!(plain.lines().all(|line| line.chars().count() <= 80) && !plain.contains('\x1b'), "{plain}");
    let coloured = Run::of(repo.command(&["check"]).env("COLUMNS", "80").env("CLICOLOR_FORCE", "1")).stdout;
    assert!(coloured.contains("\x1b["));
    assert_eq!(anstream::adapter::strip_str(&coloured).to_string(), plain);
}

#[test]
fn rules_owners_and_levels_narrow_what_counts() {
    let repo = shop();
    repo.run(&["check", "--owner", "@app"]).refuses("needs a CODEOWNERS");
    repo.write("CODEOWNERS", "* @acme/core\n/app/ @acme/App\n");
    assert_eq!(files_with_findings(&repo, &["--owner", "acme/app"]), ["app/own.ts", "app/use.ts"]);
    assert_eq!(files_with_findings(&repo, &["--rule", "method-bivariance"]), ["lib/sink.ts"]);
    repo.run(&["check", "--owner", "@acme/core"]).exits(0);
    repo.run(&["check", "--rule", "method-bivariance"]).exits(0);
    repo.run(&["check", "--rule", "method-bivariance", "--fail-on", "method"]).exits(1);
    repo.run(&["check", "--fail-on", "none"]).exits(0);
    repo.run(&["check", "--owner", "@acme/ap"]).refuses("it has @acme/App, @acme/core");
    repo.run(&["check", "--rule", "method"]).refuses("method-bivariance");
}

#[test]
fn what_could_not_be_judged_is_never_passed_over_in_silence() {
    let repo = Repo::loose(&[("a.ts", UNDECIDED_SITE)]);
    repo.run(&["check"]).exits(0).prints("not-installed").prints("1 undecided site and 1 problem");
    let run = repo.run(&["check", "--fail-on", "incomplete", "--output-format", "concise"]);
    run.exits(1).prints("a.ts:3:14: warning[undecided]");
}

#[test]
fn a_baseline_hides_known_findings_from_any_folder_and_after_a_move() {
    let repo = shop();
    repo.run(&["audit", "--out", "old"]);
    repo.rename("app/own.ts", "lib/mine.ts");
    repo.run_in("lib", &["check", "mine.ts", "--baseline", "../old"]).exits(0).prints("1 is in the baseline");
    repo.write("app/copy.ts", USER);
    let run = repo.run(&["check", "--baseline", "old", "--output-format", "concise"]).exits(1);
    assert_eq!(Vec::from_iter(run.stdout.lines().map(|line| &line[..11])), ["app/copy.ts"]);
    repo.run(&["check", "app/copy.ts", "--baseline", "old"]).exits(1);
}

#[test]
fn with_works_on_every_command_that_judges() {
    let repo = Repo::new(&[("tsconfig.json", "{}"), ("a.ts", &FUNCTION_FINDING.replace("number", "null"))]);
    repo.run(&["check"]).exits(0);
    repo.run(&["check", "--with", "strict"]).exits(1).prints("may be given `string | null`");
    assert!(!repo.run(&["explain", "a.ts:2"]).stdout.contains("function-bivariance"));
    repo.run(&["explain", "a.ts:2", "--with", "strict"]).prints("function-bivariance");
    repo.run(&["check", "--with", "strictFunctionTypes"]).refuses("cannot be overridden");
}

#[test]
fn audit_will_not_take_a_dash_for_a_folder() {
    let repo = shop();
    repo.run(&["audit", "--out", "-"]).refuses("bivar check");
    assert!(!repo.path("-").exists());
}

#[test]
fn an_import_that_cannot_be_parsed_leaves_a_site_undecided() {
    let repo = shop();
    repo.write("lib/handler.ts", format!("import './sink';\n{HANDLER}const = ;"));
    let output = checked(&repo, &["app/use.ts"]);
    assert_eq!(column(&output["undecided"], "/line"), [2]);
    assert_eq!(output["undecided"], repo.audit(&[])["undecided"]);
}

#[test]
fn components_are_checked_like_any_file() {
    let component = format!("<template><p>Hello</p></template>\n<script lang=\"ts\">\n{FUNCTION_FINDING}</script>\n");
    let repo = Repo::loose(&[("A.vue", &component), ("B.svelte", &component[component.find("<script").unwrap()..])]);
    repo.run(&["check", "A.vue"]).exits(1).prints("--> A.vue:4:14").prints("4 | export const show");
    repo.run(&["check", "B.svelte"]).exits(1).prints("--> B.svelte:3:14");
}
