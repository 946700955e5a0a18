//! `--confirm`: the repository's own checkers have the last word on a patch, in a mirror, before any file changes.
//!
//! 1. Each build that can see an edit or the flag checks the files as they are.
//! 2. It checks them with the edits, and with the flag where that is wanted. An edit that adds an error is dropped.
//! 3. The errors that are left get suppressions, and it checks once more.
//!
//! A build that still has an error stays off, and steps 2 and 3 are taken again. So the text that is handed back is
//! always one that every build has checked, with the flag that it will have.

mod faults;
mod runs;
mod suppressions;
mod texts;

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::runs::Stage;
use self::runs::{Outputs, Runs};
use self::suppressions::Suppression;
use self::texts::{Placed, Texts};
use super::account::{Confirmation, Places};
use super::builds::{Build, BuildGraph};
use super::draft::EditId;
use super::edit::{Kind, Spot};
use super::format::Formatter;
use super::patch::{Kept, Obstacle, Patch, Place};
use super::scope::Scope;
use super::switch::{Hold, Off, Reason, Switch, Tsconfigs, When};
use super::write::Change;
use crate::Error;
use crate::audit::Progress;
use crate::audit::confirm::{self, Tool};
use crate::discover::{ProjectId, Settings, paths};
use crate::program::{FileId, Resolution};
use crate::text::count;

/// What is wanted beside the edits.
#[derive(Default)]
pub struct Goal<'a> {
    /// The flag is tried in the builds that these ask about.
    pub tsconfigs: Option<&'a Tsconfigs>,
    /// Without this, the flag is tried and then left off.
    pub switch: Option<When>,
    /// The files that may get suppressions, if those are allowed.
    pub suppress_in: Option<&'a Scope>,
    pub findings: &'a [Known],
    /// Errors that are no finding may be suppressed too.
    pub wants_missed: bool,
    pub format_with: Option<&'a str>,
}

/// A function-tier finding, in the text on disk.
pub struct Known {
    pub spot: Spot,
    pub line: u32,
    /// What its suppression says.
    pub reason: String,
    pub is_wanted: bool,
}

#[derive(Default)]
pub struct Signed {
    /// Formatted, and with the suppressions and the tsconfigs.
    pub changes: Vec<Change>,
    pub switches: Vec<Switch>,
    /// The findings that no edit clears, and at which no build has an error.
    pub refuted: FxHashSet<Spot>,
    pub confirmation: Confirmation,
}

struct Session<'a, 'p> {
    patch: &'a mut Patch<'p>,
    goal: &'a Goal<'a>,
    builds: &'a BuildGraph,
    /// Changes and messages name files from here.
    root: &'a Path,
    /// The repository's own files, by name.
    files: FxHashMap<String, FileId>,
    findings: FxHashMap<FileId, Vec<&'a Known>>,
    runs: Runs<'a>,
    formatter: Option<Formatter<'a>>,
    /// The run of the files as they are.
    base: Outputs,
    /// How many edits bivar itself had refused. The later entries of the patch are the compiler's.
    refused_before: usize,
}

/// Drops from `patch` the edits that a compiler refuses, and adds a record of each suppression, which changes no text.
/// Files are named from `root`.
pub fn sign(
    patch: &mut Patch<'_>,
    builds: &BuildGraph,
    goal: &Goal<'_>,
    (root, settings): (&Path, &Settings),
    progress: &dyn Progress,
) -> Result<Signed, Error> {
    let program = patch.draft.program();
    let asked = goal.tsconfigs.map(|tsconfigs| tsconfigs.asked().clone()).unwrap_or_default();
    let edited = patch.kept.iter().flat_map(|kept| patch.draft.edit(kept.edit).files());
    let flagged = asked.iter().flat_map(|&build| builds.get(build).compiled.iter().copied());
    let touched: FxHashSet<FileId> =
        edited.chain(flagged).chain(goal.findings.iter().map(|known| known.spot.file)).collect();
    if touched.is_empty() {
        return Ok(Signed::default());
    }
    let sees = |build: &&Build| build.tools.contains(&Tool::AstroCheck) || !build.seen.is_disjoint(&touched);
    let wanted: BTreeSet<ProjectId> = builds.iter().filter(sees).map(|build| build.id).collect();
    if wanted.is_empty() {
        return Err(Error::new("--confirm needs a tsconfig to hand to the compiler, and none includes these files"));
    }
    let mut findings: FxHashMap<FileId, Vec<&Known>> = FxHashMap::default();
    goal.findings.iter().for_each(|known| findings.entry(known.spot.file).or_default().push(known));
    let session = Session {
        runs: Runs::new(program, builds, &wanted, settings, progress)?,
        files: program.own_files().map(|file| (file.name.clone(), file.id)).collect(),
        formatter: goal.format_with.map(|command| Formatter::new(command, root)),
        base: Outputs::new(),
        refused_before: patch.refused.len(),
        patch,
        goal,
        builds,
        root,
        findings,
    };
    session.sign()
}

