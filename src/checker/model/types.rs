//! Types. Each is immutable apart from the cells that cache what is derived from it.

use std::cell::Cell;

use smallvec::SmallVec;

use super::{Flags, Lazy, Members, Notes, Shape, Sym, Traits, TypeList, Types};

use crate::checker::inference::Context;
use crate::program::NodeRef;
use crate::syntax::Atom;

handle! {
    /// A type. Its `id` gives the order of creation, by which unions are sorted.
    Ty => TypeData
}

pub type TyVec<'p> = SmallVec<[Ty<'p>; 8]>;

pub struct TypeData<'p> {
    pub id: u32,
    pub flags: Flags,
    pub traits: Cell<Traits>,
    pub kind: Kind<'p>,
    pub alias: Option<&'p Alias<'p>>,
    pub members: Lazy<&'p Members<'p>>,
    pub shape: Lazy<&'p Shape<'p>>,
    /// Lists whose newest member this is.
    pub(super) lists: Cell<Option<&'p TypeList<'p>>>,
}

const _: () = assert!(size_of::<TypeData<'_>>() == 64);

/// The type alias that a type was written through.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Alias<'p> {
    pub symbol: Sym<'p>,
    pub arguments: Types<'p>,
}

#[derive(Clone, Copy)]
pub enum Kind<'p> {
    Intrinsic(Atom),
    Literal(&'p Literal<'p>),
    /// Holds the name of the properties that it is the key of.
    UniqueSymbol(Atom),
    Union(&'p Union<'p>),
    Intersection(&'p Intersection<'p>),
    Parameter(&'p TypeParameter<'p>),
    Reference(&'p Reference<'p>),
    Object(&'p Object<'p>),
    Mapped(&'p Mapped<'p>),
    Keyof(Ty<'p>),
    Indexed(&'p Indexed<'p>),
    Conditional(&'p Conditional<'p>),
    Substitution(&'p Substitution<'p>),
    Template(&'p Template<'p>),
    Casing(Casing, Ty<'p>),
}

pub struct Indexed<'p> {
    pub object: Ty<'p>,
    pub index: Ty<'p>,
}

/// `base` where a conditional type has shown it to extend `constraint`; `NoInfer<base>` if that is `unknown`.
pub struct Substitution<'p> {
    pub base: Ty<'p>,
    pub constraint: Ty<'p>,
}

pub struct Literal<'p> {
    /// The string, the number as JavaScript prints it, or `true` or `false`.
    pub value: Atom,
    /// The enum member that it is, and that member's enum.
    pub member: Option<(Sym<'p>, Sym<'p>)>,
    /// The fresh form of a regular literal, and the other way round.
    pub twin: Cell<Option<Ty<'p>>>,
}

pub struct Union<'p> {
    pub members: Types<'p>,
    /// The same members with named unions left whole, where it was built from any.
    pub origin: Option<Types<'p>>,
    pub of_enum: Option<Sym<'p>>,
    /// The flags of its members, and of theirs.
    pub kinds: Flags,
    pub reduced: Lazy<Ty<'p>>,
}

pub struct Intersection<'p> {
    pub members: Types<'p>,
    pub is_never: Lazy<bool>,
    pub apparent: Lazy<Ty<'p>>,
}

pub struct TypeParameter<'p> {
    pub name: Atom,
    /// Absent for `this` types and markers.
    pub symbol: Option<Sym<'p>>,
    pub is_this: bool,
    /// The parameter that this one is a copy of.
    pub original: Option<Ty<'p>>,
    /// Instantiates the original's constraint and default.
    pub mapper: Cell<Option<Mapper<'p>>>,
    pub constraint: Lazy<Option<Ty<'p>>>,
}

