//! Risk, and the method tier: a cause once, one waiver, `--by cause` and `--library-methods`.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::*;

const WAIVER: &str = "  // bivar-ignore method-bivariance: only ever given its own kind\n";

fn source(name: &str) -> String {
    std::fs::read_to_string(checkout(&format!("tests/methods/{name}.ts"))).unwrap().replace("\r\n", "\n")
}

fn project(text: &str) -> Repo {
    Repo::new(&[("tsconfig.json", STRICT), ("main.ts", text)])
}

fn example(name: &str) -> Repo {
    project(&source(name))
}

/// The example, with a waiver above the first line that starts like `method`.
fn waived(name: &str, method: &str) -> Repo {
    project(&source(name).replacen(method, &format!("{WAIVER}{method}"), 1))
}

fn lines(rows: &Value) -> Vec<u64> {
    column(rows, "/line").iter().filter_map(Value::as_u64).collect()
}

fn headlines(run: &Run) -> Vec<&str> {
    run.stdout.lines().filter(|line| line.starts_with("warning[") || line.starts_with("error[")).collect()
}

#[test]
fn each_finding_has_the_risk_that_its_line_is_marked_with() {
    let text = source("risks");
    let report = example("risks").audit(&[]);
    let marks =
        || text.lines().zip(1_u64..).skip(1).filter_map(|(code, line)| Some((line, code.split_once(" // ")?.1)));
    let is_risk = |word: &&str| ["hazard", "harmless", "unknown"].contains(word);
    let expected: Vec<_> = marks().filter_map(|(line, mark)| Some((line, mark.split(' ').find(is_risk)?))).collect();
    let findings = report["findings"].as_array().unwrap();
    let found: Vec<_> =
        findings.iter().map(|one| (one["line"].as_u64().unwrap(), one["risk"].as_str().unwrap())).collect();
    assert_eq!(found, expected);
    let needs: BTreeSet<u64> = findings.iter().flat_map(|finding| lines(&finding["needs"])).collect();
    assert_eq!(needs, marks().filter(|(_, mark)| mark.ends_with("needs")).map(|(line, _)| line).collect());
}

#[test]
fn a_value_that_reaches_unresolved_code_is_not_harmless() {
    let text = "import { send } from 'not-installed';
        interface Animal { name: string }
        interface Dog extends Animal { bark(): void }
        export const sent: (pet: Animal) => void = (dog: Dog) => { send(dog); };
        export const kept: (pet: Animal) => void = (dog: Dog) => { dog.name; send({}); };";
    assert_eq!(column(&project(text).audit(&[])["findings"], "/risk"), ["unknown", "harmless"]);
}

#[test]
fn a_dropped_union_member_is_a_hazard_in_every_format() {
    let repo = example("real-bug-dropped-union-member");
    let report = repo.audit(&["--format", ALL_FORMATS]);
    let need = "reads `trim`, which `Snippet` lacks";
    for row in report["findings"].as_array().unwrap().iter().chain(report["causes"].as_array().unwrap()) {
        assert_eq!(
            [&row["risk"], &row["needs"][0]["line"], &row["needs"][0]["message"]],
            [&json!("hazard"), &json!(11), &json!(need)]
        );
    }
    for file in ["findings.csv", "causes.csv", "report.sarif", "gitlab.json", "summary.md"] {
        let text = repo.read(&format!("bivar-reports/{file}"));
        assert!(text.contains(need) && text.to_lowercase().contains("hazard"), "{file}");
    }
    repo.run(&["audit"]).prints(&format!("hazard: main.ts:11 {need}"));
    for format in ["concise", "github"] {
        repo.run(&["check", "--output-format", format]).prints(&format!("Hazard: main.ts:11 {need}."));
    }
    let run = repo.run(&["check"]).prints("11 |     return super.print(value.trim());").prints(need);
    assert_eq!(headlines(&run).len(), 1);
}

#[test]
fn overrides_that_ignore_forward_or_guard_their_parameter_are_harmless() {
    let report = example("stale-override-widenable").audit(&[]);
    assert_eq!(column(&report["findings"], "/risk"), ["harmless"; 4]);
}

