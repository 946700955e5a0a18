//! typescript-strict-plugin, whose `tsc-strict` checks some files of a project once more, under `--strict`.

use std::path::{Path, PathBuf};

use globset::{Glob, GlobSet};

use super::disk::Disk;
use super::tsconfig::Config;
use super::version::Release;
use super::{CheckOptions, defaults, json, paths};

#[derive(Clone, Debug)]
pub struct StrictPlugin {
    pub options: CheckOptions,
    /// Empty means everywhere.
    paths: Vec<PathBuf>,
    excluded: Vec<PathBuf>,
    excluded_patterns: GlobSet,
}

impl StrictPlugin {
    pub fn of(disk: &Disk, config: &Config, release: Release) -> Option<StrictPlugin> {
        let plugins = config.option("plugins")?.as_array()?;
        let plugin = plugins.iter().find(|plugin| plugin["name"] == "typescript-strict-plugin")?;
        let paths = |field: &str| {
            json::strings(&plugin[field]).map(|path| paths::join(disk.path(config.folder), path)).collect()
        };
        let patterns = json::strings(&plugin["excludePattern"]).filter_map(|pattern| Glob::new(pattern).ok());
        Some(StrictPlugin {
            options: defaults::apply(disk, &config.with_strict(), release, &mut Vec::new()).0,
            paths: paths("paths"),
            excluded: paths("exclude"),
            excluded_patterns: GlobSet::new(patterns).unwrap_or_default(),
        })
    }

    /// Whether `tsc-strict` reports the errors of a file. A comment in it wins over the paths.
    pub fn covers(&self, path: &Path, text: &str) -> bool {
        let comments = || text.lines().filter_map(|line| line.trim_start().strip_prefix("//"));
        let says = |word: &str| comments().any(|comment| comment.split_whitespace().any(|other| other == word));
        let is_within = |folders: &[PathBuf]| folders.iter().any(|folder| path.starts_with(folder));
        let is_listed = (self.paths.is_empty() || is_within(&self.paths))
            && !is_within(&self.excluded)
            && !self.excluded_patterns.is_match(path);
        !says("@ts-strict-ignore") && (is_listed || says("@ts-strict"))
    }
}
