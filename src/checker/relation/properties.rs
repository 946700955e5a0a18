//! Relating the properties of two object types, and the elements of two tuples.

use super::{Deeper, MemberOf, Relater, RelationResult};
use crate::checker::prelude::*;

/// Up to this many properties are looked up one by one. For more, the source lists all of its own first.
const FEW_PROPERTIES: usize = 24;

/// A source with this many times fewer properties than its target is the one to go through.
const SPARSE_SHARE: usize = 4;

/// Which of the target's properties are compared.
#[derive(Clone, Copy)]
pub(super) enum Scope<'a, 'p> {
    All,
    Optional,
    Except(&'a [Prop<'p>]),
}

impl<'p> Scope<'_, 'p> {
    fn includes(self, property: Prop<'p>) -> bool {
        !property.is(PropFlags::PROTOTYPE)
            && !self.excludes(property.name)
            && (property.is_optional() || !matches!(self, Scope::Optional))
    }

    fn excludes(self, name: Atom) -> bool {
        matches!(self, Scope::Except(properties) if properties.iter().any(|property| property.name == name))
    }
}

/// Finds the source's property for each name that the target asks for.
#[derive(Clone, Copy)]
struct SourceProperties<'c, 'p> {
    checker: &'c Checker<'p>,
    ty: Ty<'p>,
    table: Option<&'p Members<'p>>,
    /// A name that the table lacks can only be one of `Object` or `Function`.
    is_complete: bool,
}

impl<'c, 'p> SourceProperties<'c, 'p> {
    fn new(checker: &'c Checker<'p>, ty: Ty<'p>, lookups: usize) -> Self {
        let table =
            (lookups > FEW_PROPERTIES && ty.is(Flags::OBJECT) && !ty.is_global_this()).then(|| checker.members_of(ty));
        let is_literal =
            matches!(ty.kind, Kind::Object(&Object { source: ObjectSource::Built, instance_of: None, .. }));
        SourceProperties { checker, ty, table, is_complete: table.is_some() && is_literal }
    }

    #[inline]
    fn get(self, name: Atom) -> Option<Prop<'p>> {
        match self.table.and_then(|table| table.get(name)) {
            None if !self.is_complete || self.checker.is_implicit_member(name) => self.checker.property(self.ty, name),
            listed => listed,
        }
    }

    /// Just those of `wanted` that it has, where they are few: `<div id="a" />` against the hundreds that a `div` takes.
    fn few_among(self, wanted: &Members<'p>) -> Option<Vec<Prop<'p>>> {
        let table =
            self.table.filter(|table| self.is_complete && table.list.len() * SPARSE_SHARE < wanted.list.len())?;
        Some(wanted.named_in(&[table, self.checker.implicit_members()]))
    }
}

