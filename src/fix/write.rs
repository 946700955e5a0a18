//! Changes to users' files, for `fix` and `annotate` alike: as a patch, or written to all of the files or to none.

use std::fs;
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts;
use similar::{Algorithm, DiffTag};
use tempfile::TempPath;

use crate::Error;
use crate::discover::{self, Encoding};
use crate::report::store;

/// The unchanged lines around each change, as many as `git diff` shows.
const CONTEXT_LINES: usize = 3;

/// One file's bytes, before and after.
pub struct Change {
    /// As the patch and messages give it.
    pub name: String,
    path: PathBuf,
    encoding: Encoding,
    before: Vec<u8>,
    after: Vec<u8>,
}

#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error("it changed while bivar was running")]
    Changed,
    #[error("a signal stopped bivar")]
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

/// Writes every change, or none.
///
/// The new bytes and a copy of the old ones are first put beside each file, so that all which is left to do, and to
/// undo, is a rename, which needs no room. A signal is heeded until the first rename, and held back from then on.
pub fn write_all(changes: &[Change]) -> Result<(), Error> {
    let signals = Signals::hold().map_err(|cause| Error::new(format!("cannot hold back signals: {cause}")))?;
    write_unless(changes, &|| signals.arrived.load(Ordering::SeqCst))
}

fn write_unless(changes: &[Change], is_interrupted: &dyn Fn() -> bool) -> Result<(), Error> {
    let mut staged = Vec::new();
    for change in changes {
        let files =
            Staged::new(change).and_then(|files| if is_interrupted() { Err(Failure::Interrupted) } else { Ok(files) });
        staged.push(files.map_err(|failure| nothing_written(&change.name, &failure))?);
    }
    let mut replaced = Vec::new();
    for (change, Staged { path, new, old }) in changes.iter().zip(staged) {
        match replace(&path, &change.before, new) {
            Ok(()) => replaced.push((path, old)),
            Err(failure) => {
                restore(replaced)?;
                return Err(nothing_written(&change.name, &failure));
            }
        }
    }
    Ok(())
}

fn replace(path: &Path, expected: &[u8], new: TempPath) -> Result<(), Failure> {
    if fs::read(path)? != expected {
        return Err(Failure::Changed);
    }
    new.persist(path).map_err(|failure| failure.error.into())
}

fn restore(replaced: Vec<(PathBuf, TempPath)>) -> Result<(), Error> {
    let failures = replaced.into_iter().filter_map(|(path, old)| {
        let mut failure = old.persist(&path).err()?;
        failure.path.disable_cleanup(true);
        Some(format!(
            "cannot restore {}: {}; its old text is in {}",
            path.display(),
            failure.error,
            failure.path.display()
        ))
    });
    let lines: Vec<String> = failures.collect();
    if lines.is_empty() { Ok(()) } else { Err(Error::new(lines.join("\n"))) }
}

fn nothing_written(name: &str, failure: &Failure) -> Error {
    Error::new(format!("cannot change {name}: {failure}. No file was changed."))
}

/// Two temporary files beside a file, which go away when this does.
struct Staged {
    /// The real path, so that a link to the file stays a link.
    path: PathBuf,
    new: TempPath,
    old: TempPath,
}

impl Staged {
    fn new(change: &Change) -> Result<Staged, Failure> {
        let path = change.path.canonicalize()?;
        let metadata = fs::metadata(&path)?;
        let stage = |bytes: &[u8]| -> io::Result<TempPath> {
            let mut staged = store::stage(path.parent().unwrap_or(&path), |_| Ok(()))?;
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};
                // Only a privileged user can give a file away, and anyone else's new file is rightly their own.
                let _ = fchown(staged.as_file(), Some(metadata.uid()), Some(metadata.gid()));
            }
            staged.as_file().set_permissions(metadata.permissions())?;
            staged.as_file_mut().write_all(bytes)?;
            staged.as_file().sync_all()?;
            Ok(staged.into_temp_path())
        };
        Ok(Staged { new: stage(&change.after)?, old: stage(&change.before)?, path })
    }
}

/// While this lives, the signals that would end the process only set a flag.
struct Signals {
    arrived: Arc<AtomicBool>,
    is_over: Arc<AtomicBool>,
}

impl Signals {
    fn hold() -> io::Result<Signals> {
        #[cfg(unix)]
        const OTHERS: [i32; 2] = [consts::SIGHUP, consts::SIGXFSZ];
        #[cfg(not(unix))]
        const OTHERS: [i32; 0] = [];
        let signals = Signals { arrived: Arc::default(), is_over: Arc::default() };
        for &signal in consts::TERM_SIGNALS.iter().chain(&OTHERS) {
            signal_hook::flag::register_conditional_default(signal, Arc::clone(&signals.is_over))?;
            signal_hook::flag::register(signal, Arc::clone(&signals.arrived))?;
        }
        Ok(signals)
    }
}

impl Drop for Signals {
    fn drop(&mut self) {
        self.is_over.store(true, Ordering::SeqCst);
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    const NAMES: [&str; 3] = ["a.ts", "b.ts", "c.ts"];

    fn changes_in(folder: &Path) -> Vec<Change> {
        let change = |name| {
            fs::write(folder.join(name), "old").unwrap();
            Change::new(name, &folder.join(name), "old", &[(0..3, "new")]).unwrap()
        };
        NAMES.map(change).into()
    }

    /// Also sees that no temporary file is left.
    fn texts_in(folder: &Path) -> [String; 3] {
        assert_eq!(fs::read_dir(folder).unwrap().count(), NAMES.len());
        NAMES.map(|name| fs::read_to_string(folder.join(name)).unwrap())
    }

    #[test]
    fn a_file_that_changed_meanwhile_takes_back_those_before_it() {
        let folder = tempfile::tempdir().unwrap();
        let changes = changes_in(folder.path());
        fs::write(folder.path().join("c.ts"), "theirs").unwrap();
        let message = write_unless(&changes, &|| false).unwrap_err().to_string();
        assert_eq!(message, "cannot change c.ts: it changed while bivar was running. No file was changed.");
        assert_eq!(texts_in(folder.path()), ["old", "old", "theirs"]);
        assert!(Change::new("c.ts", &folder.path().join("c.ts"), "old", &[]).is_err());
    }

    #[test]
    fn a_signal_at_any_point_leaves_all_of_the_files_or_none() {
        for calm_steps in 0..=NAMES.len() {
            let (folder, steps) = (tempfile::tempdir().unwrap(), Cell::new(0));
            let result = write_unless(&changes_in(folder.path()), &|| steps.replace(steps.get() + 1) >= calm_steps);
            assert_eq!(result.is_ok(), calm_steps == NAMES.len());
            assert_eq!(texts_in(folder.path()), [if result.is_ok() { "new" } else { "old" }; 3]);
        }
    }
}
