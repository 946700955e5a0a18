//! The members of class, interface and tuple references: their own, instantiated, and those that they inherit.

use smallvec::SmallVec;

use super::declarations::{Side, member_nodes};
use crate::checker::prelude::*;

impl<'p> Checker<'p> {
    /// The members that a class or interface declares itself, in terms of its own type parameters.
    pub(in crate::checker) fn own_members(&self, target: &'p ReferenceTarget<'p>) -> &'p Members<'p> {
        lazily(&target.own_members, || {
            self.declare_members(instance_members(target), Some(&target.parameters), &target.own_members)
        })
    }

    /// Whether its declarations alone show that it has no required or private property.
    pub(in crate::checker) fn declares_only_optional(&self, ty: Ty<'p>) -> bool {
        ty.reference().is_some_and(|&Reference { target, .. }| {
            target.tuple.is_none()
                && !self.own_members(target).is_required_or_private
                && self.bases(target).iter().all(|&base| self.declares_only_optional(base))
        })
    }

    /// Whether some property that `ty` declares or inherits passes `test`, which must not ask for its type.
    /// Spares a reference the list of its instantiated members.
    pub(in crate::checker) fn any_property(&self, ty: Ty<'p>, test: &dyn Fn(Prop<'p>) -> bool) -> bool {
        match ty.kind {
            Kind::Reference(reference) if reference.target.tuple.is_none() => {
                let bases = self.bases(reference.target);
                self.own_members(reference.target).list.iter().copied().any(test)
                    || if bases.iter().all(|&base| self.declares_only_optional(base)) {
                        bases.iter().any(|&base| self.any_property(base, test))
                    } else {
                        self.properties(ty).iter().copied().any(test)
                    }
            }
            Kind::Intersection(_) => {
                ty.intersection_members().any(|member| self.any_property(self.reduced_apparent(member), test))
            }
            _ => self.properties(ty).iter().copied().any(test),
        }
    }

    fn view(&self, ty: Ty<'p>, reference: &'p Reference<'p>) -> &'p View<'p> {
        if let Some(view) = reference.view.get() {
            return view;
        }
        let view = Noted::record(|| self.new_view(ty, reference));
        if view.read().is_complete { reference.view.settle(view) } else { view.read() }
    }

    fn new_view(&self, ty: Ty<'p>, reference: &'p Reference<'p>) -> &'p View<'p> {
        let (target, this) = (reference.target, reference.this.unwrap_or(ty));
        // Deferred arguments are read now, and not in the middle of some instantiation.
        self.arguments(ty);
        let mapper = self.store.alloc(Mapping::Within(ty));
        let bases = match target.tuple {
            Some(tuple) => {
                let array =
                    self.array_type(self.elements_of(ty).between(0, 0).unwrap_or(self.known.never), tuple.readonly);
                self.store.slice(&[self.with_this(array, this)])
            }
            None => self
                .store
                .collect(self.bases(target).iter().map(|&base| self.with_this(self.instantiate(base, mapper), this))),
        };
        self.store.alloc(View { mapper, bases, is_complete: target.tuple.is_some() || target.bases.is_set() })
    }

    pub(super) fn reference_property(&self, ty: Ty<'p>, reference: &'p Reference<'p>, name: Atom) -> Option<Prop<'p>> {
        let own = match reference.target.tuple {
            Some(_) => None,
            None => self.own_members(reference.target).get(name),
        };
        if let Some(closed) = own.filter(|property| property.is(PropFlags::CLOSED)) {
            return Some(closed);
        }
        let view = self.view(ty, reference);
        let found = || {
            own.map(|property| self.instantiate_property(property, view.mapper))
                .or_else(|| self.tuple_property(ty, name))
        };
        // An inherited property is remembered by the base that declares it.
        let declared = match (own, reference.target.tuple) {
            (None, None) => None,
            _ => self.members.by_name.get_or((ty, name), found),
        };
        declared.or_else(|| view.bases.iter().find_map(|&base| self.own_property(self.reduced_apparent(base), name)))
    }

    fn tuple_property(&self, ty: Ty<'p>, name: Atom) -> Option<Prop<'p>> {
        let tuple = ty.tuple()?;
        let mut flags = if tuple.readonly { PropFlags::READONLY } else { PropFlags::empty() };
        if name == Atom::LENGTH {
            let lengths = (tuple.min_length..=tuple.slots.len()).map(|length| self.position_literal(length));
            return Some(self.store.given_property(
                name,
                flags,
                None,
                if tuple.is_variable() { self.known.number } else { self.union_of(lengths) },
            ));
        }
        let at = name.as_str().parse::<usize>().ok().filter(|&at| at < tuple.fixed_length)?;
        flags.set(PropFlags::OPTIONAL, tuple.slots[at] == ElementKind::Optional);
        Some(self.store.given_property(name, flags, None, self.arguments(ty)[at]))
    }

    pub(super) fn reference_members(&self, ty: Ty<'p>, reference: &'p Reference<'p>) -> &'p Members<'p> {
        self.cache_if_complete(&ty.members, reference, || self.list_reference_members(ty, reference))
    }

    /// Nothing is kept that was listed while the target's bases were still being worked out.
    fn cache_if_complete<T: Copy>(&self, cell: &Lazy<T>, reference: &Reference<'p>, list: impl FnOnce() -> T) -> T {
        let value = cell.set(Noted::record(list));
        if reference.target.tuple.is_none() && !reference.target.bases.is_set() {
            cell.clear();
        }
        value
    }

    fn list_reference_members(&self, ty: Ty<'p>, reference: &'p Reference<'p>) -> &'p Members<'p> {
        let view = self.view(ty, reference);
        let properties: Vec<Prop<'p>> = match reference.target.tuple {
            Some(tuple) => {
                let names = (0..tuple.fixed_length).map(|at| Atom::of_number(at as f64)).chain([Atom::LENGTH]);
                names.filter_map(|name| self.tuple_property(ty, name)).collect()
            }
            None => self
                .own_members(reference.target)
                .list
                .iter()
                .map(|&property| self.instantiate_property(property, view.mapper))
                .collect(),
        };
        if view.bases.is_empty() && view.is_complete {
            return ty.members.get().unwrap_or_else(|| {
                self.store.alloc(self.own_members(reference.target).with_list(self.store.slice(&properties)))
            });
        }
        // A base can be a mapped type over this very type.
        ty.members.set(Noted::given(match reference.target.tuple {
            Some(_) => self.new_members(&properties),
            None => self.store.alloc(self.own_members(reference.target).with_list(self.store.slice(&properties))),
        }));
        let inherited = view.bases.iter().map(|&base| self.properties(base));
        let lists: SmallVec<[&[Prop<'p>]; 4]> = std::iter::once(&properties[..]).chain(inherited).collect();
        let model = &reference.target.model_members;
        let alike = model.get().and_then(|model| self.members_like(model, &lists));
        let members = alike.unwrap_or_else(|| self.merged_members(&lists, |first, _| first));
        model.set(Some(members));

        members
    }

    pub(super) fn reference_shape(&self, ty: Ty<'p>, reference: &'p Reference<'p>) -> &'p Shape<'p> {
        self.cache_if_complete(&ty.shape, reference, || self.list_reference_signatures(ty, reference))
    }

    fn list_reference_signatures(&self, ty: Ty<'p>, reference: &'p Reference<'p>) -> &'p Shape<'p> {
        let target = reference.target;
        let own = target.own_shape.get().unwrap_or_else(|| {
            // A computed key may lead back here.
            target.own_shape.set(Noted::given(self.known.no_shape));
            target.own_shape.set(Noted::record(|| self.store.alloc(self.declare_shape(instance_members(target)))))
        });
        if own.is_empty()
            && target.tuple.is_none()
            && self.bases(target).iter().all(|&base| base.reference().is_some() && self.shape(base).is_empty())
        {
            return self.known.no_shape;
        }
        let view = self.view(ty, reference);
        let mut shape = self.instantiate_shape(own, view.mapper);
        ty.shape.set(Noted::given(self.store.alloc(shape)));
        for &base in view.bases {
            let open = [IndexInfo { key: self.known.string, value: base, readonly: false }];
            let inherited = self.shape(self.reduced_apparent(base));
            let indexes = if base.is(Flags::ANY) { &open[..] } else { inherited.indexes };
            let new_indexes = indexes.iter().filter(|index| shape.indexes.iter().all(|own| own.key != index.key));
            shape = Shape {
                calls: self.store.collect(shape.calls.iter().chain(inherited.calls).copied()),
                constructs: self.store.collect(shape.constructs.iter().chain(inherited.constructs).copied()),
                indexes: self.store.collect(shape.indexes.iter().chain(new_indexes).copied()),
            };
        }
        self.store.alloc(shape)
    }
}

fn instance_members<'p>(target: &ReferenceTarget<'p>) -> impl Iterator<Item = NodeRef<'p>> {
    target.symbol.into_iter().flat_map(Sym::declarations).flat_map(|node| member_nodes(node, Side::Instance))
}
