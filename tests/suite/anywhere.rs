//! Working from any folder of a repository, on files that move: baselines, `bivar.toml`, owners and paths.

use serde_json::{Value, json};

use crate::support::*;

/// Three packages of one layout, of which `a` and `b` have the same finding.
fn workspace() -> Repo {
    Repo::new(&[("tools.ts", METHOD_FINDING)])
        .package("a", LOOSE, FUNCTION_FINDING)
        .package("b", LOOSE, &format!("{FUNCTION_FINDING}{METHOD_FINDING}"))
        .package("clean", LOOSE, "export {};")
}

/// Stores a baseline as `old.json` in today's format, and as `released.json` without the fields added since 0.1.0.
fn store_baselines(repo: &Repo, path: &str) -> [&'static str; 2] {
    let mut report = repo.audit(&[path]);
    repo.write("old.json", report.to_string());
    report.as_object_mut().unwrap().remove("files");
    for finding in report["findings"].as_array_mut().unwrap() {
        finding.as_object_mut().unwrap().remove("anchor");
    }
    repo.write("released.json", report.to_string());
    ["old.json", "released.json"]
}

/// The files of the new findings, and of the fixed ones.
fn against(repo: &Repo, path: &str, baseline: &str) -> Value {
    let report = repo.audit(&[path, "--baseline", baseline]);
    let new = report["findings"].as_array().unwrap().iter().filter(|finding| finding["new"] == true);
    json!([Vec::from_iter(new.map(|finding| &finding["file"])), column(&report["baseline"]["fixed"], "/file")])
}

#[test]
fn the_roots_baseline_serves_any_part() {
    let repo = workspace();
    for baseline in store_baselines(&repo, ".") {
        for path in ["packages", "packages/a", "packages/b/index.ts", "packages/b/tsconfig.json", "packages/clean"] {
            assert_eq!(against(&repo, path, baseline), json!([[], []]), "{path} against {baseline}");
        }
    }
    repo.write("packages/b/index.ts", format!("\n{}", FUNCTION_FINDING.replace(" = shout", " =\n  shout")));
    let repo = repo.package("copy", LOOSE, FUNCTION_FINDING);
    for baseline in ["old.json", "released.json"] {
        assert_eq!(against(&repo, "packages/copy", baseline), json!([["index.ts"], []]));
        assert_eq!(against(&repo, "packages/b", baseline), json!([[], ["index.ts"]]));
        repo.run(&["diff", baseline, "bivar-reports"]).exits(0).prints("0 new, 1 fixed");
    }
}

#[test]
fn a_parts_baseline_serves_the_root() {
    let repo = workspace();
    for baseline in store_baselines(&repo, "packages/b") {
        assert_eq!(against(&repo, ".", baseline), json!([["packages/a/index.ts", "tools.ts"], []]));
    }
}

#[test]
fn findings_follow_a_moved_file_but_not_a_copy() {
    let repo = workspace();
    let baselines = store_baselines(&repo, ".");
    repo.rename("packages/b/index.ts", "packages/clean/src/moved.ts");
    repo.write("packages/a/copy.ts", FUNCTION_FINDING);
    for baseline in baselines {
        assert_eq!(against(&repo, "packages/clean", baseline), json!([[], []]));
        assert_eq!(against(&repo, ".", baseline), json!([["packages/a/copy.ts"], []]));
        repo.run(&["diff", baseline, "bivar-reports"]).prints("+ packages/a/copy.ts").prints("1 new, 0 fixed");
    }
    repo.write("packages/a/copy.ts", "");
    repo.write("packages/clean/src/moved.ts", format!("{METHOD_FINDING}{}", FUNCTION_FINDING.replace("show", "added")));
    let expected = json!([["packages/clean/src/moved.ts"], ["packages/b/index.ts"]]);
    assert_eq!(against(&repo, ".", "released.json"), expected);
}

#[test]
fn the_stored_release_baseline_survives_a_move_into_a_subfolder() {
    let repo = Repo::copy_of("tests/fixtures/version-1");
    repo.rename("inbox.ts", "src/mail/box.ts");
    for path in [".", "src"] {
        let run = repo.run(&["audit", path, "--baseline", "report.json", "--fail-on", "method"]);
        run.exits(0).prints("0 new, 0 fixed. Followed 3 findings");
    }
}

