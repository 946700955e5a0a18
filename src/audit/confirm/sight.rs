//! Finds where the compiler saw other types than bivar did. Its silence refutes nothing there.
//!
//! bivar reads a sibling's sources. The compiler may have read its build output, which can be stale or lack
//! declarations, or it may not have found the sibling at all.

use std::path::Path;
use std::time::SystemTime;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::discover::{PackageId, paths};
use crate::program::{AuditedProject, FileId, Origin, Program, Resolution};

pub struct Sight {
    /// The files of which the compiler read neither the text nor fresh declarations, and all that import them.
    pub unsure: FxHashSet<FileId>,
    /// A file that the compiler did not read, and that is newer than the declarations which it read of that package.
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
    let mut builds = FxHashMap::default();
    let stale = unseen.iter().copied().find(|&file| is_stale(program, file, listed, &mut builds));
    let declarations = declarations_by_stem(listed);
    // With a stale file nothing is refuted. Without one, a package whose declarations match its sources one for one
    // was seen as its users see it, also where the compiler did not need all of them.
    let fresh: FxHashSet<_> = (unseen.iter().filter(|&&file| has_fresh_declarations(program, file, &declarations)))
        .map(|&file| program.package_of(file))
        .collect();
    unseen.retain(|&file| !fresh.contains(&program.package_of(file)));

    let mut unsure: FxHashSet<FileId> = unseen.iter().copied().collect();
    if project.environment.sources().any(|file| unsure.contains(&file)) {
        return Sight { unsure: reached, stale };
    }
    while let Some(file) = unseen.pop() {
        unseen.extend(importers.get(&file).into_iter().flatten().filter(|&&importer| unsure.insert(importer)));
    }
    Sight { unsure, stale }
}

/// Whether `file` is newer than the declarations of its package that the compiler read. `builds` remembers when each
/// package was built.
pub fn is_stale(
    program: &Program,
    file: FileId,
    listed: &FxHashSet<String>,
    builds: &mut FxHashMap<PackageId, Option<SystemTime>>,
) -> bool {
    let (repository, Some(package)) = (program.repository(), program.package_of(file)) else { return false };
    let folder = || paths::join(&repository.root, &repository.package(package).folder);
    let built = *builds.entry(package).or_insert_with(|| last_build(&repository.root, &folder(), listed));
    built.is_none() || built < modified(&program.file(file).path)
}

fn stem(name: &str) -> &str {
    let name = name.rsplit('/').next().unwrap_or(name);
    name.rsplit_once(".d.").or(name.rsplit_once('.')).map_or(name, |(stem, _)| stem)
}

fn declarations_by_stem(listed: &FxHashSet<String>) -> FxHashMap<&str, Vec<&str>> {
    let mut by_stem: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for name in listed.iter().filter(|name| paths::is_declaration(name) && !name.contains(paths::NODE_MODULES)) {
        by_stem.entry(stem(name)).or_default().push(&**name);
    }
    by_stem
}

/// Whether the compiler read a declaration file that the project of `file` has emitted for it since it last changed.
fn has_fresh_declarations(program: &Program, file: FileId, declarations: &FxHashMap<&str, Vec<&str>>) -> bool {
    let (repository, source) = (program.repository(), program.file(file));
    let Some(project) = program.project_of(file).map(|id| repository.project(id)) else { return false };
    let outputs = &project.load.outputs;
    let mut paths =
        declarations.get(stem(&source.name)).into_iter().flatten().map(|name| paths::join(&repository.root, name));
    project.options.emits_declarations
        && paths.any(|path| {
            let is_output =
                outputs.iter().any(|output| path.starts_with(output)) || path.parent() == source.path.parent();
            is_output
                && modified(&path).max(modified(&path.with_file_name(format!("{}.js", stem(&source.name)))))
                    >= modified(&source.path)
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
