//! Builds the flow graph. Nothing is added while the current flow is unreachable.

use smallvec::SmallVec;

use super::Lowerer;
use crate::syntax::{Edges, Flow, FlowId, Node, NodeId};

/// A place that flows are collected for, until it is reached.
#[derive(Clone, Copy)]
pub(super) struct Label(u32);

#[derive(Default)]
pub(super) struct Graph {
    labels: Vec<SmallVec<[FlowId; 4]>>,
    /// Counts the flows that can change a type for good, as opposed to testing it.
    pub effects: u32,
    /// Counts the assignments to variables after their declaration.
    pub reassignments: u32,
}

impl Lowerer<'_> {
    pub(super) fn push_flow(&mut self, flow: Flow) -> FlowId {
        self.out.flows.push(flow);
        FlowId(self.out.flows.len() as u32 - 1)
    }

    /// A flow that follows the current one.
    pub(super) fn successor(&mut self, build: impl FnOnce(FlowId) -> Flow) -> FlowId {
        if self.flow == FlowId::UNREACHABLE { self.flow } else { self.push_flow(build(self.flow)) }
    }

    pub(super) fn label(&mut self) -> Label {
        self.graph.labels.push(SmallVec::new());
        Label(self.graph.labels.len() as u32 - 1)
    }

    pub(super) fn link(&mut self, flow: FlowId, label: Label) {
        if flow != FlowId::UNREACHABLE {
            self.graph.labels[label.0 as usize].push(flow);
        }
    }

    /// Leaves the current flow for `label`, or for nowhere.
    pub(super) fn jump(&mut self, label: Option<Label>) {
        if let Some(label) = label {
            self.link(self.flow, label);
        }
        self.flow = FlowId::UNREACHABLE;
    }

    /// Continues with what has been linked to `label`.
    pub(super) fn resume(&mut self, label: Label) {
        let flows = self.take_flows(label);
        self.flow = match flows[..] {
            [] => FlowId::UNREACHABLE,
            [only] => only,
            _ => self.join(&flows),
        };
    }

    /// Continues with the current flow and what has been linked to `label`.
    pub(super) fn merge(&mut self, label: Label) {
        self.link(self.flow, label);
        self.resume(label);
    }

    pub(super) fn take_flows(&mut self, label: Label) -> SmallVec<[FlowId; 4]> {
        let mut flows = std::mem::take(&mut self.graph.labels[label.0 as usize]);
        flows.sort_unstable();
        flows.dedup();
        flows
    }

    pub(super) fn join(&mut self, flows: &[FlowId]) -> FlowId {
        let common = |mut one: FlowId, mut other: FlowId| {
            while one != other {
                let later = if one > other { &mut one } else { &mut other };
                *later = self.out.flow(*later).dominator();
            }
            one
        };
        let Some(fork) = flows.iter().copied().rev().reduce(common) else { return FlowId::UNREACHABLE };
        let edges = self.edges(flows);
        self.push_flow(Flow::Join { edges, fork })
    }

    pub(super) fn edges(&mut self, flows: &[FlowId]) -> Edges {
        let start = self.out.flow_edges.len() as u32;
        self.out.flow_edges.extend_from_slice(flows);
        Edges { start, end: start + flows.len() as u32 }
    }

    /// Lays out a loop. `lower` links to the label that it is given wherever the loop starts over.
    pub(super) fn looping(&mut self, lower: impl FnOnce(&mut Self, Label)) {
        let entry = self.flow;
        let head = self.successor(|entry| Flow::Loop { entry, back: Edges::default(), last: entry });
        self.flow = head;
        let again = self.label();
        lower(self, again);
        if head != FlowId::UNREACHABLE {
            let flows = self.take_flows(again);
            let back = self.edges(&flows);
            let last = FlowId(self.out.flows.len() as u32 - 1);
            self.out.flows[head.0 as usize] = Flow::Loop { entry, back, last };
        }
    }

    /// Lowers an expression whose branches all end at the label that `lower` is given. If they only tested things,
    /// then what follows knows no more than what came before.
    pub(super) fn branching<T>(&mut self, lower: impl FnOnce(&mut Self, Label) -> T) -> T {
        let (before, effects) = (self.flow, self.graph.effects);
        let end = self.label();
        let result = lower(self, end);
        if self.graph.effects == effects {
            self.flow = before;
        } else {
            self.merge(end);
        }
        result
    }

    fn effect(&mut self, build: impl FnOnce(FlowId) -> Flow) {
        self.graph.effects += 1;
        self.flow = self.successor(build);
    }

    /// An exception may be thrown after any change, so a `catch` sees each of them.
    pub(super) fn mutation(&mut self, build: impl FnOnce(FlowId) -> Flow) {
        self.effect(build);
        if let Some(label) = self.body.on_throw {
            self.link(self.flow, label);
        }
    }

    /// Records that `target` is assigned, or each of the names and references in it.
    pub(super) fn assign_flow(&mut self, target: NodeId) {
        match self.kind(target) {
            Node::Array { elements }
            | Node::Object { members: elements }
            | Node::ArrayPattern { elements }
            | Node::ObjectPattern { elements } => {
                for index in 0..self.out.list(elements).len() {
                    self.assign_flow(self.out.list(elements)[index]);
                }
            }
            Node::Spread { operand: inner }
            | Node::PropertyAssignment { value: inner, .. }
            | Node::Assign { target: inner, .. }
            | Node::NonNull { expression: inner, .. }
            | Node::Variable { target: inner, .. }
            | Node::BindingElement { target: inner, .. } => self.assign_flow(inner),
            kind @ (Node::Binding { .. } | Node::Identifier { .. } | Node::Member { .. } | Node::Element { .. }) => {
                self.graph.reassignments += u32::from(matches!(kind, Node::Identifier { .. }));
                self.mutation(|previous| Flow::Assignment { target, previous });
            }
            _ => {}
        }
    }

    /// Records an expression whose value is dropped, if it is a call that the compiler lets assert or never return.
    pub(super) fn call_flow(&mut self, call: NodeId) {
        let Node::Call { mut callee, .. } = self.kind(call) else { return };
        if matches!(self.kind(callee), Node::Super { .. }) {
            return;
        }
        while let Node::Member { object, .. } = self.kind(callee) {
            callee = object;
        }
        if matches!(self.kind(callee), Node::Identifier { .. } | Node::This { .. } | Node::Super { .. }) {
            self.effect(|previous| Flow::Call { call, previous });
        }
    }
}
