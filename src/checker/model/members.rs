//! What object types are made of: properties, signatures and index signatures.

use std::cell::Cell;

use super::{Lazy, Mapper, PropFlags, Reverse, SigFlags, Sym, Ty, Types};
use crate::program::NodeRef;
use crate::syntax::Atom;

handle! {
    /// A property, or a parameter of a signature. Its type is worked out when it is first read.
    Prop => PropData
}

pub struct PropData<'p> {
    pub name: Atom,
    pub flags: PropFlags,
    pub declaration: Option<NodeRef<'p>>,
    pub source: PropSource<'p>,
    pub ty: Lazy<Ty<'p>>,
}

#[derive(Clone, Copy)]
pub enum PropSource<'p> {
    /// Made with its type in place.
    Given,
    /// Its overloads, accessors or merged declarations.
    Declared(&'p [NodeRef<'p>]),
    /// An export of a module, a namespace or an enum.
    Symbol(Sym<'p>),
    Instance(Prop<'p>, Mapper<'p>),
    /// Has the type of another property.
    Copy(Prop<'p>),
    /// Of this mapped type, for a key and the name that it is given.
    Mapped(Ty<'p>, &'p (Ty<'p>, Ty<'p>)),
    Union(&'p [Prop<'p>]),
    Intersection(&'p [Prop<'p>]),
    Reverse(&'p Reverse<'p, Prop<'p>>),
    /// What two signatures take at one position, as a parameter of the signature that stands for both.
    Joined(&'p Joined<'p>, u32),
}

/// Two signatures that one stands for.
pub struct Joined<'p> {
    /// The one with more parameters is first.
    pub signatures: [Sig<'p>; 2],
    /// They belong to the members of a union, so their parameters intersect. Otherwise their parameters unite.
    pub is_of_union: bool,
}

impl Prop<'_> {
    /// Whether it has any of `flags`.
    pub fn is(self, flags: PropFlags) -> bool {
        self.flags.intersects(flags)
    }

    pub fn is_optional(self) -> bool {
        self.is(PropFlags::OPTIONAL)
    }

    /// Whether `{ ...object }` copies it: a class keeps its methods and accessors on the prototype.
    pub fn is_spreadable(self) -> bool {
        let is_on_prototype = self.is(PropFlags::OF_CLASS) && self.is(PropFlags::METHOD | PropFlags::ACCESSOR);
        !is_on_prototype && !self.is(PropFlags::HIDDEN)
    }
}

/// The members of an object type that have no name.
#[derive(Clone, Copy, Default)]
pub struct Shape<'p> {
    pub calls: &'p [Sig<'p>],
    pub constructs: &'p [Sig<'p>],
    pub indexes: &'p [IndexInfo<'p>],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SignatureKind {
    Call,
    Construct,
}

impl<'p> Shape<'p> {
    pub fn signatures(&self, kind: SignatureKind) -> &'p [Sig<'p>] {
        match kind {
            SignatureKind::Call => self.calls,
            SignatureKind::Construct => self.constructs,
        }
    }

    pub fn is_invocable(&self) -> bool {
        !self.calls.is_empty() || !self.constructs.is_empty()
    }

    pub fn is_empty(&self) -> bool {
        !self.is_invocable() && self.indexes.is_empty()
    }
}

#[derive(Clone, Copy)]
pub struct IndexInfo<'p> {
    pub key: Ty<'p>,
    pub value: Ty<'p>,
    pub readonly: bool,
}

handle! {
    /// A call or construct signature.
    Sig => SigData
}

#[derive(Clone)]
pub struct SigData<'p> {
    pub declaration: Option<NodeRef<'p>>,
    pub flags: SigFlags,
    /// These two are cells because a function expression takes them from its contextual signature.
    pub type_parameters: Cell<Types<'p>>,
    pub this: Lazy<Prop<'p>>,
    pub parameters: &'p [Prop<'p>],
    /// As declared: a rest tuple or a trailing `void` is not taken into account.
    pub required: usize,
    pub source: SigSource<'p>,
    pub returns: Lazy<Ty<'p>>,
    pub predicate: Lazy<Option<&'p Predicate<'p>>>,
}

#[derive(Clone, Copy)]
pub enum SigSource<'p> {
    Declared,
    Instance(Sig<'p>, Mapper<'p>),
    Union(&'p [Sig<'p>]),
    Intersection(&'p [Sig<'p>]),
}

impl<'p> Sig<'p> {
    pub fn is(self, flags: SigFlags) -> bool {
        self.flags.intersects(flags)
    }

    pub fn generics(self) -> &'p [Ty<'p>] {
        self.type_parameters.get().items()
    }

    pub fn is_generic(self) -> bool {
        !self.generics().is_empty()
    }

    /// The parameters before a rest parameter.
    pub fn fixed_count(self) -> usize {
        self.parameters.len() - usize::from(self.is(SigFlags::REST))
    }

    pub fn rest_parameter(self) -> Option<Prop<'p>> {
        self.parameters.last().copied().filter(|_| self.is(SigFlags::REST))
    }
}

/// `x is T`, `this is T`, `asserts x is T` or `asserts x`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Predicate<'p> {
    /// The position of the parameter; absent for `this`.
    pub parameter: Option<usize>,
    pub ty: Option<Ty<'p>>,
    pub asserts: bool,
}

impl Predicate<'_> {
    pub fn has_same_subject(self, other: Self) -> bool {
        self.parameter == other.parameter && self.asserts == other.asserts
    }
}