impl<'p> Relater<'_, 'p> {
    /// Names are compared before types, which is far cheaper.
    pub(super) fn relate_properties(
        &mut self,
        source: Ty<'p>,
        target: Ty<'p>,
        scope: Scope<'_, 'p>,
        member_of: MemberOf,
    ) -> RelationResult {
        let checker = self.checker;
        match target.tuple() {
            Some(tuple) if checker.is_array_or_tuple(source) => {
                return self.relate_elements(source, target, tuple, scope, member_of);
            }
            Some(tuple) if tuple.is_variable() => return RelationResult::Fails,
            _ => {}
        }
        let wanted = checker.members_of(checker.reduced_apparent(target));
        let offered = SourceProperties::new(checker, source, wanted.list.len());
        if self.lacks_property(offered, wanted) || self.exceeds_literal(source, target, scope) {
            return RelationResult::Fails;
        }
        let shared = offered.few_among(wanted);
        let compared = shared.as_deref().unwrap_or(wanted.list).iter().filter(|&&property| scope.includes(property));
        RelationResult::all(compared, |&wanted| match offered.get(wanted.name) {
            Some(offered) if offered != wanted => self.relate_property(offered, wanted, member_of),
            _ => RelationResult::Holds,
        })
    }

    /// A subtype needs the optional properties too, or `{ a: 1 }` and `{ a: 1; b?: 2 }` would be subtypes of each other.
    /// A literal is exempt, since what it leaves out is known to be absent.
    fn lacks_property(&self, offered: SourceProperties<'_, 'p>, wanted: &Members<'p>) -> bool {
        let (checker, source) = (self.checker, offered.ty);
        let needs_all = self.is_subtyping()
            && !source.has(Traits::OBJECT_LITERAL)
            && !checker.is_empty_array_literal(source)
            && source.tuple().is_none();
        if !needs_all && !wanted.is_required_or_private {
            return false;
        }
        let mut needed = wanted.list.iter().filter(|property| needs_all || !property.is_optional());
        let Some(absent) = needed.find(|property| offered.get(property.name).is_none()) else { return false };
        // What a class inherits from an unresolved base is unknown.
        if checker.indexes_of(source).for_name(absent.name).is_some_and(|index| index.value.has(Traits::UNDECIDED)) {
            checker.note(Notes::GUESSED);
        }
        true
    }

    /// The type of a literal lists all that it has, so `[{ a: 1 }, { a: 1, b: 2 }]` keeps the types of both elements.
    fn exceeds_literal(&self, source: Ty<'p>, target: Ty<'p>, scope: Scope<'_, 'p>) -> bool {
        let checker = self.checker;
        let is_unlisted = |&property: &Prop<'p>| {
            !scope.excludes(property.name)
                && checker.own_property(target, property.name).is_none()
                && !checker.type_of_property(property).is(Flags::UNDEFINED)
        };
        target.has(Traits::OBJECT_LITERAL) && checker.properties(source).iter().any(is_unlisted)
    }

    pub(super) fn relate_property(
        &mut self,
        source: Prop<'p>,
        target: Prop<'p>,
        member_of: MemberOf,
    ) -> RelationResult {
        let checker = self.checker;
        // A subclass's own `#name` is another property, and leaves that of its base in place.
        if (source.is(PropFlags::PRIVATE) || target.is(PropFlags::PRIVATE))
            && source.declaration != target.declaration
            && source.name.as_str().starts_with('#')
        {
            return self.is_declared_in_subclass(source, target).into();
        }
        if !self.is_as_visible(source, target) || self.promises_less(source, target) {
            return RelationResult::Fails;
        }
        if target.is(PropFlags::PRIVATE) && checker.skips_private_members() {
            return RelationResult::Holds;
        }
        if checker.is_emitted_without_type(target) {
            return RelationResult::Holds;
        }
        match checker.stated_type(target) {
            // This spares inferring the source's type.
            wanted if wanted == checker.known.any => RelationResult::Holds,
            wanted => self.relate_as(checker.stated_type(source), wanted, Deeper::Both, member_of),
        }
    }

    /// A private property matches only itself, and a protected one only what overrides it.
    fn is_as_visible(&self, source: Prop<'p>, target: Prop<'p>) -> bool {
        if source.is(PropFlags::PRIVATE) || target.is(PropFlags::PRIVATE) {
            source.declaration == target.declaration
        } else if target.is(PropFlags::PROTECTED) {
            self.is_declared_in_subclass(source, target)
        } else {
            !source.is(PropFlags::PROTECTED)
        }
    }

    fn is_declared_in_subclass(&self, source: Prop<'p>, target: Prop<'p>) -> bool {
        let checker = self.checker;
        let owner = |property: Prop<'p>| property.declaration?.ancestors().find_map(|node| checker.target_of(node));
        let owners = owner(source).zip(owner(target));
        owners.is_some_and(|(derived, base)| checker.has_base(checker.reference_to(derived, derived.parameters), base))
    }

    /// Whether the source may be absent, or cannot be written, where the target says otherwise.
    fn promises_less(&self, source: Prop<'p>, target: Prop<'p>) -> bool {
        let counted = match self.relation {
            Relation::Comparable => PropFlags::empty(),
            Relation::StrictSubtype => PropFlags::OPTIONAL | PropFlags::READONLY,
            _ => PropFlags::OPTIONAL,
        };
        (source.flags - target.flags).intersects(counted)
    }

    fn relate_elements(
        &mut self,
        source: Ty<'p>,
        target: Ty<'p>,
        to: &Tuple<'p>,
        scope: Scope<'_, 'p>,
        member_of: MemberOf,
    ) -> RelationResult {
        let checker = self.checker;
        let (slots, min_length) =
            source.tuple().map_or((&[ElementKind::Rest][..], 0), |tuple| (tuple.slots, tuple.min_length));
        let is_open_ended = slots.contains(&ElementKind::Rest);
        let has_wrong_length = !is_open_ended && slots.len() < to.min_length
            || !to.is_variable() && (is_open_ended || to.slots.len() < slots.len());
        if has_wrong_length
            || !to.is_variable() && to.slots.len() < min_length
            || !to.readonly && !checker.is_mutable_array_or_tuple(source)
        {
            return RelationResult::Fails;
        }
        let (sources, targets) = (checker.arguments(source), checker.arguments(target));
        let start = to.slots.iter().take_while(|&&slot| slot != ElementKind::Rest).count();
        let end = to.slots.iter().rev().take_while(|&&slot| slot != ElementKind::Rest).count();
        RelationResult::all(slots.iter().enumerate(), |(at, &slot)| {
            let from_end = slots.len() - 1 - at;
            let other = if to.is_variable() && at >= start {
                (to.slots.len() - 1).saturating_sub(from_end.min(end))
            } else {
                at
            };
            let Some(&wanted) = to.slots.get(other) else { return RelationResult::Fails };
            match (slot, wanted) {
                (ElementKind::Required | ElementKind::Optional | ElementKind::Rest, ElementKind::Variadic)
                | (ElementKind::Variadic, ElementKind::Optional) => RelationResult::Fails,
                (ElementKind::Optional | ElementKind::Rest | ElementKind::Variadic, ElementKind::Required) => {
                    RelationResult::Fails
                }
                _ if matches!(scope, Scope::Except(_)) && scope.excludes(Atom::of_number(at as f64)) => {
                    RelationResult::Holds
                }
                (ElementKind::Variadic, ElementKind::Rest) => {
                    self.relate_as(sources[at], checker.array_of(targets[other]), Deeper::Both, member_of)
                }
                (_, ElementKind::Optional) => self.relate_as(
                    checker.without_missing(sources[at]),
                    checker.without_missing(targets[other]),
                    Deeper::Both,
                    member_of,
                ),
                _ => self.relate_as(sources[at], targets[other], Deeper::Both, member_of),
            }
        })
    }
}
