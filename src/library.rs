//! The audit as a library call.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use crate::audit::{self, Confirm};
use crate::discover::Settings;
use crate::report::{self, Document};
use crate::{Error, Finding, VarianceRow};

/// An audit that is yet to run. It reads no `bivar.toml`, writes no file and runs none of the repository's code.
#[derive(Clone, Debug)]
#[must_use]
pub struct Audit {
    settings: Settings,
    threads: Option<NonZeroUsize>,
}

impl Audit {
    /// An audit of a folder, a tsconfig or a file.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { settings: Settings { path: path.into(), ..Settings::default() }, threads: None }
    }

    /// Leaves out the files that match a pattern in `.gitignore` syntax. Calls add up.
    pub fn exclude(mut self, pattern: impl Into<String>) -> Self {
        self.settings.exclude.push(pattern.into());
        self
    }

    /// Audits only the packages with this name or folder, in which `*` matches anything. Calls add up.
    pub fn package(mut self, name: impl Into<String>) -> Self {
        self.settings.packages.push(name.into());
        self
    }

    /// Takes the `lib.*.d.ts` files from this folder, and not from an installed TypeScript.
    pub fn lib_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.settings.lib_dir = Some(folder.into());
        self
    }

    /// Works on this many threads, and not on one per core. The report is the same.
    pub fn threads(mut self, threads: NonZeroUsize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Runs the audit on threads of its own, and waits for it.
    ///
    /// # Errors
    ///
    /// When the path cannot be read or holds nothing to audit, or a setting is invalid.
    pub fn run(&self) -> Result<Report, Error> {
        audit::thread_pool(self.threads)?.install(|| {
            let program = audit::load(&self.settings, &())?;
            let mut document = audit::audit(&program, &self.settings, Confirm::No, &());
            crate::fix::advise(&program, &mut document, &());
            report::complete(&mut document);
            Ok(Report(document))
        })
    }
}

/// What an audit found.
#[derive(Clone, Debug)]
pub struct Report(Document);

impl Report {
    /// The findings that are not silenced, by file and position.
    pub fn findings(&self) -> &[Finding] {
        &self.0.findings
    }

    /// A row for each type parameter of each generic declaration, by file and position.
    pub fn variance(&self) -> &[VarianceRow] {
        &self.0.variance
    }

    /// Whether every file was read and every site decided. If not, there may be more findings than are listed.
    pub fn is_complete(&self) -> bool {
        self.0.problems.is_empty() && self.0.undecided.is_empty()
    }

    /// The text of `report.json`, which has all the rest: causes, packages, problems and undecided sites.
    pub fn to_json(&self) -> String {
        report::to_json(&self.0)
    }
}
