//! Allocation and caches. Nothing in the arena is ever dropped, so nothing in it owns heap memory.

use std::cell::{Cell, RefCell};
use std::hash::Hash;

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use super::*;
use crate::checker::Checker;
use crate::program::NodeRef;
use crate::syntax::Atom;

/// A cache that is never borrowed while a value is being computed.
pub struct Memo<K, V>(RefCell<FxHashMap<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Memo(RefCell::default())
    }
}

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    pub fn get(&self, key: &K) -> Option<V> {
        self.0.borrow().get(key).cloned()
    }

    pub fn set(&self, key: K, value: V) {
        self.0.borrow_mut().insert(key, value);
    }

    pub fn remove(&self, key: &K) {
        self.0.borrow_mut().remove(key);
    }

    /// Stores `value` unless the key has one, and returns what is stored.
    pub fn settle(&self, key: K, value: V) -> V {
        self.0.borrow_mut().entry(key).or_insert(value).clone()
    }

    /// Where `compute` comes back to the same key, the inner result stands.
    pub fn get_or(&self, key: K, compute: impl FnOnce() -> V) -> V {
        match self.get(&key) {
            Some(value) => value,
            None => self.settle(key, compute()),
        }
    }
}

/// Neighbouring keys share a page of this many slots.
const PAGE: u64 = 16;

/// How many pages are found without a search.
const RECENT_PAGES: usize = 64;

type Page<'p, V> = &'p [Lazy<V>; PAGE as usize];

/// A `Memo` for the `key` of a node or a symbol. Those are asked for in runs, so paging keeps the table small.
pub struct PagedMemo<'p, V> {
    pages: Memo<u64, Page<'p, V>>,
    recent: [Lazy<(u64, Page<'p, V>)>; RECENT_PAGES],
}

impl<V> Default for PagedMemo<'_, V> {
    fn default() -> Self {
        PagedMemo { pages: Memo::default(), recent: [const { Cell::new(None) }; RECENT_PAGES] }
    }
}

impl<'p, V: Copy> PagedMemo<'p, V> {
    #[inline]
    fn find(&self, key: u64) -> Option<&'p Lazy<V>> {
        let number = key / PAGE;
        // The file is in the upper half of a key.
        let recent = &self.recent[(number + (key >> 32) * 7) as usize % RECENT_PAGES];
        let page = match recent.get() {
            Some((known, page)) if known == number => page,
            _ => self.pages.get(&number).inspect(|&page| recent.set(Some((number, page))))?,
        };
        Some(&page[(key % PAGE) as usize])
    }

    /// The cell for `key`, which is empty at first.
    #[inline]
    pub fn cell(&self, store: &Store<'p>, key: u64) -> &'p Lazy<V> {
        self.find(key).unwrap_or_else(|| self.add(store, key))
    }

    fn add(&self, store: &Store<'p>, key: u64) -> &'p Lazy<V> {
        let page: Page<'p, V> = store.arena.alloc([const { Cell::new(None) }; PAGE as usize]);
        self.pages.set(key / PAGE, page);
        &page[(key % PAGE) as usize]
    }

    #[inline]
    pub fn get(&self, &key: &u64) -> Option<V> {
        self.find(key)?.get()
    }
}

/// `Memo::get_or` for a single cell.
pub fn lazily<T: Copy>(cell: &Lazy<T>, compute: impl FnOnce() -> T) -> T {
    if let Some(value) = cell.get() {
        return value;
    }
    let computed = compute();
    let value = cell.get().unwrap_or(computed);
    cell.set(Some(value));
    value
}

pub struct Store<'p> {
    pub arena: &'p Bump,
    next_id: Cell<u32>,
    pub(super) overflow: Overflow<'p>,
}

impl<'p> Store<'p> {
    pub fn new(arena: &'p Bump) -> Store<'p> {
        Store { arena, next_id: Cell::new(0), overflow: Overflow::default() }
    }

    pub fn new_type(&self, flags: Flags, traits: Traits, kind: Kind<'p>, alias: Option<Alias<'p>>) -> Ty<'p> {
        let id = self.next_id.replace(self.next_id.get() + 1);
        let alias = alias.map(|alias| &*self.arena.alloc(alias));
        let (members, shape, lists) = Default::default();
        Ty(self.arena.alloc(TypeData { id, flags, traits: Cell::new(traits), kind, alias, members, shape, lists }))
    }

