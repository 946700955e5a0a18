//! Sums up the imports of audited files that lead nowhere, and says what would help.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{AuditedProject, Program, UnresolvedImport};
use crate::discover::{Layout, LineIndex, Problem, ProblemKind, paths};
use crate::syntax::Atom;

/// The hint for a package that a manifest asks for and that is not there.
pub const INSTALL_HINT: &str = "install the repository's dependencies";

const RELATIVE: &str = ".";
const NODE: &str = "(Node.js)";

/// An import with no types on disk. An ambient module may still declare it.
pub struct MissingImport {
    pub specifier: Atom,
    /// Absent for the implicit import of the JSX runtime.
    pub start: Option<u32>,
}

/// `missing` is indexed by file. Each file with any also gets one problem, which names them.
pub fn sum_up(
    program: &Program,
    layout: &Layout,
    missing: &[Vec<MissingImport>],
) -> (Vec<UnresolvedImport>, Vec<Problem>) {
    let projects: Vec<AuditedProject<'_>> = program.projects().collect();
    let per_file = projects.par_iter().flat_map(|project| {
        project.files.par_iter().filter_map(|&id| {
            let is_open = |import: &&MissingImport| {
                let (environment, specifier) = (project.environment, import.specifier.as_str());
                !environment.declares_module(specifier) && !environment.excuses_import(program.file(id), specifier)
            };
            let open: Vec<&MissingImport> = missing[id.0 as usize].iter().filter(is_open).collect();
            let (file, first) = (program.file(id), open.first()?);
            let names: Vec<String> = open.iter().map(|import| format!("`{}`", import.specifier)).collect();
            let position = first.start.map(|start| LineIndex::new(&file.text).position(start));
            let message = format!("cannot find the types of {}", names.join(", "));
            Some((Problem { file: file.name.clone(), position, kind: ProblemKind::Unresolved, message }, open))
        })
    });
    let per_file: Vec<(Problem, Vec<&MissingImport>)> = per_file.collect();
    let mut totals: BTreeMap<&str, (usize, &str, bool)> = BTreeMap::new();
    for (problem, open) in per_file.iter().filter(|(problem, _)| !program.is_outside_builds(&problem.file)) {
        for import in open {
            let (imports, example, are_mapped) = totals.entry(group(import)).or_insert((0, &problem.file, true));
            *are_mapped = *are_mapped && is_mapped(layout, import.specifier.as_str());
            *imports += 1;
            *example = (*example).min(&problem.file);
        }
    }
    let hints = (!totals.is_empty()).then(|| Hints::new(layout));
    let rows = totals.into_iter().filter_map(|(package, (imports, example, are_mapped))| {
        Some(UnresolvedImport {
            package: package.to_owned(),
            imports,
            example: example.to_owned(),
            hint: hints.as_ref()?.about(if are_mapped && is_alias(package) { RELATIVE } else { package }),
        })
    });
    (rows.collect(), per_file.into_iter().map(|(problem, _)| problem).collect())
}

fn group(import: &MissingImport) -> &'static str {
    let specifier = import.specifier.as_str();
    let name = paths::split_package(specifier).0;
    match specifier {
        _ if paths::is_relative(specifier) => RELATIVE,
        _ if name.starts_with("node:") || nodejs_built_in_modules::is_nodejs_builtin_module(name) => NODE,
        _ if specifier.starts_with("@/") => "@",
        _ => name,
    }
}

fn is_alias(package: &str) -> bool {
    package.starts_with(['#', '~', '$']) || package == "@"
}

/// Whether some tsconfig's `paths` has it, so that the file is what is missing.
fn is_mapped(layout: &Layout, specifier: &str) -> bool {
    layout
        .plans
        .iter()
        .filter_map(|plan| plan.options.paths.as_ref())
        .any(|(_, map)| !map.targets(specifier).is_empty())
}

struct Hints<'l> {
    layout: &'l Layout,
    /// What any manifest of the repository depends on.
    declared: FxHashSet<&'l str>,
}

impl<'l> Hints<'l> {
    fn new(layout: &'l Layout) -> Hints<'l> {
        Hints { layout, declared: layout.declared_dependencies().collect() }
    }

    fn about(&self, package: &str) -> String {
        let Layout { disk, workspace, top, .. } = self.layout;
        let types = paths::types_package(package);
        let located = || workspace.locate(disk, *top, package).next();
        match package {
            RELATIVE => "generate the missing files, or declare such modules in a .d.ts file".to_owned(),
            NODE => "install @types/node, and name `node` in the tsconfig's `types` if it has any or TypeScript is 6 or later".to_owned(),
            _ if is_alias(package) => "add this alias to the tsconfig's `paths`, or to `imports` in package.json".to_owned(),
            _ => match located() {
                Some(folder) if disk.is_installed(folder) => {
                    format!("it is installed but has no types at that path; check `moduleResolution`, or install {types}")
                }
                Some(_) => "it is the repository's own, but no source was found for that path; build it, or add it to `paths`".to_owned(),
                None if self.declared.contains(package) || self.declared.contains(&*types) => INSTALL_HINT.to_owned(),
                None => "no package.json depends on it; install it, or add it to the tsconfig's `paths`".to_owned(),
            },
        }
    }
}
