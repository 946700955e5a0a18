//! Sound variance: the positions in which a type parameter stands, and the cheapest chain of members to each.
//!
//! - Answers: `Positions`, for `sound` variance and for views.
//! - Asks: members and declarations.
//!
//! This is a shortest-path search. Each parameter of a generic declaration has one goal, shared by all who ask. Where a
//! walk meets `Box<X>`, it waits on the goal for `Box`, and goes on into `X` once for each position that turns up there.
//! Positions are only ever added, so cycles end, and the result is the least fixpoint whatever was asked first.

mod library;
mod parts;
mod reading;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use bitflags::bitflags;
use rustc_hash::{FxHashMap, FxHashSet};

pub use library::{fixed_position, readonly_counterpart};
pub use parts::{Link, Part, Subject, Via};

use super::Mode;
use super::prelude::*;

/// The steps that one goal may take. Only a type that expands without end comes near it.
const MAX_STEPS: u32 = 20_000;

/// A step in which the checker ran into one of its own limits was costly, and counts as this many.
const STEPS_AT_LIMIT: u32 = 1_000;

/// Clearing a set takes time by its capacity, and most searches are tiny.
const KEPT_CAPACITY: usize = 512;

/// A chain is cut off after this many links.
const MAX_LINKS: usize = 64;

bitflags! {
    /// Where a type parameter stands. Both directions make it invariant, and neither independent.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Position: u8 {
        const OUT = 1;
        const IN = 1 << 1;
        /// It reaches a type that does not resolve, and so could stand anywhere.
        const UNRESOLVED = 1 << 2;
        const LIMIT = 1 << 3;
    }
}

impl Position {
    pub const INVARIANT: Position = Position::OUT.union(Position::IN);
    pub const UNDECIDED: Position = Position::UNRESOLVED.union(Position::LIMIT);

    pub fn flipped(self) -> Position {
        self.then(Position::IN)
    }

    /// The position of what stands at `inner` within something that stands at `self`.
    pub fn then(self, inner: Position) -> Position {
        if self.is_empty() || inner.is_empty() {
            return Position::empty();
        }
        let meets = |outer, wanted| self.contains(outer) && inner.contains(wanted);
        let mut position = (self | inner) & Position::UNDECIDED;
        position.set(Position::OUT, meets(Position::OUT, Position::OUT) || meets(Position::IN, Position::IN));
        position.set(Position::IN, meets(Position::OUT, Position::IN) || meets(Position::IN, Position::OUT));
        position
    }
}

/// Indexes `Positions::goals`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GoalId(u32);

/// The way to somewhere: its cost, and its last entry in `Positions::trails`.
#[derive(Clone, Copy, Default)]
struct Way {
    cost: u32,
    trail: Option<u32>,
    /// The member that it starts at.
    member: Option<Atom>,
}

struct Trail<'p> {
    before: Option<u32>,
    link: Link<'p>,
    /// For a type argument, the way through the generic declaration to its parameter.
    inside: Option<u32>,
}

/// A walk that has reached `subject` at a single position.
#[derive(Clone, Copy)]
struct Visit<'p> {
    goal: GoalId,
    subject: Subject<'p>,
    position: Position,
    way: Way,
}

/// One type parameter, as it is being looked for in one declaration or type.
struct Goal<'p> {
    owner: Option<Sym<'p>>,
    parameter: Ty<'p>,
    position: Position,
    found: smallvec::SmallVec<[(Position, Way); 2]>,
    /// Type arguments that stand for the parameter.
    waiting: Vec<(Visit<'p>, Link<'p>)>,
    /// The goals that it has waited on.
    inputs: Vec<GoalId>,
    steps: u32,
}

/// What a search is for.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Aim {
    #[default]
    Sound,
    /// Chains that count in this mode are preferred to shorter ones that do not.
    Explain(Mode),
    /// Goes on past invariance, so that `Positions::reach` sees everything.
    Survey,
    /// Counts only what the compiler would if it let nothing go either way. It never counts a write.
    Reading,
}

/// How much there is to a parameter's variance.
#[derive(Clone, Copy, Default)]
pub struct Reach {
    /// The members and types that it flows through, in its own declaration and in those that this refers to.
    pub steps: usize,
    pub is_cyclic: bool,
}

/// Every call must be given the same checker.
#[derive(Default)]
pub struct Positions<'p> {
    aim: Aim,
    goals: Vec<Goal<'p>>,
    declared: FxHashMap<(Sym<'p>, Ty<'p>), GoalId>,
    trails: Vec<Trail<'p>>,
    visits: Vec<Visit<'p>>,
    /// Indexes `visits`: the cheapest first, and of those the earliest.
    queue: BinaryHeap<Reverse<(u32, u32)>>,
    seen: FxHashSet<(GoalId, Subject<'p>, Position)>,
}

impl<'p> Positions<'p> {
    pub fn new(aim: Aim) -> Self {
        Positions { aim, ..Positions::default() }
    }

