//! Code actions, hovers and hints.

use serde_json::{Value, json};

use super::client::{Client, position, range};
use super::{USER, checked};
use crate::support::*;

const HARMLESS: &str = "export const shout = (word: string) => String(word);\n";

const TYPES: &str = "\
export interface Source<T> { get(): T }
export interface Sink<T> { put: (item: T) => void }
export interface Cell<T, out U> { value: T; set(next: T): void; other(): U }
";

fn titled<'a>(actions: &'a [Value], word: &str) -> &'a Value {
    let found = actions.iter().find(|action| action["title"].as_str().unwrap().contains(word));
    found.unwrap_or_else(|| panic!("no {word:?} in {actions:#?}"))
}

fn preferred(actions: &[Value]) -> Option<&Value> {
    actions.iter().find(|action| action["isPreferred"] == true)
}

#[test]
fn the_repair_is_the_one_that_fix_makes() {
    let [repo, twin] = [(); 2].map(|()| Repo::loose(&[("shout.ts", HARMLESS), ("user.ts", USER)]));
    twin.run(&["fix", "--write"]);
    let mut client = Client::start(&repo);
    client.open("user.ts");
    assert!(client.actions("user.ts", (0, 0)).is_empty());
    let actions = client.actions("user.ts", (1, 14));
    assert_eq!(actions[0]["diagnostics"], json!(client.pull("user.ts")));
    client.apply(preferred(&actions).unwrap());
    assert_ne!(repo.read("shout.ts"), HARMLESS);
    assert_eq!(files_in(&repo.path("")), files_in(&twin.path("")));
    assert!(client.lines("user.ts").is_empty());
}

#[test]
fn a_repair_that_would_break_a_file_which_is_not_open_is_not_offered() {
    let user = "import { shout } from './shout';\ndeclare const all: (string | number)[];\nall.forEach(shout);\n";
    let repo = Repo::loose(&[("shout.ts", "export const shout = (word: string) => word;\n"), ("user.ts", user)]);
    let mut client = Client::start(&repo);
    client.open("user.ts");
    assert!(preferred(&client.actions("user.ts", (2, 13))).is_some());
    repo.write("other.ts", "import { shout } from './shout';\nexport const loud: string = shout('a');\n");
    client.say_disk_changed();
    let actions = client.actions("user.ts", (2, 13));
    assert_eq!(preferred(&actions), None);
    titled(&actions, "Silence");
}

#[test]
fn no_action_edits_a_file_that_the_settings_exclude() {
    let repo = Repo::loose(&[("shout.ts", HARMLESS), ("user.ts", USER), ("bivar.toml", "exclude = ['shout.ts']\n")]);
    let mut client = Client::start(&repo);
    client.open("user.ts");
    let actions = client.actions("user.ts", (1, 14));
    titled(&actions, "Silence");
    assert!(actions.iter().all(|action| !action["edit"].to_string().contains("shout.ts")), "{actions:#?}");
}

#[test]
fn every_action_on_a_bug_clears_its_finding() {
    let source =
        "const shout = (word: string) => word.length;\nexport const show: (value: string | number) => void = shout;\n";
    for at in 0..2 {
        let repo = Repo::loose(&[("a.ts", source)]);
        let mut client = Client::start(&repo);
        client.open("a.ts");
        let actions = client.actions("a.ts", (1, 14));
        assert_eq!((actions.len(), preferred(&actions)), (2, None), "a waiver and a comment: {actions:#?}");
        client.apply(&actions[at]);
        assert!(checked(&repo, "a.ts").iter().all(|finding| !finding.contains("function-bivariance ")));
    }
}

