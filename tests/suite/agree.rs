//! Small projects in `tests/fixtures/agree`. Each `expected.txt` lists the errors that the compiler adds.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Repo, Run, checkout, column};

/// The compiler's answer rests on its order of work, or on the DOM library, which these tests do not have.
const UNDECIDED: [&str; 3] = ["cycle-verdict-depends-on-names", "union-of-functions", "unresolved-picks-branch"];

fn findings(report: &Value) -> Vec<String> {
    let line = |row: &Value| {
        format!("{}:{} {} TS{}", row["file"].as_str().unwrap(), row["line"], row["rule"].as_str().unwrap(), row["code"])
    };
    let mut lines: Vec<String> = report["findings"].as_array().unwrap().iter().map(line).collect();
    lines.sort();
    lines
}

#[test]
fn each_project_has_the_compilers_answer() {
    let mut wrong = Vec::new();
    let names: Vec<_> =
        fs::read_dir(checkout("tests/fixtures/agree")).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    assert!(names.len() > 20);
    for name in names.iter().map(|name| name.to_str().unwrap()) {
        let repo = Repo::copy_of(&format!("tests/fixtures/agree/{name}"));
        let report = repo.audit(&[]);
        let mut expected: Vec<String> = repo.read("expected.txt").lines().map(str::to_owned).collect();
        expected.sort();
        let (found, readiness) = (findings(&report), &report["packages"][0]["readiness"]);
        let is_right = match UNDECIDED.contains(&name) {
            true => found.is_empty() && readiness == "uncertain",
            false => found == expected && report["undecided"] == json!([]) && report["summary"]["standing_errors"] == 0,
        };
        if !is_right {
            wrong.push(format!("{name} is {readiness}, with {found:?} for {expected:?}, and {}", report["undecided"]));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn asking_every_mode_about_every_node_gives_the_same_report() {
    let cases = Repo::new(&[]);
    for entry in
        ["tests/semantics", "corpus/cases"].into_iter().flat_map(|folder| fs::read_dir(checkout(folder)).unwrap())
    {
        let path = entry.unwrap().path();
        let (name, text) = (path.file_name().unwrap().to_str().unwrap(), fs::read_to_string(&path).unwrap());
        cases.write(&format!("{name}.case/{name}"), &text);
        cases.write(&format!("{name}.case/tsconfig.json"), crate::semantics::tsconfig_for(&text));
    }
    for repo in [cases, Repo::copy_of("tests/fixtures/agree"), Repo::copy_of("corpus/demo")] {
        let by_notes = repo.audit(&[]);
        Run::of(repo.command(&["audit"]).env("BIVAR_NO_SKIPPING", "1")).exits(1);
        for field in ["findings", "undecided", "standing", "summary"] {
            assert_eq!(by_notes[field], repo.report()[field]);
        }
    }
}

const CHANGED: &str = "\
type Handler<T> = (value: T) => void;
export type Changed<Off, On> = Handler<'a'> extends Handler<string> ? Off : On;
";

#[test]
fn a_changed_type_is_followed_into_another_package() {
    let loose = crate::support::LOOSE;
    let repo = Repo::new(&[])
        .package("lib", loose, &format!("{CHANGED}export declare const size: Changed<string, number>;"))
        .package("app", loose, "import { size } from '@t/lib';\nconst copy = size;\ncopy.trim();");
    let report = repo.audit(&["--package", "@t/app"]);
    assert_eq!(findings(&report), ["packages/app/index.ts:3 function-bivariance TS2339"]);
    assert!(report["findings"][0].to_string().contains("packages/lib/index.ts"), "it says where the type changed");
}

#[test]
fn a_use_with_no_rule_is_undecided_only_if_its_type_changes() {
    let uses = "\
declare const ready: Changed<boolean, () => boolean>;
declare const steady: Changed<() => boolean, () => boolean>;
if (ready) {}
if (steady) {}";
    let report = Repo::loose(&[("a.ts", &format!("{CHANGED}{uses}"))]).audit(&[]);
    assert_eq!(column(&report["undecided"], "/line"), [5]);
    assert_eq!(report["packages"][0]["readiness"], "uncertain");
}

#[test]
fn an_error_in_both_modes_is_listed_and_doubted_if_it_could_hide_a_finding() {
    let text = "\
declare function take(name: string, use: (value: string) => void): void;
take(1, (value: string) => {});
take(1, (value: 'a') => {});";
    let report = Repo::loose(&[("a.ts", text)]).audit(&[]);
    assert_eq!(report["summary"]["standing_errors"], 2);
    assert_eq!(column(&report["undecided"], "/line"), [3]);
}

#[test]
fn a_finding_that_rests_on_an_unresolved_type_is_undecided() {
    let text = "\
import { Model } from 'not-installed';
class Row extends Model {}
declare const read: (row: { id: string }) => void;
export const each: (row: Row) => void = read;";
    let report = Repo::loose(&[("a.ts", text)]).audit(&[]);
    assert_eq!(report["findings"], json!([]));
    assert!(column(&report["undecided"], "/line").contains(&json!(4)));
}

#[test]
fn an_unresolved_argument_does_not_choose_among_overloads_of_other_lengths() {
    let text = "\
import { source } from 'not-installed';
declare function listen<T>(from: { id: T }, done: (text: string | null) => void, owner: object): void;
declare function listen<T>(from: { id: T }, done: (text: string | null) => void): { stop(): void };
const handle = listen(source, (text: string) => {});
handle.stop();";
    let report = Repo::loose(&[("a.ts", text)]).audit(&[]);
    assert_eq!(findings(&report), ["a.ts:4 function-bivariance TS2345", "a.ts:5 function-bivariance TS2339"]);
}

#[test]
fn of_two_aliases_of_one_name_in_a_merged_namespace_the_first_counts() {
    let globals =
        "declare namespace Kit { type Managed<Tag, Props> = Tag extends { defaults: infer D } ? Props & D : Props; }";
    let text =
        "export const props: Kit.Managed<1, { on: (text: string | null) => void }> = { on: (text: string) => {} };";
    let report = Repo::loose(&[("a.ts", text), ("old.d.ts", globals), ("new.d.ts", globals)]).audit(&[]);
    assert_eq!(findings(&report), ["a.ts:1 function-bivariance TS2322"]);
}

#[test]
fn a_namespace_named_global_this_declares_globals() {
    let globals = "declare namespace globalThis { var onText: (text: string | null) => void; }";
    let text = "globalThis.onText = (text: string) => {};\nexport {};";
    let report = Repo::loose(&[("a.ts", text), ("globals.d.ts", globals)]).audit(&[]);
    assert_eq!(findings(&report), ["a.ts:1 function-bivariance TS2322"]);
}

#[test]
fn a_type_that_depends_on_itself_is_undecided_where_the_compiler_would_report_it() {
    let text = "\
declare function take(run: (text: string | null) => void): void;
const one = () => other(), other = () => one();
take(one());";
    assert_eq!(column(&Repo::loose(&[("a.ts", text)]).audit(&[])["undecided"], "/line").last(), Some(&json!(3)));
    let lenient = Repo::loose(&[("a.ts", text)]).audit(&["--with", "noImplicitAny=false"]);
    assert_eq!(lenient["undecided"], json!([]));
}

#[test]
fn an_error_that_only_the_compilers_order_gives_with_the_flag_off_is_not_taken_for_standing() {
    let main = "\
import type { Options } from './options';
const defaults = { key: (edge: never): unknown => edge };
export function layout(options: Options) {
  const { key } = { ...defaults, ...options };
  return key(1);
}
";
    let options = "export interface Options { key?: (edge: number) => unknown }";
    let report = Repo::loose(&[("main.ts", main), ("options.ts", options)]).audit(&[]);
    assert_ne!(report["projects"][0]["readiness"], "ready");
}

#[test]
fn a_use_with_no_rule_is_undecided_once_the_flag_changes_its_type() {
    let head = "\
type Changed<Off, On> = ((value: 'a') => void) extends (value: string) => void ? Off : On;
declare const anything: any;
";
    for code in [
        "declare const key: Changed<string, object>; anything[key];",
        "declare const pair: Changed<[1], []>; [anything.first] = pair;",
        "declare const Wrap: Changed<any, new () => object>; @Wrap class Box {}",
        "declare const late: Changed<1, { then(value: 1): void }>; async function get() { return late; }",
    ] {
        let report = Repo::loose(&[("main.ts", &format!("{head}{code}"))]).audit(&[]);
        assert_ne!(report["projects"][0]["readiness"], "ready", "{code}");
    }
}

#[test]
fn a_tie_in_a_union_that_the_flag_leaves_alone_raises_no_doubt() {
    let main = "\
import { frozen } from './frozen';
declare const open: Record<string, number>, flip: boolean;
const box = flip ? open : frozen;
declare const ruler: ((value: 'a') => void) extends (value: string) => void ? typeof box : { width: number };
ruler.size;
";
    let files = [("main.ts", main), ("frozen.ts", "export declare const frozen: Readonly<Record<string, number>>;")];
    let report = Repo::loose(&files).audit(&[]);
    assert_eq!(findings(&report), ["main.ts:5 function-bivariance TS2339"]);
}

#[test]
fn a_type_that_a_declaration_file_could_not_name_is_not_ready() {
    let readiness = |export: &str, option: &str, main: &str| {
        let library = format!(
            "{export} interface Size {{ width: number }}
            export declare function pick(take: (value: string | null) => void): number;
            export declare function pick(take: unknown): Size;"
        );
        let options = format!(r#"{{ "compilerOptions": {{ "strictNullChecks": true, "strict": false, {option} }} }}"#);
        let main = format!("import {{ pick }} from './lib';\n{}", main.replace("PICK", "pick((value: string) => {})"));
        let repo = Repo::new(&[("tsconfig.json", &options), ("lib.ts", &library), ("main.ts", &main)]);
        repo.audit(&[])["projects"][0]["readiness"].clone()
    };
    for main in ["export const size = PICK;", "export default [PICK];", "export class A { size() { return PICK; } }"] {
        assert_eq!(readiness("", r#""composite": true"#, main), "uncertain", "{main}");
        assert_eq!(readiness("export", r#""declaration": true"#, main), "ready", "{main}");
        assert_eq!(readiness("", r#""declaration": false"#, main), "ready", "{main}");
    }
}
