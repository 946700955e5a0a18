//! `bivar fix`: edits types until the flag can go on.
//!
//! Invariants:
//! - An edit is kept only if the checker, given the edited text, finds fewer findings and nothing new, with the flag
//!   off and on. What it cannot judge is dropped.
//! - The emitted JavaScript stays the same, and no edit adds `any`, `never` or an assertion.
//! - Nothing is written until every edit is known, and the same input gives the same edits on any number of threads.

mod account;
mod advice;
mod annotate;
mod by_name;
mod draft;
mod edit;
mod emitted;
mod exposure;
pub mod harden;
mod import_rules;
mod imports;
mod inspect;
mod own_options;
mod patch;
mod propose;
mod quick_fix;
mod ready_made;
mod scope;
mod search;
mod spell;
mod suppress;
mod switch;
pub mod text;
mod type_tests;
mod unjudged;
mod unused_suppressions;
mod waiver_helper;
mod write;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

pub use account::{Account, Done, Left, Refusal, Switch};
pub use advice::advise;
pub use annotate::{Annotated, annotate};
pub use edit::{Edit, Kind, Splice};
pub use quick_fix::{QuickFix, edit_for};
pub use ready_made::{Trial, try_edits};
pub use suppress::lift as lift_suppressions;
pub use write::{Change, write_all};

use self::edit::Spot;
use self::patch::Patch;
use self::scope::Scope;
use self::search::{Findings, Goal, Keep, Search};
use crate::Error;
use crate::analysis::Tier;
use crate::audit::{self, Confirm, Progress};
use crate::discover::{self, LineIndex, Settings, paths};
use crate::program::{FileId, Program, SourceFile};
use crate::report::{self, Document, Finding, Readiness, Rule};

pub struct Request {
    /// The findings to clear.
    pub tier: Tier,
    /// Beside repairs.
    pub allowed: Vec<Kind>,
    /// The ids of the causes whose findings to clear, or their starts. Empty means all.
    pub causes: Vec<String>,
    /// The ids of the causes and edits to leave out, or their starts.
    pub skipped: Vec<String>,
    pub switch: bool,
}

impl Request {
    fn rule(&self) -> Rule {
        match self.tier {
            Tier::Function => Rule::FunctionBivariance,
            Tier::Method => Rule::MethodBivariance,
        }
    }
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
    let (root, audited) = (asked.repository().root.clone(), scope::audited_files(asked));
    let paths: FxHashMap<String, PathBuf> =
        asked.own_files().map(|file| (file.name.clone(), file.path.clone())).collect();

    let whole_settings = scope::whole_repository(asked, settings);
    let mut whole = whole_settings.as_ref().map(|settings| audit::load(settings, progress)).transpose()?;
    let program = whole.as_mut().unwrap_or(asked);
    let scope = Scope::new(program, &root, &audited).skipping(&request.skipped);
    let findings = located(program, &report, request.rule(), |name| paths.get(name).map(PathBuf::as_path));

    let mut run = Run {
        patch: Patch::new(program),
        settings: whole_settings.as_ref().unwrap_or(settings),
        request,
        progress,
        scope,
        findings: findings.into_iter().collect(),
        report: None,
    };
    let switches = run.choose_edits(&report, &root)?;
    run.check_skipped()?;
    let changes = run.changes(&root, &switches)?;
    Ok((account::of(&run, &root, &report, switches), changes))
}

struct Run<'a, 'p> {
    patch: Patch<'p>,
    settings: &'a Settings,
    request: &'a Request,
    progress: &'a dyn Progress,
    scope: Scope,
    /// The findings of the requested tier in what the user asked about, before any edit.
    findings: BTreeMap<Spot, &'a Finding>,
    /// Of the patch as it is shown, once that has been needed.
    report: Option<Document>,
}

impl Run<'_, '_> {
    fn choose_edits(&mut self, before: &Document, root: &Path) -> Result<Vec<Switch>, Error> {
        self.search()?;
        if self.allows(Kind::Suppress) {
            self.suppress()?;
        }
        Ok(if self.request.switch { self.switches(before, root) } else { Vec::new() })
    }

