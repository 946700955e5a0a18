//! Conditional types: picking a branch, or waiting until one can be picked.

use crate::checker::inference::InferFrom;
use crate::checker::prelude::*;

/// How often a conditional type may end in another before it counts as endless.
const MAX_TAIL_CALLS: usize = 1_000;

enum Branch {
    Then,
    Otherwise,
    /// `any` takes both.
    Both,
    Undetermined,
}

/// The branches of a conditional type that cannot be decided yet.
#[derive(Clone, Copy)]
pub struct Branches<'c, 'p> {
    checker: &'c Checker<'p>,
    conditional: &'p Conditional<'p>,
}

impl<'p> Branches<'_, 'p> {
    pub fn then_type(self) -> Ty<'p> {
        let Branches { checker, conditional } = self;
        lazily(&conditional.then, || {
            checker.instantiate_with(checker.type_of_node(conditional.root.then), conditional.mapper)
        })
    }

    pub fn otherwise_type(self) -> Ty<'p> {
        let Branches { checker, conditional } = self;
        lazily(&conditional.otherwise, || {
            checker.instantiate_with(checker.type_of_node(conditional.root.otherwise), conditional.mapper)
        })
    }

    /// The union of both branches. An `any` branch would swallow the other, so it is left out.
    pub fn either(self) -> Ty<'p> {
        let Branches { checker, conditional } = self;
        lazily(&conditional.default_constraint, || {
            let then = match conditional.inferring_mapper {
                Some(mapper) => checker.instantiate(checker.type_of_node(conditional.root.then), mapper),
                None => self.then_type(),
            };
            match (then, self.otherwise_type()) {
                (any, other) | (other, any) if any.is(Flags::ANY) => other,
                (then, otherwise) => checker.union(&[then, otherwise]),
            }
        })
    }
}

impl<'p> Checker<'p> {
    #[inline]
    pub fn branches(&self, conditional: &'p Conditional<'p>) -> Branches<'_, 'p> {
        Branches { checker: self, conditional }
    }

