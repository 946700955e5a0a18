//! The errors that the compiler would report at each node.
//!
//! - Answers: `check_site`.
//! - Asks: every other module. None asks it.
//!
//! `Site::check` is the one list of what is checked. It names every kind of node, and says why where it checks nothing.
//! There are three outcomes besides "clean": two types that do not fit, a value that is used in a way which its type does
//! not allow, and a use that there is no rule for here. The last matters only if its type differs between the modes.
//! `operands` says which operands those checks cover in full. Any other operand is such a use.

mod calls;
pub mod code;
mod declarations;
mod elaborate;
mod emitted;
mod heritage;
mod index_signatures;
mod operands;
mod uses;
mod values;

use super::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// One type does not fit another.
    Mismatch,
    /// A missing property, a call of what may be `null`, a wrong number of arguments and the like.
    Misuse,
    /// The compiler may or may not report this use. It has no code.
    Unjudged,
}

#[derive(Clone, Copy)]
pub struct SiteError<'p> {
    pub kind: ErrorKind,
    /// Byte offsets in the site's file.
    pub start: u32,
    pub end: u32,
    /// The place that its fingerprint goes by, if that is another: stored baselines must outlast a move of the error.
    pub former_place: Option<(u32, u32)>,
    pub code: u16,
    /// The source and the target of a mismatch.
    pub types: Option<(Ty<'p>, Ty<'p>)>,
    /// The type of the value that is misused. For an unjudged use, the type that decides whether it is an error.
    pub misused: Option<Ty<'p>>,
}

pub struct Verdict<'p> {
    pub errors: Vec<SiteError<'p>>,
    pub notes: Notes,
    /// What its errors rest on. For a call, that leaves out the bodies of its callbacks.
    pub error_notes: Notes,
    /// The node relates two types.
    pub is_site: bool,
    /// It relates two types that could hold functions.
    pub relates_objects: bool,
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

    /// At `b` in `a.b`.
    fn on_name(node: NodeRef<'_>, code: u16) -> Blame {
        Blame { start: node.place().name_start, ..Blame::on(node, code) }
    }

    /// At the first token, even of a declaration.
    fn on_whole(node: NodeRef<'_>, code: u16) -> Blame {
        Blame { start: node.place().start, ..Blame::on(node, code) }
    }
}

/// The errors of one node, as they are found.
struct Site<'c, 'p> {
    checker: &'c Checker<'p>,
    file: crate::program::FileId,
    verdict: Verdict<'p>,
}

impl<'p> Checker<'p> {
    /// The errors of `node` itself, without those of its children.
    pub fn check_site(&self, node: NodeRef<'p>) -> Verdict<'p> {
        let mut site = Site::new(self, node);
        let ((), notes) = Notes::capture(|| {
            self.limits.budgeted(|| {
                site.check(node);
                site.check_as_operand(node);
                site.join_unjudged();
            })
        });
        let is_failed_call = !site.verdict.errors.is_empty()
            && matches!(node.kind(), Node::Call { .. } | Node::New { .. } | Node::JsxElement { .. });
        let error_notes =
            if is_failed_call { Notes::capture(|| self.limits.budgeted(|| site.retrace_call(node))).1 } else { notes };
        Verdict { notes, error_notes, ..site.verdict }
    }
}

impl<'c, 'p> Site<'c, 'p> {
    fn new(checker: &'c Checker<'p>, node: NodeRef<'p>) -> Self {
        let verdict = Verdict {
            errors: Vec::new(),
            notes: Notes::empty(),
            error_notes: Notes::empty(),
            is_site: false,
            relates_objects: false,
        };
        Site { checker, file: node.file.id, verdict }
    }

