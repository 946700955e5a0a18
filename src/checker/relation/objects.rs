//! Relating two object types: which of their parts are compared, and their index signatures.

use super::excess::is_hyphenated_attribute;
use super::properties::Scope;
use super::{Deeper, MemberOf, Relater, RelationResult};
use crate::checker::prelude::*;
use crate::syntax::Toggle;

impl<'p> Relater<'_, 'p> {
    pub(super) fn is_subtyping(&self) -> bool {
        matches!(self.relation, Relation::Subtype | Relation::StrictSubtype)
    }

    pub(super) fn relate_objects(&mut self, source: Ty<'p>, target: Ty<'p>, member_of: MemberOf) -> RelationResult {
        let checker = self.checker;
        if let Some(mapped) = target.mapped() {
            if !self.is_subtyping() && mapped.modifying().optional == Toggle::Add && checker.is_empty_object(source) {
                return RelationResult::Holds;
            }
            if checker.is_generic_mapped(target) {
                return if checker.is_generic_mapped(source) {
                    self.relate_generic_mapped(source, target)
                } else {
                    RelationResult::Fails
                };
            }
        }
        let (is_primitive, source) = (source.is(Flags::PRIMITIVE), checker.apparent(source));
        // A mapping over `T extends [1] | [2]` is one of two tuples.
        if source.is(Flags::UNION) {
            return self.relate_as(source, target, Deeper::Source, member_of);
        }
        if let Some(result) = self.relate_references(source, target, member_of) {
            return result;
        }
        if !source.is(Flags::OBJECT | Flags::INTERSECTION) {
            return RelationResult::Fails;
        }
        if source.shares_target(target) && source.tuple().is_none() && !source.has(Traits::MARKER) {
            if self.fallbacks == 0 {
                self.is_cut_short = true;
                return RelationResult::Assumed;
            }
            self.fallbacks -= 1;
            let result = self
                .relate_properties(source, target, Scope::All, member_of)
                .and(|| self.relate_shapes(source, target, false, member_of));
            self.fallbacks += 1;
            return result;
        }
        if target.is(Flags::UNION) {
            let objects = checker
                .filter_union(target, |member| member.is(Flags::OBJECT | Flags::INTERSECTION | Flags::SUBSTITUTION));
            return if objects.is(Flags::UNION) {
                self.relate_to_discriminated(source, objects)
            } else {
                RelationResult::Fails
            };
        }
        let is_empty_literal = self.is_subtyping() && target.has(Traits::FRESH) && checker.is_empty_object(target);
        if !target.is(Flags::OBJECT) || is_empty_literal && !checker.is_empty_object(source) {
            return RelationResult::Fails;
        }
        self.relate_properties(source, target, Scope::All, member_of)
            .and(|| self.relate_shapes(source, target, is_primitive, member_of))
    }

    /// The shortcuts for two instances of one declaration, and for lists.
    pub(super) fn relate_references(
        &mut self,
        source: Ty<'p>,
        target: Ty<'p>,
        member_of: MemberOf,
    ) -> Option<RelationResult> {
        let checker = self.checker;
        let (from, to) = source.reference().zip(target.reference())?;
        if let Some(symbol) = to
            .target
            .symbol
            .filter(|&symbol| source.shares_target(target) && !checker.generic(symbol).involves_marker(source, target))
        {
            let (sources, targets) = (checker.arguments(source), checker.arguments(target));
            if checker.is_empty_array_literal(source) {
                return Some(RelationResult::Holds);
            }
            let result = if sources.is_empty() {
                RelationResult::Holds
            } else {
                self.relate_by_variance(symbol, &sources, &targets, member_of)?
            };
            return Some(result.and(|| {
                from.this
                    .zip(to.this)
                    .map_or(RelationResult::Holds, |(from, to)| self.relate_as(from, to, Deeper::Both, member_of))
            }));
        }
        let fits_array = if checker.is_global(target, Global::ReadonlyArray) {
            checker.is_array_or_tuple(source)
        } else {
            checker.is_global(target, Global::Array) && from.target.tuple.is_some_and(|tuple| !tuple.readonly)
        };
        if fits_array {
            let element = |ty| checker.indexes_of(ty).value(checker.known.number).unwrap_or(checker.known.any);
            return Some(
                RelationResult::from(self.relation != Relation::Identity)
                    .and(|| self.relate(element(source), element(target))),
            );
        }
        let bound = (source.is_generic_tuple() && to.target.tuple.is_some() && !target.is_generic_tuple())
            .then(|| checker.base_constraint_or_self(source));
        bound
            .filter(|&bound| bound != source)
            .map(|bound| self.relate_as(bound, target, Deeper::Source, MemberOf::Neither))
    }

    pub(super) fn relate_shapes(
        &mut self,
        source: Ty<'p>,
        target: Ty<'p>,
        is_primitive: bool,
        member_of: MemberOf,
    ) -> RelationResult {
        self.relate_signature_lists(source, target, SignatureKind::Call, member_of)
            .and(|| self.relate_signature_lists(source, target, SignatureKind::Construct, member_of))
            .and(|| self.relate_indexes(source, target, is_primitive, member_of))
    }

    fn relate_indexes(
        &mut self,
        source: Ty<'p>,
        target: Ty<'p>,
        is_primitive: bool,
        member_of: MemberOf,
    ) -> RelationResult {
        let checker = self.checker;
        let wanted = checker.indexes_of(target).all();
        let takes_strings = wanted.iter().any(|index| index.key == checker.known.string);
        let is_strictest = self.relation == Relation::StrictSubtype;
        RelationResult::all(wanted, |&index| {
            if takes_strings && index.value.is(Flags::ANY) && !is_primitive && !is_strictest {
                checker.note_undecided(index.value);
                return RelationResult::Holds;
            }
            if takes_strings && checker.is_generic_mapped(source) {
                return self.relate(checker.mapped_type(source).template(), index.value);
            }
            if let Some(offered) = checker.indexes_of(source).applicable(index.key) {
                return self.relate_as(offered.value, index.value, Deeper::Both, member_of);
            }
            let lists_all = member_of != MemberOf::Source
                && (!is_strictest || source.has(Traits::FRESH))
                && checker.indexes_of(source).are_inferable();
            RelationResult::from(lists_all).and(|| self.relate_members_to_index(source, index, member_of))
        })
    }

    fn relate_members_to_index(&mut self, source: Ty<'p>, index: IndexInfo<'p>, member_of: MemberOf) -> RelationResult {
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
            .indexes_of(source)
            .all()
            .iter()
            .filter(|other| checker.key_applies(other.key, index.key))
            .map(|other| other.value);
        RelationResult::all(values.chain(narrower), |value| self.relate_as(value, index.value, Deeper::Both, member_of))
    }
}
