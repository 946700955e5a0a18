//! Makes one package of the installed copies of one name and version, so that their classes are the same class.
//! Copies stay apart if their peers differ in version, or if a patch has changed their declarations.
//!
//! The compiler keeps the copy that it meets first. Here it is the shallowest on disk, whoever asks and in whichever
//! shard.

use std::ffi::OsString;
use std::sync::{Mutex, OnceLock};

use rustc_hash::FxHashMap;

use crate::discover::paths::{self, NODE_MODULES};
use crate::discover::{Disk, Folder, Kind, Layout, lock};

#[derive(Default)]
pub struct Copies {
    /// Every `node_modules` folder of the repository, the shallowest first.
    stores: OnceLock<Vec<Folder>>,
    originals: Mutex<FxHashMap<Folder, Folder>>,
}

impl Copies {
    /// The copy that stands for `package`.
    pub fn original(&self, layout: &Layout, package: Folder) -> Folder {
        let disk = &layout.disk;
        if !disk.is_installed(package) {
            return package;
        }
        if let Some(&original) = lock(&self.originals).get(&package) {
            return original;
        }
        let original = self.search(layout, package).unwrap_or(package);
        lock(&self.originals).insert(package, original);
        original
    }

    fn search(&self, layout: &Layout, package: Folder) -> Option<Folder> {
        let disk = &layout.disk;
        let identity =
            |folder| disk.manifest(folder).and_then(|manifest| manifest.text("name").zip(manifest.text("version")));
        let (name, version) = identity(package)?;
        let peers = peers_of(disk, package);
        let copy_in = |store| {
            disk.subfolder(store, name)
                .filter(|&copy| disk.is_installed(copy) && identity(copy) == Some((name, version)))
                .filter(|&copy| copy == package || peers_of(disk, copy) == peers && declare_alike(disk, copy, package))
        };
        let hoisted = disk.subfolder(layout.top, NODE_MODULES);
        // pnpm installs a version once for each set of peers, in folders that start with its name and version.
        let in_pnpm = || {
            let (store, prefix) = (disk.subfolder(hoisted?, ".pnpm")?, format!("{}@{version}", name.replace('/', "+")));
            let mut variants = disk
                .list(store)
                .ok()?
                .iter()
                .filter(|(entry, _)| entry.as_encoded_bytes().starts_with(prefix.as_bytes()));
            variants.find_map(|(entry, _)| copy_in(disk.subfolder(disk.subfolder(store, entry)?, NODE_MODULES)?))
        };
        let anywhere = || self.stores.get_or_init(|| all_stores(layout)).iter().copied().find_map(copy_in);
        hoisted.and_then(copy_in).or_else(in_pnpm).or_else(anywhere)
    }
}

/// The version of each peer dependency that is installed beside a package.
fn peers_of(disk: &Disk, package: Folder) -> Vec<Option<&str>> {
    let store = disk.ancestors(package).find(|&folder| disk.path(folder).ends_with(NODE_MODULES));
    let names = disk.manifest(package).and_then(|manifest| manifest.get("peerDependencies")?.as_object());
    names.into_iter().flatten().map(|(name, _)| disk.manifest(disk.subfolder(store?, name)?)?.text("version")).collect()
}

/// Whether two folders have the same TypeScript files, leaving aside what is installed within them.
fn declare_alike(disk: &Disk, one: Folder, other: Folder) -> bool {
    let (Ok(listed), Ok(others)) = (disk.list(one), disk.list(other)) else { return false };
    let counts = |(name, kind): &&(OsString, Kind)| match kind {
        Kind::Folder => name != NODE_MODULES,
        _ => paths::is_source(&name.to_string_lossy()),
    };
    let is_alike = |(name, _): &(OsString, Kind)| match (disk.entry(one, name), disk.entry(other, name)) {
        (Some(left), Some(right)) => match left.folder().zip(right.folder()) {
            Some((left, right)) => declare_alike(disk, left, right),
            None => {
                left.file().and_then(|file| disk.read(file).ok()) == right.file().and_then(|file| disk.read(file).ok())
            }
        },
        (left, right) => left.is_none() && right.is_none(),
    };
    one == other
        || listed.iter().filter(counts).count() == others.iter().filter(counts).count()
            && listed.iter().filter(counts).all(is_alike)
}

fn all_stores(layout: &Layout) -> Vec<Folder> {
    let disk = &layout.disk;
    let mut stores: Vec<Folder> =
        layout.packages.keys().filter_map(|&package| disk.subfolder(package, NODE_MODULES)).collect();
    let mut next = 0;
    while let Some(&store) = stores.get(next) {
        next += 1;
        for folder in real_subfolders(disk, store) {
            let is_scope = disk.path(folder).file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"@"));
            let packages = if is_scope { real_subfolders(disk, folder).collect() } else { vec![folder] };
            // One call for each package, where listing it would take four.
            let nests = |package: &Folder| {
                disk.path(*package).join(NODE_MODULES).symlink_metadata().is_ok_and(|found| found.is_dir())
            };
            stores
                .extend(packages.into_iter().filter(nests).filter_map(|package| disk.subfolder(package, NODE_MODULES)));
        }
    }
    stores.sort_by_cached_key(|&store| (disk.ancestors(store).count(), disk.path(store)));
    stores
}

fn real_subfolders(disk: &Disk, folder: Folder) -> impl Iterator<Item = Folder> {
    let listed = disk.list(folder).unwrap_or_default().iter().filter(|(_, kind)| *kind == Kind::Folder);
    listed.filter_map(move |(name, _)| disk.subfolder(folder, name))
}
