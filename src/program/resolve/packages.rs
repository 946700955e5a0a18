//! Resolves into packages: `node_modules`, `@types`, type roots, `exports`, `imports` and the workspace.

use std::path::Path;
use std::sync::Arc;

use super::{Format, Lookup, Resolver, Want};
use crate::discover::{Conditions, DiskFile, Folder, Kind, ModuleResolution, ProjectId, Workspace, lock, paths};

/// A type root, and the options that bear on reading it.
pub type TypeRootKey = (Folder, (u32, u32));
/// The packages of a type root, by name.
pub type TypeRoot = Vec<(String, DiskFile)>;

impl Resolver<'_> {
    /// Resolves `/// <reference types>`, or an entry of `types`.
    pub fn types_reference(&self, project: ProjectId, from: Folder, name: &str) -> Option<DiskFile> {
        let lookup = self.lookup(project, Format::Require);
        if paths::is_relative(name) {
            return lookup.load(from, Path::new(name));
        }
        let mangled = paths::types_package(name);
        let in_root = |root| {
            lookup.load(root, Path::new(name)).or_else(|| lookup.load(root, Path::new(&mangled["@types/".len()..])))
        };
        let in_packages = |format| Lookup { format, ..lookup }.package(from, name);
        lookup
            .type_roots()
            .into_iter()
            .find_map(in_root)
            .or_else(|| in_packages(Format::Require))
            .or_else(|| in_packages(Format::Import))
    }

    pub fn type_roots_of(&self, project: ProjectId) -> Vec<Folder> {
        self.lookup(project, Format::Require).type_roots()
    }

    /// The files of the project's standard library that an installed `@typescript/lib-*` package replaces.
    pub fn library_replacements(&self, project: ProjectId) -> Vec<(DiskFile, DiskFile)> {
        let (disk, plan) = (&self.layout.disk, self.layout.plan(project));
        let mut scopes =
            Workspace::stores(disk, plan.options.folder).filter_map(|store| disk.subfolder(store, "@typescript"));
        let has_any = |scope| {
            disk.list(scope).unwrap_or_default().iter().any(|(name, _)| name.as_encoded_bytes().starts_with(b"lib-"))
        };
        let Some(library) = plan.library.filter(|_| plan.options.replaces_libraries && scopes.any(has_any)) else {
            return Vec::new();
        };
        let lookup = Lookup { uses_exports: false, ..self.lookup(project, Format::Require) };
        // `lib.dom.iterable.d.ts` gives `@typescript/lib-dom/iterable`.
        let replace = |name: &str| {
            let path = name.strip_prefix("lib.")?.strip_suffix(".d.ts")?.replacen('.', "/", 1).replace('.', "-");
            disk.file(library, name).zip(lookup.package(plan.options.folder, &format!("@typescript/lib-{path}")))
        };
        disk.list(library).unwrap_or_default().iter().filter_map(|(name, _)| replace(name.to_str()?)).collect()
    }

    /// Every package of the project's type roots. A nearer root hides a farther one's package of the same name.
    pub fn all_types(&self, project: ProjectId) -> Vec<DiskFile> {
        let lookup = self.lookup(project, Format::Require);
        let roots: Vec<Arc<TypeRoot>> = lookup.type_roots().into_iter().map(|root| lookup.type_root(root)).collect();
        let mut seen = rustc_hash::FxHashSet::default();
        roots.iter().flat_map(|root| root.iter()).filter(|(name, _)| seen.insert(name)).map(|(_, file)| *file).collect()
    }
}

