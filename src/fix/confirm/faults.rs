//! Finds what the edits break, and which edits are to blame.
//!
//! Each fault has a list of suspects, the nearest edit first. A trial leaves out the first few of every list. A fault
//! that stays clears those, and one that goes clears the rest. The nearest edit is usually the one, and the trial
//! without it is then also the run that signs the others.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Session;
use super::runs::{Outputs, Stage};
use super::texts::{Placed, Texts, overlap};
use crate::Error;
use crate::audit::confirm::{Diagnostic, Output};
use crate::discover::{LineIndex, ProjectId, paths};
use crate::fix::draft::EditId;
use crate::fix::edit::Spot;
use crate::fix::patch::{Obstacle, Place};
use crate::fix::text;
use crate::program::{FileId, Resolution};

/// After this many trials, every edit that is still suspected is dropped.
const MAX_TRIALS: usize = 8;

/// How many times more suspects a trial leaves out, after one in which the fault stayed.
const GROWTH: usize = 4;

/// Shorter words say nothing about which edit an error has to do with.
const MIN_NAME_BYTES: usize = 3;
const KEYWORDS: [&str; 12] = [
    "export",
    "const",
    "let",
    "function",
    "async",
    "type",
    "interface",
    "class",
    "public",
    "private",
    "return",
    "this",
];

struct Fault {
    build: ProjectId,
    placed: Placed,
}

struct Inquiry {
    fault: Fault,
    suspects: Vec<EditId>,
    /// How many suspects the next trial leaves out.
    step: usize,
}

impl Session<'_, '_> {
    /// Drops the edits that are at fault in `outputs`, the run of `texts`. Returns whether there were any.
    pub(super) fn refuse_faulty(
        &mut self,
        texts: &Texts,
        on: &BTreeSet<ProjectId>,
        outputs: &Outputs,
    ) -> Result<bool, Error> {
        if self.patch.kept.is_empty() {
            return Ok(false);
        }
        let cleared = self.patch.cleared();
        let is_foreseen = |fault: &Fault| {
            on.contains(&fault.build) && self.known_at(&fault.placed).any(|known| !cleared.contains(&known.spot))
        };
        let mut faults = faults_in(texts, outputs, &self.base);
        faults.retain(|fault| !is_foreseen(fault));
        if !faults.is_empty() && !on.is_empty() {
            // The flag may bring these errors without any edit, and bivar have missed them.
            let wanted = self.builds.in_order(&faults.iter().map(|fault| fault.build).collect());
            let unedited = self.runs.run(Stage::Tracing, &Texts::default(), on, &wanted)?;
            let new = faults_in(texts, outputs, &unedited);
            faults.retain(|fault| {
                new.iter().any(|other| other.build == fault.build && other.placed.error == fault.placed.error)
            });
        }
        self.rule_out_formatter(&faults, texts)?;
        let blamed = if faults.is_empty() { self.ineffective(texts, outputs) } else { self.blame(faults, on)? };
        for (edit, placed) in &blamed {
            let obstacle = self.obstacle(placed);
            self.patch.refuse(*edit, obstacle);
        }
        Ok(!blamed.is_empty())
    }

    /// Fails if the formatter breaks a faulty file that has no edit in it, as one with other settings than the
    /// repository's can. Each edit there would be blamed in turn, at several runs apiece.
    fn rule_out_formatter(&mut self, faults: &[Fault], texts: &Texts) -> Result<(), Error> {
        let Some(command) = self.goal.format_with else { return Ok(()) };
        let names: BTreeSet<&String> = faults.iter().map(|fault| &fault.placed.error.file).collect();
        let unedited = names.into_iter().filter_map(|name| {
            let mut change = texts.get(name)?.clone();
            change.after.clone_from(&change.before);
            Some((name.clone(), change))
        });
        let mut formatted = Texts::default();
        for (name, change) in self.formatted(unedited.collect())?.into_iter().filter(|(_, it)| it.before != it.after) {
            formatted.insert(name, change);
        }
        let builds = faults.iter().filter(|fault| formatted.get(&fault.placed.error.file).is_some());
        let wanted = self.builds.in_order(&builds.map(|fault| fault.build).collect());
        if wanted.is_empty() {
            return Ok(());
        }
        let outputs = self.runs.run(Stage::Tracing, &formatted, &BTreeSet::new(), &wanted)?;
        faults_in(&formatted, &outputs, &self.base).first().map_or(Ok(()), |Fault { placed, .. }| {
            let error = Diagnostic { file: self.shown_name(&placed.error.file), ..placed.on_disk() };
            Err(Error::new(format!(
                "the formatter `{command}` adds an error to a file even with no edit in it ({error}); \
                 give the repository's own formatter, or leave out --format-with"
            )))
        })
    }

