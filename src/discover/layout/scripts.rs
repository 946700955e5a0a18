//! Which JavaScript files belong to a project: those that its compiler reads under `allowJs`.

use rustc_hash::FxHashSet;

use super::{Duty, Layout, Source};
use crate::discover::configs::Candidate;
use crate::discover::disk::{Disk, DiskFile};
use crate::discover::walk::Walk;
use crate::discover::{jsconfig, paths};

/// Makes sources of the scripts that a tsconfig includes, and of those that the user has `named`.
pub fn adopt_included(disk: &Disk, candidates: &[Candidate], named: impl Iterator<Item = DiskFile>, walk: &mut Walk) {
    let roots = candidates
        .iter()
        .filter(|candidate| jsconfig::allows_js(&candidate.config))
        .flat_map(|candidate| &candidate.roots);
    let included: FxHashSet<DiskFile> = roots.copied().chain(named).collect();
    if !included.is_empty() {
        let adopted = take_scripts(disk, walk, |file| included.contains(&file));
        walk.sources.extend(adopted);
    }
}

/// Gives each other script to the project above it, if that has `allowJs`: its compiler reads what is imported.
pub fn adopt_importable(layout: &mut Layout, walk: &mut Walk) {
    if !layout.plans.iter().any(|plan| plan.options.allows_js) {
        return;
    }
    let project_of = |layout: &Layout, file| {
        let leader = layout.leader_above(layout.disk.folder_of(file));
        leader.filter(|&project| layout.plan(project).options.allows_js)
    };
    for file in take_scripts(&layout.disk, walk, |file| project_of(layout, file).is_some()) {
        if let Some(project) = project_of(layout, file).filter(|_| !layout.sources.contains_key(&file)) {
            layout.sources.insert(file, Source { project, duty: Duty::Skip });
            layout.importable.insert(file);
        }
    }
}

/// Takes the wanted scripts out of the files that are only counted. Two links to one script give it once.
fn take_scripts(disk: &Disk, walk: &mut Walk, is_wanted: impl Fn(DiskFile) -> bool) -> Vec<DiskFile> {
    let (mut taken, mut seen) = (Vec::new(), FxHashSet::default());
    walk.others.retain(|(folder, path, _)| {
        let name = path.file_name().filter(|name| paths::is_script(&name.to_string_lossy()));
        let file = name.and_then(|name| disk.entry(*folder, name)?.file()).filter(|&file| is_wanted(file));
        taken.extend(file.filter(|&file| seen.insert(file)));
        file.is_none()
    });
    taken
}