#[test]
fn an_edit_is_for_the_unsaved_text_and_names_its_version() {
    let repo = Repo::loose(&[("shout.ts", HARMLESS), ("user.ts", USER)]);
    let mut client = Client::start_with(
        &repo,
        json!({ "capabilities": { "workspace": { "workspaceEdit": { "documentChanges": true } } } }),
    );
    client.open("user.ts");
    client.open_as("shout.ts", &format!("\n\n{HARMLESS}"));
    let change = preferred(&client.actions("user.ts", (1, 14))).unwrap()["edit"]["documentChanges"][0].clone();
    assert_eq!(change["textDocument"], json!({ "uri": client.uri("shout.ts"), "version": 0 }));
    assert_eq!(change["edits"][0]["range"]["start"]["line"], 2);
    client.edit("shout.ts", range((0, 0), (0, 0)), "half (");
    assert_eq!(preferred(&client.actions("user.ts", (1, 14))), None);
}

#[test]
fn a_finding_in_jsx_is_silenced_in_braces() {
    let source = "declare const Button: (props: { on: (value: unknown) => void }) => any;\n\
                  export const page = <div>\n  <Button on={(word: string) => word.length} />\n</div>;\n";
    let repo = Repo::new(&[
        ("a.tsx", source),
        ("tsconfig.json", &LOOSE.replace("\"strict\"", "\"jsx\": \"preserve\", \"strict\"")),
    ]);
    let mut client = Client::start(&repo);
    client.open("a.tsx");
    let actions = client.actions("a.tsx", (2, 11));
    client.apply(titled(&actions, "Silence"));
    assert!(repo.read("a.tsx").contains("\n  {/* bivar-ignore function-bivariance: "), "{}", repo.read("a.tsx"));
    assert!(client.lines("a.tsx").is_empty());
}

#[test]
fn a_type_parameter_gets_the_annotation_that_annotate_suggests() {
    let repo = Repo::new(&[("tsconfig.json", STRICT), ("a.ts", TYPES)]);
    let mut client = Client::start(&repo);
    client.open("a.ts");
    let only_fixes =
        json!({ "range": range((1, 22), (1, 22)), "context": { "diagnostics": [], "only": ["quickfix"] } });
    assert_eq!(client.about("a.ts", "codeAction", only_fixes), json!([]));
    let actions = client.actions("a.ts", (1, 22));
    client.apply(titled(&actions, "Annotate `T` as `in`"));
    assert_eq!(repo.read("a.ts"), TYPES.replace("Sink<T>", "Sink<in T>"));
    assert!(client.actions("a.ts", (1, 25)).is_empty());
}

#[test]
fn a_hover_gives_the_variance_in_each_mode_and_the_members_behind_it() {
    let repo = Repo::loose(&[("a.ts", TYPES)]);
    let mut client = Client::start(&repo);
    client.open("a.ts");
    let mut hover = |line, character| client.about("a.ts", "hover", json!({ "position": position(line, character) }));
    let (declared, used) = (hover(2, 22), hover(2, 41));
    let text = declared["contents"]["value"].as_str().unwrap();
    for part in [
        "`T` in `Cell`",
        "| covariant | covariant | invariant | invariant |",
        "`Cell.set → parameter next`",
        "a.ts#L3)",
    ] {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
    assert_eq!((&used["contents"], &used["range"]), (&declared["contents"], &range((2, 41), (2, 42))));
    assert_eq!(hover(2, 18), Value::Null);
}

#[test]
fn hints_are_off_until_they_are_asked_for() {
    let repo = Repo::new(&[("tsconfig.json", STRICT), ("a.ts", TYPES)]);
    let mut client = Client::start(&repo);
    client.open("a.ts");
    let all = json!({ "range": range((0, 0), (9, 0)) });
    assert_eq!(client.about("a.ts", "inlayHint", all.clone()), json!([]));
    client.configure(json!({ "inlayHints": true }));
    let hints = client.about("a.ts", "inlayHint", all);
    assert_eq!(column(&hints, "/label"), ["out", "in", "out"]);
    assert_eq!(column(&hints, "/position"), [position(0, 24), position(1, 22), position(2, 22)]);
}
