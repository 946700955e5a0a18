//! Narrows a run: `--exclude`, `--package`, `--shard`, and the paths that `check` is given.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::{DiscoverError, Disk, DiskFile, Package, PackageId, Settings, Shard, paths};

/// How alike a package's name must be to a mistyped one to be offered in its place.
const MIN_SIMILARITY: f64 = 0.8;

pub struct Filter {
    excluded: Gitignore,
    /// The patterns of a `bivar.toml` in another folder, and the audited folder.
    excluded_from: Option<(Gitignore, PathBuf)>,
    only: Option<FxHashSet<String>>,
    /// Parallel to the repository's packages.
    wanted: Vec<bool>,
}

impl Filter {
    pub fn new(settings: &Settings, root: &Path, packages: &[Package]) -> Result<Filter, DiscoverError> {
        let excluded = matcher(Path::new("."), &settings.exclude)?;
        let excluded_from = match &settings.exclude_from {
            Some((folder, patterns)) => Some((matcher(folder, patterns)?, root.to_owned())),
            None => None,
        };
        let only = settings.only.as_ref().filter(|names| !names.iter().any(|name| name == "."));
        let only = only.map(|names| names.iter().cloned().collect());

        let mut wanted = vec![settings.packages.is_empty(); packages.len()];
        for pattern in &settings.packages {
            let folder = pattern.strip_prefix("./").unwrap_or(pattern).trim_end_matches('/');
            let is_match = |package: &Package| {
                paths::wildcard_matches(pattern, &package.name) || paths::wildcard_matches(folder, &package.folder)
            };
            if !packages.iter().any(is_match) {
                return Err(DiscoverError::UnknownPackage {
                    pattern: pattern.clone(),
                    near: nearest_name(pattern, packages),
                });
            }
            packages.iter().zip(&mut wanted).for_each(|(package, wanted)| *wanted |= is_match(package));
        }
        Ok(Filter { excluded, excluded_from, only, wanted })
    }

    /// Whether `check` was given less than the whole folder.
    pub fn names_files(&self) -> bool {
        self.only.is_some()
    }

    /// `name` gives the path as in reports. It is not called when there are no patterns.
    pub fn excludes(&self, name: impl FnOnce() -> String) -> bool {
        if self.excluded.is_empty() && self.excluded_from.is_none() {
            return false;
        }
        let name = name();
        let matches = |patterns: &Gitignore, path: &Path| patterns.matched_path_or_any_parents(path, false).is_ignore();
        let is_excluded_from = |(patterns, root): &(Gitignore, PathBuf)| {
            paths::normalize(&root.join(&name)).strip_prefix(patterns.path()).is_ok_and(|path| matches(patterns, path))
        };
        !Path::new(&name).has_root()
            && (matches(&self.excluded, Path::new(&name)) || self.excluded_from.as_ref().is_some_and(is_excluded_from))
    }

    pub fn admits(&self, package: PackageId, name: impl Fn() -> String) -> bool {
        let is_named = |only: &FxHashSet<String>| {
            let name = name();
            only.contains(&name) || name.match_indices('/').any(|(end, _)| only.contains(&name[..end]))
        };
        self.wanted[package.0 as usize] && self.only.as_ref().is_none_or(is_named) && !self.excludes(&name)
    }
}

/// Tells whether the patterns of `settings`, whose `path` is a real folder, exclude the file at a real path.
pub fn exclusion(settings: &Settings) -> Result<impl Fn(&Path) -> bool + use<>, DiscoverError> {
    let root = settings.path.clone();
    let filter = Filter::new(&Settings { packages: Vec::new(), ..settings.clone() }, &root, &[])?;
    Ok(move |path: &Path| filter.excludes(|| paths::relative(&root, path)))
}

fn matcher(folder: &Path, patterns: &[String]) -> Result<Gitignore, DiscoverError> {
    let bad_pattern = |pattern: &str, error: ignore::Error| DiscoverError::BadPattern {
        pattern: pattern.to_owned(),
        cause: error.to_string(),
    };
    let mut builder = GitignoreBuilder::new(folder);
    builder.allow_unclosed_class(false);
    for pattern in patterns {
        let anchored = pattern.strip_prefix("./").map(|rest| format!("/{rest}"));
        builder.add_line(None, anchored.as_ref().unwrap_or(pattern)).map_err(|error| bad_pattern(pattern, error))?;
    }
    builder.build().map_err(|error| bad_pattern(&patterns.join(" "), error))
}

/// The TypeScript files that `Settings::only` names, outside `node_modules`.
pub fn named_files(disk: &Disk, settings: &Settings) -> IndexSet<DiskFile> {
    let find = |path: &String| {
        let (folder, name) = path.rsplit_once('/').unwrap_or((".", path));
        let folder = disk.subfolder(disk.root(), folder).filter(|&folder| !disk.is_installed(folder))?;
        disk.file(folder, name).filter(|_| paths::is_source(name))
    };
    settings.only.iter().flatten().filter_map(find).collect()
}

fn nearest_name(pattern: &str, packages: &[Package]) -> Option<String> {
    let likeness =
        |name: &str| strsim::jaro(pattern, name).max(strsim::jaro(pattern, name.rsplit('/').next().unwrap_or(name)));
    let scored = packages.iter().map(|package| (likeness(&package.name), &package.name));
    let best = scored.filter(|&(score, _)| score >= MIN_SIMILARITY).max_by(|left, right| left.0.total_cmp(&right.0));
    best.map(|(_, name)| name.clone())
}

/// Which of the weights fall to `shard`. Each goes to the lightest shard so far, the heaviest first.
pub fn share(weights: &[usize], shard: Shard) -> Vec<bool> {
    let mut order: Vec<usize> = (0..weights.len()).collect();
    order.sort_by_key(|&index| Reverse(weights[index]));
    let mut loads: BinaryHeap<_> = (1..=shard.count).take(weights.len()).map(|index| Reverse((0, index))).collect();
    let mut taken = vec![false; weights.len()];
    for index in order {
        let Some(Reverse((load, lightest))) = loads.pop() else { break };
        taken[index] = lightest == shard.index;
        loads.push(Reverse((load + weights[index], lightest)));
    }
    taken
}
