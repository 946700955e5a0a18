//! `bivar fix`: edits types until the flag can go on.
//!
//! Invariants:
//! - An edit is kept only if the checker, given the edited text, finds fewer findings and nothing new, with the flag
//!   off and on. What it cannot judge is dropped.
//! - The emitted JavaScript stays the same, and no edit adds `any`, `never` or an assertion.
//! - Nothing is written until every edit is known, and the same input gives the same edits on any number of threads.

mod account;
mod draft;
mod edit;
mod exposure;
mod imports;
mod inspect;
mod propose;
mod scope;
mod search;
mod spell;
mod suppress;
mod switch;
mod text;
mod write;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

pub use account::{Account, Left, Switch};
pub use edit::Kind;
pub use write::{Change, write_all};

use self::draft::Draft;
use self::edit::Spot;
use self::scope::Scope;
use self::search::Kept;
use crate::Error;
use crate::audit::{self, Confirm, Progress};
use crate::discover::{self, LineIndex, Settings, paths};
use crate::program::{FileId, Program, SourceFile};
use crate::report::{self, Document, Finding, Readiness, Rule};

pub struct Request {
    /// Beside repairs.
    pub allowed: Vec<Kind>,
    /// The ids of the causes whose findings to clear, or their starts. Empty means all.
    pub causes: Vec<String>,
    pub switch: bool,
}

/// Works out the edits for `asked`, which was loaded with `settings`. Call this inside `audit::thread_pool`.
pub fn plan(
    asked: &mut Program,
    settings: &Settings,
    request: &Request,
    progress: &dyn Progress,
) -> Result<(Account, Vec<Change>), Error> {
    let report = report_of(asked, settings, progress);
    if let Some(shortfall) = report::trust::shortfall(&report).filter(|shortfall| shortfall.is_fatal) {
        return Err(Error::new(shortfall.message));
    }
    check_causes(&report, request)?;
    let root = asked.repository().root.clone();
    let audited: Vec<PathBuf> =
        asked.repository().projects.iter().flat_map(|project| project.audited.clone()).collect();
    let paths: FxHashMap<String, PathBuf> =
        asked.own_files().map(|file| (file.name.clone(), file.path.clone())).collect();

    // An edit can break any file that imports it, so a part of a repository is judged within the whole.
    let whole_settings = whole_repository(asked, settings);
    let mut whole = whole_settings.as_ref().map(|settings| audit::load(settings, progress)).transpose()?;
    let program = whole.as_mut().unwrap_or(asked);
    let scope = Scope::new(program, &root, &audited.iter().map(PathBuf::as_path).collect());
    let findings = located(program, &report, |name| paths.get(name).map(PathBuf::as_path)).into_iter().collect();

    let settings = whole_settings.as_ref().unwrap_or(settings);
    let mut run = Run {
        draft: Draft::new(program),
        settings,
        request,
        progress,
        scope,
        findings,
        kept: Vec::new(),
        report: None,
    };
    let switches = run.choose_edits(&report, &root);
    let changes = run.changes(&root, &switches)?;
    Ok((account::of(&run, &root, &report, switches), changes))
}

struct Run<'a, 'p> {
    draft: Draft<'p>,
    settings: &'a Settings,
    request: &'a Request,
    progress: &'a dyn Progress,
    scope: Scope,
    /// The function-tier findings in what the user asked about, before any edit.
    findings: BTreeMap<Spot, &'a Finding>,
    kept: Vec<Kept>,
    /// Of the draft as it is shown, once that has been needed.
    report: Option<Document>,
}

impl Run<'_, '_> {
    fn choose_edits(&mut self, before: &Document, root: &Path) -> Vec<Switch> {
        let all: Vec<Spot> = self.findings.keys().copied().collect();
        let wanted: Vec<Spot> = all.iter().copied().filter(|spot| self.is_wanted(spot)).collect();
        let kinds: Vec<Kind> = [Kind::Repair, Kind::Waive].into_iter().filter(|&kind| self.allows(kind)).collect();
        self.kept = search::search(&mut self.draft, &self.scope, &kinds, &wanted, &all, self.progress);
        if self.allows(Kind::Suppress) {
            self.suppress();
        }
        if self.request.switch { self.switches(before, root) } else { Vec::new() }
    }

    fn allows(&self, kind: Kind) -> bool {
        kind == Kind::Repair || self.request.allowed.contains(&kind)
    }

