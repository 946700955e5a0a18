//! Imports in a dependency's declarations that no installation would satisfy.
//!
//! Packages often ship declarations that import one of their development dependencies. The compiler takes `any` for
//! those, and there is nothing for a user to install, so they are no reason for doubt.

use super::Resolver;
use crate::discover::{Folder, Workspace, paths};

impl Resolver<'_> {
    /// Whether the package of an unresolved `specifier` is absent, and nothing asks for it to be installed.
    pub(super) fn is_stray(&self, from: Folder, specifier: &str) -> bool {
        let (layout, disk, name) = (self.layout, &self.layout.disk, paths::split_package(specifier).0);
        let is_package = name.starts_with(|first: char| first == '@' || first.is_ascii_alphanumeric())
            && !name.contains(':')
            && !nodejs_built_in_modules::is_nodejs_builtin_module(name);
        let importers = || disk.ancestors(from).filter(|&it| disk.is_installed(it)).filter_map(|it| disk.manifest(it));
        let is_wanted = |name: &str| {
            self.declared.get_or_init(|| layout.declared_dependencies().map(str::to_owned).collect()).contains(name)
                || importers().any(|manifest| manifest.requires(name))
                || layout.workspace.locate(disk, from, name).next().is_some()
        };
        is_package && importers().next().is_some() && !is_wanted(name) && !is_wanted(&paths::types_package(name))
    }

    /// Whether an unresolved `specifier` names a file that its package, though installed, does not have.
    pub(super) fn is_outdated(&self, from: Folder, specifier: &str) -> bool {
        let (disk, (name, subpath)) = (&self.layout.disk, paths::split_package(specifier));
        let package = Workspace::stores(disk, from).find_map(|store| disk.subfolder(store, name));
        !subpath.is_empty() && package.is_some_and(|it| disk.is_installed(it))
    }
}
