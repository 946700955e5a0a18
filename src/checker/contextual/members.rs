//! What a contextual type expects of the members of an object literal, an array literal or a JSX element.

use super::ContextFlags;
use crate::checker::prelude::*;

impl<'p> Checker<'p> {
    /// For a property or method of an object literal, or a JSX attribute.
    pub(super) fn expected_member(&self, member: NodeRef<'p>, want: ContextFlags) -> Option<Ty<'p>> {
        let owner = self.context_of(member.parent()).apparent_type(want)?;
        if owner.has(Traits::UNDECIDED) {
            return Some(owner);
        }
        match self.member_name(member) {
            Some(name) => self.expected_property(owner, name),
            None => self.map_unreduced(owner, |ty| {
                Some(self.indexes_of(ty).applicable(self.key_of(member, member.name()))?.value)
            }),
        }
    }

    pub(in crate::checker) fn expected_property(&self, ty: Ty<'p>, name: Atom) -> Option<Ty<'p>> {
        self.map_unreduced(ty, |alternative| {
            let objects = || alternative.intersection_members().filter(|member| member.is(Flags::OBJECT));
            let is_open_ended = |member| self.is_generic_mapped(member) && !self.mapped_type(member).remaps_keys();
            let (mut found, mut is_declared) = (TyVec::new(), false);
            for member in objects() {
                if is_open_ended(member) {
                    let key = self.key_of_name(name);
                    let keys = self.base_constraint_or_self(self.mapped_type(member).keys());
                    found.extend(self.is_assignable(key, keys).then(|| self.mapped_type(member).value_at(key)));
                } else if let Some(property) = self
                    .property(member, name)
                    .filter(|property| !self.cycles.is_open(Question::Property(property.address())))
                {
                    is_declared = true;
                    found.push(self.stated_type(property));
                }
            }
            if !is_declared {
                found.extend(objects().filter(|&member| !is_open_ended(member)).filter_map(|member| {
                    let rest = name.as_number().and_then(|_| self.elements_of(member).rest());
                    rest.or_else(|| Some(self.indexes_of(member).for_name(name)?.value))
                }));
            }
            match found[..] {
                [] => None,
                [only] => Some(only),
                _ => Some(self.intersection_of(found.iter().copied().filter(|&ty| ty != self.known.any))),
            }
        })
    }

    pub(super) fn expected_element(&self, ty: Ty<'p>, element: NodeRef<'p>, elements: List) -> Option<Ty<'p>> {
        let is_spread = |node: NodeRef<'p>| matches!(node.kind(), Node::Spread { .. });
        let (siblings, position) = (element.list(elements), element.position_in(elements)?);
        if let Some(only) = self.array_element(ty) {
            return Some(only);
        }
        let from_start = (!siblings.clone().take(position).any(is_spread)).then_some(position);
        let from_end = (!siblings.clone().skip(position).any(is_spread)).then_some(siblings.len() - position);
        self.expected_at(ty, from_start, from_end)
    }

    /// For an element whose distance from the start, or from the end, is known. The last is 1 from the end.
    pub(in crate::checker) fn expected_at(
        &self,
        ty: Ty<'p>,
        from_start: Option<usize>,
        from_end: Option<usize>,
    ) -> Option<Ty<'p>> {
        self.map_unreduced(ty, |list| {
            let Some(tuple) = list.tuple() else {
                let by_position = from_start
                    .filter(|_| !self.is_array(list))
                    .and_then(|at| self.expected_property(list, Atom::of_number(at as f64)));
                return by_position.or_else(|| {
                    Some(self.iterable(list).iteration(crate::checker::expressions::Asyncness::Sync)?.yields)
                });
            };
            let (elements, fixed_end) = (self.arguments(list), if tuple.is_variable() { tuple.fixed_end() } else { 0 });
            match (from_start, from_end) {
                (Some(at), _) if at < tuple.fixed_length => Some(self.without_missing(elements[at])),
                (_, Some(back)) if back <= fixed_end => Some(elements[elements.len() - back]),
                // Literals stay beside their primitives, so that `[...names, "a"]` keeps its `"a"` for `[string, "a"]`.
                _ => {
                    let (start, end) =
                        (from_start.map_or(0, |_| tuple.fixed_length), from_end.map_or(0, |_| fixed_end));
                    let possible =
                        (start..elements.len() - end).map(|at| self.slot_element(elements[at], tuple.slots[at]));
                    let possible: TyVec<'p> = possible.collect();
                    (!possible.is_empty()).then(|| self.unreduced_union(&possible))
                }
            }
        })
    }

    pub(super) fn expected_child(
        &self,
        attributes: NodeRef<'p>,
        child: NodeRef<'p>,
        children: List,
        want: ContextFlags,
    ) -> Option<Ty<'p>> {
        let name = self.jsx(attributes.parent()).children_name()?;
        let ty = self.expected_property(self.context_of(attributes).apparent_type(want)?, name)?;
        if attributes.list(children).len() == 1 {
            return Some(ty);
        }
        let position = self.position_literal(child.position_in(children)?);
        self.map_unreduced(ty, |member| {
            Some(if self.is_array_like(member) { self.indexed(member, position) } else { member })
        })
    }

    /// The members of `union` that agree with the literal's discriminants, and with those that it leaves out.
    pub(super) fn discriminate_by_literal(&self, union: Ty<'p>, literal: NodeRef<'p>, members: List) -> Ty<'p> {
        if union.union_members().filter(|member| !member.is(Flags::NULLABLE)).count() < 2 {
            return self.filter_union(union, |member| !member.is(Flags::NULLABLE));
        }
        let mut by: Vec<(Atom, Ty<'p>)> = Vec::new();
        for member in literal.list(members) {
            let value = match member.kind() {
                Node::PropertyAssignment { value, .. } => Some(member.to(value)),
                Node::JsxAttribute { value, .. } => member.opt(value),
                _ => continue,
            };
            let is_simple = value.is_none_or(|value| {
                value.is_entity_name()
                    || matches!(
                        value.kind(),
                        Node::String(_)
                            | Node::Number(_)
                            | Node::BigInt(_)
                            | Node::Boolean(_)
                            | Node::Null
                            | Node::Template { .. }
                    )
            });
            if let Some(name) = member.name().atom().filter(|&name| is_simple && self.is_discriminant_of(union, name)) {
                by.push((name, value.map_or(self.known.true_, |value| self.context_free_type(value))));
            }
        }
        let has_children = matches!(literal.kind(), Node::JsxAttributes { children, .. } if !children.is_empty());
        let is_written = |name| {
            has_children && name == Atom::CHILDREN
                || literal.list(members).any(|member| member.name().atom() == Some(name))
        };
        let left_out = self.properties(union).iter().filter(|property| {
            property.is_optional() && !is_written(property.name) && self.is_discriminant(**property)
        });
        by.extend(left_out.map(|property| (property.name, self.known.undefined)));
        self.discriminate(union, &by, &mut |value, declared| self.is_assignable(value, declared))
    }
}