/// A class, an interface or a tuple shape: what references are instantiations of.
pub struct ReferenceTarget<'p> {
    pub symbol: Option<Sym<'p>>,
    /// Those of the enclosing declarations, then its own.
    pub parameters: Types<'p>,
    pub outer_count: usize,
    pub this: Ty<'p>,
    pub tuple: Option<&'p Tuple<'p>>,
    pub bases: Lazy<&'p [Ty<'p>]>,
    /// How many types a walk up through `bases` meets, repeats included.
    pub ancestors: Cell<u32>,
    pub mentions_this: Lazy<bool>,
    pub own_members: Lazy<&'p Members<'p>>,
    /// All the members of one of its instances. Others mostly have the same names.
    pub model_members: Cell<Option<&'p Members<'p>>>,
    pub own_shape: Lazy<&'p Shape<'p>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ElementKind {
    Required,
    Optional,
    /// `...T[]`; the argument is `T`.
    Rest,
    /// `...T`, for a generic `T`.
    Variadic,
}

impl ElementKind {
    pub fn is_variable(self) -> bool {
        matches!(self, ElementKind::Rest | ElementKind::Variadic)
    }
}

pub struct Tuple<'p> {
    pub slots: &'p [ElementKind],
    pub readonly: bool,
    pub min_length: usize,
    /// The number of slots before the first variable one.
    pub fixed_length: usize,
}

impl Tuple<'_> {
    pub fn is_variable(&self) -> bool {
        self.fixed_length < self.slots.len()
    }

    /// The number of slots after the last variable one.
    pub fn fixed_end(&self) -> usize {
        self.slots.iter().rev().take_while(|slot| !slot.is_variable()).count()
    }
}

pub struct Reference<'p> {
    pub target: &'p ReferenceTarget<'p>,
    pub arguments: Lazy<Types<'p>>,
    /// What `this` means in its members, if not the reference itself.
    pub this: Option<Ty<'p>>,
    /// Inside an alias the arguments are read from this node when needed, which allows `type Json = Json[]`.
    pub deferred: Option<NodeRef<'p>>,
    pub mapper: Option<Mapper<'p>>,
    pub view: Lazy<&'p View<'p>>,
}

/// The type arguments and the instantiated bases of one reference, through which its members are read.
pub struct View<'p> {
    pub mapper: Mapper<'p>,
    pub bases: &'p [Ty<'p>],
    /// False while the target's bases are still being worked out.
    pub is_complete: bool,
}

/// An object type with no name of its own.
pub struct Object<'p> {
    pub source: ObjectSource<'p>,
    /// Decides which type parameters it can mention.
    pub declaration: Option<NodeRef<'p>>,
    /// The type that this one instantiates, and how.
    pub instance_of: Option<(Ty<'p>, Mapper<'p>)>,
}

#[derive(Clone, Copy)]
pub enum ObjectSource<'p> {
    TypeLiteral,
    /// A function type, a function expression or a method: its overloads.
    Functions(&'p [NodeRef<'p>]),
    /// `typeof` a function, class, enum or namespace.
    Value(Sym<'p>),
    GlobalThis,
    /// Made with its members in place.
    Built,
    Reverse(&'p Reverse<'p, Ty<'p>>),
}

/// What `mapped` must have been applied to, to give `source`. `key` is the `keyof T` that it ranges over.
pub struct Reverse<'p, Source> {
    pub source: Source,
    pub mapped: Ty<'p>,
    pub key: Ty<'p>,
}

pub struct Mapped<'p> {
    pub declaration: NodeRef<'p>,
    pub instance_of: Option<(Ty<'p>, Mapper<'p>)>,
    pub parameter: Ty<'p>,
    pub keys: Lazy<Ty<'p>>,
    pub template: Lazy<Ty<'p>>,
    pub modifiers_source: Lazy<Ty<'p>>,
}

/// A conditional type as it is written.
pub struct ConditionalRoot<'p> {
    pub node: NodeRef<'p>,
    pub check: Ty<'p>,
    pub extends: Ty<'p>,
    pub then: NodeRef<'p>,
    pub otherwise: NodeRef<'p>,
    pub is_distributive: bool,
    /// `[A] extends [B]`, which waits for generic elements as a bare check would.
    pub compares_tuples: bool,
    pub inferred: Types<'p>,
    pub outer: Types<'p>,
    pub alias: Option<Alias<'p>>,
}

