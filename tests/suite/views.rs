//! `bivar view`.

use crate::support::*;

const BOXES: &str = "interface Box<U> { get(): U; set(value: U): void }\ninterface Source<U> { get(): U }\n";

fn repo(text: &str) -> Repo {
    Repo::new(&[("tsconfig.json", STRICT), ("a.ts", &format!("{BOXES}{text}"))])
}

/// The members of the first view, on one line.
fn members(repo: &Repo, args: &[&str]) -> String {
    let output = repo.run(&[&["view"], args].concat()).exits(0).stdout;
    let lines = output.lines().skip(2).take_while(|line| line.starts_with(' '));
    lines.map(str::trim).collect::<Vec<_>>().join(" ")
}

#[test]
fn each_row_of_the_table() {
    let write_only = "get value(): unknown; set value(value: T);";
    // The member, then what it is in `out`, in `in`, and in `in` with --drop.
    let table = [
        ["size: number;", "size: number;", "size: number;", "size: number;"],
        ["read(): T;", "read(): T;", "read(): unknown;", ""],
        ["readonly last: T;", "readonly last: T;", "readonly last: unknown;", ""],
        ["write(value: T): void;", "", "write(value: T): void;", "write(value: T): void;"],
        ["swap(value: T): T;", "", "swap(value: T): unknown;", "swap(value: T): unknown;"],
        ["value: T;", "readonly value: T;", write_only, write_only],
        ["[key: string]: T;", "readonly [key: string]: T;", "readonly [key: string]: unknown;", ""],
        ["child(): Box<T>;", "child(): BoxOut<T>;", "child(): BoxInOut<T>;", "child(): BoxInOut<T>;"],
        ["(): T; new (value: T): object;", "(): T;", "(): unknown; new (value: T): object;", "new (value: T): object;"],
        ["put(box: Box<T>): void;", "", "", ""],
        ["put(box: Source<T>): void;", "", "put(box: Source<T>): void;", "put(box: Source<T>): void;"],
        ["set value(value: T);", "", write_only, write_only],
        ["put: (value: T) => void;", "", "readonly put: (value: T) => void;", "readonly put: (value: T) => void;"],
        ["all(): T[];", "all(): readonly T[];", "all(): readonly unknown[];", "all(): readonly unknown[];"],
    ];
    for [member, output, input, dropped] in table {
        let repo = repo(&format!("interface Store<T> {{ {member} }}"));
        let got =
            [&["Store<out T>"][..], &["Store<in T>"], &["Store<in T>", "--drop"]].map(|args| members(&repo, args));
        assert_eq!(got, [output, input, dropped], "{member}");
    }
}

#[test]
fn prints_the_declarations_alone() {
    let run = repo("export interface List<T extends object = {}> { head: T; tail?: List<T>; box(): Box<T> }")
        .run(&["view", "List<out T>"]);
    let expected = "\
/** `List<out T>` */
export interface ListOut<T extends object = {}> {
  readonly head: T;
  readonly tail?: ListOut<T>;
  box(): BoxOut<T>;
}

/** `Box<out U>` */
export interface BoxOut<U> {
  get(): U;
}
";
    assert_eq!((&*run.stdout, &*run.stderr), (expected, ""));
}

#[test]
fn takes_several_parameters_and_nests() {
    let repo = repo("interface Table<K, V> { get(key: K): V; keys(): K[]; set(key: K, value: V): void }");
    assert_eq!(members(&repo, &["Table<in K, out V>", "--drop"]), "get(key: K): V; keys(): readonly unknown[];");
    assert_eq!(members(&repo, &["Table<K, in V>"]), "get(key: K): unknown; keys(): K[]; set(key: K, value: V): void;");
    let run = repo.run(&["view", "Table<K, out Table<out Box<in Item>, V>>"]).prints("interface BoxIn<U>");
    assert_eq!(run.stderr.lines().last(), Some("Use it as TableOut<K, TableOut2<BoxIn<Item>, V>>"));
}

#[test]
fn unions_and_intersections_pass_the_modifier_on() {
    let repo = repo("type Maybe<T> = Box<T> | null;\ntype Tagged<T> = Box<T> & { tag: T };");
    repo.run(&["view", "Maybe<out T>"]).prints("type MaybeOut<T> = BoxOut<T> | null;");
    repo.run(&["view", "Tagged<out T>"]).prints("type TaggedOut<T> = BoxOut<T> & { readonly tag: T };");
}

#[test]
fn inherited_members_are_written_for_the_place_where_they_are_pasted() {
    let base = "export interface Meta {}
interface Secret {}
export class Base<U> { private own?: U; meta?: Meta; secret?: Secret; map<T>(change: (value: U) => T) { return [change(this.own!)]; } }";
    let repo = Repo::loose(&[
        ("lib/base.ts", base),
        ("a.ts", "import { Base } from './lib/base';\nclass Store<T> extends Base<T> {}"),
    ]);
    assert_eq!(
        members(&repo, &["Store<out T>"]),
        "meta?: import(\"./lib/base\").Meta; secret?: Store<T>[\"secret\"]; \
         map<T2>(change: (value: T) => T2): T2[];"
    );
}

