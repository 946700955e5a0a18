//! `bivar fix`. The projects of `tests/fixes` mark the edits to expect: `«…»` is added and `‹…›` removed.
//! `corpus/oracle/fix.mjs` holds the same edits to the compiler.

mod harm;
mod unproven;

use std::fs;

use serde_json::{Value, json};

use crate::support::{FUNCTION_FINDING, LOOSE, Repo, STRICT, UNDECIDED_SITE, checkout, column, files_in};

const ALL_THE_WAY: [&str; 5] = ["fix", "--allow", "waive,suppress", "--switch", "--write"];

/// A finding that one repair clears.
const REPAIRABLE: &str = "\
declare const words: (string | null)[];
function measure(word: string« | null») { return word?.length; }
export const lengths = words.map(measure);
";

/// A finding that only a suppression clears.
const STUBBORN: &str = "\
declare const words: (string | null)[];
«// @ts-expect-error bivar: …
»export const lengths = words.map((word: string) => word.length);
";

fn without(marked: &str, open: char, close: char) -> String {
    marked.split([open, close]).step_by(2).collect::<String>().replace(['«', '»', '‹', '›'], "")
}

fn before(marked: &str) -> String {
    without(marked, '«', '»')
}

fn after(marked: &str) -> String {
    without(marked, '‹', '›')
}

/// Puts `…` for what each suppression says.
fn unreasoned(text: &str) -> String {
    let mut parts = text.split("bivar: ");
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |text, part| {
        let cause = part.find("(cause ").expect("a suppression names its cause");
        text + "bivar: …" + &part[cause + part[cause..].find(')').unwrap() + 1..]
    })
}

fn account(repo: &Repo, args: &[&str]) -> Value {
    let run = repo.run(&[&["fix", "--json"], args].concat());
    assert!(run.status < 2, "{}", run.stderr);
    serde_json::from_str(&run.stdout).unwrap()
}

#[test]
fn makes_the_marked_edits_and_no_more_in_a_second_run() {
    for project in fs::read_dir(checkout("tests/fixes")).unwrap().map(|entry| entry.unwrap().path()) {
        let files = files_in(&project).into_iter().map(|(name, bytes)| (name, String::from_utf8(bytes).unwrap()));
        let (files, repo) = (files.collect::<Vec<_>>(), Repo::new(&[]));
        files.iter().for_each(|(name, marked)| repo.write(name, before(marked)));
        let run = repo.run(&ALL_THE_WAY);
        let wrong = files.iter().filter(|(name, marked)| unreasoned(&repo.read(name)) != after(marked));
        let wrong: Vec<String> = wrong.map(|(name, _)| format!("{name} became:\n{}", repo.read(name))).collect();
        assert!(wrong.is_empty(), "{}\n{}{}", wrong.join("\n"), run.stdout, run.stderr);
        run.exits(0);
        repo.run(&ALL_THE_WAY).exits(0).prints("no function-bivariance finding");
    }
}

#[test]
fn a_variable_takes_the_waiver_for_the_callbacks_of_a_library() {
    let library = "\
export type Handler = (request: { url: string }) => any;
export declare class Router {
  get(path: string, ...handlers: Handler[]): this;
  use(handler: Handler | Handler[]): void;
  close(): void;
}
";
    let marked = "\
import { Router } from 'router';
«import type { Handler } from 'router';
»type Signed = { url: string; user: string };
const router«: Router & {
\tget(path: string, ...handlers: Bivariant<Parameters<Handler>, unknown>[]): Router;
\tuse(handler: Bivariant<Parameters<Handler>, unknown> | Bivariant<Parameters<Handler>, unknown>[]): void;
}» = new Router();
router.get('/', (request: Signed) => {
\treturn request.user;
});
router.use((request: Signed) => request.user);
router.close();
const lone = new Router();
lone.use((request: Signed) => request.user);
«
/** A function type that also takes functions with narrower parameters, as a method does. */
type Bivariant<Args extends unknown[], Result> = {
\tbivarianceHack(...args: Args): Result;
}['bivarianceHack'];
»";
    let repo = Repo::loose(&[("a.ts", &before(marked)), ("node_modules/router/index.d.ts", library)]);
    assert_eq!(account(&repo, &[])["after"], 3);
    assert_eq!(account(&repo, &["--allow", "waive", "--write"])["after"], 1);
    assert_eq!(repo.read("a.ts"), after(marked));
}

