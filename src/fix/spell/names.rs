//! The name of a declaration at one place: one that is in scope, or one imported the way that the files nearby do.
//!
//! No specifier is made up but a relative one within the project. So an edit never adds a dependency to a package.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Speller, is_expansion, word};
use crate::checker::{Sym, Ty};
use crate::discover::{PackageId, ProjectId, paths};
use crate::fix::edit::{Import, ImportForm, Splice};
use crate::program::{FileId, NodeRef, Origin, Program, Resolution, SourceFile};
use crate::syntax::{AliasTarget, Atom, Home, Node, RequestId, ScopeId, SymbolFlags};

/// The release that brought `import type`.
const IMPORT_TYPE: (u32, u32) = (3, 8);

/// Files that resolve a package's name alike, and may depend on the same packages.
type Neighbourhood = (Option<ProjectId>, Option<PackageId>);

/// The imports of the repository's own files.
#[derive(Default)]
pub struct Catalog {
    /// The files that were catalogued, in order.
    files: Vec<FileId>,
    imports: FxHashMap<Neighbourhood, Vec<(FileId, RequestId, Atom, ImportForm)>>,
    /// The files that an `export *` names.
    passed_on: FxHashSet<FileId>,
    /// By importing file, symbol and meaning. Working one out reads every import nearby.
    ways: Mutex<FxHashMap<(FileId, u64, SymbolFlags), Vec<Import>>>,
}

#[derive(Clone, Copy)]
struct Precedent<'p> {
    file: &'p SourceFile,
    request: RequestId,
    local: Atom,
    form: ImportForm,
}

impl Catalog {
    pub fn new(program: &Program) -> Self {
        Catalog::of(program, program.own_files())
    }

    /// One that knows only some of the repository's files.
    pub fn of<'p>(program: &'p Program, files: impl Iterator<Item = &'p SourceFile>) -> Self {
        let mut catalog = Catalog::default();
        for file in files {
            catalog.files.push(file.id);
            let imports = imports_of(file).map(|import| (file.id, import.request, import.local, import.form));
            catalog.imports.entry(neighbourhood(program, file.id)).or_default().extend(imports);
            let stars = file.syntax.symbols.iter().filter_map(|symbol| symbol.exports()).flat_map(|it| &it.stars);
            for &request in stars {
                if let Resolution::File(target) = file.resolution(request) {
                    catalog.passed_on.insert(target);
                }
            }
        }
        catalog
    }

    pub fn files<'p>(&self, program: &'p Program) -> impl Iterator<Item = &'p SourceFile> {
        self.files.iter().map(|&file| program.file(file))
    }

    fn near<'p>(&self, program: &'p Program, file: FileId) -> impl Iterator<Item = Precedent<'p>> {
        let imports = self.imports.get(&neighbourhood(program, file)).into_iter().flatten();
        imports.map(|&(file, request, local, form)| Precedent { file: program.file(file), request, local, form })
    }
}

fn neighbourhood(program: &Program, file: FileId) -> Neighbourhood {
    (program.project_of(file), program.package_of(file))
}

/// In source order.
fn imports_of(file: &SourceFile) -> impl Iterator<Item = Precedent<'_>> {
    let aliases = file
        .syntax
        .symbols
        .iter()
        .filter(|symbol| symbol.flags.contains(SymbolFlags::ALIAS) && symbol.home() == Home::Local);
    aliases.filter_map(move |symbol| {
        let (request, form) = match file.node(symbol.declarations()[0]).kind() {
            Node::Alias(AliasTarget::Export { request, name }) if name == Atom::DEFAULT => {
                (request, ImportForm::Default)
            }
            Node::Alias(AliasTarget::Export { request, .. }) => (request, ImportForm::Named),
            Node::Alias(AliasTarget::Namespace(request) | AliasTarget::Require(request)) => {
                (request, ImportForm::Namespace)
            }
            _ => return None,
        };
        Some(Precedent { file, request, local: symbol.name, form })
    })
}

impl Precedent<'_> {
    fn specifier(self) -> &'static str {
        self.file.syntax.requests[self.request.0 as usize].specifier.as_str()
    }

    fn resolution(self) -> Resolution {
        self.file.resolution(self.request)
    }
}

