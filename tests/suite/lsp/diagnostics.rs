//! Which diagnostics an open file has, and where.

use serde_json::{Value, json};

use super::client::{Client, range};
use super::{NARROW, USER, WIDE, checked, described};
use crate::support::*;

#[test]
fn each_language_has_the_findings_and_words_of_check() {
    let script = "// @ts-check\n/** @param {string} word */\nconst shout = (word) => word;\n\
                  /** @type {(value: string | number) => void} */\nexport const show = shout;\n";
    let component = format!("<script lang=\"ts\">\n{FUNCTION_FINDING}</script>\n");
    let files = [
        ("a.ts", FUNCTION_FINDING),
        ("b.ts", METHOD_FINDING),
        ("c.js", script),
        ("D.vue", &component),
        ("E.svelte", &component),
    ];
    let repo = Repo::new(&files);
    let options = json!({ "strict": true, "strictFunctionTypes": false, "allowJs": true });
    repo.write(
        "tsconfig.json",
        json!({ "compilerOptions": options, "include": ["*.ts", "*.js", "*.vue", "*.svelte"] }).to_string(),
    );
    let before = files_in(&repo.path(""));
    let mut client = Client::start(&repo);
    for (name, _) in files {
        client.open(name);
        let pushed = client.pushed(name, 1);
        assert_eq!(described(pushed["diagnostics"].as_array().unwrap()), checked(&repo, name));
        let lines = client.lines(name);
        client.edit(name, range((1, 0), (1, 0)), "\n");
        assert_eq!(client.lines(name), [lines[0] + 1], "{name}");
    }
    assert_eq!(files_in(&repo.path("")), before);
}

#[test]
fn an_unsaved_edit_updates_the_open_files_that_import_it_until_it_is_closed() {
    let repo = Repo::loose(&[("shout.ts", NARROW), ("user.ts", USER)]);
    let mut client = Client::start(&repo);
    client.open("user.ts");
    client.pushed("user.ts", 1);
    client.open("shout.ts");
    client.edit("shout.ts", Value::Null, WIDE);
    client.pushed("user.ts", 0);
    client.close("shout.ts");
    client.pushed("user.ts", 1);
    client.close("user.ts");
    client.pushed("user.ts", 0);
}

#[test]
fn a_client_that_pulls_is_told_when_to_pull_again_and_gets_no_pushes() {
    let repo = Repo::loose(&[("shout.ts", NARROW), ("user.ts", USER)]);
    let capabilities =
        json!({ "textDocument": { "diagnostic": {} }, "workspace": { "diagnostics": { "refreshSupport": true } } });
    let mut client = Client::start_with(&repo, json!({ "capabilities": capabilities }));
    assert_eq!(client.capabilities["diagnosticProvider"]["interFileDependencies"], true);
    client.open("user.ts");
    assert_eq!(client.lines("user.ts"), [2]);
    client.open_as("shout.ts", WIDE);
    client.receive(|message| message["method"] == "workspace/diagnostic/refresh");
    assert!(client.lines("user.ts").is_empty());
    assert!(client.unread.iter().all(|message| message["method"] != "textDocument/publishDiagnostics"));
}

#[test]
fn the_narrow_declaration_and_what_needs_it_are_related_places() {
    let repo =
        Repo::loose(&[("shout.ts", "export const shout = (word: string) =>\n  word.length;\n"), ("user.ts", USER)]);
    let mut client = Client::start(&repo);
    client.open("user.ts");
    let related = client.pull("user.ts")[0]["relatedInformation"].take();
    assert_eq!(column(&related, "/location/uri"), vec![json!(client.uri("shout.ts")); 2]);
    assert_eq!(related[0]["location"]["range"], range((0, 22), (0, 26)));
    assert_eq!(related[0]["message"], "accepts only `string`");
    assert_eq!(related[1]["location"]["range"]["start"]["line"], 1);
    assert!(related[1]["message"].as_str().unwrap().contains("`length`"), "{related}");
}

#[test]
fn half_typed_code_keeps_the_last_answers_in_their_new_places() {
    let repo = Repo::loose(&[("shout.ts", NARROW), ("user.ts", USER)]);
    let mut client = Client::start(&repo);
    client.open("user.ts");
    client.open("shout.ts");
    client.edit("shout.ts", range((0, 0), (0, 0)), "const half = (\n\n");
    client.edit("user.ts", range((1, 0), (1, 0)), "if (\n  ");
    let found = client.pull("user.ts").remove(0);
    assert_eq!(found["range"], range((2, 15), (2, 61)));
    assert_eq!(found["relatedInformation"][0]["location"]["range"], range((2, 22), (2, 26)));
    assert!(client.actions("user.ts", (2, 16)).is_empty(), "no edit was tried on this text");
    client.edit("shout.ts", Value::Null, WIDE);
    assert!(client.lines("user.ts").is_empty());
}

