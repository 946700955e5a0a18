//! An editor's end of the protocol, with the binary at the other.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use crate::support::Repo;

/// Only so that a server which never answers fails its test.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client<'r> {
    repo: &'r Repo,
    process: Child,
    input: Option<ChildStdin>,
    output: Receiver<Value>,
    /// What has arrived while something else was waited for.
    pub unread: VecDeque<Value>,
    /// The last request's id, or the last document's version.
    counter: i32,
    pub capabilities: Value,
}

pub fn frame(message: &Value) -> String {
    let body = message.to_string();
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

pub fn position(line: usize, character: usize) -> Value {
    json!({ "line": line, "character": character })
}

pub fn range((line, character): (usize, usize), end: (usize, usize)) -> Value {
    json!({ "start": position(line, character), "end": position(end.0, end.1) })
}

impl<'r> Client<'r> {
    /// Started in another folder than the workspace's, as editors may.
    pub fn spawn(repo: &'r Repo) -> Self {
        let mut command = repo.command(&["lsp", "--threads", "2"]);
        let mut process =
            command.current_dir(std::env::temp_dir()).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut reader, (sender, output)) = (BufReader::new(process.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            let mut header = String::new();
            while reader.read_line(&mut header).unwrap() > 0 {
                let length: usize = header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap();
                let mut body = vec![0; "\r\n".len() + length];
                reader.read_exact(&mut body).unwrap();
                _ = sender.send(serde_json::from_slice(&body).unwrap());
                header.clear();
            }
        });
        let input = process.stdin.take();
        Client { repo, process, input, output, unread: VecDeque::new(), counter: 0, capabilities: Value::Null }
    }

    /// With the repository as its one workspace folder, and no capabilities.
    pub fn start(repo: &'r Repo) -> Self {
        Self::start_with(repo, json!({}))
    }

    pub fn start_with(repo: &'r Repo, mut params: Value) -> Self {
        let mut client = Self::spawn(repo);
        params["rootUri"] = client.uri("").into();
        client.capabilities = client.ask("initialize", params)["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    pub fn uri(&self, name: &str) -> String {
        const ESCAPED: &percent_encoding::AsciiSet =
            &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');
        let path = self.repo.path(name).to_string_lossy().replace('\\', "/");
        format!("file:///{}", utf8_percent_encode(path.trim_matches('/'), ESCAPED))
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) {
        self.input.as_mut().unwrap().write_all(bytes.as_ref()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.write(frame(&json!({ "jsonrpc": "2.0", "method": method, "params": params })));
    }

    /// The first message that `is_wanted`.
    #[track_caller]
    pub fn receive(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(at) = self.unread.iter().position(&is_wanted) {
                return self.unread.remove(at).unwrap();
            }
            let message = self.output.recv_timeout(PATIENCE);
            self.unread.push_back(message.unwrap_or_else(|cause| panic!("{cause}, after {:#?}", self.unread)));
        }
    }

    #[track_caller]
    pub fn response(&mut self, id: i32) -> Value {
        self.receive(|message| message["id"] == id && message.get("method").is_none())
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.counter += 1;
        self.write(frame(&json!({ "jsonrpc": "2.0", "id": self.counter, "method": method, "params": params })));
        self.response(self.counter)
    }

    /// The result of a request that must succeed.
    #[track_caller]
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let mut response = self.request(method, params);
        assert_eq!(response.get("error"), None);
        response["result"].take()
    }

    /// Opens the file as it is on disk.
    pub fn open(&mut self, name: &str) {
        self.open_as(name, &self.repo.read(name));
    }

    pub fn open_as(&mut self, name: &str, text: &str) {
        let document = json!({ "uri": self.uri(name), "languageId": "typescript", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn close(&mut self, name: &str) {
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    /// Replaces a range, or with `null` the whole text.
    pub fn edit(&mut self, name: &str, range: Value, text: &str) {
        self.counter += 1;
        let document = json!({ "uri": self.uri(name), "version": self.counter });
        let changes = json!([{ "range": range, "text": text }]);
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
    }

    pub fn say_disk_changed(&mut self) {
        self.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    }

    pub fn configure(&mut self, settings: Value) {
        self.notify("workspace/didChangeConfiguration", json!({ "settings": { "bivar": settings } }));
    }

    #[track_caller]
    pub fn about(&mut self, name: &str, method: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": self.uri(name) });
        self.ask(&format!("textDocument/{method}"), params)
    }

    #[track_caller]
    pub fn pull(&mut self, name: &str) -> Vec<Value> {
        self.about(name, "diagnostic", json!({}))["items"].as_array().unwrap().clone()
    }

    /// The line of each diagnostic, from 1.
    #[track_caller]
    pub fn lines(&mut self, name: &str) -> Vec<u64> {
        self.pull(name).iter().map(|found| found["range"]["start"]["line"].as_u64().unwrap() + 1).collect()
    }

    /// Waits for a push of that many diagnostics for the file.
    #[track_caller]
    pub fn pushed(&mut self, name: &str, count: usize) -> Value {
        let uri = self.uri(name);
        let has_count = |params: &Value| params["diagnostics"].as_array().is_some_and(|all| all.len() == count);
        self.receive(|message| message["params"]["uri"] == uri && has_count(&message["params"]))["params"].take()
    }

    #[track_caller]
    pub fn actions(&mut self, name: &str, at: (usize, usize)) -> Vec<Value> {
        let params = json!({ "range": range(at, at), "context": { "diagnostics": [] } });
        self.about(name, "codeAction", params).as_array().unwrap().clone()
    }

    /// Makes an action's edits on the disk and in the editor. The texts must be ASCII.
    pub fn apply(&mut self, action: &Value) {
        for (uri, edits) in action["edit"]["changes"].as_object().unwrap() {
            let name = uri.strip_prefix(&format!("{}/", self.uri(""))).unwrap();
            let mut text = self.repo.read(name);
            for edit in edits.as_array().unwrap().iter().rev() {
                let [start, end] = ["start", "end"].map(|end| {
                    let [line, column] =
                        ["line", "character"].map(|key| edit["range"][end][key].as_u64().unwrap() as usize);
                    text.split_inclusive('\n').take(line).map(str::len).sum::<usize>() + column
                });
                text.replace_range(start..end, edit["newText"].as_str().unwrap());
            }
            self.repo.write(name, &text);
            self.edit(name, Value::Null, &text);
        }
        self.say_disk_changed();
    }

    #[cfg(target_os = "linux")]
    pub fn process_id(&self) -> u32 {
        self.process.id()
    }

    pub fn hang_up(&mut self) {
        self.input = None;
    }

    pub fn exit_status(&mut self) -> i32 {
        let silence = std::iter::repeat_with(|| self.output.recv_timeout(PATIENCE)).find_map(Result::err);
        assert_eq!(silence, Some(RecvTimeoutError::Disconnected), "the server is still running");
        self.process.wait().unwrap().code().unwrap()
    }
}

impl Drop for Client<'_> {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
