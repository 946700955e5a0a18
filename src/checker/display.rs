//! Types and signatures as text, in the compiler's notation and within bounds of depth and length.
//!
//! - Answers: `display`, and `contrast` for two types that must not print alike.
//! - Asks: members and declarations.

use std::fmt::{Display, Write};

use super::prelude::*;
use crate::syntax::Toggle;

/// Once the text is this long, what is still open is cut short.
const MAX_LENGTH: usize = 240;
const MAX_DEPTH: usize = 8;

/// How many times longer two types may get, where they would otherwise be cut before they differ.
const CONTRAST_FACTOR: usize = 32;

/// Where two unions are longer than this, only the first few of the members that they share are shown.
const MAX_PLAIN_UNION: usize = 60;
const SHARED_MEMBERS_SHOWN: usize = 1;

const ELLIPSIS: &str = "...";

/// How tightly a type binds, from loosest to tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    Function,
    Union,
    Intersection,
    Operator,
    Atom,
}

impl<'p> Checker<'p> {
    pub fn display(&self, ty: Ty<'p>) -> String {
        self.print(ty, &Style::default())
    }

    /// A text that stays the same when a declaration gains a type parameter with a default.
    pub fn display_without_defaults(&self, ty: Ty<'p>) -> String {
        self.print(ty, &Style { shows_lone_default: false, ..Style::default() })
    }

    /// Two types that are shown side by side. Declarations that share a name are qualified, and each text goes on at
    /// least to where the two differ.
    pub fn contrast(&self, one: Ty<'p>, other: Ty<'p>) -> (String, String) {
        let both = |style: &Style<'p>| (self.print(one, style), self.print(other, style));
        let mut style = Style::default();
        let mut texts = both(&style);
        if texts.0.len().max(texts.1.len()) > MAX_PLAIN_UNION && (one.alias.is_none() || other.alias.is_none()) {
            style.shared = one.union_members().filter(|&member| other.includes(member)).collect();
            texts = both(&style);
        }
        if one != other && is_cut_too_soon(&texts.0, &texts.1) {
            (style.max_length, style.max_depth) = (MAX_LENGTH * CONTRAST_FACTOR, MAX_DEPTH * 2);
            texts = both(&style);
        }
        let named = style.named.take();
        let has_namesake = |&symbol: &Sym<'p>| named.iter().any(|&other| other != symbol && other.name == symbol.name);
        style.namesakes = named.iter().copied().filter(has_namesake).collect();
        if style.namesakes.is_empty() { texts } else { both(&style) }
    }

    /// Printing resolves members, which is no part of any answer.
    fn print(&self, ty: Ty<'p>, style: &Style<'p>) -> String {
        let mut printer = Printer { checker: self, style, text: String::new(), open: Vec::new(), generics: Vec::new() };
        Notes::capture(|| self.limits.budgeted(|| printer.ty(ty, Binding::Function)));
        printer.text
    }
}

fn is_cut_too_soon(one: &str, other: &str) -> bool {
    let shared = one.bytes().zip(other.bytes()).take_while(|(one, other)| one == other).count();
    [one, other].into_iter().any(|text| text.rfind(ELLIPSIS).is_some() && shared >= MAX_LENGTH.min(text.len()))
}

struct Style<'p> {
    max_length: usize,
    max_depth: usize,
    shows_lone_default: bool,
    /// The declarations that have been named so far, and those whose name alone does not do.
    named: RefCell<Vec<Sym<'p>>>,
    namesakes: Vec<Sym<'p>>,
    /// The members of the outermost union that the other type has too.
    shared: Vec<Ty<'p>>,
}

impl Default for Style<'_> {
    fn default() -> Self {
        Style {
            max_length: MAX_LENGTH,
            max_depth: MAX_DEPTH,
            shows_lone_default: true,
            named: RefCell::default(),
            namesakes: Vec::new(),
            shared: Vec::new(),
        }
    }
}

