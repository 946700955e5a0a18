//! The table of positions: what a type is made of, and where each part stands within it.

use super::library::fixed_position;
use super::{Aim, Position};
use crate::checker::Mode;
use crate::checker::prelude::*;
use crate::program::Origin;
use crate::syntax::Toggle;

/// Something that a type parameter can stand in. The types of members are worked out only once they are visited.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject<'p> {
    Type(Ty<'p>),
    /// The body of a class, interface or alias.
    Declaration(Sym<'p>),
    /// What a property or parameter holds.
    Value(Prop<'p>),
    /// What a setter takes.
    Written(Prop<'p>),
    /// Its parameters and its result, without the constraints of its own type parameters.
    Signature(Sig<'p>),
    Result(Sig<'p>),
    Argument {
        generic: Sym<'p>,
        parameter: Ty<'p>,
        argument: Ty<'p>,
    },
}

/// How a part is reached from the whole.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Via<'p> {
    Read(Prop<'p>),
    Write(Prop<'p>),
    SignatureKind(SignatureKind),
    Parameter(Sig<'p>, Atom),
    Return,
    /// Of a generic method's own type parameter.
    Constraint(Atom),
    IndexRead,
    IndexWrite,
    IndexKey,
    /// What a library container or a tuple yields, and what can be put into it.
    ElementRead(Ty<'p>),
    ElementWrite(Ty<'p>),
    Keyof,
    /// Either side of a conditional type's `extends`.
    Test,
    /// A parameter of a generic declaration. The chain goes on inside that declaration.
    Argument(Sym<'p>, Ty<'p>),
    /// The `in` or `out` on such a parameter.
    Annotation(Sym<'p>, Ty<'p>),
}

impl Via<'_> {
    /// The name of the property or method that it goes through.
    pub fn member(self) -> Option<Atom> {
        match self {
            Via::Read(property) | Via::Write(property) => Some(property.name),
            _ => None,
        }
    }

    pub fn is_write(self) -> bool {
        matches!(self, Via::Write(_) | Via::IndexWrite | Via::ElementWrite(_))
    }
}

#[derive(Clone, Copy)]
pub struct Link<'p> {
    pub via: Via<'p>,
    pub node: Option<NodeRef<'p>>,
}

#[derive(Clone, Copy)]
pub struct Part<'p> {
    pub subject: Subject<'p>,
    pub position: Position,
    pub link: Option<Link<'p>>,
}

impl<'p> Part<'p> {
    /// A part that has the position of the whole, as the members of a union do.
    pub fn same(subject: Subject<'p>) -> Self {
        Part { subject, position: Position::OUT, link: None }
    }

    fn new(subject: Subject<'p>, position: Position, via: Via<'p>, node: Option<NodeRef<'p>>) -> Self {
        Part { subject, position, link: Some(Link { via, node }) }
    }
}

impl Link<'_> {
    /// Each tier outweighs any likely number of links of the tier before.
    pub(super) fn cost(self, aim: Aim) -> u32 {
        const STEP: u32 = 1;
        const MEMBER: u32 = 1 << 4;
        const EXCUSED: u32 = 1 << 12;
        const SOUND_ONLY: u32 = 1 << 20;
        match (self.via, aim) {
            (Via::Write(_) | Via::IndexWrite | Via::ElementWrite(_) | Via::Constraint(_), Aim::Explain(_)) => {
                SOUND_ONLY
            }
            (Via::Test | Via::Annotation(..), Aim::Explain(_)) => EXCUSED,
            (Via::Parameter(signature, _), Aim::Explain(mode)) => {
                let method = signature.declaration.filter(|node| {
                    matches!(node.function_kind(), Some(FunctionKind::Method | FunctionKind::Constructor))
                });
                match (mode, method.map(|method| method.file.origin)) {
                    (Mode::Strict, None) | (Mode::Methods, None | Some(Origin::Own)) => STEP,
                    _ => EXCUSED,
                }
            }
            (Via::Read(_) | Via::Write(_) | Via::SignatureKind(_) | Via::IndexRead | Via::IndexWrite, _) => MEMBER,
            _ => STEP,
        }
    }
}

impl<'p> Checker<'p> {
    /// Adds the parts of `subject` that `wanted` could stand in.
    pub fn parts(&self, subject: Subject<'p>, wanted: Ty<'p>, parts: &mut Vec<Part<'p>>) {
        let mut splitter = Splitter { checker: self, wanted, parts };
        match subject {
            Subject::Type(ty) => splitter.ty(ty),
            Subject::Declaration(symbol) => splitter.declaration(symbol),
            Subject::Value(property) => splitter.spelled(self.type_of_property(property), own_annotation(property)),
            Subject::Written(property) => splitter.spelled(self.write_type(property), None),
            Subject::Signature(signature) => splitter.signature(signature),
            Subject::Result(signature) => splitter.result(signature),
            Subject::Argument { .. } => {}
        }
    }

    /// Whether an alias applies a type operator, and does not just put its arguments in place.
    pub fn is_computed_alias(&self, alias: Sym<'p>) -> bool {
        let computes = |member: Ty<'p>| member.mapped().is_some() || member.is(Flags::INSTANTIABLE - Flags::PARAMETER);
        self.declared_type(alias).union_members().flat_map(Ty::intersection_members).any(computes)
    }
}

struct Splitter<'c, 'p> {
    checker: &'c Checker<'p>,
    wanted: Ty<'p>,
    parts: &'c mut Vec<Part<'p>>,
}

impl<'p> Splitter<'_, 'p> {
    fn may_hold(&self, ty: Ty<'p>) -> bool {
        match ty.kind {
            Kind::Parameter(parameter) => ty == self.wanted || parameter.is_this,
            _ if ty.has(Traits::OPEN | Traits::UNDECIDED) => true,
            // `Box<Missing<T>>` no longer shows its `T`.
            Kind::Reference(reference) if reference.deferred.is_none() => {
                self.checker.arguments(ty).iter().any(|&argument| self.may_hold(argument))
            }
            _ => !ty.has(Traits::PRIMITIVE_UNION) && ty.constituents().iter().any(|&member| self.may_hold(member)),
        }
    }

    fn is_mentioned(&self, node: NodeRef<'p>) -> bool {
        self.checker.may_mention(node, self.wanted)
            || node.spelled_out().is_none_or(|mut nodes| nodes.any(|node| node.kind() == Node::ThisType))
    }

    fn same(&mut self, ty: Ty<'p>) {
        if self.may_hold(ty) {
            self.parts.push(Part::same(Subject::Type(ty)));
        }
    }

    fn at(&mut self, ty: Ty<'p>, position: Position, via: Via<'p>, node: Option<NodeRef<'p>>) {
        if self.may_hold(ty) {
            self.parts.push(Part::new(Subject::Type(ty), position, via, node));
        }
    }

    /// An unresolved type hides nothing where it is written without the parameter.
    fn spelled(&mut self, ty: Ty<'p>, written: Option<NodeRef<'p>>) {
        if self.may_hold(ty) && (ty.has(Traits::OPEN) || written.is_none_or(|node| self.is_mentioned(node))) {
            self.parts.push(Part::same(Subject::Type(ty)));
        }
    }

    fn declaration(&mut self, symbol: Sym<'p>) {
        let checker = self.checker;
        let declared = checker.declared_type(symbol);
        let Some(reference) = declared.reference().filter(|_| !symbol.is(SymbolFlags::TYPE_ALIAS)) else {
            let is_own = declared.alias.is_some_and(|alias| alias.symbol == symbol);
            return if is_own { self.structure(declared) } else { self.same(declared) };
        };
        let own = checker.own_members(reference.target);
        for &property in own.list {
            let is_spelled_without = matches!(property.source, PropSource::Declared(nodes)
                if !property.is(PropFlags::CLOSED) && !nodes.iter().any(|&node| self.is_mentioned(node)));
            if !is_spelled_without {
                self.property(property);
            }
        }
        let mut has_library_base = false;
        for &base in checker.bases(reference.target) {
            if base.symbol().is_some_and(|symbol| fixed_position(symbol, 0).is_some()) || base.is(Flags::ANY) {
                has_library_base = true;
                self.same(base);
                continue;
            }
            let inherited = checker.properties(checker.with_this(base, reference.target.this));
            for &property in inherited.iter().filter(|property| own.get(property.name).is_none()) {
                self.property(property);
            }
        }
        let shape = checker.shape(declared);
        // The index signature that stands for a base of type `any` is not one that can be written to.
        let indexes = shape.indexes.iter().copied().filter(|index| !(has_library_base && index.value.is(Flags::ANY)));
        self.shape(&Shape { indexes: checker.store.collect(indexes), ..*shape });
    }

    fn ty(&mut self, ty: Ty<'p>) {
        match ty.alias.filter(|alias| self.goes_by_alias(ty, alias)) {
            Some(alias) => {
                self.arguments(ty, alias.symbol, self.checker.local_parameters(alias.symbol), alias.arguments)
            }
            None => self.structure(ty),
        }
    }

    /// Going by the alias shares work, and ends on `type Nest<T> = { next: Nest<T[]> }`. But an alias that computes its
    /// type says less than the result does: `Readonly<Box<T>>` is covariant although `Box` is not.
    fn goes_by_alias(&self, ty: Ty<'p>, alias: &Alias<'p>) -> bool {
        let checker = self.checker;
        let may_capture = || alias.symbol.declarations().any(|node| node.enclosing_function().is_some());
        !alias.arguments.is_empty()
            && (ty.is(Flags::CONDITIONAL) || checker.is_generic_mapped(ty) || !checker.is_computed_alias(alias.symbol))
            && !may_capture()
    }

    fn arguments(&mut self, ty: Ty<'p>, generic: Sym<'p>, parameters: Types<'p>, arguments: Types<'p>) {
        for (at, (&parameter, &argument)) in parameters.iter().zip(arguments.iter()).enumerate() {
            match fixed_position(generic, at) {
                Some(position) => self.element(ty, argument, position),
                None if self.may_hold(argument) => {
                    self.parts.push(Part::same(Subject::Argument { generic, parameter, argument }))
                }
                None => {}
            }
        }
    }

    fn element(&mut self, container: Ty<'p>, element: Ty<'p>, position: Position) {
        for (position, via) in [
            (position & Position::OUT, Via::ElementRead(container)),
            (position & Position::IN, Via::ElementWrite(container)),
        ] {
            if !position.is_empty() {
                self.at(element, position, via, None);
            }
        }
    }

    fn structure(&mut self, ty: Ty<'p>) {
        let checker = self.checker;
        match ty.kind {
            Kind::Intrinsic(_) | Kind::Literal(_) | Kind::UniqueSymbol(_) => {}
            Kind::Parameter(parameter) => {
                if let Some(owner) = checker.type_parameter(ty).declared_constraint().filter(|_| parameter.is_this) {
                    self.same(owner);
                }
            }
            Kind::Union(_) | Kind::Intersection(_) => ty.constituents().iter().for_each(|&member| self.same(member)),
            Kind::Reference(&Reference { target, .. }) => match (target.symbol, target.tuple) {
                (Some(symbol), _) => self.arguments(ty, symbol, target.parameters, checker.arguments(ty)),
                (None, tuple) => {
                    let is_readonly = tuple.is_some_and(|tuple| tuple.readonly);
                    let position = if is_readonly { Position::OUT } else { Position::INVARIANT };
                    checker.arguments(ty).iter().for_each(|&element| self.element(ty, element, position));
                }
            },
            Kind::Mapped(mapped) if checker.is_generic_mapped(ty) => self.generic_mapped(ty, mapped),
            Kind::Object(_) | Kind::Mapped(_) => {
                checker.properties(ty).iter().for_each(|&property| self.property(property));
                match checker.only_signature(ty, SignatureKind::Call) {
                    Some(signature) => self.invocation(signature, None),
                    None => self.shape(checker.shape(ty)),
                }
            }
            Kind::Keyof(operand) => self.at(operand, Position::IN, Via::Keyof, None),
            Kind::Indexed(&Indexed { object, index }) => [object, index].into_iter().for_each(|part| self.same(part)),
            Kind::Conditional(conditional) => {
                for side in [conditional.check, conditional.extends] {
                    self.at(side, Position::INVARIANT, Via::Test, Some(conditional.root.node));
                }
                self.same(checker.branches(conditional).then_type());
                self.same(checker.branches(conditional).otherwise_type());
            }
            Kind::Substitution(&Substitution { base, .. }) | Kind::Casing(_, base) => self.same(base),
            Kind::Template(template) => template.parts.iter().for_each(|&part| self.same(part)),
        }
    }

    fn generic_mapped(&mut self, ty: Ty<'p>, mapped: &Mapped<'p>) {
        let (checker, node) = (self.checker, Some(mapped.declaration));
        for keys in [checker.mapped_type(ty).keys()].into_iter().chain(checker.mapped_type(ty).rename()) {
            self.at(keys, Position::IN, Via::IndexKey, node);
        }
        self.index_value(checker.mapped_type(ty).template(), mapped.modifying().readonly == Toggle::Add, node);
    }

    fn index_value(&mut self, value: Ty<'p>, is_readonly: bool, node: Option<NodeRef<'p>>) {
        self.at(value, Position::OUT, Via::IndexRead, node);
        if !is_readonly {
            self.at(value, Position::IN, Via::IndexWrite, node);
        }
    }

    fn property(&mut self, property: Prop<'p>) {
        if property.is(PropFlags::CLOSED) {
            return;
        }
        let node = property.declaration;
        if property.flags & PropFlags::ACCESSOR != PropFlags::SETTER {
            self.parts.push(Part::new(Subject::Value(property), Position::OUT, Via::Read(property), node));
        }
        if property.is(PropFlags::SETTER) && !property.is(PropFlags::READONLY) {
            let setter = node.filter(|node| node.function_kind() == Some(FunctionKind::Setter));
            let node = setter.or_else(|| node.and_then(other_accessor)).or(node);
            self.parts.push(Part::new(Subject::Written(property), Position::IN, Via::Write(property), node));
        } else if property.is_writable() {
            self.parts.push(Part::new(Subject::Value(property), Position::IN, Via::Write(property), node));
        }
    }

    fn shape(&mut self, shape: &Shape<'p>) {
        for kind in [SignatureKind::Call, SignatureKind::Construct] {
            for &signature in shape.signatures(kind) {
                self.invocation(signature, Some(Link { via: Via::SignatureKind(kind), node: signature.declaration }));
            }
        }
        for index in shape.indexes {
            self.at(index.key, Position::IN, Via::IndexKey, None);
            self.index_value(index.value, index.readonly, None);
        }
    }

    /// `pick<U extends T>(value: U): void` takes a `T` as surely as `put(value: T)` does.
    fn invocation(&mut self, signature: Sig<'p>, link: Option<Link<'p>>) {
        let is_overload = signature.declaration.and_then(NodeRef::function_kind) == Some(FunctionKind::Method);
        let link = link.filter(|_| !is_overload);
        self.parts.push(Part { link, ..Part::same(Subject::Signature(signature)) });
        for &own in signature.generics() {
            if let Some((bound, data)) = self.checker.type_parameter(own).declared_constraint().zip(own.parameter())
                && (bound.has(Traits::OPEN) || signature.declaration.is_none_or(|node| self.is_bound_in(node)))
            {
                self.at(bound, Position::IN, Via::Constraint(data.name), signature.declaration);
            }
        }
    }

    fn is_bound_in(&self, function: NodeRef<'p>) -> bool {
        function.list(function.type_parameter_list()).any(|parameter| self.is_mentioned(parameter))
    }

    fn signature(&mut self, signature: Sig<'p>) {
        let rest = signature.rest_parameter();
        for parameter in signature.this.get().into_iter().chain(signature.parameters.iter().copied()) {
            let (via, node) = (Via::Parameter(signature, parameter.name), parameter.declaration);
            if Some(parameter) != rest {
                self.parts.push(Part::new(Subject::Value(parameter), Position::IN, via, node));
                continue;
            }
            // The list that a rest parameter gets is its own, so only the elements count.
            for list in self.checker.type_of_property(parameter).union_members() {
                let elements =
                    if self.checker.is_array_or_tuple(list) { self.checker.arguments(list).items() } else { &[list] };
                elements.iter().for_each(|&element| self.at(element, Position::IN, via, node));
            }
        }
        self.parts.push(Part::new(Subject::Result(signature), Position::OUT, Via::Return, signature.declaration));
    }

    fn result(&mut self, signature: Sig<'p>) {
        let declaration = signature.declaration.filter(|_| matches!(signature.source, SigSource::Declared));
        let written = declaration.and_then(|node| node.opt(node.function()?.return_type));
        let guarded = self.checker.predicate(signature).and_then(|predicate| predicate.ty);
        self.spelled(guarded.unwrap_or_else(|| self.checker.return_type(signature)), written);
    }
}

impl Prop<'_> {
    /// Methods count as fixed, also where a mapped type such as `Pick` has copied them.
    pub fn is_writable(self) -> bool {
        !self.is(PropFlags::READONLY | PropFlags::METHOD)
            && self.declaration.and_then(NodeRef::function_kind) != Some(FunctionKind::Method)
    }
}

/// The written type of a property or parameter that no instantiation has changed.
fn own_annotation(property: Prop<'_>) -> Option<NodeRef<'_>> {
    property.declaration.filter(|_| matches!(property.source, PropSource::Declared(_)))?.annotation()
}
