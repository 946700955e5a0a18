//! Relating object types: their properties, tuple elements and index signatures.

use super::{Advance, Fit, Part, Relater};
use crate::checker::prelude::*;
use crate::syntax::Toggle;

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
    fn excludes(self, name: Atom) -> bool {
        matches!(self, Scope::Except(properties) if properties.iter().any(|property| property.name == name))
    }
}

impl<'p> Relater<'_, 'p> {
    pub(super) fn is_subtyping(&self) -> bool {
        matches!(self.relation, Relation::Subtype | Relation::StrictSubtype)
    }

    pub(super) fn relate_objects(&mut self, source: Ty<'p>, target: Ty<'p>, part: Part) -> Fit {
        let checker = self.checker;
        if let Some(mapped) = target.mapped() {
            if !self.is_subtyping() && mapped.modifying().optional == Toggle::Add && checker.is_empty_object(source) {
                return Fit::Holds;
            }
            if checker.is_generic_mapped(target) {
                return if checker.is_generic_mapped(source) {
                    self.relate_generic_mapped(source, target)
                } else {
                    Fit::Fails
                };
            }
        }
        let (is_primitive, source) = (source.is(Flags::PRIMITIVE), checker.apparent(source));
        if let Some(fit) = self.relate_references(source, target, part) {
            return fit;
        }
        if !source.is(Flags::OBJECT | Flags::INTERSECTION) {
            return Fit::Fails;
        }
        if source.shares_target(target) && source.tuple().is_none() && !source.has(Traits::MARKER) {
            if self.fallbacks == 0 {
                self.is_cut_short = true;
                return Fit::Assumed;
            }
            self.fallbacks -= 1;
            let fit = self
                .relate_properties(source, target, Scope::All, part)
                .and(|| self.relate_shapes(source, target, false, part));
            self.fallbacks += 1;
            return fit;
        }
        if target.is(Flags::UNION) {
            let objects = checker
                .filter_union(target, |member| member.is(Flags::OBJECT | Flags::INTERSECTION | Flags::SUBSTITUTION));
            return if objects.is(Flags::UNION) { self.relate_to_discriminated(source, objects) } else { Fit::Fails };
        }
        let is_empty_literal = self.is_subtyping() && target.has(Traits::FRESH) && checker.is_empty_object(target);
        if !target.is(Flags::OBJECT) || is_empty_literal && !checker.is_empty_object(source) {
            return Fit::Fails;
        }
        self.relate_properties(source, target, Scope::All, part)
            .and(|| self.relate_shapes(source, target, is_primitive, part))
    }

    /// The shortcuts for two instances of one declaration, and for lists.
    pub(super) fn relate_references(&mut self, source: Ty<'p>, target: Ty<'p>, part: Part) -> Option<Fit> {
        let checker = self.checker;
        let (from, to) = source.reference().zip(target.reference())?;
        if let Some(symbol) = to
            .target
            .symbol
            .filter(|&symbol| source.shares_target(target) && !checker.involves_marker(symbol, source, target))
        {
            let (sources, targets) = (checker.arguments(source), checker.arguments(target));
            if checker.is_empty_array_literal(source) {
                return Some(Fit::Holds);
            }
            let fit = if sources.is_empty() {
                Fit::Holds
            } else {
                self.relate_by_variance(symbol, &sources, &targets, part)?
            };
            return Some(fit.and(|| {
                from.this.zip(to.this).map_or(Fit::Holds, |(from, to)| self.relate_as(from, to, Advance::Both, part))
            }));
        }
        let fits_array = if checker.is_global(target, Global::ReadonlyArray) {
            checker.is_array_or_tuple(source)
        } else {
            checker.is_global(target, Global::Array) && from.target.tuple.is_some_and(|tuple| !tuple.readonly)
        };
        if fits_array {
            let element = |ty| checker.index_value(ty, checker.known.number).unwrap_or(checker.known.any);
            return Some(
                Fit::from(self.relation != Relation::Identity).and(|| self.relate(element(source), element(target))),
            );
        }
        let bound = (source.is_generic_tuple() && to.target.tuple.is_some() && !target.is_generic_tuple())
            .then(|| checker.base_constraint_or_self(source));
        bound.filter(|&bound| bound != source).map(|bound| self.relate_as(bound, target, Advance::Source, Part::Whole))
    }

    pub(super) fn relate_shapes(&mut self, source: Ty<'p>, target: Ty<'p>, is_primitive: bool, part: Part) -> Fit {
        self.relate_signature_lists(source, target, Invoke::Call, part)
            .and(|| self.relate_signature_lists(source, target, Invoke::Construct, part))
            .and(|| self.relate_indexes(source, target, is_primitive, part))
    }

    pub(super) fn relate_properties(
        &mut self,
        source: Ty<'p>,
        target: Ty<'p>,
        scope: Scope<'_, 'p>,
        part: Part,
    ) -> Fit {
        let checker = self.checker;
        if let Some(tuple) = target.tuple() {
            if checker.is_array_or_tuple(source) {
                return self.relate_elements(source, target, tuple, scope, part);
            }
            if tuple.is_variable() {
                return Fit::Fails;
            }
        }
        let all_wanted = checker.members_of(checker.reduced_apparent(target));
        let mut wanted = all_wanted.list;
        // For many lookups, one table of the source's properties beats a walk through its bases for each.
        let table = (wanted.len() > FEW_PROPERTIES && source.is(Flags::OBJECT) && !source.is_global_this())
            .then(|| checker.members_of(source));
        // That of an object literal is complete from the start.
        let is_complete = table.is_some()
            && matches!(source.kind, Kind::Object(&Object { source: ObjectSource::Built, instance_of: None, .. }));
        let offered = |name| match table.and_then(|table| table.get(name)) {
            None if !is_complete || checker.is_implicit_member(name) => checker.property(source, name),
            listed => listed,
        };
        let needs_optional = self.is_subtyping()
            && !source.has(Traits::OBJECT_LITERAL)
            && !checker.is_empty_array_literal(source)
            && source.tuple().is_none();
        // A missing property is found before any type is compared, which is far cheaper.
        if (needs_optional || all_wanted.is_binding)
            && let Some(absent) = wanted
                .iter()
                .find(|property| (needs_optional || !property.is_optional()) && offered(property.name).is_none())
        {
            // What a class inherits from an unresolved base is unknown.
            if checker.index_for_name(source, absent.name).is_some_and(|index| index.value.has(Traits::UNDECIDED)) {
                checker.note(Notes::GUESSED);
            }
            return Fit::Fails;
        }
        let is_unlisted = |&property: &Prop<'p>| {
            !scope.excludes(property.name)
                && checker.own_property(target, property.name).is_none()
                && !checker.type_of_property(property).is(Flags::UNDEFINED)
        };
        if target.has(Traits::OBJECT_LITERAL) && checker.properties(source).iter().any(is_unlisted) {
            return Fit::Fails;
        }
        // A few attributes against the hundreds that an element may have.
        let shared;
        if let Some(table) = table.filter(|table| is_complete && table.list.len() * SPARSE_SHARE < wanted.len()) {
            shared = all_wanted.named_in(&[table, checker.implicit_members()]);
            wanted = &shared;
        }
        Fit::all(wanted, |&property| {
            let is_skipped = property.is(PropFlags::PROTOTYPE)
                || scope.excludes(property.name)
                || matches!(scope, Scope::Optional) && !property.is_optional();
            match (!is_skipped).then(|| offered(property.name)).flatten() {
                Some(offered) if offered != property => self.relate_property(offered, property, part),
                _ => Fit::Holds,
            }
        })
    }

    pub(super) fn relate_property(&mut self, source: Prop<'p>, target: Prop<'p>, part: Part) -> Fit {
        let checker = self.checker;
        let is_derived = || {
            let owner =
                |property: Prop<'p>| property.declaration?.ancestors().find_map(|node| checker.nominal_of(node));
            owner(source).zip(owner(target)).is_some_and(|(derived, base)| {
                checker.has_base(checker.reference_to(derived, derived.parameters), base)
            })
        };
        let is_accessible = if source.is(PropFlags::PRIVATE) || target.is(PropFlags::PRIVATE) {
            // A subclass's own `#name` is another property, and leaves that of its base in place.
            if source.declaration != target.declaration && source.name.as_str().starts_with('#') {
                return is_derived().into();
            }
            source.declaration == target.declaration
        } else if target.is(PropFlags::PROTECTED) {
            is_derived()
        } else {
            !source.is(PropFlags::PROTECTED)
        };
        let loses_readonly = self.relation == Relation::StrictSubtype
            && source.is(PropFlags::READONLY)
            && !target.is(PropFlags::READONLY);
        let may_be_absent = self.relation != Relation::Comparable && source.is_optional() && !target.is_optional();
        if !is_accessible || loses_readonly || may_be_absent {
            return Fit::Fails;
        }
        match checker.stated_type(target) {
            // The source's type need not be inferred then.
            wanted if wanted == checker.known.any => Fit::Holds,
            wanted => self.relate_as(checker.stated_type(source), wanted, Advance::Both, part),
        }
    }

    fn relate_elements(
        &mut self,
        source: Ty<'p>,
        target: Ty<'p>,
        to: &Tuple<'p>,
        scope: Scope<'_, 'p>,
        part: Part,
    ) -> Fit {
        let checker = self.checker;
        let (slots, min_length) =
            source.tuple().map_or((&[Slot::Rest][..], 0), |tuple| (tuple.slots, tuple.min_length));
        let is_open_ended = slots.contains(&Slot::Rest);
        let has_wrong_length = !is_open_ended && slots.len() < to.min_length
            || !to.is_variable() && (is_open_ended || to.slots.len() < slots.len());
        if has_wrong_length
            || !to.is_variable() && to.slots.len() < min_length
            || !to.readonly && !checker.is_mutable_array_or_tuple(source)
        {
            return Fit::Fails;
        }
        let (sources, targets) = (checker.arguments(source), checker.arguments(target));
        let start = to.slots.iter().take_while(|&&slot| slot != Slot::Rest).count();
        let end = to.slots.iter().rev().take_while(|&&slot| slot != Slot::Rest).count();
        Fit::all(slots.iter().enumerate(), |(at, &slot)| {
            let from_end = slots.len() - 1 - at;
            let other = if to.is_variable() && at >= start {
                (to.slots.len() - 1).saturating_sub(from_end.min(end))
            } else {
                at
            };
            let Some(&wanted) = to.slots.get(other) else { return Fit::Fails };
            match (slot, wanted) {
                (Slot::Required | Slot::Optional | Slot::Rest, Slot::Variadic) | (Slot::Variadic, Slot::Optional) => {
                    Fit::Fails
                }
                (Slot::Optional | Slot::Rest | Slot::Variadic, Slot::Required) => Fit::Fails,
                _ if matches!(scope, Scope::Except(_)) && scope.excludes(Atom::of_number(at as f64)) => Fit::Holds,
                (Slot::Variadic, Slot::Rest) => {
                    self.relate_as(sources[at], checker.array_of(targets[other]), Advance::Both, part)
                }
                (_, Slot::Optional) => self.relate_as(
                    checker.without_missing(sources[at]),
                    checker.without_missing(targets[other]),
                    Advance::Both,
                    part,
                ),
                _ => self.relate_as(sources[at], targets[other], Advance::Both, part),
            }
        })
    }

    fn relate_indexes(&mut self, source: Ty<'p>, target: Ty<'p>, is_primitive: bool, part: Part) -> Fit {
        let checker = self.checker;
        let wanted = checker.indexes(target);
        let takes_strings = wanted.iter().any(|index| index.key == checker.known.string);
        let is_strictest = self.relation == Relation::StrictSubtype;
        Fit::all(wanted, |&index| {
            if takes_strings && index.value.is(Flags::ANY) && !is_primitive && !is_strictest {
                checker.note_doubt(index.value);
                return Fit::Holds;
            }
            if takes_strings && checker.is_generic_mapped(source) {
                return self.relate(checker.mapped_template(source), index.value);
            }
            if let Some(offered) = checker.applicable_index(source, index.key) {
                return self.relate_as(offered.value, index.value, Advance::Both, part);
            }
            let lists_all = part != Part::OfSource
                && (!is_strictest || source.has(Traits::FRESH))
                && checker.has_inferable_index(source);
            Fit::from(lists_all).and(|| self.relate_members_to_index(source, index, part))
        })
    }

    fn relate_members_to_index(&mut self, source: Ty<'p>, index: IndexInfo<'p>, part: Part) -> Fit {
        let checker = self.checker;
        let is_covered = |property: &&Prop<'p>| {
            !is_hyphenated_attribute(source, **property)
                && checker.key_applies(checker.key_of_property(**property), index.key)
        };
        let values =
            checker.properties(source).iter().filter(is_covered).map(|&property| match checker.stated_type(property) {
                ty if property.is_optional()
                    && !checker.options.exact_optional_property_types
                    && !ty.is(Flags::UNDEFINED) =>
                {
                    checker.without_undefined(ty)
                }
                ty => ty,
            });
        let narrower = checker
            .indexes(source)
            .iter()
            .filter(|other| checker.key_applies(other.key, index.key))
            .map(|other| other.value);
        Fit::all(values.chain(narrower), |value| self.relate_as(value, index.value, Advance::Both, part))
    }

    /// A fresh object literal may not name a property that the target does not know.
    pub(super) fn has_excess_property(&mut self, source: Ty<'p>, target: Ty<'p>) -> bool {
        let checker = self.checker;
        if !source.has(Traits::FRESH) || !source.has(Traits::OBJECT_LITERAL) || !checks_excess(target) {
            return false;
        }
        let takes_anything = target.alternatives().any(|member| checker.is_global(member, Global::Object))
            || !source.has(Traits::JSX_ATTRIBUTES) && checker.is_empty_object(target);
        if takes_anything && !self.is_subtyping() {
            return false;
        }
        let mut candidates = target;
        if target.is(Flags::UNION) {
            let discriminants =
                checker.properties(source).iter().filter(|property| checker.is_discriminant_of(target, property.name));
            let by: Vec<(Atom, Ty<'p>)> =
                discriminants.map(|&property| (property.name, checker.type_of_property(property))).collect();
            candidates = checker.discriminate(target, &by, &mut |value, declared| self.relate(value, declared).ok());
        }
        let literal = source.object().and_then(|object| object.declaration);
        let written =
            checker.properties(source).iter().filter(|property| property.declaration.map(NodeRef::parent) == literal);
        written.filter(|&&property| !is_hyphenated_attribute(source, property)).any(|&property| {
            let declared = || {
                checker.union_of(
                    candidates
                        .alternatives()
                        .map(|member| checker.type_of_member(member, property.name).unwrap_or(checker.known.undefined)),
                )
            };
            !checker.knows_property(candidates, property.name)
                || target.is(Flags::UNION) && !self.relate(checker.type_of_property(property), declared()).ok()
        })
    }

    /// A target whose properties are all optional takes no source that shares none of them.
    pub(super) fn misses_weak_target(&self, source: Ty<'p>, target: Ty<'p>) -> bool {
        let checker = self.checker;
        let applies = (self.relation != Relation::Comparable || source.is(Flags::UNIT))
            && source.is(Flags::PRIMITIVE | Flags::OBJECT | Flags::INTERSECTION)
            && !source.shares_target(target)
            && checker.is_weak(target)
            && !checker.is_global(source, Global::Object);
        applies && {
            let apparent = checker.reduced_apparent(source);
            let is_shared = |property: Prop<'p>| {
                is_hyphenated_attribute(source, property) || checker.knows_property(target, property.name)
            };
            !checker.any_property(apparent, &is_shared)
                && (checker.any_property(apparent, &|_| true) || checker.shape(checker.apparent(source)).is_invocable())
        }
    }
}

