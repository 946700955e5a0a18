//! The same bytes, however the work is split and wherever the checkout is.

use crate::support::*;

fn monorepo() -> Repo {
    let uses = "import { f } from '@t/e';\nexport const g: (x: unknown) => void = f;";
    Repo::new(&[("CODEOWNERS", "* @platform-team"), ("script.js", ""), ("stray.ts", UNDECIDED_SITE)])
        .package("a", LOOSE, &format!("{FUNCTION_FINDING}{uses}"))
        .package("b", STRICT, METHOD_FINDING)
        .package("c", LOOSE, &format!("{UNDECIDED_SITE}{uses}"))
        .package("d", LOOSE, "export const = ;")
        .package("e", LOOSE, "// bivar-ignore method-bivariance: stale\nexport const f = (x: string) => x;")
}

/// Audits each shard, and returns the arguments that merge them.
fn shard(repo: &Repo, count: usize, flags: &[&str]) -> Vec<String> {
    let folders = (1..=count).rev().map(|index| {
        let (share, folder) = (format!("{index}/{count}"), format!("shard-{index}"));
        repo.run(&[&["audit", "--shard", &share, "--out", &folder, "--fail-on", "none"], flags].concat()).exits(0);
        folder
    });
    ["merge".to_owned()].into_iter().chain(folders).collect()
}

fn merge(repo: &Repo, shards: &[String], flags: &[&str]) -> Run {
    Run::of(repo.command(&[]).args(shards).args(["--out", "merged", "--format", ALL_FORMATS]).args(flags))
}

#[test]
fn threads_and_location_change_nothing() {
    let (one, other) = (monorepo(), monorepo());
    one.audit(&["--threads", "1", "--format", ALL_FORMATS]);
    other.audit(&["--threads", "5", "--format", ALL_FORMATS, other.path("").to_str().unwrap()]);
    assert_same_files(&one.path("bivar-reports"), &other.path("bivar-reports"));
}

/// Large enough for two lanes, which meet at a file that their effort chooses.
#[test]
fn each_file_of_an_uneven_project_is_judged_once_on_any_threads() {
    let repo = Repo::loose(&[]);
    for file in 0..30 {
        let line =
            |at| if file < 6 { format!("export const v{at} = [{at}].map(String);\n") } else { format!("{at} + 1;\n") };
        repo.write(&format!("f{file:02}.ts"), (0..80).map(line).collect::<String>() + FUNCTION_FINDING);
    }
    let reports = ["1", "2", "5"].map(|threads| repo.audit(&["--threads", threads]));
    assert_eq!(column(&reports[0]["findings"], "/file"), *reports[0]["files"].as_array().unwrap());
    assert!(reports.iter().all(|report| *report == reports[0]));
}

#[test]
fn merged_shards_are_the_bytes_of_one_run() {
    let repo = monorepo();
    assert_eq!(repo.audit(&["--format", ALL_FORMATS])["summary"]["findings"]["function-bivariance"], 3);
    for count in [1, 2, 3, 8] {
        merge(&repo, &shard(&repo, count, &[]), &[]).exits(1);
        assert_same_files(&repo.path("bivar-reports"), &repo.path("merged"));
    }
}

#[test]
fn a_baseline_may_go_to_the_shards_or_to_merge() {
    let repo = monorepo();
    repo.run(&["audit", "--out", "old"]);
    std::fs::remove_dir_all(repo.path("packages/a")).unwrap();
    repo.write("packages/b/index.ts", FUNCTION_FINDING);
    let baseline = ["--baseline", "old"];
    let report = repo.audit(&["--format", ALL_FORMATS, "--baseline", "old"]);
    assert_eq!(report["baseline"]["fixed"].as_array().unwrap().len(), 3);
    for (to_shards, to_merge) in [(&baseline[..], &[][..]), (&[], &baseline)] {
        merge(&repo, &shard(&repo, 3, to_shards), to_merge).exits(1);
        assert_same_files(&repo.path("bivar-reports"), &repo.path("merged"));
    }
}

#[test]
fn merge_refuses_what_is_not_one_whole_audit() {
    let repo = monorepo();
    shard(&repo, 2, &[]);
    repo.run(&["merge", "shard-2"]).refuses("missing: 1/2");
    repo.run(&["merge", "shard-1", "shard-2", "shard-1/report.json"]).refuses("both shard 1/2");
    let merge_with = |flags: &[&str]| {
        repo.run(&[&["audit", "--out", "other"], flags].concat());
        repo.run(&["merge", "shard-1", "other"])
    };
    merge_with(&[]).refuses("is not a shard");
    merge_with(&["--shard", "2/3"]).refuses("different numbers of shards");
    merge_with(&["--shard", "2/2", "--exclude", "stray.ts"]).refuses("--exclude differ");
    merge_with(&["--shard", "2/2", "--baseline", "shard-1"]).refuses("baselines differ");
    repo.write("packages/a/index.ts", "");
    merge_with(&["--shard", "2/2"]).refuses("sources, settings or libraries differ");
    assert!(!repo.path("bivar-reports").exists());
    repo.run(&["audit", "--shard", "1/2", "--history", "history"]).refuses("bivar merge");
}
