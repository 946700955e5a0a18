//! Describes a shard well enough for `merge` to refuse those of another audit.

use std::path::Path;

use rayon::prelude::*;

use crate::discover::{self, Repository};
use crate::report::Shard;
use crate::text::digest;

pub fn describe(repository: &Repository, shard: discover::Shard) -> Shard {
    let settings = repository.projects.iter().map(|project| {
        let typescript = project.typescript.as_ref().map(|typescript| &typescript.version);
        format!("{:?}", (&project.name, &project.options, typescript, project.library.source, &project.library.version))
    });
    let packages = repository.packages.iter().map(|package| digest([&package.name, &package.folder]));
    let mut projects: Vec<String> = repository.projects.iter().map(|project| project.name.clone()).collect();
    projects.sort();
    Shard {
        index: shard.index as usize,
        count: shard.count as usize,
        input: digest(settings.chain(packages).chain(sources(&repository.root))),
        projects,
        programs: Default::default(),
    }
}

/// Digests every source file, those of other shards too. That costs little beside parsing this shard's.
fn sources(root: &Path) -> Vec<String> {
    let walk = ignore::WalkBuilder::new(root)
        .git_global(false)
        .git_exclude(false)
        .require_git(false)
        .filter_entry(|entry| entry.file_name() != "node_modules")
        .build();
    let is_source = |entry: &ignore::DirEntry| {
        entry.file_type().is_some_and(|kind| kind.is_file())
            && discover::paths::is_source(&entry.file_name().to_string_lossy())
    };
    let files: Vec<ignore::DirEntry> = walk.flatten().filter(is_source).collect();
    let mut digests: Vec<String> = (files.par_iter())
        .map(|file| {
            let name = file.path().strip_prefix(root).unwrap_or(file.path()).to_string_lossy().replace('\\', "/");
            // Checkouts of one commit may differ in their line ends.
            let text = discover::read_text(file.path()).map(|decoded| decoded.text).unwrap_or_default();
            digest(std::iter::once(&*name).chain(text.lines()))
        })
        .collect();
    digests.sort();
    digests
}
