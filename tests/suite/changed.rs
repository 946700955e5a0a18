//! `bivar check --changed`, against real git.

use std::process::Command;

use serde_json::Value;

use crate::support::*;

fn git(repo: &Repo, args: &[&str]) {
    let mut command = Command::new("git");
    command.args(["-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"]);
    Run::of(apart_from_any_repository(&mut command).args(args).current_dir(repo.path(""))).exits(0);
}

/// Under a git hook, these would point at bivar's own checkout.
fn apart_from_any_repository(command: &mut Command) -> &mut Command {
    command.env_remove("GIT_DIR").env_remove("GIT_INDEX_FILE").env_remove("GIT_WORK_TREE")
}

fn commit(repo: &Repo) {
    git(repo, &["add", "--all"]);
    git(repo, &["commit", "--quiet", "--no-verify", "--message", "Change"]);
}

fn committed() -> Repo {
    let repo = Repo::loose(&[
        ("src/types.ts", "export type Listener = (value: string) => void;"),
        ("src/index.ts", "export * from './types';"),
        ("src/user.ts", "import type { Listener } from '.';\nexport const use: Listener = (word: string) => word;"),
        ("src/globals.ts", "export {};\ndeclare global { type Id = string }"),
        ("old/debt.ts", FUNCTION_FINDING),
    ]);
    git(&repo, &["init", "--quiet"]);
    commit(&repo);
    repo
}

fn run(repo: &Repo, folder: &str, args: &[&str]) -> Run {
    let mut command = repo.command(&[&["check"], args].concat());
    // Git, and no TypeScript.
    let path = std::env::var_os("PATH").unwrap();
    let folders =
        std::env::split_paths(&path).filter(|folder| folder.join("git").exists() || folder.join("git.exe").exists());
    command.env("PATH", std::env::join_paths(folders).unwrap());
    Run::of(apart_from_any_repository(&mut command).current_dir(repo.path(folder)))
}

fn taken(repo: &Repo, folder: &str, args: &[&str]) -> Vec<Value> {
    let run = run(repo, folder, &[args, &["--output-format", "json"]].concat());
    column(&serde_json::from_str::<Value>(&run.stdout).expect(&run.stderr)["files"], "")
}

#[test]
fn it_takes_edited_and_untracked_files_and_their_importers() {
    let repo = committed();
    repo.write("README.md", "");
    run(&repo, "", &["--changed"]).exits(0).prints("No files to check.");
    repo.write("src/types.ts", "export type Listener = (value: unknown) => void;");
    repo.write("new ż.ts", "export {};");
    assert_eq!(taken(&repo, "", &["--changed"]), ["new ż.ts", "src/index.ts", "src/types.ts", "src/user.ts"]);
    assert_eq!(taken(&repo, "src", &["--changed", "user.ts"]), ["user.ts"]);
    run(&repo, "", &["--changed"]).exits(1).prints("src/user.ts:2:14").prints("Found 1 error in 4 files.");
    commit(&repo);
    run(&repo, "", &["--changed"]).exits(0);
    run(&repo, "", &["--changed=HEAD~1"]).exits(1);
}

#[test]
fn a_deleted_file_affects_those_that_imported_it() {
    let repo = committed();
    std::fs::remove_file(repo.path("src/types.ts")).unwrap();
    assert_eq!(taken(&repo, "", &["--changed"]), ["src/index.ts", "src/user.ts"]);
}

#[test]
fn settings_and_globals_affect_every_file() {
    for (file, text) in [
        ("tsconfig.json", STRICT),
        ("package-lock.json", "{}"),
        ("src/globals.ts", "export {};"),
        ("src/types.ts", "interface Array<T> { added: T }"),
    ] {
        let repo = committed();
        repo.write(file, text);
        assert_eq!(taken(&repo, "", &["--changed"]).len(), 5, "{file}");
    }
}

#[test]
fn it_says_what_git_cannot_tell_it() {
    let repo = Repo::loose(&[("a.ts", FUNCTION_FINDING)]);
    run(&repo, "", &["--changed"]).refuses("needs a git repository");
    git(&repo, &["init", "--quiet"]);
    assert_eq!(taken(&repo, "", &["--changed"]), ["a.ts"]);
    repo.run(&["check", "--changed"]).refuses("needs git");
    run(&repo, "", &["--changed=nowhere"]).refuses("git knows no commit `nowhere`");
    run(&repo, "", &["--changed=--output=written"]).refuses("git knows no commit");
}

#[test]
fn the_loss_of_a_global_namespace_or_of_an_import_for_side_effects_changes_everything() {
    let repo = committed();
    repo.write("src/shop.d.ts", "declare namespace Shop {\nexport type Id = string;\n}");
    repo.write("src/setup.ts", "import './globals';");
    commit(&repo);
    repo.write("src/setup.ts", "export {};");
    assert!(taken(&repo, "", &["--changed"]).contains(&"old/debt.ts".into()));
    commit(&repo);
    std::fs::remove_file(repo.path("src/shop.d.ts")).unwrap();
    assert!(taken(&repo, "", &["--changed"]).contains(&"old/debt.ts".into()));
}

#[test]
fn a_change_in_a_submodule_counts_though_git_is_told_to_ignore_it() {
    let repo = committed();
    repo.write("vendor/a.ts", "export {};");
    for args in
        [&["init", "--quiet"][..], &["add", "--all"], &["commit", "--quiet", "--no-verify", "--message", "Start"]]
    {
        git(&repo, &[&["-C", "vendor"], args].concat());
    }
    repo.write(".gitmodules", "[submodule \"vendor\"]\npath = vendor\nurl = ./vendor\nignore = dirty\n");
    commit(&repo);
    repo.write("vendor/a.ts", FUNCTION_FINDING);
    assert!(taken(&repo, "", &["--changed"]).contains(&"vendor/a.ts".into()));
}
