//! `bivar baseline`, and `--fail-on variance`.

use serde_json::{Value, json};

use crate::support::*;

const FILE: &str = "bivar.baseline";

fn with_baseline(repo: Repo) -> Repo {
    repo.run(&["baseline", "--out", FILE]).exits(0);
    repo
}

fn exported(repo: &Repo) -> Vec<String> {
    let text = repo.run(&["baseline", "--out", "-"]).exits(0).stdout;
    let fields = text.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    fields
        .filter(|fields| fields.get(1) == Some(&"export"))
        .map(|fields| format!("{} {}", fields[2], fields[4]))
        .collect()
}

#[test]
fn is_taken_wherever_a_report_is() {
    let repo = with_baseline(Repo::loose(&[("a.ts", FUNCTION_FINDING), ("lib/b.ts", METHOD_FINDING)]));
    let against = ["--baseline", FILE, "--fail-on", "method"];
    let statuses = || {
        repo.run(&["audit", "--shard", "1/1", "--out", "shard"]);
        let commands = [&["merge", "shard"][..], &["check"], &["check", "lib/b.ts"], &["audit", "lib"], &["audit"]];
        let mut all = commands.map(|command| repo.run(&[command, &against].concat()).status).to_vec();
        all.push(repo.run(&["diff", FILE, "bivar-reports", "--fail-on", "method"]).status);
        all
    };
    assert_eq!(statuses(), [0; 6]);
    repo.write("lib/b.ts", format!("{METHOD_FINDING}export const more: Sink<unknown> = words;"));
    repo.write("a.ts", "");
    assert_eq!(statuses(), [1; 6]);
    assert_eq!(column(&repo.report()["findings"], "/new"), [false, true]);
    assert_eq!(column(&repo.report()["baseline"]["fixed"], "/file"), ["a.ts"]);
    repo.run(&["diff", FILE, "bivar-reports"]).prints("- a.ts function-bivariance").prints("1 new, 1 fixed");
    repo.run(&["diff", "bivar-reports", FILE]).refuses("can only come first");
}

#[test]
fn is_sorted_and_stays_the_same_when_lines_move() {
    let repo =
        with_baseline(Repo::loose(&[("z.ts", FUNCTION_FINDING), ("a.ts", FUNCTION_FINDING), ("m.ts", METHOD_FINDING)]));
    let before = repo.read(FILE);
    assert!(before.starts_with("# bivar baseline, version 1\na.ts\tfunction\t"), "{before}");
    assert!(before.lines().is_sorted());
    repo.write("a.ts", format!("// More lines.\n\n{FUNCTION_FINDING}"));
    repo.write("clean.ts", "export {};");
    assert_eq!(with_baseline(repo).read(FILE), before);
}

#[test]
fn two_branches_can_be_joined_line_by_line() {
    let [left, right] = ["a.ts", "b.ts"].map(|name| {
        with_baseline(Repo::loose(&[(name, FUNCTION_FINDING), ("shared.ts", FUNCTION_FINDING)])).read(FILE)
    });
    let repo = Repo::loose(&["a.ts", "b.ts", "shared.ts"].map(|name| (name, FUNCTION_FINDING)));
    repo.write(FILE, format!("{right}{left}").replace('\n', "\r\n"));
    repo.run(&["audit", "--baseline", FILE]).exits(0).prints("0 new, 0 fixed");
    repo.write(FILE, format!("<<<<<<< HEAD\n{left}=======\n{right}>>>>>>> other\n"));
    repo.run(&["audit", "--baseline", FILE]).refuses("has a merge conflict at line 1");
    with_baseline(repo).run(&["audit", "--baseline", FILE]).exits(0);
}

#[test]
fn follows_moved_files_and_keeps_odd_names() {
    let odd = if cfg!(unix) { "#a\t\"b\".ts" } else { "#a.ts" };
    let repo = with_baseline(Repo::loose(&[("old.ts", FUNCTION_FINDING), (odd, METHOD_FINDING)]));
    repo.rename("old.ts", "src/new.ts");
    repo.run(&["audit", "--baseline", FILE, "--fail-on", "method"]).exits(0).prints("0 new, 0 fixed. Followed 1");
}

#[test]
fn bad_input_is_refused_and_nothing_is_lost() {
    let repo = with_baseline(Repo::loose(&[("a.ts", FUNCTION_FINDING)]));
    let good = repo.read(FILE);
    for (text, error) in [
        (good.replace("version 1", "version 2"), "upgrade bivar"),
        (good[..good.len() - 4].to_owned(), "is damaged at line 2"),
        (good.replace("function", "funktion"), "is damaged at line 2"),
    ] {
        repo.write("bad", text);
        repo.run(&["check", "--baseline", "bad"]).refuses(error);
    }
    repo.run(&["baseline", "--out", "a.ts"]).refuses("is not a baseline");
    repo.run(&["baseline", "absent", "--out", FILE]).exits(2);
    assert_eq!([repo.read("a.ts"), repo.read(FILE)], [FUNCTION_FINDING, &good]);
    repo.run(&["audit", "--fail-on", "variance"]).refuses("needs --baseline");
    repo.run(&["check", "--fail-on", "method,variance"]).refuses("needs --baseline");
    repo.run(&["check", "--fail-on", "method,function"]).refuses("give one level");
}