    /// Finds the repairs and waivers.
    fn search(&mut self) -> Result<(), Error> {
        let all: Vec<Spot> = self.findings.keys().copied().collect();
        let wanted: Vec<Spot> = all.iter().copied().filter(|spot| self.is_wanted(spot)).collect();
        let kinds: Vec<Kind> = [Kind::Repair, Kind::Waive].into_iter().filter(|&kind| self.allows(kind)).collect();
        let goal = Goal { tier: self.request.tier, keep: Keep::IfItClears };
        let findings = Findings { wanted: &wanted, all: &all };
        Search::new(&mut self.patch, goal, &self.scope, findings, self.progress).clear_findings(&kinds);
        own_options::refuse_harmful(&mut self.patch, self.settings, &self.scope, self.progress)
    }

    fn allows(&self, kind: Kind) -> bool {
        kind == Kind::Repair || self.request.allowed.contains(&kind)
    }

    fn is_wanted(&self, spot: &Spot) -> bool {
        let Request { causes, skipped, .. } = self.request;
        self.findings.get(spot).is_some_and(|finding| {
            let is_among = |ids: &[String]| ids.iter().any(|id| has_cause(finding, id));
            (causes.is_empty() || is_among(causes)) && !is_among(skipped)
        })
    }

    /// A mistyped id would let through the edit that the user wants left out.
    fn check_skipped(&self) -> Result<(), Error> {
        let draft = &self.patch.draft;
        let is_known = |id: &&String| {
            let mut refused = self.patch.refused.iter().map(|it| self.scope.id_of(draft, draft.edit(it.edit)));
            self.findings.values().any(|finding| has_cause(finding, id)) || refused.any(|it| it.starts_with(*id))
        };
        match self.request.skipped.iter().find(|id| id.is_empty() || !is_known(id)) {
            Some(id) => Err(Error::new(format!("no edit or cause has the id `{id}`; `bivar fix` lists the ids"))),
            None => Ok(()),
        }
    }

    fn show_kept(&mut self) -> Vec<FileId> {
        self.report = None;
        self.patch.show(&[])
    }

    fn report(&mut self) -> &Document {
        self.report.get_or_insert_with(|| report_of(self.patch.draft.program(), self.settings, self.progress))
    }

    /// What becomes of each tsconfig that the user asked about and that has the flag off. A suppression is an error
    /// while the flag is off, so none is left in a file that such a tsconfig will still check.
    fn switches(&mut self, before: &Document, root: &Path) -> Vec<Switch> {
        let asked: BTreeSet<PathBuf> =
            before.projects.iter().filter_map(|project| Some(paths::join(root, project.tsconfig.as_ref()?))).collect();
        let top = self.patch.draft.program().repository().root.clone();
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
            let program = self.patch.draft.program();
            let is_off = |file: &FileId| {
                program
                    .project_of(*file)
                    .is_some_and(|project| stay_off.contains(&program.repository().project(project).name))
            };
            let files: FxHashSet<FileId> = self.patch.draft.changes().map(|(file, _)| file).filter(is_off).collect();
            let why = "a suppression compiles only with the flag on, and the flag stays off";
            if !self.drop_suppressions(&|file| files.contains(&file), why)
                || !switches.values().any(|switch| switch.is_on)
            {
                return switches.into_values().collect();
            }
        }
    }

    /// Sorted by name.
    fn changes(&self, root: &Path, switches: &[Switch]) -> Result<Vec<Change>, Error> {
        let mut changes = self.patch.changes(root)?;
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

fn findings_of(report: &Document, rule: Rule) -> impl Iterator<Item = &Finding> {
    report.findings.iter().filter(move |finding| finding.rule == rule)
}

fn has_cause(finding: &Finding, id: &str) -> bool {
    finding.cause.starts_with(id)
}

fn check_causes(report: &Document, request: &Request) -> Result<(), Error> {
    let rule = request.rule();
    let is_known = |id: &String| !id.is_empty() && findings_of(report, rule).any(|finding| has_cause(finding, id));
    match request.causes.iter().find(|id| !is_known(id)) {
        Some(id) => Err(Error::new(format!("no {rule} finding has the cause `{id}`; `bivar audit` lists the causes"))),
        None => Ok(()),
    }
}

/// The report's findings of `rule`, each with its place in `program`, in order.
fn located<'r, 'n>(
    program: &Program,
    report: &'r Document,
    rule: Rule,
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
    let mut findings: Vec<_> = findings_of(report, rule).filter_map(locate).collect();
    findings.sort_by_key(|(spot, _)| *spot);
    findings
}
