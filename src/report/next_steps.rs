//! Says what a package's maintainer should do next. For a `ready` package that is a promise: it adds no error.

use std::collections::BTreeSet;

use super::Package;
use super::obstacles::Uncertainty;
use super::tally::Tally;
use crate::report::Readiness;
use crate::text::{count, some_of};

const LINE: &str = "`\"strictFunctionTypes\": true`";
const NAMES_IN_A_SENTENCE: usize = 3;

/// `overrides` are those of `--with`, which the verdict takes for granted.
pub fn next_step(tally: &Tally<'_>, package: &Package, overrides: &[String]) -> String {
    match package.readiness {
        Readiness::Strict => strict_step(package),
        Readiness::Ready if overrides.is_empty() => ready_step(tally, package),
        Readiness::Ready => format!("First set {}. {}", overrides.join(", "), ready_step(tally, package)),
        Readiness::Uncertain => uncertain_step(tally),
        Readiness::Blocked => blocked_step(tally, package),
    }
}

fn list<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    some_of(&Vec::from_iter(names.into_iter().collect::<BTreeSet<_>>()), NAMES_IN_A_SENTENCE)
}

fn strict_step(package: &Package) -> String {
    match (package.findings.function, package.findings.method) {
        (0, 0) => "The flag is on.".into(),
        (0, method) => format!("The flag is on. Review {} that it does not catch.", count(method, "method finding")),
        (function, _) => format!("The flag is on, so its build fails today: fix {}.", count(function, "error")),
    }
}

fn ready_step(tally: &Tally<'_>, package: &Package) -> String {
    let configured = tally.loose.iter().filter(|(project, _)| project.tsconfig.is_some());
    let (free, held): (Vec<_>, Vec<_>) =
        configured.partition(|(_, verdict)| verdict.whole.readiness() == Readiness::Ready);
    let heirs: BTreeSet<&String> =
        free.iter().flat_map(|(_, verdict)| verdict.program).flat_map(|one| &one.heirs).collect();
    let configs =
        list(free.iter().map(|(project, _)| &project.name).filter(|name| !heirs.contains(name)).map(|name| &**name));
    let add = format!("Add {LINE} to `compilerOptions` in {configs}.");
    let Some((shared, verdict)) = held.first() else {
        return if free.is_empty() { format!("Include its remaining files in a tsconfig with {LINE}.") } else { add };
    };
    let sharers = verdict.parts.iter().filter(|(_, part)| part.readiness() != Readiness::Ready).map(|(name, _)| *name);
    let holders = verdict.whole.holders.iter().copied();
    let wait = match list(sharers.chain(holders).filter(|name| *name != package.name)) {
        others if others.is_empty() => format!("until {}, which it shares, is ready", shared.name),
        others => format!("for {others}, with which it shares {}", shared.name),
    };
    let owner = held
        .iter()
        .map(|(project, _)| *project)
        .find(|project| tally.projects.iter().any(|own| own.name == project.name));
    match owner {
        Some(owner) if owner.name == shared.name => {
            format!("Give it a tsconfig of its own with {LINE}, or wait {wait}.")
        }
        Some(owner) => format!("Give it a tsconfig of its own with {LINE} in place of {}, or wait {wait}.", owner.name),
        None if free.is_empty() => format!("Its own tsconfig has the flag. Wait {wait}."),
        None => format!("{add} Then wait {wait}."),
    }
}

fn uncertain_step(tally: &Tally<'_>) -> String {
    if tally.projects.is_empty() {
        return format!("None of its files was audited. Fix its {}.", count(tally.problems, "problem"));
    }
    let own = [
        (Uncertainty::Undecided, tally.open_sites, "undecided site"),
        (Uncertainty::Problem, tally.open_problems(), "problem"),
    ];
    let counted: Vec<String> = own.iter().filter(|own| own.1 > 0).map(|own| count(own.1, own.2)).collect();
    let others = tally
        .obstacles
        .uncertainties
        .iter()
        .filter(|(uncertainty, _)| !own.iter().any(|own| own.0 == **uncertainty && own.1 > 0));
    let clauses = (!counted.is_empty()).then(|| format!("it has {}", counted.join(" and ")));
    let clauses: Vec<String> =
        clauses.into_iter().chain(others.map(|(uncertainty, example)| uncertainty.describe(example))).collect();
    let has = |uncertainty| tally.obstacles.uncertainties.contains_key(&uncertainty);
    let unconfirmed = tally.loose.iter().find_map(|(project, _)| project.confirmation.as_ref()?.message.as_ref());
    let cure = match unconfirmed {
        Some(message) => format!("`--confirm` could not settle it: {message}"),
        None if has(Uncertainty::OtherShard) => "Merge the shards".to_owned(),
        None if has(Uncertainty::Downstream) => "Clear that finding first".to_owned(),
        None if has(Uncertainty::Inheritor) => "Audit the whole repository".to_owned(),
        None if has(Uncertainty::LeftOut) => "Audit those too, or check with `bivar audit --confirm`".to_owned(),
        None if tally.loose.iter().all(|(project, _)| project.tsconfig.is_none()) => {
            "Include its files in a tsconfig, and check with `bivar audit --confirm`".to_owned()
        }
        None => "Check with `bivar audit --confirm`".to_owned(),
    };
    format!("Nothing known is in the way, but {}. {cure}.", clauses.join(", and "))
}

fn blocked_step(tally: &Tally<'_>, package: &Package) -> String {
    let mut sentences = Vec::new();
    if !tally.blockers.is_empty() {
        let (causes, errors) = (count(package.blocked_by.len(), "cause"), count(tally.blockers.len(), "error"));
        sentences.push(format!("Fix {causes} to clear {errors}."));
    }
    let declarers = tally.declarers();
    let elsewhere = list(declarers.iter().copied().filter(|name| *name != package.name));
    if !elsewhere.is_empty() {
        sentences.push(format!("That takes edits in {elsewhere}."));
    }
    if tally.silenced_blockers > 0 {
        let silenced = count(tally.silenced_blockers, "silenced finding");
        sentences.push(format!("The compiler would still reject {silenced}."));
    }
    let holders = list(tally.obstacles.holders.iter().copied().filter(|name| *name != package.name));
    if !holders.is_empty() {
        sentences.push(format!("Wait for {holders}: the flag would reach files there that it breaks."));
    }
    let places: Vec<String> =
        tally.obstacles.unlisted.keys().map(|error| format!("{}:{}", error.file, error.line)).collect();
    if !places.is_empty() {
        let places = list(places.iter().map(String::as_str));
        sentences.push(format!("The flag brings errors outside the findings, which its projects list: {places}."));
    }
    sentences.join(" ")
}
