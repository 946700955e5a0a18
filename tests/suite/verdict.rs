//! Readiness as the compiler sees it: over every file that a project checks, whoever owns it.

use serde_json::{Value, json};

use crate::support::*;

const CLEAN: &str = "export const one = 1;\n";

/// A finding on line 2, but only under `strictNullChecks`.
const NULLABLE: &str = "\
const shout = (word: string) => word;
export const show: (value: string | null) => void = shout;
";

fn input(name: &str) -> Repo {
    Repo::copy_of(&format!("tests/verdict/{name}"))
}

/// A tsconfig with the flag off, more `options` and more `fields`. Each ends in a comma.
pub fn loose(options: &str, fields: &str) -> String {
    format!(r#"{{ {fields} "compilerOptions": {{ {options} "strict": true, "strictFunctionTypes": false }} }}"#)
}

#[track_caller]
fn row<'r>(report: &'r Value, list: &str, name: &str) -> &'r Value {
    let found = report[list].as_array().unwrap().iter().find(|row| row["name"] == name);
    found.unwrap_or_else(|| panic!("no {name} in {}", report[list]))
}

#[track_caller]
pub fn assert_package(report: &Value, name: &str, readiness: &str, step: &str) {
    let package = row(report, "packages", name);
    assert_eq!(package["readiness"], readiness, "{package}");
    assert!(package["next_step"].as_str().unwrap().contains(step), "{package}");
}

/// The whole report, once it is known to be what merged shards give.
#[track_caller]
pub fn audit_and_merge(repo: &Repo) -> Value {
    let report = repo.audit(&[]);
    for index in ["1", "2", "3"] {
        assert!(repo.run(&["audit", "--shard", &format!("{index}/3"), "--out", index]).status < 2);
        assert_eq!(violation(&report_schema(), &repo.json(&format!("{index}/report.json"))), None);
    }
    repo.run(&["merge", "1", "2", "3", "--out", "merged"]);
    assert_same_files(&repo.path("bivar-reports"), &repo.path("merged"));
    report
}

#[test]
fn a_file_counts_for_every_tsconfig_that_includes_it() {
    let report = audit_and_merge(&input("two-tsconfigs"));
    assert_package(&report, "core", "blocked", "1 error");
    assert_eq!(column(&report["projects"], "/readiness"), ["strict", "blocked"]);
}

#[test]
fn a_package_waits_for_the_sibling_whose_sources_it_imports() {
    let repo = input("sibling-sources");
    for report in [audit_and_merge(&repo), repo.audit(&["--package", "@depot/label"])] {
        assert_package(&report, "@depot/label", "blocked", "Wait for @depot/scale");
        assert_eq!(row(&report, "packages", "@depot/label")["waits_for"], json!(["@depot/scale"]));
    }
}

#[test]
fn a_shared_tsconfig_does_not_block_a_clean_package() {
    let report = audit_and_merge(&input("shared-test-tsconfig"));
    assert_package(&report, "clean", "ready", "Give it a tsconfig of its own");
    assert_package(&report, "dirty", "blocked", "1 error");
    assert_eq!(column(&report["projects"], "/readiness"), ["blocked", "blocked"]);
}

#[test]
fn nx_and_angular_projects_are_packages() {
    let repo = input("nx");
    let report = audit_and_merge(&repo);
    assert_package(&report, "till", "blocked", "1 error");
    assert_package(&report, "money", "ready", "in libs/money/tsconfig.json. Then wait for till");

    std::fs::remove_file(repo.path("nx.json")).unwrap();
    assert_eq!(column(&repo.audit(&[])["packages"], "/name"), ["nx-projects-one-package"]);
    repo.write(
        "angular.json",
        r#"{ "projects": { "shop": { "root": "apps/till" }, "kit": { "root": "libs/money" } } }"#,
    );
    assert_eq!(column(&repo.audit(&[])["packages"], "/name"), ["kit", "shop"]);
}

#[test]
fn a_part_of_a_project_is_never_ready() {
    let repo = input("part-of-a-project");
    for args in [&["src/ok"][..], &["src/ok/a.ts"], &["--exclude", "legacy/"]] {
        let report = repo.audit(args);
        assert_package(&report, "app", "uncertain", "legacy/b.ts");
        assert_eq!(column(&report["projects"], "/readiness"), ["uncertain"]);
    }
    repo.write(".gitignore", "legacy/\n");
    let report = repo.audit(&[]);
    assert_package(&report, "app", "blocked", "src/legacy/b.ts:1");
    assert_eq!(report["findings"], json!([]));
    assert_eq!(report["projects"][0]["errors"][0]["code"], 2322);
    repo.write("src/legacy/b.ts", CLEAN);
    assert_package(&repo.audit(&[]), "app", "ready", "tsconfig.json");
}