    /// A type parameter that no declaration stands behind.
    pub fn new_parameter(&self, name: Atom, constraint: Option<Ty<'p>>) -> Ty<'p> {
        let constraint = Cell::new(Some(constraint));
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
}

/// The traits among `wanted` that any of `types` has.
pub fn traits_of(types: &[Ty<'_>], wanted: Traits) -> Traits {
    types.iter().fold(Traits::empty(), |all, ty| all | ty.traits.get()) & wanted
}

impl<'p> Checker<'p> {
    pub fn alloc<T>(&self, value: T) -> &'p T {
        self.store.arena.alloc(value)
    }

    pub fn slice<T: Copy>(&self, items: &[T]) -> &'p [T] {
        self.store.arena.alloc_slice_copy(items)
    }

    pub fn collect<T: Copy>(&self, items: impl IntoIterator<Item = T>) -> &'p [T] {
        let mut all = smallvec::SmallVec::<[T; 16]>::new();
        items.into_iter().for_each(|item| all.push(item));
        self.slice(&all)
    }

    pub fn types(&self, types: &[Ty<'p>]) -> Types<'p> {
        self.store.types(types)
    }

    pub fn collect_types(&self, types: impl IntoIterator<Item = Ty<'p>>) -> Types<'p> {
        let mut all = TyVec::new();
        types.into_iter().for_each(|ty| all.push(ty));
        self.types(&all)
    }

    pub fn new_type(&self, flags: Flags, traits: Traits, kind: Kind<'p>, alias: Option<Alias<'p>>) -> Ty<'p> {
        self.store.new_type(flags, traits, kind, alias)
    }

    pub fn new_property(
        &self,
        name: Atom,
        flags: PropFlags,
        declaration: Option<NodeRef<'p>>,
        source: PropSource<'p>,
    ) -> Prop<'p> {
        Prop(self.alloc(PropData { name, flags, declaration, source, ty: Cell::new(None) }))
    }

    pub fn given_property(
        &self,
        name: Atom,
        flags: PropFlags,
        declaration: Option<NodeRef<'p>>,
        ty: Ty<'p>,
    ) -> Prop<'p> {
        Prop(self.alloc(PropData { name, flags, declaration, source: PropSource::Given, ty: Cell::new(Some(ty)) }))
    }

    pub fn property_with_type(&self, property: Prop<'p>, ty: Ty<'p>) -> Prop<'p> {
        self.given_property(property.name, property.flags - PropFlags::CLOSED, property.declaration, ty)
    }

    /// An object type whose members are read from `source` when needed.
    pub fn new_object(
        &self,
        source: ObjectSource<'p>,
        declaration: Option<NodeRef<'p>>,
        alias: Option<Alias<'p>>,
    ) -> Ty<'p> {
        let is_open = declaration.is_some_and(|node| !self.outer_parameters(node).is_empty());
        let traits = if is_open { Traits::OPEN } else { Traits::empty() };
        self.new_type(
            Flags::OBJECT,
            traits,
            Kind::Object(self.alloc(Object { source, declaration, instance_of: None })),
            alias,
        )
    }

    pub fn built_object(&self, declaration: Option<NodeRef<'p>>, properties: &[Prop<'p>], shape: Shape<'p>) -> Ty<'p> {
        self.object_with(declaration, self.new_members(properties), shape)
    }

    pub fn object_with(&self, declaration: Option<NodeRef<'p>>, members: &'p Members<'p>, shape: Shape<'p>) -> Ty<'p> {
        let ty = self.new_object(ObjectSource::Built, declaration, None);
        ty.members.set(Some(members));
        ty.shape.set(Some(if shape.is_empty() { self.known.no_shape } else { self.alloc(shape) }));
        ty
    }

    pub fn new_signature(&self, signature: SigData<'p>) -> Sig<'p> {
        Sig(self.alloc(signature))
    }
}
