//! Scopes, and the tables that declarations go into.

use super::Lowerer;
use crate::syntax::{
    Atom, Exports, FunctionKind, Home, List, Node, NodeId, Scope, ScopeId, Symbol, SymbolFlags, SymbolId, VariableKind,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Table {
    Locals(ScopeId),
    Globals,
    Exports(SymbolId),
}

/// How a declaration is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Export {
    No,
    Named,
    Default,
}

/// Where the names declared at the current place go.
#[derive(Clone, Copy)]
pub(super) struct Names {
    pub scope: ScopeId,
    /// For a declaration without `export`.
    pub block: Table,
    /// For a `var` without `export`.
    pub hoisted: Table,
    /// For a declaration with `export`.
    pub exported: Table,
    /// The scope of the enclosing function's parameters, which a `var` of the same name joins.
    pub parameters: Option<ScopeId>,
    /// The scope of the conditional type whose `extends` clause this is.
    pub inferred: Option<ScopeId>,
}

impl Names {
    pub const SCRIPT: Names = Names {
        scope: ScopeId::FILE,
        block: Table::Globals,
        hoisted: Table::Globals,
        exported: Table::Globals,
        parameters: None,
        inferred: None,
    };
}

/// `owner.name = value`. It is bound last, since a function may be declared below its properties.
pub(super) struct Expando {
    pub names: Names,
    pub owner: Atom,
    pub name: Atom,
    pub assignment: NodeId,
}

impl Lowerer<'_> {
    pub(super) fn new_scope(&mut self, container: Option<SymbolId>) -> ScopeId {
        self.out.scopes.push(Scope { parent: Some(self.names.scope), container });
        self.scope_is_used.push(container.is_some());
        ScopeId(self.out.scopes.len() as u32 - 1)
    }

    pub(super) fn in_scope<T>(&mut self, scope: ScopeId, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.names;
        self.names = Names { scope, block: Table::Locals(scope), ..outer };
        let result = lower(self);
        self.names = outer;
        result
    }

    pub(super) fn scoped<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let scope = self.new_scope(None);
        self.in_scope(scope, lower)
    }

    /// A symbol in no table, declared by the node that is being built.
    pub(super) fn new_symbol(&mut self, name: Atom, flags: SymbolFlags) -> SymbolId {
        self.out.symbols.push(Symbol::new(name, flags, self.parent));
        SymbolId(self.out.symbols.len() as u32 - 1)
    }

    /// Makes the node that is being built a declaration of `name` in `table`.
    pub(super) fn declare_in(&mut self, table: Table, name: Atom, flags: SymbolFlags) -> SymbolId {
        let fresh = SymbolId(self.out.symbols.len() as u32);
        let (symbol, home) = match table {
            Table::Locals(scope) => {
                self.scope_is_used[scope.0 as usize] = true;
                (*self.out.locals.entry((scope, name)).or_insert(fresh), Home::Local)
            }
            Table::Globals => (*self.out.globals.entry(name).or_insert(fresh), Home::Global),
            Table::Exports(owner) => (*self.exports(owner).names.entry(name).or_insert(fresh), Home::Export(owner)),
        };
        if symbol == fresh {
            self.new_symbol(name, flags);
            self.out.symbols[symbol.0 as usize].set_home(home);
        } else {
            self.redeclare(symbol, flags);
        }
        symbol
    }

    pub(super) fn redeclare(&mut self, symbol: SymbolId, flags: SymbolFlags) {
        let symbol = &mut self.out.symbols[symbol.0 as usize];
        symbol.flags |= flags;
        symbol.add_declaration(self.parent);
    }

    /// Declares anything but a variable. Only a default export can be without a name.
    pub(super) fn declare(&mut self, name: Option<Atom>, flags: SymbolFlags, export: Export) -> SymbolId {
        match (name, export) {
            (None, _) => self.declare_in(self.names.exported, Atom::DEFAULT, flags),
            (Some(name), Export::No) => self.declare_in(self.names.block, name, flags),
            (Some(name), Export::Named) => self.declare_in(self.names.exported, name, flags),
            (Some(name), Export::Default) => {
                let symbol = self.declare_in(Table::Locals(self.names.scope), name, flags);
                if let Table::Exports(owner) = self.names.exported {
                    self.exports(owner).names.entry(Atom::DEFAULT).or_insert(symbol);
                }
                symbol
            }
        }
    }

    pub(super) fn declare_variable(&mut self, table: Table, name: Atom) -> SymbolId {
        let parameters = self.names.parameters.filter(|_| table == self.names.hoisted).map(Table::Locals);
        let shadowed = parameters.filter(|&parameters| {
            self.find(parameters, name).is_some_and(|found| self.out.symbol(found).flags == SymbolFlags::VARIABLE)
        });
        self.declare_in(shadowed.unwrap_or(table), name, SymbolFlags::VARIABLE)
    }

    pub(super) fn exports(&mut self, owner: SymbolId) -> &mut Exports {
        self.out.symbols[owner.0 as usize].exports_mut()
    }

    pub(super) fn find(&self, table: Table, name: Atom) -> Option<SymbolId> {
        match table {
            Table::Locals(scope) => self.out.locals.get(&(scope, name)).copied(),
            Table::Globals => self.out.globals.get(&name).copied(),
            Table::Exports(owner) => self.out.symbol(owner).exports()?.names.get(&name).copied(),
        }
    }

    pub(super) fn bind_expandos(&mut self) {
        for Expando { names, owner, name, assignment } in std::mem::take(&mut self.expandos) {
            let tables = [names.block, names.hoisted, names.exported];
            let Some(owner) = tables.into_iter().find_map(|table| self.find(table, owner)) else { continue };
            let table = Table::Exports(owner);
            let is_declared =
                self.find(table, name).is_some_and(|found| self.out.symbol(found).flags != SymbolFlags::EXPANDO);
            if self.takes_expandos(owner) && !is_declared {
                self.parent = assignment;
                self.declare_in(table, name, SymbolFlags::EXPANDO);
            }
        }
    }

    fn takes_expandos(&self, symbol: SymbolId) -> bool {
        let function_kind = |node| match self.kind(node) {
            Node::Function(index) => Some(self.out.functions[index as usize].kind),
            _ => None,
        };
        self.out.symbol(symbol).declarations().iter().any(|&declaration| match self.kind(declaration) {
            // In JavaScript a class takes them too, and so does `var api = {}`.
            Node::Class(_) => self.out.is_javascript,
            Node::Variable { init: Some(init), .. } if self.out.is_javascript => {
                function_kind(init).is_some() || self.kind(init) == Node::Object { members: List::EMPTY }
            }
            Node::Variable { init: Some(init), kind: VariableKind::Const, .. } => function_kind(init).is_some(),
            _ => function_kind(declaration) == Some(FunctionKind::Declaration),
        })
    }

    /// Most blocks declare nothing, and each scope costs every name below it a lookup.
    pub(super) fn drop_empty_scopes(&mut self) {
        let mut nearest: Vec<ScopeId> = Vec::with_capacity(self.out.scopes.len());
        for (index, scope) in self.out.scopes.iter_mut().enumerate() {
            scope.parent = scope.parent.map(|parent| nearest[parent.0 as usize]);
            nearest.push(scope.parent.filter(|_| !self.scope_is_used[index]).unwrap_or(ScopeId(index as u32)));
        }
        for node in &mut self.out.nodes {
            if let Node::Identifier { scope, .. } | Node::JsxAttributes { scope, .. } = node {
                *scope = nearest[scope.0 as usize];
            }
        }
    }
}
