//! Chooses, among the places behind a finding, those that a person would edit.
//!
//! The choice rests on one finding alone, so that it is the same in every shard and for any subset of the files.

mod faults;
mod knock_ons;
mod subjects;

use rustc_hash::FxHashSet;

use super::{Change, Checkers, Remedy, RemedyKind};
use crate::checker::origins::Traced;
use crate::checker::{Checker, Mode};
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
    pub fn advise(&self, faults: &[Traced<'p>]) -> (Vec<Remedy>, Option<Change>) {
        if let Some(remedy) = self.wrong_annotation(faults) {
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

    fn wrong_annotation(&self, faults: &[Traced<'p>]) -> Option<Remedy> {
        let site = self.site;
        let is_annotation = matches!(site.kind(), Node::TypeParameter { .. }) && faults.first()?.value == site;
        let annotation = if site.has(Modifiers::IN) { "in" } else { "out" };
        let members = subjects::member_names(faults.iter().flat_map(|fault| &fault.leaves));
        let kind = RemedyKind::Variance { annotation, members };
        is_annotation.then(|| Remedy::new(kind, subjects::declaration_place(site, site), Default::default()))
    }
}
