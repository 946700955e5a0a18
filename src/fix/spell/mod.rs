//! Writes a type as source code for one place, with names that are in scope there or can be imported.
//!
//! It refuses what no edit may add, `any` and `never`, and what nobody would want to read.

mod names;
mod written;

pub use names::Catalog;
pub use written::{Model, is_expansion, is_nullish};

use super::edit::{Import, Splice};
use super::text;
use crate::checker::{
    Binding, Checker, ElementKind, Flags, Indexed, Kind, ObjectSource, PropFlags, Sig, SignatureKind, Sym, Traits, Ty,
};
use crate::program::NodeRef;
use crate::syntax::{Atom, ScopeId, SymbolFlags};

/// A longer type deserves a name, which is for a person to choose.
const MAX_CHARS: usize = 100;
const MAX_DEPTH: u32 = 6;
const MAX_MEMBERS: usize = 4;

pub struct Speller<'a, 'p> {
    pub checker: &'a Checker<'p>,
    catalog: &'a Catalog,
    place: NodeRef<'p>,
    scope: ScopeId,
    depth: u32,
    /// A type that is to be written as another, and whether it has been met.
    swap: Option<(Ty<'p>, Ty<'p>, bool)>,
    /// How the source writes some of the types that may be asked for.
    models: Vec<Model<'p>>,
    /// What the types written so far need.
    pub imports: Vec<Import>,
    /// The `export` that each of those names lacks.
    pub exports: Vec<(Atom, Splice)>,
}

impl<'a, 'p> Speller<'a, 'p> {
    pub fn new(checker: &'a Checker<'p>, catalog: &'a Catalog, place: NodeRef<'p>) -> Self {
        Speller {
            checker,
            catalog,
            place,
            scope: names::scope_of(place),
            depth: 0,
            swap: None,
            models: Vec::new(),
            imports: Vec::new(),
            exports: Vec::new(),
        }
    }

    fn quoted(&self, value: Atom) -> String {
        text::quoted(value.as_str(), text::quote_in(self.checker.environment.program, self.place.file))
    }

