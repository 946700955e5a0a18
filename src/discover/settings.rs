//! What the user asks of discovery, and the ways in which that can fail as a whole.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use super::{Overlay, Override};

#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// A folder, a tsconfig or a source file.
    pub path: PathBuf,
    /// Patterns in `.gitignore` syntax, relative to the audited folder. Such files are still read when imported.
    pub exclude: Vec<String>,
    /// Names or folders of the packages to audit, in which `*` matches anything. Empty means all.
    pub packages: Vec<String>,
    /// More patterns, which are relative to the real path beside them: that of the `bivar.toml` which has them.
    pub exclude_from: Option<(PathBuf, Vec<String>)>,
    /// For `check`: the files and folders to audit, relative to the audited folder. Such a run is for its findings
    /// alone, and measures no variance.
    pub only: Option<Vec<String>>,
    /// For commands that edit: also load the tsconfigs that own no file and have the flag on.
    pub every_build: bool,
    pub shard: Option<Shard>,
    /// A folder of `lib.*.d.ts` files, used in place of any installed TypeScript's.
    pub lib_dir: Option<PathBuf>,
    /// Compiler options that win over every tsconfig's, as `Override::settle` leaves them.
    pub with: Vec<Override>,
    /// Present when an editor asks.
    pub overlay: Option<Arc<Overlay>>,
    /// The method tier also takes in the methods of libraries.
    pub library_methods: bool,
}

/// One of `count` shares of the projects. `index` starts at 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: u32,
    pub count: u32,
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Shard, String> {
        text.split_once('/')
            .and_then(|(index, count)| Some(Shard { index: index.parse().ok()?, count: count.parse().ok()? }))
            .filter(|shard| (1..=shard.count).contains(&shard.index))
            .ok_or_else(|| "expected I/N with I from 1 to N, such as 2/4".to_owned())
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.index, self.count)
    }
}

/// Why there can be no audit at all. Paths are as the user gave them.
#[derive(Debug, thiserror::Error)]
pub enum DiscoverError {
    #[error("cannot read {}: {cause}", path.display())]
    Unreadable { path: PathBuf, cause: String },
    #[error("{} is not a folder, a tsconfig or a TypeScript file", path.display())]
    NotTypeScript { path: PathBuf },
    /// An empty shard of a repository that has files is not an error.
    #[error("nothing to audit in {}: {reason}", path.display())]
    NothingToAudit { path: PathBuf, reason: String },
    #[error("bad pattern `{pattern}`: {cause}")]
    BadPattern { pattern: String, cause: String },
    #[error("no package matches `{pattern}`{}", near.as_ref().map(|name| format!("; did you mean `{name}`?")).unwrap_or_default())]
    UnknownPackage { pattern: String, near: Option<String> },
    #[error("{} has no lib.es5.d.ts; --lib-dir takes the `lib` folder of a TypeScript package", path.display())]
    NoLibrary { path: PathBuf },
}
