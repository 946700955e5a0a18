//! From names to merged symbols: scopes, globals, and declarations that merge across files.
//!
//! - Answers: `resolve_entity`, `symbol_of_identifier`, `symbol_of_declaration` and `exports_of(container)`.
//! - Asks: the program; members, only for what `export =` assigns.

mod modules;

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::prelude::*;
use crate::program::{Origin, SourceFile, SymbolRef};
use crate::syntax::{Home, ScopeId, SymbolId};

/// For each name that `export *` brings in, the module that declares it.
type StarExports<'p> = Rc<IndexMap<Atom, Sym<'p>, FxBuildHasher>>;

#[derive(Default)]
pub struct NameState<'p> {
    merged: PagedMemo<'p, Sym<'p>>,
    globals: Memo<Atom, Option<Sym<'p>>>,
    /// The `declare module` of each specifier.
    ambient: Memo<Atom, Option<Sym<'p>>>,
    /// Names do not depend on any type, so these have no notes to keep.
    stars: RefCell<rustc_hash::FxHashMap<Sym<'p>, StarExports<'p>>>,
    unresolved: Lazy<Sym<'p>>,
    untyped: Lazy<Sym<'p>>,
    global_this: Lazy<Sym<'p>>,
}

/// What a module, a namespace or an enum exports.
#[derive(Clone, Copy)]
pub struct Exports<'c, 'p> {
    checker: &'c Checker<'p>,
    container: Sym<'p>,
}

impl<'p> Exports<'_, 'p> {
    /// An export that `container` declares itself, merged across the container's parts.
    pub fn own(self, name: Atom) -> Option<Sym<'p>> {
        let Exports { checker, container } = self;
        let mut parts = container.parts.get().iter().filter_map(|part| {
            let &id = part.get().exports()?.names.get(&name)?;
            Some(part.file.symbol(id))
        });
        let first = parts.next()?;
        if let Some(symbol) = checker.names.merged.get(&first.key()) {
            return Some(symbol);
        }
        let mut is_merged = merge_filter();
        let all: smallvec::SmallVec<[SymbolRef<'p>; 2]> =
            std::iter::once(first).chain(parts).filter(|&part| is_merged(part)).collect();
        let symbol = checker.new_symbol(first.get().name, &all);
        for part in all {
            lazily(checker.names.merged.cell(&checker.store, part.key()), || symbol);
        }
        Some(symbol)
    }
}

impl<'p> Checker<'p> {
    #[inline]
    pub fn exports_of(&self, container: Sym<'p>) -> Exports<'_, 'p> {
        Exports { checker: self, container }
    }

    /// The symbol that an entity name means, with imports followed. Unresolved where there is none.
    pub fn resolve_entity(&self, name: NodeRef<'p>, meaning: SymbolFlags) -> Sym<'p> {
        let found = match name.kind() {
            Node::Identifier { name: text, scope, .. } => {
                self.lookup(name.file, scope, text, meaning).or_else(|| self.stand_in_for_absent(name.file, true))
            }
            Node::Member { object, name: text, .. } => {
                let container = self.resolve_entity(name.to(object), SymbolFlags::NAMESPACE);
                if container.parts.get().is_empty() && container != self.global_this() {
                    return container;
                }
                let exported = self.exports_of(container).get(text).filter(|&symbol| self.means(symbol, meaning));
                // A value's properties are no exports, and `export default settings.colours` goes on to read them.
                exported.or_else(|| {
                    let is_of_library =
                        container.parts.get().iter().any(|part| part.file.origin == Origin::StandardLibrary);
                    self.stand_in_for_absent(name.file, is_of_library)
                        .filter(|_| !meaning.intersects(SymbolFlags::VARIABLE))
                })
            }
            _ => None,
        };
        found.map_or_else(|| self.unresolved_symbol(), |symbol| self.resolve_meaning(symbol, meaning))
    }

    /// A dependency may name a global or an export that this project lacks, as those written for an older React name
    /// `JSX.Element`. Under `skipLibCheck` the compiler takes `any` for it, and the user has nothing to mend.
    fn stand_in_for_absent(&self, file: &SourceFile, may_be_of_library: bool) -> Option<Sym<'p>> {
        let is_unchecked = file.origin == Origin::Dependency && file.is_declaration && self.options.skip_lib_check;
        (is_unchecked && (!may_be_of_library || self.environment.has_whole_library())).then(|| self.untyped_symbol())
    }

