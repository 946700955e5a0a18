//! Changes that are made outside the editor.

use std::fs;

use serde_json::Value;

use super::client::Client;
use super::{NARROW, USER, WIDE};
use crate::support::*;

/// Opens `user.ts`, and expects it to have that many findings after each change.
fn follow(repo: &Repo, steps: &[(&dyn Fn(), usize)]) {
    let mut client = Client::start(repo);
    client.open("user.ts");
    for (step, (change, findings)) in steps.iter().enumerate() {
        change();
        client.say_disk_changed();
        assert_eq!(client.lines("user.ts").len(), *findings, "step {step}");
    }
}

#[test]
fn files_that_come_change_and_go_are_followed() {
    let repo = Repo::loose(&[("user.ts", USER)]);
    follow(
        &repo,
        &[
            (&|| {}, 0),
            (&|| repo.write("shout/index.ts", NARROW), 1),
            (&|| repo.write("shout.ts", WIDE), 0),
            (&|| fs::remove_file(repo.path("shout.ts")).unwrap(), 1),
            (&|| repo.write("shout/index.ts", WIDE), 0),
        ],
    );
}

#[test]
fn settings_are_followed() {
    let repo = Repo::new(&[("user.ts", USER), ("shout.ts", NARROW), ("base.json", LOOSE)]);
    repo.write("tsconfig.json", r#"{ "extends": "./base.json" }"#);
    follow(
        &repo,
        &[
            (&|| {}, 1),
            (&|| repo.write("base.json", STRICT), 0),
            (&|| repo.write("tsconfig.json", LOOSE), 1),
            (&|| repo.write("bivar.toml", "exclude = ['user.ts']"), 0),
            (&|| repo.write("bivar.toml", "baseline = 'known/report.json'"), 1),
            (&|| repo.write("none.toml", ""), 1),
            (&|| _ = repo.run(&["audit", "--config", "none.toml", "--out", "known"]), 0),
        ],
    );
}

#[test]
fn an_install_is_noticed_though_the_client_says_nothing() {
    let repo = Repo::loose(&[("user.ts", &USER.replace("./shout", "shout"))]);
    let mut client = Client::start(&repo);
    client.open("user.ts");
    client.pushed("user.ts", 0);
    repo.write("node_modules/shout/index.d.ts", "export declare const shout: (word: string) => void;");
    client.pushed("user.ts", 1);
    repo.write("node_modules/shout/index.d.ts", "export declare const shout: (word: unknown) => void;");
    client.pushed("user.ts", 0);
}

#[test]
fn a_new_file_counts_before_it_is_saved() {
    let repo = Repo::loose(&[("user.ts", USER)]);
    let mut client = Client::start(&repo);
    client.open("user.ts");
    assert!(client.lines("user.ts").is_empty());
    client.open_as("shout.ts", NARROW);
    assert_eq!(client.lines("user.ts"), [2]);
    client.edit("shout.ts", Value::Null, &FUNCTION_FINDING.replace("const shout", "export const shout"));
    assert_eq!(client.lines("shout.ts"), [2]);
    client.close("shout.ts");
    assert!(client.lines("user.ts").is_empty());
}

#[test]
fn a_bad_settings_file_is_named_and_costs_nothing_once_it_is_mended() {
    let repo = Repo::loose(&[("a.ts", FUNCTION_FINDING), ("bivar.toml", "exclud = []")]);
    let mut client = Client::start(&repo);
    client.open("a.ts");
    let warning = client.receive(|message| message["method"] == "window/showMessage");
    assert!(
        warning["params"]["message"].as_str().unwrap().contains("bivar.toml:1: unknown field `exclud`"),
        "{warning}"
    );
    repo.write("bivar.toml", "");
    client.say_disk_changed();
    client.pushed("a.ts", 1);
}
