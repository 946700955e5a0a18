//! The PATH that a command works on, and how it is loaded. Every command that needs a program starts here.

use std::mem::ManuallyDrop;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::config::Config;
use super::terminal::ProgressBar;
use crate::Error;
use crate::audit;
use crate::discover::{Override, Settings};
use crate::program::Program;

/// Flatten this into a command's arguments, after any positional argument of its own.
#[derive(clap::Args)]
pub struct TargetArgs {
    /// A folder, a tsconfig or a file
    #[arg(default_value = ".", value_hint = clap::ValueHint::AnyPath)]
    pub path: PathBuf,
    /// Leave out files that match, in .gitignore syntax (repeatable)
    #[arg(long, value_name = "PATTERN")]
    exclude: Vec<String>,
    /// Take only this package, by name or folder; `*` matches anything (repeatable)
    #[arg(long, value_name = "NAME")]
    package: Vec<String>,
    /// Override a compiler option in every project, as in `--with strict` (repeatable)
    #[arg(long, value_name = "NAME[=VALUE]")]
    with: Vec<Override>,
    /// Take lib.*.d.ts from this folder [default: the installed TypeScript's]
    #[arg(long, value_name = "DIR")]
    lib_dir: Option<PathBuf>,
    /// Work on N threads [default: one per core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Read settings from this file [default: bivar.toml in PATH]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

/// The flags and `bivar.toml`, resolved.
pub struct Target {
    pub settings: Settings,
    pub config: Config,
    threads: Option<NonZeroUsize>,
}

impl TargetArgs {
    pub fn resolve(self) -> Result<Target, Error> {
        let config = Config::find(self.config.as_deref(), &self.path)?;
        let settings = Settings {
            path: self.path,
            exclude: config.exclude.iter().cloned().chain(self.exclude).collect(),
            packages: if self.package.is_empty() { config.package.clone() } else { self.package },
            shard: None,
            lib_dir: self.lib_dir.or_else(|| config.lib_dir.clone()),
            with: Override::settle(config.with.iter().cloned().chain(self.with)),
        };
        Ok(Target { settings, threads: self.threads.or(config.threads), config })
    }
}

impl Target {
    /// Loads the program and calls `work` on it, inside a thread pool with the stack that checking needs.
    /// The bar is cleared before `work` starts, and shows again if `work` starts a stage of its own.
    pub fn with_program<T: Send>(
        &self,
        progress: &ProgressBar,
        work: impl FnOnce(&mut Program) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        audit::thread_pool(self.threads)?.install(|| {
            let program = audit::load(&self.settings, progress);
            progress.clear();
            // The process is about to end, which frees it far faster than dropping would.
            work(&mut ManuallyDrop::new(program?))
        })
    }
}