    /// Looks for a parameter of a class, interface or alias. An annotation on it is set aside.
    pub fn in_declaration(&mut self, checker: &Checker<'p>, symbol: Sym<'p>, parameter: Ty<'p>) -> GoalId {
        let goal = self.goal_for(symbol, parameter);
        self.solve(checker);
        goal
    }

    pub fn in_parts(&mut self, checker: &Checker<'p>, parts: &[Part<'p>], parameter: Ty<'p>) -> GoalId {
        let goal = self.new_goal(None, parameter);
        for &part in parts {
            self.follow(goal, Position::OUT, Way::default(), part);
        }
        self.solve(checker);
        goal
    }

    pub fn in_subject(&mut self, checker: &Checker<'p>, subject: Subject<'p>, parameter: Ty<'p>) -> Position {
        let goal = self.in_parts(checker, &[Part::same(subject)], parameter);
        self.position(goal)
    }

    /// Takes the parameter to be covariant wherever its declaration is referred to. Call this first.
    pub fn assume_covariant(&mut self, symbol: Sym<'p>, parameter: Ty<'p>) {
        let goal = self.new_goal(Some(symbol), parameter);
        self.declared.insert((symbol, parameter), goal);
        self.record(goal, Position::OUT, Way::default());
    }

    pub fn position(&self, goal: GoalId) -> Position {
        self.goal(goal).position
    }

    /// The nearest member that takes the parameter in, or else that gives it out.
    pub fn deciding_member(&self, goal: GoalId) -> Option<Atom> {
        let way_to = |position| self.goal(goal).found.iter().find(|(found, _)| *found == position);
        way_to(Position::IN).or_else(|| way_to(Position::OUT))?.1.member
    }

    /// The cheapest chain that puts the parameter at `position`.
    pub fn chain(&self, goal: GoalId, position: Position) -> Option<Vec<Link<'p>>> {
        let &(_, way) = self.goal(goal).found.iter().find(|(found, _)| *found == position)?;
        let mut links = Vec::new();
        self.unwind(way.trail, &mut links);
        Some(links)
    }

    pub fn reach(&self, checker: &Checker<'p>, start: GoalId) -> Reach {
        let goals = self.closure(checker, start);
        Reach {
            steps: goals.iter().map(|&goal| self.goal(goal).steps as usize).sum(),
            is_cyclic: goals.iter().any(|&goal| self.goal(goal).inputs.contains(&start)),
        }
    }

    /// The parameters of other declarations whose variance the compiler measures on the way, and their positions.
    pub fn dependencies(
        &self,
        checker: &Checker<'p>,
        start: GoalId,
    ) -> impl Iterator<Item = (Sym<'p>, Ty<'p>, Position)> {
        let others = self.closure(checker, start).into_iter().skip(1).map(|goal| self.goal(goal));
        others.filter_map(|goal| Some((goal.owner?, goal.parameter, goal.position)))
    }

    /// `start`, and all that it waits on. Stops at annotated parameters, which the compiler does not measure.
    fn closure(&self, checker: &Checker<'p>, start: GoalId) -> Vec<GoalId> {
        let (mut seen, mut goals, mut next) = (FxHashSet::from_iter([start]), vec![start], 0);
        while let Some(&goal) = goals.get(next) {
            let inputs = self.goal(goal).inputs.iter().copied().filter(|&input| seen.insert(input));
            goals.extend(inputs.filter(|&input| annotated(checker, self.goal(input).parameter).is_empty()));
            next += 1;
        }
        goals
    }

    fn unwind(&self, last: Option<u32>, links: &mut Vec<Link<'p>>) {
        let before = |&at: &u32| self.trails[at as usize].before;
        let entries: Vec<u32> = std::iter::successors(last, before).collect();
        for trail in entries.iter().rev().map(|&at| &self.trails[at as usize]) {
            if links.len() < MAX_LINKS {
                links.push(trail.link);
                self.unwind(trail.inside, links);
            }
        }
    }

    fn goal(&self, goal: GoalId) -> &Goal<'p> {
        &self.goals[goal.0 as usize]
    }

    fn new_goal(&mut self, owner: Option<Sym<'p>>, parameter: Ty<'p>) -> GoalId {
        let (position, found, waiting, inputs, steps) = Default::default();
        self.goals.push(Goal { owner, parameter, position, found, waiting, inputs, steps });
        GoalId(self.goals.len() as u32 - 1)
    }

    fn goal_for(&mut self, symbol: Sym<'p>, parameter: Ty<'p>) -> GoalId {
        if let Some(&goal) = self.declared.get(&(symbol, parameter)) {
            return goal;
        }
        let goal = self.new_goal(Some(symbol), parameter);
        self.declared.insert((symbol, parameter), goal);
        self.push(Visit { goal, subject: Subject::Declaration(symbol), position: Position::OUT, way: Way::default() });
        goal
    }

    fn push(&mut self, visit: Visit<'p>) {
        self.queue.push(Reverse((visit.way.cost, self.visits.len() as u32)));
        self.visits.push(visit);
    }

    fn extend(&mut self, way: Way, link: Link<'p>, inside: Way) -> Way {
        let cost = way.cost.saturating_add(link.cost(self.aim)).saturating_add(inside.cost);
        let member = way.member.or(link.via.member());
        if !matches!(self.aim, Aim::Explain(_)) {
            return Way { cost, trail: None, member };
        }
        self.trails.push(Trail { before: way.trail, link, inside: inside.trail });
        Way { cost, trail: Some(self.trails.len() as u32 - 1), member }
    }

    fn follow(&mut self, goal: GoalId, position: Position, way: Way, part: Part<'p>) {
        let way = part.link.map_or(way, |link| self.extend(way, link, Way::default()));
        for position in position.then(part.position) {
            self.push(Visit { goal, subject: part.subject, position, way });
        }
    }

    fn solve(&mut self, checker: &Checker<'p>) {
        let mut parts = Vec::new();
        while let Some(Reverse((_, at))) = self.queue.pop() {
            let visit = self.visits[at as usize];
            let goal = &mut self.goals[visit.goal.0 as usize];
            let is_settled = goal.position.contains(Position::INVARIANT) && self.aim != Aim::Survey;
            if is_settled || !self.seen.insert((visit.goal, visit.subject, visit.position)) {
                continue;
            }
            let parameter = goal.parameter;
            goal.steps += 1;
            match visit.subject {
                Subject::Type(ty) if ty == parameter => self.record(visit.goal, visit.position, visit.way),
                _ if goal.steps > MAX_STEPS => self.record(visit.goal, Position::LIMIT, visit.way),
                Subject::Type(ty) if ty.has(Traits::UNDECIDED) => {
                    let doubt = if ty == checker.known.too_complex { Position::LIMIT } else { Position::UNRESOLVED };
                    self.record(visit.goal, doubt, visit.way);
                }
                Subject::Argument { generic, parameter, argument } => {
                    self.wait(checker, Visit { subject: Subject::Type(argument), ..visit }, generic, parameter);
                }
                subject => {
                    let split = || {
                        checker.parts(subject, parameter, &mut parts);
                        if self.aim == Aim::Reading {
                            checker.keep_readings(subject, &mut parts);
                        }
                    };
                    let (_, notes) = Notes::capture(|| checker.limits.budgeted(split));
                    if notes.contains(Notes::LIMIT) {
                        goal.steps += STEPS_AT_LIMIT;
                    }
                    parts.drain(..).for_each(|part| self.follow(visit.goal, visit.position, visit.way, part));
                }
            }
        }
        // Every goal has settled, so nothing will come of these.
        self.visits.clear();
        self.seen.clear();
        self.seen.shrink_to(KEPT_CAPACITY);
    }

    /// Goes on with `visit` at each position that `parameter` has in `generic`, now or later.
    fn wait(&mut self, checker: &Checker<'p>, visit: Visit<'p>, generic: Sym<'p>, parameter: Ty<'p>) {
        let input = self.goal_for(generic, parameter);
        let link = Link { via: Via::Argument(generic, parameter), node: None };
        if input != visit.goal {
            let node = parameter.parameter().and_then(|data| data.symbol?.declarations().next());
            let link = Some(Link { via: Via::Annotation(generic, parameter), node });
            let part = Part { subject: visit.subject, position: annotated(checker, parameter), link };
            self.follow(visit.goal, visit.position, visit.way, part);
        }
        let inputs = &mut self.goals[visit.goal.0 as usize].inputs;
        if self.aim == Aim::Survey && !inputs.contains(&input) {
            inputs.push(input);
        }
        for (position, inside) in self.goal(input).found.clone() {
            self.resume(visit, link, position, inside);
        }
        if !self.position(input).contains(Position::INVARIANT) {
            self.goals[input.0 as usize].waiting.push((visit, link));
        }
    }

    fn resume(&mut self, visit: Visit<'p>, link: Link<'p>, inner: Position, inside: Way) {
        let way = self.extend(visit.way, link, inside);
        for position in visit.position.then(inner) {
            self.push(Visit { position, way, ..visit });
        }
    }

    fn record(&mut self, id: GoalId, position: Position, way: Way) {
        let goal = &mut self.goals[id.0 as usize];
        if goal.position.contains(position) {
            return;
        }
        goal.position |= position;
        goal.found.push((position, way));
        let waiting = std::mem::take(&mut goal.waiting);
        for &(visit, link) in &waiting {
            self.resume(visit, link, position, way);
        }
        self.goals[id.0 as usize].waiting = waiting;
    }
}

/// The positions that `in` and `out` claim. They add to those that are found, and never excuse one.
fn annotated<'p>(checker: &Checker<'p>, parameter: Ty<'p>) -> Position {
    let (modifiers, mut position) = (checker.type_parameter(parameter).modifiers(), Position::empty());
    position.set(Position::OUT, modifiers.contains(Modifiers::OUT));
    position.set(Position::IN, modifiers.contains(Modifiers::IN));
    position
}
