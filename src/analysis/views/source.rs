//! Types as TypeScript that means the same where a view is pasted. Unlike a type in a message, nothing is cut short:
//! what cannot be written there gives `None`.

use super::names::{Names, is_identifier, quoted};
use crate::checker::{
    Binding, Checker, Conditional, ElementKind, Flags, IndexInfo, Indexed, Kind, Literal, Mapped, ObjectSource, Prop,
    PropFlags, ReferenceTarget, Sig, SigFlags, SignatureKind, Substitution, Sym, Traits, Ty, Union,
};
use crate::syntax::{Atom, Modifiers, Name, Node, SymbolFlags, Toggle};

/// A type that nests deeper, or has more parts, is not worth writing out.
const MAX_DEPTH: usize = 16;
const MAX_PARTS: usize = 2_000;

pub struct Code {
    pub text: String,
    pub binding: Binding,
}

impl Code {
    pub fn new(text: impl Into<String>, binding: Binding) -> Code {
        Code { text: text.into(), binding }
    }

    pub fn atom(text: impl Into<String>) -> Code {
        Code::new(text, Binding::Atom)
    }

    pub fn generic(name: &str, arguments: &[String]) -> Code {
        Code::atom(if arguments.is_empty() { name.to_owned() } else { format!("{name}<{}>", arguments.join(", ")) })
    }

    pub fn joined(parts: Vec<Code>, binding: Binding) -> Code {
        let (separator, least) =
            if binding == Binding::Union { (" | ", Binding::Intersection) } else { (" & ", Binding::Operator) };
        let mut texts: Vec<String> = parts.into_iter().map(|part| part.within(least)).collect();
        texts.dedup();
        Code::new(texts.join(separator), if texts.len() == 1 { least } else { binding })
    }

    pub fn object(members: &[String]) -> Code {
        Code::atom(if members.is_empty() { "{}".to_owned() } else { format!("{{ {} }}", members.join("; ")) })
    }

    pub fn array(element: Code, readonly: bool) -> Code {
        Code::atom(element.within(Binding::Atom) + "[]").with_readonly(readonly)
    }

    pub fn tuple(slots: &[ElementKind], elements: Vec<Code>, readonly: bool) -> Code {
        let element = |(slot, element): (&ElementKind, Code)| match slot {
            ElementKind::Required => element.text,
            ElementKind::Optional => element.within(Binding::Atom) + "?",
            ElementKind::Rest => format!("...{}[]", element.within(Binding::Atom)),
            ElementKind::Variadic => format!("...{}", element.text),
        };
        let elements: Vec<String> = slots.iter().zip(elements).map(element).collect();
        Code::atom(format!("[{}]", elements.join(", "))).with_readonly(readonly)
    }

    fn with_readonly(self, readonly: bool) -> Code {
        if readonly { Code::new(format!("readonly {}", self.text), Binding::Operator) } else { self }
    }

    /// In parentheses if it binds less tightly than `least`.
    pub fn within(self, least: Binding) -> String {
        if self.binding < least { format!("({})", self.text) } else { self.text }
    }
}

pub struct Writer<'c, 'p> {
    checker: &'c Checker<'p>,
    pub names: Names<'c, 'p>,
    /// The type parameters in scope, and what each is called.
    pub scope: Vec<(Ty<'p>, String)>,
    /// Every type parameter that has been written.
    pub mentioned: Vec<Ty<'p>>,
    /// Those that the `extends` clause being written declares.
    inferring: &'p [Ty<'p>],
    open: Vec<Ty<'p>>,
    parts: usize,
}

impl<'c, 'p> Writer<'c, 'p> {
    pub fn new(checker: &'c Checker<'p>, names: Names<'c, 'p>) -> Self {
        Writer { checker, names, scope: Vec::new(), mentioned: Vec::new(), inferring: &[], open: Vec::new(), parts: 0 }
    }

    pub fn text(&mut self, ty: Ty<'p>) -> Option<String> {
        self.ty(ty).map(|code| code.text)
    }

    pub fn ty(&mut self, ty: Ty<'p>) -> Option<Code> {
        self.parts = if self.open.is_empty() { 0 } else { self.parts + 1 };
        if self.open.len() >= MAX_DEPTH || self.parts > MAX_PARTS || self.open.contains(&ty) {
            return None;
        }
        self.open.push(ty);
        let by_alias = ty.alias.and_then(|alias| self.named(alias.symbol, &alias.arguments));
        let code = by_alias.or_else(|| self.structure(ty));
        self.open.pop();
        code
    }