pub struct Conditional<'p> {
    pub root: &'p ConditionalRoot<'p>,
    pub check: Ty<'p>,
    pub extends: Ty<'p>,
    pub mapper: Option<Mapper<'p>>,
    /// `mapper`, and the `infer` parameters too.
    pub inferring_mapper: Option<Mapper<'p>>,
    pub then: Lazy<Ty<'p>>,
    pub otherwise: Lazy<Ty<'p>>,
    pub default_constraint: Lazy<Ty<'p>>,
    pub distributive_constraint: Lazy<Option<Ty<'p>>>,
}

pub struct Template<'p> {
    /// One more than `parts`.
    pub texts: &'p [Atom],
    pub parts: Types<'p>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Casing {
    Uppercase,
    Lowercase,
    Capitalize,
    Uncapitalize,
}

pub type Mapper<'p> = &'p Mapping<'p>;

/// What to put in place of type parameters.
#[derive(Clone, Copy)]
pub enum Mapping<'p> {
    One(Ty<'p>, Ty<'p>),
    Many(Types<'p>, Types<'p>),
    /// The parameters and `this` of a reference's target become what they are for that reference.
    Within(Ty<'p>),
    /// Each of these becomes the one type.
    All(Types<'p>, Ty<'p>),
    /// The first, whose results are instantiated with the second.
    Composed(Mapper<'p>, Mapper<'p>),
    /// The first, whose results are looked up in the second.
    Merged(Mapper<'p>, Mapper<'p>),
    /// What has been inferred, which is final from then on.
    Fixing(&'p Context<'p>),
    /// What has been inferred so far.
    Peeking(&'p Context<'p>),
    /// Every parameter becomes a type that relates to everything.
    Permissive,
    /// Every parameter loses its constraint.
    Restrictive,
    /// Changes nothing, and leaves these notes on meeting a variance marker.
    Probe(Notes),
}

macro_rules! views {
    ($($name:ident: $variant:ident => $data:ident,)*) => {$(
        pub fn $name(self) -> Option<&'p $data<'p>> {
            match self.kind {
                Kind::$variant(data) => Some(data),
                _ => None,
            }
        }
    )*};
}

impl<'p> Ty<'p> {
    views! {
        literal: Literal => Literal,
        union: Union => Union,
        parameter: Parameter => TypeParameter,
        reference: Reference => Reference,
        object: Object => Object,
        mapped: Mapped => Mapped,
        conditional: Conditional => Conditional,
        template: Template => Template,
    }

    /// Whether it has any of `flags`.
    pub fn is(self, flags: Flags) -> bool {
        self.flags.intersects(flags)
    }

    /// Whether it has any of `traits`.
    pub fn has(self, traits: Traits) -> bool {
        self.traits.get().intersects(traits)
    }

