//! The source files that a package's users import: its entry points.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde_json::Value;

use super::{Format, Lookup, Resolver, files};
use crate::discover::{DiskFile, Folder, Layout, PackageId, paths};

/// The entry points of every package of the repository.
pub fn entry_points(layout: &Layout) -> BTreeSet<PathBuf> {
    let (disk, resolver) = (&layout.disk, Resolver::new(layout));
    let mut packages: BTreeMap<PackageId, Vec<DiskFile>> = BTreeMap::new();
    for &file in layout.sources.keys() {
        packages.entry(layout.package_of(disk.folder_of(file))).or_default().push(file);
    }
    let of_package = |(_, sources): (PackageId, Vec<DiskFile>)| {
        let folder = layout.package_folder(disk.folder_of(sources[0]));
        // The package's users have options of their own. Those of its first project give the conditions and release.
        let project = sources.iter().map(|&file| layout.governor(file)).min().unwrap_or(layout.largest);
        let lookup = |format| Lookup { uses_exports: true, ..resolver.lookup(project, format) };
        let subpaths = lookup(Format::Import).subpaths(folder, &sources);
        let resolve = |format| subpaths.iter().filter_map(move |subpath| lookup(format).inside(folder, subpath));
        resolve(Format::Import).chain(resolve(Format::Require)).collect::<Vec<_>>()
    };
    packages.into_par_iter().flat_map_iter(of_package).map(|file| disk.file_path(file).to_owned()).collect()
}

impl Lookup<'_> {
    /// What may follow the package's name in an import. For a key such as `./*`, each source gives some guesses.
    fn subpaths(self, package: Folder, sources: &[DiskFile]) -> Vec<String> {
        let exports = self.disk.manifest(package).and_then(|manifest| manifest.get("exports"));
        let keys = exports.and_then(Value::as_object).into_iter().flat_map(|table| table.keys());
        let mut subpaths = vec![String::new()];
        for key in keys.filter_map(|key| key.strip_prefix("./")) {
            if !key.contains('*') {
                subpaths.push(key.to_owned());
                continue;
            }
            for &file in sources {
                let name = paths::relative(self.disk.path(package), self.disk.file_path(file));
                subpaths.extend(endings(files::stem(&name)).map(|ending| key.replacen('*', ending, 1)));
            }
        }
        subpaths.sort();
        subpaths.dedup();
        subpaths
    }
}

/// `src/ui/index` gives `src/ui/index`, `ui/index`, `index`, `src/ui` and `ui`.
fn endings(stem: &str) -> impl Iterator<Item = &str> {
    let folder = Path::new(stem).parent().and_then(Path::to_str).filter(|_| stem.ends_with("/index"));
    [stem]
        .into_iter()
        .chain(folder)
        .flat_map(|path| std::iter::once(path).chain(path.match_indices('/').map(move |(slash, _)| &path[slash + 1..])))
}
