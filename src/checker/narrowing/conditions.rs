//! What the outcome of a test says of the reference: which rule applies to which expression.

use super::Facts;
use super::guards::Equality;
use super::subject::{MAX_ALIAS_DEPTH, Root, Step};
use super::type_guards::TypeGuard;
use super::walk::{Walk, is_subset};
use crate::checker::members::TagAt;
use crate::checker::prelude::*;
use crate::syntax::{AssignmentOperator, BinaryOperator, Chain, LogicalOperator, Outcome, UnaryOperator};

/// From this many members on, the compiler keeps a table from the values of a union's discriminant to its members.
const MIN_KEYED_UNION: usize = 10;

/// That a test came out as `holds`.
#[derive(Clone, Copy)]
pub(super) struct Assumption {
    holds: bool,
    /// The constants that were followed to reach the test.
    aliases: u32,
}

impl Assumption {
    pub const TRUE: Assumption = Assumption { holds: true, aliases: 0 };
    pub const FALSE: Assumption = Assumption { holds: false, aliases: 0 };

    fn negated_if(self, negate: bool) -> Assumption {
        Assumption { holds: self.holds != negate, ..self }
    }
}

/// A read of one of the reference's properties, which tells the members of its union apart.
#[derive(Clone, Copy)]
pub(super) struct Discriminant<'p> {
    name: Atom,
    access: NodeRef<'p>,
}

