//! `bivar annotate`.

mod cycles;

use std::fs;

use serde_json::{Value, json};

use crate::support::*;

/// Checks that `--write` turns each line into itself with the `«marked»` tokens, and that a second run changes nothing.
#[track_caller]
fn assert_writes(tsconfig: &str, flags: &[&str], marked: &str) {
    let plain: String = marked.split(['«', '»']).step_by(2).collect();
    let repo = Repo::new(&[("tsconfig.json", tsconfig), ("a.ts", &plain)]);
    for _ in 0..2 {
        repo.run(&[&["annotate", "--write"], flags].concat()).exits(0);
        assert_eq!(repo.read("a.ts"), marked.replace(['«', '»'], ""));
    }
}

#[test]
fn states_the_variance_of_the_projects_own_mode() {
    let text = "interface Source<«out »T> { get(): T }
type Sink<«in »T> = (value: T) => void;
class Both<«in out »T> { change = (value: T) => value }
interface Unused<T> {}
interface Done<out T> { get(): T }";
    assert_writes(STRICT, &[], text);
}

#[test]
fn suggests_nothing_that_the_compiler_rejects() {
    let text = "type Union<T> = T | null;
type List<T> = T[];
type Joined<T> = { a: T } & { b: T };
type Named<T> = Source<T>;
type Test<T> = T extends string ? T : never;
interface Source<«out »T> { get(): T; map<R>(): R }
type Make<«out »T> = new () => T;
type Each<«out »T> = { [K in 'a' | 'b']: T };
declare function get<T>(): T;";
    assert_writes(STRICT, &["--all"], text);
}

#[test]
fn leaves_out_what_would_fail_once_the_flag_is_on() {
    let text = "interface Cell<T> { get: () => T; set: (value: T) => void }\ntype Sink<T> = (value: T) => void;";
    assert_writes(LOOSE, &["--all"], text);
    Repo::loose(&[("a.ts", text)])
        .run(&["annotate", "--check"])
        .exits(0)
        .prints("Left out 1 annotation: would be an error");
}

/// While `A` is being measured, `C` seems to make no use of its parameter, and so `B` seems covariant.
const CYCLE: &str = "interface A<«in out »T> { b: B<T>; change: (value: T) => T }
interface B<«in out »T> { value: T; c: C<T> }
interface C<«in out »T> { a: A<T | null> }";

#[test]
fn a_cycle_gets_the_annotations_that_hold_together() {
    assert_writes(STRICT, &[], CYCLE);
}

#[test]
fn a_cycle_is_left_alone_where_code_relies_on_what_the_compiler_overlooks() {
    let plain: String = CYCLE.split(['«', '»']).step_by(2).collect();
    let user =
        "declare const a: A<1>;\nconst entry: A<any> = a;\nconst c: C<number> = a.b.c;\ninterface D<«out »T> { d: T }";
    assert_writes(STRICT, &[], &format!("{plain}\n{user}"));
}

#[test]
fn cures_a_measurement_that_bivariance_makes_unsound() {
    let text = "export interface Outlet<«in »T> { put(value: T): void }
export interface Shelf<«in out »T> { get(): T; put(value: T): void }
type Kind<Made = {}> = abstract new (...args: never[]) => Made;
export class Mould<«out »K extends Kind> { declare made: K extends Kind<infer Made> ? Made : never }
export interface Feed<«in »F> { takes: F extends (value: infer V) => void ? V : never }
export interface Switch<«in out »T> { state: T extends string ? 1 : 2 }"
        .replace("Kind<Made", "Kind<«out »Made");
    assert_writes(STRICT, &[], &text);
}

#[test]
fn a_cure_that_code_stands_in_the_way_of_is_named_and_not_written() {
    let text = "type MadeBy<K> = K extends () => infer Made ? Made : never;
export interface Mould<K> { made: MadeBy<K> }
export interface Shelf<T> { get(): T; put(value: T): void }
declare const plain: Mould<() => {}>, words: Shelf<string>;
export const lamp: Mould<() => { lit: true }> = plain;
export const mixed: Shelf<unknown> = words;";
    let repo = Repo::new(&[("tsconfig.json", STRICT), ("a.ts", text)]);
    let run = repo.run(&["annotate", "--write", "--all"]).exits(0);
    run.prints("Mould<out K>  a.ts:2  (cure)\n    a.ts:5").prints("Shelf<in out T>  a.ts:3  (cure)\n    a.ts:6");
    assert_eq!(repo.read("a.ts"), text);
}

#[test]
fn all_writes_nothing_that_adds_an_error() {
    let text = "interface Joined<S extends { left: any; right: any }> {
  row: S['left'] & S['right'];
  frozen: Readonly<S['left'] & S['right']>;
}
interface Swapped<S extends { left: any; right: any }> {
  frozen: Readonly<S['left'] & S['right']>;
  row: S['left'] & S['right'];
}
interface L { l: number }
interface R { r: boolean }
declare const a: Joined<{ left: L; right: R }>, b: Swapped<{ left: L; right: R }>;
export const a2: Joined<{ left: L; right: R & L }> = a;
export const b2: Swapped<{ left: L; right: R & L }> = b;";
    assert_writes(STRICT, &["--all"], text);
}

