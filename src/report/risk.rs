//! Whether a finding matters, the declarations at fault, and the order in which people should read them.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::tally::distinct;
use super::{Cause, Document, Fault, Finding, NeedKind, Risk};
use crate::text::{clip, code, count, digest};

/// How many places a finding or a cause lists under `needs`.
pub const MAX_NEEDS: usize = 10;

const TYPE_CHARS: usize = 40;

/// A place that fails once the narrow parameter has the wide type.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Need {
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
    pub kind: NeedKind,
    /// What the code does there, as in "reads `trim`, which `Snippet` lacks".
    pub message: String,
}

impl Need {
    /// `a.ts:3 reads `trim`, which `Snippet` lacks`
    pub fn located(&self) -> String {
        format!("{}:{} {}", self.file, self.line, self.message)
    }
}

/// A declaration that a method-tier finding follows from.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct AtFault {
    /// Identifies the declaration from one run to the next, whichever folder is audited.
    pub id: String,
    pub fault: Fault,
    /// The method, or for an erasure the declaration around the `unknown`.
    pub name: String,
    /// The parameter's name, or for an erasure the type that is erased.
    pub subject: String,
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub package: Option<String>,
    pub owners: Vec<String>,
    pub takes: String,
    /// Of a union, only the members that are left out.
    pub gets: String,
    /// The method on which one waiver covers this and its other overrides.
    pub base: Option<String>,
    pub risk: Risk,
    /// The first of its needs.
    pub need: Option<Need>,
}

/// Less is worse: hazards, and first among them those that read a member which the wide type lacks.
pub type Rank = (Risk, Option<NeedKind>, Option<Fault>);

impl AtFault {
    pub fn rank(&self) -> Rank {
        (self.risk, self.need.as_ref().map(|need| need.kind), Some(self.fault))
    }

    /// What is wrong, in one line with no full stop.
    pub fn headline(&self) -> String {
        let (subject, gets) = (code(&self.subject), code(&clip(&self.gets, TYPE_CHARS)));
        let name = if self.name.is_empty() { "this code".to_owned() } else { code(&self.name) };
        match self.fault {
            Fault::Union => format!("{name} cannot take {gets} as {subject}"),
            Fault::Subtype => {
                format!("{name} takes {} as {subject}, and may be given {gets}", code(&clip(&self.takes, TYPE_CHARS)))
            }
            Fault::Container => format!("{name} is written to, and may be an alias of a narrower container"),
            Fault::TypeParameter => {
                format!("{name} takes a type parameter in {subject}, and instances are used as wider ones")
            }
            Fault::This => format!("{name} takes `this`, and subclasses are used as their base"),
            Fault::Erasure => format!("{name} erases to {subject} a type argument that methods take in"),
            Fault::Library => format!("{name} may pass {gets} to a library's function that cannot take it"),
        }
    }

    /// The one thing to do, and the waiver for where the wide type never arrives.
    pub fn advice(&self) -> String {
        let (subject, gets) = (code(&self.subject), code(&clip(&self.gets, TYPE_CHARS)));
        let waiver = |place: &str| format!("put `// bivar-ignore method-bivariance: reason` {place}");
        let on_base = self.base.as_ref().map(|base| format!("here, or on {} for all overrides", code(base)));
        match (self.fault, self.risk, &self.need) {
            (Fault::Union | Fault::Subtype, Risk::Harmless, _) => {
                format!("Widen {subject} to take {gets}. `bivar fix --rule method-bivariance` tries that.")
            }
            (Fault::Union | Fault::Subtype, ..) => {
                let guard = if self.need.is_some() { ", and test it before that use" } else { "" };
                let waiver = waiver(on_base.as_deref().unwrap_or("here"));
                format!("Widen {subject} to take {gets}{guard}. If that never arrives, {waiver}.")
            }
            (Fault::Container, ..) => format!("Give {subject} a copy, or declare the original as {gets}."),
            (Fault::TypeParameter, ..) => {
                format!(
                    "Keep the instances' own type arguments. If the wider ones never call this, {}.",
                    waiver("here")
                )
            }
            (Fault::This, ..) => {
                format!("If it is only ever given an object of the receiver's own class, {}.", waiver("here"))
            }
            (Fault::Erasure, ..) => {
                format!(
                    "Make this generic. If each instance only gets its own values, write `any`, or {}.",
                    waiver("here")
                )
            }
            (Fault::Library, ..) => {
                format!("Wrap the library's function in one that takes {gets}, or {}.", waiver("here"))
            }
        }
    }
}

impl Finding {
    pub(crate) fn rank(&self) -> Rank {
        let fault = self.at_fault.iter().map(AtFault::rank).min().and_then(|rank| rank.2);
        (self.risk.unwrap_or(Risk::Unknown), self.needs.first().map(|need| need.kind), fault)
    }

