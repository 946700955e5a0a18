//! Writes several files as one, also across a kill.
//!
//! 1. A journal at the top of the repository lists the files.
//! 2. The new bytes, and a copy of the old ones, are put beside each file.
//! 3. Each new file is renamed into place. That, and undoing it, needs no room on the disk.
//! 4. The copies go, and then the journal.
//!
//! So a write is unfinished while any new file is left, and `recover` then undoes it.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{Change, Failure, nothing_written};
use crate::Error;
use crate::audit::confirm::Signals;
use crate::discover::{self, paths};
use crate::text::{count, digest};

const JOURNAL: &str = ".bivar-write.json";

#[derive(Serialize, Deserialize)]
struct Entry {
    /// From the journal's folder to the real path, so that a link to the file stays a link.
    file: String,
    /// The digest of the new bytes.
    after: String,
}

struct Journal {
    top: PathBuf,
    entries: Vec<Entry>,
    /// Locked, which tells other runs that this write is going on.
    _file: File,
}

/// A file, and the two temporary files beside it.
struct Paths {
    file: PathBuf,
    new: PathBuf,
    old: PathBuf,
}

/// Writes every change, or none. A signal is heeded until the first file is replaced, and held back from then on.
pub fn write_all(changes: &[Change]) -> Result<(), Error> {
    // Changes are named from the audited folder.
    let Some(root) = changes.first().and_then(|first| first.path.ancestors().nth(first.name.split('/').count())) else {
        return Ok(());
    };
    let _signals = Signals::hold().map_err(|cause| Error::new(format!("cannot hold back signals: {cause}")))?;
    write_unless(&discover::repository_top(root), changes, &Signals::have_arrived)
}

/// Cleans up after a run that was killed while it wrote to the repository around `path`, and says what it did.
pub fn recover(path: &Path) -> Result<Option<String>, Error> {
    let Ok(path) = path.canonicalize() else { return Ok(None) };
    let top = discover::repository_top(path.parent().filter(|_| !path.is_dir()).unwrap_or(&path));
    let Ok(mut file) = File::open(top.join(JOURNAL)) else { return Ok(None) };
    if matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock)) {
        return Err(Error::new("another run of bivar is writing to this repository"));
    }
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes).map_err(|cause| Error::io("read", &top.join(JOURNAL), cause))?;
    // A journal that was cut short comes before any other file.
    let mut entries: Vec<Entry> = serde_json::from_slice(&bytes).unwrap_or_default();
    entries.retain(|entry| {
        top.join(&entry.file)
            .parent()
            .and_then(|folder| folder.canonicalize().ok())
            .is_some_and(|folder| folder.starts_with(&top))
    });
    Ok(Some(match (Journal { top, entries, _file: file }).close()? {
        0 => "an earlier run was killed while it wrote; its temporary files are removed".to_owned(),
        files => format!("an earlier run was killed while it wrote; {} put back as before", count(files, "file")),
    }))
}

fn write_unless(top: &Path, changes: &[Change], is_interrupted: &dyn Fn() -> bool) -> Result<(), Error> {
    let journal = Journal::open(top, changes)?;
    let done = journal.stage(changes, is_interrupted).and_then(|()| journal.replace(changes));
    journal.close().and(done)
}

impl Journal {
    fn open(top: &Path, changes: &[Change]) -> Result<Journal, Error> {
        let entry = |change: &Change| {
            let path = change.path.canonicalize().map_err(|cause| nothing_written(&change.name, &cause.into()))?;
            Ok(Entry { file: paths::relative(top, &path), after: digest([&change.after]) })
        };
        let entries = changes.iter().map(entry).collect::<Result<Vec<_>, Error>>()?;
        let failed = |cause: io::Error| Error::new(format!("cannot write {JOURNAL}: {cause}. No file was changed."));
        let mut file = File::create_new(top.join(JOURNAL)).map_err(failed)?;
        // Where the file system has no locks, no other run can take one either.
        let _ = file.lock();
        let written = file.write_all(&serde_json::to_vec(&entries).unwrap_or_default()).and_then(|()| file.sync_all());
        written.inspect_err(|_| _ = fs::remove_file(top.join(JOURNAL))).map_err(failed)?;
        Ok(Journal { top: top.to_owned(), entries, _file: file })
    }

    fn paths(&self) -> impl Iterator<Item = Paths> {
        self.entries.iter().map(|entry| {
            let file = paths::normalize(&self.top.join(&entry.file));
            let beside = |role| file.with_file_name(format!(".bivar-{}.{role}.tmp", digest([&entry.file])));
            Paths { new: beside("new"), old: beside("old"), file }
        })
    }

    fn stage(&self, changes: &[Change], is_interrupted: &dyn Fn() -> bool) -> Result<(), Error> {
        let stage = |change: &Change, paths: Paths| {
            let like = fs::metadata(&paths.file)?;
            create_like(&paths.new, &change.after, &like)?;
            create_like(&paths.old, &change.before, &like)?;
            if is_interrupted() { Err(Failure::Interrupted) } else { Ok(()) }
        };
        let mut pairs = changes.iter().zip(self.paths());
        pairs.try_for_each(|(change, paths)| stage(change, paths).map_err(|why| nothing_written(&change.name, &why)))
    }

