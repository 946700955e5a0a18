//! Statements, which leave few nodes and most of the flow graph.

use oxc_ast::ast::{self, Expression, ForStatementInit, ForStatementLeft, Statement};
use oxc_span::GetSpan;

use super::Lowerer;
use super::binder::Export;
use super::conditions::Branches;
use super::functions::Labeled;
use super::graph::Label;
use crate::syntax::jsdoc::Reach;
use crate::syntax::{Flow, FlowId, Node, NodeId, VariableKind};

impl<'t> Lowerer<'t> {
    pub(super) fn statements(&mut self, statements: &[Statement<'t>]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn block(&mut self, block: &ast::BlockStatement<'t>) {
        self.scoped(|this| this.statements(&block.body));
    }

    fn statement(&mut self, statement: &Statement<'t>) {
        let reassignments = self.graph.reassignments;
        if self.script.is_some() {
            self.script_statement(statement);
        } else {
            self.lower_statement(statement);
        }
        if self.graph.reassignments != reassignments && !matches!(statement, Statement::BlockStatement(_)) {
            let span = statement.span();
            self.out.assigning_statements.push(span.start..span.end);
        }
    }

    pub(super) fn lower_statement(&mut self, statement: &Statement<'t>) {
        match statement {
            Statement::EmptyStatement(_) | Statement::DebuggerStatement(_) => {}
            Statement::BlockStatement(block) => self.block(block),
            Statement::ExpressionStatement(statement) => {
                self.node(statement.span, |this| {
                    let expression = this.expression(&statement.expression);
                    this.call_flow(expression);
                    Node::ExpressionStatement { expression }
                });
            }
            Statement::ReturnStatement(statement) => {
                let value = statement.argument.as_ref();
                let node = self.node(statement.span, |this| Node::Return { value: this.optional_expression(value) });
                self.body.returns.push(node);
                self.jump(self.body.on_return);
            }
            Statement::ThrowStatement(statement) => {
                let operand = &statement.argument;
                self.node(operand.span(), |this| Node::Throw { operand: this.expression(operand) });
                self.jump(None);
            }
            Statement::BreakStatement(statement) => self.jump(match &statement.label {
                Some(label) => self.find_label(label).map(|labeled| labeled.on_break),
                None => self.body.on_break,
            }),
            Statement::ContinueStatement(statement) => self.jump(match &statement.label {
                Some(label) => self.find_label(label).and_then(|labeled| labeled.on_continue),
                None => self.body.on_continue,
            }),
            Statement::LabeledStatement(statement) => {
                let on_break = self.label();
                self.body.labeled.push(Labeled { name: statement.label.name.as_str(), on_break, on_continue: None });
                self.statement(&statement.body);
                self.body.labeled.pop();
                self.merge(on_break);
            }
            Statement::WithStatement(statement) => {
                self.statement_expression(&statement.object);
                self.statement(&statement.body);
            }
            Statement::IfStatement(statement) => self.if_statement(statement),
            Statement::WhileStatement(it) => self.while_loop(Some(&it.test), &it.body, None),
            Statement::DoWhileStatement(statement) => self.do_loop(statement),
            Statement::ForStatement(statement) => self.scoped(|this| this.for_loop(statement)),
            Statement::ForInStatement(it) => {
                self.each_loop(&it.left, &it.right, &it.body, |target, object| Node::ForIn { target, object })
            }
            Statement::ForOfStatement(it) => self.each_loop(&it.left, &it.right, &it.body, |target, iterable| {
                Node::ForOf { target, iterable, is_await: it.r#await }
            }),
            Statement::SwitchStatement(statement) => self.switch(statement),
            Statement::TryStatement(statement) => self.try_statement(statement),
            _ => match statement.as_declaration() {
                Some(declaration) => self.declaration(declaration, Export::No),
                None => self.module_declaration(statement.to_module_declaration()),
            },
        }
    }

    fn find_label(&self, label: &ast::LabelIdentifier<'t>) -> Option<&Labeled<'t>> {
        self.body.labeled.iter().rfind(|labeled| labeled.name == label.name.as_str())
    }

    /// Wraps an expression whose value no node needs in a `Statement`.
    pub(super) fn statement_expression(&mut self, expression: &Expression<'t>) {
        self.node(expression.span(), |this| {
            this.expression(expression);
            Node::Statement
        });
    }

    fn test(&mut self, test: &Expression<'t>, lower: impl FnOnce(&mut Self) -> NodeId) {
        self.node(test.span(), |this| Node::Test { test: lower(this) });
    }

    fn if_statement(&mut self, statement: &ast::IfStatement<'t>) {
        let (fails, end) = (self.label(), self.label());
        self.test(&statement.test, |this| this.guard(&statement.test, fails));
        self.statement(&statement.consequent);
        self.jump(Some(end));
        self.resume(fails);
        if let Some(alternate) = &statement.alternate {
            self.statement(alternate);
        }
        self.merge(end);
    }

    /// Lowers the body of a loop, and continues where it ends or meets `continue`.
    fn loop_body(&mut self, body: &Statement<'t>, end: Label) {
        let next = self.label();
        for labeled in self.body.labeled.iter_mut().rev().take_while(|labeled| labeled.on_continue.is_none()) {
            labeled.on_continue = Some(next);
        }
        let outer = (self.body.on_break.replace(end), self.body.on_continue.replace(next));
        self.statement(body);
        (self.body.on_break, self.body.on_continue) = outer;
        self.merge(next);
    }

    fn while_loop(&mut self, test: Option<&Expression<'t>>, body: &Statement<'t>, update: Option<&Expression<'t>>) {
        let end = self.label();
        self.looping(|this, again| {
            if let Some(test) = test {
                this.test(test, |this| this.guard(test, end));
            }
            this.loop_body(body, end);
            if let Some(update) = update {
                this.statement_expression(update);
            }
            this.jump(Some(again));
        });
        self.resume(end);
    }

    fn do_loop(&mut self, statement: &ast::DoWhileStatement<'t>) {
        let end = self.label();
        self.looping(|this, again| {
            this.loop_body(&statement.body, end);
            this.test(&statement.test, |this| this.condition(&statement.test, Branches::truthy(again, end)));
        });
        self.resume(end);
    }

    fn for_loop(&mut self, statement: &ast::ForStatement<'t>) {
        match &statement.init {
            Some(ForStatementInit::VariableDeclaration(variables)) => {
                self.variables(variables, Export::No);
            }
            Some(init) => self.statement_expression(init.to_expression()),
            None => {}
        }
        self.while_loop(statement.test.as_ref(), &statement.body, statement.update.as_ref());
    }

    /// The node holds the head alone, so that its only `Variable` is the loop's own.
    fn each_loop(
        &mut self,
        left: &ForStatementLeft<'t>,
        right: &Expression<'t>,
        body: &Statement<'t>,
        build: impl FnOnce(NodeId, NodeId) -> Node,
    ) {
        self.scoped(|this| {
            let head = this.node(left.span().merge(right.span()), |this| {
                let target = match left {
                    ForStatementLeft::VariableDeclaration(variables) => this.variables(variables, Export::No),
                    _ => Some(this.target(left.to_assignment_target())),
                };
                let source = this.expression(right);
                target.map_or(Node::Statement, |target| build(target, source))
            });
            let end = this.label();
            this.looping(|this, again| {
                this.link(this.flow, end);
                if let Node::ForIn { target, .. } | Node::ForOf { target, .. } = this.kind(head) {
                    this.assign_flow(target);
                }
                this.loop_body(body, end);
                this.jump(Some(again));
            });
            this.resume(end);
        });
    }

    fn switch(&mut self, statement: &ast::SwitchStatement<'t>) {
        self.node(statement.span, |this| {
            let switch = this.parent;
            let discriminant = this.expression(&statement.discriminant);
            let (before, end) = (this.flow, this.label());
            let outer = this.body.on_break.replace(end);
            let enter = |this: &mut Self, start: usize, end: usize, label: Label| {
                this.flow = before;
                let (start, end) = (start as u32, end as u32);
                let flow = this.successor(|previous| Flow::Cases { switch, start, end, previous });
                this.link(flow, label);
            };
            let (mut group_start, mut fallthrough) = (0, FlowId::UNREACHABLE);
            let cases = this.scoped(|this| {
                this.list(statement.cases.iter().enumerate(), |this, (index, case)| {
                    this.node(case.span, |this| {
                        this.flow = before;
                        let test = this.optional_expression(case.test.as_ref());
                        // Cases with no statements are entered together with the next one.
                        if !case.consequent.is_empty() || index + 1 == statement.cases.len() {
                            let entry = this.label();
                            this.link(fallthrough, entry);
                            enter(this, group_start, index + 1, entry);
                            this.resume(entry);
                            this.statements(&case.consequent);
                            (group_start, fallthrough) = (index + 1, this.flow);
                        }
                        Node::Case { test }
                    })
                })
            });
            this.link(fallthrough, end);
            if statement.cases.iter().all(|case| case.test.is_some()) {
                enter(this, 0, 0, end);
            }
            this.body.on_break = outer;
            this.resume(end);
            Node::Switch { discriminant, cases }
        });
    }

    fn try_statement(&mut self, statement: &ast::TryStatement<'t>) {
        let outer = (self.body.on_return, self.body.on_throw);
        let (completed, returned) = (self.label(), self.label());
        if statement.finalizer.is_some() {
            self.body.on_return = Some(returned);
        }
        let mut thrown = self.attempt(completed, |this| this.block(&statement.block));
        if let Some(handler) = &statement.handler {
            self.resume(thrown);
            thrown = self.attempt(completed, |this| this.scoped(|this| this.catch_clause(handler)));
        }
        (self.body.on_return, self.body.on_throw) = outer;
        let Some(finalizer) = &statement.finalizer else { return self.resume(completed) };

        let end = self.label();
        let ways = [(returned, outer.0), (thrown, outer.1), (completed, Some(end))];
        let ways = ways.map(|(entry, exit)| (self.take_flows(entry), exit));
        let mut entries: Vec<FlowId> = ways.iter().flat_map(|(flows, _)| flows).copied().collect();
        entries.sort_unstable();
        entries.dedup();
        let join = self.join(&entries);
        self.flow = join;
        self.block(finalizer);
        for (flows, exit) in ways {
            if let Some(exit) = exit.filter(|_| !flows.is_empty()) {
                let edges = self.edges(&flows);
                let flow = self.successor(|previous| Flow::AfterFinally { join, edges, previous });
                self.link(flow, exit);
            }
        }
        self.resume(end);
    }

    /// Lowers a block that goes to `completed` unless it throws. Returns where it goes if it does.
    fn attempt(&mut self, completed: Label, lower: impl FnOnce(&mut Self)) -> Label {
        let thrown = self.label();
        self.link(self.flow, thrown);
        self.body.on_throw = Some(thrown);
        lower(self);
        self.jump(Some(completed));
        thrown
    }

    fn catch_clause(&mut self, clause: &ast::CatchClause<'t>) {
        if let Some(parameter) = &clause.param {
            let comments = self.comments_before(parameter.span.start, Reach::Inline);
            self.node(parameter.span, |this| Node::Variable {
                target: this.pattern(&parameter.pattern, this.names.block),
                ty: this.annotation(parameter.type_annotation.as_deref()).or_else(|| this.stated_type(&comments)),
                init: None,
                kind: VariableKind::Catch,
                modifiers: this.ambient,
            });
        }
        self.block(&clause.body);
    }
}
