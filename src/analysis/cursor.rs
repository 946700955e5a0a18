//! What an editor asks about the type parameters of one file.

use bumpalo::Bump;

use super::measurements::{annotation_of, measure, own_mode, variance_of};
use super::variances::kind_of;
use super::{Annotation, Checkers, Variance};
use crate::program::{Environment, FileId, NodeRef, SourceFile};
use crate::syntax::Node;

/// The name at `offset`, and the `TypeParameter` node that it declares or refers to.
pub fn parameter_at(file: &SourceFile, offset: u32) -> Option<(std::ops::Range<u32>, NodeRef<'_>)> {
    let named = |node: NodeRef<'_>| match node.kind() {
        Node::TypeParameter { .. } => Some((node.place().name_start, node.name().atom()?)),
        Node::TypeReference { name, .. } => match node.to(name).kind() {
            Node::Identifier { name, .. } => Some((node.place().start, name)),
            _ => None,
        },
        _ => None,
    };
    file.nodes().filter(|node| node.is_written()).find_map(|node| {
        let (start, name) = named(node)?;
        let range = start..start + name.as_str().len() as u32;
        if !(range.start..=range.end).contains(&offset) {
            return None;
        }
        let mut in_scope = node.ancestors().flat_map(|owner| owner.list(owner.type_parameter_list()));
        let parameter = in_scope.find(|parameter| parameter.name().atom() == Some(name))?;
        // The keys of a mapped type, and an `infer`, are type parameters that are in no list.
        (parameter == node || !matches!(node.kind(), Node::TypeParameter { .. })).then_some((range, parameter))
    })
}

/// For each type's parameter that has no annotation and whose name starts in `part`: that offset, and the annotation
/// which states its variance in the project's own mode.
pub fn inferred(environment: Environment<'_>, file: FileId, part: std::ops::Range<u32>) -> Vec<(u32, Annotation)> {
    let arena = Bump::new();
    let checkers = Checkers::new(environment, &arena);
    let types =
        environment.program.file(file).nodes().filter(|&node| kind_of(node).is_some() && node.function().is_none());
    let parameters = types.flat_map(|owner| owner.list(owner.type_parameter_list()));
    let hint = |parameter| {
        let (checker, start) = (checkers.get(own_mode(&checkers)), NodeRef::place(parameter).name_start);
        if !parameter.is_written() || !(part.start..=part.end).contains(&start) {
            return None;
        }
        let declared = annotation_of(checker.type_parameter(checker.type_of_parameter_node(parameter)).modifiers());
        let annotation = match variance_of(measure(checker, parameter).filter(|_| declared.is_none())?) {
            Variance::Covariant => Annotation::Out,
            Variance::Contravariant => Annotation::In,
            Variance::Invariant => Annotation::InOut,
            Variance::Bivariant | Variance::Independent | Variance::Unknown(_) => return None,
        };
        Some((start, annotation))
    };
    parameters.filter_map(hint).collect()
}
