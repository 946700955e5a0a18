//! What a person would call a place in the code.

use crate::analysis::places::{source_name_of, span_of};
use crate::analysis::{Place, Subject};
use crate::checker::origins::{Leaf, Origin, Via};
use crate::checker::{Ty, printable_name};
use crate::program::NodeRef;
use crate::syntax::Node;

pub fn place_of(origin: &Origin<'_>) -> Place {
    let Some(parameter) = origin.parameter.and_then(Ty::parameter) else {
        return declaration_place(origin.holder, origin.node);
    };
    let user = origin.holder;
    let declaration = user.ancestors().find(|above| is_declaration(*above) || !is_part_of_type(*above));
    let declaration = declaration.filter(|&node| is_part_of_type(user) && is_declaration(node));
    let (generic, parameter) = (head_of(user), parameter.name.to_string());
    let within = declaration.map(|node| Box::new(declaration_place(node, user)));
    Place {
        span: span_of(origin.node),
        subject: Subject::Argument { generic, parameter, within },
        owner: source_name_of(user),
    }
}

/// `ty` is the annotation of `holder`, or a part of it.
pub fn declaration_place<'p>(holder: NodeRef<'p>, ty: NodeRef<'p>) -> Place {
    let (subject, named) = match holder.kind() {
        Node::Parameter { .. } => {
            (Subject::Parameter { name: name_of(holder), given_to: receiver_of(holder.parent()) }, holder.parent())
        }
        Node::Function(_) => (Subject::Result, holder),
        Node::TypeParameter { .. } => (Subject::TypeParameter(name_of(holder)), holder.parent()),
        _ if is_declaration(holder) && holder.name().atom().is_some() => (Subject::Declaration, holder),
        _ => return code_place(ty),
    };
    Place { span: span_of(ty), subject, owner: source_name_of(named) }
}

pub fn code_place(node: NodeRef<'_>) -> Place {
    let text = match node.kind() {
        Node::Call { .. } => format!("{}(…)", head_of(node)),
        _ => node.text().split_whitespace().collect::<Vec<_>>().join(" "),
    };
    let subject = if node.is_inline_function() { Subject::Function } else { Subject::Code(text) };
    Place { span: span_of(node), subject, owner: source_name_of(node) }
}

/// The members that the leaves are parameters of.
pub fn member_names<'l, 'p: 'l>(leaves: impl IntoIterator<Item = &'l Leaf<'p>>) -> Vec<String> {
    let mut names = Vec::new();
    for leaf in leaves {
        let name = leaf.path.iter().rev().find_map(|hop| match hop.via {
            Via::Property(name) => Some(printable_name(name)),
            _ => None,
        });
        names.extend(name.filter(|name| !names.contains(name)));
    }
    names
}

pub fn name_of(node: NodeRef<'_>) -> String {
    node.name().atom().map_or_else(|| "{…}".to_owned(), printable_name)
}

pub fn is_call(node: NodeRef<'_>) -> bool {
    matches!(node.kind(), Node::Call { .. } | Node::New { .. } | Node::JsxElement { .. })
}

fn is_declaration(node: NodeRef<'_>) -> bool {
    use Node::{Function, Parameter, Property, TypeAlias, TypeParameter, Variable};
    matches!(
        node.kind(),
        Variable { .. } | Parameter { .. } | Property { .. } | Function(_) | TypeAlias { .. } | TypeParameter { .. }
    )
}

fn is_part_of_type(node: NodeRef<'_>) -> bool {
    use Node::{ArrayType, IntersectionType, TypeReference, UnionType};
    matches!(node.kind(), TypeReference { .. } | UnionType { .. } | IntersectionType { .. } | ArrayType { .. })
}

/// The name of what a reference, a call or an `extends` applies its type arguments to.
fn head_of(user: NodeRef<'_>) -> String {
    let head = match user.kind() {
        Node::TypeReference { name: head, .. }
        | Node::Call { callee: head, .. }
        | Node::New { callee: head, .. }
        | Node::Tagged { tag: head, .. }
        | Node::JsxElement { tag: Some(head), .. } => user.to(head),
        _ => user.opt(user.class().and_then(|class| class.base)).unwrap_or(user),
    };
    match head.kind() {
        _ if head.is_entity_name() => head.text().split_whitespace().collect(),
        Node::Member { name, .. } => name.to_string(),
        Node::Super { .. } => "super".to_owned(),
        Node::Call { .. } => format!("{}(…)", head_of(head)),
        _ => "…".to_owned(),
    }
}

/// What a function that is written in place is an argument or an attribute of.
fn receiver_of(function: NodeRef<'_>) -> Option<String> {
    let parent = function.parent();
    match parent.kind() {
        Node::Call { callee, .. } if let Node::Member { name, .. } = parent.to(callee).kind() => Some(name.to_string()),
        Node::Call { .. } | Node::New { .. } => Some(head_of(parent)),
        Node::JsxAttribute { name, .. } => Some(name.to_string()),
        _ => None,
    }
}
