//! The suppressions and waivers in a file: the debt that `fix` leaves in place of a repair.

use memchr::memmem;

use super::{NodeRef, SourceFile};
use crate::syntax::Node;

/// What each suppression says, in scripts and templates alike.
pub const SUPPRESSION_MARK: &str = "expect-error bivar:";

/// The type that the waivers of a file share.
pub const WAIVER_HELPER: &str = "Bivariant";

/// The same for function types that declare their `this`.
pub const WAIVER_HELPER_WITH_THIS: &str = "BivariantOn";

pub const WAIVER_HELPERS: [&str; 2] = [WAIVER_HELPER, WAIVER_HELPER_WITH_THIS];

/// The method whose type a waiver takes. React's types have made this name known.
pub const WAIVER_METHOD: &str = "bivarianceHack";

/// Marks a member that is a method only for the sake of its parameters.
pub const WAIVER_MARK: &str = "/* bivariant */";

pub fn suppressions(file: &SourceFile) -> usize {
    let comments = file.syntax.directives.iter().filter_map(|it| file.text.get(it.start as usize..it.end as usize));
    comments.filter(|comment| comment.contains(SUPPRESSION_MARK)).count()
}

/// Also counts those that a person has written in the same way.
pub fn waivers(file: &SourceFile) -> usize {
    if memmem::find(file.text.as_bytes(), b"bivarian").is_none() {
        return 0;
    }
    let is_named = |node: NodeRef<'_>, name| node.name().atom().is_some_and(|own| own.as_str() == name);
    let is_helper = |node: NodeRef<'_>| WAIVER_HELPERS.into_iter().any(|name| is_named(node, name));
    let is_waiver = |node: &NodeRef<'_>| match node.kind() {
        Node::TypeReference { name, .. } => WAIVER_HELPERS.contains(&node.to(name).text()),
        Node::Function(_) if is_named(*node, WAIVER_METHOD) => !node.ancestors().any(is_helper),
        Node::Function(_) => {
            file.text.get(..node.place().start as usize).is_some_and(|before| before.trim_end().ends_with(WAIVER_MARK))
        }
        _ => false,
    };
    file.nodes().filter(|node| node.is_written()).filter(is_waiver).count()
}
