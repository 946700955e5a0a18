//! Walks a source and a target side by side, and notes what stands opposite each type parameter.

use rustc_hash::FxHashMap;

use super::{Context, Priority};
use crate::checker::prelude::*;
use crate::checker::{Mode, Strictness};

/// A pair of types that recurs this often on both sides is not followed further.
const EXPANSIONS: usize = 2;

/// The best priority at which a part of the walk gave a candidate. Lower is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Yield {
    Circular,
    At(Priority),
    Nothing,
}

pub(super) struct Matcher<'c, 'p> {
    pub checker: &'c Checker<'p>,
    pub context: &'p Context<'p>,
    whole_target: Ty<'p>,
    priority: Priority,
    is_contravariant: bool,
    /// The same in `Mode::Loose`, where parameters do not turn the direction round.
    is_contravariant_in_loose: bool,
    /// The walk has passed a type argument whose variance may be another in `Mode::Methods`.
    varies_with_methods: bool,
    /// Set inside the parameters of a method, where candidates count as covariant.
    strictness: Strictness,
    /// Stands in for every candidate, where the source is a wildcard.
    substitute: Option<Ty<'p>>,
    best: Yield,
    visited: FxHashMap<(Ty<'p>, Ty<'p>), Yield>,
    sources: TyVec<'p>,
    targets: TyVec<'p>,
    expanding: (bool, bool),
}

impl<'p> Checker<'p> {
    pub fn infer(&self, context: &'p Context<'p>, source: Ty<'p>, target: Ty<'p>, priority: Priority) {
        Matcher::new(self, context, target, priority).infer(source, target);
        context.absorb_notes();
    }

    /// Infers from the type of a parameter.
    pub fn infer_contravariantly(&self, context: &'p Context<'p>, source: Ty<'p>, target: Ty<'p>) {
        Matcher::new(self, context, target, Priority::DIRECT).flipped(source, target);
        context.absorb_notes();
    }
}

impl<'c, 'p> Matcher<'c, 'p> {
    fn new(checker: &'c Checker<'p>, context: &'p Context<'p>, whole_target: Ty<'p>, priority: Priority) -> Self {
        let (visited, sources, targets, expanding) = Default::default();
        let (is_contravariant, strictness) = (false, Strictness::Contravariant);
        Matcher {
            checker,
            context,
            whole_target,
            priority,
            is_contravariant,
            is_contravariant_in_loose: false,
            varies_with_methods: false,
            strictness,
            substitute: None,
            best: Yield::Nothing,
            visited,
            sources,
            targets,
            expanding,
        }
    }

    pub(super) fn infer(&mut self, source: Ty<'p>, target: Ty<'p>) {
        let checker = self.checker;
        if target.has(Traits::OPEN) && !target.is_no_infer() && checker.step() {
            checker.descend(|| self.infer_to_open(source, target));
        }
    }

    fn infer_to_open(&mut self, source: Ty<'p>, target: Ty<'p>) {
        let checker = self.checker;
        // What an undecided source would have given is undecided too.
        if source == checker.known.wildcard || source.has(Traits::UNDECIDED) {
            let outer = self.substitute.replace(source);
            self.infer(target, target);
            self.substitute = outer;
            return;
        }
        if let Some((from, to)) = source.alias.zip(target.alias).filter(|(from, to)| from.symbol == to.symbol) {
            return self.infer_from_arguments(Some(from.symbol), &from.arguments, &to.arguments);
        }
        if source == target && source.is(Flags::COMPOSITE) {
            return source.constituents().iter().for_each(|&member| self.infer(member, member));
        }
        let Some((source, target)) = self.without_matching_members(source, target) else { return };
        let target = checker.actual_variable(target);
        if let Some(index) = self.context.index_of(target) {
            return self.add_candidate(index, source);
        }
        if let Kind::Indexed(&Indexed { object, index }) = target.kind {
            let index = checker.simplified(index, false);
            let distributed = || {
                index
                    .is(Flags::INSTANTIABLE)
                    .then(|| checker.distribute_index(checker.simplified(object, false), index, false))
                    .flatten()
            };
            if let Some(simpler) = Some(checker.simplified(target, false))
                .filter(|&ty| ty != target)
                .or_else(distributed)
                .filter(|&ty| ty != target)
            {
                self.infer(source, simpler);
            }
        }
        if !target.is_no_infer() {
            self.infer_by_kind(source, target);
        }
    }

