//! Which nodes could be findings, by their syntax alone. Most code passes no function, and needs no type.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::checker::calls::type_arguments_of;
use crate::checker::prelude::*;
use crate::program::FileSlot;
use crate::syntax::{Body, Keyword, NodeId};

/// A deeper literal is taken to be a site without looking further.
const MAX_PLAIN_DEPTH: u8 = 16;

pub struct SiteFilter {
    /// The members that declare a `this` parameter. Calling one relates its receiver, whatever the arguments are.
    takes_this: FxHashSet<Atom>,
}

impl SiteFilter {
    pub fn new(takes_this: impl Iterator<Item = Atom>) -> SiteFilter {
        SiteFilter { takes_this: takes_this.collect() }
    }

    pub fn members_taking_this(slot: &FileSlot) -> Cow<'_, [Atom]> {
        if let Some(outline) = slot.outline() {
            return Cow::Borrowed(&outline.takes_this);
        }
        let file = slot.file();
        let functions =
            file.syntax.functions.iter().filter_map(|function| Some(file.node(function.this_parameter?).parent()));
        let mut names: Vec<Atom> = functions
            .filter_map(|function| function.name().atom().or_else(|| function.parent().name().atom()))
            .collect();
        names.sort_unstable();
        names.dedup();
        Cow::Owned(names)
    }

    pub fn admits(&self, node: NodeRef<'_>) -> bool {
        let rich = |id: NodeId| !is_plain(node.to(id), 0);
        let rich_type = |id: NodeId| !is_plain_type(node.to(id));
        let any_rich_type = |list| node.list(list).any(|ty| !is_plain_type(ty));
        let returns_rich = |function: NodeRef<'_>| match function.function() {
            Some(data) => data.return_type.map_or(data.kind == FunctionKind::Getter, rich_type),
            None => false,
        };
        match node.kind() {
            Node::Variable { ty, init, .. } | Node::Parameter { ty, init, .. } | Node::Property { ty, init, .. } => {
                let is_typed = ty.map_or(
                    matches!(node.kind(), Node::Parameter { .. }) && node.parent().is_inline_function(),
                    rich_type,
                );
                // A conditional type can pick another branch by mode, so even a literal is tried against a named type.
                is_typed && init.is_some_and(|init| ty.is_some() || rich(init))
            }
            Node::BindingElement { init, .. } => init.is_some_and(rich),
            Node::Assign { operator, value, .. } => (operator.is_assign() || operator.is_logical()) && rich(value),
            Node::ForOf { target, .. } => !matches!(node.to(target).kind(), Node::Variable { .. }),
            Node::Return { value: Some(value) } | Node::Yield { operand: Some(value), .. } => {
                rich(value) && node.enclosing_function().is_some_and(returns_rich)
            }
            Node::Assertion { expression, ty } | Node::Satisfies { expression, ty } => {
                rich_type(ty) && rich(expression)
            }
            Node::Binary { operator, left, right } => {
                (operator.is_equality() || operator.is_compare()) && rich(right) && rich(left)
            }
            Node::Case { test } => test.is_some_and(rich),
            Node::Call { callee, arguments, .. } | Node::New { callee, arguments, .. } => {
                node.list(arguments).any(|argument| rich(argument.id))
                    || any_rich_type(type_arguments_of(node))
                    || member_name(node.to(callee)).is_some_and(|name| self.takes_this.contains(&name))
            }
            Node::Tagged { template, .. } => {
                matches!(node.to(template).kind(), Node::Template { parts, .. } if node.list(parts).any(|part| rich(part.id)))
            }
            Node::JsxElement { tag, attributes, .. } => tag.is_some() && rich(attributes),
            Node::Decorator { .. } | Node::TypePredicate { ty: Some(_), .. } => true,
            Node::Function(_) => node.function().is_some_and(|function| match function.body {
                Body::Expression(body) => returns_rich(node) && rich(body),
                Body::Block => node.overloads_above().next().is_some(),
                Body::None => false,
            }),
            Node::Class(_) => node.class().is_some_and(|class| {
                class.base.is_some()
                    || !class.heritage.is_empty()
                    || node.file.syntax.symbol(class.symbol).declarations().len() > 1
                    || has_index_signature(node, class.members)
            }),
            Node::TypeLiteral { members } => node.list(members).len() > 1 && has_index_signature(node, members),
            Node::TypeReference { arguments, .. }
            | Node::TypeQuery { arguments, .. }
            | Node::Instantiation { type_arguments: arguments, .. } => any_rich_type(arguments),
            Node::TypeParameter { constraint, default, modifiers, .. } => {
                modifiers.contains(Modifiers::IN) != modifiers.contains(Modifiers::OUT)
                    || constraint.is_some_and(rich_type) && default.is_some_and(rich_type)
            }
            _ => false,
        }
    }
}

fn member_name(access: NodeRef<'_>) -> Option<Atom> {
    match access.kind() {
        Node::Member { name, .. } => Some(name),
        Node::Element { index, .. } if let Node::String(name) = access.to(index).kind() => Some(name),
        _ => None,
    }
}

fn has_index_signature(owner: NodeRef<'_>, members: List) -> bool {
    owner
        .list(members)
        .any(|member| matches!(member.kind(), Node::IndexSignature { value, .. } if !is_plain_type(owner.to(value))))
}

/// An expression that cannot hold a function.
fn is_plain(node: NodeRef<'_>, depth: u8) -> bool {
    let all = |ids: &[NodeId]| depth < MAX_PLAIN_DEPTH && ids.iter().all(|&id| is_plain(node.to(id), depth + 1));
    let list = |list| all(node.file.syntax.list(list));
    match node.kind() {
        Node::Null
        | Node::Boolean(_)
        | Node::Number(_)
        | Node::BigInt(_)
        | Node::String(_)
        | Node::Regex
        | Node::Template { .. }
        | Node::Hole => true,
        Node::Unary { .. } | Node::Update { .. } | Node::Binary { .. } | Node::JsxText | Node::JsxElement { .. } => {
            true
        }
        Node::Identifier { name, .. } => name == Atom::UNDEFINED,
        Node::Array { elements: members } | Node::Object { members } => list(members),
        Node::JsxAttributes { members, children, .. } => list(members) && list(children),
        Node::PropertyAssignment { value, .. } | Node::AsConst { expression: value } => all(&[value]),
        Node::JsxAttribute { value, .. } => all(value.as_slice()),
        Node::Conditional { then, otherwise, .. } => all(&[then, otherwise]),
        Node::Logical { operator, left, right } => all(&[right]) && (operator.is_and() || all(&[left])),
        Node::Assertion { ty, .. } => is_plain_type(node.to(ty)),
        _ => false,
    }
}

/// A type that every mode treats alike, as a source and as a target.
fn is_plain_type(node: NodeRef<'_>) -> bool {
    match node.kind() {
        Node::Keyword(keyword) => keyword != Keyword::Intrinsic,
        Node::Null | Node::Boolean(_) | Node::Number(_) | Node::BigInt(_) | Node::String(_) | Node::Template { .. } => {
            true
        }
        Node::Keyof { .. } | Node::TypePredicate { .. } | Node::Infer { .. } => true,
        Node::ArrayType { element, .. } => is_plain_type(node.to(element)),
        Node::UnionType { members } => node.list(members).all(is_plain_type),
        _ => false,
    }
}