#[test]
fn no_repair_rests_on_an_assertion_or_an_any() {
    let shapes = "\
interface Shape { area: number }
interface Circle extends Shape { radius: number }
declare const circle: Circle, anything: any, names: string[], sizes: { x: number; y: number };
const roll = (round: Circle) => round.radius;
export {};
";
    // Each compiles after the edit, which is true only with the second text in place of `USE`.
    let cases = [
        ("function each(visit: (shape: Shape) => void) { USE; }\neach(roll);", "visit(anything)", "visit(circle)"),
        (
            "function each(visit: (shape: Shape) => void) { USE; }\neach(roll);",
            "(visit as Function)(1)",
            "visit(circle)",
        ),
        ("type Visit = (shape: Shape) => void;\nconst visit: Visit = roll;\nUSE;", "circle.area", "visit(circle)"),
        ("function size(axis: 'x' | 'y') { return USE; }\nnames.map(size);", "sizes[`${axis}` as 'x']", "`${axis}`"),
        (
            "type Sink<T> = { put: (item: T) => void };\nUSE;\nconst all: Sink<Shape> = sink;\nall.put({ area: 1 });",
            "declare const sink: Sink<Circle>",
            "const sink: Sink<Circle> = { put: () => {} }",
        ),
        ("names.map((axis: 'x' | 'y') => USE);", "sizes[axis as 'x']", "axis.length"),
    ];
    for (code, unproven, proven) in cases {
        for (usage, left) in [(unproven, 1), (proven, 0)] {
            let repo = Repo::loose(&[("a.ts", &(shapes.to_owned() + &code.replace("USE", usage)))]);
            assert_eq!(account(&repo, &[])["after"], left, "{code} with {usage}");
        }
    }
}

#[test]
fn a_type_parameter_of_a_merged_declaration_is_left_alone() {
    let single = "\
export interface Sink<T = unknown> { put: (value: T) => void }
function feed(sink: Sink) {}
function fill(sink: Sink) {}
export function run(numbers: Sink<number>) { numbers.put(1); feed(numbers); fill(numbers); }
";
    let is_edited = |text: &str| {
        let repo = Repo::loose(&[("a.ts", text)]);
        repo.run(&["fix", "--write"]);
        !repo.read("a.ts").contains("Sink<T = unknown> { put")
    };
    assert!(is_edited(single));
    assert!(!is_edited(&(single.to_owned() + "export interface Sink<T = unknown> { name?: string }\n")));
}

