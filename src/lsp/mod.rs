//! `bivar lsp`: a language server that answers for the text in the editor with the findings that `check` would give.
//!
//! One thread works, and takes the messages in order. Between messages it checks the open files that an edit may have
//! changed, and looks for changes on the disk.
//!
//! Invariants:
//! - Each answer comes from fresh checkers, so it does not depend on the edits that led to the text.
//! - Work that was interrupted is never kept or sent.
//! - A panic costs one message. The loaded programs are dropped, since it may have left one half edited.

mod actions;
mod client;
mod diagnostics;
mod documents;
mod loaded;
mod server;
mod text;
mod transport;
mod uri;
mod variance;
mod workspace;

use std::io::{BufRead, Write};
use std::mem::ManuallyDrop;

use lsp_server::{ErrorCode, Message};

pub use self::workspace::{Configure, Job};

use self::server::{Server, failure};
use self::transport::{Transport, Turn};
use crate::Error;

/// How the client left.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    AfterShutdown,
    Abrupt,
}

/// Serves one client until it leaves. Call this inside `audit::thread_pool`.
pub fn serve(
    input: impl BufRead + Send + 'static,
    output: impl Write + Send + 'static,
    configure: &Configure<'_>,
) -> Result<Ending, Error> {
    let transport =
        Transport::start(input, output).map_err(|cause| Error::new(format!("cannot start a thread: {cause}")))?;
    loop {
        match transport.next(std::time::Instant::now() + server::POLL_INTERVAL) {
            Turn::Message(Message::Request(request)) if request.method == "initialize" => {
                // The process is about to end, which frees the programs far faster than dropping would.
                return Ok(ManuallyDrop::new(Server::initialize(&transport, request, configure)).run());
            }
            Turn::Message(Message::Request(request)) => {
                transport.respond(request.id, Err(failure(ErrorCode::ServerNotInitialized, "send `initialize` first")));
            }
            Turn::Message(Message::Notification(notice)) if notice.method == "exit" => return Ok(Ending::Abrupt),
            Turn::Message(_) | Turn::Idle => {}
            Turn::Closed => return Ok(Ending::Abrupt),
        }
    }
}
