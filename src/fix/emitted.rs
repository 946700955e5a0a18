//! What the compiler writes out from types: inferred types in declaration files, and decorator metadata.
//!
//! An edit can change either from afar, in code that type-checks before and after.

use rustc_hash::FxHashSet;

use super::edit::Exposure;
use super::exposure;
use crate::checker::{
    Checker, Flags, Indexed, Kind, ObjectSource, PropFlags, Sig, SignatureKind, Sym, Ty, printable_name,
};
use crate::discover::CheckOptions;
use crate::program::{NodeRef, Origin, Resolution, SourceFile};
use crate::syntax::{Atom, FunctionKind, Home, Modifiers, Node, NodeId, RequestId, SymbolFlags};

/// How deep an inferred type is followed. The compiler gives up at about this depth too.
const MAX_DEPTH: u32 = 10;

/// Something in an inferred type that a declaration file cannot say.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Loss {
    /// The file has no name for this type or key, or none that is portable.
    Name(Atom),
    /// The type of this method is written as a plain function type, whose parameters are not bivariant.
    Method(Atom),
}

impl std::fmt::Display for Loss {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Loss::Name(name) => write!(out, "the declaration file may have no name for `{}`", printable_name(name)),
            Loss::Method(name) => write!(out, "the declaration file would lose the bivariance of `{name}`"),
        }
    }
}

/// Whether `losses` or `metadata` can have anything to say of `node`. This asks no checker.
pub fn may_be_written_out(node: NodeRef<'_>, options: &CheckOptions) -> bool {
    use Node::{BindingElement, Class, ExportValue, Function, Parameter, Property, TypeReference, Variable};
    match node.kind() {
        TypeReference { .. } => options.emit_decorator_metadata || options.experimental_decorators,
        Variable { .. }
        | BindingElement { .. }
        | Property { .. }
        | Parameter { .. }
        | Function(_)
        | Class(_)
        | ExportValue { .. } => options.emits_declarations && !node.file.is_declaration && is_declared(node),
        _ => false,
    }
}

/// What would be lost when the inferred type of `node` is written to a declaration file.
pub fn losses<'p>(checker: &Checker<'p>, node: NodeRef<'p>) -> Vec<Loss> {
    let ty = match node.kind() {
        Node::Variable { .. } | Node::BindingElement { .. } | Node::Property { .. } | Node::Parameter { .. }
            if node.annotation().is_none() && node.pattern().is_none() =>
        {
            checker.declaration(node).ty()
        }
        Node::Function(_) if node.has_body() && node.function().is_some_and(|it| it.return_type.is_none()) => {
            checker.return_type(checker.signature_of(node))
        }
        Node::ExportValue { expression, .. } => checker.type_of_expression(node.to(expression)),
        _ if let Some(base) = node.class().and_then(|it| node.opt(it.base)).filter(|it| !it.is_entity_name()) => {
            checker.type_of_expression(base)
        }
        _ => return Vec::new(),
    };
    let mut writer = Writer { checker, file: node.file, seen: FxHashSet::default(), losses: Vec::new() };
    writer.write(ty, MAX_DEPTH);
    let is_exported = || matches!(node.kind(), Node::ExportValue { .. }) || exposure::of(node) == Exposure::Exported;
    if !writer.losses.is_empty() && is_exported() { writer.losses } else { Vec::new() }
}

/// Whether `node` is a declaration that a declaration file may repeat, and not a part of an expression or a body.
fn is_declared(node: NodeRef<'_>) -> bool {
    let parent = node.parent();
    match (node.kind(), parent.kind()) {
        (Node::Parameter { .. }, _) => is_declared(parent),
        _ if node.has(Modifiers::PRIVATE) || node.is_inline_function() => false,
        _ if node.id == NodeId::ROOT => true,
        // An annotated parameter is written with its annotation, and the names in its pattern with no types.
        (_, Node::ObjectPattern { .. } | Node::ArrayPattern { .. }) => {
            let root = node.root_declaration();
            is_declared(root) && !matches!(root.kind(), Node::Parameter { ty: Some(_), .. })
        }
        (_, Node::Class(_)) => is_declared(parent),
        _ => matches!(parent.kind(), Node::SourceFile | Node::Namespace { .. }),
    }
}

