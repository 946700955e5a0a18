//! Why a type parameter has its variance: the chain of members behind each direction, and what keeps it from being
//! covariant. Also where the compiler's measurement allows too much, and the annotation that cures that.

use bumpalo::Bump;

use super::annotations::{can_be_annotated, without_bivariance};
use super::lookup::{Found, name_span};
use super::measurements::{Measurements, own_mode};
use super::places::owner_of;
use super::variances::{locate, row_of};
use super::{Annotation, Checkers, Span, Variance, VarianceRow};
use crate::checker::positions::{Aim, Link, Part, Position, Positions, Subject, Via};
use crate::checker::{Checker, Measured, Mode, Notes, SignatureKind, Sym, Ty, printable_name};
use crate::program::NodeRef;
use crate::syntax::{Atom, Modifiers};

const MODES: [Mode; 3] = [Mode::Loose, Mode::Strict, Mode::Methods];

pub struct Reasons {
    pub row: VarianceRow,
    /// What keeps a wider argument from giving a subtype.
    pub output: Option<Chain>,
    /// What keeps a narrower argument from giving a subtype.
    pub input: Option<Chain>,
    /// The way to the type that hides the answer.
    pub doubt: Option<Chain>,
    /// For an invariant parameter, every member that takes it in.
    pub obstacles: Vec<Chain>,
    pub unsound: Option<Unsoundness>,
}

/// The directions that the project's compiler allows, and that can go wrong at run time. It has at least one.
pub struct Unsoundness {
    /// Why the compiler takes a `Box<Sub>` for a `Box<Super>`, though the parameter goes in.
    pub widening: Option<Oversight>,
    /// Why the compiler takes a `Box<Super>` for a `Box<Sub>`, though the parameter comes out.
    pub narrowing: Option<Oversight>,
    /// The annotation that rules those directions out. Absent where the declaration can take none.
    pub cure: Option<Annotation>,
}

/// What the compiler's measurement misses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Oversight {
    /// It goes by an annotation that the members contradict.
    Annotation,
    /// It assumes that a reference back into a cycle of types fits.
    Cycle,
    FunctionParameter,
    MethodParameter,
    /// It lets something else go either way: what a conditional type tests, or a parameter of a library's method.
    OtherBivariance,
    /// Only `sound` counts the position, as it does a write.
    Position,
}

pub struct Chain {
    /// The most lenient mode in which it counts; absent if it does only for `sound`.
    pub since: Option<Mode>,
    pub stops: Vec<Stop>,
    /// It goes through something that can be written to.
    pub has_write: bool,
    /// It goes through the test of a conditional type.
    pub has_test: bool,
}

impl Chain {
    /// Where it counts, in words.
    pub fn modes(&self) -> &'static str {
        match self.since {
            Some(Mode::Loose) => "in every mode",
            Some(Mode::Strict) => "in strict, methods and sound",
            Some(Mode::Methods) => "in methods and sound",
            None => "in sound",
        }
    }
}

/// A member, and the way through its type.
pub struct Stop {
    pub words: Vec<String>,
    pub place: Option<Span>,
}

pub fn reasons(found: Found<'_>) -> Vec<Reasons> {
    let arena = Bump::new();
    let checkers = Checkers::new(found.environment, &arena);
    let parameters = found.node.list(found.node.type_parameter_list());
    parameters.filter_map(|parameter| reasons_for(&checkers, parameter)).collect()
}

fn reasons_for<'p>(checkers: &Checkers<'p>, parameter: NodeRef<'p>) -> Option<Reasons> {
    let (checker, measured) = (checkers.get(Mode::Strict), Measurements::of(checkers, parameter)?);
    let row = row_of(checkers, parameter, measured)?;
    let chain = |position: Position, since: Option<Mode>| {
        let mut positions = Positions::new(Aim::Explain(since.unwrap_or(Mode::Methods)));
        let goal = locate(checker, &mut positions, parameter)?;
        let links = position.iter().find_map(|position| positions.chain(goal, position));
        let links = links.or_else(|| Some(vec![member_at_fault(checkers.get(since?), parameter, position)?]))?;
        Some(Chain { since, ..Chain::of(checker, parameter.parent(), &links) })
    };
    let output = chain(Position::OUT, MODES.into_iter().find(|&mode| !measured.in_mode(mode).contravariant));
    let input = chain(Position::IN, MODES.into_iter().find(|&mode| !measured.in_mode(mode).covariant));
    let is_unknown = [row.loose, row.strict, row.methods, row.sound].iter().any(|v| matches!(v, Variance::Unknown(_)));
    let doubt = is_unknown.then(|| chain(Position::UNDECIDED, None)).flatten();
    let has_obstacles = row.sound == Variance::Invariant && parameter.parent().function().is_none();
    let obstacles = has_obstacles.then(|| obstacles(checkers, parameter)).flatten().unwrap_or_default();
    let unsound = unsoundness(checkers, parameter, measured, &row);
    Some(Reasons { row, output, input, doubt, obstacles, unsound })
}

