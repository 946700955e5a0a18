//! An index, made from syntax alone, of the flows that could change the type of each reference in a file.
//!
//! References are told apart by their spelling, so two variables of one name share an entry. That costs a walk at worst.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::subject::{MAX_ALIAS_DEPTH, MAX_STEPS};
use crate::checker::prelude::*;
use crate::program::SourceFile;
use crate::syntax::{BinaryOperator, Chain, Flow, FlowId, UnaryOperator};

/// A hash of a reference's spelling. Its lowest two bits give way to a `Role`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Key(u64);

/// The keys of `a`, `a.b` and `a.b.c`, for the last of them.
pub(super) type Keys = SmallVec<[Key; 4]>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    /// It may be narrowed here.
    Narrowed,
    /// One of its properties is tested, which narrows a union only.
    Discriminated,
    /// It is written to, which ends any narrowing of it and of its properties.
    Written,
}

/// The key has its role in it.
type Entry = (Key, FlowId);

impl Key {
    pub const THIS: Key = Key(1 << 2);
    const SUPER: Key = Key(2 << 2);
    const VARIABLE: Key = Key(3 << 2);
    const PATTERN: Key = Key(4 << 2);

    fn bucket(self) -> usize {
        (self.0 >> 56) as usize
    }

    fn in_role(self, role: Role) -> Key {
        Key(self.0 & !3 | role as u64)
    }

    fn with(self, part: impl Hash) -> Key {
        Key(FxBuildHasher.hash_one((self, part)))
    }

    pub fn variable(name: Atom) -> Key {
        Key::VARIABLE.with(name)
    }

    /// Stands for the value that a pattern or a parameter list takes apart.
    pub fn pattern(node: NodeRef<'_>) -> Key {
        Key::PATTERN.with(node.id)
    }

    pub fn extend(mut keys: Keys, name: Atom) -> Keys {
        keys.extend(keys.last().map(|last| last.with(name)));
        keys
    }

    /// `None` for an expression that is no reference.
    pub fn path(node: NodeRef<'_>) -> Option<Keys> {
        let mut names: SmallVec<[Atom; 4]> = SmallVec::new();
        let mut node = node.reference_within();
        let root = loop {
            let (object, name) = match node.kind() {
                Node::Identifier { name, .. } => break Key::variable(name),
                Node::This { .. } => break Key::THIS,
                Node::Super { .. } => break Key::SUPER,
                _ if names.len() == MAX_STEPS => {
                    Notes::LIMIT.leave();
                    return None;
                }
                Node::Member { object, name, .. } => (object, name),
                Node::Element { object, index, .. } => match node.to(index).kind() {
                    Node::String(name) | Node::Number(name) => (object, name),
                    // All keys that are names share a spelling.
                    Node::Identifier { .. } | Node::Member { .. } => (object, Atom::EMPTY),
                    _ => return None,
                },
                _ => return None,
            };
            names.push(name);
            node = node.to(object).reference_within();
        };
        Some(names.into_iter().rev().fold(smallvec![root], Key::extend))
    }
}

#[derive(Clone, Copy)]
pub(super) struct FileMentions<'p> {
    entries: &'p [Entry],
    /// Where the entries start whose keys begin with each byte, and then their end.
    starts: &'p [u32; 257],
}

/// The flows that matter to one reference.
#[derive(Clone)]
pub(super) struct Mentions<'p> {
    /// Each is sorted by flow.
    runs: SmallVec<[&'p [Entry]; 4]>,
    /// Before this flow the reference has its initial type.
    pub first: FlowId,
}

impl<'p> FileMentions<'p> {
    fn run(self, key: Key, role: Role) -> &'p [Entry] {
        let bucket = &self.entries[self.starts[key.bucket()] as usize..self.starts[key.bucket() + 1] as usize];
        let wanted = key.in_role(role);
        let rest = &bucket[bucket.partition_point(|entry| entry.0 < wanted)..];
        let belongs = |entry: &Entry| entry.0 == wanted;
        if rest.first().is_some_and(belongs) { &rest[..rest.partition_point(belongs)] } else { &[] }
    }

    /// `None` if nothing could narrow a reference with these keys and this declared type.
    pub fn of(self, keys: &[Key], declared: Ty<'_>) -> Option<Mentions<'p>> {
        let has = |role| keys.last().is_some_and(|&key| !self.run(key, role).is_empty());
        (has(Role::Narrowed) || declared.is(Flags::UNION) && has(Role::Discriminated)).then(|| self.all_of(keys))
    }

    pub fn all_of(self, keys: &[Key]) -> Mentions<'p> {
        let tests = keys
            .last()
            .into_iter()
            .flat_map(|&key| [self.run(key, Role::Narrowed), self.run(key, Role::Discriminated)]);
        let mut runs: SmallVec<[&'p [Entry]; 4]> = tests.filter(|run| !run.is_empty()).collect();
        let first = runs.iter().map(|run| run[0].1).min().unwrap_or(FlowId(u32::MAX));
        runs.extend(keys.iter().map(|&key| self.run(key, Role::Written)).filter(|run| !run.is_empty()));
        Mentions { runs, first }
    }

    pub fn is_discriminated(self, key: Key) -> bool {
        !self.run(key, Role::Discriminated).is_empty()
    }

    pub fn writes(self, key: Key) -> impl Iterator<Item = FlowId> {
        self.run(key, Role::Written).iter().map(|entry| entry.1)
    }
}