#[test]
fn a_file_that_opens_broken_is_checked_once_it_parses() {
    let repo = Repo::loose(&[("a.ts", "const = (")]);
    let mut client = Client::start(&repo);
    client.open("a.ts");
    assert!(client.lines("a.ts").is_empty());
    client.edit("a.ts", Value::Null, FUNCTION_FINDING);
    assert_eq!(client.lines("a.ts"), [2]);
}

#[test]
fn positions_count_in_the_clients_encoding_and_by_its_line_ends() {
    let name = "ein Ordner/файл 😀#%.ts";
    let text = "/* \u{2028} */ const shout = (word: string) => word;\r\n/* 😀é */ export const show: (value: string | number) => void = shout;\r\n";
    let repo = Repo::loose(&[(name, text)]);
    for (encoding, column) in [("utf-16", 23), ("utf-8", 26)] {
        let mut client = Client::start_with(
            &repo,
            json!({ "capabilities": { "general": { "positionEncodings": ["utf-32", encoding] } } }),
        );
        assert_eq!(client.capabilities["positionEncoding"], encoding);
        client.open(name);
        assert_eq!(client.pull(name)[0]["range"], range((1, column), (1, column + 46)));
        client.edit(name, range((1, column + 1), (1, column + 4)), "ee");
        assert_eq!(client.pull(name)[0]["range"], range((1, column), (1, column + 45)));
    }
}

#[test]
fn what_the_compiler_shows_or_the_baseline_has_or_is_undecided_is_left_out_by_default() {
    let repo =
        Repo::loose(&[("old.ts", FUNCTION_FINDING), ("doubt.ts", UNDECIDED_SITE), ("strict/tsconfig.json", STRICT)]);
    repo.audit(&[]);
    repo.write("bivar.toml", "baseline = 'bivar-reports/report.json'");
    repo.write("strict/a.ts", [FUNCTION_FINDING, METHOD_FINDING].concat());
    let mut client = Client::start(&repo);
    let names = ["old.ts", "strict/a.ts", "doubt.ts"];
    names.iter().for_each(|name| client.open(name));
    client.edit("old.ts", range((2, 0), (2, 0)), "export const fresh: (value: unknown) => void = shout;\n");
    assert_eq!(names.map(|name| client.lines(name)), [vec![3], vec![5], vec![]]);
    client.configure(json!({ "showBaselined": true, "showCompilerErrors": true, "showUndecided": true }));
    let [old, strict, doubt] = names.map(|name| client.lines(name));
    assert_eq!((old, strict), (vec![2, 3], vec![2, 5]));
    assert!(doubt.contains(&3), "{doubt:?}");
}

#[test]
fn a_comment_that_silences_nothing_is_marked() {
    let repo = Repo::loose(&[("a.ts", "// bivar-ignore method-bivariance: old\nexport {};\n")]);
    let mut client = Client::start(&repo);
    client.open("a.ts");
    assert_eq!(column(&client.pull("a.ts").into(), "/code"), ["unused-ignore"]);
}

#[test]
fn each_workspace_folder_has_its_own_settings() {
    let files = [("one/tsconfig.json", LOOSE), ("two/tsconfig.json", LOOSE), ("two/bivar.toml", "exclude = ['b.ts']")];
    let repo = Repo::new(&files);
    let names = ["one/a.ts", "one/b.ts", "two/a.ts", "two/b.ts"];
    names.iter().for_each(|name| repo.write(name, FUNCTION_FINDING));
    let mut client = Client::spawn(&repo);
    let [one, two] = ["one", "two"].map(|name| json!([{ "uri": client.uri(name), "name": name }]));
    client.ask("initialize", json!({ "capabilities": {}, "workspaceFolders": one }));
    names.iter().for_each(|name| client.open(name));
    assert_eq!(names.map(|name| client.lines(name).len()), [1, 1, 1, 0]);
    client.notify("workspace/didChangeWorkspaceFolders", json!({ "event": { "added": two, "removed": one } }));
    assert_eq!(names.map(|name| client.lines(name).len()), [1, 1, 1, 0]);
}

#[cfg(unix)]
#[test]
fn a_folder_that_is_opened_through_a_link_is_named_through_it() {
    let repo = Repo::new(&[("real/tsconfig.json", LOOSE), ("real/shout.ts", NARROW), ("real/user.ts", USER)]);
    std::os::unix::fs::symlink("real", repo.path("link")).unwrap();
    let mut client = Client::spawn(&repo);
    client.ask("initialize", json!({ "capabilities": {}, "rootUri": client.uri("link") }));
    client.open("link/user.ts");
    let pushed = client.pushed("link/user.ts", 1);
    assert_eq!(pushed["diagnostics"][0]["relatedInformation"][0]["location"]["uri"], client.uri("link/shout.ts"));
}
