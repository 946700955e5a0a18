//! The walk from a reference back through the flow graph, and what joins and loops make of the types that reach them.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::mentions::Mentions;
use super::subject::{Root, Subject};
use super::{Facts, is_large};
use crate::checker::prelude::*;
use crate::program::FileId;
use crate::syntax::{Edges, Flow, FlowId, Outcome};

/// How many narrowings may rest on one another, over all the walks that are under way.
const MAX_DEPTH: u32 = 4_000;

/// A file that goes past that once does so at site after site, so its later walks stop here.
const REDUCED_DEPTH: u32 = 100;

/// A walk that passes this many flows leaves a checkpoint.
const LONG_WALK: u32 = 256;

/// Where earlier walks for one reference started, and their results. The latest is first.
pub(super) type Checkpoints<'p> = [Option<(FlowId, Noted<State<'p>>)>; 4];

/// What is known of the reference at one flow.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State<'p> {
    Plain(Ty<'p>),
    /// An array that began as `[]`, with the union of what has been put into it.
    Evolving(Ty<'p>),
}

type States<'p> = SmallVec<[State<'p>; 4]>;

/// All that a walk's result depends on, besides the flow at which it starts.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct WalkKey<'p> {
    file: FileId,
    subject: Subject<'p>,
    declared: Ty<'p>,
    initial: Ty<'p>,
    is_settled: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct LoopKey<'p> {
    head: FlowId,
    walk: WalkKey<'p>,
}

/// All that the result of one test depends on.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct RefinementKey<'p> {
    test: (FileId, FlowId),
    subject: Subject<'p>,
    declared: Ty<'p>,
    before: Ty<'p>,
}

/// A loop whose back edges are being followed. Coming to its head again gives what has been found so far.
pub(super) struct OpenLoop<'p> {
    key: LoopKey<'p>,
    so_far: State<'p>,
    /// The types of the expressions that went by `so_far`.
    pub types: Memo<u64, Ty<'p>>,
}

pub(super) struct Walk<'c, 'p> {
    pub checker: &'c Checker<'p>,
    /// The reference, or what stands in for it.
    pub node: NodeRef<'p>,
    pub subject: Subject<'p>,
    pub declared: Ty<'p>,
    /// Its type where its function starts.
    initial: Ty<'p>,
    start: FlowId,
    mentions: Mentions<'p>,
    seen: FxHashMap<FlowId, State<'p>>,
    /// The `finally` blocks that are being left, and the way that each was entered.
    finally_entries: Vec<(FlowId, Edges)>,
    /// The earliest open loop that the types so far rest on.
    provisional: Option<FlowId>,
    checkpoints: Option<Checkpoints<'p>>,
    /// The flows that it has passed.
    length: u32,
}

impl<'c, 'p> Walk<'c, 'p> {
    pub fn new(
        checker: &'c Checker<'p>,
        node: NodeRef<'p>,
        start: FlowId,
        subject: Subject<'p>,
        mentions: Mentions<'p>,
        declared: Ty<'p>,
    ) -> Self {
        let (seen, finally_entries) = Default::default();
        Walk {
            checker,
            node,
            subject,
            declared,
            initial: declared,
            start,
            mentions,
            seen,
            finally_entries,
            provisional: None,
            checkpoints: None,
            length: 0,
        }
    }

    pub fn starting_as(self, initial: Ty<'p>) -> Self {
        Walk { initial, ..self }
    }