    pub fn mark(self, traits: Traits) -> Ty<'p> {
        self.traits.set(self.traits.get() | traits);
        self
    }

    /// The members of a union or an intersection; nothing for any other type.
    pub fn constituents(self) -> &'p [Ty<'p>] {
        match self.kind {
            Kind::Union(union) => union.members.items(),
            Kind::Intersection(intersection) => intersection.members.items(),
            _ => &[],
        }
    }

    /// The members of a union, or the type alone.
    pub fn union_members(self) -> impl Iterator<Item = Ty<'p>> + Clone {
        self.split(Flags::UNION)
    }

    /// The members of an intersection, or the type alone.
    pub fn intersection_members(self) -> impl Iterator<Item = Ty<'p>> + Clone {
        self.split(Flags::INTERSECTION)
    }

    fn split(self, kind: Flags) -> impl Iterator<Item = Ty<'p>> + Clone {
        let (members, alone) = if self.is(kind) { (self.constituents(), None) } else { (&[][..], Some(self)) };
        Split { members: members.iter(), alone }
    }

    /// Whether it, or a member at any depth of unions and intersections, has any of `flags`.
    pub fn may_be(self, flags: Flags) -> bool {
        self.kinds().intersects(flags)
    }

    /// Its flags, and those of its members at any depth.
    pub fn kinds(self) -> Flags {
        match self.kind {
            Kind::Union(union) => self.flags | union.kinds,
            _ => self.constituents().iter().fold(self.flags, |all, member| all | member.kinds()),
        }
    }

    /// Whether this union has `member`, or this type is `member`.
    pub fn includes(self, member: Ty<'p>) -> bool {
        match self.union() {
            Some(union) => union.members.binary_search_by_key(&member.id, |ty| ty.id).is_ok(),
            None => self == member,
        }
    }

    pub fn tuple(self) -> Option<&'p Tuple<'p>> {
        self.reference()?.target.tuple
    }

    pub fn is_generic_tuple(self) -> bool {
        self.tuple().is_some_and(|tuple| tuple.slots.contains(&ElementKind::Variadic))
    }

    pub fn refers_to(self, target: &ReferenceTarget<'p>) -> bool {
        self.reference().is_some_and(|reference| std::ptr::eq(reference.target, target))
    }

    /// Whether both are references to one class, interface or tuple shape.
    pub fn shares_target(self, other: Ty<'p>) -> bool {
        other.reference().is_some_and(|reference| self.refers_to(reference.target))
    }

    /// The class or interface that it refers to, or the declaration that it is the `typeof`.
    pub fn symbol(self) -> Option<Sym<'p>> {
        match self.kind {
            Kind::Reference(reference) => reference.target.symbol,
            Kind::Object(Object { source: ObjectSource::Value(symbol), .. }) => Some(*symbol),
            _ => None,
        }
    }

    /// The enum that it is, or is a member of.
    pub fn enum_symbol(self) -> Option<Sym<'p>> {
        match self.kind {
            Kind::Literal(literal) => literal.member.map(|(_, owner)| owner),
            Kind::Union(union) => union.of_enum,
            _ => None,
        }
    }

    /// The name of the property that it is the key of.
    pub fn property_name(self) -> Option<Atom> {
        match self.kind {
            Kind::Literal(literal) if self.is(Flags::PROPERTY_KEY) => Some(literal.value),
            Kind::UniqueSymbol(name) => Some(name),
            _ => None,
        }
    }

    pub fn is_fresh_literal(self) -> bool {
        self.is(Flags::FRESHABLE) && self.has(Traits::FRESH)
    }

    /// A literal without its freshness; any other type as it is.
    pub fn regular(self) -> Ty<'p> {
        match self.kind {
            Kind::Literal(literal) if self.has(Traits::FRESH) => literal.twin.get().unwrap_or(self),
            _ => self,
        }
    }

    /// A unit type, or a union of them.
    pub fn is_literal_like(self) -> bool {
        self.union_members().all(|member| member.is(Flags::UNIT))
    }

    pub fn is_no_infer(self) -> bool {
        matches!(self.kind, Kind::Substitution(&Substitution { constraint, .. }) if constraint.is(Flags::UNKNOWN))
    }

    /// Listing the properties of `typeof globalThis` lowers every file with globals, so they are best looked up.
    pub fn is_global_this(self) -> bool {
        matches!(self.kind, Kind::Object(Object { source: ObjectSource::GlobalThis, .. }))
    }

    pub fn is_this_type(self) -> bool {
        self.parameter().is_some_and(|parameter| parameter.is_this)
    }
}

/// `members.chain(alone)`, whose general form shows in profiles.
#[derive(Clone)]
struct Split<'p> {
    members: std::slice::Iter<'p, Ty<'p>>,
    alone: Option<Ty<'p>>,
}

impl<'p> Iterator for Split<'p> {
    type Item = Ty<'p>;

    fn next(&mut self) -> Option<Ty<'p>> {
        self.members.next().copied().or_else(|| self.alone.take())
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let count = self.members.len() + usize::from(self.alone.is_some());
        (count, Some(count))
    }
}
