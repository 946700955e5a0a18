//! A loaded program with a choice of edits laid over its files, in memory.
//!
//! Edits, and every place that outlives one choice, are given by offsets in the files as they are on disk. So any
//! edit can be taken back, whatever came after it.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::edit::{Edit, Import, Region, Splice, Spot};
use super::imports::{Names, Removal};
use crate::discover::ProjectId;
use crate::program::{FileId, Program, Resolution, SourceFile};
use crate::syntax::{Request, RequestKey};

/// How many versions of a file are kept lowered, beside the one on disk and the one in use.
const SPARE_VERSIONS: usize = 2;

/// An index into the draft's edits. Of two edits at one place, the later replaces the earlier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct EditId(usize);

pub struct Draft<'p> {
    program: &'p mut Program,
    edits: Vec<Edit>,
    files: BTreeMap<FileId, Edited>,
    /// The one project under which every file is checked, whichever builds have it.
    pub only_project: Option<ProjectId>,
}

/// A file that some edit has touched.
struct Edited {
    source: Arc<String>,
    names: Names,
    resolutions: FxHashMap<RequestKey, Resolution>,
    shown: Version,
    spare: Vec<(Version, Arc<SourceFile>)>,
}

#[derive(Default)]
struct Version {
    edits: Vec<EditId>,
    /// In order and apart, each with where its text starts in this version.
    splices: Vec<(Splice, u32)>,
    /// The splices that are no part of an edit, but keep the imports in step.
    of_imports: Vec<Region>,
}

impl<'p> Draft<'p> {
    pub fn new(program: &'p mut Program) -> Self {
        Draft { program, edits: Vec::new(), files: BTreeMap::new(), only_project: None }
    }

    /// A draft whose answers do not depend on which other projects were loaded.
    pub fn within(program: &'p mut Program, project: ProjectId) -> Self {
        Draft { only_project: Some(project), ..Draft::new(program) }
    }

    /// The files of `only_project`.
    pub fn files_in_view(&self) -> impl Iterator<Item = &SourceFile> {
        let files = self.only_project.into_iter().flat_map(|project| self.program.project(project).files);
        files.map(|&file| self.program.file(file))
    }

    /// What one edit alone changes on disk, with the imports, in order. `None` if a file cannot take it.
    pub fn splices_of(&self, id: EditId) -> Option<Vec<Splice>> {
        let (edit, mut all) = (self.edit(id), Vec::new());
        for file in edit.files().collect::<std::collections::BTreeSet<_>>() {
            let (edited, written) = (&self.files[&file], latest_splices(std::iter::once(edit), file));
            let needed: Vec<&Import> = edit.imports.iter().filter(|import| import.file == file).collect();
            all.extend(edited.names.adjust(&edited.source, &written, &needed)?);
            all.extend(written.into_iter().cloned());
        }
        all.sort_by_key(|splice| splice.region);
        all.windows(2)
            .all(|pair| pair[0].region.file != pair[1].region.file || pair[0].region.end <= pair[1].region.start)
            .then_some(all)
    }

    pub fn program(&self) -> &Program {
        self.program
    }

    pub fn edit(&self, id: EditId) -> &Edit {
        &self.edits[id.0]
    }

    pub fn add_to_title(&mut self, id: EditId, words: &str) {
        self.edits[id.0].title += words;
    }

    /// Takes an edit whose offsets are those on disk.
    pub fn add(&mut self, edit: Edit) -> EditId {
        let removal = if self.only_project.is_some() { Removal::Free } else { Removal::Checked };
        for id in edit.files() {
            self.files.entry(id).or_insert_with(|| Edited::new(self.program, id, removal));
        }
        self.edits.push(edit);
        EditId(self.edits.len() - 1)
    }

