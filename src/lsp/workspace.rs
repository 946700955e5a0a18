//! The programs behind the open files.
//!
//! Files that `check` would load together share a session. Its program holds only what those files need, and is loaded
//! again when one is opened, when imports or globals change, or when the disk does. The whole repository is loaded
//! only to try an edit, which could break any file.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashMap;

use super::documents::{Change, Documents};
use super::loaded::Loaded;
use crate::Error;
use crate::discover::{self, DiscoverError, LibrarySource, ProblemKind, Settings, Watch, paths, workspace_top};
use crate::program::{FileId, Program};
use crate::report::baseline::{self, By, Snapshot};

/// How `check` would load the files of one folder.
pub struct Job {
    /// Its `path` is a real one.
    pub settings: Settings,
    /// The `bivar.toml` that applies.
    pub config: Option<PathBuf>,
    pub baseline: Option<PathBuf>,
    pub by: By,
}

/// Gives the job for a folder, when `check` is run in a workspace folder. Both paths are real.
pub type Configure<'c> = dyn Fn(&Path, &Path) -> Result<Job, Error> + Sync + 'c;

type SessionKey = (PathBuf, Option<PathBuf>);

pub struct Workspace<'w> {
    pub documents: Documents,
    pub warnings: Warnings,
    /// Changes whenever an answer may.
    pub revision: u64,
    configure: &'w Configure<'w>,
    interrupt: Arc<AtomicBool>,
    /// For each open file that has been asked about, its session, if it has one.
    homes: FxHashMap<PathBuf, Option<SessionKey>>,
    sessions: BTreeMap<SessionKey, Session>,
    /// The settings files and baselines, which no load reads.
    watch: Watch,
    is_disk_suspect: bool,
    has_disk_changed: bool,
}

struct Session {
    settings: Settings,
    baseline: Option<(Snapshot, By)>,
    /// The program for the open files, and which those were.
    open: Option<(Loaded, BTreeSet<PathBuf>)>,
    whole: Option<Loaded>,
}

/// An open file in its program.
pub struct View<'v> {
    pub program: &'v mut Program,
    pub file: FileId,
    pub baseline: Option<&'v (Snapshot, By)>,
    pub documents: &'v Documents,
}

/// What keeps bivar from working as it should. The user is told each thing once.
#[derive(Default)]
pub struct Warnings {
    told: BTreeSet<String>,
    new: Vec<String>,
}

impl Warnings {
    pub fn add(&mut self, warning: String) {
        self.new.extend(self.told.insert(warning.clone()).then(|| format!("bivar: {warning}")));
    }

    pub fn take_new(&mut self) -> Vec<String> {
        std::mem::take(&mut self.new)
    }

    fn add_those_of(&mut self, loaded: &Loaded) {
        let program = match &loaded.program {
            Ok(program) => program,
            Err(DiscoverError::NothingToAudit { .. }) => return,
            Err(error) => return self.add(error.to_string()),
        };
        let repository = program.repository();
        if program.projects().any(|project| repository.project(project.id).library.source == LibrarySource::BuiltIn) {
            self.add(
                "no TypeScript is installed here, so findings may be missing: install the dependencies".to_owned(),
            );
        }
        if let Some(problem) = program.problems().iter().find(|problem| problem.kind == ProblemKind::Configuration) {
            self.add(format!("{}: {}", problem.file, problem.message));
        }
    }
}

impl<'w> Workspace<'w> {
    pub fn new(documents: Documents, configure: &'w Configure<'w>, interrupt: Arc<AtomicBool>) -> Self {
        let (warnings, homes, sessions, watch) = Default::default();
        let (revision, is_disk_suspect, has_disk_changed) = (0, false, false);
        Workspace {
            documents,
            warnings,
            revision,
            configure,
            interrupt,
            homes,
            sessions,
            watch,
            is_disk_suspect,
            has_disk_changed,
        }
    }

    /// Returns the file's real path, if it is code.
    pub fn open(&mut self, uri: String, version: i32, text: String) -> Option<PathBuf> {
        self.revision += 1;
        self.documents.open(uri, version, text)
    }

    pub fn change(&mut self, path: &Path, version: i32, changes: Vec<Change>) {
        self.documents.change(path, version, changes);
        self.revision += u64::from(self.documents.get(path).is_some_and(|document| !document.is_half_typed()));
    }

    pub fn close(&mut self, path: &Path) {
        self.revision += 1;
        self.documents.close(path);
        self.homes.remove(path);
        self.sessions.retain(|key, _| self.homes.values().flatten().any(|home| home == key));
        for session in self.sessions.values_mut() {
            session.open.take_if(|(loaded, _)| !loaded.release(path));
            session.whole.take_if(|loaded| !loaded.release(path));
        }
    }

