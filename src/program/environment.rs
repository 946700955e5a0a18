//! The program as one build sees it: its globals, and where its imports lead.
//!
//! There is one table of globals for the whole program. A project has only the list of the files that count for it,
//! and shares that with every project that has the same list.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::reach::FileSet;
use super::view::View;
use super::{FileId, FileSlot, Origin, Program, Resolution, SourceFile, SymbolRef, library};
use crate::discover::{CheckOptions, paths};
use crate::syntax::{Atom, RequestId};

/// The program as one project sees it. This is all that a checker is given.
#[derive(Clone, Copy)]
pub struct Environment<'p> {
    pub program: &'p Program,
    pub options: &'p CheckOptions,
    /// The files with globals or augmentations, in the compiler's order.
    pub(super) files: &'p FileSet,
    pub(super) view: &'p View,
    /// The project whose own build this is, or else a number past all projects.
    pub(super) number: u32,
}

/// The global declarations of every loaded file.
pub struct Globals {
    /// For each name, the whole files that may declare it, each with the piece in question. Sorted.
    parts: FxHashMap<Atom, SmallVec<[(FileId, FileId); 2]>>,
    /// Each `declare module "*.css"`: its pattern and its global name. The longest prefix comes first.
    patterns: Vec<(&'static str, Atom)>,
}

impl Globals {
    pub fn new(slots: &[FileSlot]) -> Globals {
        let mut parts: FxHashMap<Atom, SmallVec<_>> = FxHashMap::default();
        for (slot, id) in slots.iter().zip(0..) {
            let part = (slot.whole(), FileId(id));
            for name in slot.global_names() {
                let parts = parts.entry(name).or_default();
                if parts.last() != Some(&part) {
                    parts.push(part);
                }
            }
        }
        let unquoted =
            parts.keys().filter_map(|&name| Some((name.as_str().strip_prefix('"')?.strip_suffix('"')?, name)));
        let mut patterns: Vec<_> = unquoted.filter(|(pattern, _)| pattern.contains('*')).collect();
        patterns.sort_unstable_by_key(|&(pattern, _)| (std::cmp::Reverse(pattern.find('*')), pattern));
        Globals { parts, patterns }
    }

    /// The whole files that may declare `name`.
    pub fn declarers(&self, name: Atom) -> impl Iterator<Item = FileId> {
        self.parts.get(&name).into_iter().flatten().map(|&(file, _)| file)
    }
}

impl<'p> Environment<'p> {
    /// Whether the compiler reports errors in one of its files.
    pub fn reports_in(self, file: &SourceFile) -> bool {
        !(file.syntax.unchecked || file.is_declaration && self.options.skip_lib_check)
    }

    /// Tells apart the builds that check `file`, within one run. It is 0 for the file's owner.
    pub fn identity(self, file: &SourceFile) -> u64 {
        let is_owner = self.program.project_of(file.id).is_some_and(|owner| owner.0 == self.number);
        if is_owner { 0 } else { u64::from(self.number) + 1 }
    }

    pub fn resolution(self, file: &SourceFile, request: RequestId) -> Resolution {
        let key = file.syntax.requests[request.0 as usize].key();
        let detour = self.view.detours.get(&self.program.slot(file.id).whole());
        let changed = detour.and_then(|detour| detour.resolutions.iter().find(|(other, _)| *other == key));
        changed.map_or_else(|| file.resolution(request), |&(_, resolution)| resolution)
    }

    /// The implicit import of `jsx-runtime`, under the automatic JSX runtime.
    pub fn jsx_runtime(self, file: &SourceFile) -> Option<FileId> {
        self.view.detours.get(&file.id).map_or(file.jsx_runtime, |detour| detour.jsx_runtime)
    }

    /// For a source that this build reads only as the declarations which another build emits: that build's options.
    pub fn emitter_of(self, file: &SourceFile) -> Option<&'p CheckOptions> {
        self.view.sources.as_ref()?;
        let family = self.program.imports.family(file.id).filter(|&family| self.view.takes_declarations_of(family))?;
        Some(&self.program.repository.project(family).options)
    }

