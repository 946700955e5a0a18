//! The types that declarations spell out or imply.
//!
//! - Answers: `type_of_node`, `declared_type`, `type_of_symbol`, `signature_of`, `return_type`; the views `declaration`,
//!   `class`, `type_parameter` and `parameters_of`.
//! - Asks: names and operators; expressions and narrowing, where there is no annotation.

mod classes;
mod enums;
mod javascript;
mod parameters;
mod patterns;
mod returns;
mod signatures;
mod type_nodes;
mod values;

pub(super) use javascript::is_constructor;

use super::prelude::*;

#[derive(Default)]
pub struct DeclaredState<'p> {
    type_nodes: PagedMemo<'p, Ty<'p>>,
    values: PagedMemo<'p, Ty<'p>>,
    functions: Memo<u64, Ty<'p>>,
    signatures: Memo<u64, Sig<'p>>,
    free_parameters: Memo<u64, Types<'p>>,
    base_constructors: Memo<u64, Ty<'p>>,
    enum_values: Memo<u64, Option<enums::Constant>>,
}

/// A variable, a parameter, a binding element or a property declaration.
#[derive(Clone, Copy)]
pub struct Declaration<'c, 'p> {
    checker: &'c Checker<'p>,
    node: NodeRef<'p>,
}

impl<'p> Checker<'p> {
    #[inline]
    pub fn declaration(&self, node: NodeRef<'p>) -> Declaration<'_, 'p> {
        Declaration { checker: self, node }
    }