    fn check(&mut self, node: NodeRef<'p>) {
        let (checker, at) = (self.checker, |id| node.to(id));
        match node.kind() {
            Node::Call { .. }
            | Node::New { .. }
            | Node::Tagged { .. }
            | Node::Decorator { .. }
            | Node::JsxElement { .. } => self.check_call(node),
            Node::Member { object, name, chain, .. } => self.check_member(node, at(object), name, chain),
            Node::Element { object, index, chain, .. } => self.check_element(node, at(object), at(index), chain),
            Node::This { .. } => self.check_this(node),
            Node::Unary { operator, operand } => self.check_unary(operator, at(operand)),
            Node::Update { operand } => self.check_update(at(operand)),
            Node::Binary { operator, left, right } => self.check_binary(node, operator, at(left), at(right)),
            Node::Logical { operator, left, .. } => self.check_logical(operator, at(left)),
            Node::Assign { operator, target, value } => self.check_assignment(node, operator, at(target), at(value)),
            Node::Conditional { test, .. } => self.check_condition(at(test)),
            Node::Template { parts, .. } => self.check_template(node, parts),
            Node::Spread { operand } => self.check_spread(node, at(operand)),
            Node::PropertyAssignment { name, value } => {
                self.check_computed_key(node, name);
                self.check_enum_value(node, at(value))
            }
            Node::Await { operand } => self.check_await(at(operand)),
            Node::Yield { operand, delegate } => self.check_yield(node, node.opt(operand), delegate),
            Node::Assertion { expression, ty } => self.check_assertion(node, at(expression), at(ty)),
            Node::Satisfies { expression, ty } => self.check_satisfies(node, at(expression), at(ty)),
            Node::Instantiation { expression: generic, type_arguments: arguments }
            | Node::TypeQuery { name: generic, arguments } => self.check_instantiation(at(generic), node, arguments),
            Node::Array { elements: parts } | Node::Object { members: parts } => self.check_spread_product(node, parts),

            Node::Variable { .. } | Node::Parameter { .. } | Node::Property { .. } | Node::BindingElement { .. } => {
                self.check_declaration(node)
            }
            Node::ObjectPattern { .. } | Node::ArrayPattern { .. } => self.check_pattern(node),
            Node::Function(_) => self.check_function(node),
            Node::Class(_) => self.check_heritage(node),
            Node::ExportValue { .. } => self.check_nameable(node),
            Node::TypeParameter { .. } => self.check_type_parameter(node),

            Node::Return { value } => self.check_return(node, node.opt(value)),
            Node::ForOf { target, iterable, is_await } => self.check_for_of(node, at(target), at(iterable), is_await),
            Node::ForIn { object, .. } => self.check_for_in(at(object)),
            Node::Switch { .. } => self.check_switch(node),
            Node::Case { test: Some(test) } => self.check_case(node, at(test)),
            Node::Test { test } => self.check_condition(at(test)),
            Node::ExpressionStatement { expression } => self.check_effect(at(expression)),
            Node::Sequence { expressions } => node.list(expressions).for_each(|part| self.check_effect(part)),

            Node::TypeReference { name, arguments } => {
                self.check_reference(|| checker.resolve_entity(at(name), SymbolFlags::TYPE), node, arguments)
            }
            Node::ConditionalType { .. } | Node::IntersectionType { .. } | Node::TupleType { .. } => {
                self.check_computed_type(node)
            }
            Node::ImportType { arguments, is_typeof: false, .. } => {
                self.check_reference(|| checker.imported_type_symbol(node), node, arguments)
            }
            Node::ImportType { arguments, is_typeof: true, .. } => {
                self.check_applied_arguments(|| checker.imported_value_type(node), node, arguments)
            }
            Node::TypeLiteral { members } => self.check_type_literal(node, members),
            Node::TypePredicate { .. } => self.check_predicate(node),
            Node::IndexedAccessType { object, index } => self.check_indexed_type(node, at(object), at(index)),
            Node::MappedType { parameter, rename, .. } => self.check_mapped_keys(at(parameter), node.opt(rename)),
            Node::TupleElement { ty, modifiers, .. } => self.check_tuple_element(node, at(ty), modifiers),

            Node::Unsupported => checker.note(Notes::LIMIT),

            // No type is asked anything: these only have one.
            Node::Identifier { .. }
            | Node::Super { .. }
            | Node::Null
            | Node::Boolean(_)
            | Node::Number(_)
            | Node::BigInt(_)
            | Node::String(_)
            | Node::Regex
            | Node::PrivateName(_)
            | Node::Hole
            | Node::ImportMeta
            | Node::NewTarget
            | Node::JsxText
            | Node::Keyword(_)
            | Node::ThisType
            | Node::Infer { .. }
            | Node::Binding { .. }
            | Node::Alias(_)
            | Node::Case { test: None } => {}
            // These take parts of any type. Whatever they are given to relates them as a whole.
            Node::AsConst { .. }
            | Node::NonNull { .. }
            | Node::JsxAttributes { .. }
            | Node::JsxAttribute { .. }
            | Node::Throw { .. }
            | Node::Statement
            | Node::TypeAlias { .. }
            | Node::ArrayType { .. }
            | Node::UnionType { .. }
            | Node::Keyof { .. } => {}
            // There is no rule for these, so `operands` leaves what they take unjudged.
            Node::ImportCall { .. } | Node::EnumMember { .. } | Node::IndexSignature { .. } => {}
            // These only hold other nodes.
            Node::SourceFile | Node::Namespace { .. } | Node::Enum { .. } | Node::StaticBlock => {}
        }
    }

