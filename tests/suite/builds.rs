//! Each build sees the files in its own way: by its own resolutions, and its siblings as their declarations.

use std::fs;

use serde_json::{Value, json};

use crate::support::*;
use crate::verdict::{assert_package, audit_and_merge, loose};

const FOLDER: &str = "tests/verdict/builds";

/// A folder named `installed` becomes `node_modules`, which git would ignore.
fn input(name: &str) -> Repo {
    let repo = Repo::new(&[]);
    for (path, bytes) in files_in(&checkout(&format!("{FOLDER}/{name}"))) {
        repo.write(&path.replace("installed/", "node_modules/"), bytes);
    }
    repo
}

fn inputs(kind: &str) -> Vec<(String, Repo)> {
    let entries = fs::read_dir(checkout(&format!("{FOLDER}/{kind}"))).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.map(|name| (name.clone(), input(&format!("{kind}/{name}")))).collect()
}

/// The findings and the projects' other errors, as `expected.txt` has them.
fn errors(report: &Value) -> Vec<String> {
    let others =
        report["projects"].as_array().unwrap().iter().flat_map(|project| project["errors"].as_array().unwrap());
    let rows = report["findings"].as_array().unwrap().iter().chain(others);
    let line = |row: &Value| {
        format!("{}:{} function-bivariance TS{}", row["file"].as_str().unwrap(), row["line"], row["code"])
    };
    let mut lines: Vec<String> = rows.map(line).collect();
    lines.dedup();
    lines
}

