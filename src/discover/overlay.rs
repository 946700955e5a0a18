//! What an editor adds to a load: text that is not saved, and a way to tell when the load is out of date or unwanted.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashMap;

use super::watch::Watch;

#[derive(Debug)]
pub struct Overlay {
    /// The texts of the open files, by real path. They are read in place of the disk's, and need not be on it.
    pub texts: FxHashMap<PathBuf, Arc<String>>,
    pub watch: Watch,
    /// While it is set, checkers give up at once, and their answers must be thrown away.
    pub interrupt: Arc<AtomicBool>,
}

impl Overlay {
    /// The names of the open files in `folder`.
    pub fn names_in(&self, folder: &Path) -> impl Iterator<Item = &OsStr> {
        self.texts.keys().filter(move |path| path.parent() == Some(folder)).filter_map(|path| path.file_name())
    }
}
