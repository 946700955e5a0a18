//! Relating types that wait on a type parameter: `T`, `keyof T`, `T[K]`, and mapped and conditional types over them.

use super::{Advance, Fit, Part, Relater};
use crate::checker::inference::InferFrom;
use crate::checker::operators::Indexing;
use crate::checker::prelude::*;
use crate::syntax::Toggle;

/// A conditional type that recurs this often in one comparison is assumed to fit.
const CONDITIONAL_EXPANSIONS: usize = 10;

fn found(fit: Fit) -> Option<Fit> {
    fit.ok().then_some(fit)
}

impl<'p> Relater<'_, 'p> {
    /// What a generic target accepts. `None` leaves it to the source's constraint or structure.
    pub(super) fn relate_to_generic(&mut self, source: Ty<'p>, target: Ty<'p>, part: Part) -> Option<Fit> {
        let checker = self.checker;
        if let Some(fit) = self.relate_spread_only_tuples(source, target) {
            return Some(fit);
        }
        match target.kind {
            Kind::Parameter(_) => self.relate_to_parameter(source, target),
            Kind::Keyof(operand) => self.relate_to_keyof(source, operand),
            Kind::Indexed(&Indexed { object, index }) => self.relate_to_indexed(source, object, index, part),
            Kind::Mapped(mapped) if checker.is_generic_mapped(target) => {
                self.relate_to_generic_mapped(source, target, mapped)
            }
            Kind::Conditional(conditional) => self.relate_to_conditional(source, target, conditional, part),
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
    fn relate_spread_only_tuples(&mut self, source: Ty<'p>, target: Ty<'p>) -> Option<Fit> {
        let checker = self.checker;
        let spread = |ty: Ty<'p>| {
            ty.tuple()
                .filter(|tuple| tuple.slots == [Slot::Variadic])
                .map(|tuple| (checker.arguments(ty)[0], tuple.readonly))
        };
        if let Some((inner, false)) = spread(source)
            && let Some(fit) = found(self.relate_as(inner, target, Advance::Source, Part::Whole))
        {
            return Some(fit);
        }
        let (inner, _) = spread(target).filter(|&(_, readonly)| {
            readonly || checker.is_mutable_array_or_tuple(checker.base_constraint_or_self(source))
        })?;
        found(self.relate_as(source, inner, Advance::Target, Part::Whole))
    }

    fn relate_to_parameter(&mut self, source: Ty<'p>, target: Ty<'p>) -> Option<Fit> {
        let checker = self.checker;
        // `{ [P in keyof T]: T[P] }` is a `T`.
        if let Some(mapped) = source.mapped().filter(|_| checker.mapped_rename(source).is_none())
            && self.relate(checker.keyof(target), checker.mapped_keys(source)).ok()
            && mapped.modifying().optional != Toggle::Add
            && let Some(fit) =
                found(self.relate(checker.mapped_template(source), checker.indexed(target, mapped.parameter)))
        {
            return Some(fit);
        }
        (self.relation == Relation::Comparable && source.is(Flags::PARAMETER)).then(|| {
            match checker.constraint(source) {
                Some(bound) if bound.alternatives().any(|member| member.is(Flags::PARAMETER)) => {
                    self.relate_as(bound, target, Advance::Source, Part::Whole)
                }
                _ => Fit::Fails,
            }
        })
    }

    fn relate_to_keyof(&mut self, source: Ty<'p>, operand: Ty<'p>) -> Option<Fit> {
        let checker = self.checker;
        if let Kind::Keyof(other) = source.kind
            && let Some(fit) = found(self.relate(operand, other))
        {
            return Some(fit);
        }
        let keys = match checker.simplified_or_constraint(operand) {
            _ if operand.tuple().is_some() => {
                checker.union_of(checker.property_keys(operand).chain([checker.known.number]))
            }
            Some(wider) => checker.keyof(wider),
            None if checker.is_generic_mapped(operand) => {
                checker.union(&[self.known_keys(operand), checker.mapped_rename(operand)?])
            }
            None => return None,
        };
        (self.relate_as(source, keys, Advance::Target, Part::Whole) == Fit::Holds).then_some(Fit::Holds)
    }

    /// The keys of a generic mapped type that renames, as far as they are known.
    fn known_keys(&self, mapped: Ty<'p>) -> Ty<'p> {
        let checker = self.checker;
        if mapped.mapped().is_some_and(Mapped::ranges_over_keyof) {
            checker.union_of(checker.keys_to_map(mapped).into_iter().map(|key| checker.renamed_key(mapped, key)))
        } else {
            checker.mapped_rename(mapped).unwrap_or_else(|| checker.mapped_keys(mapped))
        }
    }

    fn relate_to_indexed(&mut self, source: Ty<'p>, object: Ty<'p>, index: Ty<'p>, part: Part) -> Option<Fit> {
        let checker = self.checker;
        if let Kind::Indexed(&Indexed { object: source_object, index: source_index }) = source.kind
            && let Some(fit) = found(self.relate(source_object, object).and(|| self.relate(source_index, index)))
        {
            return Some(fit);
        }
        let (base_object, base_index) =
            (checker.base_constraint_or_self(object), checker.base_constraint_or_self(index));
        let is_lenient = matches!(self.relation, Relation::Assignable | Relation::Comparable);
        if !is_lenient || checker.is_generic_object(base_object) || checker.is_generic_index(base_index) {
            return None;
        }
        let how =
            if base_object == object { Indexing::WRITING } else { Indexing::WRITING | Indexing::NO_INDEX_SIGNATURES };
        found(self.relate_as(source, checker.try_indexed(base_object, base_index, how)?, Advance::Target, part))
    }

    fn relate_to_generic_mapped(&mut self, source: Ty<'p>, target: Ty<'p>, mapped: &'p Mapped<'p>) -> Option<Fit> {
        let checker = self.checker;
        let (rename, template, optional) =
            (checker.mapped_rename(target), checker.mapped_template(target), mapped.modifying().optional);
        if optional == Toggle::Remove {
            return None;
        }
        let copied_from = |value: Ty<'p>| match value.kind {
            Kind::Indexed(&Indexed { object, index }) if index == mapped.parameter && rename.is_none() => Some(object),
            _ => None,
        };
        if copied_from(template) == Some(source) {
            return Some(Fit::Holds);
        }
        if checker.is_generic_mapped(source) {
            return None;
        }
        let (wanted, offered) = (rename.unwrap_or_else(|| checker.mapped_keys(target)), checker.named_keys(source));
        let shared = (optional == Toggle::Add).then(|| checker.intersection(&[wanted, offered]));
        if !shared.map_or_else(|| self.relate(wanted, offered).ok(), |shared| !shared.is(Flags::NEVER)) {
            return None;
        }
        if let Some(object) = copied_from(checker.filter_union(template, |member| !member.is(Flags::NULLABLE))) {
            return found(self.relate_as(source, object, Advance::Target, Part::Whole));
        }
        let key = match (rename, shared) {
            (Some(_), shared) => shared.unwrap_or(wanted),
            (None, Some(shared)) => checker.intersection(&[shared, mapped.parameter]),
            (None, None) => mapped.parameter,
        };
        found(self.relate(checker.indexed(source, key), template))
    }

    pub(super) fn relate_generic_mapped(&mut self, source: Ty<'p>, target: Ty<'p>) -> Fit {
        let checker = self.checker;
        let Some((from, to)) = source.mapped().zip(target.mapped()) else { return Fit::Fails };
        let modifiers_fit = match self.relation {
            Relation::Comparable => true,
            Relation::Identity => from.modifying() == to.modifying(),
            _ => checker.optionality(source) <= checker.optionality(target),
        };
        if !modifiers_fit {
            return Fit::Fails;
        }
        checker.probe(
            checker.mapped_keys(source),
            if checker.optionality(source) < 0 { Notes::UNMEASURABLE } else { Notes::UNRELIABLE },
        );
        self.relate(checker.mapped_keys(target), checker.mapped_keys(source)).and(|| {
            let same_key = checker.map_one(from.parameter, to.parameter);
            let rename = |ty| checker.mapped_rename(ty).map(|rename| checker.instantiate(rename, same_key));
            Fit::from(rename(source) == rename(target)).and(|| {
                self.relate(
                    checker.instantiate(checker.mapped_template(source), same_key),
                    checker.mapped_template(target),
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
        part: Part,
    ) -> Option<Fit> {
        let (checker, root) = (self.checker, conditional.root);
        if checker.is_deeply_nested(target, &self.targets, CONDITIONAL_EXPANSIONS) {
            return Some(Fit::Assumed);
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
            self.relate_as(source, checker.then_type(conditional), Advance::Target, part)
        } else {
            Fit::Holds
        };
        found(then.and(|| {
            if can_fail {
                self.relate_as(source, checker.otherwise_type(conditional), Advance::Target, part)
            } else {
                Fit::Holds
            }
        }))
    }

    /// A generic source fits where its constraint does.
    pub(super) fn relate_from_generic(&mut self, source: Ty<'p>, target: Ty<'p>, part: Part) -> Fit {
        let checker = self.checker;
        let via = |relater: &mut Self, wider: Option<Ty<'p>>| {
            wider
                .filter(|&wider| wider != source)
                .map_or(Fit::Fails, |wider| relater.relate_as(wider, target, Advance::Source, part))
        };
        match (source.kind, target.kind) {
            (Kind::Indexed(_), Kind::Indexed(_)) | (Kind::Template(_), Kind::Template(_)) => Fit::Fails,
            (Kind::Parameter(_) | Kind::Indexed(_), _) => {
                let bound = checker.constraint(source).unwrap_or(checker.known.unknown);
                via(self, Some(bound))
                    .or(|| via(self, Some(checker.with_this(bound, source)).filter(|&own| own != bound)))
                    .or(|| match source.kind {
                        Kind::Indexed(&Indexed { object, index }) if checker.indexes_mapped_generically(source) => {
                            via(self, checker.constraint(index).map(|keys| checker.indexed(object, keys)))
                        }
                        _ => Fit::Fails,
                    })
            }
            (Kind::Keyof(operand), _) => via(self, Some(checker.property_key_type())).or(|| {
                let keys = operand.mapped().map(|_| self.known_keys(operand));
                via(self, keys)
            }),
            (Kind::Casing(from, inner), Kind::Casing(to, other)) => {
                Fit::from(from == to).and(|| self.relate(inner, other))
            }
            (Kind::Conditional(conditional), _) => {
                if checker.is_deeply_nested(source, &self.sources, CONDITIONAL_EXPANSIONS) {
                    return Fit::Assumed;
                }
                let other = target.conditional();
                other
                    .map_or(Fit::Fails, |other| self.relate_conditionals(conditional, other))
                    .or(|| via(self, Some(checker.either_branch(conditional))))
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
    fn relate_conditionals(&mut self, source: &'p Conditional<'p>, target: &'p Conditional<'p>) -> Fit {
        let checker = self.checker;
        let mapper = (!source.root.inferred.is_empty()).then(|| {
            let context = checker.new_context(source.root.inferred.items(), None);
            checker.infer(context, target.extends, source.extends, InferFrom::ConditionalTest);
            checker.alloc(Mapping::Fixing(context))
        });
        let is_same_test = checker.is_identical(checker.instantiate_with(source.extends, mapper), target.extends)
            && (self.relate(source.check, target.check).ok() || self.relate(target.check, source.check).ok());
        Fit::from(is_same_test)
            .and(|| self.relate(checker.instantiate_with(checker.then_type(source), mapper), checker.then_type(target)))
            .and(|| self.relate(checker.otherwise_type(source), checker.otherwise_type(target)))
    }
}

fn could_overlap(one: &Template<'_>, other: &Template<'_>) -> bool {
    let ends =
        |template: &Template<'_>| (template.texts[0].as_str(), template.texts[template.texts.len() - 1].as_str());
    let ((start, end), (other_start, other_end)) = (ends(one), ends(other));
    (start.starts_with(other_start) || other_start.starts_with(start))
        && (end.ends_with(other_end) || other_end.ends_with(end))
}