    /// Whether the last name of a type's entity name is an import or a re-export.
    pub(super) fn names_an_import(&self, name: NodeRef<'p>) -> bool {
        let found = match name.kind() {
            Node::Identifier { name: text, scope, .. } => self.lookup(name.file, scope, text, SymbolFlags::TYPE),
            Node::Member { object, name: text, .. } => {
                self.exports_of(self.resolve_entity(name.to(object), SymbolFlags::NAMESPACE)).get(text)
            }
            _ => None,
        };
        found.is_some_and(|symbol| symbol.is(SymbolFlags::ALIAS) && !symbol.is(SymbolFlags::TYPE))
    }

    /// The value that an identifier names. An import is not followed.
    pub fn symbol_of_identifier(&self, node: NodeRef<'p>) -> Option<Sym<'p>> {
        let Node::Identifier { name, scope, .. } = node.kind() else { return None };
        self.lookup(node.file, scope, name, SymbolFlags::VALUE)
    }

    pub fn lookup(&self, file: &'p SourceFile, scope: ScopeId, name: Atom, meaning: SymbolFlags) -> Option<Sym<'p>> {
        let syntax = &file.syntax;
        let mut next = Some(scope);
        while let Some(id) = next {
            let scope = syntax.scopes[id.0 as usize];
            let local = syntax.locals.get(&(id, name)).map(|&local| self.symbol_in(file, local));
            if let Some(symbol) = local.filter(|&symbol| self.means(symbol, meaning)) {
                return Some(symbol);
            }
            let exported =
                scope.container.and_then(|container| self.exports_of(self.symbol_in(file, container)).own(name));
            if let Some(symbol) = exported.filter(|&symbol| is_in_scope(symbol) && self.means(symbol, meaning)) {
                return Some(symbol);
            }
            next = scope.parent;
        }
        self.global_symbol(name).filter(|&symbol| self.means(symbol, meaning))
    }

    fn means(&self, symbol: Sym<'p>, meaning: SymbolFlags) -> bool {
        self.resolve_meaning(symbol, meaning).is(meaning)
    }

    /// Follows an import, unless the name has `meaning` by a declaration of its own.
    pub fn resolve_meaning(&self, mut symbol: Sym<'p>, meaning: SymbolFlags) -> Sym<'p> {
        const MAX_HOPS: usize = 64;
        for _ in 0..MAX_HOPS {
            if symbol.is(meaning) || !symbol.is(SymbolFlags::ALIAS) {
                return symbol;
            }
            symbol = self.alias_target(symbol);
        }
        self.unresolved_symbol()
    }

    pub fn global_symbol(&self, name: Atom) -> Option<Sym<'p>> {
        if name == Atom::GLOBAL_THIS {
            return Some(self.global_this());
        }
        self.names.globals.get_or(name, || {
            let mut parts = self.environment.global(name);
            // `declare namespace globalThis { var name: T }`
            let within = |outer: SymbolRef<'p>| Some(outer.file.symbol(*outer.get().exports()?.names.get(&name)?));
            parts.extend(self.environment.global(Atom::GLOBAL_THIS).into_iter().filter_map(within));
            let mut is_merged = merge_filter();
            parts.retain(|part| is_merged(*part));
            (!parts.is_empty()).then(|| self.new_symbol(name, &parts))
        })
    }

    pub fn symbol_in(&self, file: &'p SourceFile, id: SymbolId) -> Sym<'p> {
        let part = file.symbol(id);
        lazily(self.names.merged.cell(&self.store, part.key()), || {
            let declared = part.get();
            let merged = match declared.home() {
                Home::Local => None,
                Home::Global => self.global_symbol(declared.name),
                Home::Export(container) => self.exports_of(self.symbol_in(file, container)).own(declared.name),
            };
            merged
                .filter(|symbol| symbol.parts.get().contains(&part))
                .unwrap_or_else(|| self.new_symbol(declared.name, &[part]))
        })
    }

    /// The symbol that a class, interface, alias, enum, type parameter, function or variable declares.
    pub fn symbol_of_declaration(&self, node: NodeRef<'p>) -> Option<Sym<'p>> {
        let id = match node.kind() {
            Node::Class(_) => node.class()?.symbol,
            Node::Function(_) => node.function()?.symbol?,
            Node::TypeAlias { symbol, .. }
            | Node::TypeParameter { symbol, .. }
            | Node::Enum { symbol, .. }
            | Node::EnumMember { symbol, .. }
            | Node::Binding { symbol, .. } => symbol,
            Node::Variable { target, .. } | Node::Parameter { target, .. } | Node::BindingElement { target, .. } => {
                return self.symbol_of_declaration(node.to(target));
            }
            _ => return None,
        };
        Some(self.symbol_in(node.file, id))
    }

    fn new_symbol(&self, name: Atom, parts: &[SymbolRef<'p>]) -> Sym<'p> {
        let flags = parts.iter().fold(SymbolFlags::empty(), |flags, part| flags | part.get().flags);
        let (value, declared, parameters, target) = Default::default();
        Sym(self.store.alloc(SymData {
            name,
            flags: Cell::new(flags),
            parts: Cell::new(self.store.slice(parts)),
            value,
            declared,
            parameters,
            target,
        }))
    }

    /// A symbol with no declaration, that is `ty` both as a value and as a type.
    fn symbol_of_type(&self, name: Atom, ty: Ty<'p>) -> Sym<'p> {
        let symbol = self.new_symbol(name, &[]);
        symbol.flags.set(SymbolFlags::VARIABLE | SymbolFlags::TYPE_ALIAS | SymbolFlags::TYPE_MODULE);
        symbol.value.set(Noted::given(ty));
        symbol.declared.set(Noted::given(ty));
        symbol
    }

    pub(super) fn unresolved_symbol(&self) -> Sym<'p> {
        lazily(&self.names.unresolved, || self.symbol_of_type(Atom::EMPTY, self.known.unresolved))
    }

    fn untyped_symbol(&self) -> Sym<'p> {
        lazily(&self.names.untyped, || self.symbol_of_type(Atom::EMPTY, self.known.any))
    }

    fn global_this(&self) -> Sym<'p> {
        lazily(&self.names.global_this, || {
            self.symbol_of_type(Atom::GLOBAL_THIS, self.new_object(ObjectSource::GlobalThis, None, None))
        })
    }
}

/// `export { a as b }` offers `b` to importers, but does not bring it into the module's own scope. Nor does `exports.b = a`.
fn is_in_scope(symbol: Sym<'_>) -> bool {
    !(SymbolFlags::ALIAS | SymbolFlags::EXPANDO).contains(symbol.flags.get())
}

/// Says of each declaration of a name, in order, whether it merges with those before. An alias merges with no other
/// type, nor a class with a class. The first wins then, as where two versions of a package declare one global.
fn merge_filter() -> impl FnMut(SymbolRef<'_>) -> bool {
    let mut types = SymbolFlags::empty();
    move |part| {
        let own = part.get().flags & SymbolFlags::TYPE;
        let clashes = !types.is_empty() && !own.is_empty() && (types | own).contains(SymbolFlags::TYPE_ALIAS)
            || (types & own).contains(SymbolFlags::CLASS);
        types |= if clashes { SymbolFlags::empty() } else { own };
        !clashes
    }
}