impl Session<'_, '_> {
    fn sign(mut self) -> Result<Signed, Error> {
        let doubts = self.check_unedited()?;
        let is_risked = self.goal.switch != Some(When::Ready);
        let (risked, held) = if is_risked { (doubts.clone(), Off::new()) } else { (Off::new(), doubts.clone()) };
        let (mut off, mut texts) = (held.clone(), self.texts_without(&FxHashSet::default())?);
        // The errors of each build with the flag on, before any suppression.
        let mut flag_errors = std::collections::BTreeMap::new();
        let (done, on) = loop {
            let on = match self.goal.tsconfigs {
                Some(tsconfigs) if self.goal.switch.is_some() => tsconfigs.settle(&mut off),
                tsconfigs => tsconfigs.map(|tsconfigs| tsconfigs.asked().clone()).unwrap_or_default(),
            };
            let outputs = self.run_all(Stage::Edited, &texts, &on)?;
            let mut is_refused = self.refuse_faulty(&texts, &on, &outputs)?;
            if !is_refused && self.goal.switch.is_none() && !on.is_empty() {
                let as_today = self.run_all(Stage::Edited, &texts, &BTreeSet::new())?;
                is_refused = self.refuse_faulty(&texts, &BTreeSet::new(), &as_today)?;
            }
            if is_refused {
                (off, texts) = (held.clone(), self.texts_without(&FxHashSet::default())?);
                flag_errors.clear();
                continue;
            }
            let with_flag = outputs.keys().filter(|build| on.contains(build) || !self.builds.get(**build).is_loose);
            flag_errors.extend(with_flag.map(|&build| (build, Vec::new())));
            for open in self.open_errors(&texts, &outputs) {
                flag_errors.entry(open.build).and_modify(|errors: &mut Vec<Placed>| errors.push(open.placed));
            }
            let done = self.suppress(texts.clone(), outputs, &on, &off)?;
            let more = self.held_by(&done.left, &on);
            match done.left.iter().find(|open| open.is_new()) {
                Some(_) if self.goal.switch.is_some() && !more.is_empty() => off.extend(more),
                Some(open) if self.goal.switch.is_some() || on.is_empty() => {
                    let name = &self.builds.get(open.build).name;
                    return Err(Error::new(format!(
                        "{name} gives other errors from run to run: {}",
                        open.placed.error
                    )));
                }
                _ => break (done, on),
            }
        };

        let errors = || flag_errors.values().flatten();
        let confirmed: FxHashSet<Spot> =
            errors().flat_map(|placed| self.known_at(placed)).map(|known| known.spot).collect();
        let is_settled = |known: &&Known| {
            let mut builds = self.builds.iter().filter(|build| build.compiled.contains(&known.spot.file));
            builds.all(|build| {
                let errors = flag_errors.get(&build.id).filter(|_| !doubts.contains_key(&build.id));
                // The compiler may put the error of a finding on another line.
                let is_elsewhere = |placed: &Placed| {
                    self.files.get(&placed.error.file) == Some(&known.spot.file)
                        && self.known_at(placed).next().is_none()
                };
                errors.is_some_and(|errors| !errors.iter().any(is_elsewhere))
                    || on.contains(&build.id)
                        && errors.is_some()
                        && !done.left.iter().any(|open| open.build == build.id)
            })
        };
        let refuted = self.goal.findings.iter().filter(|known| !confirmed.contains(&known.spot)).filter(is_settled);
        let unswitched =
            flag_errors.iter().filter(|(build, _)| self.builds.get(**build).is_loose && !on.contains(build));
        let left = unswitched.flat_map(|(_, errors)| errors).chain(done.left.iter().map(|open| &open.placed));
        let missed = left.filter(|placed| self.known_at(placed).next().is_none()).map(Placed::on_disk);
        let missed = missed.map(|error| confirm::Diagnostic { file: self.shown_name(&error.file), ..error });
        let mut places = Places::new(&self.patch.draft, self.root);
        let refused = self.patch.refused[self.refused_before..].iter();
        let refused = refused.filter(|refused| self.patch.draft.edit(refused.edit).kind != Kind::Suppress);
        let confirmation = Confirmation {
            checkers: self.runs.checkers(),
            builds: self.runs.builds().len(),
            runs: self.runs.count(),
            missed: missed.collect::<BTreeSet<_>>().iter().map(ToString::to_string).collect(),
            doubts: doubts.values().map(|reason| reason.text.clone()).collect(),
            refused: refused.map(|refused| places.tried(refused)).collect(),
        };
        let refuted = refuted.map(|known| known.spot).collect();
        let mut changes = done.texts.into_changes();
        let switched = self.goal.switch.and(self.goal.tsconfigs).map(|tsconfigs| tsconfigs.switch(&off, &risked));
        let (switches, mut tsconfigs) = switched.transpose()?.unwrap_or_default();
        if let Some(formatter) = &mut self.formatter {
            formatter.format_tsconfigs(&self.runs.mirror, &mut tsconfigs);
        }
        changes.extend(tsconfigs);
        changes.sort_by(|one, other| one.name.cmp(&other.name));
        for Suppression { record, cleared, .. } in done.suppressions {
            let edit = self.patch.draft.add(record);
            self.patch.keep(edit, cleared);
        }
        Ok(Signed { changes, switches, refuted, confirmation })
    }