    fn push(&mut self, kind: ErrorKind, blame: Blame, types: Option<(Ty<'p>, Ty<'p>)>, misused: Option<Ty<'p>>) {
        let Blame { start, end, code } = blame;
        self.verdict.errors.push(SiteError { kind, start, end, former_place: None, code, types, misused });
    }

    fn report(&mut self, blame: Blame, source: Ty<'p>, target: Ty<'p>) {
        let by_absence = (blame.code == code::NOT_ASSIGNABLE).then(|| self.code_for_absence(source, target)).flatten();
        let blame = Blame { code: by_absence.unwrap_or(blame.code), ..blame };
        self.push(ErrorKind::Mismatch, blame, Some((source, target)), None);
    }

    fn report_use(&mut self, blame: Blame, used: Ty<'p>) {
        self.push(ErrorKind::Misuse, blame, None, Some(used));
    }

    /// Whether `node` is an error depends on `decisive`, by rules that are not modelled.
    fn leave_unjudged(&mut self, decisive: Ty<'p>, node: NodeRef<'p>) {
        self.push(ErrorKind::Unjudged, Blame::on(node, 0), None, Some(decisive));
    }

    /// Makes one of the unjudged uses that stand at one place, so that no use can be taken for another.
    fn join_unjudged(&mut self) {
        let (checker, errors) = (self.checker, &mut self.verdict.errors);
        let mut at = 0;
        while at + 1 < errors.len() {
            let first = errors[at];
            let is_fellow = |other: &SiteError<'p>| other.kind == ErrorKind::Unjudged && other.start == first.start;
            if is_fellow(&first) && errors[at + 1..].iter().any(is_fellow) {
                let others = errors.extract_if(at + 1.., |other| is_fellow(other));
                let decisive: TyVec<'p> = std::iter::once(first).chain(others).filter_map(|it| it.misused).collect();
                errors[at].misused = Some(checker.plain_tuple(&decisive));
            }
            at += 1;
        }
    }

    /// `leave_unjudged`, where the types of the members of `decisive` count too.
    fn leave_wholly_unjudged(&mut self, decisive: Ty<'p>, node: NodeRef<'p>) {
        self.checker.note_changes_within(decisive);
        self.leave_unjudged(decisive, node);
    }

    /// The compiler reports a type that is too large, too deep or circular. `compute` need not be possible otherwise.
    fn require_computable(&mut self, node: NodeRef<'p>, compute: impl FnOnce() -> Ty<'p>) -> Ty<'p> {
        let (ty, notes) = Notes::capture(compute);
        let may_differ = self.checker.mode != super::Mode::Strict || notes.intersects(Notes::MODES);
        if may_differ && ty.is(Flags::ANY) && notes.contains(Notes::LIMIT) {
            self.checker.note(notes & Notes::MODES);
            self.leave_unjudged(self.checker.known.too_complex, node);
        }
        ty
    }

