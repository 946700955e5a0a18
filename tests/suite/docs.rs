//! Keeps the output in the README and the manual current. `BIVAR_UPDATE_REPORTS=1 cargo test docs` writes it anew.

use crate::support::*;

/// Runs each `$ bivar …` line of the page's `console` blocks, and expects what follows it to be its output.
fn hold(page: &str, repo: &Repo) {
    let text = std::fs::read_to_string(checkout(page)).unwrap().replace("\r\n", "\n");
    let (mut current, mut is_console) = (String::new(), false);
    for line in text.split_inclusive('\n') {
        is_console &= !line.starts_with("```");
        let command = line.strip_prefix("$ bivar ").filter(|_| is_console);
        if !is_console || command.is_some() {
            current += line;
        }
        if let Some(command) = command {
            let run = Run::of(repo.command(&Vec::from_iter(command.split_whitespace())).env("COLUMNS", "80"));
            assert!(run.status < 2, "{command}: {}", run.stderr);
            current += &run.stdout;
        }
        is_console |= line.starts_with("```console");
    }
    assert!(current.contains("```console\n$ bivar "), "{page} shows no output");
    if std::env::var_os("BIVAR_UPDATE_REPORTS").is_some() {
        return std::fs::write(checkout(page), current).unwrap();
    }
    assert!(current == text, "{page} is stale: run `BIVAR_UPDATE_REPORTS=1 cargo test docs`");
}

#[test]
fn the_readme_shows_what_its_example_gives() {
    let readme = std::fs::read_to_string(checkout("README.md")).unwrap().replace("\r\n", "\n");
    let example = readme.split_once("```ts\n").unwrap().1.split_once("```").unwrap().0;
    hold("README.md", &Repo::loose(&[("names.ts", example)]));
}

#[test]
fn the_page_on_methods_shows_what_its_example_gives() {
    let page = std::fs::read_to_string(checkout("docs/methods.md")).unwrap().replace("\r\n", "\n");
    let example = page.split_once("```ts\n").unwrap().1.split_once("```").unwrap().0;
    hold("docs/methods.md", &Repo::new(&[("tsconfig.json", STRICT), ("print.ts", example)]));
}

#[test]
fn the_page_on_explaining_shows_the_demo() {
    hold("docs/explain.md", &Repo::copy_of("corpus/demo"));
}

#[test]
fn the_page_on_checking_shows_the_demos_findings() {
    hold("docs/check.md", &Repo::copy_of("corpus/demo"));
}

#[test]
fn the_ci_examples_and_hooks_are_yaml_and_give_only_flags_that_exist() {
    let repo = Repo::new(&[]);
    let help: String = ["audit", "check", "merge"].map(|command| repo.run(&[command, "--help"]).stdout).concat();
    let mut files = files_in(&checkout("examples/ci"));
    files.insert("hooks".into(), std::fs::read(checkout(".pre-commit-hooks.yaml")).unwrap());
    for (name, bytes) in files {
        let text = String::from_utf8(bytes).unwrap();
        assert!(yaml_rust2::YamlLoader::load_from_str(&text).is_ok() && text.contains("npx --no -- bivar "), "{name}");
        let flags =
            text.split([' ', '=', '\n', ';']).filter(|word| word.starts_with("--") && word.len() > "--no".len());
        for flag in flags.filter(|flag| *flag != "--ignore-scripts") {
            assert!(help.contains(&format!("{flag} ")) || help.contains(&format!("{flag}[")), "{name} gives {flag}");
        }
    }
}
