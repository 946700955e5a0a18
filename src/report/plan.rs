//! Derives the migration plan from a report's facts: causes, the packages' readiness and order, and the totals.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::causes::causes;
use super::gaps::STOPPING_KINDS;
use super::next_steps::next_step;
use super::obstacles::{self, Obstacles, Verdict};
use super::*;

/// Puts the facts in their one order, and fills in all that follows from them.
pub fn complete(report: &mut Document) {
    sort(report);
    report.causes = causes(&report.findings);
    confirm_across_projects(report);
    let verdicts = obstacles::verdicts(report);
    let (packages, other_errors) = packages(report, &verdicts);
    let projects = report.projects.iter().map(|project| judged(project, verdicts.get(&*project.name))).collect();
    (report.packages, report.projects) = (in_migration_order(packages), projects);
    report.summary = Summary { other_errors, ..summary(report) };
    if let Some(baseline) = &mut report.baseline {
        baseline.new = report.findings.iter().filter(|finding| finding.new == Some(true)).count();
        sort_unique(&mut baseline.fixed);
    }
}

fn sort(report: &mut Document) {
    fn place(finding: &Finding) -> (&str, u32, u32, Rule, &str) {
        (&finding.file, finding.line, finding.column, finding.rule, &finding.fingerprint)
    }
    report.projects.sort_by(|a, b| a.name.cmp(&b.name));
    report.findings.sort_by(|a, b| place(a).cmp(&place(b)));
    // Stable, so that a declaration's parameters stay in their order.
    report.variance.sort_by(|a, b| (&a.file, a.line, a.column).cmp(&(&b.file, b.line, b.column)));
    report.undecided.sort();
    report.silenced.sort();
    report.unused_ignores.sort();
    sort_unique(&mut report.problems);
    sort_unique(&mut report.not_audited);

    report.unresolved_imports.sort_by(|a, b| (&a.module, &a.example).cmp(&(&b.module, &b.example)));
    report.unresolved_imports.dedup_by(|later, first| {
        let is_same = later.module == first.module;
        if is_same {
            first.imports = first.imports.saturating_add(later.imports);
        }
        is_same
    });
    report.unresolved_imports.sort_by_key(|import| Reverse(import.imports));
}

fn sort_unique<T: Ord>(items: &mut Vec<T>) {
    items.sort();
    items.dedup();
}

pub(super) fn distinct<'a>(names: impl IntoIterator<Item = &'a String>) -> Vec<String> {
    names.into_iter().collect::<BTreeSet<_>>().into_iter().cloned().collect()
}

/// An error that the compiler gives under another project confirms a finding, whatever it said under the owner.
fn confirm_across_projects(report: &mut Document) {
    let errors = report.programs.projects.iter().flat_map(|project| &project.errors);
    let places: BTreeSet<(&str, u32)> = errors.map(|error| (&*error.file, error.line)).collect();
    for finding in report.findings.iter_mut().filter(|finding| finding.rule == Rule::FunctionBivariance) {
        if places.contains(&(&*finding.file, finding.line)) {
            finding.confirmed = Some(true);
        }
    }
}

/// `verdict` is absent where the flag is on.
fn judged(project: &Project, verdict: Option<&Verdict<'_>>) -> Project {
    let Some(Verdict { whole, .. }) = verdict else {
        return Project { readiness: Some(Readiness::Strict), ..project.clone() };
    };
    Project {
        readiness: Some(whole.readiness()),
        waits_for: whole.holders.iter().map(|&name| name.to_owned()).collect(),
        doubts: whole.gaps.iter().map(|(gap, example)| gap.describe(example)).collect(),
        errors: whole.unlisted.keys().map(|&error| error.clone()).collect(),
        ..project.clone()
    }
}

/// What is known about one package.
#[derive(Default)]
pub struct Tally<'r> {
    folder: Option<&'r String>,
    /// Those under which its files are audited.
    pub projects: Vec<&'r Project>,
    /// Those that own or include its files, and whose flag is off.
    pub loose: Vec<(&'r Project, &'r Verdict<'r>)>,
    /// What is in the way of its next step.
    pub obstacles: Obstacles<'r>,
    owners: BTreeSet<&'r String>,
    coverage: Coverage,
    findings: RuleCounts,
    undecided: usize,
    pub problems: usize,
    /// Errors that the flag brings to its own files, silenced ones apart.
    pub blockers: Vec<&'r Finding>,
    pub silenced_blockers: usize,
    /// Undecided sites that the compiler has not settled, where the flag is still off.
    pub open_sites: usize,
}

fn tallies<'r>(report: &'r Document, verdicts: &'r BTreeMap<&str, Verdict<'r>>) -> BTreeMap<&'r str, Tally<'r>> {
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
    for (project, verdict) in report.projects.iter().filter_map(|one| Some((one, verdicts.get(&*one.name)?))) {
        for (&name, part) in &verdict.parts {
            let Some(tally) = tallies.get_mut(name) else { continue };
            // The next step sets the flag in a package's own tsconfig. Of a shared one it needs only its own part.
            let is_own = verdict.program.is_some_and(|program| program.package.as_deref() == Some(name));
            tally.obstacles.add(if is_own { &verdict.whole } else { part });
            tally.loose.push((project, verdict));
        }
    }
    for finding in &report.findings {
        let tally = tallies.entry(&finding.package).or_default();
        tally.findings.add(finding.rule);
        if finding.rule == Rule::FunctionBivariance && !finding.is_refuted() && !tally.loose.is_empty() {
            tally.blockers.push(finding);
        }
    }
    for silenced in &report.silenced {
        if silenced.rule == Rule::FunctionBivariance {
            tallies.entry(&silenced.package).or_default().silenced_blockers += 1;
        }
    }
    for site in &report.undecided {
        let tally = tallies.entry(&site.package).or_default();
        tally.undecided += 1;
        tally.open_sites += usize::from(
            site.holds_up_the_flag() && loose.get(&*site.project).is_some_and(|project| !project.is_confirmed()),
        );
    }
    // A package of which no file could be read must not drop out of the plan.
    for problem in report.problems.iter().filter(|problem| STOPPING_KINDS.contains(&&*problem.kind)) {
        if let Some(package) = problem.package.as_ref().filter(|_| !problem.file.ends_with(".json")) {
            tallies.entry(package).or_default();
        }
    }
    for problem in &report.problems {
        for package in affected_packages(problem, &report.projects) {
            if let Some(tally) = tallies.get_mut(&**package) {
                tally.problems += 1;
            }
        }
    }
    tallies
}

