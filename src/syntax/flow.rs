//! The control flow graph that narrowing walks, backwards from a reference.

use super::NodeId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FlowId(pub u32);

impl FlowId {
    pub const UNREACHABLE: FlowId = FlowId(0);
}

#[derive(Clone, Copy, Debug)]
pub enum Flow {
    Unreachable,
    /// Entry to a body. A function expression names itself and the flow that it was created in.
    Start { closure: Option<(NodeId, FlowId)> },
    Assignment { target: NodeId, previous: FlowId },
}
