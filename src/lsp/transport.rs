//! Carries messages to and from the client.
//!
//! A thread of its own reads ahead of the work, so that it can drop or interrupt what a later message has made stale.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Instant;

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response, ResponseError};
use serde_json::{Value, json};

use crate::discover::lock;

const HEADER: &[u8] = b"Content-Length";

pub struct Transport {
    output: Mutex<Box<dyn Write + Send>>,
    inbox: Mutex<Inbox>,
    arrival: Condvar,
    /// Set once the work in hand is of no more use. The checker then gives up at its next step.
    pub interrupt: Arc<AtomicBool>,
}

#[derive(Default)]
struct Inbox {
    waiting: VecDeque<Message>,
    in_hand: Work,
    is_closed: bool,
}

#[derive(Default)]
enum Work {
    /// What no later message makes stale.
    #[default]
    Lasting,
    /// A check that nobody has asked for yet.
    Background,
    /// A request about a document, which has not been answered.
    Question(Request),
}

pub enum Turn {
    Message(Message),
    /// No message came before the deadline.
    Idle,
    /// The client has gone.
    Closed,
}

impl Transport {
    pub fn start(input: impl BufRead + Send + 'static, output: impl Write + Send + 'static) -> io::Result<Arc<Self>> {
        let (inbox, arrival, interrupt) = Default::default();
        let transport = Arc::new(Transport { output: Mutex::new(Box::new(output)), inbox, arrival, interrupt });
        let reader = Arc::clone(&transport);
        std::thread::Builder::new().spawn(move || reader.read_all(input))?;
        Ok(transport)
    }

    pub fn next(&self, deadline: Instant) -> Turn {
        let timeout = deadline.saturating_duration_since(Instant::now());
        let is_quiet = |inbox: &mut Inbox| inbox.waiting.is_empty() && !inbox.is_closed;
        let waited = self.arrival.wait_timeout_while(lock(&self.inbox), timeout, is_quiet);
        let (mut inbox, _) = waited.unwrap_or_else(PoisonError::into_inner);
        self.interrupt.store(false, Ordering::Relaxed);
        let message = inbox.waiting.pop_front();
        inbox.in_hand = match &message {
            Some(Message::Request(request)) if is_question(request) => Work::Question(request.clone()),
            Some(_) => Work::Lasting,
            None => Work::Background,
        };
        message.map_or(if inbox.is_closed { Turn::Closed } else { Turn::Idle }, Turn::Message)
    }

    /// Answers the request in hand, unless it was cancelled, and so has had its answer.
    pub fn respond(&self, id: RequestId, response_result: Result<Value, ResponseError>) {
        let mut inbox = lock(&self.inbox);
        inbox.in_hand = Work::Lasting;
        let is_wanted = !self.interrupt.load(Ordering::Relaxed);
        drop(inbox);
        if is_wanted {
            self.send(Response { id, response_result }.into());
        }
    }

    pub fn notify(&self, method: &str, params: Value) {
        self.send(Notification { method: method.to_owned(), params }.into());
    }

    /// A failure to write means that the client has gone, which the end of the input tells too.
    pub fn send(&self, message: Message) {
        _ = message.write(&mut *lock(&self.output));
    }

    fn read_all(&self, mut input: impl BufRead) {
        let mut consumed: &[u8] = b"";
        loop {
            match Message::read(&mut std::mem::take(&mut consumed).chain(&mut input)) {
                Ok(Some(message)) => self.receive(message),
                Err(error) if error.kind() == io::ErrorKind::InvalidData => {
                    self.reject_unreadable();
                    if !skip_past(&mut input, HEADER) {
                        break;
                    }
                    consumed = HEADER;
                }
                Ok(None) | Err(_) => break,
            }
        }
        let mut inbox = lock(&self.inbox);
        inbox.is_closed = true;
        self.interrupt.fetch_or(matches!(inbox.in_hand, Work::Background), Ordering::Relaxed);
        self.arrival.notify_one();
    }

    /// The answer has a null id, which `Response` cannot hold.
    fn reject_unreadable(&self) {
        let error = json!({ "code": ErrorCode::ParseError as i32, "message": "this is not a JSON-RPC message" });
        let body = json!({ "jsonrpc": "2.0", "id": null, "error": error }).to_string();
        let mut output = lock(&self.output);
        _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| output.flush());
    }

    fn receive(&self, message: Message) {
        let mut inbox = lock(&self.inbox);
        let dropped = match &message {
            Message::Notification(Notification { method, params }) if method == "$/cancelRequest" => {
                let id = serde_json::from_value::<RequestId>(params["id"].clone()).ok();
                let cancelled = self.drop_questions(&mut inbox, |request| Some(&request.id) == id.as_ref());
                cancelled.into_iter().map(|request| refusal(request, ErrorCode::RequestCanceled, None)).collect()
            }
            Message::Notification(Notification { method, .. }) if method == "textDocument/didChange" => {
                self.interrupt.fetch_or(matches!(inbox.in_hand, Work::Background), Ordering::Relaxed);
                self.drop_questions(&mut inbox, |_| true).into_iter().map(outdated).collect()
            }
            _ => Vec::new(),
        };
        inbox.waiting.push_back(message);
        drop(inbox);
        self.arrival.notify_one();
        dropped.into_iter().for_each(|response| self.send(response.into()));
    }

    /// Removes and returns the stale questions, the one in hand first.
    fn drop_questions(&self, inbox: &mut Inbox, is_stale: impl Fn(&Request) -> bool) -> Vec<Request> {
        let mut dropped = Vec::new();
        if let Work::Question(request) = &inbox.in_hand
            && is_stale(request)
        {
            dropped.push(request.clone());
            inbox.in_hand = Work::Lasting;
            self.interrupt.store(true, Ordering::Relaxed);
        }
        for message in std::mem::take(&mut inbox.waiting) {
            match message {
                Message::Request(request) if is_question(&request) && is_stale(&request) => dropped.push(request),
                other => inbox.waiting.push_back(other),
            }
        }
        dropped
    }
}

fn is_question(request: &Request) -> bool {
    request.method.starts_with("textDocument/")
}

/// The client is told to ask for diagnostics again, since the edit may have been to another file.
fn outdated(request: Request) -> Response {
    match &*request.method {
        "textDocument/diagnostic" => {
            refusal(request, ErrorCode::ServerCancelled, Some(json!({ "retriggerRequest": true })))
        }
        _ => refusal(request, ErrorCode::ContentModified, None),
    }
}

fn refusal(request: Request, code: ErrorCode, data: Option<Value>) -> Response {
    let error = ResponseError { code: code as i32, message: "cancelled".to_owned(), data };
    Response { id: request.id, response_result: Err(error) }
}

/// False if the input ends first. The first byte of `word` must not occur again in it.
fn skip_past(input: &mut impl BufRead, word: &[u8]) -> bool {
    let mut matched = 0;
    input.bytes().map_while(Result::ok).any(|byte| {
        matched = if byte == word[matched] { matched + 1 } else { usize::from(byte == word[0]) };
        matched == word.len()
    })
}
