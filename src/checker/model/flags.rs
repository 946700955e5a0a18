//! The bit sets that classify types.

use bitflags::bitflags;

bitflags! {
    /// What kind of type this is.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Flags: u32 {
        const ANY = 1;
        const UNKNOWN = 1 << 1;
        const STRING = 1 << 2;
        const NUMBER = 1 << 3;
        /// Set on the union `true | false`.
        const BOOLEAN = 1 << 4;
        /// An enum member whose value is computed, or an enum with no members.
        const ENUM = 1 << 5;
        const BIGINT = 1 << 6;
        const STRING_LITERAL = 1 << 7;
        const NUMBER_LITERAL = 1 << 8;
        const BOOLEAN_LITERAL = 1 << 9;
        /// Set beside a literal's or a union's own flag.
        const ENUM_LITERAL = 1 << 10;
        const BIGINT_LITERAL = 1 << 11;
        const SYMBOL = 1 << 12;
        const UNIQUE_SYMBOL = 1 << 13;
        const VOID = 1 << 14;
        const UNDEFINED = 1 << 15;
        const NULL = 1 << 16;
        const NEVER = 1 << 17;
        const PARAMETER = 1 << 18;
        const OBJECT = 1 << 19;
        const UNION = 1 << 20;
        const INTERSECTION = 1 << 21;
        const KEYOF = 1 << 22;
        const INDEXED = 1 << 23;
        const CONDITIONAL = 1 << 24;
        const SUBSTITUTION = 1 << 25;
        /// The type `object`.
        const NON_PRIMITIVE = 1 << 26;
        const TEMPLATE = 1 << 27;
        const CASING = 1 << 28;
    }
}

macro_rules! groups {
    ($owner:ident: $($name:ident = $first:ident $(| $more:ident)*;)*) => {
        impl $owner { $(pub const $name: $owner = $owner::$first$(.union($owner::$more))*;)* }
    };
}

groups! { Flags:
    TOP = ANY | UNKNOWN;
    NULLABLE = UNDEFINED | NULL;
    LITERAL = STRING_LITERAL | NUMBER_LITERAL | BIGINT_LITERAL | BOOLEAN_LITERAL;
    UNIT = ENUM | LITERAL | UNIQUE_SYMBOL | NULLABLE;
    FRESHABLE = ENUM | LITERAL;
    PROPERTY_KEY = STRING_LITERAL | NUMBER_LITERAL | UNIQUE_SYMBOL;
    STRING_LIKE = STRING | STRING_LITERAL | TEMPLATE | CASING;
    NUMBER_LIKE = NUMBER | NUMBER_LITERAL | ENUM;
    BIGINT_LIKE = BIGINT | BIGINT_LITERAL;
    BOOLEAN_LIKE = BOOLEAN | BOOLEAN_LITERAL;
    ENUM_LIKE = ENUM | ENUM_LITERAL;
    SYMBOL_LIKE = SYMBOL | UNIQUE_SYMBOL;
    VOID_LIKE = VOID | UNDEFINED;
    PRESENT_PRIMITIVE = STRING_LIKE | NUMBER_LIKE | BIGINT_LIKE | BOOLEAN_LIKE | ENUM_LIKE | SYMBOL_LIKE;
    PRIMITIVE = PRESENT_PRIMITIVE | VOID_LIKE | NULL;
    NEVER_NULLABLE = PRESENT_PRIMITIVE | OBJECT | NON_PRIMITIVE;
    COMPOSITE = UNION | INTERSECTION;
    STRUCTURED = OBJECT | COMPOSITE;
    VARIABLE = PARAMETER | INDEXED;
    INSTANTIABLE_NON_PRIMITIVE = VARIABLE | CONDITIONAL | SUBSTITUTION;
    INSTANTIABLE = INSTANTIABLE_NON_PRIMITIVE | KEYOF | TEMPLATE | CASING;
    STRUCTURED_OR_INSTANTIABLE = STRUCTURED | INSTANTIABLE;
}

