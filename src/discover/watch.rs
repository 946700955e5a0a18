//! Remembers what a load has read from the disk, to tell later whether it would read anything else now.
//!
//! Editors differ in which changes they report, and few report any under `node_modules`. Comparing the files'
//! metadata works with them all, and misses nothing that the load depended on.

use std::ffi::OsStr;
use std::fs::{self, Metadata};
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::SystemTime;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::paths;

#[derive(Debug, Default)]
pub struct Watch {
    /// The files that were read, the links that were followed, and the names that were looked for.
    entries: Mutex<FxHashMap<PathBuf, Entry>>,
    /// The folders that were listed, each with a digest of the names that matter.
    folders: Mutex<FxHashMap<PathBuf, (Option<Stamp>, u64)>>,
}

#[derive(Debug, PartialEq, Eq)]
enum Entry {
    Missing,
    Folder,
    Other(Stamp),
}

#[derive(Debug, PartialEq, Eq)]
struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
    /// Package managers restore a file's time of modification. They cannot restore its inode's.
    #[cfg(unix)]
    changed: (i64, i64),
}

impl Watch {
    /// Call this before reading `path`, so that a write in between counts as a change.
    pub fn note(&self, path: &Path) {
        let entry = Entry::at(path);
        super::lock(&self.entries).insert(path.to_owned(), entry);
    }

    /// Call this before listing `folder`.
    pub fn note_folder(&self, folder: &Path) {
        let listed = (Stamp::at(folder), digest_of_names(folder));
        super::lock(&self.folders).insert(folder.to_owned(), listed);
    }

    pub fn has(&self, path: &Path) -> bool {
        super::lock(&self.entries).contains_key(path)
    }

    /// Whether anything differs from what was noted, but for the contents of the files that `is_open` admits.
    pub fn has_changed(&self, is_open: impl Fn(&Path) -> bool) -> bool {
        let has_other_names = |(folder, (stamp, names)): (&PathBuf, &mut (Option<Stamp>, u64))| {
            let now = Stamp::at(folder);
            // Editors save through temporary files, which changes a folder's time and none of its names.
            now != *stamp && {
                *stamp = now;
                digest_of_names(folder) != *names
            }
        };
        super::lock(&self.folders).iter_mut().any(has_other_names)
            || super::lock(&self.entries).iter().any(|(path, entry)| Entry::at(path) != *entry && !is_open(path))
    }
}

impl Entry {
    fn at(path: &Path) -> Entry {
        match fs::symlink_metadata(path) {
            Ok(metadata) if metadata.is_dir() => Entry::Folder,
            Ok(metadata) => Entry::Other(Stamp::of(&metadata)),
            Err(_) => Entry::Missing,
        }
    }
}

impl Stamp {
    fn at(path: &Path) -> Option<Stamp> {
        fs::metadata(path).ok().as_ref().map(Stamp::of)
    }

    fn of(metadata: &Metadata) -> Stamp {
        #[cfg(unix)]
        use std::os::unix::fs::MetadataExt;
        Stamp {
            length: metadata.len(),
            modified: metadata.modified().ok(),
            #[cfg(unix)]
            changed: (metadata.ctime(), metadata.ctime_nsec()),
        }
    }
}

/// The same for any order of the names.
fn digest_of_names(folder: &Path) -> u64 {
    let entries = fs::read_dir(folder).into_iter().flatten().map_while(Result::ok);
    let names = entries.map(|entry| (entry.file_name(), entry.file_type().is_ok_and(|kind| kind.is_file())));
    let relevant = names.filter(|(name, is_file)| !is_file || can_be_read(name));
    relevant.fold(0, |sum, entry| sum.wrapping_add(FxBuildHasher.hash_one(entry)))
}

/// Whether a file of this name can be code or configuration, unlike a log or an editor's swap file.
fn can_be_read(name: &OsStr) -> bool {
    let name = name.to_string_lossy();
    let is_configuration = matches!(name.rsplit_once('.'), Some((_, "json" | "jsonc" | "yaml" | "gitignore")));
    is_configuration || paths::is_source(&name) || paths::is_script(&name)
}
