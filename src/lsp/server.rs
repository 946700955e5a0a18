//! Takes each message to what handles it, and keeps the client's diagnostics current.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, Request, ResponseError};
use rustc_hash::FxHashMap;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::actions::{Actions, Wish};
use super::client::{Abilities, Options};
use super::diagnostics::{self, Remarks};
use super::documents::Documents;
use super::transport::{Transport, Turn};
use super::workspace::{Configure, Workspace};
use super::{Ending, variance};
use crate::error::panic_message;

/// The least time between two looks at the disk.
pub const POLL_INTERVAL: Duration = Duration::from_secs(1);

/// Looking at the disk takes at most one part in this many of the time.
const POLL_SHARE: u32 = 100;

/// The files that were not edited wait for a pause in the typing.
const PAUSE: Duration = Duration::from_millis(150);

const WATCHED: &str = "**/*.{ts,tsx,mts,cts,js,jsx,mjs,cjs,vue,svelte,json,toml,yaml,lock}";

pub struct Server<'s> {
    transport: &'s Transport,
    abilities: Abilities,
    options: Options,
    workspace: Workspace<'s>,
    remarks: Remarks,
    actions: Actions,
    /// The open files whose diagnostics may be out of date, each with the time to check it, earliest first.
    pending: VecDeque<(PathBuf, Instant)>,
    /// For each open file, the version and the diagnostics that the client has.
    sent: FxHashMap<PathBuf, (i32, Vec<Value>)>,
    /// The client has pulled diagnostics that are now wrong, and would not pull them again by itself.
    needs_refresh: bool,
    next_poll: Instant,
    /// The client's entry in `/proc`, where there is one. A client can die and leave its pipe open in a child.
    client_process: Option<PathBuf>,
    requests_sent: i32,
    is_shut_down: bool,
}

type Outcome<T> = Result<T, ResponseError>;

pub fn failure(code: ErrorCode, message: impl Into<String>) -> ResponseError {
    ResponseError { code: code as i32, message: message.into(), data: None }
}

/// The parameter at a JSON pointer.
fn field<T: DeserializeOwned>(params: &Value, pointer: &str) -> Outcome<T> {
    T::deserialize(params.pointer(pointer).unwrap_or(&Value::Null))
        .map_err(|cause| failure(ErrorCode::InvalidParams, format!("{pointer}: {cause}")))
}

fn uris(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().into_iter().flatten().filter_map(|item| item["uri"].as_str())
}

impl<'s> Server<'s> {
    pub fn initialize(transport: &'s Transport, request: Request, configure: &'s Configure<'s>) -> Self {
        let params = request.params;
        let abilities = Abilities::read(&params["capabilities"]);
        let mut documents = Documents::new(abilities.encoding);
        let root = params["rootUri"].as_str().filter(|_| !params["workspaceFolders"].is_array());
        uris(&params["workspaceFolders"]).chain(root).for_each(|uri| documents.add_folder(uri));
        let process = params["processId"].as_u64().map(|id| PathBuf::from(format!("/proc/{id}")));
        let mut server = Server {
            transport,
            abilities,
            options: Options::default(),
            workspace: Workspace::new(documents, configure, transport.interrupt.clone()),
            remarks: Remarks::default(),
            actions: Actions::default(),
            pending: VecDeque::new(),
            sent: FxHashMap::default(),
            needs_refresh: false,
            next_poll: Instant::now() + POLL_INTERVAL,
            client_process: process.filter(|path| path.exists()),
            requests_sent: 0,
            is_shut_down: false,
        };
        transport.respond(request.id, Ok(abilities.introduction()));
        server.configure(&params["initializationOptions"]);
        server
    }

