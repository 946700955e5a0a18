//! Finds the TypeScript that a project uses, and with it the standard library and the defaults.

use std::path::Path;
use std::sync::OnceLock;
use std::{env, fs};

use super::disk::{Disk, Folder};
use super::version::{Release, release_of};
use super::workspace::{Workspace, range_behind};
use super::{DiscoverError, Library, LibrarySource, TypeScript};

/// The defaults where nothing tells the version: those of the last release in which `strict` is off.
pub const FALLBACK_RELEASE: Release = (5, 9);

const FIRST_LIBRARY_FILE: &str = "lib.es5.d.ts";

#[derive(Clone)]
pub struct Toolchain {
    pub typescript: Option<TypeScript>,
    pub library: Library,
    pub library_folder: Option<Folder>,
    /// The release whose defaults apply.
    pub release: Release,
}

pub struct Toolchains<'d> {
    disk: &'d Disk,
    workspace: &'d Workspace,
    given: Option<Folder>,
    on_path: OnceLock<Option<Folder>>,
}

/// The folder that `--lib-dir` names. The TypeScript package around it will do too.
pub fn given_library(disk: &Disk, path: &Path) -> Result<Folder, DiscoverError> {
    let real = [path.to_owned(), path.join("lib")].into_iter().find(|folder| folder.join(FIRST_LIBRARY_FILE).is_file());
    let real = real.and_then(|folder| fs::canonicalize(folder).ok());
    real.map(|real| disk.known_folder(&real)).ok_or_else(|| DiscoverError::NoLibrary { path: path.to_owned() })
}

impl<'d> Toolchains<'d> {
    pub fn new(disk: &'d Disk, workspace: &'d Workspace, given: Option<Folder>) -> Toolchains<'d> {
        Toolchains { disk, workspace, given, on_path: OnceLock::new() }
    }

    pub fn at(&self, folder: Folder) -> Toolchain {
        let disk = self.disk;
        let version_of = |package: Folder| disk.manifest(package)?.text("version");
        let locate = |name| self.workspace.locate(disk, folder, name);
        let package = locate("typescript")
            .chain(locate("@typescript/native-preview"))
            .find(|&package| version_of(package).is_some());
        let typescript = package.and_then(|package| {
            let version = version_of(package)?;
            Some(TypeScript {
                version: version.to_owned(),
                release: release_of(version)?,
                folder: disk.path(package).to_owned(),
            })
        });
        let found = (self.given.map(|given| (LibrarySource::Given, given)))
            .or_else(|| Some((LibrarySource::Installed, self.library_of(package?)?)))
            .or_else(|| Some((LibrarySource::OnPath, (*self.on_path.get_or_init(|| self.search_path()))?)));
        let library_folder = found.map(|(_, folder)| folder);
        let version = library_folder.and_then(|folder| version_of(disk.ancestors(folder).nth(1)?));
        let declared_in =
            |above, name| release_of(&range_behind(disk, above, name, disk.manifest(above)?.dependency(name)?)?);
        let declared_as = |name| disk.ancestors(folder).find_map(|above| declared_in(above, name));
        let declared = || declared_as("typescript").or_else(|| declared_as("@typescript/native-preview"));
        let release =
            typescript.as_ref().map(|typescript| typescript.release).or_else(declared).or_else(|| release_of(version?));
        let library = Library {
            source: found.map_or(LibrarySource::BuiltIn, |(source, _)| source),
            version: version.map(str::to_owned),
            folder: library_folder.map(|folder| disk.path(folder).to_owned()),
        };
        Toolchain { typescript, library, library_folder, release: release.unwrap_or(FALLBACK_RELEASE) }
    }

    /// From version 7 the files are in a package for the platform. They are the same for every platform.
    fn library_of(&self, package: Folder) -> Option<Folder> {
        let disk = self.disk;
        let library_in =
            |package| disk.subfolder(package, "lib").filter(|&lib| disk.file(lib, FIRST_LIBRARY_FILE).is_some());
        library_in(package).or_else(|| {
            let platforms = disk.manifest(package)?.dependencies().filter(|(name, _)| name.starts_with("@typescript/"));
            platforms.flat_map(|(name, _)| self.workspace.locate(disk, package, name)).find_map(library_in)
        })
    }

    /// `tsc` is a link into its package, or a script with the package nearby. It is never run.
    fn search_path(&self) -> Option<Folder> {
        let package_at = |path: &Path| self.library_of(self.disk.known_folder(&fs::canonicalize(path).ok()?));
        env::split_paths(&env::var_os("PATH")?).find_map(|folder| {
            let command = fs::canonicalize(folder.join("tsc")).ok()?;
            let linked = command.parent()?.parent()?.to_owned();
            [linked, folder.join("node_modules/typescript"), folder.join("../typescript")]
                .iter()
                .find_map(|path| package_at(path))
        })
    }
}