    /// The class or interface that `ty` is an instance of, whatever its type arguments; any other type as it is.
    fn nominal(&self, ty: Ty<'p>) -> Ty<'p> {
        ty.reference().and(ty.symbol()).map_or(ty, |symbol| self.checker.declared_type(symbol))
    }

    /// An object that lacks properties gets a code that says how many.
    fn code_for_absence(&self, source: Ty<'p>, target: Ty<'p>) -> Option<u16> {
        let checker = self.checker;
        if !source.is(Flags::OBJECT) || !target.is(Flags::OBJECT) || target.tuple().is_some() {
            return None;
        }
        let is_absent =
            |property: &&Prop<'p>| !property.is_optional() && checker.property(source, property.name).is_none();
        match checker.properties(target).iter().filter(is_absent).count() {
            0 => None,
            1 => Some(code::MISSING_PROPERTY),
            2..=5 => Some(code::MISSING_PROPERTIES),
            _ => Some(code::MANY_MISSING_PROPERTIES),
        }
    }

    fn count_relation(&mut self, source: Ty<'p>, target: Ty<'p>) {
        self.verdict.is_site = true;
        self.verdict.relates_objects |= !has_no_signatures(source) && !has_no_signatures(target);
    }

    fn fits(&mut self, source: Ty<'p>, target: Ty<'p>) -> bool {
        self.count_relation(source, target);
        self.checker.is_assignable(source, target)
    }

    /// Whether `source` is assignable to `target`; reports it if not.
    fn require(&mut self, source: Ty<'p>, target: Ty<'p>, blame: Blame) -> bool {
        let fits = self.fits(source, target);
        if !fits {
            self.report(blame, source, target);
        }
        fits
    }

    /// `require` for the type of `expression`, with the error moved to the part of it that is at fault.
    fn require_of(&mut self, expression: NodeRef<'p>, source: Ty<'p>, target: Ty<'p>, blame: Blame) {
        if !self.fits(source, target) && !self.elaborate(expression, source, target, blame.code) {
            self.report_whole(blame, source, target);
        }
    }

    /// `report`, except that a property which the target does not know is blamed itself.
    fn report_whole(&mut self, blame: Blame, source: Ty<'p>, target: Ty<'p>) {
        let excess = self.checker.unknown_property(source, target).and_then(|property| property.declaration);
        match excess.filter(|node| node.file.id == self.file) {
            // Children that a component does not take are blamed on its tag.
            Some(child) if matches!(child.parent().kind(), Node::JsxAttributes { children, .. } if child.position_in(children).is_some()) => {
                self.report(blame, source, target)
            }
            Some(node) if matches!(node.kind(), Node::JsxAttribute { .. }) => {
                self.report(Blame::on(node, blame.code), source, target)
            }
            Some(node) => self.report(Blame::on(node, code::EXCESS_PROPERTY), source, target),
            None => {
                self.report(blame, source, target);
                let former_place = Notes::capture(|| self.place_within_literal(source, target)).0;
                self.verdict.errors.last_mut().into_iter().for_each(|error| error.former_place = former_place);
            }
        }
    }

    /// `require_of`, which spares typing the expression where the target takes anything.
    fn require_value(&mut self, expression: NodeRef<'p>, target: Ty<'p>, blame: Blame) {
        if !takes_anything(target) {
            self.require_of(expression, self.checker.type_of_expression(expression), target, blame);
        }
    }
}

fn takes_anything(target: Ty<'_>) -> bool {
    target.is(Flags::TOP) && !target.has(Traits::UNDECIDED)
}

/// Whether `ty` has no parameters to compare, as a source or as a target.
fn has_no_signatures(ty: Ty<'_>) -> bool {
    ty.has(Traits::PRIMITIVE_UNION)
        || !ty.has(Traits::UNDECIDED) && ty.union_members().all(|member| member.is(Flags::TOP | Flags::PRIMITIVE))
}
