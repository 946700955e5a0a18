//! Sites: the places where the compiler relates two types, and the errors that it would report at each.

mod calls;
mod declarations;
mod elaborate;
mod filter;
mod heritage;
mod knock_ons;
mod values;

pub use filter::SiteFilter;

use super::prelude::*;

/// The compiler's error codes.
mod code {
    pub const NOT_SATISFIED: u16 = 1360;
    pub const CLASS_DECORATOR: u16 = 1238;
    pub const PARAMETER_DECORATOR: u16 = 1239;
    pub const PROPERTY_DECORATOR: u16 = 1240;
    pub const METHOD_DECORATOR: u16 = 1241;
    pub const DECORATOR_RESULT: u16 = 1270;
    pub const NOT_ASSIGNABLE: u16 = 2322;
    pub const NO_PROPERTY: u16 = 2339;
    pub const CONSTRAINT: u16 = 2344;
    pub const ARGUMENT: u16 = 2345;
    pub const NOT_CALLABLE: u16 = 2349;
    pub const ASSERTION: u16 = 2352;
    pub const OPERANDS: u16 = 2365;
    pub const LEFT_OPERAND: u16 = 2362;
    pub const RIGHT_OPERAND: u16 = 2363;
    pub const NO_OVERLAP: u16 = 2367;
    pub const OVERLOAD_IMPLEMENTATION: u16 = 2394;
    pub const INDEX_SIGNATURE: u16 = 2411;
    pub const INDEX_OF_INDEX: u16 = 2413;
    pub const CLASS_EXTENDS: u16 = 2415;
    pub const MEMBER_OF_BASE: u16 = 2416;
    pub const STATIC_SIDE: u16 = 2417;
    pub const COMPUTED_PROPERTY: u16 = 2418;
    pub const IMPLEMENTS: u16 = 2420;
    pub const INTERFACE_EXTENDS: u16 = 2430;
    pub const NOT_ITERABLE: u16 = 2488;
    pub const ARITY: u16 = 2554;
    pub const VARIANCE_ANNOTATION: u16 = 2636;
    pub const PREDICATE: u16 = 2677;
    pub const CASE: u16 = 2678;
    pub const THIS_ARGUMENT: u16 = 2684;
    pub const BAD_SPREAD: u16 = 2698;
    pub const IMPLEMENTS_CLASS: u16 = 2720;
    pub const MISSING_PROPERTIES: u16 = 2739;
    pub const MANY_MISSING_PROPERTIES: u16 = 2740;
    pub const MISSING_PROPERTY: u16 = 2741;
    pub const NO_OVERLOAD: u16 = 2769;
    pub const JSX_COMPONENT: u16 = 2786;
    pub const IMPLICIT_ANY: u16 = 7006;
    pub const NO_INDEX: u16 = 7053;
    pub const UNKNOWN_VALUE: u16 = 18046;
}

#[derive(Clone, Copy)]
pub struct SiteError<'p> {
    /// Byte offsets in the site's file.
    pub start: u32,
    pub end: u32,
    pub code: u16,
    /// The source and the target; absent for an error that is not about two types.
    pub types: Option<(Ty<'p>, Ty<'p>)>,
    /// The type of a value that is used in a way which it does not allow.
    pub misused: Option<Ty<'p>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scrutiny {
    /// Passes over what holds no function, since every mode treats that alike.
    Quick,
    /// For where the mode may have changed any inferred type.
    Thorough,
}

pub struct Verdict<'p> {
    pub errors: Vec<SiteError<'p>>,
    pub notes: Notes,
}

/// Where an error goes, and its code.
#[derive(Clone, Copy)]
struct Blame {
    start: u32,
    end: u32,
    code: u16,
}

impl Blame {
    /// A declaration is blamed at its name, and so is a function or class expression that has one.
    fn on(node: NodeRef<'_>, code: u16) -> Blame {
        let place = node.place();
        let is_named = !matches!(node.kind(), Node::Member { .. } | Node::Satisfies { .. });
        Blame { start: if is_named { place.name_start } else { place.start }, end: place.end, code }
    }
}

/// The errors of one site, as they are found.
struct Site<'c, 'p> {
    checker: &'c Checker<'p>,
    scrutiny: Scrutiny,
    errors: Vec<SiteError<'p>>,
}