    /// Pairs off the members that the two sides share, and returns what is left, if anything is.
    fn without_matching_members(&mut self, source: Ty<'p>, target: Ty<'p>) -> Option<(Ty<'p>, Ty<'p>)> {
        let checker = self.checker;
        if target.is(Flags::UNION) {
            let (mut sources, mut targets) = (source.alternatives().collect(), target.alternatives().collect());
            self.pair_off(&mut sources, &mut targets, |from, to| {
                if to == checker.known.missing && to != checker.known.undefined {
                    return from == to;
                }
                to.is(Flags::STRING) && from.is(Flags::STRING_LITERAL)
                    || to.is(Flags::NUMBER) && from.is(Flags::NUMBER_LITERAL)
                    || from.flags == to.flags && checker.is_identical(from, to)
            });
            self.pair_off(&mut sources, &mut targets, is_close_match);
            if sources.is_empty() && !targets.is_empty() {
                self.with(Priority::BARE_VARIABLE, |matcher| matcher.infer(source, checker.union(&targets)));
            }
            let rest = |whole: Ty<'p>, kept: &[Ty<'p>]| {
                if kept.len() == whole.alternatives().count() { whole } else { checker.union(kept) }
            };
            return (!sources.is_empty() && !targets.is_empty())
                .then(|| (rest(source, &sources), rest(target, &targets)));
        }
        let is_plain_object = |ty: Ty<'p>| ty.is(Flags::OBJECT) && !checker.is_generic_mapped(ty);
        if target.is(Flags::INTERSECTION) && !source.is(Flags::UNION) && !target.conjuncts().all(is_plain_object) {
            let (mut sources, mut targets) = (source.conjuncts().collect(), target.conjuncts().collect());
            self.pair_off(&mut sources, &mut targets, |from, to| checker.is_identical(from, to));
            return (!sources.is_empty() && !targets.is_empty())
                .then(|| (checker.intersection(&sources), checker.intersection(&targets)));
        }
        Some((source, target))
    }

    fn pair_off(&mut self, sources: &mut TyVec<'p>, targets: &mut TyVec<'p>, matches: impl Fn(Ty<'p>, Ty<'p>) -> bool) {
        let mut used = TyVec::new();
        targets.retain(|&mut target| {
            let before = used.len();
            for &source in sources.iter().filter(|&&source| matches(source, target)) {
                self.infer(source, target);
                used.push(source);
            }
            used.len() == before
        });
        sources.retain(|source| !used.contains(source));
    }

    fn add_candidate(&mut self, index: usize, source: Ty<'p>) {
        let (checker, context, priority) = (self.checker, self.context, self.priority);
        if source.has(Traits::NON_INFERRABLE) || source == checker.known.pattern_any {
            return;
        }
        self.best = self.best.min(Yield::At(priority));
        let mut evidence = context.evidence[index].get();
        if evidence.is_fixed {
            return;
        }
        let differing_modes = self.differing_modes();
        evidence.other_modes.note_contest(evidence.priority, priority, differing_modes);
        if evidence.priority.is_none_or(|known| priority < known) {
            evidence = super::Evidence { priority: Some(priority), arity: evidence.arity, ..Default::default() };
        }
        if evidence.priority == Some(priority) {
            let is_input = self.is_contravariant && self.strictness == Strictness::Contravariant;
            let (list, candidate) = (
                if is_input { &mut evidence.contravariant } else { &mut evidence.covariant },
                self.substitute.unwrap_or(source),
            );
            if !list.contains(&candidate) {
                *list = checker.collect(list.iter().copied().chain([candidate]));
            }
            let is_input_in_loose = self.is_contravariant_in_loose && self.strictness == Strictness::Contravariant;
            evidence.other_modes.add(checker, candidate, differing_modes, is_input_in_loose);
        }
        evidence.is_nested = evidence.is_nested
            || !priority.contains(Priority::RETURN_TYPE)
                && !checker.stands_at_top(context.parameters[index], self.whole_target, 0);
        context.evidence[index].set(evidence);
        context.forget_conclusions();
    }

    fn infer_by_kind(&mut self, source: Ty<'p>, target: Ty<'p>) {
        let checker = self.checker;
        match (source.kind, target.kind) {
            (Kind::Reference(from), Kind::Reference(to))
                if self.are_same_generic(source, target) && (from.deferred.is_none() || to.deferred.is_none()) =>
            {
                self.infer_from_arguments(from.target.symbol, &checker.arguments(source), &checker.arguments(target));
            }
            (Kind::Keyof(from), Kind::Keyof(to)) => self.flipped(from, to),
            (_, Kind::Keyof(to)) if source.is_literal_like() || source.is(Flags::STRING) => {
                self.with(Priority::LITERAL_KEYOF, |matcher| matcher.flipped(checker.object_with_keys(source), to));
            }
            (
                Kind::Indexed(&Indexed { object, index }),
                Kind::Indexed(&Indexed { object: to_object, index: to_index }),
            ) => {
                self.infer(object, to_object);
                self.infer(index, to_index);
            }
            (Kind::Casing(casing, from), Kind::Casing(other, to)) if casing == other => self.infer(from, to),
            (Kind::Substitution(&Substitution { base, .. }), _) => {
                self.infer(base, target);
                self.with(Priority::SUBSTITUTE, |matcher| matcher.infer(checker.substituted(source), target));
            }
            (_, Kind::Conditional(_)) => self.once(source, target, Self::infer_to_conditional),
            (_, Kind::Union(union)) => self.infer_to_union(source, union.members.items()),
            (_, Kind::Intersection(intersection)) => self.infer_to_each(source, intersection.members.items(), 1),
            (Kind::Union(union), _) => union.members.iter().for_each(|&member| self.infer(member, target)),
            (_, Kind::Template(template)) => self.infer_to_template(source, template),
            _ => {
                let source = checker.reduced(source);
                let stays_generic = self.priority.contains(Priority::NO_CONSTRAINTS)
                    && source.is(Flags::INTERSECTION | Flags::INSTANTIABLE);
                let apparent = if stays_generic { source } else { checker.apparent(source) };
                if apparent.is(Flags::OBJECT | Flags::INTERSECTION) {
                    if target.is(Flags::OBJECT) {
                        self.once(apparent, target, Self::infer_from_objects);
                    }
                } else if apparent != source && source != target {
                    // From `T` to itself, `T extends Unresolved` would lead back to the same pair.
                    self.infer(apparent, target);
                }
            }
        }
    }

    fn are_same_generic(&self, source: Ty<'p>, target: Ty<'p>) -> bool {
        source.shares_target(target) || self.checker.is_array(source) && self.checker.is_array(target)
    }

    pub(super) fn with(&mut self, priority: Priority, run: impl FnOnce(&mut Self)) {
        let outer = self.priority;
        self.priority |= priority;
        run(self);
        self.priority = outer;
    }

    fn flipped(&mut self, source: Ty<'p>, target: Ty<'p>) {
        self.is_contravariant_in_loose = !self.is_contravariant_in_loose;
        self.flipped_by_flag(source, target);
        self.is_contravariant_in_loose = !self.is_contravariant_in_loose;
    }

    fn flipped_by_flag(&mut self, source: Ty<'p>, target: Ty<'p>) {
        self.is_contravariant = !self.is_contravariant;
        self.infer(source, target);
        self.is_contravariant = !self.is_contravariant;
    }

    /// The modes in which a candidate found here may count in the other direction.
    fn differing_modes(&self) -> Notes {
        let is_ranked_by_direction = self.priority.contains(Priority::CONTRAVARIANT_CONDITIONAL);
        let direction_counts = self.strictness == Strictness::Contravariant || is_ranked_by_direction;
        let mut modes = Notes::empty();
        modes.set(Notes::FLAG, direction_counts && self.is_contravariant != self.is_contravariant_in_loose);
        modes.set(
            Notes::METHOD,
            self.varies_with_methods || self.is_contravariant && self.strictness == Strictness::OwnMethod,
        );
        modes
    }

    fn measuring_yield(&mut self, run: impl FnOnce(&mut Self)) -> Yield {
        let outer = std::mem::replace(&mut self.best, Yield::Nothing);
        run(self);
        let inner = self.best;
        self.best = inner.min(outer);
        inner
    }

    /// Runs `walk` unless this pair has been walked, or keeps expanding.
    fn once(&mut self, source: Ty<'p>, target: Ty<'p>, walk: fn(&mut Self, Ty<'p>, Ty<'p>)) {
        if let Some(&known) = self.visited.get(&(source, target)) {
            self.best = self.best.min(known);
            return;
        }
        self.visited.insert((source, target), Yield::Circular);
        let was_expanding = self.expanding;
        self.sources.push(source);
        self.targets.push(target);
        self.expanding.0 |= self.checker.is_deeply_nested(source, &self.sources, EXPANSIONS);
        self.expanding.1 |= self.checker.is_deeply_nested(target, &self.targets, EXPANSIONS);
        let found = self.measuring_yield(|matcher| {
            if matcher.expanding == (true, true) {
                matcher.best = Yield::Circular
            } else {
                walk(matcher, source, target)
            }
        });
        self.sources.pop();
        self.targets.pop();
        self.expanding = was_expanding;
        self.visited.insert((source, target), found);
    }

    fn infer_from_arguments(&mut self, generic: Option<Sym<'p>>, sources: &[Ty<'p>], targets: &[Ty<'p>]) {
        let variances = generic
            .filter(|_| !targets.is_empty())
            .and_then(|symbol| self.checker.variances(symbol))
            .unwrap_or_default();
        for (at, (&source, &target)) in
            sources.iter().zip(targets).enumerate().filter(|(_, (_, target))| target.has(Traits::OPEN))
        {
            let (variance, outer) = (variances.get(at), self.varies_with_methods);
            // With strict methods a bivariant parameter can turn contravariant, and a contravariant one invariant.
            self.varies_with_methods |=
                variance.is_some_and(|variance| variance.falls && variance.notes.contains(Notes::METHOD));
            match variance.filter(|variance| variance.is_contravariant()) {
                Some(variance) if variance.notes.contains(Notes::FLAG) => self.flipped_by_flag(source, target),
                Some(_) => self.flipped(source, target),
                None => self.infer(source, target),
            }
            self.varies_with_methods = outer;
        }
    }

    fn infer_to_union(&mut self, source: Ty<'p>, targets: &[Ty<'p>]) {
        let (bare, others): (TyVec<'p>, TyVec<'p>) =
            targets.iter().copied().partition(|&target| self.context.index_of(target).is_some());
        let (mut unmatched, mut is_circular): (TyVec<'p>, bool) = (source.alternatives().collect(), false);
        for &target in others.iter().filter(|target| target.has(Traits::OPEN)) {
            for member in source.alternatives() {
                let found = self.measuring_yield(|matcher| matcher.infer(member, target));
                is_circular |= found == Yield::Circular;
                if found == Yield::At(self.priority) {
                    unmatched.retain(|other| *other != member);
                }
            }
        }
        match bare[..] {
            // `T & A | T & B` is as good as a bare `T`.
            [] => {
                let variable_of = |target: &Ty<'p>| {
                    target.constituents().iter().copied().find(|&member| self.context.index_of(member).is_some())
                };
                if let Some(variable) = variable_of(&targets[0])
                    .filter(|&first| targets.iter().all(|target| variable_of(target) == Some(first)))
                {
                    self.with(Priority::BARE_VARIABLE, |matcher| matcher.infer(source, variable));
                }
            }
            [only] if !is_circular && !unmatched.is_empty() => {
                let is_whole = unmatched.len() == source.alternatives().count();
                self.infer(if is_whole { source } else { self.checker.union(&unmatched) }, only);
            }
            _ => self
                .with(Priority::BARE_VARIABLE, |matcher| bare.iter().for_each(|&target| matcher.infer(source, target))),
        }
    }

    /// Bare type parameters come last, and only if there are at most `max_bare` of them.
    fn infer_to_each(&mut self, source: Ty<'p>, targets: &[Ty<'p>], max_bare: usize) {
        let (bare, others): (TyVec<'p>, TyVec<'p>) =
            targets.iter().copied().partition(|&target| self.context.index_of(target).is_some());
        others.iter().for_each(|&target| self.infer(source, target));
        if bare.len() <= max_bare {
            self.with(Priority::BARE_VARIABLE, |matcher| bare.iter().for_each(|&target| matcher.infer(source, target)));
        }
    }

    fn infer_to_conditional(&mut self, source: Ty<'p>, target: Ty<'p>) {
        let checker = self.checker;
        let Some(to) = target.conditional() else { return };
        let branches = [checker.then_type(to), checker.otherwise_type(to)];
        match source.conditional() {
            Some(from) => {
                let pairs = [
                    (from.check, to.check),
                    (from.extends, to.extends),
                    (checker.then_type(from), branches[0]),
                    (checker.otherwise_type(from), branches[1]),
                ];
                pairs.into_iter().for_each(|(from, to)| self.infer(from, to));
            }
            None => {
                let priority =
                    if self.is_contravariant { Priority::CONTRAVARIANT_CONDITIONAL } else { Priority::DIRECT };
                self.with(priority, |matcher| matcher.infer_to_each(source, &branches, branches.len()));
            }
        }
    }

    fn infer_to_template(&mut self, source: Ty<'p>, template: &'p Template<'p>) {
        let checker = self.checker;
        let Some(pieces) = checker.split_by_template(source, template) else {
            if template.texts.iter().all(|&text| text == Atom::EMPTY) {
                template.parts.iter().for_each(|&hole| self.infer(checker.known.never, hole));
            }
            return;
        };
        for (&piece, &hole) in pieces.iter().zip(template.parts.items()) {
            // `infer N extends number` reads the text as a number.
            let bound = self
                .context
                .index_of(hole)
                .and_then(|_| checker.base_constraint(hole))
                .filter(|bound| !bound.may_be(Flags::STRING));
            let parsed = bound.zip(piece.literal()).and_then(|(bound, text)| {
                bound.alternatives().find_map(|member| match member.kind {
                    Kind::Literal(literal) => (literal.value == text.value).then_some(member),
                    _ if member.is(Flags::NUMBER) => text.value.as_number().map(|_| checker.number_literal(text.value)),
                    _ => None,
                })
            });
            self.infer(parsed.unwrap_or(piece), hole);
        }
    }

    fn infer_from_objects(&mut self, source: Ty<'p>, target: Ty<'p>) {
        let checker = self.checker;
        if self.are_same_generic(source, target) {
            return self.infer_from_arguments(source.symbol(), &checker.arguments(source), &checker.arguments(target));
        }
        if checker.is_generic_mapped(source) && checker.is_generic_mapped(target) {
            self.infer(checker.mapped_keys(source), checker.mapped_keys(target));
            self.infer(checker.mapped_template(source), checker.mapped_template(target));
            if let Some((from, to)) = checker.mapped_rename(source).zip(checker.mapped_rename(target)) {
                self.infer(from, to);
            }
        }
        let is_inverted = target.mapped().is_some()
            && checker.mapped_rename(target).is_none()
            && self.infer_to_mapped(source, target, checker.mapped_keys(target));
        if is_inverted || self.are_unrelated(source, target) {
            return;
        }
        if checker.is_array_or_tuple(source) && checker.is_array_or_tuple(target) {
            return match target.tuple() {
                Some(tuple) => self.infer_to_tuple(source, target, tuple),
                None => self.infer_from_indexes(source, target),
            };
        }
        for &property in checker
            .properties(target)
            .iter()
            .filter(|property| !property.is(PropFlags::CLOSED) || target.reference().is_none())
        {
            if let Some(offered) = checker.property(source, property.name)
                && checker.type_of_property(property).has(Traits::OPEN)
            {
                self.infer(checker.stated_type(offered), checker.stated_type(property));
            }
        }
        self.infer_from_signatures(source, target, Invoke::Call);
        self.infer_from_signatures(source, target, Invoke::Construct);
        self.infer_from_indexes(source, target);
    }

    /// Each has a required property that the other lacks, or they disagree on a literal one.
    fn are_unrelated(&self, source: Ty<'p>, target: Ty<'p>) -> bool {
        let checker = self.checker;
        if let Some((from, to)) = source.tuple().zip(target.tuple()) {
            return !to.slots.contains(&Slot::Variadic) && to.min_length > from.min_length
                || !to.is_variable() && (from.is_variable() || to.fixed_length < from.fixed_length);
        }
        let lacks = |holder: Ty<'p>, wanted: Ty<'p>, by_literal: bool| {
            checker.properties(wanted).iter().filter(|property| !property.is_optional()).any(|&property| match checker
                .property(holder, property.name)
            {
                None => true,
                Some(offered) if by_literal && !property.is(PropFlags::METHOD) => {
                    let literal = checker.type_of_property(property);
                    literal.is(Flags::UNIT)
                        && !checker.type_of_property(offered).is(Flags::ANY)
                        && checker.type_of_property(offered).regular() != literal.regular()
                }
                Some(_) => false,
            })
        };
        lacks(source, target, true) && (source.is_global_this() || lacks(target, source, false))
    }

    /// Overloads are paired from the end, where the most general one is.
    fn infer_from_signatures(&mut self, source: Ty<'p>, target: Ty<'p>, invoke: Invoke) {
        let checker = self.checker;
        let targets = checker.signatures(target, invoke);
        let sources = if targets.is_empty() { &[] } else { checker.signatures(source, invoke) };
        for (at, &target) in targets.iter().enumerate().filter(|_| !sources.is_empty()) {
            let (source, target) = (
                checker.at_constraints(sources[(sources.len() + at).saturating_sub(targets.len())]),
                checker.erased(target),
            );
            if !source.is(SigFlags::RETURN_ONLY) {
                let outer = self.strictness;
                self.strictness = match (outer, checker.method_strictness(target)) {
                    (Strictness::Bivariant, _) | (_, Strictness::Contravariant) => outer,
                    (_, inner) => inner,
                };
                checker.each_parameter_pair(source, target, &mut |from, to| match checker.mode {
                    _ if self.priority.contains(Priority::ALWAYS_STRICT) => self.flipped(from, to),
                    Mode::Loose => self.infer(from, to),
                    Mode::Strict | Mode::Methods => self.flipped_by_flag(from, to),
                });
                self.strictness = outer;
            }
            checker.each_result_pair(source, target, &mut |from, to| self.infer(from, to));
        }
    }

    fn infer_from_indexes(&mut self, source: Ty<'p>, target: Ty<'p>) {
        let checker = self.checker;
        let priority = if source.mapped().is_some() && target.mapped().is_some() {
            Priority::HOMOMORPHIC
        } else {
            Priority::DIRECT
        };
        for index in checker.indexes(target) {
            let mut values = TyVec::new();
            if checker.has_inferable_index(source) {
                let covered = checker
                    .properties(source)
                    .iter()
                    .filter(|&&property| checker.key_applies(checker.key_of_property(property), index.key));
                values.extend(covered.map(|&property| match checker.type_of_property(property) {
                    ty if property.is_optional() => checker.when_present(ty),
                    ty => ty,
                }));
                values.extend(
                    checker
                        .indexes(source)
                        .iter()
                        .filter(|other| checker.key_applies(other.key, index.key))
                        .map(|other| other.value),
                );
            }
            let listed = (!values.is_empty()).then(|| checker.union(&values));
            for value in
                listed.into_iter().chain(checker.applicable_index(source, index.key).map(|offered| offered.value))
            {
                self.with(priority, |matcher| matcher.infer(value, index.value));
            }
        }
    }
}

/// Two instances of one declaration.
fn is_close_match<'p>(source: Ty<'p>, target: Ty<'p>) -> bool {
    let declaration =
        |ty: Ty<'p>| ty.object().and_then(|object| object.declaration).or(ty.mapped().map(|mapped| mapped.declaration));
    source.symbol().is_some() && source.symbol() == target.symbol()
        || declaration(source).is_some() && declaration(source) == declaration(target)
        || source
            .alias
            .zip(target.alias)
            .is_some_and(|(from, to)| from.symbol == to.symbol && !from.arguments.is_empty())
}
