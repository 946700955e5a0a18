//! Indexed access, `T[K]`, in types and in expressions.

use bitflags::bitflags;

use crate::checker::prelude::*;

bitflags! {
    #[derive(Clone, Copy, PartialEq, Eq)]
    pub struct Indexing: u8 {
        /// The result is written to, so a union of keys gives an intersection.
        const WRITING = 1;
        const NO_INDEX_SIGNATURES = 1 << 1;
        /// An expression: a generic object is looked into unless the key is generic too.
        const EXPRESSION = 1 << 2;
        /// An index signature may have no value for the key.
        const MAY_BE_ABSENT = 1 << 3;
    }
}

impl<'p> Checker<'p> {
    pub(in crate::checker) fn indexed(&self, object: Ty<'p>, index: Ty<'p>) -> Ty<'p> {
        self.try_indexed(object, index, Indexing::empty()).unwrap_or(self.known.unknown)
    }

    pub(in crate::checker) fn try_indexed(&self, object: Ty<'p>, index: Ty<'p>, how: Indexing) -> Option<Ty<'p>> {
        self.aliased_indexed(object, index, how, None)
    }

    pub(in crate::checker) fn aliased_indexed(
        &self,
        object: Ty<'p>,
        mut index: Ty<'p>,
        how: Indexing,
        alias: Option<Alias<'p>>,
    ) -> Option<Ty<'p>> {
        if let Some(wild) =
            [object, index].into_iter().find(|&ty| ty == self.known.wildcard || ty.has(Traits::UNDECIDED))
        {
            return Some(wild);
        }
        let object = self.reduced(object);
        if self.is_generic_index(index)
            && self.has_only_string_index(object)
            && self.is_assignable(index, self.union(&[self.known.string, self.known.number]))
        {
            index = self.known.string;
        }
        if self.is_generic_index(index) || self.defers_indexing(object, index, how) {
            if object.is(Flags::TOP) {
                return Some(object);
            }
            let deferred = || {
                self.store.new_type(
                    Flags::INDEXED,
                    Traits::OPEN,
                    Kind::Indexed(self.store.alloc(Indexed { object, index })),
                    alias,
                )
            };
            return Some(self.operators.indexed.get_or((object, index, alias), deferred));
        }
        let apparent = self.reduced_apparent(object);
        if !index.is(Flags::UNION) || index.is(Flags::BOOLEAN) {
            return self.value_at_key(apparent, index, how);
        }
        let values =
            index.union_members().map(|key| self.value_at_key(apparent, key, how)).collect::<Option<TyVec<'p>>>()?;
        Some(if how.contains(Indexing::WRITING) {
            self.aliased_intersection(&values, alias)
        } else {
            self.aliased_union(&values, alias)
        })
    }

    fn defers_indexing(&self, object: Ty<'p>, index: Ty<'p>, how: Indexing) -> bool {
        let is_fixed_position = |tuple: &Tuple<'p>| {
            let limit = (tuple.fixed_length + tuple.fixed_end()) as f64;
            index
                .union_members()
                .all(|key| key.property_name().and_then(Atom::as_number).is_some_and(|at| (0.0..limit).contains(&at)))
        };
        let is_generic =
            if how.contains(Indexing::EXPRESSION) { object.is_generic_tuple() } else { self.is_generic_object(object) };
        is_generic && !object.tuple().is_some_and(is_fixed_position)
    }

    fn has_only_string_index(&self, ty: Ty<'p>) -> bool {
        if ty.is(Flags::COMPOSITE) {
            return ty.constituents().iter().all(|&member| self.has_only_string_index(member));
        }
        ty.is(Flags::OBJECT)
            && !self.is_generic_mapped(ty)
            && matches!(self.indexes_of(ty).all(), [only] if only.key == self.known.string)
            && self.properties(ty).is_empty()
    }

    fn value_at_key(&self, object: Ty<'p>, key: Ty<'p>, how: Indexing) -> Option<Ty<'p>> {
        let maybe_absent = |ty| if how.contains(Indexing::MAY_BE_ABSENT) { self.or_missing(ty) } else { ty };
        if let Some(name) = key.property_name() {
            // `table["toString"]` is an entry of a plain dictionary, though `table.toString` is a method.
            if let Some(property) = self.property(object, name).filter(|_| !self.has_only_string_index(object)) {
                return Some(if how.contains(Indexing::WRITING) {
                    self.write_type(property)
                } else {
                    self.type_of_property(property)
                });
            }
            if object.union_members().all(|member| member.tuple().is_some())
                && name.as_number().is_some_and(|at| at >= 0.0)
            {
                return Some(self.map_union(object, |tuple| {
                    self.elements_of(tuple).rest().map_or(self.known.undefined, maybe_absent)
                }));
            }
        }
        let is_key = self.is_of_kind(key, Flags::STRING_LIKE | Flags::NUMBER_LIKE | Flags::SYMBOL_LIKE);
        if is_key && !key.is(Flags::NULLABLE) {
            if object.is(Flags::ANY | Flags::NEVER) {
                return Some(object);
            }
            if let Some(index) =
                self.indexes_of(object).applicable(key).or_else(|| self.indexes_of(object).exact(self.known.string))
            {
                let is_barred = how.contains(Indexing::NO_INDEX_SIGNATURES) && index.key != self.known.number;
                return (!is_barred).then(|| maybe_absent(index.value));
            }
            if key.is(Flags::NEVER) {
                return Some(self.known.never);
            }
        }
        key.is(Flags::ANY).then_some(key)
    }

    /// Whether `ty` is assignable to one of the primitives in `kinds`.
    pub(in crate::checker) fn is_of_kind(&self, ty: Ty<'p>, kinds: Flags) -> bool {
        let known = &self.known;
        let primitives = [
            known.number,
            known.bigint,
            known.string,
            known.boolean,
            known.symbol,
            known.void,
            known.null,
            known.object,
        ];
        ty.is(kinds)
            || primitives
                .into_iter()
                .any(|primitive| primitive.is(kinds - Flags::UNION) && self.is_assignable(ty, primitive))
    }
}
