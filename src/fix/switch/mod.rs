//! Chooses the tsconfigs in which to turn the flag on, and says why it stays off in the others.
//!
//! Setting the flag in a file sets it for every build that links to the file or inherits the flag from it. So a file
//! is written only if all of those builds may switch.

mod readiness;
mod tsconfig;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use ignore::gitignore::Gitignore;
use serde::Serialize;

use super::builds::BuildGraph;
use super::write::Change;
use super::{scope, text};
use crate::Error;
use crate::discover::{self, ProjectId, paths};
use crate::program::Program;
use crate::report::Readiness;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum When {
    Ready,
    /// Also where something could not be judged.
    Always,
}

/// What keeps the flag off. Each has its own way on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Hold {
    Errors,
    /// bivar could not judge all of it.
    Unjudged,
    /// The compiler could not check all of it.
    Unchecked,
    Unwritable,
    NotAsked,
}

#[derive(Clone)]
pub struct Reason {
    pub hold: Hold,
    /// A clause that stands by itself.
    pub text: String,
    /// The build only waits for another, which `text` names.
    pub is_inherited: bool,
}

/// The builds whose flag stays off.
pub type Off = BTreeMap<ProjectId, Reason>;

impl Reason {
    pub fn new(hold: Hold, text: impl Into<String>) -> Reason {
        Reason { hold, text: text.into(), is_inherited: false }
    }

    /// The reason of a build that shares `file` with `other`, which stays off for this reason.
    pub fn through(&self, file: &str, other: &str) -> Reason {
        let text = match self.is_inherited {
            true => self.text.clone(),
            false if file == other => format!("{other} is extended or linked to, and {}", self.text),
            false => format!("{other} also uses {file}, and {}", self.text),
        };
        Reason { hold: self.hold, text, is_inherited: true }
    }
}

/// What became of one tsconfig that had the flag off, as `--json` prints it.
#[derive(Serialize)]
pub struct Switch {
    pub tsconfig: String,
    /// With the edits, and before the switch.
    pub readiness: Readiness,
    #[serde(rename = "switched")]
    pub is_on: bool,
    /// The file that now sets its flag: itself, or one that it extends.
    pub set_in: Option<String>,
    pub held_by: Option<Hold>,
    /// Why the flag stays off, or what was not judged where `--switch=always` turned it on.
    pub reason: Option<String>,
    #[serde(skip)]
    pub is_inherited: bool,
}

/// A file in which the flag could be set.
struct Holder {
    name: String,
    source: String,
    /// The builds that would get the flag.
    builds: BTreeSet<ProjectId>,
    unwritable: Option<Reason>,
}

pub struct Tsconfigs {
    /// By real path.
    holders: BTreeMap<PathBuf, Holder>,
    /// For each build whose flag is off: its name, and the files that could set its flag, its own first.
    loose: BTreeMap<ProjectId, (String, Vec<PathBuf>)>,
    asked: BTreeSet<ProjectId>,
}

impl Tsconfigs {
    /// `asked` has the paths of the tsconfigs that the user asked about. Files are named from `root`.
    pub fn new(program: &Program, builds: &BuildGraph, root: &Path, asked: &BTreeSet<PathBuf>) -> Tsconfigs {
        let repository = program.repository();
        let mut all = Tsconfigs { holders: BTreeMap::new(), loose: BTreeMap::new(), asked: BTreeSet::new() };
        for build in builds.iter().filter(|build| build.is_loose && !build.compiled.is_empty()) {
            let own = paths::join(&repository.root, &build.name);
            let bases = repository.project(build.id).bases.iter().map(|base| paths::join(&repository.root, base));
            let mut chain = Vec::new();
            for path in std::iter::once(own.clone()).chain(bases).map(|path| path.canonicalize().unwrap_or(path)) {
                let holder = all.holders.entry(path.clone()).or_insert_with(|| Holder::read(root, &path));
                holder.builds.insert(build.id);
                chain.push(path);
                if tsconfig::sets_flag(&holder.source) {
                    break;
                }
            }
            all.asked.extend(asked.contains(&own).then_some(build.id));
            all.loose.insert(build.id, (paths::relative(root, &own), chain));
        }
        all
    }

    /// The builds whose flag is off, and that the user asked about.
    pub fn asked(&self) -> &BTreeSet<ProjectId> {
        &self.asked
    }

    pub fn name(&self, build: ProjectId) -> &str {
        self.loose.get(&build).map_or("", |(name, _)| name)
    }

    /// Adds to `off` the builds that cannot get the flag without one that stays off, and returns the others.
    pub fn settle(&self, off: &mut Off) -> BTreeSet<ProjectId> {
        for (&build, (name, _)) in self.loose.iter().filter(|(build, _)| !self.asked.contains(build)) {
            off.entry(build).or_insert_with(|| Reason::new(Hold::NotAsked, format!("this run leaves {name} out")));
        }
        loop {
            let stuck =
                self.loose.iter().filter(|(build, _)| !off.contains_key(build)).filter_map(|(&build, (_, chain))| {
                    let obstacles: Vec<Reason> =
                        chain.iter().map(|path| self.obstacle(path, off)).collect::<Option<_>>()?;
                    // Of a generated tsconfig, what holds up its base is the better thing to hear.
                    Some((build, obstacles.into_iter().min_by_key(|reason| !reason.is_inherited)?))
                });
            let stuck: Vec<_> = stuck.collect();
            if stuck.is_empty() {
                return self.loose.keys().copied().filter(|build| !off.contains_key(build)).collect();
            }
            off.extend(stuck);
        }
    }