impl<'p> Checker<'p> {
    pub fn check_site(&self, node: NodeRef<'p>, scrutiny: Scrutiny) -> Verdict<'p> {
        let mut site = Site { checker: self, scrutiny, errors: Vec::new() };
        let ((), notes) = self.aside(|| self.budgeted(|| site.check(node)));
        Verdict { errors: site.errors, notes }
    }
}

impl<'p> Site<'_, 'p> {
    fn check(&mut self, node: NodeRef<'p>) {
        if self.scrutiny == Scrutiny::Thorough {
            self.check_use(node);
        }
        match node.kind() {
            Node::Variable { .. } | Node::Parameter { .. } | Node::Property { .. } | Node::BindingElement { .. } => {
                self.check_initializer(node)
            }
            Node::Assign { operator, target, value } if operator.is_assign() || operator.is_logical() => {
                self.check_assignment(node.to(target), node.to(value))
            }
            Node::ForOf { target, .. } if !matches!(node.to(target).kind(), Node::Variable { .. }) => {
                self.assign_to(node.to(target), self.checker.loop_element(node), None)
            }
            Node::Return { value: Some(value) } => self.check_return(node, node.to(value)),
            Node::Yield { operand: Some(operand), delegate } => self.check_yield(node, node.to(operand), delegate),
            Node::Assertion { expression, ty } => self.check_assertion(node, node.to(expression), node.to(ty)),
            Node::Satisfies { expression, ty } => self.check_satisfies(node, node.to(expression), node.to(ty)),
            Node::Binary { operator, left, right } if operator.is_equality() || operator.is_compare() => {
                self.check_comparison(
                    node.to(left),
                    node.to(right),
                    Blame::on(node, if operator.is_equality() { code::NO_OVERLAP } else { code::OPERANDS }),
                );
            }
            Node::Case { test: Some(test) } => {
                if let Node::Switch { discriminant, .. } = node.parent().kind() {
                    self.check_comparison(node.to(discriminant), node.to(test), Blame::on(node.to(test), code::CASE));
                }
            }

            Node::Call { .. }
            | Node::New { .. }
            | Node::Tagged { .. }
            | Node::Decorator { .. }
            | Node::JsxElement { .. } => self.check_call(node),
            Node::Function(_) => self.check_function(node),
            Node::Class(_) => self.check_heritage(node),
            Node::TypeLiteral { members } => {
                self.check_index_signatures(self.checker.type_of_node(node), node, members)
            }
            Node::TypeReference { name, arguments } => {
                let symbol = self.checker.resolve_entity(node.to(name), SymbolFlags::TYPE);
                self.check_type_arguments(self.checker.local_parameters(symbol).items(), node, arguments);
            }
            Node::Instantiation { expression: generic, type_arguments: arguments }
            | Node::TypeQuery { name: generic, arguments } => {
                self.check_instantiation(self.checker.type_of_expression(node.to(generic)), node, arguments);
            }
            Node::TypeParameter { .. } => self.check_type_parameter(node),
            Node::TypePredicate { .. } => self.check_predicate(node),
            _ => {}
        }
    }

    fn report(&mut self, blame: Blame, types: Option<(Ty<'p>, Ty<'p>)>) {
        let by_absence = types
            .filter(|_| blame.code == code::NOT_ASSIGNABLE)
            .and_then(|(source, target)| self.code_for_absence(source, target));
        self.errors.push(SiteError {
            start: blame.start,
            end: blame.end,
            code: by_absence.unwrap_or(blame.code),
            types,
            misused: None,
        });
    }

    /// An object that lacks properties gets a code that says how many.
    fn code_for_absence(&self, source: Ty<'p>, target: Ty<'p>) -> Option<u16> {
        let checker = self.checker;
        if !source.is(Flags::OBJECT) || !target.is(Flags::OBJECT) || target.tuple().is_some() {
            return None;
        }
        match checker
            .properties(target)
            .iter()
            .filter(|property| !property.is_optional() && checker.property(source, property.name).is_none())
            .count()
        {
            0 => None,
            1 => Some(code::MISSING_PROPERTY),
            2..=5 => Some(code::MISSING_PROPERTIES),
            _ => Some(code::MANY_MISSING_PROPERTIES),
        }
    }

    fn passes_over(&self, ty: Ty<'p>) -> bool {
        self.scrutiny == Scrutiny::Quick && is_inert(ty)
    }

    /// Whether `source` is assignable to `target`; reports it if not.
    fn require(&mut self, source: Ty<'p>, target: Ty<'p>, blame: Blame) -> bool {
        let fits = self.checker.is_assignable(source, target);
        if !fits {
            self.report(blame, Some((source, target)));
        }
        fits
    }

    /// `require` for the type of `expression`, with the error moved to the part of it that is at fault.
    fn require_of(&mut self, expression: NodeRef<'p>, source: Ty<'p>, target: Ty<'p>, blame: Blame) {
        if !self.checker.is_assignable(source, target) && !self.elaborate(expression, source, target, blame.code) {
            self.report(blame, Some((source, target)));
        }
    }

    /// `require_of`, which spares typing the expression where the target has no parameters to compare.
    fn require_value(&mut self, expression: NodeRef<'p>, target: Ty<'p>, blame: Blame) {
        if !self.passes_over(target)
            || matches!(expression.kind(), Node::String(_) | Node::Number(_) | Node::Boolean(_))
        {
            self.require_of(expression, self.checker.type_of_expression(expression), target, blame);
        }
    }
}

/// Whether no mode could change what fits `ty`, or what it fits.
fn is_inert(ty: Ty<'_>) -> bool {
    !ty.has(Traits::UNDECIDED) && ty.alternatives().all(|member| member.is(Flags::TOP | Flags::PRIMITIVE))
}
