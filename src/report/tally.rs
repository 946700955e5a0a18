//! Sums up what a report says of each package.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::obstacles::{Obstacles, Verdict};
use super::problem_kinds::STOPPING_KINDS;
use super::*;

/// What is known about one package.
#[derive(Default)]
pub struct Tally<'r> {
    pub folder: Option<&'r String>,
    /// Those under which its files are audited.
    pub projects: Vec<&'r Project>,
    /// Those that own or include its files, and whose flag is off.
    pub loose: Vec<(&'r Project, &'r Verdict<'r>)>,
    /// What is in the way of its next step.
    pub obstacles: Obstacles<'r>,
    pub owners: BTreeSet<&'r String>,
    pub coverage: Coverage,
    pub findings: RuleCounts,
    pub undecided: usize,
    pub problems: usize,
    /// Errors that the flag brings to its own files, silenced ones apart.
    pub blockers: Vec<&'r Finding>,
    pub silenced_blockers: usize,
    /// Undecided sites that the compiler has not settled, where the flag is still off.
    pub open_sites: usize,
}

pub fn tallies<'r>(report: &'r Document, verdicts: &'r BTreeMap<&str, Verdict<'r>>) -> BTreeMap<&'r str, Tally<'r>> {
    let mut tallies: BTreeMap<&str, Tally<'_>> = BTreeMap::new();
    let mut loose: FxHashMap<&str, &Project> = FxHashMap::default();
    for project in &report.projects {
        if !project.strict_function_types {
            loose.insert(&project.name, project);
        }
        for part in &project.packages {
            let tally = tallies.entry(&part.name).or_default();
            tally.folder = Some(&part.folder);
            tally.projects.push(project);
            tally.owners.extend(&part.owners);
            tally.coverage += part.coverage;
        }
    }
    // Where a package has a tsconfig, its files that none compiles have no part in its readiness.
    let configured = report.projects.iter().filter(|project| project.tsconfig.is_some());
    let configured: FxHashSet<&str> =
        configured.flat_map(|project| &project.packages).map(|part| &*part.name).collect();
    let unbuilt: FxHashSet<&str> =
        report.projects.iter().filter(|one| one.tsconfig.is_none()).map(|one| &*one.name).collect();
    let counts = |project: &str, package: &str| !(unbuilt.contains(project) && configured.contains(package));
    for (project, verdict) in report.projects.iter().filter_map(|one| Some((one, verdicts.get(&*one.name)?))) {
        for (&name, part) in &verdict.parts {
            let Some(tally) = tallies.get_mut(name).filter(|_| counts(&project.name, name)) else { continue };
            // The next step sets the flag in a package's own tsconfig. Of a shared one it needs only its own part.
            let is_own = verdict.program.is_some_and(|program| program.package.as_deref() == Some(name));
            tally.obstacles.add(if is_own { &verdict.whole } else { part });
            tally.loose.push((project, verdict));
        }
    }
    for finding in &report.findings {
        let tally = tallies.entry(&finding.package).or_default();
        tally.findings.add(finding.rule);
        if finding.rule == Rule::FunctionBivariance
            && !finding.is_refuted()
            && !tally.loose.is_empty()
            && counts(&finding.project, &finding.package)
        {
            tally.blockers.push(finding);
        }
    }
    for silenced in &report.silenced {
        if silenced.rule == Rule::FunctionBivariance && counts(&silenced.project, &silenced.package) {
            tallies.entry(&silenced.package).or_default().silenced_blockers += 1;
        }
    }
    for site in &report.undecided {
        let tally = tallies.entry(&site.package).or_default();
        tally.undecided += 1;
        tally.open_sites += usize::from(
            site.holds_up_the_flag()
                && counts(&site.project, &site.package)
                && loose.get(&*site.project).is_some_and(|project| !project.is_confirmed()),
        );
    }
    // A package of which no file could be read must not drop out of the plan.
    for problem in report.problems.iter().filter(|problem| STOPPING_KINDS.contains(&&*problem.kind)) {
        if let Some(package) = problem.package.as_ref().filter(|_| !problem.file.ends_with(".json")) {
            tallies.entry(package).or_default();
        }
    }
    for problem in &report.problems {
        for package in affected_packages(problem, report) {
            if let Some(tally) = tallies.get_mut(&**package) {
                tally.problems += 1;
            }
        }
    }
    tallies
}

fn affected_packages<'r>(problem: &'r Problem, report: &'r Document) -> BTreeSet<&'r String> {
    let Document { projects, programs, .. } = report;
    let packages = |project: &'r Project| project.packages.iter().map(|part| &part.name);
    if !problem.file.ends_with(".json") || problem.file.ends_with("package.json") {
        return problem.package.iter().collect();
    }
    let configured = projects.iter().find(|project| project.tsconfig.as_ref() == Some(&problem.file));
    let affected: BTreeSet<&String> = configured.into_iter().flat_map(packages).chain(&problem.package).collect();
    let is_a_package = |name: &&String| projects.iter().flat_map(packages).any(|package| package == *name);
    if affected.iter().any(is_a_package) || problem.kind != "configuration" {
        return affected;
    }
    let extenders = programs.projects.iter().filter(|program| program.bases.contains(&problem.file));
    extenders.flat_map(|program| &program.parts).map(|part| &part.package).collect()
}

impl<'r> Tally<'r> {
    pub fn readiness(&self) -> Readiness {
        match self.obstacles.readiness() {
            _ if self.projects.is_empty() => Readiness::Uncertain,
            _ if self.loose.is_empty() => Readiness::Strict,
            _ if !self.blockers.is_empty() || self.silenced_blockers > 0 => Readiness::Blocked,
            Readiness::Ready if self.open_sites > 0 || self.open_problems() > 0 => Readiness::Uncertain,
            readiness => readiness,
        }
    }

    /// The problems that the compiler has not settled.
    pub fn open_problems(&self) -> usize {
        if self.loose.iter().all(|(project, _)| project.is_confirmed()) { 0 } else { self.problems }
    }

    /// The packages in which its causes are edited.
    pub fn declarers(&self) -> BTreeSet<&'r str> {
        self.blockers.iter().flat_map(|one| one.places_to_edit()).filter_map(|place| place.package.as_deref()).collect()
    }

    pub fn blocking_causes(&self) -> Vec<String> {
        let mut sizes: indexmap::IndexMap<&String, usize> = indexmap::IndexMap::new();
        for finding in &self.blockers {
            *sizes.entry(&finding.cause).or_default() += 1;
        }
        sizes.sort_by(|_, a, _, b| b.cmp(a));
        sizes.into_keys().cloned().collect()
    }
}

pub(super) fn distinct<'a>(names: impl IntoIterator<Item = &'a String>) -> Vec<String> {
    names.into_iter().collect::<BTreeSet<_>>().into_iter().cloned().collect()
}
