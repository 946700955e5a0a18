//! Standard output and error: colours, the progress bar, and readers that have gone away.

use std::io::{self, IsTerminal, Write};
use std::sync::LazyLock;

use indicatif::{ProgressDrawTarget, ProgressStyle};

use crate::Error;
use crate::audit::Progress;
use crate::report::text::printable;

/// Writes to standard output. A closed pipe is no error: the reader has had enough, and the exit status still tells.
pub fn print(text: &str) -> Result<(), Error> {
    print_bytes(text.as_bytes())
}

pub fn print_bytes(bytes: &[u8]) -> Result<(), Error> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(Error::new(format!("cannot print: {cause}"))),
        _ => Ok(()),
    }
}

pub fn error(message: &str) {
    let label = Style::Red.paint_if(wants_colour(io::stderr().is_terminal()), "error:");
    let lines: Vec<_> = message.lines().map(printable).collect();
    // If standard error is gone too, there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{label} {}", lines.join("\n"));
}

pub fn warning(message: &str) {
    let label = Style::Yellow.paint_if(wants_colour(io::stderr().is_terminal()), "warning:");
    aside(&format!("{label} {}\n", printable(message)));
}

/// Writes to standard error, for a command whose standard output is meant for a file.
pub fn aside(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

fn wants_colour(is_terminal: bool) -> bool {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty());
    let is_forced = variable("CLICOLOR_FORCE").is_some_and(|value| value != "0");
    variable("NO_COLOR").is_none() && (is_forced || (is_terminal && variable("TERM").is_none_or(|term| term != "dumb")))
}

#[derive(Clone, Copy)]
pub enum Style {
    Plain = 0,
    Bold = 1,
    Dim = 2,
    Red = 31,
    Green = 32,
    Yellow = 33,
    Cyan = 36,
}

impl Style {
    /// For standard output. Control characters in `text` are spelled out, with or without colour.
    pub fn paint(self, text: &str) -> String {
        static HAS_COLOUR: LazyLock<bool> = LazyLock::new(|| wants_colour(io::stdout().is_terminal()));
        self.paint_if(*HAS_COLOUR, text)
    }

    fn paint_if(self, has_colour: bool, text: &str) -> String {
        match self {
            Style::Plain => printable(text).into_owned(),
            _ if has_colour => format!("\x1b[{}m{}\x1b[0m", self as u8, printable(text)),
            _ => printable(text).into_owned(),
        }
    }
}

pub struct ProgressBar(Option<indicatif::ProgressBar>);

impl ProgressBar {
    /// Shows only if standard error is a terminal.
    pub fn on_terminal() -> Self {
        Self(
            io::stderr()
                .is_terminal()
                .then(|| indicatif::ProgressBar::with_draw_target(None, ProgressDrawTarget::stderr())),
        )
    }

    pub fn hidden() -> Self {
        Self(None)
    }

    pub fn clear(&self) {
        if let Some(bar) = &self.0 {
            bar.finish_and_clear();
        }
    }
}

impl Progress for ProgressBar {
    fn start(&self, stage: &'static str, steps: Option<usize>) {
        let Some(bar) = &self.0 else { return };
        let template =
            if steps.is_some() { "{msg:10} [{bar:30}] {human_pos}/{human_len}" } else { "{msg:10} {human_pos} files" };
        if let Ok(style) = ProgressStyle::with_template(template) {
            bar.set_style(style.progress_chars("=> "));
        }
        bar.reset();
        bar.set_length(steps.unwrap_or(0) as u64);
        bar.set_message(stage);
    }

    fn step(&self) {
        if let Some(bar) = &self.0 {
            bar.inc(1);
        }
    }
}
