//! What it takes to call a union: arguments that every member accepts.

use crate::checker::prelude::*;
use crate::checker::relation::SignatureMatch;

impl<'p> Checker<'p> {
    pub(super) fn union_signatures(&self, members: &[Ty<'p>], kind: SignatureKind) -> &'p [Sig<'p>] {
        let mut lists: Vec<&'p [Sig<'p>]> = Vec::new();
        for &member in members {
            let is_untyped = kind == SignatureKind::Call && self.is_global(member, Global::Function);
            lists.push(if is_untyped {
                self.store.slice(&[self.untyped_signature(self.known.any)])
            } else {
                self.signatures(member, kind)
            });
            if lists.last().is_some_and(|list| list.is_empty()) {
                return &[];
            }
        }
        self.unite_signatures(&lists)
    }

    /// The signatures of a union whose members have these.
    pub(in crate::checker) fn unite_signatures(&self, lists: &[&'p [Sig<'p>]]) -> &'p [Sig<'p>] {
        if lists.iter().any(|list| list.is_empty()) {
            return &[];
        }
        let mut shared: Vec<Sig<'p>> = Vec::new();
        for (at, &list) in lists.iter().enumerate() {
            for &signature in list {
                if !shared.iter().any(|&known| self.signatures_match(known, signature, SignatureMatch::Parameters)) {
                    shared.extend(self.shared_by_all(lists, at, signature));
                }
            }
        }
        if shared.is_empty() && lists.iter().filter(|list| list.len() > 1).count() <= 1 {
            shared = self.combine_lists(lists).unwrap_or_default();
        }
        self.store.slice(&shared)
    }

    /// `signature`, if every other member has one that takes the same arguments.
    fn shared_by_all(&self, lists: &[&'p [Sig<'p>]], own: usize, signature: Sig<'p>) -> Option<Sig<'p>> {
        let find = |list: &[Sig<'p>], matching| {
            list.iter().copied().find(|&other| self.signatures_match(other, signature, matching))
        };
        if signature.is_generic() {
            return (own == 0 && lists[1..].iter().all(|list| find(list, SignatureMatch::Whole).is_some()))
                .then_some(signature);
        }
        let mut parts = Vec::new();
        for (at, list) in lists.iter().enumerate() {
            let part = if at == own {
                signature
            } else {
                find(list, SignatureMatch::Parameters).or_else(|| find(list, SignatureMatch::Accepting))?
            };
            if !parts.contains(&part) {
                parts.push(part);
            }
        }
        Some(if parts.len() == 1 {
            signature
        } else {
            self.composite_signature(signature, SigSource::Union(self.store.slice(&parts)))
        })
    }

    pub(in crate::checker) fn composite_signature(&self, model: Sig<'p>, source: SigSource<'p>) -> Sig<'p> {
        self.store.new_signature(SigData {
            source,
            returns: Lazy::empty(),
            predicate: Lazy::empty(),
            ..model.0.clone()
        })
    }

    fn combine_lists(&self, lists: &[&'p [Sig<'p>]]) -> Option<Vec<Sig<'p>>> {
        let main = lists.iter().position(|list| list.len() > 1).unwrap_or(0);
        let others = || lists.iter().enumerate().filter(move |&(at, _)| at != main).map(|(_, list)| list[0]);
        lists[main]
            .iter()
            .map(|&first| others().try_fold(first, |all, other| self.combine_signatures(all, other, Flags::UNION)))
            .collect()
    }

    /// One signature for two. For a union the parameters intersect; for an intersection they unite.
    pub(in crate::checker) fn combine_signatures(
        &self,
        left: Sig<'p>,
        mut right: Sig<'p>,
        kind: Flags,
    ) -> Option<Sig<'p>> {
        if left.is_generic() && right.is_generic() {
            right = self.aligned_generics(right, left)?;
        }
        let join = |a, b| {
            let join = || if kind == Flags::UNION { self.intersection(&[a, b]) } else { self.union(&[a, b]) };
            let (ty, notes) = Notes::capture(join);
            // A parameter that is too complex leaves its note where it is used. The result does not rest on it.
            self.note(if ty == self.known.too_complex { notes - Notes::LIMIT } else { notes });
            ty
        };
        let (long, short) = if self.parameters_of(left).count() >= self.parameters_of(right).count() {
            (left, right)
        } else {
            (right, left)
        };
        let (count, required) = (
            self.parameters_of(long).count(),
            self.parameters_of(left).min_arguments().max(self.parameters_of(right).min_arguments()),
        );
        let has_rest = self.parameters_of(left).has_rest() || self.parameters_of(right).has_rest();
        let total = count + usize::from(has_rest && !self.parameters_of(long).has_rest());
        let parameters = self.store.collect((0..total).map(|at| {
            let [from_long, from_short] =
                [long, short].map(|signature| self.parameters_of(signature).type_at(at).unwrap_or(self.known.unknown));
            let ty = if at < count { join(from_long, from_short) } else { from_short };
            let is_rest = has_rest && at + 1 == total;
            let model = self.parameters_of(long).at(at).or_else(|| self.parameters_of(short).at(at));
            let flags = if at >= required && !is_rest { PropFlags::OPTIONAL } else { PropFlags::empty() };
            let (name, declaration) = model.map_or((Atom::EMPTY, None), |model| (model.name, model.declaration));
            self.store.given_property(name, flags, declaration, if is_rest { self.array_of(ty) } else { ty })
        }));
        let this = match (left.this.get(), self.parameters_of(right).this_type()) {
            (Some(this), Some(other)) => {
                Some(self.store.property_with_type(this, join(self.type_of_property(this), other)))
            }
            (this, _) => this.or(right.this.get()),
        };
        let parts = self.store.slice(&[left, right]);
        let mut flags = left.flags | right.flags;
        flags.set(SigFlags::REST, has_rest);
        Some(self.store.new_signature(SigData {
            declaration: left.declaration,
            flags,
            type_parameters: if left.is_generic() { &left.type_parameters } else { &right.type_parameters }.clone(),
            this: Lazy::given(this),
            parameters,
            required,
            source: if kind == Flags::UNION { SigSource::Union(parts) } else { SigSource::Intersection(parts) },
            returns: Lazy::empty(),
            predicate: Lazy::empty(),
        }))
    }
}
