//! Allocation. Nothing in the arena is ever dropped, so nothing in it owns heap memory.

use std::cell::Cell;

use bumpalo::Bump;

use super::*;
use crate::checker::Checker;
use crate::program::NodeRef;
use crate::syntax::Atom;

pub struct Store<'p> {
    pub arena: &'p Bump,
    next_id: Cell<u32>,
    pub(super) overflow: Overflow<'p>,
}

impl<'p> Store<'p> {
    pub fn new(arena: &'p Bump) -> Store<'p> {
        Store { arena, next_id: Cell::new(0), overflow: Overflow::default() }
    }

    pub fn types_made(&self) -> u32 {
        self.next_id.get()
    }

    pub fn new_type(&self, flags: Flags, traits: Traits, kind: Kind<'p>, alias: Option<Alias<'p>>) -> Ty<'p> {
        let id = self.next_id.replace(self.next_id.get() + 1);
        let alias = alias.map(|alias| &*self.arena.alloc(alias));
        let (members, shape, lists) = Default::default();
        Ty(self.arena.alloc(TypeData { id, flags, traits: Cell::new(traits), kind, alias, members, shape, lists }))
    }

    /// A type parameter that no declaration stands behind.
    pub fn new_parameter(&self, name: Atom, constraint: Option<Ty<'p>>) -> Ty<'p> {
        let constraint = Lazy::given(Some(constraint));
        self.parameter_type(TypeParameter {
            name,
            symbol: None,
            is_this: false,
            original: None,
            mapper: Cell::new(None),
            constraint,
        })
    }

    pub fn parameter_type(&self, parameter: TypeParameter<'p>) -> Ty<'p> {
        self.new_type(Flags::PARAMETER, Traits::OPEN, Kind::Parameter(self.arena.alloc(parameter)), None)
    }

    pub fn alloc<T>(&self, value: T) -> &'p T {
        self.arena.alloc(value)
    }

    pub fn text(&self, text: &str) -> &'p str {
        self.arena.alloc_str(text)
    }

    pub fn slice<T: Copy>(&self, items: &[T]) -> &'p [T] {
        self.arena.alloc_slice_copy(items)
    }

    pub fn collect<T: Copy>(&self, items: impl IntoIterator<Item = T>) -> &'p [T] {
        let mut all = smallvec::SmallVec::<[T; 16]>::new();
        items.into_iter().for_each(|item| all.push(item));
        self.slice(&all)
    }

    pub fn collect_types(&self, types: impl IntoIterator<Item = Ty<'p>>) -> Types<'p> {
        let mut all = TyVec::new();
        types.into_iter().for_each(|ty| all.push(ty));
        self.types(&all)
    }

    pub fn new_property(
        &self,
        name: Atom,
        flags: PropFlags,
        declaration: Option<NodeRef<'p>>,
        source: PropSource<'p>,
    ) -> Prop<'p> {
        Prop(self.alloc(PropData { name, flags, declaration, source, ty: Lazy::empty() }))
    }

    pub fn given_property(
        &self,
        name: Atom,
        flags: PropFlags,
        declaration: Option<NodeRef<'p>>,
        ty: Ty<'p>,
    ) -> Prop<'p> {
        Prop(self.alloc(PropData { name, flags, declaration, source: PropSource::Given, ty: Lazy::given(ty) }))
    }

    pub fn property_with_type(&self, property: Prop<'p>, ty: Ty<'p>) -> Prop<'p> {
        self.given_property(property.name, property.flags - PropFlags::CLOSED, property.declaration, ty)
    }

    pub fn new_signature(&self, signature: SigData<'p>) -> Sig<'p> {
        Sig(self.alloc(signature))
    }

    pub fn map_one(&self, from: Ty<'p>, to: Ty<'p>) -> Mapper<'p> {
        self.alloc(Mapping::One(from, to))
    }

    pub fn map_many(&self, from: Types<'p>, to: Types<'p>) -> Mapper<'p> {
        self.alloc(Mapping::Many(from, to))
    }

    pub fn compose(&self, first: Option<Mapper<'p>>, second: Mapper<'p>) -> Mapper<'p> {
        first.map_or(second, |first| self.alloc(Mapping::Composed(first, second)))
    }

    pub fn merge(&self, first: Option<Mapper<'p>>, second: Mapper<'p>) -> Mapper<'p> {
        first.map_or(second, |first| self.alloc(Mapping::Merged(first, second)))
    }
}

/// The traits among `wanted` that any of `types` has.
pub fn traits_of(types: &[Ty<'_>], wanted: Traits) -> Traits {
    types.iter().fold(Traits::empty(), |all, ty| all | ty.traits.get()) & wanted
}

impl<'p> Checker<'p> {
    /// An object type whose members are read from `source` when needed.
    pub(in crate::checker) fn new_object(
        &self,
        source: ObjectSource<'p>,
        declaration: Option<NodeRef<'p>>,
        alias: Option<Alias<'p>>,
    ) -> Ty<'p> {
        let is_open = declaration.is_some_and(|node| !self.outer_parameters(node).is_empty());
        let traits = if is_open { Traits::OPEN } else { Traits::empty() };
        self.store.new_type(
            Flags::OBJECT,
            traits,
            Kind::Object(self.store.alloc(Object { source, declaration, instance_of: None })),
            alias,
        )
    }

    pub(in crate::checker) fn built_object(
        &self,
        declaration: Option<NodeRef<'p>>,
        properties: &[Prop<'p>],
        shape: Shape<'p>,
    ) -> Ty<'p> {
        self.object_with(declaration, self.new_members(properties), shape)
    }

    pub(in crate::checker) fn object_with(
        &self,
        declaration: Option<NodeRef<'p>>,
        members: &'p Members<'p>,
        shape: Shape<'p>,
    ) -> Ty<'p> {
        let ty = self.new_object(ObjectSource::Built, declaration, None);
        ty.members.set(Noted::given(members));
        ty.shape.set(Noted::given(if shape.is_empty() { self.known.no_shape } else { self.store.alloc(shape) }));
        ty
    }
}
