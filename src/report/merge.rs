//! Joins the shards of one audit into the report that a single run would have written.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::{Document, Shard, store};
use crate::Error;
use crate::text::some_of;

const MISSING_SHOWN: usize = 10;

/// The caller completes the result, as it would a fresh audit.
pub fn merge(paths: &[PathBuf]) -> Result<Document, Error> {
    let mut shards: BTreeMap<usize, (&Path, Shard, Document)> = BTreeMap::new();
    for path in paths {
        let mut report: Document = store::read(&store::report_file(path), "the report")?;
        let shown = path.display();
        let Some(mut shard) = report.scope.shard.take().filter(|shard| (1..=shard.count).contains(&shard.index)) else {
            return Err(Error::new(format!("{shown} is not a shard: merge takes the reports of `audit --shard I/N`")));
        };
        report.programs = std::mem::take(&mut shard.programs);
        if !report.programs.is_whole() {
            return Err(Error::new(format!("the report {shown} is damaged: `scope.shard.programs` does not add up")));
        }
        if let Some((first, first_shard, first_report)) = shards.values().next()
            && let Some(difference) = difference((first_shard, first_report), (&shard, &report))
        {
            return Err(Error::new(format!("{} and {shown} are not of one audit: {difference}", first.display())));
        }
        if let Some((other, shard, _)) = shards.insert(shard.index, (path, shard, report)) {
            return Err(Error::new(format!(
                "{} and {shown} are both shard {}/{}",
                other.display(),
                shard.index,
                shard.count
            )));
        }
    }
    let count = shards.values().next().map_or(1, |(_, shard, _)| shard.count);
    let missing = (1..=count).filter(|index| !shards.contains_key(index)).take(MISSING_SHOWN);
    let missing: Vec<String> = missing.map(|index| format!("{index}/{count}")).collect();
    let given = shards.len();
    match shards.into_values().map(|(_, _, report)| report).reduce(join) {
        Some(report) if missing.is_empty() => Ok(report),
        _ => Err(Error::new(format!(
            "only {given} of {count} shards were given; missing: {}",
            some_of(&missing, MISSING_SHOWN)
        ))),
    }
}

fn difference((a_shard, a): (&Shard, &Document), (b_shard, b): (&Shard, &Document)) -> Option<&'static str> {
    let baseline = |report: &Document| report.baseline.as_ref().map(|baseline| baseline.id.clone());
    let is_confirmed = |report: &Document| {
        report.projects.iter().find(|project| project.tsconfig.is_some()).map(|project| project.confirmation.is_some())
    };
    let differences = [
        (a.bivar_version != b.bivar_version, "they come from different versions of bivar"),
        (a_shard.count != b_shard.count, "they split it into different numbers of shards"),
        (a.scope.with != b.scope.with, "their --with differ"),
        (a.scope.library_methods != b.scope.library_methods, "only one was run with --library-methods"),
        (a.scope != b.scope, "their --package or --exclude differ"),
        (
            a_shard.input != b_shard.input || a_shard.projects != b_shard.projects,
            "their sources, settings or libraries differ",
        ),
        (baseline(a) != baseline(b), "their baselines differ"),
        (is_confirmed(a).zip(is_confirmed(b)).is_some_and(|(a, b)| a != b), "only one was run with --confirm"),
    ];
    differences.into_iter().find_map(|(differs, how)| differs.then_some(how))
}

fn join(mut whole: Document, part: Document) -> Document {
    whole.projects.extend(part.projects);
    whole.programs.absorb(part.programs);
    whole.findings.extend(part.findings);
    whole.variance.extend(part.variance);
    whole.undecided.extend(part.undecided);
    whole.standing.extend(part.standing);
    whole.standing.sort();
    whole.silenced.extend(part.silenced);
    whole.unused_ignores.extend(part.unused_ignores);
    whole.problems.extend(part.problems);
    whole.problems_outside_builds.extend(part.problems_outside_builds);
    whole.unresolved_imports.extend(part.unresolved_imports);
    whole.not_audited.extend(part.not_audited);
    whole.files.extend(part.files);
    whole.files.sort();
    whole.checkout.absorb(part.checkout);
    if let (Some(whole), Some(part)) = (&mut whole.baseline, part.baseline) {
        whole.absorb(part);
    }
    whole
}