impl Mentions<'_> {
    /// The last mention at or before `flow`.
    pub fn latest(&self, flow: FlowId) -> FlowId {
        let in_run = |run: &&[Entry]| run[..run.partition_point(|entry| entry.1 <= flow)].last().map(|entry| entry.1);
        self.runs.iter().filter_map(in_run).max().unwrap_or(FlowId::UNREACHABLE)
    }
}

impl<'p> Checker<'p> {
    pub(super) fn file_mentions(&self, file: &'p SourceFile) -> FileMentions<'p> {
        self.flow.mentions.get_or(file.id, || {
            let mut collector = Collector::default();
            for (index, &flow) in file.syntax.flows.iter().enumerate() {
                collector.flow(file, FlowId(index as u32), flow);
            }
            collector.entries.sort_unstable_by_key(|&(key, flow)| u128::from(key.0) << 32 | u128::from(flow.0));
            collector.entries.dedup();
            let mut starts = [0; 257];
            collector.entries.iter().for_each(|entry| starts[entry.0.bucket() + 1] += 1);
            (1..starts.len()).for_each(|bucket| starts[bucket] += starts[bucket - 1]);
            FileMentions { entries: self.store.slice(&collector.entries), starts: self.store.alloc(starts) }
        })
    }
}

/// Whether `test` could narrow the reference with this key.
pub(super) fn tests(test: NodeRef<'_>, key: Key) -> bool {
    let mut collector = Collector::default();
    collector.test(test, 0);
    collector.entries.iter().any(|entry| entry.0.in_role(Role::Narrowed) == key.in_role(Role::Narrowed))
}

#[derive(Default)]
struct Collector {
    entries: Vec<Entry>,
    at: u32,
    /// The head and the last flow of the outermost loop around `at`.
    outer_loop: Option<(FlowId, FlowId)>,
}

impl Collector {
    fn add(&mut self, key: Key, role: Role) {
        self.entries.push((key.in_role(role), FlowId(self.at)));
        // What happens in a loop also comes before the code above it in that loop.
        if let Some((head, _)) = self.outer_loop.filter(|_| role != Role::Written) {
            self.entries.push((key.in_role(role), head));
        }
    }

    fn flow(&mut self, file: &SourceFile, id: FlowId, flow: Flow) {
        self.at = id.0;
        self.outer_loop.take_if(|&mut (_, last)| last < id);
        match flow {
            Flow::Loop { last, .. } => self.outer_loop = self.outer_loop.or(Some((id, last))),
            Flow::Condition { test: node, .. } | Flow::Call { call: node, .. } => self.test(file.node(node), 0),
            Flow::Assignment { target, .. } => self.assignment(file.node(target)),
            Flow::ArrayMutation { array, .. } => self.reference(file.node(array), Role::Written),
            Flow::Cases { switch, .. } => {
                let switch = file.node(switch);
                let Node::Switch { discriminant, .. } = switch.kind() else { return };
                match switch.to(discriminant).kind() {
                    Node::Boolean(true) => switch.case_tests().flatten().for_each(|test| self.test(test, 0)),
                    _ => self.test(switch.to(discriminant), 0),
                }
            }
            Flow::Unreachable | Flow::Start { .. } | Flow::Join { .. } | Flow::AfterFinally { .. } => {}
        }
    }

    fn reference(&mut self, node: NodeRef<'_>, role: Role) {
        if let Node::Identifier { name, .. } = node.kind() {
            self.add(Key::variable(name), role);
        } else if let Some(&key) = Key::path(node).as_ref().and_then(|keys| keys.last()) {
            self.add(key, role);
        }
    }

    fn assignment(&mut self, target: NodeRef<'_>) {
        let Node::Binding { name, .. } = target.kind() else {
            self.reference(target, Role::Written);
            return self.reference(target, Role::Narrowed);
        };
        self.add(Key::variable(name), Role::Written);
        let variable = target.parent().root_declaration();
        if !variable.is_declared_by_value() {
            self.add(Key::variable(name), Role::Narrowed);
        }
        if let Node::ForIn { object, .. } = variable.parent().kind() {
            self.test(target.to(object), 0);
        }
    }