#[test]
fn shards_follow_a_move_between_them() {
    let repo = workspace();
    store_baselines(&repo, ".");
    repo.rename("packages/b/index.ts", "packages/clean/moved.ts");
    repo.write("packages/b/index.ts.bak", "");
    repo.write("packages/b/left.ts", "export {};");
    let flags = ["--baseline", "released.json", "--format", ALL_FORMATS];
    repo.run(&[&["audit", "packages", "--out", "whole"], &flags[..]].concat()).exits(0).prints("0 new, 0 fixed");
    for (when_sharding, when_merging) in [(&flags[..], &flags[2..]), (&[][..], &flags[..])] {
        for (shard, out) in [("1/3", "one"), ("2/3", "two"), ("3/3", "three")] {
            repo.run(&[&["audit", "packages", "--shard", shard, "--out", out], when_sharding].concat());
        }
        repo.run(&[&["merge", "one", "two", "three", "--out", "merged"], when_merging].concat()).exits(0);
        assert_same_files(&repo.path("whole"), &repo.path("merged"));
    }
}

const SETTINGS: &str =
    "fail-on = 'method'\nout = 'reports'\nhistory = 'trend'\nformat = ['html']\nexclude = ['/packages/b/', 'index.ts']";

#[test]
fn a_bivar_toml_above_neither_moves_nor_narrows_an_audit() {
    let repo = workspace();
    repo.write("packages/a/index.ts", METHOD_FINDING);
    repo.write("bivar.toml", SETTINGS);
    let run = repo
        .run(&["audit", "packages/a"])
        .exits(1)
        .prints("findings.csv, causes.csv, variance.csv, report.json, report.html");
    assert!(run.stderr.contains("using the settings in bivar.toml") && run.stderr.contains("`exclude`, `out`"));
    assert_eq!(column(&repo.report()["findings"], "/file"), ["index.ts"]);
    assert!(!repo.path("reports").exists() && !repo.path("trend").exists());
    assert!(repo.run_in("packages/a", &["audit"]).exits(1).stderr.contains("../../bivar.toml"));
    assert_eq!(repo.run_in("packages/a", &["audit", "--quiet"]).stderr, "");

    repo.write("packages/a/.git/HEAD", "");
    assert_eq!(repo.run(&["audit", "packages/a"]).exits(0).stderr, "");
}

#[test]
fn check_takes_the_nearest_bivar_toml_of_each_path() {
    let repo = workspace();
    repo.write("bivar.toml", "exclude = ['/packages/b/']");
    repo.write("packages/a/bivar.toml", "fail-on = 'none'");
    let run = repo.run_in("packages/b", &["check"]).exits(0).prints("No files to check.");
    assert!(run.stderr.contains("using the settings in ../../bivar.toml"));
    let run = repo.run(&["check", "packages/a/index.ts", "packages/b/index.ts", "tools.ts"]);
    assert!(run.exits(0).prints("1 error and 1 warning in 2 files").stderr.contains("packages/a/bivar.toml"));
}

#[test]
fn services_get_paths_from_the_top_of_the_repository() {
    let repo = Repo::new(&[(".git/HEAD", ""), ("web/tsconfig.json", LOOSE), ("web/src/a.ts", FUNCTION_FINDING)]);
    assert_eq!(repo.audit(&["web", "--format", ALL_FORMATS])["findings"][0]["file"], "src/a.ts");
    let result = &repo.json("bivar-reports/report.sarif")["runs"][0]["results"][0];
    for list in ["locations", "relatedLocations"] {
        assert_eq!(result[list][0]["physicalLocation"]["artifactLocation"]["uri"], "web/src/a.ts");
    }
    assert_eq!(repo.json("bivar-reports/gitlab.json")[0]["location"]["path"], "web/src/a.ts");
}

#[test]
fn a_codeowners_in_a_subfolder_is_not_read() {
    let files = [
        (".git/HEAD", ""),
        ("web/CODEOWNERS", "* @unread"),
        ("web/tsconfig.json", LOOSE),
        ("web/a.ts", FUNCTION_FINDING),
    ];
    let repo = Repo::new(&files);
    assert_eq!(repo.audit(&["web"])["findings"][0]["owners"], json!([]));
    repo.write("CODEOWNERS", "/web/ @web");
    assert_eq!(repo.audit(&["web"])["findings"][0]["owners"], json!(["@web"]));
}
