//! Narrowing by control flow: the type that a reference has where it stands.
//!
//! - Answers: `flow_at(node)`, for narrowed types and for what is reachable; `has_facts` and `non_nullable`.
//! - Asks: expressions and calls, for what a test is made of; the relation; operators.
//!
//! Each file has an index of the flows that mention each reference (`mentions`). A reference with no entry keeps its
//! declared type at the cost of one lookup. Any other walks the flow graph backwards (`walk`), past every stretch that
//! does not mention it.

mod assignments;
mod conditions;
mod facts;
mod guards;
mod mentions;
mod reachability;
mod subject;
mod switches;
mod type_guards;
mod variables;
mod walk;

pub use facts::Facts;

use self::mentions::{FileMentions, Key};
use self::subject::{Root, Step, Subject};
use self::walk::{LoopKey, OpenLoop, Walk, WalkKey};
use super::prelude::*;
use crate::program::FileId;
use crate::syntax::{FlowId, Outcome};

#[derive(Default)]
pub struct FlowState<'p> {
    mentions: Memo<FileId, FileMentions<'p>>,
    /// For each variable, the offset past which nothing assigns to it.
    last_assignments: Memo<Sym<'p>, Option<u32>>,
    /// For each call, the signature by which it guards, asserts or never returns.
    effects: Memo<NodeRef<'p>, Option<Sig<'p>>>,
    dead_joins: Memo<(FileId, FlowId), bool>,
    exhaustive: Memo<NodeRef<'p>, bool>,
    case_values: Memo<NodeRef<'p>, switches::CaseValues<'p>>,
    /// What passes a guard, by the value's type and the tested one. Only large unions are kept.
    passing: Memo<(Ty<'p>, Ty<'p>, type_guards::Criterion), Ty<'p>>,
    /// For a large union and a fact, the members that have it.
    assumed: Memo<(Ty<'p>, Facts), Ty<'p>>,
    /// What one test makes of a large union. Each later read of the reference comes past that test again.
    refinements: Memo<walk::RefinementKey<'p>, Ty<'p>>,
    loops: Memo<LoopKey<'p>, walk::State<'p>>,
    open_loops: RefCell<Vec<OpenLoop<'p>>>,
    /// Counts the walks that came to an open loop, and so went by a type that may still grow.
    unfinished_reads: Cell<u32>,
    /// For each reference that took a long walk, what it was at its last few reads.
    checkpoints: Memo<WalkKey<'p>, walk::Checkpoints<'p>>,
    /// The last file that has any.
    with_checkpoints: Cell<Option<FileId>>,
    /// The patterns whose whole is being worked out, to narrow one of its parts.
    open_patterns: RefCell<Vec<NodeRef<'p>>>,
    depth: Cell<u32>,
    /// The last file in which a walk went too deep.
    too_deep: Cell<Option<FileId>>,
}

/// Whether narrowing `ty` costs more than looking the result up.
fn is_large(ty: Ty<'_>) -> bool {
    const MANY_MEMBERS: usize = 16;
    ty.constituents().len() >= MANY_MEMBERS
}

impl FlowState<'_> {
    fn note_unfinished_read(&self) {
        self.unfinished_reads.set(self.unfinished_reads.get().wrapping_add(1));
    }
}

/// What control flow says at one node.
#[derive(Clone, Copy)]
pub struct FlowAt<'c, 'p> {
    checker: &'c Checker<'p>,
    node: NodeRef<'p>,
}

