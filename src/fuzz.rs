//! A seeded mutation fuzzer for the text that bivar parses itself. Each target is a unit test beside its parser.
//!
//! A target runs a fixed number of inputs, or for `BIVAR_FUZZ_SECONDS`. It fails on a panic, and prints the input.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use fastrand::Rng;

const MAX_BYTES: usize = 20_000;

const FRAGMENTS: [&str; 40] = [
    "{",
    "}",
    "(",
    ")",
    "[",
    "]",
    "<",
    ">",
    "</",
    "/>",
    "\"",
    "'",
    "`",
    "${",
    "\\",
    "/",
    "/*",
    "*/",
    "/**",
    "//",
    "\n",
    "\r",
    " ",
    ";",
    ",",
    ":",
    "=",
    "=>",
    "?",
    "!",
    "*",
    "@",
    "#",
    ".",
    "é",
    "\u{2028}",
    "𝒳",
    "\0",
    "4294967296",
    "\t",
];

pub fn run(rounds: u64, seeds: &[impl AsRef<str>], target: impl Fn(&str)) {
    let seconds = std::env::var("BIVAR_FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let deadline = Instant::now() + Duration::from_secs(seconds);
    let seeds: Vec<&str> = seeds.iter().map(AsRef::as_ref).collect();
    let mut count = 0;
    while count < rounds || Instant::now() < deadline {
        let input = mutated(&seeds, &mut Rng::with_seed(count));
        assert!(catch_unwind(AssertUnwindSafe(|| target(&input))).is_ok(), "input {count} fails: {input:?}");
        count += 1;
    }
    println!("{count} inputs");
}

/// The texts of the files in one of the checkout's folders whose names end in `suffix`.
pub fn seeds_in(folder: &str, suffix: &str) -> Vec<String> {
    let entries = std::fs::read_dir(std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.to_string_lossy().ends_with(suffix));
    paths.sort();
    paths.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

fn mutated(seeds: &[&str], rng: &mut Rng) -> String {
    let mut text = (*rng.choice(seeds).unwrap()).to_owned();
    for _ in 0..rng.usize(1..6) {
        let (range, other) = (short_range(&text, rng), *rng.choice(seeds).unwrap());
        let (kept, fragment) = (&text[range.clone()], rng.choice(FRAGMENTS).unwrap());
        let new = match rng.u8(..8) {
            0 => String::new(),
            1 => fragment.to_owned(),
            2 | 3 => [fragment, kept].concat(),
            4 => other[short_range(other, rng)].to_owned(),
            5 => [kept, other].concat(),
            6 => kept.repeat(rng.usize(2..40)),
            _ => {
                text.truncate(range.end);
                continue;
            }
        };
        text.replace_range(range, &new);
        text.truncate(text.floor_char_boundary(MAX_BYTES));
    }
    text
}

fn short_range(text: &str, rng: &mut Rng) -> std::ops::Range<usize> {
    let (start, longest) = (text.floor_char_boundary(rng.usize(..=text.len())), 1 << rng.u8(..6));
    start..text.floor_char_boundary(start + rng.usize(..=longest))
}
