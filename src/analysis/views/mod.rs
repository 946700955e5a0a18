//! Use-site variance as plain declarations: `Store<out T>` is the part of `Store` that is safe to use covariantly.
//!
//! The law: where `Sub` extends `Super`, a `Store<Sub>` is a `StoreOut<Super>` and a `Store<Super>` is a `StoreIn<Sub>`.
//! It holds because every type in a view either varies the way that the view allows, or is a supertype of the original
//! that does. Results can be widened so; parameters cannot, and take their member with them.

mod members;
mod names;
mod project;
pub mod query;
mod source;
pub mod usage;

use bumpalo::Bump;
use indexmap::IndexMap;

use super::lookup::Found;
use super::variances::is_exported;
use crate::checker::positions::{Position, Positions};
use crate::checker::{Checker, Kind, Mode, Sym, Ty};
use crate::program::{NodeRef, Origin};
use crate::syntax::SymbolFlags;
use crate::text::{count, some_of};
use names::Names;
use query::{Piece, Query};
use source::{Code, Writer, unused_name};

/// Past this many views, a nested type becomes `unknown`.
const MAX_VIEWS: usize = 200;

const MAX_NAMED_MEMBERS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Modifier {
    Exact,
    Out,
    In,
    /// Bivariant: the opposite of what `in out` means on a declaration.
    InOut,
}

/// What becomes of a member whose result a view cannot give.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unreadable {
    Unknown,
    Dropped,
}

pub struct Views {
    pub declarations: Vec<String>,
    /// The query, in terms of the declarations.
    pub usage: String,
    pub warnings: Vec<String>,
}

/// A generic declaration, and a modifier for each of its parameters.
type Key<'p> = (Sym<'p>, Vec<Modifier>);

struct Generator<'c, 'p> {
    checker: &'c Checker<'p>,
    positions: Positions<'p>,
    writer: Writer<'c, 'p>,
    unreadable: Unreadable,
    /// Every view that has been asked for, with its name.
    views: IndexMap<Key<'p>, String>,
    /// The index of the view being written, and those of its parameters that have a modifier.
    current: usize,
    varying: Vec<(Ty<'p>, Modifier)>,
    /// The object types that are being spelled out.
    open: Vec<Ty<'p>>,
    /// The members of the current view that could not be written.
    unwritable: Vec<String>,
    warnings: Vec<String>,
}

impl Modifier {
    fn allowed(self) -> Position {
        match self {
            Modifier::Exact => Position::all(),
            Modifier::Out => Position::OUT,
            Modifier::In => Position::IN,
            Modifier::InOut => Position::empty(),
        }
    }

    pub fn suffix(self) -> &'static str {
        match self {
            Modifier::Exact => "",
            Modifier::Out => "Out",
            Modifier::In => "In",
            Modifier::InOut => "InOut",
        }
    }

    pub fn prefix(self) -> &'static str {
        match self {
            Modifier::Exact => "",
            Modifier::Out => "out ",
            Modifier::In => "in ",
            Modifier::InOut => "in out ",
        }
    }
}

/// Writes the views that `query` needs, to stand beside `home`. `find` gives the declaration of each name in the query.
pub fn generate<'p>(
    home: Found<'p>,
    query: &Query,
    unreadable: Unreadable,
    find: &dyn Fn(&str) -> Result<NodeRef<'p>, String>,
) -> Result<Views, String> {
    let arena = Bump::new();
    let checker = Checker::new(home.environment, Mode::Methods, &arena);
    let mut writer = Writer::new(&checker, Names::beside(&checker, home.node));
    let mut outer = checker.outer_parameters(home.node);
    outer.retain(|parameter| !parameter.is_this_type());
    writer.enter(&outer);
    let mut generator = Generator {
        checker: &checker,
        positions: Positions::default(),
        writer,
        unreadable,
        views: IndexMap::new(),
        current: 0,
        varying: Vec::new(),
        open: Vec::new(),
        unwritable: Vec::new(),
        warnings: Vec::new(),
    };
    let usage = generator.rewrite(query, &|name| find(name))?;
    let is_module = home.node.file.syntax.module.is_some() && home.node.file.origin == Origin::Own;
    let export = if is_module && is_exported(&checker, home.node) { "export " } else { "" };
    let (requested, mut declarations) = (generator.views.len(), Vec::new());
    while declarations.len() < generator.views.len() {
        generator.current = declarations.len();
        declarations.push(generator.declare(export, declarations.len() < requested));
    }
    if generator.views.len() >= MAX_VIEWS {
        generator.warnings.push(format!("stopped at {MAX_VIEWS} views; further nested types are `unknown`"));
    }
    Ok(Views { declarations, usage, warnings: generator.warnings })
}