    /// A name that no type parameter hides.
    pub fn name(&self, symbol: Sym<'p>, meaning: SymbolFlags) -> Option<String> {
        let name = self.names.of(symbol, meaning)?;
        self.scope.iter().all(|(_, parameter)| *parameter != name).then_some(name)
    }

    pub fn named(&mut self, symbol: Sym<'p>, arguments: &[Ty<'p>]) -> Option<Code> {
        let name = self.name(symbol, SymbolFlags::TYPE)?;
        // An instantiation can come up with arguments that nobody would be allowed to write.
        if self.inferring.is_empty()
            && self.checker.broken_constraint(self.checker.local_parameters(symbol).items(), arguments).is_some()
        {
            return None;
        }
        let arguments: Option<Vec<String>> = arguments.iter().map(|&argument| self.text(argument)).collect();
        Some(Code::generic(&name, &arguments?))
    }

    fn all(&mut self, types: &[Ty<'p>]) -> Option<Vec<Code>> {
        types.iter().map(|&ty| self.ty(ty)).collect()
    }

    fn structure(&mut self, ty: Ty<'p>) -> Option<Code> {
        let checker = self.checker;
        Some(match ty.kind {
            Kind::Intrinsic(name) if !ty.has(Traits::UNDECIDED) => Code::atom(name.as_str()),
            Kind::Intrinsic(_) | Kind::UniqueSymbol(_) => return None,
            Kind::Literal(literal) => self.literal(ty, literal)?,
            Kind::Parameter(_) => self.parameter(ty)?,
            Kind::Union(union) => self.union(union)?,
            Kind::Intersection(_) => Code::joined(self.all(ty.constituents())?, Binding::Intersection),
            Kind::Reference(reference) => self.reference(ty, reference.target)?,
            Kind::Mapped(mapped) if checker.is_generic_mapped(ty) => self.mapped(ty, mapped)?,
            Kind::Object(object) => match object.source {
                ObjectSource::GlobalThis => Code::new("typeof globalThis", Binding::Operator),
                ObjectSource::Value(symbol) => match self.names.of(symbol, SymbolFlags::VALUE) {
                    Some(name) if object.instance_of.is_none() => {
                        Code::new(format!("typeof {name}"), Binding::Operator)
                    }
                    _ => self.object(ty)?,
                },
                _ => self.object(ty)?,
            },
            Kind::Mapped(_) => self.object(ty)?,
            Kind::Keyof(operand) => {
                Code::new(format!("keyof {}", self.ty(operand)?.within(Binding::Operator)), Binding::Operator)
            }
            Kind::Indexed(&Indexed { object, index }) => {
                Code::atom(format!("{}[{}]", self.ty(object)?.within(Binding::Atom), self.text(index)?))
            }
            Kind::Conditional(conditional) => self.conditional(conditional)?,
            Kind::Substitution(&Substitution { base, .. }) if ty.is_no_infer() => {
                Code::generic("NoInfer", &[self.text(base)?])
            }
            Kind::Substitution(&Substitution { base, .. }) => self.ty(base)?,
            Kind::Casing(casing, operand) => Code::generic(&format!("{casing:?}"), &[self.text(operand)?]),
            Kind::Template(template) => {
                let mut text = String::new();
                for (at, piece) in template.texts.iter().enumerate() {
                    let escaped = quoted(piece.as_str());
                    text += &escaped[1..escaped.len() - 1].replace('`', "\\`").replace("${", "\\${");
                    if let Some(&part) = template.parts.get(at) {
                        text += &format!("${{{}}}", self.text(part)?);
                    }
                }
                Code::atom(format!("`{text}`"))
            }
        })
    }

    fn literal(&mut self, ty: Ty<'p>, literal: &Literal<'p>) -> Option<Code> {
        Some(Code::atom(match literal.member {
            Some((member, owner)) if member == owner => self.name(owner, SymbolFlags::TYPE)?,
            Some((member, _)) if !is_identifier(member.name.as_str()) => return None,
            Some((member, owner)) => format!("{}.{}", self.name(owner, SymbolFlags::TYPE)?, member.name),
            None if ty.is(Flags::STRING_LITERAL) => quoted(literal.value.as_str()),
            None if ty.is(Flags::BIGINT_LITERAL) => format!("{}n", literal.value),
            None => literal.value.to_string(),
        }))
    }

    fn parameter(&mut self, ty: Ty<'p>) -> Option<Code> {
        let name = self.scope.iter().rfind(|(parameter, _)| *parameter == ty)?.1.clone();
        self.mentioned.push(ty);
        if !self.inferring.contains(&ty) {
            return Some(Code::atom(name));
        }
        let is_bounded =
            |node: crate::program::NodeRef<'_>| matches!(node.kind(), Node::TypeParameter { constraint: Some(_), .. });
        let bound = self.checker.type_parameter(ty).declared_constraint().filter(|_| {
            ty.parameter().and_then(|data| data.symbol).is_some_and(|symbol| symbol.declarations().any(is_bounded))
        });
        Some(match bound {
            Some(bound) => Code::atom(format!("(infer {name} extends {})", self.ty(bound)?.within(Binding::Union))),
            None => Code::new(format!("infer {name}"), Binding::Function),
        })
    }

    fn union(&mut self, union: &Union<'p>) -> Option<Code> {
        if let Some(symbol) = union.of_enum {
            return self.named(symbol, &[]);
        }
        let members = in_written_order(&union.origin.unwrap_or(union.members));
        let is_boolean = members.iter().filter(|member| member.is(Flags::BOOLEAN_LITERAL)).count() > 1;
        let part = |&member: &Ty<'p>| {
            if is_boolean && member.is(Flags::BOOLEAN_LITERAL) { Some(Code::atom("boolean")) } else { self.ty(member) }
        };
        Some(Code::joined(members.iter().map(part).collect::<Option<_>>()?, Binding::Union))
    }

    fn reference(&mut self, ty: Ty<'p>, target: &ReferenceTarget<'p>) -> Option<Code> {
        let (checker, arguments) = (self.checker, self.checker.arguments(ty));
        if let Some(tuple) = target.tuple {
            return Some(Code::tuple(tuple.slots, self.all(&tuple_elements(checker, ty))?, tuple.readonly));
        }
        if let Some(element) = checker.array_element(ty) {
            return Some(Code::array(self.ty(element)?, !checker.is_mutable_array_or_tuple(ty)));
        }
        let (outer, own) = arguments.split_at(target.outer_count);
        self.named(target.symbol.filter(|_| target.parameters.starts_with(outer))?, own)
    }

    fn object(&mut self, ty: Ty<'p>) -> Option<Code> {
        let checker = self.checker;
        if let Some(signature) = function_signature(checker, ty) {
            return Some(Code::new(self.signature(signature, " => ")?, Binding::Function));
        }
        let (shape, mut members) = (checker.shape(ty), Vec::new());
        for &signature in shape.calls.iter().chain(shape.constructs) {
            members.push(self.signature(signature, ": ")?);
        }
        for &index in shape.indexes {
            let value = self.text(index.value)?;
            members.push(self.index(index, &value)?);
        }
        for &property in checker.properties(ty) {
            let key = self.key(property).filter(|_| !property.is(PropFlags::HIDDEN))?;
            members.extend(self.property(property, &key)?);
        }
        Some(Code::object(&members))
    }

    /// One line for each overload or accessor.
    pub fn property(&mut self, property: Prop<'p>, key: &str) -> Option<Vec<String>> {
        let (checker, read) = (self.checker, read_type(self.checker, property));
        let mark = if property.is_optional() { "?" } else { "" };
        if property.is(PropFlags::METHOD) {
            let overloads = checker.signatures(read, SignatureKind::Call).iter();
            return overloads
                .map(|&overload| Some(format!("{key}{mark}{}", self.signature(overload, ": ")?)))
                .collect();
        }
        let (text, write) = (self.text(read)?, checker.write_type(property));
        Some(match property.flags {
            flags if flags.contains(PropFlags::READONLY) => vec![format!("readonly {key}{mark}: {text}")],
            flags if flags.contains(PropFlags::SETTER) && write != read => accessors(key, &text, &self.text(write)?),
            _ => vec![format!("{key}{mark}: {text}")],
        })
    }

    pub fn index(&mut self, index: IndexInfo<'p>, value: &str) -> Option<String> {
        Some(format!("{}[key: {}]: {value}", if index.readonly { "readonly " } else { "" }, self.text(index.key)?))
    }

    pub fn key(&self, property: Prop<'p>) -> Option<String> {
        let name = property.name.as_str();
        if !self.checker.key_of_property(property).is(Flags::UNIQUE_SYMBOL) {
            let is_bare = is_identifier(name) && name != "new" || property.is(PropFlags::NUMERIC);
            return Some(if is_bare { name.to_owned() } else { quoted(name) });
        }
        let member = property.declaration?;
        let Name::Computed(key) = member.name() else { return None };
        let value = |node| self.names.of(self.checker.resolve_entity(node, SymbolFlags::VALUE), SymbolFlags::VALUE);
        let path = value(member.to(key)).or_else(|| match member.to(key).kind() {
            Node::Member { object, name, .. } => Some(format!("{}.{name}", value(member.to(object))?)),
            _ => None,
        });
        path.filter(|path| !path.starts_with("import(")).map(|path| format!("[{path}]"))
    }

    fn mapped(&mut self, ty: Ty<'p>, mapped: &Mapped<'p>) -> Option<Code> {
        let (checker, modifying) = (self.checker, mapped.modifying());
        let toggled = |toggle, word: &str| match toggle {
            Toggle::Keep => String::new(),
            Toggle::Add => word.to_owned(),
            Toggle::Remove => format!("-{word}"),
        };
        let (readonly, optional) = (toggled(modifying.readonly, "readonly "), toggled(modifying.optional, "?"));
        // The compiler relates two spellings of a mapped type only if what they range over is the very same type.
        let (_, around) = self.open.split_last()?;
        if around.iter().any(|&outer| outer.alias.is_none() && checker.is_generic_mapped(outer)) {
            return None;
        }
        let keys = self.text(checker.mapped_type(ty).keys())?;
        self.scoped(&[mapped.parameter], |writer| {
            let rename = writer.clause(" as ", checker.mapped_type(ty).rename())?;
            let template = checker.mapped_type(ty).template();
            let template = if modifying.optional == Toggle::Add { checker.without_missing(template) } else { template };
            let (key, value) = (writer.text(mapped.parameter)?, writer.text(template)?);
            Some(Code::object(&[format!("{readonly}[{key} in {keys}{rename}]{optional}: {value}")]))
        })
    }

    fn conditional(&mut self, conditional: &'p Conditional<'p>) -> Option<Code> {
        let (checker, inferred) = (self.checker, conditional.root.inferred.items());
        let check = self.ty(conditional.check)?.within(Binding::Union);
        let test = self.scoped(inferred, |writer| {
            let outer = std::mem::replace(&mut writer.inferring, inferred);
            let extends = writer.ty(conditional.extends);
            writer.inferring = outer;
            Some(format!(
                "{} ? {}",
                extends?.within(Binding::Union),
                writer.text(checker.branches(conditional).then_type())?
            ))
        })?;
        let otherwise = self.text(checker.branches(conditional).otherwise_type())?;
        Some(Code::new(format!("{check} extends {test} : {otherwise}"), Binding::Function))
    }

    fn clause(&mut self, prefix: &str, ty: Option<Ty<'p>>) -> Option<String> {
        ty.map_or(Some(String::new()), |ty| Some(format!("{prefix}{}", self.text(ty)?)))
    }

    /// Brings type parameters into scope, under names that hide no other. Returns how many there were before.
    pub fn enter(&mut self, parameters: &[Ty<'p>]) -> usize {
        let before = self.scope.len();
        for &parameter in parameters {
            let name = parameter.parameter().map_or(Atom::EMPTY, |data| data.name);
            let name = unused_name(name.as_str(), |name| self.scope.iter().any(|(_, other)| other == name));
            self.scope.push((parameter, name));
        }
        before
    }

    fn scoped<T>(&mut self, parameters: &[Ty<'p>], write: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.enter(parameters);
        let result = write(self);
        self.scope.truncate(before);
        result
    }

    /// `<K extends string, V = unknown>`, for parameters that are in scope.
    pub fn type_parameters(&mut self, parameters: &[Ty<'p>]) -> Option<String> {
        let (checker, mentioned) = (self.checker, self.mentioned.len());
        let one = |&parameter: &Ty<'p>| {
            let owner = parameter.parameter()?.symbol.and_then(|symbol| symbol.declarations().next());
            let is_const = owner.is_some_and(|node| node.has(Modifiers::CONST) && node.parent().function().is_some());
            let (name, bound) = (
                self.text(parameter)?,
                self.clause(" extends ", checker.type_parameter(parameter).declared_constraint())?,
            );
            let default =
                self.clause(" = ", checker.type_parameter(parameter).default()).unwrap_or_else(|| " = any".to_owned());
            Some(format!("{}{name}{bound}{default}", if is_const { "const " } else { "" }))
        };
        let all: Option<Vec<String>> = parameters.iter().map(one).collect();
        self.mentioned.truncate(mentioned);
        Some(Code::generic("", &all?).text)
    }

    /// `arrow` stands before the result.
    pub fn signature(&mut self, signature: Sig<'p>, arrow: &str) -> Option<String> {
        self.scoped(signature.generics(), |writer| {
            let (checker, head) = (writer.checker, writer.head(signature)?);
            let Some(predicate) = checker.predicate(signature) else {
                return Some(format!("{head}{arrow}{}", writer.text(checker.return_type(signature))?));
            };
            let subject = predicate.parameter.map_or_else(|| "this".to_owned(), |at| parameter_name(signature, at));
            let asserts = if predicate.asserts { "asserts " } else { "" };
            Some(format!("{head}{arrow}{asserts}{subject}{}", writer.clause(" is ", predicate.ty)?))
        })
    }

    /// A signature up to its closing parenthesis. Its type parameters must be in scope.
    pub fn head(&mut self, signature: Sig<'p>) -> Option<String> {
        let checker = self.checker;
        let mut parameters =
            Vec::from_iter(checker.parameters_of(signature).this_type().map(|this| ("this".to_owned(), this)));
        for (at, &parameter) in signature.parameters.iter().enumerate() {
            let (name, ty) = (parameter_name(signature, at), checker.parameter_type(parameter));
            parameters.push(match at {
                _ if at >= signature.fixed_count() => (format!("...{name}"), ty),
                _ if at >= signature.required && ty.is(Flags::UNION) => (name + "?", checker.without_undefined(ty)),
                _ if at >= signature.required => (name + "?", ty),
                _ => (name, ty),
            });
        }
        let parameters = parameters.into_iter().map(|(name, ty)| Some(format!("{name}: {}", self.text(ty)?)));
        let parameters = parameters.collect::<Option<Vec<_>>>()?.join(", ");
        let keyword = match signature.flags {
            flags if flags.contains(SigFlags::ABSTRACT) => "abstract new ",
            flags if flags.contains(SigFlags::CONSTRUCT) => "new ",
            _ => "",
        };
        Some(format!("{keyword}{}({parameters})", self.type_parameters(signature.generics())?))
    }
}

/// Without the `undefined` that a `?` implies.
pub fn read_type<'p>(checker: &Checker<'p>, property: Prop<'p>) -> Ty<'p> {
    let ty = checker.stated_type(property);
    let is_implied = property.is_optional() && !checker.options.exact_optional_property_types && ty.is(Flags::UNION);
    if is_implied { checker.without_undefined(ty) } else { ty }
}

pub fn accessors(key: &str, read: &str, write: &str) -> Vec<String> {
    vec![format!("get {key}(): {read}"), format!("set {key}(value: {write})")]
}

/// The signature of a function type or a constructor type.
pub fn function_signature<'p>(checker: &Checker<'p>, ty: Ty<'p>) -> Option<Sig<'p>> {
    checker.only_signature(ty, SignatureKind::Call).or_else(|| checker.only_signature(ty, SignatureKind::Construct))
}

pub fn tuple_elements<'p>(checker: &Checker<'p>, ty: Ty<'p>) -> Vec<Ty<'p>> {
    let slots = ty.tuple().map_or(&[][..], |tuple| tuple.slots);
    let stated =
        |(&slot, &element)| if slot == ElementKind::Optional { checker.without_missing(element) } else { element };
    slots.iter().zip(checker.arguments(ty).iter()).map(stated).collect()
}

/// With `null` and `undefined` last, where people put them.
pub fn in_written_order<'p>(members: &[Ty<'p>]) -> Vec<Ty<'p>> {
    let mut members = members.to_vec();
    members.sort_by_key(|member| (member.is(Flags::UNDEFINED), member.is(Flags::NULL)));
    members
}

/// `name`, or else `name2`, `name3` and so on.
pub fn unused_name(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut numbered = std::iter::once(name.to_owned()).chain((2..).map(|number| format!("{name}{number}")));
    numbered.find(|name| !is_taken(name)).unwrap_or_default()
}

/// A pattern has no name, and goes by its position.
fn parameter_name(signature: Sig<'_>, at: usize) -> String {
    let name = signature.parameters.get(at).map(|parameter| parameter.name).filter(|&name| name != Atom::EMPTY);
    name.map_or_else(|| format!("arg{at}"), |name| name.to_string())
}
