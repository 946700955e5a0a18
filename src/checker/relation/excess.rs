//! Two checks that reject a value which would fit, because it looks like a mistake: excess properties and weak types.

use super::Relater;
use crate::checker::prelude::*;

impl<'p> Relater<'_, 'p> {
    /// A fresh object literal may not name a property that the target does not know.
    pub(super) fn has_excess_property(&mut self, source: Ty<'p>, target: Ty<'p>) -> bool {
        let checker = self.checker;
        if !source.has(Traits::FRESH) || !source.has(Traits::OBJECT_LITERAL) || !checks_excess(target) {
            return false;
        }
        let takes_anything = target.union_members().any(|member| checker.is_global(member, Global::Object))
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
            candidates = checker.discriminate(target, &by, &mut |value, declared| self.relate(value, declared).holds());
        }
        let literal = source.object().and_then(|object| object.declaration);
        let written =
            checker.properties(source).iter().filter(|property| property.declaration.map(NodeRef::parent) == literal);
        written.filter(|&&property| !is_hyphenated_attribute(source, property)).any(|&property| {
            let declared = || {
                checker.union_of(
                    candidates
                        .union_members()
                        .map(|member| checker.declared_value(member, property.name).unwrap_or(checker.known.undefined)),
                )
            };
            !checker.knows_property(candidates, property.name)
                || target.is(Flags::UNION) && !self.relate(checker.type_of_property(property), declared()).holds()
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
    /// `type_of_member` without the members of `Object`: a dictionary of numbers takes `{ toString: 1 }`.
    fn declared_value(&self, ty: Ty<'p>, name: Atom) -> Option<Ty<'p>> {
        match self.own_property(self.reduced_apparent(ty), name) {
            Some(property) => Some(self.type_of_property(property)),
            None => Some(self.indexes_of(ty).for_name(name)?.value),
        }
    }

    fn is_weak(&self, ty: Ty<'p>) -> bool {
        if !ty.has(Traits::WEAKNESS_KNOWN) {
            let all_optional = |properties: &[Prop<'p>]| properties.iter().all(|property| property.is_optional());
            let (is_weak, notes) = Notes::observe(|| match ty.kind {
                Kind::Intersection(intersection) => intersection.members.iter().all(|&member| self.is_weak(member)),
                Kind::Reference(reference) if self.declares_required(reference.target) => false,
                _ if self.declares_only_optional(ty) => self.any_property(ty, &|_| true) && self.shape(ty).is_empty(),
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
    fn declares_required(&self, target: &'p ReferenceTarget<'p>) -> bool {
        let own = self.own_members(target);
        let inherits = |base: &Ty<'p>| {
            base.reference().is_some_and(|base| own.list.is_empty() && self.declares_required(base.target))
        };
        target.tuple.is_some()
            || own.list.iter().any(|property| !property.is_optional())
            || self.bases(target).iter().any(inherits)
    }

    /// The first property of a fresh object literal that `target` does not know, which the compiler blames.
    pub(in crate::checker) fn unknown_property(&self, source: Ty<'p>, target: Ty<'p>) -> Option<Prop<'p>> {
        if self.conclude_comparison(|| !Relater::new(self, Relation::Assignable).has_excess_property(source, target)) {
            return None;
        }
        let literal = source.object()?.declaration;
        self.properties(source).iter().copied().find(|&property| {
            property.declaration.map(NodeRef::parent) == literal
                && !is_hyphenated_attribute(source, property)
                && !self.knows_property(target, property.name)
        })
    }

    pub(in crate::checker) fn knows_property(&self, ty: Ty<'p>, name: Atom) -> bool {
        match ty.kind {
            Kind::Substitution(&Substitution { base, .. }) => self.knows_property(base, name),
            Kind::Union(_) | Kind::Intersection(_) => {
                ty.constituents().iter().any(|&member| self.knows_property(member, name))
            }
            _ => {
                let is_symbol = || self.key_of_name(name).is(Flags::UNIQUE_SYMBOL);
                ty.is(Flags::OBJECT)
                    && (self.own_property(ty, name).is_some()
                        || self.indexes_of(ty).for_name(name).is_some()
                        || self.indexes_of(ty).exact(self.known.string).is_some() && is_symbol())
            }
        }
    }

    pub(super) fn is_empty_array_literal(&self, ty: Ty<'p>) -> bool {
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
pub(super) fn is_hyphenated_attribute(owner: Ty<'_>, property: Prop<'_>) -> bool {
    owner.has(Traits::JSX_ATTRIBUTES) && property.name.as_str().contains('-')
}
