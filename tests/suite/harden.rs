//! `bivar harden`.

use crate::support::*;

fn strict(text: &str) -> Repo {
    Repo::new(&[("tsconfig.json", STRICT), ("a.ts", text)])
}

/// Checks that `--write` turns `before` into `after`, and that there is then nothing more to do. Returns the first run.
#[track_caller]
fn assert_hardens(before: &str, after: &str) -> Run {
    let repo = strict(before);
    let run = repo.run(&["harden", "--write"]).exits(0);
    assert_eq!(repo.read("a.ts"), after, "{}", run.stdout);
    repo.run(&["harden", "--check"]).exits(0).prints("Nothing to harden.");
    run
}

#[track_caller]
fn assert_leaves(text: &str, why: &str) {
    assert_hardens(text, text).prints(why);
}

#[test]
fn methods_become_properties_and_nothing_else_changes() {
    let before = "\u{feff}export interface Store<T> {\r
  /** Reads. */\r
  get(): T; // note\r
  put?<U extends T, const V,>(item: U, more: (V),) : this,\r
  'odd-name'(this: void, { a }: { a: 1 }, ...rest: (1 | 2)[]):(1 | 2)\r
  [Symbol.iterator] (): Iterator<T>;\r
  isEmpty /* a */ (/* b */) /* c */ : this is Store<never>;\r
  long(\r
    options: { done(error: Error): void }, // why\r
  ): asserts options;\r
  get size(): number;\r
  (call: T): void;\r
  new (make: T): object;\r
}\r
export const object = { put(item: string) {} };\r
export class Plain { put(item: string) {} }";
    let after = "\u{feff}export interface Store<T> {\r
  /** Reads. */\r
  get: () => T; // note\r
  put?: <U extends T, const V,>(item: U, more: (V),) => this,\r
  'odd-name': (this: void, { a }: { a: 1 }, ...rest: (1 | 2)[]) => (1 | 2)\r
  [Symbol.iterator]: () => Iterator<T>;\r
  isEmpty: /* a */ (/* b */) /* c */ => this is Store<never>;\r
  long: (\r
    options: { done: (error: Error) => void }, // why\r
  ) => asserts options;\r
  get size(): number;\r
  (call: T): void;\r
  new (make: T): object;\r
}\r
export const object = { put(item: string) {} };\r
export class Plain { put(item: string) {} }";
    assert_hardens(before, after).prints("Hardened 7 of 7 method signatures, and changed 1 file.");
}

#[test]
fn overloads_become_call_signatures_with_their_comments() {
    let before = "export interface Bus {
\tname: string; // of the bus

\t/**
\t * By name.
\t */
\ton(name: string): void;

\t// By number.
\ton<T>(
\t\tid: number,
\t): T; // last
\toff?(name: string): void
\toff?(id: number): void
}
export type Inline = { at(index: number): 1, at(name: string): 2 };";
    let after = "export interface Bus {
\tname: string; // of the bus

\ton: {
\t\t/**
\t\t * By name.
\t\t */
\t\t(name: string): void;

\t\t// By number.
\t\t<T>(
\t\t\tid: number,
\t\t): T; // last
\t};
\toff?: {
\t\t(name: string): void
\t\t(id: number): void
\t}
}
export type Inline = { at: { (index: number): 1, (name: string): 2 } };";
    assert_hardens(before, after);
}

#[test]
fn a_method_that_code_relies_on_is_listed_with_its_findings() {
    let text = |draw: &str| {
        format!(
            "export interface Shape {{ fit(size: string | number): void; {draw} }}
export class Square implements Shape {{ fit(size: number) {{}} draw(pen: string | null) {{}} }}"
        )
    };
    assert_hardens(&text("draw(pen: string): void"), &text("draw: (pen: string) => void"))
        .prints("Shape.fit  a.ts:1\n    1 finding in its way: a.ts:2");
}

#[test]
fn being_implemented_or_extended_is_no_hindrance() {
    let users =
        "export interface More extends Bus {}\nexport declare class Own implements Bus { on(): void; at(): void }";
    assert_hardens(
        &format!(
            "export interface Bus {{ on(to: {{ put(a: 1): void }}): void; at(a: 1): void; at(b: 2): void }}\n{users}"
        ),
        &format!(
            "export interface Bus {{ on: (to: {{ put: (a: 1) => void }}) => void; at: {{ (a: 1): void; (b: 2): void }} }}\n{users}"
        ),
    );
}