    fn is_wanted(&self, spot: &Spot) -> bool {
        let causes = &self.request.causes;
        self.findings
            .get(spot)
            .is_some_and(|finding| causes.is_empty() || causes.iter().any(|id| has_cause(finding, id)))
    }

    fn show_kept(&mut self) -> Vec<FileId> {
        self.report = None;
        self.draft.show(&self.kept.iter().map(|kept| kept.edit).collect::<Vec<_>>())
    }

    fn report(&mut self) -> &Document {
        self.report.get_or_insert_with(|| report_of(self.draft.program(), self.settings, self.progress))
    }

    /// Gives each line that still has a finding one comment. A comment with no error under it is an error itself, so
    /// the findings are those of a new audit.
    fn suppress(&mut self) {
        let cleared: FxHashSet<Spot> = self.kept.iter().flat_map(|kept| &kept.cleared).copied().collect();
        if !self.findings.keys().any(|spot| self.is_wanted(spot) && !cleared.contains(spot)) {
            return;
        }
        let report = self.report().clone();
        let program = self.draft.program();
        let paths: FxHashMap<&str, &Path> = program.own_files().map(|file| (&*file.name, &*file.path)).collect();
        let left = located(program, &report, |name| paths.get(name).copied());
        let mut edits = Vec::new();
        // A comment covers one line, or in a template one tag.
        let covered = |(spot, finding): &(Spot, &Finding)| {
            (spot.file, program.file(spot.file).syntax.tag_at(spot.at).ok_or(finding.line))
        };
        for line in left.chunk_by(|one, other| covered(one) == covered(other)) {
            let spots: Vec<Spot> = line.iter().map(|(spot, _)| self.draft.on_disk(spot.file, spot.at)).collect();
            let Some(original) = spots.iter().find(|spot| self.is_wanted(spot)).map(|spot| self.findings[spot]) else {
                continue;
            };
            let (first, finding) = line[0];
            let edit = suppress::propose(
                program.file(first.file),
                first.at as usize,
                finding.code,
                &account::reason(finding, &original.cause),
            );
            edits.extend(edit.filter(|edit| self.scope.allows(edit)).map(|edit| (self.draft.rebased(edit), spots)));
        }
        for (edit, mut cleared) in edits {
            cleared.retain(|spot| self.findings.contains_key(spot));
            self.kept.push(Kept { edit: self.draft.add(edit), cleared });
        }
        let refused = self.show_kept();
        self.drop_suppressions(&|file| refused.contains(&file));
    }

    /// Whether there were any in those files.
    fn drop_suppressions(&mut self, is_in: &dyn Fn(FileId) -> bool) -> bool {
        let (draft, count) = (&self.draft, self.kept.len());
        self.kept
            .retain(|kept| draft.edit(kept.edit).kind != Kind::Suppress || !draft.edit(kept.edit).files().any(is_in));
        self.kept.len() < count && self.show_kept().is_empty()
    }

    /// What becomes of each tsconfig that the user asked about and that has the flag off. A suppression is an error
    /// while the flag is off, so none is left in a file that such a tsconfig will still check.
    fn switches(&mut self, before: &Document, root: &Path) -> Vec<Switch> {
        let asked: BTreeSet<PathBuf> =
            before.projects.iter().filter_map(|project| Some(paths::join(root, project.tsconfig.as_ref()?))).collect();
        let top = self.draft.program().repository().root.clone();
        let mut switches: BTreeMap<PathBuf, Switch> = BTreeMap::new();
        loop {
            let mut stay_off = FxHashSet::default();
            let report = self.report();
            for project in report.projects.iter().filter(|project| !project.strict_function_types) {
                let packages = report.packages.iter().filter(|package| package.projects.contains(&project.name));
                let readiness = packages.map(|package| package.readiness).max().unwrap_or(Readiness::Uncertain);
                let path =
                    project.tsconfig.as_ref().map(|name| paths::join(&top, name)).filter(|path| asked.contains(path));
                let is_inside =
                    path.as_ref().is_some_and(|path| path.canonicalize().is_ok_and(|path| path.starts_with(root)));
                let is_on = readiness == Readiness::Ready && is_inside;
                stay_off.extend((!is_on).then(|| project.name.clone()));
                // The first reason why it stays off is the one to tell: later rounds have lost its suppressions.
                if let Some(path) = path.filter(|path| switches.get(path).is_none_or(|earlier| earlier.is_on)) {
                    switches.insert(path.clone(), Switch { tsconfig: paths::relative(root, &path), readiness, is_on });
                }
            }
            let program = self.draft.program();
            let is_off = |file: &FileId| {
                program
                    .project_of(*file)
                    .is_some_and(|project| stay_off.contains(&program.repository().project(project).name))
            };
            let files: FxHashSet<FileId> = self.draft.changes().map(|(file, _)| file).filter(is_off).collect();
            if !self.drop_suppressions(&|file| files.contains(&file)) || !switches.values().any(|switch| switch.is_on) {
                return switches.into_values().collect();
            }
        }
    }