fn unsoundness<'p>(
    checkers: &Checkers<'p>,
    parameter: NodeRef<'p>,
    measured: Measurements,
    row: &VarianceRow,
) -> Option<Unsoundness> {
    let (own, owner) = (own_mode(checkers), Some(parameter.parent()).filter(|owner| owner.function().is_none())?);
    let checker = checkers.get(own);
    let generic = checker.generic(checker.symbol_of_declaration(owner)?);
    let at = generic.parameters().iter().position(|&other| other == checker.type_of_parameter_node(parameter))?;
    // Sites go by this result, which in a cycle can be more generous than the one that is reported.
    let in_use =
        Notes::capture(|| generic.variances()).0?.get(at).filter(|it| !it.notes.intersects(Notes::UNDECIDED))?;
    let cured = without_bivariance(checkers, parameter, measured).map(|(_, cured)| cured);
    let oversight = |allows: fn(&Measured) -> bool| match [own, Mode::Strict, Mode::Methods]
        .into_iter()
        .find(|&mode| !allows(&measured.in_mode(mode)))
    {
        _ if !allows(in_use) => None,
        Some(mode) if mode == own && row.declared.is_some() => Some(Oversight::Annotation),
        Some(mode) if mode == own => Some(Oversight::Cycle),
        Some(Mode::Methods) => Some(Oversight::MethodParameter),
        Some(_) => Some(Oversight::FunctionParameter),
        None => cured.filter(|cured| !allows(cured)).map(|_| Oversight::OtherBivariance),
    };
    let mut widening = oversight(|measured| measured.covariant);
    let mut narrowing = oversight(|measured| measured.contravariant);
    // Nearly every type with a property is unsound for writes, so that is told only where nothing else is.
    if widening.or(narrowing).is_none() {
        let by_position = |is_allowed: bool, opposite: Variance| {
            (is_allowed && [opposite, Variance::Invariant].contains(&row.sound)).then_some(Oversight::Position)
        };
        widening = by_position(in_use.covariant, Variance::Contravariant);
        narrowing = by_position(in_use.contravariant, Variance::Covariant);
    }
    let cure = match (in_use.covariant && widening.is_none(), in_use.contravariant && narrowing.is_none()) {
        (true, _) => Annotation::Out,
        (_, true) => Annotation::In,
        _ => Annotation::InOut,
    };
    let cure = can_be_annotated(checkers.get(Mode::Strict), parameter).then_some(cure);
    widening.or(narrowing).map(|_| Unsoundness { widening, narrowing, cure })
}

/// The declaration is assumed to be covariant, so that a member such as `clone(): Box<T>` is not blamed.
fn obstacles<'p>(checkers: &Checkers<'p>, parameter: NodeRef<'p>) -> Option<Vec<Chain>> {
    let (checker, owner) = (checkers.get(Mode::Strict), parameter.parent());
    let (symbol, ty) = (checker.symbol_of_declaration(owner)?, checker.type_of_parameter_node(parameter));
    let mut parts = Vec::new();
    checker.parts(Subject::Declaration(symbol), ty, &mut parts);
    let mut positions = Positions::new(Aim::Explain(Mode::Strict));
    positions.assume_covariant(symbol, ty);
    let members = parts.chunk_by(|a, b| member_of(a).is_some() && member_of(a) == member_of(b));
    let mut obstacles: Vec<Chain> = members
        .filter_map(|member| {
            let goal = positions.in_parts(checker, member, ty);
            let links = positions.chain(goal, Position::IN)?;
            let chain = Chain::of(checker, owner, &links);
            let name = member_of(&member[0]);
            let since = MODES.into_iter().find(|&mode| has_at(checkers.get(mode), parameter, name, Position::IN));
            Some(Chain { since: since.filter(|_| !chain.has_write), ..chain })
        })
        .collect();
    obstacles.sort_by_key(|chain| chain.since.map_or(MODES.len(), |mode| mode as usize));
    Some(obstacles)
}

impl Chain {
    fn of<'p>(checker: &Checker<'p>, owner: NodeRef<'p>, links: &[Link<'p>]) -> Chain {
        Chain {
            since: None,
            stops: stops(checker, owner, links),
            has_write: links.iter().any(|link| link.via.is_write()),
            has_test: links.iter().any(|link| link.via == Via::Test),
        }
    }
}

