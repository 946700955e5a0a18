//! Interned names. An atom's number depends on thread timing, so never order output by it.

use std::cell::Cell;
use std::fmt;
use std::hash::BuildHasher;
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

const SHARDS: usize = 64;
const RECENT_NAMES: usize = 4096;

/// Room for the names of a small program, so that it needs no regrowth.
const NAMES_PER_SHARD: usize = 400;

/// A string that is compared by number. Its text lives as long as the process.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom(pub(super) u32);

type Table = FxHashMap<&'static str, Atom>;

struct Interner {
    shards: [Mutex<Table>; SHARDS],
    texts: boxcar::Vec<&'static str>,
}

static INTERNER: LazyLock<Interner> = LazyLock::new(|| {
    let shard = |_| Mutex::new(Table::with_capacity_and_hasher(NAMES_PER_SHARD, FxBuildHasher));
    let interner = Interner { shards: std::array::from_fn(shard), texts: boxcar::Vec::new() };
    for text in KNOWN {
        interner.intern(text);
    }
    interner
});

thread_local! {
    /// Most names repeat, and this spares them the lock. A name has one place, by its hash, and ousts what is there.
    static RECENT: Box<[Cell<(Ends, Atom)>]> = vec![Cell::new((Ends::of(""), Atom::EMPTY)); RECENT_NAMES].into();
}

/// A text's length and the bytes at both its ends, which for most names is all of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Ends(u64, u64, usize);

impl Ends {
    const WHOLE: usize = 16;

    #[inline]
    fn of(text: &str) -> Ends {
        let bytes = text.as_bytes();
        if let Some((&first, &last)) = bytes.first_chunk().zip(bytes.last_chunk()) {
            Ends(u64::from_le_bytes(first), u64::from_le_bytes(last), bytes.len())
        } else if let Some((&first, &last)) = bytes.first_chunk().zip(bytes.last_chunk()) {
            Ends(u32::from_le_bytes(first).into(), u32::from_le_bytes(last).into(), bytes.len())
        } else {
            Ends(bytes.iter().fold(0, |all, &byte| all << 8 | u64::from(byte)), 0, bytes.len())
        }
    }
}

impl Interner {
    fn intern(&self, text: &str) -> Atom {
        let shard = (FxBuildHasher.hash_one(text) >> 32) as usize % SHARDS;
        let mut table = self.shards[shard].lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&atom) = table.get(text) {
            return atom;
        }
        let text: &'static str = Box::leak(text.into());
        let atom = Atom(self.texts.push(text) as u32);
        table.insert(text, atom);
        atom
    }
}

impl Atom {
    pub fn new(text: &str) -> Atom {
        let ends = Ends::of(text);
        RECENT.with(|recent| {
            let place = &recent[FxBuildHasher.hash_one(ends) as usize % RECENT_NAMES];
            match place.get() {
                (known, atom) if known == ends && (text.len() <= Ends::WHOLE || atom.as_str() == text) => atom,
                _ => {
                    place.set((ends, INTERNER.intern(text)));
                    place.get().1
                }
            }
        })
    }

    /// A number as JavaScript prints it, which is also its name as a property.
    pub fn of_number(value: f64) -> Atom {
        Atom::new(dragonbox_ecma::Buffer::new().format(value))
    }

    /// The global name of the ambient module that this names.
    pub fn quoted(self) -> Atom {
        Atom::new(&format!("\"{self}\""))
    }

    /// A hash whose two halves are both fit for use.
    pub fn scattered(self) -> u64 {
        u64::from(self.0).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    }

    pub fn as_str(self) -> &'static str {
        INTERNER.texts[self.0 as usize]
    }

    /// The number that this atom spells, if JavaScript would print that number the same way.
    pub fn as_number(self) -> Option<f64> {
        let text = self.as_str();
        if !matches!(text.as_bytes().first(), Some(b'0'..=b'9' | b'-' | b'I' | b'N')) {
            return None;
        }
        text.parse().ok().filter(|&value| dragonbox_ecma::Buffer::new().format(value) == text)
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.as_str())
    }
}

impl fmt::Debug for Atom {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(formatter)
    }
}

macro_rules! known_atoms {
    ($($name:ident = $text:literal,)*) => {
        const KNOWN: &[&str] = &[$($text),*];

        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum KnownIndex { $($name),* }

        /// Names that the language gives a meaning to. Each text appears once.
        impl Atom { $(pub const $name: Atom = Atom(KnownIndex::$name as u32);)* }
    };
}

known_atoms! {
    EMPTY = "",
    ZERO = "0",
    DEFAULT = "default",
    EXPORT_EQUALS = "export=",
    THIS = "this",
    UNDEFINED = "undefined",
    ARGUMENTS = "arguments",
    GLOBAL_THIS = "globalThis",
    PROTOTYPE = "prototype",
    CONSTRUCTOR = "constructor",
    LENGTH = "length",
    PUSH = "push",
    UNSHIFT = "unshift",
    THEN = "then",
    NEXT = "next",
    SYMBOL = "Symbol",
    DONE = "done",
    VALUE = "value",
    CHILDREN = "children",
    ITERATOR = "__@iterator",
    ASYNC_ITERATOR = "__@asyncIterator",
    HAS_INSTANCE = "__@hasInstance",
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn texts_that_differ_in_any_one_place_are_different_atoms() {
        for length in 0..40 {
            for at in 0..length {
                let other = format!("{}b{}", "a".repeat(at), "a".repeat(length - at - 1));
                for text in ["a".repeat(length), other, "\0".repeat(length)] {
                    assert_eq!(Atom::new(&text).as_str(), text);
                }
            }
        }
    }
}
