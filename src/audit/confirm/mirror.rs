//! A private copy of the repository, in which compilers and formatters can read edited files and write their output.
//!
//! It stands in a temporary folder under the repository's own absolute path, so that `../` leads where it does in
//! the repository. The repository's files are copied, since a compiler follows a link to its real path, and writes
//! through one. Installed packages and large assets are links.

use std::fs::{self, DirEntry, File};
use std::io;
use std::path::{Component, Path, PathBuf};

use rayon::prelude::*;
use tempfile::TempDir;

use super::signals::Signals;
use crate::discover::paths::{self, NODE_MODULES};

const PREFIX: &str = "bivar-mirror-";
const LOCK: &str = "lock";

/// Compilers read or write these, however large they are.
const COPIED: [&str; 13] =
    ["ts", "tsx", "mts", "cts", "js", "jsx", "mjs", "cjs", "json", "map", "vue", "svelte", "astro"];

/// Other files up to this size are copied too, since a formatter may write more files than it is given.
const MAX_COPIED_BYTES: u64 = 256 << 10;

/// Tools keep their caches in these folders of `node_modules`. The mirror gets its own.
const CACHES: [&str; 5] = [".cache", ".tmp", ".vite", ".vite-temp", ".vue-global-types"];

/// A folder with one of these files is a cache or a Python environment: large, and nothing to a compiler.
const FOREIGN_MARKS: [&str; 2] = ["CACHEDIR.TAG", "pyvenv.cfg"];

/// How installed packages appear in the mirror.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Packages {
    Linked,
    /// Their declarations have real paths in the mirror. A compiler that emits declarations needs that to name a type
    /// from a package which the file does not import (TS2742).
    Placed,
}

pub struct Mirror {
    top: PathBuf,
    /// Stands for the root of the file system.
    base: PathBuf,
    packages: Packages,
    // Dropped in this order. The lock tells other runs that the folder is in use.
    _lock: File,
    _folder: TempDir,
    _signals: Signals,
}

impl Mirror {
    /// `top` is a real path.
    pub fn new(top: &Path, packages: Packages) -> Result<Mirror, String> {
        let make = || {
            let signals = Signals::hold()?;
            remove_abandoned();
            let mut builder = tempfile::Builder::new();
            #[cfg(unix)]
            builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
            let folder = builder.prefix(PREFIX).tempdir()?;
            let lock = File::create(folder.path().join(LOCK))?;
            // Where the file system has no locks, no other run can take one either.
            let _ = lock.lock();
            let (top, base) = (dunce::simplified(top).to_owned(), dunce::canonicalize(folder.path())?.join("tree"));
            let mirror = Mirror { top, base, packages, _lock: lock, _folder: folder, _signals: signals };
            fs::create_dir_all(mirror.path(&mirror.top))?;
            mirror.link_surroundings()?;
            mirror.copy_folder(&mirror.top)?;
            Ok(mirror)
        };
        make().map_err(|cause: io::Error| format!("cannot copy the repository to a temporary folder: {cause}"))
    }

    /// Where the absolute path `real` is in the mirror.
    pub fn path(&self, real: &Path) -> PathBuf {
        self.base.join(real.components().filter(|part| matches!(part, Component::Normal(_))).collect::<PathBuf>())
    }

    /// The path in the repository that a path in the mirror stands for.
    pub fn original(&self, path: &Path) -> Option<PathBuf> {
        Some(self.top.ancestors().last()?.join(path.strip_prefix(&self.base).ok()?))
    }

    /// `text` with the mirror's paths turned into the repository's.
    pub fn unmirrored(&self, text: &str) -> String {
        text.replace(&self.base.to_string_lossy().replace('\\', "/"), "")
    }

    /// Whether writing at or below the counterpart of `real` stays in the mirror, and follows no link out of it.
    pub fn holds(&self, real: &Path) -> bool {
        let path = self.path(real);
        let existing = path.ancestors().find(|above| above.symlink_metadata().is_ok());
        !real.components().any(|part| part.as_os_str() == NODE_MODULES)
            && existing.and_then(|above| dunce::canonicalize(above).ok()).is_some_and(|at| at.starts_with(&self.base))
    }

    pub fn write(&self, real: &Path, bytes: &[u8]) -> io::Result<()> {
        let path = self.path(real);
        let folder = real.parent().filter(|folder| self.holds(folder));
        fs::create_dir_all(self.path(folder.ok_or_else(|| io::Error::other("it lies outside the repository"))?))?;
        // The file may be a link, which must not be written through.
        let _ = fs::remove_file(&path);
        fs::write(path, bytes)
    }

    /// The folders above the repository may hold dependencies, base tsconfigs and a formatter's settings.
    fn link_surroundings(&self) -> io::Result<()> {
        for (inner, folder) in self.top.ancestors().zip(self.top.ancestors().skip(1)) {
            for entry in entries(folder).iter().filter(|entry| entry.path() != inner) {
                match entry.file_name().to_str() {
                    Some(NODE_MODULES) if entry.file_type()?.is_dir() => self.add_packages(&entry.path())?,
                    Some(".git") => {}
                    _ => self.link(entry)?,
                }
            }
        }
        Ok(())
    }