    /// Resets the program to the files on disk, and applies the `chosen` edits. Returns the files that could not take
    /// their edits, which are left as they are on disk.
    pub fn show(&mut self, chosen: &[EditId]) -> Vec<FileId> {
        let mut by_file: FxHashMap<FileId, Vec<EditId>> = FxHashMap::default();
        for &id in chosen {
            self.edit(id).files().for_each(|file| by_file.entry(file).or_default().push(id));
        }
        for ids in by_file.values_mut() {
            ids.sort_unstable();
            ids.dedup();
        }
        let wanted = |file: FileId| by_file.get(&file).map_or(&[][..], Vec::as_slice);
        let (program, edits) = (&*self.program, &self.edits);
        let mut stale: Vec<_> = self.files.iter_mut().filter(|(id, file)| file.shown.edits != wanted(**id)).collect();
        stale.par_iter_mut().for_each(|(id, file)| {
            if file.spare_of(wanted(**id)).is_none() {
                let version = file.render(program, **id, edits, wanted(**id));
                file.spare.extend(version);
            }
        });
        let mut refused = Vec::new();
        for (&id, file) in stale {
            let found = file.spare_of(wanted(id));
            refused.extend(found.is_none().then_some(id));
            let Some(index) = found.or_else(|| file.spare_of(&[])) else { continue };
            let (version, lowered) = file.spare.remove(index);
            file.spare.push((std::mem::replace(&mut file.shown, version), self.program.replace(lowered)));
            if file.spare.len() > SPARE_VERSIONS + 1 {
                file.spare.remove(usize::from(file.spare[0].0.edits.is_empty()));
            }
        }
        refused
    }

    /// Where an offset of the text in use stands on disk. Inserted text stands where it was inserted.
    pub fn on_disk(&self, file: FileId, at: u32) -> Spot {
        let splices = self.splices(file);
        let at = match splices[..splices.partition_point(|(_, start)| *start <= at)].last() {
            Some((splice, start)) if at - start < splice.text.len() as u32 => splice.region.start,
            Some((splice, start)) => splice.region.end + (at - start - splice.text.len() as u32),
            None => at,
        };
        Spot { file, at }
    }

    pub fn region_on_disk(&self, region: Region) -> Region {
        let [start, last] = [region.start, region.end.saturating_sub(1)].map(|at| self.on_disk(region.file, at).at);
        Region { start, end: last + 1, ..region }
    }

    /// The part of the text in use that stands in `region` on disk.
    pub fn in_use(&self, region: Region) -> Region {
        let splices = self.splices(region.file);
        let moved = |at: u32| match splices[..splices.partition_point(|(splice, _)| splice.region.start < at)].last() {
            Some((splice, start)) => {
                (start + splice.text.len() as u32).saturating_add(at.saturating_sub(splice.region.end))
            }
            None => at,
        };
        Region { start: moved(region.start), end: moved(region.end), ..region }
    }

    /// Turns an edit of the text in use into one of the text on disk. It takes in the splices that it touches.
    pub fn rebased(&self, mut edit: Edit) -> Edit {
        for Splice { region, text } in &mut edit.splices {
            let (file, shown) = (region.file, *region);
            let source = &self.program.file(file).text;
            *region = Region { start: self.on_disk(file, shown.start).at, end: self.on_disk(file, shown.end).at, file };
            let splices = self.splices(file);
            let first = splices.partition_point(|(earlier, start)| start + (earlier.text.len() as u32) < shown.start);
            for (earlier, start) in splices[first..].iter().take_while(|(_, start)| *start <= shown.end) {
                let written = Region { file, start: *start, end: start + earlier.text.len() as u32 };
                if !written.touches(shown) || self.files[&file].shown.of_imports.contains(&earlier.region) {
                    continue;
                }
                if written.start <= shown.start {
                    text.insert_str(0, &source[written.start as usize..shown.start as usize]);
                    region.start = earlier.region.start;
                }
                if shown.end <= written.end {
                    text.push_str(&source[shown.end as usize..written.end as usize]);
                    region.end = earlier.region.end;
                }
            }
        }
        edit
    }

