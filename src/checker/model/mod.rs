//! The checker's data: types, signatures, properties and symbols, and the arena that they live in.

/// Declares a `Copy` handle to arena data that is compared and hashed by address.
macro_rules! handle {
    ($(#[$doc:meta])* $name:ident => $data:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $name<'p>(pub &'p $data<'p>);

        impl<'p> std::ops::Deref for $name<'p> {
            type Target = $data<'p>;

            fn deref(&self) -> &$data<'p> {
                self.0
            }
        }

        impl $name<'_> {
            pub fn address(self) -> usize {
                std::ptr::from_ref(self.0).addr()
            }
        }

        impl PartialEq for $name<'_> {
            fn eq(&self, other: &Self) -> bool {
                std::ptr::eq(self.0, other.0)
            }
        }

        impl Eq for $name<'_> {}

        impl std::hash::Hash for $name<'_> {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                state.write_usize(self.address());
            }
        }
    };
}

mod cache;
mod flags;
mod lists;
mod members;
mod nodes;
mod notes;
mod shards;
mod store;
mod symbol;
mod table;
mod types;

pub(super) use crate::discover::Feature;
pub use cache::*;
pub use flags::*;
pub use lists::*;
pub use members::*;
pub use nodes::*;
pub use notes::{Noted, Notes};
pub use shards::{ShardKey, ShardedMemo};
pub use store::*;
pub use symbol::*;
pub use table::Members;
pub use types::*;