    /// `aliases` counts the constants that were followed to get here.
    fn test(&mut self, node: NodeRef<'_>, aliases: u32) {
        let mut test = |id| self.test(node.to(id), aliases);
        match node.kind() {
            Node::Unary { operator: UnaryOperator::LogicalNot | UnaryOperator::Typeof, operand: inner }
            | Node::NonNull { expression: inner, .. }
            | Node::Satisfies { expression: inner, .. } => test(inner),
            Node::Binary { operator, .. } if !(operator.is_equality() || operator.is_relational()) => {}
            Node::Binary { operator: BinaryOperator::In, left, right }
                if let Node::String(name) = node.to(left).kind() =>
            {
                test(right);
                if let Some(key) = Key::path(node.to(right)).and_then(|keys| Key::extend(keys, name).pop()) {
                    self.add(key, Role::Narrowed);
                }
            }
            Node::Binary { left, right, .. }
            | Node::Logical { left, right, .. }
            | Node::Assign { target: left, value: right, .. } => {
                test(left);
                test(right);
            }
            Node::Sequence { expressions } => {
                node.list(expressions).next_back().into_iter().for_each(|last| test(last.id))
            }
            Node::Call { callee, arguments, .. } => {
                node.list(arguments).for_each(|argument| test(argument.id));
                if let Some(receiver) = node.to(callee).accessed_object() {
                    self.operand(receiver, aliases);
                }
                self.chain(node);
            }
            _ => self.operand(node, aliases),
        }
    }

    fn operand(&mut self, node: NodeRef<'_>, aliases: u32) {
        self.reference(node, Role::Narrowed);
        self.chain(node);
        if let Some(object) = node.accessed_object() {
            let is_constructor = matches!(node.kind(), Node::Member { name: Atom::CONSTRUCTOR, .. });
            self.reference(object, if is_constructor { Role::Narrowed } else { Role::Discriminated });
        }
        let Some(declaration) = local_declaration(node) else { return };
        match declaration.kind() {
            Node::Variable { ty: None, init: Some(init), .. }
                if declaration.is_const_variable() && aliases < MAX_ALIAS_DEPTH =>
            {
                self.test(node.to(init), aliases + 1);
            }
            Node::BindingElement { init: None, .. } => {
                self.add(Key::pattern(declaration.parent()), Role::Discriminated);
                if let Some(source) = declaration.parent().parent().initializer() {
                    self.reference(source, Role::Discriminated);
                }
            }
            Node::Parameter { ty: None, init: None, .. } => {
                self.add(Key::pattern(declaration.parent()), Role::Discriminated)
            }
            _ => {}
        }
    }

    /// A test of `a?.b.c` says whether `a` and `a.b` are there.
    fn chain(&mut self, node: NodeRef<'_>) {
        for object in node.chain_objects() {
            self.reference(object, Role::Narrowed);
        }
    }
}

/// The first declaration in its own file of the variable that an identifier names.
fn local_declaration(node: NodeRef<'_>) -> Option<NodeRef<'_>> {
    let Node::Identifier { name, scope, .. } = node.kind() else { return None };
    let syntax = &node.file.syntax;
    let variable = |&id| Some(syntax.symbol(id)).filter(|symbol| symbol.flags.contains(SymbolFlags::VARIABLE));
    let mut scopes = std::iter::successors(Some(scope), |scope| syntax.scopes[scope.0 as usize].parent);
    let symbol = scopes.find_map(|scope| {
        let exported = || syntax.symbol(syntax.scopes[scope.0 as usize].container?).exports()?.names.get(&name);
        syntax.locals.get(&(scope, name)).or_else(exported).and_then(variable)
    });
    Some(node.to(*symbol.or_else(|| syntax.globals.get(&name).and_then(variable))?.declarations().first()?))
}

impl<'p> NodeRef<'p> {
    /// What an optional chain has read on its way, from the last to the one before its first `?.`.
    pub(super) fn chain_objects(self) -> impl Iterator<Item = NodeRef<'p>> {
        let object = |node: &NodeRef<'p>| match node.kind() {
            Node::Member { object, chain, .. }
            | Node::Element { object, chain, .. }
            | Node::Call { callee: object, chain, .. }
            | Node::NonNull { expression: object, chain } => (chain != Chain::Outside).then(|| node.to(object)),
            _ => None,
        };
        std::iter::successors(object(&self), object).take(MAX_STEPS)
    }
}