impl<'p> Checker<'p> {
    fn is_weak(&self, ty: Ty<'p>) -> bool {
        if !ty.has(Traits::WEAKNESS_KNOWN) {
            let all_optional = |properties: &[Prop<'p>]| properties.iter().all(|property| property.is_optional());
            let (is_weak, notes) = self.noting(|| match ty.kind {
                Kind::Intersection(intersection) => intersection.members.iter().all(|&member| self.is_weak(member)),
                Kind::Reference(reference) if self.declares_required(reference.target) => false,
                _ if self.is_lax_reference(ty) => self.any_property(ty, &|_| true) && self.shape(ty).is_empty(),
                _ => {
                    ty.is(Flags::OBJECT)
                        && !self.properties(ty).is_empty()
                        && all_optional(self.properties(ty))
                        && self.shape(ty).is_empty()
                }
            });
            // A trait has no room for notes.
            if !notes.inherited().is_empty() {
                return is_weak;
            }
            ty.mark(if is_weak { Traits::WEAKNESS_KNOWN | Traits::WEAK } else { Traits::WEAKNESS_KNOWN });
        }
        ty.has(Traits::WEAK)
    }

    /// Whether it, or something that it extends, declares a required property. Needs no instantiation.
    fn declares_required(&self, target: &'p Nominal<'p>) -> bool {
        let own = self.own_members(target);
        let inherits = |base: &Ty<'p>| {
            base.reference().is_some_and(|base| own.list.is_empty() && self.declares_required(base.target))
        };
        target.tuple.is_some()
            || own.list.iter().any(|property| !property.is_optional())
            || self.bases(target).iter().any(inherits)
    }

