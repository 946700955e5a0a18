//! Cuts the findings that need advice into shares, which are tried side by side.
//!
//! The cut depends on one project's findings alone, so the advice is the same for any threads and in any shard.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::discover::ProjectId;
use crate::fix::edit::Spot;
use crate::program::{FileId, Lines, Program, SourceFile};
use crate::report::{Document, Finder, Finding, Risk, Rule};

/// A share aims at this much work, counted in findings.
const SHARE_WORK: usize = 400;

/// Trying the edits of a cause costs about as much as tracing this many findings.
const CAUSE_WORK: usize = 6;

/// A trial reads the whole file for each of its findings, and its diff holds whole lines. Past these, none is made.
const MAX_IN_FILE: usize = 500;
const MAX_LINE_BYTES: usize = 2_000;

/// So many of a project's causes lead its report, if they have so many findings.
const LEADING_CAUSES: usize = 20;
const LEADING_FROM: usize = 2;

/// Whole causes of one project.
pub struct Share {
    pub project: ProjectId,
    /// In order.
    pub targets: Vec<Target>,
    /// For each of the project's largest causes that it has, the indexes of its targets.
    pub leading: Vec<Vec<usize>>,
    /// Every place of the project that has an error before any edit.
    pub known: Arc<BTreeSet<Spot>>,
}

pub struct Target {
    pub spot: Spot,
    /// Its narrow parameter is known to need its type.
    pub is_hazard: bool,
    /// Indexes into the report's findings. A decorator and its call can each have one at the same spot.
    pub rows: Vec<usize>,
}

/// By the id of the cause, in the order of their first findings.
type Causes<'r> = IndexMap<&'r str, Vec<Target>>;

/// The shares of the function-tier findings that `is_shown` admits, the largest first.
pub fn of(program: &Program, report: &Document, is_shown: &dyn Fn(&Finding) -> bool) -> Vec<Share> {
    let is_error = |finding: &Finding| finding.rule == Rule::FunctionBivariance && finding.found_by == Finder::Bivar;
    let errors = || report.findings.iter().enumerate().filter(|(_, finding)| is_error(finding));
    if !errors().any(|(_, finding)| is_shown(finding)) {
        return Vec::new();
    }
    let files: FxHashMap<&str, &SourceFile> = program.own_files().map(|file| (&*file.name, file)).collect();
    let lines = Lines::new(program);
    let locate = |name: &str, line: u32, column: u32| {
        let file = files.get(name)?;
        Some((program.project_of(file.id)?, Spot { file: file.id, at: lines.of(file.id).offset(line, column)? }))
    };
    let mut projects: BTreeMap<ProjectId, (BTreeMap<Spot, Target>, BTreeSet<Spot>)> = BTreeMap::new();
    let mut counts: FxHashMap<FileId, usize> = FxHashMap::default();
    for (row, finding) in errors() {
        let Some((project, spot)) = locate(&finding.file, finding.line, finding.column) else { continue };
        let (targets, known) = projects.entry(project).or_default();
        known.insert(spot);
        let in_file = counts.entry(spot.file).or_default();
        if is_shown(finding) && *in_file < MAX_IN_FILE && lines.of(spot.file).text(finding.line).len() <= MAX_LINE_BYTES
        {
            *in_file += 1;
            let is_hazard = finding.risk == Some(Risk::Hazard);
            targets.entry(spot).or_insert(Target { spot, is_hazard, rows: Vec::new() }).rows.push(row);
        }
    }
    for (project, spot) in report.standing.iter().filter_map(|error| locate(&error.file, error.line, error.column)) {
        projects.entry(project).and_modify(|(_, known)| _ = known.insert(spot));
    }
    let mut shares = Vec::new();
    for (project, (targets, known)) in projects {
        let (known, causes) = (Arc::new(known), by_cause(targets.into_values(), report));
        let leading = leading(&causes);
        let share = |targets: Vec<Target>| {
            let of_cause = |id: &&str| (0..targets.len()).filter(|&at| targets[at].cause(report) == *id).collect();
            let leading = leading.iter().map(of_cause).filter(|found: &Vec<usize>| !found.is_empty()).collect();
            Share { project, targets, leading, known: Arc::clone(&known) }
        };
        shares.extend(cut(causes).into_iter().map(share));
    }
    shares.sort_by_key(|share| Reverse(share.targets.len()));
    shares
}

impl Target {
    fn cause<'r>(&self, report: &'r Document) -> &'r str {
        &report.findings[self.rows[0]].cause
    }
}

/// `targets` are in order.
fn by_cause(targets: impl Iterator<Item = Target>, report: &Document) -> Causes<'_> {
    let mut causes = Causes::new();
    targets.for_each(|target| causes.entry(target.cause(report)).or_default().push(target));
    causes
}

fn leading<'r>(causes: &Causes<'r>) -> Vec<&'r str> {
    let mut large: Vec<_> = causes.iter().filter(|(_, targets)| targets.len() >= LEADING_FROM).collect();
    large.sort_by_key(|(_, targets)| Reverse(targets.len()));
    large.into_iter().take(LEADING_CAUSES).map(|(id, _)| *id).collect()
}

/// Neighbouring causes stay together, since they tend to use the same types.
fn cut(causes: Causes<'_>) -> Vec<Vec<Target>> {
    let work = |cause: &Vec<Target>| CAUSE_WORK + cause.len();
    let total: usize = causes.values().map(work).sum();
    let count = total.div_ceil(SHARE_WORK).next_multiple_of(2);
    let (mut shares, mut before): (Vec<Vec<Target>>, _) = ((0..count).map(|_| Vec::new()).collect(), 0);
    for cause in causes.into_values() {
        let middle = before + work(&cause) / 2;
        before += work(&cause);
        shares[middle * count / total].extend(cause);
    }
    shares.retain(|targets| !targets.is_empty());
    shares.iter_mut().for_each(|targets| targets.sort_by_key(|target| target.spot));
    shares
}
