//! Module rules and configuration in which bivar has to read a project as tsc does.

use serde_json::{Value, json};

use crate::support::*;

const LISTEN: &str = "export declare function on(listener: (value: string | null) => void): void;\n";

fn bundled(options: &str, files: &[(&str, &str)]) -> Repo {
    let common = r#""module": "esnext", "moduleResolution": "bundler", "skipLibCheck": true, "strict": true"#;
    let tsconfig = format!(r#"{{ "compilerOptions": {{ {options} {common}, "strictFunctionTypes": false }} }}"#);
    Repo::new(&[&[("tsconfig.json", &*tsconfig)], files].concat())
}

/// The lines of the findings, in a report that has no doubts.
#[track_caller]
fn lines(repo: &Repo) -> Vec<Value> {
    let report = repo.audit(&[]);
    assert_eq!(json!([report["undecided"], report["problems"]]), json!([[], []]));
    column(&report["findings"], "/line")
}

#[test]
fn a_dynamic_import_has_the_default_that_a_static_one_has() {
    let main = "\
        export async function start() {\n\
          (await import('atlas')).default.on((value: string) => {});\n\
          (await import('atlas')).on((value: string) => {});\n\
          (await import('assigned')).default((value: string) => {});\n\
        }\n";
    let assigned = LISTEN.replace("export ", "") + "export = on;";
    let files =
        [("main.ts", main), ("node_modules/atlas/index.d.ts", LISTEN), ("node_modules/assigned/index.d.ts", &assigned)];
    assert_eq!(lines(&bundled("", &files)), [2, 3, 4]);
}

#[test]
fn an_exported_class_offers_what_its_base_class_merges_in() {
    let ambient = "\
        declare module 'bell' {\n\
          class Bell { on(name: string, listener: (value: unknown) => void): void; }\n\
          import self = require('bell');\n\
          namespace Bell { export { self as Bell }; }\n\
          export = Bell;\n\
        }\n\
        declare module 'tower' {\n\
          import { Bell } from 'bell';\n\
          class Tower extends Bell {}\n\
          namespace Tower { class Spire {} }\n\
          export = Tower;\n\
        }\n";
    let main = "import type { Bell } from 'tower';\nexport const ring = (bell: Bell) => bell.on('ring', (value: string) => {});";
    assert_eq!(lines(&bundled("", &[("ambient.d.ts", ambient), ("main.ts", main)])), [2]);
}

#[test]
fn exports_and_imports_are_switched_off_apart() {
    let files = [
        ("package.json", r##"{ "name": "app", "imports": { "#lib": "./lib.ts" }, "exports": "./lib.ts" }"##),
        ("lib.ts", LISTEN),
        (
            "a.ts",
            "import { on } from '#lib';\non((value: string) => {});\nimport * as app from 'app';\napp.on((value: string) => {});",
        ),
    ];
    assert_eq!(lines(&bundled(r#""resolvePackageJsonExports": false,"#, &files)), [2, 4]);
    let report = bundled(r#""resolvePackageJsonImports": false,"#, &files).audit(&[]);
    assert_eq!(column(&report["findings"], "/line"), [4]);
}

#[test]
fn exports_that_are_switched_off_are_off_for_dependencies_too() {
    let robot = "\
        declare class Frame { id: string; static extend<S, T extends ((frame: Frame) => object)[]>(this: S, ...addons: T): S; }\n\
        export declare const Robot: typeof Frame & import('parts/makers').Maker<{ arms: number }>;\n\
        export type Robot = InstanceType<typeof Robot>;\n";
    let files = [
        (
            "main.ts",
            "import { Robot } from 'robot';\nconst addon = (robot: Robot) => ({ arms: robot.arms });\nRobot.extend(addon);",
        ),
        ("node_modules/robot/package.json", "{}"),
        ("node_modules/robot/index.d.ts", robot),
        ("node_modules/parts/package.json", r#"{ "exports": { "./makers": { "types": "./out/makers.d.ts" } } }"#),
        ("node_modules/parts/out/makers.d.ts", "export type Maker<T> = new (...args: any[]) => T;"),
    ];
    assert_eq!(lines(&bundled("", &files)), [3]);
    assert_eq!(lines(&bundled(r#""resolvePackageJsonExports": false,"#, &files)), [0; 0]);
}

#[test]
fn a_name_that_a_module_lacks_is_a_problem() {
    let main = "import { on, off } from './lib';\nexport { gone } from './lib';\nimport { any } from './open';";
    let repo = bundled("", &[("lib.ts", LISTEN), ("main.ts", main), ("open.ts", "export * from 'not-installed';")]);
    let report = repo.audit(&[]);
    assert_eq!(column(&report["problems"], "/file"), ["main.ts", "open.ts"]);
    assert_eq!(report["problems"][0]["message"], "`./lib` does not export `off`, `./lib` does not export `gone`");
    assert_eq!(report["packages"][0]["readiness"], "uncertain");
}

#[test]
fn a_deno_project_is_not_passed_over_in_silence() {
    let repo = Repo::new(&[("deno.json", "{}"), ("src/a.ts", "export {};")]);
    let report = repo.audit(&[]);
    assert_eq!(column(&report["problems"], "/file"), ["deno.json"]);
    assert_eq!(report["packages"][0]["readiness"], "uncertain");
    repo.write("tsconfig.json", LOOSE);
    assert_eq!(repo.audit(&[])["problems"], json!([]));
}

#[cfg(unix)]
#[test]
fn a_linked_base_is_read_from_the_place_of_its_link() {
    let repo = Repo::new(&[
        ("shared/base.json", r#"{ "extends": "./local.json" }"#),
        ("shared/local.json", STRICT),
        ("app/local.json", LOOSE),
        ("app/tsconfig.json", r#"{ "extends": "./base.json" }"#),
        ("app/a.ts", FUNCTION_FINDING),
    ]);
    std::os::unix::fs::symlink("../shared/base.json", repo.path("app/base.json")).unwrap();
    assert_eq!(column(&repo.audit(&[])["projects"], "/readiness"), ["blocked"]);
}

#[cfg(unix)]
#[test]
fn one_version_with_different_peers_is_two_packages() {
    let uses = "import { on } from 'kit';\non((value: string) => {});";
    let repo = Repo::new(&[]).package("new", LOOSE, uses).package("old", LOOSE, uses);
    for (user, version, value) in [("old", "1.0.0", "string"), ("new", "2.0.0", "string | null")] {
        let store = format!("node_modules/.pnpm/kit@1.0.0_peer@{version}/node_modules");
        let kit = json!({ "name": "kit", "version": "1.0.0", "peerDependencies": { "peer": "*" } });
        repo.write(&format!("{store}/kit/package.json"), kit.to_string());
        repo.write(
            &format!("{store}/kit/index.d.ts"),
            "export function on(it: (value: import('peer').Value) => void): void;",
        );
        repo.write(&format!("{store}/peer/package.json"), json!({ "name": "peer", "version": version }).to_string());
        repo.write(&format!("{store}/peer/index.d.ts"), format!("export type Value = {value};"));
        repo.write(&format!("packages/{user}/node_modules/.keep"), "");
        let link = repo.path(&format!("packages/{user}/node_modules/kit"));
        std::os::unix::fs::symlink(repo.path(&format!("{store}/kit")), link).unwrap();
    }
    assert_eq!(column(&repo.audit(&[])["findings"], "/file"), ["packages/new/index.ts"]);
}

#[test]
fn a_mapping_that_names_a_declaration_file_gets_it() {
    let files = [
        ("main.ts", "import { on } from 'kit/core';\non((value: string) => {});"),
        ("node_modules/kit/package.json", r#"{ "typesVersions": { "*": { "core": ["lib/core.d.ts"] } } }"#),
        ("node_modules/kit/lib/core.d.ts", LISTEN),
        ("node_modules/kit/lib/core.ts", "export declare const on: any;"),
    ];
    assert_eq!(lines(&bundled("", &files)), [2]);
}

#[test]
fn an_import_of_a_dependency_that_nothing_installs_is_any() {
    let readiness = |own: &str, theirs: &str| {
        let files = [
            ("package.json", &*format!(r#"{{ "name": "app", {own} "dependencies": {{ "pacer": "1" }} }}"#)),
            ("main.ts", "import { pace } from 'pacer';\npace((value: string) => {});\n"),
            ("node_modules/pacer/package.json", &format!(r#"{{ "name": "pacer", {theirs} }}"#)),
            (
                "node_modules/pacer/index.d.ts",
                "import { Task, Kit } from 'tasks/types';\nexport function pace(task: Task<string> | Kit.Task): void;",
            ),
        ];
        bundled("", &files).audit(&[])["projects"][0]["readiness"].clone()
    };
    let [development, peer] = ["dev", "peer"].map(|kind| format!(r#""{kind}Dependencies": {{ "tasks": "1" }}"#));
    assert_eq!(readiness("", &development), "ready");
    assert_eq!(
        readiness("", &format!(r#"{peer}, "peerDependenciesMeta": {{ "tasks": {{ "optional": true }} }}"#)),
        "ready"
    );
    assert_eq!(readiness("", &peer), "uncertain");
    assert_eq!(readiness("", r#""dependencies": { "@types/tasks": "1" }"#), "uncertain");
    assert_eq!(readiness(&format!("{development},"), &development), "uncertain");
}

#[test]
fn a_global_that_a_dependency_names_and_the_library_lacks_is_any() {
    let files = [
        ("main.ts", "import { show } from 'tunnel';\nshow((value: string) => {});\n"),
        ("node_modules/tunnel/index.d.ts", "export function show(view: Old.View): void;"),
    ];
    let repo = bundled(r#""lib": ["es5"],"#, &files);
    let readiness = |args: &[&str]| repo.audit(args)["projects"][0]["readiness"].clone();
    // The built-in library lacks names that the compiler's has.
    assert_eq!(readiness(&[]), "uncertain");
    repo.write("node_modules/typescript/package.json", r#"{ "version": "5.9.3" }"#);
    repo.write("node_modules/typescript/lib/lib.es5.d.ts", "interface Object {} interface Function {}");
    assert_eq!(readiness(&[]), "ready");
    repo.write("main.ts", "declare function show(view: Old.View): void;\nshow((value: string) => {});\n");
    assert_eq!(readiness(&[]), "uncertain");
}

#[test]
fn the_cure_for_an_alias_depends_on_whether_it_is_set() {
    let hint = |options| {
        bundled(options, &[("main.ts", "import { Row } from '@/generated';")]).audit(&[])["unresolved_imports"][0]["hint"].to_string()
    };
    assert!(hint("").contains("add this alias"));
    assert!(hint(r#""paths": { "@/*": ["./*"] },"#).contains("generate the missing files"));
}

#[test]
fn what_an_installed_package_lacks_is_any_in_the_declarations_of_another() {
    let plugin = "\
        import { Gone } from 'host';\n\
        import Renderer = require('host/lib/renderer');\n\
        export declare function use(first: Gone, second: Renderer): void;\n";
    let files = [
        ("main.ts", "import { use } from 'plugin';\nuse((value: string) => {}, (value: string) => {});"),
        ("node_modules/plugin/package.json", r#"{ "dependencies": { "host": "1" } }"#),
        ("node_modules/plugin/index.d.ts", plugin),
        ("node_modules/host/package.json", "{}"),
        ("node_modules/host/index.d.ts", "export interface Kept {}"),
    ];
    let repo = bundled(r#""lib": ["es5"],"#, &files);
    repo.write("node_modules/typescript/package.json", r#"{ "name": "typescript", "version": "6.0.3" }"#);
    repo.write("node_modules/typescript/lib/lib.es5.d.ts", include_str!("../../src/program/core.d.ts"));
    assert_eq!(lines(&repo), [0; 0]);
}
