//! Links projects to one another: which inherit the flag from which, and which refer to which.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::configs::Candidate;
use super::disk::{Disk, DiskFile, Entry};
use super::{Project, ProjectId};

/// What one tsconfig says of others.
pub struct Links {
    file: Option<DiskFile>,
    /// The bases in which setting the flag would set it here.
    flag_sources: Vec<DiskFile>,
    references: Vec<DiskFile>,
}

impl Links {
    pub fn of(disk: &Disk, Candidate { config, roots, .. }: &Candidate) -> Links {
        let find = |path: &Path| match disk.find(config.folder, path)? {
            Entry::File(file) => Some(file),
            Entry::Folder(folder) => disk.file(folder, "tsconfig.json"),
        };
        let flag_sources = if roots.is_empty() { &[] } else { config.bases_heard_on("strictFunctionTypes") };
        Links {
            file: find(&config.path),
            flag_sources: flag_sources.to_vec(),
            references: config.references().filter_map(|path| find(path.replace('\\', "/").as_ref())).collect(),
        }
    }
}

/// Tells each project which others inherit its flag, and returns the references of each. All three lists are parallel.
pub fn connect(links: &[&Links], projects: &mut [Project]) -> Vec<Vec<ProjectId>> {
    let numbered = || links.iter().zip((0..).map(ProjectId));
    let ids: FxHashMap<DiskFile, ProjectId> = numbered().filter_map(|(links, id)| Some((links.file?, id))).collect();
    for (links, id) in numbered() {
        if !projects[id.0 as usize].options.strict_function_types {
            for base in links.flag_sources.iter().filter_map(|file| ids.get(file)) {
                projects[base.0 as usize].heirs.push(id);
            }
        }
    }
    links.iter().map(|links| links.references.iter().filter_map(|file| ids.get(file).copied()).collect()).collect()
}
