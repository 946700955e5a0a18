//! Inserts annotations into a file's own bytes, and writes the result back or shows it as a patch.

use std::fs;
use std::io::{self, Write};

use crate::discover::{self, Encoding};
use crate::program::SourceFile;
use crate::report::store;
use crate::syntax::{self, Dialect};

/// The unchanged lines around each change, as many as `git diff` shows.
const CONTEXT_LINES: usize = 3;

/// Why a file is left alone.
#[derive(Debug, thiserror::Error)]
pub enum Skip {
    #[error("it has syntax errors")]
    Syntax,
    #[error("it changed while bivar was running")]
    Changed,
    #[error("a patch cannot hold UTF-16; use --write")]
    Unpatchable,
    #[error("{0}")]
    Io(#[from] io::Error),
}

pub struct Change<'p> {
    file: &'p SourceFile,
    encoding: Encoding,
    before: Vec<u8>,
    after: Vec<u8>,
}

pub fn has_syntax_errors(file: &SourceFile) -> bool {
    let plain = if file.name.ends_with(".tsx") { Dialect::Tsx } else { Dialect::Ts };
    !syntax::early_errors(&file.text, if file.is_declaration { Dialect::Declaration } else { plain }).is_empty()
}

impl<'p> Change<'p> {
    /// `insertions` are sorted by their offsets in the text that was checked.
    pub fn new(file: &'p SourceFile, insertions: &[(u32, String)]) -> Result<Self, Skip> {
        let before = fs::read(&file.path)?;
        let decoded = discover::decode(before.clone()).ok().filter(|decoded| decoded.text == *file.text);
        let edits: Vec<_> = insertions.iter().map(|(at, text)| (*at as usize..*at as usize, &**text)).collect();
        Ok(Change {
            file,
            encoding: decoded.ok_or(Skip::Changed)?.encoding,
            after: discover::splice(&before, &edits),
            before,
        })
    }

    /// Replaces the file in one step. A link to it stays a link.
    pub fn write(&self) -> Result<(), Skip> {
        let path = self.file.path.canonicalize()?;
        let metadata = fs::metadata(&path)?;
        let mut staged = store::stage(path.parent().unwrap_or(&path), |_| Ok(()))?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only a privileged user can give a file away, and anyone else's new file is rightly their own.
            let _ = fchown(staged.as_file(), Some(metadata.uid()), Some(metadata.gid()));
        }
        staged.as_file().set_permissions(metadata.permissions())?;
        staged.write_all(&self.after)?;
        staged.as_file().sync_all()?;
        if fs::read(&path)? != self.before {
            return Err(Skip::Changed);
        }
        staged.persist(&path).map(drop).map_err(|failure| failure.error.into())
    }

    /// A unified diff of the bytes themselves, so that line ends and a byte order mark match. No line is added or removed.
    pub fn patch(&self) -> Result<Vec<u8>, Skip> {
        if matches!(self.encoding, Encoding::Utf16Le | Encoding::Utf16Be) {
            return Err(Skip::Unpatchable);
        }
        let [old, new] =
            [&self.before, &self.after].map(|bytes| bytes.split_inclusive(|&byte| byte == b'\n').collect::<Vec<_>>());
        let changed: Vec<usize> = (0..old.len()).filter(|&at| old[at] != new[at]).collect();
        let name = &self.file.name;
        let mut patch = format!("--- {}\n+++ {}\n", patch_path("a", name), patch_path("b", name)).into_bytes();
        for hunk in changed.chunk_by(|a, b| b - a <= 2 * CONTEXT_LINES + 1) {
            let lines = hunk[0].saturating_sub(CONTEXT_LINES)..old.len().min(hunk[hunk.len() - 1] + CONTEXT_LINES + 1);
            patch.extend(format!("@@ -{0},{1} +{0},{1} @@\n", lines.start + 1, lines.len()).bytes());
            for at in lines {
                let sides: &[_] =
                    if old[at] == new[at] { &[(b' ', old[at])] } else { &[(b'-', old[at]), (b'+', new[at])] };
                for &(sign, line) in sides {
                    patch.push(sign);
                    patch.extend(line);
                    if !line.ends_with(b"\n") {
                        patch.extend(b"\n\\ No newline at end of file\n");
                    }
                }
            }
        }
        Ok(patch)
    }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::discover::Settings;

    #[test]
    fn a_file_that_changed_meanwhile_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("box.ts");
        fs::write(&path, "interface Box<T> { value: T }").unwrap();
        let settings = Settings { path: path.clone(), ..Settings::default() };
        let program = crate::audit::thread_pool(None).unwrap().install(|| crate::audit::load(&settings, &())).unwrap();
        let file = program.own_files().find(|file| file.name == "box.ts").unwrap();
        let insertions = [(14, "out ".to_owned())];
        let change = Change::new(file, &insertions).unwrap();

        fs::write(&path, "// edited").unwrap();
        assert!(matches!(change.write(), Err(Skip::Changed)));
        assert!(matches!(Change::new(file, &insertions), Err(Skip::Changed)));
        assert_eq!(fs::read_to_string(&path).unwrap(), "// edited");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
