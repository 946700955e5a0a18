//! The methods behind a knock-on of the method tier, whose own comparison has no narrow parameter.
//!
//! In `copy(circle).radius`, the `T extends Shape` of `copy` falls back to `Shape` once a `Circle` is no `Shape`. The
//! finding then follows from whatever keeps `Circle` from fitting its base.

use indexmap::IndexSet;

use crate::analysis::{Checkers, changes};
use crate::checker::origins::Leaf;
use crate::checker::{Checker, Mode, SignatureKind, Ty};
use crate::program::NodeRef;
use crate::syntax::Node;

/// How many nodes of a place are searched for classes, and how deep into the type of each.
const MAX_NODES: usize = 40;
const MAX_DEPTH: usize = 3;

/// How many of the classes that are found are compared with their bases.
const MAX_CLASSES: usize = 8;

pub fn leaves_behind<'p>(checkers: &Checkers<'p>, site: NodeRef<'p>, counts: fn(&Leaf<'_>) -> bool) -> Vec<Leaf<'p>> {
    let (checker, lenient) = (checkers.get(Mode::Methods), checkers.get(Mode::Strict));
    let behind = |place: NodeRef<'p>| {
        if matches!(place.kind(), Node::Call { .. } | Node::New { .. } | Node::JsxElement { .. }) {
            let rejections = checker.trace_rejections(place, lenient.chosen_overload(place));
            let leaves: Vec<Leaf<'p>> = rejections.into_iter().flat_map(|fault| fault.leaves).filter(counts).collect();
            if !leaves.is_empty() {
                return Some(leaves);
            }
        }
        let classes = lenient.limits.budgeted(|| classes_at(lenient, place)).into_iter().take(MAX_CLASSES);
        classes.map(|class| checker.limits.budgeted(|| checker.broken_upcast(class))).find(|leaves| !leaves.is_empty())
    };
    changes::origin(checkers, Mode::Methods, site).into_iter().chain([site]).find_map(behind).unwrap_or_default()
}

/// The repository's own classes and interfaces that the types at `place` are made of, outermost first.
fn classes_at<'p>(checker: &Checker<'p>, place: NodeRef<'p>) -> IndexSet<NodeRef<'p>> {
    let is_value = |node: &NodeRef<'p>| {
        matches!(node.kind(), Node::Identifier { .. } | Node::Member { .. } | Node::This { .. })
            && !matches!(node.parent().kind(), Node::TypeReference { .. })
    };
    let has_type = |node: &NodeRef<'p>| {
        is_value(node)
            || matches!(
                node.kind(),
                Node::Call { .. } | Node::New { .. } | Node::TypeReference { .. } | Node::Variable { .. }
            )
    };
    let mut classes = IndexSet::new();
    for node in place.subtree().take(MAX_NODES).filter(has_type) {
        collect(checker, changes::type_of(checker, node), MAX_DEPTH, &mut classes);
    }
    classes
}

fn collect<'p>(checker: &Checker<'p>, ty: Ty<'p>, depth: usize, classes: &mut IndexSet<NodeRef<'p>>) {
    let declarations = ty.symbol().into_iter().flat_map(|symbol| symbol.declarations());
    classes.extend(declarations.filter(|node| node.class().is_some() && node.is_own()).take(1));
    let Some(below) = depth.checked_sub(1).filter(|_| classes.len() < MAX_CLASSES) else { return };
    let mut parts = [ty.constituents(), checker.arguments(ty).items()].concat();
    parts.extend(ty.parameter().and_then(|parameter| parameter.constraint.get().flatten()));
    if let Some(signature) = ty.object().and_then(|_| checker.only_signature(ty, SignatureKind::Call)) {
        parts.push(checker.predicate(signature).and_then(|it| it.ty).unwrap_or_else(|| checker.return_type(signature)));
        parts.extend(signature.parameters.iter().map(|&parameter| checker.type_of_property(parameter)));
    }
    parts.into_iter().take(MAX_NODES).for_each(|part| collect(checker, part, below, classes));
}
