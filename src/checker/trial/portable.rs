//! A type as plain data, which carries it from one checker into another.

use crate::checker::prelude::*;
use crate::program::{FileId, Program};
use crate::syntax::NodeId;

/// A type of more parts than this is not carried over. The limit also ends the types that contain themselves.
const MAX_PARTS: usize = 400;

/// A node, without a borrow of its program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeAddress {
    file: FileId,
    node: NodeId,
}

impl NodeAddress {
    pub fn of(node: NodeRef<'_>) -> NodeAddress {
        NodeAddress { file: node.file.id, node: node.id }
    }

    pub fn find(self, program: &Program) -> NodeRef<'_> {
        program.file(self.file).node(self.node)
    }
}

/// Says how to build a type from the program's declarations.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum PortableType {
    Intrinsic(Flags),
    Literal(Flags, Atom),
    /// A class, an interface, an alias, an enum, an enum member or a type parameter, with its type arguments.
    Named(NodeAddress, Vec<PortableType>),
    /// The `this` type of a class or an interface.
    This(NodeAddress),
    /// `typeof` a class, a function or an enum.
    Value(NodeAddress),
    /// A type node, with an argument for each type parameter around it.
    Written(NodeAddress, Vec<PortableType>),
    Tuple {
        elements: Vec<PortableType>,
        slots: Vec<ElementKind>,
        readonly: bool,
    },
    Union(Vec<PortableType>),
    Intersection(Vec<PortableType>),
    Keyof(Box<PortableType>),
    Indexed(Box<[PortableType; 2]>),
    Template(Vec<Atom>, Vec<PortableType>),
    /// The type of an object literal: each property's name, whether it is optional, and its type.
    Object(Vec<(Atom, bool, PortableType)>),
}

impl<'p> Checker<'p> {
    /// `None` for a type that is undecided, too large, or of a kind that no declaration spells out.
    pub(super) fn export_type(&self, ty: Ty<'p>) -> Option<PortableType> {
        Exporter { checker: self, parts_left: MAX_PARTS }.one(ty)
    }

    pub(super) fn import_type(&self, portable: &PortableType) -> Option<Ty<'p>> {
        let node = |address: &NodeAddress| address.find(self.environment.program);
        let all =
            |parts: &[PortableType]| parts.iter().map(|part| self.import_type(part)).collect::<Option<TyVec<'p>>>();
        let known = &self.known;
        let ty = match portable {
            PortableType::Intrinsic(flags) => {
                let tops = [known.any, known.unknown, known.never, known.void, known.undefined, known.null];
                let primitives = [known.string, known.number, known.bigint, known.symbol, known.object];
                tops.into_iter().chain(primitives).find(|ty| ty.flags == *flags)?
            }
            PortableType::Literal(Flags::BOOLEAN_LITERAL, value) => self.boolean_literal(value.as_str() == "true"),
            PortableType::Literal(flags, value) => self.literal_type(*flags, *value),
            PortableType::Named(declaration, arguments) => {
                self.apply_arguments(self.symbol_of_declaration(node(declaration))?, &all(arguments)?, None)
            }
            PortableType::This(class) => self.target_of(node(class))?.this,
            PortableType::Value(declaration) => self.type_of_symbol(self.symbol_of_declaration(node(declaration))?),
            PortableType::Written(written, arguments) => {
                let (parameters, arguments) = (self.outer_parameters(node(written)), all(arguments)?);
                let mapper = self.store.map_many(self.store.types(&parameters), self.store.types(&arguments));
                self.instantiate(self.type_of_node(node(written)), mapper)
            }
            PortableType::Tuple { elements, slots, readonly } => self.tuple_type(&all(elements)?, slots, *readonly),
            PortableType::Union(members) => self.union(&all(members)?),
            PortableType::Intersection(members) => self.intersection(&all(members)?),
            PortableType::Keyof(operand) => self.keyof(self.import_type(operand)?),
            PortableType::Indexed(parts) => self.indexed(self.import_type(&parts[0])?, self.import_type(&parts[1])?),
            PortableType::Template(texts, parts) => self.template_type(texts, &all(parts)?),
            PortableType::Object(properties) => {
                let property = |(name, is_optional, ty): &(Atom, bool, PortableType)| {
                    let flags = if *is_optional { PropFlags::OPTIONAL } else { PropFlags::empty() };
                    Some(self.store.given_property(*name, flags, None, self.import_type(ty)?))
                };
                let properties: Vec<Prop<'p>> = properties.iter().map(property).collect::<Option<_>>()?;
                self.built_object(None, &properties, Shape::default())
            }
        };
        (!ty.has(Traits::UNDECIDED)).then_some(ty)
    }
}

