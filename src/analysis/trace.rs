//! What lies behind a finding, as plain data: the parameters that disagree, and the edits that would clear it.

use super::Span;
use super::risk::Suspect;

#[derive(Clone, Debug, Default)]
pub struct Trace {
    /// Every pair that fails, the one nearest to the site first. Empty where the mode only changed a type.
    pub mismatches: Vec<Mismatch>,
    /// It takes all of these to clear the finding.
    pub remedies: Vec<Remedy>,
    pub change: Option<Change>,
    pub suspects: Vec<Suspect>,
}

/// The type whose change a knock-on follows from.
#[derive(Clone, Debug)]
pub struct Change {
    pub place: Place,
    pub before: String,
    pub after: String,
}

/// One step from a pair of types down to a pair of their parts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    Property(String),
    Parameter(String),
    Return,
    Index,
    Element(usize),
    TypeArgument { declaration: String, parameter: String },
}

/// The parameter that is too narrow, and the one that it has to stand in for.
#[derive(Clone, Debug)]
pub struct Mismatch {
    pub path: Vec<Step>,
    pub narrow: ParameterSide,
    pub wide: ParameterSide,
    pub shortfall: Option<Shortfall>,
}

#[derive(Clone, Debug)]
pub struct ParameterSide {
    pub name: String,
    /// The named declarations around the parameter, such as `Inbox.subscribe`.
    pub owner: String,
    pub type_text: String,
    /// Absent for a parameter that no declaration spells out.
    pub declared: Option<Span>,
    /// The declaration's type mentions a type parameter, so the type arguments decide it.
    pub is_generic: bool,
}

/// Why an object of the wide type will not do for the narrow one.
#[derive(Clone, Debug)]
pub enum Shortfall {
    Missing(Vec<String>),
    Property { name: String, wide: String, narrow: String },
}

/// One edit.
#[derive(Clone, Debug)]
pub struct Remedy {
    pub kind: RemedyKind,
    pub place: Place,
    /// The parts in which the two sides differ: `string` and `string | null`.
    pub narrow: String,
    pub wide: String,
    /// Another edit that would do as well, at a place that many findings may share.
    pub instead: Option<Box<Remedy>>,
    /// The edit is to a function that serves one place, so no other finding can need it.
    pub is_local: bool,
}

impl Remedy {
    pub fn new(kind: RemedyKind, place: Place, (narrow, wide): (String, String)) -> Remedy {
        Remedy { kind, place, narrow, wide, instead: None, is_local: false }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RemedyKind {
    /// Give the place the wide type.
    Widen,
    /// Give the place the narrow type: the narrow side is a library's.
    Narrow,
    /// Write these type arguments for a call that has nothing to infer one from.
    SupplyArguments(String),
    /// Write these type arguments for a call that infers too narrow a one.
    OverrideArguments(String),
    /// Make these properties optional, which the narrow type adds to a library's.
    Optional(Vec<String>),
    /// An invariant type is wanted with one argument and given with another. These members make it so.
    Loosen { generic: String, members: Vec<String>, escape: Escape },
    /// The place is a member that takes in a type parameter of its class or interface.
    Member { generic: String, parameter: String, escape: Escape },
    /// The place is a `this` type, which each subclass narrows.
    This { class: String },
    /// The place is a type parameter with an `in` or `out` that these members contradict.
    Variance { annotation: &'static str, members: Vec<String> },
    /// The place is a function whose two types are both a library's.
    Wrap,
    /// The place is an object that does not fit because of this member, which a library declares.
    Upstream { member: String },
    /// The place is the receiver of this method of a library, and does not fit its `this` parameter.
    UpstreamThis { member: String },
    /// The flag changes the type of the place from `wide` to `narrow`.
    Changed,
    /// The same, where the place is itself a written type.
    ChangedType,
}

/// A way to keep a generic type's arguments as they are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Escape {
    None,
    /// Its function-typed members are the repository's own, and could be methods.
    Methods,
    /// They are methods already. This view, such as `Store<out T>`, leaves them out.
    View(String),
}

/// A piece of the repository's own code, and what a person would call it.
#[derive(Clone, Debug)]
pub struct Place {
    pub span: Span,
    pub subject: Subject,
    /// The nearest named declaration around it, as the source would name it.
    pub owner: String,
}

#[derive(Clone, Debug)]
pub enum Subject {
    /// With the function or attribute that its callback is given to, where it is written in place.
    Parameter { name: String, given_to: Option<String> },
    /// A variable or a property, which `owner` names.
    Declaration,
    /// What the function that `owner` names returns.
    Result,
    /// The type argument for a parameter of this type or function, and the declaration that has it in its type.
    Argument { generic: String, parameter: String, within: Option<Box<Place>> },
    /// A function that is written in place.
    Function,
    /// A type parameter of `owner`, or its constraint or default.
    TypeParameter(String),
    /// An expression, by its text.
    Code(String),
}
