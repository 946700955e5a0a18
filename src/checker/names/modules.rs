//! Imports, exports and module augmentation.

use super::Exports;
use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::StarExports;
use crate::checker::prelude::*;
use crate::program::{Resolution, SourceFile, SymbolRef};
use crate::syntax::{AliasTarget, RequestId};

const ANY_MEANING: SymbolFlags = SymbolFlags::VALUE.union(SymbolFlags::TYPE).union(SymbolFlags::NAMESPACE);

impl<'p> Exports<'_, 'p> {
    pub fn get(self, name: Atom) -> Option<Sym<'p>> {
        let Exports { checker, container } = self;
        if container == checker.global_this() {
            return checker.global_symbol(name);
        }
        self.own(name).or_else(|| {
            let stars = self.star_exports()?;
            match stars.get(&name) {
                Some(&owner) => checker.exports_of(owner).own(name),
                // A re-exported module that did not resolve may well have it.
                None => stars.get(&Atom::EMPTY).copied().filter(|_| name != Atom::DEFAULT),
            }
        })
    }

    /// Every name that `container` exports, in order of declaration.
    pub fn names(self) -> IndexSet<Atom, FxBuildHasher> {
        let container = self.container;
        let mut names: IndexSet<Atom, FxBuildHasher> = own_names(container).collect();
        if let Some(stars) = self.star_exports() {
            names.extend(stars.keys().filter(|&&name| name != Atom::EMPTY));
        }
        names
    }

    fn star_exports(self) -> Option<StarExports<'p>> {
        let Exports { checker, container } = self;
        stars(container).next()?;
        if let Some(known) = checker.names.stars.borrow().get(&container) {
            return Some(Rc::clone(known));
        }
        let owners = {
            let mut owners = IndexMap::default();
            let mut seen = FxHashSet::from_iter([container.address()]);
            let mut pending: Vec<_> = stars(container).rev().collect();
            while let Some((file, request)) = pending.pop() {
                let module = checker.exports_of(checker.module_of(file, request)).value();
                if module == checker.unresolved_symbol() {
                    owners.insert(Atom::EMPTY, module);
                } else if seen.insert(module.address()) {
                    for name in own_names(module).filter(|&name| name != Atom::DEFAULT) {
                        owners.entry(name).or_insert(module);
                    }
                    pending.extend(stars(module).rev());
                }
            }
            Rc::new(owners)
        };
        Some(Rc::clone(checker.names.stars.borrow_mut().entry(container).or_insert(owners)))
    }

    /// What `export =` assigns, or else the module itself.
    pub fn value(self) -> Sym<'p> {
        let Exports { checker, container: module } = self;
        self.own(Atom::EXPORT_EQUALS).map_or(module, |assigned| checker.resolve_meaning(assigned, ANY_MEANING))
    }

    /// `import * as x` of a callable `export =` has its properties and a `default`, and cannot be called.
    fn namespace_import(self) -> Sym<'p> {
        let Exports { checker, container: module } = self;
        let value = self.value();
        if value == module
            || !checker.options.es_module_interop
            || !value.is(SymbolFlags::FUNCTION | SymbolFlags::CLASS)
        {
            return value;
        }
        let ty = checker.type_of_symbol(value);
        let mut properties: Vec<Prop<'p>> =
            checker.properties(ty).iter().copied().filter(|property| property.name != Atom::DEFAULT).collect();
        properties.push(checker.store.given_property(Atom::DEFAULT, PropFlags::empty(), None, ty));
        let wrapper = checker.new_symbol(value.name, value.parts.get());
        wrapper.value.set(Noted::by_product(checker.built_object(None, &properties, Shape::default())));
        if value.is(SymbolFlags::TYPE) {
            wrapper.declared.set(Noted::record(|| checker.declared_type(value)));
        }
        wrapper
    }

    /// Whether the default import of a module is the module itself, or what its `export =` assigns.
    pub fn has_synthetic_default(self) -> bool {
        let checker = self.checker;
        checker.options.allow_synthetic_default_imports && self.import(Atom::DEFAULT) == Some(self.value())
    }

    fn import(self, name: Atom) -> Option<Sym<'p>> {
        let Exports { checker, container: module } = self;
        if module.parts.get().is_empty() {
            return Some(module);
        }
        let value = checker.exports_of(module).value();
        let is_assigned = value != module;
        if name == Atom::DEFAULT && is_assigned && checker.options.allow_synthetic_default_imports {
            return Some(value);
        }
        if value == checker.unresolved_symbol() || value == checker.untyped_symbol() {
            return Some(value);
        }
        let exported = checker.exports_of(value).get(name).or_else(|| checker.exports_of(module).own(name));
        if name == Atom::DEFAULT && exported.is_none() {
            let is_declared = module.declarations().all(|node| {
                node.file.is_declaration
                    || node.file.syntax.is_commonjs
                    || matches!(node.kind(), Node::Namespace { .. })
            });
            return (is_declared && checker.options.allow_synthetic_default_imports).then_some(module);
        }
        if !is_assigned
            || exported.is_some_and(|symbol| checker.means(symbol, SymbolFlags::VALUE))
            || !value.is(SymbolFlags::VALUE)
        {
            return exported;
        }
        // With `export = api`, the properties of `api` can be imported by name, beside the types of its namespace.
        let ty = checker.type_of_symbol(value);
        let property = checker.property(ty, name);
        // A property that is a namespace's export keeps its other meanings. `class Tower extends Bell` inherits those
        // of `namespace Bell`.
        if let Some(PropSource::Symbol(symbol)) =
            property.map(|property| property.source).filter(|_| exported.is_none())
        {
            return Some(symbol);
        }
        let property =
            if ty.is(Flags::ANY) { Some(ty) } else { property.map(|property| checker.type_of_property(property)) };
        let (Some(property), types) = (property, exported) else { return exported };
        let Some(types) = types else { return Some(checker.value_symbol(property)) };
        let combined = checker.new_symbol(name, &[]);
        combined.flags.set(SymbolFlags::VARIABLE | SymbolFlags::ALIAS);
        combined.value.set(Noted::by_product(property));
        combined.target.set(Noted::by_product(types));
        Some(combined)
    }
}

