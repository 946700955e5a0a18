//! Decides which tsconfig files are projects, and which project owns each file that several include.

use std::cmp::Reverse;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::disk::{Disk, DiskFile, Entry, Folder};
use super::tsconfig::{Config, ConfigReader};
use super::walk::Walk;
use super::{Problem, ProblemKind, include, jsconfig};

const MAIN_NAME: &str = "tsconfig.json";

/// How a tsconfig came to be read. Within a folder, the earlier kind has the first claim on a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// PATH is this tsconfig, or one that refers to it.
    Named,
    Main,
    Referenced,
    /// Such as a `tsconfig.spec.json` that nothing refers to.
    Variant,
}

pub struct Candidate {
    pub config: Config,
    pub standing: Standing,
    pub roots: Vec<DiskFile>,
    /// It exists only to be extended.
    pub is_base: bool,
}

type Place = (Folder, String);

struct Read {
    config: Config,
    references: Vec<Place>,
    dead_references: Vec<Problem>,
}

/// Reads the walked tsconfigs, the `named` one, and all that they refer to. Sorted by path.
pub fn read_all(disk: &Disk, reader: &ConfigReader<'_>, walk: &Walk, named: Option<Place>) -> Vec<Candidate> {
    let mut configs: FxHashMap<Place, Read> = FxHashMap::default();
    let mut pending: FxHashSet<Place> = walk.configs.iter().cloned().chain(named.clone()).collect();
    while !pending.is_empty() {
        let read: Vec<_> =
            pending.into_par_iter().map(|place| (place.clone(), read_one(disk, reader, place))).collect();
        pending = read.iter().flat_map(|(_, read)| &read.references).cloned().collect();
        configs.extend(read);
        pending.retain(|place| !configs.contains_key(place));
    }
    let mut wanted = FxHashSet::default();
    let mut stack: Vec<&Place> = named.iter().collect();
    while let Some(place) = stack.pop() {
        if wanted.insert(place.clone()) {
            stack.extend(&configs[place].references);
        }
    }
    let referenced: FxHashSet<Place> = configs.values().flat_map(|read| &read.references).cloned().collect();
    let extended: FxHashSet<DiskFile> = configs.values().flat_map(|read| &read.config.bases).copied().collect();
    let candidates = configs.into_par_iter().map(|(place, Read { mut config, dead_references, .. })| {
        let standing = match &place {
            _ if wanted.contains(&place) => Standing::Named,
            (_, name) if name == MAIN_NAME => Standing::Main,
            (folder, name) if name == jsconfig::JSCONFIG && disk.file(*folder, MAIN_NAME).is_none() => Standing::Main,
            _ if referenced.contains(&place) => Standing::Referenced,
            _ => Standing::Variant,
        };
        let is_base = standing == Standing::Variant
            && disk.file(place.0, &place.1).is_some_and(|file| extended.contains(&file))
            && config.file_list("files").or_else(|| config.file_list("include")).is_none();
        // `references` are not inherited, so no compiler reads those of a mere base.
        let mut problems = if is_base { Vec::new() } else { dead_references };
        let roots = if is_base { Vec::new() } else { include::root_files(disk, &config, &mut problems) };
        config.problems.extend(problems);
        Candidate { config, standing, roots, is_base }
    });
    let mut candidates: Vec<Candidate> = candidates.collect();
    candidates.sort_unstable_by(|left, right| left.config.path.as_os_str().cmp(right.config.path.as_os_str()));
    candidates
}

fn read_one(disk: &Disk, reader: &ConfigReader<'_>, (folder, name): Place) -> Read {
    let config = reader.read(folder, &name);
    let (mut references, mut problems) = (Vec::new(), Vec::new());
    for path in config.references() {
        let file = match disk.find(folder, path.replace('\\', "/")) {
            Some(Entry::Folder(target)) => disk.file(target, MAIN_NAME).map(|_| (target, MAIN_NAME.to_owned())),
            Some(Entry::File(file)) => Some((disk.folder_of(file), disk.file_name(file).into_owned())),
            None => None,
        };
        match file {
            Some(place) => references.push(place),
            None => problems.push(config.problem(
                disk,
                ProblemKind::Configuration,
                format!("refers to `{path}`, which was not found"),
            )),
        }
    }
    Read { config, references, dead_references: problems }
}

/// For each included file, the index of its candidate: a named one, else the nearest above the file.
pub fn claim_files(disk: &Disk, candidates: &[Candidate]) -> FxHashMap<DiskFile, usize> {
    let rank = |file: DiskFile, index: usize| {
        let Candidate { config, standing, .. } = &candidates[index];
        let distance = disk.ancestors(disk.folder_of(file)).position(|folder| folder == config.folder);
        (*standing != Standing::Named, distance.unwrap_or(usize::MAX), *standing, !config.path.ends_with(MAIN_NAME))
    };
    let mut owners = FxHashMap::default();
    for (index, candidate) in candidates.iter().enumerate() {
        for &file in candidate.roots.iter().filter(|&&file| !disk.is_installed(disk.folder_of(file))) {
            let owner = owners.entry(file).or_insert(index);
            if *owner != index && rank(file, index) < rank(file, *owner) {
                *owner = index;
            }
        }
    }
    owners
}

/// For each folder with a tsconfig, the one that lends its options to the files below that none includes.
pub fn leaders(candidates: &[Candidate]) -> FxHashMap<Folder, usize> {
    let mut order: Vec<usize> = (0..candidates.len()).filter(|&index| !candidates[index].is_base).collect();
    order.retain(|&index| candidates[index].standing != Standing::Variant || !candidates[index].roots.is_empty());
    order.sort_by_key(|&index| Reverse((candidates[index].roots.is_empty(), candidates[index].standing, index)));
    order.into_iter().map(|index| (candidates[index].config.folder, index)).collect()
}
