//! Reading a tsconfig: its syntax, `extends`, its file lists and its defaults.

use super::{MODULE, Repo, importing};
use crate::discover::LibrarySource;

#[test]
fn comments_trailing_commas_and_any_letter_case() {
    let config = "// a\r{ /* b */ \"compilerOptions\": { \"strict\": true, \"module\": \"NodeNext\", // c\r \"lib\": [\"ES5\",], }, }";
    let program = Repo::new(&[("tsconfig.json", config), ("a.ts", "let a;")]).load();
    assert_eq!(program.complaints(), [""; 0]);
    assert!(program.owner("a.ts").options.strict_function_types);
    assert!(program.named("a.ts").syntax.module.is_some());
}

#[test]
fn later_bases_win_and_null_unsets() {
    let program = Repo::new(&[
        ("tsconfig.json", r#"{"extends": ["./one", "./two.json"], "compilerOptions": {"skipLibCheck": null}}"#),
        ("one.json", r#"{"extends": "./zero", "compilerOptions": {"noImplicitAny": true, "skipLibCheck": true}}"#),
        ("zero.json", r#"{"compilerOptions": {"strictNullChecks": true}}"#),
        ("two.json", r#"{"compilerOptions": {"noImplicitAny": false}}"#),
        ("a.ts", MODULE),
    ])
    .load();
    let options = &program.owner("a.ts").options;
    assert_eq!((options.strict_null_checks, options.no_implicit_any, options.skip_lib_check), (true, false, false));
}

#[test]
fn extends_finds_packages_installed_or_not() {
    let strict = r#"{"compilerOptions": {"strict": true}}"#;
    for base in ["plain", "plain/tsconfig", "field", "mapped/app", "@own/config/base.json"] {
        let program = Repo::new(&[
            ("package.json", r#"{"workspaces": ["packages/*"]}"#),
            ("node_modules/plain/tsconfig.json", strict),
            ("node_modules/field/package.json", r#"{"tsconfig": "x.json"}"#),
            ("node_modules/field/x.json", strict),
            ("node_modules/mapped/package.json", r#"{"exports": {"./*": "./bases/*.json"}}"#),
            ("node_modules/mapped/bases/app.json", strict),
            ("packages/config/package.json", r#"{"name": "@own/config"}"#),
            ("packages/config/base.json", strict),
            ("packages/app/tsconfig.json", &format!(r#"{{"extends": "{base}"}}"#)),
            ("packages/app/a.ts", MODULE),
        ])
        .load();
        assert!(program.owner("packages/app/a.ts").options.strict_function_types, "{base}");
    }
}

#[test]
fn inherited_paths_start_from_their_own_file_or_from_config_dir() {
    let base = r#"{"include": ["${configDir}/src", "shared"], "compilerOptions": {"paths": {"~/*": ["${configDir}/src/*"], "s": ["./shared/s"]}}}"#;
    let program = Repo::new(&[
        ("configs/tsconfig.base.json", base),
        ("configs/shared/s.ts", MODULE),
        ("app/tsconfig.json", r#"{"extends": "../configs/tsconfig.base.json"}"#),
        ("app/src/a.ts", &importing(&["~/b", "s"])),
        ("app/src/b.ts", MODULE),
    ])
    .load_at("app/tsconfig.json");
    assert_eq!(program.imports("src/a.ts"), ["src/b.ts", "../configs/shared/s.ts"]);
    assert_eq!(program.outline(), ["tsconfig.json: ../configs/shared/s.ts src/a.ts src/b.ts"]);
}

#[test]
fn files_include_and_exclude() {
    let config = r#"{"files": ["old/kept.ts"], "include": ["src", "t/*.?pec.ts", ".gen/*", "old"], "exclude": ["old", "**/*.test.ts"]}"#;
    let names = [
        "old/kept.ts",
        "old/gone.ts",
        "src/a.ts",
        "src/a.d.ts",
        "src/deep/b.mts",
        "src/deep/b.test.ts",
        "src/.hidden/c.ts",
        "src/node_modules/d.ts",
        "t/e.spec.ts",
        "t/deep/f.spec.ts",
        ".gen/g.ts",
    ];
    let repo = Repo::new(&[("tsconfig.json", config)]).add(&names.map(|name| (name, MODULE)));
    let expected = [
        "tsconfig.json: .gen/g.ts old/kept.ts src/a.ts src/deep/b.mts t/e.spec.ts",
        ". (no tsconfig): old/gone.ts src/.hidden/c.ts src/deep/b.test.ts t/deep/f.spec.ts",
    ];
    assert_eq!(repo.load().outline(), expected);
}

#[test]
fn defaults_follow_the_installed_version() {
    let files = [("tsconfig.json", "{}"), ("a.ts", MODULE), ("node_modules/@types/x/index.d.ts", "declare var x: 1;")];
    for (version, is_strict, types) in [("5.9.3", false, 1), ("6.0.3", true, 0)] {
        let program = Repo::new(&files).install(version).load();
        assert_eq!(program.owner("a.ts").options.strict_function_types, is_strict);
        assert_eq!(program.declarers("a.ts", "x").len(), types);
    }
}

#[test]
fn with_nothing_installed_the_declared_version_decides() {
    for (range, is_strict) in [("^4.1.5", false), ("~6.0.0", true)] {
        let manifest = format!(r#"{{"devDependencies": {{"typescript": "{range}"}}}}"#);
        let repo = Repo::new(&[("package.json", &manifest), ("tsconfig.json", "{}"), ("a.ts", MODULE)]);
        std::fs::remove_dir_all(repo.0.path().join("node_modules")).unwrap();
        assert_eq!(repo.load().owner("a.ts").options.strict_function_types, is_strict);
    }
}

#[test]
fn version_7_keeps_its_library_in_a_platform_package() {
    let manifest = r#"{"version": "7.0.1", "optionalDependencies": {"@typescript/typescript-a": "7", "@typescript/typescript-b": "7"}}"#;
    let program = Repo::new(&[
        ("app/node_modules/typescript/package.json", manifest),
        ("app/node_modules/@typescript/typescript-b/package.json", r#"{"version": "7.0.1"}"#),
        ("app/node_modules/@typescript/typescript-b/lib/lib.es5.d.ts", "interface Seven {}"),
        ("app/tsconfig.json", r#"{"compilerOptions": {"lib": ["es5"]}}"#),
        ("app/a.ts", MODULE),
        ("b.ts", MODULE),
    ])
    .load();
    let library = &program.owner("app/a.ts").library;
    assert_eq!((library.source, library.version.as_deref()), (LibrarySource::Installed, Some("7.0.1")));
    assert_eq!(program.declarers("app/a.ts", "Seven"), ["typescript/lib/lib.es5.d.ts"]);
    assert_eq!(program.declarers("b.ts", "Seven"), [""; 0]);
}

#[test]
fn mistakes_are_problems_and_the_rest_holds() {
    let config = r#"{"extends": "./gone", "include": "src", "references": [{"path": "x"}], "files": ["y.ts"],
        "compilerOptions": {"strict": true, "noImplicitAny": "no", "target": "latest", "lib": ["nope"], "types": ["jest"]}}"#;
    let program = Repo::new(&[("tsconfig.json", config), ("src/a.ts", MODULE)]).load();
    let expected = [
        "`files` lists y.ts, which was not found",
        "`include` must be an array",
        "`noImplicitAny` must be true or false",
        "`target` has the unknown value \"latest\"",
        "extends `./gone`, which was not found",
        "refers to `x`, which was not found",
        "`lib` names `nope`, which the standard library in use does not have",
        "`types` names `jest`, which is not installed",
    ];
    assert_eq!(program.complaints(), expected.map(|message| format!("tsconfig.json: {message}")));
    assert!(program.owner("src/a.ts").options.strict_function_types);
}
