//! Bad messages, stale requests, and how the server ends.

use serde_json::{Value, json};

use super::client::{Client, frame, position, range};
use crate::support::*;

#[test]
fn a_bad_message_costs_only_itself() {
    let repo = Repo::loose(&[("a.ts", FUNCTION_FINDING)]);
    let mut client = Client::start(&repo);
    client.open("a.ts");
    for bad in [
        &b"Content-Length: 5\r\n\r\n{oops"[..],
        b"Content-Length: 2\r\n\r\n\xff\xfe",
        b"Content-Length: x\r\n\r\n{}",
        b"noise\n",
    ] {
        client.write(bad);
        assert_eq!(client.receive(|message| message.get("id") == Some(&Value::Null))["error"]["code"], -32700);
        assert_eq!(client.lines("a.ts"), [2]);
    }
    assert_eq!(client.request("textDocument/hover", json!({ "position": "here" }))["error"]["code"], -32602);
    assert_eq!(client.request("textDocument/rename", json!({}))["error"]["code"], -32601);
    client.notify("textDocument/didChange", json!([]));
    client.receive(|message| message["method"] == "window/logMessage");
    client.notify("textDocument/didOpen", json!({ "textDocument": { "uri": "untitled:1", "version": 1, "text": "" } }));
    client.edit("closed.ts", Value::Null, "");
    client.edit("a.ts", range((99, 99), (1, 999)), "\n");
    assert_eq!(client.about("a.ts", "hover", json!({ "position": position(999, 999) })), Value::Null);
    assert!(client.lines("closed.ts").is_empty());
    assert_eq!(client.lines("a.ts"), [2]);
}

/// The server waits for a named pipe, its baseline, so each request is still in hand or waiting when it goes stale.
#[cfg(unix)]
#[test]
fn a_cancelled_or_stale_request_is_refused_at_once_and_answered_only_once() {
    let repo = Repo::loose(&[("a.ts", FUNCTION_FINDING), ("bivar.toml", "baseline = 'pipe'")]);
    assert!(std::process::Command::new("mkfifo").arg(repo.path("pipe")).status().unwrap().success());
    let mut client = Client::start(&repo);
    client.open("a.ts");
    let params = json!({ "textDocument": { "uri": client.uri("a.ts") }, "position": position(0, 0) });
    for (id, method) in [(101, "hover"), (102, "hover"), (103, "diagnostic")] {
        client.write(frame(
            &json!({ "jsonrpc": "2.0", "id": id, "method": format!("textDocument/{method}"), "params": params }),
        ));
    }
    client.notify("$/cancelRequest", json!({ "id": 101 }));
    assert_eq!(client.response(101)["error"]["code"], -32800);
    client.edit("a.ts", range((0, 0), (0, 0)), "\n");
    assert_eq!(client.response(102)["error"]["code"], -32801);
    assert_eq!(client.response(103)["error"]["data"], json!({ "retriggerRequest": true }));
    let writer = std::fs::OpenOptions::new().write(true).open(repo.path("pipe")).unwrap();
    std::fs::remove_file(repo.path("pipe")).unwrap();
    drop(writer);
    assert_eq!(client.lines("a.ts"), [3]);
    assert!(client.unread.iter().all(|message| message.get("id").is_none()), "{:?}", client.unread);
}

#[test]
fn it_answers_only_between_initialize_and_shutdown() {
    let repo = Repo::new(&[]);
    let mut client = Client::spawn(&repo);
    assert_eq!(client.request("shutdown", Value::Null)["error"]["code"], -32002);
    assert_eq!(client.ask("initialize", json!({}))["serverInfo"]["name"], "bivar");
    client.ask("shutdown", Value::Null);
    assert_eq!(client.request("textDocument/hover", json!({}))["error"]["code"], -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_status(), 0);
}

#[test]
fn it_exits_when_its_input_ends() {
    let repo = Repo::loose(&[("a.ts", FUNCTION_FINDING)]);
    let mut client = Client::start(&repo);
    client.open("a.ts");
    client.write("Content-Length: 100\r\n\r\n{");
    client.hang_up();
    assert_eq!(client.exit_status(), 1);
}

#[cfg(target_os = "linux")]
#[test]
fn it_exits_when_its_clients_process_does() {
    let repo = Repo::new(&[]);
    let editor = Client::spawn(&repo);
    let mut client = Client::start_with(&repo, json!({ "processId": editor.process_id() }));
    drop(editor);
    assert_eq!(client.exit_status(), 1);
}