/// The scope in which a type written at `place` is looked up.
pub fn scope_of(place: NodeRef<'_>) -> ScopeId {
    let syntax = &place.file.syntax;
    let own = |node: NodeRef<'_>| match (node.kind(), node.function()) {
        (Node::Identifier { scope, .. } | Node::JsxAttributes { scope, .. }, _) => Some(scope),
        (_, Some(function)) if node != place => {
            let first =
                node.list(function.parameters).flat_map(NodeRef::subtree).find_map(|node| match node.kind() {
                    Node::Binding { symbol, .. } => Some(symbol),
                    _ => None,
                })?;
            syntax.locals.iter().find(|(_, symbol)| **symbol == first).map(|((scope, _), _)| *scope)
        }
        _ => None,
    };
    // Below a function, a class or a conditional type, a name may be in a scope of theirs.
    let opens_scope = |node: NodeRef<'_>| {
        matches!(
            node.kind(),
            Node::Function(_)
                | Node::Class(_)
                | Node::TypeAlias { .. }
                | Node::MappedType { .. }
                | Node::ConditionalType { .. }
        )
    };
    let within = |holder: NodeRef<'_>| {
        let is_level = |node: &NodeRef<'_>| !node.ancestors().take_while(|above| above.id > holder.id).any(opens_scope);
        holder.subtree().filter(|node| node.function().is_none()).filter(is_level).find_map(own)
    };
    std::iter::once(place)
        .chain(place.ancestors())
        .find_map(|node| own(node).or_else(|| within(node)))
        .unwrap_or(ScopeId::FILE)
}

