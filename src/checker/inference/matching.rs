//! Walks a source and a target side by side, and notes what stands opposite each type parameter.

use super::Inference;
use super::rank::{Detour, Rank};
use super::trail::{Found, Trail};
use super::{Context, InferFrom};
use crate::checker::Strictness;
use crate::checker::prelude::*;

pub(super) struct Matcher<'c, 'p> {
    pub checker: &'c Checker<'p>,
    pub context: &'p Context<'p>,
    whole_target: Ty<'p>,
    pub origin: InferFrom,
    /// That of a candidate which is found here.
    pub rank: Rank,
    pub is_contravariant: bool,
    /// The same in `Mode::Loose`, where parameters do not turn the direction round.
    is_contravariant_in_loose: bool,
    /// The walk has passed a type argument whose variance may be another in `Mode::Methods`.
    varies_with_methods: bool,
    /// The source is a member of a union, whose order in the compiler is that in which it made the types.
    is_in_union: bool,
    /// Set inside the parameters of a method, where candidates count as covariant.
    pub strictness: Strictness,
    /// Stands in for every candidate, where the source is a wildcard.
    substitute: Option<Ty<'p>>,
    pub trail: Trail<'p>,
}

impl<'p> Inference<'_, 'p> {
    pub fn infer(self, source: Ty<'p>, target: Ty<'p>, origin: InferFrom) {
        let Inference { checker, context } = self;
        Matcher::new(checker, context, target, origin).infer(source, target);
        context.absorb_notes();
    }

    /// Infers from the type of a parameter.
    pub fn infer_contravariantly(self, source: Ty<'p>, target: Ty<'p>) {
        let Inference { checker, context } = self;
        Matcher::new(checker, context, target, InferFrom::Argument).flipped(source, target);
        context.absorb_notes();
    }
}

impl<'c, 'p> Matcher<'c, 'p> {
    fn new(checker: &'c Checker<'p>, context: &'p Context<'p>, whole_target: Ty<'p>, origin: InferFrom) -> Self {
        let (is_contravariant, strictness) = (false, Strictness::Contravariant);
        Matcher {
            checker,
            context,
            whole_target,
            is_in_union: false,
            origin,
            rank: Rank::of(origin),
            is_contravariant,
            is_contravariant_in_loose: false,
            varies_with_methods: false,
            strictness,
            substitute: None,
            trail: Trail::default(),
        }
    }

    pub(super) fn infer(&mut self, source: Ty<'p>, target: Ty<'p>) {
        let checker = self.checker;
        if target.has(Traits::OPEN) && !target.is_no_infer() && checker.limits.step() {
            checker.limits.descend(|| self.infer_to_open(source, target));
        }
    }

    /// `target` mentions a type parameter.
    fn infer_to_open(&mut self, source: Ty<'p>, target: Ty<'p>) {
        if source == self.checker.known.wildcard || source.has(Traits::UNDECIDED) {
            self.infer_everywhere(source, target);
        } else if let Some((from, to)) = source.alias.zip(target.alias).filter(|(from, to)| from.symbol == to.symbol) {
            self.infer_from_arguments(Some(from.symbol), &from.arguments, &to.arguments);
        } else if let Some((source, target)) = self.without_matching_members(source, target) {
            let target = self.checker.actual_variable(target);
            match self.context.index_of(target) {
                Some(index) => self.add_candidate(index, source),
                None => self.infer_inside(source, target),
            }
        }
    }

    /// Makes `source` a candidate for each type parameter in `target`. What an undecided type would have given is
    /// undecided too.
    fn infer_everywhere(&mut self, source: Ty<'p>, target: Ty<'p>) {
        let outer = self.substitute.replace(source);
        self.infer(target, target);
        self.substitute = outer;
    }

    /// The type parameters lie somewhere inside `target`.
    fn infer_inside(&mut self, source: Ty<'p>, target: Ty<'p>) {
        if let Some(simpler) = self.simpler_access(target) {
            self.infer(source, simpler);
        }
        if !target.is_no_infer() && !self.infer_operand_by_operand(source, target) {
            self.infer_across_kinds(source, target);
        }
    }