fn member_of(part: &Part<'_>) -> Option<Atom> {
    part.link?.via.member()
}

/// Whether the compiler finds the parameter at `position` in a member. One with no name goes by the whole declaration.
fn has_at<'p>(checker: &Checker<'p>, parameter: NodeRef<'p>, name: Option<Atom>, position: Position) -> bool {
    let Some(symbol) = checker.symbol_of_declaration(parameter.parent()) else { return false };
    let is_ruled_out = || {
        let [sub, sup] = [checker.known.probes.narrow, checker.known.probes.wide].map(|marker| {
            let instance = checker.generic(symbol).marker_instance(checker.type_of_parameter_node(parameter), marker);
            name.and_then(|name| checker.type_of_property_named(instance, name)).unwrap_or(instance)
        });
        let (source, target) = if position == Position::IN { (sub, sup) } else { (sup, sub) };
        !checker.is_assignable(source, target)
    };
    checker.limits.budgeted(is_ruled_out)
}

/// For a direction that only the compiler sees: it takes a lone setter for a property that can be read.
fn member_at_fault<'p>(checker: &Checker<'p>, parameter: NodeRef<'p>, position: Position) -> Option<Link<'p>> {
    let owner = Some(parameter.parent()).filter(|owner| owner.function().is_none())?;
    let properties = checker.properties(checker.declared_type(checker.symbol_of_declaration(owner)?));
    let &property = properties.iter().find(|property| has_at(checker, parameter, Some(property.name), position))?;
    Some(Link { via: Via::Read(property), node: property.declaration })
}

fn stops<'p>(checker: &Checker<'p>, owner: NodeRef<'p>, links: &[Link<'p>]) -> Vec<Stop> {
    let mut stops: Vec<Stop> = Vec::new();
    for link in links {
        let is_member = matches!(link.via, Via::Read(_) | Via::Write(_) | Via::SignatureKind(_) | Via::Annotation(..));
        let place = link.node.map(name_span);
        match stops.last_mut().filter(|_| !is_member) {
            Some(stop) => {
                // Of a member's lines, show the one that is nearest to the type parameter.
                let is_within = |place: &Span| stop.place.is_none_or(|own| own.file == place.file);
                let is_parameter = matches!(link.via, Via::Parameter(..));
                stop.place = place.filter(|place| is_parameter && is_within(place)).or(stop.place).or(place);
                stop.words.push(words(checker, link));
            }
            None => stops.push(Stop { words: vec![words(checker, link)], place: place.or(Some(name_span(owner))) }),
        }
    }
    if stops.is_empty() {
        stops.push(Stop { words: vec!["the type itself".to_owned()], place: Some(name_span(owner)) });
    }
    stops
}

fn words<'p>(checker: &Checker<'p>, link: &Link<'p>) -> String {
    let member = |name: Atom| {
        let container =
            link.node.map(|node| if node.has(Modifiers::PARAMETER_PROPERTY) { node.parent() } else { node });
        match container.map(|node| owner_of(node.parent())).filter(|owner| !owner.is_empty()) {
            Some(owner) => format!("{owner}.{}", printable_name(name)),
            None => printable_name(name),
        }
    };
    let of = |generic: Sym<'p>, parameter: Ty<'p>| format!("{} of {}", checker.display(parameter), generic.name);
    match link.via {
        Via::Read(property) => member(property.name),
        Via::Write(property) => format!("writing {}", member(property.name)),
        Via::SignatureKind(SignatureKind::Call) => "call signature".to_owned(),
        Via::SignatureKind(SignatureKind::Construct) => "construct signature".to_owned(),
        Via::Parameter(_, name) if name == Atom::EMPTY => "destructured parameter".to_owned(),
        Via::Parameter(_, name) => format!("parameter {name}"),
        Via::Return => "return type".to_owned(),
        Via::Constraint(name) => format!("constraint of {name}"),
        Via::IndexRead => "reading by key".to_owned(),
        Via::IndexWrite => "writing by key".to_owned(),
        Via::IndexKey => "keys".to_owned(),
        Via::ElementRead(container) => format!("reading from {}", checker.display(container)),
        Via::ElementWrite(container) => format!("writing to {}", checker.display(container)),
        Via::Keyof => "keyof".to_owned(),
        Via::Test => "test of a conditional type".to_owned(),
        Via::Argument(generic, parameter) => format!("as {}", of(generic, parameter)),
        Via::Annotation(generic, parameter) => format!("the annotation on {}", of(generic, parameter)),
    }
}
