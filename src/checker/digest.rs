//! A digest of a type, by which the types of two checkers can be compared.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::prelude::*;

/// Types that differ only deeper than this have the same digest.
const MAX_DEPTH: u8 = 6;

/// How deep `note_changes_within` looks: to the parameters of a method of a type in a union.
const NOTED_DEPTH: u8 = 4;

impl<'p> Checker<'p> {
    /// Leaves a note if another mode may give a part of `ty` another type. Members are lazy, so `ty` itself has none.
    pub(super) fn note_changes_within(&self, ty: Ty<'p>) {
        let mut digester = Digester { checker: self, known: FxHashMap::default() };
        (Notes::capture(|| digester.of(ty, NOTED_DEPTH)).1 & Notes::MODES).leave();
    }

    /// Equal for types that are made of the same declarations in the same way, whichever checker made them.
    pub fn digest(&self, ty: Ty<'p>) -> u64 {
        let mut digester = Digester { checker: self, known: FxHashMap::default() };
        Notes::capture(|| self.limits.budgeted(|| digester.of(ty, MAX_DEPTH))).0
    }

    /// `ty`, and the types that it is made of, in no order.
    pub(super) fn types_within(&self, ty: Ty<'p>) -> impl Iterator<Item = Ty<'p>> {
        let mut digester = Digester { checker: self, known: FxHashMap::default() };
        Notes::capture(|| self.limits.budgeted(|| digester.of(ty, 2 * MAX_DEPTH)));
        digester.known.into_keys().map(|(part, _)| part)
    }
}

struct Digester<'c, 'p> {
    checker: &'c Checker<'p>,
    known: FxHashMap<(Ty<'p>, u8), u64>,
}

fn hash(parts: impl std::hash::Hash) -> u64 {
    // The hash is linear, and sums of digests need it not to be.
    xxhash_rust::xxh3::xxh3_64(&FxBuildHasher.hash_one(parts).to_le_bytes())
}

impl<'p> Digester<'_, 'p> {
    fn of(&mut self, ty: Ty<'p>, depth: u8) -> u64 {
        let Some(below) = depth.checked_sub(1) else { return 0 };
        if let Some(&digest) = self.known.get(&(ty, depth)) {
            return digest;
        }
        let checker = self.checker;
        let declaration = |symbol: Option<Sym<'p>>| symbol?.declarations().next().map(NodeRef::key);
        let digest = match ty.kind {
            Kind::Intrinsic(name) | Kind::UniqueSymbol(name) => hash(name),
            Kind::Literal(literal) => hash((literal.value, declaration(ty.enum_symbol()))),
            // Each checker sorts the members of a union in its own way.
            Kind::Union(_) | Kind::Intersection(_) => {
                ty.constituents().iter().fold(0, |sum: u64, &member| sum.wrapping_add(self.of(member, below)))
            }
            Kind::Parameter(parameter) => {
                let bound = checker.constraint(ty).map(|bound| self.of(bound, below));
                hash((parameter.name, declaration(parameter.symbol), bound))
            }
            Kind::Reference(Reference { target, .. }) => {
                let slots = target.tuple.map(|tuple| (tuple.slots, tuple.readonly));
                hash((declaration(target.symbol), slots, self.of_all(&checker.arguments(ty), below)))
            }
            Kind::Object(Object { source: ObjectSource::Value(symbol), instance_of: None, .. }) => {
                hash(declaration(Some(*symbol)))
            }
            Kind::Object(Object { source: ObjectSource::GlobalThis, .. }) => 0,
            Kind::Mapped(mapped) if checker.is_generic_mapped(ty) => hash((
                mapped.declaration.key(),
                self.of_all(&[checker.mapped_type(ty).keys(), checker.mapped_type(ty).template()], below),
            )),
            Kind::Object(_) | Kind::Mapped(_) => self.of_members(ty, below),
            Kind::Keyof(operand) | Kind::Casing(_, operand) => self.of(operand, below),
            Kind::Indexed(&Indexed { object, index }) => self.of_all(&[object, index], below),
            Kind::Conditional(conditional) => {
                hash((conditional.root.node.key(), self.of_all(&[conditional.check, conditional.extends], below)))
            }
            Kind::Substitution(&Substitution { base, .. }) => self.of(base, below),
            Kind::Template(template) => hash((template.texts, self.of_all(&template.parts, below))),
        };
        let digest = hash((ty.flags, digest));
        self.known.insert((ty, depth), digest);
        digest
    }

    fn of_all(&mut self, types: &[Ty<'p>], depth: u8) -> u64 {
        types.iter().fold(0, |digest, &ty| hash((digest, self.of(ty, depth))))
    }

    fn of_members(&mut self, ty: Ty<'p>, depth: u8) -> u64 {
        let (checker, shape) = (self.checker, self.checker.shape(ty));
        const MODIFIERS: PropFlags = PropFlags::OPTIONAL.union(PropFlags::READONLY).union(PropFlags::HIDDEN);
        let mut digest = 0u64;
        for &property in checker.properties(ty).iter().take_while(|_| checker.limits.step()) {
            let value = if depth > 0 { self.of(checker.type_of_property(property), depth) } else { 0 };
            digest = digest.wrapping_add(hash((property.name, (property.flags & MODIFIERS).bits(), value)));
        }
        for &signature in shape.calls.iter().chain(shape.constructs).filter(|_| depth > 0) {
            let parameters = signature.parameters.iter().map(|&parameter| checker.type_of_property(parameter));
            let types: TyVec<'p> = parameters.chain([checker.return_type(signature)]).collect();
            let form = (signature.flags.bits(), signature.required, signature.generics().len());
            digest = hash((digest, form, self.of_all(&types, depth)));
        }
        shape
            .indexes
            .iter()
            .fold(digest, |digest, index| hash((digest, index.readonly, self.of_all(&[index.key, index.value], depth))))
    }
}