#[test]
fn catalogs_and_aliases_tell_the_version() {
    let repo = input("catalog");
    let found = |repo: &Repo| column(&repo.audit(&[])["findings"], "/line");
    assert_eq!(found(&repo), [2]);
    repo.write(
        "pnpm-workspace.yaml",
        "packages: ['packages/*']\ncatalogs: { old: { typescript: 5.4 }, new: { typescript: 6 } }",
    );
    for (range, count) in [("catalog:old", 0), ("catalog:new", 1), ("npm:@typescript/typescript6@^6.0.0", 1)] {
        repo.write("package.json", json!({ "name": "root", "devDependencies": { "typescript": range } }).to_string());
        assert_eq!(found(&repo).len(), count, "{range}");
    }
}

#[test]
fn other_languages_leave_no_project_falsely_ready() {
    assert_eq!(input("vue").audit(&[])["packages"][0]["readiness"], "blocked");

    let angular = input("angular");
    let core = "export declare function Component(it: object): any;\nexport declare function Input(): any;\n";
    angular.write("node_modules/@angular/core/index.d.ts", core);
    assert_package(&angular.audit(&[]), "ready-angular-template", "uncertain", "Angular templates, as in main.ts");
    let astro = Repo::loose(&[("a.ts", CLEAN), ("pages/index.astro", "<p />")]);
    assert_package(&astro.audit(&[]), ".", "uncertain", ".astro files, as in pages/index.astro");
}