    /// This build under the options of `emitter_of`, if those can infer other types.
    pub fn as_emitter_of(self, file: &SourceFile) -> Option<Environment<'p>> {
        let theirs = self.emitter_of(file)?;
        // A build without null checks drops `null` from the declarations that it reads.
        let options = match self.options.strict_null_checks {
            true => theirs,
            false => &self.program.builds.of(self.program.imports.family(file.id)?).without_null_checks,
        };
        (!options.infers_like(self.options)).then_some(Environment { options, ..self })
    }

    /// The parts of the global `name`, in the order in which the compiler merges them: the standard library, then
    /// scripts, then the `declare global` blocks of modules.
    pub fn global(self, name: Atom) -> SmallVec<[SymbolRef<'p>; 2]> {
        let Some(parts) = self.program.globals.parts.get(&name) else { return SmallVec::new() };
        let symbol = |&(_, piece): &(FileId, FileId)| {
            let file = self.program.file(piece);
            Some(file.symbol(*file.syntax.globals.get(&name)?))
        };
        // A name that every project declares for itself has more parts than this project has files.
        let mut found: SmallVec<[SymbolRef<'p>; 2]> = if parts.len() > self.files.len() {
            let of_file = |file| {
                parts[parts.partition_point(|part| part.0 < file)..].iter().take_while(move |part| part.0 == file)
            };
            self.sources().flat_map(of_file).filter_map(symbol).collect()
        } else {
            parts.iter().filter(|(file, _)| self.files.contains(file)).filter_map(symbol).collect()
        };
        found.sort_by_key(|part| (part.file.syntax.module.is_some(), self.rank(part.file)));
        found
    }

    fn rank(self, file: &SourceFile) -> (Option<usize>, FileId) {
        (self.files.get_index_of(&self.program.slot(file.id).whole()), file.id)
    }

    /// Every global name once, in an order that is the same on every run.
    pub fn global_names(self) -> Vec<Atom> {
        let (mut names, mut seen) = (Vec::new(), FxHashSet::default());
        let pieces = |whole: FileId| {
            self.program.slots()[whole.0 as usize..].iter().take_while(move |slot| slot.whole() == whole)
        };
        for file in self.sources().flat_map(pieces).map(FileSlot::file) {
            let mut declared: Vec<_> = file.syntax.globals.iter().map(|(&name, &symbol)| (symbol, name)).collect();
            declared.sort_unstable_by_key(|&(symbol, name)| (symbol, name.as_str()));
            names.extend(declared.into_iter().map(|(_, name)| name).filter(|&name| seen.insert(name)));
        }
        names
    }

    /// The global name of the best `declare module "*.css"` pattern for `specifier`. Of two with equally long
    /// prefixes, the one declared first is the best.
    pub fn ambient_pattern(self, specifier: &str) -> Option<Atom> {
        let matching =
            self.program.globals.patterns.iter().filter(|(pattern, _)| paths::capture(pattern, specifier).is_some());
        let ranked = matching.filter_map(|&(pattern, name)| {
            let first = *self.global(name).first()?;
            Some(((std::cmp::Reverse(pattern.find('*')), self.rank(first.file), first.id), name))
        });
        ranked.min_by_key(|&(rank, _)| rank).map(|(_, name)| name)
    }

    /// The module augmentations in the files that the project reaches, in file order.
    pub fn augmentations(self) -> Vec<(RequestId, SymbolRef<'p>)> {
        let of_file = |file: &'p SourceFile| {
            file.syntax.augmentations.iter().map(|&(request, symbol)| (request, file.symbol(symbol)))
        };
        self.sources().filter_map(|file| self.program.slot(file).eager()).flat_map(of_file).collect()
    }

    /// Whether a `declare module` gives `specifier` its types.
    pub fn declares_module(self, specifier: &str) -> bool {
        let parts = self.program.globals.parts.get(&Atom::new(specifier).quoted());
        parts.into_iter().flatten().any(|(file, _)| self.files.contains(file))
            || self.ambient_pattern(specifier).is_some()
    }

    /// Whether a missing import is `any` for good: it stands in a declaration file that the compiler does not check,
    /// and names a part of a package that has only hand-written declarations.
    pub fn excuses_import(self, file: &SourceFile, specifier: &str) -> bool {
        file.is_declaration
            && self.options.skip_lib_check
            && !paths::is_relative(specifier)
            && self.declares_module(paths::split_package(specifier).0)
    }

    /// Whether its standard library is TypeScript's, and not the small one that is built in.
    pub fn has_whole_library(self) -> bool {
        let slots = self.sources().map(|file| self.program.slot(file));
        slots.take(1).any(|slot| slot.origin() == Origin::StandardLibrary && slot.name() != library::CORE_NAME)
    }

    /// The whole files with globals or augmentations.
    pub fn sources(self) -> impl Iterator<Item = FileId> {
        self.files.iter().copied()
    }
}