impl<'c, 'p> FlowAt<'c, 'p> {
    /// The type of a reference to a variable, a parameter or an import.
    pub fn narrow_identifier(self, symbol: Sym<'p>, declared: Ty<'p>) -> Ty<'p> {
        let FlowAt { checker, node } = self;
        if !symbol.is(SymbolFlags::VARIABLE | SymbolFlags::ALIAS) || declared.has(Traits::UNDECIDED) {
            return declared;
        }
        let access = node.access();
        if access == Access::Write {
            let ty = if node.is_compound_like_target() { checker.base_of_literal(declared) } else { declared };
            return checker.without_evolution(ty);
        }
        let declaration = symbol.variable();
        let declared =
            declaration.and_then(|declaration| checker.narrow_by_siblings(node, declaration)).unwrap_or(declared);
        let declared = checker.narrowable(declared, node);
        let initial = declaration.map_or(declared, |declaration| checker.initial_type(node, declaration, declared));
        let ty =
            checker.without_evolution(self.walk_from(declared).map_or(initial, |walk| walk.starting_as(initial).run()));
        if access == Access::Update { checker.base_of_literal(ty) } else { ty }
    }

    /// The type of `this`, `a.b` or `a[b]` where it is read.
    pub fn narrow_reference(self, declared: Ty<'p>) -> Ty<'p> {
        let FlowAt { checker, node } = self;
        if declared.has(Traits::UNDECIDED) {
            return declared;
        }
        let declared =
            if matches!(node.kind(), Node::This { .. }) { declared } else { checker.narrowable(declared, node) };
        self.walk_from(declared).map_or(declared, Walk::run)
    }

    /// `const { a } = x` knows what `x.a` would.
    pub fn narrow_destructured(self, declared: Ty<'p>) -> Ty<'p> {
        let FlowAt { checker, node: element } = self;
        let narrowed = || {
            let source = element.root_declaration().initializer()?;
            let (mut names, mut part) = (Vec::new(), element);
            while matches!(part.kind(), Node::BindingElement { .. }) {
                names.insert(0, checker.destructured_name(part)?);
                part = part.parent().parent();
            }
            self.narrow_part(source, &names, declared)
        };
        narrowed().unwrap_or(declared)
    }

    /// The type of what `names` lead to from the reference `source`, if anything narrows that.
    pub fn narrow_part(self, source: NodeRef<'p>, names: &[Atom], declared: Ty<'p>) -> Option<Ty<'p>> {
        let FlowAt { checker, node } = self;
        let keys = names.iter().fold(Key::path(source)?, |keys, &name| Key::extend(keys, name));
        let mentions = checker.file_mentions(node.file).of(&keys, declared)?;
        let mut subject = checker.subject(source)?;
        subject.steps.extend(names.iter().copied().map(Step::Name));
        Some(Walk::new(checker, node, source.flow()?, subject, mentions, declared).run())
    }

    /// The type of a property with no annotation and no initializer, from what the constructor assigns to it.
    pub fn type_assigned_in_constructor(self, name: Atom) -> Option<Ty<'p>> {
        let FlowAt { checker, node: constructor } = self;
        let keys = Key::extend(smallvec![Key::THIS], name);
        let mentions = checker.file_mentions(constructor.file).of(&keys, checker.known.auto)?;
        let subject = Subject { root: Root::This, steps: smallvec![Step::Name(name)] };
        let walk =
            Walk::new(checker, constructor, constructor.function()?.exit_flow, subject, mentions, checker.known.auto);
        let ty = checker.outside_flow_loops(|| walk.starting_as(checker.known.undefined).run());
        (!ty.union_members().all(|member| member.is(Flags::NULLABLE))).then(|| checker.without_evolution(ty))
    }

    /// The type of `this.name` in a constructor, from what has been assigned to it by then.
    pub fn type_assigned_so_far(self) -> Option<Ty<'p>> {
        let checker = self.checker;
        let ty = self.walk_from(checker.known.auto)?.starting_as(checker.known.undefined).run();
        (ty != checker.known.undefined).then(|| checker.without_evolution(ty))
    }

    /// Makes `x => x !== null` a type guard: the function has to be true exactly where its parameter is narrowed.
    pub fn predicate_from_body(self) -> Option<Predicate<'p>> {
        let FlowAt { checker, node: function } = self;
        let data = function.function()?;
        let is_plain = matches!(
            data.kind,
            FunctionKind::Declaration | FunctionKind::Expression | FunctionKind::Arrow | FunctionKind::Method
        );
        let mut returned = function.returned_expressions();
        let (true, Some(Some(test)), None) = (is_plain, returned.next(), returned.next()) else { return None };
        if function.has(Modifiers::ASYNC | Modifiers::GENERATOR) || !test.may_be_test() {
            return None;
        }
        let flow = test.subtree().find_map(NodeRef::flow)?;
        let guard = |(position, parameter): (usize, NodeRef<'p>)| {
            let key = Key::variable(parameter.name().atom()?);
            if parameter.has(Modifiers::REST) || !mentions::tests(test, key) {
                return None;
            }
            let symbol = checker.symbol_of_declaration(parameter)?;
            let declared = checker.type_of_symbol(symbol);
            if declared.is(Flags::BOOLEAN)
                || declared.has(Traits::UNDECIDED)
                || checker.last_assignment(symbol).is_some()
            {
                return None;
            }
            let mentions = checker.file_mentions(function.file).all_of(&[key]);
            let narrow = |initial, outcome| {
                let subject = Subject { root: Root::Variable(symbol), steps: smallvec![] };
                Walk::new(checker, test, flow, subject, mentions.clone(), declared)
                    .starting_as(initial)
                    .run_through(test, outcome)
            };
            let when_true = narrow(declared, Outcome::Truthy);
            let is_exact = when_true != declared && checker.reduced(narrow(when_true, Outcome::Falsy)).is(Flags::NEVER);
            is_exact.then_some(Predicate { parameter: Some(position), ty: Some(when_true), asserts: false })
        };
        checker.outside_flow_loops(|| {
            let predicate = function.list(data.parameters).enumerate().find_map(guard)?;
            (checker.type_of_expression(test).is(Flags::BOOLEAN) && !self.has_implicit_return()).then_some(predicate)
        })
    }

    /// A walk for the reference `node`, unless nothing in its file could narrow it.
    fn walk_from(self, declared: Ty<'p>) -> Option<Walk<'c, 'p>> {
        let FlowAt { checker, node } = self;
        let flow = node.flow().filter(|&flow| flow != FlowId::UNREACHABLE)?;
        let mentions = checker.file_mentions(node.file).of(&Key::path(node)?, declared)?;
        if flow < mentions.first {
            return None;
        }
        Some(Walk::new(checker, node, flow, checker.subject(node)?, mentions, declared))
    }
}

