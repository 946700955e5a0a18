//! Inferring through a mapped type: from `{ a: Box<1> }` and `{ [K in keyof T]: Box<T[K]> }` to `T = { a: 1 }`.

use super::InferFrom;
use super::matching::Matcher;
use super::rank::Detour;
use crate::checker::prelude::*;
use crate::syntax::Toggle;

impl<'p> Matcher<'_, 'p> {
    /// Whether `keys`, which the mapped `target` ranges over, gave a way to infer.
    pub(super) fn infer_to_mapped(&mut self, source: Ty<'p>, target: Ty<'p>, keys: Ty<'p>) -> bool {
        let checker = self.checker;
        match keys.kind {
            Kind::Union(_) | Kind::Intersection(_) => {
                keys.constituents().iter().filter(|&&member| self.infer_to_mapped(source, target, member)).count() > 0
            }
            Kind::Keyof(operand) => {
                let is_wanted =
                    self.context.index_of(operand).is_some_and(|at| !self.context.candidates[at].get().is_fixed);
                if let Some(reversed) = is_wanted.then(|| checker.reverse_mapped(source, target, keys)).flatten() {
                    let detour = if source.has(Traits::NON_INFERRABLE) {
                        Detour::PartlyReverseMapped
                    } else {
                        Detour::ReverseMapped
                    };
                    self.ranked(self.rank.via(detour), |matcher| matcher.infer(reversed, operand));
                }
                true
            }
            Kind::Parameter(_) => {
                let offered =
                    if source.has(Traits::PATTERN) { checker.named_keys(source) } else { checker.keyof(source) };
                self.ranked(self.rank.via(Detour::MappedKeys), |matcher| matcher.infer(offered, keys));
                if !checker.constraint(keys).is_some_and(|wider| self.infer_to_mapped(source, target, wider)) {
                    let values = checker.properties(source).iter().map(|&property| checker.type_of_property(property));
                    self.infer(
                        checker
                            .union_of(values.chain(checker.indexes_of(source).all().iter().map(|index| index.value))),
                        checker.mapped_type(target).template(),
                    );
                }
                true
            }
            _ => false,
        }
    }
}

impl<'p> Checker<'p> {
    pub(in crate::checker) fn reverse_mapped(&self, source: Ty<'p>, mapped: Ty<'p>, key: Ty<'p>) -> Option<Ty<'p>> {
        self.calls.reversed.get_or((source, mapped, key), || {
            if self.indexes_of(source).exact(self.known.string).is_none()
                && (self.properties(source).is_empty() || !self.is_partly_inferable(source))
            {
                return None;
            }
            let elements = || {
                self.arguments(source)
                    .iter()
                    .map(|&element| self.deeper(|| self.reverse_value(element, mapped, key)))
                    .collect::<TyVec<'p>>()
            };
            if self.is_array(source) {
                return Some(self.array_type(elements()[0], self.is_global(source, Global::ReadonlyArray)));
            }
            if let Some(tuple) = source.tuple() {
                let added_optional = mapped.mapped()?.modifying().optional == Toggle::Add;
                let slots: Vec<ElementKind> = tuple
                    .slots
                    .iter()
                    .map(
                        |&slot| {
                            if added_optional && slot == ElementKind::Optional { ElementKind::Required } else { slot }
                        },
                    )
                    .collect();
                return Some(self.tuple_type(&elements(), &slots, tuple.readonly));
            }
            Some(
                self.new_object(ObjectSource::Reverse(self.store.alloc(Reverse { source, mapped, key })), None, None)
                    .mark(traits_of(&[source], Traits::OPEN)),
            )
        })
    }

    fn is_partly_inferable(&self, ty: Ty<'p>) -> bool {
        !ty.has(Traits::NON_INFERRABLE)
            || ty.has(Traits::OBJECT_LITERAL)
                && self.properties(ty).iter().any(|&property| self.is_partly_inferable(self.type_of_property(property)))
            || ty.tuple().is_some() && self.arguments(ty).iter().any(|&element| self.is_partly_inferable(element))
    }

    /// The `T[K]` that gives `value` when it is put through the template of `mapped`.
    pub(in crate::checker) fn reverse_value(&self, value: Ty<'p>, mapped: Ty<'p>, key: Ty<'p>) -> Ty<'p> {
        let (Kind::Keyof(operand), Some(data)) = (key.kind, mapped.mapped()) else { return self.known.unknown };
        let context = self.new_context(self.store.slice(&[self.indexed(operand, data.parameter)]), None);
        self.inference(context).infer(value, self.mapped_type(mapped).template(), InferFrom::Argument);
        self.plain_choice(context.candidates[0].get()).map_or(self.known.unknown, |ty| self.widen(ty))
    }

    pub(in crate::checker) fn reverse_members(&self, source: Ty<'p>, mapped: Ty<'p>, key: Ty<'p>) -> &'p Members<'p> {
        let Some(modifying) = mapped.mapped().map(Mapped::modifying) else { return self.known.no_members };
        let mut kept = PropFlags::NUMERIC;
        kept.set(PropFlags::OPTIONAL, modifying.optional != Toggle::Add);
        kept.set(PropFlags::READONLY, modifying.readonly != Toggle::Add);
        let reverse = |&source: &Prop<'p>| {
            self.store.new_property(
                source.name,
                source.flags & kept,
                source.declaration,
                PropSource::Reverse(self.store.alloc(Reverse { source, mapped, key })),
            )
        };
        self.new_members(self.store.collect(self.properties(source).iter().map(reverse)))
    }

    /// The least that a type has to be for `keys` to be among its keys.
    pub(super) fn object_with_keys(&self, keys: Ty<'p>) -> Ty<'p> {
        let names = keys.union_members().filter(|key| key.is(Flags::STRING_LITERAL)).filter_map(Ty::property_name);
        let properties = self
            .store
            .collect(names.map(|name| self.store.given_property(name, PropFlags::empty(), None, self.known.any)));
        let index = keys.is(Flags::STRING).then_some(IndexInfo {
            key: self.known.string,
            value: self.known.empty_object,
            readonly: false,
        });
        self.built_object(None, properties, Shape { indexes: self.store.slice(index.as_slice()), ..Shape::default() })
    }
}
