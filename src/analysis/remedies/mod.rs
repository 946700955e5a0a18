//! Chooses, among the places behind a finding, those that a person would edit.
//!
//! The choice rests on one finding alone, so that it is the same in every shard and for any subset of the files.

mod faults;
mod knock_ons;
mod subjects;

use rustc_hash::FxHashSet;

use super::places::source_name_of;
use super::{Change, Checkers, Remedy, RemedyKind};
use crate::checker::origins::Traced;
use crate::checker::{Checker, Mode, SiteError, code};
use crate::program::NodeRef;
use crate::syntax::{Modifiers, Node};

/// One failing site, and the two checkers that disagree on it.
pub struct Adviser<'c, 'p> {
    checkers: &'c Checkers<'p>,
    checker: &'c Checker<'p>,
    pub lenient: &'c Checker<'p>,
    site: NodeRef<'p>,
}

impl<'c, 'p> Adviser<'c, 'p> {
    pub fn new(checkers: &'c Checkers<'p>, mode: Mode, site: NodeRef<'p>) -> Self {
        let lenient = checkers.get(if mode == Mode::Methods { Mode::Strict } else { Mode::Loose });
        Adviser { checkers, checker: checkers.get(mode), lenient, site }
    }

    /// The edits that clear the site, and for a knock-on the type that changed.
    pub fn advise(&self, error: &SiteError<'p>, faults: &[Traced<'p>]) -> (Vec<Remedy>, Option<Change>) {
        if let Some(remedy) = self.wrong_annotation(faults).or_else(|| self.library_this(error, faults)) {
            return (vec![remedy], None);
        }
        let mut remedies = self.for_faults(faults);
        let mut change = None;
        // Where some parameters are to blame, what else fails mostly follows from them.
        if remedies.is_empty()
            && let Some(knock_on) = self.knock_on(faults)
        {
            (remedies, change) = (knock_on.0, Some(knock_on.1));
        }
        let mut seen = FxHashSet::default();
        remedies.retain(|remedy| seen.insert(remedy.place.span));
        (remedies, change)
    }

    fn for_faults(&self, faults: &[Traced<'p>]) -> Vec<Remedy> {
        faults.iter().filter(|fault| !fault.leaves.is_empty()).flat_map(|fault| self.for_fault(fault)).collect()
    }

    /// `flatten(this: Flow<Flow<R>>)` in a library, called on an instance that is invariant. No type of the repository's
    /// own is at fault, though the trace may lead to one.
    fn library_this(&self, error: &SiteError<'p>, faults: &[Traced<'p>]) -> Option<Remedy> {
        let fault = faults.first().filter(|fault| error.code == code::THIS_ARGUMENT && fault.crossing.is_some())?;
        let method = self.lenient.chosen_overload(self.site).filter(|method| !method.is_own())?;
        let is_library = fault.leaves.iter().all(|leaf| leaf.narrow.declaration().is_some_and(|it| !it.is_own()));
        let kind = RemedyKind::UpstreamThis { member: source_name_of(method) };
        is_library.then(|| Remedy::new(kind, subjects::code_place(self.site), Default::default()))
    }

    fn wrong_annotation(&self, faults: &[Traced<'p>]) -> Option<Remedy> {
        let site = self.site;
        let is_annotation = matches!(site.kind(), Node::TypeParameter { .. }) && faults.first()?.value == site;
        let annotation = if site.has(Modifiers::IN) { "in" } else { "out" };
        let members = subjects::member_names(faults.iter().flat_map(|fault| &fault.leaves));
        let kind = RemedyKind::Variance { annotation, members };
        is_annotation.then(|| Remedy::new(kind, subjects::declaration_place(site, site), Default::default()))
    }
}