bitflags! {
    /// What is known of a type beyond its kind.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Traits: u32 {
        /// A literal straight from an expression: it widens, or is checked for excess properties.
        const FRESH = 1;
        const OBJECT_LITERAL = 1 << 1;
        const ARRAY_LITERAL = 1 << 2;
        const JSX_ATTRIBUTES = 1 << 3;
        /// Stands for something that inference has put off, and is no candidate.
        const NON_INFERRABLE = 1 << 4;
        /// Holds a `null` or `undefined` that widens to `any`.
        const HAS_WIDENING = 1 << 5;
        const HAS_LITERAL_OBJECT = 1 << 6;
        /// May mention a type parameter, so that instantiation has to look inside. Such a type is called open.
        const OPEN = 1 << 7;
        /// Implied by a destructuring pattern.
        const PATTERN = 1 << 8;
        /// A type parameter that measures variance, or an instantiation with one, which is compared by structure.
        const MARKER = 1 << 9;
        const PRIMITIVE_UNION = 1 << 10;
        const HAS_INTERSECTIONS = 1 << 11;
        /// Behaves as `any`, and makes every answer that rests on it undecided.
        const UNDECIDED = 1 << 12;
        const GENERICITY_KNOWN = 1 << 13;
        const GENERIC_OBJECT = 1 << 14;
        const GENERIC_INDEX = 1 << 15;
        const REST_OBJECT = 1 << 16;
        const WEAKNESS_KNOWN = 1 << 17;
        const WEAK = 1 << 18;
        /// An object literal that a spread has added to.
        const SPREAD = 1 << 19;
    }
}

groups! { Traits:
    NEEDS_WIDENING = HAS_WIDENING | HAS_LITERAL_OBJECT;
    PROPAGATED = NEEDS_WIDENING | NON_INFERRABLE;
    GENERIC = GENERIC_OBJECT | GENERIC_INDEX;
}

bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct PropFlags: u16 {
        const OPTIONAL = 1;
        const READONLY = 1 << 1;
        const PRIVATE = 1 << 2;
        const PROTECTED = 1 << 3;
        const METHOD = 1 << 4;
        const GETTER = 1 << 5;
        const SETTER = 1 << 6;
        /// Its name is a number, not a string of digits.
        const NUMERIC = 1 << 7;
        /// Some member of the union lacks it.
        const PARTIAL = 1 << 8;
        /// Some member of the union has it only through an index signature.
        const FROM_INDEX = 1 << 9;
        /// The `prototype` of a class, which no relation compares.
        const PROTOTYPE = 1 << 10;
        /// Declared by a class, so that a spread leaves it behind if it is a method or an accessor.
        const OF_CLASS = 1 << 11;
        /// Its type is the same in every instantiation of its owner.
        const CLOSED = 1 << 12;
        /// It was optional until a mapped type applied `-?`.
        const STRIPPED = 1 << 13;
    }
}

groups! { PropFlags:
    HIDDEN = PRIVATE | PROTECTED;
    ACCESSOR = GETTER | SETTER;
}

bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct SigFlags: u8 {
        const REST = 1;
        /// A parameter has a literal type, which puts the overload first.
        const SPECIALIZED = 1 << 1;
        const ABSTRACT = 1 << 2;
        const CONSTRUCT = 1 << 3;
        /// Only its return type is real.
        const RETURN_ONLY = 1 << 4;
        /// It comes from a method, and a declaration file spells it as a function type.
        const DETACHED = 1 << 5;
    }
}

bitflags! {
    /// What an expression's type is wanted for.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct CheckMode: u8 {
        /// A contextual type was supplied for this one look.
        const CONTEXTUAL = 1;
        const INFERENTIAL = 1 << 1;
        const SKIP_CONTEXT_SENSITIVE = 1 << 2;
        const SKIP_GENERIC_FUNCTIONS = 1 << 3;
        const FORCE_TUPLE = 1 << 4;
        /// The expression is what a rest element is taken from, and may have another type for that than it has itself.
        const REST_SOURCE = 1 << 5;
    }
}

impl CheckMode {
    pub const NORMAL: CheckMode = CheckMode::empty();
}
