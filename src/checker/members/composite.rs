//! The members of unions and intersections.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::TagAt;
use crate::checker::prelude::*;

type Parts<'p> = SmallVec<[Prop<'p>; 4]>;

impl<'p> Checker<'p> {
    /// Present if some member has it; `PARTIAL` unless all do.
    pub(super) fn union_property(&self, union: Ty<'p>, name: Atom) -> Option<Prop<'p>> {
        let (mut parts, mut filled, mut extra) = (Parts::new(), Parts::new(), PropFlags::empty());
        for member in
            union.union_members().map(|member| self.apparent(member)).filter(|member| !member.is(Flags::NEVER))
        {
            if let Some(property) = self.property(member, name) {
                parts.push(property);
                continue;
            }
            let by_index = self.indexes_of(member).for_name(name).map(|index| match member.tuple() {
                Some(_) => self.elements_of(member).rest().unwrap_or(self.known.undefined),
                None => index.value,
            });
            // What is spread into a literal may have more than its type says.
            let is_complete = member.has(Traits::OBJECT_LITERAL) && !member.has(Traits::SPREAD);
            match by_index.or_else(|| is_complete.then_some(self.known.undefined)) {
                Some(ty) => {
                    extra |= PropFlags::FROM_INDEX;
                    filled.push(self.store.given_property(name, PropFlags::empty(), None, ty));
                }
                None => extra |= PropFlags::PARTIAL,
            }
        }
        drop_repeats(&mut parts);
        let first = *parts.first()?;
        if parts.len() == 1 && extra.is_empty() {
            return Some(first);
        }
        let any = parts.iter().fold(PropFlags::empty(), |flags, part| flags | part.flags);
        if any.intersects(PropFlags::HIDDEN)
            && (!extra.is_empty() || parts.iter().any(|part| part.declaration != first.declaration))
        {
            return None;
        }
        let flags = any
            & (PropFlags::OPTIONAL | PropFlags::READONLY | PropFlags::HIDDEN | PropFlags::SETTER | PropFlags::NUMERIC)
            | extra;
        parts.append(&mut filled);
        Some(self.store.new_property(name, flags, first.declaration, PropSource::Union(self.store.slice(&parts))))
    }

    pub(super) fn intersection_property(&self, intersection: Ty<'p>, name: Atom) -> Option<Prop<'p>> {
        let mut parts = Parts::new();
        for property in
            intersection.intersection_members().filter_map(|member| self.own_property(self.apparent(member), name))
        {
            if !property.is(PropFlags::PARTIAL) && !parts.contains(&property) {
                parts.push(property);
            }
        }
        let first = *parts.first()?;
        if parts.len() == 1 {
            return Some(first);
        }
        let any = parts.iter().fold(PropFlags::empty(), |flags, part| flags | part.flags);
        let all = parts.iter().fold(PropFlags::all(), |flags, part| flags & part.flags);
        let shared = PropFlags::OPTIONAL
            | PropFlags::READONLY
            | PropFlags::PROTECTED
            | PropFlags::METHOD
            | PropFlags::NUMERIC
            | PropFlags::PROTOTYPE;
        let flags = all & shared | any & (PropFlags::PRIVATE | PropFlags::SETTER);
        Some(self.store.new_property(
            name,
            flags,
            first.declaration,
            PropSource::Intersection(self.store.slice(&parts)),
        ))
    }

    pub(super) fn composite_members(&self, ty: Ty<'p>) -> &'p Members<'p> {
        if ty.is(Flags::INTERSECTION) {
            let lists: SmallVec<[_; 4]> = ty.intersection_members().map(|member| self.properties(member)).collect();
            return self.merged_members(&lists, |first, _| self.own_property(ty, first.name).unwrap_or(first));
        }
        let (mut seen, mut properties) = (FxHashSet::default(), Vec::new());
        for &member in ty.constituents() {
            let names = self.properties(member).iter().map(|property| property.name).filter(|&name| seen.insert(name));
            properties.extend(
                names
                    .filter_map(|name| self.own_property(ty, name))
                    .filter(|property| !property.is(PropFlags::PARTIAL)),
            );
            // A name that this member lacks is in no union, unless an index signature stands in for it.
            if self.indexes_of(member).all().is_empty() {
                break;
            }
        }
        self.new_members(&properties)
    }

    /// Whether a property of a union or intersection tells its members apart by literal types.
    pub(in crate::checker) fn is_discriminant(&self, property: Prop<'p>) -> bool {
        let (PropSource::Union(parts) | PropSource::Intersection(parts)) = property.source else { return false };
        self.members.discriminants.get_or(property, || {
            let types: TyVec<'p> = parts.iter().map(|&part| self.type_of_property(part)).collect();
            self.can_discriminate(&types)
        })
    }

    /// Whether a property that has these types, one in each member, is a discriminant.
    pub(in crate::checker) fn can_discriminate(&self, types: &[Ty<'p>]) -> bool {
        types.iter().any(|&ty| ty != types[0])
            && types.iter().any(|&ty| ty.is_literal_like() || self.is_pattern_literal(ty))
            && !types.iter().any(|&ty| self.is_generic(ty))
    }

    pub(in crate::checker) fn is_discriminant_of(&self, union: Ty<'p>, name: Atom) -> bool {
        union.is(Flags::UNION) && self.own_property(union, name).is_some_and(|property| self.is_discriminant(property))
    }

    /// Keeps the members of `union` that each `(name, type)` fits, ignoring one that fits none.
    pub(in crate::checker) fn discriminate(
        &self,
        union: Ty<'p>,
        by: &[(Atom, Ty<'p>)],
        fits: &mut dyn FnMut(Ty<'p>, Ty<'p>) -> bool,
    ) -> Ty<'p> {
        let is_candidate = |&member: &Ty<'p>| !member.is(Flags::PRIMITIVE) && !self.reduced(member).is(Flags::NEVER);
        let mut verdict = |member, name, value: Ty<'p>| {
            self.type_of_member(member, name).map(|declared| value.union_members().any(|value| fits(value, declared)))
        };
        // Once a member with the first value for its tag fits, those with other tags are out.
        let tagged = by.first().and_then(|&(name, value)| {
            let part = self.filter_by_tag(union, TagAt::Property(name), value, |_| true);
            let mut candidates = part.union_members().filter(is_candidate);
            (part != union && candidates.any(|member| verdict(member, name, value) == Some(true))).then_some(part)
        });
        let mut kept: TyVec<'p> = tagged.unwrap_or(union).union_members().filter(is_candidate).collect();
        for &(name, value) in by {
            let verdicts: Vec<Option<bool>> = kept.iter().map(|&member| verdict(member, name, value)).collect();
            if verdicts.contains(&Some(true)) {
                kept = kept
                    .into_iter()
                    .zip(verdicts)
                    .filter(|&(_, verdict)| verdict != Some(false))
                    .map(|(member, _)| member)
                    .collect();
            }
        }
        if kept.is_empty() || kept.len() == union.constituents().len() { union } else { self.unreduced_union(&kept) }
    }

    pub(super) fn union_shape(&self, members: &[Ty<'p>]) -> Shape<'p> {
        let indexes = self.indexes_of(members[0]).all().iter().filter_map(|first| {
            let all =
                members.iter().map(|&member| self.indexes_of(member).exact(first.key)).collect::<Option<Vec<_>>>()?;
            Some(IndexInfo {
                key: first.key,
                value: self.union_of(all.iter().map(|index| index.value)),
                readonly: all.iter().any(|index| index.readonly),
            })
        });
        Shape {
            calls: self.union_signatures(members, SignatureKind::Call),
            constructs: self.union_signatures(members, SignatureKind::Construct),
            indexes: self.store.collect(indexes),
        }
    }

    pub(super) fn intersection_shape(&self, members: &[Ty<'p>]) -> Shape<'p> {
        let (mut calls, mut constructs, mut indexes) = (Vec::new(), Vec::new(), Vec::<IndexInfo<'p>>::new());
        let add = |all: &mut Vec<Sig<'p>>, signature| {
            if !all.iter().any(|&other| self.are_signatures_identical(other, signature)) {
                all.push(signature);
            }
        };
        let mixins = self.mixins(members);
        for (at, &member) in members.iter().enumerate() {
            self.signatures(member, SignatureKind::Call).iter().for_each(|&signature| add(&mut calls, signature));
            for &signature in self.signatures(member, SignatureKind::Construct).iter().filter(|_| mixins[at].is_none())
            {
                let instances = mixins
                    .iter()
                    .enumerate()
                    .filter_map(|(other, &mixin)| if other == at { Some(signature) } else { mixin });
                let is_mixed = mixins.iter().any(Option::is_some);
                let mixed = || {
                    self.with_return_type(signature, self.intersection_of(instances.map(|part| self.return_type(part))))
                };
                add(&mut constructs, if is_mixed { mixed() } else { signature });
            }
            for &index in self.indexes_of(member).all() {
                match indexes.iter_mut().find(|other| other.key == index.key) {
                    Some(other) => {
                        *other = IndexInfo {
                            value: self.intersection(&[other.value, index.value]),
                            readonly: other.readonly && index.readonly,
                            ..index
                        }
                    }
                    None => indexes.push(index),
                }
            }
        }
        Shape {
            calls: self.store.slice(&calls),
            constructs: self.store.slice(&constructs),
            indexes: self.store.slice(&indexes),
        }
    }

    /// `new (...args: any[]) => X` in an intersection adds `X` to what the other constructors make.
    fn mixins(&self, members: &[Ty<'p>]) -> Vec<Option<Sig<'p>>> {
        let as_mixin = |&member: &Ty<'p>| match *self.signatures(member, SignatureKind::Construct) {
            [only] if !only.is_generic() && only.parameters.len() == 1 && only.is(SigFlags::REST) => {
                self.parameters_of(only).type_at(0).is_some_and(|ty| ty.is(Flags::ANY)).then_some(only)
            }
            _ => None,
        };
        let mut mixins: Vec<Option<Sig<'p>>> = members.iter().map(as_mixin).collect();
        let constructors =
            members.iter().filter(|&&member| !self.signatures(member, SignatureKind::Construct).is_empty()).count();
        if mixins.iter().flatten().count() == constructors
            && let Some(first) = mixins.iter_mut().find(|mixin| mixin.is_some())
        {
            *first = None;
        }
        mixins
    }
}

/// Keeps the first of each. A few are compared one by one, which spares the set.
fn drop_repeats(parts: &mut Parts<'_>) {
    const FEW_PARTS: usize = 32;
    if parts.len() > FEW_PARTS {
        let mut seen = FxHashSet::default();
        return parts.retain(|part| seen.insert(part.address()));
    }
    for at in (1..parts.len()).rev() {
        if parts[..at].contains(&parts[at]) {
            parts.remove(at);
        }
    }
}
