//! Which JavaScript files belong to a project: those that its compiler reads under `allowJs`.

use rustc_hash::FxHashSet;
use serde_json::Value;

use super::configs::Candidate;
use super::disk::{Disk, DiskFile};
use super::layout::{Duty, Layout, Source};
use super::paths;
use super::tsconfig::Config;
use super::walk::Walk;

/// A tsconfig whose defaults suit JavaScript.
pub const JSCONFIG: &str = "jsconfig.json";

/// How many imports deep the compiler reads a dependency's JavaScript under a jsconfig.
const JSCONFIG_DEPTH: u64 = 2;

pub fn is_jsconfig(config: &Config) -> bool {
    config.path.ends_with(JSCONFIG)
}

pub fn allows_js(config: &Config) -> bool {
    let flag = |name| config.option(name).and_then(Value::as_bool);
    flag("allowJs").unwrap_or_else(|| is_jsconfig(config) || flag("checkJs") == Some(true))
}

/// Whether the compiler infers the types of a dependency that ships JavaScript alone.
pub fn reads_installed_js(config: &Config) -> bool {
    let depth = config.option("maxNodeModuleJsDepth").and_then(Value::as_u64);
    allows_js(config) && depth.or(is_jsconfig(config).then_some(JSCONFIG_DEPTH)).is_some_and(|depth| depth > 0)
}

/// The files beside a script that a wildcard takes in its place. `a.d.ts` is not one for `a.js`.
pub fn preferred_to(disk: &Disk, file: DiskFile) -> impl Iterator<Item = DiskFile> {
    let name = disk.file_name(file);
    let (stem, extension) = name.rsplit_once('.').unwrap_or_default();
    let others: &[&str] = match extension {
        "js" => &["ts", "tsx"],
        "jsx" => &["ts", "tsx", "js"],
        "mjs" => &["mts", "d.mts"],
        "cjs" => &["cts", "d.cts"],
        _ => &[],
    };
    let stem = stem.to_owned();
    others.iter().filter_map(move |extension| disk.file(disk.folder_of(file), &format!("{stem}.{extension}")))
}

/// Makes sources of the scripts that a tsconfig includes, and of those that the user has `named`.
pub fn adopt_included(disk: &Disk, candidates: &[Candidate], named: impl Iterator<Item = DiskFile>, walk: &mut Walk) {
    let roots =
        candidates.iter().filter(|candidate| allows_js(&candidate.config)).flat_map(|candidate| &candidate.roots);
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
