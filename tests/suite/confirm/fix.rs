//! `fix --confirm`, `--format-with` and `--switch`. A shell script stands in for `node`, and acts as a small compiler.

use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::*;

const ONE_COMMAND: [&str; 6] = ["fix", "--allow", "waive,suppress", "--switch", "--confirm", "--write"];

/// Checks the `.ts` files beside the tsconfig, and those that a file `also` there lists. A line has an error:
/// - with the flag on, if it says `// flag`;
/// - if it says `// dislikes FILE`, and that file has a widened parameter;
/// - if it says `// missing`, as an import that does not resolve.
const COMPILER: &str = r#"#!/bin/sh
PATH=/usr/bin:/bin
cd "${3%/*}"
case "$*" in *listFilesOnly*) exit 0;; *'Types true'*) on=1;; esac
for name in *.ts $(cat also 2>/dev/null); do
  echo "$PWD/$name"
  awk -v file="$PWD/$name" -v on="$on" '
    function fail(line, code) { print file "(" line ",1): error TS" code ": No."; failed = 1 }
    { code = 0 }
    /\/\/ flag/ && on { code = 2345 }
    /\/\/ missing/ { code = 2307 }
    /\/\/ dislikes/ && !system("grep -q \"word: string | null\" " $NF) { code = 2339 }
    is_expected && !code { fail(NR - 1, 2578) }
    !is_expected && code { fail(NR, code) }
    { is_expected = /@ts-expect-error/ }
    END { exit failed }' "$name" || status=2
done
exit ${status:-0}
"#;

const REPAIRABLE: &str = "\
declare const words: (string | null)[];
function measure(word: string) { return word?.length; }
export const lengths = words.map(measure);
";

const STUBBORN: &str = "\
declare const words: (string | null)[];
export const lengths = words.map((word: string) => word.length); // flag
";

fn executable(repo: &Repo, name: &str, script: &str) {
    repo.write(name, script);
    std::fs::set_permissions(repo.path(name), PermissionsExt::from_mode(0o755)).unwrap();
}

