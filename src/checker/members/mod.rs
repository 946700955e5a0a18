//! The properties, signatures and index signatures of a type. Each is resolved only when it is asked for.
//!
//! - Answers: `property`, `properties`, `type_of_property`, `signatures` and `indexes_of(ty)`.
//! - Asks: declarations, instantiation, operators and constraints.

mod composite;
mod declarations;
mod indexes;
mod references;
mod tags;
mod union_signatures;

pub use tags::{TagAt, Tags};

use super::prelude::*;

#[derive(Default)]
pub struct MemberState<'p> {
    /// Single properties of references, unions and intersections whose full list nobody has needed.
    by_name: ShardedMemo<(Ty<'p>, Atom), Option<Prop<'p>>>,

    discriminants: Memo<Prop<'p>, bool>,
    implicit: Lazy<&'p Members<'p>>,
    tags: tags::TagState<'p>,
}

impl<'p> Checker<'p> {
    /// The property that `value.name` reads, which may be one of `Object` or `Function`.
    pub fn property(&self, ty: Ty<'p>, name: Atom) -> Option<Prop<'p>> {
        let ty = self.reduced_apparent(ty);
        let own = self.own_property(ty, name);
        if ty.is(Flags::UNION) {
            return own.filter(|property| !property.is(PropFlags::PARTIAL));
        }
        own.or_else(|| {
            if !ty.is(Flags::STRUCTURED) || !self.is_implicit_member(name) {
                return None;
            }
            let shape = self.shape(ty);
            let function =
                match (shape.is_invocable() || ty == self.known.any_function, self.options.strict_bind_call_apply) {
                    (false, _) => None,
                    (true, true) if !shape.calls.is_empty() => Some(Global::CallableFunction),
                    (true, true) if !shape.constructs.is_empty() => Some(Global::NewableFunction),
                    (true, _) => Some(Global::Function),
                };
            function
                .into_iter()
                .chain([Global::Object])
                .find_map(|global| self.own_property(self.global_type(global), name))
        })
    }

    /// Whether `Object` or `Function` lends this name to other types. Most lookups that miss are for none of those.
    pub(super) fn is_implicit_member(&self, name: Atom) -> bool {
        self.implicit_members().get(name).is_some()
    }

    pub(super) fn implicit_members(&self) -> &'p Members<'p> {
        lazily(&self.members.implicit, || {
            let lenders =
                [Global::Object, Global::Function, Global::CallableFunction].map(|global| self.global_type(global));
            let lists = lenders.map(|ty| ty.reference().map_or(&[][..], |lender| self.own_members(lender.target).list));
            self.merged_members(&lists, |first, _| first)
        })
    }

    /// A declared or inherited property of an object type, an intersection, or some member of a union.
    pub(super) fn own_property(&self, ty: Ty<'p>, name: Atom) -> Option<Prop<'p>> {
        match ty.kind {
            Kind::Reference(reference) => ty
                .members
                .get()
                .map_or_else(|| self.reference_property(ty, reference, name), |members| members.get(name)),
            Kind::Union(_) => self.members.by_name.get_or((ty, name), || self.union_property(ty, name)),
            Kind::Intersection(_) => ty.members.get().map_or_else(
                || self.members.by_name.get_or((ty, name), || self.intersection_property(ty, name)),
                |members| members.get(name),
            ),
            Kind::Object(&Object { source: ObjectSource::GlobalThis, .. }) => {
                self.members.by_name.get_or((ty, name), || self.global_property(name))
            }
            Kind::Object(&Object { source: ObjectSource::Value(module), instance_of: None, .. })
                if !module.is(SymbolFlags::CLASS) && !ty.members.is_set() =>
            {
                self.members.by_name.get_or((ty, name), || self.export_property(module, name))
            }
            Kind::Object(_) | Kind::Mapped(_) => self.members_of(ty).get(name),
            _ => None,
        }
    }

    /// The type of `value.name`, by a property or an index signature.
    pub(super) fn type_of_member(&self, ty: Ty<'p>, name: Atom) -> Option<Ty<'p>> {
        if ty.is(Flags::ANY) {
            return Some(ty);
        }
        self.type_of_property_named(ty, name).or_else(|| Some(self.indexes_of(ty).for_name(name)?.value))
    }

    pub fn type_of_property_named(&self, ty: Ty<'p>, name: Atom) -> Option<Ty<'p>> {
        self.property(ty, name).map(|property| self.type_of_property(property))
    }

    /// All the properties of the apparent type; for a union, those that every member has.
    pub fn properties(&self, ty: Ty<'p>) -> &'p [Prop<'p>] {
        self.members_of(self.reduced_apparent(ty)).list
    }

    pub(super) fn members_of(&self, ty: Ty<'p>) -> &'p Members<'p> {
        if let Some(members) = ty.members.get() {
            return members;
        }
        match ty.kind {
            Kind::Mapped(mapped) => {
                self.resolve_mapped_members(ty, mapped);
                ty.members.get().unwrap_or(self.known.no_members)
            }
            Kind::Reference(reference) => self.reference_members(ty, reference),
            _ => ty.members.set(Noted::record(|| self.list_members(ty))),
        }
    }

    fn list_members(&self, ty: Ty<'p>) -> &'p Members<'p> {
        match ty.kind {
            Kind::Object(&Object { instance_of: Some((declared, mapper)), .. }) => {
                let members = self.members_of(declared);
                if members.list.is_empty() {
                    members
                } else {
                    let instances = members.list.iter().map(|&property| self.instantiate_property(property, mapper));
                    self.store.alloc(members.with_list(self.store.collect(instances)))
                }
            }
            Kind::Object(object) => self.object_members(ty, object),
            Kind::Union(_) | Kind::Intersection(_) => self.composite_members(ty),
            _ => self.known.no_members,
        }
    }

    /// The signatures and index signatures of an object type, a union or an intersection.
    pub fn shape(&self, ty: Ty<'p>) -> &'p Shape<'p> {
        if let Some(shape) = ty.shape.get() {
            return shape;
        }
        match ty.kind {
            Kind::Mapped(mapped) => {
                self.resolve_mapped_members(ty, mapped);
                ty.shape.get().unwrap_or(self.known.no_shape)
            }
            Kind::Reference(reference) => self.reference_shape(ty, reference),
            _ => ty.shape.set(Noted::record(|| self.list_signatures(ty))),
        }
    }

    fn list_signatures(&self, ty: Ty<'p>) -> &'p Shape<'p> {
        let shape = match ty.kind {
            Kind::Object(&Object { instance_of: Some((declared, mapper)), .. }) => {
                self.instantiate_shape(self.shape(declared), mapper)
            }
            Kind::Object(object) => {
                ty.shape.set(Noted::given(self.known.no_shape));
                self.object_shape(object)
            }
            Kind::Union(union) => self.union_shape(union.members.items()),
            Kind::Intersection(intersection) => self.intersection_shape(intersection.members.items()),
            _ => return self.known.no_shape,
        };
        if shape.is_empty() { self.known.no_shape } else { self.store.alloc(shape) }
    }

    pub fn signatures(&self, ty: Ty<'p>, kind: SignatureKind) -> &'p [Sig<'p>] {
        self.shape(self.reduced_apparent(ty)).signatures(kind)
    }

    /// The one signature of a type that is nothing but a function.
    pub fn only_signature(&self, ty: Ty<'p>, kind: SignatureKind) -> Option<Sig<'p>> {
        self.sole_signature(ty, kind)
            .filter(|_| self.shape(ty).indexes.is_empty() && self.members_of(ty).list.is_empty())
    }

    /// The one signature of an object type, whatever properties it has.
    pub fn sole_signature(&self, ty: Ty<'p>, kind: SignatureKind) -> Option<Sig<'p>> {
        if !ty.is(Flags::OBJECT) || ty.mapped().is_some() {
            return None;
        }
        let shape = self.shape(ty);
        shape.signatures(kind).first().copied().filter(|_| shape.calls.len() + shape.constructs.len() == 1)
    }

    pub fn type_of_property(&self, property: Prop<'p>) -> Ty<'p> {
        if let Some(ty) = property.ty.get() {
            return ty;
        }
        let of_all = |parts: &'p [Prop<'p>]| parts.iter().map(|&part| self.type_of_property(part));
        let guarded = |compute: &dyn Fn() -> Ty<'p>| self.acyclic_type(Question::Property(property.address()), compute);
        let mut is_final = true;
        let ty = Noted::record(|| {
            let ty;
            (ty, is_final) = match property.source {
                PropSource::Given => (self.known.any, true),
                PropSource::Declared(declarations) => self.type_of_member_declarations(property, declarations),
                PropSource::Symbol(symbol) => {
                    (self.without_evolution(self.type_of_symbol(symbol)), symbol.value.is_set())
                }
                PropSource::Instance(declared, mapper) => {
                    (self.instantiate(self.type_of_property(declared), mapper), declared.ty.is_set())
                }
                PropSource::Copy(original) => (self.type_of_property(original), original.ty.is_set()),
                PropSource::Mapped(mapped, &(key, _)) => {
                    (guarded(&|| self.type_of_mapped_property(property, mapped, key)), true)
                }
                PropSource::Union(parts) => (self.union_of(of_all(parts)), true),
                PropSource::Intersection(parts) => (self.intersection_of(of_all(parts)), true),
                PropSource::Joined(joined, position) => (self.joined_parameter(joined, position as usize), true),
                PropSource::Reverse(&Reverse { source, mapped, key }) => {
                    (guarded(&|| self.reverse_value(self.type_of_property(source), mapped, key)), true)
                }
            };
            ty
        });
        if is_final { property.ty.settle(ty) } else { ty.read() }
    }

    /// The type that an evolving variable has where control flow cannot be followed.
    pub(super) fn without_evolution(&self, ty: Ty<'p>) -> Ty<'p> {
        match ty {
            _ if ty == self.known.auto => self.known.any,
            _ if ty == self.known.auto_array => self.array_of(self.known.any),
            _ => ty,
        }
    }

    /// What may be assigned to a property, which a setter can widen.
    pub fn write_type(&self, property: Prop<'p>) -> Ty<'p> {
        let of_all = |parts: &'p [Prop<'p>]| parts.iter().map(|&part| self.write_type(part));
        let by_setter = property.is(PropFlags::SETTER).then(|| match property.source {
            PropSource::Declared(declarations) => self.setter_annotation(
                declarations.iter().copied().find(|node| node.function_kind() == Some(FunctionKind::Setter))?,
            ),
            PropSource::Instance(declared, mapper) => Some(self.instantiate(self.write_type(declared), mapper)),
            PropSource::Union(parts) => Some(self.union_of(of_all(parts))),
            PropSource::Intersection(parts) => Some(self.intersection_of(of_all(parts))),
            _ => None,
        });
        by_setter.flatten().unwrap_or_else(|| self.stated_type(property))
    }

    /// A property's type without the absence that `exactOptionalPropertyTypes` keeps apart.
    pub fn stated_type(&self, property: Prop<'p>) -> Ty<'p> {
        let ty = self.type_of_property(property);
        if property.is_optional() { self.without_missing(ty) } else { ty }
    }

    /// Whether it asks nothing of a value that is not `null` or `undefined`.
    pub(super) fn is_empty_object(&self, ty: Ty<'p>) -> bool {
        match ty.kind {
            Kind::Union(union) => union.members.iter().any(|&member| self.is_empty_object(member)),
            Kind::Intersection(intersection) => intersection.members.iter().all(|&member| self.is_empty_object(member)),
            Kind::Reference(reference)
                if reference.target.tuple.is_some() || !self.own_members(reference.target).list.is_empty() =>
            {
                false
            }
            Kind::Object(&Object { source: ObjectSource::Functions(_) | ObjectSource::GlobalThis, .. }) => false,
            _ if ty.is(Flags::OBJECT) => {
                ty != self.known.any_function
                    && !self.is_generic_mapped(ty)
                    && self.members_of(ty).list.is_empty()
                    && self.shape(ty).is_empty()
            }
            _ => ty.is(Flags::NON_PRIMITIVE),
        }
    }

    /// `{}`, as a type or as an expression.
    pub(super) fn is_empty_anonymous(&self, ty: Ty<'p>) -> bool {
        ty.object().is_some_and(|object| match object.source {
            ObjectSource::Built => self.is_empty_object(ty),
            ObjectSource::TypeLiteral => {
                object.declaration.is_some_and(|node| node.kind() == Node::TypeLiteral { members: List::EMPTY })
            }
            _ => false,
        })
    }

    pub(super) fn is_function_object(&self, ty: Ty<'p>) -> bool {
        ty.is(Flags::OBJECT)
            && (self.shape(ty).is_invocable()
                || self
                    .global_type(Global::Function)
                    .reference()
                    .is_some_and(|function| self.has_base(ty, function.target)))
    }
}
