//! Whether an import can be added to a file, or taken out of it, with no effect on any build but for the name.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::edit::{Edit, Import};
use super::text;
use crate::discover::{ModuleResolution, ProjectId, paths};
use crate::program::{FileId, Program, Resolution};

/// The release that brought `import type`.
const IMPORT_TYPE: (u32, u32) = (3, 8);

#[derive(Default)]
pub struct NewImports {
    /// For an imported file, the projects whose compiler reads it already.
    readers: RefCell<FxHashMap<FileId, FxHashSet<ProjectId>>>,
}

impl NewImports {
    /// Why an import that `edit` needs may not be added.
    pub fn why_not(&self, program: &Program, edit: &Edit) -> Option<String> {
        let is_written =
            |import: &&Import| edit.splices.iter().any(|it| text::mentions(&it.text, import.local.as_str()));
        edit.imports.iter().filter(is_written).find_map(|import| {
            let mut projects = program.projects_compiling(import.file).iter();
            let why = projects.find_map(|&project| self.objection(program, project, import))?;
            Some(format!("it needs an import of `{}`, {why}", import.specifier))
        })
    }

    fn objection(&self, program: &Program, id: ProjectId, import: &Import) -> Option<String> {
        let (project, Import { file, specifier, .. }) = (program.repository().project(id), import);
        let has_specifier = |file| program.slot(file).requests().iter().any(|it| it.specifier.as_str() == specifier);
        if project.typescript.as_ref().is_some_and(|compiler| compiler.release < IMPORT_TYPE) {
            return Some(format!("and the TypeScript of {} has no `import type`", project.name));
        }
        let is_read = match import.resolution {
            Resolution::File(target) => self.is_read_by(program, id, target),
            _ => program.project(id).environment.declares_module(specifier),
        };
        if !is_read {
            return Some(format!("which would add a file to {}", project.name));
        }
        let Resolution::File(target) = import.resolution else { return None };
        let (is_esm, has_extension) = (program.is_esm(*file), specifier.ends_with("js") || specifier.ends_with("ts"));
        let suits_format = match paths::is_relative(specifier) {
            true if is_esm => has_extension && specifier.rsplit('/').next().is_some_and(|name| name.contains('.')),
            true => !program.is_esm(target),
            // A package can lead each format to another file.
            false => program.importers_of(target).iter().any(|&it| program.is_esm(it) == is_esm && has_specifier(it)),
        };
        let is_refused = project.load.resolution == ModuleResolution::Node16 && !suits_format && !has_specifier(*file);
        is_refused.then(|| "which does not suit the file's module format".to_owned())
    }

    fn is_read_by(&self, program: &Program, project: ProjectId, target: FileId) -> bool {
        let readers = || {
            program.leading_to([target]).into_iter().flat_map(|it| program.projects_compiling(it)).copied().collect()
        };
        self.readers.borrow_mut().entry(target).or_insert_with(readers).contains(&project)
    }
}

/// Whether each build of `file` stays the same without its import of `target`. That import can be all that brings in a
/// file to emit, or one that declares globals.
pub fn is_removable(program: &Program, file: FileId, target: FileId) -> bool {
    // Several files may lose that import in one run, so the first of them keeps it.
    let earlier = || program.importers_of(target).iter().copied().take_while(|&other| other < file);
    let is_read_anyway =
        |&project: &ProjectId| [target].into_iter().chain(earlier()).any(|it| program.is_root(project, it));
    program.projects_compiling(file).iter().all(is_read_anyway) || brings_only_exports(program, target)
}

fn brings_only_exports(program: &Program, target: FileId) -> bool {
    let (mut met, mut pending) = (FxHashSet::from_iter([target]), vec![target]);
    while let Some(file) = pending.pop() {
        let slot = program.slot(file);
        let has_globals = slot.global_names().next().is_some()
            || slot.eager().is_some_and(|file| !file.syntax.augmentations.is_empty());
        if has_globals || !slot.references().is_empty() || !paths::is_declaration(slot.name()) {
            return false;
        }
        pending.extend(slot.resolutions().iter().filter_map(|resolution| match *resolution {
            Resolution::File(next) if met.insert(next) => Some(next),
            _ => None,
        }));
    }
    true
}
