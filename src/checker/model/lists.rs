//! Interned lists of types, and the types that are made from them.
//!
//! Most lookups are for something new that is made of something new, and in one large table each would miss the
//! processor's cache. So a list is chained to its newest member, and an instance to its argument list. Only
//! what does not fit in those short chains goes to a table.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::ops::Deref;

use super::{Alias, Memo, Noted, ReferenceTarget, ShardKey, ShardedMemo, Store, Sym, Ty};
use crate::program::NodeRef;

const MAX_CHAIN: usize = 4;

/// An interned list of types, compared by address.
#[derive(Clone, Copy, Default)]
pub struct Types<'p>(Option<&'p TypeList<'p>>);

pub struct TypeList<'p> {
    items: &'p [Ty<'p>],
    next: Option<&'p TypeList<'p>>,
    instances: Cell<Option<&'p Instance<'p>>>,
}

struct Instance<'p> {
    key: InstanceKey,
    ty: Noted<Ty<'p>>,
    next: Option<&'p Instance<'p>>,
}

/// What does not fit in the chains.
#[derive(Default)]
pub struct Overflow<'p> {
    /// By hash, with lists of equal hash chained.
    lists: ShardedMemo<ListKey, &'p TypeList<'p>>,
    instances: Memo<(Types<'p>, InstanceKey), Ty<'p>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ListKey {
    newest: u32,
    hash: u32,
}

impl ShardKey for ListKey {
    fn type_id_for_shard(&self) -> u32 {
        self.newest
    }
}

impl<'p> Types<'p> {
    #[inline]
    pub fn items(self) -> &'p [Ty<'p>] {
        self.0.map_or(&[], |list| list.items)
    }

    fn address(self) -> usize {
        self.0.map_or(0, |list| std::ptr::from_ref(list).addr())
    }
}

impl<'p> Deref for Types<'p> {
    type Target = [Ty<'p>];

    #[inline]
    fn deref(&self) -> &[Ty<'p>] {
        self.items()
    }
}

impl PartialEq for Types<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.address() == other.address()
    }
}

impl Eq for Types<'_> {}

impl Hash for Types<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_usize(self.address());
    }
}

/// How a type is made from a list of types.
#[derive(Clone, Copy)]
pub enum Constructor<'p> {
    Union { origin: Option<Types<'p>> },
    Intersection,
    Reference { target: &'p ReferenceTarget<'p>, this: Option<Ty<'p>> },
    Alias(Sym<'p>),
    Object(Ty<'p>),
    Conditional { node: NodeRef<'p>, for_constraint: bool },
}

/// A `Constructor` and an alias, in three words.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct InstanceKey(u64, usize, usize);

impl<'p> Constructor<'p> {
    /// A reference has no alias.
    #[inline]
    pub fn named(self, alias: Option<Alias<'p>>) -> InstanceKey {
        let (mut first, second) = alias.map_or((0, 0), |alias| (alias.symbol.address(), alias.arguments.address()));
        let (kind, subject) = match self {
            Constructor::Union { origin } => (0, origin.map_or(0, Types::address) as u64),
            Constructor::Intersection => (1, 0),
            Constructor::Reference { target, this } => {
                first = this.map_or(0, Ty::address);
                (2, std::ptr::from_ref(target).addr() as u64)
            }
            Constructor::Alias(symbol) => (3, symbol.address() as u64),
            Constructor::Object(declared) => (4, declared.address() as u64),
            Constructor::Conditional { node, for_constraint } => (5 + u64::from(for_constraint), node.key()),
        };
        InstanceKey(subject << 3 | kind, first, second)
    }
}

impl<'p> Store<'p> {
    pub fn types(&self, types: &[Ty<'p>]) -> Types<'p> {
        let Some(newest) = types.iter().max_by_key(|ty| ty.id) else { return Types::default() };
        let add = |next| {
            &*self.arena.alloc(TypeList { items: self.arena.alloc_slice_copy(types), next, instances: Cell::new(None) })
        };
        let list = match find_list(newest.lists.get(), types) {
            Ok(list) => list,
            Err(length) if length < MAX_CHAIN => {
                let list = add(newest.lists.get());
                newest.lists.set(Some(list));
                list
            }
            Err(_) => {
                let hash = std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, types);
                let key = ListKey { newest: newest.id, hash: hash as u32 };
                let first = self.overflow.lists.get(&key);
                find_list(first, types).unwrap_or_else(|_| {
                    let list = add(first);
                    self.overflow.lists.set(key, Noted::given(list));
                    list
                })
            }
        };
        Types(Some(list))
    }

    /// The one type that `key` makes of `types`. Where `make` comes back to the same one, the nested result is kept.
    #[inline]
    pub fn instance(&self, types: Types<'p>, key: InstanceKey, make: impl FnOnce() -> Ty<'p>) -> Ty<'p> {
        self.find_instance(types, key).unwrap_or_else(|| self.settle_instance(types, key, Noted::record(make)))
    }

    fn find_instance(&self, types: Types<'p>, key: InstanceKey) -> Option<Ty<'p>> {
        match search_chain(types, key) {
            Ok(ty) => Some(ty),
            Err(Some(_)) => None,
            Err(None) => self.overflow.instances.get(&(types, key)),
        }
    }

    fn settle_instance(&self, types: Types<'p>, key: InstanceKey, ty: Noted<Ty<'p>>) -> Ty<'p> {
        match search_chain(types, key) {
            Ok(inner) => inner,
            Err(Some(list)) => {
                list.instances.set(Some(self.arena.alloc(Instance { key, ty, next: list.instances.get() })));
                ty.read()
            }
            Err(None) => self.overflow.instances.settle((types, key), ty),
        }
    }
}

/// The list with `types`, or else the length of the chain.
#[inline]
fn find_list<'p>(mut next: Option<&'p TypeList<'p>>, types: &[Ty<'p>]) -> Result<&'p TypeList<'p>, usize> {
    let mut length = 0;
    while let Some(list) = next {
        if list.items == types {
            return Ok(list);
        }
        (next, length) = (list.next, length + 1);
    }
    Err(length)
}

/// The instance, or else the list if its chain has room.
#[inline]
fn search_chain<'p>(types: Types<'p>, key: InstanceKey) -> Result<Ty<'p>, Option<&'p TypeList<'p>>> {
    let (mut next, mut length) = (types.0.and_then(|list| list.instances.get()), 0);
    while let Some(instance) = next {
        if instance.key == key {
            return Ok(instance.ty.read());
        }
        (next, length) = (instance.next, length + 1);
    }
    Err(types.0.filter(|_| length < MAX_CHAIN))
}