impl<'p> Generator<'_, 'p> {
    fn rewrite(&mut self, query: &Query, find: &dyn Fn(&str) -> Result<NodeRef<'p>, String>) -> Result<String, String> {
        let mut text = String::new();
        for piece in query {
            let (name, arguments) = match piece {
                Piece::View { name, arguments } => (name, arguments),
                Piece::Text(plain) => {
                    text += plain;
                    continue;
                }
            };
            let symbol = self.checker.symbol_of_declaration(find(name)?).ok_or("it is not a type")?;
            let parameters = self.checker.local_parameters(symbol);
            if !self.checker.takes_type_arguments(&parameters, arguments.len()) {
                return Err(format!(
                    "`{name}` takes {}, not {}",
                    count(parameters.len(), "type argument"),
                    arguments.len()
                ));
            }
            let mut modifiers: Vec<Modifier> = arguments.iter().map(|&(modifier, _)| modifier).collect();
            modifiers.resize(parameters.len(), Modifier::Exact);
            let view = self.request((symbol, modifiers));
            let arguments: Result<Vec<_>, _> =
                arguments.iter().map(|(_, argument)| self.rewrite(argument, find)).collect();
            text += &Code::generic(&view, &arguments?).text;
        }
        Ok(text.trim_end().to_owned())
    }

    /// The name of a view, which will be written in its turn.
    fn request(&mut self, key: Key<'p>) -> String {
        if let Some(name) = self.views.get(&key) {
            return name.clone();
        }
        let suffixes: String = key.1.iter().map(|modifier| modifier.suffix()).collect();
        let is_taken = |name: &str| self.writer.names.is_taken(name) || self.views.values().any(|other| other == name);
        let name = unused_name(&format!("{}{suffixes}", key.0.name), is_taken);
        self.views.insert(key, name.clone());
        name
    }

    /// Takes back the views and mentions of an attempt that comes to nothing.
    fn attempt<T>(&mut self, write: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let (views, mentioned) = (self.views.len(), self.writer.mentioned.len());
        let result = write(self);
        if result.is_none() {
            self.views.truncate(views);
            self.writer.mentioned.truncate(mentioned);
        }
        result
    }

    fn declare(&mut self, export: &str, is_requested: bool) -> String {
        let Some(((symbol, modifiers), name)) = self.views.get_index(self.current) else { return String::new() };
        let (checker, symbol, name) = (self.checker, *symbol, name.clone());
        let parameters = checker.local_parameters(symbol);
        let all: Vec<(Ty<'p>, Modifier)> = parameters.iter().copied().zip(modifiers.iter().copied()).collect();
        let written: Vec<String> =
            all.iter().map(|&(ty, modifier)| modifier.prefix().to_owned() + &checker.display(ty)).collect();
        let title = Code::generic(symbol.name.as_str(), &written).text;
        self.varying = all.into_iter().filter(|&(_, modifier)| modifier != Modifier::Exact).collect();

        let before = self.writer.enter(&parameters);
        let list = self.writer.type_parameters(&parameters).unwrap_or_else(|| self.parameters_as_written(symbol));
        self.writer.mentioned.clear();
        let declared = checker.declared_type(symbol);
        let is_object =
            matches!(declared.kind, Kind::Object(_) | Kind::Mapped(_)) && !checker.is_generic_mapped(declared);
        let (body, is_empty) = if is_object || !symbol.is(SymbolFlags::TYPE_ALIAS) {
            let members = self.members(declared);
            let gutting = (is_requested && !members.lines.is_empty()).then(|| self.gutting(&members)).flatten();
            self.warnings.extend(gutting.map(|gutting| format!("{name} {gutting}")));
            let members: String = members.lines.iter().map(|member| format!("\n  {member};")).collect();
            let end = if members.is_empty() { "" } else { "\n" };
            (format!("interface {name}{list} {{{members}{end}}}"), members.is_empty())
        } else {
            let code = self.alias_body(declared);
            (format!("type {name}{list} = {};", code.as_ref().map_or("unknown", |code| &code.text)), code.is_none())
        };
        self.writer.scope.truncate(before);

        let unwritable = std::mem::take(&mut self.unwritable);
        if !unwritable.is_empty() {
            let members = some_of(&unwritable, MAX_NAMED_MEMBERS);
            self.warnings
                .push(format!("{name} lacks the types of {members}: they do not resolve, or have no name here"));
        }
        if is_requested {
            self.warn_if_useless(&name, is_empty);
        }
        format!("/** `{title}` */\n{export}{body}\n")
    }

    /// Only a view that was asked for can have a constraint that the writer cannot spell.
    fn parameters_as_written(&self, symbol: Sym<'p>) -> String {
        let owner = symbol.declarations().find(|node| !node.type_parameter_list().is_empty());
        let nodes = owner.into_iter().flat_map(|owner| owner.list(owner.type_parameter_list()));
        let text =
            |node: NodeRef<'p>| node.text()[(node.place().name_start - node.place().start) as usize..].to_owned();
        Code::generic("", &nodes.map(text).collect::<Vec<_>>()).text
    }

    fn warn_if_useless(&mut self, name: &str, is_empty: bool) {
        if is_empty {
            return self.warnings.push(format!("{name} has no members, so nearly every value fits it"));
        }
        for &(parameter, modifier) in
            self.varying.iter().filter(|(parameter, _)| !self.writer.mentioned.contains(parameter))
        {
            let hint = if modifier == Modifier::InOut { "; at a use site, that is what `in out` means" } else { "" };
            self.warnings.push(format!("no member of {name} mentions {}{hint}", self.checker.display(parameter)));
        }
    }
}
