//! Relating types that wait on a type parameter: `T`, `keyof T`, `T[K]`, and mapped and conditional types over them.

use super::{Deeper, MemberOf, Relater, RelationResult};
use crate::checker::inference::InferFrom;
use crate::checker::operators::Indexing;
use crate::checker::prelude::*;
use crate::syntax::Toggle;

/// A conditional type that recurs this often in one comparison is assumed to fit.
const CONDITIONAL_EXPANSIONS: usize = 10;

fn found(result: RelationResult) -> Option<RelationResult> {
    result.holds().then_some(result)
}

impl<'p> Relater<'_, 'p> {
    /// What a generic target accepts. `None` leaves it to the source's constraint or structure.
    pub(super) fn relate_to_generic(
        &mut self,
        source: Ty<'p>,
        target: Ty<'p>,
        member_of: MemberOf,
    ) -> Option<RelationResult> {
        let checker = self.checker;
        if let Some(result) = self.relate_spread_only_tuples(source, target) {
            return Some(result);
        }
        match target.kind {
            Kind::Parameter(_) => self.relate_to_parameter(source, target),
            Kind::Keyof(operand) => self.relate_to_keyof(source, operand),
            Kind::Indexed(&Indexed { object, index }) => self.relate_to_indexed(source, object, index, member_of),
            Kind::Mapped(mapped) if checker.is_generic_mapped(target) => {
                self.relate_to_generic_mapped(source, target, mapped)
            }
            Kind::Conditional(conditional) => self.relate_to_conditional(source, target, conditional, member_of),
            Kind::Template(template) => {
                if let Some(other) = source.template() {
                    if self.relation == Relation::Comparable {
                        return Some(could_overlap(other, template).into());
                    }
                    checker.probe(source, Notes::UNRELIABLE);
                }
                found(checker.fits_template(source, template).into())
            }
            Kind::Casing(..) if !source.is(Flags::CASING) => found(checker.fits_casing(source, target).into()),
            _ => None,
        }
    }

    /// `[...T]` and `T` stand for each other.
    fn relate_spread_only_tuples(&mut self, source: Ty<'p>, target: Ty<'p>) -> Option<RelationResult> {
        let checker = self.checker;
        let spread = |ty: Ty<'p>| {
            ty.tuple()
                .filter(|tuple| tuple.slots == [ElementKind::Variadic])
                .map(|tuple| (checker.arguments(ty)[0], tuple.readonly))
        };
        if let Some((inner, false)) = spread(source)
            && let Some(result) = found(self.relate_as(inner, target, Deeper::Source, MemberOf::Neither))
        {
            return Some(result);
        }
        let (inner, _) = spread(target).filter(|&(_, readonly)| {
            readonly || checker.is_mutable_array_or_tuple(checker.base_constraint_or_self(source))
        })?;
        found(self.relate_as(source, inner, Deeper::Target, MemberOf::Neither))
    }

    fn relate_to_parameter(&mut self, source: Ty<'p>, target: Ty<'p>) -> Option<RelationResult> {
        let checker = self.checker;
        // `{ [P in keyof T]: T[P] }` is a `T`.
        if let Some(mapped) = source.mapped().filter(|_| checker.mapped_type(source).rename().is_none())
            && self.relate(checker.keyof(target), checker.mapped_type(source).keys()).holds()
            && mapped.modifying().optional != Toggle::Add
            && let Some(result) =
                found(self.relate(checker.mapped_type(source).template(), checker.indexed(target, mapped.parameter)))
        {
            return Some(result);
        }
        (self.relation == Relation::Comparable && source.is(Flags::PARAMETER)).then(|| {
            match checker.constraint(source) {
                Some(bound) if bound.union_members().any(|member| member.is(Flags::PARAMETER)) => {
                    self.relate_as(bound, target, Deeper::Source, MemberOf::Neither)
                }
                _ => RelationResult::Fails,
            }
        })
    }

    fn relate_to_keyof(&mut self, source: Ty<'p>, operand: Ty<'p>) -> Option<RelationResult> {
        let checker = self.checker;
        if let Kind::Keyof(other) = source.kind
            && let Some(result) = found(self.relate(operand, other))
        {
            return Some(result);
        }
        let keys = match checker.simplified_or_constraint(operand) {
            _ if operand.tuple().is_some() => {
                checker.union_of(checker.property_keys(operand).chain([checker.known.number]))
            }
            Some(wider) => checker.keyof(wider),
            None if checker.is_generic_mapped(operand) => {
                checker.union(&[self.known_keys(operand), checker.mapped_type(operand).rename()?])
            }
            None => return None,
        };
        (self.relate_as(source, keys, Deeper::Target, MemberOf::Neither) == RelationResult::Holds)
            .then_some(RelationResult::Holds)
    }

    /// The keys of a generic mapped type that renames, as far as they are known.
    fn known_keys(&self, mapped: Ty<'p>) -> Ty<'p> {
        let checker = self.checker;
        if mapped.mapped().is_some_and(Mapped::ranges_over_keyof) {
            checker.union_of(
                checker
                    .mapped_type(mapped)
                    .keys_to_map()
                    .into_iter()
                    .map(|key| checker.mapped_type(mapped).renamed_key(key)),
            )
        } else {
            checker.mapped_type(mapped).rename().unwrap_or_else(|| checker.mapped_type(mapped).keys())
        }
    }

    fn relate_to_indexed(
        &mut self,
        source: Ty<'p>,
        object: Ty<'p>,
        index: Ty<'p>,
        member_of: MemberOf,
    ) -> Option<RelationResult> {
        let checker = self.checker;
        if let Kind::Indexed(&Indexed { object: source_object, index: source_index }) = source.kind
            && let Some(result) = found(self.relate(source_object, object).and(|| self.relate(source_index, index)))
        {
            return Some(result);
        }
        let (base_object, base_index) =
            (checker.base_constraint_or_self(object), checker.base_constraint_or_self(index));
        let is_lenient = matches!(self.relation, Relation::Assignable | Relation::Comparable);
        if !is_lenient || checker.is_generic_object(base_object) || checker.is_generic_index(base_index) {
            return None;
        }
        let how =
            if base_object == object { Indexing::WRITING } else { Indexing::WRITING | Indexing::NO_INDEX_SIGNATURES };
        found(self.relate_as(source, checker.try_indexed(base_object, base_index, how)?, Deeper::Target, member_of))
    }

    fn relate_to_generic_mapped(
        &mut self,
        source: Ty<'p>,
        target: Ty<'p>,
        mapped: &'p Mapped<'p>,
    ) -> Option<RelationResult> {
        let checker = self.checker;
        let (rename, template, optional) =
            (checker.mapped_type(target).rename(), checker.mapped_type(target).template(), mapped.modifying().optional);
        if optional == Toggle::Remove {
            return None;
        }
        let copied_from = |value: Ty<'p>| match value.kind {
            Kind::Indexed(&Indexed { object, index }) if index == mapped.parameter && rename.is_none() => Some(object),
            _ => None,
        };
        if copied_from(template) == Some(source) {
            return Some(RelationResult::Holds);
        }
        if checker.is_generic_mapped(source) {
            return None;
        }
        let (wanted, offered) =
            (rename.unwrap_or_else(|| checker.mapped_type(target).keys()), checker.named_keys(source));
        let shared = (optional == Toggle::Add).then(|| checker.intersection(&[wanted, offered]));
        if !shared.map_or_else(|| self.relate(wanted, offered).holds(), |shared| !shared.is(Flags::NEVER)) {
            return None;
        }
        if let Some(object) = copied_from(checker.filter_union(template, |member| !member.is(Flags::NULLABLE))) {
            return found(self.relate_as(source, object, Deeper::Target, MemberOf::Neither));
        }
        let key = match (rename, shared) {
            (Some(_), shared) => shared.unwrap_or(wanted),
            (None, Some(shared)) => checker.intersection(&[shared, mapped.parameter]),
            (None, None) => mapped.parameter,
        };
        found(self.relate(checker.indexed(source, key), template))
    }

    pub(super) fn relate_generic_mapped(&mut self, source: Ty<'p>, target: Ty<'p>) -> RelationResult {
        let checker = self.checker;
        let Some((from, to)) = source.mapped().zip(target.mapped()) else { return RelationResult::Fails };
        let modifiers_fit = match self.relation {
            Relation::Comparable => true,
            Relation::Identity => from.modifying() == to.modifying(),
            _ => checker.mapped_type(source).optionality() <= checker.mapped_type(target).optionality(),
        };
        if !modifiers_fit {
            return RelationResult::Fails;
        }
        checker.probe(
            checker.mapped_type(source).keys(),
            if checker.mapped_type(source).optionality() < 0 { Notes::UNMEASURABLE } else { Notes::UNRELIABLE },
        );
        self.relate(checker.mapped_type(target).keys(), checker.mapped_type(source).keys()).and(|| {
            let same_key = checker.store.map_one(from.parameter, to.parameter);
            let rename = |ty| checker.mapped_type(ty).rename().map(|rename| checker.instantiate(rename, same_key));
            RelationResult::from(rename(source) == rename(target)).and(|| {
                self.relate(
                    checker.instantiate(checker.mapped_type(source).template(), same_key),
                    checker.mapped_type(target).template(),
                )
            })
        })
    }

    /// What fits both branches fits the conditional type, unless distribution could change what the branches are.
    fn relate_to_conditional(
        &mut self,
        source: Ty<'p>,
        target: Ty<'p>,
        conditional: &'p Conditional<'p>,
        member_of: MemberOf,
    ) -> Option<RelationResult> {
        let (checker, root) = (self.checker, conditional.root);
        if checker.is_deeply_nested(target, &self.targets, CONDITIONAL_EXPANSIONS) {
            return Some(RelationResult::Assumed);
        }
        let depends_on_distribution = || {
            root.is_distributive
                && [root.then, root.otherwise].iter().any(|&branch| checker.may_mention(branch, root.check))
        };
        if !root.inferred.is_empty()
            || source.conditional().is_some_and(|other| std::ptr::eq(other.root, root))
            || depends_on_distribution()
        {
            return None;
        }
        let can_pass =
            checker.is_assignable(checker.permissive(conditional.check), checker.permissive(conditional.extends));
        let can_fail = !can_pass
            || !checker.is_assignable(checker.restrictive(conditional.check), checker.restrictive(conditional.extends));
        let then = if can_pass {
            self.relate_as(source, checker.branches(conditional).then_type(), Deeper::Target, member_of)
        } else {
            RelationResult::Holds
        };
        found(then.and(|| {
            if can_fail {
                self.relate_as(source, checker.branches(conditional).otherwise_type(), Deeper::Target, member_of)
            } else {
                RelationResult::Holds
            }
        }))
    }

    /// A generic source fits where its constraint does.
    pub(super) fn relate_from_generic(
        &mut self,
        source: Ty<'p>,
        target: Ty<'p>,
        member_of: MemberOf,
    ) -> RelationResult {
        let checker = self.checker;
        let via = |relater: &mut Self, wider: Option<Ty<'p>>| {
            wider
                .filter(|&wider| wider != source)
                .map_or(RelationResult::Fails, |wider| relater.relate_as(wider, target, Deeper::Source, member_of))
        };
        match (source.kind, target.kind) {
            (Kind::Indexed(_), Kind::Indexed(_)) | (Kind::Template(_), Kind::Template(_)) => RelationResult::Fails,
            (Kind::Parameter(_) | Kind::Indexed(_), _) => {
                let bound = checker.constraint(source).unwrap_or(checker.known.unknown);
                via(self, Some(bound))
                    .or(|| via(self, Some(checker.with_this(bound, source)).filter(|&own| own != bound)))
                    .or(|| match source.kind {
                        Kind::Indexed(&Indexed { object, index }) if checker.indexes_mapped_generically(source) => {
                            via(self, checker.constraint(index).map(|keys| checker.indexed(object, keys)))
                        }
                        _ => RelationResult::Fails,
                    })
            }
            (Kind::Keyof(operand), _) => via(self, Some(checker.property_key_type())).or(|| {
                let keys = operand.mapped().map(|_| self.known_keys(operand));
                via(self, keys)
            }),
            (Kind::Casing(from, inner), Kind::Casing(to, other)) => {
                RelationResult::from(from == to).and(|| self.relate(inner, other))
            }
            (Kind::Conditional(conditional), _) => {
                if checker.is_deeply_nested(source, &self.sources, CONDITIONAL_EXPANSIONS) {
                    return RelationResult::Assumed;
                }
                let other = target.conditional();
                other
                    .map_or(RelationResult::Fails, |other| self.relate_conditionals(conditional, other))
                    .or(|| via(self, Some(checker.branches(conditional).either())))
                    .or(|| {
                        via(
                            self,
                            other
                                .is_none()
                                .then(|| checker.constraint(source).and(checker.distributive_constraint(source)))
                                .flatten(),
                        )
                    })
            }
            _ => via(self, checker.base_constraint(source)),
        }
    }

    /// Two conditional types with the same test are related branch by branch.
    fn relate_conditionals(&mut self, source: &'p Conditional<'p>, target: &'p Conditional<'p>) -> RelationResult {
        let checker = self.checker;
        let mapper = (!source.root.inferred.is_empty()).then(|| {
            let context = checker.new_context(source.root.inferred.items(), None);
            checker.inference(context).infer(target.extends, source.extends, InferFrom::ConditionalTest);
            checker.store.alloc(Mapping::Fixing(context))
        });
        let is_same_test = checker.is_identical(checker.instantiate_with(source.extends, mapper), target.extends)
            && (self.relate(source.check, target.check).holds() || self.relate(target.check, source.check).holds());
        RelationResult::from(is_same_test)
            .and(|| {
                self.relate(
                    checker.instantiate_with(checker.branches(source).then_type(), mapper),
                    checker.branches(target).then_type(),
                )
            })
            .and(|| self.relate(checker.branches(source).otherwise_type(), checker.branches(target).otherwise_type()))
    }
}

fn could_overlap(one: &Template<'_>, other: &Template<'_>) -> bool {
    let ends =
        |template: &Template<'_>| (template.texts[0].as_str(), template.texts[template.texts.len() - 1].as_str());
    let ((start, end), (other_start, other_end)) = (ends(one), ends(other));
    (start.starts_with(other_start) || other_start.starts_with(start))
        && (end.ends_with(other_end) || other_end.ends_with(end))
}