    /// Writes a type as one of `models` does, where that says more than the type itself.
    pub fn following(self, models: &[Model<'p>]) -> Self {
        Speller { models: models.to_vec(), ..self }
    }

    /// Writes `to` wherever a type has `from` in it.
    pub fn swapping(self, from: Ty<'p>, to: Ty<'p>) -> Self {
        Speller { swap: Some((from, to, false)), ..self }
    }

    /// Whether the type to swap has been met, if there is one.
    pub fn has_swapped(&self) -> bool {
        self.swap.is_none_or(|(.., is_met)| is_met)
    }

    /// `ty`, in parentheses if it binds less tightly than `least`.
    pub fn spell(&mut self, ty: Ty<'p>, least: Binding) -> Option<String> {
        let (text, binding) = self.spell_bare(ty)?;
        Some(if binding < least { format!("({text})") } else { text })
    }

    fn spell_bare(&mut self, ty: Ty<'p>) -> Option<(String, Binding)> {
        if self.depth >= MAX_DEPTH || ty.has(Traits::UNDECIDED | Traits::MARKER) {
            return None;
        }
        if let Some((from, to, _)) = self.swap.take_if(|(from, ..)| *from == ty) {
            let found = self.spell_bare(to);
            self.swap = Some((from, to, true));
            return found;
        }
        self.depth += 1;
        let prefers_model = self.prefers_model(ty);
        let found = (self.attempt(|this| prefers_model.then(|| this.by_model(ty))?))
            .or_else(|| self.attempt(|this| Some((this.by_alias(ty)?, Binding::Atom))))
            .or_else(|| self.attempt(|this| this.structure(ty)))
            .or_else(|| self.attempt(|this| (!prefers_model).then(|| this.by_model(ty))?));
        self.depth -= 1;
        found
    }

    /// One way to write a type. If it fails or is too long, it leaves no import behind.
    fn attempt(&mut self, way: impl FnOnce(&mut Self) -> Option<(String, Binding)>) -> Option<(String, Binding)> {
        let (imports, exports) = (self.imports.len(), self.exports.len());
        let found = way(self).filter(|(text, _)| text.len() <= MAX_CHARS);
        if found.is_none() {
            self.imports.truncate(imports);
            self.exports.truncate(exports);
        }
        found
    }

    fn by_alias(&mut self, ty: Ty<'p>) -> Option<String> {
        match ty.alias {
            Some(alias) => self.instance(alias.symbol, &alias.arguments),
            None => ((is_expansion(ty) || ty.may_be(Flags::SYMBOL)) && self.swap.is_none())
                .then(|| self.name_of_equal(ty))?,
        }
    }

    /// `<A, B>` for `parameters`, without the last arguments where they are the defaults. Empty if all are.
    pub fn arguments(&mut self, parameters: &'p [Ty<'p>], arguments: &[Ty<'p>], at_least: usize) -> Option<String> {
        let count = self.arguments_needed(parameters, arguments, at_least);
        Some(if count == 0 {
            String::new()
        } else {
            format!("<{}>", self.list(&arguments[..count], Binding::Function)?.join(", "))
        })
    }

    /// `, B, C` for a list in which the first `written` arguments stand already.
    pub fn further_arguments(
        &mut self,
        parameters: &'p [Ty<'p>],
        arguments: &[Ty<'p>],
        written: usize,
    ) -> Option<String> {
        let count = self.arguments_needed(parameters, arguments, written + 1);
        let further = arguments.get(written..count).filter(|further| !further.is_empty())?;
        Some(format!(", {}", self.list(further, Binding::Function)?.join(", ")))
    }

    fn arguments_needed(&self, parameters: &'p [Ty<'p>], arguments: &[Ty<'p>], at_least: usize) -> usize {
        let checker = self.checker;
        let is_enough = |&count: &usize| {
            let filled = || checker.with_defaults(&arguments[..count], parameters);
            checker.takes_type_arguments(parameters, count)
                && parameters[count..].iter().all(|&rest| checker.type_parameter(rest).has_default())
                && filled().iter().zip(arguments).all(|(&one, &other)| one == other || checker.is_identical(one, other))
        };
        let swapped = arguments.iter().rposition(|&argument| self.swap.is_some_and(|(from, ..)| from == argument));
        let at_least = at_least.max(swapped.map_or(0, |index| index + 1));
        (at_least..arguments.len().min(parameters.len())).find(is_enough).unwrap_or(arguments.len())
    }

    fn list(&mut self, types: &[Ty<'p>], least: Binding) -> Option<Vec<String>> {
        types.iter().map(|&ty| self.spell(ty, least)).collect()
    }

    fn instance(&mut self, symbol: Sym<'p>, arguments: &[Ty<'p>]) -> Option<String> {
        let arguments = self.arguments(self.checker.local_parameters(symbol).items(), arguments, 0)?;
        Some(self.type_name(symbol)? + &arguments)
    }

    fn type_name(&mut self, symbol: Sym<'p>) -> Option<String> {
        self.name(symbol, SymbolFlags::TYPE)
            .or_else(|| self.name_of_synonym(symbol))
            .or_else(|| self.name_once_exported(symbol))
            .or_else(|| self.name_by_import_type(symbol))
    }

    fn structure(&mut self, ty: Ty<'p>) -> Option<(String, Binding)> {
        let checker = self.checker;
        let atom = |text: String| Some((text, Binding::Atom));
        match ty.kind {
            Kind::Intrinsic(_) if ty.is(Flags::ANY | Flags::NEVER) => None,
            Kind::Intrinsic(_) if ty.is(Flags::UNDEFINED) => atom("undefined".to_owned()),
            Kind::Intrinsic(name) => atom(name.to_string()),
            Kind::Literal(literal) => atom(match literal.member {
                Some((member, owner)) if member == owner || checker.declared_type(owner) == ty.regular() => {
                    self.instance(owner, &[])?
                }
                Some((member, owner)) => format!("{}.{}", self.instance(owner, &[])?, word(member.name)?),
                None if ty.is(Flags::STRING_LITERAL) => self.quoted(literal.value),
                None if ty.is(Flags::BIGINT_LITERAL) => format!("{}n", literal.value),
                None => literal.value.to_string(),
            }),
            Kind::Parameter(parameter) if parameter.is_this => None,
            Kind::Parameter(parameter) => atom(self.name_in_scope(parameter.symbol?, SymbolFlags::TYPE)?),
            Kind::Union(union) => match union.of_enum {
                Some(symbol) => atom(self.instance(symbol, &[])?),
                None => self.union(union.origin.unwrap_or(union.members).items()),
            },
            Kind::Intersection(_) => {
                Some((self.list(ty.constituents(), Binding::Operator)?.join(" & "), Binding::Intersection))
            }
            Kind::Reference(_) => self.reference(ty),
            Kind::Keyof(operand) => {
                Some((format!("keyof {}", self.spell(operand, Binding::Operator)?), Binding::Operator))
            }
            Kind::Indexed(&Indexed { object, index }) => {
                atom(format!("{}[{}]", self.spell(object, Binding::Atom)?, self.spell(index, Binding::Function)?))
            }
            Kind::Substitution(substitution) => Some((self.spell(substitution.base, Binding::Atom)?, Binding::Atom)),
            Kind::Object(object) => match object.source {
                ObjectSource::Value(symbol) => {
                    Some((format!("typeof {}", self.name_in_scope(symbol, SymbolFlags::VALUE)?), Binding::Operator))
                }
                ObjectSource::GlobalThis => None,
                _ => self.members(ty),
            },
            Kind::UniqueSymbol(_) | Kind::Mapped(_) | Kind::Conditional(_) | Kind::Template(_) | Kind::Casing(..) => {
                None
            }
        }
    }

    /// Sorted, since the order of a union's members depends on what was checked before.
    fn union(&mut self, members: &[Ty<'p>]) -> Option<(String, Binding)> {
        let is_boolean = members.iter().filter(|member| member.is(Flags::BOOLEAN_LITERAL)).count() > 1;
        let mut parts = Vec::new();
        for &member in members {
            let is_merged = is_boolean && member.is(Flags::BOOLEAN_LITERAL);
            let text = if is_merged { "boolean".to_owned() } else { self.spell(member, Binding::Intersection)? };
            parts.push((member.is(Flags::UNDEFINED), member.is(Flags::NULL), !member.is(Flags::PRIMITIVE), text));
        }
        parts.sort();
        parts.dedup();
        let binding = if parts.len() == 1 { Binding::Atom } else { Binding::Union };
        Some((parts.into_iter().map(|(.., text)| text).collect::<Vec<_>>().join(" | "), binding))
    }

    fn reference(&mut self, ty: Ty<'p>) -> Option<(String, Binding)> {
        let (checker, target) = (self.checker, ty.reference()?.target);
        let arguments = checker.arguments(ty).items();
        let text = match (target.tuple, checker.array_element(ty)) {
            (Some(tuple), _) if tuple.slots.iter().all(|&slot| slot == ElementKind::Required) => {
                format!("[{}]", self.list(arguments.get(..tuple.slots.len())?, Binding::Function)?.join(", "))
            }
            (Some(_), _) => return None,
            (None, Some(element)) => self.spell(element, Binding::Atom)? + "[]",
            (None, None) => {
                let own = arguments.get(target.outer_count..target.parameters.len())?;
                return Some((self.instance(target.symbol?, own)?, Binding::Atom));
            }
        };
        Some(if checker.is_mutable_array_or_tuple(ty) {
            (text, Binding::Atom)
        } else {
            (format!("readonly {text}"), Binding::Operator)
        })
    }

    fn members(&mut self, ty: Ty<'p>) -> Option<(String, Binding)> {
        let checker = self.checker;
        if let Some(signature) = checker.sole_signature(ty, SignatureKind::Call) {
            return Some((self.function(signature)?, Binding::Function));
        }
        let properties = checker.properties(ty);
        if !checker.shape(ty).is_empty() || !(1..=MAX_MEMBERS).contains(&properties.len()) {
            return None;
        }
        let mut members = Vec::new();
        for &property in properties {
            let (ty, is_optional) = (checker.type_of_property(property), property.is_optional());
            let text = self.member_type(property, if is_optional { checker.without_undefined(ty) } else { ty })?;
            let prefix = if property.is(PropFlags::READONLY) { "readonly " } else { "" };
            members.push(format!("{prefix}{}{}: {text}", word(property.name)?, if is_optional { "?" } else { "" }));
        }
        Some((format!("{{ {} }}", members.join("; ")), Binding::Atom))
    }

    fn function(&mut self, signature: Sig<'p>) -> Option<String> {
        let checker = self.checker;
        if signature.is_generic()
            || checker.parameters_of(signature).this_type().is_some()
            || checker.predicate(signature).is_some()
        {
            return None;
        }
        let mut declared = signature.parameters.iter();
        let parameters = self.parameters(signature, &mut |speller, ty| speller.member_type(*declared.next()?, ty))?;
        Some(format!("({parameters}) => {}", self.spell(checker.return_type(signature), Binding::Function)?))
    }

    /// The list without its parentheses. `write` gives the type of each parameter.
    pub fn parameters(
        &mut self,
        signature: Sig<'p>,
        write: &mut dyn FnMut(&mut Self, Ty<'p>) -> Option<String>,
    ) -> Option<String> {
        let (checker, mut parameters) = (self.checker, Vec::new());
        for (position, &parameter) in signature.parameters.iter().enumerate() {
            let (name, ty) = (word(parameter.name)?, checker.type_of_property(parameter));
            parameters.push(match position {
                _ if position >= signature.fixed_count() => format!("...{name}: {}", write(self, ty)?),
                _ if position >= signature.required => {
                    format!("{name}?: {}", write(self, checker.without_undefined(ty))?)
                }
                _ => format!("{name}: {}", write(self, ty)?),
            });
        }
        Some(parameters.join(", "))
    }
}

/// `name`, if it can be written with no quotes.
fn word(name: Atom) -> Option<&'static str> {
    let text = name.as_str();
    (text.starts_with(|char: char| !char.is_ascii_digit()) && text.chars().all(text::is_word)).then_some(text)
}
