//! Which files are audited, and under which project.

use super::{MODULE, Repo, importing};
use crate::discover::{DiscoverError, Settings, Shard};
use crate::program::Origin;

fn monorepo() -> Repo {
    Repo::new(&[
        ("package.json", r#"{"name": "top", "workspaces": ["packages/*"]}"#),
        ("tsconfig.json", "{}"),
        ("tool.ts", MODULE),
        ("packages/app/package.json", r#"{"name": "@x/app"}"#),
        ("packages/app/tsconfig.json", "{}"),
        ("packages/app/src/index.ts", &importing(&["@x/core"])),
        ("packages/app/src/old.js", ""),
        ("packages/app/src/view.astro", ""),
        ("packages/core/package.json", r#"{"name": "@x/core", "main": "lib/index.js"}"#),
        ("packages/core/tsconfig.json", r#"{"compilerOptions": {"strict": true}}"#),
        ("packages/core/src/index.ts", MODULE),
        ("packages/core/src/extra.ts", MODULE),
    ])
}

#[test]
fn the_nearest_tsconfig_owns_a_file() {
    let program = monorepo().load();
    let expected = [
        "packages/app/tsconfig.json: packages/app/src/index.ts",
        "packages/core/tsconfig.json: packages/core/src/extra.ts packages/core/src/index.ts",
        "tsconfig.json: tool.ts",
    ];
    assert_eq!(program.outline(), expected);
    let package = program.package_of(program.named("packages/core/src/index.ts").id).unwrap();
    assert_eq!(program.repository().package(package).name, "@x/core");
    assert_eq!(program.repository().not_audited, [("astro", 1), ("js", 1)].into());
}

#[test]
fn a_part_is_audited_as_within_the_whole() {
    let program = monorepo().load_at("packages/app/src");
    assert_eq!(program.outline(), ["../tsconfig.json: index.ts"]);
    assert_eq!(program.imports("index.ts"), ["../../core/src/index.ts"]);
    assert_eq!(program.named("../../core/src/index.ts").origin, Origin::Own);
    assert_eq!(monorepo().load_at("packages/core/src/extra.ts").outline(), ["../tsconfig.json: extra.ts"]);
}

#[test]
fn a_solution_root_hands_its_files_to_its_references() {
    let repo = Repo::new(&[
        ("tsconfig.json", r#"{"files": [], "references": [{"path": "./app.json"}, {"path": "lib"}]}"#),
        ("app.json", r#"{"include": ["src"]}"#),
        ("tsconfig.all.json", r#"{"include": ["src", "spec"]}"#),
        ("lib/tsconfig.json", "{}"),
    ])
    .add(&["src/a.ts", "spec/b.ts", "lib/c.ts"].map(|name| (name, MODULE)));
    assert_eq!(
        repo.load().outline(),
        ["app.json: src/a.ts", "lib/tsconfig.json: lib/c.ts", "tsconfig.all.json: spec/b.ts"]
    );
    assert_eq!(repo.load_at("tsconfig.json").outline(), ["app.json: src/a.ts", "lib/tsconfig.json: lib/c.ts"]);
    assert_eq!(repo.load_at("tsconfig.all.json").outline(), ["tsconfig.all.json: spec/b.ts src/a.ts"]);
}

#[test]
fn an_imported_file_joins_the_project_and_a_stray_borrows_its_options() {
    let repo = Repo::new(&[
        ("tsconfig.json", r#"{"files": ["a.ts", "env.d.ts"], "compilerOptions": {"strict": true}}"#),
        ("env.d.ts", "declare var env: 1;"),
        ("a.ts", &importing(&["./b"])),
        ("b.ts", MODULE),
        ("c.ts", "var stray;"),
    ]);
    let program = repo.load();
    assert_eq!(program.outline(), ["tsconfig.json: a.ts b.ts env.d.ts", ". (no tsconfig): c.ts"]);
    assert!(program.owner("c.ts").options.strict_null_checks);
    assert_eq!(program.declarers("c.ts", "env"), ["env.d.ts"]);
    assert_eq!(program.declarers("a.ts", "stray"), [""; 0]);
    assert_eq!(repo.load_at("tsconfig.json").outline(), ["tsconfig.json: a.ts b.ts env.d.ts"]);
}

#[test]
fn ignored_files_are_read_but_not_audited() {
    let repo = Repo::new(&[
        (".gitignore", "\u{feff}*.gen.ts\r\nenv.d.ts\r\nbuild/\r\n"),
        ("src/.gitignore", "!kept.gen.ts"),
        ("tsconfig.json", r#"{"compilerOptions": {"outDir": "out"}}"#),
        ("env.d.ts", "declare var env: 1;"),
        ("src/a.ts", &importing(&["./api.gen"])),
    ])
    .add(&["src/api.gen.ts", "src/kept.gen.ts", "build/b.ts", "out/a.d.ts"].map(|name| (name, MODULE)));
    let program = repo.load();
    assert_eq!(program.outline(), ["tsconfig.json: src/a.ts src/kept.gen.ts"]);
    assert_eq!(program.imports("src/a.ts"), ["src/api.gen.ts"]);
    assert_eq!(program.declarers("src/a.ts", "env"), ["env.d.ts"]);
    assert_eq!(repo.load_at("build").outline(), ["../tsconfig.json: b.ts"]);
}

#[test]
fn exclude_and_package_narrow_the_run() {
    let run = |exclude: &[&str], packages: &[&str]| {
        let owned = |texts: &[&str]| texts.iter().map(|&text| text.to_owned()).collect();
        let repo = monorepo().add(&[("packages/core/src/extra.ts", "let = = ;")]);
        repo.try_load(Settings { exclude: owned(exclude), packages: owned(packages), ..Settings::default() })
    };
    let program = run(&["extra.ts", "./packages/app"], &["@x/*"]).unwrap();
    assert_eq!(program.outline(), ["packages/core/tsconfig.json: packages/core/src/index.ts"]);
    assert_eq!((program.repository().excluded, program.complaints()), (3, vec![]));
    assert_eq!(run(&[], &["packages/app/"]).unwrap().outline().len(), 1);
    assert!(
        matches!(run(&[], &["core"]), Err(DiscoverError::UnknownPackage { near: Some(name), .. }) if name == "@x/core")
    );
    assert!(matches!(run(&["*.ts"], &[]), Err(DiscoverError::NothingToAudit { .. })));
    assert!(matches!(run(&["[a"], &[]), Err(DiscoverError::BadPattern { .. })));
}

#[test]
fn shards_divide_the_projects_and_keep_the_order_of_files() {
    let repo = monorepo();
    let whole = repo.load();
    for count in [2, 3, 5] {
        let (mut outlines, mut fewest) = (Vec::new(), usize::MAX);
        for index in 1..=count {
            let shard = repo.try_load(Settings { shard: Some(Shard { index, count }), ..Settings::default() }).unwrap();
            assert!(shard.files().iter().map(|file| whole.named(&file.name).id).is_sorted());
            fewest = fewest.min(shard.files().len());
            outlines.extend(shard.outline());
        }
        outlines.sort();
        assert_eq!(outlines, whole.outline());
        assert!(fewest < whole.files().len());
    }
}

#[cfg(unix)]
#[test]
fn a_linked_file_is_audited_once() {
    let files = [
        ("app/src/a.ts", MODULE),
        ("app/again", "-> src"),
        ("app/b.ts", "-> src/a.ts"),
        ("app/far", "-> ../far"),
        ("far/c.ts", MODULE),
    ];
    assert_eq!(Repo::new(&files).load_at("app").outline(), [". (no tsconfig): ../far/c.ts src/a.ts"]);
}

#[test]
fn a_package_inside_node_modules_can_be_audited() {
    let program = Repo::new(&[("node_modules/a/a.ts", &importing(&["b"])), ("node_modules/b/index.d.ts", MODULE)])
        .load_at("node_modules/a");
    assert_eq!(program.outline(), [". (no tsconfig): a.ts"]);
    assert_eq!(program.named("node_modules/b/index.d.ts").origin, Origin::Dependency);
}