#[test]
fn a_type_from_a_file_that_is_not_imported_goes_by_its_path() {
    let repo = Repo::loose(&[
        ("types/meta.d.ts", "export namespace Shapes { interface Meta {} }"),
        ("app/base.ts", "import type { Shapes } from '../types/meta';\nexport interface Base { meta: Shapes.Meta }"),
        ("app/a.ts", "import type { Base } from './base';\ninterface Store<T> extends Base { value: T }"),
    ]);
    repo.run(&["view", "Store<out T>"]).prints("meta: import(\"../types/meta.js\").Shapes.Meta;");
}

#[test]
fn warns_of_a_view_that_is_empty_or_has_lost_its_parameter() {
    let repo = repo(
        "interface Sink<T> { put(value: T): void }\ninterface Sized<T> extends Sink<T> { size: 1; next(): Sized<T> }",
    );
    assert!(repo.run(&["view", "Sink<out T>"]).exits(0).stderr.contains("SinkOut has no members"));
    assert!(repo.run(&["view", "Sized<out T>"]).exits(0).stderr.contains("no member of SizedOut mentions T"));
    assert_eq!(repo.run(&["view", "Sized<in T>"]).stderr, "");
}

#[test]
fn refuses_what_it_cannot_read() {
    let repo = repo("");
    repo.run(&["view", "Box<T>"]).refuses("no type argument has `in` or `out`");
    repo.run(&["view", "Box<out T"]).refuses("is not closed");
    repo.run(&["view", "Box<out T>>"]).refuses("stray `>`");
    repo.run(&["view", "Box<out T, in U>"]).refuses("takes 1 type argument, not 2");
    repo.run(&["view", "Bax<out T>"]).refuses("did you mean `Box`?");
    repo.write("b.ts", "export interface Box<T> { other: T }");
    repo.run(&["view", "Box<out T>"]).refuses("choose one with --at");
    repo.run(&["view", "Box<out T>", "--at", "b.ts:1"]).prints("readonly other: T");
}

#[test]
fn suggests_views_for_parameters_that_go_one_way() {
    let repo = repo(
        "interface Cell<T> { value: T; items: T[]; size: number; child(): Box<T> }
function reads(box: Box<string>) { return box.get(); }
function writes(box: Box<string>) { box.set('a'); }
function assigns(cell: Cell<string>) { cell.value = `${cell.size}`; }
function looksInside(cell?: Cell<string>) { if (cell) return cell.items.map(String) + cell.child().get(); }
function both(box: Box<string>) { box.set(box.get()); }
function escapes(box: Box<string>) { box.get(); return box; }
function passes(box: Box<string>) { box.get(); both(box); }
function throws(box: Box<string>) { box.get(); throw box; }
function pushes(cell: Cell<string>) { cell.items.push(cell.value); }
function overwrites(cell: Cell<string>) { cell.items[0] = cell.value; }
function writesChild(cell: Cell<string>) { cell.child().set('a'); }
function updates(cell: Cell<string>) { cell.value += 'a'; }
function covariant(source: Source<string>) { return source.get(); }",
    );
    let output = repo.run(&["view", "--suggest", "."]).exits(0).stdout;
    let expected = [
        "a.ts:4  reads only reads, and could take `box: BoxOut<string>`",
        "a.ts:5  writes only writes, and could take `box: BoxIn<string>`",
        "a.ts:6  assigns only writes, and could take `cell: CellIn<string>`",
        "a.ts:7  looksInside only reads, and could take `cell: CellOut<string>`",
    ];
    assert_eq!(output.lines().filter(|line| line.starts_with("a.ts")).collect::<Vec<_>>(), expected);
}

#[test]
fn warns_when_it_leaves_out_what_the_type_is_for() {
    let text =
        "export interface Query<Row> { run(): Row[]; where(row: Row): this; having(row: Row): this; limit(): void }
export interface Handler<Event> { (event: Event): void; last: Event; first: Event }
export interface Store<T> { read(): T; write(value: T): void }";
    let repo = Repo::loose(&[("a.ts", text)]);
    let warnings = |view: &str| repo.run(&["view", view]).exits(0).stderr;
    assert!(warnings("Query<out Row>").contains("QueryOut leaves out 2 of the 3 members that use Row: where, having"));
    assert!(warnings("Handler<out Event>").contains("HandlerOut leaves out the call signature"));
    assert_eq!(warnings("Store<out T>") + &warnings("Query<in Row>"), "");
}
