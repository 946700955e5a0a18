//! Resolves module specifiers and `types` references by TypeScript's rules.
//!
//! oxc_resolver locates packages under Yarn Plug'n'Play. The rest is done here, on discovery's cached tree, because
//! its declaration resolver takes the first `typesVersions` entry whatever the version, stops at the first export
//! condition even if that has no types, and cannot lead from missing build output to a source.

mod copies;
mod entries;
mod files;
mod packages;
mod sources;
mod strays;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use self::copies::Copies;
pub use self::entries::entry_points;
use self::sources::Outputs;
use crate::discover::{Disk, DiskFile, Folder, Layout, LoadOptions, ModuleResolution, ProjectId, expand, lock, paths};
use crate::syntax::Atom;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    File(DiskFile),
    /// A sibling's source, which stands in for the build output that the compiler reads.
    Built(DiskFile),
    /// JavaScript with no declarations, or a stray import of a dependency.
    Untyped,
    Missing,
}

/// Which condition of a package's `exports` an import picks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    Import,
    Require,
}

/// Types anywhere beat JavaScript nearby, so a lookup makes a pass for each.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Want {
    Types,
    Script,
}

pub struct Resolver<'l> {
    layout: &'l Layout,
    outputs: Outputs<'l>,
    copies: Copies,
    named: Mutex<FxHashMap<(ProjectId, Folder, Atom, Format), Target>>,
    type_roots: Mutex<FxHashMap<packages::TypeRootKey, Arc<packages::TypeRoot>>>,
    /// The packages that the repository's manifests name.
    declared: OnceLock<FxHashSet<String>>,
}

/// One pass of one lookup.
#[derive(Clone, Copy)]
struct Lookup<'r> {
    resolver: &'r Resolver<'r>,
    disk: &'r Disk,
    options: &'r LoadOptions,
    format: Format,
    want: Want,
    uses_exports: bool,
    /// Build output gives way to its source.
    finds_sources: bool,
}

impl<'l> Resolver<'l> {
    pub fn new(layout: &'l Layout) -> Resolver<'l> {
        let (copies, named, type_roots, declared) = Default::default();
        Resolver { layout, outputs: Outputs::new(layout), copies, named, type_roots, declared }
    }

    /// Resolves an import that stands in the folder `from`, under the options of `project`.
    pub fn module(&self, project: ProjectId, from: Folder, specifier: Atom, format: Format) -> Target {
        let (layout, disk) = (self.layout, &self.layout.disk);
        let is_built = |file: DiskFile| {
            let folder = disk.folder_of(file);
            !disk.is_installed(folder)
                && layout.package_folder(folder) != layout.package_folder(from)
                && self.as_built(project, from, specifier, format) != Some(file)
        };
        match self.source_of(project, from, specifier, format) {
            Target::File(file) if is_built(file) => Target::Built(file),
            target => target,
        }
    }

    fn source_of(&self, project: ProjectId, from: Folder, specifier: Atom, format: Format) -> Target {
        let (lookup, text) = (self.lookup(project, format), specifier.as_str());
        if paths::is_relative(text) {
            return lookup.both_passes(from, |lookup| lookup.relative(from, text));
        }
        let disk = lookup.disk;
        let is_landmark = |&folder: &Folder| {
            lookup.options.resolution == ModuleResolution::Classic
                || disk.entry(folder, "package.json").or_else(|| disk.entry(folder, paths::NODE_MODULES)).is_some()
        };
        // Every folder below a package's own sees the same packages.
        let from = disk.ancestors(from).find(is_landmark).unwrap_or(from);
        let key = (project, from, specifier, format);
        if let Some(&target) = lock(&self.named).get(&key) {
            return target;
        }
        let mut target = lookup.both_passes(from, |lookup| lookup.named(from, text));
        if target == Target::Missing && disk.is_installed(from) {
            let other = Lookup { uses_exports: !lookup.uses_exports, ..lookup };
            target = match other.both_passes(from, |lookup| lookup.named(from, text)) {
                // The file is there, and the options keep the compiler from it.
                Target::File(_) => Target::Untyped,
                _ if self.is_stray(from, text) || self.is_outdated(from, text) => Target::Untyped,
                _ => Target::Missing,
            };
        }
        lock(&self.named).insert(key, target);
        target
    }

    /// Whether the project's `paths` or `baseUrl` may have a say in where `specifier` leads.
    pub fn may_be_alias(&self, project: ProjectId, specifier: &str) -> bool {
        let (disk, options) = (&self.layout.disk, &self.layout.plan(project).options);
        let first = files::stem(specifier.split('/').next().unwrap_or(specifier));
        let is_below = |base: &PathBuf| {
            let listed = disk.subfolder(options.folder, base).and_then(|base| disk.list(base).ok()).unwrap_or_default();
            listed.iter().any(|(name, _)| name.as_encoded_bytes().starts_with(first.as_bytes()))
        };
        !paths::is_relative(specifier)
            && (options.paths.as_ref().is_some_and(|(_, map)| !map.targets(specifier).is_empty())
                || options.base_url.as_ref().is_some_and(is_below))
    }

    /// The file that the compiler takes for an import, which may be build output.
    pub fn as_built(&self, project: ProjectId, from: Folder, specifier: Atom, format: Format) -> Option<DiskFile> {
        let (lookup, text) = (Lookup { finds_sources: false, ..self.lookup(project, format) }, specifier.as_str());
        let is_relative = paths::is_relative(text);
        lookup
            .both_passes(
                from,
                |lookup| if is_relative { lookup.relative(from, text) } else { lookup.named(from, text) },
            )
            .file()
    }

    /// Resolves `/// <reference path>`.
    pub fn path_reference(&self, project: ProjectId, from: Folder, path: &str) -> Option<DiskFile> {
        let (lookup, path) = (self.lookup(project, Format::Require), path.replace('\\', "/"));
        let exact = lookup
            .disk
            .find(from, &path)
            .and_then(|entry| entry.file())
            .filter(|_| paths::is_source(&path) || lookup.options.allows_js && paths::is_script(&path));
        exact.or_else(|| lookup.load(from, Path::new(&path)))
    }

    fn lookup(&self, project: ProjectId, format: Format) -> Lookup<'_> {
        let options = &self.layout.plan(project).options;
        Lookup {
            resolver: self,
            disk: &self.layout.disk,
            options,
            format,
            want: Want::Types,
            uses_exports: options.uses_exports,
            finds_sources: true,
        }
    }
}