    /// Runs every build on the files as they are. Returns the builds whose silence would prove too little.
    fn check_unedited(&mut self) -> Result<Off, Error> {
        self.base = self.run_all(Stage::Unedited, &Texts::default(), &BTreeSet::new())?;
        let mut doubts = Off::new();
        let mut blind = Vec::new();
        for (&id, output) in &self.base {
            let build = self.builds.get(id);
            let name = self.shown_name(&build.name);
            let escaped = output.unmirrored.iter().filter(|file| self.files.contains_key(*file)).min();
            let first_error = output.errors.first().filter(|_| build.tools.contains(&Tool::Ngc));
            let blindness = (output.refusal.clone())
                .or(escaped.map(|file| format!("it reaches {file} by an absolute path, and so would not see an edit")))
                .or(first_error.map(|error| format!("ngc passes over templates while there is an error: {error}")));
            let missing: Vec<_> = output.errors.iter().filter(|error| error.is_missing_module()).collect();
            let doubt = match (&blindness, missing.first()) {
                (Some(why), _) => Some(format!("{name} could not be checked: {why}")),
                (None, Some(first)) => Some(format!(
                    "under {name} the compiler cannot resolve {} ({first})",
                    count(missing.len(), "import")
                )),
                (None, None) => self
                    .stale_package(id)
                    .map(|package| format!("{name} reads a build of {package} that bivar cannot make anew")),
            };
            blind.extend(blindness.and(doubt.clone()).map(|why| (id, why)));
            doubts.extend(doubt.map(|text| (id, Reason::new(Hold::Unchecked, text))));
        }
        if let Some((_, why)) = blind.first().filter(|_| blind.len() == self.base.len()) {
            return Err(Error::new(why.clone()));
        }
        for (id, why) in blind {
            self.runs.give_up(id);
            self.base.remove(&id);
            let (build, draft) = (self.builds.get(id), &self.patch.draft);
            let place = Place::File(paths::join(&draft.program().repository().root, &build.name));
            let mut seen = self.patch.edits();
            seen.retain(|&edit| draft.edit(edit).files().any(|file| build.seen.contains(&file)));
            seen.into_iter().for_each(|edit| {
                self.patch.refuse(edit, Obstacle { place: place.clone(), code: None, message: why.clone() })
            });
        }
        Ok(doubts)
    }

