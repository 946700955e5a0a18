//! Runs one of the repository's tools to its end, or until a signal comes.

use std::io::{self, Read, Seek};
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

use super::diagnostic::MESSAGE_CHARS;
use super::signals::Signals;
use crate::text::clip;

const POLL: Duration = Duration::from_millis(10);

/// The text is without colours.
pub struct Ended {
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
}

pub fn run(command: &mut Command) -> io::Result<Ended> {
    let _signals = Signals::hold()?;
    let stopped = || io::Error::other(Signals::MESSAGE);
    if Signals::have_arrived() {
        return Err(stopped());
    }
    let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    let mut child = command.stdin(Stdio::null()).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?).spawn()?;
    let status = loop {
        let status = child.try_wait()?;
        if Signals::have_arrived() {
            let _ = child.kill().and_then(|()| child.wait());
            return Err(stopped());
        }
        match status {
            Some(status) => break status,
            None => std::thread::sleep(POLL),
        }
    };
    let text = |mut file: std::fs::File| -> io::Result<String> {
        let mut bytes = Vec::new();
        file.rewind()?;
        file.read_to_end(&mut bytes)?;
        Ok(anstream::adapter::strip_str(&String::from_utf8_lossy(&bytes)).to_string())
    };
    Ok(Ended { status, stdout: text(stdout)?, stderr: text(stderr)? })
}

impl Ended {
    /// What a tool that failed has said about why.
    pub fn complaint(&self) -> String {
        let said = if self.stderr.trim().is_empty() { &self.stdout } else { &self.stderr };
        let telling = said.lines().find(|line| ["Error", "ERROR", "error"].iter().any(|word| line.contains(word)));
        clip(telling.unwrap_or(said).trim(), MESSAGE_CHARS).into_owned()
    }
}