    pub fn run(&mut self) -> Ending {
        loop {
            let deadline = self.pending.front().map_or(self.next_poll, |&(_, due)| due.min(self.next_poll));
            let done = match self.transport.next(deadline) {
                Turn::Closed => break,
                Turn::Idle if self.client_process.as_ref().is_some_and(|path| !path.exists()) => break,
                Turn::Idle => self.guarded(Self::catch_up),
                Turn::Message(Message::Notification(notice)) if notice.method == "exit" => break,
                Turn::Message(Message::Notification(notice)) => self.guarded(|server| server.take(notice)),
                Turn::Message(Message::Request(request)) => {
                    let answer = self.guarded(|server| server.answer(&request));
                    self.transport.respond(request.id, answer);
                    Ok(())
                }
                Turn::Message(Message::Response(_)) => Ok(()),
            };
            const ERROR: u8 = 1;
            const WARNING: u8 = 2;
            if let Err(error) = done {
                self.transport.notify("window/logMessage", json!({ "type": ERROR, "message": error.message }));
            }
            for warning in self.workspace.warnings.take_new() {
                self.transport.notify("window/showMessage", json!({ "type": WARNING, "message": warning }));
            }
        }
        if self.is_shut_down { Ending::AfterShutdown } else { Ending::Abrupt }
    }

    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        catch_unwind(AssertUnwindSafe(|| work(self))).unwrap_or_else(|panic| {
            self.workspace.forget();
            let message = format!("a bug in bivar: {}", panic_message(&*panic).unwrap_or("a panic"));
            Err(failure(ErrorCode::InternalError, message))
        })
    }

    fn answer(&mut self, Request { method, params, .. }: &Request) -> Outcome<Value> {
        Ok(match &**method {
            _ if self.is_shut_down => return Err(failure(ErrorCode::InvalidRequest, "the server has shut down")),
            "initialize" => return Err(failure(ErrorCode::InvalidRequest, "the server is already initialized")),
            "shutdown" => {
                self.is_shut_down = true;
                self.pending.clear();
                Value::Null
            }
            "textDocument/diagnostic" => {
                let items = self.document(params)?.and_then(|path| self.pull(path));
                json!({ "kind": "full", "items": items.unwrap_or_default() })
            }
            "textDocument/hover" => {
                let position = field(params, "/position")?;
                json!(self.document(params)?.and_then(|path| variance::hover(&mut self.workspace, &path, position)))
            }
            "textDocument/inlayHint" => {
                let (extent, path) =
                    (field(params, "/range")?, self.document(params)?.filter(|_| self.options.inlay_hints));
                json!(path.and_then(|path| variance::hints(&mut self.workspace, &path, extent)).unwrap_or_default())
            }
            "textDocument/codeAction" => {
                let wish = Wish {
                    extent: field(params, "/range")?,
                    only: field(params, "/context/only")?,
                    options: self.options,
                    abilities: self.abilities,
                };
                let offered = self.document(params)?.and_then(|path| {
                    let remarks = self.remarks.on(&mut self.workspace, &path)?;
                    Some(self.actions.at(&mut self.workspace, &path, &remarks, &wish))
                });
                json!(offered.unwrap_or_default())
            }
            _ => return Err(failure(ErrorCode::MethodNotFound, format!("bivar does not answer `{method}`"))),
        })
    }

    fn take(&mut self, Notification { method, params }: Notification) -> Outcome<()> {
        match &*method {
            _ if self.is_shut_down => {}
            "initialized" if self.abilities.watches_files => {
                let registration = json!({
                    "id": "files",
                    "method": "workspace/didChangeWatchedFiles",
                    "registerOptions": { "watchers": [{ "globPattern": WATCHED }] },
                });
                self.ask("client/registerCapability", json!({ "registrations": [registration] }));
            }
            "textDocument/didOpen" => {
                let (uri, text) = (field(&params, "/textDocument/uri")?, field(&params, "/textDocument/text")?);
                if let Some(path) = self.workspace.open(uri, field(&params, "/textDocument/version")?, text) {
                    self.sent.remove(&path);
                    self.schedule(Some(path));
                }
            }
            "textDocument/didChange" => {
                let (version, changes) = (field(&params, "/textDocument/version")?, field(&params, "/contentChanges")?);
                if let Some(path) = self.document(&params)? {
                    self.workspace.change(&path, version, changes);
                    self.schedule(Some(path));
                }
            }
            "textDocument/didClose" => {
                if let Some(path) = self.document(&params)? {
                    if !self.abilities.pulls {
                        let uri = self.workspace.documents.uri_of(&path);
                        self.transport
                            .notify("textDocument/publishDiagnostics", json!({ "uri": uri, "diagnostics": [] }));
                    }
                    self.sent.remove(&path);
                    self.workspace.close(&path);
                    self.schedule(None);
                }
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                self.workspace.suspect_disk();
                self.schedule(None);
            }
            "workspace/didChangeWorkspaceFolders" => {
                uris(&params["event"]["removed"]).for_each(|uri| self.workspace.documents.remove_folder(uri));
                uris(&params["event"]["added"]).for_each(|uri| self.workspace.documents.add_folder(uri));
                self.workspace.forget();
                self.schedule(None);
            }
            "workspace/didChangeConfiguration" => {
                self.configure(&params["settings"]);
                self.schedule(None);
                if self.abilities.refreshes_hints {
                    self.ask("workspace/inlayHint/refresh", Value::Null);
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// The real path of the document that `params` name, if it is open.
    fn document(&self, params: &Value) -> Outcome<Option<PathBuf>> {
        Ok(self.workspace.documents.path_of(&field::<String>(params, "/textDocument/uri")?))
    }

    fn configure(&mut self, settings: &Value) {
        match Options::read(settings) {
            Some(Ok(options)) => self.options = options,
            Some(Err(cause)) => self.workspace.warnings.add(format!("a setting in the editor is wrong: {cause}")),
            None => {}
        }
    }

    fn ask(&mut self, method: &str, params: Value) {
        self.requests_sent = self.requests_sent.wrapping_add(1);
        self.transport.send(Request { id: self.requests_sent.into(), method: method.to_owned(), params }.into());
    }

    /// Has `edited` checked at once, and the other open files after a pause.
    fn schedule(&mut self, edited: Option<PathBuf>) {
        let now = Instant::now();
        let others = self.workspace.documents.iter().filter(|&(path, _)| Some(path) != edited.as_ref());
        self.pending = others.map(|(path, _)| (path.clone(), now + PAUSE)).collect();
        edited.into_iter().for_each(|path| self.pending.push_front((path, now)));
    }

    /// Does one piece of the work that nobody has asked for.
    fn catch_up(&mut self) -> Outcome<()> {
        let now = Instant::now();
        if let Some((path, _)) = self.pending.pop_front_if(|(_, due)| *due <= now) {
            self.update(path);
            if self.pending.is_empty() && std::mem::take(&mut self.needs_refresh) {
                self.ask("workspace/diagnostic/refresh", Value::Null);
            }
        } else if self.next_poll <= now {
            self.workspace.follow_disk();
            self.next_poll = Instant::now() + POLL_INTERVAL.max(now.elapsed() * POLL_SHARE);
        }
        if self.workspace.take_disk_change() && !self.is_shut_down {
            self.schedule(None);
        }
        Ok(())
    }

    /// `None` if the work was interrupted.
    fn diagnostics(&mut self, path: &Path) -> Option<(i32, Vec<Value>)> {
        let remarks = self.remarks.on(&mut self.workspace, path)?;
        let documents = &self.workspace.documents;
        Some((documents.get(path)?.version, diagnostics::render(&remarks, self.options, documents)))
    }

    fn pull(&mut self, path: PathBuf) -> Option<Vec<Value>> {
        let current = self.diagnostics(&path)?;
        if self.abilities.pulls {
            self.sent.insert(path, current.clone());
        }
        Some(current.1)
    }

    fn update(&mut self, path: PathBuf) {
        let Some(current) = self.diagnostics(&path) else {
            // The message that interrupted it comes first.
            let is_open = self.workspace.documents.get(&path).is_some();
            return self.pending.extend(is_open.then(|| (path, Instant::now())));
        };
        let sent = self.sent.get(&path);
        if self.abilities.pulls {
            // The client pulls by itself for a document that it has opened or edited.
            let is_stale = sent.is_some_and(|(version, items)| *version == current.0 && *items != current.1);
            self.needs_refresh |= is_stale && self.abilities.refreshes_diagnostics;
        } else if sent != Some(&current) {
            let uri = self.workspace.documents.uri_of(&path);
            let params = json!({ "uri": uri, "version": current.0, "diagnostics": current.1 });
            self.transport.notify("textDocument/publishDiagnostics", params);
            self.sent.insert(path, current);
        }
    }
}
