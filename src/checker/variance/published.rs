//! Variance as a package's users meet it: of the types that its entry points export, and through its declaration
//! files, in which a private member has no type.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::{Generic, Measured};
use crate::checker::prelude::*;
use crate::program::{Origin, SourceFile};

#[derive(Default)]
pub struct PublishedState<'p> {
    /// The addresses of the symbols that the entry points export.
    exports: OnceCell<FxHashSet<usize>>,
    /// Some comparison has gone into a private member. Until then, leaving those out changes nothing.
    has_met_private: Cell<bool>,
    skips_private: Cell<bool>,
    /// A checker like this one, but which skips private members.
    outsider: OnceCell<Box<Checker<'p>>>,
}

impl<'p> Checker<'p> {
    /// The variance of a `TypeParameter` node for other packages. `None` unless an entry point exports its type.
    pub fn published_variance(&self, parameter: NodeRef<'p>) -> Option<Measured> {
        let owner = Some(parameter.parent()).filter(|owner| owner.function().is_none())?;
        let (state, symbol) = (&self.variance.published, self.symbol_of_declaration(owner)?);
        if !state.exports.get_or_init(|| self.entry_point_exports(owner.file)).contains(&symbol.address()) {
            return None;
        }
        let measured = self.generic(symbol).stated_variance(parameter);
        if !state.has_met_private.get() {
            return Some(measured);
        }
        let outsider = state.outsider.get_or_init(|| {
            let outsider = Checker::new(self.environment, self.mode, self.store.arena);
            outsider.variance.published.skips_private.set(true);
            Box::new(outsider)
        });
        Some(outsider.generic(outsider.symbol_of_declaration(owner)?).stated_variance(parameter))
    }

    /// Asked where a private member is about to be compared with itself in another instance.
    pub(in crate::checker) fn skips_private_members(&self) -> bool {
        self.variance.published.has_met_private.set(true);
        self.variance.published.skips_private.get()
    }

    /// What the entry points in the project of `file` export. Those of other projects may be in another shard.
    fn entry_point_exports(&self, file: &'p SourceFile) -> FxHashSet<usize> {
        let program = self.environment.program;
        let entries = program.entry_points_beside(file.id).iter().map(|&entry| program.file(entry));
        let modules = entries.filter_map(|file| Some(self.symbol_in(file, file.syntax.module?)));
        let mut open: Vec<Sym<'p>> = modules.collect();
        let mut exported = FxHashSet::default();
        Notes::capture(|| {
            while let Some(symbol) = open.pop() {
                if symbol.declarations().any(|node| node.file.origin == Origin::Own)
                    && exported.insert(symbol.address())
                {
                    let exports = self.exports_of(symbol);
                    let members = exports.names().into_iter().filter_map(|name| exports.get(name));
                    let meaning = SymbolFlags::TYPE | SymbolFlags::NAMESPACE;
                    open.extend(members.map(|member| self.resolve_meaning(member, meaning)).chain([exports.value()]));
                }
            }
        });
        exported
    }
}

impl<'p> Generic<'_, 'p> {
    /// What an annotation on the `TypeParameter` node says, or else what its uses imply.
    fn stated_variance(self, parameter: NodeRef<'p>) -> Measured {
        let ty = self.checker.type_of_parameter_node(parameter);
        self.checker.annotated_variance(ty).unwrap_or_else(|| self.refined_variance(ty))
    }
}
