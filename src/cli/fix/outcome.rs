//! The end of the account: what the compiler said, what became of the flag, and what to run next.

use std::collections::BTreeMap;

use crate::fix::{Confirmation, Hold, Kind, Request, Switch};
use crate::text::{count, number, some_of};

/// `--json` has them all.
const LISTED_NAMES: usize = 3;
const LISTED_ERRORS: usize = 5;

pub fn compiler_lines(confirmation: &Confirmation) -> Vec<String> {
    let Confirmation { checkers, builds, runs, refused, missed, doubts } = confirmation;
    if *runs == 0 {
        return Vec::new();
    }
    let checkers = Vec::from_iter(checkers.iter().map(String::as_str)).join(" and ");
    let verdict = if refused.is_empty() { "no edit.".to_owned() } else { format!("{}:", count(refused.len(), "edit")) };
    let mut lines = vec![format!(
        "{checkers} checked {} in {}, and refused {verdict}",
        count(*builds, "build"),
        count(*runs, "run")
    )];
    let refusals =
        refused.iter().map(|edit| format!("{}:{}  {}. Refused at {}", edit.file, edit.line, edit.title, edit.refused));
    lines.extend(listed(refusals.collect()));
    if !missed.is_empty() {
        lines.push(format!("The flag also brings {} that bivar does not find:", count(missed.len(), "error")));
        lines.extend(listed(missed.clone()));
    }
    if let Some(first) = doubts.first() {
        lines.push(format!("It could not check {} in full: {first}.", count(doubts.len(), "build")));
    }
    lines
}

fn listed(all: Vec<String>) -> Vec<String> {
    let more = (all.len() > LISTED_ERRORS).then(|| format!("and {} more", number(all.len() - LISTED_ERRORS)));
    all.into_iter().take(LISTED_ERRORS).chain(more).map(|line| format!("  {line}")).collect()
}

/// One line for the tsconfigs that switch, and one for each kind of obstacle.
pub fn switch_lines(switches: &[Switch], request: &Request) -> Vec<String> {
    let names =
        |switches: &[&Switch]| some_of(&Vec::from_iter(switches.iter().map(|one| &*one.tsconfig)), LISTED_NAMES);
    let reason = |switches: &[&Switch]| {
        switches.iter().min_by_key(|one| one.is_inherited).and_then(|one| one.reason.clone()).unwrap_or_default()
    };
    let mut lines = Vec::new();
    let on: Vec<&Switch> = switches.iter().filter(|one| one.is_on).collect();
    if !on.is_empty() {
        let mut bases: Vec<&str> =
            on.iter().filter_map(|one| one.set_in.as_deref().filter(|file| *file != one.tsconfig)).collect();
        bases.sort_unstable();
        bases.dedup();
        let through =
            if bases.is_empty() { String::new() } else { format!(", through {}", some_of(&bases, LISTED_NAMES)) };
        lines.push(format!("strictFunctionTypes goes on in {}{through}.", names(&on)));
    }
    let risked: Vec<&Switch> = on.into_iter().filter(|one| one.reason.is_some()).collect();
    if !risked.is_empty() {
        lines.push(format!("Run the build of {}, which may now fail: {}.", names(&risked), reason(&risked)));
    }
    let mut held: BTreeMap<Hold, Vec<&Switch>> = BTreeMap::new();
    switches
        .iter()
        .filter_map(|one| Some((one.held_by?, one)))
        .for_each(|(hold, one)| held.entry(hold).or_default().push(one));
    for (hold, mut switches) in held {
        switches.sort_by_key(|one| one.is_inherited);
        lines.push(format!(
            "The flag stays off in {}: {}. {}",
            names(&switches),
            reason(&switches),
            way_on(hold, request)
        ));
    }
    lines
}

fn way_on(hold: Hold, request: &Request) -> &'static str {
    match hold {
        Hold::Errors if !request.allowed.contains(&Kind::Suppress) => "Run this again with --allow waive,suppress.",
        Hold::Errors if !request.causes.is_empty() || !request.skipped.is_empty() => {
            "Run this again without --cause and --skip."
        }
        Hold::Errors if !request.confirm => "Fix that, or have your compiler judge it: run this again with --confirm.",
        Hold::Errors => "Fix that, and run this again.",
        Hold::Unjudged => "Run this again with --confirm to have your compiler settle it, or with --switch=always.",
        Hold::Unchecked => "Install and build, and run this again; or use --switch=always.",
        Hold::Unwritable => "Run this again without --switch, and set the flag where that file comes from.",
        Hold::NotAsked => "Run this again on the whole repository.",
    }
}