    /// Drops all that was loaded.
    pub fn forget(&mut self) {
        self.revision += 1;
        (self.homes, self.sessions, self.watch) = Default::default();
    }

    /// Has the disk looked at before the next answer.
    pub fn suspect_disk(&mut self) {
        self.is_disk_suspect = true;
    }

    pub fn follow_disk_if_suspect(&mut self) {
        if self.is_disk_suspect {
            self.follow_disk();
        }
    }

    pub fn follow_disk(&mut self) {
        self.is_disk_suspect = false;
        let mut loads = (self.sessions.values())
            .flat_map(|session| session.open.iter().map(|(loaded, _)| loaded).chain(&session.whole));
        if self.watch.has_changed(|_| false) || loads.any(Loaded::is_out_of_date) {
            self.forget();
            self.has_disk_changed = true;
        }
    }

    /// Whether the disk has changed since the last call.
    pub fn take_disk_change(&mut self) -> bool {
        std::mem::take(&mut self.has_disk_changed)
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    /// `None` for a file that `check` would pass over.
    pub fn view(&mut self, path: &Path) -> Option<View<'_>> {
        self.follow_disk_if_suspect();
        let key = self.home(path)?;
        let session = self.sessions.get_mut(&key)?;
        session.open.take_if(|(loaded, named)| !named.contains(path) || !loaded.catch_up(&self.documents));
        let (loaded, _) = session.open.get_or_insert_with(|| {
            let sharers = self.homes.iter().filter(|(_, home)| home.as_ref() == Some(&key));
            let named: BTreeSet<PathBuf> = sharers.map(|(path, _)| path.clone()).collect();
            let only = named.iter().map(|path| paths::relative(&session.settings.path, path)).collect();
            let settings = Settings { only: Some(only), ..session.settings.clone() };
            let loaded = Loaded::new(settings, &self.documents, &self.interrupt);
            self.warnings.add_those_of(&loaded);
            (loaded, named)
        });
        let program = loaded.program.as_mut().ok()?;
        let (file, baseline) = (program.file_at(path)?, session.baseline.as_ref());
        Some(View { program, file, baseline, documents: &self.documents })
    }

    /// The whole repository around an open file, and that file in it.
    pub fn whole(&mut self, path: &Path) -> Option<(&mut Program, FileId)> {
        let key = self.home(path)?;
        let session = self.sessions.get_mut(&key)?;
        session.whole.take_if(|loaded| !loaded.catch_up(&self.documents));
        let loaded = session.whole.get_or_insert_with(|| {
            let Settings { path, lib_dir, with, .. } = session.settings.clone();
            let settings =
                Settings { path: workspace_top(&path), lib_dir, with, every_build: true, ..Settings::default() };
            Loaded::new(settings, &self.documents, &self.interrupt)
        });
        let program = loaded.program.as_mut().ok()?;
        let file = program.file_at(path)?;
        Some((program, file))
    }

    /// Tells which files the settings of an open file exclude.
    pub fn exclusion(&mut self, path: &Path) -> Option<impl Fn(&Path) -> bool + use<>> {
        let key = self.home(path)?;
        discover::exclusion(&self.sessions.get(&key)?.settings).ok()
    }

    /// Finds the sessions of all open files at once, so that one load serves them.
    fn home(&mut self, path: &Path) -> Option<SessionKey> {
        let homeless = self.documents.iter().map(|(path, _)| path).filter(|path| !self.homes.contains_key(*path));
        for path in homeless.cloned().collect::<Vec<_>>() {
            let home = self.find_home(&path);
            self.homes.insert(path, home);
        }
        self.homes.get(path)?.clone()
    }

    fn find_home(&mut self, path: &Path) -> Option<SessionKey> {
        let folder = path.parent().filter(|folder| !folder.iter().any(|name| name == paths::NODE_MODULES))?;
        // Noting a file again would hide a change to it from the sessions that have read it already.
        let decisive = folder.ancestors().map(|above| above.join("bivar.toml")).chain([folder.to_owned()]);
        decisive.filter(|path| !self.watch.has(path)).for_each(|path| self.watch.note(&path));
        let here = self.documents.folder_of(path).map_or(folder, |(real, _)| real);
        let job = folder.is_dir().then(|| (self.configure)(folder, here))?;
        let Job { settings, config, baseline, by } = job.map_err(|error| self.warnings.add(error.to_string())).ok()?;
        let key = (settings.path.clone(), config);
        self.sessions.entry(key.clone()).or_insert_with(|| {
            let baseline = baseline.and_then(|path| {
                // The path may name the folder of a report.
                [&path, &path.join("report.json")].into_iter().for_each(|path| self.watch.note(path));
                Some((baseline::read(&path).map_err(|error| self.warnings.add(error.to_string())).ok()?, by))
            });
            Session { settings, baseline, open: None, whole: None }
        });
        Some(key)
    }
}
