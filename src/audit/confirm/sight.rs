//! Finds where the compiler saw other types than bivar did. Its silence refutes nothing there.
//!
//! bivar reads a sibling's sources. The compiler may have read its build output, which can be stale or lack
//! declarations, or it may not have found the sibling at all.

use std::path::Path;
use std::time::SystemTime;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::discover::paths;
use crate::program::{AuditedProject, FileId, Origin, Program, Resolution};

pub struct Sight {
    /// The files that the compiler did not read, and all that import them.
    pub unsure: FxHashSet<FileId>,
    /// One of the former for which it read nothing as new.
    pub stale: Option<FileId>,
}

/// `listed` has the files that the compiler read, and is empty where the tool does not tell.
pub fn compare(project: &AuditedProject<'_>, listed: &FxHashSet<String>) -> Sight {
    let program = project.environment.program;
    let compiled = program.compiled().projects.iter().find(|compiled| compiled.id == project.id);
    let groups = compiled.iter().flat_map(|compiled| &compiled.parts).flat_map(|part| &part.groups);
    let checked = groups.flat_map(|&group| &program.compiled().groups[group].files);
    let is_own = |file: &FileId| program.slot(*file).origin() == Origin::Own;

    let mut reached: FxHashSet<FileId> = project.files.iter().chain(checked).copied().filter(is_own).collect();
    let (mut pending, mut importers) = (Vec::from_iter(reached.iter().copied()), FxHashMap::<_, Vec<_>>::default());
    while let Some(file) = pending.pop() {
        for resolution in &program.file(file).resolutions {
            if let Resolution::File(target) = *resolution
                && is_own(&target)
            {
                importers.entry(target).or_default().push(file);
                pending.extend(reached.insert(target).then_some(target));
            }
        }
    }
    let mut unseen: Vec<FileId> = match listed.is_empty() {
        true => compiled.map(|compiled| compiled.built.clone()).unwrap_or_default(),
        false => reached.iter().copied().filter(|&file| !listed.contains(&program.file(file).name)).collect(),
    };
    unseen.sort_unstable();
    let stale = first_stale(program, &unseen, listed);

    let mut unsure: FxHashSet<FileId> = unseen.iter().copied().collect();
    if project.environment.sources().any(|file| unsure.contains(&file)) {
        return Sight { unsure: reached, stale };
    }
    while let Some(file) = unseen.pop() {
        unseen.extend(importers.get(&file).into_iter().flatten().filter(|&&importer| unsure.insert(importer)));
    }
    Sight { unsure, stale }
}

fn first_stale(program: &Program, unseen: &[FileId], listed: &FxHashSet<String>) -> Option<FileId> {
    let repository = program.repository();
    let mut builds = FxHashMap::default();
    unseen.iter().copied().find(|&file| {
        let Some(package) = program.package_of(file) else { return false };
        let folder = || paths::join(&repository.root, &repository.package(package).folder);
        let built = *builds.entry(package).or_insert_with(|| last_build(&repository.root, &folder(), listed));
        built.is_none() || built < modified(&program.file(file).path)
    })
}

/// When the declarations of a package were last written. A build may leave an unchanged one alone, so the script
/// beside it counts too.
fn last_build(root: &Path, package: &Path, listed: &FxHashSet<String>) -> Option<SystemTime> {
    let mut walk = ignore::WalkBuilder::new(package);
    let entries = walk.standard_filters(false).filter_entry(|entry| entry.file_name() != paths::NODE_MODULES).build();
    let times = entries.flatten().filter_map(|entry| {
        let (stem, extension) = entry.file_name().to_str()?.rsplit_once(".d.")?;
        let script = entry.path().with_file_name(format!("{stem}.{}", extension.replace('t', "j")));
        let is_read = listed.is_empty() || listed.contains(&paths::relative(root, entry.path()));
        is_read.then(|| modified(entry.path()).max(modified(&script)))?
    });
    times.max()
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().ok()?.modified().ok()
}
