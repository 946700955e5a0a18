//! What each operator asks of its operands.

use crate::checker::narrowing::Facts;
use crate::checker::prelude::*;
use crate::checker::sites::{Blame, ErrorKind, Site, code};
use crate::program::Origin;
use crate::syntax::{BinaryOperator, LogicalOperator, UnaryOperator};

impl<'p> Site<'_, 'p> {
    pub(in crate::checker::sites) fn check_unary(&mut self, operator: UnaryOperator, operand: NodeRef<'p>) {
        match operator {
            UnaryOperator::UnaryPlus | UnaryOperator::UnaryNegation | UnaryOperator::BitwiseNot => {
                let Some(ty) = self.present_type(operand) else { return };
                self.reject_symbol(operand, ty, code::SYMBOL_OPERAND);
                if operator == UnaryOperator::UnaryPlus
                    && self.checker.base_constraint_or_self(ty).may_be(Flags::BIGINT_LIKE)
                {
                    self.leave_unjudged(ty, operand);
                }
            }
            UnaryOperator::LogicalNot => self.reject_void(operand),
            UnaryOperator::Delete => self.check_delete(operand),
            UnaryOperator::Typeof | UnaryOperator::Void => {}
        }
    }

    fn check_delete(&mut self, operand: NodeRef<'p>) {
        let checker = self.checker;
        let (object, chain, key) = match operand.kind() {
            Node::Member { object, name, chain, .. } => (object, chain, checker.string_literal(name)),
            Node::Element { object, index, chain, .. } => (object, chain, checker.type_of_key(operand.to(index))),
            _ => return,
        };
        let receiver = checker.chain_receiver(operand.to(object), chain).0;
        let Some(property) = key.property_name().and_then(|name| checker.property(receiver, name)) else {
            let index = checker.indexes_of(checker.reduced_apparent(receiver)).applicable(key);
            return self.leave_unjudged_if(index.is_some_and(|index| index.readonly), operand);
        };
        let ty = checker.type_of_property(property);
        let may_go = property.is_optional()
            || ty.is(Flags::TOP | Flags::NEVER)
            || !checker.options.exact_optional_property_types && checker.has_facts(ty, Facts::IS_UNDEFINED);
        if property.is(PropFlags::READONLY) {
            self.leave_unjudged_by(true, operand);
        } else if checker.options.strict_null_checks && !may_go {
            self.report_use(Blame::on(operand, code::DELETE_REQUIRED), ty);
        }
    }

    pub(in crate::checker::sites) fn check_update(&mut self, operand: NodeRef<'p>) {
        if let Some(ty) = self.present_type(operand).filter(|&ty| !self.is_numeric(ty)) {
            self.report_use(Blame::on(operand, code::UPDATE_OPERAND), ty);
        }
    }

    pub(in crate::checker::sites) fn check_logical(&mut self, operator: LogicalOperator, left: NodeRef<'p>) {
        if operator != LogicalOperator::Coalesce {
            self.check_condition(left);
        }
    }

    pub(in crate::checker::sites) fn check_binary(
        &mut self,
        node: NodeRef<'p>,
        operator: BinaryOperator,
        left: NodeRef<'p>,
        right: NodeRef<'p>,
    ) {
        match operator {
            BinaryOperator::Addition => self.check_sum(node, left, right),
            BinaryOperator::Instanceof => self.check_instanceof(left, right),
            BinaryOperator::In => self.check_in(left, right),
            _ if operator.is_equality() => self.check_equality(left, right, Blame::on(node, code::NO_OVERLAP)),
            _ if operator.is_compare() => self.check_order(node, left, right),
            _ => self.check_arithmetic(node, operator, left, right),
        }
    }

    fn is_numeric(&self, ty: Ty<'p>) -> bool {
        let known = &self.checker.known;
        ty.is(Flags::NUMBER_LIKE | Flags::ANY)
            || self.checker.is_assignable(ty, self.checker.union(&[known.number, known.bigint]))
    }

    fn check_arithmetic(&mut self, node: NodeRef<'p>, operator: BinaryOperator, left: NodeRef<'p>, right: NodeRef<'p>) {
        let types = [left, right].map(|operand| self.present_type(operand).unwrap_or(self.checker.known.any));
        let is_logical =
            matches!(operator, BinaryOperator::BitwiseAnd | BinaryOperator::BitwiseOR | BinaryOperator::BitwiseXOR);
        if is_logical && types.iter().all(|ty| ty.is(Flags::BOOLEAN_LIKE)) {
            return self.report_use(Blame::on(node, code::BOOLEAN_OPERANDS), types[0]);
        }
        let before = self.verdict.errors.len();
        for (operand, ty, code) in [(left, types[0], code::LEFT_OPERAND), (right, types[1], code::RIGHT_OPERAND)] {
            if !self.is_numeric(ty) {
                self.report_use(Blame::on(operand, code), ty);
            }
        }
        // An old target has no `**` for `bigint`.
        self.leave_unjudged_if(operator == BinaryOperator::Exponential && types[0].may_be(Flags::BIGINT_LIKE), node);
        let is_big = |ty: &Ty<'p>| ty.is(Flags::ANY) || self.checker.is_of_kind(*ty, Flags::BIGINT_LIKE);
        let mixes = types.iter().any(|ty| ty.may_be(Flags::BIGINT_LIKE))
            && (operator == BinaryOperator::ShiftRightZeroFill || !types.iter().all(is_big));
        if mixes && self.verdict.errors[before..].iter().all(|error| error.kind == ErrorKind::Unjudged) {
            self.report_use(Blame::on(node, code::OPERANDS), types[0]);
        }
    }

    fn check_sum(&mut self, node: NodeRef<'p>, left: NodeRef<'p>, right: NodeRef<'p>) {
        let checker = self.checker;
        let mut types = [left, right].map(|operand| checker.type_of_expression(operand));
        let is_string = |ty: &Ty<'p>| !ty.is(Flags::NUMBER_LIKE) && checker.is_of_kind(*ty, Flags::STRING_LIKE);
        if !types.iter().any(is_string) {
            types = [left, right].map(|operand| self.present_type(operand).unwrap_or(checker.known.any));
        }
        // Here `null` and `undefined` are no numbers and no strings, even where they fit every type.
        let is_present = |ty: &&Ty<'p>| !ty.is(Flags::NULLABLE);
        let both = |kind| types.iter().all(|ty| is_present(&ty) && checker.is_of_kind(*ty, kind));
        if !both(Flags::NUMBER_LIKE) && !both(Flags::BIGINT_LIKE) && !types.iter().filter(is_present).any(is_string) {
            let odd = types.into_iter().find(|&ty| !self.is_numeric(ty));
            return self.report_use(Blame::on(node, code::OPERANDS), odd.unwrap_or(types[0]));
        }
        self.reject_symbol(left, types[0], code::SYMBOL_OPERAND);
        self.reject_symbol(right, types[1], code::SYMBOL_OPERAND);
    }

    /// `<` takes two numbers, or two other values that overlap.
    fn check_order(&mut self, node: NodeRef<'p>, left: NodeRef<'p>, right: NodeRef<'p>) {
        let checker = self.checker;
        let [Some(one), Some(other)] = [left, right].map(|operand| self.present_type(operand)) else { return };
        self.reject_symbol(left, one, code::SYMBOL_OPERAND);
        self.reject_symbol(right, other, code::SYMBOL_OPERAND);
        let (one, other, blame) =
            (checker.base_of_literal(one), checker.base_of_literal(other), Blame::on(node, code::OPERANDS));
        match (self.is_numeric(one), self.is_numeric(other)) {
            _ if one.is(Flags::ANY) || other.is(Flags::ANY) => {}
            (true, true) => {}
            (false, false) => self.require_overlap(one, other, (other, one), blame),
            (true, false) => self.report_use(blame, other),
            (false, true) => self.report_use(blame, one),
        }
    }

    fn check_equality(&mut self, left: NodeRef<'p>, right: NodeRef<'p>, blame: Blame) {
        // Anything may be compared with `null` or `undefined`.
        let operand = |node| Some(self.checker.type_of_expression(node)).filter(|ty| !ty.is(Flags::NULLABLE));
        if let Some((right, left)) = operand(right).and_then(|right| Some((right, operand(left)?))) {
            self.require_overlap(left, right, (right, left), blame);
        }
    }

    fn check_instanceof(&mut self, left: NodeRef<'p>, right: NodeRef<'p>) {
        let checker = self.checker;
        let (value, class) = (checker.type_of_expression(left), checker.type_of_expression(right));
        let is_primitive = |ty: Ty<'p>| ty.intersection_members().any(|part| part.is(Flags::PRIMITIVE));
        let bound = if value.is(Flags::PARAMETER) { checker.base_constraint_or_self(value) } else { value };
        if value == checker.known.never || bound.union_members().all(is_primitive) {
            self.report_use(Blame::on(left, code::INSTANCEOF_LEFT), value);
        }
        let method = checker.property(class, Atom::HAS_INSTANCE).filter(|_| checker.options.has(Feature::HasInstance));
        let test = method.map(|method| checker.type_of_property(method));
        // A test that is not the library's may have overloads, and has to give a boolean.
        let is_own = method.and_then(|it| it.declaration).is_some_and(|it| it.file.origin != Origin::StandardLibrary);
        if let Some(test) = test.filter(|_| is_own) {
            self.leave_wholly_unjudged(test, right);
            let signatures = checker.signatures(test, SignatureKind::Call).iter();
            for this in signatures.filter_map(|&signature| checker.parameters_of(signature).this_type()) {
                self.leave_unjudged_by(checker.is_assignable(class, this), right);
            }
        }
        match test
            .and_then(|test| checker.sole_signature(test, SignatureKind::Call))
            .and_then(|test| checker.parameters_of(test).type_at(0))
        {
            Some(wanted) if wanted != checker.known.any => {
                _ = self.require(value, wanted, Blame::on(left, code::INSTANCEOF_ARGUMENT))
            }
            _ if test.is_some()
                || class.is(Flags::ANY)
                || checker.shape(checker.reduced_apparent(class)).is_invocable() => {}
            _ if checker.is_assignable(class, checker.global_type(Global::Function)) => {}
            _ => self.report_use(Blame::on(right, code::INSTANCEOF_RIGHT), class),
        }
    }

    fn check_in(&mut self, left: NodeRef<'p>, right: NodeRef<'p>) {
        let checker = self.checker;
        for (operand, wanted) in [(left, checker.property_key_type()), (right, checker.known.object)] {
            match self.present_type(operand) {
                // A `{}` that was narrowed from `unknown` may be a primitive, and one that was declared may not.
                Some(ty)
                    if ty
                        .union_members()
                        .flat_map(Ty::intersection_members)
                        .any(|part| checker.is_empty_anonymous(part)) =>
                {
                    self.leave_unjudged(ty, operand)
                }
                Some(ty) if !checker.is_assignable(ty, wanted) => {
                    self.report_use(Blame::on(operand, code::NOT_ASSIGNABLE), ty)
                }
                _ => {}
            }
        }
    }

    pub(in crate::checker::sites) fn check_template(&mut self, node: NodeRef<'p>, parts: List) {
        if node.is_type() {
            return self.check_template_type(node, parts);
        }
        // The parts of a tagged template are the arguments of a call.
        for part in node.list(parts).filter(|_| !matches!(node.parent().kind(), Node::Tagged { .. })) {
            self.reject_symbol(part, self.checker.type_of_expression(part), code::SYMBOL_IN_TEMPLATE);
        }
        // A template of several unions may stand for too many strings.
        let checker = self.checker;
        let is_union = |&part: &NodeRef<'p>| Notes::capture(|| checker.type_of_expression(part)).0.is(Flags::UNION);
        if !matches!(node.parent().kind(), Node::Tagged { .. }) && node.list(parts).filter(is_union).nth(1).is_some() {
            self.require_computable(node, || checker.type_of_expression(node));
        }
    }

    fn reject_symbol(&mut self, operand: NodeRef<'p>, ty: Ty<'p>, code: u16) {
        if self.checker.base_constraint_or_self(ty).may_be(Flags::SYMBOL_LIKE) {
            self.report_use(Blame::on(operand, code), ty);
        }
    }

    pub(super) fn reject_void(&mut self, test: NodeRef<'p>) {
        let ty = self.checker.type_of_expression(test);
        if ty.is(Flags::VOID) {
            self.report_use(Blame::on(test, code::VOID_CONDITION), ty);
        }
    }
}
