//! Imports, exports and module augmentation.

use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::StarExports;
use crate::checker::prelude::*;
use crate::program::{Resolution, SourceFile, SymbolRef};
use crate::syntax::{AliasTarget, RequestId};

const ANY_MEANING: SymbolFlags = SymbolFlags::VALUE.union(SymbolFlags::TYPE).union(SymbolFlags::NAMESPACE);

impl<'p> Checker<'p> {
    /// The first symbol down a chain of imports and re-exports that declares something itself.
    pub fn alias_target(&self, alias: Sym<'p>) -> Sym<'p> {
        lazily(&alias.target, || {
            let target = self.acyclic(Question::Alias(alias.address()), || {
                let next = alias.declarations().find_map(|node| match node.kind() {
                    Node::Alias(target) => self.follow(node, target),
                    _ => None,
                })?;
                Some(self.resolve_meaning(next, ANY_MEANING))
            });
            target.flatten().unwrap_or_else(|| self.unresolved_symbol())
        })
    }

    fn follow(&self, node: NodeRef<'p>, target: AliasTarget) -> Option<Sym<'p>> {
        match target {
            AliasTarget::Export { request, name } => self.import_from(self.module_of(node.file, request), name),
            AliasTarget::Namespace(request) => Some(self.namespace_import(self.module_of(node.file, request))),
            AliasTarget::Require(request) => Some(self.module_value(self.module_of(node.file, request))),
            AliasTarget::OwnModule => Some(self.module_value(self.symbol_in(node.file, node.file.syntax.module?))),
            AliasTarget::Entity(name) => {
                let name = node.to(name);
                let symbol = self.resolve_entity(name, ANY_MEANING);
                // `export default settings.colours` names a property, not a declaration.
                let is_property = symbol == self.unresolved_symbol() && matches!(name.kind(), Node::Member { .. });
                Some(if is_property { self.value_symbol(self.widen(self.type_of_expression(name))) } else { symbol })
            }
        }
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
        let declared = ambient.or_else(|| match file.resolution(request) {
            Resolution::File(id) => {
                let target = self.environment.program.file(id);
                target.syntax.module.filter(|_| !target.syntax.abandoned).map(|module| self.symbol_in(target, module))
            }
            _ => self.environment.ambient_pattern(specifier).and_then(|name| self.global_symbol(name)),
        });
        match declared {
            Some(module) if is_shorthand(module) => self.untyped_symbol(),
            Some(module) => module,
            None if file.resolution(request) == Resolution::Untyped => self.untyped_symbol(),
            None => self.unresolved_symbol(),
        }
    }

    /// What `export =` assigns, or else the module itself.
    pub fn module_value(&self, module: Sym<'p>) -> Sym<'p> {
        self.own_export(module, Atom::EXPORT_EQUALS)
            .map_or(module, |assigned| self.resolve_meaning(assigned, ANY_MEANING))
    }

    /// `import * as x` of a callable `export =` has its properties and a `default`, and cannot be called.
    fn namespace_import(&self, module: Sym<'p>) -> Sym<'p> {
        let value = self.module_value(module);
        if value == module || !self.options.es_module_interop || !value.is(SymbolFlags::FUNCTION | SymbolFlags::CLASS) {
            return value;
        }
        let ty = self.type_of_symbol(value);
        let mut properties: Vec<Prop<'p>> =
            self.properties(ty).iter().copied().filter(|property| property.name != Atom::DEFAULT).collect();
        properties.push(self.given_property(Atom::DEFAULT, PropFlags::empty(), None, ty));
        let wrapper = self.new_symbol(value.name, value.parts.get());
        wrapper.value.set(Noted::by_product(self.built_object(None, &properties, Shape::default())));
        if value.is(SymbolFlags::TYPE) {
            wrapper.declared.set(Noted::record(|| self.declared_type(value)));
        }
        wrapper
    }

    /// Whether a module that was found has no export of this name.
    pub fn lacks_export(&self, file: &'p SourceFile, request: RequestId, name: Atom) -> bool {
        self.import_from(self.module_of(file, request), name).is_none()
    }

    /// Whether the default import of a module is the module itself, or what its `export =` assigns.
    pub fn has_synthetic_default(&self, module: Sym<'p>) -> bool {
        self.options.allow_synthetic_default_imports
            && self.import_from(module, Atom::DEFAULT) == Some(self.module_value(module))
    }

    fn import_from(&self, module: Sym<'p>, name: Atom) -> Option<Sym<'p>> {
        if module.parts.get().is_empty() {
            return Some(module);
        }
        let value = self.module_value(module);
        let is_assigned = value != module;
        if name == Atom::DEFAULT && is_assigned && self.options.allow_synthetic_default_imports {
            return Some(value);
        }
        if value == self.unresolved_symbol() || value == self.untyped_symbol() {
            return Some(value);
        }
        let exported = self.export_of(value, name).or_else(|| self.own_export(module, name));
        if name == Atom::DEFAULT && exported.is_none() {
            let is_declared = module.declarations().all(|node| {
                node.file.is_declaration
                    || node.file.syntax.is_commonjs
                    || matches!(node.kind(), Node::Namespace { .. })
            });
            return (is_declared && self.options.allow_synthetic_default_imports).then_some(module);
        }
        if !is_assigned
            || exported.is_some_and(|symbol| self.means(symbol, SymbolFlags::VALUE))
            || !value.is(SymbolFlags::VALUE)
        {
            return exported;
        }
        // With `export = api`, the properties of `api` can be imported by name, beside the types of its namespace.
        let ty = self.type_of_symbol(value);
        let property = self.property(ty, name);
        // A property that is a namespace's export keeps its other meanings. `class Tower extends Bell` inherits those
        // of `namespace Bell`.
        if let Some(PropSource::Symbol(symbol)) =
            property.map(|property| property.source).filter(|_| exported.is_none())
        {
            return Some(symbol);
        }
        let property =
            if ty.is(Flags::ANY) { Some(ty) } else { property.map(|property| self.type_of_property(property)) };
        let (Some(property), types) = (property, exported) else { return exported };
        let Some(types) = types else { return Some(self.value_symbol(property)) };
        let combined = self.new_symbol(name, &[]);
        combined.flags.set(SymbolFlags::VARIABLE | SymbolFlags::ALIAS);
        combined.value.set(Noted::by_product(property));
        combined.target.set(Noted::by_product(types));
        Some(combined)
    }

    pub fn export_of(&self, container: Sym<'p>, name: Atom) -> Option<Sym<'p>> {
        if container == self.global_this() {
            return self.global_symbol(name);
        }
        self.own_export(container, name).or_else(|| {
            let stars = self.star_exports(container)?;
            match stars.get(&name) {
                Some(&owner) => self.own_export(owner, name),
                // A re-exported module that did not resolve may well have it.
                None => stars.get(&Atom::EMPTY).copied().filter(|_| name != Atom::DEFAULT),
            }
        })
    }

    /// Every name that `container` exports, in order of declaration.
    pub fn export_names(&self, container: Sym<'p>) -> IndexSet<Atom, FxBuildHasher> {
        let mut names: IndexSet<Atom, FxBuildHasher> = own_names(container).collect();
        if let Some(stars) = self.star_exports(container) {
            names.extend(stars.keys().filter(|&&name| name != Atom::EMPTY));
        }
        names
    }

    fn star_exports(&self, container: Sym<'p>) -> Option<StarExports<'p>> {
        stars(container).next()?;
        if let Some(known) = self.names.stars.borrow().get(&container) {
            return Some(Rc::clone(known));
        }
        let owners = {
            let mut owners = IndexMap::default();
            let mut seen = FxHashSet::from_iter([container.address()]);
            let mut pending: Vec<_> = stars(container).rev().collect();
            while let Some((file, request)) = pending.pop() {
                let module = self.module_value(self.module_of(file, request));
                if module == self.unresolved_symbol() {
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
        Some(Rc::clone(self.names.stars.borrow_mut().entry(container).or_insert(owners)))
    }

    /// Merges each `declare module "x"` of a module into what it names. Runs before anything else is asked.
    pub fn merge_augmentations(&self) {
        for (request, augmentation) in self.environment.augmentations() {
            let module = self.module_value(self.module_of(augmentation.file, request));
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
            let existing = self.export_of(target, name).map(|symbol| self.resolve_meaning(symbol, ANY_MEANING));
            if let Some(existing) = existing.filter(|symbol| !symbol.parts.get().is_empty()) {
                self.merge_into(existing, part.file.symbol(id));
            }
        }
        target.parts.set(self.collect(target.parts.get().iter().copied().chain([part])));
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
    module
        .declarations()
        .all(|node| matches!(node.kind(), Node::Namespace { .. }) && !node.text().trim_end().ends_with('}'))
}