#[test]
fn is_judged_in_every_build_and_outside_path() {
    let cell = "export interface Cell<T> { v: T }";
    let repo = Repo::new(&[
        ("tsconfig.json", r#"{ "compilerOptions": { "strict": true }, "include": ["src"] }"#),
        ("tsconfig.test.json", r#"{ "extends": "./tsconfig.json", "include": ["src", "test"] }"#),
        ("src/a.ts", cell),
        ("test/b.ts", "import '../src/a';\ndeclare module '../src/a' { interface Cell<T> { put: (v: T) => void } }"),
    ]);
    for path in ["src", "."] {
        repo.run(&["annotate", path, "--write"]).exits(0);
        assert!(!repo.read("src/a.ts").contains("<out T>"));
    }
    let outlet = "export interface Outlet<T> { put(value: T): void }";
    let user =
        "import type { Outlet } from '@t/core';\ndeclare const a: Outlet<1>;\nexport const b: Outlet<number> = a;";
    let repo = Repo::new(&[]).package("core", STRICT, outlet).package("app", STRICT, user);
    repo.run(&["annotate", "packages/core", "--write"]).exits(0).prints("app/index.ts:3");
    assert_eq!(repo.read("packages/core/index.ts"), outlet);
}

#[test]
fn spares_an_importer_whose_typescript_cannot_parse_it() {
    let source = "export interface Source<T> { get(): T }";
    let repo = Repo::new(&[
        ("packages/app/node_modules/typescript/package.json", r#"{ "name": "typescript", "version": "4.6.4" }"#),
        ("packages/app/node_modules/typescript/lib/lib.d.ts", ""),
        ("packages/app/node_modules/typescript/lib/lib.es5.d.ts", ""),
    ]);
    let repo = repo.package("core", STRICT, source).package("app", STRICT, "export * from '@t/core';");
    for path in [".", "packages/core"] {
        repo.run(&["annotate", path, "--write", "--all"]).exits(0).prints("before 4.7");
        assert_eq!(repo.read("packages/core/index.ts"), source);
    }
}

#[test]
fn leaves_jsdoc_and_generated_files_alone() {
    let files = [
        ("tsconfig.json", r#"{ "compilerOptions": { "strict": true, "allowJs": true, "checkJs": true } }"#),
        ("a.js", "/**\n * @template T\n * @typedef {{ v: T }} Cell\n */\nexport {};"),
        ("b.ts", "// @generated\nexport interface Box<T> { v: T }"),
    ];
    let repo = Repo::new(&files);
    repo.run(&["annotate", "--write", "--all"]).exits(0).prints("No annotations to add.");
    files.iter().for_each(|(name, text)| assert_eq!(repo.read(name), *text));
}

#[test]
fn unreliable_variance_needs_all() {
    assert_writes(STRICT, &[], "interface Form<T> { draft: Partial<T> }");
    assert_writes(STRICT, &["--all"], "interface Form<«out »T> { draft: Partial<T> }");
}

#[test]
fn spares_an_importer_that_has_the_flag_off() {
    let listener = "export type Listener<T> = (event: T) => void;";
    let repo = Repo::new(&[]).package("core", STRICT, listener).package("app", LOOSE, "export {};");
    repo.run(&["annotate"]).prints("Listener<in T>");
    repo.write("packages/app/index.ts", "export * from '@t/core';");
    repo.run(&["annotate", "--check"]).exits(0).prints("a project with the flag off imports the type");
}

#[test]
fn needs_typescript_4_7() {
    let repo = Repo::loose(&[
        ("a.ts", "interface Source<T> { get(): T }"),
        ("node_modules/typescript/package.json", r#"{ "name": "typescript", "version": "4.6.4" }"#),
        ("node_modules/typescript/lib/lib.d.ts", ""),
        ("node_modules/typescript/lib/lib.es5.d.ts", ""),
    ]);
    repo.run(&["annotate", "--check"]).exits(0).prints("annotations need TypeScript 4.7");
    assert_eq!(column(&repo.audit(&[])["variance"], "/suggestion"), [Value::Null]);
}

#[test]
fn handles_merged_declarations_const_and_comments() {
    let text = "interface Box<«in out »T> { get(): T }
interface Box<«in out »T> { put: (value: T) => void }
interface Half<out T> { get(): T }
interface Half<T> { peek(): T }
interface Array<T> { last(): T }
declare class Pair<const «out »A, /* in B, */ «out »B, // out C
  «out »C = A> { a: A; b: B; c: C }";
    assert_writes(STRICT, &[], text);
}

#[test]
fn keeps_every_other_byte_and_the_permissions() {
    let text = |annotation: &str| format!("\u{feff}// é\r\nexport interface Box<{annotation}T> {{ value: T }}\r\n");
    let utf16 = |text: String| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let repo = Repo::loose(&[("narrow.ts", &text(""))]);
    repo.write("wide.ts", utf16(text("")));
    let mut permissions = fs::metadata(repo.path("narrow.ts")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(repo.path("narrow.ts"), permissions.clone()).unwrap();

    repo.run(&["annotate", "--write"]).exits(0).prints("Wrote 2 annotations");
    assert_eq!(repo.read("narrow.ts"), text("out "));
    assert_eq!(fs::read(repo.path("wide.ts")).unwrap(), utf16(text("out ")));
    assert_eq!(fs::metadata(repo.path("narrow.ts")).unwrap().permissions(), permissions);
    assert_eq!(files_in(&repo.path("")).len(), 3);
}

#[test]
fn skips_a_file_with_syntax_errors() {
    let text = "export interface Box<T> { value: T }\nlet twice; let twice;";
    let repo = Repo::loose(&[("a.ts", text), ("b.ts", "export interface Box<T> { value: T }")]);
    let run = repo.run(&["annotate", "--write"]).exits(0).prints("Wrote 1 annotation,");
    assert!(run.stderr.contains("skipped a.ts: it has syntax errors"));
    assert_eq!(repo.read("a.ts"), text);
}

#[test]
fn the_default_is_a_patch_and_nothing_else() {
    let text = format!("interface A<T> {{ a: T }}\r\n{}interface B<T> {{ b: T }}", "//\n".repeat(7));
    let repo = Repo::loose(&[("my types.ts", &text)]);
    let expected = "--- a/my types.ts\t\n+++ b/my types.ts\t\n\
        @@ -1,4 +1,4 @@\n-interface A<T> { a: T }\r\n+interface A<out T> { a: T }\r\n //\n //\n //\n\
        @@ -6,4 +6,4 @@\n //\n //\n //\n\
        -interface B<T> { b: T }\n\\ No newline at end of file\n+interface B<out T> { b: T }\n\\ No newline at end of file\n";
    assert_eq!(repo.run(&["annotate"]).exits(0).stdout, expected);
    assert_eq!(repo.read("my types.ts"), text);
    repo.run(&["annotate", "--check"]).exits(1);
    repo.run(&["annotate", "--check", "--write"]).refuses("cannot be used with");
}

#[test]
fn ranks_exported_types_first_and_then_by_work_and_cycles() {
    let text = "interface Private<T> { a(): T; b(): T; c(): T; d(): T; e(): T; next(): Private<T> }
export interface Public<T> { get(): T }
export interface Cyclic<T> { get(): T; next(): Cyclic<T> }";
    let repo = Repo::loose(&[("a.ts", text)]);
    let listing = repo.run(&["annotate", "--check"]).stdout;
    let rows: Vec<Vec<&str>> = listing.lines().skip(2).take(3).map(|line| line.split_whitespace().collect()).collect();
    let cells = |at: usize| rows.iter().map(|row| row[at]).collect::<Vec<_>>();
    assert_eq!(cells(0), ["Cyclic<out", "Public<out", "Private<out"]);
    assert_eq!([cells(5), cells(6)], [["yes", "no", "yes"], ["yes", "yes", "no"]]);
    repo.run(&["annotate", "--write", "--top", "1"]);
    assert_eq!(repo.read("a.ts"), text.replace("interface Cyclic<T>", "interface Cyclic<out T>"));
}

#[test]
fn reports_existing_annotations() {
    let check = |text: &str| Repo::loose(&[("a.ts", text)]).run(&["annotate", "--check"]);
    check("interface A<in T> { get(): T }").exits(1).prints("A<in T> is wrong (TS2636): T is covariant");
    check("// @ts-ignore\ninterface A<in T> { get(): T }").exits(0);
    check("type A<out T> = T | null;").exits(1).prints("is wrong: only classes");
    check("type A<out T> = (value: T) => void;").exits(1).prints("is wrong once strictFunctionTypes is on");
    check("interface A<out T> { swap(value: T): T }").exits(0).prints("holds only thanks to method bivariance");
    check("interface A<in out T> { get(): T }").exits(0).prints("is needlessly strict: T is covariant");
    assert_eq!(check("interface A<in out T> { swap(value: T): T }").exits(0).stdout, "No annotations to add.\n");
}

#[test]
fn the_audit_carries_the_suggestions() {
    let text = "interface A<T> { a: T }\ninterface B<out T> { b: T }\ntype C<T> = T[];\ninterface D<T> { d: Partial<T> }\ninterface E<T> { swap(value: T): T }";
    let report = Repo::loose(&[("a.ts", text)]).audit(&[]);
    assert_eq!(
        column(&report["variance"], "/suggestion"),
        [json!("out"), Value::Null, Value::Null, Value::Null, Value::Null]
    );
}