#[test]
fn the_flag_then_rejects_a_narrowed_override() {
    let repo = strict("export interface Shape { fit(size: string | number): void }");
    repo.run(&["harden", "--check"]).exits(1).prints("Shape.fit  a.ts:1");
    repo.run(&["harden"]).exits(0).prints("+export interface Shape { fit: (size: string | number) => void }");
    repo.run(&["harden", "--write"]).exits(0);
    repo.write(
        "b.ts",
        "import type { Shape } from './a';\nexport class Square implements Shape { fit(size: number) {} }",
    );
    assert_eq!(column(&repo.audit(&[])["findings"], "/rule"), ["function-bivariance"]);
}

#[test]
fn every_method_that_a_use_of_a_generic_type_needs_is_kept() {
    let text = |get: &str| {
        format!(
            "export interface Sink<T> {{ put(item: T): void; add(item: T): void; {get} }}
declare const words: Sink<string>;
export const mixed: Sink<string | number> = words;"
        )
    };
    assert_hardens(&text("get(): T"), &text("get: () => T")).prints("Left 2 methods").prints("Sink<in out T>");
}

#[test]
fn a_change_of_inference_counts_as_an_error() {
    let text = "interface Taker<T> { take(value: T): void }
declare function both<T>(one: Taker<T>, other: Taker<T>): T;
declare const wide: { take: (value: string | null) => void }, narrow: { take: (value: string) => void };
export let found = both(wide, narrow);
found = null;";
    let repo = strict(text);
    repo.run(&["harden", "--write"]).exits(0).prints("Taker.take  a.ts:1");
    assert!(repo.read("a.ts").contains("{ take(value: T): void }"));
    assert!(column(&repo.audit(&[])["standing"], "/line").is_empty());
}

#[test]
fn a_property_narrows_where_a_method_does_not() {
    let text = "export interface Job { run(id: string): void }
export const name = (job: Job) => (typeof job.run === 'function' ? '' : job.run.name);";
    assert_leaves(text, "a.ts:2");
}

#[test]
fn a_type_whose_methods_cannot_change_is_annotated() {
    let marked = "export class Outlet<«in »T> { put(value: T) {} }
export class Shelf<«in out »T, K> { get(): [T, K] { throw 0 } put(value: T) {} }
export class Top<«in »T> extends Outlet<T> {}
export class Source<T> { get(): T { throw 0 } }
export interface Holder<T> { outlet: Outlet<T> }
export class Used<T> { put(value: T) {} }
export const used: Used<unknown> = new Used<string>();";
    let before: String = marked.split(['«', '»']).step_by(2).collect();
    assert_hardens(&before, &marked.replace(['«', '»'], "")).prints("Used<in T>  a.ts:6  (cure)\n    a.ts:7");
}

#[test]
fn classes_that_need_a_method_keep_it() {
    assert_leaves("export interface Bus { on(name: string): void }\nexport class Bus {}", "a class merges");
    let mixin = "interface Mixed { on(name: string): void }\ndeclare const Base: new () => Mixed & { id: 1 };\n";
    assert_leaves(
        &format!("{mixin}export class A extends Base {{ on(name: string) {{}} }}"),
        "overrides it (TS2425): a.ts:3",
    );
    assert_leaves(&format!("{mixin}export class A extends Base {{ start() {{ super.on('') }} }}"), "through `super`");
}

#[test]
fn merged_declarations_keep_the_methods_that_they_share() {
    let text = |own: &str| {
        format!("export interface Bus {{ on(name: string): void; {own} }}\nexport interface Bus {{ on(id: 1): void }}")
    };
    assert_hardens(&text("off(): void"), &text("off: () => void")).prints("another part of the interface overloads it");
    assert_leaves("interface Array<T> { has(item: T): boolean }", "a library declares the interface too");

    let bus = "export interface Bus { on(name: string): void }";
    let user = "import '@t/core';\ndeclare module '@t/core' { interface Bus { on(id: number): void } }";
    let repo = Repo::new(&[]).package("core", STRICT, bus).package("app", STRICT, user);
    repo.run(&["harden", "packages/core", "--check"]).exits(0).prints("overloads it: ../app/index.ts:2");
}

