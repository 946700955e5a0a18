//! The fixed words of a report, each spelled once for every format.

use std::fmt;

use serde::{Deserialize, Serialize};

macro_rules! words {
    ($(#[$meta:meta])* $name:ident { $($(#[$doc:meta])* $variant:ident = $word:literal,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
        pub enum $name {
            $($(#[$doc])* #[serde(rename = $word)] $variant,)*
        }

        impl $name {
            /// The word that reports use.
            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)*
                }
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.pad(self.as_str())
            }
        }
    };
}

words! {
    /// What a finding breaks.
    #[non_exhaustive]
    Rule {
        /// Accepted with `strictFunctionTypes` off, and rejected with it on.
        FunctionBivariance = "function-bivariance",
        /// Accepted only because the parameters of methods stay bivariant under `strictFunctionTypes`.
        MethodBivariance = "method-bivariance",
        /// A type parameter is not covariant within a type argument of `extends` or `implements`.
        NonCovariantSupertype = "non-covariant-supertype",
    }
}

impl Rule {
    pub(crate) const ALL: [Rule; 3] = [Rule::FunctionBivariance, Rule::MethodBivariance, Rule::NonCovariantSupertype];

    pub(crate) fn description(self) -> &'static str {
        match self {
            Rule::FunctionBivariance => "Compiles only while strictFunctionTypes is off.",
            Rule::MethodBivariance => "Compiles only because the parameters of methods are bivariant.",
            Rule::NonCovariantSupertype => "A type parameter is not covariant in a supertype's type argument.",
        }
    }
}

words! {
    /// How a generic type's assignability follows that of one type argument.
    #[non_exhaustive]
    Variance {
        /// In the same direction.
        Covariant = "covariant",
        /// In the opposite direction.
        Contravariant = "contravariant",
        /// In neither direction.
        Invariant = "invariant",
        /// In either direction.
        Bivariant = "bivariant",
        /// The parameter is unused.
        Independent = "independent",
        /// An unresolved type or a limit hides the answer.
        Unknown = "unknown",
    }
}

words! { Level { Note = "note", Warning = "warning", Error = "error", } }

words! {
    /// Whether a parameter that is too narrow matters. The worst comes first.
    Risk { Hazard = "hazard", Unknown = "unknown", Harmless = "harmless", }
}

words! {
    /// What a place does with a value that it needs to be narrow. The likeliest to crash comes first.
    NeedKind { Member = "member", Nullish = "nullish", Other = "other", }
}

words! {
    /// What is wrong with a declaration at fault. The likeliest to be a slip comes first.
    Fault {
        Union = "union",
        Container = "container",
        Subtype = "subtype",
        Library = "library",
        TypeParameter = "type-parameter",
        This = "this",
        Erasure = "erasure",
    }
}

words! { UndecidedReason { Unresolved = "unresolved", Limit = "limit", } }

words! { Reliability { Reliable = "reliable", Unreliable = "unreliable", Unmeasurable = "unmeasurable", } }

words! { Annotation { In = "in", Out = "out", InOut = "in out", } }

words! {
    DeclarationKind {
        Class = "class",
        Interface = "interface",
        Alias = "alias",
        Function = "function",
        Method = "method",
    }
}

words! {
    /// In the order in which a migration takes packages.
    Readiness { Ready = "ready", Uncertain = "uncertain", Blocked = "blocked", Strict = "strict", }
}

words! { LibrarySource { Given = "lib-dir", Installed = "installed", OnPath = "path", BuiltIn = "built-in", } }
