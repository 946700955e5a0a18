//! A cached tree of the file system, shared by the walk, `include` and module resolution.
//!
//! A folder is listed once, and that answers every later question about its entries. Links are followed on the way
//! in, so one file has one id and its path is the real one. Ids depend on thread timing: never order by them.

use std::ffi::{OsStr, OsString};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::{fs, io, iter};

use oxc_resolver::{FileSystem, FileSystemOs};
use rustc_hash::FxHashMap;

use super::encoding::{self, ReadError};
use super::json::{self, JsonError};
use super::manifest::Manifest;
use super::overlay::Overlay;
use super::paths::{self, NODE_MODULES};

/// Links that one lookup may follow, as on Linux.
const MAX_LINKS: u32 = 40;
const IGNORES_CASE: bool = cfg!(any(windows, target_os = "macos"));

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Folder(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DiskFile(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    File(DiskFile),
    Folder(Folder),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    File,
    Folder,
    Link,
    /// A pipe, a socket or a device. Opening one may block for ever.
    Special,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Listed,
    /// Above the audited folder, where folders can be huge and few names matter.
    Probed,
    /// In one of Yarn's archives or virtual folders.
    Packed,
}

/// Sorted by name.
type Listing = Vec<(OsString, Kind)>;

struct FolderData {
    path: PathBuf,
    parent: Option<Folder>,
    access: Access,
    is_installed: bool,
    listing: OnceLock<io::Result<Listing>>,
    known: Mutex<FxHashMap<OsString, Option<Entry>>>,
    manifest: OnceLock<Option<Result<Manifest, JsonError>>>,
}

pub struct Disk {
    root: PathBuf,
    volumes: Mutex<FxHashMap<PathBuf, Folder>>,
    folders: boxcar::Vec<FolderData>,
    files: boxcar::Vec<(PathBuf, Folder)>,
    archives: OnceLock<FileSystemOs>,
    overlay: Option<Arc<Overlay>>,
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Entry {
    pub fn file(self) -> Option<DiskFile> {
        if let Entry::File(file) = self { Some(file) } else { None }
    }

    pub fn folder(self) -> Option<Folder> {
        if let Entry::Folder(folder) = self { Some(folder) } else { None }
    }
}

impl Disk {
    /// `root` is the real path of the audited folder.
    pub fn new(root: PathBuf) -> Disk {
        let (folders, files) = (boxcar::Vec::new(), boxcar::Vec::new());
        Disk { root, volumes: Mutex::default(), folders, files, archives: OnceLock::new(), overlay: None }
    }

    /// With an editor's texts in place of the files', and with a note of all that is read.
    pub fn under(self, overlay: Option<Arc<Overlay>>) -> Disk {
        Disk { overlay, ..self }
    }

    pub fn root(&self) -> Folder {
        self.known_folder(&self.root)
    }

    /// A path as reports give it.
    pub fn name(&self, path: &Path) -> String {
        paths::relative(&self.root, path)
    }

    pub fn path(&self, folder: Folder) -> &Path {
        &self.data(folder).path
    }

    pub fn file_path(&self, file: DiskFile) -> &Path {
        &self.files[file.0 as usize].0
    }

    pub fn file_name(&self, file: DiskFile) -> std::borrow::Cow<'_, str> {
        self.file_path(file).file_name().unwrap_or_default().to_string_lossy()
    }

    pub fn folder_of(&self, file: DiskFile) -> Folder {
        self.files[file.0 as usize].1
    }

    /// From `folder` itself upwards.
    pub fn ancestors(&self, folder: Folder) -> impl Iterator<Item = Folder> {
        iter::successors(Some(folder), |&folder| self.data(folder).parent)
    }

    /// Whether `inner` is `outer` or lies below it.
    pub fn contains(&self, outer: Folder, inner: Folder) -> bool {
        self.ancestors(inner).any(|folder| folder == outer)
    }

    /// Whether the folder is a package manager's rather than the repository's.
    pub fn is_installed(&self, folder: Folder) -> bool {
        self.data(folder).is_installed
    }

    pub fn list(&self, folder: Folder) -> Result<&[(OsString, Kind)], &io::Error> {
        let data = self.data(folder);
        let listing = data.listing.get_or_init(|| {
            self.overlay.iter().for_each(|overlay| overlay.watch.note_folder(&data.path));
            let entries = fs::read_dir(&data.path)?.map_while(Result::ok);
            let mut listing: Listing =
                entries.filter_map(|entry| Some((entry.file_name(), kind_of(entry.file_type().ok()?)))).collect();
            let open = self.overlay.iter().flat_map(|overlay| overlay.names_in(&data.path));
            let unsaved = open.filter(|&name| listing.iter().all(|(other, _)| other != name));
            listing.extend(unsaved.map(|name| (name.to_owned(), Kind::File)).collect::<Listing>());
            listing.sort_unstable_by(|left, right| left.0.cmp(&right.0));
            Ok(listing)
        });
        listing.as_deref()
    }

    pub fn entry(&self, folder: Folder, name: impl AsRef<OsStr>) -> Option<Entry> {
        self.entry_within(folder, name.as_ref(), &mut { MAX_LINKS })
    }

    pub fn file(&self, folder: Folder, name: &str) -> Option<DiskFile> {
        self.entry(folder, name)?.file()
    }

    /// What `path` leads to, from `folder` unless it is absolute.
    pub fn find(&self, folder: Folder, path: impl AsRef<Path>) -> Option<Entry> {
        self.find_within(folder, path.as_ref(), &mut { MAX_LINKS })
    }

    pub fn subfolder(&self, folder: Folder, path: impl AsRef<Path>) -> Option<Folder> {
        self.find(folder, path)?.folder()
    }

    /// The folder at a real, absolute path that is known to exist.
    pub fn known_folder(&self, path: &Path) -> Folder {
        let names = path.components().filter(|component| matches!(component, Component::Normal(_)));
        names.fold(self.volume(path), |folder, name| {
            let mut known = lock(&self.data(folder).known);
            if let Some(Some(Entry::Folder(child))) = known.get(name.as_os_str()) {
                return *child;
            }
            let child = self.add_folder(self.path(folder).join(name), Some(folder));
            known.insert(name.as_os_str().to_owned(), Some(Entry::Folder(child)));
            child
        })
    }

    pub fn read(&self, file: DiskFile) -> Result<String, ReadError> {
        self.note(self.file_path(file));
        if let Some(text) = self.overlay.as_ref().and_then(|overlay| overlay.texts.get(self.file_path(file))) {
            return Ok(String::clone(text));
        }
        let decoded = match self.data(self.folder_of(file)).access {
            Access::Packed => encoding::decode(self.archives().read(self.file_path(file))?),
            Access::Listed | Access::Probed => encoding::read_text(self.file_path(file)),
        };
        Ok(decoded?.text)
    }

    /// The folder's `package.json`, or why it cannot be read.
    pub fn try_manifest(&self, folder: Folder) -> Option<&Result<Manifest, JsonError>> {
        let read = || Some(json::parse_object(self.read(self.file(folder, "package.json")?)).map(Manifest::new));
        self.data(folder).manifest.get_or_init(read).as_ref()
    }

    pub fn manifest(&self, folder: Folder) -> Option<&Manifest> {
        self.try_manifest(folder)?.as_ref().ok()
    }

    /// The nearest `package.json` at or above `folder`.
    pub fn package_scope(&self, folder: Folder) -> Option<(Folder, &Manifest)> {
        self.ancestors(folder).find_map(|folder| Some((folder, self.manifest(folder)?)))
    }

    pub fn archives(&self) -> &FileSystemOs {
        self.archives.get_or_init(|| FileSystem::new(true))
    }

    fn note(&self, path: &Path) {
        self.overlay.iter().for_each(|overlay| overlay.watch.note(path));
    }

    fn data(&self, folder: Folder) -> &FolderData {
        &self.folders[folder.0 as usize]
    }

    fn volume(&self, path: &Path) -> Folder {
        let path = path.ancestors().last().unwrap_or(path);
        *lock(&self.volumes).entry(path.to_owned()).or_insert_with(|| self.add_folder(path.to_owned(), None))
    }

    fn add_folder(&self, path: PathBuf, parent: Option<Folder>) -> Folder {
        let above = parent.map(|parent| self.data(parent));
        let name = path.file_name().unwrap_or_default();
        let is_root = path.as_os_str() == self.root.as_os_str();
        let is_packed = name == "__virtual__" || name.as_encoded_bytes().ends_with(b".zip") && !path.is_dir();
        let access = match above.map_or(Access::Probed, |above| above.access) {
            _ if is_root => Access::Listed,
            Access::Probed if self.root.starts_with(&path) => Access::Probed,
            Access::Packed => Access::Packed,
            _ if is_packed => Access::Packed,
            _ => Access::Listed,
        };
        let is_installed = !is_root && (name == NODE_MODULES || above.is_some_and(|above| above.is_installed));
        let (listing, known, manifest) = Default::default();
        Folder(self.folders.push(FolderData { path, parent, access, is_installed, listing, known, manifest }) as u32)
    }

    fn find_within(&self, folder: Folder, path: &Path, links: &mut u32) -> Option<Entry> {
        let mut entry = Entry::Folder(if path.has_root() { self.volume(path) } else { folder });
        for component in path.components() {
            let folder = entry.folder()?;
            match component {
                Component::Normal(name) => entry = self.entry_within(folder, name, links)?,
                Component::ParentDir => entry = Entry::Folder(self.data(folder).parent.unwrap_or(folder)),
                Component::Prefix(_) | Component::RootDir | Component::CurDir => {}
            }
        }
        Some(entry)
    }

    fn entry_within(&self, folder: Folder, name: &OsStr, links: &mut u32) -> Option<Entry> {
        let data = self.data(folder);
        if let Some(&entry) = lock(&data.known).get(name) {
            return entry;
        }
        let (name, kind) = match (data.access == Access::Listed).then(|| self.list(folder)) {
            Some(Ok(listing)) => search(listing, name).map(|(name, kind)| (name.as_os_str(), Some(*kind)))?,
            _ => (name, self.probe(data, name)),
        };
        let path = data.path.join(name);
        let mut target = None;
        if kind == Some(Kind::Link) {
            *links = links.checked_sub(1)?;
            self.note(&path);
            target = Some(self.find_within(folder, &fs::read_link(&path).ok()?, links)?);
        }
        *lock(&data.known).entry(name.to_owned()).or_insert_with(|| match kind? {
            Kind::File => Some(Entry::File(DiskFile(self.files.push((path, folder)) as u32))),
            Kind::Folder => Some(Entry::Folder(self.add_folder(path, Some(folder)))),
            Kind::Link | Kind::Special => target,
        })
    }

    fn probe(&self, data: &FolderData, name: &OsStr) -> Option<Kind> {
        let path = data.path.join(name);
        if data.access == Access::Packed {
            return Some(if self.archives().metadata(&path).ok()?.is_dir() { Kind::Folder } else { Kind::File });
        }
        self.note(&path);
        Some(kind_of(fs::symlink_metadata(path).ok()?.file_type()))
    }
}

fn search<'l>(listing: &'l [(OsString, Kind)], name: &OsStr) -> Option<&'l (OsString, Kind)> {
    match listing.binary_search_by(|(other, _)| other.as_os_str().cmp(name)) {
        Ok(index) => Some(&listing[index]),
        Err(_) if IGNORES_CASE => listing.iter().find(|(other, _)| other.eq_ignore_ascii_case(name)),
        Err(_) => None,
    }
}

fn kind_of(file_type: fs::FileType) -> Kind {
    match file_type {
        _ if file_type.is_file() => Kind::File,
        _ if file_type.is_dir() => Kind::Folder,
        _ if file_type.is_symlink() => Kind::Link,
        _ => Kind::Special,
    }
}
