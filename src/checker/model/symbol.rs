//! Symbols after merging.

use std::cell::Cell;

use super::{Lazy, Ty, Types};
use crate::program::{NodeRef, SymbolRef};
use crate::syntax::{Atom, SymbolFlags};

handle! {
    /// Everything that one name declares, across files. One with no parts stands for what did not resolve.
    Sym => SymData
}

pub struct SymData<'p> {
    pub name: Atom,
    pub flags: Cell<SymbolFlags>,
    pub parts: Cell<&'p [SymbolRef<'p>]>,
    /// Its type as a value.
    pub value: Lazy<Ty<'p>>,
    /// The type that it declares.
    pub declared: Lazy<Ty<'p>>,
    /// The type parameters of an alias.
    pub parameters: Lazy<Types<'p>>,
    /// What an import or re-export leads to in the end.
    pub target: Lazy<Sym<'p>>,
}

impl<'p> Sym<'p> {
    /// Whether it has any of `flags`.
    pub fn is(self, flags: SymbolFlags) -> bool {
        self.flags.get().intersects(flags)
    }

    pub fn declarations(self) -> impl Iterator<Item = NodeRef<'p>> + Clone {
        self.parts.get().iter().flat_map(|part| part.get().declarations().iter().map(|&id| part.file.node(id)))
    }

    /// The first declaration that makes it a variable.
    pub fn variable(self) -> Option<NodeRef<'p>> {
        use crate::syntax::Node::{BindingElement, ExportValue, Parameter, Variable};
        self.declarations().find(|node| {
            matches!(node.kind(), Variable { .. } | Parameter { .. } | BindingElement { .. } | ExportValue { .. })
        })
    }
}
