//! Programs that tempt `bivar fix` into an edit that the compiler or a maintainer would refuse. Most come with a near
//! miss in which the same edit is harmless, and is made.

use serde_json::{Value, json};

use crate::support::{Repo, column};

const SUPPRESS: &[&str] = &["--allow", "suppress"];
const WAIVE: &[&str] = &["--allow", "waive"];

/// One finding, which a wider `key` clears. That changes what `same` returns.
const SAME: &str =
    "declare const keys: (string | null)[];\nexport const same = (key: string) => key;\nkeys.map(same);\n";

/// One finding that only a suppression clears.
const STUBBORN: &str = "export function up(key: string) { return key.trim() }\n['a', null].map(up);\nup('');\n";

/// `options` are further compiler options, and `rest` further fields of the tsconfig, each after a comma.
fn config(options: &str, rest: &str) -> String {
    format!(r#"{{ "compilerOptions": {{ "strict": true, "strictFunctionTypes": false{options} }}{rest} }}"#)
}

fn project(options: &str, files: &[(&str, &str)]) -> Repo {
    Repo::new(&[&[("package.json", r#"{ "name": "case" }"#), ("tsconfig.json", &*config(options, ""))], files].concat())
}

#[track_caller]
fn account(repo: &Repo, args: &[&str]) -> Value {
    let run = repo.run(&[&["fix", "--json"], args].concat());
    assert!(run.status < 2, "{}", run.stderr);
    serde_json::from_str(&run.stdout).unwrap()
}

/// No edit is made, and one was refused with `reason` at `place`, which is a file or `FILE:LINE`.
#[track_caller]
fn refuses(repo: &Repo, args: &[&str], place: &str, reason: &str) {
    let account = account(repo, args);
    let tried = column(&account["left"], "/tried").into_iter().flat_map(|tried| column(&tried, "/refused"));
    let mut refusals =
        tried.map(|it| format!("{}:{}: {} {}", it["file"].as_str().unwrap(), it["line"], it["code"], it["message"]));
    assert!(refusals.any(|it| it.starts_with(&format!("{place}:")) && it.contains(reason)), "{account:#}");
    assert_eq!(account["edits"], json!([]), "{account:#}");
}

#[track_caller]
fn clears(repo: &Repo, args: &[&str]) {
    let account = account(repo, &[args, &["--write"]].concat());
    assert!(account["before"] != 0 && account["after"] == 0, "{account:#}");
}

#[test]
fn an_inferred_type_keeps_a_name_in_declarations() {
    let list = "interface Row { id: number }\nexport interface User extends Row { name: string }\nexport const rows: Row[] = [];\n";
    let main = "import { rows, type User } from './list';\nexport const copy = rows.map((row: User) => [row]);\n";
    let repo = |options| project(options, &[("list.ts", list), ("a.ts", main)]);
    let declared = repo(r#", "declaration": true"#);
    declared.run(&["fix", "--write"]);
    assert!(declared.read("a.ts").contains("(row: "), "{}", declared.read("a.ts"));
    clears(&repo(""), &[]);

    let nested = project(
        r#", "declaration": true"#,
        &[
            ("a.ts", "import { all } from 'lib';\nexport const copy = all.map((it: { name: string; x: 1 }) => it);\n"),
            ("node_modules/lib/index.d.ts", "import { Base } from 'dep'; export const all: Base[];"),
            ("node_modules/lib/node_modules/dep/index.d.ts", "export interface Base { name: string }"),
        ],
    );
    nested.run(&["fix", "--write"]);
    assert!(nested.read("a.ts").contains("(it: "), "{}", nested.read("a.ts"));
}

#[test]
fn a_waived_alias_keeps_its_name_in_declarations() {
    let library = "\
interface Animal { name: string }
export interface Dog extends Animal { bark(): void }
export type Handler = (animal: Animal) => void;
export function run(handler: Handler, animal: Animal) { handler(animal); return handler }
";
    let main =
        "import { run, type Dog } from './lib';\nexport const kept = run((dog: Dog) => dog.bark(), { name: '' });\n";
    let repo = project(r#", "declaration": true"#, &[("lib.ts", library), ("a.ts", main)]);
    clears(&repo, WAIVE);
    assert!(repo.read("lib.ts").contains("export type Handler = Bivariant<[animal: Animal], void>;"));
}

#[test]
fn a_waiver_that_declarations_would_lose_is_not_made() {
    let text = "\
const all: ((value: string | number) => void)[] = [];
export const handlers = { all };
export const emit = (value: string | number) => all.forEach((handler) => handler(value));
handlers.all.push((value: string) => value.trim());
";
    refuses(&project(r#", "declaration": true"#, &[("a.ts", text)]), WAIVE, "a.ts:2", "would lose the bivariance");
    clears(&project("", &[("a.ts", text)]), WAIVE);
}

#[test]
fn the_names_in_an_annotated_pattern_are_no_part_of_declarations() {
    let text = "\
export interface Events { all: ((value: string | number) => void)[] }
export function emit({ all }: Events, value: string | number) { all.forEach((handler) => handler(value)); }
emit({ all: [(value: string) => value.trim()] }, 1);
";
    clears(&project(r#", "declaration": true"#, &[("a.ts", text)]), WAIVE);
}

#[test]
fn decorator_metadata_does_not_change_through_an_alias() {
    let text = "\
declare const Column: PropertyDecorator, keys: (string | number)[];
export function key(given: string) { return `${given}` }
keys.map(key);
type Key = Parameters<typeof key>[0];
export class Row { @Column id!: Key }
";
    let options = r#", "experimentalDecorators": true, "emitDecoratorMetadata": true"#;
    refuses(&project(options, &[("a.ts", text)]), &[], "a.ts:5", "decorator metadata");
    clears(&project(options, &[("a.ts", &text.replace("@Column ", ""))]), &[]);
}

#[test]
fn decorator_metadata_does_not_change_for_a_finding_in_another_package() {
    let library = "\
declare const Get: MethodDecorator;
export class Api { @Get find(key: string) { return `${key}` } }
";
    let user = "import { Api } from '@t/lib';\ndeclare const keys: (string | number)[];\nkeys.map(new Api().find);\n";
    let decorated = config(r#", "experimentalDecorators": true, "emitDecoratorMetadata": true"#, "");
    let repo = Repo::new(&[]).package("lib", &decorated, library).package("app", &config("", ""), user);
    repo.run(&["fix", "--write"]).exits(1);
    assert_eq!(repo.read("packages/lib/index.ts"), library);
    repo.write("packages/lib/index.ts", library.replace("@Get ", ""));
    clears(&repo, &[]);
}

#[test]
fn no_edit_is_made_that_unjudged_code_could_see() {
    let broken = |import: &str| project("", &[("a.ts", SAME), ("b.ts", &format!("{import}export const x = (;\n"))]);
    refuses(&broken("import { same } from './a';\n"), &[], "b.ts", "--confirm");
    clears(&broken("import { other } from './c';\n"), &[]);

    let repo = project("", &[("a.ts", STUBBORN)]);
    repo.write("tsconfig.json", r#"{ "compilerOptions": { "strict": true "strictFunctionTypes": false } }"#);
    repo.run(&["fix", "--allow", "waive,suppress", "--write"]);
    assert_eq!(repo.read("a.ts"), STUBBORN);
}

#[test]
fn no_edit_is_made_under_a_release_that_is_not_modelled() {
    let under = |version: &str| {
        let manifest = json!({ "devDependencies": { "typescript": version } }).to_string();
        project("", &[("package.json", &manifest), ("a.ts", SAME)])
    };
    refuses(&under("4.6.4"), &[], "tsconfig.json", "does not model this build's release");
    clears(&under("4.8.4"), &[]);
}

#[test]
fn no_edit_is_made_that_an_angular_template_could_see() {
    let component = "\
import { Component } from '@angular/core';
import { same } from './a';
@Component({ templateUrl: './page.html' })
export class Page { title = same('a'); size = 1; }
";
    let repo = |template| {
        let angular = "export declare function Component(options: object): (target: unknown) => void;";
        let files = [("a.ts", SAME), ("page.ts", component), ("page.html", template)];
        project(
            r#", "experimentalDecorators": true"#,
            &[&files[..], &[("node_modules/@angular/core/index.d.ts", angular)]].concat(),
        )
    };
    refuses(&repo("{{ title.length }}"), &[], "page.ts", "--confirm");
    clears(&repo("{{ size }}"), &[]);
}

#[test]
fn a_file_that_git_ignores_is_judged_too() {
    let user = "import { same } from '../a';\nsame('a').length;\n";
    let repo = project("", &[(".gitignore", "built\n"), ("a.ts", SAME), ("built/client.ts", user)]);
    refuses(&repo, &[], "built/client.ts:2", "2531");
}

#[test]
fn an_edit_is_judged_under_the_options_of_each_build() {
    let library = "\
export interface Animal { name?: string }
declare const animals: Animal[];
const size = (dog: { name: string; bark(): void }): number => dog.name.length;
export const sizes = animals.map(size);
";
    let lax = r#"{ "compilerOptions": { "strict": false } }"#;
    let repo = |app| Repo::new(&[]).package("lib", lax, library).package("app", app, "import '../lib/index';\n");
    let null_checks = r#"{ "compilerOptions": { "strict": false, "strictNullChecks": true } }"#;
    refuses(&repo(null_checks), &[], "packages/lib/index.ts:3", "18048");
    clears(&repo(lax), &[]);
    // `--with` adds a judge, and does not replace the repository's own.
    let own = Repo::new(&[("tsconfig.json", null_checks), ("a.ts", library)]);
    refuses(&own, &["--with", "strictNullChecks=false"], "a.ts:3", "without --with");
}

#[test]
fn a_new_import_adds_no_file_to_a_build() {
    let files = [
        (
            "src/main.ts",
            "export interface User { id: number; name: string }\nexport const label = (user: User) => user.id;\n",
        ),
        ("test/fakes.ts", "export interface Fake { id: number }\nexport const fakes: Fake[] = [];\n"),
        (
            "test/main.spec.ts",
            "import { label } from '../src/main';\nimport { fakes } from './fakes';\nfakes.map(label);\n",
        ),
        ("tsconfig.build.json", r#"{ "extends": "./tsconfig.json", "exclude": ["test"] }"#),
    ];
    let repo = project("", &files);
    repo.run(&["fix", "--write"]);
    assert!(!repo.read("src/main.ts").contains("import"), "{}", repo.read("src/main.ts"));
}

#[test]
fn a_new_import_suits_the_module_format() {
    let tool = "import { shapes } from './list.js';\nconst show = (circle: { id: number; r: number }) => circle.id;\nshapes.map(show);\n";
    let list = "import type { Shape } from './shapes';\nexport const shapes: Shape[] = [];\n";
    let files = [("tool.mts", tool), ("list.ts", list), ("shapes.ts", "export interface Shape { id: number }\n")];
    let repo = project(r#", "module": "node16""#, &files);
    repo.run(&["fix", "--write"]);
    assert!(!repo.read("tool.mts").contains("'./shapes'"), "{}", repo.read("tool.mts"));
}

#[test]
fn a_removed_import_takes_no_globals_away() {
    let main = "import type { Dog } from './lib';\ndeclare const all: { name: string }[];\nexport const names = all.map((dog: Dog) => dog.name + VERSION);\n";
    let library = "export interface Dog { name: string; x: 1 }\ndeclare global { const VERSION: string }\n";
    let repo = project("", &[("a.ts", main), ("lib.ts", library)]);
    repo.write("tsconfig.json", config("", r#", "files": ["a.ts"]"#));
    repo.run(&["fix", "--write"]);
    assert!(repo.read("a.ts").contains("from './lib'"), "{}", repo.read("a.ts"));
    repo.write("a.ts", main);
    repo.write("tsconfig.json", config("", ""));
    clears(&repo, &[]);
    assert!(!repo.read("a.ts").contains("import"));
}

#[test]
fn an_import_may_give_way_to_another_of_the_same_module() {
    let main = "import { Dog } from './lib';\nfunction name(pet: Dog) { return pet.name; }\nPETS.map(name);\n";
    let library = "export interface Pet { name: string }\nexport interface Dog extends Pet { x: 1 }\ndeclare global { const PETS: Pet[] }\n";
    let repo = project("", &[("a.ts", main), ("lib.ts", library)]);
    repo.write("tsconfig.json", config("", r#", "files": ["a.ts"]"#));
    clears(&repo, &[]);
    assert!(repo.read("a.ts").starts_with("import type { Pet } from './lib';\nfunction"), "{}", repo.read("a.ts"));
}

#[test]
fn an_alias_is_kept_as_it_is_only_where_a_vue_macro_could_read_it() {
    let main = "export type Visit = (word: string | null) => void;\nexport const visit: Visit = (word: string) => word.length;\n";
    let with_script = |script: &str| {
        let repo =
            project("", &[("a.ts", main), ("B.vue", &format!("<script setup lang=\"ts\">\n{script}\n</script>\n"))]);
        repo.write("tsconfig.json", config("", r#", "include": ["*.ts", "*.vue"]"#));
        repo.run(&["fix", "--allow", "waive", "--write"]);
        repo.read("a.ts")
    };
    assert_eq!(with_script("import type { Visit } from './a';\ndefineProps<{ visit: Visit }>();"), main);
    assert!(with_script("const count = 1;").contains("bivarianceHack"));
}

#[test]
fn a_widening_does_not_break_a_rare_use() {
    let component = "\
declare global { namespace JSX { interface Element { e: 1 } } }
declare const all: (() => JSX.Element | string)[];
export const shown = all.map((Row: () => JSX.Element) => <Row />);
";
    refuses(&project(r#", "jsx": "preserve""#, &[("a.tsx", component)]), &[], "a.tsx:3", "");
    let protected = "\
class Shape { protected area() { return 0 } }
export class Circle extends Shape { r = 1;
  areas(all: Shape[]) { return all.map((circle: Circle) => circle.area()); } }
";
    refuses(&project("", &[("a.ts", protected)]), &[], "a.ts:3", "");
}

#[test]
fn the_declarations_of_a_var_keep_one_type() {
    let text = "declare const keys: (string | null)[];\nvar size = (key: string) => key?.length;\nkeys.map(size);\n";
    let again = text.to_owned() + "var size = (key: string) => key?.length;\n";
    refuses(&project("", &[("a.ts", &again)]), &[], "a.ts:2", "cannot judge");
    clears(&project("", &[("a.ts", text)]), &[]);
}

#[test]
fn a_property_that_an_accessor_overrides_stays_a_property() {
    let text = "\
interface Animal { name: string }
interface Dog extends Animal { bark(): void }
interface Clickable { onClick: (animal: Animal) => void }
export function Logged<B extends new (...all: any[]) => Clickable>(Base: B) {
  return class extends Base { accessor onClick = (animal: Animal) => {} };
}
export function run(target: Clickable, animal: Animal) { target.onClick(animal) }
run({ onClick: (dog: Dog) => dog.bark() }, { name: '' });
";
    let repo = project("", &[("a.ts", text)]);
    clears(&repo, WAIVE);
    assert!(repo.read("a.ts").contains("Clickable { onClick: "), "{}", repo.read("a.ts"));
}

#[test]
fn a_suppression_needs_typescript_3_9() {
    let repo = project("", &[("a.ts", STUBBORN)]);
    repo.write("node_modules/typescript/package.json", r#"{ "name": "typescript", "version": "3.7.7" }"#);
    let library = "interface Array<T> { map<U>(each: (item: T) => U): U[] }\ninterface String { trim(): string }";
    ["lib.d.ts", "lib.es5.d.ts"]
        .iter()
        .for_each(|name| repo.write(&format!("node_modules/typescript/lib/{name}"), library));
    refuses(&repo, SUPPRESS, "a.ts:2", "needs TypeScript 3.9");
}

#[test]
fn a_suppression_stands_above_the_line_of_the_error() {
    let text = "\
type Changed<Off, On> = ((value: 'a') => void) extends (value: string) => void ? Off : On;
declare const key: Changed<'a', object>;
export interface Table { [
  key]: 1 }
";
    let repo = project("", &[("a.ts", text)]);
    repo.run(&["fix", "--allow", "suppress", "--write"]);
    assert!(repo.read("a.ts").contains("Table { [\n  key]"), "{}", repo.read("a.ts"));
}

#[test]
fn a_suppression_says_what_else_it_hides() {
    let text =
        "function up(key: string) { return key.trim() }\nexport const size: string = ['a', null].map(up).length;\n";
    project("", &[("a.ts", text)]).run(&["fix", "--allow", "suppress", "--write"]).prints("It also hides TS2322");
}

#[test]
fn a_suppression_is_used_in_each_build() {
    let text = "export function up(key: string) { return key.trim() }\ndeclare const keys: (string | null)[];\nkeys.map(up);\n";
    let lax = r#"{ "compilerOptions": { "strict": false } }"#;
    let repo = Repo::new(&[]).package("lib", &config("", ""), text).package("app", lax, "import '../lib/index';\n");
    refuses(&repo, SUPPRESS, "packages/lib/index.ts:3", "2578");
}

/// `web` reads `lib` as the declarations that are built from it, where neither bodies nor comments are left.
#[test]
fn edits_hold_in_a_package_that_is_read_as_declarations() {
    let library = "\
import type { Handler } from './types';
const all: Handler[] = [];
export const handlers = { all };
export const emit = (value: string | number) => all.forEach((handler) => handler(value));
";
    let repo = Repo::new(&[
        ("package.json", r#"{ "name": "root", "workspaces": ["lib", "web"] }"#),
        ("lib/package.json", r#"{ "name": "lib", "types": "dist/index.d.ts" }"#),
        ("lib/tsconfig.json", &config(r#", "declaration": true, "outDir": "dist", "rootDir": "src""#, "")),
        ("lib/src/index.ts", &(library.to_owned() + STUBBORN)),
        ("lib/src/types.ts", "export type Handler = (value: string | number) => void;\n"),
        ("web/package.json", r#"{ "name": "web", "dependencies": { "lib": "*" } }"#),
        ("web/tsconfig.json", &config("", "")),
        ("web/b.ts", "import { handlers } from 'lib';\nhandlers.all.push((value: string) => value.trim());\n"),
    ]);
    clears(&repo, &["--allow", "waive,suppress"]);
    assert!(repo.read("lib/src/types.ts").contains("Handler = Bivariant<"), "{}", repo.read("lib/src/types.ts"));
    assert!(repo.read("lib/src/index.ts").contains("@ts-expect-error"));
}

#[test]
fn a_pattern_is_annotated_where_a_suppression_would_not_outlast_strict() {
    let text = "\
declare const rows: (readonly [2, 3])[] | (readonly [6, 7])[];
rows.forEach(([x, y]) => void (x + y));
";
    let repo = project(r#", "noImplicitAny": false"#, &[("a.ts", text)]);
    clears(&repo, SUPPRESS);
    assert_eq!(repo.read("a.ts"), text.replace("[x, y]", "[x, y]: readonly [number, number]"));
}

#[test]
fn a_file_that_no_build_compiles_is_left_alone() {
    let fixture = "export type Sink<out T> = { take: (item: T) => void };\n";
    let repo = project("", &[("src/a.ts", STUBBORN), ("fixtures/input.ts", fixture), ("old/a.ts", STUBBORN)]);
    repo.write("tsconfig.json", config("", r#", "include": ["src"]"#));
    repo.write("bivar.toml", "exclude = [\"old/\"]\n");
    repo.run(&["fix", "--allow", "waive,suppress", "--switch", "--write"]);
    assert_eq!([repo.read("fixtures/input.ts"), repo.read("old/a.ts")], [fixture, STUBBORN]);
    assert!(repo.read("src/a.ts").contains("@ts-expect-error") && !repo.read("tsconfig.json").contains("false"));
}

#[test]
fn a_type_test_is_left_alone() {
    let on = "export interface Press { x: number }\nexport interface Tap extends Press { finger: number }\nexport function on(handler: (event: Press) => void) { handler({ x: 1 }); }\n";
    let repo = |body| {
        let test =
            format!("import {{ on, type Tap }} from './on';\nexport let tap: Tap;\non((event: Tap) => {body});\n");
        project("", &[("on.ts", on), ("on.test.ts", &test)])
    };
    refuses(&repo("void 0"), &[], "on.test.ts:3", "type test");
    clears(&repo("event.x"), &[]);
}

#[test]
fn a_waiver_does_not_displace_a_repair() {
    let text = "\
interface Animal { name: string }
interface Dog extends Animal { tricks: number }
export const firstWhere = (all: Animal[], test: (animal: Animal) => boolean) => test({ name: '' }) && all;
const named = (animal: Dog) => animal.name !== '';
firstWhere([], named);
"
    .to_owned()
        + &"firstWhere([], (animal: Dog) => animal.tricks > 1);\n".repeat(3);
    let edits = &account(&project("", &[("a.ts", &text)]), WAIVE)["edits"];
    let fields = ["/kind", "/clears", "/uses"].map(|field| column(edits, field));
    assert_eq!(json!(fields), json!([["repair", "waive"], [1, 3], [null, 4]]));
}

#[test]
fn a_shared_alias_is_not_loosened_for_one_finding() {
    let alias = "export type Setter<V> = (key: string, value: V) => void;\n";
    let text = alias.to_owned()
        + "\
declare const form: { setFlag: Setter<string> };
function toggle(props: { onFlag: Setter<string | boolean> }) { props.onFlag('on', true); }
toggle({ onFlag: form.setFlag });
export declare const setFile: Setter<{ size: number }>, setCount: Setter<number>, setName: Setter<string>;
";
    let repo = project("", &[("a.ts", &text)]);
    clears(&repo, WAIVE);
    assert!(repo.read("a.ts").starts_with(alias) && repo.read("a.ts").contains("Parameters<Setter<string | boolean>>"));
}

#[test]
fn a_waiver_takes_the_quotes_of_the_files_around_it() {
    let text =
        "export function batch(): (item?: string) => void {\n  return (item: string) => item.trim();\n}\nbatch()();\n";
    let repo = project("", &[("a.ts", text), ("b.ts", "export const label = 'single';\n")]);
    repo.run(&["fix", "--allow", "waive", "--write"]).exits(0).prints("May hide a bug: a.ts:2");
    assert!(repo.read("a.ts").contains("['bivarianceHack']"), "{}", repo.read("a.ts"));
}
