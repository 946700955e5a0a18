//! Where imports lead.

use super::{MODULE, Repo, importing};

/// Checks where each specifier leads from `src/main.ts`. A file with no text is an empty module.
#[track_caller]
fn resolves(options: &str, files: &[(&str, &str)], cases: &[(&str, &str)]) {
    let (specifiers, expected): (Vec<&str>, Vec<&str>) = cases.iter().copied().unzip();
    let files: Vec<_> = files.iter().map(|&(name, text)| (name, if text.is_empty() { MODULE } else { text })).collect();
    let config = format!(r#"{{"compilerOptions": {{{options}}}}}"#);
    let repo = Repo::new(&[("tsconfig.json", &config), ("src/main.ts", &importing(&specifiers))]).add(&files);
    assert_eq!(repo.load().imports("src/main.ts"), expected);
}

const BUNDLER: &str = r#""module": "esnext", "moduleResolution": "bundler""#;

#[test]
fn relative_paths() {
    let names = [
        "src/a.ts",
        "src/a.d.ts",
        "src/a/index.ts",
        "src/b.tsx",
        "src/c.mts",
        "src/d.d.cts",
        "src/e.js",
        "src/f.d.css.ts",
        "src/g.service.ts",
        "src/index.ts",
    ];
    let mut files = names.map(|name| (name, "")).to_vec();
    files.push(("src/h.json", "{}"));
    let cases = [
        ("./a", "src/a.ts"),
        ("./a.js", "src/a.ts"),
        ("./a/", "src/a/index.ts"),
        ("./b.js", "src/b.tsx"),
        ("./c.mjs", "src/c.mts"),
        ("./c", "missing"),
        ("./d.cjs", "src/d.d.cts"),
        ("./e", "untyped"),
        ("./f.css", "src/f.d.css.ts"),
        ("./g.service", "src/g.service.ts"),
        (".", "src/index.ts"),
        ("./h.json", "src/h.json"),
    ];
    resolves(BUNDLER, &files, &cases);
    resolves(r#""allowJs": true"#, &files, &[("./h.json", "missing"), ("./e", "src/e.js")]);
}

#[test]
fn base_url_paths_root_dirs_and_suffixes() {
    let options = r#""baseUrl": "src", "paths": {"@/*": ["gone/*", "ui/*"], "@/deep/*": ["other/*"], "one": ["ui/a.ts"]},
        "rootDirs": ["src", "gen"], "moduleSuffixes": [".ios", ""]"#;
    let files = ["src/ui/a.ts", "src/other/b.ts", "gen/c.ts", "src/d.ts", "src/d.ios.ts"].map(|name| (name, ""));
    let cases = [
        ("@/a", "src/ui/a.ts"),
        ("@/deep/b", "src/other/b.ts"),
        ("one", "src/ui/a.ts"),
        ("ui/a", "src/ui/a.ts"),
        ("./c", "gen/c.ts"),
        ("./d", "src/d.ios.ts"),
    ];
    resolves(options, &files, &cases);
}

#[test]
fn each_mode_reads_exports_its_own_way() {
    let manifest = r#"{"types": "old.d.ts", "exports": {"dev": "./dev.js", "import": "./x.mjs", "node": "./x.cjs"}}"#;
    let files = [
        ("node_modules/p/package.json", manifest),
        ("node_modules/p/old.d.ts", ""),
        ("node_modules/p/dev.d.ts", ""),
        ("node_modules/p/x.d.mts", ""),
        ("node_modules/p/x.d.cts", ""),
    ];
    resolves(
        r#""moduleResolution": "Node""#,
        &files,
        &[("p", "node_modules/p/old.d.ts"), ("p/dev", "node_modules/p/dev.d.ts")],
    );
    resolves(BUNDLER, &files, &[("p", "node_modules/p/x.d.mts"), ("p/dev", "missing")]);
    resolves(r#""module": "node16""#, &files, &[("p", "node_modules/p/x.d.cts")]);
    resolves(r#""module": "node16", "customConditions": ["dev"]"#, &files, &[("p", "node_modules/p/dev.d.ts")]);
    let as_module = [&files[..], &[("package.json", r#"{"type": "module"}"#)]].concat();
    resolves(r#""module": "nodenext""#, &as_module, &[("p", "node_modules/p/x.d.mts")]);
    resolves(r#""module": "amd""#, &[("p.ts", "")], &[("p", "p.ts")]);
}

#[test]
fn exports_patterns_and_conditions_without_types() {
    let manifest = r#"{"exports": {".": {"import": "./x.mjs", "types@<5": "./old.d.ts", "types": "./x.d.ts"}, "./*": "./d/*.js", "./no/*": null}}"#;
    let files = [
        ("node_modules/p/package.json", manifest),
        ("node_modules/p/x.mjs", ""),
        ("node_modules/p/old.d.ts", ""),
        ("node_modules/p/x.d.ts", ""),
        ("node_modules/p/d/a/b.d.ts", ""),
        ("node_modules/p/d/no/c.d.ts", ""),
    ];
    resolves(
        BUNDLER,
        &files,
        &[("p", "node_modules/p/x.d.ts"), ("p/a/b", "node_modules/p/d/a/b.d.ts"), ("p/no/c", "missing")],
    );
}

#[test]
fn imports_and_a_package_naming_itself() {
    let manifest =
        r##"{"name": "me", "exports": {"./a": "./out/a.js"}, "imports": {"#x/*": "./out/*.js", "#p": "p"}}"##;
    let files = [("package.json", manifest), ("src/a.ts", ""), ("node_modules/p/index.d.ts", "")];
    let options = format!(r#"{BUNDLER}, "outDir": "out""#);
    resolves(&options, &files, &[("me/a", "src/a.ts"), ("#x/a", "src/a.ts"), ("#p", "node_modules/p/index.d.ts")]);
}

#[test]
fn types_packages_beat_javascript() {
    let files = [
        ("node_modules/@s/p/package.json", r#"{"exports": "./index.js"}"#),
        ("node_modules/@s/p/index.js", ""),
        ("node_modules/@types/s__p/index.d.ts", ""),
        ("node_modules/bare/package.json", r#"{"main": "."}"#),
        ("node_modules/bare/index.js", ""),
    ];
    resolves(
        BUNDLER,
        &files,
        &[("@s/p", "node_modules/@types/s__p/index.d.ts"), ("bare", "untyped"), ("gone", "missing")],
    );
}

#[test]
fn types_versions_go_by_the_installed_version() {
    let manifest = r#"{"types": "index.d.ts", "typesVersions": {"<=5.6": {"*": ["old/*"]}, ">= 5.7 <6 || 7.x": {"*": ["new/*"]}}}"#;
    let names = ["index", "old/index", "new/index", "new/a"].map(|name| format!("node_modules/p/{name}.d.ts"));
    for (version, expected) in [("5.6.3", 1), ("5.9.0", 2), ("6.0.0", 0), ("7.1.0-rc.1", 2)] {
        let repo = Repo::new(&[("node_modules/p/package.json", manifest), ("a.ts", &importing(&["p", "p/a"]))]);
        let program = repo.install(version).add(&names.each_ref().map(|name| (&**name, MODULE))).load();
        assert_eq!(program.imports("a.ts"), [&*names[expected], if expected == 2 { &names[3] } else { "missing" }]);
    }
}

#[test]
fn siblings_resolve_to_their_sources() {
    let members = [
        ("p/configured/package.json", r#"{"name": "configured", "types": "emit/main.d.ts"}"#),
        ("p/configured/tsconfig.json", r#"{"compilerOptions": {"outDir": "emit"}, "include": ["code"]}"#),
        ("p/configured/code/main.ts", ""),
        ("p/configured/code/ui/index.tsx", ""),
        ("p/configured/emit/main.d.ts", ""),
        ("p/customary/package.json", r#"{"name": "customary", "exports": {"./*": "./dist/esm/*.mjs"}}"#),
        ("p/customary/src/a.ts", ""),
        ("p/bundled/package.json", r#"{"name": "bundled", "main": "dist/bundled.min.js"}"#),
        ("p/bundled/src/index.ts", ""),
        ("p/written/package.json", r#"{"name": "written", "types": "types/index.d.ts"}"#),
        ("p/written/types/index.d.ts", ""),
        ("p/written/src/index.ts", ""),
        ("p/script/package.json", r#"{"name": "script"}"#),
        ("p/script/index.js", ""),
        ("p/script/src/index.ts", ""),
        ("p/fixture/package.json", r#"{"name": "fixture"}"#),
        ("p/fixture/index.ts", ""),
    ];
    let cases = [
        ("configured", "p/configured/code/main.ts"),
        ("configured/emit/ui", "p/configured/code/ui/index.tsx"),
        ("../p/configured/emit/main.js", "p/configured/code/main.ts"),
        ("customary/a", "p/customary/src/a.ts"),
        ("bundled", "p/bundled/src/index.ts"),
        ("written", "p/written/types/index.d.ts"),
        ("script", "untyped"),
        ("fixture", "missing"),
    ];
    for declaration in [
        ("package.json", r#"{"workspaces": ["p/*", "!p/fixture"]}"#),
        ("package.json", r#"{"workspaces": {"packages": ["./p/**", "!**/fixture"]}}"#),
        ("pnpm-workspace.yaml", "packages:\n  - 'p/*'\n  - '!p/fixture'\n"),
    ] {
        resolves(BUNDLER, &[&members[..], &[declaration]].concat(), &cases);
    }
}

#[cfg(unix)]
#[test]
fn links_and_the_layout_of_pnpm() {
    let program = Repo::new(&[
        ("a.ts", &importing(&["p", "own"])),
        ("node_modules/p", "-> .pnpm/p@1/node_modules/p"),
        ("node_modules/.pnpm/p@1/node_modules/p/index.d.ts", &importing(&["q"])),
        ("node_modules/.pnpm/p@1/node_modules/q", "-> ../../q@2.0.0_b/node_modules/q"),
        ("node_modules/.pnpm/q@2.0.0_a/node_modules/q/package.json", r#"{"name": "q", "version": "2.0.0"}"#),
        ("node_modules/.pnpm/q@2.0.0_a/node_modules/q/index.d.ts", MODULE),
        ("node_modules/.pnpm/q@2.0.0_b/node_modules/q/package.json", r#"{"name": "q", "version": "2.0.0"}"#),
        ("node_modules/.pnpm/q@2.0.0_b/node_modules/q/index.d.ts", MODULE),
        ("node_modules/own", "-> ../own"),
        (".gitignore", "dist"),
        ("own/package.json", r#"{"name": "own", "types": "dist/index.d.ts"}"#),
        ("own/dist/index.d.ts", MODULE),
        ("own/src/index.ts", MODULE),
    ])
    .load();
    let linked = "node_modules/.pnpm/p@1/node_modules/p/index.d.ts";
    assert_eq!(program.imports("a.ts"), [linked, "own/src/index.ts"]);
    assert_eq!(program.imports(linked), ["node_modules/.pnpm/q@2.0.0_a/node_modules/q/index.d.ts"]);
}

#[test]
fn copies_of_one_version_are_one_package() {
    let mut repo = Repo::new(&[("main.ts", &importing(&["c", "b", "a"]))]);
    for (user, version) in [("a", "1.0.0"), ("b", "1.0.0"), ("c", "2.0.0")] {
        repo = repo.add(&[
            (&format!("node_modules/{user}/index.d.ts"), &importing(&["x"])),
            (
                &format!("node_modules/{user}/node_modules/x/package.json"),
                &format!(r#"{{"name": "x", "version": "{version}"}}"#),
            ),
            (&format!("node_modules/{user}/node_modules/x/index.d.ts"), MODULE),
        ]);
    }
    let program = repo.load();
    assert_eq!(program.imports("node_modules/b/index.d.ts"), ["node_modules/a/node_modules/x/index.d.ts"]);
    assert_eq!(program.imports("node_modules/c/index.d.ts"), ["node_modules/c/node_modules/x/index.d.ts"]);
}

#[test]
fn yarn_plug_and_play() {
    let state = r#"{"enableTopLevelFallback": false, "ignorePatternData": null, "fallbackExclusionList": [], "fallbackPool": [],
        "dependencyTreeRoots": [{"name": "top", "reference": "workspace:."}], "packageRegistryData": [
        [null, [[null, {"packageLocation": "./", "packageDependencies": [["p", "npm:1"]]}]]],
        ["top", [["workspace:.", {"packageLocation": "./", "packageDependencies": [["p", "npm:1"]]}]]],
        ["p", [["npm:1", {"packageLocation": "./.yarn/unplugged/p-1/node_modules/p/", "packageDependencies": []}]]]]}"#;
    let files = [
        ("package.json", "{}"),
        (".pnp.cjs", &*format!("const RAW_RUNTIME_STATE =\n'{}';\n", state.replace('\n', "\\\n"))),
        (".yarn/unplugged/p-1/node_modules/p/package.json", r#"{"exports": {"types": "./p.d.ts"}}"#),
        (".yarn/unplugged/p-1/node_modules/p/p.d.ts", ""),
    ];
    resolves(BUNDLER, &files, &[("p", ".yarn/unplugged/p-1/node_modules/p/p.d.ts"), ("q", "missing")]);
}

#[test]
fn a_file_resolves_under_its_own_project() {
    let config = r#"{"compilerOptions": {"paths": {"~": ["./here"], "b": ["../b/main"]}}}"#;
    let program = Repo::new(&[("a/main.ts", &importing(&["~", "b"])), ("b/main.ts", &importing(&["~"]))])
        .add(&[("a/tsconfig.json", config), ("b/tsconfig.json", config), ("a/here.ts", MODULE), ("b/here.ts", MODULE)])
        .load();
    assert_eq!(program.imports("a/main.ts"), ["a/here.ts", "b/main.ts"]);
    assert_eq!(program.imports("b/main.ts"), ["b/here.ts"]);
}

#[test]
fn the_automatic_jsx_runtime_is_an_import() {
    let program = Repo::new(&[
        ("tsconfig.json", r#"{"compilerOptions": {"jsx": "react-jsx"}}"#),
        ("node_modules/@types/react/jsx-runtime.d.ts", MODULE),
        ("node_modules/other/jsx-runtime/index.d.ts", MODULE),
        ("a.tsx", "const a = <b />;"),
        ("b.tsx", "/** @jsxImportSource other */ const a = <b />;"),
    ])
    .load();
    let runtime = |name| &program.file(program.named(name).jsx_runtime.unwrap()).name;
    assert_eq!(runtime("a.tsx"), "node_modules/@types/react/jsx-runtime.d.ts");
    assert_eq!(runtime("b.tsx"), "node_modules/other/jsx-runtime/index.d.ts");
    assert!(program.named("a.tsx").syntax.module.is_some());
}

#[test]
fn unresolved_imports_are_summed_up_unless_a_module_declares_them() {
    let program = Repo::new(&[
        ("package.json", r#"{"dependencies": {"@s/p": "1"}}"#),
        ("a.ts", &importing(&["@s/p", "@s/p/x", "declared", "./a.css", "./gone", "node:fs", "path"])),
        ("b.ts", "import '@s/bare'; export * from '@s/p';"),
        ("env.d.ts", "declare module 'declared'; declare module '*.css';"),
    ])
    .load();
    let rows: Vec<_> =
        program.unresolved_imports().iter().map(|row| (&*row.package, row.imports, &*row.example)).collect();
    assert_eq!(rows, [("(Node.js)", 2, "a.ts"), (".", 1, "a.ts"), ("@s/p", 3, "a.ts")]);
    assert_eq!(program.unresolved_imports()[2].hint, "install the repository's dependencies");
    assert_eq!(program.complaints()[1], "b.ts: cannot find the types of `@s/p`");
}