    /// `{ [P in K]: Box<T> }[K]` hides a `Box<T>`, and `(A | B)[K]` hides `A[K] | B[K]`.
    fn simpler_access(&self, target: Ty<'p>) -> Option<Ty<'p>> {
        let (checker, Kind::Indexed(&Indexed { object, index })) = (self.checker, target.kind) else { return None };
        let index = checker.simplified(index, false);
        let simpler = match checker.simplified(target, false) {
            same if same == target && index.is(Flags::INSTANTIABLE) => {
                checker.distribute_index(checker.simplified(object, false), index, false)?
            }
            simplified => simplified,
        };
        (simpler != target).then_some(simpler)
    }

    /// Whether both are made by the same type operator. Their operands then stand opposite each other.
    fn infer_operand_by_operand(&mut self, source: Ty<'p>, target: Ty<'p>) -> bool {
        let checker = self.checker;
        match (source.kind, target.kind) {
            // Reading the arguments of two recursive aliases may never end, so those go on the trail.
            (Kind::Reference(from), Kind::Reference(to))
                if self.are_same_generic(source, target) && (from.deferred.is_none() || to.deferred.is_none()) =>
            {
                self.infer_from_arguments(from.target.symbol, &checker.arguments(source), &checker.arguments(target));
            }
            // A subtype has more keys, so `keyof` turns the direction round.
            (Kind::Keyof(from), Kind::Keyof(to)) => self.flipped(from, to),
            (Kind::Indexed(from), Kind::Indexed(to)) => {
                self.infer(from.object, to.object);
                self.infer(from.index, to.index);
            }
            (Kind::Casing(casing, from), Kind::Casing(other, to)) if casing == other => self.infer(from, to),
            _ => return false,
        }
        true
    }

    /// A target with alternatives gets the whole source, so that it can share out the members. Any other gets them
    /// one by one.
    fn infer_across_kinds(&mut self, source: Ty<'p>, target: Ty<'p>) {
        let checker = self.checker;
        if let Kind::Substitution(&Substitution { base, .. }) = source.kind {
            self.infer(base, target);
            let rank = self.rank.via(Detour::Substitution);
            return self.ranked(rank, |matcher| matcher.infer(checker.substituted(source), target));
        }
        match target.kind {
            Kind::Conditional(_) => self.visit(source, target, Self::infer_to_conditional),
            Kind::Union(union) => self.infer_to_union(source, union.members.items()),
            Kind::Intersection(intersection) => self.infer_to_each(source, intersection.members.items(), 1),
            Kind::Keyof(operand) if source.is_literal_like() || source.is(Flags::STRING) => {
                let rank = Rank { is_from_key: true, ..self.rank };
                self.ranked(rank, |matcher| matcher.flipped(checker.object_with_keys(source), operand));
            }
            _ if source.is(Flags::UNION) => {
                let outer = self.is_in_union;
                self.is_in_union |= source.union_members().filter(|it| !it.is(Flags::PRIMITIVE)).nth(1).is_some();
                source.union_members().for_each(|member| self.infer(member, target));
                self.is_in_union = outer;
            }
            Kind::Template(template) => self.infer_to_template(source, template),
            _ => self.infer_from_apparent(checker.reduced(source), target),
        }
    }

    /// Goes by the members that a value of type `source` has: `"abc"` against `{ length: T }` gives `number`.
    fn infer_from_apparent(&mut self, source: Ty<'p>, target: Ty<'p>) {
        let stays_generic =
            self.origin == InferFrom::ConditionalTest && source.is(Flags::INTERSECTION | Flags::INSTANTIABLE);
        match if stays_generic { source } else { self.checker.apparent(source) } {
            apparent if apparent.is(Flags::OBJECT | Flags::INTERSECTION) && !target.is(Flags::OBJECT) => {}
            apparent if apparent.is(Flags::OBJECT | Flags::INTERSECTION) => {
                self.visit(apparent, target, Self::infer_from_objects);
            }
            // From `T` to itself, `T extends Unresolved` would lead back to the same pair.
            apparent if apparent != source && source != target => self.infer(apparent, target),
            _ => {}
        }
    }

    fn add_candidate(&mut self, index: usize, source: Ty<'p>) {
        let (checker, context, rank) = (self.checker, self.context, self.rank);
        if source.has(Traits::NON_INFERRABLE) || source == checker.known.pattern_any {
            return;
        }
        self.trail.record(Found::Candidate(rank));
        let mut found = context.candidates[index].get();
        if found.is_fixed {
            return;
        }
        found.other_modes.note_contest(found.rank, rank, self.differing_modes());
        if found.rank.is_none_or(|known| rank < known) {
            found = super::Candidates { rank: Some(rank), arity: found.arity, ..Default::default() };
        }
        if found.rank == Some(rank) {
            self.record(&mut found, self.substitute.unwrap_or(source));
        }
        found.is_nested = found.is_nested
            || !rank.is_from_result && !checker.occurs_at_top_level(context.parameters[index], self.whole_target, 0);
        context.candidates[index].set(found);
        context.forget_choices();
    }

    /// Files `candidate` under the direction in which it was found, in this mode and in the others.
    fn record(&self, found: &mut super::Candidates<'p>, candidate: Ty<'p>) {
        let direction_counts = self.strictness == Strictness::Contravariant;
        let list =
            if direction_counts && self.is_contravariant { &mut found.contravariant } else { &mut found.covariant };
        if !list.contains(&candidate) {
            *list = self.checker.store.collect(list.iter().copied().chain([candidate]));
        }
        found.is_unordered |= self.is_in_union;
        let is_input_in_loose = direction_counts && self.is_contravariant_in_loose;
        found.other_modes.add(self.checker, candidate, self.differing_modes(), is_input_in_loose);
    }

    pub(super) fn are_same_generic(&self, source: Ty<'p>, target: Ty<'p>) -> bool {
        source.shares_target(target) || self.checker.is_array(source) && self.checker.is_array(target)
    }

    pub(super) fn ranked(&mut self, rank: Rank, run: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.rank, rank);
        run(self);
        self.rank = outer;
    }

