//! One trial: a function's body, checked with one parameter widened.
//!
//! Trials have checkers of their own, so that no finding can rest on a widened type. Warming a checker up costs far more
//! than one body does, so a checker serves one trial after another for as long as none can see what another widened.

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use super::needs::{self, Need};
use super::reach;
use crate::analysis::places::span_of;
use crate::checker::trial::{PassedOn, Widening};
use crate::checker::{Checker, ErrorKind, Flags, Mode, Notes, SiteError, Ty};
use crate::program::{Environment, NodeRef};
use crate::syntax::{Atom, FunctionKind, Modifiers, Node};

/// The notes that put an error in doubt. An unresolved type that only passed as `any` beside it does not.
const AGAINST_ERROR: Notes = Notes::GUESSED.union(Notes::LIMIT).union(Notes::ORDER);

const CHECKERS_IN_AN_ARENA: usize = 32;

#[derive(Default)]
pub struct Outcome {
    pub failures: Vec<Failure>,
    /// Every use of the parameter was judged.
    pub is_complete: bool,
}

/// An error that the wide type brings.
pub struct Failure {
    pub need: Need,
    /// For a call, the widenings of its callee that would let it through.
    pub passed_on: Vec<Widening>,
}

/// The checkers of a series of trials.
pub struct Bench<'p> {
    environment: Environment<'p>,
    arena: &'p Bump,
    /// Has nothing widened.
    before: Checker<'p>,
    /// Each with the functions in which it has a parameter widened.
    shared: Vec<(Checker<'p>, Vec<NodeRef<'p>>)>,
    checkers_made: usize,
}

impl<'p> Bench<'p> {
    pub fn new(environment: Environment<'p>, arena: &'p Bump) -> Self {
        let before = Checker::new(environment, Mode::Strict, arena);
        Bench { environment, arena, before, shared: Vec::new(), checkers_made: 0 }
    }

    /// Whether it is time to free the arena, and go on with another.
    pub fn is_spent(&self) -> bool {
        self.checkers_made >= CHECKERS_IN_AN_ARENA
    }

    pub fn run(&mut self, widening: &Widening) -> Outcome {
        let parameter = widening.parameter.find(self.environment.program);
        let function = parameter.parent();
        let is_name = parameter.name().atom().is_some_and(|name| name != Atom::THIS);
        // These can give a member of the class its type.
        if !is_name || matches!(function.function_kind(), Some(FunctionKind::Constructor | FunctionKind::Setter)) {
            let after = self.new_checker();
            let trial = after.widen_declaration(widening).then(|| judge(&self.before, &after, parameter).0);
            return trial.unwrap_or_default();
        }
        let overlaps = |other: &NodeRef<'p>| {
            other.file.id == function.file.id && (other.contains(function) || function.contains(*other))
        };
        let is_free =
            |(after, used): &(Checker<'p>, Vec<_>)| !used.iter().any(overlaps) && after.widen_in_body(widening);
        let at = match self.shared.iter().position(is_free) {
            Some(at) => at,
            None => {
                let after = self.new_checker();
                if !after.widen_in_body(widening) {
                    return Outcome::default();
                }
                self.shared.push((after, Vec::new()));
                self.shared.len() - 1
            }
        };
        let (outcome, has_leaked) = judge(&self.before, &self.shared[at].0, parameter);
        if has_leaked {
            _ = self.shared.remove(at)
        } else {
            self.shared[at].1.push(function)
        }
        outcome
    }

    fn new_checker(&mut self) -> Checker<'p> {
        self.checkers_made += 1;
        Checker::new(self.environment, Mode::Strict, self.arena)
    }
}

/// The outcome, and whether the wide type has reached the function's signature by inference.
fn judge<'p>(before: &Checker<'p>, after: &Checker<'p>, parameter: NodeRef<'p>) -> (Outcome, bool) {
    let function = parameter.parent();
    // A parameter property and a setter also change a member, which code outside the class may read.
    let is_member =
        parameter.has(Modifiers::PARAMETER_PROPERTY) || function.function_kind() == Some(FunctionKind::Setter);
    let scope = if is_member { function.parent() } else { function };
    let outcome = Outcome { failures: Vec::new(), is_complete: !is_member };
    let mut trial = Trial { before, after, scope, changed: FxHashMap::default(), outcome };
    _ = (before.limits.renew(), after.limits.renew());
    let (has_leaked, _) = Notes::capture(|| {
        let nodes = if is_member { scope.subtree().collect() } else { reach::nodes_reached_by(parameter) };
        nodes.into_iter().filter(|node| node.file.syntax.role(node.id).is_checked).for_each(|node| trial.check(node));
        before.limits.budgeted(|| after.limits.budgeted(|| trial.check_inferred_result(function)))
    });
    (trial.outcome, has_leaked)
}

struct Trial<'c, 'p> {
    before: &'c Checker<'p>,
    after: &'c Checker<'p>,
    scope: NodeRef<'p>,
    /// For each name that was asked about, whether the widening changes its type.
    changed: FxHashMap<NodeRef<'p>, bool>,
    outcome: Outcome,
}

