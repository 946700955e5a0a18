//! Narrows a run: `--exclude`, `--package` and `--shard`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ignore::gitignore::{Gitignore, GitignoreBuilder};

use super::{DiscoverError, Package, PackageId, Settings, Shard, paths};

/// How alike a package's name must be to a mistyped one to be offered in its place.
const MIN_SIMILARITY: f64 = 0.8;

pub struct Filter {
    excluded: Gitignore,
    /// Parallel to the repository's packages.
    wanted: Vec<bool>,
}

impl Filter {
    pub fn new(settings: &Settings, packages: &[Package]) -> Result<Filter, DiscoverError> {
        let bad_pattern = |pattern: &str, error: ignore::Error| DiscoverError::BadPattern {
            pattern: pattern.to_owned(),
            cause: error.to_string(),
        };
        let mut builder = GitignoreBuilder::new(".");
        builder.allow_unclosed_class(false);
        for pattern in &settings.exclude {
            let anchored = pattern.strip_prefix("./").map(|rest| format!("/{rest}"));
            builder
                .add_line(None, anchored.as_ref().unwrap_or(pattern))
                .map_err(|error| bad_pattern(pattern, error))?;
        }
        let excluded = builder.build().map_err(|error| bad_pattern(&settings.exclude.join(" "), error))?;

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
        Ok(Filter { excluded, wanted })
    }

    /// `name` gives the path as in reports. It is not called when there are no patterns.
    pub fn excludes(&self, name: impl FnOnce() -> String) -> bool {
        if self.excluded.is_empty() {
            return false;
        }
        let name = name();
        !std::path::Path::new(&name).has_root() && self.excluded.matched_path_or_any_parents(name, false).is_ignore()
    }

    pub fn admits(&self, package: PackageId, name: impl FnOnce() -> String) -> bool {
        self.wanted[package.0 as usize] && !self.excludes(name)
    }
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
