//! Standard output and error: colours, the progress bar, and readers that have gone away.

use std::io::{self, IsTerminal, Write};
use std::sync::LazyLock;

use anstream::stream::RawStream;
use anstream::{AutoStream, ColorChoice};
use anstyle::AnsiColor;
use indicatif::{ProgressDrawTarget, ProgressStyle};

use crate::Error;
use crate::audit::Progress;
use crate::fix::Stage;
use crate::report::Level;
use crate::text::{count, printable};

/// In a narrower terminal, text is laid out as for this one.
const MIN_COLUMNS: usize = 60;

static STDOUT_HAS_COLOUR: LazyLock<bool> = LazyLock::new(|| wants_colour(&io::stdout()));

/// Writes to standard output. A closed pipe is no error: the reader has had enough, and the exit status still tells.
pub fn print(text: &str) -> Result<(), Error> {
    if has_colour() {
        write_out(AutoStream::always(io::stdout().lock()), text.as_bytes())
    } else {
        print_bytes(text.as_bytes())
    }
}

/// Writes to standard output byte for byte, as a patch needs.
pub fn print_bytes(bytes: &[u8]) -> Result<(), Error> {
    write_out(io::stdout().lock(), bytes)
}

fn write_out(mut stream: impl Write, bytes: &[u8]) -> Result<(), Error> {
    match stream.write_all(bytes).and_then(|()| stream.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(Error::new(format!("cannot print: {cause}"))),
        _ => Ok(()),
    }
}

pub fn error(message: &str) {
    let lines: Vec<_> = message.lines().map(printable).collect();
    labelled(Style::Red, "error:", &lines.join("\n"));
}

pub fn warning(message: &str) {
    labelled(Style::Yellow, "warning:", &printable(message));
}

pub fn note(message: &str) {
    labelled(Style::Cyan, "note:", &printable(message));
}

fn labelled(style: Style, label: &str, message: &str) {
    let stderr = io::stderr();
    // If standard error is gone too, there is nobody left to tell.
    let _ = if wants_colour(&stderr) {
        writeln!(AutoStream::always(stderr), "{} {message}", style.coloured(label))
    } else {
        writeln!(&stderr, "{label} {message}")
    };
}

/// Writes to standard error, for a command whose standard output is meant for a file.
pub fn aside(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// A line of a diff, in the colour of its `-` or `+`.
pub fn diff_line(line: &str) -> String {
    let style = match line.as_bytes().first() {
        Some(b'-') => Style::Red,
        Some(b'+') => Style::Green,
        _ => Style::Plain,
    };
    style.paint(&line.replace('\t', "  "))
}

/// Whether standard output is coloured.
pub fn has_colour() -> bool {
    *STDOUT_HAS_COLOUR
}

fn wants_colour(stream: &(impl RawStream + IsTerminal)) -> bool {
    // anstream takes any value of the variable for a yes.
    let is_unforced = std::env::var_os("CLICOLOR_FORCE").is_some_and(|value| value == "0");
    AutoStream::choice(stream) != ColorChoice::Never && (!is_unforced || IsTerminal::is_terminal(stream))
}

/// The width of standard output, which a pipe does not have unless `COLUMNS` gives it one.
pub fn columns() -> Option<usize> {
    static COLUMNS: LazyLock<Option<usize>> = LazyLock::new(|| {
        let given = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
        let measured = || console::Term::stdout().size_checked().map(|(_, columns)| usize::from(columns));
        given.or_else(measured).map(|columns| columns.max(MIN_COLUMNS))
    });
    *COLUMNS
}

/// Breaks a sentence at spaces, into lines that fit standard output after `indent` columns. A longer word stays whole.
pub fn wrap(sentence: &str, indent: usize) -> Vec<String> {
    let width = columns().map_or(usize::MAX, |columns| columns.saturating_sub(indent));
    let mut lines: Vec<String> = Vec::new();
    for word in printable(sentence).split(' ') {
        match lines.last_mut() {
            Some(line) if console::measure_text_width(line) + console::measure_text_width(word) < width => {
                line.push(' ');
                line.push_str(word);
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

#[derive(Clone, Copy)]
pub enum Style {
    Plain,
    Bold,
    Dim,
    Red,
    Green,
    Yellow,
    Cyan,
}

impl Style {
    pub fn of(level: Level) -> Style {
        match level {
            Level::Error => Style::Red,
            Level::Warning => Style::Yellow,
            Level::Note => Style::Cyan,
        }
    }

    /// For standard output. Control characters in `text` are spelled out, with or without colour.
    pub fn paint(self, text: &str) -> String {
        if has_colour() { self.coloured(&printable(text)) } else { printable(text).into_owned() }
    }

    fn coloured(self, text: &str) -> String {
        let style = match self {
            Style::Plain => anstyle::Style::new(),
            Style::Bold => anstyle::Style::new().bold(),
            Style::Dim => anstyle::Style::new().dimmed(),
            Style::Red => AnsiColor::Red.on_default(),
            Style::Green => AnsiColor::Green.on_default(),
            Style::Yellow => AnsiColor::Yellow.on_default(),
            Style::Cyan => AnsiColor::Cyan.on_default(),
        };
        format!("{style}{text}{style:#}")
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
        let Some(bar) = &self.0 else {
            // The compiler can take minutes, so a log hears of each of its stages.
            if let Some(stage) = Stage::ALL.into_iter().find(|known| known.label() == stage) {
                note(&format!("checking {} {}", count(steps.unwrap_or(0), "build"), stage.purpose()));
            }
            return;
        };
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
