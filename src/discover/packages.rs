//! Finds what the repository's own tools take for packages: named manifests, and the projects of Nx and Angular.

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::disk::{Disk, Folder};
use super::walk::Walk;
use super::{Package, PackageId, json};

/// Sorted by folder. A manifest with no name only sets the module format of a folder, and makes no package.
pub fn find(disk: &Disk, top: Folder, walk: &Walk) -> (Vec<Package>, FxHashMap<Folder, PackageId>) {
    let mut names: FxHashMap<Folder, Option<String>> = FxHashMap::from_iter([(top, None)]);
    let manifests = walk.manifests.iter().chain([&top]);
    let named = manifests.filter_map(|&folder| Some((folder, disk.manifest(folder)?.text("name")?.to_owned())));
    let projects = angular_projects(disk, top, walk).into_iter().chain(nx_projects(disk, top, walk));
    // Where a folder has several names, the manifest's comes last and wins.
    names.extend(projects.chain(named).map(|(folder, name)| (folder, Some(name))));

    let mut folders: Vec<_> =
        names.into_iter().map(|(folder, name)| (disk.name(disk.path(folder)), folder, name)).collect();
    folders.sort_by(|left, right| left.0.cmp(&right.0));
    let ids = folders.iter().zip(0..).map(|(&(_, folder, _), index)| (folder, PackageId(index))).collect();
    let package = |(path, _, name): (String, _, Option<String>)| Package {
        name: name.unwrap_or_else(|| path.clone()),
        folder: path,
    };
    (folders.into_iter().map(package).collect(), ids)
}

/// Other tools have a `project.json` too, so one counts only below an `nx.json`.
fn nx_projects(disk: &Disk, top: Folder, walk: &Walk) -> Vec<(Folder, String)> {
    let is_nx = |&folder: &Folder| disk.file(folder, "nx.json").is_some();
    let tops: Vec<Folder> = walk.manifests.iter().copied().chain([top]).filter(is_nx).collect();
    if tops.is_empty() {
        return Vec::new();
    }
    let mut folders = FxHashSet::default();
    for &file in &walk.sources {
        let below = disk.ancestors(disk.folder_of(file)).take_while(|&folder| folder != top);
        below.take_while(|&folder| folders.insert(folder)).for_each(drop);
    }
    let project = |folder: Folder| {
        let file = disk.file(folder, "project.json").filter(|_| tops.iter().any(|&top| disk.contains(top, folder)))?;
        let name =
            json::parse_object(disk.read(file)).ok().and_then(|fields| Some(fields.get("name")?.as_str()?.to_owned()));
        Some((folder, name.or_else(|| Some(disk.path(folder).file_name()?.to_string_lossy().into_owned()))?))
    };
    folders.into_iter().filter_map(project).collect()
}

fn angular_projects(disk: &Disk, top: Folder, walk: &Walk) -> Vec<(Folder, String)> {
    let mut found = Vec::new();
    for &folder in walk.manifests.iter().chain([&top]) {
        let fields = disk.file(folder, "angular.json").and_then(|file| json::parse_object(disk.read(file)).ok());
        let projects = fields.as_ref().and_then(|fields| fields.get("projects")).and_then(Value::as_object);
        for (name, project) in projects.into_iter().flatten() {
            let root = project.as_str().or_else(|| project.get("root")?.as_str());
            let root = root.and_then(|root| disk.subfolder(folder, root)).filter(|&root| disk.contains(top, root));
            found.extend(root.map(|root| (root, name.clone())));
        }
    }
    found
}