    pub(super) fn flipped(&mut self, source: Ty<'p>, target: Ty<'p>) {
        self.is_contravariant_in_loose = !self.is_contravariant_in_loose;
        self.flipped_by_flag(source, target);
        self.is_contravariant_in_loose = !self.is_contravariant_in_loose;
    }

    pub(super) fn flipped_by_flag(&mut self, source: Ty<'p>, target: Ty<'p>) {
        self.is_contravariant = !self.is_contravariant;
        self.infer(source, target);
        self.is_contravariant = !self.is_contravariant;
    }

    /// The modes in which a candidate found here may count in the other direction.
    fn differing_modes(&self) -> Notes {
        let direction_counts = self.strictness == Strictness::Contravariant || self.rank.is_conditional_input;
        let mut modes = Notes::empty();
        modes.set(Notes::FLAG, direction_counts && self.is_contravariant != self.is_contravariant_in_loose);
        modes.set(
            Notes::METHOD,
            self.varies_with_methods || self.is_contravariant && self.strictness == Strictness::Provisional,
        );
        modes
    }

    /// Runs `walk` on a pair that may lead back to itself, unless the trail ends there.
    fn visit(&mut self, source: Ty<'p>, target: Ty<'p>, walk: fn(&mut Self, Ty<'p>, Ty<'p>)) {
        if self.trail.enter(self.checker, [source, target]) {
            walk(self, source, target);
            self.trail.leave();
        }
    }

    pub(super) fn infer_from_arguments(&mut self, generic: Option<Sym<'p>>, sources: &[Ty<'p>], targets: &[Ty<'p>]) {
        let variances = generic
            .filter(|_| !targets.is_empty())
            .and_then(|symbol| self.checker.generic(symbol).variances())
            .unwrap_or_default();
        for (at, (&source, &target)) in
            sources.iter().zip(targets).enumerate().filter(|(_, (_, target))| target.has(Traits::OPEN))
        {
            let (variance, outer) = (variances.get(at), self.varies_with_methods);
            // With strict methods a bivariant parameter can turn contravariant, and a contravariant one invariant.
            self.varies_with_methods |=
                variance.is_some_and(|variance| variance.contravariant && variance.notes.contains(Notes::METHOD));
            match variance.filter(|variance| variance.is_contravariant()) {
                Some(variance) if variance.notes.contains(Notes::FLAG) => self.flipped_by_flag(source, target),
                Some(_) => self.flipped(source, target),
                None => self.infer(source, target),
            }
            self.varies_with_methods = outer;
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
                bound.union_members().find_map(|member| match member.kind {
                    Kind::Literal(literal) => (literal.value == text.value).then_some(member),
                    _ if member.is(Flags::NUMBER) => text.value.as_number().map(|_| checker.number_literal(text.value)),
                    _ => None,
                })
            });
            self.infer(parsed.unwrap_or(piece), hole);
        }
    }
}
