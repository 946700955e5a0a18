//! Sorts the given paths into jobs: one load of a repository for all the paths that share it and a `bivar.toml`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::Error;
use crate::cli::config::Config;
use crate::cli::target::{LoadArgs, Target};
use crate::discover::{git_top, paths, workspace_top};
use crate::report::Document;

pub struct Job {
    /// The folder that the job's report is relative to.
    pub root: PathBuf,
    pub target: Target,
    /// The folders below the root that were named.
    folders: Vec<PathBuf>,
}

/// What to hand to discovery, and the `bivar.toml` that applies.
type Home = (PathBuf, Option<PathBuf>);

/// `here` is the real path of the current folder.
pub fn plan(given: &[PathBuf], here: &Path, args: &LoadArgs) -> Result<Vec<Job>, Error> {
    let mut homes: BTreeMap<PathBuf, Home> = BTreeMap::new();
    let mut groups: BTreeMap<Home, Vec<PathBuf>> = BTreeMap::new();
    for path in given {
        let real = path.canonicalize().map_err(|cause| Error::io("read", path, cause))?;
        let folder = if real.is_dir() { &real } else { real.parent().unwrap_or(&real) };
        let home = homes.entry(folder.to_owned()).or_insert_with(|| (root_for(folder, here), Config::nearest(folder)));
        if !real.is_dir() && is_tsconfig(&real) {
            groups.entry((real.clone(), home.1.clone())).or_default().push(folder.to_owned());
        } else if real.is_dir() || super::changed::is_code(&real) {
            groups.entry(home.clone()).or_default().push(real);
        }
    }
    groups.into_iter().rev().map(|(home, named)| Job::new(home, named, here, args)).collect()
}

/// The current folder, so that the answers are those of `bivar audit` there, unless `folder` belongs to something else.
fn root_for(folder: &Path, here: &Path) -> PathBuf {
    let has_own_settings = || ["package.json", "tsconfig.json"].iter().any(|name| here.join(name).exists());
    let repository = git_top(here);
    let is_ours = folder.starts_with(here) && git_top(folder) == repository;
    if is_ours && (repository.is_some() || has_own_settings()) {
        return here.to_owned();
    }
    let top = workspace_top(folder);
    if is_ours && here.starts_with(&top) { here.to_owned() } else { top }
}

fn is_tsconfig(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.ends_with(".json") && (name.starts_with("tsconfig") || name.starts_with("jsconfig"))
}

impl Job {
    fn new((path, config): Home, mut named: Vec<PathBuf>, here: &Path, args: &LoadArgs) -> Result<Job, Error> {
        let root = if path.is_dir() { path.clone() } else { path.parent().unwrap_or(&path).to_owned() };
        let mut target = args.resolve_for_check(path, &root, config.as_deref(), here)?;
        target.settings.only = Some(named.iter().map(|path| paths::relative(&root, path)).collect());
        named.retain(|path| *path != root && path.is_dir());
        Ok(Job { root, target, folders: named })
    }

    /// Whether all of the root was named.
    pub fn is_whole(&self) -> bool {
        self.target.settings.only.iter().flatten().any(|path| path.is_empty() || path == ".")
    }

    /// A job for each named folder in which nothing was checked. If git ignores it, only a run of its own looks inside.
    pub fn ignored_folders(&self, report: Option<&Document>, here: &Path, args: &LoadArgs) -> Result<Vec<Job>, Error> {
        let is_unseen = |folder: &&PathBuf| {
            let name = paths::relative(&self.root, folder) + "/";
            !report.is_some_and(|report| report.files.iter().any(|file| file.starts_with(&name)))
        };
        let job =
            |folder: &PathBuf| Job::new((folder.clone(), Config::nearest(folder)), vec![folder.clone()], here, args);
        self.folders.iter().filter(is_unseen).map(job).collect()
    }
}