#[test]
fn hazards_come_first_and_a_missing_member_before_a_stored_value() {
    let repo = project(
        "interface Sink { a(value: string | 1): void; b(value: string | 1): void; c(value: string | 1): void }
        export class Words implements Sink {
          last = '';
          a(value: string) {}
          b(value: string) { this.last = value; }
          c(value: string) { value.trim(); }
        }",
    );
    let run = repo.run(&["check"]);
    let places: Vec<&str> =
        run.stdout.split("warning[").skip(1).map(|item| item.split("main.ts:").nth(1).unwrap()).collect();
    assert_eq!(Vec::from_iter(places.iter().map(|place| &place[..1])), ["6", "5", "4"]);
    repo.audit(&[]);
    let causes = repo.read("bivar-reports/causes.csv");
    let risks = causes.lines().skip(1).map(|row| row.split(',').nth(1).unwrap());
    assert_eq!(Vec::from_iter(risks), ["hazard", "hazard", "harmless"]);
}

#[test]
fn a_method_that_takes_this_is_shown_once_and_waived_once() {
    let repo = example("this-typed-copy");
    let report = repo.audit(&[]);
    let count = report["findings"].as_array().unwrap().len();
    assert!(count >= 3);
    assert_eq!(lines(&report["causes"]), [3]);
    let run = repo.run(&["check"]).prints(&format!("{count} sites follow from this"));
    assert_eq!(
        headlines(&run),
        ["warning[method-bivariance]: `Shape.copyFrom` takes `this`, and subclasses are used as their base"]
    );
    assert_eq!(repo.run(&["check", "--output-format", "concise"]).stdout.lines().count(), count);

    let report = waived("this-typed-copy", "  copyFrom(").audit(&[]);
    assert_eq!((&report["findings"], &report["unused_ignores"]), (&json!([]), &json!([])));
    assert_eq!(column(&report["silenced"], "/waivers"), vec![json!(["main.ts:3"]); count]);
}

#[test]
fn a_waiver_on_the_base_covers_its_overrides() {
    for (name, method) in [("tag-dispatched-load", "  load("), ("own-handle-returned", "  giveBack(")] {
        let repo = example(name);
        assert!(column(&repo.audit(&[])["findings"], "/risk").iter().all(|risk| risk == "hazard"), "{name}");
        assert_eq!(headlines(&repo.run(&["check"]).prints("bivar-ignore method-bivariance")).len(), 1, "{name}");
        let report = waived(name, method).audit(&[]);
        assert_eq!((&report["findings"], &report["unused_ignores"]), (&json!([]), &json!([])), "{name}");
    }
}

#[test]
fn a_site_that_also_fails_through_another_method_is_not_waived() {
    let report = waived("stale-override-widenable", "  visit(").audit(&[]);
    assert_eq!((lines(&report["findings"]), lines(&report["silenced"])), (vec![18, 21, 23], vec![15]));
}

#[test]
fn a_waiver_reaches_other_files_and_knock_ons_and_may_stand_above_jsdoc() {
    let shape =
        format!("export class Shape {{\n{WAIVER}  /**\n   * Copies.\n   */\n  copyFrom(other: Shape): void {{}}\n}}\n");
    let user = "import { Shape } from './shape';
        class Circle extends Shape { radius = 1; copyFrom(other: Circle) {} }
        declare function narrowed<S extends Shape>(test: (shape: unknown) => shape is S): S;
        declare function isCircle(shape: unknown): shape is Circle;
        const circle = narrowed(isCircle);
        circle.radius;";
    let repo = Repo::new(&[("tsconfig.json", STRICT), ("shape.ts", &shape), ("user.ts", user)]);
    let report = repo.audit(&[]);
    assert_eq!(
        (lines(&report["silenced"]), &report["findings"], &report["unused_ignores"]),
        (vec![2, 5, 6], &json!([]), &json!([]))
    );
    assert!(!repo.run(&["check", "shape.ts"]).stdout.contains("unused-ignore"));

    repo.write("user.ts", "export {};");
    assert_eq!(lines(&repo.audit(&[])["unused_ignores"]), [2]);
    repo.run(&["check"]).prints("unused-ignore");
}

#[test]
fn one_erasure_to_unknown_is_one_cause() {
    let repo = example("generic-erased-to-unknown");
    let report = repo.audit(&[]);
    assert_eq!((lines(&report["findings"]), lines(&report["causes"])), (vec![17, 18, 19], vec![16]));
    assert_eq!(headlines(&repo.run(&["check"])).len(), 1);
    assert_eq!(waived("generic-erased-to-unknown", "export function codecFor").audit(&[])["findings"], json!([]));
}

#[test]
fn many_overrides_that_take_a_subtype_are_one_item_and_a_dropped_member_is_another() {
    let mut text = "interface Saved { kind: string }\nclass Block { load(saved: Saved | null): void {} }\n".to_owned();
    for kind in 0..8 {
        text += &format!(
            "export class B{kind} extends Block {{ load(saved: Saved & {{ n: {kind} }} | null) {{ saved?.n; }} }}\n"
        );
    }
    text += "export class Slip extends Block { load(saved: Saved) { saved.kind; } }\n";
    let run = project(&text).run(&["check"]).prints("7 more overrides of `Block.load`");
    assert_eq!(headlines(&run).len(), 2);
}