impl<'p> Speller<'_, 'p> {
    pub(super) fn name(&mut self, symbol: Sym<'p>, meaning: SymbolFlags) -> Option<String> {
        self.name_in_scope(symbol, meaning).or_else(|| self.imported_name(symbol, meaning)).or_else(|| {
            let namespace = self.namespace_of(symbol)?;
            Some(format!("{}.{}", self.name(namespace, SymbolFlags::NAMESPACE)?, word(symbol.name)?))
        })
    }

    /// The name by which code here can use `symbol` at run time.
    pub fn value_name(&self, symbol: Sym<'p>) -> Option<String> {
        let (file, name) = (self.place.file, self.name_in_scope(symbol, SymbolFlags::VALUE)?);
        let local = file.syntax.locals.get(&(ScopeId::FILE, Atom::new(name.split('.').next()?)));
        let import = local.map(|&local| file.node(file.syntax.symbol(local).declarations()[0]));
        let is_type_only = import.filter(|node| matches!(node.kind(), Node::Alias(_))).is_some_and(|node| {
            let head = &file.text[..node.place().end as usize];
            let statement = &head[head.rfind("import ").unwrap_or_default()..];
            let specifier = statement.rsplit([',', '{']).next().unwrap_or_default();
            statement.starts_with("import type ") || specifier.trim_start().starts_with("type ")
        });
        (!is_type_only).then_some(name)
    }

    /// The name of one of the standard library's types, unless something hides it here.
    pub fn utility(&self, name: &str) -> Option<String> {
        let symbol = self.checker.global_symbol(Atom::new(name))?;
        let is_standard = symbol.declarations().all(|node| node.file.origin == Origin::StandardLibrary);
        self.name_in_scope(symbol, SymbolFlags::TYPE).filter(|_| is_standard)
    }

    /// A type whose own module is out of reach may be on offer from one that the file imports: `type Row = Db.Row`.
    pub(super) fn name_of_synonym(&mut self, symbol: Sym<'p>) -> Option<String> {
        let checker = self.checker;
        let offered = |import: Precedent<'p>| {
            let found = checker.exports_of(checker.module_of(import.file, import.request)).get(symbol.name)?;
            Some(checker.resolve_meaning(found, SymbolFlags::TYPE))
        };
        let is_synonym = |&other: &Sym<'p>| {
            other.is(SymbolFlags::TYPE)
                && checker.local_parameters(symbol).items().is_empty()
                && checker.declared_type(other) == checker.declared_type(symbol)
        };
        let synonym = imports_of(self.place.file).filter_map(offered).find(is_synonym)?;
        self.name(synonym, SymbolFlags::TYPE)
    }

    /// `import("kit").Drop`, where the file imports that module and has a `Drop` of its own.
    pub(super) fn name_by_import_type(&self, symbol: Sym<'p>) -> Option<String> {
        let (checker, name) = (self.checker, word(symbol.name)?);
        let offers = |import: &Precedent<'p>| {
            self.offers(checker.module_of(import.file, import.request), symbol.name, symbol, SymbolFlags::TYPE)
        };
        let import = imports_of(self.place.file).find(offers).filter(|_| self.may_import())?;
        Some(format!("import({}).{name}", self.quoted(Atom::new(import.specifier()))))
    }

    /// An alias of this file or the standard library's `PropertyKey`, if it has the members of a union which has lost its name.
    pub(super) fn name_of_equal(&self, ty: Ty<'p>) -> Option<String> {
        let (checker, file) = (self.checker, self.place.file);
        let is_plain = |node: &NodeRef<'p>| {
            matches!(node.kind(), Node::TypeAlias { type_parameters, .. } if type_parameters.is_empty())
                && !node.contains(self.place)
        };
        let aliases = file.nodes().filter(is_plain).filter_map(|node| checker.symbol_of_declaration(node));
        let aliases = aliases.filter(|_| is_expansion(ty)).chain(checker.global_symbol(Atom::new("PropertyKey")));
        let mut equal = aliases.filter(|&alias| checker.declared_type(alias).union_members().eq(ty.union_members()));
        equal.find_map(|alias| self.name_in_scope(alias, SymbolFlags::TYPE))
    }

    /// A type that a file nearby keeps to itself gets an `export`, which emits nothing.
    pub(super) fn name_once_exported(&mut self, symbol: Sym<'p>) -> Option<String> {
        let file = self.place.file;
        let [part] = symbol.parts.get() else { return None };
        let (home, &[declaration]) = (part.file, part.get().declarations()) else { return None };
        let start = home.node(declaration).place().start as usize;
        let is_plain_type = ["type ", "interface "].iter().any(|keyword| home.text[start..].starts_with(keyword))
            && home.text[..start].rsplit('\n').next().is_some_and(str::is_empty)
            && home.syntax.locals.get(&(ScopeId::FILE, symbol.name)).is_some_and(|&id| home.symbol(id) == *part);
        let exports = self.checker.exports_of(self.checker.symbol_in(home, home.syntax.module?));
        let is_taken = [symbol.name, Atom::EXPORT_EQUALS].iter().any(|&name| exports.get(name).is_some());
        // Through `export *`, the new name would reach a package's users, and could clash with another.
        let is_passed_on = self.catalog.passed_on.contains(&home.id);
        if !is_plain_type
            || is_taken
            || home.is_declaration
            || !self.is_near(home)
            || !self.may_import()
            || is_passed_on
        {
            return None;
        }
        let (specifier, resolution) = (self.specifier_of(home)?, Resolution::File(home.id));
        let import = Import { file: file.id, local: symbol.name, form: ImportForm::Named, specifier, resolution };
        self.is_free(&import).then_some(())?;
        if !self.imports.contains(&import) {
            self.imports.push(import);
            self.exports.push((symbol.name, Splice::insert(home.id, start, "export ")));
        }
        Some(symbol.name.to_string())
    }

    /// Whether a relative specifier may lead to `other`.
    fn is_near(&self, other: &SourceFile) -> bool {
        let (program, file) = (self.program(), self.place.file);
        other.origin == Origin::Own
            && other.id != file.id
            && neighbourhood(program, other.id) == neighbourhood(program, file.id)
    }

    fn may_import(&self) -> bool {
        let (program, file) = (self.program(), self.place.file);
        let project = program.project_of(file.id).map(|project| program.repository().project(project));
        file.syntax.module.is_some()
            && project.is_some_and(|project| project.typescript.as_ref().is_none_or(|it| it.release >= IMPORT_TYPE))
    }

    pub(super) fn name_in_scope(&self, symbol: Sym<'p>, meaning: SymbolFlags) -> Option<String> {
        let file = self.place.file;
        let meant = |name, meaning| self.meant(file, self.scope, name, meaning);
        let mut names = std::iter::once(symbol.name).chain(imports_of(file).map(|import| import.local));
        if let Some(name) = names.find(|&name| meant(name, meaning) == Some(symbol)) {
            return word(name).map(str::to_owned);
        }
        let offers = |import: &Precedent<'p>| {
            meant(import.local, SymbolFlags::NAMESPACE)
                .is_some_and(|module| self.offers(module, symbol.name, symbol, meaning))
        };
        let qualifier = match imports_of(file).find(offers) {
            Some(import) => import.local.to_string(),
            None => self.name_in_scope(self.namespace_of(symbol)?, SymbolFlags::NAMESPACE)?,
        };
        Some(format!("{qualifier}.{}", word(symbol.name)?))
    }

    fn program(&self) -> &'p Program {
        self.checker.environment.program
    }

    fn meant(&self, file: &'p SourceFile, scope: ScopeId, name: Atom, meaning: SymbolFlags) -> Option<Sym<'p>> {
        self.checker.lookup(file, scope, name, meaning).map(|found| self.checker.resolve_meaning(found, meaning))
    }

    fn offers(&self, module: Sym<'p>, name: Atom, symbol: Sym<'p>, meaning: SymbolFlags) -> bool {
        self.checker
            .exports_of(module)
            .get(name)
            .is_some_and(|found| self.checker.resolve_meaning(found, meaning) == symbol)
    }

    fn namespace_of(&self, symbol: Sym<'p>) -> Option<Sym<'p>> {
        let part = symbol.parts.get().first()?;
        let Home::Export(owner) = part.get().home() else { return None };
        Some(self.checker.symbol_in(part.file, owner)).filter(|owner| word(owner.name).is_some())
    }

    fn imported_name(&mut self, symbol: Sym<'p>, meaning: SymbolFlags) -> Option<String> {
        self.may_import().then_some(())?;
        let key = (self.place.file.id, symbol.parts.get().first()?.key(), meaning);
        let cache = || self.catalog.ways.lock().unwrap_or_else(PoisonError::into_inner);
        let known = cache().get(&key).cloned();
        let ways = known.unwrap_or_else(|| {
            let ways = self.ways_to_import(symbol, meaning);
            cache().insert(key, ways.clone());
            ways
        });
        let import = ways.into_iter().find(|import| self.is_free(import))?;
        let name = match import.form {
            ImportForm::Namespace => format!("{}.{}", import.local, symbol.name),
            ImportForm::Named | ImportForm::Default => import.local.to_string(),
        };
        self.imports.push(import);
        Some(name)
    }

    /// A new name must not hide another, nor be hidden.
    fn is_free(&self, import: &Import) -> bool {
        let (file, local) = (self.place.file, import.local);
        word(local).is_some()
            && !file.syntax.symbols.iter().any(|symbol| symbol.name == local)
            && !file.nodes().any(|node| node.is_identifier(local))
            && self.imports.iter().all(|other| other.local != local || other == import)
    }

    /// The best first: from a module that the file imports already, then as most of its neighbours do.
    fn ways_to_import(&self, symbol: Sym<'p>, meaning: SymbolFlags) -> Vec<Import> {
        let (checker, file) = (self.checker, self.place.file);
        let Some(home) = symbol.parts.get().first().map(|part| part.file) else { return Vec::new() };
        let way =
            |specifier: String, resolution, local, form| Import { file: file.id, local, form, specifier, resolution };
        let forms = |module: Sym<'p>| {
            let exported = [(symbol.name, ImportForm::Named), (Atom::DEFAULT, ImportForm::Default)].into_iter();
            exported.filter(move |&(name, _)| self.offers(module, name, symbol, meaning)).map(|(_, form)| form)
        };
        let needs_extension = needs_extension(file);
        let mut votes: BTreeMap<(&str, &str, u8), (usize, Import)> = BTreeMap::new();
        let mut modules: FxHashMap<(&str, Option<FileId>), Option<ImportForm>> = FxHashMap::default();
        let mut packages: FxHashMap<&str, bool> = FxHashMap::default();
        for other in self.catalog.near(self.program(), file.id) {
            let (specifier, resolution) = (other.specifier(), other.resolution());
            let target = if let Resolution::File(target) = resolution { Some(target) } else { None };
            let is_own = other.file.id == file.id;
            // Looking into a dependency lowers it, so only the likely ones are asked.
            let mut is_from_home = || *packages.entry(specifier).or_insert_with(|| is_package_of(specifier, home));
            let is_likely = is_own || other.local == symbol.name || target == Some(home.id) || is_from_home();
            if !is_likely || target == Some(file.id) {
                continue;
            }
            let module = || forms(checker.exports_of(checker.module_of(other.file, other.request)).value()).next();
            let Some(form) = *modules.entry((specifier, target)).or_insert_with(module) else { continue };
            let (local, form) = match (other.form, form) {
                (ImportForm::Namespace, ImportForm::Named) => (other.local, ImportForm::Namespace),
                _ => (symbol.name, form),
            };
            let written = match target.filter(|_| paths::is_relative(specifier) && !is_own) {
                Some(_) => {
                    relative_to(file, &paths::join(other.file.path.parent().unwrap_or(&other.file.path), specifier))
                }
                None => Some(specifier.to_owned()),
            };
            let is_usable =
                |written: &String| !paths::is_relative(written) || has_extension(written) || !needs_extension;
            let Some(written) = written.filter(is_usable) else { continue };
            let key = (Atom::new(&written).as_str(), local.as_str(), form as u8);
            votes.entry(key).or_insert_with(|| (0, way(written, resolution, local, form))).0 +=
                if is_own { usize::from(u16::MAX) } else { 1 };
        }
        let mut ways: Vec<(usize, Import)> = votes.into_values().collect();
        // A file that never leaves its folder by `../` has an alias for that.
        let climbs = |specifier: &str| specifier.starts_with("../");
        let may_climb = imports_of(file).any(|import| climbs(import.specifier()));
        ways.sort_by_key(|(votes, way)| (!may_climb && climbs(&way.specifier), std::cmp::Reverse(*votes)));
        let direct = home.syntax.module.filter(|_| self.is_near(home)).and_then(|module| {
            let form = forms(checker.symbol_in(home, module)).next()?;
            Some(way(self.specifier_of(home)?, Resolution::File(home.id), symbol.name, form))
        });
        ways.into_iter().map(|(_, import)| import).chain(direct).collect()
    }

    /// The relative specifier of a file, with the extension that the imports nearby have.
    fn specifier_of(&self, target: &SourceFile) -> Option<String> {
        let file = self.place.file;
        let path = relative_to(file, &target.path)?;
        let stem = path.strip_suffix(".d.ts").or(path.strip_suffix(".ts")).or(path.strip_suffix(".tsx"))?;
        let near = imports_of(file).chain(self.catalog.near(self.program(), file.id));
        let is_script = |other: &Precedent<'p>| {
            let is_source = |id| self.program().file(id).name.ends_with(".ts");
            paths::is_relative(other.specifier()) && matches!(other.resolution(), Resolution::File(id) if is_source(id))
        };
        Some(match near.into_iter().find(is_script).map(Precedent::specifier) {
            Some(model) if model.ends_with(".ts") => path.clone(),
            Some(model) if !model.ends_with(".js") && !needs_extension(file) => stem.to_owned(),
            // Every kind of resolution takes this form.
            _ => format!("{stem}.js"),
        })
    }
}