/// Walks a type as the compiler does when it writes the type into the declarations of `file`.
struct Writer<'c, 'p> {
    checker: &'c Checker<'p>,
    file: &'p SourceFile,
    seen: FxHashSet<Ty<'p>>,
    losses: Vec<Loss>,
}

impl<'p> Writer<'_, 'p> {
    fn write(&mut self, ty: Ty<'p>, depth: u32) {
        let checker = self.checker;
        let Some(depth) = depth.checked_sub(1).filter(|_| self.seen.insert(ty) && checker.limits.step()) else {
            return;
        };
        if let Some(alias) = ty.alias.filter(|alias| self.has_name(alias.symbol)) {
            return self.write_all(&alias.arguments, depth);
        }
        self.name(ty.enum_symbol());
        match ty.kind {
            Kind::Intrinsic(_) | Kind::Literal(_) | Kind::Parameter(_) => {}
            Kind::UniqueSymbol(name) => self.losses.push(Loss::Name(name)),
            Kind::Union(union) => self.write_all(union.origin.unwrap_or(union.members).items(), depth),
            Kind::Intersection(_) => self.write_all(ty.constituents(), depth),
            Kind::Reference(reference) => {
                self.name(reference.target.symbol);
                self.write_all(&checker.arguments(ty), depth);
            }
            Kind::Keyof(operand) | Kind::Casing(_, operand) => self.write(operand, depth),
            Kind::Indexed(&Indexed { object, index }) => self.write_all(&[object, index], depth),
            Kind::Conditional(conditional) => self.write_all(&[conditional.check, conditional.extends], depth),
            Kind::Substitution(substitution) => self.write(substitution.base, depth),
            Kind::Template(template) => self.write_all(&template.parts, depth),
            Kind::Object(object) => match object.source {
                ObjectSource::GlobalThis => {}
                // A function that has no name here is written as its signature.
                ObjectSource::Value(symbol) if !symbol.is(SymbolFlags::FUNCTION) => self.name(Some(symbol)),
                ObjectSource::Functions(&[function, ..]) if function.is_own() && is_method_signature(function) => {
                    self.losses.extend(function.name().atom().map(Loss::Method));
                    self.write_members(ty, depth);
                }
                _ => self.write_members(ty, depth),
            },
            Kind::Mapped(_) => self.write_members(ty, depth),
        }
    }

    fn write_all(&mut self, types: &[Ty<'p>], depth: u32) {
        types.iter().for_each(|&ty| self.write(ty, depth));
    }

    fn write_members(&mut self, ty: Ty<'p>, depth: u32) {
        let checker = self.checker;
        for &property in checker.properties(ty) {
            // A key that is a unique symbol has to be named, like a type.
            let is_symbol = printable_name(property.name) != property.name.as_str();
            if is_symbol && property.declaration.is_some_and(|it| it.file.id != self.file.id && !is_standard(it)) {
                self.losses.push(Loss::Name(property.name));
            }
            let value = checker.type_of_property(property);
            if property.is(PropFlags::METHOD) && !property.is(PropFlags::READONLY) {
                let signatures = value.union_members().flat_map(|it| checker.signatures(it, SignatureKind::Call));
                signatures.for_each(|&signature| self.write_signature(signature, depth));
            } else {
                self.write(value, depth);
            }
        }
        let shape = checker.shape(ty);
        shape.calls.iter().chain(shape.constructs).for_each(|&signature| self.write_signature(signature, depth));
        shape.indexes.iter().for_each(|index| self.write(index.value, depth));
    }

    fn write_signature(&mut self, signature: Sig<'p>, depth: u32) {
        let checker = self.checker;
        let parameters = signature.parameters.iter().map(|&parameter| checker.type_of_property(parameter));
        let constraints =
            signature.generics().iter().filter_map(|&it| checker.type_parameter(it).declared_constraint());
        let this = checker.parameters_of(signature).this_type();
        for ty in parameters.chain(constraints).chain(this).chain([checker.return_type(signature)]) {
            self.write(ty, depth);
        }
    }

    fn name(&mut self, symbol: Option<Sym<'p>>) {
        let nameless = symbol.filter(|&symbol| !self.has_name(symbol));
        self.losses.extend(nameless.map(|symbol| Loss::Name(symbol.name)));
    }

    /// Whether the declarations of the file can certainly refer to `symbol`.
    fn has_name(&self, symbol: Sym<'p>) -> bool {
        let (checker, file) = (self.checker, self.file);
        let Some(part) = symbol.parts.get().first() else { return true };
        let (home, program) = (part.file, checker.environment.program);
        let offers = |module: Sym<'p>| {
            let exports = checker.exports_of(module);
            let found = [symbol.name, Atom::DEFAULT].into_iter().filter_map(|name| exports.get(name));
            let meaning = SymbolFlags::TYPE | SymbolFlags::VALUE | SymbolFlags::NAMESPACE;
            exports.value() == symbol || found.into_iter().any(|it| checker.resolve_meaning(it, meaning) == symbol)
        };
        let is_imported =
            || (0..file.resolutions.len() as u32).any(|it| offers(checker.module_of(file, RequestId(it))));
        // Within a package the compiler makes up a relative import, which is always portable.
        let is_near = home.origin == Origin::Own && program.package_of(home.id) == program.package_of(file.id)
            || file.resolutions.contains(&Resolution::File(home.id));
        match part.get().home() {
            Home::Global => true,
            Home::Export(owner) if Some(owner) != home.syntax.module => {
                is_imported() || self.has_name(checker.symbol_in(home, owner))
            }
            _ if home.id == file.id => symbol.declarations().all(is_declared),
            _ => is_near && home.syntax.module.is_some_and(|it| offers(checker.symbol_in(home, it))) || is_imported(),
        }
    }
}