    fn copy_folder(&self, folder: &Path) -> io::Result<()> {
        if Signals::have_arrived() {
            return Err(io::Error::other(Signals::MESSAGE));
        }
        fs::create_dir_all(self.path(folder))?;
        entries(folder).par_iter().try_for_each(|entry| {
            let (path, kind, name) = (entry.path(), entry.file_type()?, entry.file_name());
            if name == ".git" || name.to_string_lossy().starts_with(PREFIX) {
                Ok(())
            } else if kind.is_dir() && name == NODE_MODULES {
                self.add_packages(&path)
            } else if kind.is_dir() && !FOREIGN_MARKS.iter().any(|mark| path.join(mark).exists()) {
                self.copy_folder(&path)
            } else if kind.is_file() && is_copied(entry) {
                // A file that cannot be read is left out, so that the compiler cannot read it either.
                File::open(&path).map_or(Ok(()), |_| fs::copy(&path, self.path(&path)).map(drop))
            } else {
                self.link(entry)
            }
        })
    }

    /// `folder` is a `node_modules`, or a scope in one. Its links to the workspace's packages lead into the mirror.
    fn add_packages(&self, folder: &Path) -> io::Result<()> {
        fs::create_dir_all(self.path(folder))?;
        entries(folder).par_iter().try_for_each(|entry| {
            let (name, is_folder) = (entry.file_name().to_string_lossy().into_owned(), entry.file_type()?.is_dir());
            if CACHES.contains(&&*name) {
                return Ok(());
            } else if is_folder && name.starts_with('@') {
                return self.add_packages(&entry.path());
            }
            let wants_place = is_folder && self.packages == Packages::Placed && !name.starts_with('.');
            if wants_place && self.place_declarations(&entry.path())? { Ok(()) } else { self.link(entry) }
        })
    }

    /// Makes nothing, and returns false, if there is no declaration in or below `folder`.
    fn place_declarations(&self, folder: &Path) -> io::Result<bool> {
        let (mut is_placed, mut others) = (false, Vec::new());
        for entry in entries(folder) {
            let (path, kind, name) = (entry.path(), entry.file_type()?, entry.file_name());
            if kind.is_file() && paths::is_source(&name.to_string_lossy()) {
                if !std::mem::replace(&mut is_placed, true) {
                    fs::create_dir_all(self.path(folder))?;
                }
                let place = self.path(&path);
                fs::hard_link(&path, &place).or_else(|_| fs::copy(&path, &place).map(drop))?;
            } else if kind.is_dir() && self.place_declarations(&path)? {
                is_placed = true;
            } else if path.extension().is_none_or(|end| end != "map") {
                others.push(entry);
            }
        }
        others.iter().filter(|_| is_placed).try_for_each(|entry| self.link(entry)).map(|()| is_placed)
    }

    /// A link that leads into the repository leads into the mirror.
    fn link(&self, entry: &DirEntry) -> io::Result<()> {
        let path = entry.path();
        let target = match entry.file_type()?.is_symlink().then(|| fs::read_link(&path)).transpose()? {
            Some(relative) if relative.is_relative() => relative,
            Some(absolute) => match dunce::canonicalize(&absolute) {
                Ok(real) if real.starts_with(&self.top) => self.path(&real),
                _ => absolute,
            },
            None => path.clone(),
        };
        symlink(&target, &self.path(&path), &path)
    }
}

#[cfg(unix)]
fn symlink(target: &Path, link: &Path, _like: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(target, link)
}

#[cfg(windows)]
fn symlink(target: &Path, link: &Path, like: &Path) -> io::Result<()> {
    use std::os::windows::fs::{symlink_dir, symlink_file};
    let made = if like.is_dir() { symlink_dir(target, link) } else { symlink_file(target, link) };
    made.map_err(|cause| io::Error::other(format!("{cause}; Windows allows links only in Developer Mode")))
}

fn is_copied(file: &DirEntry) -> bool {
    file.path().extension().is_some_and(|end| COPIED.iter().any(|known| end == *known))
        || file.metadata().is_ok_and(|metadata| metadata.len() <= MAX_COPIED_BYTES)
}

/// None for a folder that cannot be listed.
fn entries(folder: &Path) -> Vec<DirEntry> {
    fs::read_dir(folder).into_iter().flatten().flatten().collect()
}

/// A run that was killed could not remove its mirror.
fn remove_abandoned() {
    for entry in entries(&std::env::temp_dir()) {
        let is_mirror = entry.file_name().to_string_lossy().starts_with(PREFIX) && entry.path().join("tree").is_dir();
        if is_mirror && File::open(entry.path().join(LOCK)).is_ok_and(|lock| lock.try_lock().is_ok()) {
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}
