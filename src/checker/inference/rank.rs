//! How much a candidate counts. Of the candidates for one type parameter, only those of the best rank are weighed.

/// What an inference starts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InferFrom {
    Argument,
    /// The type that is expected of the call's result.
    ExpectedResult,
    /// The tested type of a conditional type. Parameters are contravariant there in every mode, and a type parameter
    /// is not replaced by its constraint.
    ConditionalTest,
}

/// Lower is better. The fields are compared in order, and `tests/semantics/rules_inference.ts` shows what each decides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    /// `"size"` against `keyof T` says only that `T` has a `size`.
    pub is_from_key: bool,
    /// Any argument says more than the expected result.
    pub is_from_result: bool,
    /// It came through a branch of a conditional type, in the type of a parameter.
    pub is_conditional_input: bool,
    /// The longest on the way to it.
    pub detour: Detour,
    /// It went to a bare `T` that another member of a union or an intersection might have taken it from.
    pub is_leftover: bool,
}

/// A candidate that had to be worked out, and did not simply stand opposite its type parameter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Detour {
    #[default]
    None,
    /// For `[...T, number?]`, on the guess that the optional element is there.
    OptionalTail,
    /// What a conditional type has shown the source to extend.
    Substitution,
    /// A mapped type, run backwards.
    ReverseMapped,
    /// The same, from a literal of which some members have no type yet.
    PartlyReverseMapped,
    /// The keys of an object, for the `K` of `Record<K, V>`.
    MappedKeys,
}

impl Rank {
    pub const OF_RESULT: Rank = Rank {
        is_from_key: false,
        is_from_result: true,
        is_conditional_input: false,
        detour: Detour::None,
        is_leftover: false,
    };

    pub fn of(origin: InferFrom) -> Rank {
        if origin == InferFrom::ExpectedResult { Rank::OF_RESULT } else { Rank::default() }
    }

    pub fn via(self, detour: Detour) -> Rank {
        Rank { detour: self.detour.max(detour), ..self }
    }

    pub fn leftover(self) -> Rank {
        Rank { is_leftover: true, ..self }
    }

    /// Whether each candidate of this rank tells only a part, so that they are combined and none is picked.
    pub fn combines(self) -> bool {
        self.is_from_key || self.is_from_result || self.detour == Detour::MappedKeys
    }
}