#[test]
fn what_cannot_be_written_as_a_property_is_left() {
    assert_leaves("export interface A { on(a: 1): this; on(b: 2): this }", "its overloads use `this`");
    assert_leaves("export interface A { on(a: 1): void; id: 1; on(b: 2): void }", "stand between its overloads");
    assert_leaves("export interface A { on(a: 1) }", "no return type");
    assert_leaves("export type Of<T> = T extends { take(value: infer V): void } ? V : never;", "a conditional type");
    assert_leaves("export type Handler<E> = { hack(event: E): void }['hack'];", "on purpose");
    let waived =
        "export interface A<T> {\n  // bivar-ignore method-bivariance: plugins narrow it\n  on(a: T): void;\n}";
    assert_leaves(waived, "on purpose");
    assert_leaves("// @generated\nexport interface A { on(a: 1): void }", "generated");
}

#[test]
fn code_outside_path_and_under_another_flag_counts() {
    let shape = "export interface Shape { fit(size: string | number): void }";
    let user = "import type { Shape } from '@t/core';\nexport const square: Shape = { fit(size: number) {} };";
    let repo = Repo::new(&[]).package("core", STRICT, shape).package("app", LOOSE, user);
    repo.run(&["harden", "packages/core", "--write"]).exits(0).prints("1 finding in its way: ../app/index.ts:2");
    assert_eq!(repo.read("packages/core/index.ts"), shape);
    Repo::loose(&[("a.ts", shape)]).run(&["harden", "--write"]).prints("Where strictFunctionTypes is off");
}

#[test]
fn nothing_gets_stricter_while_its_uses_cannot_be_judged() {
    let uses: String = (0..60).map(|at| format!("export const outlet{at}: Outlet<string> = made;\n")).collect();
    let text =
        format!("import {{ made }} from 'absent';\nexport interface Outlet<T> {{ put(value: T): void }}\n{uses}");
    let repo = strict(&text);
    repo.write("package.json", r#"{ "name": "app", "dependencies": { "absent": "1" } }"#);
    repo.run(&["harden", "--write"]).refuses("Install the repository's dependencies");
    repo.run(&["annotate", "--write"]).exits(0).prints("Left out 1 cure: install the dependencies");
    assert_eq!(repo.read("a.ts"), text);
}

/// A shell script stands in for `node`. As a compiler, it has an error once `a.ts` has an edit that bivar allows.
#[cfg(unix)]
#[test]
fn the_compiler_has_the_last_word_on_harden_and_annotate() {
    let compiler = r#"#!/bin/sh
PATH=/usr/bin:/bin
cd "${3%/*}"
for name in *.ts; do echo "$PWD/$name"; done
case "$*" in *listFilesOnly*) exit 0;; esac
grep -q 'get: ()\|<out T>' a.ts || exit 0
echo "$PWD/user.ts(1,1): error TS2339: No."
exit 2
"#;
    let source = "export interface Source<T> { get(): T }";
    for (command, edit) in [("harden", "get: () => T"), ("annotate", "Source<out T>")] {
        let repo = strict(source);
        repo.write("b.ts", source);
        repo.write("user.ts", "export * as a from './a';\nexport * as b from './b';");
        let confirm = || Run::of(repo.command(&[command, "--write", "--confirm"]).env("PATH", repo.path("bin")));
        confirm().exits(2);
        assert_eq!(repo.read("b.ts"), source);

        repo.write("node_modules/typescript/package.json", r#"{ "name": "typescript", "version": "5.9.3" }"#);
        repo.write("node_modules/typescript/bin/tsc", "");
        repo.write("bin/node", compiler);
        std::fs::set_permissions(repo.path("bin/node"), std::os::unix::fs::PermissionsExt::from_mode(0o755)).unwrap();
        confirm().exits(0).prints("user.ts:1: the compiler says: No. (TS2339)");
        assert_eq!(repo.read("a.ts"), source);
        assert!(repo.read("b.ts").contains(edit));
    }
}
