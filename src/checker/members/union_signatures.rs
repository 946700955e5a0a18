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
        let combine = |&first: &Sig<'p>| {
            let (mut all, mut parts) = (first, vec![first]);
            let mut required = self.parameters_of(first).min_arguments();
            for other in others() {
                let other = self.in_terms_of(other, all)?;
                required = required.max(self.parameters_of(other).min_arguments());
                all = self.join_signatures(all, other, required, true);
                parts.push(other);
            }
            Some(self.composite_signature(all, SigSource::Union(self.store.slice(&parts))))
        };
        lists[main].iter().map(combine).collect()
    }

    /// One signature for two. For a union the parameters intersect; for an intersection they unite.
    pub(in crate::checker) fn combine_signatures(&self, left: Sig<'p>, right: Sig<'p>, kind: Flags) -> Option<Sig<'p>> {
        let right = self.in_terms_of(right, left)?;
        let required = self.parameters_of(left).min_arguments().max(self.parameters_of(right).min_arguments());
        Some(self.join_signatures(left, right, required, kind == Flags::UNION))
    }

    /// `signature` with the type parameters of `model`. Nothing if both have some, and they differ.
    fn in_terms_of(&self, signature: Sig<'p>, model: Sig<'p>) -> Option<Sig<'p>> {
        if signature.is_generic() && model.is_generic() {
            self.aligned_generics(signature, model)
        } else {
            Some(signature)
        }
    }

    /// The types of the parameters are left until they are read. Intersecting those of a large union is costly, and
    /// most who ask want to know only whether it can be called, or what it returns.
    fn join_signatures(&self, left: Sig<'p>, right: Sig<'p>, required: usize, is_of_union: bool) -> Sig<'p> {
        let is_left_longer = self.parameters_of(left).count() >= self.parameters_of(right).count();
        let signatures = if is_left_longer { [left, right] } else { [right, left] };
        let joined = self.store.alloc(Joined { signatures, is_of_union });
        let [long, short] = signatures.map(|signature| self.parameters_of(signature));
        let has_rest = long.has_rest() || short.has_rest();
        let total = long.count() + usize::from(has_rest && !long.has_rest());
        let parameters = self.store.collect((0..total).map(|at| {
            let model = long.at(at).or_else(|| short.at(at));
            let (name, declaration) = model.map_or((Atom::EMPTY, None), |model| (model.name, model.declaration));
            if has_rest && at + 1 == total {
                let element = self.joined_parameter(joined, at);
                return self.store.given_property(name, PropFlags::empty(), declaration, self.array_of(element));
            }
            let flags = if at >= required { PropFlags::OPTIONAL } else { PropFlags::empty() };
            self.store.new_property(name, flags, declaration, PropSource::Joined(joined, at as u32))
        }));
        let this = match (left.this.get(), right.this.get()) {
            (Some(this), Some(other)) => {
                let both = self.store.slice(&[this, other]);
                let source = if is_of_union { PropSource::Intersection(both) } else { PropSource::Union(both) };
                Some(self.store.new_property(this.name, this.flags - PropFlags::CLOSED, this.declaration, source))
            }
            (this, other) => this.or(other),
        };
        let parts = self.store.slice(&[left, right]);
        let mut flags = left.flags | right.flags;
        flags.set(SigFlags::REST, has_rest);
        self.store.new_signature(SigData {
            declaration: left.declaration,
            flags,
            type_parameters: if left.is_generic() { &left.type_parameters } else { &right.type_parameters }.clone(),
            this: Lazy::given(this),
            parameters,
            required,
            source: if is_of_union { SigSource::Union(parts) } else { SigSource::Intersection(parts) },
            returns: Lazy::empty(),
            predicate: Lazy::empty(),
        })
    }

    pub(super) fn joined_parameter(&self, joined: &Joined<'p>, position: usize) -> Ty<'p> {
        let join = || match joined.signatures.map(|signature| self.parameters_of(signature).type_at(position)) {
            [None, only] => only.unwrap_or(self.known.unknown),
            [Some(long), short] => {
                let both = [long, short.unwrap_or(self.known.unknown)];
                if joined.is_of_union { self.intersection(&both) } else { self.union(&both) }
            }
        };
        // A parameter that is too complex leaves its note where it is compared. The call's result does not rest on it.
        let (ty, notes) = Notes::capture(|| self.deeper(join));
        self.note(if ty == self.known.too_complex { notes - Notes::LIMIT } else { notes });
        ty
    }
}