impl Lookup<'_> {
    /// `#imports`, and a package's import of itself by name.
    pub(super) fn within_own_package(self, from: Folder, specifier: &str) -> Option<DiskFile> {
        let is_modern = matches!(self.options.resolution, ModuleResolution::Node16 | ModuleResolution::Bundler);
        let (package, manifest) = self.disk.package_scope(from).filter(|_| is_modern || self.uses_exports)?;
        if specifier.starts_with('#') {
            if is_modern && !self.options.uses_imports {
                return None;
            }
            let targets = self.with_conditions(|conditions| manifest.imported(specifier, conditions));
            let follow = |target: &String| {
                if target.starts_with("./") { self.entry(package, target) } else { self.package(package, target) }
            };
            return targets.iter().find_map(follow);
        }
        let (name, subpath) = paths::split_package(specifier);
        // `resolvePackageJsonExports: false` does not reach a package's own name.
        let is_own_name = manifest.has_exports() && manifest.text("name") == Some(name);
        is_own_name.then(|| Lookup { uses_exports: true, ..self }.inside(package, subpath))?
    }

    pub(super) fn package(self, from: Folder, specifier: &str) -> Option<DiskFile> {
        let (disk, workspace) = (self.disk, &self.resolver.layout.workspace);
        let (name, subpath) = paths::split_package(specifier);
        if name.is_empty() || name.contains(':') {
            return None;
        }
        let types_name = paths::types_package(name);
        let names = [name, &types_name];
        let names = &names[..if self.want == Want::Types { 2 } else { 1 }];
        let mut is_installed = false;
        for store in Workspace::stores(disk, from) {
            for &name in names {
                let package = disk.subfolder(store, name);
                is_installed |= package.is_some();
                let lone_file = || subpath.is_empty().then(|| self.file(store, Path::new(name)))?;
                if let Some(file) = package.and_then(|package| self.inside(package, subpath)).or_else(lone_file) {
                    return Some(file);
                }
            }
        }
        let sibling = |name| workspace.sibling(disk, from, name).filter(|_| !is_installed);
        let mut others = names.iter().filter_map(|name| workspace.plugged(disk, from, name).or_else(|| sibling(name)));
        others.find_map(|package| self.inside(package, subpath)).or_else(|| {
            let roots = self.options.type_roots.as_ref().filter(|_| self.want == Want::Types)?;
            roots.iter().find_map(|root| self.load(from, &root.join(specifier)))
        })
    }

    pub(super) fn inside(self, package: Folder, subpath: &str) -> Option<DiskFile> {
        let package = self.resolver.copies.original(self.resolver.layout, package);
        self.as_published(package, subpath).or_else(|| {
            let is_unbuilt = self.want == Want::Types
                && self.finds_sources
                && !self.disk.is_installed(package)
                && Lookup { want: Want::Script, ..self }
                    .as_published(package, subpath)
                    .is_none_or(|script| self.is_built(package, script));
            is_unbuilt.then(|| self.unbuilt(package, subpath))?
        })
    }

    fn as_published(self, package: Folder, subpath: &str) -> Option<DiskFile> {
        let manifest = self.disk.manifest(package);
        if let Some(manifest) = manifest.filter(|manifest| self.uses_exports && manifest.has_exports()) {
            let targets = self.with_conditions(|conditions| manifest.exported(subpath, conditions));
            return targets.iter().find_map(|target| self.entry(package, target));
        }
        if subpath.is_empty() {
            return self.folder(package);
        }
        let versioned = manifest
            .and_then(|manifest| manifest.versioned_paths(self.options.release))
            .map(|map| map.targets(subpath));
        let mapped = versioned.iter().flatten().find_map(|target| self.load_target(package, Path::new(target)));
        mapped.or_else(|| self.load(package, Path::new(subpath)))
    }

    fn with_conditions<T>(self, use_them: impl FnOnce(Conditions<'_>) -> T) -> T {
        let format = if self.format == Format::Import { "import" } else { "require" };
        let node = (self.options.resolution != ModuleResolution::Bundler).then_some("node");
        let custom = self.options.custom_conditions.iter().map(String::as_str);
        let names: Vec<&str> = [format, "types"].into_iter().chain(node).chain(custom).collect();
        use_them(Conditions { names: &names, release: self.options.release })
    }

    fn type_roots(self) -> Vec<Folder> {
        let (disk, from) = (self.disk, self.options.folder);
        match &self.options.type_roots {
            Some(roots) => roots.iter().filter_map(|root| disk.subfolder(from, root)).collect(),
            None => Workspace::stores(disk, from).filter_map(|store| disk.subfolder(store, "@types")).collect(),
        }
    }

    fn type_root(self, root: Folder) -> Arc<TypeRoot> {
        let key = (root, self.options.release);
        if let Some(known) = lock(&self.resolver.type_roots).get(&key) {
            return Arc::clone(known);
        }
        let listed = self.disk.list(root).unwrap_or_default().iter().filter(|(_, kind)| *kind != Kind::File);
        let packages = listed.filter_map(|(name, _)| {
            let name = name.to_str().filter(|name| !name.starts_with('.'))?;
            let package = self.resolver.copies.original(self.resolver.layout, self.disk.subfolder(root, name)?);
            Some((name.to_owned(), self.folder(package)?))
        });
        let packages = Arc::new(packages.collect());
        lock(&self.resolver.type_roots).insert(key, Arc::clone(&packages));
        packages
    }
}
