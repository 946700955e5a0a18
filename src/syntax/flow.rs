//! The control flow graph that narrowing walks, backwards from a reference.
//!
//! A flow has a higher number than those that lead to it, except along the back edges of a loop. So all that can
//! happen between a join and its `fork` has a number between theirs. Declaration files and signatures have no graph:
//! their references are `FlowId::UNREACHABLE`.

use super::NodeId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FlowId(pub u32);

impl FlowId {
    pub const UNREACHABLE: FlowId = FlowId(0);
}

/// A run of `Syntax::flow_edges`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Edges {
    pub start: u32,
    pub end: u32,
}

/// What a condition found out about its expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Truthy,
    Falsy,
    /// Neither `null` nor `undefined`, before `?.` or `??`.
    Present,
    Absent,
}

#[derive(Clone, Copy, Debug)]
pub enum Flow {
    Unreachable,
    /// Entry to a body. A function expression names itself and the flow that it was created in.
    Start {
        closure: Option<(NodeId, FlowId)>,
    },
    /// `target` is a reference, or the `Binding` of a variable that is given its first value.
    Assignment {
        target: NodeId,
        previous: FlowId,
    },
    Condition {
        test: NodeId,
        outcome: Outcome,
        previous: FlowId,
    },
    /// Entry to the cases `start..end` of a switch. The range is empty on the way past all of them.
    Cases {
        switch: NodeId,
        start: u32,
        end: u32,
        previous: FlowId,
    },
    /// A call statement, which may assert something or never return.
    Call {
        call: NodeId,
        previous: FlowId,
    },
    /// A `push` or `unshift` call on the variable `array`, or an assignment to one of its elements.
    ArrayMutation {
        array: NodeId,
        mutation: NodeId,
        previous: FlowId,
    },
    /// Every way here passes `fork`.
    Join {
        edges: Edges,
        fork: FlowId,
    },
    /// The head of a loop, whose flows run up to `last`.
    Loop {
        entry: FlowId,
        back: Edges,
        last: FlowId,
    },
    /// One way out of a `finally` block, on which the block's `join` was entered by `edges` alone.
    AfterFinally {
        join: FlowId,
        edges: Edges,
        previous: FlowId,
    },
}

impl Flow {
    /// The nearest flow that every way here passes, within one body.
    pub fn dominator(self) -> FlowId {
        match self {
            Flow::Unreachable | Flow::Start { .. } => FlowId::UNREACHABLE,
            Flow::Assignment { previous, .. }
            | Flow::Condition { previous, .. }
            | Flow::Cases { previous, .. }
            | Flow::Call { previous, .. }
            | Flow::ArrayMutation { previous, .. }
            | Flow::AfterFinally { previous, .. } => previous,
            Flow::Join { fork, .. } => fork,
            Flow::Loop { entry, .. } => entry,
        }
    }
}
