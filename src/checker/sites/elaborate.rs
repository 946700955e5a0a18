//! Moves an error from a whole expression to the property, element or returned value that is at fault.

use super::{Blame, Site, code};
use crate::checker::operators::Indexing;
use crate::checker::prelude::*;
use crate::syntax::Body;

impl<'p> Site<'_, 'p> {
    /// Whether it reported anything. `code` is that of the error which it stands in for.
    pub(super) fn elaborate(&mut self, node: NodeRef<'p>, source: Ty<'p>, target: Ty<'p>, code: u16) -> bool {
        let checker = self.checker;
        if target.intersection_members().any(|member| member.is(Flags::CONDITIONAL)) {
            return false;
        }
        // Where calling the value would have fitted, the value is blamed and not its destination.
        let would_fit = |&signature: &Sig<'p>| {
            Some(checker.return_type(signature))
                .is_some_and(|ty| !ty.is(Flags::ANY | Flags::NEVER) && checker.is_assignable(ty, target))
        };
        if Notes::capture(|| {
            [SignatureKind::Construct, SignatureKind::Call]
                .into_iter()
                .any(|kind| checker.signatures(source, kind).iter().any(would_fit))
        })
        .0
        {
            self.report(Blame::on(node, code), source, target);
            return true;
        }
        let before = self.verdict.errors.len();
        match node.kind() {
            Node::AsConst { expression: inner } | Node::Assign { value: inner, .. } => {
                return self.elaborate(node.to(inner), source, target, code);
            }
            Node::Sequence { expressions } => {
                return node
                    .list(expressions)
                    .next_back()
                    .is_some_and(|last| self.elaborate(last, source, target, code));
            }
            _ if target.is(Flags::PRIMITIVE | Flags::NEVER) => {}
            Node::Object { members } => self.elaborate_members(node, members, source, target),
            Node::JsxAttributes { members, children, .. } => {
                self.elaborate_members(node, members, source, target);
                self.elaborate_children(node, children, source, target);
            }
            Node::Array { elements } => {
                let tuple = if checker.is_tuple_like(source) {
                    source
                } else {
                    checker.check_in_context(node, target, None, CheckMode::FORCE_TUPLE)
                };
                // Between two spreads of arrays no element has a position.
                let elements = if checker.is_array(tuple) { List::EMPTY } else { elements };
                for (at, element) in node.list(elements).enumerate().filter(|(_, element)| element.kind() != Node::Hole)
                {
                    self.elaborate_part(element, Some(element), checker.position_literal(at), tuple, target);
                }
            }
            Node::Function(_) => self.elaborate_arrow(node, source, target),
            _ => {}
        }
        self.verdict.errors.len() > before
    }

    fn elaborate_members(&mut self, owner: NodeRef<'p>, members: List, source: Ty<'p>, target: Ty<'p>) {
        for member in owner.list(members) {
            let value = match member.kind() {
                Node::Spread { .. } => continue,
                Node::JsxAttribute { name, .. } if name.as_str().contains('-') => continue,
                Node::PropertyAssignment { value, .. } => Some(member.to(value)),
                Node::JsxAttribute { value, .. } => member.opt(value),
                _ => None,
            };
            let key = self.checker.key_of(member, member.name());
            if key.property_name().is_some() {
                self.elaborate_part(member, value, key, source, target);
            }
        }
    }

    fn elaborate_children(&mut self, attributes: NodeRef<'p>, children: List, source: Ty<'p>, target: Ty<'p>) {
        let checker = self.checker;
        let Some(key) = checker.jsx(attributes.parent()).children_name().map(|name| checker.string_literal(name))
        else {
            return;
        };
        let children: Vec<NodeRef<'p>> = attributes.list(children).collect();
        if let [only] = children[..] {
            return self.elaborate_part(only, Some(only), key, source, target);
        }
        let declared = checker.indexed(target, key);
        let lists = checker.filter_union(declared, |member| {
            !member.is(Flags::PRIMITIVE)
                && checker.iterable(member).iteration(crate::checker::expressions::Asyncness::Sync).is_some()
        });
        for child in children.into_iter().filter(|_| !lists.is(Flags::NEVER)) {
            let wanted = checker.iterable(lists).element(crate::checker::expressions::Asyncness::Sync);
            self.require_of(
                child,
                checker.check_in_context(child, wanted, None, CheckMode::NORMAL),
                wanted,
                Blame::on(child, code::NOT_ASSIGNABLE),
            );
        }
    }

    fn elaborate_part(
        &mut self,
        place: NodeRef<'p>,
        value: Option<NodeRef<'p>>,
        key: Ty<'p>,
        source: Ty<'p>,
        target: Ty<'p>,
    ) {
        let part = |ty| self.checker.try_indexed(ty, key, Indexing::empty());
        let wanted = part(target)
            .or_else(|| part(self.closest_member(source, target)?))
            .filter(|wanted| !wanted.is(Flags::INDEXED));
        let Some((offered, wanted)) = wanted.and_then(|wanted| Some((part(source)?, wanted))) else { return };
        let is_computed = matches!(place.kind(), Node::PropertyAssignment { name: Name::Computed(_), .. });
        let blame = Blame::on(place, if is_computed { code::COMPUTED_PROPERTY } else { code::NOT_ASSIGNABLE });
        match value {
            Some(value) => self.require_of(value, offered, wanted, blame),
            None => _ = self.require(offered, wanted, blame),
        }
    }

    /// For a literal that is blamed as a whole against `A | A[] | undefined`: its part that does not fit `A`. The
    /// fingerprint goes by that.
    pub(super) fn place_within_literal(&self, source: Ty<'p>, union: Ty<'p>) -> Option<(u32, u32)> {
        let checker = self.checker;
        let literal =
            source.object()?.declaration.filter(|node| node.file.id == self.file && source.has(Traits::FRESH))?;
        let objects = union.union()?.members.items().iter().copied().filter(|member| !member.is(Flags::PRIMITIVE));
        objects.clone().find(|&member| checker.is_array_like(member))?;
        let mut site = Site::new(checker, literal);
        site.elaborate(
            literal,
            source,
            objects.clone().find(|&member| !checker.is_array_like(member))?,
            code::NOT_ASSIGNABLE,
        );
        site.verdict.errors.first().map(|error| error.former_place.unwrap_or((error.start, error.end)))
    }

    /// The member of a union that a literal was most likely meant to be.
    fn closest_member(&self, source: Ty<'p>, union: Ty<'p>) -> Option<Ty<'p>> {
        let checker = self.checker;
        let members = union.union()?.members.items().iter().copied().filter(|member| !member.is(Flags::PRIMITIVE));
        let discriminants =
            checker.properties(source).iter().filter(|property| checker.is_discriminant_of(union, property.name));
        let by: Vec<(Atom, Ty<'p>)> =
            discriminants.map(|&property| (property.name, checker.type_of_property(property))).collect();
        let discriminated =
            checker.discriminate(union, &by, &mut |value, declared| checker.is_assignable(value, declared));
        let has_lists = members.clone().any(|member| checker.is_array_like(member));
        // The keys are compared as types, and an enum's member is not the string that it stands for.
        let is_by_enum = |ty: Ty<'p>| checker.keyof(ty).union_members().all(|key| key.enum_symbol().is_some());
        let has_other_keys = !is_by_enum(source);
        let overlap = |member: Ty<'p>| {
            if has_other_keys && is_by_enum(member) {
                return 0;
            }
            checker
                .properties(source)
                .iter()
                .filter(|property| checker.knows_property(checker.apparent(member), property.name))
                .count()
        };
        Some(discriminated)
            .filter(|&narrower| !by.is_empty() && narrower != union)
            .or_else(|| members.clone().find(|&member| source.shares_target(member)))
            // Beside a list, the first other member is taken, even if that is `undefined`.
            .or_else(|| {
                let is_other = |&member: &Ty<'p>| member.is(Flags::NULLABLE) || !checker.is_array_like(member);
                (has_lists && source.has(Traits::OBJECT_LITERAL)).then(|| union.union_members().find(is_other))?
            })
            .or_else(|| {
                let overlaps = members.clone().map(|member| (overlap(member), member)).filter(|&(count, _)| count > 0);
                overlaps.max_by_key(|&(count, _)| count).map(|(_, member)| member)
            })
    }

    fn elaborate_arrow(&mut self, node: NodeRef<'p>, source: Ty<'p>, target: Ty<'p>) {
        let checker = self.checker;
        let Some(function) = node.function() else { return };
        let (Body::Expression(body), Some(signature)) =
            (function.body, checker.only_signature(source, SignatureKind::Call))
        else {
            return;
        };
        let targets = checker.signatures(target, SignatureKind::Call);
        if !targets.is_empty() && node.list(function.parameters).all(|parameter| parameter.annotation().is_none()) {
            let wanted = checker.union_of(targets.iter().map(|&target| checker.return_type(target)));
            self.require_of(
                node.to(body),
                checker.return_type(signature),
                wanted,
                Blame::on(node.to(body), code::NOT_ASSIGNABLE),
            );
        }
    }
}
