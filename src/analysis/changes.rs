//! Where a type first came to differ between two modes.
//!
//! From the node that fails, the search steps to any input whose type differs too: an operand, a declaration, a returned
//! expression. It ends at a node whose inputs all agree, such as a call that picks another overload.

use super::Checkers;
use crate::checker::{Checker, Mode, Notes, SignatureKind, Ty};
use crate::program::{NodeRef, Origin};
use crate::syntax::{Node, SymbolFlags};

/// The search gives the last place that it reached within this many steps.
const MAX_STEPS: usize = 64;

/// Of a node with very many inputs, only these many are compared.
const MAX_INPUTS: usize = 200;

/// The place where `mode` changes a type that `site` uses. `None` if the site's own inputs are the same in both modes.
pub fn origin<'p>(checkers: &Checkers<'p>, mode: Mode, site: NodeRef<'p>) -> Option<NodeRef<'p>> {
    let (after, before) =
        (checkers.get(mode), checkers.get(if mode == Mode::Methods { Mode::Strict } else { Mode::Loose }));
    let mut path = vec![site];
    while path.len() < MAX_STEPS {
        let inputs = Notes::capture(|| after.limits.budgeted(|| inputs_of(after, path[path.len() - 1]))).0;
        let is_new = |input: &NodeRef<'p>| input.file.origin == Origin::Own && !path.contains(input);
        let mut inputs = inputs.into_iter().take(MAX_INPUTS).filter(is_new);
        match inputs.find(|&input| digest(after, input) != digest(before, input)) {
            Some(input) => path.push(input),
            None => break,
        }
    }
    // An inline callback whose parameters changed got them from the site itself.
    let is_supplied =
        |node: &NodeRef<'p>| matches!(node.kind(), Node::Parameter { .. } | Node::Function(_)) && site.contains(*node);
    path.pop().filter(|last| *last != site && !is_supplied(last))
}

fn digest<'p>(checker: &Checker<'p>, node: NodeRef<'p>) -> u64 {
    checker.digest(type_of(checker, node))
}

/// The type of a declaration, a type node or an expression. That of a call is its signature.
pub(super) fn type_of<'p>(checker: &Checker<'p>, node: NodeRef<'p>) -> Ty<'p> {
    let type_of = || match node.kind() {
        Node::Variable { .. }
        | Node::Parameter { .. }
        | Node::Property { .. }
        | Node::BindingElement { .. }
        | Node::ExportValue { .. } => checker.declaration(node).ty(),
        Node::Function(_) => checker.type_of_signature(checker.signature_of(node)),
        Node::Call { .. } | Node::New { .. } | Node::Tagged { .. } | Node::JsxElement { .. } => {
            checker.type_of_signature(checker.call(node).signature())
        }
        Node::Class(_) => checker.class(node).base_constructor().unwrap_or(checker.known.never),
        _ if is_type(node) => checker.type_of_node(node),
        _ => checker.type_of_expression(node),
    };
    Notes::capture(|| checker.limits.budgeted(type_of)).0
}

fn inputs_of<'p>(checker: &Checker<'p>, node: NodeRef<'p>) -> Vec<NodeRef<'p>> {
    let mut inputs = Vec::new();
    match node.kind() {
        Node::Identifier { .. } => {
            let symbol =
                checker.symbol_of_identifier(node).map(|symbol| checker.resolve_meaning(symbol, SymbolFlags::VALUE));
            inputs.extend(symbol.iter().flat_map(|symbol| symbol.declarations()).filter(|&node| has_type(node)));
        }
        Node::Member { object, name, chain, .. } => {
            let property = checker.property(checker.chain_receiver(node.to(object), chain).0, name);
            inputs.push(node.to(object));
            inputs.extend(property.and_then(|property| property.declaration).into_iter().flat_map(valued_parts));
        }
        Node::TypeReference { name, arguments } => {
            let aliases = checker.resolve_entity(node.to(name), SymbolFlags::TYPE).declarations();
            inputs.extend(node.list(arguments));
            inputs
                .extend(aliases.filter(|alias| matches!(alias.kind(), Node::TypeAlias { .. })).flat_map(valued_parts));
        }
        Node::Function(_) => {
            inputs.extend(
                node.function()
                    .into_iter()
                    .flat_map(|data| node.list(data.parameters).chain(node.opt(data.return_type))),
            );
            inputs.extend(node.returned_expressions().flatten());
        }
        Node::BindingElement { .. } | Node::ObjectPattern { .. } | Node::ArrayPattern { .. } => {
            inputs.extend(node.ancestors().find(|&owner| has_type(owner)));
        }
        Node::Parameter { ty: None, .. } => inputs.extend(node.ancestors().find(|&around| gives_context(around))),
        Node::Variable { ty: None, init: None, .. } if let Node::ForOf { iterable, .. } = node.parent().kind() => {
            inputs.push(node.to(iterable))
        }
        Node::Return { .. } | Node::Yield { .. } => {
            inputs.extend(valued_parts_below(node));
            inputs.extend(node.enclosing_function().and_then(|function| node.opt(function.function()?.return_type)));
        }
        Node::Case { .. } => {
            inputs.extend(valued_parts_below(node.parent()).take(1).chain(valued_parts_below(node).take(1)))
        }
        Node::Call { callee, .. } | Node::New { callee, .. } => {
            inputs.extend(valued_parts_below(node));
            let callee = checker.type_of_expression(node.to(callee));
            inputs.extend(
                checker.signatures(callee, SignatureKind::Call).iter().filter_map(|signature| signature.declaration),
            );
        }
        _ => inputs.extend(valued_parts_below(node)),
    }
    inputs
}

/// `node` if it has a type, and else the nearest nodes below it that have one.
fn valued_parts(node: NodeRef<'_>) -> Vec<NodeRef<'_>> {
    if has_type(node) { vec![node] } else { valued_parts_below(node).collect() }
}

fn valued_parts_below(node: NodeRef<'_>) -> impl Iterator<Item = NodeRef<'_>> {
    node.children().take(MAX_INPUTS).flat_map(valued_parts)
}

fn gives_context(node: NodeRef<'_>) -> bool {
    matches!(node.kind(), Node::Call { .. } | Node::New { .. } | Node::JsxElement { .. } | Node::Variable { .. })
}

fn has_type(node: NodeRef<'_>) -> bool {
    !matches!(
        node.kind(),
        Node::SourceFile
            | Node::PropertyAssignment { .. }
            | Node::JsxAttribute { .. }
            | Node::JsxAttributes { .. }
            | Node::Spread { .. }
            | Node::Binding { .. }
            | Node::ObjectPattern { .. }
            | Node::ArrayPattern { .. }
            | Node::TypeAlias { .. }
            | Node::TypeParameter { .. }
            | Node::IndexSignature { .. }
            | Node::Alias(_)
    )
}

fn is_type(node: NodeRef<'_>) -> bool {
    matches!(
        node.kind(),
        Node::Keyword(_)
            | Node::ThisType
            | Node::TypeReference { .. }
            | Node::TypeQuery { .. }
            | Node::ImportType { .. }
            | Node::ArrayType { .. }
            | Node::TupleType { .. }
            | Node::TupleElement { .. }
            | Node::UnionType { .. }
            | Node::IntersectionType { .. }
            | Node::TypeLiteral { .. }
            | Node::Keyof { .. }
            | Node::IndexedAccessType { .. }
            | Node::MappedType { .. }
            | Node::ConditionalType { .. }
    )
}
