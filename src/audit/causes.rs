//! Which findings share a cause: those that the same edits clear.

use super::convert;
use crate::analysis::{Finding, Remedy, RemedyKind, Span, Subject};
use crate::program::Program;
use crate::text::digest;

pub fn id(program: &Program, finding: &Finding, fingerprint: &str) -> String {
    let mut keys: Vec<String> = finding.trace.remedies.iter().map(|remedy| key(program, remedy)).collect();
    keys.sort();
    keys.dedup();
    let rule = convert::rule(finding.rule).as_str();
    // Nothing says that two findings which could not be traced have anything in common.
    if keys.is_empty() {
        digest([rule, fingerprint])
    } else {
        digest(std::iter::once(rule).chain(keys.iter().map(String::as_str)))
    }
}

/// An edit that each site needs for itself goes by the declaration of the wide type, or else by its two types, so that
/// one mismatch in many places is one item.
fn key(program: &Program, remedy: &Remedy) -> String {
    fn head(type_text: &str) -> &str {
        type_text.split(['<', '{', '(']).next().unwrap_or(type_text)
    }
    let by_types = |kind| digest([kind, head(&remedy.narrow), head(&remedy.wide)]);
    match remedy.kind {
        RemedyKind::SupplyArguments(_) if let Subject::Argument { generic, parameter, .. } = &remedy.place.subject => {
            digest(["supply", generic, parameter])
        }
        RemedyKind::OverrideArguments(_) => by_types("override"),
        _ if let Some(Remedy { kind: RemedyKind::Optional(_), place: shared, .. }) = remedy.instead.as_deref() => {
            place(program, shared.span)
        }
        RemedyKind::Upstream { ref member } | RemedyKind::UpstreamThis { ref member } => digest(["upstream", member]),
        RemedyKind::Wrap => by_types("wrap"),
        // To take `unknown` is no cure, so whatever gives it is the cause.
        _ if remedy.is_local || remedy.wide == "unknown" && remedy.instead.is_some() => {
            remedy.instead.as_ref().map_or_else(|| by_types("local"), |wide| place(program, wide.place.span))
        }
        _ => place(program, remedy.place.span),
    }
}

/// Names a place by its text and by how often that stands earlier in its file, which added lines leave alone.
fn place(program: &Program, span: Span) -> String {
    let file = program.file(span.file);
    let (text, start) = (file.text.as_bytes(), span.start as usize);
    let own = text.get(start..span.end as usize).unwrap_or_default();
    let earlier = memchr::memmem::find_iter(text.get(..start).unwrap_or_default(), own).count();
    digest([file.name.as_bytes(), own, earlier.to_string().as_bytes()])
}
