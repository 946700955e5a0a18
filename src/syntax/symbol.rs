//! The names that one file declares. Members of classes and object types have no symbols: the checker reads them
//! from their declarations when they are first needed.

use std::num::NonZeroU32;

use bitflags::bitflags;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Atom, NodeId, RequestId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SymbolId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ScopeId(pub u32);

impl ScopeId {
    pub const FILE: ScopeId = ScopeId(0);
}

bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct SymbolFlags: u16 {
        /// Also parameters, binding elements and `ExportValue`.
        const VARIABLE = 1;
        const FUNCTION = 1 << 1;
        const CLASS = 1 << 2;
        const INTERFACE = 1 << 3;
        const ENUM = 1 << 4;
        const ENUM_MEMBER = 1 << 5;
        /// A module, or a namespace that holds a value.
        const VALUE_MODULE = 1 << 6;
        /// A namespace of types only.
        const TYPE_MODULE = 1 << 7;
        const TYPE_ALIAS = 1 << 8;
        const TYPE_PARAMETER = 1 << 9;
        const ALIAS = 1 << 10;
        /// `f.name = value` on a function. It is an export of `f`, declared by `Assign` nodes.
        const EXPANDO = 1 << 11;

        const VALUE = Self::VARIABLE.bits() | Self::FUNCTION.bits() | Self::CLASS.bits() | Self::ENUM.bits()
            | Self::ENUM_MEMBER.bits() | Self::VALUE_MODULE.bits() | Self::EXPANDO.bits();
        const TYPE = Self::CLASS.bits() | Self::INTERFACE.bits() | Self::ENUM.bits() | Self::ENUM_MEMBER.bits()
            | Self::TYPE_ALIAS.bits() | Self::TYPE_PARAMETER.bits();
        const NAMESPACE = Self::VALUE_MODULE.bits() | Self::TYPE_MODULE.bits() | Self::ENUM.bits();
    }
}

/// The one table that holds a symbol, which decides what it can merge with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    /// `Syntax::locals`, or no table at all.
    Local,
    /// `Syntax::globals`.
    Global,
    /// The exports of this symbol.
    Export(SymbolId),
}

/// Every declaration of one name in one table.
#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: Atom,
    pub flags: SymbolFlags,
    /// These two are its `Home`, which would take twice the room.
    is_global: bool,
    owner: Option<NonZeroU32>,
    first: NodeId,
    rare: Option<Box<Rare>>,
}

/// What few symbols have.
#[derive(Clone, Debug, Default)]
struct Rare {
    /// All of them, where there are several.
    declarations: Vec<NodeId>,
    exports: Option<Exports>,
}

impl Symbol {
    pub fn new(name: Atom, flags: SymbolFlags, declaration: NodeId) -> Symbol {
        Symbol { name, flags, is_global: false, owner: None, first: declaration, rare: None }
    }

    pub fn home(&self) -> Home {
        match self.owner {
            Some(owner) => Home::Export(SymbolId(owner.get() - 1)),
            None if self.is_global => Home::Global,
            None => Home::Local,
        }
    }

    pub(super) fn set_home(&mut self, home: Home) {
        self.is_global = home == Home::Global;
        self.owner = if let Home::Export(owner) = home { NonZeroU32::new(owner.0 + 1) } else { None };
    }

    pub fn declarations(&self) -> &[NodeId] {
        match &self.rare {
            Some(rare) if !rare.declarations.is_empty() => &rare.declarations,
            _ => std::slice::from_ref(&self.first),
        }
    }

    pub(super) fn add_declaration(&mut self, declaration: NodeId) {
        let all = &mut self.rare.get_or_insert_default().declarations;
        all.extend(all.is_empty().then_some(self.first));
        all.push(declaration);
    }

    pub fn exports(&self) -> Option<&Exports> {
        self.rare.as_ref()?.exports.as_ref()
    }

    pub(super) fn exports_mut(&mut self) -> &mut Exports {
        self.rare.get_or_insert_default().exports.get_or_insert_default()
    }
}

/// What a module, namespace, enum or function with assigned properties offers.
///
/// `export default function f` declares a local `f`, and a `default` here that refers to the same symbol.
#[derive(Clone, Debug, Default)]
pub struct Exports {
    pub names: IndexMap<Atom, SymbolId, FxBuildHasher>,
    /// `export * from`.
    pub stars: Vec<RequestId>,
}

/// A name is looked up in a scope's locals, then in the exports of its `container`, then in its parent.
#[derive(Clone, Copy, Debug)]
pub struct Scope {
    pub parent: Option<ScopeId>,
    /// The module, namespace or enum whose body this is.
    pub container: Option<SymbolId>,
}
