//! Telling that a comparison has been here before: cache keys, and types that expand without end.

use std::hash::Hasher;

use rustc_hash::FxHasher;

use super::cache::Key;
use super::{MemberOf, Relater};
use crate::checker::operators::MAX_MAPPINGS;
use crate::checker::prelude::*;

/// A type expands without end once this many ever newer instances of it are being compared.
pub const EXPANSIONS: usize = 3;

/// How deep a key looks into type arguments.
const KEY_DEPTH: usize = 4;

/// A reference whose type parameters all lie deeper than this is keyed by its identity.
const SEARCH_DEPTH: usize = 16;

pub(super) const STRUCTURAL_KEY: u8 = 1 << 7;

impl<'p> Relater<'_, 'p> {
    /// Generic references are keyed by where their unconstrained parameters stand, and not by which they are.
    /// Each generic method brings fresh ones, so `Source<U>` against `Target<U>` would never repeat otherwise.
    pub(super) fn key(&self, source: Ty<'p>, target: Ty<'p>, member_of: MemberOf) -> Key {
        let tag = self.relation as u8 | (member_of as u8) << 3;
        if !self.has_parameter_arguments(source) || !self.has_parameter_arguments(target) {
            return Key(source.id, target.id, tag);
        }
        let (mut hasher, mut parameters) = (FxHasher::default(), TyVec::new());
        self.hash_reference(source, 0, &mut hasher, &mut parameters);
        self.hash_reference(target, 0, &mut hasher, &mut parameters);
        let hash = hasher.finish();
        Key((hash >> 32) as u32, hash as u32, tag | STRUCTURAL_KEY)
    }

    fn has_parameter_arguments(&self, ty: Ty<'p>) -> bool {
        self.has_parameter_within(ty, SEARCH_DEPTH)
    }

    fn has_parameter_within(&self, ty: Ty<'p>, depth: usize) -> bool {
        let is_plain = ty.has(Traits::OPEN) && ty.reference().is_some_and(|reference| reference.deferred.is_none());
        is_plain
            && depth > 0
            && self
                .checker
                .arguments(ty)
                .iter()
                .any(|&argument| argument.is(Flags::PARAMETER) || self.has_parameter_within(argument, depth - 1))
    }

    fn hash_reference(&self, ty: Ty<'p>, depth: usize, hasher: &mut FxHasher, parameters: &mut TyVec<'p>) {
        let Some(reference) = ty.reference() else { return };
        hasher.write_usize(std::ptr::from_ref(reference.target).addr());
        for argument in self.checker.arguments(ty).iter().copied().chain(reference.this) {
            let is_free = argument.is(Flags::PARAMETER)
                && !argument.has(Traits::MARKER)
                && self.checker.type_parameter(argument).declared_constraint().is_none();
            if is_free {
                let at = parameters.iter().position(|&known| known == argument).unwrap_or(parameters.len());
                parameters.push(argument);
                hasher.write_u64(u64::MAX - at as u64);
            } else if depth < KEY_DEPTH && self.has_parameter_arguments(argument) {
                self.hash_reference(argument, depth + 1, hasher, parameters);
            } else {
                hasher.write_u32(argument.id);
            }
        }
        hasher.write_u64(u64::MAX >> 1);
    }
}

/// What all the instances of one declaration have in common.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RecursionIdentity {
    Node(u64),
    Address(usize),
}

impl<'p> Checker<'p> {
    /// Whether `stack` holds `limit` instances of what `ty` is an instance of, each made after the one before.
    pub(in crate::checker) fn is_deeply_nested(&self, ty: Ty<'p>, stack: &[Ty<'p>], limit: usize) -> bool {
        stack.len() >= limit
            && self.under_mappings(ty).intersection_members().any(|member| {
                let wanted = recursion_identity(self.under_mappings(member));
                let kin = stack.iter().filter(|&&other| {
                    if !matches!(other.kind, Kind::Mapped(_) | Kind::Intersection(_)) {
                        return recursion_identity(other) == wanted;
                    }
                    self.under_mappings(other)
                        .intersection_members()
                        .any(|part| recursion_identity(self.under_mappings(part)) == wanted)
                });
                let mut last = 0;
                kin.filter(|other| std::mem::replace(&mut last, other.id) <= other.id).count() >= limit
            })
    }

    /// `Partial<Tree>` recurs when `Tree` does, and not whenever `Partial` is met.
    fn under_mappings(&self, mut ty: Ty<'p>) -> Ty<'p> {
        for _ in 0..MAX_MAPPINGS {
            if ty.mapped().is_none_or(|mapped| mapped.instance_of.is_none()) {
                break;
            }
            let source = self.mapped_type(ty).modifiers_source();
            if !source
                .intersection_members()
                .any(|member| member.is(Flags::OBJECT | Flags::PARAMETER) && member.tuple().is_none())
            {
                break;
            }
            ty = source;
        }
        ty
    }
}

#[inline]
pub fn recursion_identity(ty: Ty<'_>) -> RecursionIdentity {
    match ty.kind {
        _ if ty.has(Traits::OBJECT_LITERAL | Traits::ARRAY_LITERAL) => RecursionIdentity::Address(ty.address()),
        Kind::Reference(&Reference { deferred: Some(node), .. })
        | Kind::Object(&Object { declaration: Some(node), .. })
        | Kind::Mapped(&Mapped { declaration: node, .. }) => RecursionIdentity::Node(node.key()),
        Kind::Reference(reference) => RecursionIdentity::Address(std::ptr::from_ref(reference.target).addr()),
        Kind::Conditional(conditional) => RecursionIdentity::Node(conditional.root.node.key()),
        Kind::Parameter(&TypeParameter { symbol: Some(symbol), .. }) => RecursionIdentity::Address(symbol.address()),
        Kind::Indexed(&Indexed { object, .. }) if object.is(Flags::INDEXED) => recursion_identity(object),
        Kind::Indexed(&Indexed { object, .. }) => RecursionIdentity::Address(object.address()),
        _ => RecursionIdentity::Address(ty.address()),
    }
}
