//! Where the repository around a folder starts.

use std::path::{Path, PathBuf};

use super::{Disk, workspace};

/// The top of the git repository that holds `folder`, which is a real path. Without git, the top of its workspace,
/// package or project.
pub fn repository_top(folder: &Path) -> PathBuf {
    git_top(folder).map_or_else(|| workspace_top(folder), Path::to_owned)
}

/// The folder from which an audit of `folder` discovers projects.
pub fn workspace_top(folder: &Path) -> PathBuf {
    let disk = Disk::new(folder.to_owned());
    disk.path(workspace::find_top(&disk)).to_owned()
}

pub fn git_top(folder: &Path) -> Option<&Path> {
    folder.ancestors().find(|above| above.join(".git").exists())
}
