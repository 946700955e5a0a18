//! What discovery finds, as plain data. Every `String` path is relative to the audited folder and uses `/`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use super::{CheckOptions, LoadOptions, StrictPlugin, Unread};

/// An index into `Repository::projects`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ProjectId(pub u32);

/// An index into `Repository::packages`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PackageId(pub u32);

/// The same in every shard, but for `Project::audited`.
#[derive(Debug, Default)]
pub struct Repository {
    /// The real path of the audited folder: PATH, or the folder that holds it.
    pub root: PathBuf,
    pub projects: Vec<Project>,
    /// Sorted by folder.
    pub packages: Vec<Package>,
    /// Files that bivar does not read, by extension without the dot: `js`, `vue`, ….
    pub not_audited: BTreeMap<&'static str, usize>,
    /// TypeScript files left out by `--exclude` or `--package`.
    pub excluded: usize,
    /// As in the settings.
    pub library_methods: bool,
    /// The source files that packages name as their entry points. Loading fills this in.
    pub entry_points: BTreeSet<PathBuf>,
}

impl Repository {
    pub fn project(&self, id: ProjectId) -> &Project {
        &self.projects[id.0 as usize]
    }

    pub fn package(&self, id: PackageId) -> &Package {
        &self.packages[id.0 as usize]
    }
}

/// A folder with a named `package.json`, a project of Nx or Angular, or the audited folder for files that have none above them.
#[derive(Debug)]
pub struct Package {
    /// The manifest's name; else the folder, which is `.` for the audited folder.
    pub name: String,
    /// `.` for the audited folder.
    pub folder: String,
}

/// A tsconfig, or the files of one package that no tsconfig includes.
#[derive(Clone, Debug)]
pub struct Project {
    /// Unique: the tsconfig's path, or else `FOLDER (no tsconfig)`.
    pub name: String,
    pub tsconfig: Option<String>,
    /// The package that the tsconfig stands in. A file's own may differ: see `Program::package_of`.
    pub package: PackageId,
    /// `options.strict_function_types` says whether the flag is already on.
    pub options: CheckOptions,
    pub load: LoadOptions,
    /// The TypeScript installed for this project.
    pub typescript: Option<TypeScript>,
    pub library: Library,
    /// The files that its tsconfig extends, directly or not.
    pub bases: Vec<String>,
    /// The bases with a problem that carries over to this project.
    pub faulty_bases: Vec<String>,
    /// Why some of its options are not known.
    pub unknown_options: Option<Problem>,
    pub strict_plugin: Option<StrictPlugin>,
    /// Its `references`, as written.
    pub references: Vec<String>,
    /// The projects whose flag is off, and that would inherit it from this one.
    pub heirs: Vec<ProjectId>,
    /// The extensions that its `contentMappers` take.
    pub mapped: Vec<String>,
    /// What its checker reads and bivar does not, each with an example.
    pub unread: Vec<(Unread, String)>,
    /// The files that this run audits under this project, sorted. Empty in other shards than the project's.
    pub audited: Vec<PathBuf>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeScript {
    pub version: String,
    /// The major and minor version.
    pub release: (u32, u32),
    /// The real path of the `typescript` package.
    pub folder: PathBuf,
}

/// Where a project's `lib.*.d.ts` come from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Library {
    pub source: LibrarySource,
    /// The version of the TypeScript that the files belong to, where that is known.
    pub version: Option<String>,
    /// Absent for the built-in core. Not for reports: it is absolute.
    pub folder: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum LibrarySource {
    /// `--lib-dir`.
    Given,
    Installed,
    /// A `tsc` on `PATH`.
    OnPath,
    BuiltIn,
}

/// Something that could not be read, parsed or resolved. It holds no absolute path.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Problem {
    pub file: String,
    /// The line and column, where the problem has a place.
    pub position: Option<(u32, u32)>,
    pub kind: ProblemKind,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum ProblemKind {
    /// No permission, a broken link, a symlink loop or binary content.
    Unreadable,
    /// Past a stated limit.
    Limit,
    Syntax,
    /// A tsconfig or a manifest.
    Configuration,
    /// An import, a reference or a `types` entry that leads nowhere.
    Unresolved,
    /// A panic, which is a bug in bivar.
    Crash,
}

impl ProblemKind {
    pub fn as_str(self) -> &'static str {
        match self {
            ProblemKind::Unreadable => "unreadable",
            ProblemKind::Limit => "limit",
            ProblemKind::Syntax => "syntax",
            ProblemKind::Configuration => "configuration",
            ProblemKind::Unresolved => "unresolved",
            ProblemKind::Crash => "crash",
        }
    }
}