/// `app` imports the build output of `lib`, which has the `options`.
fn with_built_sibling(options: &str, lib: &str, app: &str) -> Repo {
    let config = format!(r#"{{ "compilerOptions": {{ {options} "outDir": "dist", "declaration": true }} }}"#);
    let repo = Repo::new(&[]).package("app", LOOSE, app).package("lib", &config, lib);
    repo.rename("packages/lib/index.ts", "packages/lib/src/index.ts");
    repo.write("packages/lib/package.json", r#"{ "name": "@t/lib", "types": "dist/index.d.ts" }"#);
    repo
}

#[test]
fn an_error_in_any_build_blocks() {
    for (name, repo) in inputs("broken") {
        let report = audit_and_merge(&repo);
        assert_eq!(errors(&report), Vec::from_iter(repo.read("expected.txt").lines()), "{name}");
        assert!(report["summary"]["packages"]["blocked"] != 0, "{name}");
    }
}

#[test]
fn what_no_build_sees_is_not_listed() {
    for (name, repo) in inputs("clean") {
        let report = audit_and_merge(&repo);
        for readiness in column(&report["packages"], "/readiness") {
            assert!(readiness == "ready" || readiness == "strict", "{name} is {readiness}");
        }
        // The method that `reference-private-member-variance` is left with does narrow its parameter.
        let methods = usize::from(name == "reference-private-member-variance");
        assert_eq!(column(&report["findings"], "/rule"), vec!["method-bivariance"; methods], "{name}");
        for list in ["standing", "undecided", "problems"] {
            assert_eq!(report[list], json!([]), "{list} of {name}");
        }
    }
}

#[test]
fn a_package_can_replace_a_file_of_the_standard_library() {
    let repo = input("library-replacement");
    repo.write("node_modules/typescript/package.json", r#"{ "name": "typescript", "version": "6.0.3" }"#);
    let core = include_str!("../../src/program/core.d.ts");
    repo.write("node_modules/typescript/lib/lib.es5.d.ts", core);
    repo.write("node_modules/typescript/lib/lib.es2022.d.ts", "/// <reference lib=\"es5\" />");
    let original = "declare function requestAnimationFrame(run: (time: number) => void): void;";
    repo.write("node_modules/typescript/lib/lib.dom.d.ts", original);
    assert_eq!(errors(&repo.audit(&[])), ["a.ts:1 function-bivariance TS2345"]);
    repo.write("tsconfig.json", repo.read("tsconfig.json").replace("libReplacement", "noEmit"));
    assert_eq!(errors(&repo.audit(&[])), [""; 0]);
}

#[test]
fn an_alias_of_the_importer_applies_to_the_sources_that_it_compiles() {
    let aliased = |target: &str| loose(&format!(r#""paths": {{ "~env": ["./{target}"] }},"#), "");
    let lib = "import { names } from '~env';\nnames.forEach((name: string) => name);";
    let repo = Repo::new(&[
        ("packages/app/env.ts", "export declare const names: (string | null)[];"),
        ("packages/lib/env.ts", "export declare const names: string[];"),
    ]);
    let repo = repo.package("app", &aliased("env.ts"), "import '@t/lib';").package("lib", &aliased("env.ts"), lib);
    let report = audit_and_merge(&repo);
    assert_package(&report, "@t/app", "blocked", "packages/lib/index.ts:2");
    assert_package(&report, "@t/lib", "ready", "");
    repo.write("packages/app/tsconfig.json", aliased("../lib/env.ts"));
    assert_package(&repo.audit(&[]), "@t/app", "ready", "");
}

#[test]
fn a_call_of_import_takes_the_import_condition() {
    let repo = input("broken/resolution-mode");
    repo.write("node_modules/lib/m.d.mts", "export const names: (string | null)[];");
    repo.write("node_modules/lib/c.d.cts", "export const names: string[];");
    let uses = "import { names } from 'lib';\nnames.forEach((name: string) => name);\n\
                import('lib').then((lib) => lib.names.forEach((name: string) => name));";
    repo.write("a.ts", uses);
    assert_eq!(errors(&repo.audit(&[])), ["a.ts:3 function-bivariance TS2345"]);
}

#[test]
fn a_type_that_a_sibling_infers_otherwise_is_undecided() {
    let app = "import { find } from '@t/lib';\n[find()].forEach((name: string) => name);";
    let inferred = "export const find = () => ['Ada'].find((name) => name);";
    let report = with_built_sibling("", inferred, app).audit(&[]);
    assert_package(&report, "@t/app", "uncertain", "undecided");
    assert!(report["undecided"][0]["message"].as_str().unwrap().contains("annotate it there"));
    let alike = "export const find = () => 'Ada'.trim();";
    assert_package(&with_built_sibling("", alike, app).audit(&[]), "@t/app", "ready", "");
    assert_package(&with_built_sibling(r#""strict": true,"#, inferred, app).audit(&[]), "@t/app", "blocked", "");
}

#[test]
fn a_file_that_no_build_compiles_neither_blocks_nor_casts_doubt() {
    let repo = Repo::new(&[
        ("tsconfig.json", &loose("", r#""include": ["src"],"#)),
        ("src/a.ts", "export {};"),
        ("fixtures/broken.ts", "let = = 1;"),
        ("fixtures/finding.ts", FUNCTION_FINDING),
        ("fixtures/undecided.ts", UNDECIDED_SITE),
    ]);
    let report = audit_and_merge(&repo);
    assert_package(&report, ".", "ready", "in tsconfig.json.");
    assert_eq!(column(&report["problems_outside_builds"], "/file"), ["fixtures/broken.ts", "fixtures/undecided.ts"]);
    for (imported, readiness) in [("broken", "uncertain"), ("undecided", "uncertain"), ("finding", "blocked")] {
        repo.write("src/a.ts", format!("import '../fixtures/{imported}';"));
        assert_package(&repo.audit(&[]), ".", readiness, "");
    }
}

#[test]
fn the_strict_plugin_is_one_more_build() {
    let options = r#""strictFunctionTypes": false, "plugins": [{ "name": "typescript-strict-plugin" }]"#;
    let nullable = "export const show: (value: string | null) => void = (word: string) => word;";
    let repo =
        Repo::new(&[("tsconfig.json", &format!(r#"{{ "compilerOptions": {{ {options} }} }}"#)), ("a.ts", nullable)]);
    assert_package(&repo.audit(&[]), ".", "blocked", "a.ts:1");
    repo.write("a.ts", format!("// @ts-strict-ignore\n{nullable}"));
    assert_package(&repo.audit(&[]), ".", "ready", "");
}

#[test]
fn files_that_a_tsconfig_adds_for_other_tools_are_a_doubt() {
    let adding = |fields: &str| Repo::new(&[("tsconfig.json", &loose("", fields)), ("a.ts", "export {};")]).audit(&[]);
    for option in ["extensions", "vitePressExtensions", "petiteVueExtensions"] {
        let report = adding(&format!(r#""vueCompilerOptions": {{ "{option}": [".md"] }},"#));
        assert_package(&report, ".", "uncertain", "vueCompilerOptions");
    }
    assert_package(&adding(r#""vueCompilerOptions": { "extensions": [".vue"] },"#), ".", "ready", "");
    assert_package(&adding(r#""contentMappers": [{ "package": "mapper" }],"#), ".", "uncertain", "content mappers");
}

#[test]
fn unknown_options_end_no_run_green() {
    for config in ["{ broken", r#"{ "extends": "./.svelte-kit/tsconfig.json" }"#] {
        let repo = Repo::new(&[("tsconfig.json", config), ("a.ts", "export {};")]);
        for command in ["audit", "check"] {
            repo.run(&[command]).refuses("its options are not known");
            repo.run(&[command, "--fail-on", "none"]).exits(0);
        }
        repo.write("a.ts", FUNCTION_FINDING);
        repo.run(&["audit"]).exits(1);
    }
}

#[test]
fn a_file_gets_the_whole_budget_whatever_its_neighbours_spend() {
    let walk = |depth: u32| {
        format!(
            "type Walk<N extends 0[], P> = N['length'] extends {depth} ? string : Walk<[...N, 0], [P, 0]> & Walk<[...N, 0], [P, 1]>;\n"
        )
    };
    let spending = walk(22) + "export const a: Walk<[], 1> = '', b: Walk<[], 2> = '', c: Walk<[], 3> = '';";
    let costly = walk(12) + "export const show: (value: Walk<[], 1> | null) => void = (word: string) => word;";
    let report = Repo::loose(&[("a.ts", &spending), ("b.ts", &costly)]).audit(&[]);
    assert_eq!(column(&report["undecided"], "/file"), ["a.ts"; 3]);
    assert_eq!(column(&report["findings"], "/file"), ["b.ts"]);
}
