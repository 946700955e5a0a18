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
mod builds;
mod by_name;
mod confirm;
mod draft;
mod edit;
mod emitted;
mod exposure;
mod format;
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

pub use account::{Account, Confirmation, Done, Left};
pub use advice::{advise, advise_some};
pub use annotate::{Annotated, annotate};
pub use confirm::Stage;
pub use edit::{Kind, Splice};
pub use quick_fix::edit_for;
pub use suppress::lift as lift_suppressions;
pub use switch::{Hold, Switch, When};
pub use write::{Change, recover, write_all};

use self::builds::BuildGraph;
use self::confirm::Known;
use self::edit::Spot;
use self::patch::Patch;
use self::scope::Scope;
use self::search::{Findings, Goal, Keep, Search};
use self::switch::Tsconfigs;
use crate::Error;
use crate::analysis::{Detail, Tier};
use crate::audit::{self, Confirm, Progress};
use crate::discover::{LineIndex, Settings, paths};
use crate::program::{FileId, Program, SourceFile};
use crate::report::{self, Document, Finding, Rule};

pub struct Request {
    /// The findings to clear.
    pub tier: Tier,
    /// Beside repairs.
    pub allowed: Vec<Kind>,
    /// The ids of the causes whose findings to clear, or their starts. Empty means all.
    pub causes: Vec<String>,
    /// The ids of the causes and edits to leave out, or their starts.
    pub skipped: Vec<String>,
    pub switch: Option<When>,
    /// The repository's own checkers have the last word.
    pub confirm: bool,
    /// The command that formats the changed files.
    pub format_with: Option<String>,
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
    let report = first_report(asked, settings, request, progress);
    if let Some(shortfall) = report::trust::shortfall(&report).filter(|shortfall| shortfall.is_fatal) {
        return Err(Error::new(shortfall.message));
    }
    check_causes(&report, request)?;
    let (root, audited) = (asked.repository().root.clone(), scope::audited_files(asked));
    let paths: FxHashMap<String, PathBuf> =
        asked.own_files().map(|file| (file.name.clone(), file.path.clone())).collect();

    let whole_settings = scope::whole_repository(asked, settings);
    let asked_tsconfigs = tsconfigs_asked(asked, &report, whole_settings.is_none());
    let mut whole = whole_settings.as_ref().map(|settings| audit::load(settings, progress)).transpose()?;
    let program = whole.as_mut().unwrap_or(asked);
    let mut scope = Scope::new(program, &root, &audited).skipping(&request.skipped);
    if request.confirm {
        scope.leave_to_compiler();
    }
    let builds =
        if request.confirm || request.switch.is_some() { BuildGraph::of(program) } else { BuildGraph::default() };
    let tsconfigs = Tsconfigs::new(program, &builds, &root, &asked_tsconfigs);
    let findings = located(program, &report, request.rule(), |name| paths.get(name).map(PathBuf::as_path));

    let mut run = Run {
        patch: Patch::new(program),
        settings: whole_settings.as_ref().unwrap_or(settings),
        root: &root,
        request,
        progress,
        scope,
        findings: findings.into_iter().collect(),
        refuted: FxHashSet::default(),
        report: None,
    };
    run.search()?;
    if request.confirm {
        let signed = run.confirm(&builds, &tsconfigs)?;
        run.check_skipped()?;
        let account = account::of(&run, &root, &report, signed.switches);
        return Ok((Account { compiler: Some(signed.confirmation), ..account }, signed.changes));
    }
    if run.allows(Kind::Suppress) {
        run.suppress()?;
    }
    let judged = request.switch.map(|when| run.judge_switch(&builds, &tsconfigs, when));
    let (switches, mut switched) =
        judged.map(|(off, risked)| tsconfigs.switch(&off, &risked)).transpose()?.unwrap_or_default();
    run.check_skipped()?;
    let (account, mut changes) = (account::of(&run, &root, &report, switches), run.patch.changes(&root)?);
    if let Some(command) = request.format_with.as_deref().filter(|_| changes.len() + switched.len() > 0) {
        let (unformatted, settings) = (run.report().clone(), run.settings);
        drop(run);
        format::format_all(command, &root, &mut changes, &mut switched)?;
        format::show(program, &changes);
        format::check(&unformatted, &report_of(program, settings, Detail::FunctionTier, progress))?;
    }
    changes.extend(switched);
    changes.sort_by(|one, other| one.name.cmp(&other.name));
    Ok((account, changes))
}