    /// The edits that leave an error at each finding which they were to clear.
    fn ineffective(&self, texts: &Texts, outputs: &Outputs) -> Vec<(EditId, Placed)> {
        let cleared = self.patch.cleared();
        let mut staying: FxHashMap<Spot, Placed> = FxHashMap::default();
        for Fault { placed, .. } in faults_in(texts, outputs, &self.base) {
            if self.known_at(&placed).all(|known| cleared.contains(&known.spot)) {
                staying.extend(self.known_at(&placed).map(|known| (known.spot, placed.clone())));
            }
        }
        let kept = self.patch.kept.iter().filter(|kept| kept.cleared.iter().all(|spot| staying.contains_key(spot)));
        kept.filter_map(|kept| Some((kept.edit, staying[kept.cleared.first()?].clone()))).collect()
    }

    fn blame(&mut self, faults: Vec<Fault>, on: &BTreeSet<ProjectId>) -> Result<Vec<(EditId, Placed)>, Error> {
        let mut open: Vec<Inquiry> = Vec::new();
        for fault in faults {
            if !open.iter().any(|inquiry| is_same(&inquiry.fault.placed, &fault.placed)) {
                open.push(Inquiry { suspects: self.suspects(&fault), fault, step: 1 });
            }
        }
        let mut blamed: Vec<(EditId, Placed)> = Vec::new();
        for trial in 0.. {
            for inquiry in open.extract_if(.., |inquiry| inquiry.suspects.len() == 1 || trial == MAX_TRIALS) {
                blamed.extend(inquiry.suspects.iter().map(|&edit| (edit, inquiry.fault.placed.clone())));
            }
            if open.is_empty() {
                break;
            }
            let guilty: FxHashSet<EditId> = blamed.iter().map(|(edit, _)| *edit).collect();
            let tried = open
                .iter()
                .flat_map(|inquiry| inquiry.suspects.iter().take(inquiry.step.min(inquiry.suspects.len() / 2)));
            let left_out: FxHashSet<EditId> = tried.chain(&guilty).copied().collect();
            let texts = self.texts_without(&left_out)?;
            let wanted = self.builds.in_order(&open.iter().map(|inquiry| inquiry.fault.build).collect());
            let staying = faults_in(&texts, &self.runs.run(Stage::Tracing, &texts, on, &wanted)?, &self.base);
            open.retain_mut(|Inquiry { fault, suspects, step }| {
                let stays =
                    staying.iter().any(|other| other.build == fault.build && is_same(&other.placed, &fault.placed));
                let narrowed: Vec<EditId> =
                    suspects.iter().copied().filter(|edit| left_out.contains(edit) != stays).collect();
                *step = step.saturating_mul(GROWTH);
                // With no suspect left, several edits are at fault. Those that were last suspected go, and the next
                // run shows what remains.
                if narrowed.is_empty() {
                    blamed.extend(suspects.iter().map(|&edit| (edit, fault.placed.clone())));
                }
                *suspects = narrowed;
                !suspects.is_empty() && (stays || !suspects.iter().any(|edit| guilty.contains(edit)))
            });
        }
        Ok(blamed)
    }

    /// Every kept edit that the build can see, the likeliest first.
    fn suspects(&self, fault: &Fault) -> Vec<EditId> {
        let (draft, error) = (&self.patch.draft, &fault.placed.error);
        let file = self.files.get(&error.file).copied();
        let distances = file.map(|file| self.import_distances(file)).unwrap_or_default();
        let line = file.map_or("", |file| LineIndex::new(draft.source(file)).text(*fault.placed.lines.start()));
        let context = format!("{line} {}", error.message).replace('.', " ");
        let rank = |&id: &EditId| {
            let ranks = draft.edit(id).splices.iter().map(|splice| {
                let (source, start) = (draft.source(splice.region.file), splice.region.start as usize);
                let mut names = source[text::line_start(source, start)..start].split(|char| !text::is_word(char));
                let is_named = names.any(|name| {
                    name.len() >= MIN_NAME_BYTES && !KEYWORDS.contains(&name) && text::mentions(&context, name)
                });
                let gap = (Some(splice.region.file) == file)
                    .then(|| LineIndex::new(source).line(start as u32).abs_diff(*fault.placed.lines.start()));
                let distance = distances.get(&splice.region.file).copied().unwrap_or(usize::MAX);
                (distance == usize::MAX, gap != Some(0), !is_named, distance, gap)
            });
            ranks.min()
        };
        let build = self.builds.get(fault.build);
        let mut suspects = self.patch.edits();
        let is_seen = |edit: &EditId| draft.edit(*edit).files().any(|file| build.seen.contains(&file));
        if suspects.iter().any(is_seen) {
            suspects.retain(is_seen);
        }
        suspects.sort_by_cached_key(rank);
        suspects
    }