    /// Sorted by name.
    fn changes(&self, root: &Path, switches: &[Switch]) -> Result<Vec<Change>, Error> {
        let mut changes = Vec::new();
        for (id, splices) in self.draft.changes() {
            let path = &self.draft.program().file(id).path;
            let splices: Vec<_> = splices.map(|splice| (splice.region.range(), &*splice.text)).collect();
            changes.push(Change::new(&paths::relative(root, path), path, self.draft.source(id), &splices)?);
        }
        for Switch { tsconfig, .. } in switches.iter().filter(|switch| switch.is_on) {
            let path = paths::join(root, tsconfig);
            let source = discover::read_text(&path).map_err(|cause| Error::new(format!("{tsconfig} {cause}")))?.text;
            let (range, text) = switch::turn_on(&source)
                .ok_or_else(|| Error::new(format!("cannot find the compilerOptions of {tsconfig}")))?;
            changes.push(Change::new(tsconfig, &path, &source, &[(range, &text)])?);
        }
        changes.sort_by(|one, other| one.name.cmp(&other.name));
        Ok(changes)
    }
}

fn report_of(program: &Program, settings: &Settings, progress: &dyn Progress) -> Document {
    let mut report = audit::audit(program, settings, Confirm::No, progress);
    report::complete(&mut report);
    report
}

fn function_findings(report: &Document) -> impl Iterator<Item = &Finding> {
    report.findings.iter().filter(|finding| finding.rule == Rule::FunctionBivariance)
}

fn has_cause(finding: &Finding, id: &str) -> bool {
    finding.cause.starts_with(id)
}

fn check_causes(report: &Document, request: &Request) -> Result<(), Error> {
    match request
        .causes
        .iter()
        .find(|id| id.is_empty() || !function_findings(report).any(|finding| has_cause(finding, id)))
    {
        Some(id) => Err(Error::new(format!(
            "no function-bivariance finding has the cause `{id}`; `bivar audit` lists the causes"
        ))),
        None => Ok(()),
    }
}

/// The settings for the repository around what was loaded, if that is only a part of it.
fn whole_repository(part: &Program, settings: &Settings) -> Option<Settings> {
    let repository = part.repository();
    // The top is always a package's folder.
    let above = repository
        .packages
        .iter()
        .map(|package| &package.folder)
        .filter(|folder| folder.split('/').all(|step| step == ".."));
    let top = paths::join(&repository.root, above.max().map_or(".", |folder| folder));
    let is_whole = top == repository.root && settings.path.is_dir() && repository.excluded == 0;
    (!is_whole).then(|| Settings { path: top, exclude: Vec::new(), packages: Vec::new(), ..settings.clone() })
}

/// The report's function-tier findings, each with its place in `program`, in order.
fn located<'r, 'n>(
    program: &Program,
    report: &'r Document,
    path_of: impl Fn(&str) -> Option<&'n Path>,
) -> Vec<(Spot, &'r Finding)> {
    let files: FxHashMap<&Path, &SourceFile> = program.own_files().map(|file| (&*file.path, file)).collect();
    let mut tables: FxHashMap<FileId, LineIndex<'_>> = FxHashMap::default();
    let locate = |finding: &'r Finding| {
        let file = files.get(path_of(&finding.file)?)?;
        let start = tables.entry(file.id).or_insert_with(|| LineIndex::new(&file.text)).start(finding.line)?;
        let mut units = 1;
        let (offset, _) = file.text[start as usize..].char_indices().find(|(_, char)| {
            units += char.len_utf16() as u32;
            units > finding.column
        })?;
        Some((Spot { file: file.id, at: start + offset as u32 }, finding))
    };
    let mut findings: Vec<_> = function_findings(report).filter_map(locate).collect();
    findings.sort_by_key(|(spot, _)| *spot);
    findings
}
