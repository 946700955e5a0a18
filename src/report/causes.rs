//! Gathers the findings that share a cause into the work list.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::plan::distinct;
use super::text::{clip, count};
use super::{Cause, Finding, Parameter};

const TITLE_TYPE_CHARS: usize = 60;
const TITLE_CHARS: usize = 200;

/// The function tier first, since only it holds up the flag; then the largest first.
pub fn causes(findings: &[Finding]) -> Vec<Cause> {
    let mut groups: indexmap::IndexMap<&str, Vec<&Finding>> = indexmap::IndexMap::new();
    for finding in findings {
        groups.entry(&finding.cause).or_default().push(finding);
    }
    let mut causes: Vec<Cause> = groups.values().map(|group| cause(group)).collect();
    causes.sort_by_key(|cause| (cause.rule, Reverse(cause.findings)));
    causes
}

fn cause(group: &[&Finding]) -> Cause {
    let first = group[0];
    let declared = first.narrow.as_ref().and_then(Parameter::place_to_edit);
    let (file, line, column) = match declared {
        Some(declared) => (&declared.file, declared.line, declared.column),
        None => (&first.file, first.line, first.column),
    };
    Cause {
        id: first.cause.clone(),
        rule: first.rule,
        findings: group.len(),
        title: title(group),
        next_step: first.next_step.clone(),
        file: file.clone(),
        line,
        column,
        narrow: first.narrow.clone(),
        wide: first.wide.clone(),
        packages: distinct(group.iter().map(|finding| &finding.package)),
        owners: match declared {
            Some(declared) => declared.owners.clone(),
            None => distinct(group.iter().flat_map(|finding| &finding.owners)),
        },
    }
}

fn title(group: &[&Finding]) -> String {
    let finding = group[0];
    let (Some(narrow), Some(wide)) = (&finding.narrow, &finding.wide) else {
        return clip(&finding.message, TITLE_CHARS).into_owned();
    };
    let within = narrow.within.as_ref().map(|within| format!(" in `{within}`")).unwrap_or_default();
    let (takes, gets) = (clip(&narrow.type_text, TITLE_TYPE_CHARS), clip(&wide.type_text, TITLE_TYPE_CHARS));
    let types = group.iter().filter_map(|one| Some((&one.narrow.as_ref()?.type_text, &one.wide.as_ref()?.type_text)));
    let others = match types.collect::<BTreeSet<_>>().len() - 1 {
        0 => String::new(),
        others => format!(", and likewise for {} of types", count(others, "other pair")),
    };
    format!("`{}: {takes}`{within} may be given `{gets}`{others}", narrow.name)
}
