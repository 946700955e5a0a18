//! Laws of the checker, on seeded random declarations.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use serde_json::Value;

use crate::support::Repo;

const SEEDS: u64 = 6;

/// The directions in which `T` is used: as an output, and as an input.
#[derive(Clone, Copy, Default, PartialEq)]
struct Uses {
    output: bool,
    input: bool,
}

impl Uses {
    const OUTPUT: Uses = Uses { output: true, input: false };
    const INPUT: Uses = Uses { output: false, input: true };

    fn and(self, other: Uses) -> Uses {
        Uses { output: self.output || other.output, input: self.input || other.input }
    }

    /// The uses of an argument, in a position that is used like this.
    fn around(self, inner: Uses) -> Uses {
        Uses {
            output: self.output && inner.output || self.input && inner.input,
            input: self.output && inner.input || self.input && inner.output,
        }
    }

    fn name(self) -> &'static str {
        match (self.output, self.input) {
            (false, false) => "independent",
            (true, false) => "covariant",
            (false, true) => "contravariant",
            (true, true) => "invariant",
        }
    }
}

/// A type over `T` that may refer to `G0`, `G1` and so on, whose uses are given.
fn random_type(rng: &mut Rng, generics: &[Uses], depth: u32) -> (String, Uses) {
    if depth == 0 {
        return if rng.u8(..4) == 0 { ("string".into(), Uses::default()) } else { ("T".into(), Uses::OUTPUT) };
    }
    let (inner, uses) = random_type(rng, generics, depth - 1);
    match rng.u8(..9) {
        0 => (format!("Array<{inner}>"), uses),
        1 => (format!("Promise<{inner}>"), uses),
        2 => (format!("{{ value: {inner} }}"), uses),
        3 => (format!("(() => {inner})"), uses),
        4 | 5 => (format!("((value: {inner}) => 1)"), Uses::INPUT.around(uses)),
        6 => {
            let (second, more) = random_type(rng, generics, depth - 1);
            (format!("[{inner}, {second}]"), uses.and(more))
        }
        _ if generics.is_empty() => (format!("{{ [key: string]: {inner} }}"), uses),
        _ => {
            let at = rng.usize(..generics.len());
            (format!("G{at}<{inner}>"), generics[at].around(uses))
        }
    }
}

fn random_members(rng: &mut Rng, generics: &[Uses]) -> (String, Uses) {
    (0..rng.u8(1..4)).fold((String::new(), Uses::default()), |(text, all), at| {
        let depth = rng.u32(0..4);
        let (ty, uses) = random_type(rng, generics, depth);
        (format!("{text} m{at}: {ty};"), all.and(uses))
    })
}

fn variances(report: &Value) -> BTreeMap<&str, [&str; 4]> {
    let rows = report["variance"].as_array().unwrap().iter();
    rows.map(|row| {
        (
            row["declaration"].as_str().unwrap(),
            ["loose", "strict", "methods", "sound"].map(|mode| row[mode].as_str().unwrap()),
        )
    })
    .collect()
}

#[test]
fn variance_is_what_the_positions_compose_to() {
    let mut seen = BTreeSet::new();
    for seed in 0..SEEDS {
        let (mut rng, mut text, mut generics) = (Rng::with_seed(seed), String::new(), Vec::new());
        for at in 0..60 {
            let (members, uses) = random_members(&mut rng, &generics);
            text += &format!("export interface G{at}<T> {{{members} }}\n");
            generics.push(uses);
        }
        let report = Repo::loose(&[("all.ts", &text)]).audit(&[]);
        let measured = variances(&report);
        for (at, uses) in generics.iter().enumerate() {
            let [_, strict, methods, _] = measured[&*format!("G{at}")];
            assert_eq!((strict, methods), (uses.name(), uses.name()), "seed {seed}, G{at} of\n{text}");
            seen.insert(uses.name());
        }
    }
    assert_eq!(seen.len(), 4, "the generator does not reach every variance");
}

/// Each type is written twice, so that the two are compared by structure and not by identity.
#[test]
fn every_type_fits_a_copy_of_itself() {
    for seed in 0..SEEDS {
        let mut rng = Rng::with_seed(seed);
        let (count, mut text) = (25, String::from("export {};\n"));
        for at in 0..count {
            let (members, _) = random_members(&mut rng, &vec![Uses::default(); count]);
            let declaration = format!("interface G{at}<T> {{{members} put(value: T): this }}\n");
            text += &format!("{declaration}{}", declaration.replace('G', "H"));
            text += &format!("function copy{at}<T>(original: G{at}<T>): H{at}<T> {{ return original; }}\n");
        }
        let report = Repo::loose(&[("all.ts", &text)]).audit(&[]);
        let summary = &report["summary"];
        assert!(summary["sites"].as_u64().unwrap() >= count as u64);
        assert_eq!(
            (report["findings"].as_array().unwrap().len(), &summary["standing_errors"]),
            (0, &Value::from(0)),
            "seed {seed}:\n{text}"
        );
    }
}

/// The declarations refer to each other in cycles, and are global, so that any of them can stand in any file.
#[test]
fn the_order_of_files_and_declarations_changes_nothing() {
    let mut findings_seen = 0;
    for seed in 0..SEEDS {
        let (mut rng, count, mut lines) = (Rng::with_seed(seed), 30, Vec::new());
        for at in 0..count {
            let (members, _) = random_members(&mut rng, &vec![Uses::default(); count]);
            let method = if rng.bool() { "put(value: T): void" } else { "" };
            lines.push(format!("interface G{at}<T> {{{members} {method} }}"));
            lines.push(format!("function widen{at}(narrow: G{at}<'a'>): G{at}<string> {{ return narrow; }}"));
        }
        let mut audit_shuffled = || {
            rng.shuffle(&mut lines);
            let repo = Repo::loose(&[]);
            for (at, part) in lines.chunks(rng.usize(5..40)).enumerate() {
                repo.write(&format!("part{at}.ts"), part.join("\n"));
            }
            repo.audit(&[])
        };
        let findings = |report: &Value| -> BTreeSet<String> {
            report["findings"]
                .as_array()
                .unwrap()
                .iter()
                .map(|finding| format!("{} {}", finding["within"], finding["rule"]))
                .collect()
        };
        let first = audit_shuffled();
        findings_seen += findings(&first).len();
        for _ in 0..3 {
            let other = audit_shuffled();
            assert_eq!(variances(&first), variances(&other), "seed {seed}");
            assert_eq!(findings(&first), findings(&other), "seed {seed}");
        }
    }
    assert!(findings_seen > 20);
}
