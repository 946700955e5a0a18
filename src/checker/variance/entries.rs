//! What a cycle of generic types allows wherever the compiler enters it.
//!
//! Which types are in a cycle depends on the way in too, since a comparison stops at its first failure. So each
//! declaration that any measurement comes across is tried as the way in, with a checker that has measured nothing yet.

use bumpalo::Bump;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Generic, Measured};
use crate::checker::prelude::*;
use crate::program::Origin;

/// The work grows with the square of their number.
const MAX_ENTRIES: usize = 120;

/// In a larger cycle of types, a mismatch stands without a trial of each way in.
const MAX_DOUBTED_MEMBERS: usize = 4;

/// The ways into one cycle. They are tried only until one settles the question at hand.
pub(super) struct Entries<'p> {
    members: Vec<NodeRef<'p>>,
    found: IndexMap<u64, NodeRef<'p>, FxBuildHasher>,
    tried: usize,
    /// For each member, what the ways that were tried agree on.
    agreed: Vec<Vec<Measured>>,
    /// Some way could not be tried, so nothing is known to hold for them all.
    is_given_up: bool,
}

impl<'p> Generic<'_, 'p> {
    /// Whether entering a small cycle at one of its members gives the parameter at `position` a variance that passes
    /// `allows`. An alias that is measured while the class around it is under way finds no use of its parameter.
    pub fn is_allowed_by_some_member(self, position: usize, allows: impl Fn(&Measured) -> bool) -> bool {
        let Generic { checker, symbol } = self;
        let cycle = checker.variance.cycles.get(&symbol).filter(|cycle| cycle.len() <= MAX_DOUBTED_MEMBERS);
        let by_way_of = |entry: &Sym<'p>| {
            let arena = Bump::new();
            let fresh = Checker::new(checker.environment, checker.mode, &arena);
            let of = |symbol: Sym<'p>| fresh.symbol_of_declaration(symbol.declarations().next()?);
            fresh.settle_cycle(&fresh.measure_from(of(*entry)?)?);
            fresh.generic(of(symbol)?).variances()?.get(position).copied()
        };
        let mut measured = cycle.into_iter().flatten().filter_map(|entry| Notes::capture(|| by_way_of(entry)).0);
        measured.any(|variance| allows(&variance))
    }

    /// Whether every way into its cycle gives the parameter at `position` a variance that passes `allows`.
    pub fn is_allowed_by_any_entry(self, position: usize, allows: impl Fn(&Measured) -> bool) -> bool {
        let Generic { checker, symbol } = self;
        let Some(cycle) = checker.variance.cycles.get(&symbol) else { return false };
        let Some(own) = cycle.iter().position(|&member| member == symbol) else { return false };
        // Each way is tried by a checker of its own, so nothing leads back to this table.
        let mut all = checker.variance.entries.borrow_mut();
        let entries = all.entry(cycle[0]).or_insert_with(|| Entries::new(cycle));
        let mut arena = Bump::new();
        loop {
            if entries.is_given_up || entries.tried > 0 && !entries.agreed[own].get(position).is_some_and(&allows) {
                return false;
            }
            if entries.tried == entries.found.len() {
                return true;
            }
            arena.reset();
            let outcome = Notes::capture(|| entries.try_next(checker, &arena)).0;
            entries.is_given_up = outcome.is_none() || entries.found.len() > MAX_ENTRIES;
        }
    }
}

impl<'p> Entries<'p> {
    fn new(cycle: &[Sym<'p>]) -> Entries<'p> {
        let members: Vec<NodeRef<'p>> = cycle.iter().filter_map(|member| member.declarations().next()).collect();
        Entries {
            found: members.iter().map(|&member| (member.key(), member)).collect(),
            tried: 0,
            agreed: vec![Vec::new(); cycle.len()],
            is_given_up: members.len() < cycle.len() || members.len() > MAX_ENTRIES,
            members,
        }
    }

    fn try_next(&mut self, checker: &Checker<'p>, arena: &Bump) -> Option<()> {
        let entry = self.found[self.tried];
        self.tried += 1;
        let fresh = Checker::new(checker.environment, checker.mode, arena);
        fresh.settle_cycle(&fresh.measure_from(fresh.symbol_of_declaration(entry)?)?);
        for (&member, so_far) in self.members.iter().zip(&mut self.agreed) {
            let result = fresh.generic(fresh.symbol_of_declaration(member)?).variances()?;
            if result.iter().any(|measured| measured.notes.contains(Notes::LIMIT)) {
                return None;
            }
            let met = |(at, &new): (usize, &Measured)| so_far.get(at).map_or(new, |old| old.meet(new));
            *so_far = result.iter().enumerate().map(met).collect();
        }
        // The standard library's types lead back to no others.
        let measured = fresh.variance.measured.borrow();
        for node in measured.iter().filter_map(|symbol| symbol.declarations().next()) {
            if node.file.origin != Origin::StandardLibrary {
                self.found.insert(node.key(), checker.environment.program.file(node.file.id).node(node.id));
            }
        }
        Some(())
    }
}