    pub fn run(mut self) -> Ty<'p> {
        let checker = self.checker;
        let state = self.state_at_start();
        if matches!(state, State::Evolving(_)) && checker.is_array_operation(self.node) {
            return checker.known.auto_array;
        }
        let ty = self.finished(state);
        // `x!` where `x` can only be null is taken as a sign that the flow misses something.
        let is_asserted = matches!(self.node.parent().kind(), Node::NonNull { .. });
        if is_asserted && !ty.is(Flags::NEVER) && !checker.has_facts(ty, Facts::NE_UNDEFINED_OR_NULL) {
            self.declared
        } else {
            ty
        }
    }

    fn key(&self) -> WalkKey<'p> {
        let (file, subject) = (self.node.file.id, self.subject.clone());
        WalkKey { file, subject, declared: self.declared, initial: self.initial, is_settled: self.is_settled() }
    }

    /// Walks back only as far as an earlier read, so that a thousand reads in a row do not take a million steps.
    fn state_at_start(&mut self) -> State<'p> {
        let (checker, file) = (self.checker, self.node.file.id);
        if checker.flow.with_checkpoints.get() == Some(file) {
            self.checkpoints = checker.flow.checkpoints.get(&self.key());
        }
        let (state, is_lasting) = checker.record_lasting(|| self.state_at(self.start));
        if is_lasting && (self.length >= LONG_WALK || self.checkpoints.is_some()) {
            let mut checkpoints = self.checkpoints.unwrap_or_default();
            checkpoints.rotate_right(1);
            checkpoints[0] = Some((self.start, state));
            checker.flow.checkpoints.set(self.key(), Noted::given(checkpoints));
            checker.flow.with_checkpoints.set(Some(file));
        }
        state.read()
    }

    fn checkpoint_at(&self, id: FlowId) -> Option<State<'p>> {
        let checkpoints = self.checkpoints.as_ref().filter(|_| self.finally_entries.is_empty())?;
        checkpoints.iter().flatten().find(|(at, _)| *at == id).map(|(_, state)| state.read())
    }

    /// The type once `test`, which stands at the start of the walk, has had this outcome.
    pub fn run_through(mut self, test: NodeRef<'p>, outcome: Outcome) -> Ty<'p> {
        let state = self.state_at(self.start);
        self.by_outcome(self.finished(state), test, outcome)
    }

    pub fn finished(&self, state: State<'p>) -> Ty<'p> {
        let checker = self.checker;
        match state {
            State::Plain(ty) => ty,
            State::Evolving(element) if element.is(Flags::NEVER) => checker.array_of(checker.known.any),
            State::Evolving(element) => {
                checker.array_of(checker.subtype_union(&element.union_members().collect::<TyVec<'p>>()))
            }
        }
    }

    pub fn state_at(&mut self, mut id: FlowId) -> State<'p> {
        let syntax = &self.node.file.syntax;
        let mut mentioned = self.mentions.latest(id);
        loop {
            if id == FlowId::UNREACHABLE {
                return State::Plain(self.declared);
            }
            if id < self.mentions.first {
                return State::Plain(self.initial);
            }
            if let Some(state) = self.checkpoint_at(id) {
                return state;
            }
            self.length += 1;
            if mentioned > id {
                mentioned = self.mentions.latest(id);
            }
            let flow = syntax.flow(id);
            let matters = match flow {
                Flow::Start { closure } => {
                    match closure.filter(|&(function, _)| self.sees_out_of(self.node.to(function))) {
                        Some((_, outer)) => {
                            id = outer;
                            continue;
                        }
                        None => return State::Plain(self.initial),
                    }
                }
                Flow::Join { fork, .. } => mentioned > fork,
                Flow::Loop { last, .. } => self.mentions.latest(last) > id,
                Flow::AfterFinally { join, .. } => mentioned > syntax.flow(join).dominator(),
                Flow::Call { call, .. } => {
                    mentioned == id && self.checker.flow_at(self.node.to(call)).statement_signature().is_some()
                }
                _ => mentioned == id,
            };
            if matters {
                return self.visit(id, flow);
            }
            id = flow.dominator();
        }
    }

    /// Whether what is known where `function` is made still holds inside it.
    fn sees_out_of(&self, function: NodeRef<'p>) -> bool {
        self.subject.steps.is_empty()
            && match self.subject.root {
                Root::Variable(symbol) => {
                    let is_own = symbol.variable().is_some_and(|declaration| declaration.id > function.id);
                    !is_own && (function.is_invoked_at_once() || self.is_settled())
                }
                Root::This => function.function_kind() == Some(FunctionKind::Arrow),
                Root::Super | Root::Pattern(_) => true,
            }
    }

    fn is_settled(&self) -> bool {
        let Root::Variable(symbol) = self.subject.root else { return false };
        self.declared != self.checker.known.auto_array && self.checker.is_settled_at(symbol, self.node.place().start)
    }

    fn visit(&mut self, id: FlowId, flow: Flow) -> State<'p> {
        if let Some(&state) = self.seen.get(&id) {
            return state;
        }
        let (checker, node) = (self.checker, self.node);
        let depth = checker.flow.depth.get();
        if depth >= MAX_DEPTH {
            checker.flow.too_deep.set(Some(node.file.id));
        }
        if depth >= REDUCED_DEPTH && checker.flow.too_deep.get() == Some(node.file.id) || !checker.limits.step() {
            return State::Plain(checker.give_up());
        }
        checker.flow.depth.set(depth + 1);
        let state = match flow {
            Flow::Assignment { target, previous } => self.after_assignment(node.to(target), previous),
            Flow::ArrayMutation { array, mutation, previous } => {
                self.after_array_mutation(node.to(array), node.to(mutation), previous)
            }
            Flow::Condition { test, outcome, previous } => self
                .refine(previous, |walk, ty| walk.remembering(id, ty, || walk.by_outcome(ty, node.to(test), outcome))),
            Flow::Call { call, previous } => self.refine(previous, |walk, ty| walk.by_assertion(ty, node.to(call))),
            Flow::Cases { switch, start, end, previous } => {
                self.refine(previous, |walk, ty| walk.by_cases(ty, node.to(switch), start as usize..end as usize))
            }
            Flow::Join { edges, fork } => {
                let entered_by = self.finally_entries.iter().rfind(|entry| entry.0 == id);
                self.at_join(entered_by.map_or(edges, |entry| entry.1), fork)
            }
            Flow::Loop { entry, back, .. } => self.at_loop(id, entry, back),
            Flow::AfterFinally { join, edges, previous } => {
                self.finally_entries.push((join, edges));
                self.forget(join, previous);
                let state = self.state_at(previous);
                self.forget(join, previous);
                self.finally_entries.pop();
                state
            }
            Flow::Unreachable | Flow::Start { .. } => State::Plain(self.initial),
        };
        checker.flow.depth.set(depth);
        if depth > 0 {
            self.seen.insert(id, state);
        }
        state
    }

    fn forget(&mut self, first: FlowId, last: FlowId) {
        self.seen.retain(|id, _| !(first..=last).contains(id));
    }

    /// The state at `previous`, after `narrow`.
    pub fn refine(&mut self, previous: FlowId, narrow: impl FnOnce(&Self, Ty<'p>) -> Ty<'p>) -> State<'p> {
        let state = self.state_at(previous);
        let ty = self.finished(state);
        if ty.is(Flags::NEVER) || ty.has(Traits::UNDECIDED) {
            return state;
        }
        let narrowed = narrow(self, ty);
        if narrowed == ty { state } else { State::Plain(self.provisionally(narrowed)) }
    }

    /// Runs `narrow`, the test at `flow`, unless another walk has had the same large union there.
    fn remembering(&self, flow: FlowId, before: Ty<'p>, narrow: impl FnOnce() -> Ty<'p>) -> Ty<'p> {
        if !is_large(before) {
            return narrow();
        }
        let (checker, subject) = (self.checker, self.subject.clone());
        let key = RefinementKey { test: (self.node.file.id, flow), subject, declared: self.declared, before };
        checker.flow.refinements.get(&key).unwrap_or_else(|| {
            let (after, is_lasting) = checker.record_lasting(narrow);
            if is_lasting { checker.flow.refinements.set(key, after) } else { after.read() }
        })
    }

    /// A `never` that a later turn of a loop may widen is marked as such.
    fn provisionally(&self, ty: Ty<'p>) -> Ty<'p> {
        if ty.is(Flags::NEVER) && self.provisional.is_some() { self.checker.known.silent_never } else { ty }
    }

    /// Calls that never return are looked for only here, and only on an edge that would change the result.
    fn at_join(&mut self, edges: Edges, fork: FlowId) -> State<'p> {
        let (checker, file) = (self.checker, self.node.file);
        let edges = file.syntax.edges(edges);
        let states: States<'p> = edges.iter().map(|&edge| self.state_at(edge)).collect();
        if let [first, rest @ ..] = &states[..]
            && rest.iter().all(|state| state == first)
        {
            return *first;
        }
        let is_live = |edge| !checker.is_dead(file, edge, fork);
        let all = || edges.iter().copied().zip(states.iter().copied());
        if self.declared == self.initial
            && all().any(|(edge, state)| state == State::Plain(self.declared) && is_live(edge))
        {
            return State::Plain(self.declared);
        }
        let live: States<'p> =
            all().filter(|&(edge, state)| !state.is_never() && is_live(edge)).map(|(_, state)| state).collect();
        self.merged(&live)
    }

    fn at_loop(&mut self, head: FlowId, entry: FlowId, back: Edges) -> State<'p> {
        let (checker, file) = (self.checker, self.node.file);
        let key = LoopKey { head, walk: self.key() };
        if let Some(state) = checker.flow.loops.get(&key) {
            return state;
        }
        if let Some(open) = checker.flow.open_loops.borrow().iter().find(|open| open.key == key) {
            self.provisional = Some(self.provisional.map_or(head, |earlier| earlier.min(head)));
            checker.flow.note_unfinished_read();
            return open.so_far;
        }
        let (state, is_final) = checker
            .cycles
            .checking_finality(|| Noted::record(|| self.around_loop(&key, entry, file.syntax.edges(back))));
        self.provisional.take_if(|earliest| *earliest >= head);
        if is_final && self.provisional.is_none() && !state.notes().contains(Notes::LIMIT) {
            checker.flow.loops.set(key, state);
        }
        state.read()
    }

    /// Goes round once. Narrowing only ever filters, so a second turn would bring nothing new.
    fn around_loop(&mut self, key: &LoopKey<'p>, entry: FlowId, back: &[FlowId]) -> State<'p> {
        let checker = self.checker;
        let mut states: States<'p> = smallvec![self.state_at(entry)];
        for &edge in back {
            if states.contains(&State::Plain(self.declared)) {
                break;
            }
            let so_far = self.merged(&states);
            checker.flow.open_loops.borrow_mut().push(OpenLoop { key: key.clone(), so_far, types: Memo::default() });
            let state = self.state_at(edge);
            checker.flow.open_loops.borrow_mut().pop();
            if !states.contains(&state) && !checker.is_dead(self.node.file, edge, key.head) {
                states.push(state);
            }
        }
        self.forget(key.head, FlowId(u32::MAX));
        self.merged(&states)
    }

    fn merged(&self, states: &[State<'p>]) -> State<'p> {
        let checker = self.checker;
        let live = || states.iter().copied().filter(|state| !state.is_never());
        let elements = live().map(|state| if let State::Evolving(element) = state { Some(element) } else { None });
        if let Some(elements) = elements.collect::<Option<TyVec<'p>>>().filter(|elements| !elements.is_empty()) {
            return State::Evolving(checker.union(&elements));
        }
        let types: TyVec<'p> = live().map(|state| self.finished(state)).collect();
        // A guard may have brought in a subtype, which has to go again where the other branch has the whole.
        let has_new_member = types.iter().any(|&ty| !is_subset(ty, self.initial));
        let union = if has_new_member { checker.subtype_union(&types) } else { checker.union(&types) };
        let is_whole = union.is(Flags::UNION)
            && if self.declared.is(Flags::UNKNOWN) {
                union == checker.parts_of_unknown()
            } else {
                self.declared.is(Flags::UNION) && union.constituents() == self.declared.constituents()
            };
        State::Plain(if is_whole { self.declared } else { self.provisionally(union) })
    }
}

impl Checker<'_> {
    /// Also says whether the result may be kept: it rests on no open question, unfinished loop or limit.
    fn record_lasting<T: Copy>(&self, compute: impl FnOnce() -> T) -> (Noted<T>, bool) {
        let record = || self.cycles.checking_finality(|| Noted::record_whole(compute));
        let ((result, is_final), is_unfinished) = self.watching_loops(record);
        (result, is_final && !is_unfinished && !result.notes().contains(Notes::LIMIT))
    }
}

impl State<'_> {
    fn is_never(self) -> bool {
        matches!(self, State::Plain(ty) if ty.is(Flags::NEVER))
    }
}

/// Whether each member of `ty` is itself a member of `whole`.
pub(super) fn is_subset<'p>(ty: Ty<'p>, whole: Ty<'p>) -> bool {
    ty == whole
        || ty.is(Flags::NEVER)
        || ty.union_members().all(|member| whole.includes(member) || whole.includes(member.regular()))
}