    fn splices(&self, file: FileId) -> &[(Splice, u32)] {
        self.files.get(&file).map_or(&[], |file| &file.shown.splices)
    }

    /// The text on disk.
    pub fn source(&self, file: FileId) -> &Arc<String> {
        self.files.get(&file).map_or_else(|| &self.program.file(file).text, |file| &file.source)
    }

    /// Each file that differs from the disk, with its splices in order.
    pub fn changes(&self) -> impl Iterator<Item = (FileId, impl Iterator<Item = &Splice>)> {
        let changed = self.files.iter().filter(|(_, file)| !file.shown.splices.is_empty());
        changed.map(|(&id, file)| (id, file.shown.splices.iter().map(|(splice, _)| splice)))
    }
}

/// The splices of `edits` in `file`, in order of place, without those that a later edit covers.
fn latest_splices<'e>(edits: impl Iterator<Item = &'e Edit>, file: FileId) -> Vec<&'e Splice> {
    let mut latest: BTreeMap<Region, Vec<&Splice>> = BTreeMap::new();
    for edit in edits {
        let here = || edit.splices.iter().filter(|splice| splice.region.file == file);
        for Splice { region, .. } in here() {
            let within = Region { end: region.start, ..*region }..=Region { start: region.end, ..*region };
            latest.extract_if(within, |earlier, _| region.covers(*earlier)).for_each(drop);
        }
        here().for_each(|splice| latest.entry(splice.region).or_default().push(splice));
    }
    latest.into_values().flatten().collect()
}

impl Edited {
    fn new(program: &Program, id: FileId, removal: Removal) -> Edited {
        let file = program.file(id);
        let options = program.project_of(id).map(|project| program.repository().project(project).options.clone());
        let requests = file.syntax.requests.iter().map(|request| request.key());
        Edited {
            source: Arc::clone(&file.text),
            names: Names::of(program, file, &options.unwrap_or_default(), removal),
            resolutions: requests.zip(file.resolutions.iter().copied()).collect(),
            shown: Version::default(),
            spare: Vec::new(),
        }
    }

    fn spare_of(&self, edits: &[EditId]) -> Option<usize> {
        self.spare.iter().position(|(version, _)| version.edits == edits)
    }

    /// `None` if the edits clash, or give a text that does not parse.
    fn render(
        &self,
        program: &Program,
        file: FileId,
        all: &[Edit],
        chosen: &[EditId],
    ) -> Option<(Version, Arc<SourceFile>)> {
        let edits = chosen.iter().map(|id| &all[id.0]);
        let written = latest_splices(edits.clone(), file);
        let needed: Vec<&Import> = edits.flat_map(|edit| &edit.imports).filter(|import| import.file == file).collect();
        let mut splices = self.names.adjust(&self.source, &written, &needed)?;
        let of_imports = splices.iter().map(|splice| splice.region).collect();
        splices.extend(written.into_iter().cloned());
        splices.sort_by_key(|splice| splice.region);

        let (mut text, mut copied, mut placed) = (String::with_capacity(self.source.len()), 0, Vec::new());
        for splice in splices {
            text.push_str(self.source.get(copied..splice.region.start as usize)?);
            copied = splice.region.end as usize;
            let start = text.len() as u32;
            text.push_str(&splice.text);
            placed.push((splice, start));
        }
        text.push_str(self.source.get(copied..)?);
        let resolve = |request: &Request| {
            let added = || needed.iter().find(|import| import.specifier == request.specifier.as_str());
            let known = self.resolutions.get(&request.key()).copied();
            known.or_else(|| added().map(|import| import.resolution)).unwrap_or(Resolution::Missing)
        };
        let lowered = program.with_text(file, text, resolve);
        let version = Version { edits: chosen.to_vec(), splices: placed, of_imports };
        lowered.syntax.errors.is_empty().then(|| (version, Arc::new(lowered)))
    }
}
