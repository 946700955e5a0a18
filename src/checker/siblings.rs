//! Sources that this build reads only as the declarations which another build emits from them.
//!
//! A declaration file has no types for private members, writes a method's type as a function type, and holds the types
//! that were inferred under the emitting build's options.

use std::rc::Rc;

use super::prelude::*;
use crate::program::Environment;

#[derive(Default)]
pub struct SiblingState<'p> {
    /// Checkers that infer the same types under other options. They have none of their own.
    helpers: RefCell<Vec<Rc<Checker<'p>>>>,
    is_helper: Cell<bool>,
}

impl<'p> Checker<'p> {
    /// Whether reading through an index signature at `node` may give `undefined`.
    pub(super) fn checks_indexed_access_at(&self, node: NodeRef<'p>) -> bool {
        self.environment.emitter_of(node.file).unwrap_or(self.options).no_unchecked_indexed_access
    }

    pub(super) fn is_emitted_without_type(&self, property: Prop<'p>) -> bool {
        property.is(PropFlags::PRIVATE)
            && property.declaration.is_some_and(|node| self.environment.emitter_of(node.file).is_some())
    }

    /// The type that `access` reads from `property`, as a declaration file would spell it.
    pub(super) fn as_emitted(&self, access: NodeRef<'p>, property: Prop<'p>, ty: Ty<'p>) -> Ty<'p> {
        let is_callee = || matches!(access.parent().kind(), Node::Call { callee, .. } if callee == access.id);
        // A static method is spelled with `typeof`, and stays a method.
        let is_static = || property.declaration.is_some_and(|node| node.has(Modifiers::STATIC));
        let is_taken_off = property.is(PropFlags::METHOD) && self.environment.emitter_of(access.file).is_some();
        if !is_taken_off || !ty.is(Flags::OBJECT) || is_callee() || is_static() {
            return ty;
        }
        let detach = |signature: &Sig<'p>| {
            self.store.new_signature(SigData { flags: signature.flags | SigFlags::DETACHED, ..signature.0.clone() })
        };
        let calls = self.store.collect(self.shape(ty).calls.iter().map(detach));
        self.built_object(None, &[], Shape { calls, ..Shape::default() }).mark(Traits::OPEN)
    }

    /// Leaves a doubt if the emitting build's options give another type to a declaration that has no annotation.
    pub(super) fn compare_with_emitter(&self, node: NodeRef<'p>, infer: fn(&Checker<'p>, NodeRef<'p>) -> Ty<'p>) {
        let Some(theirs) = self.environment.as_emitter_of(node.file) else { return };
        // What is local shows in a declaration file only through the types of the declarations around it.
        let is_local = match node.function() {
            Some(_) => matches!(node.parent().kind(), Node::Call { .. } | Node::New { .. }),
            None => node.enclosing_function().is_some(),
        };
        if is_local || self.siblings.is_helper.get() {
            return;
        }
        // A digest resolves all of a type, which could close a cycle in this checker. So a helper takes this side too.
        let digest = |environment| {
            let helper = self.helper(environment);
            Notes::capture(|| helper.digest(helper.limits.budgeted(|| infer(&helper, node)))).0
        };
        if digest(self.environment) != digest(theirs) {
            self.note(Notes::GUESSED | Notes::EMITTED);
        }
    }

    fn helper(&self, environment: Environment<'p>) -> Rc<Checker<'p>> {
        let mut helpers = self.siblings.helpers.borrow_mut();
        if let Some(known) = helpers.iter().find(|helper| helper.options == environment.options) {
            return Rc::clone(known);
        }
        let helper = Rc::new(Notes::capture(|| Checker::new(environment, self.mode, self.store.arena)).0);
        helper.siblings.is_helper.set(true);
        helpers.push(Rc::clone(&helper));
        helper
    }
}