    /// Evaluates `root` under `mapper`. For a constraint, a branch counts if some value could take it.
    pub(in crate::checker) fn evaluate_conditional(
        &self,
        mut root: &'p ConditionalRoot<'p>,
        mut mapper: Option<Mapper<'p>>,
        for_constraint: bool,
        mut alias: Option<Alias<'p>>,
    ) -> Ty<'p> {
        let mut results = TyVec::new();
        for _ in 0..MAX_TAIL_CALLS {
            let check = self.instantiate_with(self.actual_variable(root.check), mapper);
            let extends = self.instantiate_with(root.extends, mapper);
            if let Some(wild) =
                [check, extends].into_iter().find(|&ty| ty.has(Traits::UNDECIDED) || ty == self.known.wildcard)
            {
                return wild;
            }
            let waits = self.is_pending(root, check);
            let inferring_mapper = (!root.inferred.is_empty())
                .then(|| self.infer_in_extends(root, mapper, (!waits).then_some(check), extends));
            let tested = inferring_mapper.map_or(extends, |mapper| self.instantiate(root.extends, mapper));
            let then_mapper = inferring_mapper.or(mapper);
            let branch = if waits || self.is_pending(root, tested) {
                Branch::Undetermined
            } else {
                self.pick_branch(check, tested, for_constraint)
            };
            let (node, branch_mapper) = match branch {
                Branch::Then => (root.then, then_mapper),
                Branch::Otherwise => (root.otherwise, mapper),
                Branch::Both => {
                    results.push(self.instantiate_with(self.type_of_node(root.then), then_mapper));
                    (root.otherwise, mapper)
                }
                Branch::Undetermined => {
                    results.push(self.deferred_conditional(root, mapper, inferring_mapper, extends, alias));
                    return self.union(&results);
                }
            };
            let chosen = self.type_of_node(node);
            match chosen.conditional() {
                // A chain of tests on the same subject has been distributed already.
                Some(next)
                    if next.root.node == node
                        && node == root.otherwise
                        && (!next.root.is_distributive || next.root.check == root.check) =>
                {
                    root = next.root;
                }
                next => match next.zip(branch_mapper).and_then(|(next, mapper)| self.tail_call(next, mapper)) {
                    Some((next_root, next_mapper)) => (root, mapper, alias) = (next_root, Some(next_mapper), None),
                    None => {
                        results.push(self.instantiate_with(chosen, branch_mapper));
                        return self.union(&results);
                    }
                },
            }
        }
        self.give_up()
    }

    fn is_pending(&self, root: &ConditionalRoot<'p>, ty: Ty<'p>) -> bool {
        self.is_generic(ty)
            || root.compares_tuples
                && ty.tuple().is_some()
                && self.arguments(ty).iter().any(|&element| self.is_generic(element))
    }

    fn infer_in_extends(
        &self,
        root: &ConditionalRoot<'p>,
        mapper: Option<Mapper<'p>>,
        check: Option<Ty<'p>>,
        extends: Ty<'p>,
    ) -> Mapper<'p> {
        let context = self.new_context(root.inferred.items(), None);
        context.outer.set(mapper);
        if let Some(check) = check {
            self.inference(context).infer(check, extends, InferFrom::ConditionalTest);
        }
        let inferred = self.store.alloc(Mapping::Fixing(context));
        mapper.map_or(inferred, |mapper| self.store.compose(Some(inferred), mapper))
    }

    fn pick_branch(&self, check: Ty<'p>, extends: Ty<'p>, for_constraint: bool) -> Branch {
        if extends.is(Flags::TOP) {
            return Branch::Then;
        }
        if check.is(Flags::ANY) {
            return Branch::Both;
        }
        let (loose_check, loose_extends) = (self.permissive(check), self.permissive(extends));
        if !self.is_assignable(loose_check, loose_extends) {
            let overlaps = for_constraint
                && !extends.is(Flags::NEVER)
                && loose_extends.union_members().any(|ty| self.is_assignable(ty, loose_check));
            return if overlaps { Branch::Both } else { Branch::Otherwise };
        }
        if self.is_assignable(self.restrictive(check), self.restrictive(extends)) {
            Branch::Then
        } else {
            Branch::Undetermined
        }
    }

    /// Where a branch is a conditional type that needs no distribution, evaluation goes on without recursing.
    fn tail_call(
        &self,
        next: &'p Conditional<'p>,
        mapper: Mapper<'p>,
    ) -> Option<(&'p ConditionalRoot<'p>, Mapper<'p>)> {
        let root = next.root;
        if root.outer.is_empty() {
            return None;
        }
        let composed = self.store.compose(next.mapper, mapper);
        let mapper = self.store.map_many(
            root.outer,
            self.store.collect_types(root.outer.iter().map(|&parameter| self.map_parameter(parameter, composed))),
        );
        let distributes =
            root.is_distributive && self.map_parameter(root.check, mapper).is(Flags::UNION | Flags::NEVER);
        (!distributes).then_some((root, mapper))
    }

    fn deferred_conditional(
        &self,
        root: &'p ConditionalRoot<'p>,
        mapper: Option<Mapper<'p>>,
        inferring_mapper: Option<Mapper<'p>>,
        extends: Ty<'p>,
        alias: Option<Alias<'p>>,
    ) -> Ty<'p> {
        let alias =
            alias.or_else(|| {
                let alias = root.alias?;
                Some(mapper.map_or(alias, |mapper| Alias {
                    arguments: self.instantiate_all(alias.arguments, mapper),
                    ..alias
                }))
            });
        let check = self.instantiate_with(root.check, mapper);
        let (then, otherwise, default_constraint, distributive_constraint) = Default::default();
        let conditional = Conditional {
            root,
            check,
            extends,
            mapper,
            inferring_mapper,
            then,
            otherwise,
            default_constraint,
            distributive_constraint,
        };
        self.store.new_type(Flags::CONDITIONAL, Traits::OPEN, Kind::Conditional(self.store.alloc(conditional)), alias)
    }

    /// Evaluates `root` once for each member of a union that its bare type parameter stands for.
    pub(in crate::checker) fn distribute_conditional(
        &self,
        root: &'p ConditionalRoot<'p>,
        mapper: Mapper<'p>,
        for_constraint: bool,
        alias: Option<Alias<'p>>,
    ) -> Ty<'p> {
        let subject = root.is_distributive.then(|| self.reduced(self.map_parameter(root.check, mapper)));
        match subject {
            Some(subject) if subject.is(Flags::NEVER) => subject,
            Some(subject) if subject.is(Flags::UNION) => {
                let each = subject.union_members().map(|member| {
                    self.evaluate_conditional(
                        root,
                        Some(self.store.merge(Some(self.store.map_one(root.check, member)), mapper)),
                        for_constraint,
                        None,
                    )
                });
                self.aliased_union(&each.collect::<TyVec<'p>>(), alias)
            }
            _ => self.evaluate_conditional(root, Some(mapper), for_constraint, alias),
        }
    }

    /// The distributive conditional type `ty`, with `subject` in place of what it tests.
    pub(super) fn conditional_for(&self, ty: Ty<'p>, subject: Ty<'p>, for_constraint: bool) -> Ty<'p> {
        let Some(conditional) = ty.conditional() else { return ty };
        let first = self.store.map_one(conditional.root.check, subject);
        let mapper = conditional.mapper.map_or(first, |mapper| self.store.merge(Some(first), mapper));
        self.instantiate_conditional(conditional.root, mapper, for_constraint, None).unwrap_or(ty)
    }

    /// The result for the constraint of the tested type parameter.
    pub(in crate::checker) fn distributive_constraint(&self, ty: Ty<'p>) -> Option<Ty<'p>> {
        let conditional = ty.conditional()?;
        lazily(&conditional.distributive_constraint, || {
            if !conditional.root.is_distributive {
                return None;
            }
            let simplified = self.simplified(conditional.check, false);
            let constraint = if simplified == conditional.check { self.constraint(simplified)? } else { simplified };
            (constraint != conditional.check)
                .then(|| self.conditional_for(ty, constraint, true))
                .filter(|result| !result.is(Flags::NEVER))
        })
    }
}
