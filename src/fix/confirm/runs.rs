//! Runs the builds in the mirror, each after those whose declarations it reads, as `tsc -b` would.
//!
//! A build runs again only if its flag, or a file that it read, is other than in each of its earlier runs.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use xxhash_rust::xxh3::xxh3_64;

use super::texts::Texts;
use crate::Error;
use crate::audit::Progress;
use crate::audit::confirm::{Compiler, Flag, Mirror, Output, Packages, Place};
use crate::discover::{self, ProjectId, Settings, paths};
use crate::fix::builds::{Build, BuildGraph};
use crate::program::Program;

pub type Outputs = BTreeMap<ProjectId, Arc<Output>>;

/// The digest of each file that bivar or a build has written to the mirror.
type Versions = BTreeMap<String, u64>;

/// Why the builds run.
#[derive(Clone, Copy)]
pub enum Stage {
    Unedited,
    Edited,
    Tracing,
}

impl Stage {
    pub const ALL: [Stage; 3] = [Stage::Unedited, Stage::Edited, Stage::Tracing];

    /// For the progress bar.
    pub fn label(self) -> &'static str {
        match self {
            Stage::Unedited => "Baseline",
            Stage::Edited => "Compiling",
            Stage::Tracing => "Tracing",
        }
    }

    /// For a log, which has no progress bar.
    pub fn purpose(self) -> &'static str {
        match self {
            Stage::Unedited => "without the edits",
            Stage::Edited => "with the edits",
            Stage::Tracing => "to find where a new error comes from",
        }
    }
}

pub struct Runs<'a> {
    pub mirror: Mirror,
    root: PathBuf,
    progress: &'a dyn Progress,
    runners: BTreeMap<ProjectId, Runner<'a>>,
    shown: Texts,
    versions: Versions,
}

struct Runner<'a> {
    build: &'a Build,
    /// Or why there are none.
    compilers: Result<Vec<Compiler>, String>,
    /// The run of typescript-strict-plugin, and the files whose errors it reports.
    under_strict: Option<(Compiler, FxHashSet<String>)>,
    /// It comes after every build of a lower level.
    level: usize,
    past: Vec<(Flag, Versions, Arc<Output>)>,
}

impl<'a> Runs<'a> {
    /// For `wanted`, and the builds that they need.
    pub fn new(
        program: &Program,
        builds: &'a BuildGraph,
        wanted: &BTreeSet<ProjectId>,
        settings: &Settings,
        progress: &'a dyn Progress,
    ) -> Result<Runs<'a>, Error> {
        let repository = program.repository();
        // The compiler judges under the repository's own options.
        let settings = Settings { with: Vec::new(), ..settings.clone() };
        let mut runners: BTreeMap<ProjectId, Runner<'_>> = BTreeMap::new();
        for id in builds.in_order(wanted) {
            let build = builds.get(id);
            let compilers = Compiler::find(&repository.root, &build.name, repository.project(id), &settings)
                .and_then(|tsc| build.tools.iter().map(|&tool| tsc.with_tool(tool)).collect());
            let problem = repository.project(id).unknown_options.as_ref();
            let compilers = problem.map_or(compilers, |problem| Err(format!("{} {}", problem.file, problem.message)));
            let level = build.needs.iter().filter_map(|need| runners.get(need)).map(|need| need.level + 1).max();
            runners.insert(
                id,
                Runner {
                    build,
                    compilers,
                    under_strict: under_strict(program, build, &settings),
                    level: level.unwrap_or(0),
                    past: Vec::new(),
                },
            );
        }
        progress.start("Mirroring", Some(1));
        let names_types = runners.keys().any(|&id| repository.project(id).options.emits_declarations);
        let packages = if names_types { Packages::Placed } else { Packages::Linked };
        let mirror = Mirror::new(&discover::workspace_top(&repository.root), packages).map_err(Error::new)?;
        let (root, shown, versions) = (repository.root.clone(), Texts::default(), Versions::new());
        Ok(Runs { mirror, root, progress, runners, shown, versions })
    }

    pub fn builds(&self) -> BTreeSet<ProjectId> {
        self.runners.keys().copied().collect()
    }

    /// Such as `TypeScript 6.0.3` and `vue-tsc`.
    pub fn checkers(&self) -> BTreeSet<String> {
        self.runners.values().flat_map(|runner| &runner.compilers).flatten().map(Compiler::title).collect()
    }

    pub fn count(&self) -> usize {
        self.runners.values().map(|runner| runner.past.len()).sum()
    }

    /// Stops running a build that checks nothing.
    pub fn give_up(&mut self, build: ProjectId) {
        self.runners.remove(&build);
    }

    /// Checks `texts` in the `wanted` builds, which have the flag if they are in `on` or have it today.
    pub fn run(
        &mut self,
        stage: Stage,
        texts: &Texts,
        on: &BTreeSet<ProjectId>,
        wanted: &[ProjectId],
    ) -> Result<Outputs, Error> {
        self.show(texts)?;
        self.progress.start(stage.label(), Some(wanted.len()));
        let wanted: BTreeSet<&ProjectId> = wanted.iter().collect();
        let mut outputs = Outputs::new();
        for level in self.runners.values().map(|runner| runner.level).collect::<BTreeSet<_>>() {
            // The builds of one folder may write the same files, so they take turns.
            let mut folders: BTreeMap<Option<&Path>, Vec<&mut Runner<'_>>> = BTreeMap::new();
            for (_, runner) in
                self.runners.iter_mut().filter(|(id, runner)| runner.level == level && wanted.contains(id))
            {
                let build = runner.build;
                folders.entry(Path::new(&build.name).parent()).or_default().push(runner);
            }
            let (mirror, versions, progress) = (&self.mirror, &self.versions, self.progress);
            let run = |runner: &mut Runner<'_>| {
                let flag = if on.contains(&runner.build.id) { Flag::On } else { Flag::AsWritten };
                let output = runner.run(flag, mirror, versions).inspect(|_| progress.step());
                Ok((runner.build.id, output.map_err(|cause| Error::new(format!("{}: {cause}", runner.build.name)))?))
            };
            let done: Vec<Result<Vec<_>, Error>> =
                folders.into_par_iter().map(|(_, runners)| runners.into_iter().map(run).collect()).collect();
            let done: Vec<_> = done.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect();
            self.restore_declarations(&done)?;
            outputs.extend(done.into_iter().map(|(id, (output, _))| (id, output)));
        }
        Ok(outputs)
    }

    /// Leaves in the mirror what these builds emit, also those that did not have to run again.
    fn restore_declarations(&mut self, done: &[(ProjectId, (Arc<Output>, Freshness))]) -> Result<(), Error> {
        let (mut last, mut overwritten) = (FxHashMap::default(), FxHashSet::default());
        for (_, (output, freshness)) in done {
            for (name, bytes) in &output.declarations {
                last.insert(name, (bytes, *freshness));
                overwritten.extend((*freshness == Freshness::New).then_some(name));
            }
        }
        for (name, (bytes, freshness)) in last {
            let is_changed = self.versions.insert(name.clone(), xxh3_64(bytes)) != Some(xxh3_64(bytes));
            if freshness == Freshness::Remembered && (is_changed || overwritten.contains(name)) {
                self.write(name, bytes)?;
            }
        }
        Ok(())
    }

    /// Resets the mirror to the files on disk, and writes `texts` over them.
    pub fn show(&mut self, texts: &Texts) -> Result<(), Error> {
        for (name, change) in std::mem::replace(&mut self.shown, texts.clone()).iter() {
            self.versions.remove(name);
            self.write(name, &change.before)?;
        }
        for (name, change) in texts.iter() {
            self.versions.insert(name.clone(), xxh3_64(&change.after));
            self.write(name, &change.after)?;
        }
        Ok(())
    }

    fn write(&self, name: &str, bytes: &[u8]) -> Result<(), Error> {
        let written = self.mirror.write(&paths::normalize(&self.root.join(name)), bytes);
        written.map_err(|cause| Error::new(format!("cannot write a temporary copy of {name}: {cause}")))
    }
}