    /// A package of which `build` reads output that no build here emits, and that is older than the package's sources
    /// or their edits.
    fn stale_package(&self, build: ProjectId) -> Option<String> {
        let (draft, output) = (&self.patch.draft, &self.base[&build]);
        let program = draft.program();
        let listed = output.files.iter().filter_map(|name| self.files.get(name));
        let imported =
            listed.flat_map(|&file| &program.file(file).resolutions).filter_map(|resolution| match resolution {
                Resolution::File(file) => self.files.get(program.slot(*file).name()).copied(),
                _ => None,
            });
        let unread: BTreeSet<FileId> =
            imported.filter(|&file| !output.files.contains(program.slot(file).name())).collect();
        let emitters: Vec<_> = (self.base.values())
            .filter(|other| {
                !unread.is_empty() && other.declarations.iter().any(|(name, _)| output.files.contains(name))
            })
            .collect();
        let edited: FxHashSet<_> = self
            .patch
            .kept
            .iter()
            .flat_map(|kept| draft.edit(kept.edit).files())
            .map(|file| program.package_of(file))
            .collect();
        let mut times = FxHashMap::default();
        let stale = unread.into_iter().find(|&file| {
            !emitters.iter().any(|emitter| emitter.files.contains(program.slot(file).name()))
                && (edited.contains(&program.package_of(file))
                    || confirm::is_stale(program, file, &output.files, &mut times))
        });
        Some(program.repository().package(program.package_of(stale?)?).name.clone())
    }

    fn run_all(&mut self, stage: Stage, texts: &Texts, on: &BTreeSet<ProjectId>) -> Result<Outputs, Error> {
        self.runs.run(stage, texts, on, &Vec::from_iter(self.runs.builds()))
    }

    /// The formatted files with the kept edits, but for `left_out` and the edits on top of those.
    fn texts_without(&mut self, left_out: &FxHashSet<EditId>) -> Result<Texts, Error> {
        let all = self.patch.kept.iter().map(|kept| Kept { edit: kept.edit, cleared: kept.cleared.clone() }).collect();
        self.patch.remove(left_out);
        self.patch.show(&[]);
        self.patch.kept = all;
        let draft = &self.patch.draft;
        let mut changes = Vec::new();
        for (file, splices) in draft.changes() {
            let splices: Vec<_> = splices.map(|splice| (splice.region.range(), &*splice.text)).collect();
            changes.push((draft.program().file(file).name.clone(), self.change(file, &splices)?));
        }
        let mut texts = Texts::default();
        self.formatted(changes)?.into_iter().for_each(|(name, change)| texts.insert(name, change));
        Ok(texts)
    }

    fn change(&self, file: FileId, splices: &[(Range<usize>, &str)]) -> Result<Change, Error> {
        let path = &self.patch.draft.program().file(file).path;
        Change::new(&paths::relative(self.root, path), path, self.patch.draft.source(file), splices)
    }

    fn formatted(&mut self, mut changes: Vec<(String, Change)>) -> Result<Vec<(String, Change)>, Error> {
        if let Some(formatter) = &mut self.formatter {
            formatter.format(&self.runs.mirror, changes.iter_mut().map(|(_, change)| change))?;
        }
        Ok(changes)
    }

    fn known_at(&self, placed: &Placed) -> impl Iterator<Item = &Known> {
        let findings = self.files.get(&placed.error.file).and_then(|file| self.findings.get(file));
        findings.into_iter().flatten().copied().filter(|known| placed.lines.contains(&known.line))
    }

    /// A name in the program, as one from the audited folder.
    fn shown_name(&self, name: &str) -> String {
        paths::relative(self.root, &paths::join(&self.patch.draft.program().repository().root, name))
    }
}