impl<'p> Walk<'_, 'p> {
    pub fn is(&self, node: NodeRef<'p>) -> bool {
        self.checker.is_reference(node, self.subject.root, &self.subject.steps)
    }

    /// Whether `node` is an optional chain that reads the reference on its way.
    pub fn is_in_chain(&self, node: NodeRef<'p>) -> bool {
        self.checker.options.strict_null_checks && node.chain_objects().any(|object| self.is(object))
    }

    pub fn by_outcome(&self, ty: Ty<'p>, test: NodeRef<'p>, outcome: Outcome) -> Ty<'p> {
        match outcome {
            Outcome::Truthy => self.by_test(ty, test, Assumption::TRUE),
            Outcome::Falsy => self.by_test(ty, test, Assumption::FALSE),
            Outcome::Present => self.by_fact(ty, test, Facts::NE_UNDEFINED_OR_NULL),
            Outcome::Absent => self.by_fact(ty, test, Facts::EQ_UNDEFINED_OR_NULL),
        }
    }

    pub fn by_test(&self, ty: Ty<'p>, test: NodeRef<'p>, assumed: Assumption) -> Ty<'p> {
        let by = |ty, id| self.by_test(ty, test.to(id), assumed);
        match test.kind() {
            Node::Identifier { .. } | Node::This { .. } | Node::Member { .. } | Node::Element { .. } => {
                match self.aliased_test(test, assumed) {
                    Some(aliased) => self.by_test(ty, aliased, Assumption { aliases: assumed.aliases + 1, ..assumed }),
                    None => self.by_truthiness(ty, test, assumed),
                }
            }
            Node::NonNull { expression, .. } | Node::Satisfies { expression, .. } => by(ty, expression),
            Node::Sequence { expressions } => test.list(expressions).next_back().map_or(ty, |last| by(ty, last.id)),
            Node::Unary { operator: UnaryOperator::LogicalNot, operand } => {
                self.by_test(ty, test.to(operand), assumed.negated_if(true))
            }
            Node::Assign { operator, target, value }
                if operator == AssignmentOperator::Assign || operator.is_logical() =>
            {
                self.by_truthiness(by(ty, value), test.to(target), assumed)
            }
            Node::Logical { operator: LogicalOperator::Coalesce, .. } => ty,
            Node::Logical { operator, left, right } if (operator == LogicalOperator::And) == assumed.holds => {
                by(by(ty, left), right)
            }
            Node::Logical { left, right, .. } => self.checker.union(&[by(ty, left), by(ty, right)]),
            Node::Call { .. } => self.by_guard_call(ty, test, assumed),
            Node::Binary { operator, left, right } => {
                let (left, right) = (test.to(left), test.to(right));
                match operator {
                    BinaryOperator::StrictEquality => self.by_comparison(ty, [left, right], Equality::Strict, assumed),
                    BinaryOperator::StrictInequality => {
                        self.by_comparison(ty, [left, right], Equality::Strict, assumed.negated_if(true))
                    }
                    BinaryOperator::Equality => self.by_comparison(ty, [left, right], Equality::Loose, assumed),
                    BinaryOperator::Inequality => {
                        self.by_comparison(ty, [left, right], Equality::Loose, assumed.negated_if(true))
                    }
                    BinaryOperator::Instanceof if self.is(left) => {
                        self.checker.by_instanceof(ty, self.checker.type_of_expression(right), assumed.holds)
                    }
                    BinaryOperator::Instanceof if assumed.holds && self.is_in_chain(left) => {
                        self.checker.non_nullable(ty)
                    }
                    BinaryOperator::In => self.by_in(ty, left, right, assumed),
                    _ => ty,
                }
            }
            _ => ty,
        }
    }

    /// The `typeof x === "string"` behind `const isText = typeof x === "string"`, if `x` cannot have changed since.
    fn aliased_test(&self, name: NodeRef<'p>, assumed: Assumption) -> Option<NodeRef<'p>> {
        let declaration = self.checker.symbol_of_identifier(name)?.variable()?;
        let is_alias = self.checker.options.has(Feature::AliasedConditions)
            && declaration.is_declared_by_value()
            && assumed.aliases < MAX_ALIAS_DEPTH
            && !self.is(name);
        declaration.initializer().filter(|_| is_alias && self.is_constant())
    }

    fn is_constant(&self) -> bool {
        let checker = self.checker;
        let mut access = self.node;
        for step in self.subject.steps.iter().rev() {
            let (Some(object), Step::Name(name)) = (access.reference_within().accessed_object(), *step) else {
                return false;
            };
            let owner = checker.reduced_apparent(checker.non_nullable(checker.type_of_expression(object)));
            if !checker.property(owner, name).is_some_and(|property| property.is(PropFlags::READONLY)) {
                return false;
            }
            access = object;
        }
        match self.subject.root {
            Root::Variable(symbol) => checker.never_changes(symbol),
            Root::This | Root::Pattern(_) => true,
            Root::Super => false,
        }
    }

    fn by_truthiness(&self, ty: Ty<'p>, test: NodeRef<'p>, assumed: Assumption) -> Ty<'p> {
        let ty = if assumed.holds && self.is_in_chain(test) { self.checker.non_nullable(ty) } else { ty };
        self.by_fact(ty, test, if assumed.holds { Facts::TRUTHY } else { Facts::FALSY })
    }

    fn by_fact(&self, ty: Ty<'p>, test: NodeRef<'p>, fact: Facts) -> Ty<'p> {
        if self.is(test) {
            return self.checker.assuming(ty, fact);
        }
        self.by_property(ty, test, |property| self.checker.with_facts(property, fact))
    }

    /// `assumed` is about the equality of the operands, whichever operator compares them.
    fn by_comparison(&self, ty: Ty<'p>, operands: [NodeRef<'p>; 2], equality: Equality, assumed: Assumption) -> Ty<'p> {
        let (checker, equal) = (self.checker, assumed.holds);
        let [left, right] = operands.map(|operand| match operand.kind() {
            Node::Assign { .. } | Node::Sequence { .. } => operand.reference_within(),
            _ => operand,
        });
        let sides = [(left, right), (right, left)];
        let compare = |ty, other| checker.by_equality(ty, checker.type_of_expression(other), equality, equal);
        for (side, other) in sides {
            if let (Some(operand), Node::String(name)) = (side.typeof_operand(), other.kind()) {
                return self.by_typeof(ty, operand, name, equal);
            }
        }
        if let Some(&(_, other)) = sides.iter().find(|(side, _)| self.is(*side)) {
            return compare(ty, other);
        }
        let in_chain = sides.iter().find(|(side, _)| self.is_in_chain(*side));
        let ran_to_end =
            in_chain.is_some_and(|&(_, other)| equality.rules_out_absence(checker.type_of_expression(other), equal));
        let ty = if ran_to_end { checker.non_nullable(ty) } else { ty };
        for (side, other) in sides {
            if let Some(discriminant) = self.discriminant(ty, side) {
                return self.by_discriminant(ty, discriminant, |property| compare(property, other));
            }
        }
        for (side, other) in sides {
            match (side.accessed_object(), other.kind()) {
                (Some(object), _)
                    if equal && self.is(object) && checker.accessed_name(side) == Some(Atom::CONSTRUCTOR) =>
                {
                    return checker.by_constructor(ty, checker.type_of_expression(other));
                }
                (None, Node::Boolean(value)) if checker.options.has(Feature::NarrowingByBooleans) => {
                    return self.by_test(ty, side, assumed.negated_if(!value));
                }
                _ => {}
            }
        }
        ty
    }

    fn by_typeof(&self, ty: Ty<'p>, operand: NodeRef<'p>, name: Atom, equal: bool) -> Ty<'p> {
        let checker = self.checker;
        let narrow = |ty| {
            if equal {
                checker.with_typeof(ty, name)
            } else {
                checker.assuming(ty, Facts::typeof_is_not(name.as_str()))
            }
        };
        if self.is(operand) {
            return narrow(ty);
        }
        let ran_to_end = equal == (name != Atom::UNDEFINED) && self.is_in_chain(operand);
        self.by_property(if ran_to_end { checker.non_nullable(ty) } else { ty }, operand, narrow)
    }

    fn by_in(&self, ty: Ty<'p>, key: NodeRef<'p>, object: NodeRef<'p>, assumed: Assumption) -> Ty<'p> {
        let checker = self.checker;
        if !self.is(object) {
            // Under `exactOptionalPropertyTypes`, `"size" in box` says whether `box.size` is missing.
            let (Node::String(name), Some((&last, before))) = (key.kind(), self.subject.steps.split_last()) else {
                return ty;
            };
            let is_present = assumed.holds
                && checker.options.exact_optional_property_types
                && last == Step::Name(name)
                && checker.is_reference(object, self.subject.root, before);
            return if is_present { checker.filter_union(ty, |member| member != checker.known.missing) } else { ty };
        }
        let Node::PrivateName(name) = key.kind() else {
            return checker.by_presence(ty, checker.type_of_expression(key), assumed.holds);
        };
        let member = key
            .ancestors()
            .find_map(|class| class.list(class.class()?.members).find(|member| member.name() == Name::Plain(name)));
        let Some((member, class)) =
            member.and_then(|member| Some((member, checker.symbol_of_declaration(member.parent())?)))
        else {
            return ty;
        };
        let owner =
            if member.has(Modifiers::STATIC) { checker.type_of_symbol(class) } else { checker.declared_type(class) };
        TypeGuard::by_class(checker, owner).narrow(ty, assumed.holds)
    }

    fn by_guard_call(&self, ty: Ty<'p>, call: NodeRef<'p>, assumed: Assumption) -> Ty<'p> {
        let Node::Call { callee, arguments, chain, .. } = call.kind() else { return ty };
        let is_about_reference = |argument: NodeRef<'p>| {
            self.is(argument) || self.is_in_chain(argument) || self.discriminant(ty, argument).is_some()
        };
        let is_passed = call.list(arguments).any(is_about_reference)
            || call.to(callee).accessed_object().is_some_and(|receiver| self.is(receiver));
        // A chain may be false for having been cut short.
        if !is_passed || !assumed.holds && chain != Chain::Outside {
            return ty;
        }
        let predicate =
            self.checker.flow_at(call).guard_signature().and_then(|signature| self.checker.predicate(signature));
        predicate
            .filter(|predicate| !predicate.asserts)
            .map_or(ty, |predicate| self.by_predicate(ty, call, predicate, assumed.holds))
    }

    /// The type after a call statement.
    pub fn by_assertion(&self, ty: Ty<'p>, call: NodeRef<'p>) -> Ty<'p> {
        let predicate =
            self.checker.flow_at(call).statement_signature().and_then(|signature| self.checker.predicate(signature));
        match predicate.filter(|predicate| predicate.asserts) {
            Some(predicate) if predicate.ty.is_some() => self.by_predicate(ty, call, predicate, true),
            Some(predicate) => {
                call.predicate_subject(predicate).map_or(ty, |test| self.by_test(ty, test, Assumption::TRUE))
            }
            None => ty,
        }
    }

    fn by_predicate(&self, ty: Ty<'p>, call: NodeRef<'p>, predicate: Predicate<'p>, holds: bool) -> Ty<'p> {
        let checker = self.checker;
        let (Some(candidate), Some(argument)) = (predicate.ty, call.predicate_subject(predicate)) else { return ty };
        if checker.keeps_any(ty, candidate) {
            return ty;
        }
        let narrow = |ty| TypeGuard::by_predicate(checker, candidate).narrow(ty, holds);
        if self.is(argument) {
            return narrow(ty);
        }
        let ran_to_end = self.is_in_chain(argument)
            && if holds {
                !checker.has_facts(candidate, Facts::EQ_UNDEFINED)
            } else {
                candidate.union_members().all(|member| member.is(Flags::NULLABLE))
            };
        self.by_property(if ran_to_end { checker.non_nullable(ty) } else { ty }, argument, narrow)
    }

    /// Narrows by `test` if that is a discriminant, whose own type `narrow` narrows.
    pub fn by_property(&self, ty: Ty<'p>, test: NodeRef<'p>, narrow: impl FnOnce(Ty<'p>) -> Ty<'p>) -> Ty<'p> {
        self.discriminant(ty, test).map_or(ty, |discriminant| self.by_discriminant(ty, discriminant, narrow))
    }

    fn discriminant(&self, ty: Ty<'p>, test: NodeRef<'p>) -> Option<Discriminant<'p>> {
        let checker = self.checker;
        if !self.declared.is(Flags::UNION) && !ty.is(Flags::UNION) {
            return None;
        }
        let access = self.read_of_property(test)?;
        let name = if access.accessed_object().is_some() {
            checker.accessed_name(access)
        } else {
            checker.destructured_name(access)
        }?;
        let union = if self.declared.is(Flags::UNION) && is_subset(ty, self.declared) { self.declared } else { ty };
        checker.is_discriminant_of(union, name).then_some(Discriminant { name, access })
    }

    /// The access or binding element by which `test` is a property of the reference.
    fn read_of_property(&self, test: NodeRef<'p>) -> Option<NodeRef<'p>> {
        let reads_reference = |access: &NodeRef<'p>| access.accessed_object().is_some_and(|object| self.is(object));
        if reads_reference(&test) {
            return Some(test);
        }
        let declaration = self.checker.symbol_of_identifier(test)?.variable()?;
        let is_plain_part = declaration.initializer().is_none() && !declaration.has(Modifiers::REST);
        if let Root::Pattern(pattern) = self.subject.root {
            return (is_plain_part && declaration.parent() == pattern).then_some(declaration);
        }
        let value = |variable: NodeRef<'p>| variable.initializer().filter(|_| variable.is_declared_by_value());
        match declaration.kind() {
            Node::BindingElement { .. } if is_plain_part => {
                value(declaration.parent().parent()).filter(|&source| self.is(source)).map(|_| declaration)
            }
            _ => value(declaration).filter(reads_reference),
        }
    }

    fn by_discriminant(
        &self,
        ty: Ty<'p>,
        Discriminant { name, access }: Discriminant<'p>,
        narrow: impl FnOnce(Ty<'p>) -> Ty<'p>,
    ) -> Ty<'p> {
        let checker = self.checker;
        let is_optional = access.chain_objects().next().is_some();
        let is_asserted = access.accessed_object().is_some_and(|object| matches!(object.kind(), Node::NonNull { .. }));
        let skips_nullish = (is_optional || is_asserted) && ty.may_be(Flags::NULLABLE);
        let owner = if skips_nullish { checker.with_facts(ty, Facts::NE_UNDEFINED_OR_NULL) } else { ty };
        let Some(all) = checker.type_of_property_named(owner, name) else { return ty };
        let left = narrow(if skips_nullish && is_optional { checker.or_undefined(all) } else { all });
        if left.has(Traits::UNDECIDED) {
            return left;
        }
        // A large union is looked up by its discriminant, which finds no `null` or `undefined` behind `shape!.kind`.
        let is_looked_up = is_asserted && !is_optional && left != all && owner.constituents().len() >= MIN_KEYED_UNION;
        checker.filter_by_tag(if is_looked_up { owner } else { ty }, TagAt::Property(name), left, |member| {
            let own = checker
                .type_of_property_named(member, name)
                .or_else(|| checker.indexes_of(member).for_name(name).map(|index| checker.or_undefined(index.value)));
            !left.is(Flags::NEVER) && own.is_none_or(|own| !own.is(Flags::NEVER) && checker.overlap(left, own))
        })
    }
}

impl<'p> NodeRef<'p> {
    /// The argument or the receiver of this call that `predicate` is about.
    pub(super) fn predicate_subject(self, predicate: Predicate<'p>) -> Option<NodeRef<'p>> {
        let Node::Call { callee, arguments, .. } = self.kind() else { return None };
        match predicate.parameter {
            Some(position) => self.list(arguments).nth(position),
            None => self.to(callee).accessed_object(),
        }
    }
}