fn library(manifest: &str, files: &[(&str, &str)]) -> Repo {
    let tsconfig =
        r#"{ "compilerOptions": { "strict": true, "module": "preserve", "outDir": "dist", "rootDir": "src" } }"#;
    Repo::new(&[&[("package.json", manifest), ("tsconfig.json", tsconfig)], files].concat())
}

#[test]
fn exports_are_those_of_the_entry_points() {
    let boxed = |name: &str| format!("export interface {name}<T> {{ get(): T }}");
    let index = "export * from './star';\nexport { Named as Other } from './named';\nexport * as all from './spaced';
export namespace Outer { export interface Inner<in out T> { get(): T } }\nexport function make<T>(value: T) {}";
    let named = boxed("Named") + &boxed("Unlisted");
    let files = [
        ("src/index.ts", index),
        ("src/star.ts", &boxed("Star")),
        ("src/named.ts", &named),
        ("src/spaced.ts", &boxed("Spaced")),
        ("src/extra.ts", &boxed("Extra")),
        ("src/plugins/log.ts", &boxed("Plugin")),
    ];
    let main = ["Inner invariant", "Named covariant", "Spaced covariant", "Star covariant"];
    assert_eq!(exported(&library(r#"{ "name": "lib", "types": "dist/index.d.ts" }"#, &files)), main);
    let manifest = r#"{ "name": "lib", "exports": {
        "./extra": { "require": "./dist/extra.js" }, "./plugins/*": "./dist/plugins/*.js" } }"#;
    assert_eq!(exported(&library(manifest, &files))[..1], ["Extra covariant"]);
    assert!(exported(&library(manifest, &files)).contains(&"Plugin covariant".to_owned()));
}

const STORE: &str = "\
interface Cache<T> { get(): T }
export class Store<T> { read(): T { throw 0 } /* members */ }
export interface Wrapper<T> { store: Store<T> }
export type Handle<A, B> = { a: A; b: (value: B) => void };
";

fn store() -> Repo {
    with_baseline(library(r#"{ "name": "lib", "main": "dist/index.js" }"#, &[("src/index.ts", STORE)]))
}

#[test]
fn a_lost_direction_fails_every_command_that_asks() {
    let repo = store();
    repo.run(&["audit", "--out", "old"]);
    repo.write("src/index.ts", STORE.replace("/* members */", "write = (value: T) => {}"));
    repo.run(&["audit", "--shard", "1/1", "--out", "shard"]);
    let message = "The exported `Store` was covariant in `T`, and is now invariant. Its users can no longer widen";
    for baseline in [FILE, "old"] {
        for command in [&["check"][..], &["merge", "shard"], &["audit"]] {
            let run = |level| repo.run(&[command, &["--baseline", baseline, "--fail-on", level]].concat());
            run("method").exits(0);
            run("variance").exits(1).prints(message).prints("2 breaking variance changes");
            run("method,variance").exits(1);
        }
        repo.run(&["diff", baseline, "bivar-reports"]).exits(0);
        repo.run(&["diff", baseline, "bivar-reports", "--fail-on", "variance"]).exits(1).prints(message);
    }
    assert_eq!(column(&repo.report()["baseline"]["lost"], "/declaration"), ["Store", "Wrapper"]);
    repo.write("bivar.toml", format!("fail-on = \"function,variance\"\nbaseline = \"{FILE}\""));
    repo.run(&["check", "--output-format", "github"]).exits(1).prints("::error file=src/index.ts,line=2");
}

#[test]
fn only_what_a_packages_users_would_notice_is_a_loss() {
    let repo = store();
    let lost = |from: &str, to: &str| {
        repo.write("src/index.ts", STORE.replace(from, to));
        let report = repo.audit(&["--baseline", FILE, "--fail-on", "variance"]);
        column(&report["baseline"]["lost"], "/parameter")
    };
    let none: [Value; 0] = [];
    assert_eq!(lost("/* members */", "private write = (value: T) => {}; #put = (value: T) => {}"), none);
    assert_eq!(lost("/* members */", "write(value: T) {}"), none);
    assert_eq!(lost("{ get(): T }", "{ get(): T; put: (value: T) => void }"), none);
    assert_eq!(lost("<A, B> = { a: A; b: (value: B)", "<B, A> = { a: B; b: (value: A)"), none);
    assert_eq!(lost("b: (value: B) => void", ""), none);
    assert_eq!(lost("/* members */", "protected write = (value: T) => {}"), ["T", "T"]);
    assert_eq!(lost("Wrapper<T>", "Wrapper<in out T>"), ["T"]);
    assert_eq!(lost("Handle<A, B>", "Handle<B, A>"), ["A", "B"]);
    assert_eq!(lost("{ a: A;", "{ a: A; c: import('absent').Lost<A>;"), ["A"]);
}

#[test]
fn a_report_from_before_entry_points_is_a_baseline_for_variance_too() {
    let repo = store();
    let mut old = repo.audit(&[]);
    old["variance"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .for_each(|row| _ = row.as_object_mut().unwrap().remove("public"));
    repo.write("old.json", old.to_string());
    assert_eq!(repo.audit(&["--baseline", "old.json"])["baseline"]["lost"], json!([]));
    repo.write("src/index.ts", STORE.replace("a: A;", "a: (value: A) => A;"));
    repo.run(&["check", "--baseline", "old.json", "--fail-on", "variance"]).exits(1).prints("`Handle` was covariant");
    repo.run(&["diff", FILE, "old.json", "--fail-on", "variance"]).refuses("does not say what packages export");
}
