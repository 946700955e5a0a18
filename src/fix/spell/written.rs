//! Spells a type as the source spells it somewhere else.
//!
//! The checker's type has lost some of what was written: the alias of a conditional type, a type argument that equals
//! its default, and `| null` where `strictNullChecks` is off.

use super::{MAX_MEMBERS, Speller, word};
use crate::checker::origins::is_type;
use crate::checker::{Binding, Checker, Flags, Mapper, Prop, PropSource, Ty};
use crate::program::NodeRef;
use crate::syntax::{Keyword, List, Modifiers, Node, SymbolFlags};

/// A union of more literals than this is better read by its name.
const MAX_LITERALS: usize = 3;

/// A written type, and what its type parameters stand for.
#[derive(Clone)]
pub struct Model<'p> {
    node: NodeRef<'p>,
    /// Applied in this order.
    mappers: Vec<Mapper<'p>>,
}

impl<'p> Model<'p> {
    pub fn of_node(node: NodeRef<'p>) -> Option<Model<'p>> {
        is_type(node).then_some(Model { node, mappers: Vec::new() })
    }

    /// The annotation of a parameter or a property, with the type arguments of this instance of it.
    pub fn of_member(mut member: Prop<'p>) -> Option<Model<'p>> {
        let (node, mut mappers) = (member.declaration?.annotation()?, Vec::new());
        while let PropSource::Instance(inner, mapper) = member.source {
            mappers.insert(0, mapper);
            member = inner;
        }
        Some(Model { node, mappers })
    }

    fn type_of(&self, checker: &Checker<'p>, node: NodeRef<'p>) -> Ty<'p> {
        self.mappers.iter().fold(checker.type_of_node(node), |ty, mapper| checker.instantiate(ty, mapper))
    }
}

/// Whether a written type is `null` or `undefined`.
pub fn is_nullish(node: NodeRef<'_>) -> bool {
    matches!(node.kind(), Node::Null | Node::Keyword(Keyword::Null | Keyword::Undefined))
}

impl<'p> Speller<'_, 'p> {
    /// Whether a model or an alias has a name for `ty`, which would otherwise be written out part by part.
    pub fn has_name_for(&self, ty: Ty<'p>) -> bool {
        self.model_of(ty).is_some_and(|at| self.names_expansion(&self.models[at], ty))
            || (is_expansion(ty) || ty.may_be(Flags::SYMBOL)) && self.name_of_equal(ty).is_some()
    }

    /// Whether a model of `ty` says something that the type has lost.
    pub(super) fn prefers_model(&self, ty: Ty<'p>) -> bool {
        self.model_of(ty).is_some_and(|at| {
            let model = &self.models[at];
            let keeps_arguments = ty.alias.is_some_and(|alias| self.referent(model.node) == Some(alias.symbol));
            self.has_lost_null(model) || keeps_arguments || self.names_expansion(model, ty)
        })
    }

    pub(super) fn by_model(&mut self, ty: Ty<'p>) -> Option<(String, Binding)> {
        // `T | null` may have the type of its own `T`, so a model is out of use while it is copied.
        let at = self.model_of(ty)?;
        let model = self.models.remove(at);
        let found = self.copy(&model, model.node);
        self.models.insert(at, model);
        found
    }

    /// The type of a property or a parameter, with any `| null` that its declaration has.
    pub(super) fn member_type(&mut self, member: Prop<'p>, ty: Ty<'p>) -> Option<String> {
        let is_faithful =
            |model: &Model<'p>| self.has_lost_null(model) && model.type_of(self.checker, model.node) == ty;
        match Model::of_member(member).filter(is_faithful).filter(|_| self.swap.is_none()) {
            Some(model) => self.copy_within(&model, model.node, Binding::Function),
            None => self.spell(ty, Binding::Function),
        }
    }

