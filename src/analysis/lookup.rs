//! Finds the generic declaration that a user means by a name.

use super::places::owner_of;
use super::variances::{kind_of, parameters_in};
use super::{Checkers, Span};
use crate::checker::Mode;
use crate::program::{Environment, FileId, NodeRef, Origin, Program};
use crate::syntax::Atom;

const MAX_NEAR_MATCHES: usize = 5;

/// The Jaro-Winkler similarity from which a name counts as near.
const NEAR: f64 = 0.8;

/// A generic declaration, and the project that it is read in.
#[derive(Clone, Copy)]
pub struct Found<'p> {
    pub environment: Environment<'p>,
    pub node: NodeRef<'p>,
}

pub enum Miss {
    /// Each candidate, with its qualified name.
    Ambiguous(Vec<(Span, String)>),
    NotGeneric,
    /// With the nearest names.
    Unknown(Vec<String>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Types,
    /// Functions and methods too, where no type has the name.
    Anything,
}

/// Every class, interface, alias, function and method of the audited files, or of one of them.
pub fn declarations(program: &Program, file: Option<FileId>) -> impl Iterator<Item = Found<'_>> {
    program.projects().flat_map(move |project| {
        let files = project.files.iter().filter(move |&&id| file.is_none_or(|file| file == id));
        let nodes = files.flat_map(|&id| program.file(id).nodes());
        nodes.filter(|&node| kind_of(node).is_some()).map(move |node| Found { environment: project.environment, node })
    })
}

/// `name` may be qualified, as in `Shapes.Box` or `Store.map`. Only the overloads of a function give several results.
pub fn find<'p>(
    program: &'p Program,
    name: &str,
    file: Option<FileId>,
    wanted: Wanted,
) -> Result<Vec<Found<'p>>, Miss> {
    let last = Atom::new(name.rsplit('.').next().unwrap_or(name));
    let all = || declarations(program, file).filter(|found| wanted == Wanted::Anything || found.is_type());
    let is_meant = |found: &Found<'_>| {
        found.node.name().atom() == Some(last) && format!(".{}", owner_of(found.node)).ends_with(&format!(".{name}"))
    };
    let mut matches: Vec<Found<'p>> = all().filter(is_meant).collect();
    let exists = !matches.is_empty();
    matches.retain(Found::is_generic);
    prefer(&mut matches, Found::is_type);
    prefer(&mut matches, |found| owner_of(found.node) == name);
    if matches.len() > 1 {
        matches.retain(Found::is_first_part);
    }
    let Some(first) = matches.first() else {
        return match global(program, name).filter(|_| !exists && file.is_none()) {
            Some(found) => Ok(vec![found]),
            None if exists => Err(Miss::NotGeneric),
            None => Err(Miss::Unknown(nearest(last.as_str(), all().filter(Found::is_generic)))),
        };
    };
    let is_overload = |other: &Found<'p>| !other.is_type() && other.node.parent() == first.node.parent();
    if matches.len() == 1 || matches.iter().all(is_overload) {
        return Ok(matches);
    }
    Err(Miss::Ambiguous(matches.iter().map(|found| (name_span(found.node), owner_of(found.node))).collect()))
}

pub fn name_span(node: NodeRef<'_>) -> Span {
    let start = node.place().name_start;
    Span { file: node.file.id, start, end: start }
}

impl Found<'_> {
    pub fn is_type(&self) -> bool {
        self.node.function().is_none()
    }

    pub fn is_generic(&self) -> bool {
        !self.node.type_parameter_list().is_empty()
    }

    fn is_first_part(&self) -> bool {
        let arena = bumpalo::Bump::new();
        let checkers = Checkers::new(self.environment, &arena);
        parameters_in(&checkers, self.node.file).any(|parameter| parameter.parent() == self.node)
    }
}

fn prefer<'p>(matches: &mut Vec<Found<'p>>, is_better: impl Fn(&Found<'p>) -> bool) {
    if matches.iter().any(&is_better) {
        matches.retain(is_better);
    }
}

/// A generic type of the standard library, or another global one that the repository does not declare.
fn global<'p>(program: &'p Program, name: &str) -> Option<Found<'p>> {
    program.projects().find_map(|project| {
        let arena = bumpalo::Bump::new();
        let checkers = Checkers::new(project.environment, &arena);
        let symbol = checkers.get(Mode::Strict).global_symbol(Atom::new(name))?;
        let node = symbol.declarations().find(|node| node.function().is_none() && node.file.origin != Origin::Own)?;
        let node = program.file(node.file.id).node(node.id);
        Some(Found { environment: project.environment, node }).filter(Found::is_generic)
    })
}

fn nearest<'p>(name: &str, known: impl Iterator<Item = Found<'p>>) -> Vec<String> {
    let wanted = name.to_lowercase();
    let mut names: Vec<&str> = known.filter_map(|found| Some(found.node.name().atom()?.as_str())).collect();
    names.sort_unstable();
    names.dedup();
    let score = |name: &str| {
        let name = name.to_lowercase();
        let is_near = name.contains(&wanted) || strsim::damerau_levenshtein(&wanted, &name) <= 1;
        strsim::jaro_winkler(&wanted, &name).max(if is_near { NEAR } else { 0.0 })
    };
    let mut near: Vec<(f64, &str)> = names.into_iter().map(|name| (score(name), name)).collect();
    near.retain(|&(score, _)| score >= NEAR);
    near.sort_by(|a, b| b.0.total_cmp(&a.0));
    near.into_iter().take(MAX_NEAR_MATCHES).map(|(_, name)| name.to_owned()).collect()
}
