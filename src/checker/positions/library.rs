//! The standard library's containers, which go by what can be done to them and not by how they are declared.
//! `ReadonlyArray<T>` has `includes(value: T)`, which only compares the value.

use super::Position;
use crate::checker::prelude::*;
use crate::program::Origin;

/// The position of a library type's parameter number `at`, where that is fixed.
pub fn fixed_position(symbol: Sym<'_>, at: usize) -> Option<Position> {
    /// The third parameter of an iterator is what `next` takes.
    const NEXT: usize = 2;
    match library_name(symbol)? {
        "Array" | "Map" | "Set" => Some(Position::INVARIANT),
        "ReadonlyArray" | "ReadonlyMap" | "ReadonlySet" | "ReadonlySetLike" | "ConcatArray" => Some(Position::OUT),
        "Promise" | "PromiseLike" | "Awaited" => Some(Position::OUT),
        name if ["Iterator", "Iterable", "Generator"].iter().any(|word| name.contains(word)) => {
            Some(if at == NEXT { Position::IN } else { Position::OUT })
        }
        _ => None,
    }
}

/// The library's own name for the part of a mutable container that can only be read.
pub fn readonly_counterpart(symbol: Sym<'_>) -> Option<&'static str> {
    match library_name(symbol)? {
        "Array" => Some("ReadonlyArray"),
        "Map" => Some("ReadonlyMap"),
        "Set" => Some("ReadonlySet"),
        _ => None,
    }
}

fn library_name(symbol: Sym<'_>) -> Option<&'static str> {
    (symbol.parts.get().first()?.file.origin == Origin::StandardLibrary).then(|| symbol.name.as_str())
}
