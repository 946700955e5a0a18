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

impl<'p> Generic<'_, 'p> {
    /// What all ways into its cycle agree on. `None` if they could not all be tried.
    pub fn variances_by_any_entry(self) -> Option<&'p [Measured]> {
        let Generic { checker, symbol } = self;
        let state = &checker.variance;
        if !state.by_any_entry.contains(&symbol) {
            let cycle = state.cycles.get(&symbol)?;
            let agreed = Notes::capture(|| checker.agreed_variances(cycle)).0;
            for (at, &member) in cycle.iter().enumerate() {
                let own = agreed.as_ref().map(|all| checker.store.slice(&all[at]));
                state.by_any_entry.set(member, Noted::given(own));
            }
        }
        state.by_any_entry.get(&symbol)?
    }
}

impl<'p> Checker<'p> {
    fn agreed_variances(&self, cycle: &[Sym<'p>]) -> Option<Vec<Vec<Measured>>> {
        let members: Vec<NodeRef<'p>> = cycle.iter().map(|it| it.declarations().next()).collect::<Option<_>>()?;
        let mut entries: IndexMap<u64, NodeRef<'p>, FxBuildHasher> = members.iter().map(|&it| (it.key(), it)).collect();
        let (mut agreed, mut arena): (Vec<Vec<Measured>>, _) = (vec![Vec::new(); members.len()], Bump::new());
        for next in 0..=MAX_ENTRIES {
            let Some((_, &entry)) = entries.get_index(next) else { return Some(agreed) };
            arena.reset();
            let fresh = Checker::new(self.environment, self.mode, &arena);
            fresh.settle_cycle(&fresh.measure_from(fresh.symbol_of_declaration(entry)?)?);
            for (&member, so_far) in members.iter().zip(&mut agreed) {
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
                    entries.insert(node.key(), self.environment.program.file(node.file.id).node(node.id));
                }
            }
        }
        None
    }
}
