//! Who can see an edit at a node, by the syntax around it alone.

use rustc_hash::FxHashSet;

use super::edit::Exposure;
use super::{by_name, text};
use crate::analysis::judge::is_in_body;
use crate::discover::CheckOptions;
use crate::program::{NodeRef, SourceFile};
use crate::syntax::{Atom, FunctionKind, Home, Modifiers, Node, NodeId};

pub fn of(node: NodeRef<'_>) -> Exposure {
    if is_sealed(node) {
        return Exposure::Sealed;
    }
    let is_shown = !steps(node).any(|(below, above)| hides(below, above));
    if is_shown && is_exported(outermost(node), &mut FxHashSet::default()) {
        Exposure::Exported
    } else {
        Exposure::Inferred
    }
}

/// Whether other files can call `function`, if only through a wrapper such as `memo(function)`.
pub fn is_offered(function: NodeRef<'_>) -> bool {
    function.enclosing_function().is_none()
        && !function.has(Modifiers::PRIVATE)
        && !is_sealed(function)
        && is_exported(outermost(function), &mut FxHashSet::default())
}

/// Whether `node` lies in code whose types go nowhere.
pub fn is_sealed(node: NodeRef<'_>) -> bool {
    steps(node).any(|(below, above)| seals(below, above))
}

/// Each node from `node` up, with its parent.
fn steps(node: NodeRef<'_>) -> impl Iterator<Item = (NodeRef<'_>, NodeRef<'_>)> {
    std::iter::once(node).chain(node.ancestors()).zip(node.ancestors())
}

/// Whether no type outside `above` can depend on `below`.
fn seals<'p>(below: NodeRef<'p>, above: NodeRef<'p>) -> bool {
    match above.kind() {
        // `this.name = value` can give an unannotated property its type, and so can `list.push(value)` a variable.
        Node::ExpressionStatement { .. } => match below.kind() {
            Node::Call { callee, .. } => {
                !["push", "unshift"].iter().any(|name| above.to(callee).text().ends_with(name))
            }
            Node::Await { .. } => true,
            _ => false,
        },
        Node::Function(_) => {
            is_in_body(below, above) && above.function().is_some_and(|data| data.return_type.is_some())
        }
        Node::Variable { .. } | Node::Property { .. } => {
            above.annotation().is_some() && above.initializer() == Some(below)
        }
        // An element has one type, whatever its attributes are.
        Node::JsxElement { .. } => true,
        _ => false,
    }
}

/// Whether `below` is no visible part of the type of `above`, though it may take part in inferring it.
fn hides<'p>(below: NodeRef<'p>, above: NodeRef<'p>) -> bool {
    match above.kind() {
        Node::Function(_) => {
            let is_returned = matches!(below.kind(), Node::Return { .. })
                || above.returned_expressions().any(|one| one == Some(below));
            above.has(Modifiers::PRIVATE) || is_in_body(below, above) && !is_returned
        }
        Node::Call { arguments, .. } | Node::New { arguments, .. } => below.position_in(arguments).is_some(),
        Node::Property { .. } => above.has(Modifiers::PRIVATE),
        _ => false,
    }
}

/// The statement or declaration at the top of the file that holds `node`.
fn outermost(node: NodeRef<'_>) -> NodeRef<'_> {
    steps(node).find(|(_, above)| above.id == NodeId::ROOT).map_or(node, |(below, _)| below)
}

/// Whether the file offers a declaration to others, by itself or as part of the type of another.
fn is_exported(declaration: NodeRef<'_>, seen: &mut FxHashSet<NodeId>) -> bool {
    let syntax = &declaration.file.syntax;
    let Some(module) = syntax.module else { return true };
    let names = declaration.name().atom().into_iter().chain([Atom::DEFAULT, Atom::EXPORT_EQUALS]);
    let mut exports = names.filter_map(|name| syntax.symbol(module).exports()?.names.get(&name));
    // A variable with a pattern is exported under the names in it.
    let has_exported_part = |pattern: NodeRef<'_>| {
        let is_export = |symbol| matches!(syntax.symbol(symbol).home(), Home::Export(_));
        pattern.subtree().any(|part| matches!(part.kind(), Node::Binding { symbol, .. } if is_export(symbol)))
    };
    if declaration.pattern().is_some_and(has_exported_part)
        || matches!(declaration.kind(), Node::ExportValue { .. } | Node::Alias(_))
        || exports.any(|&symbol| syntax.symbol(symbol).declarations().contains(&declaration.id))
    {
        return true;
    }
    let Some(name) = declaration.name().atom() else { return matches!(declaration.kind(), Node::Namespace { .. }) };
    let is_shown = |node: &NodeRef<'_>| !steps(*node).any(|(below, above)| seals(below, above) || hides(below, above));
    let uses =
        by_name::uses(declaration.file, name).into_iter().filter(|node| node.is_identifier(name)).filter(is_shown);
    seen.insert(declaration.id) && uses.into_iter().any(|node| is_exported(outermost(node), seen))
}