impl<'p> Checker<'p> {
    #[inline]
    pub(super) fn flow_at(&self, node: NodeRef<'p>) -> FlowAt<'_, 'p> {
        FlowAt { checker: self, node }
    }

    /// Runs `run`, and says whether it read the type of a variable in a loop that is still being worked out. Such a
    /// result may lack members, and must not be kept.
    #[inline]
    pub(super) fn watching_loops<T>(&self, run: impl FnOnce() -> T) -> (T, bool) {
        let before = self.flow.unfinished_reads.get();
        let result = run();
        (result, self.flow.unfinished_reads.get() != before && !self.flow.open_loops.borrow().is_empty())
    }

    /// The type of an expression for this turn of the innermost open loop, if it has one that cannot be kept for good.
    pub(super) fn type_in_open_loop(&self, node: NodeRef<'p>) -> Option<Ty<'p>> {
        let ty = self.flow.open_loops.borrow().last()?.types.get(&node.key())?;
        self.flow.note_unfinished_read();
        Some(ty)
    }

    pub(super) fn keep_for_open_loop(&self, node: NodeRef<'p>, ty: Noted<Ty<'p>>) {
        if let Some(open) = self.flow.open_loops.borrow().last() {
            open.types.set(node.key(), ty);
        }
    }

    /// Runs a computation whose result will be kept, out of sight of the loops that are being worked out.
    pub(super) fn outside_flow_loops<T>(&self, run: impl FnOnce() -> T) -> T {
        let open = self.flow.open_loops.take();
        let reads = self.flow.unfinished_reads.get();
        let result = run();
        self.flow.unfinished_reads.set(reads);
        self.flow.open_loops.replace(open);
        result
    }

    /// `T extends A | B` is narrowed as `A | B` wherever it makes no difference that it is a `T`.
    fn narrowable(&self, ty: Ty<'p>, node: NodeRef<'p>) -> Ty<'p> {
        let ty = match ty.kind {
            Kind::Substitution(&Substitution { base, .. }) if ty.is_no_infer() => base,
            _ => ty,
        };
        let some_generic = |test: &dyn Fn(Ty<'p>) -> bool| {
            let mut parts = ty.union_members().flat_map(Ty::intersection_members);
            parts.any(|part| part.is(Flags::INSTANTIABLE) && test(self.base_constraint_or_self(part)))
        };
        if !ty.has(Traits::OPEN) || !some_generic(&|constraint| constraint.is(Flags::UNION | Flags::NULLABLE)) {
            return ty;
        }
        let parent = node.parent();
        let needs_constraint = match parent.kind() {
            Node::Member { .. } => true,
            Node::Call { callee, .. } | Node::New { callee, .. } => callee == node.id,
            // `object[key]` with both generic stays `T[K]`.
            Node::Element { object, index, .. } if object == node.id => {
                !some_generic(&|constraint| !constraint.may_be(Flags::NULLABLE))
                    || !self.is_generic_index(self.type_of_expression(node.to(index)))
            }
            _ => false,
        };
        let has_plain_context = || {
            node.flow().is_some()
                && !matches!(parent.kind(), Node::JsxElement { .. })
                && !self.context_of(node).is_inferred_from()
                && self.context_of(node).contextual_type().is_some_and(|wanted| !self.is_generic(wanted))
        };
        if needs_constraint || has_plain_context() {
            self.map_union(ty, |member| self.base_constraint_or_self(member))
        } else {
            ty
        }
    }
}
