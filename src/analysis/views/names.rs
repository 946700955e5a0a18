//! How to refer to a declaration from the place where a view is pasted, without adding an import.

use std::path::Path;

use crate::checker::{Checker, Memo, Sym};
use crate::program::{NodeRef, Origin, SourceFile};
use crate::syntax::{Atom, Home, Node, RequestId, ScopeId, SymbolFlags};

/// Namespaces nest less deeply than this, and aliases of them could go round in circles.
const MAX_QUALIFIERS: usize = 8;

pub struct Names<'c, 'p> {
    checker: &'c Checker<'p>,
    file: &'p SourceFile,
    scope: ScopeId,
    /// The file's imports, by name.
    imports: Vec<(&'static str, Sym<'p>)>,
    known: Memo<(Sym<'p>, SymbolFlags), Option<&'p str>>,
}

impl<'c, 'p> Names<'c, 'p> {
    /// For code that stands next to `declaration`.
    pub fn beside(checker: &'c Checker<'p>, declaration: NodeRef<'p>) -> Self {
        let (file, syntax) = (declaration.file, &declaration.file.syntax);
        let inner = declaration.subtree().find_map(|node| match node.kind() {
            Node::Identifier { scope, .. } => Some(scope),
            _ => None,
        });
        let (own, name) =
            (checker.symbol_of_declaration(declaration), declaration.name().atom().unwrap_or(Atom::EMPTY));
        let outward = std::iter::successors(inner, |scope| syntax.scopes[scope.0 as usize].parent);
        let sees_it = |&scope: &ScopeId| checker.lookup(file, scope, name, SymbolFlags::TYPE) == own;
        let top_level = syntax.locals.iter().filter(|((scope, _), _)| *scope == ScopeId::FILE);
        let mut imports: Vec<_> =
            top_level.map(|((_, name), &id)| (name.as_str(), checker.symbol_in(file, id))).collect();
        imports.retain(|(_, symbol)| symbol.is(SymbolFlags::ALIAS));
        imports.sort_by_key(|&(name, _)| name);
        let scope = outward.filter(sees_it).last().unwrap_or(ScopeId::FILE);
        Names { checker, file, scope, imports, known: Memo::default() }
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.checker.lookup(self.file, self.scope, Atom::new(name), SymbolFlags::TYPE).is_some()
    }

    /// `Box`, `Shapes.Box` or `import("./shapes.js").Box`.
    pub fn of(&self, symbol: Sym<'p>, meaning: SymbolFlags) -> Option<String> {
        self.known
            .get_or((symbol, meaning), || Some(self.checker.store.text(&self.qualified(symbol, meaning, 0)?)))
            .map(str::to_owned)
    }

    fn qualified(&self, symbol: Sym<'p>, meaning: SymbolFlags, depth: usize) -> Option<String> {
        let checker = self.checker;
        let leads_here =
            |found: Option<Sym<'p>>| found.is_some_and(|found| checker.resolve_meaning(found, meaning) == symbol);
        let means_it = |name: &str| leads_here(checker.lookup(self.file, self.scope, Atom::new(name), meaning));
        let mut direct = std::iter::once(symbol.name.as_str()).chain(self.imports.iter().map(|&(name, _)| name));
        if let Some(name) = direct.find(|&name| is_identifier(name) && name != "default" && means_it(name)) {
            return Some(name.to_owned());
        }
        let member_of = |container: Sym<'p>| {
            [symbol.name, Atom::DEFAULT].into_iter().find(|&name| leads_here(checker.exports_of(container).get(name)))
        };
        let through_import = self.imports.iter().find_map(|&(name, import)| {
            let container = checker.resolve_meaning(import, SymbolFlags::NAMESPACE);
            Some(format!("{name}.{}", member_of(container)?))
        });
        let part = symbol.parts.get().first().filter(|_| depth < MAX_QUALIFIERS)?;
        let through_requests = |file: &'p SourceFile| {
            file.syntax.requests.iter().zip(0..).find_map(|(request, id)| {
                let specifier = request.specifier.as_str();
                let is_usable = file.id == self.file.id || !specifier.starts_with(['.', '#']);
                let name = is_usable.then(|| member_of(checker.module_of(file, RequestId(id))))??;
                Some(format!("import({}).{name}", quoted(specifier)))
            })
        };
        let through_container = || {
            let id = if let Home::Export(id) = part.get().home() { id } else { part.file.syntax.module? };
            let container = checker.symbol_in(part.file, id);
            let name = member_of(container)?;
            let prefix = match container.name.as_str() {
                _ if Some(id) == part.file.syntax.module => self.import_of(part.file)?,
                ambient if ambient.starts_with('"') => format!("import({ambient})"),
                _ => self.qualified(container, SymbolFlags::NAMESPACE, depth + 1)?,
            };
            Some(format!("{prefix}.{name}"))
        };
        let own_files = checker.environment.program.own_files();
        through_import
            .or_else(|| through_requests(self.file))
            .or_else(through_container)
            .or_else(|| own_files.filter(|_| part.file.origin == Origin::Dependency).find_map(through_requests))
    }

    /// With the extension that every kind of module resolution accepts.
    fn import_of(&self, target: &SourceFile) -> Option<String> {
        let folder = self.file.path.parent().filter(|_| target.origin == Origin::Own)?;
        let (up, common) = folder.ancestors().enumerate().find(|(_, above)| target.path.starts_with(above))?;
        let below: &Path = target.path.strip_prefix(common).ok()?;
        let path = below.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/");
        let (stem, extension) = path.rsplit_once('.')?;
        let (stem, extension) =
            (stem.strip_suffix(".d").unwrap_or(stem), extension.replace("tsx", "ts").replace("ts", "js"));
        let start = if up == 0 { "./".to_owned() } else { "../".repeat(up) };
        Some(format!("import({})", quoted(&format!("{start}{stem}.{extension}"))))
    }
}

pub fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| !c.is_numeric()) && name.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '$'))
}

pub fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}