    /// The risk as a sentence, for the formats that have only a message. Empty where it is unknown.
    pub(crate) fn risk_remark(&self) -> String {
        match (self.risk, self.needs.first()) {
            (Some(Risk::Hazard), Some(need)) => format!(" Hazard: {}.", need.located()),
            (Some(Risk::Harmless), _) => " Harmless: nothing needs the narrow type.".to_owned(),
            _ => String::new(),
        }
    }
}

/// Gives a cause the worst risk of its findings, and their needs. One that they only inherit goes to its declaration.
pub(super) fn assess(mut cause: Cause, findings: &[&Finding]) -> Cause {
    cause.risk = findings.iter().filter_map(|finding| finding.risk).min();
    cause.needs = first_needs(findings.iter().flat_map(|finding| &finding.needs));
    if !findings.iter().all(|finding| finding.cause == shared_cause(&finding.at_fault)) {
        return cause;
    }
    let culprits = by_declaration(findings.iter().copied());
    let Some((Culprit { declaration, .. }, others)) = culprits.split_first() else { return cause };
    (cause.file, cause.line, cause.column) = (declaration.file.clone(), declaration.line, declaration.column);
    (cause.title, cause.next_step) = (declaration.headline(), declaration.advice());
    cause.owners = distinct(culprits.iter().flat_map(|culprit| &culprit.declaration.owners));
    if !others.is_empty() {
        cause.title += &format!(" (and {})", count(others.len(), "more declaration"));
    }
    cause
}

/// The id of the cause whose findings follow from just these declarations.
pub fn shared_cause(declarations: &[AtFault]) -> String {
    let keys: BTreeSet<[&str; 2]> =
        declarations.iter().map(|declaration| [&*declaration.file, &declaration.id]).collect();
    digest(keys.into_iter().flatten())
}

/// By rule; then hazards first; then the largest first.
pub fn causes_to_read(causes: &[Cause]) -> Vec<&Cause> {
    let mut causes = Vec::from_iter(causes);
    causes.sort_by_key(|cause| {
        (cause.rule, cause.risk.unwrap_or(Risk::Unknown), cause.needs.first().map(|need| need.kind))
    });
    causes
}

/// Each place once, the likeliest to crash first.
pub fn first_needs<'n>(needs: impl Iterator<Item = &'n Need>) -> Vec<Need> {
    let mut needs: Vec<&Need> = needs.collect();
    needs.sort_by_key(|need| need.kind);
    let mut places = IndexMap::new();
    for need in needs {
        places.entry((&need.file, need.line, need.column)).or_insert(need);
    }
    places.into_values().take(MAX_NEEDS).cloned().collect()
}

/// What people read: the method tier by its declarations at fault, and the rest by cause.
pub struct WorkList<'r> {
    pub causes: Vec<&'r Cause>,
    pub culprits: Vec<Culprit<'r>>,
}

impl<'r> WorkList<'r> {
    pub fn of(report: &'r Document) -> Self {
        let without_declaration = report.findings.iter().filter(|finding| finding.at_fault.is_empty());
        let wanted: BTreeSet<&String> = without_declaration.map(|finding| &finding.cause).collect();
        let mut causes = causes_to_read(&report.causes);
        causes.retain(|cause| wanted.contains(&cause.id));
        WorkList { causes, culprits: by_declaration(report.findings.iter()) }
    }
}

/// One declaration at fault, and the findings that follow from it. A finding may follow from several.
pub struct Culprit<'f> {
    /// As the worst of its findings has it.
    pub declaration: &'f AtFault,
    /// The worst first.
    pub findings: Vec<&'f Finding>,
}

/// The worst first, and among equals the one with the most findings.
pub fn by_declaration<'f>(findings: impl Iterator<Item = &'f Finding>) -> Vec<Culprit<'f>> {
    let mut groups: IndexMap<_, Vec<(&AtFault, &Finding)>> = IndexMap::new();
    for finding in findings {
        for declaration in &finding.at_fault {
            let place = (&declaration.file, declaration.line, declaration.column);
            groups.entry(place).or_default().push((declaration, finding));
        }
    }
    let culprit = |mut group: Vec<(&'f AtFault, &'f Finding)>| {
        group.sort_by_key(|(declaration, _)| declaration.rank());
        Culprit { declaration: group[0].0, findings: group.into_iter().map(|(_, finding)| finding).collect() }
    };
    let mut culprits: Vec<Culprit<'f>> = groups.into_values().map(culprit).collect();
    culprits.sort_by_key(|culprit| (culprit.declaration.rank(), Reverse(culprit.findings.len())));
    culprits
}