impl Lookup<'_> {
    fn both_passes(self, from: Folder, find: impl Fn(Self) -> Option<DiskFile>) -> Target {
        if let Some(file) = find(self) {
            return Target::File(file);
        }
        match find(Lookup { want: Want::Script, ..self }) {
            None => Target::Missing,
            Some(file) if self.options.allows_js && !self.disk.is_installed(self.disk.folder_of(file)) => {
                Target::File(file)
            }
            // bivar reads a dependency's JavaScript one import deep. What lies further is undecided.
            Some(_) if self.options.reads_installed_js && self.disk.is_installed(from) => Target::Missing,
            Some(file) if self.options.reads_installed_js => Target::File(file),
            Some(_) => Target::Untyped,
        }
    }

    fn relative(self, from: Folder, specifier: &str) -> Option<DiskFile> {
        if specifier.contains('\\') {
            return self.relative(from, &specifier.replace('\\', "/"));
        }
        self.load(from, Path::new(specifier)).or_else(|| {
            // `rootDirs` lays several folders over each other.
            let path = paths::join(self.disk.path(from), specifier);
            let within = self.options.root_dirs.iter().filter_map(|root| path.strip_prefix(root).ok());
            let rest = within.min_by_key(|rest| rest.as_os_str().len())?;
            self.options.root_dirs.iter().find_map(|root| self.load(from, &root.join(rest)))
        })
    }

    fn named(self, from: Folder, specifier: &str) -> Option<DiskFile> {
        let (disk, options) = (self.disk, self.options);
        let mapped = || {
            let (base, map) = options.paths.as_ref()?;
            map.targets(specifier)
                .iter()
                .find_map(|target| self.load_target(from, &expand(target, base, disk.path(options.folder))))
        };
        let based = || self.load(from, &options.base_url.as_ref()?.join(specifier));
        let classic = || disk.ancestors(from).find_map(|folder| self.file(folder, Path::new(specifier)));
        mapped()
            .or_else(based)
            .or_else(|| (options.resolution == ModuleResolution::Classic).then(classic).flatten())
            .or_else(|| self.within_own_package(from, specifier))
            .or_else(|| self.package(from, specifier))
    }
}

impl Target {
    pub fn file(self) -> Option<DiskFile> {
        if let Target::File(file) | Target::Built(file) = self { Some(file) } else { None }
    }
}