impl<'p> Trial<'_, 'p> {
    fn check(&mut self, node: NodeRef<'p>) {
        let verdict = self.after.check_site(node);
        let mut is_in_doubt = verdict.notes.intersects(Notes::UNDECIDED | Notes::ORDER);
        let earlier = if verdict.errors.is_empty() { Vec::new() } else { self.before.check_site(node).errors };
        for error in &verdict.errors {
            let is_unjudged = |error: &SiteError<'p>| error.kind == ErrorKind::Unjudged;
            let mut same =
                earlier.iter().filter(|old| old.start == error.start && is_unjudged(old) == is_unjudged(error));
            if is_unjudged(error) {
                let digest = error.misused.map(|ty| self.after.digest(ty));
                self.outcome.is_complete &= same.any(|old| old.misused.map(|ty| self.before.digest(ty)) == digest);
            } else if same.next().is_some() || verdict.error_notes.intersects(AGAINST_ERROR) || is_silenced(node, error)
            {
                // An error that was there already may hide one that the wide type brings.
                is_in_doubt = true;
            } else {
                self.add_failure(node, error);
            }
        }
        if is_in_doubt && self.outcome.is_complete && node.subtree().any(|part| self.has_changed(part)) {
            self.outcome.is_complete = false;
        }
    }

    fn add_failure(&mut self, node: NodeRef<'p>, error: &SiteError<'p>) {
        let after = self.after;
        let passed_on = match after.limits.budgeted(|| error.types.map_or(PassedOn::No, |_| after.passed_on(node))) {
            PassedOn::No => Vec::new(),
            PassedOn::To(widenings) => widenings,
            PassedOn::Untried => return self.outcome.is_complete = false,
        };
        self.outcome.failures.push(Failure { need: needs::of_error(after, node, error), passed_on });
    }

    /// Whether `node` declares or names a local value whose type the widening changes.
    fn has_changed(&mut self, node: NodeRef<'p>) -> bool {
        let is_local =
            |declaration: NodeRef<'p>| declaration.file.id == node.file.id && self.scope.contains(declaration);
        let type_in = |checker: &Checker<'p>| {
            checker.limits.budgeted(|| match node.kind() {
                Node::Binding { .. } => checker.declaration(node.parent()).ty(),
                Node::ObjectPattern { .. } | Node::ArrayPattern { .. } => checker.declaration(node.parent()).ty(),
                _ => checker.type_of_expression(node),
            })
        };
        let is_name = match node.kind() {
            Node::Identifier { .. } => {
                self.after.symbol_of_identifier(node).is_some_and(|it| it.declarations().any(is_local))
            }
            Node::This { .. } | Node::Binding { .. } | Node::ObjectPattern { .. } | Node::ArrayPattern { .. } => true,
            _ => false,
        };
        let (before, after) = (self.before, self.after);
        is_name
            && *self
                .changed
                .entry(node)
                .or_insert_with(|| before.digest(type_in(before)) != after.digest(type_in(after)))
    }

    /// `(name: string) => name` returns whatever it is given, so its callers meet the wide type too. Returns
    /// whether the result differs.
    fn check_inferred_result(&mut self, function: NodeRef<'p>) -> bool {
        if function.function().is_some_and(|data| data.return_type.is_some() || data.kind == FunctionKind::Constructor)
        {
            return false;
        }
        let (before, after) = (self.before, self.after);
        let is_same = |old: Ty<'p>, new: Ty<'p>| before.digest(old) == after.digest(new);
        let [old, new] = [before, after].map(|checker| checker.return_type(checker.signature_of(function)));
        let guards = |checker: &Checker<'p>| checker.predicate(checker.signature_of(function)).is_some();
        if is_same(old, new) {
            // `(pet) => pet.kind === "dog"` is a type guard by inference, of whatever its parameter may be.
            self.outcome.is_complete &= !guards(before);
            return guards(before) || guards(after);
        }
        if self.outcome.failures.iter().any(|failure| failure.passed_on.is_empty()) {
            return true;
        }
        let wanted = |checker: &Checker<'p>| checker.function_expression(function).contextual_return_type();
        match wanted(before).zip(wanted(after)).filter(|&(old, new)| is_same(old, new)) {
            Some((_, wanted)) if wanted.is(Flags::VOID) => {}
            Some((_, wanted)) if !wanted.may_be(Flags::INSTANTIABLE) && !after.is_assignable(new, wanted) => {
                let place = function.returned_expressions().flatten().next().unwrap_or(function);
                let need = needs::of_mismatch(after, span_of(place), (new, wanted));
                self.outcome.failures.push(Failure { need, passed_on: Vec::new() });
            }
            _ => self.outcome.is_complete = false,
        }
        true
    }
}

fn is_silenced(node: NodeRef<'_>, error: &SiteError<'_>) -> bool {
    node.file.silenced_lines().any(|(_, line)| line.contains(&error.start))
}
