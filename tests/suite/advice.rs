//! Advice is an edit that was tried: making it clears the cause, and breaks only the lines that it lists.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::*;

fn rows(report: &Value, table: &str) -> Vec<Value> {
    report[table].as_array().unwrap().iter().filter(|row| row["rule"] == "function-bivariance").cloned().collect()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

/// The audit while the diffs of `cause` are in place.
fn audit_with(repo: &Repo, cause: &Value) -> Value {
    let edits = cause["edits"].as_array().unwrap();
    let mut hunks: Vec<&Value> =
        edits.iter().flat_map(|edit| edit["trial"]["diff"].as_array().expect("it was tried")).collect();
    hunks.sort_by_key(|hunk| (text(&hunk["file"]), std::cmp::Reverse(hunk["line"].as_u64())));
    hunks.dedup();
    let originals: BTreeSet<(&str, String)> =
        hunks.iter().map(|hunk| (text(&hunk["file"]), repo.read(text(&hunk["file"])))).collect();
    for hunk in hunks {
        let source = repo.read(text(&hunk["file"]));
        let start: usize =
            source.split_inclusive('\n').take(hunk["line"].as_u64().unwrap() as usize - 1).map(str::len).sum();
        let rest = source[start..].strip_prefix(text(&hunk["old"])).expect("the diff quotes the file");
        repo.write(text(&hunk["file"]), [&source[..start], text(&hunk["new"]), rest].concat());
    }
    let report = repo.audit(&[]);
    originals.iter().for_each(|(name, source)| repo.write(name, source));
    report
}

/// Makes each cause's edits in turn, and returns the causes.
#[track_caller]
fn advice_holds(repo: &Repo) -> Vec<Value> {
    let report = repo.audit(&[]);
    let (causes, before) = (rows(&report, "causes"), rows(&report, "findings").len() as u64);
    for cause in &causes {
        let after = audit_with(repo, cause);
        let left = rows(&after, "findings").len() as u64;
        assert!(left + cause["findings"].as_u64().unwrap() <= before, "{cause:#}\nleaves {:#}", after["findings"]);
        let breaks =
            cause["edits"].as_array().unwrap().iter().flat_map(|edit| edit["trial"]["breaks"].as_array().unwrap());
        let listed: Vec<_> = breaks.map(|place| (&place["file"], &place["line"])).collect();
        for error in after["standing"].as_array().unwrap() {
            assert!(listed.contains(&(&error["file"], &error["line"])), "{cause:#}\nadds {error}");
        }
        assert_eq!(text(&cause["next_step"]).contains("`bivar fix`"), cause["repairs"] != 0, "{cause:#}");
        assert!(
            text(&cause["title"]).chars().count() <= 120 && text(&cause["next_step"]).chars().count() <= 240,
            "{cause:#}"
        );
    }
    causes
}

/// The new text of the only cause's diff, once that is shown to hold.
#[track_caller]
fn suggested(files: &[(&str, &str)]) -> String {
    let [cause] = &advice_holds(&Repo::loose(files))[..] else { panic!("one cause is expected") };
    assert_eq!(
        (&cause["fixable"], &cause["edits"][0]["trial"]["result"]),
        (&json!(false), &json!("suggestion")),
        "{cause:#}"
    );
    column(&cause["edits"][0]["trial"]["diff"], "/new").iter().map(text).collect::<Vec<_>>().join("\n")
}

#[test]
fn a_cause_is_fixable_where_fix_clears_it() {
    let repo = Repo::new(&[]);
    for (name, bytes) in files_in(&checkout("tests/fixes/shared")) {
        let marked = String::from_utf8(bytes).unwrap();
        repo.write(&name, marked.split(['«', '»']).step_by(2).collect::<String>().replace(['‹', '›'], ""));
    }
    let causes = rows(&repo.audit(&[]), "causes");
    assert!(causes.len() > 10);
    assert_eq!(causes.iter().filter(|cause| cause["fixable"] != true).collect::<Vec<_>>(), [] as [&Value; 0]);
    repo.run(&["fix"]).exits(0);
}

#[test]
fn a_cause_that_takes_several_widenings_is_not_called_unfixable() {
    let text = "\
interface Matcher { (base: string): boolean }
const isIndex: Matcher = (base: string) => base === 'index';
function pick(): Matcher { return isIndex; }
export const matches: (base: string | null) => boolean = pick();
";
    let repo = Repo::loose(&[("a.ts", text)]);
    let cause = &rows(&repo.audit(&[]), "causes")[0];
    assert_ne!(cause["fixable"], false, "{cause:#}");
    repo.run(&["fix", "--write"]).exits(0).prints("and widen 1 other type to suit");
}

#[test]
fn a_leading_cause_is_not_advised_an_edit_that_breaks_a_far_use() {
    let cells = "\
export interface Cell<T> { get: () => T; set: (value: T) => void }
declare function cell<T>(): Cell<T>;
export function make(): Cell<string> { return cell(); }
export function clear(cell: Cell<string | null>) { cell.set(null); }
";
    let main = "import { clear, make } from './cells';\nclear(make());\nclear(make());\nclear(make());\n";
    let repo = |read: &str| {
        let far = format!("import {{ make }} from './index';\nexport const size = make().get(){read};\n");
        Repo::loose(&[("cells.ts", cells), ("index.ts", "export * from './cells';"), ("a.ts", main), ("far.ts", &far)])
    };
    assert_eq!(advice_holds(&repo("?.length"))[0]["fixable"], true);
    let cause = &rows(&repo(".length").audit(&[]), "causes")[0];
    assert_eq!((&cause["fixable"], &cause["edits"][0]["trial"]), (&Value::Null, &Value::Null), "{cause:#}");
    assert!(text(&cause["next_step"]).starts_with("No edit that was tried clears this"), "{cause:#}");
}

#[test]
fn the_advice_for_the_demo_holds() {
    assert!(advice_holds(&Repo::copy_of("corpus/demo")).len() > 1);
}

#[test]
fn a_hazard_gets_the_guard_that_suits_its_types() {
    let types = "\
export class Shape { area = 0 }
export class Circle extends Shape { radius = 0 }
export type Pet = { kind: 'cat'; lives: number } | { kind: 'dog' };
export type Row = { id: number } | { name: string };
";
    let cases = [
        ("string | null", "(it: string) => it.length", "{ if (it === null) return; it.length; }"),
        ("string | undefined", "(it: string) => void it.length", "{ if (it === undefined) return; void it.length; }"),
        ("string | number", "(it: string) => { it.trim(); }", "{ if (typeof it !== 'string') return; it.trim(); }"),
        ("Shape", "(it: Circle) => {\n\tit.radius;\n}", "{\n\tif (!(it instanceof Circle)) return;"),
        ("Pet", "(it: { kind: 'cat'; lives: number }) => it.lives", "if (it.kind !== 'cat') return;"),
        (
            "Row",
            "(it: { id: number }): number => it.id",
            "if (!('id' in it)) throw new TypeError('Unexpected it'); return it.id; }",
        ),
    ];
    for (wide, callback, guard) in cases {
        let main = format!("{types}declare const each: (visit: (item: {wide}) => void) => void;\neach({callback});\n");
        let new = suggested(&[("main.ts", &main)]);
        assert!(new.contains(guard), "{new}");
    }
}

#[test]
fn a_boolean_is_converted() {
    let library = "export function tickBox(props: { onToggle: (state: boolean | 'mixed') => void }): void;";
    let main = "\
import { tickBox } from 'widgets';
declare function setEnabled(enabled: boolean): void;
tickBox({ onToggle: (on: boolean) => setEnabled(on) });
";
    let files = [("main.ts", main), ("node_modules/widgets/index.d.ts", library)];
    assert_eq!(suggested(&files), "tickBox({ onToggle: (on) => setEnabled(on === true) });");
    let repo = Repo::loose(&files);
    for command in [&["check"][..], &["explain", "main.ts:3"]] {
        repo.run(command).prints("+ tickBox({ onToggle: (on) => setEnabled(on === true) });");
    }
    assert!(!repo.run(&["check"]).stdout.contains("bivar fix"));
    assert_eq!(repo.run(&["fix"]).stdout, "");
}

#[test]
fn a_guard_names_no_enum_that_is_imported_as_a_type() {
    let pets = "\
export enum Kind { Cat, Dog }
export interface Cat { kind: Kind.Cat; lives: number }
export type Pet = Cat | { kind: Kind.Dog };
";
    let guard = |import: &str| {
        let main = "declare const all: pets.Pet[];\nall.forEach((it: pets.Cat) => { it.lives; });\n";
        suggested(&[("pets.ts", pets), ("a.ts", &format!("{import} * as pets from './pets';\n{main}"))])
    };
    assert!(guard("import").contains("if (it.kind !== pets.Kind.Cat) return;"));
    assert!(guard("import type").contains("if (!('lives' in it)) return;"));
}

#[test]
fn where_no_guard_is_known_the_lines_that_break_are_listed() {
    let main = "\
interface Shape { area: number }
interface Circle extends Shape { radius: number }
declare const shapes: Shape[];
function roll(circle: Circle) {
  return circle.radius;
}
shapes.map(roll);
";
    let cause = &advice_holds(&Repo::loose(&[("main.ts", main)]))[0];
    assert_eq!(
        cause["next_step"],
        "Widen `circle` in `roll` from `Circle` to `Shape` (main.ts:4), and check the value before line 5."
    );
    assert_eq!(column(&cause["edits"][0]["trial"]["breaks"], "/line"), [5]);
}

const EVENTS: &str = "\
interface Signal { type: string }
interface Click extends Signal { x: number }
interface Note<T> extends Signal { detail: T }
interface PartSignals { load: Signal }
interface ButtonSignals extends PartSignals { click: Click }
interface Part {
  on<K extends keyof PartSignals>(type: K, listener: (signal: PartSignals[K]) => void): void;
  on(type: string, listener: (signal: Signal) => void): void;
}
interface Button extends Part {
  on<K extends keyof ButtonSignals>(type: K, listener: (signal: ButtonSignals[K]) => void): void;
  on(type: string, listener: (signal: Signal) => void): void;
}
declare const page: Part;
declare function find<P extends Part = Part>(query: string): P | null;
";

#[test]
fn a_listener_is_led_to_the_overload_that_types_its_event() {
    let with_events = |main: &str| {
        let main = format!("/// <reference types='page' />\n{main}\nexport {{}};\n");
        suggested(&[("main.ts", &main), ("node_modules/@types/page/index.d.ts", EVENTS)])
    };
    let new = with_events("page.on('basket-add', (note: Note<{ sku: string }>) => note.detail.sku);");
    assert!(new.ends_with("declare global { interface PartSignals { 'basket-add': Note<{ sku: string }> } }"), "{new}");
    let new = with_events("const row = find('.row');\nrow?.on('click', (click: Click) => click.x);");
    assert_eq!(new, "const row = find<Button>('.row');");
}

#[test]
fn a_table_is_wrapped_in_the_helper_that_types_its_keys() {
    let main = r#"interface Shapes { circle: { kind: "circle"; r: number }; square: { kind: "square"; s: number }; line: { kind: "line" } }
type Shape = Shapes[keyof Shapes];
type Split<K> = K extends `${infer A}|${infer B}` ? A | Split<B> : K;
interface Painter extends Record<`${string}|${string}`, (shape: Shape) => void> {}
export declare function painter<T>(table: { [K in keyof T]: (shape: Shapes[Split<K> & keyof Shapes]) => void }): Painter;
export const areas: Painter = {
  "circle|square"(shape: Shapes["circle" | "square"]) { void (shape.kind === "circle" ? shape.r : shape.s); },
};
"#;
    assert_eq!(suggested(&[("main.ts", main)]), "export const areas: Painter = painter({\n});");
}

#[test]
fn advice_names_no_type_that_is_not_at_its_place() {
    let library = "\
export type One<O> = O | null;
export declare function picker<O>(props: { options: readonly O[]; value?: One<O>; onChange?: (next: One<O>) => void }): void;
export type Update<S> = S | ((old: S) => S);
export declare function state<S>(first: S): [S, (next: Update<S>) => void];
";
    let main = "\
import { picker, state } from 'picker';
interface Fruit { name: string }
const fruits: Fruit[] = [{ name: 'fig' }];
const show = (fruit: Fruit) => log(fruit.name);
picker({ options: fruits, onChange: show });
const [fruit, setFruit] = state<Fruit>(fruits[0]);
picker({ options: fruits, value: fruit, onChange: setFruit });
declare function log(text: string): void;
";
    let causes = advice_holds(&Repo::loose(&[("main.ts", main), ("node_modules/picker/index.d.ts", library)]));
    assert!(text(&causes[0]["next_step"]).contains("`fruit === null`"), "{causes:#?}");
    let steps = json!(column(&json!(causes), "/next_step")).to_string();
    assert!(!steps.contains("`fruits`") && !steps.contains("Update"), "{steps}");
}

#[test]
fn a_record_of_functions_is_not_to_become_a_method() {
    let main = "\
type Steps<S> = Record<string, (state: S) => Partial<S>>;
interface Unit<S> {
  state: Partial<S>;
  steps: Steps<S>;
  units?: { [K in keyof Partial<S>]: Unit<Partial<S>[K]> };
}
interface Inner { depth: number }
interface Outer { count: number; inner: Inner }
const inner: Unit<Inner> = { state: { depth: 0 }, steps: { down: (state) => ({ depth: state.depth + 1 }) } };
export const outer: Unit<Outer> = { state: { count: 0 }, steps: {}, units: { inner } };
";
    let cause = &advice_holds(&Repo::loose(&[("main.ts", main)]))[0];
    assert_eq!((&cause["line"], &cause["edits"][0]["trial"]["result"]), (&json!(1), &json!("waiver")), "{cause:#}");
}

#[test]
fn the_this_type_of_a_library_is_the_librarys_to_mend() {
    let library =
        "export declare class Flow<T> { push: (value: T) => void; last: T; flatten<R>(this: Flow<Flow<R>>): Flow<R> }";
    let main = "\
import type { Flow } from 'flow';
type Reply = Flow<number> & { request: string };
declare const replies: Flow<Reply>;
export const codes = replies.flatten();
";
    let report = Repo::loose(&[("main.ts", main), ("node_modules/flow/index.d.ts", library)]).audit(&[]);
    let step = text(&report["causes"][0]["next_step"]);
    assert!(step.starts_with("Only the dependency can mend the `this` type of `Flow.flatten`."), "{step}");
}

#[test]
fn this_in_an_override_changes_with_its_base() {
    let main = "\
class Shape { x = 0; copyFrom(other: this) { this.x = other.x; } }
class Circle extends Shape {
  radius = 1;
  copyFrom(other: this) { super.copyFrom(other); }
}
class Ring extends Circle { inner = 0; }
export const shape: Shape = new Ring();
";
    let repo = Repo::loose(&[("main.ts", main)]);
    let edits = repo.audit(&[])["findings"][0]["edits"].clone();
    assert_eq!(column(&edits, "/line"), [4, 1]);
    assert!(
        column(&edits, "/step").iter().all(|step| text(step).starts_with("Write `Shape` in place of `this`")),
        "{edits:#}"
    );
    repo.write("main.ts", main.replace("other: this", "other: Shape"));
    let report = repo.audit(&[]);
    assert_eq!((&report["findings"], &report["standing"]), (&json!([]), &json!([])));
}

#[test]
fn one_declaration_is_one_cause_and_explain_says_each_thing_once() {
    let library = "\
declare class Motion<T> { onFrame: (target: T) => void }
export declare class Shape { motion: Motion<this> }
export declare class Ring extends Shape { radius: number }
export declare const draw: (shape: Shape) => void, ring: () => Ring;
";
    let main = "\
import { draw, ring } from 'paint';
draw(ring());
draw(ring());
declare const each: (visit: (item: string | number | null) => void) => void;
each((word: string) => word.length);
each((size: number) => size.toFixed());
";
    let repo = Repo::loose(&[("main.ts", main), ("node_modules/paint/index.d.ts", library)]);
    let causes = json!(rows(&repo.audit(&[]), "causes"));
    assert_eq!(column(&causes, "/findings"), [2, 2]);
    let explained = repo.run(&["explain", text(&causes[0]["id"])]).stdout;
    assert_eq!(explained.matches("Only the dependency").count(), 1, "{explained}");
}

#[test]
fn two_long_unions_show_the_members_that_differ() {
    let union = (0..400).map(|index| format!("{{ kind{index}: {index} }}")).collect::<Vec<_>>().join(" | ");
    let main = format!(
        "declare const nodes: [{union}];\ndeclare const narrow: (node: (typeof nodes)[0]) => void;
export const wide: (node: (typeof nodes)[0] | null) => void = narrow;"
    );
    let report = Repo::loose(&[("main.ts", &main)]).audit(&[]);
    let message = "Parameter `node` accepts only `{ kind0: 0; } | ...` but may be given `{ kind0: 0; } | ... | null`.";
    assert_eq!(report["findings"][0]["message"], message);
}

#[test]
fn a_place_is_named_as_the_source_names_it() {
    let main = "\
declare function configure(options: { imports: { factory: (source: string | null) => void } }): void;
export class Seeds { static setup = configure({ imports: { factory: (source: string) => source.length } }) }
";
    let cause = &advice_holds(&Repo::loose(&[("main.ts", main)]))[0];
    assert!(text(&cause["title"]).starts_with("`source` in `factory` takes"), "{cause:#}");
}

#[test]
fn a_decorator_and_its_call_each_have_their_finding_and_are_repaired_together() {
    let main = "\
type Worker = (() => void) | ((job: number) => void);
type JobDecorator = (owner: object, key: string, slot: TypedPropertyDescriptor<Worker>) => void;
declare function onJob(queue: string): JobDecorator;
declare function onJob(options: { queue: (owner: unknown) => string }): JobDecorator;
export class Mailer {
  @onJob({ queue: (owner: Mailer) => String(owner) })
  ping(): void {}
}
";
    let repo = Repo::new(&[
        ("main.ts", main),
        ("tsconfig.json", &LOOSE.replace("true", r#"true, "experimentalDecorators": true"#)),
    ]);
    assert_eq!(column(&repo.audit(&[])["findings"], "/code"), [1241, 2769]);
    repo.run(&["fix", "--write"]).exits(0);
    assert_eq!(repo.audit(&[])["findings"], json!([]));
}

#[test]
fn an_alias_that_the_compiler_may_measure_within_its_cycle_is_undecided_and_left_alone() {
    let main = "\
type Cell<Data> = { read: () => Data; write: (data: Data) => void };
type MountA<Tag, Data> = { owner: Widget<Tag, Data> };
type MountB<Tag, Data> = { owner: Widget<Tag, Data> };
declare class Widget<Tag, Data> { cell?: Cell<Data>; mount(at: MountA<Tag, Data>): void }
declare const a: MountA<never, 'x'>, b: MountB<never, 'x'>;
export const wideA: MountA<never, string> = a;
export const wideB: MountB<never, string> = b;
";
    let repo = Repo::loose(&[("main.ts", main)]);
    let report = repo.audit(&[]);
    assert_eq!(json!([column(&report["undecided"], "/line"), column(&report["findings"], "/line")]), json!([[6], [7]]));
    assert!(!repo.run(&["fix"]).stdout.contains("-export const wideA"));
}

#[test]
fn a_finding_on_a_minified_line_is_reported_and_not_tried() {
    let finding = "export const show: (value: string | null) => void = (word: string) => {};";
    let minified = format!("{finding}{}", "1;".repeat(1_000));
    let report = Repo::loose(&[("a.ts", finding), ("b.ts", &minified)]).audit(&[]);
    assert_eq!(column(&report["findings"], "/fixable"), [json!(true), Value::Null]);
}