/// The code that an edit at `node` is most likely to break: the statement that seals it in, or else the member or
/// the declaration around it.
pub fn zone(node: NodeRef<'_>) -> NodeRef<'_> {
    let is_member = |above: NodeRef<'_>| above.is_class() && above.parent().id == NodeId::ROOT;
    let found = steps(node).find_map(|(below, above)| match above.kind() {
        // The attributes of an element are checked with it, and an argument with its call.
        _ if seals(below, above) => Some(above),
        Node::Class(_) if is_member(above) && matches!(below.kind(), Node::Function(_) | Node::Property { .. }) => {
            Some(below)
        }
        _ => None,
    });
    found.unwrap_or_else(|| outermost(node))
}

/// Whether `node` describes code that the checker does not see.
pub fn is_ambient(node: NodeRef<'_>) -> bool {
    node.file.is_declaration || node.ancestors().any(|above| above.has(Modifiers::AMBIENT))
}

/// The name by which other code would come to an edit at `node`.
pub fn handle(node: NodeRef<'_>) -> Option<Atom> {
    let is_declaration = |node: &NodeRef<'_>| {
        !matches!(node.kind(), Node::Parameter { .. } | Node::TypeParameter { .. } | Node::Identifier { .. })
    };
    std::iter::once(node).chain(node.ancestors()).filter(is_declaration).find_map(|node| node.name().atom())
}

/// Whether the compiler may make decorator metadata from the type at `node`, or from its annotation. It reads only
/// the outermost type, through unions and aliases.
pub fn is_emitted(node: NodeRef<'_>, options: &CheckOptions) -> bool {
    let is_transparent = |node: &NodeRef<'_>| {
        matches!(node.kind(), Node::UnionType { .. } | Node::IntersectionType { .. } | Node::ConditionalType { .. })
    };
    let is_declaration = matches!(node.kind(), Node::Parameter { .. } | Node::Property { .. });
    // Of a rest parameter, it reads the type of the elements.
    let is_rest = |node: &NodeRef<'_>| node.parent().has(Modifiers::REST) && node.parent().annotation() == Some(*node);
    let holder = node
        .ancestors()
        .find(|above| !is_transparent(above) && !is_rest(above))
        .filter(|_| !is_declaration)
        .unwrap_or(node);
    let member = match holder.kind() {
        // Other compilers have a setting of their own for it, so the decorators are enough.
        _ if !options.emit_decorator_metadata && !options.experimental_decorators => return false,
        Node::TypeAlias { .. } => return node.function_kind() != Some(FunctionKind::FunctionType),
        Node::Parameter { .. } => holder.parent(),
        Node::Property { .. } | Node::Function(_) => holder,
        _ => return false,
    };
    let class = member.parent();
    let decorates = |decorated: NodeRef<'_>| match decorated.kind() {
        Node::Class(_) => decorated == class && member.function_kind() == Some(FunctionKind::Constructor),
        Node::Parameter { .. } => decorated.parent() == member,
        // A getter and its setter share their decorators.
        _ => decorated.parent() == class && decorated.name() == member.name(),
    };
    class.is_class()
        && class.subtree().any(|node| matches!(node.kind(), Node::Decorator { .. }) && decorates(node.parent()))
}

/// Whether `file` is a Vue component with a macro that can make run-time code from a type.
pub fn has_vue_macros(file: &SourceFile) -> bool {
    let macros = ["defineProps", "defineEmits", "defineModel"];
    file.name.ends_with(".vue") && macros.iter().any(|name| text::mentions(&file.text, name))
}

/// Whether Vue's compiler may make a run-time check of a prop, or a list of events, from the type at `node`. It follows
/// names into other files, but reads nothing within a function or an array.
pub fn is_prop_type(node: NodeRef<'_>) -> bool {
    let decide = |above: NodeRef<'_>| match above.kind() {
        Node::Function(_) | Node::ArrayType { .. } | Node::TupleElement { .. } if above != node => Some(false),
        Node::Call { callee, .. } => Some(above.to(callee).text().starts_with("define")),
        Node::Class(_) => Some(!above.is_class()),
        Node::TypeAlias { .. } => Some(true),
        _ => None,
    };
    std::iter::once(node).chain(node.ancestors()).find_map(decide) == Some(true)
}