/// Whether `file` may be an ES module of Node.js, in which a relative specifier needs its extension.
fn needs_extension(file: &SourceFile) -> bool {
    let mut relative = imports_of(file).map(Precedent::specifier).filter(|it| paths::is_relative(it)).peekable();
    file.name.ends_with(".mts")
        || file.name.ends_with(".mjs")
        || relative.peek().is_some() && relative.all(has_extension)
}

fn has_extension(specifier: &str) -> bool {
    specifier
        .rsplit_once('.')
        .is_some_and(|(_, end)| ["js", "jsx", "mjs", "cjs", "ts", "tsx", "mts", "cts"].contains(&end))
}

fn relative_to(file: &SourceFile, target: &std::path::Path) -> Option<String> {
    let path = paths::relative(file.path.parent()?, target);
    Some(if paths::is_relative(&path) { path } else { format!("./{path}") })
}

fn is_package_of(specifier: &str, file: &SourceFile) -> bool {
    let package = paths::split_package(specifier).0;
    let holds = |name: &str| file.name.contains(&format!("node_modules/{name}/"));
    // A workspace's package is known by its folder alone, and its files are lowered already.
    !paths::is_relative(specifier)
        && if file.origin == Origin::Own {
            package == specifier
        } else {
            holds(package) || holds(&paths::types_package(package))
        }
}
