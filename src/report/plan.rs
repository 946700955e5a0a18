//! Derives the migration plan from a report's facts: causes, the packages' readiness and order, and the totals.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::causes::causes;
use super::next_steps::next_step;
use super::obstacles::{self, Verdict};
use super::tally::{Tally, distinct, tallies};
use super::*;

/// Puts the facts in their one order, and fills in all that follows from them.
pub fn complete(report: &mut Document) {
    sort(report);
    drop_waivers_in_use(report);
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
    sort_unique(&mut report.problems_outside_builds);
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

/// A waiver on a method that silences nothing in its own file may do so in another, or in a package that was left out.
fn drop_waivers_in_use(report: &mut Document) {
    let in_use: BTreeSet<&String> = report.silenced.iter().flat_map(|finding| &finding.waivers).collect();
    let is_whole = report.scope.packages.is_empty();
    report.unused_ignores.retain(|comment| {
        !comment.on_declaration || is_whole && !in_use.contains(&format!("{}:{}", comment.file, comment.line))
    });
}

fn sort_unique<T: Ord>(items: &mut Vec<T>) {
    items.sort();
    items.dedup();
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
        doubts: whole.uncertainties.iter().map(|(uncertainty, example)| uncertainty.describe(example)).collect(),
        errors: whole.unlisted.keys().map(|&error| error.clone()).collect(),
        ..project.clone()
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