impl<'p> Style<'p> {
    fn name(&self, symbol: Sym<'p>) -> String {
        let name = if symbol.name == Atom::EMPTY { "(Anonymous class)" } else { symbol.name.as_str() };
        if !self.named.borrow().contains(&symbol) {
            self.named.borrow_mut().push(symbol);
        }
        if !self.namesakes.contains(&symbol) {
            return name.to_owned();
        }
        let mut qualifiers = QUALIFIERS_BY_LENGTH.into_iter().map(|qualify| {
            let of = |symbol: Sym<'p>| symbol.declarations().next().map(qualify).unwrap_or_default();
            let is_alike = |&other: &Sym<'p>| other != symbol && other.name == symbol.name && of(other) == of(symbol);
            (!self.namesakes.iter().any(is_alike)).then(|| of(symbol))
        });
        format!("{}{name}", qualifiers.find_map(|qualifier| qualifier).unwrap_or_default())
    }
}

/// What may go before a name to tell it from another, shortest first.
const QUALIFIERS_BY_LENGTH: [fn(NodeRef<'_>) -> String; 4] = [
    |node| {
        let around: Vec<Atom> = node.ancestors().filter_map(|above| above.name().atom()).collect();
        around.iter().rev().map(|name| format!("{name}.")).collect()
    },
    |node| format!("import(\"{}\").", module_name(&node.file.name)),
    |node| format!("import(\"{}\").", node.file.name),
    |node| {
        let before = node.file.text.get(..node.place().start as usize).unwrap_or_default();
        format!("(line {}) ", before.matches('\n').count() + 1)
    },
];

/// The package that a file belongs to, or else its name without folders and extension.
fn module_name(path: &str) -> &str {
    let Some((_, inner)) = path.rsplit_once("node_modules/") else {
        let name = path.rsplit('/').next().unwrap_or(path);
        return name.split('.').next().unwrap_or(name);
    };
    let folders = if inner.starts_with('@') { 2 } else { 1 };
    inner.match_indices('/').nth(folders - 1).map_or(inner, |(end, _)| &inner[..end])
}

struct Printer<'c, 'p> {
    checker: &'c Checker<'p>,
    style: &'c Style<'p>,
    text: String,
    /// The types that are being written, outermost first.
    open: Vec<Ty<'p>>,
    /// The type parameters of the signatures that have been written.
    generics: Vec<Ty<'p>>,
}

impl<'p> Printer<'_, 'p> {
    fn put(&mut self, text: impl Display) {
        // Writing to a `String` cannot fail.
        let _ = write!(self.text, "{text}");
    }

    fn separated<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        separator: &str,
        mut write: impl FnMut(&mut Self, T),
    ) {
        for (position, item) in items.into_iter().enumerate() {
            if position > 0 {
                self.put(separator);
                if self.text.len() > self.style.max_length {
                    return self.put(ELLIPSIS);
                }
            }
            write(self, item);
        }
    }

    /// Writes `ty`, in parentheses if it binds less tightly than `least`.
    fn ty(&mut self, ty: Ty<'p>, least: Binding) {
        let is_leaf =
            matches!(ty.kind, Kind::Intrinsic(_) | Kind::Literal(_) | Kind::Parameter(_)) || ty.is(Flags::BOOLEAN);
        if !is_leaf
            && (self.open.len() >= self.style.max_depth
                || self.text.len() > self.style.max_length
                || self.open.contains(&ty))
        {
            return self.put(ELLIPSIS);
        }
        let start = self.text.len();
        self.open.push(ty);
        let binding = self.bare(ty);
        self.open.pop();
        if binding < least {
            self.text.insert(start, '(');
            self.put(')');
        }
    }

    fn after(&mut self, prefix: impl Display, ty: Ty<'p>, least: Binding) {
        self.put(prefix);
        self.ty(ty, least);
    }

    fn named(&mut self, name: impl Display, arguments: &[Ty<'p>]) {
        self.put(name);
        if !arguments.is_empty() {
            self.put('<');
            self.separated(arguments, ", ", |printer, &argument| printer.ty(argument, Binding::Function));
            self.put('>');
        }
    }

    /// A run of default arguments is left out, as people leave it out: `Request`, and not its five.
    fn applied(&mut self, symbol: Sym<'p>, arguments: &[Ty<'p>]) {
        let checker = self.checker;
        let parameters = checker.local_parameters(symbol);
        let is_default = |&at: &usize| {
            let default = parameters.get(at).and_then(|&parameter| checker.type_parameter(parameter).default());
            default.filter(|_| parameters.len() == arguments.len()).is_some_and(|default| {
                checker.instantiate(default, checker.store.map_many(parameters, checker.store.types(arguments)))
                    == arguments[at]
            })
        };
        let defaults = (0..arguments.len()).rev().take_while(is_default).count();
        self.named(
            self.style.name(symbol),
            &arguments
                [..arguments.len() - if defaults > usize::from(self.style.shows_lone_default) { defaults } else { 0 }],
        );
    }

    fn bare(&mut self, ty: Ty<'p>) -> Binding {
        if let Some(alias) = ty.alias {
            self.applied(alias.symbol, alias.arguments.items());
            return Binding::Atom;
        }
        match ty.kind {
            Kind::Intrinsic(name) => self.put(name),
            Kind::Literal(literal) => self.literal(ty, literal),
            Kind::Parameter(parameter) if parameter.is_this => self.put(Atom::THIS),
            // The parameters of a generic signature are declared in the text itself.
            Kind::Parameter(TypeParameter { symbol: Some(symbol), .. }) if !self.declares(ty) => {
                self.put(self.style.name(*symbol))
            }
            Kind::Parameter(parameter) => self.put(parameter.name),
            Kind::Casing(casing, operand) => self.named(format_args!("{casing:?}"), &[operand]),
            Kind::Substitution(&Substitution { base, .. }) if ty.is_no_infer() => self.named("NoInfer", &[base]),
            Kind::Substitution(&Substitution { base, .. }) => return self.bare(base),
            Kind::Union(union) => return self.union(union),
            Kind::Reference(reference) => return self.reference(ty, reference.target),
            Kind::Object(object) => return self.object(ty, object.source),
            Kind::Mapped(mapped) if self.checker.is_generic_mapped(ty) => self.mapped(ty, mapped),
            Kind::Mapped(_) => return self.members(ty),
            Kind::UniqueSymbol(_) => {
                self.put("unique symbol");
                return Binding::Operator;
            }
            Kind::Intersection(intersection) => {
                self.separated(intersection.members.items(), " & ", |printer, &member| {
                    printer.ty(member, Binding::Operator)
                });
                return Binding::Intersection;
            }
            Kind::Keyof(operand) => {
                self.after("keyof ", operand, Binding::Operator);
                return Binding::Operator;
            }
            Kind::Indexed(&Indexed { object, index }) => {
                self.ty(object, Binding::Atom);
                self.after('[', index, Binding::Function);
                self.put(']');
            }
            Kind::Conditional(conditional) => {
                self.ty(conditional.check, Binding::Union);
                self.after(" extends ", conditional.extends, Binding::Union);
                self.after(" ? ", self.checker.branches(conditional).then_type(), Binding::Function);
                self.after(" : ", self.checker.branches(conditional).otherwise_type(), Binding::Function);
                return Binding::Function;
            }
            Kind::Template(template) => {
                self.put('`');
                for (position, text) in template.texts.iter().enumerate() {
                    self.put(text.as_str().replace('\n', "\\n"));
                    if let Some(&part) = template.parts.get(position) {
                        self.after("${", part, Binding::Function);
                        self.put('}');
                    }
                }
                self.put('`');
            }
        }
        Binding::Atom
    }

    fn declares(&self, parameter: Ty<'p>) -> bool {
        let is_mapped = |ty: &Ty<'p>| ty.mapped().is_some_and(|mapped| mapped.parameter == parameter);
        self.generics.contains(&parameter) || self.open.iter().any(is_mapped)
    }

    fn literal(&mut self, ty: Ty<'p>, literal: &Literal<'p>) {
        match literal.member {
            Some((member, owner)) if member == owner || self.checker.declared_type(owner) == ty.regular() => {
                self.put(self.style.name(owner))
            }
            Some((member, owner)) => self.put(format_args!("{}.{}", self.style.name(owner), member.name)),
            None if ty.is(Flags::STRING_LITERAL) => self.quoted(literal.value),
            None if ty.is(Flags::BIGINT_LITERAL) => self.put(format_args!("{}n", literal.value)),
            None => self.put(literal.value),
        }
    }

    fn quoted(&mut self, text: Atom) {
        let text = text.as_str();
        let shown = &text[..text.floor_char_boundary(MAX_LENGTH)];
        self.put(serde_json::Value::from(if shown.len() < text.len() {
            format!("{shown}{ELLIPSIS}")
        } else {
            shown.to_owned()
        }));
    }

    /// A union holds its members in their order of creation, which differs between workers. So they are sorted here:
    /// primitives first, then by text, with `null` and `undefined` last.
    fn union(&mut self, union: &Union<'p>) -> Binding {
        if let Some(symbol) = union.of_enum {
            self.put(self.style.name(symbol));
            return Binding::Atom;
        }
        let members = union.origin.unwrap_or(union.members);
        let is_boolean = members.iter().filter(|member| member.is(Flags::BOOLEAN_LITERAL)).count() > 1;
        let (mut parts, mut shared) = (Vec::<(u32, String)>::new(), Vec::<(u32, String)>::new());
        let is_outermost = self.open.len() == 1;
        for &member in members.iter() {
            let mut printer =
                Printer { text: String::new(), open: self.open.clone(), generics: self.generics.clone(), ..*self };
            if is_boolean && member.is(Flags::BOOLEAN_LITERAL) {
                printer.put("boolean");
            } else {
                printer.ty(member, Binding::Intersection);
            }
            let is_shared = is_outermost && member.union_members().all(|it| self.style.shared.contains(&it));
            if is_shared { &mut shared } else { &mut parts }.push((union_rank(member), printer.text));
        }
        for list in [&mut parts, &mut shared] {
            list.sort_unstable();
            list.dedup();
        }
        if shared.len() > SHARED_MEMBERS_SHOWN + 1 {
            shared.splice(SHARED_MEMBERS_SHOWN.., [(0, ELLIPSIS.to_owned())]);
            parts.splice(..0, shared);
        } else {
            parts.extend(shared);
            parts.sort_unstable();
        }
        let binding = if parts.len() == 1 { Binding::Atom } else { Binding::Union };
        self.separated(parts, " | ", |printer, (_, text)| printer.put(text));
        binding
    }

    fn reference(&mut self, ty: Ty<'p>, target: &ReferenceTarget<'p>) -> Binding {
        let checker = self.checker;
        let arguments = checker.arguments(ty);
        let is_readonly =
            target.tuple.map_or_else(|| checker.is_global(ty, Global::ReadonlyArray), |tuple| tuple.readonly);
        if is_readonly {
            self.put("readonly ");
        }
        if let Some(tuple) = target.tuple {
            self.put('[');
            self.separated(tuple.slots.iter().zip(arguments.iter()), ", ", |printer, (&slot, &element)| {
                printer.element(slot, element)
            });
            self.put(']');
        } else if let Some(element) = checker.array_element(ty) {
            self.ty(element, Binding::Atom);
            self.put("[]");
        } else {
            let own = arguments.items().get(target.outer_count..target.parameters.len()).unwrap_or_default();
            target.symbol.into_iter().for_each(|symbol| self.applied(symbol, own));
        }
        if is_readonly { Binding::Operator } else { Binding::Atom }
    }

    fn element(&mut self, slot: ElementKind, ty: Ty<'p>) {
        let (prefix, ty, least, suffix) = match slot {
            ElementKind::Required => ("", ty, Binding::Function, ""),
            ElementKind::Optional => ("", self.checker.without_missing(ty), Binding::Atom, "?"),
            ElementKind::Rest => (ELLIPSIS, ty, Binding::Atom, "[]"),
            ElementKind::Variadic => (ELLIPSIS, ty, Binding::Function, ""),
        };
        self.after(prefix, ty, least);
        self.put(suffix);
    }

    fn object(&mut self, ty: Ty<'p>, source: ObjectSource<'p>) -> Binding {
        let name = match source {
            ObjectSource::GlobalThis => Atom::GLOBAL_THIS.to_string(),
            ObjectSource::Value(symbol)
                if symbol.is(SymbolFlags::CLASS | SymbolFlags::ENUM | SymbolFlags::VALUE_MODULE) =>
            {
                if let Some(root) = symbol.declarations().find(|node| node.kind() == Node::SourceFile) {
                    self.put(format_args!("typeof import(\"{}\")", root.file.name));
                    return Binding::Operator;
                }
                self.style.name(symbol)
            }
            _ => return self.members(ty),
        };
        self.put(format_args!("typeof {name}"));
        Binding::Operator
    }

    fn members(&mut self, ty: Ty<'p>) -> Binding {
        enum Member<'p> {
            Signature(Sig<'p>),
            Index(IndexInfo<'p>),
            Property(Prop<'p>),
        }
        let checker = self.checker;
        let signatures =
            checker.signatures(ty, SignatureKind::Call).iter().chain(checker.signatures(ty, SignatureKind::Construct));
        let mut members: Vec<Member<'p>> = signatures.copied().map(Member::Signature).collect();
        members.extend(checker.indexes_of(ty).all().iter().copied().map(Member::Index));
        members.extend(checker.properties(ty).iter().copied().map(Member::Property));
        if ty.mapped().is_some() {
            // These come in the order of a union's members.
            members.sort_by_key(
                |member| if let Member::Property(property) = member { property.name.as_str() } else { "" },
            );
        }
        match members[..] {
            [] => self.put("{}"),
            [Member::Signature(only)] => {
                self.signature(only, " => ");
                return Binding::Function;
            }
            _ => {
                self.put("{ ");
                self.separated(members, "; ", |printer, member| match member {
                    Member::Signature(signature) => printer.signature(signature, ": "),
                    Member::Property(property) => printer.property(property),
                    Member::Index(index) => {
                        printer.after(
                            if index.readonly { "readonly [x: " } else { "[x: " },
                            index.key,
                            Binding::Function,
                        );
                        printer.after("]: ", index.value, Binding::Function);
                    }
                });
                self.put("; }");
            }
        }
        Binding::Atom
    }

    fn property(&mut self, property: Prop<'p>) {
        let checker = self.checker;
        if property.is(PropFlags::READONLY) {
            self.put("readonly ");
        }
        let name = property.name.as_str();
        let is_word = !name.is_empty()
            && name.chars().all(|letter| letter.is_alphanumeric() || matches!(letter, '_' | '$' | '#'));
        match name.strip_prefix("__@").map(|symbol| symbol.split_once('@').ok_or(symbol)) {
            Some(Ok((own, _))) => self.put(format_args!("[{own}]")),
            Some(Err(well_known)) => self.put(format_args!("[Symbol.{well_known}]")),
            None if is_word => self.put(name),
            None => self.quoted(property.name),
        }
        if property.is_optional() {
            self.put('?');
        }
        let ty = checker.without_missing(checker.type_of_property(property));
        if property.is(PropFlags::METHOD)
            && !self.open.contains(&ty)
            && self.open.len() < self.style.max_depth
            && let &[only] = checker.signatures(checker.without_undefined(ty), SignatureKind::Call)
        {
            return self.signature(only, ": ");
        }
        self.after(": ", ty, Binding::Function);
    }

    fn mapped(&mut self, ty: Ty<'p>, mapped: &Mapped<'p>) {
        let checker = self.checker;
        let Node::MappedType { readonly, optional, .. } = mapped.declaration.kind() else { return self.put(ELLIPSIS) };
        let toggled = |toggle, word: &str| match toggle {
            Toggle::Keep => String::new(),
            Toggle::Add => word.to_owned(),
            Toggle::Remove => format!("-{word}"),
        };
        self.after(format_args!("{{ {}[", toggled(readonly, "readonly ")), mapped.parameter, Binding::Atom);
        self.after(" in ", checker.mapped_type(ty).keys(), Binding::Function);
        if let Some(rename) = checker.mapped_type(ty).rename() {
            self.after(" as ", rename, Binding::Function);
        }
        self.after(
            format_args!("]{}: ", toggled(optional, "?")),
            checker.mapped_type(ty).template(),
            Binding::Function,
        );
        self.put("; }");
    }

    /// `arrow` stands before the return type.
    fn signature(&mut self, signature: Sig<'p>, arrow: &str) {
        let checker = self.checker;
        if signature.is(SigFlags::CONSTRUCT) {
            self.put(if signature.is(SigFlags::ABSTRACT) { "abstract new " } else { "new " });
        }
        if signature.is_generic() {
            self.generics.extend(signature.generics());
            self.put('<');
            self.separated(signature.generics(), ", ", |printer, &parameter| {
                printer.ty(parameter, Binding::Atom);
                if let Some(constraint) = checker.type_parameter(parameter).declared_constraint() {
                    printer.after(" extends ", constraint, Binding::Function);
                }
            });
            self.put('>');
        }
        self.put('(');
        let this = signature.this.get().map(|this| (None, this));
        let parameters =
            signature.parameters.iter().enumerate().map(|(position, &parameter)| (Some(position), parameter));
        self.separated(this.into_iter().chain(parameters), ", ", |printer, (position, parameter)| {
            let mut ty = checker.type_of_property(parameter);
            match position {
                None => printer.put(Atom::THIS),
                Some(position) if position >= signature.fixed_count() => {
                    printer.put(format_args!("...{}", parameter_name(signature, position)))
                }
                Some(position) if position >= signature.required => {
                    printer.put(format_args!("{}?", parameter_name(signature, position)));
                    ty = Some(checker.without_undefined(ty)).filter(|ty| !ty.is(Flags::NEVER)).unwrap_or(ty);
                }
                Some(position) => printer.put(parameter_name(signature, position)),
            }
            printer.after(": ", ty, Binding::Function);
        });
        self.put(format_args!("){arrow}"));
        let Some(predicate) = checker.predicate(signature) else {
            return self.ty(checker.return_type(signature), Binding::Function);
        };
        if predicate.asserts {
            self.put("asserts ");
        }
        self.put(
            predicate.parameter.map_or_else(|| Atom::THIS.to_string(), |position| parameter_name(signature, position)),
        );
        if let Some(ty) = predicate.ty {
            self.after(" is ", ty, Binding::Function);
        }
    }
}

/// A pattern has no name, and goes by its position.
fn parameter_name(signature: Sig<'_>, position: usize) -> String {
    let name = signature.parameters.get(position).map(|parameter| parameter.name).filter(|&name| name != Atom::EMPTY);
    name.map_or_else(|| format!("arg{position}"), |name| name.to_string())
}

fn union_rank(member: Ty<'_>) -> u32 {
    let order = [
        Flags::STRING,
        Flags::NUMBER,
        Flags::BIGINT,
        Flags::BOOLEAN_LIKE,
        Flags::SYMBOL,
        Flags::VOID,
        Flags::NON_PRIMITIVE,
    ];
    let last = order.len() as u32;
    match member.flags {
        Flags::NULL => last + 1,
        Flags::UNDEFINED => last + 2,
        _ => order.iter().position(|&flags| member.is(flags)).map_or(last, |position| position as u32),
    }
}
