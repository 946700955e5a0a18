//! Changes to users' files, for every command that edits: as a patch, or written to all of the files or to none.

mod journal;

use std::fs;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use similar::{Algorithm, DiffTag};

pub use self::journal::{recover, write_all};
use crate::Error;
use crate::audit::confirm::Signals;
use crate::discover::{self, Encoding};

/// The unchanged lines around each change, as many as `git diff` shows.
const CONTEXT_LINES: usize = 3;

/// One file's bytes, before and after.
#[derive(Clone)]
pub struct Change {
    /// As the patch and messages give it.
    pub name: String,
    pub(super) path: PathBuf,
    encoding: Encoding,
    pub(super) before: Vec<u8>,
    pub(super) after: Vec<u8>,
}

#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error("it changed while bivar was running")]
    Changed,
    #[error("{}", Signals::MESSAGE)]
    Interrupted,
    #[error("{0}")]
    Io(#[from] io::Error),
}

impl Change {
    /// `splices` replace ranges of `text`, which is what the file held when it was checked. They are in order and apart.
    pub fn new(name: &str, path: &Path, text: &str, splices: &[(Range<usize>, &str)]) -> Result<Change, Error> {
        let before = fs::read(path).map_err(|cause| nothing_written(name, &cause.into()))?;
        let decoded = discover::decode(before.clone()).ok().filter(|decoded| decoded.text == text);
        let encoding = decoded.ok_or_else(|| nothing_written(name, &Failure::Changed))?.encoding;
        let after = discover::splice(&before, splices);
        Ok(Change { name: name.to_owned(), path: path.to_owned(), encoding, before, after })
    }

    /// The text after the change.
    pub(super) fn text(&self) -> String {
        discover::decode(self.after.clone()).map(|decoded| decoded.text).unwrap_or_default()
    }

    /// A unified diff of the bytes themselves, so that line ends and a byte order mark match. None can hold UTF-16.
    pub fn patch(&self) -> Option<Vec<u8>> {
        if matches!(self.encoding, Encoding::Utf16Le | Encoding::Utf16Be) {
            return None;
        }
        let [old, new] =
            [&self.before, &self.after].map(|bytes| bytes.split_inclusive(|&byte| byte == b'\n').collect::<Vec<_>>());
        let mut patch =
            format!("--- {}\n+++ {}\n", patch_path("a", &self.name), patch_path("b", &self.name)).into_bytes();
        for hunk in similar::group_diff_ops(similar::capture_diff_slices(Algorithm::Myers, &old, &new), CONTEXT_LINES) {
            let (first, last) = hunk.first().zip(hunk.last())?;
            let from = hunk_range(first.old_range().start..last.old_range().end);
            let to = hunk_range(first.new_range().start..last.new_range().end);
            patch.extend(format!("@@ -{from} +{to} @@\n").bytes());
            for step in hunk {
                let (removed, added) = (&old[step.old_range()], &new[step.new_range()]);
                let sides: &[_] =
                    if step.tag() == DiffTag::Equal { &[(b' ', removed)] } else { &[(b'-', removed), (b'+', added)] };
                for (sign, line) in sides.iter().flat_map(|&(sign, lines)| lines.iter().map(move |line| (sign, line))) {
                    patch.push(sign);
                    patch.extend(*line);
                    if !line.ends_with(b"\n") {
                        patch.extend(b"\n\\ No newline at end of file\n");
                    }
                }
            }
        }
        Some(patch)
    }
}

/// An empty range goes by the line before it.
fn hunk_range(lines: Range<usize>) -> String {
    format!("{},{}", lines.start + usize::from(!lines.is_empty()), lines.len())
}

/// Git reads a name up to a tab, or between quotes with C's escapes.
fn patch_path(side: &str, name: &str) -> String {
    let is_special = |c: char| c.is_ascii_control() || c == '"' || c == '\\';
    if name.contains(is_special) {
        let escaped = name.chars().map(|c| if is_special(c) { format!("\\{:03o}", c as u32) } else { c.to_string() });
        return format!("\"{side}/{}\"", escaped.collect::<String>());
    }
    format!("{side}/{name}{}", if name.contains(' ') { "\t" } else { "" })
}

fn nothing_written(name: &str, failure: &Failure) -> Error {
    Error::new(format!("cannot change {name}: {failure}. No file was changed."))
}