#[test]
fn a_tsconfig_answers_for_those_that_inherit_its_flag() {
    let heir = r#"{ "extends": "../../tsconfig.json", "include": ["*.ts"] }"#;
    let repo = Repo::new(&[("tsconfig.json", &loose("", r#""include": ["tools"],"#)), ("tools/a.ts", CLEAN)]);
    let repo = repo.package("a", heir, FUNCTION_FINDING);
    assert_package(&audit_and_merge(&repo), "root", "blocked", "Wait for @t/a");
    assert_package(&repo.audit(&["--package", "root"]), "root", "uncertain", "packages/a/tsconfig.json would inherit");
    repo.write("packages/a/tsconfig.json", loose("", r#""extends": "../../tsconfig.json", "include": ["*.ts"],"#));
    assert_package(&repo.audit(&[]), "root", "ready", "in tsconfig.json.");
}

#[test]
fn only_imported_files_of_a_sibling_count_and_a_shard_says_what_it_lacks() {
    let repo = Repo::new(&[("packages/lib/lib.test.ts", FUNCTION_FINDING)]);
    let repo = repo.package("app", LOOSE, "export * from '@t/lib';").package("lib", LOOSE, CLEAN);
    assert_package(&audit_and_merge(&repo), "@t/app", "ready", "packages/app/tsconfig.json");
    assert_package(&repo.json("2/report.json"), "@t/app", "uncertain", "Merge the shards");

    repo.write(
        "packages/lib/index.ts",
        FUNCTION_FINDING.replace("export", "// bivar-ignore function-bivariance: later\nexport"),
    );
    assert_package(&repo.audit(&[]), "@t/app", "blocked", "Wait for @t/lib");
    for unjudged in [UNDECIDED_SITE, "export const = ;", "\0\0\0"] {
        repo.write("packages/lib/index.ts", unjudged);
        let report = audit_and_merge(&repo);
        assert_eq!(row(&report, "projects", "packages/app/tsconfig.json")["readiness"], "uncertain", "{unjudged}");
    }
}

#[test]
fn build_output_and_references_shield_an_importer_from_all_but_declarations() {
    let heritage = "\
        interface Wide { on: (value: string | number) => void }\n\
        export interface Narrow extends Wide { on: (value: string) => void }\n";
    for (references, types) in [("", "dist/index.d.ts"), (r#""references": [{ "path": "../lib" }],"#, "index.ts")] {
        let audit = |options: &str, source: &str| {
            let lib = loose(r#""outDir": "dist", "composite": true,"#, "");
            let repo = Repo::new(&[]).package("app", &loose(options, references), "export * from '@t/lib';");
            let repo = repo.package("lib", &lib, source);
            repo.write("packages/lib/package.json", json!({ "name": "@t/lib", "types": types }).to_string());
            repo.write("packages/lib/dist/index.d.ts", "");
            row(&repo.audit(&[]), "packages", "@t/app")["readiness"].clone()
        };
        assert_eq!(audit("", FUNCTION_FINDING), "ready", "{types}");
        assert_eq!(audit("", heritage), "blocked", "{types}");
        assert_eq!(audit(r#""skipLibCheck": true,"#, heritage), "ready", "{types}");
    }
}

#[test]
fn a_type_that_changes_in_built_declarations_holds_its_package_back() {
    let lib = "\
        declare function pick(take: (value: string | number) => void): string;\n\
        declare function pick(take: (value: string) => void): number;\n\
        export const picked = pick((value: string) => {});\n";
    let app = loose("", r#""references": [{ "path": "../lib" }],"#);
    let uses = "import { picked } from '@t/lib';\nexport const text: string = picked;";
    let repo = Repo::new(&[]).package("app", &app, uses).package("lib", LOOSE, lib);
    assert_package(&audit_and_merge(&repo), "@t/lib", "uncertain", "may break packages/app/index.ts:2");
    repo.write("packages/app/tsconfig.json", LOOSE);
    assert_package(&repo.audit(&[]), "@t/lib", "ready", "");
}

#[test]
fn a_file_is_judged_again_under_other_options() {
    let lax = r#"{ "compilerOptions": { "strict": false } }"#;
    let repo = Repo::new(&[]).package("app", LOOSE, "export * from '@t/lib';").package("lib", lax, NULLABLE);
    let report = audit_and_merge(&repo);
    assert_package(&report, "@t/lib", "ready", "packages/lib/tsconfig.json");
    assert_package(&report, "@t/app", "blocked", "packages/lib/index.ts:2");
    repo.run(&["audit"]).exits(1).prints("packages/lib/index.ts:2:14");

    let repo = Repo::new(&[]).package("app", lax, "export * from '@t/lib';").package("lib", LOOSE, NULLABLE);
    assert_package(&audit_and_merge(&repo), "@t/app", "ready", "packages/app/tsconfig.json");

    let stricter = r#"{ "extends": "./tsconfig.json", "compilerOptions": { "strictNullChecks": true } }"#;
    let repo = Repo::new(&[("tsconfig.json", lax), ("tsconfig.nulls.json", stricter), ("a.ts", NULLABLE)]);
    assert_eq!(column(&audit_and_merge(&repo)["projects"], "/readiness"), ["blocked", "blocked"]);
}

#[test]
fn a_file_is_judged_again_under_other_globals_but_not_without_end() {
    let lib = "\
        declare global { interface Events { open: string } }\n\
        export const on: (name: keyof Events) => void = (name: 'open') => {};\n";
    let app = |name: &str| format!("import '@t/lib';\ndeclare global {{ interface Events {{ {name}: string }} }}\n");
    let mut repo = Repo::new(&[]).package("lib", LOOSE, lib).package("app", LOOSE, &app("close"));
    repo = repo.package("private", LOOSE, "import '@t/lib';\ndeclare global { interface Mine {} }");
    let report = audit_and_merge(&repo);
    assert_package(&report, "@t/app", "blocked", "packages/lib/index.ts:2");
    assert_package(&report, "@t/private", "ready", "");

    for index in 0..10 {
        repo = repo.package(&format!("app{index}"), LOOSE, &app("close"));
    }
    assert_eq!(
        audit_and_merge(&repo)["summary"]["packages"],
        json!({ "strict": 0, "ready": 2, "uncertain": 3, "blocked": 8 })
    );
}

#[test]
fn dependencies_count_unless_the_compiler_skips_them() {
    let declarations = "\
        interface Wide { on: (value: string | number) => void }\n\
        export interface Narrow extends Wide { on: (value: string) => void }\n";
    let repo = Repo::loose(&[("a.ts", "export * from 'dep';"), ("node_modules/dep/index.d.ts", declarations)]);
    assert_package(&repo.audit(&[]), ".", "blocked", "node_modules/dep/index.d.ts:2");
    repo.write("tsconfig.json", loose(r#""skipLibCheck": true,"#, ""));
    assert_package(&repo.audit(&[]), ".", "ready", "");
    repo.write("node_modules/dep/index.ts", FUNCTION_FINDING);
    assert_package(&repo.audit(&[]), ".", "blocked", "node_modules/dep/index.ts:2");
}

#[test]
fn a_baseline_changes_no_readiness() {
    let repo = Repo::loose(&[("a.ts", FUNCTION_FINDING)]);
    repo.run(&["audit", "--out", "old"]);
    repo.run(&["audit", "--baseline", "old"]).exits(0);
    assert_eq!(column(&repo.report()["projects"], "/readiness"), ["blocked"]);
}

#[test]
fn a_run_that_could_judge_little_says_so_first() {
    let repo = Repo::loose(&[("package.json", r#"{ "name": "app", "dependencies": { "not-installed": "1" } }"#)]);
    repo.write("0.ts", UNDECIDED_SITE);
    let first = repo.run(&["audit"]).exits(0).stdout.lines().next().unwrap().to_owned();
    assert!(first.contains("could judge little") && first.contains("Install the repository's dependencies"), "{first}");
    assert!(repo.run(&["fix"]).exits(0).stderr.contains("There may be more, behind 1 undecided site"));
    (1..50).for_each(|index| repo.write(&format!("{index}.ts"), UNDECIDED_SITE));
    repo.run(&["fix", "--write"]).refuses("Install the repository's dependencies");
    repo.run(&["audit"]).refuses("Install the repository's dependencies");
    repo.run(&["audit", "--fail-on", "none"]).exits(0);
}

#[test]
fn auditing_no_file_is_an_error() {
    Repo::loose(&[("a.ts", "\0\0\0")]).run(&["audit"]).refuses("No file could be audited: a.ts");
}