#[test]
fn a_new_import_takes_the_alias_that_its_file_uses() {
    let main = "import { rows } from '~/db/row';\nfunction show(row: { id: 1 }) { return row; }\nrows.forEach(show);\n";
    let repo = Repo::new(&[
        ("tsconfig.json", r#"{ "compilerOptions": { "strict": false, "paths": { "~/*": ["./*"] } } }"#),
        ("db/types.ts", "export interface Row { id: number }"),
        ("db/row.ts", "import type { Row } from './types';\nexport declare const rows: Row[];"),
        ("db/first.ts", "import type { Row } from './types';\nexport declare const first: Row;"),
        ("app/last.ts", "import type { Row } from '~/db/types';\nexport declare const last: Row;"),
        ("app/main.ts", main),
    ]);
    repo.run(&["fix", "--write"]).exits(0);
    assert!(repo.read("app/main.ts").contains("import type { Row } from '~/db/types';"));
}

#[test]
fn no_edit_is_kept_that_another_makes_needless() {
    let marked = "\
declare const words: (string | null)[];
function add(sum: number, word: string« | null») { return sum + (word?.length ?? 0); }
const total = words.reduce(add, 0);
export const text = total.toFixed();
";
    for more in ["", "words.reduce(add, 1);\nwords.reduce(add, 2);\n"] {
        let repo = Repo::loose(&[("a.ts", &(before(marked) + more))]);
        repo.run(&["fix", "--write"]).exits(0);
        assert_eq!(repo.read("a.ts"), after(marked) + more);
    }
}

#[test]
fn a_subclass_fits_its_base_once_the_base_asks_for_less() {
    let marked = "\
class Store<T> { rows: T[] = []; add = (row: T) => this.rows.push(row); }
export class Model { id = 0; store!: «Omit<»Store<Model>«, \"add\">»; }
export class Dog extends Model { bark = 0; declare store: Store<Dog>; }
export class Cat extends Model { purr = 0; declare store: Store<Cat>; }
export const pets = (dog: Dog, cat: Cat): Model[] => [dog, cat];
declare function pick<T extends Model>(all: T[]): T;
export const loud = (dogs: Dog[]) => pick(dogs).bark;
";
    let repo = Repo::loose(&[("a.ts", &before(marked))]);
    repo.run(&["fix", "--write"]).exits(0);
    assert_eq!(repo.read("a.ts"), after(marked));
}

#[test]
fn a_repair_is_not_blamed_for_a_waiver_that_changed_an_undecided_site() {
    let text = "\
import { log } from 'missing';
declare const sink: { write: (text: string | null) => void };
const shout = { write: (text: string) => text.toUpperCase() };
export const loud: typeof sink = shout;
function keep(one: typeof sink) { log(sink); const kept: typeof sink | null = one; return kept; }
declare const all: ({ write: (text: string) => void } | null)[];
all.forEach(keep);
";
    let account = account(&Repo::loose(&[("a.ts", text)]), &["--allow", "waive"]);
    assert_eq!([&account["before"], &account["after"]], [2, 0]);
}

#[test]
fn the_default_is_a_patch_with_the_account_beside_it() {
    let repo = Repo::loose(&[("a.ts", &before(REPAIRABLE)), ("b.ts", &before(STUBBORN))]);
    let run = repo.run(&["fix"]).exits(1);
    let expected = "--- a/a.ts\n+++ b/a.ts\n@@ -1,3 +1,3 @@\n declare const words: (string | null)[];\n\
        -function measure(word: string) { return word?.length; }\n\
        +function measure(word: string | null) { return word?.length; }\n export const lengths = words.map(measure);\n";
    assert_eq!(run.stdout, expected);
    for line in [
        "1  a.ts:2  Widen `word` in `measure` from `string` to `string | null`",
        "Left for you, 1 finding",
        "2 findings before, 1 after",
    ] {
        assert!(run.stderr.contains(line), "{}", run.stderr);
    }
    assert_eq!(repo.read("a.ts"), before(REPAIRABLE));
    repo.run(&["fix", "--diff", "--write"]).refuses("cannot be used with");
    repo.run(&["fix", "--allow", "any"]).refuses("waive, suppress");
}

#[test]
fn the_account_adds_up_and_names_the_audits_causes() {
    let exported = before(REPAIRABLE).replace("function", "export function") + "words.forEach(measure);";
    let repo = Repo::loose(&[("a.ts", &exported), ("b.ts", &before(STUBBORN))]);
    let causes = column(&repo.audit(&[])["findings"], "/cause");
    let account = account(&repo, &["--allow", "suppress"]);
    assert_eq!([&account["before"], &account["after"]], [3, 0]);
    let fields =
        ["/kind", "/cause", "/file", "/line", "/clears", "/exported"].map(|field| column(&account["edits"], field));
    let expected =
        json!([["repair", "suppress"], [causes[0], causes[2]], ["a.ts", "b.ts"], [2, 2], [2, 1], [true, false]]);
    assert_eq!(json!(fields), expected);
}

#[test]
fn an_edit_is_credited_with_both_findings_of_one_spot() {
    let text = "\
type Wide = (word: string | number) => void;
type Narrow = (word: string) => void;
type Decorator = (owner: object, key: string, slot: TypedPropertyDescriptor<Wide>) => void;
declare function on(first: Wide, second: Narrow): Decorator;
declare function on(first: Narrow, second: Wide): Decorator;
const shout = (word: string) => word.toUpperCase();
export class Speaker {
  @on(shout, shout)
  say(word: string): void { shout(word); }
}
";
    let repo = Repo::loose(&[("a.ts", text)]);
    repo.write("tsconfig.json", r#"{ "compilerOptions": { "strict": false, "experimentalDecorators": true } }"#);
    let account = account(&repo, &["--allow", "waive,suppress"]);
    let clears: u64 = column(&account["edits"], "/clears").iter().filter_map(Value::as_u64).sum();
    assert_eq!(json!([account["before"], account["after"], clears]), json!([2, 0, 2]));
}

#[test]
fn a_type_whose_name_is_taken_is_written_as_an_import_type() {
    let kit = "export interface Drop { at: number }\nexport declare const drops: Drop[];\n";
    let main = "\
import { drops } from './kit';
interface Drop { at: number; files: string[] }
export const last: Drop[] = [];
function time(drop: «import('./kit').»Drop) { return drop.at; }
drops.map(time);
";
    let repo = Repo::loose(&[("kit.ts", kit), ("a.ts", &before(main))]);
    repo.run(&["fix", "--write"]).exits(0);
    assert_eq!(repo.read("a.ts"), after(main));
}

#[test]
fn a_type_out_of_reach_is_named_by_its_alias() {
    let types = "import type * as Db from 'db';\nexport type Row = Db.Row;\nexport declare const rows: Row[];\n";
    let main = "import { rows } from '@t/types';\nfunction show(row: { id: 1 }) { return row; }\nrows.forEach(show);\n";
    let repo = Repo::new(&[]).package("types", LOOSE, types).package("app", LOOSE, main);
    repo.write("packages/types/node_modules/db/index.d.ts", "export interface Row { id: number }");
    repo.run(&["fix", "--write"]).exits(0);
    let text = repo.read("packages/app/index.ts");
    assert!(text.contains("import type { Row } from '@t/types';") && text.contains("show(row: Row)"), "{text}");
}

#[test]
fn leaves_a_type_that_decides_between_unrelated_candidates() {
    let code = "\
declare const words: (string | null)[];
function measure(word: string) { return word; }
words.map(measure);
declare function pick<T>(a: T, b: T, c: unknown): T;
declare const a: { a?: 1; c: 1 }, b: { b?: 1; c: 1 };
";
    let edits = |more: &str| account(&Repo::loose(&[("a.ts", &(code.to_owned() + more))]), &[])["edits"].clone();
    assert_eq!(column(&edits("pick(a, b, measure);"), "/line"), [2]);
    assert_eq!(edits("pick(a, b, measure(''));"), json!([]));
}

#[test]
fn takes_one_cause_or_one_package() {
    let text = before(REPAIRABLE);
    let repo = Repo::new(&[]).package("one", LOOSE, &text).package("two", LOOSE, &text.replace("null", "undefined"));
    let cause = repo.audit(&[])["findings"][1]["cause"].as_str().unwrap().to_owned();
    let files = |args: &[&str]| column(&account(&repo, args)["edits"], "/file");
    assert_eq!(files(&["--cause", &cause[..6]]), ["packages/two/index.ts"]);
    assert_eq!(files(&["--package", "@t/one"]), ["packages/one/index.ts"]);
    assert_eq!(files(&["packages/two"]), ["index.ts"]);
    repo.run(&["fix", "--cause", "nothing"]).refuses("has the cause `nothing`");
}

#[test]
fn a_part_of_a_repository_is_judged_within_the_whole() {
    let library =
        "export const same = (word: string) => word;\ndeclare const words: (string | null)[];\nwords.map(same);\n";
    let repo = Repo::new(&[]).package("library", LOOSE, library);
    assert_eq!(account(&repo, &["packages/library"])["after"], 0);
    let repo =
        repo.package("user", LOOSE, "import { same } from '@t/library';\nexport const length = same('').length;\n");
    for part in [&["packages/library"][..], &["--package", "@t/library"], &["--exclude", "packages/user"]] {
        assert_eq!(account(&repo, part)["edits"], json!([]), "{part:?}");
    }
}

#[test]
fn leaves_generated_files_and_what_it_cannot_judge() {
    let unjudged =
        "import { log } from 'not-installed';\n".to_owned() + &before(REPAIRABLE).replace("word?.length", "log(word)");
    let repo = Repo::loose(&[
        ("marked.ts", &format!("// Code generated by a tool. DO NOT EDIT.\n{}", before(REPAIRABLE))),
        ("__generated__/types.ts", &before(REPAIRABLE)),
        ("unjudged.ts", &unjudged),
    ]);
    let account = account(&repo, &["--allow", "waive"]);
    assert_eq!(json!([account["after"], account["edits"]]), json!([3, []]));
}

#[test]
fn a_suppression_is_not_left_where_the_flag_stays_off() {
    let repo = Repo::loose(&[("a.ts", &before(STUBBORN)), ("b.ts", UNDECIDED_SITE)]);
    repo.run(&ALL_THE_WAY).exits(1).prints("The flag stays off in tsconfig.json: b.ts has an undecided site.");
    assert_eq!([repo.read("a.ts"), repo.read("tsconfig.json")], [before(STUBBORN), LOOSE.to_owned()]);

    let run = repo.run(&["fix", "--allow", "suppress", "--write"]).exits(0);
    assert!(run.stderr.contains("1 suppression will not compile until strictFunctionTypes is on"));
    assert_eq!(unreasoned(&repo.read("a.ts")), after(STUBBORN));
}

#[test]
fn switches_only_the_projects_that_are_ready() {
    let repo = Repo::new(&[]).package("one", LOOSE, &before(REPAIRABLE)).package("two", LOOSE, &before(STUBBORN));
    repo.run(&["fix", "--switch", "--write"]).exits(1);
    assert_eq!(repo.read("packages/one/tsconfig.json"), LOOSE.replace("false", "true"));
    assert_eq!(repo.read("packages/two/tsconfig.json"), LOOSE);
}

#[test]
fn a_waived_site_is_still_a_method_finding() {
    let repo = Repo::loose(&[("a.ts", &format!("{}show(1);", FUNCTION_FINDING.replace("=> word", "=> word.length")))]);
    repo.run(&["fix", "--allow", "waive", "--write"]).exits(0).prints("1 waiver for 1 finding");
    assert_eq!(column(&repo.audit(&[])["findings"], "/rule"), ["method-bivariance"]);
}

#[test]
fn keeps_encodings_line_ends_and_tabs() {
    let marked = format!(
        "// é 😀\n{{\n\tconst words = ['é', null];\n«\t// @ts-expect-error bivar: …\n»\t'😀', words.map((word: string) => word.length);\n}}\n{REPAIRABLE}"
    );
    type Encode = fn(&str) -> Vec<u8>;
    let encoders: [Encode; 5] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.split('é').map(str::as_bytes).collect::<Vec<_>>().join(&0xE9),
    ];
    let fixed = |bytes: Vec<u8>| {
        let repo = Repo::loose(&[]);
        repo.write("a.ts", bytes);
        repo.run(&["fix", "--allow", "suppress", "--write"]).exits(0);
        fs::read(repo.path("a.ts")).unwrap()
    };
    let plain = String::from_utf8(fixed(before(&marked).into())).unwrap();
    assert_eq!(unreasoned(&plain), after(&marked));
    for encode in encoders {
        assert_eq!(fixed(encode(&before(&marked))), encode(&plain));
    }
    let repo = Repo::loose(&[]);
    repo.write("a.ts", encoders[2](&before(REPAIRABLE)));
    repo.run(&["fix"]).refuses("a.ts is in UTF-16");
}

#[cfg(unix)]
mod on_unix {
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::process::Command;

    use super::*;
    use crate::support::Run;

    #[test]
    fn a_read_only_file_and_a_link_stay_what_they_are() {
        let (text, outside) = (before(REPAIRABLE), Repo::new(&[("far.ts", &before(REPAIRABLE))]));
        let repo = Repo::loose(&[("locked.ts", &text), ("real/near.ts", &text)]);
        fs::set_permissions(repo.path("locked.ts"), fs::Permissions::from_mode(0o444)).unwrap();
        symlink("real/near.ts", repo.path("near.ts")).unwrap();
        symlink(outside.path("far.ts"), repo.path("far.ts")).unwrap();
        repo.run(&["fix", "--write"]).exits(1);
        assert_eq!(
            [repo.read("locked.ts"), repo.read("near.ts"), repo.read("far.ts")],
            [after(REPAIRABLE), after(REPAIRABLE), text]
        );
        assert_eq!(fs::metadata(repo.path("locked.ts")).unwrap().permissions().mode() & 0o777, 0o444);
        assert!(repo.path("near.ts").is_symlink());
    }

    /// A limit on the size of files fails a write as a full disk does, and sends a signal too.
    #[test]
    fn with_no_room_for_one_file_none_is_changed() {
        let small = before(REPAIRABLE) + "export interface Box<T> { value: T }\n";
        let repo = Repo::loose(&[("a.ts", &small), ("b.ts", &(small.clone() + &"// more\n".repeat(2_000)))]);
        let files = files_in(&repo.path(""));
        for command in ["fix", "annotate"] {
            let mut shell = Command::new("/bin/sh");
            shell.args(["-c", "ulimit -f 4 && exec \"$0\" \"$1\" --write", env!("CARGO_BIN_EXE_bivar"), command]);
            let run = Run::of(shell.current_dir(repo.path("")).env("PATH", ""));
            assert_eq!(run.stdout, "");
            run.refuses("cannot change b.ts: File too large");
            assert_eq!(files_in(&repo.path("")), files);
        }
    }
}

#[test]
fn suppressions_and_waivers_are_counted_and_explained() {
    let waivable = FUNCTION_FINDING.replace("=> word", "=> word.length") + "show(1);\n";
    let members = "interface Sink { put: (value: string | number) => void }\n\
        export const sink: Sink = { put: (word: string) => word.length };\nsink.put(1);\n";
    let repo = Repo::loose(&[("a.ts", &before(STUBBORN)), ("b.ts", &waivable), ("c.ts", members)]);
    let account = account(&repo, &["--allow", "waive,suppress", "--switch", "--write"]);
    repo.run(&["audit"]).prints("2 waivers and 1 suppression");
    let summary = &repo.report()["summary"];
    assert_eq!([&summary["waivers"], &summary["suppressions"]], [2, 1]);
    let cause = account["edits"][2]["cause"].as_str().unwrap();
    repo.run(&["explain", cause]).exits(0).prints("named by 1 suppression").prints("a.ts:3");
}

#[test]
fn the_account_says_what_was_tried_and_the_line_that_refused_it() {
    let text =
        "declare const words: (string | null)[];\nconst size = (word: string) =>\n  word.length;\nwords.map(size);\n";
    let repo = Repo::loose(&[("a.ts", text)]);
    let tried = &account(&repo, &[])["left"][0]["tried"][0];
    assert_eq!(
        json!([tried["kind"], tried["line"], tried["refused"]["line"], tried["refused"]["code"]]),
        json!(["repair", 2, 3, 18047])
    );
    repo.run(&["fix", "--write"]).exits(1).prints("Tried: Widen `word`").prints("Refused at a.ts:3");
}

#[test]
fn skips_an_edit_or_a_cause() {
    let repo =
        Repo::loose(&[("a.ts", &before(REPAIRABLE)), ("b.ts", &before(REPAIRABLE).replace("null", "undefined"))]);
    let first = &account(&repo, &[])["edits"][0];
    for field in ["id", "cause"] {
        let account = account(&repo, &["--skip", &first[field].as_str().unwrap()[..6]]);
        assert_eq!(column(&account["edits"], "/file"), ["b.ts"], "{field}");
    }
    repo.run(&["fix", "--skip", "nothing"]).refuses("no edit or cause has the id `nothing`");
}

#[test]
fn widens_the_harmless_methods_and_leaves_hazards_and_bases() {
    let marked = "\
export interface Shape { area: number }
export interface Circle extends Shape { radius: number }
export abstract class Tool { abstract draw(shape: Shape): number; abstract roll(shape: Shape): number; }
export class Pen extends Tool {
  draw(shape: ‹Circle›«Shape») { return shape.area; }
  roll(shape: Circle) { return shape.radius; }
}
";
    let repo = Repo::new(&[("tsconfig.json", STRICT), ("a.ts", &before(marked))]);
    repo.run(&["fix", "--write"]).exits(0).prints("bivar fix --rule method-bivariance");
    repo.run(&["fix", "--rule", "method-bivariance", "--write"]).exits(1).prints("has no property `radius`");
    assert_eq!(repo.read("a.ts"), after(marked));
    repo.run(&["fix", "--rule", "method-bivariance", "--switch"]).refuses("are for function-bivariance");
}

#[test]
fn widens_a_long_chain_up_to_its_first_hazard() {
    let link = |at: usize| {
        let more = if at == 25 { "word.length;" } else { "" };
        format!("function f{at}(word: string) {{ f{}(word); {more} }}\nwords.forEach(f{at});\n", at - 1)
    };
    let text = "declare const words: (string | null)[];\nfunction f0(word: unknown) {}\n".to_owned();
    let account = account(&Repo::loose(&[("a.ts", &(text + &(1..=40).map(link).collect::<String>()))]), &[]);
    assert_eq!([&account["before"], &account["after"]], [40, 16]);
}

#[test]
fn repairs_deeply_nested_callbacks_around_a_hazard() {
    let open = |at: usize| {
        format!("words.forEach((word{at}: string) => {{ word{at}{}length;\n", if at == 5 { "." } else { "?." })
    };
    let text = "declare const words: (string | null)[];\n".to_owned() + &(0..12).map(open).collect::<String>();
    let account = account(&Repo::loose(&[("a.ts", &(text + &"});".repeat(12)))]), &[]);
    assert_eq!(json!([account["before"], column(&account["left"], "/line")]), json!([12, [7]]));
}
