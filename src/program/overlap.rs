//! Says whether one project's globals can change an answer that was found with another's.
//!
//! They can where a file that only one of the two has merges into a name that the other knows, or augments a module.
//! A name that only the owner has is an error in both modes elsewhere; one that the owner lacks is undecided there.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::reach::FileSet;
use super::{FileId, Origin, Program};
use crate::discover::{ProjectId, paths};
use crate::syntax::Atom;

pub struct Overlap<'p> {
    program: &'p Program,
    /// Indexed by file.
    traits: Vec<OnceLock<Traits>>,
}

struct Traits {
    /// It changes or replaces a module.
    touches_modules: bool,
    /// Its globals that other files declare too.
    shared: SmallVec<[Atom; 2]>,
}

impl<'p> Overlap<'p> {
    pub fn new(program: &'p Program) -> Overlap<'p> {
        Overlap { program, traits: program.files.iter().map(|_| OnceLock::new()).collect() }
    }

    /// The globals of `project` that the files of `owner` can see, and whether they differ from the owner's.
    pub fn between(&self, project: ProjectId, owner: ProjectId) -> (Vec<FileId>, bool) {
        let (ours, theirs) = (self.program.globals_of(project), self.program.globals_of(owner));
        let added: Vec<FileId> = self.merging(ours, theirs).collect();
        let differs = !added.is_empty() || self.merging(theirs, ours).next().is_some();
        (self.keep(ours, theirs, &added), differs)
    }

    /// The globals of `project` for a dependency that brings `its` along: those, and what the repository merges in.
    pub fn for_dependency(&self, project: ProjectId, its: FileSet) -> Vec<FileId> {
        let ours = self.program.globals_of(project);
        let is_library = |file: &FileId| self.origin(*file) == Origin::StandardLibrary;
        let its: FileSet = its.into_iter().chain(ours.iter().copied().filter(is_library)).collect();
        let added: Vec<FileId> = self.merging(ours, &its).filter(|&file| self.origin(file) == Origin::Own).collect();
        self.keep(ours, &its, &added)
    }

    /// A file that is `added` may use the names of its neighbours, so those stay too.
    fn keep(&self, ours: &FileSet, theirs: &FileSet, added: &[FileId]) -> Vec<FileId> {
        let home =
            |file: FileId| (self.origin(file) == Origin::Own, paths::installed_package(self.program.slot(file).name()));
        let homes: FxHashSet<_> = added.iter().map(|&file| home(file)).collect();
        let is_kept = |file: &FileId| {
            theirs.contains(file)
                || self.origin(*file) == Origin::StandardLibrary
                || !homes.is_empty() && homes.contains(&home(*file))
        };
        let mut kept: Vec<FileId> = ours.iter().copied().filter(is_kept).collect();
        kept.sort_unstable();
        kept
    }

    /// The files that only `some` has, and that change what `others` declare.
    fn merging(&self, some: &FileSet, others: &FileSet) -> impl Iterator<Item = FileId> {
        some.iter().copied().filter(move |file| {
            let is_known = |&name: &Atom| self.program.globals.declarers(name).any(|file| others.contains(&file));
            !others.contains(file) && {
                let traits = self.traits(*file);
                traits.touches_modules || traits.shared.iter().any(is_known)
            }
        })
    }

    fn origin(&self, file: FileId) -> Origin {
        self.program.slot(file).origin()
    }

    fn traits(&self, file: FileId) -> &Traits {
        self.traits[file.0 as usize].get_or_init(|| {
            let pieces = self.program.files[file.0 as usize..].iter().take_while(|slot| slot.whole() == file);
            let names: Vec<Atom> = pieces.flat_map(|slot| slot.global_names()).collect();
            let is_module = |name: &Atom| name.as_str().starts_with('"') && !name.as_str().contains('*');
            let augments = self.program.slot(file).eager().is_some_and(|file| !file.syntax.augmentations.is_empty());
            let is_shared = |&name: &Atom| self.program.globals.declarers(name).any(|other| other != file);
            Traits {
                touches_modules: augments || self.origin(file) == Origin::Own && names.iter().any(is_module),
                shared: names.into_iter().filter(is_shared).collect(),
            }
        })
    }
}
