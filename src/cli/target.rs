//! The PATH that a command works on, and how it is loaded. Every command that needs a program starts here.

use std::mem::ManuallyDrop;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use super::config::Config;
use super::terminal::{self, ProgressBar};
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
    #[command(flatten)]
    load: LoadArgs,
}

/// What to load, and how.
#[derive(clap::Args)]
pub struct LoadArgs {
    /// Leave out files that match, in .gitignore syntax (repeatable)
    #[arg(long, value_name = "PATTERN")]
    exclude: Vec<String>,
    /// Take only this package, by name or folder; `*` matches anything (repeatable)
    #[arg(long, value_name = "NAME")]
    package: Vec<String>,
    /// Override a compiler option in every project, as in `--with strict` (repeatable)
    #[arg(long, value_name = "NAME[=VALUE]")]
    with: Vec<Override>,
    /// Also report what is narrower than a library's method, and widened arrays, maps and sets that are written to
    #[arg(long)]
    library_methods: bool,
    /// Take lib.*.d.ts from this folder [default: the installed TypeScript's]
    #[arg(long, value_name = "DIR")]
    lib_dir: Option<PathBuf>,
    /// Work on N threads [default: one per core]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// Read settings from this file [default: the nearest bivar.toml in or above PATH]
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
    /// Says so if the settings come from a folder above.
    pub fn resolve(self) -> Result<Target, Error> {
        let target = self.resolve_quietly()?;
        target.config.note.as_deref().into_iter().for_each(terminal::note);
        Ok(target)
    }

    pub fn resolve_quietly(self) -> Result<Target, Error> {
        let config = Config::find(self.load.config.as_deref(), &self.path)?;
        Ok(self.load.resolve(self.path, config))
    }
}

impl LoadArgs {
    fn resolve(&self, path: PathBuf, config: Config) -> Target {
        let settings = Settings {
            path,
            exclude: config.exclude.iter().chain(&self.exclude).cloned().collect(),
            packages: if self.package.is_empty() { &config.package } else { &self.package }.clone(),
            lib_dir: self.lib_dir.clone().or_else(|| config.lib_dir.clone()),
            with: Override::settle(config.with.iter().chain(&self.with).cloned()),
            library_methods: self.library_methods || config.library_methods,
            ..Settings::default()
        };
        Target { settings, threads: self.threads.or(config.threads), config }
    }

    /// A check must give the same answer for a file from any folder, so the `exclude` of the file that was `found`
    /// holds wherever that is. `root` is the folder of `path`, and `here` the current one.
    pub fn resolve_for_check(
        &self,
        path: PathBuf,
        root: &Path,
        found: Option<&Path>,
        here: &Path,
    ) -> Result<Target, Error> {
        let (mut config, folder) = match (&self.config, found) {
            (Some(given), _) => (Config::read(given)?, root),
            (None, Some(found)) => (Config::read_found(found)?, found.parent().unwrap_or(root)),
            (None, None) => (Config::default(), root),
        };
        config.note.take_if(|_| folder == here);
        let mut exclude_from = None;
        if folder != root {
            config.package.clear();
            exclude_from = Some((folder.to_owned(), std::mem::take(&mut config.exclude)));
        }
        let mut target = self.resolve(path, config);
        target.settings.exclude_from = exclude_from;
        Ok(target)
    }
}

impl Target {
    /// Calls `work` inside a thread pool with the stack that parsing and checking need.
    pub fn in_pool<T: Send>(&self, work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
        audit::thread_pool(self.threads)?.install(work)
    }

    /// Loads the program and calls `work` on it, inside a thread pool with the stack that checking needs.
    /// The bar is cleared before `work` starts, and shows again if `work` starts a stage of its own.
    pub fn with_program<T: Send>(
        &self,
        progress: &ProgressBar,
        work: impl FnOnce(&mut Program) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        self.in_pool(|| {
            let program = audit::load(&self.settings, progress);
            progress.clear();
            // The process is about to end, which frees it far faster than dropping would.
            work(&mut ManuallyDrop::new(program?))
        })
    }
}
