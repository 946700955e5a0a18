//! The members that a method overrides or implements.

use crate::checker::origins::Leaf;
use crate::checker::prelude::*;

/// How many declarations of one method are followed up a hierarchy.
const MAX_OVERRIDDEN: usize = 32;

impl<'p> Checker<'p> {
    /// `method`, and then the declarations of its name in all the supertypes of its class, nearest first.
    pub fn override_chain(&self, method: NodeRef<'p>) -> Vec<NodeRef<'p>> {
        let (mut chain, mut next) = (vec![method], 0);
        while let Some(&member) = chain.get(next).filter(|_| chain.len() < MAX_OVERRIDDEN) {
            for inherited in self.inherited_members(member).iter().filter_map(|property| property.declaration) {
                chain.extend((!chain.contains(&inherited)).then_some(inherited));
            }
            next += 1;
        }
        chain
    }

    /// The parameters at the same position in the members that a method directly overrides, with the types that they
    /// have for its class and its type parameters.
    pub fn inherited_parameters(&self, parameter: NodeRef<'p>) -> Vec<(NodeRef<'p>, Ty<'p>)> {
        self.parameters_like(parameter, self.inherited_members(parameter.parent()))
    }

    /// The type that `wide`, a parameter further up the hierarchy, has for the class and the method of `parameter`.
    pub(super) fn type_as_inherited(&self, parameter: NodeRef<'p>, wide: NodeRef<'p>) -> Option<Ty<'p>> {
        let method = parameter.parent();
        let (target, name) = (self.target_of(method.parent())?, self.member_name(method)?);
        let (mut supertypes, mut next) = (self.supertypes_of(method, target), 0);
        while let Some(&ty) = supertypes.get(next).filter(|_| next < MAX_OVERRIDDEN) {
            let class = ty.symbol().and_then(|symbol| symbol.declarations().find(|node| node.class().is_some()));
            if let Some((class, reference)) = class.zip(ty.reference()) {
                let mapper = self.store.alloc(Mapping::Within(ty));
                let further = self.instance_supertypes(class, reference.target);
                supertypes.extend(further.into_iter().map(|further| self.instantiate(further, mapper)));
            }
            next += 1;
        }
        let members = supertypes.into_iter().filter_map(|supertype| self.property(supertype, name)).collect();
        self.parameters_like(parameter, members).into_iter().find(|&(other, _)| other == wide).map(|(_, ty)| ty)
    }

    fn parameters_like(&self, parameter: NodeRef<'p>, members: Vec<Prop<'p>>) -> Vec<(NodeRef<'p>, Ty<'p>)> {
        let method = parameter.parent();
        let Some(position) = method.function().and_then(|function| parameter.position_in(function.parameters)) else {
            return Vec::new();
        };
        let own_generics = self.signature_of(method).type_parameters.get();
        let at_position = |&signature: &Sig<'p>| {
            let signature = match signature.generics().len() == own_generics.len() && signature.is_generic() {
                true => self.signature_instance(signature, own_generics),
                false => signature,
            };
            let parameters = self.parameters_of(signature);
            parameters.at(position)?.declaration.zip(parameters.type_at(position))
        };
        let signatures = members
            .into_iter()
            .flat_map(|member| self.signatures(self.non_nullable(self.type_of_property(member)), SignatureKind::Call));
        signatures.filter_map(at_position).collect()
    }

    /// The parameters for which a class or interface no longer fits the furthest of its own bases.
    pub fn broken_upcast(&self, declaration: NodeRef<'p>) -> Vec<Leaf<'p>> {
        let Some(target) = self.target_of(declaration) else { return Vec::new() };
        let own = self.reference_to(target, target.parameters);
        let base_of = |ty: &Ty<'p>| {
            let base = *self.bases(ty.reference()?.target).first()?;
            base.symbol()?.declarations().any(NodeRef::is_own).then_some(base)
        };
        let furthest = std::iter::successors(Some(own), base_of).take(MAX_OVERRIDDEN).last();
        let Some(base) = furthest.and_then(|base| self.as_instance_of(own, base)) else { return Vec::new() };
        self.explain((own, base), Relation::Assignable).into_iter().flat_map(|fault| fault.leaves).collect()
    }

    fn inherited_members(&self, member: NodeRef<'p>) -> Vec<Prop<'p>> {
        let Some((target, name)) = self.target_of(member.parent()).and_then(|it| Some((it, self.member_name(member)?)))
        else {
            return Vec::new();
        };
        self.supertypes_of(member, target).into_iter().filter_map(|supertype| self.property(supertype, name)).collect()
    }

    /// The types that `member` could be inherited from. `target` is its class.
    fn supertypes_of(&self, member: NodeRef<'p>, target: &'p ReferenceTarget<'p>) -> TyVec<'p> {
        match member.has(Modifiers::STATIC) {
            true => self.class(member.parent()).base_constructor().into_iter().collect(),
            false => self.instance_supertypes(member.parent(), target),
        }
    }

    /// What a class or an interface extends and implements.
    fn instance_supertypes(&self, class: NodeRef<'p>, target: &'p ReferenceTarget<'p>) -> TyVec<'p> {
        let clauses = class.class().filter(|_| class.is_class()).map_or(List::EMPTY, |class| class.heritage);
        let implemented = class.list(clauses).map(|clause| self.type_of_node(clause));
        self.bases(target).iter().copied().chain(implemented).map(|ty| self.with_this(ty, target.this)).collect()
    }
}
