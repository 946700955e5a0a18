//! Types that are computed from other types. Each constructor normalizes and interns its result.
//!
//! - Answers: `union`, `intersection`, `keyof`, `indexed`, `tuple_type`, `template_type`, the literals; the views
//!   `mapped_type`, `branches` and `elements_of`.
//! - Asks: members, instantiation and the relation; inference, for `infer`.

mod conditional;
mod indexed;
mod intersections;
mod keyof;
mod literals;
mod mapped;
mod reduction;
mod simplify;
mod subtypes;
mod templates;
mod tuples;
mod unions;

pub use indexed::Indexing;
pub use literals::{is_member_of_symbol, printable_name};
pub use mapped::MAX_MAPPINGS;
pub use templates::MAX_TEXT_BYTES;

use super::prelude::*;

#[derive(Default)]
pub struct OperatorState<'p> {
    literals: Memo<(Flags, Atom), Ty<'p>>,
    unique_symbols: Memo<Atom, Ty<'p>>,
    union_pairs: ShardedMemo<(Ty<'p>, Ty<'p>), Ty<'p>>,
    subtype_reductions: Memo<Types<'p>, Types<'p>>,
    tuple_shapes: Memo<(smallvec::SmallVec<[ElementKind; 16]>, bool), &'p ReferenceTarget<'p>>,
    keys: Memo<(Ty<'p>, usize), Ty<'p>>,
    deferred_keys: Memo<Ty<'p>, Ty<'p>>,
    indexed: Memo<(Ty<'p>, Ty<'p>, Option<Alias<'p>>), Ty<'p>>,
    simplified: Memo<(Ty<'p>, bool), Ty<'p>>,
    substitutions: Memo<(Ty<'p>, Ty<'p>), Ty<'p>>,
    templates: Memo<(Vec<Atom>, Types<'p>), Ty<'p>>,
    casings: Memo<(Casing, Ty<'p>), Ty<'p>>,
    /// How many mapped types are waiting for the keys of another.
    open_mappings: Cell<usize>,
}

impl<'p> Checker<'p> {
    /// Whether its members are not known until a type parameter is.
    pub(super) fn is_generic_object(&self, ty: Ty<'p>) -> bool {
        self.genericity(ty).contains(Traits::GENERIC_OBJECT)
    }

    /// Whether the keys that it stands for are not known until a type parameter is.
    pub(super) fn is_generic_index(&self, ty: Ty<'p>) -> bool {
        self.genericity(ty).contains(Traits::GENERIC_INDEX)
    }

    pub(super) fn is_generic(&self, ty: Ty<'p>) -> bool {
        !self.genericity(ty).is_empty()
    }

    fn genericity(&self, ty: Ty<'p>) -> Traits {
        if !ty.has(Traits::OPEN) {
            return Traits::empty();
        }
        if !ty.has(Traits::GENERICITY_KNOWN) {
            let of_all = |types: &[Ty<'p>]| types.iter().fold(Traits::empty(), |all, &ty| all | self.genericity(ty));
            let (found, notes) = Notes::observe(|| match ty.kind {
                Kind::Union(_) | Kind::Intersection(_) => of_all(ty.constituents()),
                Kind::Substitution(&Substitution { base, constraint }) => of_all(&[base, constraint]),
                Kind::Parameter(_) | Kind::Indexed(_) | Kind::Conditional(_) => Traits::GENERIC,
                Kind::Keyof(_) => Traits::GENERIC_INDEX,
                Kind::Template(_) | Kind::Casing(..) if !self.is_pattern_literal(ty) => Traits::GENERIC_INDEX,
                _ if ty.is_generic_tuple() => Traits::GENERIC_OBJECT,
                // Its keys may be the mapped type itself, or ever new ones.
                Kind::Mapped(_) if self.limits.holds_within_depth(|| self.is_generic_mapped(ty)) => {
                    Traits::GENERIC_OBJECT
                }
                _ => Traits::empty(),
            });
            // A trait has no room for notes.
            if notes.intersects(Notes::MODES) {
                return found;
            }
            ty.mark(found | Traits::GENERICITY_KNOWN);
        }
        ty.traits.get() & Traits::GENERIC
    }
}