impl<'p> Checker<'p> {
    /// The first symbol down a chain of imports and re-exports that declares something itself.
    pub(super) fn alias_target(&self, alias: Sym<'p>) -> Sym<'p> {
        lazily(&alias.target, || {
            let target = self.cycles.acyclic(Question::Alias(alias.address()), || {
                let next = alias.declarations().find_map(|node| match node.kind() {
                    Node::Alias(target) => self.follow(node, target),
                    _ => None,
                })?;
                Some(self.resolve_meaning(next, ANY_MEANING))
            });
            target.flatten().unwrap_or_else(|| self.unresolved_symbol())
        })
    }

    pub(in crate::checker) fn follow(&self, node: NodeRef<'p>, target: AliasTarget) -> Option<Sym<'p>> {
        match target {
            AliasTarget::Export { request, name } => {
                let found = self.exports_of(self.module_of(node.file, request)).import(name);
                found.or_else(|| {
                    self.stand_in_for_absent(node.file, false).filter(|_| self.lacks_export(node.file, request, name))
                })
            }
            AliasTarget::Namespace(request) => {
                Some(self.exports_of(self.module_of(node.file, request)).namespace_import())
            }
            AliasTarget::Require(request) => Some(self.exports_of(self.module_of(node.file, request)).value()),
            AliasTarget::OwnModule => {
                Some(self.exports_of(self.symbol_in(node.file, node.file.syntax.module?)).value())
            }
            AliasTarget::Entity(name) => {
                let name = node.to(name);
                let symbol = self.resolve_entity(name, ANY_MEANING);
                // `export default settings.colours` names a property, not a declaration.
                let is_property = symbol == self.unresolved_symbol() && matches!(name.kind(), Node::Member { .. });
                if is_property && self.is_absent_from_variable(name) {
                    return Some(self.untyped_symbol());
                }
                Some(if is_property { self.value_symbol(self.widen(self.type_of_expression(name))) } else { symbol })
            }
        }
    }

    /// `import Spy = testing.Spy`, where `testing` is a variable whose written type has no `Spy`. The compiler reports
    /// that, and goes on with `any`.
    fn is_absent_from_variable(&self, member: NodeRef<'p>) -> bool {
        let Node::Member { object, name, .. } = member.kind() else { return false };
        let written =
            self.symbol_of_identifier(member.to(object)).and_then(Sym::variable).and_then(NodeRef::annotation);
        written.is_some_and(|written| self.type_of_member(self.type_of_node(written), name).is_none())
    }

    fn value_symbol(&self, ty: Ty<'p>) -> Sym<'p> {
        let symbol = self.symbol_of_type(Atom::EMPTY, ty);
        symbol.declared.set(Noted::by_product(self.known.unresolved));
        symbol
    }

    /// The module that a specifier names. An ambient declaration wins over a file.
    pub fn module_of(&self, file: &'p SourceFile, request: RequestId) -> Sym<'p> {
        let written = file.syntax.requests[request.0 as usize].specifier;
        let specifier = written.as_str();
        let ambient = if specifier.starts_with('.') {
            None
        } else {
            self.names.ambient.get_or(written, || self.global_symbol(written.quoted()))
        };
        let declared = ambient.or_else(|| match self.environment.resolution(file, request) {
            Resolution::File(id) => {
                let target = self.environment.program.file(id);
                target.syntax.module.filter(|_| !target.syntax.abandoned).map(|module| self.symbol_in(target, module))
            }
            _ => self.environment.ambient_pattern(specifier).and_then(|name| self.global_symbol(name)),
        });
        match declared {
            Some(module) if is_shorthand(module) => self.untyped_symbol(),
            Some(module) => module,
            None if self.environment.resolution(file, request) == Resolution::Untyped => self.untyped_symbol(),
            None if self.environment.excuses_import(file, specifier) => self.untyped_symbol(),
            None => self.unresolved_symbol(),
        }
    }

    /// Whether a module that was found has no export of this name. CommonJS has more ways to export than bivar reads.
    pub fn lacks_export(&self, file: &'p SourceFile, request: RequestId, name: Atom) -> bool {
        let module = self.module_of(file, request);
        !module.declarations().any(|node| node.file.syntax.is_commonjs)
            && self.exports_of(module).import(name).is_none()
    }

    /// Merges each `declare module "x"` of a module into what it names. Runs before anything else is asked.
    pub(in crate::checker) fn merge_augmentations(&self) {
        for (request, augmentation) in self.environment.augmentations() {
            let module = self.exports_of(self.module_of(augmentation.file, request)).value();
            if module.is(SymbolFlags::NAMESPACE) && !module.parts.get().is_empty() {
                self.merge_into(module, augmentation);
            }
        }
    }

    fn merge_into(&self, target: Sym<'p>, part: SymbolRef<'p>) {
        if target.parts.get().contains(&part) {
            return;
        }
        for (&name, &id) in part.get().exports().into_iter().flat_map(|exports| &exports.names) {
            let existing = self.exports_of(target).get(name).map(|symbol| self.resolve_meaning(symbol, ANY_MEANING));
            if let Some(existing) = existing.filter(|symbol| !symbol.parts.get().is_empty()) {
                self.merge_into(existing, part.file.symbol(id));
            }
        }
        target.parts.set(self.store.collect(target.parts.get().iter().copied().chain([part])));
        target.flags.set(target.flags.get() | (part.get().flags - SymbolFlags::ALIAS));
        self.names.merged.cell(&self.store, part.key()).set(Noted::by_product(target));
    }
}

fn own_names(container: Sym<'_>) -> impl Iterator<Item = Atom> {
    let tables = container.parts.get().iter().filter_map(|part| part.get().exports());
    tables.flat_map(|exports| exports.names.keys().copied()).filter(|&name| name != Atom::EXPORT_EQUALS)
}

fn stars<'p>(container: Sym<'p>) -> impl DoubleEndedIterator<Item = (&'p SourceFile, RequestId)> {
    container.parts.get().iter().flat_map(|part| {
        part.get().exports().into_iter().flat_map(|exports| &exports.stars).map(|&request| (part.file, request))
    })
}

/// `declare module "x";` has no body, and everything imported from it is `any`.
fn is_shorthand(module: Sym<'_>) -> bool {
    module.declarations().all(|node| matches!(node.kind(), Node::Namespace { .. }))
        && module.parts.get().iter().all(|part| part.get().exports().is_none())
}