fn is_method_signature(function: NodeRef<'_>) -> bool {
    function.function_kind() == Some(FunctionKind::Method) && !function.has_body()
}

fn is_standard(node: NodeRef<'_>) -> bool {
    node.file.origin == Origin::StandardLibrary
}

/// For an alias in a decorated member's type, the constructors that its metadata is chosen from. A class is named as
/// it is written, so only an alias can change from afar.
pub fn metadata<'p>(checker: &Checker<'p>, node: NodeRef<'p>) -> Option<Vec<&'static str>> {
    let Node::TypeReference { name, .. } = node.kind() else { return None };
    let may_change = node.ancestors().any(NodeRef::is_class)
        && checker.resolve_entity(node.to(name), SymbolFlags::TYPE).is(SymbolFlags::TYPE_ALIAS)
        && exposure::is_emitted(node, checker.options);
    let constructor = |ty: Ty<'p>| match ty {
        _ if ty.is(Flags::NULLABLE | Flags::VOID | Flags::NEVER) => "undefined",
        _ if ty.is(Flags::STRING | Flags::STRING_LITERAL | Flags::TEMPLATE | Flags::CASING) => "String",
        _ if ty.is(Flags::NUMBER | Flags::NUMBER_LITERAL | Flags::ENUM) => "Number",
        _ if ty.is(Flags::BOOLEAN_LITERAL) => "Boolean",
        _ if ty.is(Flags::BIGINT | Flags::BIGINT_LITERAL) => "BigInt",
        _ if ty.is(Flags::SYMBOL | Flags::UNIQUE_SYMBOL) => "Symbol",
        _ if ty.tuple().is_some() || checker.array_element(ty).is_some() => "Array",
        _ if !checker.signatures(ty, SignatureKind::Call).is_empty() => "Function",
        _ => "Object",
    };
    may_change.then(|| {
        let mut names: Vec<_> = checker.type_of_node(node).union_members().map(constructor).collect();
        names.sort_unstable();
        names.dedup();
        names
    })
}
