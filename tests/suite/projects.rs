//! Projects as the binary finds and reports them. The rules themselves are tested in `src/program/tests`.

use serde_json::json;

use crate::support::{LOOSE, Repo, STRICT, column};

const MODULE: &str = "export {};";

#[test]
fn each_project_says_its_flag_and_its_library() {
    let repo = Repo::new(&[
        ("packages/new/node_modules/typescript/package.json", r#"{ "version": "6.0.3" }"#),
        ("packages/new/node_modules/typescript/lib/lib.es5.d.ts", ""),
        ("given/lib/lib.es5.d.ts", ""),
        (".gitignore", "given"),
    ]);
    let repo = repo.package("loose", LOOSE, MODULE).package("new", "{}", MODULE).package("old", "{}", MODULE);
    let projects = &repo.audit(&[])["projects"];
    assert_eq!(column(projects, "/packages/0/name"), ["@t/loose", "@t/new", "@t/old"]);
    assert_eq!(column(projects, "/strict_function_types"), [false, true, false]);
    assert_eq!(column(projects, "/library/source"), ["built-in", "installed", "built-in"]);
    assert_eq!(column(&repo.audit(&["--lib-dir", "given"])["projects"], "/library/source"), ["lib-dir"; 3]);
    repo.run(&["audit", "--lib-dir", "packages"]).refuses("has no lib.es5.d.ts");
}

#[cfg(unix)]
#[test]
fn a_typescript_on_the_path_lends_its_library() {
    let tools = Repo::new(&[
        ("lib/typescript/package.json", r#"{ "version": "5.4.2" }"#),
        ("lib/typescript/bin/tsc", ""),
        ("lib/typescript/lib/lib.es5.d.ts", ""),
    ]);
    std::os::unix::fs::symlink("lib/typescript/bin/tsc", tools.path("tsc")).unwrap();
    let repo = Repo::loose(&[("a.ts", MODULE)]);
    crate::support::Run::of(repo.command(&["audit"]).env("PATH", tools.path(""))).exits(0);
    assert_eq!(repo.report()["projects"][0]["library"], json!({ "source": "path", "version": "5.4.2" }));
}

#[test]
fn an_unbuilt_workspace_has_no_problems() {
    let repo = Repo::new(&[
        ("pnpm-workspace.yaml", "packages: ['packages/*']"),
        ("packages/core/package.json", r#"{ "name": "core", "main": "lib/index.js" }"#),
        ("packages/core/tsconfig.json", r#"{ "compilerOptions": { "outDir": "lib", "moduleResolution": "Node" } }"#),
        ("packages/core/src/index.ts", MODULE),
        ("packages/core/src/common/util.ts", MODULE),
        ("packages/app/tsconfig.json", STRICT),
        ("packages/app/main.ts", "export * from 'core'; export * from 'core/lib/common/util';"),
    ]);
    for path in [".", "packages/app", "packages/app/tsconfig.json", "packages/app/main.ts"] {
        assert_eq!(repo.audit(&[path])["problems"], json!([]), "{path}");
    }
}

#[test]
fn what_is_not_audited_is_counted() {
    let repo = Repo::loose(&[("a.ts", "export * from 'gone/x';"), ("b.js", ""), ("c.js", ""), ("d.astro", "")]);
    let report = repo.audit(&[]);
    assert_eq!(report["not_audited"], json!([{ "kind": "astro", "files": 1 }, { "kind": "js", "files": 2 }]));
    assert_eq!(column(&report["unresolved_imports"], "/module"), ["gone"]);
    assert_eq!(column(&report["problems"], "/file"), ["a.ts"]);
}

#[test]
fn nothing_to_audit_is_no_pass() {
    let repo = Repo::new(&[("a.js", ""), ("tsconfig.json", "{}"), ("node_modules/p/index.d.ts", MODULE)]);
    repo.run(&["audit"]).refuses("no TypeScript file outside node_modules and .gitignore (not audited: 1 .js)");
    repo.run(&["audit", "tsconfig.json"]).refuses("it includes no TypeScript file");
    repo.write("a.css", "");
    repo.run(&["audit", "a.css"]).refuses("is not a folder, a tsconfig or a TypeScript file");
    repo.run(&["audit", "gone"]).refuses("cannot read gone");
}