    /// The first property of a fresh object literal that `target` does not know, which the compiler blames.
    pub fn unknown_property(&self, source: Ty<'p>, target: Ty<'p>) -> Option<Prop<'p>> {
        if !Relater::new(self, Relation::Assignable).has_excess_property(source, target) {
            return None;
        }
        let literal = source.object()?.declaration;
        self.properties(source).iter().copied().find(|&property| {
            property.declaration.map(NodeRef::parent) == literal
                && !is_hyphenated_attribute(source, property)
                && !self.knows_property(target, property.name)
        })
    }

    pub fn knows_property(&self, ty: Ty<'p>, name: Atom) -> bool {
        match ty.kind {
            Kind::Substitution(&Substitution { base, .. }) => self.knows_property(base, name),
            Kind::Union(_) | Kind::Intersection(_) => {
                ty.constituents().iter().any(|&member| self.knows_property(member, name))
            }
            _ => {
                let is_symbol = || self.key_of_name(name).is(Flags::UNIQUE_SYMBOL);
                ty.is(Flags::OBJECT)
                    && (self.own_property(ty, name).is_some()
                        || self.index_for_name(ty, name).is_some()
                        || self.index_info(ty, self.known.string).is_some() && is_symbol())
            }
        }
    }

    pub fn is_empty_array_literal(&self, ty: Ty<'p>) -> bool {
        let empty =
            if self.options.strict_null_checks { self.known.implicit_never } else { self.known.undefined_value };
        self.array_element(ty) == Some(empty)
    }
}

fn checks_excess(target: Ty<'_>) -> bool {
    match target.kind {
        Kind::Union(union) => union.members.iter().any(|&member| checks_excess(member)),
        Kind::Intersection(intersection) => intersection.members.iter().all(|&member| checks_excess(member)),
        Kind::Substitution(&Substitution { base, .. }) => checks_excess(base),
        _ => target.is(Flags::OBJECT | Flags::NON_PRIMITIVE),
    }
}

/// JSX lets `data-id` and the like through, whatever the component declares.
fn is_hyphenated_attribute(owner: Ty<'_>, property: Prop<'_>) -> bool {
    owner.has(Traits::JSX_ATTRIBUTES) && property.name.as_str().contains('-')
}