    fn replace(&self, changes: &[Change]) -> Result<(), Error> {
        let replace = |change: &Change, paths: Paths| match fs::read(&paths.file)? == change.before {
            true => Ok(fs::rename(paths.new, paths.file)?),
            false => Err(Failure::Changed),
        };
        let mut pairs = changes.iter().zip(self.paths());
        pairs.try_for_each(|(change, paths)| replace(change, paths).map_err(|why| nothing_written(&change.name, &why)))
    }

    /// Undoes the write if it is unfinished, and removes the temporary files. Returns how many files it put back.
    fn close(self) -> Result<usize, Error> {
        let is_unfinished = self.paths().any(|paths| paths.new.exists());
        let mut restored = 0;
        for (entry, Paths { file, new, old }) in self.entries.iter().zip(self.paths()).filter(|_| is_unfinished) {
            // A file that someone has edited since is theirs.
            if !new.exists() && old.exists() && fs::read(&file).is_ok_and(|bytes| digest([bytes]) == entry.after) {
                let failed =
                    |cause| format!("cannot restore {}: {cause}; its old text is in {}", entry.file, old.display());
                fs::rename(&old, &file).map_err(|cause| Error::new(failed(cause)))?;
                restored += 1;
            }
        }
        for Paths { new, old, .. } in self.paths() {
            let _ = (fs::remove_file(old), fs::remove_file(new));
        }
        let _ = fs::remove_file(self.top.join(JOURNAL));
        Ok(restored)
    }
}

fn create_like(path: &Path, bytes: &[u8], like: &fs::Metadata) -> io::Result<()> {
    let mut file = File::create_new(path)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only a privileged user can give a file away, and anyone else's new file is rightly their own.
        let _ = fchown(&file, Some(like.uid()), Some(like.gid()));
    }
    file.set_permissions(like.permissions())?;
    file.write_all(bytes)?;
    file.sync_all()
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    const NAMES: [&str; 3] = ["a.ts", "b.ts", "c.ts"];

    fn changes_in(folder: &Path) -> Vec<Change> {
        fs::create_dir(folder.join(".git")).unwrap();
        let change = |name| {
            fs::write(folder.join(name), "old").unwrap();
            Change::new(name, &folder.join(name), "old", &[(0..3, "new")]).unwrap()
        };
        NAMES.map(change).into()
    }

    /// Also sees that no temporary file is left.
    fn texts_in(folder: &Path) -> [String; 3] {
        assert_eq!(fs::read_dir(folder).unwrap().count(), NAMES.len() + 1);
        NAMES.map(|name| fs::read_to_string(folder.join(name)).unwrap())
    }

    fn folder() -> (tempfile::TempDir, PathBuf) {
        let folder = tempfile::tempdir().unwrap();
        let real = folder.path().canonicalize().unwrap();
        (folder, real)
    }

    #[test]
    fn a_file_that_changed_meanwhile_takes_back_those_before_it() {
        let (_folder, top) = folder();
        let changes = changes_in(&top);
        fs::write(top.join("c.ts"), "theirs").unwrap();
        let message = write_unless(&top, &changes, &|| false).unwrap_err().to_string();
        assert_eq!(message, "cannot change c.ts: it changed while bivar was running. No file was changed.");
        assert_eq!(texts_in(&top), ["old", "old", "theirs"]);
        assert!(Change::new("c.ts", &top.join("c.ts"), "old", &[]).is_err());
    }

    #[test]
    fn a_signal_at_any_point_leaves_all_of_the_files_or_none() {
        for calm_steps in 0..=NAMES.len() {
            let ((_folder, top), steps) = (folder(), Cell::new(0));
            let result = write_unless(&top, &changes_in(&top), &|| steps.replace(steps.get() + 1) >= calm_steps);
            assert_eq!(result.is_ok(), calm_steps == NAMES.len());
            assert_eq!(texts_in(&top), [if result.is_ok() { "new" } else { "old" }; 3]);
        }
    }

    #[test]
    fn a_kill_at_any_point_is_finished_or_undone_by_the_next_run() {
        for (staged, replaced) in [(0, 0), (2, 0), (3, 0), (3, 1), (3, 2), (3, 3)] {
            let (_folder, top) = folder();
            let changes = changes_in(&top);
            let journal = Journal::open(&top, &changes).unwrap();
            journal.stage(&changes[..staged], &|| false).unwrap();
            journal.replace(&changes[..replaced]).unwrap();
            assert!(recover(&top).is_err(), "the write is still going on");
            drop(journal);
            assert!(recover(&top.join("a.ts")).unwrap().is_some());
            assert_eq!(texts_in(&top), [if replaced == NAMES.len() { "new" } else { "old" }; 3]);
            assert_eq!(recover(&top).unwrap(), None);
        }
    }

    #[test]
    fn an_edit_since_the_kill_is_kept() {
        let (_folder, top) = folder();
        let changes = changes_in(&top);
        let journal = Journal::open(&top, &changes).unwrap();
        journal.stage(&changes, &|| false).and_then(|()| journal.replace(&changes[..2])).unwrap();
        drop(journal);
        fs::write(top.join("a.ts"), "theirs").unwrap();
        recover(&top).unwrap();
        assert_eq!(texts_in(&top), ["theirs", "old", "old"]);
    }
}
