//! Makes one package of the installed copies of one name and version, so that their classes are the same class.
//! Copies whose peers differ in version stay apart.
//!
//! The compiler keeps the copy that it meets first. Here it is the shallowest on disk, whoever asks and in whichever
//! shard.

use std::sync::{Mutex, OnceLock};

use rustc_hash::FxHashMap;

use crate::discover::{Disk, Folder, Kind, Layout, lock, paths::NODE_MODULES};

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
                .filter(|&copy| copy == package || peers_of(disk, copy) == peers)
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