    /// How many imports lead from `from` to each file of the repository that it reaches.
    fn import_distances(&self, from: FileId) -> FxHashMap<FileId, usize> {
        let program = self.patch.draft.program();
        let (mut distances, mut pending) = (FxHashMap::from_iter([(from, 0)]), VecDeque::from([(from, 0)]));
        while let Some((file, distance)) = pending.pop_front() {
            for resolution in &program.file(file).resolutions {
                if let Resolution::File(target) = *resolution
                    && self.files.contains_key(program.slot(target).name())
                    && !distances.contains_key(&target)
                {
                    distances.insert(target, distance + 1);
                    pending.push_back((target, distance + 1));
                }
            }
        }
        distances
    }

    fn obstacle(&self, placed: &Placed) -> Obstacle {
        let (draft, error) = (&self.patch.draft, &placed.error);
        let spot = self.files.get(&error.file).and_then(|&file| {
            Some(Spot { file, at: LineIndex::new(draft.source(file)).start(*placed.lines.start())? })
        });
        let place =
            spot.map_or_else(|| Place::File(paths::join(&draft.program().repository().root, &error.file)), Place::At);
        Obstacle { place, code: error.code, message: format!("the compiler says: {}", error.message) }
    }
}

fn is_same(one: &Placed, other: &Placed) -> bool {
    (&one.error.file, one.error.code) == (&other.error.file, other.error.code) && overlap(&one.lines, &other.lines)
}

/// What is worse in `outputs`, the run of `texts`, than in the builds that `before` has, a run of the files on disk.
fn faults_in(texts: &Texts, outputs: &Outputs, before: &Outputs) -> Vec<Fault> {
    let mut faults = Vec::new();
    for (&build, output, before) in outputs.iter().filter_map(|(id, output)| Some((id, output, before.get(id)?))) {
        let others = changes_of_output(output, before).map(|(file, message)| Placed {
            error: Diagnostic { file, line: 0, column: 0, code: None, message: message.to_owned() },
            lines: 0..=0,
        });
        let added = texts.added(&output.errors, before.errors.iter());
        faults.extend(added.into_iter().chain(others).map(|placed| Fault { build, placed }));
    }
    faults
}

/// The files for which the build would emit other JavaScript, each with how.
fn changes_of_output<'o>(output: &'o Output, before: &'o Output) -> impl Iterator<Item = (String, &'static str)> + 'o {
    let old: FxHashSet<_> = before.metadata.iter().collect();
    let changed = output.metadata.iter().filter(move |entry| !old.contains(entry));
    let changed = changed.map(|(script, _)| (source_of(script, output), "the decorator metadata would change"));
    let is_emitted = |name: &&String| !paths::is_declaration(name) && !name.contains(paths::NODE_MODULES);
    let joined: BTreeSet<_> = output.files.difference(&before.files).filter(is_emitted).collect();
    changed.chain(joined.into_iter().map(|name| (name.clone(), "this file would become part of another build")))
}

/// The source whose path ends most like that of the emitted `script`.
fn source_of(script: &str, output: &Output) -> String {
    let backwards =
        |name: &'_ str| name.rsplit_once('.').map_or(name, |(stem, _)| stem).bytes().rev().collect::<Vec<_>>();
    let script_end = backwards(script);
    let likeness = |name: &str| backwards(name).iter().zip(&script_end).take_while(|(one, other)| one == other).count();
    let sources = output.files.iter().filter(|name| !paths::is_declaration(name));
    sources.max_by_key(|name| (likeness(name), name.as_str())).map_or(script, |name| name).to_owned()
}
