//! Derives the migration plan from a report's facts: causes, the packages' readiness and order, and the totals.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::causes::causes;
use super::gaps::STOPPING_KINDS;
use super::text::{count, some_of};
use super::*;

const NAMES_IN_A_SENTENCE: usize = 3;

/// Puts the facts in their one order, and fills in all that follows from them.
pub fn complete(report: &mut Document) {
    sort(report);
    report.causes = causes(&report.findings);
    report.packages = in_migration_order(packages(report));
    report.summary = summary(report);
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

/// What is known about one package.
#[derive(Default)]
struct Tally<'r> {
    folder: Option<&'r String>,
    projects: Vec<&'r Project>,
    owners: BTreeSet<&'r String>,
    coverage: Coverage,
    findings: RuleCounts,
    undecided: usize,
    problems: usize,
    /// Errors that the flag would bring, silenced ones apart.
    blockers: Vec<&'r Finding>,
    silenced_blockers: usize,
    /// Undecided sites that the compiler has not settled, where the flag is still off.
    open_sites: usize,
}

fn tallies(report: &Document) -> BTreeMap<&str, Tally<'_>> {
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
    for finding in &report.findings {
        let tally = tallies.entry(&finding.package).or_default();
        tally.findings.add(finding.rule);
        if finding.rule == Rule::FunctionBivariance && !finding.is_refuted() && loose.contains_key(&*finding.project) {
            tally.blockers.push(finding);
        }
    }
    for silenced in &report.silenced {
        if silenced.rule == Rule::FunctionBivariance && loose.contains_key(&*silenced.project) {
            tallies.entry(&silenced.package).or_default().silenced_blockers += 1;
        }
    }
    for site in &report.undecided {
        let tally = tallies.entry(&site.package).or_default();
        tally.undecided += 1;
        tally.open_sites += usize::from(loose.get(&*site.project).is_some_and(|project| !project.is_confirmed()));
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

impl Tally<'_> {
    fn loose_projects(&self) -> impl Iterator<Item = &Project> {
        self.projects.iter().copied().filter(|project| !project.strict_function_types)
    }

    fn errors_elsewhere(&self) -> Vec<String> {
        distinct(self.loose_projects().flat_map(|project| &project.confirmation).flat_map(|run| &run.errors_elsewhere))
    }

    fn readiness(&self) -> Readiness {
        if self.projects.is_empty() {
            Readiness::Uncertain
        } else if self.loose_projects().next().is_none() {
            Readiness::Strict
        } else if !self.blockers.is_empty() || self.silenced_blockers > 0 || !self.errors_elsewhere().is_empty() {
            Readiness::Blocked
        } else if self.open_sites > 0 || (self.problems > 0 && !self.loose_projects().all(Project::is_confirmed)) {
            Readiness::Uncertain
        } else {
            Readiness::Ready
        }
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

fn packages(report: &Document) -> Vec<Package> {
    let tallies = tallies(report);
    let is_held_up = |name: &String| tallies.get(&**name).is_some_and(|tally| tally.readiness() != Readiness::Ready);
    let mut held_up: FxHashMap<&str, Vec<String>> = FxHashMap::default();
    for project in &report.projects {
        held_up
            .insert(&project.name, distinct(project.packages.iter().map(|part| &part.name).filter(|n| is_held_up(n))));
    }
    let package = |(&name, tally): (&&str, &Tally<'_>)| {
        let declarers = tally.blockers.iter().filter_map(|f| f.narrow.as_ref()?.place_to_edit()?.package.as_ref());
        let mut package = Package {
            name: name.to_owned(),
            folder: tally.folder.cloned(),
            readiness: tally.readiness(),
            order: None,
            next_step: String::new(),
            projects: tally.projects.iter().map(|project| project.name.clone()).collect(),
            owners: distinct(tally.owners.iter().copied()),
            coverage: tally.coverage,
            findings: tally.findings,
            undecided: tally.undecided,
            problems: tally.problems,
            blocked_by: tally.blocking_causes(),
            waits_for: distinct(declarers.filter(|declarer| *declarer != name)),
        };
        package.next_step = match package.readiness {
            Readiness::Strict => strict_step(&package),
            Readiness::Ready => ready_step(tally, &held_up),
            Readiness::Uncertain => uncertain_step(tally),
            Readiness::Blocked => blocked_step(tally, &package),
        };
        package
    };
    tallies.iter().map(package).collect()
}

fn strict_step(package: &Package) -> String {
    match (package.findings.function, package.findings.method) {
        (0, 0) => "The flag is on.".into(),
        (0, method) => format!("The flag is on. Review {} that it does not catch.", count(method, "method finding")),
        (function, _) => format!("The flag is on, so fix the {} that it reports.", count(function, "error")),
    }
}

fn ready_step(tally: &Tally<'_>, held_up: &FxHashMap<&str, Vec<String>>) -> String {
    const LINE: &str = "`\"strictFunctionTypes\": true`";
    let configs: Vec<&String> = tally.loose_projects().filter_map(|project| project.tsconfig.as_ref()).collect();
    let sharing =
        tally.loose_projects().find(|project| project.tsconfig.is_some() && !held_up[&*project.name].is_empty());
    if let Some(project) = sharing {
        let others = some_of(&held_up[&*project.name], NAMES_IN_A_SENTENCE);
        format!(
            "Give it a tsconfig of its own with {LINE}, or wait for {others}, with which it shares {}.",
            project.name
        )
    } else if configs.is_empty() {
        format!("Include its remaining files in a tsconfig with {LINE}.")
    } else {
        format!("Add {LINE} to `compilerOptions` in {}.", some_of(&configs, NAMES_IN_A_SENTENCE))
    }
}

fn uncertain_step(tally: &Tally<'_>) -> String {
    if tally.projects.is_empty() {
        return format!("None of its files was audited. Fix its {}.", count(tally.problems, "problem"));
    }
    let doubts = [(tally.open_sites, "undecided site"), (tally.problems, "problem")];
    let doubts: Vec<String> = doubts.iter().filter(|doubt| doubt.0 > 0).map(|doubt| count(doubt.0, doubt.1)).collect();
    format!("Nothing known is in the way, but it has {}. Check with `bivar audit --confirm`.", doubts.join(" and "))
}

fn blocked_step(tally: &Tally<'_>, package: &Package) -> String {
    let mut sentences = Vec::new();
    if !tally.blockers.is_empty() {
        let (causes, errors) = (count(package.blocked_by.len(), "cause"), count(tally.blockers.len(), "error"));
        sentences.push(format!("Fix {causes} to clear {errors}."));
    }
    if !package.waits_for.is_empty() {
        sentences.push(format!("That takes edits in {}.", some_of(&package.waits_for, NAMES_IN_A_SENTENCE)));
    }
    if tally.silenced_blockers > 0 {
        sentences
            .push(format!("The compiler would still reject {}.", count(tally.silenced_blockers, "silenced finding")));
    }
    let elsewhere = tally.errors_elsewhere();
    if !elsewhere.is_empty() {
        let places = some_of(&elsewhere, NAMES_IN_A_SENTENCE);
        sentences.push(format!("The flag also brings errors to other files that its tsconfig reaches: {places}."));
    }
    sentences.join(" ")
}

/// The least work first, except that a package follows the blocked ones in which its causes must be fixed.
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
