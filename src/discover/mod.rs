//! Finds a repository's projects and source files. `layout::discover` is the entry point.

mod configs;
mod defaults;
mod disk;
mod encoding;
mod include;
mod json;
mod layout;
mod lines;
mod manifest;
mod options;
mod overrides;
pub mod paths;
mod repository;
mod scripts;
mod selection;
mod settings;
mod top;
mod tsconfig;
mod typescript;
mod version;
mod walk;
mod workspace;

pub use defaults::{Detection, LoadOptions, ModuleKind, ModuleResolution};
pub use disk::{Disk, DiskFile, Folder, Kind, lock};
pub use encoding::{Encoding, ReadError, decode, read_text, splice};
pub use layout::{Duty, Layout, discover};
pub use lines::LineIndex;
pub use manifest::Conditions;
pub use options::CheckOptions;
pub use overrides::Override;
pub use repository::*;
pub use settings::*;
pub use top::{git_top, repository_top, workspace_top};
pub use tsconfig::expand;
pub use workspace::Workspace;