    fn obstacle(&self, path: &Path, off: &Off) -> Option<Reason> {
        let holder = &self.holders[path];
        let held = holder.builds.iter().filter_map(|build| Some((*build, off.get(build)?)));
        let shared = held.min_by_key(|(_, reason)| reason.is_inherited);
        holder.unwritable.clone().or(shared.map(|(build, reason)| reason.through(&holder.name, self.name(build))))
    }

    /// The file that sets the flag for each build that is not `off`, in as few files as will do.
    fn choose(&self, off: &Off) -> BTreeMap<ProjectId, &PathBuf> {
        let mut usable: Vec<_> = self.holders.iter().filter(|(path, _)| self.obstacle(path, off).is_none()).collect();
        // Of two files that serve the same builds, the one that they read first is the more their own.
        let depth = |path: &PathBuf, holder: &Holder| {
            holder.builds.iter().filter_map(|build| self.loose[build].1.iter().position(|other| other == path)).min()
        };
        usable.sort_by_key(|(path, holder)| (Reverse(holder.builds.len()), depth(path, holder)));
        let mut chosen = BTreeMap::new();
        for (path, holder) in usable {
            holder.builds.iter().for_each(|&build| _ = chosen.entry(build).or_insert(path));
        }
        chosen
    }

    /// `off` is as `settle` leaves it. `risked` has the doubts about the builds that switch all the same.
    pub fn switch(&self, off: &Off, risked: &Off) -> Result<(Vec<Switch>, Vec<Change>), Error> {
        let chosen = self.choose(off);
        let change = |path: &PathBuf| {
            let Holder { name, source, .. } = &self.holders[path];
            let (range, text) = tsconfig::turn_on(source)
                .ok_or_else(|| Error::new(format!("cannot find the compilerOptions of {name}")))?;
            Change::new(name, path, source, &[(range, &text)])
        };
        let files: BTreeSet<&PathBuf> = chosen.values().copied().collect();
        let switch = |build: &ProjectId| {
            let reason = off.get(build).or(risked.get(build));
            Switch {
                tsconfig: self.name(*build).to_owned(),
                readiness: match reason.map(|reason| reason.hold) {
                    Some(Hold::Errors) => Readiness::Blocked,
                    Some(Hold::Unjudged | Hold::Unchecked | Hold::NotAsked) => Readiness::Uncertain,
                    Some(Hold::Unwritable) | None => Readiness::Ready,
                },
                is_on: chosen.contains_key(build),
                set_in: chosen.get(build).map(|path| self.holders[*path].name.clone()),
                held_by: off.get(build).map(|reason| reason.hold),
                reason: reason.map(|reason| reason.text.clone()),
                is_inherited: reason.is_some_and(|reason| reason.is_inherited),
            }
        };
        let mut switches: Vec<Switch> = self.asked.iter().map(switch).collect();
        switches.sort_by(|one, other| one.tsconfig.cmp(&other.tsconfig));
        Ok((switches, files.into_iter().map(change).collect::<Result<_, _>>()?))
    }
}

impl Holder {
    fn read(root: &Path, path: &Path) -> Holder {
        let name = paths::relative(root, path);
        let source = discover::read_text(path).map(|decoded| decoded.text).ok();
        let is_generated = |source: &str| {
            let inside = text::after(source, 0, "{").map_or("", |open| &source[open..]);
            [source, inside].iter().any(|text| scope::is_generated(Path::new(&name), text))
        };
        let unwritable = match source.as_deref() {
            _ if !path.starts_with(root) => Some((Hold::NotAsked, "lies outside PATH")),
            Some(source) if is_generated(source) => Some((Hold::Unwritable, "is generated")),
            _ if is_ignored(path) => Some((Hold::Unwritable, "is ignored by git")),
            Some(source) if tsconfig::turn_on(source).is_some() => None,
            _ => Some((Hold::Unwritable, "cannot be read")),
        };
        let unwritable = unwritable.map(|(hold, why)| Reason::new(hold, format!("{name} {why}")));
        Holder { name, source: source.unwrap_or_default(), builds: BTreeSet::new(), unwritable }
    }
}

fn is_ignored(path: &Path) -> bool {
    let top = discover::repository_top(path.parent().unwrap_or(path));
    let folders = path.ancestors().skip(1).take_while(|folder| folder.starts_with(&top));
    let mut answers = folders.map(|folder| {
        let (rules, _) = Gitignore::new(folder.join(".gitignore"));
        let found = rules.matched_path_or_any_parents(path.strip_prefix(folder).unwrap_or(path), false);
        (!found.is_none()).then_some(found.is_ignore())
    });
    answers.find_map(|answer| answer).unwrap_or(false)
}
