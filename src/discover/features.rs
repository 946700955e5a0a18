//! The rules of the language that came with some release of TypeScript. docs/typescript.md has an example of each.

use std::ops::RangeInclusive;

use super::version::Release;

/// Older releases have other rules for `{}`, `unknown` and type parameters with no constraint.
const MODELLED_RELEASES: RangeInclusive<Release> = (4, 8)..=(7, 1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    /// `const isText = typeof x === "string"` narrows `x` where it is tested.
    AliasedConditions,
    /// In `const { kind, value } = action`, a test of `kind` narrows `value`.
    DependentBindings,
    /// `"size" in box` gives `box` a `size` where none of its types lists one.
    NarrowingToUnlistedProperties,
    /// What an imported conditional type distributes to keeps that type's name and arguments, to infer from.
    ImportedAliases,
    /// A number literal fits an enum only if it is the value of a member.
    CheckedEnumLiterals,
    /// A function with no `return` may stand where `undefined` is to be returned.
    ImplicitUndefinedReturns,
    /// A function whose body returns a function with untyped parameters waits for its context.
    SensitiveReturnStatements,
    /// Where the preferred candidate for a type argument breaks the constraint, the other kind is tried.
    FallbackCandidates,
    /// A getter's type need not fit its setter's.
    UnrelatedAccessors,
    /// `return f(x)` inside `f` adds nothing to what `f` returns, and is no cycle.
    RecursiveReturns,
    /// `JSX.ElementType` says what may be a component.
    JsxElementType,
    /// `A[] | B[]` has the generic methods of `(A | B)[]`.
    MethodsOfArrayUnions,
    /// `switch (true)` and `test === true` narrow.
    NarrowingByBooleans,
    /// `instanceof` goes by `Symbol.hasInstance`.
    HasInstance,
    /// A closure that is made after a variable's last assignment keeps its narrowing.
    NarrowingInClosures,
    /// With `T extends string`, `T & number` is `never`.
    ConstrainedIntersections,
    /// A parameter that is declared as `T` is not compared as a callback, whatever `T` stands for.
    PlainGenericParameters,
    /// `x => x !== null` is a type guard.
    InferredPredicates,
    /// `object[key]` is narrowed where `key` never changes, whatever its type.
    NarrowingByConstantKeys,
    /// A covariant candidate wins if it is assignable to a contravariant one. Before, it had to be a subtype.
    AssignableCandidates,
    /// Each branch of `return test ? a : b` is checked by itself.
    ReturnedBranches,
    /// A function with no `return` returns `undefined` where its context allows that in a union.
    UndefinedInUnions,
    /// Of candidates that are subtypes of each other, the one that is no strict subtype wins.
    StrictSupertypes,
    /// Of a union that is expected of a call, the members that fit a constraint are still a candidate.
    PartsOfExpectedResults,
    /// A method that does not use `this` needs no context, so it is inferred from at once.
    ThislessFunctions,
    /// A call that fits no overload gets the errors of the last one alone.
    LastOverloadErrors,
}

impl Feature {
    pub fn since(self) -> Release {
        match self {
            Feature::AliasedConditions => (4, 4),
            Feature::DependentBindings => (4, 6),
            Feature::NarrowingToUnlistedProperties => (4, 9),
            Feature::CheckedEnumLiterals | Feature::ImportedAliases => (5, 0),
            Feature::ImplicitUndefinedReturns | Feature::RecursiveReturns | Feature::JsxElementType => (5, 1),
            Feature::UnrelatedAccessors | Feature::SensitiveReturnStatements | Feature::FallbackCandidates => (5, 1),
            Feature::MethodsOfArrayUnions => (5, 2),
            Feature::NarrowingByBooleans | Feature::HasInstance => (5, 3),
            Feature::NarrowingInClosures | Feature::ConstrainedIntersections | Feature::PlainGenericParameters => {
                (5, 4)
            }
            Feature::InferredPredicates | Feature::NarrowingByConstantKeys => (5, 5),
            Feature::AssignableCandidates => (5, 6),
            Feature::ReturnedBranches => (5, 8),
            Feature::StrictSupertypes => (5, 9),
            Feature::ThislessFunctions | Feature::UndefinedInUnions | Feature::PartsOfExpectedResults => (6, 0),
            Feature::LastOverloadErrors => (7, 0),
        }
    }
}

pub fn is_modelled(release: Release) -> bool {
    MODELLED_RELEASES.contains(&release)
}

/// Why answers under `release` cannot be relied on, if it is not modelled.
pub fn complaint_about(release: Release) -> Option<String> {
    let name = |(major, minor): Release| format!("{major}.{minor}");
    let (oldest, newest) = (name(*MODELLED_RELEASES.start()), name(*MODELLED_RELEASES.end()));
    (!is_modelled(release)).then(|| {
        format!(
            "bivar has the rules of TypeScript {oldest} to {newest}, and this project uses {}; use `--confirm`",
            name(release)
        )
    })
}