fn under_strict(program: &Program, build: &Build, settings: &Settings) -> Option<(Compiler, FxHashSet<String>)> {
    let (root, project) = (&program.repository().root, program.repository().project(build.id));
    let plugin = project.strict_plugin.as_ref()?;
    let settings = Settings { with: vec!["strict".parse().ok()?], ..settings.clone() };
    let files = build.compiled.iter().map(|&file| program.file(file));
    let covered = files.filter(|file| plugin.covers(&file.path, &file.text)).map(|file| file.name.clone());
    Some((Compiler::find(root, &build.name, project, &settings).ok()?, covered.collect()))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Freshness {
    New,
    Remembered,
}

impl Runner<'_> {
    fn run(&mut self, flag: Flag, mirror: &Mirror, versions: &Versions) -> Result<(Arc<Output>, Freshness), String> {
        let seen_by = |output: &Output| -> Versions {
            let is_read = |name: &String| output.files.is_empty() || output.files.contains(name);
            versions.iter().filter(|(name, _)| is_read(name)).map(|(name, digest)| (name.clone(), *digest)).collect()
        };
        if let Some((.., output)) =
            self.past.iter().find(|(then, seen, output)| *then == flag && *seen == seen_by(output))
        {
            return Ok((Arc::clone(output), Freshness::Remembered));
        }
        let mut output = Output { refusal: self.compilers.as_ref().err().cloned(), ..Output::default() };
        let place = Place::Emitting { mirror, is_referenced: self.build.is_referenced };
        for (index, compiler) in self.compilers.iter().flatten().enumerate() {
            let next = compiler.check(flag, place)?;
            if index == 0 {
                output = next;
            } else {
                output.errors.extend(next.errors);
                output.refusal = output.refusal.or(next.refusal);
                // Only one tool has told which files it read.
                output.files.clear();
            }
        }
        if let Some((compiler, files)) = &self.under_strict {
            let mut errors = compiler.check(flag, Place::Mirror(mirror))?.errors;
            errors.retain(|error| files.contains(&error.file) && !output.errors.contains(error));
            output.errors.extend(errors);
        }
        let output = Arc::new(output);
        self.past.push((flag, seen_by(&output), Arc::clone(&output)));
        Ok((output, Freshness::New))
    }
}