struct Run<'a, 'p> {
    patch: Patch<'p>,
    settings: &'a Settings,
    /// The audited folder.
    root: &'a Path,
    request: &'a Request,
    progress: &'a dyn Progress,
    scope: Scope,
    /// The findings of the requested tier in what the user asked about, before any edit.
    findings: BTreeMap<Spot, &'a Finding>,
    /// The findings at which the compiler has no error.
    refuted: FxHashSet<Spot>,
    /// Of the patch as it is shown, once that has been needed.
    report: Option<Document>,
}

impl Run<'_, '_> {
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
        self.report.get_or_insert_with(|| {
            report_of(self.patch.draft.program(), self.settings, Detail::FunctionTier, self.progress)
        })
    }

    /// Has the compiler check the repairs and waivers, and place the suppressions.
    fn confirm(&mut self, builds: &BuildGraph, tsconfigs: &Tsconfigs) -> Result<confirm::Signed, Error> {
        let is_for_flag = self.request.tier == Tier::Function;
        let known = |(spot, finding): (&Spot, &&Finding)| Known {
            spot: *spot,
            line: finding.line,
            reason: suppress::reason(finding, &finding.cause),
            is_wanted: self.is_wanted(spot),
        };
        let findings: Vec<Known> = self.findings.iter().filter(|_| is_for_flag).map(known).collect();
        let goal = confirm::Goal {
            tsconfigs: is_for_flag.then_some(tsconfigs),
            switch: self.request.switch,
            suppress_in: self.allows(Kind::Suppress).then_some(&self.scope),
            findings: &findings,
            wants_missed: self.request.causes.is_empty(),
            format_with: self.request.format_with.as_deref(),
        };
        let signed = confirm::sign(&mut self.patch, builds, &goal, (self.root, self.settings), self.progress)?;
        self.refuted.clone_from(&signed.refuted);
        Ok(signed)
    }
}

/// The report on a part of a repository also has the tsconfigs of other packages that compile its files.
fn tsconfigs_asked(asked: &Program, report: &Document, is_whole: bool) -> BTreeSet<PathBuf> {
    let repository = asked.repository();
    let audited = asked.projects().flat_map(|project| project.files);
    let packages: FxHashSet<_> = audited.filter_map(|&file| asked.package_of(file)).collect();
    let reported: FxHashSet<&str> = report.projects.iter().map(|project| &*project.name).collect();
    let projects = repository.projects.iter().filter(|project| {
        reported.contains(&*project.name)
            && (is_whole || !project.audited.is_empty() || packages.contains(&project.package))
    });
    projects.filter_map(|project| Some(paths::join(&repository.root, project.tsconfig.as_ref()?))).collect()
}

/// The method tier is judged only where it is to be fixed, or is all that there is to tell of.
fn first_report(program: &Program, settings: &Settings, request: &Request, progress: &dyn Progress) -> Document {
    let is_loose = program.projects().any(|project| !project.environment.options.strict_function_types);
    (request.tier == Tier::Function && is_loose)
        .then(|| report_of(program, settings, Detail::FunctionTier, progress))
        .filter(|report| findings_of(report, Rule::FunctionBivariance).next().is_some())
        .unwrap_or_else(|| report_of(program, settings, Detail::EveryRule, progress))
}

fn report_of(program: &Program, settings: &Settings, detail: Detail, progress: &dyn Progress) -> Document {
    let mut report = audit::audit_in_detail(program, settings, Confirm::No, detail, progress);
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
        let lines = tables.entry(file.id).or_insert_with(|| LineIndex::new(&file.text));
        Some((Spot { file: file.id, at: lines.offset(finding.line, finding.column)? }, finding))
    };
    let mut findings: Vec<_> = findings_of(report, rule).filter_map(locate).collect();
    findings.sort_by_key(|(spot, _)| *spot);
    findings
}