    /// The type that a symbol's name stands for, with its own type parameters as arguments.
    pub fn declared_type(&self, symbol: Sym<'p>) -> Ty<'p> {
        if let Some(ty) = symbol.declared.get() {
            return ty;
        }
        lazily(&symbol.declared, || match symbol.flags.get() {
            flags if flags.intersects(SymbolFlags::CLASS | SymbolFlags::INTERFACE) => self.declare_target(symbol),
            flags if flags.contains(SymbolFlags::TYPE_PARAMETER) => self.declare_parameter(symbol),
            flags if flags.contains(SymbolFlags::TYPE_ALIAS) => self.declare_alias(symbol),
            flags if flags.contains(SymbolFlags::ENUM) => self.declare_enum(symbol),
            flags if flags.contains(SymbolFlags::ENUM_MEMBER) => self.declare_enum_member(symbol),
            _ => self.known.unresolved,
        })
    }

    fn declare_alias(&self, symbol: Sym<'p>) -> Ty<'p> {
        let body = symbol.declarations().find_map(|node| match node.kind() {
            Node::TypeAlias { ty, .. } => Some(node.to(ty)),
            _ => None,
        });
        let ty = self.acyclic_type(Question::DeclaredType(symbol.address()), || {
            body.map_or(self.known.unresolved, |body| self.type_of_node(body))
        });
        if ty == self.known.intrinsic && symbol.name.as_str() == "BuiltinIteratorReturn" {
            return if self.options.strict_builtin_iterator_return { self.known.undefined } else { self.known.any };
        }
        ty
    }

    /// A class, interface or alias with `arguments`, and defaults for those left out.
    pub fn apply_arguments(&self, symbol: Sym<'p>, arguments: &[Ty<'p>], alias: Option<Alias<'p>>) -> Ty<'p> {
        let (declared, parameters) = (self.declared_type(symbol), self.local_parameters(symbol));
        if parameters.is_empty() {
            return self.regular_literals(declared);
        }
        let arguments = self.with_defaults(arguments, parameters.items());
        if let Some(reference) = declared.reference().filter(|_| !symbol.is(SymbolFlags::TYPE_ALIAS)) {
            let outer = &reference.target.parameters[..reference.target.outer_count];
            let all = if outer.is_empty() { arguments } else { self.store.types(&[outer, &arguments].concat()) };
            return self.reference_to(reference.target, all);
        }
        if declared == self.known.intrinsic {
            return self.apply_intrinsic(symbol.name, arguments[0]);
        }
        self.store.instance(arguments, Constructor::Alias(symbol).named(alias), || {
            self.instantiate_as(declared, self.store.map_many(parameters, arguments), alias)
        })
    }

    /// The aliases that the standard library declares as `intrinsic` are part of the language.
    fn apply_intrinsic(&self, name: Atom, argument: Ty<'p>) -> Ty<'p> {
        match name.as_str() {
            "Uppercase" => self.cased(Casing::Uppercase, argument),
            "Lowercase" => self.cased(Casing::Lowercase, argument),
            "Capitalize" => self.cased(Casing::Capitalize, argument),
            "Uncapitalize" => self.cased(Casing::Uncapitalize, argument),
            "NoInfer" => self.no_infer(argument),
            _ => self.known.unresolved,
        }
    }

    pub(super) fn reference_to(&self, target: &'p ReferenceTarget<'p>, arguments: Types<'p>) -> Ty<'p> {
        self.reference_with_this(target, arguments, None)
    }

    pub(super) fn reference_with_this(
        &self,
        target: &'p ReferenceTarget<'p>,
        arguments: Types<'p>,
        this: Option<Ty<'p>>,
    ) -> Ty<'p> {
        self.store.instance(arguments, Constructor::Reference { target, this }.named(None), || {
            let traits =
                traits_of(&arguments, Traits::PROPAGATED | Traits::OPEN) | traits_of(this.as_slice(), Traits::OPEN);
            let reference = Reference {
                target,
                arguments: Lazy::given(arguments),
                this,
                deferred: None,
                mapper: None,
                view: Lazy::empty(),
            };
            self.store.new_type(Flags::OBJECT, traits, Kind::Reference(self.store.alloc(reference)), None)
        })
    }

    pub(super) fn deferred_reference(
        &self,
        target: &'p ReferenceTarget<'p>,
        node: NodeRef<'p>,
        mapper: Option<Mapper<'p>>,
        open: Traits,
        alias: Option<Alias<'p>>,
    ) -> Ty<'p> {
        let reference = Reference {
            target,
            arguments: Lazy::empty(),
            this: None,
            deferred: Some(node),
            mapper,
            view: Lazy::empty(),
        };
        self.store.new_type(Flags::OBJECT, open, Kind::Reference(self.store.alloc(reference)), alias)
    }

    /// The type arguments of a reference, or the elements of a tuple.
    pub fn arguments(&self, ty: Ty<'p>) -> Types<'p> {
        let Some(reference) = ty.reference() else { return Types::default() };
        if let Some(arguments) = reference.arguments.get() {
            return arguments;
        }
        lazily(&reference.arguments, || {
            let written = self.cycles.acyclic(Question::Arguments(ty.address()), || {
                let arguments = self.written_arguments(reference.deferred?, reference.target);
                Some(reference.mapper.map_or(arguments, |mapper| self.instantiate_all(arguments, mapper)))
            });
            let count = reference.target.tuple.map_or(reference.target.parameters.len(), |tuple| tuple.slots.len());
            written.flatten().unwrap_or_else(|| self.store.types(&vec![self.known.any; count]))
        })
    }

    /// `ty` with `this` in its members meaning `this`.
    pub(super) fn with_this(&self, ty: Ty<'p>, this: Ty<'p>) -> Ty<'p> {
        match ty.kind {
            Kind::Reference(reference)
                if reference.this.is_none() && this != ty && self.mentions_this(reference.target) =>
            {
                self.reference_with_this(reference.target, self.arguments(ty), Some(this))
            }
            Kind::Intersection(intersection) => {
                let members: TyVec<'p> =
                    intersection.members.iter().map(|&member| self.with_this(member, this)).collect();
                if members[..] == intersection.members[..] { ty } else { self.intersection(&members) }
            }
            _ => ty,
        }
    }
}