    fn model_of(&self, ty: Ty<'p>) -> Option<usize> {
        let is_model = |model: &Model<'p>| {
            !self.referent(model.node).is_some_and(|symbol| symbol.is(SymbolFlags::TYPE_PARAMETER))
                && model.type_of(self.checker, model.node) == ty
        };
        self.models.iter().position(is_model).filter(|_| self.swap.is_none())
    }

    fn has_lost_null(&self, model: &Model<'p>) -> bool {
        !self.checker.options.strict_null_checks && model.node.subtree().any(is_nullish)
    }

    fn names_expansion(&self, model: &Model<'p>, ty: Ty<'p>) -> bool {
        let is_name = matches!(model.node.kind(), Node::TypeReference { .. } | Node::IndexedAccessType { .. });
        is_name && is_expansion(ty)
    }

    fn referent(&self, node: NodeRef<'p>) -> Option<crate::checker::Sym<'p>> {
        let Node::TypeReference { name, .. } = node.kind() else { return None };
        Some(self.checker.resolve_entity(node.to(name), SymbolFlags::TYPE))
    }

    fn copy_within(&mut self, model: &Model<'p>, node: NodeRef<'p>, least: Binding) -> Option<String> {
        let (text, binding) = self.copy(model, node)?;
        Some(if binding < least { format!("({text})") } else { text })
    }

    fn copy_all(&mut self, model: &Model<'p>, list: List, least: Binding) -> Option<Vec<String>> {
        model.node.list(list).map(|node| self.copy_within(model, node, least)).collect()
    }

    /// `node` with the names that are in scope here.
    fn copy(&mut self, model: &Model<'p>, node: NodeRef<'p>) -> Option<(String, Binding)> {
        Some(match (node.kind(), self.referent(node)) {
            _ if is_nullish(node) => (node.text().to_owned(), Binding::Atom),
            (Node::String(value), _) => (self.quoted(value), Binding::Atom),
            (Node::TypeReference { arguments, .. }, Some(symbol)) if !symbol.is(SymbolFlags::TYPE_PARAMETER) => {
                let arguments = self.copy_all(model, arguments, Binding::Function)?.join(", ");
                let name = self.type_name(symbol)?;
                (if arguments.is_empty() { name } else { format!("{name}<{arguments}>") }, Binding::Atom)
            }
            (Node::UnionType { members }, _) => {
                (self.copy_all(model, members, Binding::Union)?.join(" | "), Binding::Union)
            }
            (Node::IntersectionType { members }, _) => {
                (self.copy_all(model, members, Binding::Intersection)?.join(" & "), Binding::Intersection)
            }
            (Node::ArrayType { element, readonly }, _) => {
                let text = self.copy_within(model, node.to(element), Binding::Atom)? + "[]";
                if readonly { (format!("readonly {text}"), Binding::Operator) } else { (text, Binding::Atom) }
            }
            (Node::IndexedAccessType { object, index }, _) => {
                let object = self.copy_within(model, node.to(object), Binding::Atom)?;
                (format!("{object}[{}]", self.copy_within(model, node.to(index), Binding::Function)?), Binding::Atom)
            }
            (Node::TypeLiteral { members }, _) if let Some(text) = self.copy_members(model, members) => {
                (text, Binding::Atom)
            }
            _ => self.spell_bare(model.type_of(self.checker, node))?,
        })
    }

    fn copy_members(&mut self, model: &Model<'p>, members: List) -> Option<String> {
        let members = Some(model.node.list(members)).filter(|members| (1..=MAX_MEMBERS).contains(&members.len()))?;
        let copy = |member: NodeRef<'p>| {
            let ty = self.copy_within(model, member.annotation()?, Binding::Function)?;
            let prefix = if member.has(Modifiers::READONLY) { "readonly " } else { "" };
            let mark = if member.has(Modifiers::OPTIONAL) { "?" } else { "" };
            Some(format!("{prefix}{}{mark}: {ty}", word(member.name().atom()?)?))
        };
        Some(format!("{{ {} }}", members.map(copy).collect::<Option<Vec<_>>>()?.join("; ")))
    }
}

/// Whether `ty` has no name of its own, and would be written as a list of its parts.
pub fn is_expansion(ty: Ty<'_>) -> bool {
    let count = |flags| ty.union_members().filter(|member| member.is(flags)).count();
    let is_nameless = |member: Ty<'_>| {
        member.alias.is_none() && member.is(Flags::OBJECT | Flags::INTERSECTION) && member.reference().is_none()
    };
    ty.alias.is_none()
        && ty.enum_symbol().is_none()
        && (ty.union_members().any(is_nameless)
            || count(Flags::OBJECT | Flags::INTERSECTION) > 1
            || count(Flags::STRING_LITERAL | Flags::NUMBER_LITERAL) > MAX_LITERALS)
}