fn with_compiler(repo: Repo) -> Repo {
    repo.write("node_modules/typescript/package.json", r#"{ "name": "typescript", "version": "5.9.3" }"#);
    repo.write("node_modules/typescript/bin/tsc", "");
    executable(&repo, "bin/node", COMPILER);
    repo
}

fn run(repo: &Repo, args: &[&str]) -> Run {
    Run::of(repo.command(args).env("PATH", repo.path("bin")))
}

/// The account of the one command, with `more` arguments.
#[track_caller]
fn account(repo: &Repo, more: &[&str], status: i32) -> Value {
    serde_json::from_str(&run(repo, &[&ONE_COMMAND, more, &["--json"]].concat()).exits(status).stdout).unwrap()
}

fn is_on(repo: &Repo, tsconfig: &str) -> bool {
    repo.read(tsconfig).contains(r#""strictFunctionTypes": true"#)
}

#[test]
fn three_runs_repair_suppress_and_switch() {
    let repo = with_compiler(Repo::loose(&[("a.ts", REPAIRABLE), ("b.ts", STUBBORN)]));
    let account = account(&repo, &[], 0);
    assert_eq!(json!([account["after"], account["compiler"]["runs"]]), json!([0, 3]));
    assert_eq!(column(&account["edits"], "/kind"), ["repair", "suppress"]);
    assert!(repo.read("a.ts").contains("word: string | null") && is_on(&repo, "tsconfig.json"));
    assert!(repo.read("b.ts").contains("// @ts-expect-error bivar: word takes only string"));
}

#[test]
fn an_error_that_bivar_missed_is_suppressed_and_blamed_on_no_edit() {
    let missed = "export const knockOn = 1; // flag\n";
    let repo = with_compiler(Repo::loose(&[("a.ts", REPAIRABLE), ("b.ts", missed)]));
    assert_eq!(column(&account(&repo, &[], 0)["edits"], "/kind"), ["repair", "suppress"]);
    let comment = "// @ts-expect-error bivar: TS2345 under strictFunctionTypes: No.";
    assert_eq!(repo.read("b.ts"), format!("{comment}\n{missed}"));
}

#[test]
fn the_compiler_settles_undecided_sites_and_refutes_findings() {
    let repo = with_compiler(Repo::loose(&[("a.ts", UNDECIDED_SITE), ("b.ts", &STUBBORN.replace("// flag", ""))]));
    run(&repo, &["fix", "--allow", "suppress", "--switch", "--write"]).prints("Run this again with --confirm");
    assert!(!is_on(&repo, "tsconfig.json"));
    let ran = run(&repo, &ONE_COMMAND).exits(0).prints("strictFunctionTypes goes on in tsconfig.json.");
    assert!(ran.stderr.contains("note: checking 1 build with the edits"));
    assert!(!repo.read("b.ts").contains("@ts-expect-error"));
}

#[test]
fn only_the_edit_at_fault_is_dropped() {
    let repo = with_compiler(Repo::loose(&[("user.ts", "export {}; // dislikes d.ts\n")]));
    let names = ["a.ts", "b.ts", "c.ts", "d.ts", "e.ts", "f.ts"];
    names.iter().for_each(|name| repo.write(name, REPAIRABLE));
    let ran = run(&repo, &["fix", "--confirm", "--write"]).prints("refused 1 edit:").prints("d.ts:2");
    ran.prints("Refused at user.ts:1: the compiler says: No. (TS2339)");
    assert_eq!(names.map(|name| repo.read(name) == REPAIRABLE), names.map(|name| name == "d.ts"));
}

#[test]
fn an_error_that_is_there_today_refuses_nothing() {
    let source = format!("{REPAIRABLE}import 'gone'; // missing\n");
    let repo = with_compiler(Repo::loose(&[("a.ts", &source)]));
    let account = account(&repo, &[], 0);
    assert_eq!(column(&account["edits"], "/kind"), ["repair"]);
    assert_eq!(column(&account["tsconfigs"], "/held_by"), ["unchecked"]);
    run(&repo, &["fix", "--confirm", "--switch=always", "--write"]).exits(0).prints("cannot resolve 1 import");
    assert!(is_on(&repo, "tsconfig.json"));
}

#[test]
fn a_missed_error_keeps_the_flag_off_unless_it_may_be_suppressed() {
    let repo = with_compiler(Repo::loose(&[("a.ts", "export {}; // flag\n")]));
    let ran = run(&repo, &["fix", "--confirm", "--switch=always", "--write"]).exits(1);
    ran.prints(
        "The flag stays off in tsconfig.json: the compiler reports TS2345 at a.ts:1. Run this again with --allow",
    );
    assert!(!is_on(&repo, "tsconfig.json"));
}

#[test]
fn no_suppression_is_left_for_a_build_that_stays_off() {
    let user = "import '../one/index';\nimport 'gone'; // missing\n";
    let repo = Repo::new(&[("packages/two/also", "../one/index.ts")]).package("one", LOOSE, STUBBORN);
    let repo = with_compiler(repo.package("two", LOOSE, user).package("three", LOOSE, STUBBORN));
    assert_eq!(column(&account(&repo, &[], 1)["tsconfigs"], "/switched"), [false, true, false]);
    assert_eq!(repo.read("packages/one/index.ts"), STUBBORN);
}

#[test]
fn a_missing_or_failing_compiler_changes_nothing() {
    let repo = Repo::loose(&[("a.ts", REPAIRABLE)]);
    run(&repo, &ONE_COMMAND).refuses("no TypeScript is installed");
    let repo = with_compiler(repo);
    repo.run(&ONE_COMMAND).refuses("cannot run `node`");
    executable(
        &repo,
        "bin/node",
        "#!/bin/sh\ncase \"$*\" in *'Types true'*) echo 'FATAL ERROR: heap' >&2; exit 134;; esac\n",
    );
    run(&repo, &ONE_COMMAND).refuses("FATAL ERROR: heap");
    executable(&repo, "bin/node", "#!/bin/sh\necho 'tsconfig.json(1,1): error TS5108: Removed.'; exit 2\n");
    run(&repo, &ONE_COMMAND).refuses("refuses the project");
    assert_eq!((repo.read("a.ts"), repo.read("tsconfig.json")), (REPAIRABLE.into(), LOOSE.into()));
}

#[test]
fn a_tsconfig_that_does_not_parse_gets_no_suppression() {
    let repo = with_compiler(Repo::new(&[("tsconfig.json", &LOOSE.replace(',', "")), ("a.ts", STUBBORN)]));
    run(&repo, &ONE_COMMAND).refuses("tsconfig.json");
    assert_eq!(repo.read("a.ts"), STUBBORN);
}

#[test]
fn a_change_of_decorator_metadata_drops_its_edit() {
    let options = r#"{ "compilerOptions": { "strictNullChecks": true, "experimentalDecorators": true, "emitDecoratorMetadata": true, "outDir": "dist" } }"#;
    let repo = with_compiler(Repo::new(&[("tsconfig.json", options), ("a.ts", REPAIRABLE)]));
    let script = "#!/bin/sh\nPATH=/usr/bin:/bin\nmkdir -p dist\necho \"$PWD/a.ts\"\necho \"TSFILE: $PWD/dist/a.js\"\n\
        echo \"__metadata(\\\"design:type\\\", $(grep -c 'word: string | null' a.ts))\" > dist/a.js\n";
    executable(&repo, "bin/node", script);
    run(&repo, &["fix", "--confirm", "--write"]).prints("the decorator metadata would change");
    assert!(repo.read("a.ts") == REPAIRABLE && !repo.path("dist").exists());
}

#[test]
fn a_signal_leaves_no_file_behind() {
    let (repo, temporary) = (with_compiler(Repo::loose(&[("a.ts", REPAIRABLE)])), Repo::new(&[]));
    executable(&repo, "bin/node", "#!/bin/sh\nkill -TERM $PPID\nexec /bin/sleep 60\n");
    let before = files_in(&repo.path(""));
    let mut command = repo.command(&ONE_COMMAND);
    Run::of(command.env("PATH", repo.path("bin")).env("TMPDIR", temporary.path(""))).refuses("a signal stopped bivar");
    assert!(files_in(&repo.path("")) == before);
    assert_eq!(std::fs::read_dir(temporary.path("")).unwrap().count(), 0);
}

/// Formats by moving each line's error, its closing comment, to a line of its own.
const FORMATTER: &str = "#!/bin/sh\nfor file; do text=$(/usr/bin/awk '{ sub(/; \\/\\/ flag/, \";\\n// flag\") } 1' \"$file\"); echo \"$text\" > \"$file\"; done\n";

#[test]
fn the_formatted_text_is_what_the_compiler_judges() {
    let repo = with_compiler(Repo::loose(&[("it's $HOME.ts", STUBBORN)]));
    executable(&repo, "node_modules/.bin/format", FORMATTER);
    assert_eq!(column(&account(&repo, &["--format-with", "format"], 0)["edits"], "/kind"), ["suppress"]);
    let text = repo.read("it's $HOME.ts");
    let lines: Vec<&str> = text.lines().collect();
    assert!(lines.len() == 4 && lines[2].starts_with("// @ts-expect-error") && lines[3] == "// flag", "{text}");
}

#[test]
fn a_formatter_that_breaks_a_file_by_itself_is_an_error_and_no_edit_is_blamed() {
    let repo = with_compiler(Repo::loose(&[("a.ts", REPAIRABLE)]));
    executable(&repo, "spoil", "#!/bin/sh\necho '// missing' >> \"$1\"\n");
    let refusal = run(&repo, &[&ONE_COMMAND[..], &["--format-with", "./spoil"]].concat());
    refusal.refuses("the formatter `./spoil` adds an error to a file even with no edit in it");
    assert_eq!(repo.read("a.ts"), REPAIRABLE);
}

#[test]
fn a_formatter_works_on_copies_and_its_failure_changes_nothing() {
    let repo = Repo::loose(&[("a.ts", REPAIRABLE), ("b.ts", "export {};\n")]);
    executable(&repo, "mark", "#!/bin/sh\nfor file in \"$@\" b.ts; do echo '// formatted' >> \"$file\"; done\n");
    repo.run(&["fix", "--format-with", "./mark"]).exits(0).prints("+// formatted");
    repo.run(&["fix", "--write", "--format-with", "./absent"]).refuses("the formatter `./absent` failed");
    repo.run(&["fix", "--write", "--format-with", " "]).refuses("expected a command");
    executable(&repo, "spoil", "#!/bin/sh\necho 'words.map((word: string) => word.length);' >> \"$1\"\n");
    repo.run(&["fix", "--write", "--format-with", "./spoil"]).refuses("a.ts has a new error once it is formatted");
    assert_eq!((repo.read("a.ts"), repo.read("b.ts")), (REPAIRABLE.into(), "export {};\n".into()));
}

#[test]
fn always_switches_the_uncertain_and_not_the_blocked() {
    let repo = Repo::new(&[]).package("one", LOOSE, UNDECIDED_SITE).package("two", LOOSE, STUBBORN);
    repo.run(&["fix", "--switch=always", "--write"]).exits(1).prints("Run the build of packages/one/tsconfig.json");
    assert!(is_on(&repo, "packages/one/tsconfig.json") && !is_on(&repo, "packages/two/tsconfig.json"));
}

#[test]
fn a_linked_tsconfig_switches_all_of_its_projects_or_none() {
    for (second, is_switched) in [(STUBBORN, false), ("export {};", true)] {
        let repo = Repo::new(&[("shared/ts.json", LOOSE)]).package("a", "", "export {};").package("b", "", second);
        for tsconfig in ["packages/a/tsconfig.json", "packages/b/tsconfig.json"].map(|name| repo.path(name)) {
            std::fs::remove_file(&tsconfig).and_then(|()| symlink("../../shared/ts.json", &tsconfig)).unwrap();
        }
        let account: Value = serde_json::from_str(&repo.run(&["fix", "--switch", "--write", "--json"]).stdout).unwrap();
        assert_eq!(column(&account["tsconfigs"], "/switched"), [is_switched; 2]);
        assert_eq!(is_on(&repo, "shared/ts.json"), is_switched);
        assert!(repo.path("packages/a/tsconfig.json").is_symlink());
    }
}

#[test]
fn a_generated_or_ignored_tsconfig_is_never_written() {
    let generated = format!("/* This file is automatically generated by a script */\n{LOOSE}");
    let repo = Repo::new(&[("tsconfig.json", &generated), ("a.ts", "export {};")]);
    repo.run(&["fix", "--switch=always", "--write"]).exits(0).prints("tsconfig.json is generated");
    assert_eq!(repo.read("tsconfig.json"), generated);

    let heir = r#"{ "extends": "../../made/base.json" }"#;
    let repo =
        Repo::new(&[("made/base.json", LOOSE), (".gitignore", "made")]).package("a", heir, "").package("b", heir, "");
    repo.run(&["fix", "--switch", "--write"]).exits(0);
    assert!(!is_on(&repo, "made/base.json") && is_on(&repo, "packages/a/tsconfig.json"));
}

#[test]
fn a_shared_base_takes_the_flag_when_all_of_its_heirs_can() {
    let heir = "// Generated by a script\n{ \"extends\": \"../../base.json\" }";
    let mut repo = Repo::new(&[("base.json", LOOSE)]).package("blocked", heir, STUBBORN);
    for name in ["a", "b", "c", "d"] {
        repo = repo.package(name, heir, "export {};");
    }
    let ran = repo.run(&["fix", "--switch", "--write"]).exits(1);
    assert_eq!(ran.stdout.matches("stays off").count(), 1, "{}", ran.stdout);
    ran.prints("it would bring an error in packages/blocked/index.ts. Run this again with --allow waive,suppress.");
    repo.run(&["fix", "--allow", "suppress", "--switch", "--write"]).exits(0).prints("through base.json");
    assert!(is_on(&repo, "base.json") && repo.read("packages/a/tsconfig.json") == heir);
}

#[test]
fn a_package_that_compiles_a_siblings_source_keeps_its_suppressions_out() {
    let siblings = |user: &str| Repo::new(&[]).package("a", LOOSE, STUBBORN).package("b", LOOSE, user);
    let (plain, uncertain) = ("import '../a/index';\n", format!("import '../a/index';\n{UNDECIDED_SITE}"));
    for (repo, more) in [(siblings(plain), &["--package", "@t/a"][..]), (siblings(&uncertain), &[])] {
        repo.run(&[&["fix", "--allow", "suppress", "--switch", "--write"], more].concat()).exits(1);
        assert!(repo.read("packages/a/index.ts") == STUBBORN && !is_on(&repo, "packages/a/tsconfig.json"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_standard_output_gives_status_2_only_if_nothing_was_written() {
    for (args, status, is_written) in [(&["fix"][..], 2, false), (&["fix", "--write"], 0, true)] {
        let repo = Repo::loose(&[("a.ts", REPAIRABLE)]);
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        Run::of(repo.command(args).stdout(Stdio::from(full))).exits(status);
        assert_eq!(repo.read("a.ts") != REPAIRABLE, is_written);
    }
}
