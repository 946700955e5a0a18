//! `keyof`.

use crate::checker::prelude::*;

impl<'p> Checker<'p> {
    pub(in crate::checker) fn keyof(&self, ty: Ty<'p>) -> Ty<'p> {
        // In `class Row extends Model<keyof Row>` the keys are asked for before all members are known.
        let known_members =
            ty.reference().filter(|data| data.target.tuple.is_none()).map_or(0, |_| self.properties(ty).len());
        self.operators.keys.get_or((ty, known_members), || {
            let ty = self.reduced(ty);
            if let (true, Kind::Substitution(&Substitution { base, .. })) = (ty.is_no_infer(), ty.kind) {
                return self.no_infer(self.keyof(base));
            }
            if self.defers_keyof(ty) {
                return self
                    .operators
                    .deferred_keys
                    .get_or(ty, || self.store.new_type(Flags::KEYOF, Traits::OPEN, Kind::Keyof(ty), None));
            }
            let of_members = || ty.constituents().iter().map(|&member| self.keyof(member));
            match ty.kind {
                Kind::Union(_) => self.intersection_of(of_members()),
                Kind::Intersection(_) => self.union_of(of_members()),
                Kind::Mapped(_) => self.mapped_type_keys(ty),
                _ if ty == self.known.wildcard || ty.has(Traits::UNDECIDED) => ty,
                _ if ty.is(Flags::UNKNOWN) => self.known.never,
                _ if ty.is(Flags::ANY | Flags::NEVER) => self.property_key_type(),
                _ => {
                    let is_enum = ty.symbol().is_some_and(|symbol| symbol.is(SymbolFlags::ENUM));
                    let indexes = if is_enum { &[] } else { self.indexes_of(ty).all() };
                    let with_numbers = |key: Ty<'p>| {
                        if key == self.known.string { self.union(&[key, self.known.number]) } else { key }
                    };
                    self.union_of(self.property_keys(ty).chain(indexes.iter().map(|index| with_numbers(index.key))))
                }
            }
        })
    }

    /// The keys of the public properties.
    pub(in crate::checker) fn property_keys(&self, ty: Ty<'p>) -> impl Iterator<Item = Ty<'p>> {
        self.properties(ty)
            .iter()
            .filter(|property| !property.is(PropFlags::HIDDEN))
            .map(|&property| self.key_of_property(property))
    }

    /// `keyof`, leaving out index signatures.
    pub(in crate::checker) fn named_keys(&self, ty: Ty<'p>) -> Ty<'p> {
        if self.defers_keyof(ty) || ty.is(Flags::TOP | Flags::NEVER) {
            return self.keyof(ty);
        }
        match ty.kind {
            Kind::Union(_) => self.intersection_of(ty.union_members().map(|member| self.named_keys(member))),
            Kind::Intersection(_) => self.union_of(ty.intersection_members().map(|member| self.named_keys(member))),
            _ if self.is_generic_mapped(ty) => self.keyof(ty),
            // `Record<string | symbol, V>` loses only `string`, and still has `number | symbol`.
            Kind::Mapped(_) if !self.indexes_of(ty).all().is_empty() => {
                let keys = self.indexes_of(ty).all().iter().map(|index| index.key);
                let others = keys.map(|key| if key == self.known.string { self.known.number } else { key });
                self.union_of(self.property_keys(ty).chain(others))
            }
            _ => {
                let keys = self.indexes_of(ty).all().iter().map(|index| index.key);
                self.union_of(self.property_keys(ty).chain(keys.filter(|key| key.is(Flags::SYMBOL))))
            }
        }
    }

    pub(super) fn defers_keyof(&self, ty: Ty<'p>) -> bool {
        ty.is(Flags::INSTANTIABLE_NON_PRIMITIVE)
            || ty.is_generic_tuple()
            || self.is_generic_mapped(ty) && self.mapped_type(ty).rename().is_some()
            || ty.is(Flags::INTERSECTION)
                && ty.may_be(Flags::INSTANTIABLE)
                && ty.constituents().iter().any(|&member| self.is_empty_anonymous(member))
    }

    fn mapped_type_keys(&self, ty: Ty<'p>) -> Ty<'p> {
        let keys = self.mapped_type(ty).keys();
        if self.mapped_type(ty).rename().is_none() {
            return keys;
        }
        let renamed = self.mapped_type(ty).keys_to_map().into_iter().map(|key| self.mapped_type(ty).renamed_key(key));
        self.union_of(
            renamed.map(|key| if key == self.known.string { self.union(&[key, self.known.number]) } else { key }),
        )
    }
}
