//! `extends` and `implements`.

use super::index_signatures::is_index_signature;
use super::{Blame, Site, code};
use crate::checker::Mode;
use crate::checker::prelude::*;

impl<'p> Site<'_, 'p> {
    pub(super) fn check_heritage(&mut self, node: NodeRef<'p>) {
        let checker = self.checker;
        let Some((class, declared_target)) = node.class().zip(checker.target_of(node)) else { return };
        let own = checker.reference_to(declared_target, declared_target.parameters);
        let with_this = |ty| checker.with_this(ty, declared_target.this);
        let side =
            |is_static| node.list(class.members).filter(move |member| member.has(Modifiers::STATIC) == is_static);
        for clause in node.list(class.heritage) {
            self.leave_base_unjudged(checker.type_of_node(clause), clause);
        }
        if !node.is_class() {
            // A merged interface is checked once, at its first part, against all that the parts extend.
            if declared_target
                .symbol
                .and_then(|symbol| symbol.declarations().find(|part| part.class().is_some() && !part.is_class()))
                == Some(node)
                && self.do_bases_agree(node, declared_target)
            {
                for &base in checker.bases(declared_target) {
                    self.require(with_this(own), with_this(base), Blame::on(node, code::INTERFACE_EXTENDS));
                }
            }
            return self.check_index_signatures(own, node, side(false));
        }
        if let Some(constructor) = checker.class(node).base_constructor() {
            self.leave_base_unjudged(constructor, node.opt(class.base).unwrap_or(node));
            self.check_base_kind(node, constructor, declared_target);
            self.check_applied_arguments(|| constructor, node, class.base_arguments);
            let fits = checker
                .bases(declared_target)
                .first()
                .is_some_and(|&base| self.check_members(node, with_this(own), with_this(base), code::CLASS_EXTENDS));
            for &base in checker.bases(declared_target).iter().filter(|_| checker.options.defines_class_fields) {
                side(false).for_each(|member| self.check_redeclared_field(member, base));
            }
            // The compiler stops at the instance side. In the method tier that would hide each narrowed static method
            // of a class that has a narrowed instance method too.
            let goes_on = fits || checker.mode == Mode::Methods && Notes::so_far().contains(Notes::FLAG);
            if let Some(symbol) = declared_target.symbol.filter(|_| goes_on && !constructor.is(Flags::ANY)) {
                let statics = checker.built_object(None, checker.properties(constructor), Shape::default());
                self.require(checker.type_of_symbol(symbol), statics, Blame::on(node, code::STATIC_SIDE));
            }
        }
        for clause in node.list(class.heritage) {
            let interface = checker.reduced(checker.type_of_node(clause));
            let is_class = interface.symbol().is_some_and(|symbol| symbol.is(SymbolFlags::CLASS));
            self.check_members(
                node,
                with_this(own),
                with_this(interface),
                if is_class { code::IMPLEMENTS_CLASS } else { code::IMPLEMENTS },
            );
        }
        self.check_index_signatures(own, node, side(false));
        if let Some(symbol) = declared_target.symbol.filter(|_| side(true).any(is_index_signature)) {
            self.check_index_signatures(checker.type_of_symbol(symbol), node, side(true));
        }
    }

    /// Whether `own` fits `base`. If not, each member at fault is blamed, or else the class with `code`.
    fn check_members(&mut self, class: NodeRef<'p>, own: Ty<'p>, base: Ty<'p>, code: u16) -> bool {
        let checker = self.checker;
        if self.fits(own, base) {
            return true;
        }
        let before = self.verdict.errors.len();
        for member in class
            .list(class.class().map_or(List::EMPTY, |class| class.members))
            .filter(|member| !member.has(Modifiers::STATIC) && !member.is_assigned_member())
        {
            let Some(name) = checker.member_name(member).filter(|_| {
                member.function_kind() != Some(FunctionKind::Constructor)
                    && !member.name().atom().is_some_and(|name| name.as_str().starts_with('#'))
            }) else {
                continue;
            };
            if let Some((offered, wanted)) =
                checker.type_of_property_named(own, name).zip(checker.type_of_property_named(base, name))
            {
                self.require(offered, wanted, Blame::on(member, code::MEMBER_OF_BASE));
            }
        }
        if self.verdict.errors.len() == before {
            self.report(Blame::on(class, code), own, base);
        }
        false
    }

    /// `class Dog extends Animal { name: string }` sets the inherited `name` to `undefined`, which is an error unless
    /// the constructor assigns it again.
    fn check_redeclared_field(&mut self, member: NodeRef<'p>, base: Ty<'p>) {
        let checker = self.checker;
        let is_emitted = |node: NodeRef<'p>| !node.has(Modifiers::AMBIENT | Modifiers::ABSTRACT | Modifiers::PRIVATE);
        let class = member.parent();
        let is_reset = matches!(member.kind(), Node::Property { init: None, .. })
            && is_emitted(member)
            && !class.has(Modifiers::AMBIENT)
            && !member.file.is_declaration
            && !member.is_in_javascript();
        let Some(name) = member.name().atom().filter(|_| is_reset) else { return };
        let is_field_of_class = |inherited: Prop<'p>| {
            inherited.is(PropFlags::OF_CLASS)
                && !inherited.is(PropFlags::METHOD | PropFlags::ACCESSOR | PropFlags::PRIVATE)
                && inherited.declaration.is_some_and(|node| !node.has(Modifiers::ABSTRACT))
        };
        let is_assigned = || {
            let mut members = class.list(class.class()?.members);
            let constructor =
                members.find(|node| node.function_kind() == Some(FunctionKind::Constructor) && node.has_body())?;
            checker.flow_at(constructor).type_assigned_in_constructor(name)
        };
        let may_be_assigned = checker.options.strict_null_checks && !member.has(Modifiers::DEFINITE);
        if checker.property(base, name).is_some_and(is_field_of_class) && !(may_be_assigned && is_assigned().is_some())
        {
            self.report_use(Blame::on(member, code::RESETS_BASE_FIELD), base);
        }
    }

    /// An interface may inherit a name twice only if both have the same type. Reports it if not.
    fn do_bases_agree(&mut self, node: NodeRef<'p>, declared_target: &'p ReferenceTarget<'p>) -> bool {
        let (checker, bases) = (self.checker, self.checker.bases(declared_target));
        for (at, &base) in bases.iter().enumerate().skip(1) {
            for &property in checker
                .properties(base)
                .iter()
                .filter(|property| checker.own_members(declared_target).get(property.name).is_none())
            {
                let earlier = bases[..at]
                    .iter()
                    .find_map(|&other| checker.own_property(checker.reduced_apparent(other), property.name));
                let types = earlier
                    .filter(|other| other.declaration != property.declaration || !other.is(PropFlags::METHOD))
                    .map(|other| (checker.type_of_property(other), checker.type_of_property(property)));
                if types.is_some_and(|(one, other)| !checker.is_identical(one, other)) {
                    self.report_use(Blame::on(node, code::CONFLICTING_BASES), base);
                    return false;
                }
            }
        }
        true
    }

    /// A base that is no class may be a mixin, which has rules of its own, or may construct any type. And whether a
    /// member may override another depends on which of them are methods.
    fn check_base_kind(&mut self, class: NodeRef<'p>, constructor: Ty<'p>, declared_target: &'p ReferenceTarget<'p>) {
        let checker = self.checker;
        if !constructor.symbol().is_some_and(|symbol| symbol.is(SymbolFlags::CLASS)) {
            let mut decisive = TyVec::new();
            for &signature in checker.signatures(constructor, SignatureKind::Construct) {
                decisive.extend(checker.return_type(signature).intersection_members().map(|made| self.nominal(made)));
                if constructor.may_be(Flags::VARIABLE) {
                    decisive.extend(signature.parameters.iter().map(|&parameter| checker.type_of_property(parameter)));
                }
            }
            self.leave_unjudged(checker.plain_tuple(&decisive), class);
        }
        let Some(&base) = checker.bases(declared_target).first() else { return };
        for member in class.list(class.class().map_or(List::EMPTY, |class| class.members)) {
            let is_field = matches!(member.kind(), Node::Property { is_accessor: false, .. });
            let name = member.name().atom().filter(|_| !is_field && !member.has(Modifiers::STATIC));
            if let Some(inherited) = name.and_then(|name| checker.own_property(checker.reduced_apparent(base), name)) {
                let is_method = member.function_kind() == Some(FunctionKind::Method);
                self.leave_unjudged_if(inherited.is(PropFlags::METHOD) != is_method, member);
            }
        }
    }

    /// What may be extended, and which members have to be overridden, depends on the base's kind and its members' names.
    fn leave_base_unjudged(&mut self, base: Ty<'p>, place: NodeRef<'p>) {
        if base.reference().is_none() && base.symbol().is_none() {
            self.checker.properties(base);
        }
        if base.may_be(Flags::VARIABLE) {
            self.checker.note_changes_within(base);
        }
        self.leave_unjudged(base, place);
    }
}
