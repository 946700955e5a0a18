//! Relating two object types: which of their parts are compared, and their index signatures.

use super::excess::is_hyphenated_attribute;
use super::properties::Scope;
use super::{Advance, Fit, Part, Relater};
use crate::checker::prelude::*;
use crate::syntax::Toggle;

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
}