#[test]
fn by_cause_a_new_upcast_passes_and_a_newly_narrowed_override_fails() {
    let text = source("this-typed-copy")
        + "export class Loader { static load(raw: string | 1) {} static save(raw: string | 1) {} }\n";
    let text = text + "export class Json extends Loader { static load(raw: string) {} /* more */ }\n";
    let repo = project(&text);
    repo.audit(&[]);
    repo.run(&["baseline", "--out", "small.txt"]).exits(0);
    for baseline in ["small.txt", "bivar-reports/report.json"] {
        let gate = |command: &[&str], text: String| {
            repo.write("main.ts", text);
            repo.run(&[command, &["--fail-on", "method", "--baseline", baseline]].concat())
        };
        let ordinary = format!(
            "\n{text}class Dot extends Shape {{ size = 1; copyFrom(other: this) {{}} }}\nscene.push(new Dot());"
        );
        gate(&["check"], ordinary.clone()).exits(1);
        gate(&["check", "--by", "cause"], ordinary.clone()).exits(0);
        gate(&["audit", "--by", "cause", "--out", "later"], ordinary).exits(0);
        gate(
            &["check", "--by", "cause"],
            format!("{text}class Dot extends Shape {{ copyFrom(other: this & Circle) {{}} }}"),
        )
        .exits(1);
        gate(&["check", "--by", "cause"], text.replace("/* more */", "static save(raw: string) {}")).exits(1);
    }
    repo.write("main.ts", text + "scene.push(new Label());");
    repo.write("bivar.toml", "by = 'cause'\nfail-on = 'method'\nbaseline = 'small.txt'");
    repo.run(&["check"]).exits(0);
    repo.run(&["check", "--by", "site"]).exits(1);
}

#[test]
fn a_narrowed_static_method_is_found_beside_a_narrowed_instance_method() {
    assert_eq!(lines(&example("static-override").audit(&[])["findings"]), [4, 11, 13]);
}

#[test]
fn library_methods_finds_own_code_that_is_narrower_than_a_librarys_method() {
    let repo = example("library-option");
    repo.write("node_modules/tracker/package.json", r#"{ "name": "tracker", "types": "index.d.ts" }"#);
    repo.write("node_modules/tracker/index.d.ts", source("tracker.d"));
    assert_eq!(repo.audit(&[])["findings"], json!([]));
    let report = repo.audit(&["--library-methods"]);
    assert_eq!(lines(&report["findings"]), [4, 7, 12, 17]);
    assert_eq!(column(&report["findings"], "/risk"), ["hazard"; 4]);
    assert_eq!(report["scope"]["library_methods"], true);
    repo.write("bivar.toml", "library-methods = true\nfail-on = 'method'");
    repo.run(&["check"]).exits(1);
}

#[test]
fn library_methods_finds_a_widened_container_only_where_it_is_given_too_much() {
    let repo = example("array-covariance");
    assert_eq!(repo.audit(&[])["findings"], json!([]));
    let report = repo.audit(&["--library-methods"]);
    assert_eq!(lines(&report["findings"]), [5, 11]);
    assert_eq!(column(&report["findings"], "/needs/0/line"), [3, 9]);

    let marked: Vec<u64> =
        source("containers").lines().zip(1..).filter(|(code, _)| code.ends_with("// finding")).map(|it| it.1).collect();
    assert_eq!(lines(&example("containers").audit(&["--library-methods"])["findings"]), marked);
}

#[test]
fn library_methods_sees_through_the_bivariance_hack() {
    let repo = project(
        "import type { Handler, Clicked, Happened, Emitter } from 'view';
        export const narrow: Handler<Happened> = (event: Clicked) => event.x;
        export const exact: Handler<Clicked> = (event: Clicked) => event.x;
        export const theirs = (emitter: Emitter<Clicked>): Emitter<Happened> => emitter;",
    );
    repo.write(
        "node_modules/view/index.d.ts",
        "export type Handler<E> = { bivarianceHack(event: E): void }['bivarianceHack'];
        export interface Happened { at: number }
        export interface Clicked extends Happened { x: number }
        export interface Emitter<E> { emit(event: E): void }",
    );
    assert_eq!(lines(&repo.audit(&["--library-methods"])["findings"]), [2]);
}