fn affected_packages<'r>(problem: &'r Problem, projects: &'r [Project]) -> BTreeSet<&'r String> {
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
    // A broken tsconfig outside all packages is one that any of them may extend.
    projects.iter().flat_map(packages).collect()
}

impl<'r> Tally<'r> {
    fn readiness(&self) -> Readiness {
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

    fn blocking_causes(&self) -> Vec<String> {
        let mut sizes: indexmap::IndexMap<&String, usize> = indexmap::IndexMap::new();
        for finding in &self.blockers {
            *sizes.entry(&finding.cause).or_default() += 1;
        }
        sizes.sort_by(|_, a, _, b| b.cmp(a));
        sizes.into_keys().cloned().collect()
    }
}

/// The packages, and how many errors that are no finding block them and fail the run.
fn packages<'r>(report: &'r Document, verdicts: &'r BTreeMap<&str, Verdict<'r>>) -> (Vec<Package>, usize) {
    let tallies = tallies(report, verdicts);
    let package = |(&name, tally): (&&str, &Tally<'_>)| {
        let awaited = tally.declarers().into_iter().chain(tally.obstacles.holders.iter().copied());
        let awaited: BTreeSet<&str> = awaited.filter(|other| *other != name).collect();
        let mut package = Package {
            name: name.to_owned(),
            folder: tally.folder.cloned(),
            readiness: tally.readiness(),
            order: None,
            next_step: String::new(),
            projects: distinct(
                tally.projects.iter().chain(tally.loose.iter().map(|(one, _)| one)).map(|one| &one.name),
            ),
            owners: distinct(tally.owners.iter().copied()),
            coverage: tally.coverage,
            findings: tally.findings,
            undecided: tally.undecided,
            problems: tally.problems,
            blocked_by: tally.blocking_causes(),
            waits_for: awaited.into_iter().map(str::to_owned).collect(),
        };
        package.next_step = next_step(tally, &package, &report.scope.with);
        package
    };
    let failing = tallies.values().flat_map(|tally| &tally.obstacles.unlisted).filter(|(_, fails)| **fails);
    let places: BTreeSet<_> = failing.map(|(error, _)| (&error.file, error.line, error.column)).collect();
    (tallies.iter().map(package).collect(), places.len())
}

/// The least work first, except that a package follows the blocked ones that it waits for.
fn in_migration_order(mut packages: Vec<Package>) -> Vec<Package> {
    packages.sort_by_key(|package| (package.readiness, package.blocked_by.len(), package.findings.function));
    let blocked: FxHashMap<&String, usize> = (packages.iter().enumerate())
        .filter(|(_, package)| package.readiness == Readiness::Blocked)
        .map(|(index, package)| (&package.name, index))
        .collect();
    let mut followers = vec![Vec::new(); packages.len()];
    let mut waiting = vec![0; packages.len()];
    for (index, package) in packages.iter().enumerate() {
        for &leader in package.waits_for.iter().filter_map(|name| blocked.get(name)) {
            followers[leader].push(index);
            waiting[index] += 1;
        }
    }
    // Those that still wait sort last, and are taken only to break a cycle.
    let key = |index: usize, waiting: usize| (packages[index].readiness, waiting > 0, index);
    let mut queue: BTreeSet<_> = (0..packages.len()).map(|index| key(index, waiting[index])).collect();
    let mut places = vec![0; packages.len()];
    while let Some((_, _, index)) = queue.pop_first() {
        places[index] = packages.len() - queue.len();
        for &follower in &followers[index] {
            if queue.remove(&key(follower, waiting[follower])) {
                waiting[follower] -= 1;
                queue.insert(key(follower, waiting[follower]));
            }
        }
    }
    let mut placed: Vec<(usize, Package)> = places.into_iter().zip(packages).collect();
    placed.sort_by_key(|(place, _)| *place);
    let number = |(place, package): (usize, Package)| Package {
        order: (package.readiness != Readiness::Strict).then_some(place),
        ..package
    };
    placed.into_iter().map(number).collect()
}

fn summary(report: &Document) -> Summary {
    let mut summary = Summary {
        causes: report.causes.len(),
        undecided: report.undecided.len(),
        silenced: report.silenced.len(),
        problems: report.problems.len(),
        type_parameters: report.variance.len(),
        ..Summary::default()
    };
    for finding in &report.findings {
        summary.findings.add(finding.rule);
    }
    for package in &report.packages {
        summary.coverage += package.coverage;
        match package.readiness {
            Readiness::Strict => summary.packages.strict += 1,
            Readiness::Ready => summary.packages.ready += 1,
            Readiness::Uncertain => summary.packages.uncertain += 1,
            Readiness::Blocked => summary.packages.blocked += 1,
        }
    }
    summary
}