struct Exporter<'c, 'p> {
    checker: &'c Checker<'p>,
    parts_left: usize,
}

impl<'p> Exporter<'_, 'p> {
    fn one(&mut self, ty: Ty<'p>) -> Option<PortableType> {
        self.parts_left = self.parts_left.checked_sub(1).filter(|_| !ty.has(Traits::UNDECIDED))?;
        if let Some(alias) = ty.alias {
            return self.named(alias.symbol, &alias.arguments);
        }
        let checker = self.checker;
        match ty.kind {
            Kind::Intrinsic(_) => Some(PortableType::Intrinsic(ty.flags)),
            Kind::Literal(&Literal { member: Some((symbol, _)), .. })
            | Kind::Union(&Union { of_enum: Some(symbol), .. })
            | Kind::Parameter(&TypeParameter { symbol: Some(symbol), .. }) => self.named(symbol, &[]),
            Kind::Literal(literal) => Some(PortableType::Literal(ty.flags, literal.value)),
            Kind::Parameter(parameter) if parameter.is_this => {
                let class = checker.constraint(ty)?.symbol()?.declarations().find(|node| node.class().is_some())?;
                Some(PortableType::This(NodeAddress::of(class)))
            }
            Kind::Union(union) => {
                // The order of a union depends on what its checker was asked before.
                let mut members = union.origin.unwrap_or(union.members).to_vec();
                members.truncate(MAX_PARTS);
                members.sort_by_cached_key(|&member| checker.display(member));
                self.all(&members).map(PortableType::Union)
            }
            Kind::Intersection(_) => self.all(ty.constituents()).map(PortableType::Intersection),
            Kind::Reference(Reference { target, .. }) => match target.tuple {
                Some(tuple) => {
                    let elements = self.all(&checker.arguments(ty))?;
                    Some(PortableType::Tuple { elements, slots: tuple.slots.to_vec(), readonly: tuple.readonly })
                }
                None => self.named(target.symbol?, checker.arguments(ty).get(target.outer_count..)?),
            },
            Kind::Object(object) => self.object(ty, object),
            Kind::Mapped(mapped) => self.written(mapped.declaration, mapped.instance_of.map(|(_, mapper)| mapper)),
            Kind::Conditional(conditional) => self.written(conditional.root.node, conditional.mapper),
            Kind::Keyof(operand) => Some(PortableType::Keyof(Box::new(self.one(operand)?))),
            Kind::Indexed(&Indexed { object, index }) => {
                Some(PortableType::Indexed(Box::new([self.one(object)?, self.one(index)?])))
            }
            Kind::Template(template) => {
                Some(PortableType::Template(template.texts.to_vec(), self.all(&template.parts)?))
            }
            Kind::Substitution(&Substitution { base, .. }) => self.one(base),
            Kind::Parameter(_) | Kind::UniqueSymbol(_) | Kind::Casing(..) => None,
        }
    }

    fn all(&mut self, types: &[Ty<'p>]) -> Option<Vec<PortableType>> {
        types.iter().map(|&ty| self.one(ty)).collect()
    }

    fn named(&mut self, symbol: Sym<'p>, arguments: &[Ty<'p>]) -> Option<PortableType> {
        Some(PortableType::Named(NodeAddress::of(symbol.declarations().next()?), self.all(arguments)?))
    }

    fn written(&mut self, node: NodeRef<'p>, mapper: Option<Mapper<'p>>) -> Option<PortableType> {
        let checker = self.checker;
        let arguments = checker.outer_parameters(node).into_iter().map(|outer| checker.instantiate_with(outer, mapper));
        Some(PortableType::Written(NodeAddress::of(node), self.all(&arguments.collect::<TyVec<'p>>())?))
    }

    fn object(&mut self, ty: Ty<'p>, object: &Object<'p>) -> Option<PortableType> {
        let (checker, mapper) = (self.checker, object.instance_of.map(|(_, mapper)| mapper));
        let is_type = |node: NodeRef<'p>| {
            matches!(node.function_kind(), Some(FunctionKind::FunctionType | FunctionKind::ConstructorType))
        };
        match object.source {
            ObjectSource::TypeLiteral => self.written(object.declaration?, mapper),
            ObjectSource::Functions(&[only]) if is_type(only) => self.written(only, mapper),
            ObjectSource::Value(symbol) => Some(PortableType::Value(NodeAddress::of(symbol.declarations().next()?))),
            ObjectSource::Built if checker.shape(ty).is_empty() => {
                let property = |&property: &Prop<'p>| {
                    Some((property.name, property.is_optional(), self.one(checker.type_of_property(property))?))
                };
                checker.properties(ty).iter().map(property).collect::<Option<_>>().map(PortableType::Object)
            }
            _ => None,
        }
    }
}
