//! The properties and narrower index signatures that an index signature covers.

use super::{Blame, Site, code};
use crate::checker::prelude::*;

impl<'p> Site<'_, 'p> {
    pub(super) fn check_type_literal(&mut self, node: NodeRef<'p>, members: List) {
        if node.list(members).len() > 1 && node.list(members).any(is_index_signature) {
            self.check_index_signatures(self.checker.type_of_node(node), node, node.list(members));
        }
    }

    /// `members` are those that `owner` declares for `ty`. A pair is checked where its later half comes in: at the
    /// property, else at the signature, else at the interface that first inherits both.
    pub(super) fn check_index_signatures(
        &mut self,
        ty: Ty<'p>,
        owner: NodeRef<'p>,
        members: impl Iterator<Item = NodeRef<'p>> + Clone,
    ) {
        let checker = self.checker;
        let signature_for = |key: Ty<'p>| {
            members.clone().find(|member| {
                matches!(member.kind(), Node::IndexSignature { key: written, .. } if checker.type_of_node(member.to(written)).includes(key))
            })
        };
        let bases = checker
            .target_of(owner)
            .filter(|_| !owner.is_class())
            .map_or(&[][..], |declared_target| checker.bases(declared_target));
        let indexes = checker.indexes_of(ty).all();
        for index in indexes.iter().filter(|index| !index.value.is(Flags::TOP)) {
            let signature = signature_for(index.key);
            let joins = |has_other: &dyn Fn(Ty<'p>) -> bool| {
                let has_both = |&base: &Ty<'p>| checker.indexes_of(base).exact(index.key).is_some() && has_other(base);
                Some(owner).filter(|_| !bases.is_empty() && !bases.iter().any(has_both))
            };
            for &property in checker.properties(ty).iter().filter(|property| !property.is(PropFlags::PROTOTYPE)) {
                let own = property.declaration.filter(|&declaration| owner.contains(declaration));
                let is_elsewhere = || {
                    property.declaration.is_some_and(|node| {
                        checker.target_of(node.parent()).is_some_and(|declared_target| ty.refers_to(declared_target))
                    })
                };
                let inherits = || joins(&|base| checker.property(base, property.name).is_some());
                let place = own.or_else(|| signature.or_else(inherits).filter(|_| !is_elsewhere()));
                let is_covered = || {
                    !property.name.as_str().starts_with('#')
                        && checker.key_applies(checker.key_of_property(property), index.key)
                };
                if let Some(place) = place.filter(|_| is_covered()) {
                    self.require(checker.stated_type(property), index.value, blame(place, code::INDEX_SIGNATURE));
                }
            }
            for narrower in
                indexes.iter().filter(|other| other.key != index.key && checker.key_applies(other.key, index.key))
            {
                let inherits = || joins(&|base| checker.indexes_of(base).exact(narrower.key).is_some());
                if let Some(place) = signature_for(narrower.key).or(signature).or_else(inherits) {
                    self.require(narrower.value, index.value, blame(place, code::INDEX_OF_INDEX));
                }
            }
        }
    }
}

pub(super) fn is_index_signature(member: NodeRef<'_>) -> bool {
    matches!(member.kind(), Node::IndexSignature { .. })
}

fn blame(place: NodeRef<'_>, code: u16) -> Blame {
    if is_index_signature(place) { Blame::on_whole(place, code) } else { Blame::on(place, code) }
}
